//! Every program of a size, found on several threads and given in an order that does not depend on them.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::{Result, anyhow};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use super::search::{Flaw, Search};
use super::{Case, Goal, Kind, Options, Specimen};
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{EngineKind, Extent};
use crate::programs::mutant::{Effect, Mutant};

const BATCH: usize = 128;
const BATCHES_AHEAD: usize = 32;

/// Cases with their ranks.
type Batch = Result<Vec<(u64, Case)>>;

fn parts(language: &Language, size: u32, depth: Option<u32>) -> Vec<Extent> {
    let whole = Extent::new(size, depth.unwrap_or(u32::MAX), language.base_steps());
    (0..rayon::current_num_threads()).map(|part| Extent { part, ..whole.clone() }).collect()
}

/// The number of derivations of one size.
pub fn count(language: &Language, size: u32, depth: Option<u32>) -> Result<u64> {
    Ok(parts(language, size, depth).par_iter().map(|extent| language.engine.count(extent)).sum::<Result<u64, _>>()?)
}

/// Visits all programs, smallest first, until `visit` breaks off. Each hole takes its first value.
pub fn enumerate(
    language: &Language,
    mutants: &[Mutant],
    options: &Options,
    mut visit: impl FnMut(Case) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let well_typed = (options.kind != Kind::IllTyped).then_some(Goal::WellTyped);
    let lax =
        (0..mutants.len()).filter(|&index| options.kind != Kind::WellTyped && mutants[index].effect != Effect::Strict);
    let goals: Vec<Goal> = well_typed.into_iter().chain(lax.map(Goal::NearMiss)).collect();
    let mut premises = language.engine.rules.predicates.iter().flat_map(|it| &it.clauses).flat_map(|it| &it.premises);
    let (is_steered, mut next_id) = (premises.any(|premise| premise.generating_only), 0);
    for size in options.sizes.clone() {
        let mut seen = FxHashSet::default();
        for &goal in &goals {
            let search = Search::new(language, mutants, size..=size, options.depth);
            let mut visit_new = |case: Case| {
                // Several mistakes can derive the same program, and so can premises that only steer generation.
                if (is_steered || goal != Goal::WellTyped) && !seen.insert(Sha256::digest(&case.text)) {
                    return Ok(ControlFlow::Continue(()));
                }
                next_id += 1;
                visit(Case { id: next_id - 1, ..case })
            };
            let flow = std::thread::scope(|scope| {
                let start = |extent: Extent| {
                    let ((sender, receiver), search) = (sync_channel(BATCHES_AHEAD), &search);
                    scope.spawn(move || {
                        enumerate_part(language, search, goal, &extent, |batch| sender.send(batch).is_ok())
                    });
                    receiver
                };
                merge(parts(language, size, options.depth).into_iter().map(start).collect(), &mut visit_new)
            })?;
            if flow.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// The programs of the smallest sizes that the options allow, shuffled within each size.
pub fn smallest(language: &Language, options: &Options) -> Vec<Specimen> {
    const MOST: usize = 1000;
    const MOST_CALLS: u64 = 500_000;
    let largest = language.engine.least_size() + if language.engine.kind() == EngineKind::Compiled { 3 } else { 1 };
    let (mut specimens, mut seen) = (Vec::new(), FxHashSet::default());
    for size in *options.sizes.start()..=largest.min(*options.sizes.end()) {
        let search = Search::new(language, &[], size..=size, options.depth);
        let extent = Extent { calls: MOST_CALLS, ..parts(language, size, options.depth).remove(0) };
        // An error is ignored: rules that can be sampled but not enumerated just get fewer of these programs.
        let ended = language.engine.enumerate(&extent, &mut |_, derived| {
            let specimen = search.verify(Goal::WellTyped, &derived, &mut Choices::First);
            specimens.extend(specimen.ok().filter(|specimen| seen.insert(specimen.program.clone())));
            if specimens.len() < MOST { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if ended.is_err() || specimens.len() >= MOST {
            break;
        }
    }
    Choices::seeded(options.seed, u64::MAX).shuffle(&mut specimens);
    specimens.sort_by_key(|specimen| specimen.size);
    specimens
}

/// Sends one thread's share of the cases in batches, until `send` returns false.
fn enumerate_part(language: &Language, search: &Search, goal: Goal, extent: &Extent, send: impl Fn(Batch) -> bool) {
    let (mut batch, mut failure) = (Vec::new(), None);
    let engine = match goal {
        Goal::NearMiss(mutant) => search.mutants[mutant].enumerator(language),
        Goal::WellTyped | Goal::Misjudged(_) => &language.engine,
    };
    let ended = engine.enumerate(extent, &mut |rank, derived| {
        let case = match search.verify(goal, &derived, &mut Choices::First) {
            Ok(specimen) => Case::new(language, 0, specimen),
            Err(Flaw::Stopped(stop)) if goal == Goal::WellTyped => Err(stop.into()),
            Err(Flaw::NoSyntax(program)) if goal == Goal::WellTyped => {
                Err(anyhow!("the syntax table cannot print {program:?}"))
            }
            Err(_) => return ControlFlow::Continue(()),
        };
        match case {
            Ok(case) => batch.push((rank, case)),
            Err(error) => failure = Some(error),
        }
        let goes_on = failure.is_none() && (batch.len() < BATCH || send(Ok(std::mem::take(&mut batch))));
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    send(Ok(batch));
    if let Some(error) = failure.or_else(|| ended.err().map(Into::into)) {
        send(Err(error));
    }
}

fn merge(
    parts: Vec<Receiver<Batch>>,
    visit: &mut impl FnMut(Case) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let cases = |batch: Batch| batch.map_or_else(|error| vec![Err(error)], |cases| cases.into_iter().map(Ok).collect());
    let mut parts: Vec<_> = parts.into_iter().map(|part| part.into_iter().flat_map(cases).peekable()).collect();
    loop {
        let ranks = parts
            .iter_mut()
            .enumerate()
            .filter_map(|(index, part)| Some((part.peek()?.as_ref().map_or(0, |(rank, _)| *rank), index)));
        let Some(next) = ranks.min().and_then(|(_, index)| parts[index].next()) else {
            return Ok(ControlFlow::Continue(()));
        };
        if visit(next?.1)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
}
