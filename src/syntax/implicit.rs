//! The syntax of a language with no table: Prolog terms, in the shapes that its rules mention.

use std::cell::RefCell;

use super::grammar::{ATOMIC, Category, Element, Grammar, Hole, List, MAX_HOLES, Phrase, Production, Step};
use super::parser::SyntaxError;
use super::tokens::{Kind, TokenClass};
use crate::prolog::Reader;
use crate::rules::{Sort, Sorts};
use crate::term::{Readable, Symbol, Term};

const DEFAULT_NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
const DEFAULT_INTEGERS: [i64; 6] = [1, 0, 2, 7, -1, 42];

/// Gives the grammar a category for each sort, with productions that have holes and no text.
pub fn add_shapes(grammar: &mut Grammar, sorts: &Sorts) {
    let all = sorts.within(sorts.program());
    let name = |index: usize| Symbol::new(&format!("sort{index}"));
    grammar.categories = (0..all.len()).map(|index| Category::named(name(index))).collect();
    for (index, &sort) in all.iter().enumerate() {
        let mut productions = Vec::new();
        for (functor, children) in sorts.constructors(sort).filter(|(functor, _)| functor.arity <= MAX_HOLES) {
            let holes = children.into_iter().enumerate().map(|(variable, child)| hole(sorts, &all, variable, child));
            productions.push(production(Term::new(functor.name, (0..functor.arity as u32).map(Term::Var)), holes));
        }
        // What the rules never take apart is a name if they name it, and otherwise taken for a number.
        let is_literal = productions.is_empty() || sorts.has_integers(sort);
        let class = match sorts.name_class(sort) {
            Some(class) => Some(class_or(grammar, class, Kind::Lower, DEFAULT_NAMES.map(Term::atom))),
            None => is_literal.then(|| {
                class_or(
                    grammar,
                    Symbol::new("integer"),
                    Kind::Integer(i64::MIN..=i64::MAX),
                    DEFAULT_INTEGERS.map(Term::Int),
                )
            }),
        };
        let token =
            |class| production(Term::Var(0), [Hole { variable: 0, element: Element::Token(class), list: None }]);
        productions.extend(class.map(token));
        grammar.categories[index].productions = productions;
    }
}

fn hole(sorts: &Sorts, all: &[Sort], variable: usize, sort: Sort) -> Hole {
    let element = sorts.element(sort);
    let category =
        all.iter().position(|known| *known == element.unwrap_or(sort)).expect("a part's sort is within the whole's");
    Hole { variable, element: Element::Phrase(Phrase::whole(category)), list: element.map(|_| List::default()) }
}

fn production(pattern: Term, holes: impl IntoIterator<Item = Hole>) -> Production {
    Production {
        functor: pattern.functor(),
        pattern,
        items: Vec::new(),
        steps: holes.into_iter().map(Step::Hole).collect(),
        level: ATOMIC,
    }
}

/// The class of this name, declared with the given kind and pool unless the language has declared it.
fn class_or<const N: usize>(grammar: &mut Grammar, name: Symbol, kind: Kind, pool: [Term; N]) -> usize {
    grammar.class(name).unwrap_or_else(|| {
        grammar.classes.push(TokenClass { name, kind, pool: pool.into() });
        grammar.classes.len() - 1
    })
}

pub fn print(term: &Term) -> String {
    let names: Vec<Symbol> = if term.is_ground() {
        Vec::new()
    } else {
        ('A'..='Z').map(|letter| Symbol::new(&letter.to_string())).collect()
    };
    Readable::new(term, &names).to_string()
}

pub fn parse(text: &str) -> Result<Term, SyntaxError> {
    thread_local! {
        static READER: RefCell<Reader> = RefCell::new(Reader::new());
    }
    READER
        .with_borrow_mut(|reader| reader.read_term(text))
        .map_err(|error| SyntaxError::at(text, 0, format!("{error:#}")))
}
