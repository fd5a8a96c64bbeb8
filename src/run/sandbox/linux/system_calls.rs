//! Refuses, with seccomp, what no rule on paths can: sockets, signals to the warden, and more.

use std::collections::BTreeMap;
use std::env::consts::ARCH;

use anyhow::Result;
use libc::{c_int, c_long};
use rustix::process::{Pid, getpid};
use seccompiler::SeccompCmpOp::{Eq, MaskedEq, Ne};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
    sock_filter,
};

use crate::run::sandbox::plan::Confinement;

/// Calls numbered from here on are unknown to this filter and get `ENOSYS`. That includes the x32 interface.
const FIRST_UNKNOWN_CALL: c_long = 463;

/// Calls that always return a fixed error number without running.
const FIXED_ANSWERS: [(c_int, &[c_long]); 3] = [
    // These hide their arguments from a filter or their memory from the limit, and have fallbacks.
    (
        libc::ENOSYS,
        &[libc::SYS_io_uring_setup, libc::SYS_clone3, libc::SYS_openat2, libc::SYS_memfd_create, MEMFD_SECRET],
    ),
    // Space can be reserved past the limit on a file's size, and Landlock does not guard attributes.
    (
        libc::EOPNOTSUPP,
        &[
            libc::SYS_fallocate,
            libc::SYS_setxattr,
            libc::SYS_lsetxattr,
            libc::SYS_fsetxattr,
            libc::SYS_removexattr,
            libc::SYS_lremovexattr,
            libc::SYS_fremovexattr,
        ],
    ),
    (
        libc::EPERM,
        &[
            libc::SYS_process_vm_readv,
            libc::SYS_process_vm_writev,
            libc::SYS_pidfd_getfd,
            libc::SYS_perf_event_open,
            libc::SYS_bpf,
            libc::SYS_userfaultfd,
            libc::SYS_syslog,
            libc::SYS_open_by_handle_at,
            libc::SYS_unshare,
            libc::SYS_setns,
            // Keys and System V objects are shared with other processes and outlive their makers.
            libc::SYS_add_key,
            libc::SYS_request_key,
            libc::SYS_keyctl,
            libc::SYS_msgget,
            libc::SYS_msgsnd,
            libc::SYS_msgrcv,
            libc::SYS_msgctl,
            libc::SYS_semget,
            libc::SYS_semop,
            libc::SYS_semtimedop,
            libc::SYS_semctl,
            libc::SYS_mq_open,
            libc::SYS_mq_unlink,
        ],
    ),
];

const MEMFD_SECRET: c_long = 447;
const F_SETOWN_EX: c_int = 15;
const FIOSETOWN: c_int = 0x8901;
const SIOCSPGRP: c_int = 0x8902;
const SOCKET_TYPE_MASK: u64 = 0xf;

/// An argument's position, and how it compares with a value.
type Test = (u8, SeccompCmpOp, c_int);

/// A call that is refused if all of the tests hold.
type Refusal = (c_long, Vec<Test>);

pub(super) fn filter(confinement: &Confinement, grader: Option<Pid>, has_shared_memory: bool) -> Result<()> {
    let layers = confinement.layers;
    let mut refusals = [sockets(confinement), escapes()].concat();
    if !layers.mounts {
        refusals.extend(truncation());
    }
    if !layers.namespaces {
        refusals.extend(signals(grader));
    }
    if !layers.isolates_tracing() {
        // LeakSanitizer traces its own threads, so this is allowed where it is safe.
        refusals.push((libc::SYS_ptrace, Vec::new()));
    }
    if !has_shared_memory {
        refusals.extend([libc::SYS_shmget, libc::SYS_shmat, libc::SYS_shmctl].map(|call| (call, Vec::new())));
    }
    let mut rules: BTreeMap<_, Vec<SeccompRule>> = BTreeMap::new();
    for (call, tests) in refusals {
        let conditions = tests.into_iter().map(|(position, comparison, value)| {
            SeccompCondition::new(position, SeccompCmpArgLen::Dword, comparison, u64::from(value as u32))
        });
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        // A call that is listed with no rules is always refused.
        let rule = (!conditions.is_empty()).then(|| SeccompRule::new(conditions)).transpose()?;
        rules.entry(call as _).or_default().extend(rule);
    }
    let refuse = SeccompAction::Errno(libc::EPERM as u32);
    let by_arguments = SeccompFilter::new(rules, SeccompAction::Allow, refuse, ARCH.try_into()?)?;
    Ok(seccompiler::apply_filter(&[fixed_answers(), BpfProgram::try_from(by_arguments)?].concat())?)
}

