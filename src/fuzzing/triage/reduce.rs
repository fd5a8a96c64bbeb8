//! Shrinks a program that a checker got wrong.

use std::convert::Infallible;
use std::sync::Arc;

use super::cause::Cause;
use super::examiner::Examiner;
use super::example::{Example, Flaw, Sighting};
use super::hypothesis::Hypothesis;
use super::ranking::Scored;
use crate::fuzzing::Symptom;
use crate::programs::generate::Specimen;
use crate::programs::shrink::{Budget, Interest, shrink};
use crate::run::checker::RunError;

const BY_THE_GUESS: Budget = Budget { tests: 2000, work: 600_000 };
const BY_THE_CHECKER: Budget = Budget { tests: 40, ..BY_THE_GUESS };
const FOR_AN_ESSENCE: Budget = Budget { work: 60_000, ..BY_THE_GUESS };
/// A large program gets a test more for each of its nodes, up to this many.
const MOST_EXTRA_TESTS: usize = 300;
/// Shrinking a hang stops after this many time-outs. One that was not cut short counts as `FULL_TIMEOUT` of them.
const TIMEOUTS: usize = 30;
const FULL_TIMEOUT: usize = 5;
/// A checker that takes many programs at once is given this many that shrinking may come to.
const FORESIGHT: usize = 40;

/// The result has the same sort of wrong answer, and none of the `known` causes accounts for it.
pub fn reduce(
    examiner: &mut Examiner,
    start: &Sighting,
    guesses: &[Scored],
    known: &[Cause],
) -> Result<Sighting, RunError> {
    let (language, mut start) = (examiner.bench.language, start.clone());
    if !examiner.can_run {
        return Ok(start);
    }
    // If the best guess is right, it finds the smallest program with one run of the checker. Conditions that come from
    // the log alone may hold by chance, so its mutant goes first without them.
    let best = guesses.first().filter(|guess| !guess.hypothesis.is_sweeping(examiner) || guess.precision() > 0.5);
    let fine = guesses.iter().map(|it| &it.hypothesis).find(|it| it.echoes && !it.is_sweeping(examiner));
    let bare = fine.map(|it| Hypothesis::about(&start, it.mutant, true));
    for guess in bare.iter().chain(best.map(|it| &it.hypothesis).filter(|it| bare.as_ref() != Some(it))) {
        let mut interest = Guessed { examiner, guess, known, flaw: None, best: start.example.clone() };
        let Ok(()) = shrink(language, start.example.specimen.clone(), &mut interest, BY_THE_GUESS);
        let smallest = interest.best;
        if smallest.text != start.example.text
            && let Some(smaller) = examiner.ask(&smallest)?.filter(|sighting| sighting.sort == start.sort)
        {
            start = smaller;
            break;
        }
    }
    // A smaller ill-typed program that no suspect accepts is nearly sure to be rejected, or would show another fault.
    let is_suspect = |it: &&Scored| start.sort.symptom == Symptom::AcceptsIllTyped && it.hypothesis.echoes;
    let (fine, sweeping): (Vec<&Scored>, Vec<&Scored>) =
        guesses.iter().filter(is_suspect).partition(|it| !it.hypothesis.is_sweeping(examiner));
    let suspects: Vec<usize> =
        if fine.is_empty() { sweeping } else { fine }.iter().filter_map(|it| it.hypothesis.mutant).take(3).collect();
    let tests = BY_THE_CHECKER.tests + (start.example.specimen.size as usize).min(MOST_EXTRA_TESTS);
    // With foresight, shrinking is rehearsed until it needs no answer that is not there.
    let mut unanswered = examiner.testee.answers_together().then(Vec::new);
    loop {
        let mut interest =
            SameFault { examiner, best: start.clone(), suspects: &suspects, known, timeouts: 0, unanswered };
        match shrink(language, start.example.specimen.clone(), &mut interest, Budget { tests, ..BY_THE_CHECKER }) {
            Err(Halt::Run(error)) => return Err(error),
            Ok(()) | Err(Halt::EnoughForeseen) => {}
        }
        let Some(wanted) = interest.unanswered else { return Ok(interest.best) };
        examiner.fetch(&wanted)?;
        unanswered = (!wanted.is_empty()).then(Vec::new);
    }
}

