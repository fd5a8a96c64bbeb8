//! A command that we start ourselves, as the leader of a process group.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use super::enclosure::{Input, Started, Streams};
use super::exit;
use super::process::Stop;

#[derive(Debug)]
pub(crate) struct GroupLeader {
    child: Child,
    ended: OwnedFd,
}

impl GroupLeader {
    pub(crate) fn start(mut command: Command, Streams { input, stdout, stderr }: Streams) -> io::Result<GroupLeader> {
        let stdin: Stdio = match input {
            Input::Nothing => Stdio::null(),
            Input::File(path) => File::open(path)?.into(),
            Input::Pipe(pipe) => pipe.into(),
        };
        // `process_group`, unlike `pre_exec`, lets std use posix_spawn in place of a slow fork.
        let mut child = command.stdin(stdin).stdout(stdout).stderr(stderr).process_group(0).spawn()?;
        let ended = exit::watch(Pid::from_child(&child)).inspect_err(|_| kill(&mut child))?;
        Ok(GroupLeader { child, ended })
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }
}

impl Started for GroupLeader {
    fn ended(&self) -> BorrowedFd<'_> {
        self.ended.as_fd()
    }

    fn kill(&mut self) {
        kill(&mut self.child);
    }

    fn reap(&mut self) -> io::Result<Stop> {
        self.child.wait().map(Stop::Exited)
    }
}

fn kill(leader: &mut Child) {
    let _ = kill_process_group(Pid::from_child(leader), Signal::KILL);
    // The leader is also killed directly, as it may have moved to another group.
    let _ = leader.kill();
}
