//! The programs that a suite is picked from, each with the mutants that it exposes.

use std::convert::Infallible;

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Judge};
use super::{Options, basics, strays, unfinished};
use crate::explain::Explainer;
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::programs::generate::{self, Case, Generator, Goal, Kind, Specimen};
use crate::programs::mutant::{Effect, Mutant};
use crate::programs::shrink::{Budget, Interest, shrink};

/// At most one case in this many is of each kind.
const CASES_PER_BASIC: usize = 5;
const CASES_PER_STRAY: usize = 12;
const PROGRAMS: usize = 2500;
const LEAST_PROGRAMS: usize = 120;
const SHRINKING: Budget = Budget { tests: 500, work: 20_000 };
const EXTRA_SEARCHES: u32 = 40;
/// The steps for seeking a program for one mutant, and for all those that the pool does not expose.
const WORK_FOR_ONE: u64 = 1_200_000;
const WORK_FOR_ALL: u64 = 45_000_000;
/// Rules that are slower than this get less.
const TOLERATED_SLOWNESS: usize = 4;

/// Each candidate's text is its own.
pub struct Pool {
    pub candidates: Vec<Candidate>,
    basics: Vec<Case>,
    strays: Vec<Case>,
}

impl Pool {
    pub fn new(explainer: &Explainer, mutants: &[Mutant], options: &Options) -> Result<Pool> {
        let (language, generation) = (explainer.language, options.generation.clone());
        let generator = Generator::new(language, mutants, generate::Options { runnable: false, ..generation })?;
        let shrinking = Budget { work: SHRINKING.work / generator.slowness(), ..SHRINKING };
        let candidates = candidates(&generator, options, shrinking)?;
        let cases = || candidates.iter().map(|candidate| &candidate.case);
        let basics = basics::find(&generator, cases().cloned().collect(), shrinking, options.generation.seed);
        let strays = strays::find(&generator, explainer, cases().chain(&basics));
        let basics = basics.into_iter().filter_map(|case| with_value(language, options, case)).collect();
        Ok(Pool { candidates, basics, strays })
    }

    /// The programs that a suite of `max` cases has whatever else it has.
    pub fn essentials(&self, language: &Language, mutants: &[Mutant], max: usize) -> Vec<Candidate> {
        let basics = unfinished::choose(&self.basics, max / CASES_PER_BASIC);
        let cases: Vec<&Case> = basics.into_iter().chain(self.strays.iter().take(max / CASES_PER_STRAY)).collect();
        let judged = cases.into_par_iter().map(|case| Candidate::new(language, mutants, case.clone()));
        judged.filter(|candidate| !candidate.exposes.is_empty()).collect()
    }

    pub fn retain(&mut self, keeps: impl Fn(&str) -> bool) {
        self.candidates.retain(|candidate| keeps(&candidate.case.text));
        self.basics.retain(|case| keeps(&case.text));
        self.strays.retain(|case| keeps(&case.text));
    }
}

/// Gives a well-typed case its value, if the suite has values. An interpreter cannot be asked to accept a program that
/// never ends, so that is left out.
fn with_value(language: &Language, options: &Options, mut case: Case) -> Option<Case> {
    let needs_value = options.generation.runnable && case.specimen.verdict != Verdict::IllTyped;
    case.specimen.value = if needs_value { Some(language.printed_value(&case.specimen.program)?) } else { None };
    Some(case)
}

