//! The scratch folder of one submission, and the commands that run in it.

use std::os::unix::fs::{chown, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{fs, io};

use anyhow::Result;
use tempfile::{Builder, TempDir};

use super::conditions::Conditions;
use super::environment::{self, Variables};
use super::plan::{Confinement, Plan};
use super::{launch, toolchains, untrusted};
use crate::run::checker::{Build, Checker, Enclosure, RunError, Runner};

/// Its files are removed once it and its runners are dropped.
#[derive(Debug)]
pub(crate) struct Workspace {
    for_builds: Entrance,
    for_checkers: Arc<Entrance>,
    /// The user that the files must be handed to before the first command runs. `None` once that is done, or not
    /// needed.
    heir: Mutex<Option<u32>>,
}

impl Workspace {
    pub(super) fn new(conditions: &Conditions) -> Result<Workspace> {
        let user = conditions.next_user();
        let folders = Arc::new(Folders::new(conditions, user)?);
        Ok(Workspace {
            for_builds: Entrance::new("build", conditions, &folders, user, conditions.policy.network_for_builds)?,
            for_checkers: Arc::new(Entrance::new("check", conditions, &folders, user, false)?),
            heir: Mutex::new(user),
        })
    }

    /// The working folder of commands. Fill it before the first one runs, and leave it alone
    /// afterwards: by then any path in it may be a link to anywhere.
    pub(crate) fn folder(&self) -> &Path {
        &self.for_builds.folders.submission
    }

    /// Runs `command` through `sh -c`.
    pub(crate) fn build(&self, command: &str, timeout: Duration) -> Result<Build, RunError> {
        self.hand_over()?;
        Build::run(command, timeout, &self.for_builds)
    }

    pub(crate) fn runner(&self, checker: Checker, extension: &str) -> Result<Runner> {
        self.hand_over()?;
        Runner::enclosed(checker, extension, self.for_checkers.clone())
    }

    fn hand_over(&self) -> io::Result<()> {
        let mut heir = self.heir.lock().unwrap_or_else(PoisonError::into_inner);
        heir.take().map_or(Ok(()), |user| untrusted::give_to(user, &self.for_builds.folders.writable))
    }
}

#[derive(Debug)]
struct Folders {
    root: PathBuf,
    /// Not writable by the submission, which could otherwise plant links for us to write through.
    programs: PathBuf,
    mount_point: PathBuf,
    /// Holds the next three.
    writable: PathBuf,
    submission: PathBuf,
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

/// One way to start commands in a workspace.
#[derive(Debug)]
struct Entrance {
    folders: Arc<Folders>,
    binary: PathBuf,
    plan_file: PathBuf,
    /// The environment of commands, or `None` to inherit ours.
    variables: Option<Variables>,
    java_notice: String,
}

impl Entrance {
    fn new(
        name: &str,
        conditions: &Conditions,
        folders: &Arc<Folders>,
        user: Option<u32>,
        network: bool,
    ) -> Result<Entrance> {
        let Conditions { policy, layers, limits, .. } = conditions;
        let mut readable = conditions.readable.clone();
        readable.trees.insert(folders.programs.clone());
        let confinement = policy.confine.then(|| Confinement {
            layers: *layers,
            limits: *limits,
            network,
            user,
            readable,
            writable: folders.writable.clone(),
            mount_point: folders.mount_point.clone(),
        });
        let plan_file = folders.root.join(format!("{name}.json"));
        fs::write(&plan_file, serde_json::to_vec(&Plan { working_folder: folders.submission.clone(), confinement })?)?;
        untrusted::set_mode(&plan_file, 0o600)?;
        Ok(Entrance {
            folders: Arc::clone(folders),
            binary: conditions.binary.clone(),
            plan_file,
            variables: policy
                .confine
                .then(|| environment::variables(policy, network, &folders.home, &folders.temporary)),
            java_notice: environment::java_notice(policy, &folders.home, &folders.temporary),
        })
    }
}

impl Enclosure for Entrance {
    fn enclose(&self, command: &Command) -> Command {
        let mut launcher = launch::launcher(&self.binary, &self.plan_file, command);
        if let Some(variables) = &self.variables {
            launcher.env_clear().envs(variables.iter().cloned());
        }
        launcher.env("PWD", &self.folders.submission);
        launcher
    }

    fn programs_folder(&self) -> &Path {
        &self.folders.programs
    }

    fn tidy(&self, output: &str) -> String {
        let output = output.replace(&self.java_notice, "");
        let output = output.replace(&*self.folders.submission.to_string_lossy(), ".");
        output.replace(&*self.folders.writable.to_string_lossy(), "..")
    }
}
