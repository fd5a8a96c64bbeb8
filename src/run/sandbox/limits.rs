//! Caps on memory, file size and processes.

use std::fs;
use std::os::unix::fs::MetadataExt;

use rustix::process::{Resource, Rlimit, getrlimit, getuid, setrlimit};
use serde::{Deserialize, Serialize};

use super::layers::Layers;
use super::policy::Policy;

/// A submission's processes may together use this many times what each may.
const MEMORY_OF_ALL: u64 = 4;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Limits {
    pub(super) memory_mib: u64,
    file_size: u64,
    processes: Option<u64>,
}

impl Limits {
    pub(super) fn new(policy: &Policy, layers: Layers) -> Limits {
        let others = if layers.counts_processes_apart() { Some(0) } else { threads_of_this_user() };
        Limits {
            memory_mib: policy.memory_mib,
            file_size: policy.file_size_mib.saturating_mul(1 << 20),
            processes: others.map(|others| policy.processes.saturating_add(others)),
        }
    }

    /// Whether processes with so many resident bytes each are within the limit. The system's own limits count memory that
    /// is only reserved, which Java, thread stacks and sanitizers do in plenty.
    pub(super) fn allow_memory(self, processes: &[u64]) -> bool {
        let each = self.memory_mib.saturating_mul(1 << 20);
        processes.iter().all(|&bytes| bytes <= each) && processes.iter().sum::<u64>() / MEMORY_OF_ALL <= each
    }

    pub(super) fn apply(self) -> rustix::io::Result<()> {
        if let Some(processes) = self.processes {
            lower(Resource::Nproc, processes)?;
        }
        lower(Resource::Fsize, self.file_size)?;
        // On Linux, a limit of 1 byte is too small for a core file and, unlike 0, also stops dumps to a crash reporter.
        lower(Resource::Core, cfg!(target_os = "linux").into())
    }
}

fn lower(resource: Resource, cap: u64) -> rustix::io::Result<()> {
    let old = getrlimit(resource);
    let capped = |limit: Option<u64>| Some(limit.map_or(cap, |limit| limit.min(cap)));
    let current = capped(if resource == Resource::Core { old.maximum } else { old.current });
    setrlimit(resource, Rlimit { current, maximum: capped(old.maximum) })
}

fn threads_of_this_user() -> Option<u64> {
    let processes = fs::read_dir("/proc").ok()?.flatten();
    let ours = processes.filter(|entry| entry.metadata().is_ok_and(|found| found.uid() == getuid().as_raw()));
    Some(ours.filter_map(|entry| fs::read_dir(entry.path().join("task")).ok()).flatten().count() as u64)
}
