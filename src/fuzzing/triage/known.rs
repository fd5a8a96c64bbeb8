//! Findings that the user has recorded as known, as causes again.

use super::cause::{Cause, Nature};
use super::examiner::Examiner;
use super::example::Example;
use super::finding::{Finding, Fit};
use super::hypothesis::Hypothesis;
use super::phrasing::Phrasing;
use super::ranking::score;
use super::traits;
use crate::run::checker::RunError;

/// `None` if the checker is no longer wrong on the finding's program in that way.
///
/// The cause keeps the recorded mutant and conditions. Guessing again could widen it to cover a new fault.
pub fn restore(examiner: &mut Examiner, known: &Finding) -> Result<Option<Cause>, RunError> {
    let bench = examiner.bench;
    let recorded = [(known.kind, &known.program)].into_iter().chain(known.also.iter().map(|it| (it.kind, &it.program)));
    let mut sightings = Vec::new();
    for (kind, program) in recorded {
        let example = Example::read(bench.language, program, None).filter(|it| examiner.testee.takes(&it.specimen));
        sightings.push(example.map(|it| examiner.ask(&it)).transpose()?.flatten().filter(|it| it.sort.symptom == kind));
    }
    let Some(witness) = sightings.remove(0) else { return Ok(None) };
    let first = known.diagnosis.first().filter(|it| it.fit != Fit::Place || known.conditions.is_empty());
    let mutant = first.and_then(|it| bench.mutants.iter().position(|mutant| mutant.id == it.mutant));
    let mut guess =
        Hypothesis::about(&witness, mutant, mutant.is_some() && first.is_some_and(|it| it.fit != Fit::Place));
    let shown = traits::of(&witness.example, bench.explainer, true);
    let worded =
        |words: &String| shown.iter().rfind(|(it, _)| Phrasing(bench.explainer).of(it).as_ref() == Some(words));
    guess.conditions = known.conditions.iter().filter_map(worded).map(|(it, _)| it.clone()).collect();
    let nature = Nature::Examined(vec![score(examiner, &witness, guess)]);
    Ok(Some(Cause {
        variants: sightings.into_iter().flatten().collect(),
        is_known: true,
        ..Cause::new(witness, nature)
    }))
}
