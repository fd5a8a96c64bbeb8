//! Tries to refute a guess, with new programs on which it says that the checker is wrong, and others just beside those on
//! which it says that the checker is right.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cause::{Cause, mark_explained};
use super::examiner::{Examiner, Observation};
use super::example::{Example, Sighting};
use super::hypothesis::Hypothesis;
use super::ranking::{Scored, rank};
use super::reduce::essence;
use crate::fuzzing::Symptom;
use crate::logic::choices::Choices;
use crate::programs::generate::Variations;
use crate::run::checker::RunError;

/// A guess that the experiments overturn is replaced, and the new one is tried in its turn, this many times in all.
const ROUNDS: u64 = 4;
const RIVALS: usize = 4;
const EDITS: usize = 600;
/// Programs are chosen among this many of each kind.
const CANDIDATES: usize = 24;
const MISSES_RETRIED: usize = 6;
const TESTS_OF_A_CONDITION: usize = 3;

/// The guesses at a witness, best first, once the best has withstood its experiments or the rounds are over.
pub fn investigate(examiner: &mut Examiner, witness: &Sighting, known: &[Cause]) -> Result<Vec<Scored>, RunError> {
    let mut ranked = rank(examiner, witness);
    // A crash may cost a new process, and a hang the whole time limit.
    let (rounds, probes, controls) = match witness.sort.symptom {
        _ if !examiner.can_run => (0, 0, 0),
        Symptom::Timeout => (1, 2, 2),
        Symptom::Crash => (1, 4, 4),
        _ => (ROUNDS, 8, 6),
    };
    let mut retried = Vec::new();
    for round in 0..rounds {
        let designer = Designer { examiner, witness, known, ranked: &ranked };
        let found = designer.candidates(&mut Choices::seeded(round, witness.example.text.len() as u64));
        let mut chosen = designer.most_telling(found.probes, true, probes);
        chosen.extend(designer.most_telling(found.controls, false, controls));
        chosen.extend(found.without_a_condition.into_iter().flat_map(|it| it.into_iter().take(controls / 2)));
        examiner.fetch(&chosen)?;
        chosen.iter().try_for_each(|example| examiner.ask(example).map(drop))?;
        mark_explained(examiner, known);
        let fine = ranked.iter().map(|it| &it.hypothesis).find(|it| !it.is_sweeping(examiner));
        if let Some(bare) = fine.map(|it| Hypothesis::about(witness, it.mutant, it.echoes))
            && witness.sort.symptom == Symptom::AcceptsIllTyped
            && !retried.contains(&bare)
        {
            retry_misses(examiner, &bare, known)?;
            retried.push(bare);
        }
        let tried = std::mem::replace(&mut ranked, rank(examiner, witness)).swap_remove(0);
        if ranked[0].hypothesis == tried.hypothesis {
            break;
        }
    }
    Ok(ranked)
}

/// A checker that skips a check may still reject the program, since what it then takes the phrase's type to be is not
/// what the mutant takes it to be. So the near misses that it rejected are cut down to their mistakes, and if it accepts
/// all of those, the rejections say nothing against the guess.
fn retry_misses(examiner: &mut Examiner, guess: &Hypothesis, known: &[Cause]) -> Result<(), RunError> {
    let is_a_miss =
        |it: &Observation| it.wrong.is_none() && !it.is_explained && guess.applies_to(examiner, &it.example);
    let misses: Vec<usize> =
        (0..examiner.observations.len()).filter(|&it| is_a_miss(&examiner.observations[it])).collect();
    let mut flaws = FxHashSet::default();
    let examples = misses.iter().map(|&it| examiner.observations[it].example.clone());
    let unlike: Vec<Arc<Example>> = examples.filter(|it| flaws.insert(it.flaw(examiner.bench.language))).collect();
    for example in unlike.iter().step_by(unlike.len().div_ceil(MISSES_RETRIED).max(1)) {
        if examiner.ask(&essence(examiner, guess, example, known))?.is_none_or(|it| !guess.foresees(examiner, &it)) {
            return Ok(());
        }
    }
    misses.into_iter().for_each(|it| examiner.observations[it].is_beside_the_point = true);
    Ok(())
}

