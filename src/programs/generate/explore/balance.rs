//! Learns weights with which sampling uses each rule about as often as its siblings.
//!
//! A rule that fits any type is a candidate everywhere, and one that needs a declaration almost nowhere. With equal
//! weights the first kind crowds out the second.

use rustc_hash::FxHashMap;

use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{Engine, EngineKind, Sketch};
use crate::logic::rules::{ClauseId, Rules};
use crate::programs::generate::{Goal, Search};

const ROUNDS: u64 = 3;
const ATTEMPTS_IN_A_ROUND: u64 = 60;
const STEPS_IN_A_ROUND: u64 = 500_000;
/// The programs have about this many nodes more than the smallest program.
const ROOM: u32 = 25;
/// A round multiplies or divides a weight by at most this.
const LARGEST_STEP: f32 = 1.8;
/// A rare rule may be rare because it is hard to derive. Balancing stops before a program costs this many times more.
const TOLERATED_COST: f32 = 2.0;
/// Added to each count, so that chance does not move the weights of rules that are all rare.
const SMOOTHING: f32 = 4.0;

/// `None` on Scryer, where the samples would take too long.
pub fn balanced(language: &Language, seed: u64) -> Option<Engine> {
    (language.engine.kind() == EngineKind::Compiled).then_some(())?;
    let (mut rules, mut sampler) = (language.engine.rules.clone(), None);
    let (mut uses, first_cost) = count_uses(language, language.sampler(), &mut Choices::seeded(!seed, 0));
    for round in 1..=ROUNDS {
        adjust(language, &mut rules, &uses);
        let cost;
        let next = language.sampler_for(rules.clone());
        (uses, cost) = count_uses(language, &next, &mut Choices::seeded(!seed, round));
        if cost > TOLERATED_COST * first_cost {
            break;
        }
        sampler = Some(next);
    }
    sampler
}

/// How often each clause is used, and the steps that a program takes.
fn count_uses(language: &Language, sampler: &Engine, choices: &mut Choices) -> (FxHashMap<ClauseId, f32>, f32) {
    let aim = language.engine.least_size().min(u16::MAX.into()) + ROOM;
    let search = Search::new(language, &[], 0..=2 * aim, None).with_sampler(sampler);
    let (mut uses, mut spent, mut programs) = (FxHashMap::default(), 0, 0.5);
    for _ in 0..ATTEMPTS_IN_A_ROUND {
        let (derived, steps) = search.complete(Goal::WellTyped, &Sketch::BLANK, aim, choices);
        if let Some(program) = derived.and_then(|derived| language.syntax.fill(&derived, choices)) {
            let observation = language.engine.watch(&program, language.steps_for(&program));
            observation.clauses.into_iter().for_each(|clause| *uses.entry(clause).or_default() += 1.0);
            (spent, programs) = (spent + observation.steps, programs + 1.0);
        }
        spent += steps;
        if spent > STEPS_IN_A_ROUND {
            break;
        }
    }
    (uses, spent as f32 / programs)
}

/// Moves each rule towards the share that its declared weight asks for. The size of a program decides how many leaves
/// it has, so leaves are held only against leaves. Variables are steered by their names, and are left alone.
fn adjust(language: &Language, rules: &mut Rules, uses: &FxHashMap<ClauseId, f32>) {
    let Engine { rules: declared, plan, .. } = &language.engine;
    let judgements = (0..declared.predicates.len()).filter(|&id| declared.predicates[id].syntax.is_some());
    for (predicate, leaf) in judgements.flat_map(|id| [(id, false), (id, true)]) {
        let is_sibling = |id: ClauseId| plan.clause(id).leaf == leaf && !plan.clause(id).reads_name;
        let siblings: Vec<(ClauseId, f32, f32)> = declared
            .clauses(predicate)
            .filter(|(id, clause)| is_sibling(*id) && clause.weight > 0.0)
            .map(|(id, clause)| (id, clause.weight, uses.get(&id).copied().unwrap_or(0.0)))
            .collect();
        let (weights, total) = siblings.iter().fold((0.0, 0.0), |sums, it| (sums.0 + it.1, sums.1 + it.2));
        for (id, weight, used) in siblings {
            let shortfall = (total * weight / weights + SMOOTHING) / (used + SMOOTHING);
            rules.edit(predicate).clauses[id.index].weight *= shortfall.sqrt().clamp(1.0 / LARGEST_STEP, LARGEST_STEP);
        }
    }
}
