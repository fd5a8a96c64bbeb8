//! Puts programs to one checker, and compares its answers with those of the rules and their mutants.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Oracle, Symptom};
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind;
use crate::programs::generate::{Case, Goal, Search, Specimen};
use crate::programs::mutant::{Effect, Mutant};
use crate::run::checker::{Answer, RunError, Runner};

const PROBES_PER_MUTANT: usize = 12;
const PROBE_EFFORT: u64 = 12_000;
/// Small probes are less likely to meet a second fault. Larger ones serve the mutants that have no small ones.
const PROBE_SIZES: [u32; 2] = [14, 40];

/// A mutant's breadth is estimated on `BACKGROUND` programs of at most `BACKGROUND_SIZE` nodes.
const BACKGROUND: usize = 300;
const BACKGROUND_SIZE: u32 = 100;
const BACKGROUND_EFFORT: u64 = 1000;

/// What the examiners of a campaign share.
pub struct Bench<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub oracle: Oracle<'a>,
    sizes: RangeInclusive<u32>,
    probes: Vec<OnceLock<Vec<Case>>>,
    /// Programs like the campaign's, ill-typed and then well-typed.
    background: OnceLock<[Vec<Specimen>; 2]>,
    breadths: Vec<OnceLock<[f32; 2]>>,
}

/// A program that a checker got wrong.
#[derive(Clone)]
pub struct Sighting {
    pub specimen: Specimen,
    pub text: String,
    pub answer: Answer,
    pub symptom: Symptom,
}

impl<'a> Bench<'a> {
    pub fn new(oracle: Oracle<'a>, mutants: &'a [Mutant], sizes: RangeInclusive<u32>) -> Bench<'a> {
        let (probes, breadths) = mutants.iter().map(|_| (OnceLock::new(), OnceLock::new())).unzip();
        Bench { language: oracle.language, mutants, oracle, sizes, probes, background: OnceLock::new(), breadths }
    }

    /// The share of ill-typed and of well-typed programs that a mutant is wrong on.
    pub fn breadth(&self, mutant: usize) -> [f32; 2] {
        *self.breadths[mutant].get_or_init(|| {
            self.background().each_ref().map(|programs| {
                let wrong = programs.iter().filter(|specimen| self.mistake_of(mutant, specimen).is_some()).count();
                (wrong as f32 + 0.5) / (programs.len() as f32 + 1.0)
            })
        })
    }

    fn background(&self) -> &[Vec<Specimen>; 2] {
        self.background.get_or_init(|| {
            let sizes = (*self.sizes.start()).min(BACKGROUND_SIZE / 2)..=(*self.sizes.end()).min(BACKGROUND_SIZE);
            let (search, choices) =
                (&mut Search::new(self.language, self.mutants, sizes, None), &mut Choices::seeded(0, u64::MAX));
            let count = if self.language.engine.kind() == EngineKind::Compiled { BACKGROUND } else { BACKGROUND / 10 };
            let mut lax: Vec<usize> =
                (0..self.mutants.len()).filter(|&mutant| self.mutants[mutant].effect != Effect::Strict).collect();
            choices.shuffle(&mut lax);
            let ill_typed = lax
                .into_iter()
                .cycle()
                .take(count)
                .filter_map(|mutant| search.find(Goal::NearMiss(mutant), BACKGROUND_EFFORT, choices))
                .collect();
            [
                ill_typed,
                (0..count / 2).filter_map(|_| search.find(Goal::WellTyped, BACKGROUND_EFFORT, choices)).collect(),
            ]
        })
    }

    /// A mutant's verdict on a program, if a checker that shared it would be caught.
    pub fn mistake_of(&self, mutant: usize, specimen: &Specimen) -> Option<Verdict> {
        let verdict = self.mutants[mutant].check(self.language, &specimen.program);
        let shows = match (&verdict, specimen.program_type()) {
            (Verdict::WellTyped(typing), Some(true_type)) => {
                self.oracle.compared.types && typing.program_type != *true_type
            }
            (Verdict::WellTyped(_), None) | (Verdict::IllTyped, Some(_)) => true,
            (Verdict::IllTyped, None) | (Verdict::Unknown(_), _) => false,
        };
        shows.then_some(verdict)
    }

    /// Whether a checker's answer agrees with a mutant's verdict. Types are compared only for well-typed programs.
    pub fn is_echo(&self, mistake: &Verdict, specimen: &Specimen, answer: &Answer) -> bool {
        Symptom::of(self.language, mistake, answer, self.oracle.compared.types && specimen.verdict.typing().is_some())
            .is_none()
    }

    /// Different programs on which a mutant is wrong. They depend on the language alone.
    pub fn probes(&self, mutant: usize) -> &[Case] {
        self.probes[mutant].get_or_init(|| {
            let mut goals = match self.mutants[mutant].effect {
                Effect::Lax => vec![Goal::NearMiss(mutant)],
                Effect::Strict => vec![Goal::Misjudged(mutant)],
                Effect::Either => vec![Goal::NearMiss(mutant), Goal::Misjudged(mutant)],
            };
            let (choices, least) = (&mut Choices::seeded(0, mutant as u64), self.language.engine.least_size());
            let (mut probes, mut seen) = (Vec::new(), FxHashSet::default());
            for turn in 0..2 * PROBES_PER_MUTANT {
                let Some(index) = turn.checked_rem(goals.len()).filter(|_| probes.len() < PROBES_PER_MUTANT) else {
                    break;
                };
                let mut find = |most: u32| {
                    Search::new(self.language, self.mutants, 0..=least + most, None).find(
                        goals[index],
                        PROBE_EFFORT,
                        choices,
                    )
                };
                match PROBE_SIZES.into_iter().find_map(&mut find) {
                    Some(specimen) if self.mistake_of(mutant, &specimen).is_none() => {}
                    Some(specimen) => probes.extend(
                        Case::new(self.language, 0, specimen).ok().filter(|case| seen.insert(case.text.clone())),
                    ),
                    None => _ = goals.remove(index),
                }
            }
            probes
        })
    }
}

