//! The scratch folder of one submission, and the commands that run in it.

use std::os::unix::fs::{chown, symlink};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::Result;
use tempfile::{Builder, TempDir};

use super::conditions::Conditions;
use super::entrance::Entrance;
use super::plan::{Confinement, PRIVATE_FOLDERS, Plan};
use super::{environment, toolchains, untrusted};
use crate::run::checker::{Build, Checker, RunError, Runner};

/// Its files are removed once it and its runners are dropped.
#[derive(Debug)]
pub(crate) struct Workspace {
    for_builds: Arc<Entrance>,
    for_checkers: Arc<Entrance>,
    /// The user that the files must be handed to before the first command runs. `None` once that is done, or not
    /// needed.
    heir: Mutex<Option<u32>>,
}

impl Workspace {
    pub(super) fn new(conditions: &Conditions, deadline: Option<Instant>) -> Result<Workspace> {
        let user = conditions.next_user();
        let folders = Arc::new(Folders::new(conditions, user)?);
        let entrance = |network| Arc::new(entrance(conditions, &folders, user, network, deadline));
        let for_checkers = entrance(false);
        let for_builds = if conditions.policy.network_for_builds { entrance(true) } else { Arc::clone(&for_checkers) };
        Ok(Workspace { for_builds, for_checkers, heir: Mutex::new(user) })
    }

    /// The working folder of commands. Fill it before the first one runs, and leave it alone
    /// afterwards: by then any path in it may be a link to anywhere.
    pub(crate) fn folder(&self) -> &Path {
        &self.for_builds.folders.submission
    }

    /// Runs `command` through `sh -c`.
    pub(crate) fn build(&self, command: &str, timeout: Duration) -> Result<Build, RunError> {
        self.hand_over()?;
        Build::run(command, timeout, &*self.for_builds)
    }

    pub(crate) fn runner(&self, checker: Checker, extension: &str) -> Result<Runner> {
        self.hand_over()?;
        Runner::enclosed(checker, extension, self.for_checkers.clone())
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        self.for_checkers.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn hand_over(&self) -> io::Result<()> {
        let mut heir = self.heir.lock().unwrap_or_else(PoisonError::into_inner);
        let Folders { writable, programs, .. } = &*self.for_builds.folders;
        heir.take().map_or(Ok(()), |user| [writable, programs].iter().try_for_each(|it| untrusted::give_to(user, it)))
    }
}

fn entrance(
    conditions: &Conditions,
    folders: &Arc<Folders>,
    user: Option<u32>,
    network: bool,
    deadline: Option<Instant>,
) -> Entrance {
    let Conditions { policy, layers, limits, .. } = conditions;
    let confinement = policy.confine.then(|| Confinement {
        layers: *layers,
        limits: *limits,
        network,
        unix_sockets: policy.unix_sockets || layers.isolates_sockets(network),
        user,
        readable: conditions.readable.clone(),
        writable: conditions.writable.iter().chain([&folders.writable]).cloned().collect(),
        programs: folders.programs.clone(),
        mount_point: folders.mount_point.clone(),
    });
    let private = PRIVATE_FOLDERS.into_iter().filter(|_| layers.mounts).map(PathBuf::from);
    Entrance {
        warden: Mutex::new(None),
        folders: Arc::clone(folders),
        binary: conditions.binary.clone(),
        plan: Plan {
            working_folder: folders.submission.clone(),
            programs: folders.programs.clone(),
            temporary: private.collect(),
            confinement,
        },
        variables: policy.confine.then(|| environment::variables(policy, network, &folders.home, &folders.temporary)),
        java_notice: environment::java_notice(policy, &folders.home, &folders.temporary),
        deadline,
    }
}

#[derive(Debug)]
pub(super) struct Folders {
    root: PathBuf,
    programs: PathBuf,
    mount_point: PathBuf,
    /// Holds the next three.
    pub(super) writable: PathBuf,
    pub(super) submission: PathBuf,
    home: PathBuf,
    temporary: PathBuf,
    _parent: Arc<TempDir>,
}

impl Folders {
    fn new(conditions: &Conditions, user: Option<u32>) -> io::Result<Folders> {
        let root = Builder::new().prefix("").tempdir_in(conditions.parent.path())?.keep();
        let writable = root.join("own");
        let folders = Folders {
            programs: root.join("programs"),
            mount_point: root.join("mounts"),
            submission: writable.join("submission"),
            home: writable.join("home"),
            temporary: writable.join("tmp"),
            writable,
            root,
            _parent: Arc::clone(&conditions.parent),
        };
        chown(&folders.root, None, user)?;
        untrusted::set_mode(&folders.root, if user.is_some() { 0o710 } else { 0o700 })?;
        for folder in [&folders.programs, &folders.mount_point, &folders.submission, &folders.home, &folders.temporary]
        {
            fs::create_dir_all(folder)?;
            untrusted::set_mode(folder, 0o755)?;
        }
        // A build that may download needs caches that it can write to.
        for (name, real) in toolchains::for_private_home(!conditions.policy.network_for_builds) {
            let link = folders.home.join(name);
            fs::create_dir_all(link.parent().unwrap_or(&folders.home))?;
            symlink(real, link)?;
        }
        Ok(folders)
    }
}

impl Drop for Folders {
    fn drop(&mut self) {
        let _ = untrusted::remove(&self.root);
    }
}
