//! Puts a campaign's cases to its checkers, on all threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use anyhow::{Context, Result};
use rustc_hash::FxHashSet;

use super::Options;
use super::log::{Log, Record, WrongAnswer};
use crate::fuzzing::triage::Oracle;
use crate::logic::term::Symbol;
use crate::programs::generate::{Case, Generator};
use crate::run::checker::{Outcome, RunError, Runner, interrupt};
use crate::text::progress::Progress;

/// A checker is not run again if it times out on each of its first this many programs.
const TIMEOUTS_TO_GIVE_UP: u64 = 24;
/// A checker that has timed out this often gets a time limit fitted to its speed.
const TIMEOUTS_TO_HURRY: u64 = 3;
const HAS_ANSWERED: u64 = u64::MAX;

struct Run<'a> {
    options: &'a Options,
    generator: &'a Generator<'a>,
    runners: &'a [Runner],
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
    runners: &[Runner],
    log: &Log,
    done: &FxHashSet<u64>,
    deadline: Option<Instant>,
) -> Result<()> {
    let [timeouts, hangs] = [(); 2].map(|()| runners.iter().map(|_| AtomicU64::new(0)).collect());
    let run = Run { options, generator, runners, rule_names: generator.language.engine.rules.names(), timeouts, hangs };
    let cases = Mutex::new(options.shard.cases(options.count).filter(|id| !done.contains(id)));
    let progress = Progress::new(
        options.count.map(|count| options.shard.case_count(count).saturating_sub(done.len() as u64)),
        "programs",
    );
    let (failure, wrong_answers) = (OnceLock::new(), AtomicU64::new(0));
    let next_case = || {
        let is_over = failure.get().is_some()
            || interrupt::requested().is_some()
            || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        cases.lock().ok()?.next().filter(|_| !is_over && !(0..runners.len()).all(|checker| run.has_given_up(checker)))
    };
    rayon::broadcast(|_| {
        while let Some(id) = next_case() {
            match run.case(id).and_then(|record| log.append(&record).map(|()| record.wrong.len() as u64)) {
                Ok(0) => {}
                Ok(wrong) => progress.remark(format_args!(
                    "{} wrong answers",
                    wrong_answers.fetch_add(wrong, Ordering::Relaxed) + wrong
                )),
                Err(error) if matches!(error.downcast_ref(), Some(RunError::Interrupted)) => {}
                Err(error) => _ = failure.set(error),
            }
            progress.advance(1);
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

impl Run<'_> {
    fn has_given_up(&self, checker: usize) -> bool {
        (TIMEOUTS_TO_GIVE_UP..HAS_ANSWERED).contains(&self.timeouts[checker].load(Ordering::Relaxed))
    }

    fn case(&self, id: u64) -> Result<Record> {
        let (language, mut case) = (self.generator.language, self.generator.case(id)?);
        let (mut record, mut answers) = (self.record(&case), Vec::new());
        for (checker, runner) in self.runners.iter().enumerate() {
            if self.has_given_up(checker) {
                record.skipped.push(checker);
                continue;
            }
            let is_known_to_hang = self.hangs[checker].load(Ordering::Relaxed) >= TIMEOUTS_TO_HURRY;
            let answer = if is_known_to_hang { runner.run_hurried(&case.text) } else { runner.run(&case.text) }?;
            self.hangs[checker].fetch_add(u64::from(answer.outcome == Outcome::Timeout), Ordering::Relaxed);
            let count = |timeouts: u64| {
                Some(if answer.outcome == Outcome::Timeout { timeouts.saturating_add(1) } else { HAS_ANSWERED })
            };
            let _ = self.timeouts[checker].fetch_update(Ordering::Relaxed, Ordering::Relaxed, count);
            answers.push((checker, answer));
        }
        let oracle = Oracle::new(language, self.options.compared, self.runners);
        if oracle.votes() && record.well_typed {
            case.specimen.value = oracle.vote(&answers.iter().map(|(_, answer)| answer.clone()).collect::<Vec<_>>());
            record.undecided = case.specimen.value.is_none();
        }
        let wrong =
            |(checker, answer)| Some(WrongAnswer { checker, kind: oracle.symptom(&case.specimen, &answer)?, answer });
        record.wrong = answers.into_iter().filter(|_| !record.undecided).filter_map(wrong).collect();
        if !record.wrong.is_empty() {
            // A checker must not be blamed for a text that does not mean the program that was labelled.
            let read_back =
                language.syntax.parse_program(&case.text).ok().filter(|program| *program == case.specimen.program);
            read_back.with_context(|| {
                format!("the syntax table does not read this program back as it printed it:\n{}", case.text)
            })?;
            (record.program, record.value) = (Some(case.text), case.specimen.value);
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
            value: None,
            undecided: false,
            wrong: Vec::new(),
            skipped: Vec::new(),
        }
    }
}
