//! Says in plain sentences what a set of layers leaves open.

use super::layers::{Landlock, Layers};

pub(super) const SWITCHED_OFF: &str = "The sandbox is off: submissions can do anything that you can.";

const NOT_LINUX: &str = "Only Linux can confine submissions. Here they can read the answers, change your files, use \
    the network, use any amount of memory and leave processes running. Grade in a Linux container or virtual machine.";

pub(super) fn of(layers: Layers) -> Vec<String> {
    if !cfg!(target_os = "linux") {
        return vec![NOT_LINUX.to_owned()];
    }
    let is_same_user = layers.users.is_none();
    let has_only_landlock = is_same_user && !layers.mounts && layers.landlock.is_some();
    [
        (
            is_same_user && !layers.restricts_paths(),
            "This system offers neither Landlock nor user namespaces: submissions can read and change every file \
             that you can, including the answers and one another.",
        ),
        (
            !is_same_user && !layers.restricts_paths(),
            "This system offers neither Landlock nor mount namespaces, so submissions run as separate users and only \
             file permissions confine them: they can read and write whatever every user can, and cannot use \
             toolchains inside a private home folder.",
        ),
        (
            has_only_landlock,
            "This system does not allow user namespaces: submissions cannot read or write your files, but can change \
             their permissions and dates.",
        ),
        (
            !layers.mounts && layers.landlock.is_some(),
            "Without mount namespaces, submissions cannot write to /tmp or /dev/shm, as C's tmpfile and shared memory \
             do. To share those, set TMPDIR=/var/tmp and pass --allow-write /tmp --allow-write /dev/shm.",
        ),
        (
            layers.landlock == Some(Landlock::First),
            "Landlock before Linux 5.19 does not let a file be moved to another folder, which makes some builds fail.",
        ),
        (
            !layers.seccomp,
            "This system does not filter system calls (seccomp): submissions may be able to use the network, leave \
             processes running and get around the memory limit.",
        ),
        (has_only_landlock && !layers.seccomp, "Submissions may be able to empty files that they cannot write to."),
        (
            !layers.isolates_signals(),
            "Without the Landlock of Linux 6.12 or later, a determined submission can signal, and so end, other \
             programs that you are running.",
        ),
        (
            layers.stays_root(),
            "Submissions run as root without its privileges, so their processes are not limited in number.",
        ),
        (
            !layers.stays_root() && !layers.counts_processes_apart(),
            "All submissions share one limit on processes, so one that reaches it can make others fail meanwhile.",
        ),
    ]
    .into_iter()
    .filter(|(applies, _)| *applies)
    .map(|(_, sentence)| sentence.to_owned())
    .collect()
}