pub struct Examiner<'a> {
    pub bench: &'a Bench<'a>,
    /// `None` when the checker cannot be run, and only what was recorded is known.
    runner: Option<&'a Runner>,
    answers: FxHashMap<String, Answer>,
    pub expects_hangs: bool,
}

impl<'a> Examiner<'a> {
    pub fn new(bench: &'a Bench<'a>, runner: Option<&'a Runner>) -> Examiner<'a> {
        Examiner { bench, runner, answers: FxHashMap::default(), expects_hangs: false }
    }

    fn run(&self, runner: &Runner, text: &str) -> Result<Answer, RunError> {
        if self.expects_hangs { runner.run_hurried(text) } else { runner.run(text) }
    }

    pub fn can_run(&self) -> bool {
        self.runner.is_some()
    }

    /// A program with what is expected of it, and the checker's answer, which is asked for only once for each text.
    pub fn labelled_answer(
        &mut self,
        specimen: &Specimen,
        text: &str,
    ) -> Result<Option<(Specimen, &Answer)>, RunError> {
        let Some(runner) = self.runner else { return Ok(None) };
        let Some(specimen) = self.bench.oracle.label(specimen, text)? else { return Ok(None) };
        if !self.answers.contains_key(text) {
            self.answers.insert(text.to_owned(), self.run(runner, text)?);
        }
        Ok(Some((specimen, &self.answers[text])))
    }

    pub fn sighting(&mut self, specimen: &Specimen, text: &str) -> Result<Option<Sighting>, RunError> {
        let (oracle, Some((specimen, answer))) = (self.bench.oracle, self.labelled_answer(specimen, text)?) else {
            return Ok(None);
        };
        Ok(oracle.symptom(&specimen, answer).map(|symptom| Sighting {
            specimen,
            text: text.to_owned(),
            answer: answer.clone(),
            symptom,
        }))
    }

    /// Reruns a program that was cut short with the full time limit. `None` if the checker then answers correctly.
    pub fn in_full(&self, sighting: Sighting) -> Result<Option<Sighting>, RunError> {
        let Some(runner) = self.runner.filter(|_| sighting.answer.was_cut_short) else { return Ok(Some(sighting)) };
        let answer = runner.run(&sighting.text)?;
        Ok(self.bench.oracle.symptom(&sighting.specimen, &answer).map(|symptom| Sighting {
            answer,
            symptom,
            ..sighting
        }))
    }

    /// Whether the checker shows the same symptom on each of several new runs.
    pub fn reproduces(&self, sighting: &Sighting, runs: usize) -> Result<bool, RunError> {
        for runner in std::iter::repeat_n(self.runner, runs).flatten() {
            if self.bench.oracle.symptom(&sighting.specimen, &self.run(runner, &sighting.text)?)
                != Some(sighting.symptom)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
