//! Puts a campaign's cases to its checkers, on all threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustc_hash::FxHashSet;

use super::Options;
use super::log::{Log, Record, WrongAnswer};
use crate::fuzzing::Testee;
use crate::logic::term::Symbol;
use crate::programs::generate::{Case, Generator};
use crate::run::checker::{Answer, LARGEST_GROUP, Outcome, RunError, interrupt};
use crate::text::progress::Progress;

/// A checker is not run again if it times out on each of its first this many programs.
const TIMEOUTS_TO_GIVE_UP: u64 = 24;
/// A checker that has timed out this often gets a time limit fitted to its speed.
const TIMEOUTS_TO_HURRY: u64 = 3;
const HAS_ANSWERED: u64 = u64::MAX;
/// The log keeps the text of this many of the first programs, unless it is longer than this.
const SAMPLES: u64 = 2400;
const LONGEST_SAMPLE: usize = 5000;
/// For a checker that takes many programs, a thread starts with this many cases at a time, and takes more for as long
/// as they are done within this time. A stop loses the cases in hand.
const FIRST_HANDFUL: usize = 32;
const TIME_FOR_A_HANDFUL: Duration = Duration::from_secs(30);

struct Run<'a> {
    generator: &'a Generator<'a>,
    testees: &'a [Testee<'a>],
    rule_names: Vec<Symbol>,
    /// For each checker, how often it has timed out, or `HAS_ANSWERED` once it has done anything else.
    timeouts: Vec<AtomicU64>,
    /// For each checker, its total number of time-outs.
    hangs: Vec<AtomicU64>,
}

