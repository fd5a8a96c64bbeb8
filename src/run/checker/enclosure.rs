//! What a runner needs from a place that runs commands on its own terms, such as a sandbox.

use std::fmt::Debug;
use std::io;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use super::process::Stop;

/// Starts what an enclosure writes to standard error when it gives up with status 126 or 127.
pub(crate) const LAUNCH_FAILURE: &str = "inhabit: ";

pub(crate) enum Input<'a> {
    Nothing,
    File(&'a str),
    Pipe(OwnedFd),
}

pub(crate) struct Streams<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) stdout: OwnedFd,
    pub(crate) stderr: OwnedFd,
}

/// A command that was started, with all the processes that it starts.
pub(crate) trait Started: Debug + Send {
    /// Polls as ready once the command has ended.
    fn ended(&self) -> BorrowedFd<'_>;

    fn kill(&mut self);

    /// Blocks unless the command has ended.
    fn reap(&mut self) -> io::Result<Stop>;
}

/// It runs one command at a time.
pub(crate) trait Enclosure: Debug + Send + Sync {
    /// Starts the program and arguments of `command` inside.
    fn start(&self, command: &Command, streams: Streams) -> io::Result<Box<dyn Started>>;

    /// Where programs go. Its path must need no quoting.
    fn programs_folder(&self) -> &Path;

    /// Empties the programs' folder, and writes these paths and texts there. The enclosure does it from within, because
    /// its commands may have left links in that folder.
    fn lay_out(&self, files: &[(&str, &str)]) -> io::Result<()>;

    /// The time at which any command has run for too long.
    fn deadline(&self) -> Option<Instant>;

    /// Takes out of a command's output whatever is only there because of the enclosure.
    fn tidy(&self, output: &str) -> String;
}
