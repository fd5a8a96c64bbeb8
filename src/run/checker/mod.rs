//! Runs an external checker on one program and says what it did.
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
pub(crate) mod interrupt;
mod judge;
mod observation;
mod pace;
mod path_pipe;
mod process;
mod protocol;
mod runner;
mod scratch;
mod single;
mod spec;
#[cfg(test)]
mod testing;

pub(crate) use answer::{Answer, Outcome};
pub(crate) use build::{Build, BuildOutcome};
pub(crate) use command::explain_refusal;
pub(crate) use enclosure::{Enclosure, LAUNCH_FAILURE};
pub(crate) use error::RunError;
pub(crate) use protocol::{Compared, Protocol, seconds};
pub(crate) use runner::Runner;
pub(crate) use scratch::plain_temporary_folder;
pub(crate) use spec::Checker;
