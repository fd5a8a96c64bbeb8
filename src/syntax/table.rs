//! Reads a syntax table: the declarations, and the `syntax/3` and `syntax/4` facts.

use anyhow::{Context, Result, bail, ensure};

use super::grammar::{Category, CategoryId, Element, Grammar, Step};
use super::guard::Guard;
use super::items::{expanded, read_production, read_text, text_of};
use super::tokens::{Kind, TokenClass};
use crate::prolog::Sentence;
use crate::rules::{Callee, Rules, calls};
use crate::term::{Symbol, Term};

/// Declarations that are read first, since productions are read by them.
const LEXICAL: [&str; 8] = ["test_file", "item", "extension", "comment", "quotes", "escapes", "reserved", "token"];
const STRUCTURAL: [&str; 5] = ["values", "start", "brackets", "unknowns", "guard"];

pub fn is_syntax(sentence: &Sentence) -> bool {
    match sentence.directive() {
        Some(directive) => {
            directive.parts().is_some_and(|(name, _)| LEXICAL.contains(&name) || STRUCTURAL.contains(&name))
        }
        None => matches!(sentence.term.parts(), Some(("syntax", [_, _, _] | [_, _, _, _]))),
    }
}

pub fn read(sentences: &[Sentence]) -> Result<Grammar> {
    let mut grammar = Grammar { extension: "txt".to_owned(), ..Grammar::default() };
    let directives = |names: &'static [&str]| {
        sentences.iter().filter_map(move |sentence| {
            Some((sentence, sentence.directive()?.parts().filter(|(name, _)| names.contains(name))?))
        })
    };
    let productions = || sentences.iter().filter(|sentence| sentence.directive().is_none());

    for (sentence, (name, args)) in directives(&LEXICAL) {
        declare_lexical(&mut grammar, name, args).context(sentence.location.clone())?;
    }
    if grammar.lexicon.quotes.is_empty() && grammar.classes.iter().any(|class| matches!(class.kind, Kind::String)) {
        grammar.lexicon.quotes.push('"');
    }
    for sentence in productions() {
        add_category(&mut grammar, &sentence.term.args()[0]).context(sentence.location.clone())?;
    }
    for sentence in productions() {
        let category = category(&grammar, &sentence.term.args()[0])?;
        let production = read_production(&mut grammar, category, sentence).context(sentence.location.clone())?;
        grammar.categories[category].productions.push(production);
    }
    for (sentence, (name, args)) in directives(&STRUCTURAL) {
        declare_structural(&mut grammar, name, args).context(sentence.location.clone())?;
    }
    for (class, (sentence, _)) in directives(&["token"]).enumerate() {
        grammar.require_valid_pool(class).context(sentence.location.clone())?;
    }
    if let Some(first) = productions().next() {
        let started = directives(&["start"]).next().is_some();
        ensure!(
            started,
            "{}: name the categories of programs and of types, as in: :- start(exp, type).",
            first.location
        );
        require_progress(&grammar).context(first.location.source.name.clone())?;
    }
    Ok(grammar)
}

fn declare_lexical(grammar: &mut Grammar, name: &str, args: &[Term]) -> Result<()> {
    let marker = |term| text_of(term).filter(|text| !text.is_empty()).context("expected a string that is not empty");
    match (name, args) {
        ("extension", [extension]) => {
            grammar.extension = marker(extension)?.trim_start_matches('.').to_owned();
            let is_plain = grammar.extension.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
            ensure!(is_plain && !grammar.extension.is_empty(), "an extension is made of letters, digits, ., _ and -");
        }
        ("comment", [open]) => grammar.lexicon.comments.push((marker(open)?, "\n".to_owned())),
        ("comment", [open, close]) => grammar.lexicon.comments.push((marker(open)?, marker(close)?)),
        ("quotes", [quotes]) => grammar.lexicon.quotes = marker(quotes)?.chars().collect(),
        ("item", [name, meaning]) => {
            let is_closed = meaning.variables().all(|variable| name.args().contains(&Term::Var(variable)));
            ensure!(
                name.functor().is_some() && name.args().iter().all(Term::is_var) && is_closed,
                "an item is declared as in: :- item(comma_then(E), [\",\", line, exp(E)])."
            );
            let meaning = expanded(&grammar.abbreviations, meaning);
            grammar.abbreviations.push((name.clone(), meaning));
        }
        ("test_file", [outcome, parts]) => grammar.test_files.declare(outcome, parts)?,
        ("escapes", []) => grammar.lexicon.escapes = true,
        ("reserved", [words]) => {
            for word in words.as_list().context("expected a list of words")? {
                grammar.lexicon.reserve(Symbol::new(&marker(word)?));
            }
        }
        ("token", [Term::Atom(name), kind, pool]) => {
            ensure!(grammar.class(*name).is_none(), "the token class {name} is declared twice");
            let value = |value: &Term| value.as_text().map_or_else(|| value.clone(), |text| Term::atom(&*text));
            let pool = pool.as_list().context("a token's pool is a list of values")?.into_iter().map(value).collect();
            let kind = Kind::read(kind)?;
            if matches!(&kind, Kind::Integer(range) if *range.start() < 0) {
                grammar.lexicon.reserve(Symbol::PAIR);
            }
            grammar.classes.push(TokenClass { name: *name, kind, pool });
        }
        _ => bail!("{name} does not take these arguments"),
    }
    Ok(())
}

