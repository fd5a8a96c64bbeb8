//! Takes a program through a checker: writes its file, runs the command and judges what happened.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::answer::{Answer, Outcome, Transcript};
use super::batch::Pool;
use super::command::CommandLine;
use super::enclosure::{Enclosure, LAUNCH_FAILURE};
use super::error::RunError;
use super::exit::Exit;
use super::group::GroupPace;
use super::judge::Judge;
use super::observation::{Ending, Observation};
use super::pace::{Limits, Pace};
use super::process::Stop;
use super::scratch::Scratch;
use super::spec::Checker;
use super::{interrupt, single};
use crate::language::syntax::Syntax;

pub(super) const ERRORS_KEPT: usize = 10;

/// Held by each run that writes its verdict to a file which other runs may write too.
static SHARED_FILE: Mutex<()> = Mutex::new(());

/// Runs one checker for any number of threads. Dropping it ends its processes and removes its files.
#[derive(Debug)]
pub(crate) struct Runner {
    checker: Checker,
    pub(super) judge: Judge,
    /// Once the command is known to work, what looks like a failure to start is a crash.
    has_had_verdict: AtomicBool,
    pace: Pace,
    pub(super) group_pace: GroupPace,
    // Fields drop in order, and the processes should be gone before their folders are.
    pool: Pool,
    scratch: Scratch,
    command: CommandLine,
}

impl Runner {
    /// Programs will be in files named `program.EXTENSION`.
    pub(crate) fn new(checker: Checker, extension: &str) -> anyhow::Result<Runner> {
        Runner::with(checker, Scratch::new(extension)?, None)
    }

    /// Like [`Runner::new`], but every process is started inside `enclosure`.
    pub(crate) fn enclosed(checker: Checker, extension: &str, enclosure: Arc<dyn Enclosure>) -> anyhow::Result<Runner> {
        Runner::with(checker, Scratch::enclosed(Arc::clone(&enclosure), extension)?, Some(enclosure))
    }

    fn with(checker: Checker, scratch: Scratch, enclosure: Option<Arc<dyn Enclosure>>) -> anyhow::Result<Runner> {
        let (mut command, judge) = checker.compile()?;
        command.enclosure = enclosure;
        Ok(Runner {
            checker,
            command,
            judge,
            has_had_verdict: AtomicBool::new(false),
            pace: Pace::default(),
            group_pace: GroupPace::default(),
            pool: Pool::default(),
            scratch,
        })
    }

    pub(crate) fn for_language(checker: Checker, syntax: &Syntax) -> anyhow::Result<Runner> {
        Ok(Runner::new(checker, syntax.extension())?.with_values_of(syntax))
    }

    pub(crate) fn with_values_of(mut self, syntax: &Syntax) -> Runner {
        self.judge.takes_all_output = syntax.prints();
        self
    }

    pub(crate) fn checker(&self) -> &Checker {
        &self.checker
    }

    /// Whether its command has `{+}`.
    pub(crate) fn takes_many(&self) -> bool {
        self.command.takes_many()
    }

