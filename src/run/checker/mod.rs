//! Runs an external checker on programs and says what it did.
//!
//! Whatever the child does is data, and comes back as an [`Answer`]. A [`RunError`] means that we
//! are in trouble, or that the user's command is unusable.

mod answer;
mod batch;
mod build;
mod command;
mod enclosure;
mod error;
mod exit;
mod group;
mod group_leader;
pub(crate) mod interrupt;
mod judge;
mod observation;
mod pace;
mod path_pipe;
mod process;
mod protocol;
mod runner;
mod scratch;
mod screen;
mod single;
mod spec;
#[cfg(test)]
mod testing;

pub(crate) use answer::{Answer, Outcome, Reported};
pub(crate) use build::{Build, BuildOutcome};
pub(crate) use command::{SHELL, explain_refusal};
pub(crate) use enclosure::{Enclosure, Input, LAUNCH_FAILURE, Started, Streams};
pub(crate) use error::RunError;
pub(crate) use group::LARGEST_GROUP;
pub(crate) use group_leader::GroupLeader;
pub(crate) use process::{Excess, Stop, poll_until};
pub(crate) use protocol::{Compared, ExitMeaning, Protocol, seconds};
pub(crate) use runner::Runner;
pub(crate) use scratch::plain_temporary_folder;
pub(crate) use spec::Checker;

/// Reads a text as the output of a checker, in each way that there is. It is for fuzzing.
pub(crate) fn scan(text: &str) {
    static JUDGE: std::sync::LazyLock<judge::Judge> = std::sync::LazyLock::new(|| {
        let error = Some(r"(?<file>\w*):(?<line>\w*):?(?<class>\w*)".to_owned());
        judge::Judge::new(&Protocol { error, batch: true, ..Protocol::default() }).expect("the pattern is valid")
    });
    let transcript = answer::Transcript { stdout: screen::as_shown(text), stderr: String::new() };
    assert!(!transcript.stdout.contains(['\x1b', '\r']));
    let _ = (JUDGE.errors(&transcript), JUDGE.outcome_of_line(&transcript), text.parse::<ExitMeaning>());
}
