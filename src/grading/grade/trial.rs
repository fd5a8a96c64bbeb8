//! Builds one submission on a confined copy, and runs it on every case.

use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use super::Options;
use crate::fuzzing::Symptom;
use crate::grading::submissions::Submission;
use crate::grading::suite::{Part, Suite, TestCase};
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::run::checker::{Answer, BuildOutcome, Checker, Outcome, Protocol, RunError, Runner};
use crate::run::sandbox::{Sandbox, Workspace};

/// A submission is abandoned if it times out on each of its first this many cases, which are drawn from the `SIMPLEST`
/// smallest.
const TIMEOUTS_TO_GIVE_UP: usize = 4;
const SIMPLEST: usize = 24;
/// A submission that hangs on this many cases but answers others gets a limit fitted to its own speed for the rest.
const TIMEOUTS_TO_HURRY: usize = 3;
const HURRIED_FACTOR: u32 = 10;
const HURRIED_LEAST: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    Graded,
    Unreadable,
    BuildFailed,
    CannotStart,
    GivenUp,
    OutOfTime,
}

#[derive(Clone)]
pub enum CaseResult {
    Passed,
    Failed(Failure),
    NotRun,
}

#[derive(Clone)]
pub struct Failure {
    pub symptom: Symptom,
    pub answer: Answer,
}

pub struct Trial {
    pub standing: Standing,
    /// Why the standing is not `Graded`, in words for the student.
    pub message: Option<String>,
    /// What was left out or renamed in the copy.
    pub notes: Vec<String>,
    pub build_log: Option<String>,
    /// In the order of the suite.
    pub results: Vec<CaseResult>,
}

/// What the trials of one class share.
pub struct Trials<'a> {
    pub suite: &'a Suite,
    pub options: &'a Options,
    sandbox: &'a Sandbox,
    language: &'a Language,
    deadline: Option<Instant>,
    order: Vec<usize>,
    /// Every run holds this lock shared. A retry after a time-out holds it exclusively, to have the machine to itself.
    machine: RwLock<()>,
}