fn declare_structural(grammar: &mut Grammar, name: &str, args: &[Term]) -> Result<()> {
    let subject = category(grammar, args.first().with_context(|| format!("{name} needs arguments"))?)?;
    match (name, &args[1..]) {
        ("start", [types]) => (grammar.program, grammar.types) = (subject, category(grammar, types)?),
        ("values", []) => grammar.values = Some(subject),
        ("brackets", [open, close]) => {
            let brackets = [read_text(grammar, open)?, read_text(grammar, close)?];
            ensure!(brackets.iter().all(|text| !text.tokens.is_empty()), "a bracket cannot be empty");
            grammar.categories[subject].brackets = Some(brackets);
        }
        ("unknowns", [class]) => {
            let class = class
                .as_atom()
                .and_then(|class| grammar.class(class))
                .filter(|&class| grammar.classes[class].is_name());
            grammar.categories[subject].unknowns =
                Some(class.context("unknowns are written with a token class of names")?);
        }
        ("guard", [starts, inner, wrapped]) => {
            grammar.categories[subject].guard = Some(Guard::read(starts, inner, wrapped)?)
        }
        _ => bail!("{name} does not take these arguments"),
    }
    Ok(())
}

fn add_category(grammar: &mut Grammar, name: &Term) -> Result<()> {
    let name = name.as_atom().context("a production starts with the name of its category, as in syntax(exp, ...)")?;
    ensure!(grammar.class(name).is_none(), "{name} is both a category and a token class");
    if grammar.category(name).is_none() {
        grammar.categories.push(Category::named(name));
    }
    Ok(())
}

fn category(grammar: &Grammar, name: &Term) -> Result<CategoryId> {
    name.as_atom()
        .and_then(|name| grammar.category(name))
        .with_context(|| format!("no production has the category {name:?}"))
}

/// Refuses a category that can start with itself other than as an operator's left operand: parsing it would not end.
fn require_progress(grammar: &Grammar) -> Result<()> {
    let starts_with = |id: CategoryId| {
        let operands =
            grammar.categories[id].productions.iter().filter(move |production| production.left_operand(id).is_none());
        operands.flat_map(|production| leading_categories(&production.steps))
    };
    for (id, category) in grammar.categories.iter().enumerate() {
        let mut seen = vec![false; grammar.categories.len()];
        let mut waiting: Vec<CategoryId> = starts_with(id).collect();
        while let Some(next) = waiting.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                waiting.extend(starts_with(next));
            }
        }
        ensure!(
            !seen[id],
            "{} can start with itself through a list or another category; put a token first",
            category.name
        );
    }
    Ok(())
}

/// The categories that can come before any token has been read.
fn leading_categories(steps: &[Step]) -> Vec<CategoryId> {
    let mut categories = Vec::new();
    for step in steps {
        let Step::Hole(hole) = step else { break };
        let opens_with_token =
            hole.list.as_ref().is_some_and(|list| super::items::tokens_of(&list.before).next().is_some());
        if let (Element::Phrase(phrase), false) = (&hole.element, opens_with_token) {
            categories.push(phrase.category);
        }
        if hole.list.as_ref().is_none_or(|list| list.min > 0) {
            break;
        }
    }
    categories
}

/// Refuses a `binder` or `fresh` whose names have no pool.
pub fn require_name_classes(grammar: &Grammar, rules: &Rules) -> Result<()> {
    for clause in rules.in_use().into_iter().flat_map(|id| &rules.predicates[id].clauses) {
        for call in clause.premises.iter().flat_map(|premise| calls(&premise.goal)) {
            let callee = call.functor().map(|functor| rules.callee(functor));
            if let Some(Callee::Builtin(builtin)) = callee
                && builtin.is_naming()
            {
                let class = call.args()[0].as_atom().and_then(|class| grammar.class(class));
                ensure!(
                    class.is_some_and(|class| grammar.classes[class].is_name()),
                    "{}: names of class {class} need a declaration, as in: :- token({class}, lower, [x, y, z]).",
                    clause.location,
                    class = clause.show(&call.args()[0]),
                );
            }
        }
    }
    Ok(())
}