    /// Whether the deadline of its enclosure has passed.
    pub(crate) fn is_out_of_time(&self) -> bool {
        self.command.enclosure.as_ref().and_then(|it| it.deadline()).is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn run(&self, program: &str) -> Result<Answer, RunError> {
        self.run_within(program, None)
    }

    /// Gives up long before the time-out, once the checker is known to be fast. For when hangs are expected.
    pub(crate) fn run_hurried(&self, program: &str) -> Result<Answer, RunError> {
        self.run_within(program, self.pace.hurried(Limits::full(self.checker.protocol.timeout)))
    }

    fn run_within(&self, program: &str, hurried: Option<Limits>) -> Result<Answer, RunError> {
        let _turn = self.command.shares_a_file().then(|| SHARED_FILE.lock().unwrap_or_else(PoisonError::into_inner));
        let (limits, start) = (hurried.unwrap_or(Limits::full(self.checker.protocol.timeout)), Instant::now());
        let (outcome, transcript) = self.observe(&[program], limits)?;
        if outcome.is_verdict() {
            self.pace.add(start.elapsed());
        }
        let (printed_type, printed_value) = match outcome {
            Outcome::Accept => (self.judge.printed_type(&transcript), self.judge.printed_value(&transcript)),
            _ => (None, None),
        };
        Ok(Answer {
            was_cut_short: hurried.is_some() && outcome == Outcome::Timeout,
            printed_type,
            printed_value,
            output: transcript.excerpt(),
            errors: self.judge.errors(&transcript).into_iter().take(ERRORS_KEPT).map(|(_, error)| error).collect(),
            ..Answer::bare(outcome)
        })
    }

    /// Runs the checker once, and judges the run as a whole.
    pub(super) fn observe(&self, programs: &[&str], limits: Limits) -> Result<(Outcome, Transcript), RunError> {
        stop_if_interrupted()?;
        let file = self.scratch.write(programs)?;
        let observed = if self.checker.protocol.batch {
            self.pool.run(&self.command, &file.path(), limits)
        } else {
            single::run(&self.command, &file.path(), limits.answer)
        }?;
        // A job scheduler signals the checker along with us, and that death is not a crash.
        stop_if_interrupted()?;
        let text = |output| match &self.command.enclosure {
            Some(enclosure) => enclosure.tidy(&file.stable_text(output)),
            None => file.stable_text(output),
        };
        let transcript = Transcript { stdout: text(&observed.stdout), stderr: text(&observed.stderr) };
        let outcome = self.outcome(&observed, &transcript)?;
        self.has_had_verdict.fetch_or(outcome.is_verdict(), Ordering::Relaxed);
        Ok((outcome, transcript))
    }

    fn outcome(&self, observed: &Observation, transcript: &Transcript) -> Result<Outcome, RunError> {
        let unproven = !self.has_had_verdict.load(Ordering::Relaxed);
        let cannot_start = |cause: String| RunError::CannotStart {
            name: self.checker().name.clone(),
            cause: match transcript.excerpt().strip_prefix(LAUNCH_FAILURE) {
                Some(explanation) => explanation.to_owned(),
                None => format!("{cause}\n{}", transcript.excerpt()).trim_end().to_owned(),
            },
        };
        const UNREAD: &str = "it ended without reading a path from standard input";
        Ok(match observed.ending {
            Ending::Refused(refusal) => return Err(cannot_start(self.command.explain(refusal))),
            Ending::Stopped(Stop::Exited(status)) => {
                let exit = Exit::new(status, self.command.uses_shell());
                if unproven && exit.means_not_executed() {
                    return Err(cannot_start(exit.to_string()));
                }
                if unproven && observed.left_input_unread {
                    return Err(cannot_start(format!("{UNREAD} ({exit})")));
                }
                self.judge.outcome_of_exit(exit, transcript)
            }
            Ending::Stopped(Stop::TimedOut) => Outcome::Timeout,
            Ending::Stopped(Stop::Exceeded(excess)) => Outcome::Crash(excess.to_string()),
            Ending::Answered if unproven && observed.left_input_unread => {
                return Err(cannot_start(UNREAD.to_owned()));
            }
            Ending::Answered => self.judge.outcome_of_line(transcript),
            Ending::ClosedOutput => Outcome::Crash("closed its output without answering".into()),
        })
    }
}

pub(super) fn stop_if_interrupted() -> Result<(), RunError> {
    match interrupt::requested() {
        Some(_) => Err(RunError::Interrupted),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Protocol;
    use super::super::testing::{assert_cannot_start, crash, patterns, runner};
    use super::*;

    #[test]
    fn output_is_the_same_on_every_run() {
        let runner = runner(r"echo {}:1; dirname {}; printf '\377' >&2", Protocol::default());
        let answer = runner.run("").unwrap();
        assert_eq!(answer.output, "program.txt:1\n.\n\u{fffd}");
        assert_eq!(runner.run("").unwrap(), answer);
    }

    #[test]
    fn only_accepted_programs_have_a_type() {
        let runner = runner("sh {}", Protocol::default());
        assert_eq!(runner.run("echo int").unwrap().printed_type.unwrap(), "int");
        assert_eq!(runner.run("echo int; exit 1").unwrap().printed_type, None);
    }

    #[test]
    fn checker_that_removes_its_folder_harms_no_later_run() {
        let runner = runner("cat {} && rm {} && rmdir $(dirname {})", Protocol::default());
        for program in ["one", "two"] {
            assert_eq!(runner.run(program).unwrap().output, program);
        }
    }

    #[test]
    fn a_verdict_is_read_from_its_file_and_never_from_an_earlier_one() {
        let folder = tempfile::tempdir().unwrap();
        let shared = format!("{}/a verdict", folder.path().display());
        for (file, written) in [("{.}.out", "$(dirname {})/program.out"), ("{}.out", "{}.out"), (&shared, &shared)] {
            let protocol = Protocol { verdict_file: Some(file.to_owned()), ..Protocol::default() };
            let runner = runner(&format!("echo reject; [ -s {{}} ] && cp {{}} \"{written}\"; exit 0"), protocol);
            assert_eq!(runner.run("accept Int\n").unwrap().printed_type.unwrap(), "Int");
            assert_eq!(runner.run("reject").unwrap().outcome, Outcome::Reject);
            assert_eq!(runner.run("").unwrap().outcome, crash("wrote no verdict"));
        }
    }

    #[test]
    fn unusable_commands_cannot_start() {
        let plain = Protocol::default;
        assert_cannot_start("./no-such-checker {}", plain(), "was not found");
        assert_cannot_start("{}", plain(), "not executable");
        let matches_anything = patterns(None, Some(""));
        assert_cannot_start("exec ./missing", matches_anything, "./missing");
    }

    #[test]
    fn exit_127_is_a_crash_once_there_has_been_a_verdict() {
        let runner = runner("sh {}", Protocol::default());
        assert!(runner.run("exit 127").is_err());
        assert_eq!(runner.run("exit 1").unwrap().outcome, Outcome::Reject);
        let outcome = runner.run("exit 127").unwrap().outcome;
        assert_eq!(outcome, crash("exit status 127"));
    }
}
