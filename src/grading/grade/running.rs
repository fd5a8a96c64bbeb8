//! Builds one submission on a confined copy, and runs it on every case.

use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Options;
use super::trial::{CaseResult, Failure, Standing, Trial};
use crate::fuzzing::Symptom;
use crate::grading::submissions::{CourseFiles, Submission};
use crate::grading::suite::{Part, Suite, TestCase};
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::run::checker::{Answer, BuildOutcome, Checker, Outcome, Protocol, RunError, Runner};
use crate::run::sandbox::{Sandbox, Workspace};
use crate::text::progress::Progress;

/// A submission is abandoned if it times out on each of its first this many cases, which are drawn from the `SIMPLEST`
/// smallest.
const TIMEOUTS_TO_GIVE_UP: usize = 4;
const SIMPLEST: usize = 24;
/// A submission that hangs on this many cases but answers others gets a limit fitted to its own speed for the rest.
const TIMEOUTS_TO_HURRY: usize = 3;
const HURRIED_FACTOR: u32 = 10;
const HURRIED_LEAST: Duration = Duration::from_millis(500);
/// A checker that takes many programs gets at most this many in a run.
const GROUP: usize = 200;

/// What the trials of one class share.
pub struct Trials<'a> {
    pub suite: &'a Suite,
    pub options: &'a Options,
    pub course: &'a CourseFiles,
    pub sandbox: &'a Sandbox,
    language: &'a Language,
    /// The cases in the order that they are given in. Those of one slice may be given together.
    order: Vec<Vec<usize>>,
    /// Every run holds this lock shared. A retry after a time-out holds it exclusively, to have the machine to itself.
    machine: RwLock<()>,
}

/// The cases of one submission, as they are run.
struct Sitting<'a> {
    trials: &'a Trials<'a>,
    workspace: &'a Workspace,
    runner: Runner,
    timeouts: usize,
    slowest: Option<Duration>,
    is_hurried: bool,
}

/// Why a submission was not run in full, and the same in words for the student.
type Ending = Option<(Standing, String)>;

