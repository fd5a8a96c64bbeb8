//! The syntax of a language with no table: Prolog terms, in the shapes that its rules mention.

use anyhow::{Context, Result, bail};

use super::error::SyntaxError;
use super::grammar::{ATOMIC, Category, Element, Grammar, Hole, List, MAX_HOLES, Phrase, Production, Step};
use super::table::{each, misused};
use super::tokens::{Kind, TokenClass};
use crate::logic::prolog::{Dialect, Sentence, read_term};
use crate::logic::rules::{Sort, Sorts, argument_of};
use crate::logic::term::{Readable, Symbol, Term};
use crate::text::diagnostic::Problems;

const STRINGS: [&str; 4] = ["a", "", "foo", "hello world"];
const NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
const INTEGERS: [i64; 6] = [1, 0, 2, 7, -1, 42];

/// Gives the grammar a category for each sort, with productions that have holes and no text.
pub fn add_shapes<'a>(grammar: &mut Grammar, sorts: &Sorts, sentences: &'a [Sentence]) -> Result<(), Problems> {
    let all = sorts.within(sorts.program());
    let name = |index: usize| Symbol::new(&format!("sort{index}"));
    grammar.categories = (0..all.len()).map(|index| Category::named(name(index))).collect();
    for (index, &sort) in all.iter().enumerate() {
        let mut productions = Vec::new();
        for (functor, children) in sorts.constructors(sort).filter(|(functor, _)| functor.arity <= MAX_HOLES) {
            let mut holes: Vec<Hole> =
                (0..).zip(children).map(|(variable, child)| hole(sorts, &all, variable, child)).collect();
            if functor.name == Symbol::STRING {
                holes[0].element =
                    Element::Token(class_or(grammar, "string".into(), Kind::String, STRINGS.map(Term::atom)));
            }
            productions.push(production(Term::new(functor.name, (0..functor.arity as u32).map(Term::Var)), holes));
        }
        grammar.categories[index].productions = productions;
    }
    let declare = |sentence: &'a Sentence| match sentence.directive()?.parts()? {
        ("hole", args) => Some((sentence, declare_hole(grammar, sorts, &all, args))),
        _ => None,
    };
    each(sentences.iter().filter_map(declare).collect())?;
    for (index, &sort) in all.iter().enumerate() {
        let productions = &grammar.categories[index].productions;
        // A sort is a name if `binder` or `fresh` names it. Otherwise one with no constructors is taken for an integer.
        if productions.iter().all(|production| !production.pattern.is_var()) {
            let holds_integers = sorts.has_integers(sort) || productions.is_empty() && sorts.name_class(sort).is_none();
            let names =
                sorts.name_class(sort).map(|class| class_or(grammar, class, Kind::Lower, NAMES.map(Term::atom)));
            let integers = holds_integers.then(|| class_named(grammar, Symbol::new("integer"))).flatten();
            grammar.categories[index].productions.extend(names.into_iter().chain(integers).map(token));
        }
    }
    Ok(())
}

/// Obeys `:- hole(Name/Arity, N, Values)`, where the values are a list or a class.
fn declare_hole(grammar: &mut Grammar, sorts: &Sorts, all: &[Sort], args: &[Term]) -> Result<()> {
    let [indicator, position, values] = args else { bail!(misused("hole")) };
    let (construct, index) = argument_of(indicator, position)?;
    let sort = all.iter().find_map(|&sort| sorts.child(sort, construct, index));
    let sort = sort.map(|sort| sorts.element(sort).unwrap_or(sort));
    let category = all.iter().position(|known| Some(*known) == sort);
    let category = category.with_context(|| format!("no rule has {construct} in its syntax"))?;
    let productions = match (values.as_list(), values.as_atom()) {
        (Some(values), _) if !values.is_empty() && values.iter().all(|value| value.is_ground()) => {
            values.into_iter().map(|value| production(value.clone(), [])).collect()
        }
        (None, Some(class)) if let Some(class) = class_named(grammar, class) => vec![token(class)],
        _ => bail!("a hole holds integer, string, name, a declared class of tokens, or one of a list of values"),
    };
    grammar.categories[category].productions.extend(productions);
    Ok(())
}

fn class_named(grammar: &mut Grammar, name: Symbol) -> Option<usize> {
    Some(match name.as_str() {
        "integer" => class_or(grammar, name, Kind::Integer(i64::MIN..=i64::MAX), INTEGERS.map(Term::Int)),
        "string" => class_or(grammar, name, Kind::String, STRINGS.map(Term::atom)),
        "name" => class_or(grammar, name, Kind::Lower, NAMES.map(Term::atom)),
        _ => grammar.class(name)?,
    })
}

fn token(class: usize) -> Production {
    production(Term::Var(0), [Hole { variable: 0, element: Element::Token(class), list: None, is_quoted: false }])
}

fn hole(sorts: &Sorts, all: &[Sort], variable: usize, sort: Sort) -> Hole {
    // A list may be one kind of phrase among others, as `[F, X]` is for a call.
    let is_list = sorts.constructors(sort).all(|(functor, _)| [Symbol::CONS, Symbol::NIL].contains(&functor.name));
    let element = sorts.element(sort).filter(|_| is_list);
    let category =
        all.iter().position(|known| *known == element.unwrap_or(sort)).expect("a part's sort is within the whole's");
    Hole {
        variable,
        element: Element::Phrase(Phrase::whole(category)),
        list: element.map(|_| List::default()),
        is_quoted: false,
    }
}

fn production(pattern: Term, holes: impl IntoIterator<Item = Hole>) -> Production {
    Production {
        functor: pattern.functor(),
        pattern,
        items: Vec::new(),
        steps: holes.into_iter().map(Step::Hole).collect(),
        level: ATOMIC,
        sentence: None,
    }
}

/// The class of this name, declared with the given kind and pool unless the language has declared it.
fn class_or<const N: usize>(grammar: &mut Grammar, name: Symbol, kind: Kind, pool: [Term; N]) -> usize {
    grammar.class(name).unwrap_or_else(|| {
        grammar.classes.push(TokenClass { name, kind, pool: pool.into() });
        grammar.classes.len() - 1
    })
}

/// `dialect` is given for rules whose own operators are to be written.
pub fn print(term: &Term, dialect: Option<&Dialect>) -> String {
    let names: Vec<Symbol> = if term.is_ground() {
        Vec::new()
    } else {
        ('A'..='Z').map(|letter| Symbol::new(&letter.to_string())).collect()
    };
    dialect.map_or_else(|| Readable::new(term, &names).to_string(), |dialect| dialect.write(term, &names).to_string())
}

pub fn parse(text: &str, dialect: &Dialect) -> Result<Term, SyntaxError> {
    read_term(text, dialect).map_err(|error| {
        let offset = error.location().map_or(0, |location| location.range.start.min(text.len()));
        SyntaxError { past_limit: error.code == Some("limit"), ..SyntaxError::at(text, offset, error.message) }
    })
}
