//! Finds the arguments that are always a new variable which nothing else refers to.
//!
//! No term can contain such a variable, so binding it needs no occurs check. That matters when the value is large,
//! as the environment that a helper hands back is.

use crate::logic::rules::{Clause, Direction, Goal, PredicateId, Rules, calls};
use crate::logic::term::Term;

/// For each predicate and argument, whether it is such an output at every call in either direction.
pub fn fresh_outputs(rules: &Rules, in_use: &[PredicateId], only_checks: bool) -> Vec<Vec<bool>> {
    let mut fresh: Vec<Vec<bool>> =
        rules.predicates.iter().map(|predicate| vec![!predicate.delayed; predicate.functor.arity]).collect();
    rules.entry_points().for_each(|id| fresh[id].fill(false));
    // A sketch may defer such a call, and by then other goals have its type.
    for &id in in_use.iter().filter(|&&id| !only_checks && rules.predicates[id].finds_a_type()) {
        fresh[id][rules.predicates[id].functor.arity - 1] = false;
    }
    let directions =
        if only_checks { &[Direction::Checking][..] } else { &[Direction::Checking, Direction::Generating] };
    loop {
        let before = fresh.clone();
        for (id, clause) in in_use.iter().flat_map(|&id| rules.clauses(id)) {
            for &direction in directions {
                refute(rules, id.predicate, clause, direction, &mut fresh);
            }
        }
        if fresh == before {
            return fresh;
        }
    }
}

/// Clears the flag of each argument for which a clause passes anything but a new variable.
fn refute(rules: &Rules, predicate: PredicateId, clause: &Clause, direction: Direction, fresh: &mut [Vec<bool>]) {
    let mut mentions = vec![0; clause.variables.len()];
    for (argument, &is_fresh) in clause.head.args().iter().zip(&fresh[predicate]) {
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
            for (is_fresh, argument) in fresh[callee].iter_mut().zip(call.args()) {
                *is_fresh &= is_plain && matches!(argument, Term::Var(variable) if mentions[*variable as usize] == 1);
            }
        }
    }
}
