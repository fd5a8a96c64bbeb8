//! The reasons for which a run has no answer at all.

use std::io;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    #[error("cannot start checker `{name}`: {cause}")]
    CannotStart { name: String, cause: String },
    #[error("interrupted")]
    Interrupted,
    #[error("cannot run a checker")]
    Io(#[from] io::Error),
}

impl From<rustix::io::Errno> for RunError {
    fn from(errno: rustix::io::Errno) -> RunError {
        RunError::Io(errno.into())
    }
}