impl<'a> Trials<'a> {
    pub fn new(
        suite: &'a Suite,
        options: &'a Options,
        course: &'a CourseFiles,
        sandbox: &'a Sandbox,
        language: &'a Language,
    ) -> Trials<'a> {
        Trials { suite, options, course, sandbox, language, order: order(&suite.cases), machine: RwLock::new(()) }
    }

    /// The time for the submission counts from `start`. The progress advances by all the cases, run or not.
    pub fn run(&self, submission: &Submission, start: Instant, progress: &Progress) -> Result<Trial> {
        let results = vec![CaseResult::NotRun; self.suite.cases.len()];
        let mut trial = Trial {
            standing: Standing::Graded,
            message: None,
            notes: Vec::new(),
            build_log: None,
            obstacle: None,
            results,
        };
        let workspace = self.sandbox.workspace(self.options.deadline.and_then(|time| start.checked_add(time)))?;
        let ended = match submission.copy_to(workspace.folder(), &self.mentioned_paths(), self.course) {
            Err(error) => Some((Standing::Unreadable, format!("The submission could not be read: {error:#}."))),
            Ok(notes) => {
                trial.notes = notes;
                match self.build(&workspace, &mut trial)? {
                    None => self.run_cases(&workspace, &mut trial.results, progress)?,
                    failed => failed,
                }
            }
        };
        progress.advance(trial.results.iter().filter(|result| matches!(result, CaseResult::NotRun)).count() as u64);
        (trial.standing, trial.message) =
            ended.map_or((Standing::Graded, None), |(standing, message)| (standing, Some(message)));
        let obstacle = trial.complaints().find_map(|text| self.sandbox.obstacle(text));
        Ok(Trial { obstacle, ..trial })
    }

    /// The words of the commands, some of which are paths that tell a wrapper folder from the project.
    fn mentioned_paths(&self) -> Vec<String> {
        self.options.commands().flat_map(|command| shlex::split(command).unwrap_or_default()).collect()
    }

    fn build(&self, workspace: &Workspace, trial: &mut Trial) -> Result<Ending> {
        let Some(command) = &self.options.build else { return Ok(None) };
        let built = self.patiently(
            || workspace.build(command, self.options.build_timeout),
            |built| built.outcome == BuildOutcome::TimedOut && !workspace.is_out_of_time(),
        )?;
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
        let runner = workspace.runner(
            Checker { protocol: Protocol { timeout, ..checker.protocol.clone() }, ..checker.clone() },
            &self.suite.manifest.options.extension,
        )?;
        Ok(runner.with_values_of(&self.language.syntax))
    }

    fn run_cases(&self, workspace: &Workspace, results: &mut [CaseResult], progress: &Progress) -> Result<Ending> {
        let runner = self.runner(workspace, self.options.checker.protocol.timeout)?;
        let mut sitting = Sitting { trials: self, workspace, runner, timeouts: 0, slowest: None, is_hurried: false };
        for group in &self.order {
            for (&index, answer) in group.iter().zip(sitting.together(group)?) {
                let case = &self.suite.cases[index];
                let answer = match answer.map_or_else(|| sitting.alone(case), |answer| Ok(Ok(answer)))? {
                    Ok(answer) => answer,
                    Err(ending) => return Ok(Some(ending)),
                };
                let failure = self.symptom(case, &answer).map(|symptom| Failure { symptom, answer });
                results[index] = failure.map_or(CaseResult::Passed, CaseResult::Failed);
                progress.advance(1);
                if sitting.slowest.is_none() && sitting.timeouts == TIMEOUTS_TO_GIVE_UP {
                    let message = format!(
                        "The checker ran out of time on each of its first {TIMEOUTS_TO_GIVE_UP} cases, and was given no more."
                    );
                    return Ok(Some((Standing::GivenUp, message)));
                }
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

impl Sitting<'_> {
    /// Groups have both verdicts, and no answer is asked for again, since either would tell the checker something.
    fn together(&self, group: &[usize]) -> Result<Vec<Option<Answer>>> {
        let programs: Vec<&str> = group.iter().map(|&index| &*self.trials.suite.cases[index].program).collect();
        match self.trials.patiently(|| self.runner.run_together(&programs), |_| false) {
            Err(RunError::CannotStart { .. }) => Ok(vec![None; group.len()]),
            answers => Ok(answers?),
        }
    }

    fn alone(&mut self, case: &TestCase) -> Result<Result<Answer, (Standing, String)>> {
        let timed = || {
            let start = Instant::now();
            Ok((self.runner.run(&case.program)?, start.elapsed()))
        };
        let is_late = || self.workspace.is_out_of_time();
        let out_of_time = "The time for grading ran out, and the cases that were left count as failed.";
        let (answer, time) = match self.trials.patiently(timed, |(it, _)| it.outcome == Outcome::Timeout && !is_late())
        {
            _ if is_late() => return Ok(Err((Standing::OutOfTime, out_of_time.to_owned()))),
            // The cause is withheld for a hidden case, because the checker's output could reveal that case to the student.
            Err(RunError::CannotStart { cause, .. }) => {
                let cause = if case.part == Part::Visible { format!(": {cause}") } else { String::new() };
                return Ok(Err((Standing::CannotStart, format!("The checker could not be started{cause}"))));
            }
            other => other?,
        };
        match answer.outcome {
            Outcome::Timeout => self.timeouts += 1,
            _ => self.slowest = self.slowest.max(Some(time)),
        }
        if let Some(slowest) = self.slowest.filter(|_| self.timeouts >= TIMEOUTS_TO_HURRY && !self.is_hurried) {
            let limit = (slowest * HURRIED_FACTOR).max(HURRIED_LEAST).min(self.trials.options.checker.protocol.timeout);
            (self.runner, self.is_hurried) = (self.trials.runner(self.workspace, limit)?, true);
        }
        Ok(Ok(answer))
    }
}

/// The same shuffle for every submission, so that the order says nothing of a verdict. Hidden cases come last, or a
/// checker could save them and print them into the feedback on a visible one. The first cases come alone, to see whether
/// the checker works at all.
fn order(cases: &[TestCase]) -> Vec<Vec<usize>> {
    let (mut visible, mut hidden): (Vec<usize>, Vec<usize>) =
        (0..cases.len()).partition(|&index| cases[index].part == Part::Visible);
    let choices = &mut Choices::seeded(cases.iter().map(|case| case.program.len() as u64).sum(), 0);
    visible.sort_by_key(|&index| cases[index].size);
    let (simplest, rest) = (SIMPLEST.min(visible.len()), TIMEOUTS_TO_GIVE_UP.min(visible.len()));
    choices.shuffle(&mut visible[..simplest]);
    choices.shuffle(&mut visible[rest..]);
    choices.shuffle(&mut hidden);
    let groups = visible[..rest].chunks(1).chain(visible[rest..].chunks(GROUP)).chain(hidden.chunks(GROUP));
    groups.map(<[usize]>::to_vec).collect()
}
