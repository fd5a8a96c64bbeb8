//! Which arguments are known when a predicate is called in a forward check.

use rustc_hash::FxHashSet;

use super::{Clause, Direction, PredicateId, Rules, Sorts, calls};
use crate::logic::term::Term;

pub type Known = FxHashSet<u32>;

/// For each predicate and argument, whether every call gives it a value.
pub struct Modes(Vec<Vec<bool>>);

impl Modes {
    pub fn infer(rules: &Rules, sorts: &Sorts) -> Modes {
        let mut modes = Modes(rules.predicates.iter().map(|predicate| vec![true; predicate.functor.arity]).collect());
        modes.0[rules.program()][1] = false;
        let reachable = rules.reachable([rules.program()], Direction::Checking);
        loop {
            let before = modes.0.clone();
            for (id, clause) in reachable.iter().flat_map(|&id| rules.clauses(id)) {
                let mut known = modes.known_in_head(id.predicate, clause);
                for call in clause.body(Direction::Checking).flat_map(|premise| calls(&premise.goal)) {
                    if let Some(callee) = rules.called_by(call) {
                        for (index, arg) in call.args().iter().enumerate() {
                            // An environment is passed in even when inference has yet to find the types in it.
                            let is_type = sorts.argument(callee, index) == Some(sorts.types()) || arg.is_var();
                            let may_be_open =
                                |variable| !is_type && sorts.variable(id, variable) == Some(sorts.types());
                            modes.0[callee][index] &=
                                arg.variables().all(|variable| known.contains(&variable) || may_be_open(variable));
                        }
                    }
                    known.extend(call.variables());
                }
            }
            if modes.0 == before {
                return modes;
            }
        }
    }

    pub fn is_input(&self, predicate: PredicateId, argument: usize) -> bool {
        self.0[predicate][argument]
    }

    pub fn known_in_head(&self, predicate: PredicateId, clause: &Clause) -> Known {
        let inputs = clause.head.args().iter().zip(&self.0[predicate]).filter(|(_, is_input)| **is_input);
        inputs.flat_map(|(arg, _)| arg.variables()).collect()
    }
}

pub fn is_known(term: &Term, known: &Known) -> bool {
    term.variables().all(|variable| known.contains(&variable))
}