struct Designer<'a> {
    examiner: &'a Examiner<'a>,
    witness: &'a Sighting,
    known: &'a [Cause],
    ranked: &'a [Scored],
}

/// New programs, by what a guess says of them.
struct Candidates {
    probes: Vec<Arc<Example>>,
    controls: Vec<Arc<Example>>,
    /// For each condition, the programs that lack only that one.
    without_a_condition: Vec<Vec<Arc<Example>>>,
}

impl Candidates {
    fn is_enough(&self) -> bool {
        self.probes.len().min(self.controls.len()) >= CANDIDATES
            && self.without_a_condition.iter().all(|found| found.len() >= TESTS_OF_A_CONDITION)
    }
}

impl Designer<'_> {
    fn guess(&self) -> &Hypothesis {
        &self.ranked[0].hypothesis
    }

    fn list_for<'c>(&self, found: &'c mut Candidates, example: &Example) -> &'c mut Vec<Arc<Example>> {
        let lacks_only = |&index: &usize| self.guess().without_condition(index).applies_to(self.examiner, example);
        if self.guess().applies_to(self.examiner, example) {
            return &mut found.probes;
        }
        match (0..self.guess().conditions.len()).find(lacks_only) {
            Some(index) if found.without_a_condition[index].len() < TESTS_OF_A_CONDITION => {
                &mut found.without_a_condition[index]
            }
            _ => &mut found.controls,
        }
    }

    fn candidates(&self, choices: &mut Choices) -> Candidates {
        let (examiner, bench) = (self.examiner, self.examiner.bench);
        let mut seen = FxHashSet::default();
        let mut is_new = |example: &Arc<Example>| {
            !examiner.has_observed(&example.text)
                && seen.insert(example.text.clone())
                && examiner.testee.takes(&example.specimen)
                && !self.known.iter().any(|cause| cause.may_spoil(examiner, example))
        };
        let without_a_condition = vec![Vec::new(); self.guess().conditions.len()];
        let mut found = Candidates { probes: Vec::new(), controls: Vec::new(), without_a_condition };
        let derived = self.ranked.iter().take(2).filter_map(|it| it.hypothesis.mutant).flat_map(|it| bench.probes(it));
        for example in derived.filter(|example| is_new(example)) {
            if self.guess().applies_to(examiner, example) || self.guess().is_about(example) {
                self.list_for(&mut found, example).push(example.clone());
            }
        }
        // A derived program that lacks a condition may differ in much else, so variations test the conditions.
        found.controls.extend(found.without_a_condition.iter_mut().flat_map(std::mem::take));
        // Each variation that the guess applies to is varied in turn, which leads away from the witness.
        let mut parents = vec![Variations::of(bench.generator, &self.witness.example.specimen)];
        for _ in 0..EDITS / bench.generator.slowness().isqrt() {
            let parent = &parents[choices.below(parents.len())];
            let Some(specimen) =
                parent.draw(choices).filter(|it| it.verdict.name() == self.witness.example.specimen.verdict.name())
            else {
                continue;
            };
            let Some(example) = parent.text_of(&specimen).map(|text| Example::new(specimen, text)).filter(&mut is_new)
            else {
                continue;
            };
            let list = self.list_for(&mut found, &example);
            if list.len() < CANDIDATES {
                let applies = self.guess().applies_to(examiner, &example);
                parents.extend(applies.then(|| Variations::of(bench.generator, &example.specimen)));
                list.push(example);
            }
            if found.is_enough() {
                break;
            }
        }
        found
    }

    /// First a program or two on which each rival says otherwise, and then others spread over the candidates.
    fn most_telling(&self, mut candidates: Vec<Arc<Example>>, applies: bool, count: usize) -> Vec<Arc<Example>> {
        let mut chosen = Vec::new();
        for Scored { hypothesis: rival, .. } in self.ranked[1..].iter().take(RIVALS.min(count * 2 / 3)) {
            let differs = candidates.iter().position(|it| rival.applies_to(self.examiner, it) != applies);
            chosen.extend(differs.map(|index| candidates.remove(index)));
        }
        let wanted = count - chosen.len();
        let stride = (candidates.len() / wanted.max(1)).max(1);
        chosen.extend(candidates.into_iter().step_by(stride).take(wanted));
        chosen
    }
}
