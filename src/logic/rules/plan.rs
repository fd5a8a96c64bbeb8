//! What a search needs to know about each clause before it starts: how small it can be, and how it recurs.

use super::{Builtin, Callee, Clause, ClauseId, Direction, Goal, Origin, PredicateId, Rules, Usage, calls};
use crate::logic::term::Term;

/// Stands for the least size of a goal that has no finite derivation. Sums of it do not overflow.
const ENDLESS: u32 = 1 << 24;

#[derive(Debug)]
pub struct Plan {
    pub predicates: Vec<PredicatePlan>,
}

#[derive(Debug, Default)]
pub struct PredicatePlan {
    /// It is a judgement or calls one, so it can add to a program's size.
    pub sized: bool,
    /// One call, or one element when it walks lists, can take any size. Such calls share a size budget.
    pub elastic: bool,
    pub least_size: u32,
    /// A cut makes the order of its clauses part of their meaning.
    pub ordered: bool,
    /// The arguments that its recursive clauses take apart. When all are unbound, a call invents a term.
    pub structural: Vec<usize>,
    /// It is a sized helper whose structural arguments are lists that it walks one element at a time.
    pub walks_lists: bool,
    /// It walks lists in the same way but adds no size, as a helper that collects declarations does.
    pub collects_lists: bool,
    /// The weight of its recursive clauses over that of the others, which makes the lists that it walks longer.
    pub persistence: f32,
    pub clauses: Vec<ClausePlan>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ClausePlan {
    pub least_size: u32,
    /// No premise adds to the size.
    pub leaf: bool,
    pub recursive: bool,
    /// A leaf that takes a name from its context, as a variable rule does.
    pub reads_name: bool,
    /// A rule with parts that looks a name of its own syntax up, as a call of a declared function does.
    pub refers: bool,
    /// Its conclusion fits any context and any type, as an elimination rule's does.
    pub generic: bool,
    /// It binds a name, itself or through a helper.
    pub binds: bool,
    /// It calls a helper that has a clause of [`Usage::Once`].
    pub leads_to_once: bool,
}

/// What the goals that follow a call in its clause will need of the size budget.
#[derive(Debug)]
pub struct Remainder<'a> {
    pub least_size: u32,
    pub sized: bool,
    /// An entry for each elastic goal: the lists that it walks, or none if it takes one share.
    pub claims: Vec<Vec<&'a Term>>,
}

impl PredicatePlan {
    /// Whether a clause that calls either would share its size budget out alike.
    pub fn shares_budgets_as(&self, other: &PredicatePlan) -> bool {
        let traits = |plan: &PredicatePlan| (plan.sized, plan.elastic, plan.least_size, plan.walks_lists);
        traits(self) == traits(other) && (!self.sized || self.structural == other.structural)
    }
}

impl Plan {
    pub fn new(rules: &Rules) -> Plan {
        let graph = CallGraph::new(rules);
        let mut plan = Plan { predicates: (0..rules.predicates.len()).map(|id| graph.predicate_plan(id)).collect() };
        plan.find_least_sizes(rules);
        plan
    }

    /// A plan that says nothing, for rules that are only ever run forwards.
    pub fn blank(rules: &Rules) -> Plan {
        let blank =
            |clauses: usize| PredicatePlan { clauses: vec![ClausePlan::default(); clauses], ..Default::default() };
        Plan { predicates: rules.predicates.iter().map(|predicate| blank(predicate.clauses.len())).collect() }
    }

    pub fn clause(&self, id: ClauseId) -> &ClausePlan {
        &self.predicates[id.predicate].clauses[id.index]
    }

    pub fn least_size(&self, rules: &Rules, goal: &Term) -> u32 {
        let least = |goal| self.least_size(rules, goal);
        let size = match Goal::of(goal) {
            Goal::And(left, right) => least(left) + least(right),
            Goal::Or(left, right) => least(left).min(least(right)),
            Goal::If { condition, then, otherwise } => {
                (least(condition) + least(then)).min(otherwise.map_or(ENDLESS, least))
            }
            Goal::Call(call) => rules.called_by(call).map_or(0, |id| self.call_size(rules, id, call)),
            Goal::Not(_) | Goal::Cut | Goal::Findall { .. } | Goal::Freeze { .. } => 0,
        };
        size.min(ENDLESS)
    }

    pub fn is_sized(&self, rules: &Rules, goal: &Term) -> bool {
        calls(goal).into_iter().filter_map(|call| rules.called_by(call)).any(|id| self.predicates[id].sized)
    }

