//! The programs that a suite is picked from, each with the mutants that it exposes.

use std::convert::Infallible;

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Options;
use super::peculiarities::{Peculiarity, peculiarities};
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind;
use crate::logic::term::{Functor, Symbol, Term};
use crate::programs::generate::{self, Case, Generator, Goal, Kind, Search, Specimen};
use crate::programs::mutant::{Effect, Mutant};
use crate::programs::shrink::{Budget, Interest, shrink};

/// The pool has this many programs for each mutant, and at least this many in all.
const PROGRAMS_PER_MUTANT: usize = 9;
const LEAST_PROGRAMS: usize = 600;
const SCRYER_SHARE: usize = 6;
const SHRINKING: Budget = Budget { tests: 500, work: 60_000, gentle: false };
/// Ill-typed programs are trimmed to the mistake. A faulty checker may accept the wrong construct with an odd type, and
/// then reject the program for the code around it, which hides the fault.
const TRIMMING: Budget = Budget { gentle: true, ..SHRINKING };
const EXTRA_SEARCHES: u32 = 40;
const EXTRA_EFFORT: u64 = 10_000;

pub struct Candidate {
    pub case: Case,
    /// The mutants that give it the other verdict.
    pub exposes: Vec<usize>,
    /// The mutants that give it another type.
    pub mistypes: Vec<usize>,
    /// The rules of its derivation, or of the derivation by a mutant that accepts it.
    pub rules: Vec<Symbol>,
    pub peculiarities: Vec<Peculiarity>,
    /// Most of its code runs.
    pub is_for_running: bool,
}

impl Candidate {
    pub fn is_well_typed(&self) -> bool {
        self.case.specimen.verdict != Verdict::IllTyped
    }
}

pub fn candidates(language: &Language, mutants: &[Mutant], options: &Options) -> Result<Vec<Candidate>> {
    let is_slow = language.engine.kind() == EngineKind::Scryer;
    let count = (PROGRAMS_PER_MUTANT * mutants.len()).max(LEAST_PROGRAMS).max(2 * options.max)
        / if is_slow { SCRYER_SHARE } else { 1 };
    let mut seen = FxHashSet::default();
    let mut pool = Vec::new();
    let mut add = |pool: &mut Vec<Candidate>, mut candidate: Candidate| {
        let (Case { id, specimen, text }, needs_value) = (&mut candidate.case, options.generation.runnable);
        (*id, specimen.value) = (pool.len() as u64, None);
        // An interpreter cannot be asked to accept a program that never ends.
        if needs_value && specimen.verdict != Verdict::IllTyped {
            let Some(value) = language.printed_value(&specimen.program) else { return };
            specimen.value = Some(value);
        }
        if seen.insert(text.clone()) {
            pool.push(candidate);
        }
    };
    if options.generation.runnable {
        let running = generate::Options { kind: Kind::WellTyped, ..options.generation.clone() };
        let prepare = |case| Ok(Candidate { is_for_running: true, ..judge(language, mutants, case) });
        Generator::new(language, &[], running)?.stream(count as u64 / 3, prepare, |candidate| {
            add(&mut pool, candidate);
            Ok(())
        })?;
    }
    Generator::new(language, mutants, generate::Options { runnable: false, ..options.generation.clone() })?.stream(
        count as u64,
        |case| Ok(judge(language, mutants, trimmed(language, mutants, case)?)),
        |candidate| {
            add(&mut pool, candidate);
            Ok(())
        },
    )?;

    // Each mutant also gets a program with nothing in it but what exposes it.
    let simplest = |mutant: usize| {
        let found = pool
            .iter()
            .filter(|candidate| candidate.exposes.contains(&mutant))
            .min_by_key(|candidate| candidate.case.text.len());
        let start = found
            .map(|candidate| candidate.case.specimen.clone())
            .or_else(|| seek(language, mutants, mutant, options))?;
        let mut interest = Exposes { language, mutant: &mutants[mutant], best: start.clone() };
        let Ok(_) = shrink(language, start, &mut interest, SHRINKING);
        Some(judge(language, mutants, Case::new(language, 0, Specimen { mutant: Some(mutant), ..interest.best }).ok()?))
    };
    let shrunk: Vec<Candidate> = (0..mutants.len()).into_par_iter().filter_map(simplest).collect();
    shrunk.into_iter().for_each(|candidate| add(&mut pool, candidate));
    Ok(pool)
}

fn trimmed(language: &Language, mutants: &[Mutant], case: Case) -> Result<Case> {
    let Some(mutant) = case.mistake(mutants) else { return Ok(case) };
    let mut interest = Exposes { language, mutant, best: case.specimen.clone() };
    let Ok(_) = shrink(language, case.specimen, &mut interest, TRIMMING);
    Case::new(language, case.id, interest.best)
}

/// Searches for a program that a mutant gives the wrong verdict. It is for mutants that no program in the pool exposes.
fn seek(language: &Language, mutants: &[Mutant], mutant: usize, options: &Options) -> Option<Specimen> {
    let mut search = Search::new(language, mutants, options.generation.sizes.clone(), options.generation.depth);
    let choices = &mut Choices::seeded(options.generation.seed, mutant as u64);
    let goal = if mutants[mutant].effect == Effect::Lax { Goal::NearMiss(mutant) } else { Goal::Misjudged(mutant) };
    let found = (0..EXTRA_SEARCHES).map_while(|_| search.find(goal, EXTRA_EFFORT, choices));
    found.into_iter().find(|specimen| flips(language, &mutants[mutant], specimen))
}

fn flips(language: &Language, mutant: &Mutant, specimen: &Specimen) -> bool {
    matches!(
        (mutant.check(language, &specimen.program), &specimen.verdict),
        (Verdict::IllTyped, Verdict::WellTyped(_)) | (Verdict::WellTyped(_), Verdict::IllTyped)
    )
}

fn judge(language: &Language, mutants: &[Mutant], case: Case) -> Candidate {
    let (mut exposes, mut mistypes) = (Vec::new(), Vec::new());
    let mut rules = case.specimen.verdict.typing().map(|typing| typing.rules.clone()).unwrap_or_default();
    let unlikely = if case.specimen.verdict == Verdict::IllTyped { Effect::Strict } else { Effect::Lax };
    let constructs: FxHashSet<Functor> = case.specimen.program.subterms().filter_map(Term::functor).collect();
    let could_differ = |mutant: &Mutant| {
        mutant.effect != unlikely && mutant.construct.is_none_or(|construct| constructs.contains(&construct))
    };
    for (index, mutant) in mutants.iter().enumerate().filter(|(_, mutant)| could_differ(mutant)) {
        match (mutant.check(language, &case.specimen.program), case.specimen.program_type()) {
            (Verdict::IllTyped, Some(_)) => exposes.push(index),
            (Verdict::WellTyped(typing), Some(true_type)) if typing.program_type != *true_type => mistypes.push(index),
            (Verdict::WellTyped(typing), None) => {
                exposes.push(index);
                rules = std::cmp::max_by_key(rules, typing.rules, Vec::len);
            }
            _ => {}
        }
    }
    Candidate {
        peculiarities: peculiarities(language, &case.specimen.program, &exposes),
        case,
        exposes,
        mistypes,
        rules,
        is_for_running: false,
    }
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
