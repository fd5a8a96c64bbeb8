//! The sandbox of one grading run: finds what this system can enforce, and hands out workspaces.

use std::env;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tempfile::{Builder, TempDir};

use super::layers::Layers;
use super::limits::Limits;
use super::policy::Policy;
use super::readable::{Readable, real_path};
use super::workspace::Workspace;
use super::{gaps, launch, toolchains, untrusted};
use crate::run::checker::{Build, BuildOutcome, plain_temporary_folder};

const TRIAL_TIME: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Sandbox {
    terms: Terms,
    gaps: Vec<String>,
}

/// What all workspaces have in common.
#[derive(Debug)]
pub(super) struct Terms {
    pub(super) policy: Policy,
    pub(super) layers: Layers,
    pub(super) limits: Limits,
    pub(super) readable: Readable,
    pub(super) binary: PathBuf,
    pub(super) parent: Arc<TempDir>,
    /// Starts at random, so that graders that run at the same time pick different users.
    next_serial: AtomicU32,
}

impl Sandbox {
    pub(crate) fn new(policy: Policy) -> Result<Sandbox> {
        check_readable(&policy)?;
        let parent = Builder::new().prefix("inhabit-").tempdir_in(plain_temporary_folder(&env::temp_dir())?);
        let parent = Arc::new(parent.context("cannot make a temporary folder")?);
        // Other users must be able to pass through to their workspaces.
        untrusted::set_mode(parent.path(), 0o711)?;
        let terms_with = |layers| Terms::new(&policy, layers, &parent);
        let works = |layers| terms_with(layers).is_ok_and(|terms| terms.succeeds(":"));
        let terms = terms_with(if policy.confine { Layers::find(works) } else { Layers::default() })?;
        let trial = terms.run(":")?;
        ensure!(trial.outcome == BuildOutcome::Succeeded, "no command can run within these limits\n{}", trial.log);
        let mut gaps = if policy.confine { gaps::of(terms.layers) } else { vec![gaps::SWITCHED_OFF.to_owned()] };
        if terms.layers.users.is_some() && !terms.layers.restricts_paths() {
            let exposed = policy.hidden.iter().filter(|path| terms.can_read(&real_path(path)));
            gaps.extend(exposed.map(|path| format!("Submissions can read {0}; run `chmod go= {0}`.", path.display())));
        }
        Ok(Sandbox { terms, gaps })
    }

    /// What this system cannot enforce, in sentences for the user.
    pub(crate) fn gaps(&self) -> &[String] {
        &self.gaps
    }

    /// Makes an empty workspace. It may outlive the sandbox.
    pub(crate) fn workspace(&self) -> Result<Workspace> {
        Workspace::new(&self.terms).context("cannot make a scratch folder for a submission")
    }
}

impl Terms {
    fn new(policy: &Policy, layers: Layers, parent: &Arc<TempDir>) -> Result<Terms> {
        let mut hidden: Vec<PathBuf> =
            policy.hidden.iter().cloned().chain(toolchains::secrets()).map(|path| real_path(&path)).collect();
        // The few devices that are harmless are allowed one by one.
        hidden.extend([parent.path().to_owned(), "/dev".into()]);
        if layers.waives_permissions() || layers.stays_root() {
            hidden.extend(toolchains::private_under(Path::new("/etc")));
        }
        let allowed = [toolchains::folders(), policy.readable.clone()].concat();
        Ok(Terms {
            policy: policy.clone(),
            layers,
            limits: Limits::new(policy, layers),
            readable: if layers.restricts_paths() { Readable::new(&allowed, &hidden) } else { Readable::default() },
            binary: launch::own_binary().context("cannot find our own binary")?,
            parent: Arc::clone(parent),
            next_serial: AtomicU32::new(RandomState::new().hash_one(()) as u32 / 2),
        })
    }

    pub(super) fn next_user(&self) -> Option<u32> {
        self.layers.users.map(|ids| ids.nth(self.next_serial.fetch_add(1, Ordering::Relaxed)))
    }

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
