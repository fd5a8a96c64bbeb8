//! The processes below a warden: finds them, measures them and ends them. Only Linux lets us find them.

use std::fs;
use std::mem::MaybeUninit;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitOptions, getpid, kill_process, kill_process_group, wait, waitpid};

/// A process that is being moved to us may be missed in a listing, or be stuck in the kernel.
const MOST_ROUNDS_OF_KILLING: usize = 2000;
const TIME_TO_DIE: Duration = Duration::from_micros(500);

/// Keeps a process below this one when its parent ends.
pub(super) fn adopt_orphans() -> rustix::io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_child_subreaper(Some(getpid()))?;
    Ok(())
}

fn threads(process: Pid) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn children(parent: Pid) -> Vec<Pid> {
    let pid = |text: &str| Pid::from_raw(text.parse().ok()?);
    if Path::new("/proc/thread-self/children").exists() {
        let lists = threads(parent).filter_map(|thread| fs::read_to_string(thread.join("children")).ok());
        return lists.flat_map(|list| list.split_whitespace().filter_map(pid).collect::<Vec<_>>()).collect();
    }
    let parent_of = |process: Pid| {
        let status = fs::read(format!("/proc/{process}/stat")).ok()?;
        pid(String::from_utf8_lossy(&status).rsplit_once(") ")?.1.split(' ').nth(1)?)
    };
    let all = fs::read_dir("/proc").into_iter().flatten().flatten();
    all.filter_map(|entry| pid(entry.file_name().to_str()?)).filter(|&it| parent_of(it) == Some(parent)).collect()
}

pub(super) fn descendants() -> Vec<Pid> {
    let (mut found, mut next) = (children(getpid()), 0);
    while let Some(&process) = found.get(next) {
        found.extend(children(process));
        next += 1;
    }
    found
}

/// The resident bytes of each process.
pub(super) fn memory_in_use() -> Vec<u64> {
    // A thread that has ended shows none, though the others go on.
    let pages = |thread: PathBuf| {
        fs::read_to_string(thread.join("statm")).ok()?.split(' ').nth(1)?.parse::<u64>().ok().filter(|&pages| pages > 0)
    };
    // SAFETY: this only reads a setting.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.unsigned_abs();
    descendants().into_iter().filter_map(|process| Some(threads(process).find_map(pages)? * page)).collect()
}

/// Waits for a child. Gives its status, and the most bytes that it or any child that it waited for had resident.
pub(super) fn reap(child: Pid) -> (i32, u64) {
    let (mut status, mut usage) = (libc::SIGKILL, MaybeUninit::<libc::rusage>::zeroed());
    // SAFETY: both pointers are to our own variables, and all zeros is a valid `rusage`.
    let usage = unsafe {
        libc::wait4(child.as_raw_pid(), &mut status, 0, usage.as_mut_ptr());
        usage.assume_init()
    };
    (status, usage.ru_maxrss.unsigned_abs() * if cfg!(target_os = "macos") { 1 } else { 1024 })
}

/// Adopted processes that have ended would count against the limit on processes.
pub(super) fn reap_orphans(leader: Pid) {
    for orphan in children(getpid()).into_iter().filter(|&child| child != leader) {
        let _ = waitpid(Some(orphan), WaitOptions::NOHANG);
    }
}

pub(super) fn kill_all() {
    for _ in 0..MOST_ROUNDS_OF_KILLING {
        let mut waited = wait(WaitOptions::NOHANG);
        while matches!(waited, Ok(Some(_))) {
            waited = wait(WaitOptions::NOHANG);
        }
        if waited.is_err_and(|errno| errno == Errno::CHILD) {
            return;
        }
        if getpid().is_init() {
            // This reaches the whole namespace at once, and nothing outside it.
            // SAFETY: it touches no memory.
            unsafe { libc::kill(-1, libc::SIGKILL) };
        }
        // Only we can reap our children, so their numbers cannot have passed to others. Theirs become ours in turn.
        for child in children(getpid()) {
            let _ = rustix::process::getpgid(Some(child)).and_then(|group| match group == getpid() {
                true => Ok(()),
                false => kill_process_group(group, Signal::KILL),
            });
            let _ = kill_process(child, Signal::KILL);
        }
        std::thread::sleep(TIME_TO_DIE);
    }
}