impl<'a> Trials<'a> {
    pub fn new(
        suite: &'a Suite,
        options: &'a Options,
        sandbox: &'a Sandbox,
        language: &'a Language,
        deadline: Option<Instant>,
    ) -> Trials<'a> {
        Trials { suite, options, sandbox, language, deadline, order: order(&suite.cases), machine: RwLock::new(()) }
    }

    pub fn run(&self, submission: &Submission) -> Result<Trial> {
        let results = vec![CaseResult::NotRun; self.suite.cases.len()];
        let mut trial =
            Trial { standing: Standing::Graded, message: None, notes: Vec::new(), build_log: None, results };
        let workspace = self.sandbox.workspace()?;
        let ended = match submission.copy_to(workspace.folder(), &self.mentioned_paths()) {
            Err(error) => Some((Standing::Unreadable, format!("The submission could not be read: {error:#}."))),
            Ok(notes) => {
                trial.notes = notes;
                match self.build(&workspace, &mut trial)? {
                    None => self.run_cases(&workspace, &mut trial.results)?,
                    failed => failed,
                }
            }
        };
        (trial.standing, trial.message) =
            ended.map_or((Standing::Graded, None), |(standing, message)| (standing, Some(message)));
        Ok(trial)
    }

    /// The words of the commands, some of which are paths that tell a wrapper folder from the project.
    fn mentioned_paths(&self) -> Vec<String> {
        let commands = self.options.build.iter().chain([&self.options.checker.command]);
        commands.flat_map(|command| shlex::split(command).unwrap_or_default()).collect()
    }

    fn build(&self, workspace: &Workspace, trial: &mut Trial) -> Result<Option<(Standing, String)>> {
        let Some(command) = &self.options.build else { return Ok(None) };
        let build = || {
            let left =
                self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            workspace.build(command, self.options.build_timeout.min(left))
        };
        let built = self.patiently(build, |built| built.outcome == BuildOutcome::TimedOut)?;
        trial.build_log = Some(built.log);
        Ok(match built.outcome {
            BuildOutcome::Succeeded => None,
            BuildOutcome::Failed(cause) => Some((Standing::BuildFailed, format!("The build failed: {cause}."))),
            BuildOutcome::TimedOut => Some((Standing::BuildFailed, "The build ran out of time.".to_owned())),
        })
    }

    /// Runs something, and if it times out, runs it again while nothing else does.
    fn patiently<T>(
        &self,
        run: impl Fn() -> Result<T, RunError>,
        timed_out: impl Fn(&T) -> bool,
    ) -> Result<T, RunError> {
        let shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        let first = run()?;
        drop(shared);
        if !timed_out(&first) {
            return Ok(first);
        }
        let _alone = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        run()
    }

    fn runner(&self, workspace: &Workspace, timeout: Duration) -> Result<Runner> {
        let checker = &self.options.checker;
        workspace.runner(
            Checker { protocol: Protocol { timeout, ..checker.protocol.clone() }, ..checker.clone() },
            &self.suite.manifest.options.extension,
        )
    }

    fn run_cases(&self, workspace: &Workspace, results: &mut [CaseResult]) -> Result<Option<(Standing, String)>> {
        let full_limit = self.options.checker.protocol.timeout;
        let mut runner = self.runner(workspace, full_limit)?;
        let (mut timeouts, mut slowest, mut is_hurried) = (0, None, false);
        for &index in &self.order {
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Ok(Some((
                    Standing::OutOfTime,
                    "The time for grading ran out, and the cases that were left count as failed.".to_owned(),
                )));
            }
            let case = &self.suite.cases[index];
            let timed = || {
                let start = Instant::now();
                Ok((runner.run(&case.program)?, start.elapsed()))
            };
            let (answer, time) = match self.patiently(timed, |(answer, _)| answer.outcome == Outcome::Timeout) {
                // The cause is withheld for a hidden case, because the checker's output could reveal that case to the
                // student.
                Err(RunError::CannotStart { cause, .. }) => {
                    let cause = if case.part == Part::Visible { format!(": {cause}") } else { String::new() };
                    return Ok(Some((Standing::CannotStart, format!("The checker could not be started{cause}"))));
                }
                other => other?,
            };
            if answer.outcome == Outcome::Timeout {
                timeouts += 1
            } else {
                slowest = slowest.max(Some(time))
            }
            results[index] = self
                .symptom(case, &answer)
                .map_or(CaseResult::Passed, |symptom| CaseResult::Failed(Failure { symptom, answer }));
            match slowest {
                None if timeouts == TIMEOUTS_TO_GIVE_UP => {
                    return Ok(Some((
                        Standing::GivenUp,
                        format!(
                            "The checker ran out of time on each of its first {timeouts} cases, and was given no more."
                        ),
                    )));
                }
                Some(slowest) if timeouts >= TIMEOUTS_TO_HURRY && !is_hurried => {
                    runner = self.runner(workspace, (slowest * HURRIED_FACTOR).max(HURRIED_LEAST).min(full_limit))?;
                    is_hurried = true;
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn symptom(&self, case: &TestCase, answer: &Answer) -> Option<Symptom> {
        let is_right_type = |printed: &str| {
            let (language, Some(expected)) = (self.language, &case.program_type) else { return true };
            printed == expected
                || language
                    .syntax
                    .parse_type(expected)
                    .is_ok_and(|expected| language.is_spelling_of(printed, &expected))
        };
        let expected_value = case.value.as_deref().filter(|_| self.options.compared.values);
        Symptom::judge(case.is_well_typed(), answer, self.options.compared.types.then_some(&is_right_type))
            .or_else(|| Symptom::of_value(self.language, expected_value?, answer))
            .or_else(|| Symptom::of_error(case.errors.as_ref().filter(|_| self.options.compared.errors)?, answer))
    }
}

/// The same shuffle for every submission, so that the order says nothing of a verdict. Hidden cases come last, or a
/// checker could save them and print them into the feedback on a visible one.
fn order(cases: &[TestCase]) -> Vec<usize> {
    let (mut visible, mut hidden): (Vec<usize>, Vec<usize>) =
        (0..cases.len()).partition(|&index| cases[index].part == Part::Visible);
    let choices = &mut Choices::seeded(cases.iter().map(|case| case.program.len() as u64).sum(), 0);
    visible.sort_by_key(|&index| cases[index].size);
    let (simplest, rest) = (SIMPLEST.min(visible.len()), TIMEOUTS_TO_GIVE_UP.min(visible.len()));
    choices.shuffle(&mut visible[..simplest]);
    choices.shuffle(&mut visible[rest..]);
    choices.shuffle(&mut hidden);
    [visible, hidden].concat()
}
