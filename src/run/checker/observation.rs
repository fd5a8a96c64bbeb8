//! What was seen of a checker during one program, before any of it is judged.

use std::{io, mem};

use rustix::io::Errno;

use super::error::RunError;
use super::process::{Process, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// The system would not execute the command.
    Refused(Errno),
    Stopped(Stop),
    /// A batch checker wrote a line.
    Answered,
    /// A batch checker lives on, but can no longer answer.
    ClosedOutput,
}

#[derive(Debug)]
pub(super) struct Observation {
    pub(super) ending: Ending,
    pub(super) stdout: Vec<u8>,
    pub(super) stderr: Vec<u8>,
    /// A batch checker ended with no verdict and without having read the path.
    pub(super) left_input_unread: bool,
}

impl Observation {
    /// Moves the output so far out of `process`.
    pub(super) fn take(process: &mut Process, ending: Ending) -> Observation {
        Observation {
            ending,
            stdout: mem::take(&mut process.stdout.bytes),
            stderr: mem::take(&mut process.stderr.bytes),
            left_input_unread: false,
        }
    }

    /// A failed spawn as an observation. Running out of processes, memory or descriptors is an `Err` instead, since the
    /// command is not at fault.
    pub(super) fn of_failed_spawn(error: io::Error) -> Result<Observation, RunError> {
        match Errno::from_io_error(&error) {
            None | Some(Errno::AGAIN | Errno::NOMEM | Errno::MFILE | Errno::NFILE) => Err(error.into()),
            Some(refusal) => Ok(Observation {
                ending: Ending::Refused(refusal),
                stdout: Vec::new(),
                stderr: Vec::new(),
                left_input_unread: false,
            }),
        }
    }
}
