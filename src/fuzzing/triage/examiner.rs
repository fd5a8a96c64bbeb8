//! Puts programs to one checker, and keeps what it was seen to do.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bench::Bench;
use super::example::{Example, Mistake, Sighting, Sort};
use crate::fuzzing::{Testee, gist};
use crate::run::checker::{Answer, RunError};

pub struct Examiner<'a> {
    pub bench: &'a Bench<'a>,
    pub testee: &'a Testee<'a>,
    /// False when the checker cannot be run, and only what was recorded is known.
    pub can_run: bool,
    pub expects_hangs: bool,
    /// How many programs it has been asked about.
    pub asked: usize,
    pub observations: Vec<Observation>,
    pub inquiry: Inquiry,
    observed: FxHashSet<String>,
    /// `None` for a program that has no value to compare, and so is no test.
    answers: FxHashMap<String, Option<(Arc<Example>, Answer)>>,
}

/// The examinations that came to one cause.
#[derive(Clone, Default)]
pub struct Inquiry {
    pub numbers: Vec<usize>,
    /// The programs that they started from, before any shrinking.
    pub origins: Vec<Arc<Example>>,
}

pub struct Observation {
    pub example: Arc<Example>,
    /// `None` when the checker was right.
    pub wrong: Option<Sighting>,
    /// How many of the campaign's programs it stands for.
    pub weight: f32,
    /// The number of the examination that it was made up for, if it is not from the campaign.
    examination: Option<usize>,
    /// A cause that was found earlier accounts for the answer, or may have spoilt it.
    pub is_explained: bool,
    /// It is a near miss that the checker rejected for something besides its mistake.
    pub is_beside_the_point: bool,
}

impl Inquiry {
    pub fn made(&self, observation: &Observation) -> bool {
        observation.examination.is_some_and(|number| self.numbers.contains(&number))
    }
}

impl Observation {
    pub fn is_experiment(&self) -> bool {
        self.examination.is_some()
    }
}

impl<'a> Examiner<'a> {
    pub fn new(bench: &'a Bench<'a>, testee: &'a Testee<'a>) -> Examiner<'a> {
        let (observations, inquiry, observed, answers) = Default::default();
        Examiner {
            bench,
            testee,
            can_run: true,
            expects_hangs: false,
            asked: 0,
            observations,
            inquiry,
            observed,
            answers,
        }
    }

    /// How a mutant is wrong on a program, if a checker that shared its mistake would be caught.
    pub fn mistake_of(&self, mutant: usize, example: &Example) -> Option<Mistake> {
        let mistake = example.likely_mistake_of(self.bench, mutant);
        mistake.filter(|it| self.testee.oracle.compared.types || !matches!(it, Mistake::Gives(_)))
    }

    /// `None` when the answer is right.
    pub fn judge(&self, example: &Arc<Example>, answer: &Answer) -> Option<Sighting> {
        let symptom = self.testee.oracle.symptom(&example.specimen, &example.text, answer)?;
        let sort = Sort { symptom, message: gist(self.bench.language, &example.text, answer) };
        Some(Sighting { example: example.clone(), answer: answer.clone(), sort })
    }

    pub fn observe(&mut self, example: &Arc<Example>, wrong: Option<Sighting>, weight: f32, is_experiment: bool) {
        if self.observed.insert(example.text.clone()) {
            self.asked += usize::from(is_experiment);
            self.observations.push(Observation {
                example: example.clone(),
                wrong,
                weight,
                examination: is_experiment.then(|| self.inquiry.numbers.first().copied().unwrap_or(0)),
                is_explained: false,
                is_beside_the_point: false,
            });
        }
    }

    pub fn has_observed(&self, text: &str) -> bool {
        self.observed.contains(text)
    }

    pub fn has_answer(&self, text: &str) -> bool {
        self.answers.contains_key(text)
    }

    /// Gets the answers that are not known yet, all in one go if the checker allows. They are not evidence until
    /// [`Examiner::ask`] takes them, so what is fetched on the off chance changes no finding.
    pub fn fetch(&mut self, examples: &[Arc<Example>]) -> Result<(), RunError> {
        let mut labelled: Vec<Arc<Example>> = Vec::new();
        for example in examples {
            if self.has_answer(&example.text) || labelled.iter().any(|other| other.text == example.text) {
                continue;
            }
            match self.testee.oracle.label(&example.specimen, &example.text)? {
                Some(specimen) if specimen.value == example.specimen.value => labelled.push(example.clone()),
                Some(specimen) => labelled.push(Example::new(specimen, example.text.clone())),
                None => _ = self.answers.insert(example.text.clone(), None),
            }
        }
        let answers = if self.testee.answers_together() {
            self.testee.answers(&labelled.iter().map(|it| (&it.specimen, &*it.text)).collect::<Vec<_>>())?
        } else {
            labelled.iter().map(|example| self.run(&example.text)).collect::<Result<_, _>>()?
        };
        self.answers.extend(labelled.into_iter().zip(answers).map(|both| (both.0.text.clone(), Some(both))));
        Ok(())
    }

    /// What was wrong with an answer that has been fetched.
    pub fn fetched(&self, text: &str) -> Option<Sighting> {
        let (example, answer) = self.answers.get(text)?.as_ref()?;
        self.judge(example, answer)
    }

    /// What the checker gets wrong about a program, if anything. It is run only once for each text.
    pub fn ask(&mut self, example: &Arc<Example>) -> Result<Option<Sighting>, RunError> {
        self.fetch(std::slice::from_ref(example))?;
        let Some((example, answer)) = self.answers[&example.text].clone() else { return Ok(None) };
        let wrong = self.judge(&example, &answer);
        self.observe(&example, wrong.clone(), 1.0, true);
        Ok(wrong)
    }

    fn run(&self, text: &str) -> Result<Answer, RunError> {
        if self.expects_hangs { self.testee.runner.run_hurried(text) } else { self.testee.runner.run(text) }
    }

    /// Reruns a program alone and with the full time limit, if it had not had both. `None` if the checker is then right.
    pub fn in_full(&mut self, sighting: Sighting) -> Result<Option<Sighting>, RunError> {
        if !self.can_run || !sighting.answer.was_cut_short && !sighting.answer.was_in_company {
            return Ok(Some(sighting));
        }
        Ok(self.judge(&sighting.example, &self.testee.runner.run(&sighting.example.text)?))
    }

    /// Whether the checker shows the same symptom on each of several new runs.
    pub fn reproduces(&mut self, sighting: &Sighting, runs: usize) -> Result<bool, RunError> {
        for _ in (0..runs).filter(|_| self.can_run) {
            self.asked += 1;
            let again = self.judge(&sighting.example, &self.run(&sighting.example.text)?);
            if again.is_none_or(|again| again.sort.symptom != sighting.sort.symptom) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
