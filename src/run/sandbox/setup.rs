//! The sandbox of one grading run: finds what this system can enforce, and hands out workspaces.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::Builder;

use super::conditions::Conditions;
use super::layers::Layers;
use super::policy::Policy;
use super::readable::real_path;
use super::workspace::Workspace;
use super::{gaps, untrusted};
use crate::run::checker::{Build, BuildOutcome, plain_temporary_folder};

const TRIAL_TIME: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Sandbox {
    conditions: Conditions,
    gaps: Vec<String>,
}

impl Sandbox {
    pub(crate) fn new(policy: Policy) -> Result<Sandbox> {
        check_readable(&policy)?;
        let parent = Builder::new().prefix("inhabit-").tempdir_in(plain_temporary_folder(&env::temp_dir())?);
        let parent = Arc::new(parent.context("cannot make a temporary folder")?);
        check_writable(&policy, parent.path())?;
        // Other users must be able to pass through to their workspaces.
        untrusted::set_mode(parent.path(), 0o711)?;
        let conditions_with = |layers| Conditions::new(&policy, layers, &parent);
        let works = |layers| conditions_with(layers).is_ok_and(|conditions| conditions.succeeds(":"));
        let conditions = conditions_with(if policy.confine { Layers::find(works) } else { Layers::default() })?;
        let trial = conditions.run(":")?;
        ensure!(trial.outcome == BuildOutcome::Succeeded, "no command can run within these limits\n{}", trial.log);
        let mut gaps = if policy.confine { gaps::of(conditions.layers) } else { vec![gaps::SWITCHED_OFF.to_owned()] };
        if conditions.layers.users.is_some() && !conditions.layers.restricts_paths() {
            let exposed =
                policy.hidden.iter().chain(&conditions.oracles).filter(|path| conditions.can_read(&real_path(path)));
            gaps.extend(exposed.map(|path| format!("Submissions can read {0}; run `chmod go= {0}`.", path.display())));
        }
        Ok(Sandbox { conditions, gaps })
    }

    /// What this system cannot enforce, in sentences for the user.
    pub(crate) fn gaps(&self) -> &[String] {
        &self.gaps
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.conditions.policy
    }

    /// Says so if a command names a file that submissions cannot read.
    pub(crate) fn hidden_path(&self, command: &str) -> Option<String> {
        self.conditions.hidden_path(command)
    }

    /// The limit that a command seems to have met, by what it printed, and the option that lifts it.
    pub(crate) fn obstacle(&self, output: &str) -> Option<String> {
        self.conditions.obstacle(output)
    }

    /// Makes an empty workspace, in which nothing runs beyond the deadline. It may outlive the sandbox.
    pub(crate) fn workspace(&self, deadline: Option<Instant>) -> Result<Workspace> {
        Workspace::new(&self.conditions, deadline).context("cannot make a scratch folder for a submission")
    }
}

impl Conditions {
    fn run(&self, script: &str) -> Result<Build> {
        Ok(Workspace::new(self, None)?.build(script, TRIAL_TIME)?)
    }

    fn succeeds(&self, script: &str) -> bool {
        self.run(script).is_ok_and(|build| build.outcome == BuildOutcome::Succeeded)
    }

    fn can_read(&self, path: &Path) -> bool {
        shlex::try_quote(&path.to_string_lossy())
            .is_ok_and(|path| self.succeeds(&format!("test -r {path} || cd {path}")))
    }
}

fn check_readable(policy: &Policy) -> Result<()> {
    for path in &policy.readable {
        let shown = path.display();
        let real = path.canonicalize().with_context(|| format!("cannot let submissions read {shown}"))?;
        if let Some(hidden) = policy.hidden.iter().find(|hidden| real.starts_with(real_path(hidden))) {
            bail!("cannot let submissions read {shown}, because all of {} is hidden from them", hidden.display());
        }
    }
    Ok(())
}

fn check_writable(policy: &Policy, scratch: &Path) -> Result<()> {
    for path in &policy.writable {
        let shown = path.display();
        let real = path.canonicalize().with_context(|| format!("cannot let submissions write to {shown}"))?;
        ensure!(
            !scratch.starts_with(&real),
            "cannot let submissions write to {shown}, which holds their scratch folders; set TMPDIR to another folder"
        );
        let overlaps = |hidden: &&PathBuf| real.starts_with(real_path(hidden)) || real_path(hidden).starts_with(&real);
        if let Some(hidden) = policy.hidden.iter().find(overlaps) {
            bail!("cannot let submissions write to {shown}, because {} is hidden from them", hidden.display());
        }
    }
    Ok(())
}
