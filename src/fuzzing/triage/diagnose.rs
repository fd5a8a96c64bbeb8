//! Names the mutants that explain a checker's mistake.
//!
//! The candidates are those that are wrong on the shrunk program. They are ranked by how closely the programs that
//! each gets wrong match those that the checker did. The best are then tried on further programs that they get wrong:
//! a checker with that very mistake gets all of those wrong too, and one with a narrower mistake only some.

use super::examiner::{Bench, Examiner, Sighting};
use super::finding::{Diagnosis, Fit};
use super::{Symptom, Tally};
use crate::programs::generate::Specimen;
use crate::run::checker::{Answer, RunError};

/// Only this many candidates are probed: those that match the campaign best.
const CANDIDATES: usize = 8;
const DIAGNOSES_REPORTED: usize = 3;
/// Probing a candidate stops when it has this many more misses than hits.
const HOPELESS: usize = 6;
/// A second fault may spoil a probe, so a mutant is confirmed by this share of them.
const CONFIRMING_SHARE: f32 = 0.9;
const PROBES_FOR_A_HANG: usize = 2;
/// If no probe supports it, a rule is blamed only when the witness has at most `TELLING_SIZE` nodes, so that every part
/// of it matters, and the mutant accounts for at least `TELLING_REACH` wrong answers.
const TELLING_SIZE: u32 = 16;
const TELLING_REACH: f32 = 3.0;

/// The checker's other wrong answers.
pub struct Evidence {
    pub sample: Vec<Sighting>,
    /// How many wrong answers each one of the sample stands for.
    pub weight: f32,
    pub programs: Tally,
}

#[derive(Clone, Copy)]
pub struct Explanation {
    pub mutant: usize,
    pub fit: Fit,
    pub hits: usize,
    probes: usize,
    /// About how many of the checker's wrong answers it accounts for.
    reach: f32,
    /// About how many of the campaign's programs its mutant is wrong on.
    breadth: f32,
    is_coarse: bool,
    symptom: Symptom,
}

impl Explanation {
    /// Whether the checker's answer is the one that this explanation predicts. `None` if the mutant is right on the
    /// program.
    fn foresees(&self, bench: &Bench, specimen: &Specimen, answer: &Answer) -> Option<bool> {
        let mistake = bench.mistake_of(self.mutant, specimen)?;
        Some(match self.fit {
            Fit::Place => bench.oracle.symptom(specimen, answer) == Some(self.symptom),
            Fit::Confirmed | Fit::Partial => bench.is_echo(&mistake, specimen, answer),
        })
    }

    pub fn covers(&self, bench: &Bench, sighting: &Sighting) -> bool {
        self.foresees(bench, &sighting.specimen, &sighting.answer) == Some(true)
    }

    /// Whether the checker made the mutant's mistake on at least half of the probes.
    pub fn is_close(&self) -> bool {
        self.hits > 0 && 2 * self.hits >= self.probes
    }

    /// The share of the mutant's wrong answers that the checker shares, times how many those are.
    fn score(&self) -> f32 {
        let in_campaign = (self.reach / self.breadth).min(1.0);
        // The campaign's share weighs as much as four probes, so it ranks the candidates that have no hits.
        let share = (self.hits as f32 + 4.0 * in_campaign) / (self.probes as f32 + 4.0);
        // A mutant that omits a whole judgement matches any mistake within it, so it is discounted as uninformative.
        let share = if self.is_coarse { share / 6.0 } else { share };
        self.reach * if self.fit == Fit::Confirmed { 1.0 + in_campaign / 10.0 } else { share }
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

/// The mutants that are wrong on a program as the checker is, those that match its other wrong answers best first.
pub fn rank(bench: &Bench, witness: &Sighting, evidence: &Evidence) -> Vec<Explanation> {
    let candidates = |fit| {
        let explanation = |mutant: usize| Explanation {
            mutant,
            is_coarse: bench.mutants[mutant].is_coarse,
            fit,
            hits: 0,
            probes: 0,
            reach: 0.0,
            breadth: 0.0,
            symptom: witness.symptom,
        };
        (0..bench.mutants.len())
            .filter(|&mutant| witness.symptom != Symptom::WrongValue || bench.mutants[mutant].id.ends_with("missing"))
            .map(explanation)
            .filter(|candidate| candidate.covers(bench, witness))
            .collect::<Vec<_>>()
    };
    let echoing = if witness.symptom.is_wrong_answer() { candidates(Fit::Partial) } else { Vec::new() };
    let mut candidates = if echoing.is_empty() { candidates(Fit::Place) } else { echoing };
    for candidate in &mut candidates {
        let [ill_typed, well_typed] = bench.breadth(candidate.mutant);
        candidate.breadth =
            ill_typed * evidence.programs.ill_typed as f32 + well_typed * evidence.programs.well_typed as f32;
        candidate.reach = 1.0
            + evidence.weight * evidence.sample.iter().filter(|other| candidate.covers(bench, other)).count() as f32;
    }
    candidates.sort_by(|a, b| b.score().total_cmp(&a.score()));
    candidates
}

/// The explanations of a witness, best first.
pub fn diagnose(
    examiner: &mut Examiner,
    witness: &Sighting,
    evidence: &Evidence,
) -> Result<Vec<Explanation>, RunError> {
    let bench = examiner.bench;
    let mut candidates = rank(bench, witness, evidence);
    candidates.truncate(CANDIDATES);
    for candidate in &mut candidates {
        probe(examiner, candidate)?;
    }
    candidates.sort_by(|a, b| a.fit.cmp(&b.fit).then(b.score().total_cmp(&a.score())));

    let is_borne_out = |candidate: &Explanation| match candidate.fit {
        Fit::Confirmed => true,
        // No hits are required, because the value of most programs that use a construct does not depend on it.
        Fit::Place if witness.symptom == Symptom::WrongValue => true,
        Fit::Place => candidate.hits > 0 && 4 * candidate.hits >= candidate.probes,
        // A wrongly accepted program points straight at its candidates. A wrongly rejected one also uses many correct
        // rules, so it needs more evidence.
        Fit::Partial => {
            let is_small = witness.specimen.size <= TELLING_SIZE;
            // A witness that stays large may fail because of its size, as may the largest probes, so it needs more
            // hits.
            let is_telling =
                if is_small { candidate.hits > 0 || candidate.reach >= TELLING_REACH } else { candidate.is_close() };
            witness.symptom == Symptom::AcceptsIllTyped || is_telling
        }
    };
    candidates.retain(is_borne_out);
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
        if let Some(foreseen) = examiner
            .labelled_answer(&probe.specimen, &probe.text)?
            .and_then(|(specimen, answer)| candidate.foresees(bench, &specimen, answer))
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
