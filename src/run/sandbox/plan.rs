//! Everything that a launcher is told, worked out beforehand so that a launch is quick.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::layers::Layers;
use super::limits::Limits;
use super::readable::Readable;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Plan {
    pub(super) working_folder: PathBuf,
    pub(super) confinement: Option<Confinement>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Confinement {
    pub(super) layers: Layers,
    pub(super) limits: Limits,
    pub(super) network: bool,
    /// The id of the user and group to become.
    pub(super) user: Option<u32>,
    pub(super) readable: Readable,
    pub(super) writable: PathBuf,
    /// An empty folder on which to assemble a private root.
    pub(super) mount_point: PathBuf,
}
