//! The control constructs of a clause body.

use crate::logic::term::Term;

/// A goal seen as a control construct, once loading has expanded the rest.
pub enum Goal<'a> {
    And(&'a Term, &'a Term),
    Or(&'a Term, &'a Term),
    If {
        condition: &'a Term,
        then: &'a Term,
        otherwise: Option<&'a Term>,
    },
    Not(&'a Term),
    Cut,
    Findall {
        template: &'a Term,
        goal: &'a Term,
        results: &'a Term,
    },
    /// After expansion, `goal` is a call of a defined predicate.
    Freeze {
        variable: &'a Term,
        goal: &'a Term,
    },
    Call(&'a Term),
}

impl<'a> Goal<'a> {
    pub fn of(term: &'a Term) -> Goal<'a> {
        match term.parts() {
            Some((",", [left, right])) => Goal::And(left, right),
            Some((";", [left, right])) => match left.parts() {
                Some(("->", [condition, then])) => Goal::If { condition, then, otherwise: Some(right) },
                _ => Goal::Or(left, right),
            },
            Some(("->", [condition, then])) => Goal::If { condition, then, otherwise: None },
            Some(("\\+", [goal])) => Goal::Not(goal),
            Some(("!", [])) => Goal::Cut,
            Some(("findall", [template, goal, results])) => Goal::Findall { template, goal, results },
            Some(("freeze", [variable, goal])) => Goal::Freeze { variable, goal },
            _ => Goal::Call(term),
        }
    }

    /// The goals directly inside this one.
    pub fn inner(&self) -> Vec<&'a Term> {
        match *self {
            Goal::And(left, right) | Goal::Or(left, right) => vec![left, right],
            Goal::If { condition, then, otherwise } => [condition, then].into_iter().chain(otherwise).collect(),
            Goal::Not(goal) | Goal::Findall { goal, .. } | Goal::Freeze { goal, .. } => vec![goal],
            Goal::Cut | Goal::Call(_) => Vec::new(),
        }
    }
}

/// Every call within a goal, cuts included, left to right.
pub fn calls(goal: &Term) -> Vec<&Term> {
    match Goal::of(goal) {
        Goal::Call(_) | Goal::Cut => vec![goal],
        control => control.inner().into_iter().flat_map(calls).collect(),
    }
}
