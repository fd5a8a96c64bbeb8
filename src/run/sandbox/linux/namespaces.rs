//! Gives the warden mounts of its own, and where the system allows it, processes, a network and System V objects.

use std::{fs, io};

use rustix::process::{Pid, WaitOptions, getegid, geteuid, waitpid};
use rustix::thread::{UnshareFlags, unshare_unsafe};

use crate::run::sandbox::plan::Confinement;

pub(super) fn enter(confinement: &Confinement) -> io::Result<()> {
    let (user, group) = (geteuid().as_raw(), getegid().as_raw());
    let is_apart = confinement.layers.namespaces;
    let mut namespaces = UnshareFlags::NEWNS;
    namespaces.set(UnshareFlags::NEWUSER, confinement.user.is_none());
    namespaces.set(UnshareFlags::NEWPID | UnshareFlags::NEWIPC, is_apart);
    namespaces.set(UnshareFlags::NEWNET, is_apart && !confinement.network);
    // SAFETY: the danger is in unsharing descriptors between threads, and we have only one thread.
    unsafe { unshare_unsafe(namespaces) }?;
    if confinement.user.is_none() {
        fs::write("/proc/self/setgroups", "deny")?;
        fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
        fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
    }
    if is_apart { continue_in_child() } else { Ok(()) }
}

/// Only a new process can enter a namespace of processes. As its first, it takes all the others with it when it ends.
fn continue_in_child() -> io::Result<()> {
    // SAFETY: we have only one thread, so the child finds no lock held.
    match unsafe { libc::fork() } {
        0 => Ok(rustix::process::setsid().map(drop)?),
        -1 => Err(io::Error::last_os_error()),
        child => std::process::exit(waitpid(Pid::from_raw(child), WaitOptions::empty()).is_err().into()),
    }
}

/// Caps System V shared memory, and makes it go with the processes that use it. Says whether the system let us.
pub(super) fn tame_shared_memory(mib: u64) -> bool {
    const PAGES_PER_MIB: u64 = 256;
    let set = |name: &str, value: u64| fs::write(format!("/proc/sys/kernel/{name}"), value.to_string()).is_ok();
    set("shm_rmid_forced", 1) && set("shmall", mib.saturating_mul(PAGES_PER_MIB))
}
