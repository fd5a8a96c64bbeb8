//! Turns a checker's many wrong answers into a few findings: rerun, shrink, diagnose, and group by cause.
//!
//! The result depends only on the set of wrong answers and on the checker, not on the order that they came in.

mod cause;
mod diagnose;
mod examiner;
mod finding;
mod oracle;
mod reduce;
mod symptom;

use rustc_hash::FxHashMap;

pub use examiner::Bench;
pub use finding::{Diagnosis, Finding, Fit};
pub use oracle::Oracle;
pub use symptom::{Symptom, describe};

use crate::programs::generate::Specimen;
use crate::run::checker::{Answer, RunError, Runner};
use cause::{Cause, Nature};
use diagnose::{Evidence, diagnose, rank};
use examiner::{Examiner, Sighting};
use reduce::{Witness, reduce};

/// A wrong answer as a campaign records it.
#[derive(Clone)]
pub struct Disagreement {
    pub case: u64,
    pub size: u32,
    pub text: String,
    pub value: Option<String>,
    pub symptom: Symptom,
    pub answer: Answer,
}

/// How many programs of each verdict a checker was given.
#[derive(Clone, Copy, Default, Debug)]
pub struct Tally {
    pub well_typed: usize,
    pub ill_typed: usize,
}

/// A symptom seen on this share of the programs that could show it is taken to have one cause, unrelated to any rule.
const BLANKET_SHARE: f64 = 0.97;
const BLANKET_LEAST: usize = 8;
/// How many other wrong answers the candidates for a diagnosis are ranked on.
const SAMPLE: usize = 120;
/// After this many fruitless examinations of a symptom, its remaining wrong answers are reported as unexplained or
/// flaky.
const FRUITLESS: usize = 8;
const RERUNS: usize = 2;
const RERUNS_OF_A_FLAKY_CHECKER: usize = 6;

/// The findings for one checker, most frequent first. Without a runner, nothing is rerun, shrunk or confirmed.
pub fn triage(
    bench: &Bench,
    name: &str,
    runner: Option<&Runner>,
    mut pending: Vec<Disagreement>,
    tally: Tally,
) -> Result<Vec<Finding>, RunError> {
    // Sorted largest first, so that `pop` takes the smallest.
    pending
        .sort_by_key(|disagreement| std::cmp::Reverse((disagreement.size, disagreement.text.len(), disagreement.case)));
    let mut triage = Triage {
        examiner: Examiner::new(bench, runner),
        tally,
        blankets: blankets(&pending, tally),
        pending,
        causes: Vec::new(),
        fruitless: FxHashMap::default(),
    };
    while let Some(disagreement) = triage.pending.pop() {
        if let Some(sighting) =
            read_back(bench, &disagreement).map(|it| triage.examiner.in_full(it)).transpose()?.flatten()
        {
            let cause = triage.examine(&sighting)?;
            triage.record(cause);
        }
    }
    let mut findings: Vec<Finding> = triage.causes.iter().map(|cause| cause.finding(bench, name)).collect();
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.count));
    Ok(findings)
}

fn blankets(all: &[Disagreement], tally: Tally) -> Vec<Symptom> {
    let mut counts: FxHashMap<Symptom, usize> = FxHashMap::default();
    all.iter().for_each(|disagreement| *counts.entry(disagreement.symptom).or_default() += 1);
    let could_show = |symptom| match symptom {
        Symptom::AcceptsIllTyped => tally.ill_typed,
        Symptom::RejectsWellTyped | Symptom::WrongType | Symptom::WrongValue => tally.well_typed,
        Symptom::SyntaxError | Symptom::Crash | Symptom::Timeout => tally.well_typed + tally.ill_typed,
    };
    let is_blanket = |&(symptom, count): &(Symptom, usize)| {
        count >= BLANKET_LEAST && count as f64 >= BLANKET_SHARE * could_show(symptom) as f64
    };
    counts.into_iter().filter(is_blanket).map(|(symptom, _)| symptom).collect()
}

