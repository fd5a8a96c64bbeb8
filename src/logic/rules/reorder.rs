//! Gives sampling other orders for the premises of a rule, with its side conditions first.
//!
//! A rule that is written for checking finds a type and then tests it, as in `typeof(E, S), subtype(S, T)`. Run
//! backwards in that order, it derives any phrase, which seldom passes the test. With the test first, it chooses a type
//! that passes and derives a phrase of that type. A pure relation has the same answers in either order.

use rustc_hash::FxHashSet;

use super::{Builtin, Callee, Clause, Direction, Goal, Origin, Plan, PredicateId, Rules};
use crate::logic::term::Term;

/// The share of a rule's weight that goes to its reordered copies.
const REORDERED_SHARE: f32 = 0.75;

/// The library predicates whose answers depend on how much of their arguments is known.
const IMPURE_IN_LIBRARY: [&str; 2] = ["memberchk", "within"];

impl Rules {
    /// These rules, with reordered copies after each clause that tests what one of its judgements finds.
    pub fn with_reordered_copies(&self, plan: &Plan) -> Rules {
        let (pure, mut rules) = (pure_predicates(self), self.clone());
        for id in self.reachable([self.program()], Direction::Generating) {
            let (predicate, shape) = (&self.predicates[id], &plan.predicates[id]);
            // The weights of a list helper's clauses set the length of its lists, so those stay as they are.
            if !shape.sized || shape.ordered || shape.walks_lists {
                continue;
            }
            let versions = |clause: &Clause| {
                let mut orders: Vec<Vec<usize>> = [Reach::AllJudgements, Reach::OneJudgement]
                    .into_iter()
                    .filter_map(|reach| order(self, plan, &pure, clause, reach))
                    .collect();
                orders.dedup();
                let weight = clause.weight * REORDERED_SHARE / orders.len().max(1) as f32;
                let copy = |order: &Vec<usize>| Clause {
                    premises: order.iter().map(|&index| clause.premises[index].clone()).collect(),
                    weight,
                    is_reordered: true,
                    ..clause.clone()
                };
                let original = Clause { weight: clause.weight - weight * orders.len() as f32, ..clause.clone() };
                [original].into_iter().chain(orders.iter().map(copy)).collect::<Vec<_>>()
            };
            rules.edit(id).clauses = predicate.clauses.iter().flat_map(versions).collect();
        }
        rules
    }
}

/// How far a condition moves towards the front of its rule.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// All types are chosen first, which suits a rule whose own type is given.
    AllJudgements,
    /// Only the last judgement is made to fit, which suits matching a module to a signature that is derived freely.
    OneJudgement,
}

/// The indices of a clause's premises with its tests moved forward, unless there is none to move.
fn order(rules: &Rules, plan: &Plan, pure: &[bool], clause: &Clause, reach: Reach) -> Option<Vec<usize>> {
    let (mut first, mut rest, mut has_moved) = (Vec::new(), Vec::new(), false);
    let mut seen: FxHashSet<u32> = clause.head.variables().collect();
    // Of the premises in `rest`: what their judgements find, what those mention, and what their conditions define.
    let [mut found, mut mentioned, mut late] = [(); 3].map(|()| FxHashSet::default());
    for (index, premise) in clause.premises.iter().enumerate() {
        let goal = &premise.goal;
        let new: Vec<u32> = goal.variables().filter(|&variable| seen.insert(variable)).collect();
        let touches = |variables: &FxHashSet<u32>| goal.variables().any(|variable| variables.contains(&variable));
        if plan.is_sized(rules, goal) {
            if reach == Reach::OneJudgement {
                first.append(&mut rest);
                [found, mentioned, late] = Default::default();
            }
            found.extend(new);
            mentioned.extend(goal.variables());
            rest.push(index);
            continue;
        }
        let may_move = !touches(&late)
            && rules.called_by(goal).is_some_and(|id| !rules.predicates[id].delayed)
            && is_pure(rules, pure, goal);
        if rest.is_empty() {
            first.push(index);
        } else if may_move && (touches(&found) || reach == Reach::AllJudgements && !touches(&mentioned)) {
            has_moved |= touches(&found) && !premise.early;
            found.extend(new);
            first.push(index);
        } else {
            late.extend(new);
            rest.push(index);
        }
    }
    has_moved.then(|| [first, rest].concat())
}

/// For each predicate, whether it has no cut, negation or test of what is known, at any depth.
fn pure_predicates(rules: &Rules) -> Vec<bool> {
    let is_trusted = |id: PredicateId| {
        let name = rules.predicates[id].functor.name.as_str();
        rules.predicates[id].origin == Origin::Library && !name.ends_with('_') && !IMPURE_IN_LIBRARY.contains(&name)
    };
    let mut pure = vec![true; rules.predicates.len()];
    loop {
        let is_refuted = |&id: &PredicateId| {
            let mut premises = rules.predicates[id].clauses.iter().flat_map(|clause| &clause.premises);
            pure[id] && !is_trusted(id) && !premises.all(|premise| is_pure(rules, &pure, &premise.goal))
        };
        let refuted: Vec<PredicateId> = (0..pure.len()).filter(is_refuted).collect();
        if refuted.is_empty() {
            return pure;
        }
        refuted.into_iter().for_each(|id| pure[id] = false);
    }
}

fn is_pure(rules: &Rules, pure: &[bool], goal: &Term) -> bool {
    match Goal::of(goal) {
        Goal::And(left, right) | Goal::Or(left, right) => is_pure(rules, pure, left) && is_pure(rules, pure, right),
        Goal::Call(call) => match call.functor().map(|functor| rules.callee(functor)) {
            Some(Callee::Defined(id)) => pure[id],
            Some(Callee::Builtin(builtin)) => {
                builtin.is_naming() || matches!(builtin, Builtin::Unify | Builtin::Dif | Builtin::True | Builtin::Fail)
            }
            Some(Callee::Foreign) | None => false,
        },
        Goal::If { .. } | Goal::Not(_) | Goal::Cut | Goal::Findall { .. } | Goal::Freeze { .. } => false,
    }
}
