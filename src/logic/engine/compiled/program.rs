//! Compiles a set of rules, predicate by predicate.
//!
//! Each mutant needs code of its own, and differs from the true rules in a clause or two. So it starts from their code,
//! and adds only what is new.

use std::sync::Arc;

use super::code::{ClauseCode, Code, Index, Native, PRELUDE, PredicateCode};
use super::compile::compile_clause;
use super::layered::Layered;
use super::outputs::FreshOutputs;
use super::pattern::key;
use crate::logic::engine::{Names, Purpose};
use crate::logic::rules::{Clause, ClauseId, Direction, Plan, PredicateId, Premise, Rules, Usage};
use crate::logic::term::Term;

/// With fewer clauses, testing each is quicker than hashing a key.
const CLAUSES_WORTH_AN_INDEX: usize = 5;
const NATIVES: [(&str, usize, Native); 3] =
    [("lookup", 3, Native::Lookup), ("member", 2, Native::Member), ("memberchk", 2, Native::FirstMember)];

/// Rules with their plan.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
}

pub(in crate::logic::engine) fn compile(source: Source, names: &Arc<Names>, purpose: Purpose) -> Code {
    let (rules, needed) = (source.rules, needed(source.rules, purpose));
    let mut code = Code {
        instructions: Layered::new(PRELUDE.into()),
        predicates: vec![PredicateCode::default(); rules.predicates.len()],
        clauses: Layered::new(Vec::new()),
        owners: Layered::new(vec![None; PRELUDE.len()]),
        fresh: FreshOutputs::new(rules, &needed, purpose),
        program: rules.program(),
        names: names.clone(),
        atoms: Default::default(),
        fresh_classes: Vec::new(),
        has_delays: rules.predicates.iter().any(|predicate| predicate.delayed),
        allows_cycles: rules.allows_cycles,
        has_once: false,
        splittable: true,
    };
    for &id in &needed {
        let positions = rules.clauses(id).map(|(id, _)| add_clause(&mut code, source, id, purpose)).collect();
        code.predicates[id] = compile_predicate(source, id, positions);
    }
    if purpose == Purpose::Any {
        let clauses = needed.iter().flat_map(|&id| &rules.predicates[id].clauses);
        let terms =
            clauses.flat_map(|clause| clause.premises.iter().map(|premise| &premise.goal).chain([&clause.head]));
        code.atoms = terms.flat_map(Term::subterms).filter_map(Term::as_atom).collect();
    }
    code.instructions.share();
    code.clauses.share();
    code.owners.share();
    code
}

/// The code for an edited copy of the rules that [`compile`] made `base` from, for the same purpose.
pub(in crate::logic::engine) fn recompile(base: &Code, old: Source, source: Source, purpose: Purpose) -> Code {
    // A call's code holds what the plan says of the predicates that are called after it.
    let mut plans = old.plan.predicates.iter().zip(&source.plan.predicates);
    if !plans.all(|(old, new)| old.shares_budgets_as(new)) {
        return compile(source, &base.names, purpose);
    }
    let (rules, needed) = (source.rules, needed(source.rules, purpose));
    let position_in_base = |id: ClauseId| {
        let (positions, clause) = (&base.predicates.get(id.predicate)?.all, rules.clause(id));
        let old_clauses = &old.rules.predicates[id.predicate].clauses;
        let is_alike = |&index: &usize| index < positions.len() && have_one_code(&old_clauses[index], clause);
        Some(positions[[id.index].into_iter().chain(0..positions.len()).find(is_alike)?])
    };
    let clauses = needed.iter().flat_map(|&id| rules.clauses(id)).map(|(id, _)| id);
    let new_clauses: Vec<ClauseId> = clauses.filter(|&id| position_in_base(id).is_none()).collect();
    let mut code = Code {
        instructions: base.instructions.continued(),
        predicates: base.predicates.clone(),
        clauses: base.clauses.continued(),
        owners: base.owners.continued(),
        fresh: base.fresh.edited(rules, &needed, &new_clauses, purpose),
        names: base.names.clone(),
        atoms: Default::default(),
        fresh_classes: base.fresh_classes.clone(),
        ..*base
    };
    code.predicates.resize(rules.predicates.len(), PredicateCode::default());
    for id in needed {
        let has_same_head_code = base.predicates.len() > id && base.fresh.of(id) == code.fresh.of(id);
        let position = |(id, _)| match position_in_base(id).filter(|_| has_same_head_code) {
            Some(position) => reuse_clause(&mut code, source, id, position),
            None => add_clause(&mut code, source, id, purpose),
        };
        let positions: Arc<[u32]> = rules.clauses(id).map(position).collect();
        if positions != code.predicates[id].all {
            code.predicates[id] = compile_predicate(source, id, positions);
        }
    }
    code
}

