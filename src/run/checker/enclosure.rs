//! What a runner needs from a place that runs commands on its own terms, such as a sandbox.

use std::fmt::Debug;
use std::path::Path;
use std::process::Command;

/// Starts what a launcher writes to standard error when it gives up with status 126 or 127.
pub(crate) const LAUNCH_FAILURE: &str = "inhabit: ";

pub(crate) trait Enclosure: Debug + Send + Sync {
    /// A command that runs the program and arguments of `command` inside.
    fn enclose(&self, command: &Command) -> Command;

    /// A folder that commands can read but not change. Its path must need no quoting.
    fn programs_folder(&self) -> &Path;

    /// Takes out of a command's output whatever is only there because of the enclosure.
    fn tidy(&self, output: &str) -> String;
}
