//! Applies Linux's layers of confinement to the warden, which has only one thread.

mod identity;
mod mounts;
mod namespaces;
mod paths;
mod referee;
mod system_calls;

use std::fs;

use anyhow::{Context, Result};
use rustix::process::{DumpableBehavior, set_dumpable_behavior};

use super::plan::Confinement;

const DEVICES: [&str; 5] = ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"];

pub(super) fn confine(confinement: &Confinement) -> Result<()> {
    let layers = confinement.layers;
    // If the machine does run out of memory, the kernel should end this and not the grader.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
    rustix::process::umask(0o022.into());
    rustix::thread::set_no_new_privs(true).context("cannot give up setuid programs")?;
    let grader = rustix::process::getppid();
    let mut has_shared_memory = false;
    if layers.mounts {
        namespaces::enter(confinement).context("cannot make a namespace")?;
        // Outside a namespace of our own, these settings would be the whole system's.
        has_shared_memory = layers.namespaces && namespaces::tame_shared_memory(confinement.limits.memory_mib);
        mounts::enter_private_root(confinement).context("cannot make a private root folder")?;
    }
    if let Some(version) = layers.landlock {
        paths::restrict(version, confinement).context("cannot apply Landlock")?;
    }
    identity::drop_privileges(confinement).context("cannot drop privileges")?;
    // This keeps the submission from our memory, our descriptors and our binary, though it runs as the same user.
    set_dumpable_behavior(DumpableBehavior::NotDumpable).context("cannot guard against tracing")?;
    if layers.seccomp {
        if !layers.isolates_signals() {
            // A system that cannot do this is left with the filter, and its gap is reported either way.
            let _ = referee::appoint();
        }
        system_calls::filter(confinement, grader, has_shared_memory).context("cannot filter system calls")?;
    }
    Ok(())
}
