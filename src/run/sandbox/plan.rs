//! Everything that a warden is told, worked out beforehand so that it starts quickly.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::layers::Layers;
use super::limits::Limits;
use super::readable::Readable;

/// Folders of its own in a private root, for programs that ignore `TMPDIR`.
pub(super) const PRIVATE_FOLDERS: [&str; 2] = ["/tmp", "/dev/shm"];

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Plan {
    pub(super) working_folder: PathBuf,
    pub(super) programs: PathBuf,
    /// Emptied after each command.
    pub(super) temporary: Vec<PathBuf>,
    pub(super) confinement: Option<Confinement>,
}

impl Plan {
    pub(super) fn limits(&self) -> Option<Limits> {
        self.confinement.as_ref().map(|confinement| confinement.limits)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Confinement {
    pub(super) layers: Layers,
    pub(super) limits: Limits,
    pub(super) network: bool,
    pub(super) unix_sockets: bool,
    /// The id of the user and group to become.
    pub(super) user: Option<u32>,
    pub(super) readable: Readable,
    pub(super) writable: Vec<PathBuf>,
    pub(super) programs: PathBuf,
    /// An empty folder on which to assemble a private root.
    pub(super) mount_point: PathBuf,
}
