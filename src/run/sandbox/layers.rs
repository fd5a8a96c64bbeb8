//! The mechanisms of confinement, and the search for those that work on this system.

use std::{env, fs};

use rustix::process::geteuid;
use serde::{Deserialize, Serialize};

/// Lists layers to do without, so that what other systems fall back on can be tested on any.
const LEAVE_OUT: &str = "INHABIT_SANDBOX_WITHOUT";

/// Ids that no account is likely to have. Some containers have none above 65535.
const SPARE_IDS: [Ids; 2] = [Ids { first: 2_000_000_000, count: 100_000_000 }, Ids { first: 50_000, count: 10_000 }];

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Layers {
    /// Root runs each submission as a user of its own.
    pub(super) users: Option<Ids>,
    /// A private root folder holds only what may be used.
    pub(super) mounts: bool,
    /// With mounts, a submission also has processes, a network and System V objects of its own.
    pub(super) namespaces: bool,
    pub(super) landlock: Option<Landlock>,
    /// A filter refuses system calls.
    pub(super) seccomp: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Ids {
    first: u32,
    count: u32,
}

impl Ids {
    pub(super) fn nth(self, serial: u32) -> u32 {
        self.first + serial % self.count
    }
}

/// The versions of Landlock that differ in ways that matter here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Landlock {
    /// Linux 5.13, where no file can be moved to another folder.
    First,
    /// Linux 5.19.
    AllowsMoves,
    /// Linux 6.12.
    ScopesSignals,
    /// Linux 7.1.
    GuardsSockets,
}

impl Layers {
    /// Adds one layer at a time, and keeps it if a command still `works`.
    pub(super) fn find(works: impl Fn(Layers) -> bool) -> Layers {
        let mut found = Layers::default();
        if !cfg!(target_os = "linux") {
            return found;
        }
        let left_out = env::var(LEAVE_OUT).unwrap_or_default();
        let wanted = |name: &str| left_out.split(',').all(|word| word != name);
        found.seccomp = wanted("seccomp") && works(Layers { seccomp: true, ..found });
        found.landlock = [
            (Landlock::GuardsSockets, wanted("landlock-signals") && wanted("landlock-sockets")),
            (Landlock::ScopesSignals, wanted("landlock-signals")),
            (Landlock::AllowsMoves, true),
            (Landlock::First, true),
        ]
        .into_iter()
        .filter_map(|(version, is_wanted)| (is_wanted && wanted("landlock")).then_some(version))
        .find(|&version| works(Layers { landlock: Some(version), ..found }));
        // Whether the user changes decides how mounts are made, so these two layers are tried together.
        let may_change_user = geteuid().is_root() && wanted("users");
        let users = SPARE_IDS.into_iter().filter(|_| may_change_user).map(Some).chain([None]);
        found = users
            .flat_map(|users| [wanted("mounts"), false].map(|mounts| Layers { users, mounts, ..found }))
            .find(|&layers| works(layers))
            .unwrap_or(found);
        found.namespaces = found.mounts && wanted("namespaces") && works(Layers { namespaces: true, ..found });
        // Landlock's first version breaks some builds, so it is dropped when mounts restrict paths already.
        found.landlock.take_if(|version| *version == Landlock::First && found.mounts);
        found
    }

    pub(super) fn restricts_paths(self) -> bool {
        self.mounts || self.landlock.is_some()
    }

    pub(super) fn isolates_signals(self) -> bool {
        self.users.is_some() || self.namespaces || self.landlock >= Some(Landlock::ScopesSignals)
    }

    /// Whether a process can trace only others of its own submission.
    pub(super) fn isolates_tracing(self) -> bool {
        self.users.is_some() || self.namespaces || self.landlock.is_some()
    }

    /// Whether the host's Unix sockets are out of reach: those with a path, and those that belong to its network.
    pub(super) fn isolates_sockets(self, has_network: bool) -> bool {
        (self.mounts || self.landlock >= Some(Landlock::GuardsSockets))
            && (self.namespaces && !has_network || self.landlock >= Some(Landlock::ScopesSignals))
    }

    /// Another user cannot pass through root's home to a toolchain, unless we build the way there
    /// from mounts. Under Landlock it is safe to waive permissions instead.
    pub(super) fn waives_permissions(self) -> bool {
        self.users.is_some() && !self.mounts && self.landlock.is_some() && self.seccomp
    }

    pub(super) fn stays_root(self) -> bool {
        self.users.is_none() && geteuid().is_root()
    }

    /// Whether the limit on processes counts only those of one submission.
    pub(super) fn counts_processes_apart(self) -> bool {
        self.users.is_some() || (self.mounts && kernel_version() >= vec![5, 14])
    }
}

fn kernel_version() -> Vec<u32> {
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    release.split('.').map_while(|number| number.parse().ok()).collect()
}