fn has_flags(position: u8, flags: c_int) -> Test {
    (position, MaskedEq(flags as u64), flags)
}

fn sockets(&Confinement { network, unix_sockets, .. }: &Confinement) -> Vec<Refusal> {
    let families = [libc::AF_INET, libc::AF_INET6, libc::AF_NETLINK].into_iter().filter(|_| network);
    let families = families.chain(unix_sockets.then_some(libc::AF_UNIX));
    let mut refusals = vec![
        (libc::SYS_socket, families.map(|family| (0, Ne, family)).collect()),
        (libc::SYS_socketpair, vec![(0, Ne, libc::AF_UNIX)]),
    ];
    // One end of a pair of these types can still send to any address.
    let kinds = [libc::SOCK_DGRAM, libc::SOCK_RAW].into_iter().filter(|_| !unix_sockets);
    refusals.extend(kinds.map(|kind| (libc::SYS_socketpair, vec![(1, MaskedEq(SOCKET_TYPE_MASK), kind)])));
    refusals
}

fn escapes() -> Vec<Refusal> {
    vec![
        (libc::SYS_clone, vec![has_flags(0, libc::CLONE_NEWUSER)]),
        // The limits of another process, and typing into the user's terminal.
        (libc::SYS_prlimit64, vec![(0, Ne, 0)]),
        (libc::SYS_ioctl, vec![(1, Eq, libc::TIOCSTI as c_int)]),
        (libc::SYS_ioctl, vec![(1, Eq, libc::TIOCLINUX as c_int)]),
    ]
}

/// Landlock before Linux 6.2 lets a file be emptied without being opened for writing.
fn truncation() -> Vec<Refusal> {
    let mask = (libc::O_TRUNC | libc::O_ACCMODE) as u64;
    let mut refusals = vec![(libc::SYS_truncate, Vec::new())];
    for flags in [libc::O_TRUNC | libc::O_RDONLY, libc::O_TRUNC | libc::O_ACCMODE] {
        refusals.push((libc::SYS_openat, vec![(2, MaskedEq(mask), flags)]));
        #[cfg(target_arch = "x86_64")]
        refusals.push((libc::SYS_open, vec![(1, MaskedEq(mask), flags)]));
    }
    refusals
}

/// Without a namespace, a submission can name the warden, which must outlive it, and the grader.
fn signals(grader: Option<Pid>) -> Vec<Refusal> {
    let calls =
        [libc::SYS_kill, libc::SYS_tkill, libc::SYS_tgkill, libc::SYS_rt_sigqueueinfo, libc::SYS_rt_tgsigqueueinfo];
    let warden = getpid().as_raw_pid();
    let towards = |target: c_int| calls.map(|call| (call, vec![(0, Eq, target)]));
    let others = [
        (libc::SYS_kill, vec![(0, Eq, -1)]),
        (libc::SYS_kill, vec![(0, Eq, -warden)]),
        (libc::SYS_setpgid, vec![(1, Eq, warden)]),
        (libc::SYS_pidfd_send_signal, Vec::new()),
        // The owner of a descriptor is signalled when it is ready.
        (libc::SYS_fcntl, vec![(1, Eq, libc::F_SETOWN)]),
        (libc::SYS_fcntl, vec![(1, Eq, F_SETOWN_EX)]),
        (libc::SYS_ioctl, vec![(1, Eq, FIOSETOWN)]),
        (libc::SYS_ioctl, vec![(1, Eq, SIOCSPGRP)]),
    ];
    [warden, Pid::as_raw(grader)].into_iter().flat_map(towards).chain(others).collect()
}

/// `jf` is how many instructions a comparison skips when it fails.
pub(super) fn instruction(code: u32, k: u32, jf: u8) -> sock_filter {
    sock_filter { code: code as u16, jt: 0, jf, k }
}

/// A seccompiler filter has only one way to refuse, and each further filter slows every call.
/// These instructions go in front of it. They allow nothing, so they need no check of the architecture.
fn fixed_answers() -> BpfProgram {
    let answer_if = |comparison: u32, call: c_long, errno: c_int| {
        [
            instruction(libc::BPF_JMP | comparison, call as u32, 1),
            instruction(libc::BPF_RET, libc::SECCOMP_RET_ERRNO | errno as u32, 0),
        ]
    };
    let load_call_number = instruction(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0);
    let mut program = vec![load_call_number];
    program.extend(answer_if(libc::BPF_JGE, FIRST_UNKNOWN_CALL, libc::ENOSYS));
    for (errno, calls) in FIXED_ANSWERS {
        program.extend(calls.iter().flat_map(|&call| answer_if(libc::BPF_JEQ, call, errno)));
    }
    program
}