    pub fn remainder<'a>(&self, rules: &Rules, goals: &[&'a Term]) -> Remainder<'a> {
        let claim = |goal: &&'a Term| {
            let is_elastic = |call: &Term| rules.called_by(call).is_some_and(|id| self.predicates[id].elastic);
            let walker = rules.called_by(goal).map(|id| &self.predicates[id]).filter(|plan| plan.walks_lists);
            let lists = walker.iter().flat_map(|plan| &plan.structural).map(|&arg| &goal.args()[arg]).collect();
            calls(goal).into_iter().any(is_elastic).then_some(lists)
        };
        Remainder {
            least_size: goals.iter().map(|goal| self.least_size(rules, goal)).fold(0, u32::saturating_add).min(ENDLESS),
            sized: goals.iter().any(|goal| self.is_sized(rules, goal)),
            claims: goals.iter().filter_map(claim).collect(),
        }
    }

    /// The least size of a call. For a list walker, it includes a step for each element that the call spells out.
    fn call_size(&self, rules: &Rules, id: PredicateId, call: &Term) -> u32 {
        let predicate = &self.predicates[id];
        if !predicate.walks_lists {
            return predicate.least_size;
        }
        let spelt_out = predicate.structural.iter().map(|&arg| call.args()[arg].items().count()).max().unwrap_or(0);
        let fits = |clause: &&Clause| predicate.structural.iter().all(|&arg| clause.head.args()[arg] != Term::NIL);
        let steps = rules.predicates[id].clauses.iter().zip(&predicate.clauses).filter(|(clause, _)| fits(clause));
        let step = steps.map(|(_, plan)| plan.least_size.saturating_sub(predicate.least_size)).min().unwrap_or(0);
        let all_recur = rules.predicates[id]
            .clauses
            .iter()
            .zip(&predicate.clauses)
            .all(|(clause, plan)| plan.recursive || !fits(&clause));
        let elements = if all_recur { spelt_out } else { spelt_out.min(1) };
        predicate.least_size + step.saturating_mul(elements as u32).min(ENDLESS)
    }

    /// Raises every size from 0 until none changes. A size that keeps rising belongs to a goal with no base case.
    fn find_least_sizes(&mut self, rules: &Rules) {
        const ROUNDS: usize = 64;
        let sized: Vec<PredicateId> = (0..self.predicates.len()).filter(|&id| self.predicates[id].sized).collect();
        for _ in 0..ROUNDS {
            let mut changed = false;
            for &id in &sized {
                for (ClauseId { index, .. }, clause) in rules.clauses(id) {
                    let premises = clause.premises.iter().map(|premise| self.least_size(rules, &premise.goal));
                    let size = premises.fold(clause.size, u32::saturating_add).min(ENDLESS);
                    changed |= std::mem::replace(&mut self.predicates[id].clauses[index].least_size, size) != size;
                }
                let predicate = &mut self.predicates[id];
                predicate.least_size =
                    predicate.clauses.iter().map(|clause| clause.least_size).min().unwrap_or(ENDLESS);
            }
            if !changed {
                break;
            }
        }
    }
}

struct CallGraph<'a> {
    rules: &'a Rules,
    /// `reaches[a][b]`: running `a` can call `b`, in one step or more.
    reaches: Vec<Vec<bool>>,
    /// The same, with no step through a judgement.
    reaches_directly: Vec<Vec<bool>>,
}

