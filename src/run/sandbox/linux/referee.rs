//! Lets a submission `kill` its own processes and no others, on systems where nothing else tells them apart.
//!
//! A filter sees only a number, so it hands each call to a thread of the warden, which looks the number up.

use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::sync::mpsc;
use std::{io, mem, thread};

use rustix::process::{Pid, getpgid, getpid};

use super::system_calls::instruction;
use crate::run::sandbox::family;

pub(super) fn appoint() -> io::Result<()> {
    let (sender, receiver) = mpsc::channel();
    // The thread is started first, so that the filter does not apply to it.
    thread::Builder::new().spawn(move || receiver.recv().map(|listener| answer_calls(&listener)))?;
    let mut filter = [
        instruction(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0),
        instruction(libc::BPF_JMP | libc::BPF_JEQ, libc::SYS_kill as u32, 1),
        instruction(libc::BPF_RET, libc::SECCOMP_RET_USER_NOTIF, 0),
        instruction(libc::BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr().cast() };
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: the kernel copies the program, which is laid out as it expects, and gives a new descriptor.
    let listener = match unsafe { libc::syscall(libc::SYS_seccomp, mode, flags, &program) } {
        -1 => return Err(io::Error::last_os_error()),
        descriptor => unsafe { OwnedFd::from_raw_fd(descriptor as i32) },
    };
    sender.send(listener).map_err(io::Error::other)
}

fn answer_calls(listener: &OwnedFd) {
    loop {
        // SAFETY: all zeros is a valid notification, and is what the kernel asks to be given.
        let mut call: libc::seccomp_notif = unsafe { mem::zeroed() };
        // SAFETY: the request writes one notification.
        if unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &mut call) } != 0 {
            match io::Error::last_os_error().raw_os_error() {
                Some(libc::EINTR | libc::ENOENT) => continue,
                _ => return,
            }
        }
        let is_allowed = call.pid == getpid().as_raw_pid() as u32 || is_in_the_family(call.data.args[0] as i32);
        let (error, flags) = if is_allowed { (0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE) } else { (-libc::ESRCH, 0) };
        let answer = libc::seccomp_notif_resp { id: call.id, val: 0, error, flags: flags as u32 };
        // SAFETY: the request reads one answer.
        unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &answer) };
    }
}

/// A negative number is a group. A group lies within one session, and the warden has a session of its own.
fn is_in_the_family(target: i32) -> bool {
    let is_meant = |process: Pid| {
        process.as_raw_pid() == target || getpgid(Some(process)).is_ok_and(|group| -group.as_raw_pid() == target)
    };
    target == 0 || family::descendants().into_iter().any(is_meant)
}
