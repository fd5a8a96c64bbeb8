//! Applies Linux's layers of confinement to the launcher, which has only one thread.

mod identity;
mod mounts;
mod paths;
mod system_calls;

use std::fs;

use anyhow::{Context, Result};

use super::plan::Confinement;

const DEVICES: [&str; 5] = ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"];

pub(super) fn confine(confinement: &Confinement) -> Result<()> {
    let layers = confinement.layers;
    // If the machine does run out of memory, the kernel should end this and not the grader.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
    rustix::process::umask(0o022.into());
    rustix::thread::set_no_new_privs(true).context("cannot give up setuid programs")?;
    if layers.mounts {
        mounts::enter_private_root(confinement).context("cannot make a private root folder")?;
    }
    if let Some(version) = layers.landlock {
        paths::restrict(version, confinement).context("cannot apply Landlock")?;
    }
    identity::drop_privileges(confinement).context("cannot drop privileges")?;
    if layers.seccomp {
        system_calls::filter(confinement).context("cannot filter system calls")?;
    }
    Ok(())
}
