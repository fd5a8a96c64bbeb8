//! The sandbox of one grading run: finds what this system can enforce, and hands out workspaces.

use std::env;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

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
        // Other users must be able to pass through to their workspaces.
        untrusted::set_mode(parent.path(), 0o711)?;
        let conditions_with = |layers| Conditions::new(&policy, layers, &parent);
        let works = |layers| conditions_with(layers).is_ok_and(|conditions| conditions.succeeds(":"));
        let conditions = conditions_with(if policy.confine { Layers::find(works) } else { Layers::default() })?;
        let trial = conditions.run(":")?;
        ensure!(trial.outcome == BuildOutcome::Succeeded, "no command can run within these limits\n{}", trial.log);
        let mut gaps = if policy.confine { gaps::of(conditions.layers) } else { vec![gaps::SWITCHED_OFF.to_owned()] };
        if conditions.layers.users.is_some() && !conditions.layers.restricts_paths() {
            let exposed = policy.hidden.iter().filter(|path| conditions.can_read(&real_path(path)));
            gaps.extend(exposed.map(|path| format!("Submissions can read {0}; run `chmod go= {0}`.", path.display())));
        }
        Ok(Sandbox { conditions, gaps })
    }

    /// What this system cannot enforce, in sentences for the user.
    pub(crate) fn gaps(&self) -> &[String] {
        &self.gaps
    }

    /// Makes an empty workspace. It may outlive the sandbox.
    pub(crate) fn workspace(&self) -> Result<Workspace> {
        Workspace::new(&self.conditions).context("cannot make a scratch folder for a submission")
    }
}

impl Conditions {
    fn run(&self, script: &str) -> Result<Build> {
        Ok(Workspace::new(self)?.build(script, TRIAL_TIME)?)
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