fn candidates(generator: &Generator, options: &Options, shrinking: Budget) -> Result<Vec<Candidate>> {
    let (language, mutants) = (generator.language, generator.mutants);
    // Rules that are slow to check get fewer programs and less shrinking.
    let slowness = generator.slowness();
    let count = (PROGRAMS.max(2 * options.max) / slowness).max(LEAST_PROGRAMS);
    let judge = Judge { language, mutants, corpus: generator.corpus(count as u64 - 1) };
    let mut places = FxHashMap::default();
    let mut pool = Vec::new();
    let mut add = |pool: &mut Vec<Candidate>, candidate: Candidate| {
        let Some(case) = with_value(language, options, candidate.case) else { return };
        let candidate = Candidate { case: Case { id: pool.len() as u64, ..case }, ..candidate };
        // The same text may come again for a mutant that it was not put to before.
        let place = *places.entry(candidate.case.text.clone()).or_insert(pool.len());
        match pool.get_mut(place) {
            Some(Candidate { exposes, .. }) => {
                exposes.extend(candidate.exposes);
                exposes.sort_unstable();
                exposes.dedup();
            }
            None => pool.push(candidate),
        }
    };
    if options.generation.runnable {
        let running = generate::Options { kind: Kind::WellTyped, ..options.generation.clone() };
        let prepare = |case| Ok(Candidate { is_for_running: true, ..judge.roughly(case) });
        Generator::new(language, &[], running)?.stream(count as u64 / 3, prepare, |candidate| {
            add(&mut pool, candidate);
            Ok(())
        })?;
    }
    generator.stream(
        count as u64,
        |case| Ok(judge.roughly(case)),
        |candidate| {
            add(&mut pool, candidate);
            Ok(())
        },
    )?;

    let exposed: FxHashSet<usize> = pool.iter().flat_map(|candidate| &candidate.exposes).copied().collect();
    let unexposed = (mutants.len() - exposed.len()).max(1) as u64;
    let work = WORK_FOR_ONE.min(WORK_FOR_ALL / unexposed) / slowness.div_ceil(TOLERATED_SLOWNESS).pow(2) as u64;
    // Each mutant also gets a program with nothing in it but what exposes it.
    let simplest = |mutant: usize| {
        let found = pool
            .iter()
            .filter(|candidate| candidate.exposes.contains(&mutant))
            .min_by_key(|candidate| candidate.case.text.len());
        let start = found
            .map(|candidate| candidate.case.specimen.clone())
            .or_else(|| seek(generator, mutant, count as u64 - 1, work))?;
        let mut interest = Exposes { language, mutant: &mutants[mutant], best: start.clone() };
        let Ok(_) = shrink(language, start, &mut interest, shrinking);
        Some(judge.roughly(
            Case::new(language, 0, Specimen { mutant: Some(mutant), marks: Vec::new(), ..interest.best }).ok()?,
        ))
    };
    let shrunk: Vec<Candidate> = (0..mutants.len()).into_par_iter().filter_map(simplest).collect();
    shrunk.into_iter().for_each(|candidate| add(&mut pool, candidate));
    Ok(pool)
}

/// Searches for a program that a mutant gives the wrong verdict. It is for mutants that no program in the pool exposes.
fn seek(generator: &Generator, mutant: usize, last_case: u64, work: u64) -> Option<Specimen> {
    let (choices, own) = (&mut Choices::seeded(generator.options.seed, mutant as u64), &generator.mutants[mutant]);
    let goal = if own.effect == Effect::Lax { Goal::NearMiss(mutant) } else { Goal::Misjudged(mutant) };
    let mut found = (0..EXTRA_SEARCHES).map_while(|_| generator.aimed(goal, last_case, work, choices));
    found.find(|specimen| flips(generator.language, own, specimen))
}

fn flips(language: &Language, mutant: &Mutant, specimen: &Specimen) -> bool {
    matches!(
        (mutant.check_briefly(language, &specimen.program), &specimen.verdict),
        (Verdict::IllTyped, Verdict::WellTyped(_)) | (Verdict::WellTyped(_), Verdict::IllTyped)
    )
}

struct Exposes<'a> {
    language: &'a Language,
    mutant: &'a Mutant,
    best: Specimen,
}

impl Interest for Exposes<'_> {
    type Error = Infallible;

    fn is_promising(&mut self, candidate: &Specimen) -> bool {
        flips(self.language, self.mutant, candidate)
    }

    fn test(&mut self, candidate: &Specimen, _: &str) -> Result<bool, Infallible> {
        self.best = candidate.clone();
        Ok(true)
    }
}