fn needed(rules: &Rules, purpose: Purpose) -> Vec<PredicateId> {
    let roots = [Rules::program_functor(), Rules::undecided_functor()].into_iter().filter_map(|root| rules.id(root));
    match purpose {
        Purpose::Any => rules.in_use(),
        Purpose::Checking => rules.reachable(roots, Direction::Checking),
        Purpose::Sampling => rules.reachable([rules.program()], Direction::Generating),
    }
}

fn have_one_code(one: &Clause, other: &Clause) -> bool {
    let is_alike = |(one, other): (&Premise, &Premise)| {
        (one.early, one.generating_only) == (other.early, other.generating_only) && one.goal == other.goal
    };
    (one.rule, one.premises.len(), one.variables.len()) == (other.rule, other.premises.len(), other.variables.len())
        && one.head == other.head
        && one.premises.iter().zip(&other.premises).all(is_alike)
}

fn add_clause(code: &mut Code, source: Source, id: ClauseId, purpose: Purpose) -> u32 {
    let clause = compile_clause(code, source, id, purpose == Purpose::Checking);
    let position = push(code, clause);
    code.owners.own.resize(code.instructions.own.len(), Some(position));
    position
}

/// The position of a clause whose instructions the code has already. Its weight or its place may be new.
fn reuse_clause(code: &mut Code, Source { rules, plan }: Source, id: ClauseId, position: u32) -> u32 {
    let (old, &Clause { is_rule, is_reordered, weight, size, usage, .. }) =
        (&code.clauses[position as usize], rules.clause(id));
    let (once, plan) = (usage == Usage::Once, *plan.clause(id));
    if (old.id, old.is_rule, old.once, old.is_reordered, old.weight, old.size, old.plan)
        == (id, is_rule, once, is_reordered, weight, size, plan)
    {
        return position;
    }
    push(code, ClauseCode { id, is_rule, once, is_reordered, weight, size, plan, ..old.clone() })
}

fn push(code: &mut Code, clause: ClauseCode) -> u32 {
    code.has_once |= clause.once;
    code.clauses.own.push(clause);
    code.clauses.len() as u32 - 1
}

/// `positions` are those of its clauses in the code.
fn compile_predicate(Source { rules, plan }: Source, id: PredicateId, positions: Arc<[u32]>) -> PredicateCode {
    let (predicate, plan) = (&rules.predicates[id], &plan.predicates[id]);
    let sizeless = positions.iter().zip(&plan.clauses).filter(|(_, plan)| plan.least_size == 0);
    let indexed_arguments = if positions.len() < CLAUSES_WORTH_AN_INDEX { 0 } else { predicate.functor.arity };
    let indexes = (0..indexed_arguments).map(|argument| index(&predicate.clauses, &positions, argument));
    let mut indexes: Vec<Index> = indexes.filter(|index| index.by_key.len() > 1).collect();
    indexes.sort_by_key(|index| std::cmp::Reverse(index.by_key.len()));
    let native = NATIVES.into_iter().find(|(name, arity, _)| rules.is_library(id, name, *arity) && !predicate.delayed);
    PredicateCode {
        sizeless: sizeless.map(|(&position, _)| position).collect(),
        all: positions,
        indexes: indexes.into(),
        native: native.map(|(.., native)| native),
        arity: predicate.functor.arity,
        syntax: predicate.syntax,
        delayed: predicate.delayed,
        sized: plan.sized,
        elastic: plan.elastic,
        ordered: plan.ordered && predicate.syntax.is_none(),
        walks_lists: plan.walks_lists,
        collects_lists: plan.collects_lists,
        finds_a_type: predicate.finds_a_type(),
        persistence: plan.persistence,
        structural: plan.structural.as_slice().into(),
    }
}

fn index(clauses: &[Clause], positions: &[u32], argument: usize) -> Index {
    let mut index = Index { argument, by_key: Default::default(), otherwise: Vec::new() };
    for (clause, &position) in clauses.iter().zip(positions) {
        match &clause.head.args()[argument] {
            Term::Var(_) => index.by_key.values_mut().chain([&mut index.otherwise]).for_each(|it| it.push(position)),
            term => index.by_key.entry(key(term)).or_insert_with(|| index.otherwise.clone()).push(position),
        }
    }
    index
}
