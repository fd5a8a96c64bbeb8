//! Names the mutants that explain a checker's mistake.
//!
//! The candidates are those that are wrong on the shrunk program. Each is then tried on further programs that it gets
//! wrong: a checker with that very mistake gets all of them wrong too, and one with a narrower mistake only some.

use super::Symptom;
use super::examiner::{Bench, Examiner, Sighting};
use super::finding::{Diagnosis, Fit};
use crate::checker::{Answer, RunError};
use crate::generate::Specimen;

/// Only this many candidates are probed: those that account for most of the checker's other mistakes.
const CANDIDATES: usize = 14;
const DIAGNOSES_REPORTED: usize = 3;
/// Probing a candidate stops when it has this many more misses than hits.
const HOPELESS: usize = 6;
/// A second fault may spoil a probe, so a mutant is confirmed by this share of them.
const CONFIRMING_SHARE: f32 = 0.9;
const PROBES_FOR_A_HANG: usize = 2;

#[derive(Clone, Copy)]
pub struct Explanation {
    pub mutant: usize,
    pub fit: Fit,
    pub hits: usize,
    probes: usize,
    /// How many of the checker's other mistakes it accounts for.
    reach: usize,
    symptom: Symptom,
}

impl Explanation {
    /// Whether the checker's answer is what this explanation leads one to expect. `None` where it expects nothing.
    fn foresees(&self, bench: &Bench, specimen: &Specimen, answer: &Answer) -> Option<bool> {
        let mistake = bench.mistake_of(self.mutant, specimen)?;
        Some(match self.fit {
            Fit::Place => bench.symptom(&specimen.verdict, answer) == Some(self.symptom),
            Fit::Confirmed | Fit::Partial => bench.is_echo(&mistake, specimen, answer),
        })
    }

    pub fn covers(&self, bench: &Bench, sighting: &Sighting) -> bool {
        self.foresees(bench, &sighting.specimen, &sighting.answer) == Some(true)
    }

    /// A narrow mistake fits better than a broad one that the checker seldom makes.
    fn score(&self) -> f32 {
        (self.hits as f32 + 0.5) / (self.probes as f32 + 1.0) * (self.reach as f32 + 1.0)
    }

    pub fn diagnosis(&self, bench: &Bench) -> Diagnosis {
        let mutant = &bench.mutants[self.mutant];
        Diagnosis {
            rule: mutant.rule.to_string(),
            premise: mutant.premise,
            mutant: mutant.id.clone(),
            description: mutant.description.clone(),
            fit: self.fit,
            hits: self.hits,
            probes: self.probes,
        }
    }
}

/// The explanations of a witness, best first. `others` is a sample of the checker's other mistakes.
pub fn diagnose(
    examiner: &mut Examiner,
    witness: &Sighting,
    others: &[Sighting],
) -> Result<Vec<Explanation>, RunError> {
    let bench = examiner.bench;
    let candidates = |fit| {
        let explanation = |mutant| Explanation { mutant, fit, hits: 0, probes: 0, reach: 0, symptom: witness.symptom };
        (0..bench.mutants.len())
            .map(explanation)
            .filter(|candidate| candidate.covers(bench, witness))
            .collect::<Vec<_>>()
    };
    let echoing = if witness.symptom.is_wrong_answer() { candidates(Fit::Partial) } else { Vec::new() };
    let mut candidates = if echoing.is_empty() { candidates(Fit::Place) } else { echoing };
    for candidate in &mut candidates {
        candidate.reach = others.iter().filter(|other| candidate.covers(bench, other)).count();
    }
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.reach));
    candidates.truncate(CANDIDATES);
    for candidate in &mut candidates {
        probe(examiner, candidate)?;
    }
    candidates.sort_by(|a, b| a.fit.cmp(&b.fit).then(b.score().total_cmp(&a.score())));

    // An accepted program is wrong only where its candidates say, but a rejected one uses many rules that are right.
    let is_pinned = witness.symptom == Symptom::AcceptsIllTyped;
    candidates.retain(|candidate| candidate.hits > 0 || is_pinned);
    let best = candidates.first().copied();
    candidates.retain(|candidate| {
        best.is_some_and(|best| candidate.fit == best.fit && candidate.score() >= 0.8 * best.score())
    });
    candidates.truncate(DIAGNOSES_REPORTED);
    Ok(candidates)
}

fn probe(examiner: &mut Examiner, candidate: &mut Explanation) -> Result<(), RunError> {
    let bench = examiner.bench;
    let limit = if candidate.symptom == Symptom::Timeout { PROBES_FOR_A_HANG } else { usize::MAX };
    let probes = if examiner.can_run() { bench.probes(candidate.mutant) } else { &[] };
    for probe in probes.iter().take(limit) {
        if let Some(foreseen) =
            examiner.answer(&probe.text)?.and_then(|answer| candidate.foresees(bench, &probe.specimen, answer))
        {
            candidate.probes += 1;
            candidate.hits += usize::from(foreseen);
        }
        if candidate.probes >= 2 * candidate.hits + HOPELESS {
            break;
        }
    }
    if candidate.fit == Fit::Partial
        && candidate.hits > 0
        && candidate.hits as f32 >= CONFIRMING_SHARE * candidate.probes as f32
    {
        candidate.fit = Fit::Confirmed;
    }
    Ok(())
}