/// Runs the cases that are not `done`, until all are, the deadline passes, or a signal arrives.
pub fn run(
    options: &Options,
    generator: &Generator,
    testees: &[Testee],
    log: &Log,
    done: &FxHashSet<u64>,
    deadline: Option<Instant>,
) -> Result<()> {
    let [timeouts, hangs] = [(); 2].map(|()| testees.iter().map(|_| AtomicU64::new(0)).collect());
    let run = Run { generator, testees, rule_names: generator.language.engine.rules.names(), timeouts, hangs };
    let cases = Mutex::new(options.shard.cases(options.count).filter(|id| !done.contains(id)));
    let progress = Progress::new(
        options.count.map(|count| options.shard.case_count(count).saturating_sub(done.len() as u64)),
        "programs",
    );
    let (failure, wrong_answers) = (OnceLock::new(), AtomicU64::new(0));
    let next_cases = |count: usize| {
        let is_over = failure.get().is_some()
            || interrupt::requested().is_some()
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || (0..testees.len()).all(|checker| run.has_given_up(checker));
        Some(cases.lock().ok()?.by_ref().take(count).collect::<Vec<u64>>()).filter(|ids| !ids.is_empty() && !is_over)
    };
    rayon::broadcast(|_| {
        let mut handful = FIRST_HANDFUL;
        while let Some(ids) = next_cases(if testees.iter().any(Testee::answers_together) { handful } else { 1 }) {
            let start = Instant::now();
            let append = |records: Vec<Record>| {
                records
                    .iter()
                    .try_fold(0, |wrong, record| log.append(record).map(|()| wrong + record.wrong.len() as u64))
            };
            match run.cases(&ids).and_then(append) {
                Ok(0) => {}
                Ok(wrong) => progress.remark(format_args!(
                    "{} wrong answers",
                    wrong_answers.fetch_add(wrong, Ordering::Relaxed) + wrong
                )),
                Err(error) if matches!(error.downcast_ref(), Some(RunError::Interrupted)) => {}
                Err(error) => _ = failure.set(error),
            }
            progress.advance(ids.len() as u64);
            let time_left = deadline.map_or(TIME_FOR_A_HANDFUL, |it| it.saturating_duration_since(Instant::now()));
            let factor = time_left.min(TIME_FOR_A_HANDFUL).div_duration_f32(start.elapsed()).min(16.0);
            handful = ((handful as f32 * factor) as usize).clamp(FIRST_HANDFUL, LARGEST_GROUP);
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

impl Run<'_> {
    fn has_given_up(&self, checker: usize) -> bool {
        (TIMEOUTS_TO_GIVE_UP..HAS_ANSWERED).contains(&self.timeouts[checker].load(Ordering::Relaxed))
    }

    fn cases(&self, ids: &[u64]) -> Result<Vec<Record>> {
        let cases: Vec<Case> = ids.iter().map(|&id| self.generator.case(id)).collect::<Result<_>>()?;
        let mut results: Vec<(Record, Vec<(usize, Answer)>)> =
            cases.iter().map(|it| (self.record(it), Vec::new())).collect();
        for (checker, testee) in self.testees.iter().enumerate() {
            let (taken, lacking): (Vec<usize>, Vec<usize>) =
                (0..cases.len()).partition(|&it| testee.takes(&cases[it].specimen));
            lacking.into_iter().for_each(|index| results[index].0.lacking.push(checker));
            // Until it has answered at all, a checker gets one program at a time, so that it can be given up on.
            let mut rest = &taken[..];
            while !rest.is_empty() && !self.has_given_up(checker) {
                let is_together =
                    testee.answers_together() && self.timeouts[checker].load(Ordering::Relaxed) == HAS_ANSWERED;
                let some = rest.split_off(..if is_together { rest.len() } else { 1 }).unwrap_or_default();
                let answers = self.answers(checker, some.iter().map(|&index| &cases[index]).collect())?;
                some.iter().zip(answers).for_each(|(&index, answer)| results[index].1.push((checker, answer)));
            }
            rest.iter().for_each(|&index| results[index].0.skipped.push(checker));
        }
        cases.into_iter().zip(results).map(|(case, (record, answers))| self.judged(case, record, answers)).collect()
    }

    fn answers(&self, checker: usize, cases: Vec<&Case>) -> Result<Vec<Answer>, RunError> {
        let answers = match cases[..] {
            [only] if self.hangs[checker].load(Ordering::Relaxed) >= TIMEOUTS_TO_HURRY => {
                vec![self.testees[checker].runner.run_hurried(&only.text)?]
            }
            _ => {
                self.testees[checker].answers(&cases.iter().map(|it| (&it.specimen, &*it.text)).collect::<Vec<_>>())?
            }
        };
        for has_hung in answers.iter().map(|answer| answer.outcome == Outcome::Timeout) {
            self.hangs[checker].fetch_add(u64::from(has_hung), Ordering::Relaxed);
            let count = |timeouts: u64| Some(if has_hung { timeouts.saturating_add(1) } else { HAS_ANSWERED });
            let _ = self.timeouts[checker].fetch_update(Ordering::Relaxed, Ordering::Relaxed, count);
        }
        Ok(answers)
    }

    fn judged(&self, mut case: Case, mut record: Record, answers: Vec<(usize, Answer)>) -> Result<Record> {
        let (language, oracle) = (self.generator.language, self.testees[0].oracle);
        if oracle.votes() && record.well_typed {
            case.specimen.value = oracle.vote(&answers.iter().map(|(_, answer)| answer.clone()).collect::<Vec<_>>());
            record.undecided = case.specimen.value.is_none();
        }
        let wrong = |(checker, answer): (usize, Answer)| {
            Some(WrongAnswer {
                checker,
                kind: self.testees[checker].oracle.symptom(&case.specimen, &case.text, &answer)?,
                answer,
            })
        };
        record.wrong = answers.into_iter().filter(|_| !record.undecided).filter_map(wrong).collect();
        if !record.wrong.is_empty() {
            // A checker must not be blamed for a text that does not mean the program that was labelled.
            let read_back =
                language.syntax.parse_program(&case.text).ok().filter(|program| *program == case.specimen.program);
            read_back.with_context(|| {
                format!("the syntax table does not read this program back as it printed it:\n{}", case.text)
            })?;
            (record.program, record.value) = (Some(case.text), case.specimen.value);
        } else if case.id < SAMPLES && case.text.len() <= LONGEST_SAMPLE {
            record.sample = Some(case.text);
        }
        Ok(record)
    }

    fn record(&self, case: &Case) -> Record {
        let specimen = &case.specimen;
        let used = specimen.verdict.typing().map_or(&[][..], |typing| &typing.rules);
        Record {
            case: case.id,
            size: specimen.size,
            well_typed: specimen.verdict.typing().is_some(),
            rules: (0..self.rule_names.len()).filter(|&index| used.contains(&self.rule_names[index])).collect(),
            mutant: specimen.mutant.map(|index| self.generator.mutants[index].id.clone()),
            program: None,
            sample: None,
            value: None,
            undecided: false,
            wrong: Vec::new(),
            skipped: Vec::new(),
            lacking: Vec::new(),
        }
    }
}
