//! Runs the command that builds a checker, and keeps its log.

use std::process::Command;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::answer::head_and_tail;
use super::command::SHELL;
use super::enclosure::{Enclosure, Input};
use super::error::RunError;
use super::exit::Exit;
use super::process::{Process, Stop, deadline_in};
use super::runner::stop_if_interrupted;

/// How many bytes are kept from each end of a long log.
const LOG_END: usize = 8000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Build {
    pub(crate) outcome: BuildOutcome,
    /// The head and tail of both outputs, in the order of writing.
    pub(crate) log: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum BuildOutcome {
    Succeeded,
    /// Holds a short cause, such as "exit status 2".
    Failed(String),
    TimedOut,
}

impl Build {
    pub(crate) fn run(script: &str, timeout: Duration, enclosure: &dyn Enclosure) -> Result<Build, RunError> {
        stop_if_interrupted()?;
        let mut shell = Command::new(SHELL);
        shell.arg("-c").arg(format!("exec 2>&1; {script}"));
        let mut process = Process::spawn(shell, Input::Nothing, Some(enclosure))?;
        let outcome = match process.wait(deadline_in(timeout))? {
            Stop::Exited(status) if status.success() => BuildOutcome::Succeeded,
            Stop::Exited(status) => BuildOutcome::Failed(Exit::new(status, true).to_string()),
            Stop::Exceeded(excess) => BuildOutcome::Failed(excess.to_string()),
            Stop::TimedOut => BuildOutcome::TimedOut,
        };
        stop_if_interrupted()?;
        // Standard error has only what came before the redirection, such as a syntax error.
        let output = [process.stderr.bytes.as_slice(), &process.stdout.bytes].concat();
        let log = enclosure.tidy(&String::from_utf8_lossy(&output));
        Ok(Build { outcome, log: head_and_tail(log.trim_end(), LOG_END) })
    }
}
