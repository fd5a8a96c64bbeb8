//! The warden: this binary, started with a hidden argument to confine itself and run one submission's commands.
//!
//! Confinement takes milliseconds, so it is done once. After each command the warden kills every process and empties the
//! temporary folders, so the next finds nothing but the submission's own files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::time::{Duration, Instant};
use std::{env, vec};

use anyhow::{Context, Result};
use rustix::io::Errno;

use super::channel::{Ending, Request, receive, send};
use super::plan::Plan;
use super::{family, untrusted};
use crate::run::checker::{GroupLeader, Input, LAUNCH_FAILURE, SHELL, Started, Streams, explain_refusal, poll_until};

pub(super) const HIDDEN_ARGUMENT: &str = "--serve-confined";
/// How often memory is measured. Most checkers end sooner, and are judged by their peak.
const TICK: Duration = Duration::from_millis(20);
const IDLE_TIME: Duration = Duration::from_secs(3600);
const CANNOT_EXECUTE: i32 = 126 << 8;

/// Never returns if this process is a warden. It must be called before any thread is started.
pub(crate) fn serve_if_asked() {
    if env::args_os().nth(1).is_some_and(|first| first == HIDDEN_ARGUMENT) {
        exit(serve().is_err().into());
    }
}

pub(super) fn own_binary() -> io::Result<PathBuf> {
    // This name still works after the file is replaced by a newer version.
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.to_owned()) } else { env::current_exe() }
}

fn serve() -> io::Result<()> {
    let grader = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (plan, _) = receive(&grader)?;
    let refusal = follow(&plan).err().map(|error| format!("{error:#}"));
    send(&grader, &refusal, &[])?;
    if refusal.is_some() {
        return Ok(());
    }
    let fixtures = plan.temporary.iter().flat_map(|folder| untrusted::listing(folder)).collect();
    let mut warden = Warden { plan, grader, fixtures, running: None };
    loop {
        warden.attend().inspect_err(|_| warden.finish(false))?;
    }
}

fn follow(plan: &Plan) -> Result<()> {
    rustix::process::setsid().context("cannot leave the terminal")?;
    if let Some(confinement) = &plan.confinement {
        close_inherited_files();
        #[cfg(target_os = "linux")]
        super::linux::confine(confinement)?;
        // Set earlier, the limit on processes would also count those outside the new namespace.
        confinement.limits.apply().context("cannot set limits")?;
    }
    Ok(family::adopt_orphans()?)
}

/// Marks inherited descriptors close-on-exec, since any that a shell or scheduler left open would bypass the checks on
/// paths.
fn close_inherited_files() {
    let entries = fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    let descriptors = entries.filter_map(|entry| entry.file_name().to_str()?.parse::<i32>().ok());
    for descriptor in descriptors.filter(|&descriptor| descriptor > 2) {
        // SAFETY: this sets a flag, and neither closes the descriptor nor touches memory.
        unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) };
    }
}

struct Warden {
    plan: Plan,
    grader: UnixStream,
    /// What the temporary folders held at first, which leads to the folders that are mounted within them.
    fixtures: Vec<PathBuf>,
    running: Option<Running>,
}

struct Running {
    leader: GroupLeader,
    line: UnixStream,
    next_measurement: Instant,
}

impl Warden {
    /// Waits for one event and deals with it. It fails when the grader has gone.
    fn attend(&mut self) -> io::Result<()> {
        let running = self.running.as_ref();
        let watched =
            [Some(self.grader.as_fd()), running.map(|it| it.leader.ended()), running.map(|it| it.line.as_fd())];
        let until = running.map_or_else(|| Instant::now() + IDLE_TIME, |it| it.next_measurement);
        let [is_asked, has_ended, is_unwanted] = poll_until(watched, until)?;
        if has_ended || is_unwanted {
            self.finish(false);
        } else if is_asked {
            match receive(&self.grader)? {
                (Request::LayOut(files), _) => {
                    // A failure is the submission's doing, and shows as a program that it cannot read.
                    let _ = self.lay_out(&files);
                    send(&self.grader, &(), &[])?;
                }
                (Request::Start { words, input_file }, descriptors) => {
                    self.finish(false);
                    self.start(&words, input_file.as_deref(), descriptors.into_iter())?;
                }
            }
        }
        if let Some(running) = self.running.as_mut().filter(|it| Instant::now() >= it.next_measurement) {
            running.next_measurement = Instant::now() + TICK;
            family::reap_orphans(running.leader.pid());
            if self.plan.limits().is_some_and(|limits| !limits.allow_memory(&family::memory_in_use())) {
                self.finish(true);
            }
        }
        Ok(())
    }

    fn lay_out(&self, files: &[(String, String)]) -> io::Result<()> {
        untrusted::empty(&self.plan.programs, &[]);
        files.first().and_then(|(path, _)| Path::new(path).parent()).map_or(Ok(()), fs::create_dir_all)?;
        files.iter().try_for_each(|(path, text)| File::create_new(path)?.write_all(text.as_bytes()))
    }

    fn start(
        &mut self,
        words: &[String],
        input_file: Option<&str>,
        mut given: vec::IntoIter<OwnedFd>,
    ) -> io::Result<()> {
        let (Some(line), Some(stdout), Some(stderr)) = (given.next(), given.next(), given.next()) else {
            return Err(io::ErrorKind::InvalidData.into());
        };
        let input = given.next().map(Input::Pipe).or(input_file.map(Input::File)).unwrap_or(Input::Nothing);
        let (line, mut complaints) = (UnixStream::from(line), File::from(stderr.try_clone()?));
        // The last command may have replaced the working folder.
        let started = env::set_current_dir(&self.plan.working_folder)
            .and_then(|()| GroupLeader::start(self.command(words), Streams { input, stdout, stderr }));
        match started {
            Ok(leader) => self.running = Some(Running { leader, line, next_measurement: Instant::now() + TICK }),
            Err(error) => {
                let cause = explain_refusal(&words[0], Errno::from_io_error(&error).unwrap_or(Errno::INVAL));
                let _ = writeln!(complaints, "{LAUNCH_FAILURE}{cause}");
                let _ = send(&line, &Ending::Status(CANNOT_EXECUTE), &[]);
            }
        }
        Ok(())
    }

    fn command(&self, words: &[String]) -> Command {
        // A script that starts with `#!/proc/self/exe` runs the binary that started it. Only Landlock refuses that, so
        // without it a shell stands between.
        let needs_shell = self.plan.confinement.as_ref().is_some_and(|it| it.layers.landlock.is_none());
        let shell = [SHELL, "-c", r#"exec "$0" "$@""#].into_iter().filter(|_| needs_shell);
        let mut words = shell.chain(words.iter().map(String::as_str));
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        command
    }

    /// Ends the command that is running, if any, and clears up after it.
    fn finish(&mut self, is_over_memory: bool) {
        let Some(Running { mut leader, line, .. }) = self.running.take() else { return };
        leader.kill();
        let (status, peak) = family::reap(leader.pid());
        family::kill_all();
        self.plan.temporary.iter().for_each(|folder| untrusted::empty(folder, &self.fixtures));
        let ending = match self.plan.limits() {
            Some(limits) if is_over_memory || !limits.allow_memory(&[peak]) => {
                Ending::OutOfMemory { mib: limits.memory_mib }
            }
            _ => Ending::Status(status),
        };
        let _ = send(&line, &ending, &[]);
    }
}
