//! Notices the end of a child without reaping it, and says how it ended.

use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::{fmt, io, thread};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use signal_hook::low_level::signal_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Code(i32),
    Signal(i32),
}

impl Exit {
    pub(super) fn new(status: ExitStatus, from_shell: bool) -> Exit {
        match status.code() {
            // A shell reports that a signal killed its command as 128 plus the signal's number.
            Some(code @ 129..=159) if from_shell => Exit::Signal(code - 128),
            Some(code) => Exit::Code(code),
            None => Exit::Signal(status.signal().unwrap_or_default()),
        }
    }

    /// Whether this is how shells and `env` say that they could not execute a command.
    pub(super) fn means_not_executed(self) -> bool {
        matches!(self, Exit::Code(126 | 127))
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Exit::Code(code) => write!(f, "exit status {code}"),
            Exit::Signal(signal) => match signal_name(signal) {
                Some(name) => write!(f, "killed by {name}"),
                None => write!(f, "killed by signal {signal}"),
            },
        }
    }
}

/// A descriptor that polls as ready once the child `pid` has ended.
pub(super) fn watch(pid: Pid) -> io::Result<OwnedFd> {
    #[cfg(target_os = "linux")]
    if let Ok(pidfd) = rustix::process::pidfd_open(pid, rustix::process::PidfdFlags::empty()) {
        return Ok(pidfd);
    }
    watch_from_thread(pid)
}

fn watch_from_thread(pid: Pid) -> io::Result<OwnedFd> {
    let (reader, writer) = io::pipe()?;
    thread::Builder::new().spawn(move || {
        let leave_unreaped = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        let _ = retry_on_intr(|| waitid(WaitId::Pid(pid), leave_unreaped));
        drop(writer);
    })?;
    Ok(reader.into())
}

#[cfg(test)]
mod tests {
    use std::process::{Command, Stdio};

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    use super::*;

    #[test]
    fn both_kinds_of_watch_see_the_end_and_leave_the_status() {
        for watch in [watch, watch_from_thread] {
            let mut child = Command::new("sh").args(["-c", "read line; exit 3"]).stdin(Stdio::piped()).spawn().unwrap();
            let ended = watch(Pid::from_child(&child)).unwrap();
            let mut fds = [PollFd::new(&ended, PollFlags::IN)];
            assert_eq!(poll(&mut fds, Some(&Timespec::default())), Ok(0));
            drop(child.stdin.take());
            assert_eq!(poll(&mut fds, None), Ok(1));
            assert_eq!(child.wait().unwrap().code(), Some(3));
        }
    }
}
