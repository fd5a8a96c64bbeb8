//! The launcher: this binary, started with a hidden argument to confine itself and become a command.

use std::ffi::OsStr;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs, io};

use anyhow::{Context, Result};
use rustix::io::Errno;

use super::plan::Plan;
use crate::run::checker::{LAUNCH_FAILURE, explain_refusal};

const HIDDEN_ARGUMENT: &str = "--launch-confined";

/// Never returns if this process is a launcher. It must be called before any thread is started.
pub(crate) fn launch_if_asked() {
    let mut arguments = env::args_os().skip(1);
    if arguments.next().is_none_or(|first| first != HIDDEN_ARGUMENT) {
        return;
    }
    let (Some(plan_file), Some(program)) = (arguments.next(), arguments.next()) else {
        give_up("the launcher needs a plan and a command");
    };
    if let Err(error) = follow(&plan_file) {
        give_up(&format!("cannot confine the command: {error:#}"));
    }
    let error = Command::new(&program).args(arguments).exec();
    give_up(&explain_refusal(&program.to_string_lossy(), Errno::from_io_error(&error).unwrap_or(Errno::INVAL)));
}

pub(super) fn own_binary() -> io::Result<PathBuf> {
    // This name still works after the file is replaced by a newer version.
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.to_owned()) } else { env::current_exe() }
}

pub(super) fn launcher(binary: &Path, plan_file: &Path, command: &Command) -> Command {
    let mut launcher = Command::new(binary);
    launcher.arg(HIDDEN_ARGUMENT).arg(plan_file).arg(command.get_program()).args(command.get_args());
    launcher
}

fn follow(plan_file: &OsStr) -> Result<()> {
    let plan: Plan = serde_json::from_slice(&fs::read(plan_file).context("cannot read the plan")?)?;
    if let Some(confinement) = &plan.confinement {
        close_inherited_files();
        #[cfg(target_os = "linux")]
        super::linux::confine(confinement)?;
        // Set earlier, the limit on processes would also count those outside the new namespace.
        confinement.limits.apply().context("cannot set limits")?;
    }
    // Earlier commands may have replaced the working folder with a link, so it is entered only after confinement.
    env::set_current_dir(&plan.working_folder).context("cannot enter the submission's folder")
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

fn give_up(cause: &str) -> ! {
    eprintln!("{LAUNCH_FAILURE}{cause}");
    exit(126)
}
