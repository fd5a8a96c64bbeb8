//! The rules as their readers know them: phrases in the language's own syntax, and premises as on paper or in words.

mod goals;
mod line;
mod terms;

use rustc_hash::FxHashMap;

pub use line::{Line, Piece};

use super::Language;
use super::syntax::Construct;
use crate::logic::rules::{Clause, ClauseId, Modes, PredicateId, Sort, Word, Wording};
use crate::logic::term::{Symbol, Term};

pub struct Notation<'a> {
    pub language: &'a Language,
    modes: Modes,
    /// The sorts of what judgements take besides a phrase and types, such as environments.
    contexts: Vec<Sort>,
}

/// Writes the terms of one clause, or terms with no names for their variables.
#[derive(Clone, Copy)]
pub struct Writer<'a> {
    notation: &'a Notation<'a>,
    names: &'a [Symbol],
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// As in `G ⊢ E : T`.
    Symbols,
    /// As in "E has type T".
    Words,
}

/// A rule as on paper.
pub struct Figure {
    pub name: Symbol,
    /// In the order of their numbers.
    pub premises: Vec<Line>,
    pub conclusion: Line,
    pub remark: Option<Line>,
}

impl<'a> Notation<'a> {
    pub fn new(language: &'a Language) -> Notation<'a> {
        let (rules, sorts) = (&language.engine.rules, &language.sorts);
        let mut contexts = Vec::new();
        for (id, predicate) in rules.predicates.iter().enumerate() {
            let before_the_phrase = (0..predicate.syntax.unwrap_or(0)).filter_map(|index| sorts.argument(id, index));
            contexts.extend(before_the_phrase.filter(|&sort| sort != sorts.types()));
        }
        Notation { language, modes: Modes::infer(rules, sorts), contexts }
    }

    pub fn writer<'w>(&'w self, names: &'w [Symbol], style: Style) -> Writer<'w> {
        Writer { notation: self, names, style }
    }

    pub fn figure(&self, id: ClauseId) -> Figure {
        let rules = &self.language.engine.rules;
        let (clause, names) = (rules.clause(id), self.names_in(id));
        let writer = self.writer(&names, Style::Symbols);
        Figure {
            name: clause.rule,
            premises: rules.conditions(clause).map(|index| writer.goal(&clause.premises[index].written)).collect(),
            conclusion: writer.goal(&clause.head),
            remark: clause.labels.wording().map(|wording| writer.wording(wording, Term::Var)),
        }
    }

    /// A clause's names for its variables. A whole argument that it ignores gets the name that its other clauses use.
    pub fn names_in(&self, id: ClauseId) -> Vec<Symbol> {
        let (rules, blank) = (&self.language.engine.rules, Symbol::new("_"));
        let mut names = rules.clause(id).variables.clone();
        for (index, argument) in rules.clause(id).head.args().iter().enumerate() {
            let name_in = |clause: &Clause| match clause.head.args()[index] {
                Term::Var(variable) => Some(clause.variables[variable as usize]),
                _ => None,
            };
            let mut usual = rules.clauses(id.predicate).filter_map(|(_, clause)| name_in(clause));
            if let Term::Var(variable) = *argument
                && names[variable as usize] == blank
            {
                names[variable as usize] = usual.find(|name| !names.contains(name)).unwrap_or(blank);
            }
        }
        names
    }

    /// The term of a production, with the names that the rules give its parts, or else those of the syntax table.
    pub fn construct(&self, construct: Construct) -> (Term, Vec<Symbol>) {
        let (rules, (pattern, written)) = (&self.language.engine.rules, self.language.syntax.pattern_of(construct));
        let count = pattern.variables().max().map_or(0, |last| last as usize + 1);
        let letter = |index: usize| Symbol::new(&char::from(b'A' + index as u8).to_string());
        let mut names: Vec<Symbol> =
            (0..count).map(|it| written.get(it).copied().unwrap_or_else(|| letter(it))).collect();
        let from_a_rule = |clause: &Clause| {
            let (phrase, mut parts) =
                (&clause.head.args()[rules.predicates[rules.id(clause.functor())?].syntax?], FxHashMap::default());
            (phrase.functor() == pattern.functor() && phrase.could_be(pattern)).then_some(())?;
            for (own, part) in pattern.args().iter().zip(phrase.args()) {
                if let (Term::Var(own), Term::Var(part)) = (own, part) {
                    parts.insert(*own as usize, clause.variables[*part as usize]);
                }
            }
            Some(parts)
        };
        let parts = rules.predicates.iter().flat_map(|it| &it.clauses).find_map(from_a_rule).unwrap_or_default();
        for (variable, name) in parts.iter().filter(|(_, name)| name.as_str() != "_") {
            let is_free = (0..count).all(|other| parts.contains_key(&other) || names[other] != *name);
            names[*variable] = if is_free { *name } else { names[*variable] };
        }
        (pattern.clone(), names)
    }

    fn sort_of(&self, predicate: Option<PredicateId>, argument: usize) -> Option<Sort> {
        self.language.sorts.argument(predicate?, argument)
    }
}

impl Writer<'_> {
    /// A wording, with the term that `value` gives for each of its variables.
    pub fn wording(self, wording: &Wording, value: impl Fn(u32) -> Term) -> Line {
        self.wording_by_sort(wording, |variable| (value(variable), None))
    }

    fn wording_by_sort(self, Wording(words): &Wording, value: impl Fn(u32) -> (Term, Option<Sort>)) -> Line {
        let word = |word: &Word| match word {
            Word::Text(text) => Line::words(text),
            Word::Variable(variable) => {
                let (term, sort) = value(*variable);
                self.term(&term, sort)
            }
        };
        words.iter().map(word).collect()
    }
}

#[cfg(test)]
mod tests;
