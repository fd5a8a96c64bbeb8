//! The places where a clause requires a phrase to have a certain type.

use super::subject::{Part, Subject};
use crate::logic::rules::Clause;
use crate::logic::term::Term;

/// The places where a premise requires a subterm to have a certain type.
pub fn demands<'a>(subject: &Subject<'a>) -> Vec<Part<'a>> {
    let is_demand = |part: &Part| {
        let Some(premise) = part.premise().filter(|&premise| subject.is_sized(premise)) else { return false };
        let is_syntax = part
            .site
            .as_ref()
            .and_then(|site| site.callee)
            .is_some_and(|id| subject.rules().predicates[id].syntax == Some(part.path[0]));
        let is_compared = part.path.len() == 1 || !subject.is_input(part);
        let constrains = match *part.term {
            Term::Var(variable) => {
                let mentions = |term: &Term| term.variables().any(|other| other == variable);
                let shared_later = subject
                    .conditions()
                    .any(|other| other > premise && subject.is_sized(other) && mentions(subject.goal(other)));
                subject.is_known(part.term, premise) || shared_later && mentions(&subject.clause.head)
            }
            _ => true,
        };
        subject.is_type(part.sort) && !is_syntax && is_compared && constrains
    };
    subject.body_parts().into_iter().filter(is_demand).collect()
}

/// The clause with a new variable in place of a demanded type, and that variable.
pub fn unlinked(clause: &Clause, demand: &Part) -> (Clause, Term) {
    let mut mutated = clause.clone();
    let other = mutated.new_variable("Other");
    demand.replace_in(&mut mutated, other.clone());
    (mutated, other)
}

/// Whether a part is an output of a judgement, which a checker compares with the type that it expects.
pub fn is_found_by_judgement(subject: &Subject, part: &Part) -> bool {
    !subject.is_input(part)
        && part
            .site
            .as_ref()
            .and_then(|site| site.callee)
            .is_some_and(|id| subject.rules().predicates[id].syntax.is_some())
}
