//! Finds the arguments that are always a new variable which nothing else refers to.
//!
//! No term can contain such a variable, so binding it needs no occurs check. That matters when the value is large,
//! as the environment that a helper hands back is.

use std::sync::Arc;

use crate::logic::engine::Purpose;
use crate::logic::rules::{Clause, ClauseId, Direction, Goal, PredicateId, Rules, calls};
use crate::logic::term::Term;

/// For each predicate and argument, whether it is such an output at every call in either direction.
#[derive(Clone, PartialEq)]
pub struct FreshOutputs(Vec<Arc<[bool]>>);

impl FreshOutputs {
    pub(in crate::logic::engine) fn new(rules: &Rules, in_use: &[PredicateId], purpose: Purpose) -> FreshOutputs {
        let clauses: Vec<ClauseId> = in_use.iter().flat_map(|&id| rules.clauses(id)).map(|(id, _)| id).collect();
        FreshOutputs(Vec::new()).edited(rules, in_use, &clauses, purpose)
    }

    pub fn of(&self, id: PredicateId) -> &[bool] {
        &self.0[id]
    }

    /// The same for these rules with some clauses and predicates more.
    pub(in crate::logic::engine) fn edited(
        &self,
        rules: &Rules,
        in_use: &[PredicateId],
        new_clauses: &[ClauseId],
        purpose: Purpose,
    ) -> FreshOutputs {
        let mut fresh = self.0.clone();
        fresh.extend((fresh.len()..rules.predicates.len()).map(|id| at_best(rules, id, purpose)));
        let directions = [Direction::Checking, Direction::Generating];
        let mut waiting = new_clauses.to_vec();
        while !waiting.is_empty() {
            let before = fresh.clone();
            for id in waiting {
                for &direction in &directions[..if purpose == Purpose::Checking { 1 } else { 2 }] {
                    refute(rules, id.predicate, rules.clause(id), direction, &mut fresh);
                }
            }
            let changed = in_use.iter().filter(|&&id| fresh[id] != before[id]);
            waiting = changed.flat_map(|&id| rules.clauses(id)).map(|(id, _)| id).collect();
        }
        FreshOutputs(fresh)
    }
}

/// The flags of a predicate that no clause calls.
fn at_best(rules: &Rules, id: PredicateId, purpose: Purpose) -> Arc<[bool]> {
    let predicate = &rules.predicates[id];
    // Enlarging calls a judgement again with all that it found.
    let is_called_again = purpose == Purpose::Sampling && predicate.syntax.is_some();
    let is_open = predicate.delayed || is_called_again || rules.entry_points().any(|entry| entry == id);
    // A sketch may defer such a call, and by then other goals have its type.
    let is_deferred = purpose != Purpose::Checking && predicate.finds_a_type();
    (1..=predicate.functor.arity).map(|number| !(is_open || is_deferred && number == predicate.functor.arity)).collect()
}

/// Clears the flag of each argument for which a clause passes anything but a new variable.
fn refute(rules: &Rules, predicate: PredicateId, clause: &Clause, direction: Direction, fresh: &mut [Arc<[bool]>]) {
    let mut mentions = vec![0; clause.variables.len()];
    for (argument, &is_fresh) in clause.head.args().iter().zip(fresh[predicate].iter()) {
        // A fresh argument that the head only names is still fresh in the body.
        let is_only_named = is_fresh
            && argument.is_var()
            && clause.head.variables().filter(|&other| Term::Var(other) == *argument).count() == 1;
        argument.variables().filter(|_| !is_only_named).for_each(|variable| mentions[variable as usize] += 1);
    }
    for premise in clause.body(direction) {
        premise.goal.variables().for_each(|variable| mentions[variable as usize] += 1);
        // Inside a control construct, a call may run later or more than once.
        let is_plain = matches!(Goal::of(&premise.goal), Goal::Call(_));
        for (callee, call) in calls(&premise.goal).into_iter().filter_map(|call| Some((rules.called_by(call)?, call))) {
            for (position, argument) in call.args().iter().enumerate() {
                let is_new = is_plain && matches!(argument, Term::Var(variable) if mentions[*variable as usize] == 1);
                if !is_new && fresh[callee][position] {
                    Arc::make_mut(&mut fresh[callee])[position] = false;
                }
            }
        }
    }
}
