//! Shrinks a program that a checker got wrong.

use super::Symptom;
use super::examiner::{Examiner, Sighting};
use crate::checker::RunError;
use crate::generate::Specimen;
use crate::shrink::{Interest, shrink};
use crate::term::Term;

const CHECKER_RUNS: usize = 200;
/// Each step towards a smaller hang costs a whole time-out.
const TIMEOUTS: usize = 6;

pub struct Witness {
    pub sighting: Sighting,
    /// The fault goes away when this literal is changed, which no mistake in a rule would account for.
    pub needs_literal: Option<Term>,
}

struct SameFault<'e, 'a> {
    examiner: &'e mut Examiner<'a>,
    best: Sighting,
    /// The mutants that accept the ill-typed program. A smaller one that none accepts is wrong in some new way.
    guides: Vec<usize>,
    timeouts: usize,
}

pub fn reduce(examiner: &mut Examiner, sighting: &Sighting) -> Result<Witness, RunError> {
    if !examiner.can_run() {
        return Ok(Witness { sighting: sighting.clone(), needs_literal: None });
    }
    let bench = examiner.bench;
    let accepts = |&mutant: &usize| {
        sighting.symptom == Symptom::AcceptsIllTyped && bench.mistake_of(mutant, &sighting.specimen).is_some()
    };
    let guides = (0..bench.mutants.len()).filter(accepts).collect();
    let mut interest = SameFault { examiner, best: sighting.clone(), guides, timeouts: 0 };
    let needs_literal = shrink(bench.language, sighting.specimen.clone(), &mut interest, CHECKER_RUNS)?;
    Ok(Witness { sighting: interest.best, needs_literal })
}

impl Interest for SameFault<'_, '_> {
    type Error = RunError;

    fn is_promising(&mut self, candidate: &Specimen) -> bool {
        let accepts = |&mutant: &usize| self.examiner.bench.mistake_of(mutant, candidate).is_some();
        self.timeouts < TIMEOUTS && (self.guides.is_empty() || self.guides.iter().any(accepts))
    }

    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, RunError> {
        let Some(sighting) = self.examiner.sighting(candidate, text)? else { return Ok(false) };
        self.timeouts += usize::from(sighting.symptom == Symptom::Timeout);
        let is_same = sighting.symptom == self.best.symptom && sighting.answer.outcome == self.best.answer.outcome;
        if is_same {
            self.best = sighting;
        }
        Ok(is_same)
    }
}
