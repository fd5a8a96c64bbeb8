//! Joins the nouns and verbs of one expression, from right to left.

use std::ops::Range;

use super::Reader;
use crate::logic::term::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Noun,
    Verb,
    Colon,
    DoubleColon,
    Amend,
    Signal,
}

pub struct Part {
    pub role: Role,
    pub term: Term,
    pub range: Range<usize>,
}

impl Part {
    /// Whether all that follows is one value, which this assigns, returns or signals.
    pub fn starts_value(&self) -> bool {
        !matches!(self.role, Role::Noun | Role::Verb)
    }
}

/// The part of a chain joined so far. It is `Unmodelled` if it must be kept as text.
enum Joined {
    Value(Term),
    /// It ends in a verb, so that whatever stands to its left is composed with it.
    Function(Term),
    Unmodelled,
}

impl Reader<'_> {
    pub(super) fn chain(&mut self, mut parts: Vec<Part>) -> Option<Part> {
        let last = parts.pop()?;
        let mut range = last.range.clone();
        let mut joined = match (last.role, parts.pop_if(|left| last.role == Role::Verb && left.role == Role::Noun)) {
            (_, Some(left)) => {
                range.start = left.range.start;
                Joined::Function(self.built(range.clone(), "section", [left.term, last.term]))
            }
            (Role::Noun, _) => Joined::Value(last.term),
            (Role::Amend, _) => Joined::Unmodelled,
            _ => Joined::Function(last.term),
        };
        while let Some(part) = parts.pop() {
            let left = parts.pop_if(|left| left.role == Role::Noun && !matches!(part.role, Role::Noun | Role::Signal));
            let (right, start) = (range.clone(), left.as_ref().unwrap_or(&part).range.start);
            range.start = start;
            let is_statement = part.starts_value();
            let operand = match joined {
                Joined::Value(term) => Some(term),
                Joined::Function(term) if is_statement => Some(term),
                Joined::Unmodelled if is_statement => Some(self.unmodelled(right, "composition")),
                _ => None,
            };
            let linked = operand.and_then(|right| link(left.map(|left| left.term), part, right));
            joined = linked.map_or(Joined::Unmodelled, |term| Joined::Value(self.placed(range.clone(), term)));
        }
        let term = match joined {
            Joined::Value(term) | Joined::Function(term) => term,
            Joined::Unmodelled => self.unmodelled(range.clone(), "composition"),
        };
        Some(Part { role: Role::Noun, term, range })
    }
}

fn link(left: Option<Term>, Part { role, term, .. }: Part, right: Term) -> Option<Term> {
    Some(match (role, left.as_ref().and_then(Term::parts)) {
        // An operator in parentheses before its argument is k's unary function of that sign.
        (Role::Noun, _) if matches!(term.parts(), Some(("verb", _))) => return None,
        (Role::Noun, _) => Term::new("prefix", [term, right]),
        (Role::Signal, _) => Term::new("signal", [right]),
        (Role::Colon, None) => Term::new("return", [right]),
        (Role::Verb, Some(("atom", [constant])))
            if term.args() == [Term::atom("$")] && matches!(constant.parts(), Some(("symbol" | "char", _))) =>
        {
            Term::new("cast", [constant.clone(), right])
        }
        (Role::Verb, _) => Term::new("infix", [left?, term, right]),
        (Role::Colon, Some(("name", [name]))) => Term::new("assign", [name.clone(), right]),
        (Role::DoubleColon, Some(("name", [name]))) => Term::new("global", [name.clone(), right]),
        (Role::Amend, Some(("name", [name]))) => Term::new("amend", [name.clone(), term, right]),
        (_, Some(("apply", [whole, indexes]))) if let Some(("name", [name])) = whole.parts() => {
            let verb = if role == Role::Amend { term } else { Term::new("verb", [Term::atom(":")]) };
            Term::new("store", [name.clone(), indexes.clone(), verb, right])
        }
        _ => return None,
    })
}
