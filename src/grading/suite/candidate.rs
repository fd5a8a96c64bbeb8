//! A program that a suite could have, with the mutants that it exposes and what else it shows.

use rustc_hash::FxHashSet;

use super::peculiarities::{Peculiarity, peculiarities};
use crate::language::{Language, Verdict};
use crate::logic::engine::{EngineKind, Watched};
use crate::logic::rules::ClauseId;
use crate::logic::term::{Functor, Symbol, Term};
use crate::programs::generate::{Case, Corpus};
use crate::programs::mutant::{Effect, Mutant};

/// A well-typed program goes through most clauses, so only one case in this many is put to their mutants.
const WELL_TYPED_STRIDE: u64 = 12;

#[derive(Clone)]
pub struct Candidate {
    pub case: Case,
    /// The mutants that give it the other verdict.
    pub exposes: Vec<usize>,
    /// The mutants that give it another type.
    pub mistypes: Vec<usize>,
    /// The rules of its derivation, or of the derivation by a mutant that accepts it.
    pub rules: Vec<Symbol>,
    pub peculiarities: Vec<Peculiarity>,
    /// The features of its derivation or the marks of its failure, each with its worth.
    pub shows: Vec<(u64, u32)>,
    /// Most of its code runs.
    pub is_for_running: bool,
    /// About what a check of the whole program takes. A mutant that takes much longer is probably in a loop.
    pub usual_steps: u64,
}

impl Candidate {
    /// A small program, put to every mutant that could differ on it.
    pub fn new(language: &Language, mutants: &[Mutant], case: Case) -> Candidate {
        let usual_steps = language.steps_for_a_trial(&case.specimen.program) / 2;
        let candidate = judged(language, mutants, case, usual_steps, |_| true);
        Candidate { peculiarities: peculiarities(language, &candidate.case.specimen.program, &[]), ..candidate }
    }

    pub fn is_well_typed(&self) -> bool {
        self.case.specimen.verdict != Verdict::IllTyped
    }

    /// The same program, put to every mutant that could differ on it.
    pub fn judged_exactly(&self, language: &Language, mutants: &[Mutant]) -> Candidate {
        let judged = judged(language, mutants, self.case.clone(), 2 * self.usual_steps, |_| true);
        Candidate { is_for_running: self.is_for_running, ..judged }
    }
}

pub struct Judge<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub corpus: &'a Corpus,
}

impl Judge<'_> {
    /// Asks only the mutants of the clauses that the check went through. That misses few, at a fraction of the cost.
    pub fn roughly(&self, case: Case) -> Candidate {
        let (Judge { language, mutants, corpus }, own) = (self, case.specimen.mutant);
        let Watched { features, clauses, failure, steps, .. } = corpus.watch(language, &case.specimen.program);
        let usual_steps = match language.engine.kind() {
            EngineKind::Compiled => {
                steps.max(corpus.steps_per_subterm() * case.specimen.program.subterm_count() as u64)
            }
            EngineKind::Scryer => language.steps_for_a_trial(&case.specimen.program),
        };
        let (clauses, mut shows): (FxHashSet<ClauseId>, Vec<(u64, u32)>) = match failure {
            Some(it) => (it.near().copied().collect(), it.marks),
            None => {
                (clauses.into_iter().collect(), features.iter().map(|it| (it.hash(), it.aspect().worth())).collect())
            }
        };
        shows.extend(&case.specimen.marks);
        shows.sort_unstable();
        shows.dedup_by_key(|(hash, _)| *hash);
        let is_sampled = case.specimen.verdict == Verdict::IllTyped || case.id.is_multiple_of(WELL_TYPED_STRIDE);
        let is_near = |mutant: &Mutant| {
            language.engine.kind() == EngineKind::Scryer || mutant.clauses().any(|clause| clauses.contains(&clause))
        };
        let is_likely = |index: usize| own == Some(index) || is_sampled && is_near(&mutants[index]);
        let candidate = judged(language, mutants, case, usual_steps, is_likely);
        let peculiarities = peculiarities(language, &candidate.case.specimen.program, &candidate.exposes);
        Candidate { peculiarities, shows, ..candidate }
    }
}

fn judged(
    language: &Language,
    mutants: &[Mutant],
    case: Case,
    usual_steps: u64,
    is_asked: impl Fn(usize) -> bool,
) -> Candidate {
    let (mut exposes, mut mistypes) = (Vec::new(), Vec::new());
    let mut rules = case.specimen.verdict.typing().map(|typing| typing.rules.clone()).unwrap_or_default();
    let unlikely = if case.specimen.verdict == Verdict::IllTyped { Effect::Strict } else { Effect::Lax };
    let constructs: FxHashSet<Functor> = case.specimen.program.subterms().filter_map(Term::functor).collect();
    let could_differ = |mutant: &Mutant| {
        mutant.effect != unlikely && mutant.construct.is_none_or(|construct| constructs.contains(&construct))
    };
    for (index, mutant) in mutants.iter().enumerate().filter(|&(index, mutant)| could_differ(mutant) && is_asked(index))
    {
        match (mutant.check_like(language, &case.specimen.program, usual_steps), case.specimen.program_type()) {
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
        case,
        exposes,
        mistypes,
        rules,
        peculiarities: Vec::new(),
        shows: Vec::new(),
        is_for_running: false,
        usual_steps,
    }
}
