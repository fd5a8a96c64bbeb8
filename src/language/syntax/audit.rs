//! Finds the part of a term that a table cannot print, or cannot read back.

use super::grammar::{CategoryId, Element, Grammar, Production, take_apart};
use super::{Syntax, SyntaxError, parser, printer};
use crate::logic::term::{Symbol, Term, deep};
use crate::text::Location;
use crate::text::diagnostic::nearest;

/// A term that its category or class has no text for.
pub struct Gap {
    pub category: Symbol,
    pub term: Term,
    /// A production that looks as if it was meant for it.
    pub near: Option<Location>,
}

pub struct Misreading {
    pub term: Term,
    pub text: String,
    pub read: Result<Term, SyntaxError>,
    pub production: Option<Location>,
    pub has_brackets: bool,
}

impl Syntax {
    /// The term may have holes.
    pub fn gap(&self, category: CategoryId, term: &Term) -> Option<Gap> {
        self.has_table.then(|| gap(&self.grammar, category, term)).flatten()
    }

    /// The smallest phrase within a term that does not survive printing and parsing.
    pub fn misreading(&self, category: CategoryId, term: &Term) -> Option<Misreading> {
        if self.grammar.reader.is_none() || category != self.grammar.program {
            return self.has_table.then(|| misreading(&self.grammar, category, term)).flatten();
        }
        // A reader takes only whole programs.
        let text = self.print_program(term).ok()?;
        let (read, production) = (self.parse_program(&text), self.grammar.production_for(category, term)?.0.location());
        (read.as_ref() != Ok(term)).then(|| Misreading {
            term: term.clone(),
            text,
            read,
            production,
            has_brackets: true,
        })
    }
}

/// Each element of the holes of a production, with the term that stands there.
fn elements<'a>(production: &'a Production, term: &'a Term) -> impl Iterator<Item = (&'a Element, &'a Term)> {
    let parts = take_apart(&production.pattern, term, true).unwrap_or_default();
    production.holes().filter_map(move |hole| Some((hole, parts[hole.variable]?))).flat_map(|(hole, part)| {
        let items = if hole.list.is_some() { part.items().collect() } else { vec![part] };
        items.into_iter().map(|item| (&hole.element, item))
    })
}

fn gap(grammar: &Grammar, id: CategoryId, term: &Term) -> Option<Gap> {
    let category = Some(&grammar.categories[id]).filter(|_| !term.is_var())?;
    let could_fit = |production: &&Production| {
        !production.pattern.is_var() && !term.is_ground() && take_apart(&production.pattern, term, true).is_some()
    };
    let fitting = grammar.production_for(id, term).map(|(production, _)| production);
    let Some(production) = fitting.or_else(|| category.productions.iter().find(could_fit)) else {
        let name = |production: &Production| production.functor.map_or("", |functor| functor.name.as_str());
        let near = term.parts().and_then(|(wanted, _)| nearest(wanted, category.productions.iter().map(name)));
        let near = category.productions.iter().find(|production| Some(name(production)) == near);
        return Some(Gap { category: category.name, term: term.clone(), near: near.and_then(Production::location) });
    };
    elements(production, term).find_map(|(element, part)| match element {
        Element::Phrase(phrase) => deep(|| gap(grammar, phrase.category, part)),
        Element::Token(class) => (!part.is_var() && grammar.token_text(*class, part).is_none()).then(|| Gap {
            category: grammar.classes[*class].name,
            term: part.clone(),
            near: production.location(),
        }),
    })
}

fn misreading(grammar: &Grammar, category: CategoryId, term: &Term) -> Option<Misreading> {
    let text = printer::print(grammar, category, term).ok()?.laid_out();
    let read = parser::parse(grammar, category, &text, None);
    let is_spelt = term.is_ground() || grammar.categories[category].unknowns.is_some();
    if !is_spelt || read.as_ref().is_ok_and(|read| read.normalized() == term.normalized()) {
        return None;
    }
    let (production, _) = grammar.production_for(category, term)?;
    let inner = elements(production, term).find_map(|(element, part)| match element {
        Element::Phrase(phrase) => deep(|| misreading(grammar, phrase.category, part)),
        Element::Token(_) => None,
    });
    let has_brackets = grammar.categories[category].brackets.is_some();
    inner.or_else(|| {
        Some(Misreading { term: term.clone(), text, read, production: production.location(), has_brackets })
    })
}
