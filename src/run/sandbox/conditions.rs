//! The conditions that every workspace of one sandbox runs under.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::layers::Layers;
use super::limits::Limits;
use super::policy::Policy;
use super::readable::{Readable, real_path, sockets};
use super::{toolchains, warden};

#[derive(Debug)]
pub(super) struct Conditions {
    pub(super) policy: Policy,
    pub(super) layers: Layers,
    pub(super) limits: Limits,
    pub(super) readable: Readable,
    pub(super) writable: Vec<PathBuf>,
    /// Every copy of our binary that submissions would otherwise find, and could ask for the answers.
    pub(super) oracles: Vec<PathBuf>,
    pub(super) binary: PathBuf,
    pub(super) parent: Arc<TempDir>,
    /// Starts at random, so that graders that run at the same time pick different users.
    next_serial: AtomicU32,
}

impl Conditions {
    pub(super) fn new(policy: &Policy, layers: Layers, parent: &Arc<TempDir>) -> Result<Conditions> {
        let mut hidden: Vec<PathBuf> =
            policy.hidden.iter().cloned().chain(toolchains::secrets()).map(|path| real_path(&path)).collect();
        // The few devices that are harmless are allowed one by one.
        hidden.extend([parent.path().to_owned(), "/dev".into()]);
        if layers.waives_permissions() || layers.stays_root() {
            hidden.extend(toolchains::private_under(Path::new("/etc")));
        }
        let allowed = [toolchains::folders(), policy.readable.clone()].concat();
        let namesakes = allowed.iter().map(|folder| folder.join(env!("CARGO_PKG_NAME")));
        let mut oracles: Vec<PathBuf> =
            namesakes.chain(std::env::current_exe()).filter(|it| it.is_file()).map(|it| real_path(&it)).collect();
        oracles.retain(|oracle| policy.readable.iter().all(|shared| real_path(shared) != *oracle));
        oracles.sort();
        oracles.dedup();
        // A socket can be used through a mount that is read-only.
        hidden.extend(oracles.iter().cloned().chain(sockets(&policy.readable)));
        Ok(Conditions {
            policy: policy.clone(),
            layers,
            limits: Limits::new(policy, layers),
            readable: if layers.restricts_paths() { Readable::new(&allowed, &hidden) } else { Readable::default() },
            writable: policy.writable.iter().map(|path| real_path(path)).collect(),
            oracles,
            binary: warden::own_binary().context("cannot find our own binary")?,
            parent: Arc::clone(parent),
            next_serial: AtomicU32::new(RandomState::new().hash_one(()) as u32 / 2),
        })
    }

    pub(super) fn next_user(&self) -> Option<u32> {
        self.layers.users.map(|ids| ids.nth(self.next_serial.fetch_add(1, Ordering::Relaxed)))
    }
}