impl<'a> CallGraph<'a> {
    fn new(rules: &'a Rules) -> CallGraph<'a> {
        let callees = |id: PredicateId| -> Vec<PredicateId> {
            rules.predicates[id]
                .clauses
                .iter()
                .flat_map(|clause| rules.callees(clause, Direction::Generating))
                .collect()
        };
        let edges: Vec<Vec<PredicateId>> = (0..rules.predicates.len()).map(callees).collect();
        let closure = |from: &Vec<PredicateId>, through_judgements: bool| {
            let mut seen = vec![false; edges.len()];
            let mut waiting = from.clone();
            while let Some(id) = waiting.pop() {
                let passable = through_judgements || rules.predicates[id].syntax.is_none();
                if passable && !std::mem::replace(&mut seen[id], true) {
                    waiting.extend(&edges[id]);
                }
            }
            seen
        };
        let all = |through_judgements| edges.iter().map(|from| closure(from, through_judgements)).collect();
        CallGraph { rules, reaches: all(true), reaches_directly: all(false) }
    }

    fn is_judgement(&self, id: PredicateId) -> bool {
        self.rules.predicates[id].syntax.is_some()
    }

    fn is_or_reaches(&self, from: PredicateId, wanted: impl Fn(PredicateId) -> bool) -> bool {
        wanted(from) || (0..self.reaches.len()).any(|to| self.reaches[from][to] && wanted(to))
    }

    fn is_sized(&self, id: PredicateId) -> bool {
        self.is_or_reaches(id, |to| self.is_judgement(to))
    }

    fn predicate_plan(&self, id: PredicateId) -> PredicatePlan {
        let predicate = &self.rules.predicates[id];
        let clauses: Vec<ClausePlan> = predicate.clauses.iter().map(|clause| self.clause_plan(id, clause)).collect();
        let recursive_heads = || {
            predicate.clauses.iter().zip(&clauses).filter(|(_, plan)| plan.recursive).map(|(clause, _)| &clause.head)
        };
        let is_structural = |&arg: &usize| {
            recursive_heads().next().is_some() && recursive_heads().all(|head| !head.args()[arg].args().is_empty())
        };
        let structural: Vec<usize> =
            (0..predicate.functor.arity).filter(is_structural).filter(|_| !self.is_judgement(id)).collect();
        let takes_one_element = |arg: &Term| arg.as_cons().is_some_and(|(_, rest)| rest.is_var());
        let walks = !structural.is_empty()
            && recursive_heads().all(|head| structural.iter().all(|&arg| takes_one_element(&head.args()[arg])));
        let goals = predicate.clauses.iter().flat_map(Clause::calls);
        let heaviest = |recursive: bool| {
            let alike = predicate.clauses.iter().zip(&clauses).filter(|(_, plan)| plan.recursive == recursive);
            alike.map(|(clause, _)| clause.weight).reduce(f32::max).unwrap_or(1.0)
        };
        PredicatePlan {
            persistence: heaviest(true) / heaviest(false).max(1e-3),
            sized: self.is_sized(id),
            elastic: self.is_or_reaches(id, |to| self.is_judgement(to) && self.reaches[to][to]),
            least_size: 0,
            ordered: goals.into_iter().any(|goal| matches!(Goal::of(goal), Goal::Cut)),
            walks_lists: walks && self.is_sized(id),
            collects_lists: walks && !self.is_sized(id) && predicate.origin != Origin::Library,
            structural,
            clauses,
        }
    }

    fn clause_plan(&self, id: PredicateId, clause: &Clause) -> ClausePlan {
        let callees: Vec<PredicateId> = self.rules.callees(clause, Direction::Generating).collect();
        let helpers = || callees.iter().copied().filter(|&callee| !self.is_judgement(callee));
        let reaches = |from: PredicateId, wanted: &dyn Fn(&Clause) -> bool| {
            let reached = (0..self.reaches.len()).filter(|&to| to == from || self.reaches_directly[from][to]);
            reached.flat_map(|to| &self.rules.predicates[to].clauses).any(wanted)
        };
        let is_binder = |goal: &Term| {
            goal.functor().is_some_and(|functor| self.rules.callee(functor) == Callee::Builtin(Builtin::Binder))
        };
        let has_binder = |clause: &Clause| clause.premises.iter().any(|premise| is_binder(&premise.goal));
        let leaf = !callees.iter().any(|&callee| self.is_sized(callee));
        let syntax = self.rules.predicates[id].syntax;
        let context =
            || clause.head.args().iter().enumerate().filter(|(arg, _)| Some(*arg) != syntax).map(|(_, arg)| arg);
        let mentioned =
            |variable| clause.premises.iter().any(|premise| premise.goal.variables().any(|other| other == variable));
        let is_apart_from_the_phrase = |arg: &Term| {
            let is_in_phrase = |variable| clause.head.args()[syntax.unwrap_or(0)].variables().any(|it| it == variable);
            arg.is_var() || !arg.is_ground() && !arg.variables().any(is_in_phrase)
        };
        let consults_context = context().flat_map(Term::variables).any(mentioned);
        let finds_a_declaration = |goal: &Term| {
            let is_member = self.rules.called_by(goal).is_some_and(|id| self.rules.is_library(id, "member", 2));
            (is_member || self.rules.is_lookup(goal)) && goal.args()[1].is_var()
        };
        ClausePlan {
            least_size: 0,
            leaf,
            recursive: if self.is_judgement(id) {
                !leaf
            } else {
                helpers().any(|callee| callee == id || self.reaches_directly[callee][id])
            },
            reads_name: leaf && syntax.is_some() && consults_context && context().all(is_apart_from_the_phrase),
            refers: !leaf && syntax.is_some() && clause.premises.iter().any(|it| finds_a_declaration(&it.goal)),
            generic: context().all(Term::is_var),
            binds: has_binder(clause) || helpers().any(|helper| reaches(helper, &has_binder)),
            leads_to_once: helpers().any(|helper| reaches(helper, &|clause| clause.usage == Usage::Once)),
        }
    }
}
