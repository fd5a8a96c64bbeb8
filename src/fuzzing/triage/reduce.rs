//! Shrinks a program that a checker got wrong.

use super::Symptom;
use super::examiner::{Examiner, Sighting};
use crate::logic::term::Term;
use crate::programs::generate::Specimen;
use crate::programs::shrink::{Budget, Interest, shrink};
use crate::run::checker::RunError;

const GUIDED: Budget = Budget { tests: 50, work: 3_000_000, gentle: false };
const UNGUIDED: Budget = Budget { tests: 200, ..GUIDED };
/// Shrinking a hang stops after this many time-outs. One that was not cut short counts as `FULL_TIMEOUT` of them.
const TIMEOUTS: usize = 30;
const FULL_TIMEOUT: usize = 5;

pub struct Witness {
    pub sighting: Sighting,
    /// The fault goes away when this literal is changed, which no mistake in a rule would account for.
    pub needs_literal: Option<Term>,
}

struct SameFault<'e, 'a> {
    examiner: &'e mut Examiner<'a>,
    best: Sighting,
    /// Only programs that one of these mutants is wrong on go to the checker. An empty list lets all through.
    guides: &'e [usize],
    timeouts: usize,
}

/// `suspects` are the mutants that are wrong on the program as the checker is, the likeliest first.
pub fn reduce(examiner: &mut Examiner, sighting: &Sighting, suspects: &[usize]) -> Result<Witness, RunError> {
    if !examiner.can_run() {
        return Ok(Witness { sighting: sighting.clone(), needs_literal: None });
    }
    let language = examiner.bench.language;
    let mut interest =
        SameFault { examiner, best: sighting.clone(), guides: &suspects[..suspects.len().min(1)], timeouts: 0 };
    // If the likeliest mutant is right, this finds the smallest program with hardly a wasted run.
    if !suspects.is_empty() {
        shrink(language, sighting.specimen.clone(), &mut interest, GUIDED)?;
    }
    // A smaller ill-typed program that no suspect accepts would show a different fault, so the suspects stay as guides.
    interest.guides = if sighting.symptom == Symptom::AcceptsIllTyped { suspects } else { &[] };
    let needs_literal = shrink(language, interest.best.specimen.clone(), &mut interest, UNGUIDED)?;
    Ok(Witness { sighting: interest.best, needs_literal })
}

impl Interest for SameFault<'_, '_> {
    type Error = RunError;

    fn is_promising(&mut self, candidate: &Specimen) -> bool {
        let is_wrong = |&mutant: &usize| self.examiner.bench.mistake_of(mutant, candidate).is_some();
        let oracle = self.examiner.bench.oracle;
        let needs_value = self.best.specimen.value.is_some() && !oracle.votes();
        (!needs_value || oracle.language.printed_value(&candidate.program).is_some())
            && self.timeouts < TIMEOUTS
            && (self.guides.is_empty() || self.guides.iter().any(is_wrong))
    }

    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, RunError> {
        let Some(sighting) = self.examiner.sighting(candidate, text)? else { return Ok(false) };
        if sighting.symptom == Symptom::Timeout {
            self.timeouts += if sighting.answer.was_cut_short { 1 } else { FULL_TIMEOUT };
        }
        let is_same = sighting.symptom == self.best.symptom && sighting.answer.outcome == self.best.answer.outcome;
        if is_same {
            self.best = sighting;
        }
        Ok(is_same)
    }
}