/// The smallest program that a guess applies to and that fails just as this near miss does. The checker is not run.
pub fn essence(examiner: &Examiner, guess: &Hypothesis, example: &Arc<Example>, known: &[Cause]) -> Arc<Example> {
    let language = examiner.bench.language;
    let mut interest = Guessed { examiner, guess, known, flaw: example.flaw(language), best: example.clone() };
    let Ok(()) = shrink(language, example.specimen.clone(), &mut interest, FOR_AN_ESSENCE);
    interest.best
}

fn is_new_ground(examiner: &Examiner, example: &Example, known: &[Cause]) -> bool {
    let oracle = examiner.testee.oracle;
    let needs_value = oracle.compared.values && example.is_well_typed() && !oracle.votes();
    examiner.testee.takes(&example.specimen)
        && (!needs_value || oracle.language.printed_value(&example.specimen.program).is_some())
        && !known.iter().any(|cause| cause.may_spoil(examiner, example))
}

struct Guessed<'a> {
    examiner: &'a Examiner<'a>,
    guess: &'a Hypothesis,
    known: &'a [Cause],
    /// The way to fail that must be kept, if any.
    flaw: Option<Flaw>,
    best: Arc<Example>,
}

impl Interest for Guessed<'_> {
    type Error = Infallible;

    fn is_promising(&mut self, candidate: &Specimen) -> bool {
        let example = Example::new(candidate.clone(), String::new());
        self.guess.mutant.is_none_or(|mutant| self.examiner.mistake_of(mutant, &example).is_some())
    }

    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Infallible> {
        let example = Example::new(candidate.clone(), text.to_owned());
        let holds = (self.flaw.is_none() || example.flaw(self.examiner.bench.language) == self.flaw)
            && self.guess.meets_conditions(self.examiner, &example)
            && is_new_ground(self.examiner, &example, self.known);
        self.best = if holds { example } else { self.best.clone() };
        Ok(holds)
    }
}

struct SameFault<'e, 'a> {
    examiner: &'e mut Examiner<'a>,
    best: Sighting,
    /// Only programs that one of these mutants is wrong on go to the checker. An empty list lets all through.
    suspects: &'e [usize],
    known: &'e [Cause],
    timeouts: usize,
    /// In a rehearsal, the programs whose answers were needed. Each is taken to have lost the fault.
    unanswered: Option<Vec<Arc<Example>>>,
}

enum Halt {
    Run(RunError),
    EnoughForeseen,
}

impl Interest for SameFault<'_, '_> {
    type Error = Halt;

    fn is_promising(&mut self, candidate: &Specimen) -> bool {
        let example = Example::new(candidate.clone(), String::new());
        let is_suspected = |&mutant: &usize| self.examiner.mistake_of(mutant, &example).is_some();
        self.timeouts < TIMEOUTS
            && (self.suspects.is_empty() || self.suspects.iter().any(is_suspected))
            && is_new_ground(self.examiner, &example, self.known)
    }

    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Halt> {
        let example = Example::new(candidate.clone(), text.to_owned());
        let sighting = match &mut self.unanswered {
            Some(unanswered) if !self.examiner.has_answer(text) => {
                unanswered.push(example);
                return if unanswered.len() < FORESIGHT { Ok(false) } else { Err(Halt::EnoughForeseen) };
            }
            Some(_) => self.examiner.fetched(text),
            None => self.examiner.ask(&example).map_err(Halt::Run)?,
        };
        let Some(sighting) = sighting else { return Ok(false) };
        if sighting.sort.symptom == Symptom::Timeout {
            self.timeouts += if sighting.answer.was_cut_short { 1 } else { FULL_TIMEOUT };
        }
        let is_same = sighting.sort == self.best.sort;
        self.best = if is_same { sighting } else { self.best.clone() };
        Ok(is_same)
    }
}
