//! The grader's end of a warden: starts it, and asks it to run commands.

use std::io;
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::channel::{Ending, Request, receive, send};
use super::environment::Variables;
use super::plan::Plan;
use super::warden::HIDDEN_ARGUMENT;
use super::workspace::Folders;
use crate::run::checker::{Enclosure, Excess, Input, Started, Stop, Streams, poll_until};

/// A warden that takes this long to reply is taken for dead.
const PATIENCE: Duration = Duration::from_secs(30);
const TIME_TO_END: Duration = Duration::from_secs(2);

/// One way to start commands in a workspace.
#[derive(Debug)]
pub(super) struct Entrance {
    /// Started for the first command. It comes first, so that it is gone before its folders are.
    pub(super) warden: Mutex<Option<Warden>>,
    pub(super) folders: Arc<Folders>,
    pub(super) binary: PathBuf,
    pub(super) plan: Plan,
    /// The environment of commands, or `None` to inherit ours.
    pub(super) variables: Option<Variables>,
    pub(super) java_notice: String,
    pub(super) deadline: Option<Instant>,
}

#[derive(Debug)]
pub(super) struct Warden {
    process: Child,
    socket: UnixStream,
}

impl Entrance {
    fn start_warden(&self) -> io::Result<Warden> {
        let (socket, theirs) = UnixStream::pair()?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_write_timeout(Some(PATIENCE))?;
        let mut command = Command::new(&self.binary);
        if let Some(variables) = &self.variables {
            command.env_clear().envs(variables.iter().cloned());
        }
        command.arg(HIDDEN_ARGUMENT).env("PWD", &self.plan.working_folder);
        let process = command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        drop(command);
        let warden = Warden { process, socket };
        send(&warden.socket, &self.plan, &[])?;
        match receive::<Option<String>>(&warden.socket)?.0 {
            Some(refusal) => Err(io::Error::other(format!("cannot confine the command: {refusal}"))),
            None => Ok(warden),
        }
    }

    /// A warden can be lost, as when the system runs out of memory, so a failed exchange is tried again with a new one.
    fn exchange(&self, talk: impl Fn(&UnixStream) -> io::Result<()>) -> io::Result<()> {
        let mut warden = self.warden.lock().unwrap_or_else(PoisonError::into_inner);
        if warden.as_ref().is_some_and(|warden| talk(&warden.socket).is_ok()) {
            return Ok(());
        }
        *warden = None;
        talk(&warden.insert(self.start_warden()?).socket)
    }
}

impl Enclosure for Entrance {
    fn start(&self, command: &Command, streams: Streams) -> io::Result<Box<dyn Started>> {
        let (line, theirs) = UnixStream::pair()?;
        let (input_file, input_pipe) = match &streams.input {
            Input::Nothing => (None, None),
            Input::File(path) => (Some((*path).to_owned()), None),
            Input::Pipe(pipe) => (None, Some(pipe.as_fd())),
        };
        let pipes = [streams.stdout.as_fd(), streams.stderr.as_fd()].into_iter().chain(input_pipe);
        // Another user could not otherwise open a pipe again by a name such as `/dev/stdout`.
        pipes.clone().for_each(|pipe| _ = rustix::fs::fchmod(pipe, 0o666.into()));
        let descriptors: Vec<BorrowedFd> = [theirs.as_fd()].into_iter().chain(pipes).collect();
        let words = [command.get_program()].into_iter().chain(command.get_args());
        let request = Request::Start { words: words.map(|it| it.to_string_lossy().into()).collect(), input_file };
        self.exchange(|socket| send(socket, &request, &descriptors))?;
        Ok(Box::new(Line(line)))
    }

    fn programs_folder(&self) -> &Path {
        &self.plan.programs
    }

    fn lay_out(&self, files: &[(&str, &str)]) -> io::Result<()> {
        let request = Request::LayOut(files.iter().map(|&(path, text)| (path.into(), text.into())).collect());
        self.exchange(|socket| send(socket, &request, &[]).and_then(|()| receive::<()>(socket).map(drop)))
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    fn tidy(&self, output: &str) -> String {
        let output = output.replace(&self.java_notice, "");
        let output = output.replace(&*self.folders.submission.to_string_lossy(), ".");
        output.replace(&*self.folders.writable.to_string_lossy(), "..")
    }
}

impl Drop for Warden {
    /// It is asked to end, since it alone can find the submission's processes.
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        if !matches!(poll_until([Some(self.socket.as_fd())], Instant::now() + TIME_TO_END), Ok([true])) {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

/// Our end of the socket that stands for one command.
#[derive(Debug)]
struct Line(UnixStream);

impl Started for Line {
    fn ended(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    fn kill(&mut self) {
        let _ = self.0.shutdown(Shutdown::Write);
    }

    fn reap(&mut self) -> io::Result<Stop> {
        Ok(match receive(&self.0).map_or(Ending::Status(libc::SIGKILL), |(ending, _)| ending) {
            Ending::Status(status) => Stop::Exited(ExitStatus::from_raw(status)),
            Ending::OutOfMemory { mib } => Stop::Exceeded(Excess::Memory { mib }),
        })
    }
}