/// A recorded program as a term again. A campaign records only texts that read back.
fn read_back(bench: &Bench, disagreement: &Disagreement) -> Option<Sighting> {
    let specimen = Specimen::of(bench.language, bench.language.syntax.parse_program(&disagreement.text).ok()?);
    let Disagreement { text, value, symptom, answer, .. } = disagreement.clone();
    Some(Sighting { specimen: Specimen { value, ..specimen }, text, answer, symptom })
}

struct Triage<'a> {
    examiner: Examiner<'a>,
    tally: Tally,
    blankets: Vec<Symptom>,
    pending: Vec<Disagreement>,
    causes: Vec<Cause>,
    fruitless: FxHashMap<Symptom, usize>,
}

impl Triage<'_> {
    fn examine(&mut self, sighting: &Sighting) -> Result<Cause, RunError> {
        let flaky = || Ok(Cause::new(sighting.clone(), Nature::Flaky));
        self.examiner.expects_hangs |= sighting.symptom == Symptom::Timeout;
        let reruns = match sighting.symptom {
            Symptom::Timeout => 1,
            _ if self.causes.iter().any(|cause| matches!(cause.nature, Nature::Flaky)) => RERUNS_OF_A_FLAKY_CHECKER,
            _ => RERUNS,
        };
        if !self.examiner.reproduces(sighting, reruns)? {
            return flaky();
        }
        let is_blanket = self.blankets.contains(&sighting.symptom);
        if is_blanket && sighting.symptom == Symptom::Timeout {
            return Ok(Cause::new(sighting.clone(), Nature::Blanket));
        }
        let evidence = self.evidence();
        let suspects: Vec<usize> =
            rank(self.examiner.bench, sighting, &evidence).iter().map(|suspect| suspect.mutant).collect();
        let Witness { sighting: witness, needs_literal } = reduce(&mut self.examiner, sighting, &suspects)?;
        if witness.text != sighting.text
            && witness.symptom != Symptom::Timeout
            && !self.examiner.reproduces(&witness, reruns)?
        {
            return flaky();
        }
        let witness = self.examiner.in_full(witness)?.unwrap_or_else(|| sighting.clone());
        let nature = match needs_literal {
            _ if is_blanket => Nature::Blanket,
            // A value always depends on literals, so a literal counts as the cause only when values are not compared.
            Some(literal) if !self.examiner.bench.oracle.compared.values => Nature::Literal(literal),
            _ => Nature::from(diagnose(&mut self.examiner, &witness, &evidence)?),
        };
        Ok(Cause::new(witness, nature))
    }

    fn evidence(&self) -> Evidence {
        let stride = self.pending.len().div_ceil(SAMPLE).max(1);
        let sample =
            self.pending.iter().rev().step_by(stride).filter_map(|other| read_back(self.examiner.bench, other));
        Evidence { sample: sample.collect(), weight: stride as f32, programs: self.tally }
    }

    /// Gives a cause the wrong answers that it accounts for, and joins it to an earlier one that says the same.
    fn record(&mut self, mut cause: Cause) {
        let (bench, symptom) = (self.examiner.bench, cause.witness.symptom);
        let fruitless = self.fruitless.entry(symptom).or_default();
        *fruitless += usize::from(cause.is_fruitless());
        let gives_up = *fruitless >= if symptom == Symptom::Timeout { 2 } else { FRUITLESS } && cause.is_fruitless();
        if gives_up && !matches!(cause.nature, Nature::Flaky) {
            cause.nature = Nature::Unexplained;
        }
        let before = self.pending.len();
        self.pending.retain(|other| !(gives_up && other.symptom == symptom || cause.accounts_for(bench, other)));
        cause.count += before - self.pending.len();
        match self.causes.iter_mut().find(|earlier| earlier.says_the_same_as(bench, &cause)) {
            Some(earlier) => earlier.absorb(cause),
            None => self.causes.push(cause),
        }
    }
}
