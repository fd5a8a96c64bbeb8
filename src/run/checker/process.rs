//! Supervises one child: collects its output, waits with a deadline and kills its process group.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::buffer::spare_capacity;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionread, read, retry_on_intr};

use super::enclosure::{Enclosure, Input, Started, Streams};
use super::error::RunError;
use super::group_leader::GroupLeader;
use super::interrupt;

/// How much a child may write about one program, on both outputs together.
const OUTPUT_LIMIT_MIB: usize = 16;

/// A process stuck in the kernel can outlive SIGKILL, and is abandoned after this long.
const TIME_TO_DIE: Duration = Duration::from_secs(2);

/// Keeps a wait within what `Instant` and every system's `poll` can express.
const LONGEST_WAIT: Duration = Duration::from_secs(20 * 24 * 60 * 60);

pub(super) fn deadline_in(time: Duration) -> Instant {
    Instant::now() + time.min(LONGEST_WAIT)
}

/// Why there is no point in waiting any longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Exited(ExitStatus),
    TimedOut,
    Exceeded(Excess),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Output,
    Memory { mib: u64 },
}

impl std::fmt::Display for Excess {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Excess::Output => write!(f, "wrote more than {OUTPUT_LIMIT_MIB} MiB"),
            Excess::Memory { mib } => write!(f, "used more memory than the {mib} MiB that --memory allows"),
        }
    }
}

/// What a wait found. Nothing is set if it reached its deadline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ready {
    pub(super) stdout: bool,
    stderr: bool,
    ended: bool,
}

/// Dropping it kills the command and all that it started.
#[derive(Debug)]
pub(super) struct Process {
    /// `None` once it is reaped, since its number may then be given to someone else.
    started: Option<Box<dyn Started>>,
    /// No wait goes on beyond this.
    latest: Option<Instant>,
    pub(super) stdout: Capture,
    pub(super) stderr: Capture,
}

impl Process {
    pub(super) fn spawn(command: Command, input: Input, enclosure: Option<&dyn Enclosure>) -> io::Result<Process> {
        let (stdout, stdout_writer) = io::pipe()?;
        let (stderr, stderr_writer) = io::pipe()?;
        let streams = Streams { input, stdout: stdout_writer.into(), stderr: stderr_writer.into() };
        let started = match enclosure {
            Some(enclosure) => enclosure.start(&command, streams)?,
            None => Box::new(GroupLeader::start(command, streams)?),
        };
        Ok(Process {
            started: Some(started),
            latest: enclosure.and_then(Enclosure::deadline),
            stdout: Capture::new(stdout.into()),
            stderr: Capture::new(stderr.into()),
        })
    }

    fn clipped(&self, deadline: Instant) -> Instant {
        self.latest.map_or(deadline, |latest| latest.min(deadline))
    }

    /// Collects output until there is a reason to stop.
    pub(super) fn wait(&mut self, deadline: Instant) -> Result<Stop, RunError> {
        loop {
            let ready = self.poll(deadline)?;
            if let Some(stop) = self.advance(ready, deadline)? {
                return Ok(stop);
            }
        }
    }

    /// Sleeps until the child writes or ends, or the deadline passes.
    pub(super) fn poll(&self, deadline: Instant) -> Result<Ready, RunError> {
        // The exit is polled first, so that it is never reported ahead of earlier output.
        let ended = self.started.as_ref().map(|started| started.ended());
        let watched = [ended, self.stdout.pipe(), self.stderr.pipe(), interrupt::alarm()];
        let [ended, stdout, stderr, interrupted] = poll_until(watched, self.clipped(deadline))?;
        if interrupted {
            return Err(RunError::Interrupted);
        }
        Ok(Ready { stdout, stderr, ended })
    }

    /// Deals with what [`Process::poll`] found.
    pub(super) fn advance(&mut self, ready: Ready, deadline: Instant) -> io::Result<Option<Stop>> {
        let mut stop = None;
        if ready.ended {
            stop = self.kill_and_reap()?;
            // A process that left the group may hold the pipes open, so read only what is there and do not wait for
            // EOF.
            self.stdout.read_pending()?;
            self.stderr.read_pending()?;
        } else {
            if ready.stdout {
                self.stdout.read_some()?;
            }
            if ready.stderr {
                self.stderr.read_some()?;
            }
        }
        if self.stdout.bytes.len() + self.stderr.bytes.len() > OUTPUT_LIMIT_MIB << 20 {
            return Ok(Some(Stop::Exceeded(Excess::Output)));
        }
        Ok(stop.or((Instant::now() >= self.clipped(deadline)).then_some(Stop::TimedOut)))
    }

    pub(super) fn is_reaped(&self) -> bool {
        self.started.is_none()
    }

    /// Kills the group before reaping its leader, since the group's id may be reused after that.
    fn kill_and_reap(&mut self) -> io::Result<Option<Stop>> {
        let Some(mut started) = self.started.take() else {
            return Ok(None);
        };
        started.kill();
        match poll_until([Some(started.ended())], deadline_in(TIME_TO_DIE))? {
            [true] => started.reap().map(Some),
            [false] => Ok(None),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.kill_and_reap();
    }
}

/// Waits until some of the descriptors can be read without blocking, and says which.
pub(crate) fn poll_until<const N: usize>(
    watched: [Option<BorrowedFd<'_>>; N],
    deadline: Instant,
) -> io::Result<[bool; N]> {
    let mut fds: Vec<PollFd<'_>> = watched.iter().flatten().map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
    retry_on_intr(|| {
        let left = deadline.saturating_duration_since(Instant::now());
        let left = Timespec::try_from(left).map_err(|_| Errno::INVAL)?;
        poll(&mut fds, Some(&left))
    })?;
    let mut ready = fds.iter().map(|fd| !fd.revents().is_empty());
    Ok(watched.map(|fd| fd.is_some() && ready.next() == Some(true)))
}

/// One of a child's outputs, and what has been read from it.
#[derive(Debug)]
pub(super) struct Capture {
    pipe: Option<OwnedFd>,
    pub(super) bytes: Vec<u8>,
}

impl Capture {
    fn new(pipe: OwnedFd) -> Capture {
        Capture { pipe: Some(pipe), bytes: Vec::new() }
    }

    /// The pipe, until its end has been read.
    pub(super) fn pipe(&self) -> Option<BorrowedFd<'_>> {
        self.pipe.as_ref().map(AsFd::as_fd)
    }

    /// Reads what is in the pipe now, without waiting for more.
    pub(super) fn read_pending(&mut self) -> io::Result<()> {
        let pending = self.pipe().map_or(Ok(0), ioctl_fionread)?;
        let wanted = self.bytes.len() + pending as usize;
        while self.pipe.is_some() && self.bytes.len() < wanted {
            self.read_some()?;
        }
        Ok(())
    }

    /// Blocks unless the pipe is ready.
    fn read_some(&mut self) -> io::Result<()> {
        if let Some(pipe) = &self.pipe {
            self.bytes.reserve(16 << 10);
            if retry_on_intr(|| read(pipe, spare_capacity(&mut self.bytes)))? == 0 {
                self.pipe = None;
            }
        }
        Ok(())
    }
}
