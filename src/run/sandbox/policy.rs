//! What the instructor allows untrusted code to do.

use std::path::PathBuf;

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Policy {
    /// If false, commands run in their workspace with all of the user's rights and variables.
    pub(crate) confine: bool,
    /// Unreadable even inside a readable folder. They need not exist yet.
    #[serde(skip)]
    pub(crate) hidden: Vec<PathBuf>,
    /// Readable, besides the system's folders and the toolchains.
    pub(crate) readable: Vec<PathBuf>,
    /// Writable, and shared between all submissions.
    pub(crate) writable: Vec<PathBuf>,
    /// Allowed even where the system cannot keep them from those of the host.
    pub(crate) unix_sockets: bool,
    /// Names of environment variables to hand over, besides those that toolchains need.
    pub(crate) variables: Vec<String>,
    pub(crate) network_for_builds: bool,
    /// For each process.
    pub(crate) memory_mib: u64,
    /// For each file.
    pub(crate) file_size_mib: u64,
    /// Processes and threads together.
    pub(crate) processes: u64,
}

impl Default for Policy {
    fn default() -> Policy {
        Policy {
            confine: true,
            hidden: Vec::new(),
            readable: Vec::new(),
            writable: Vec::new(),
            unix_sockets: false,
            variables: Vec::new(),
            network_for_builds: false,
            memory_mib: 2048,
            file_size_mib: 512,
            processes: 512,
        }
    }
}
