//! The options that say what submissions may do.

use std::path::PathBuf;

use crate::run::sandbox::Policy;

/// Gradescope gives 768 MB by default, and running over that scores 0.
const GRADESCOPE_MEMORY_MIB: u64 = 640;

#[derive(clap::Args)]
pub struct ConfinementOptions {
    /// Let submissions read this too, such as a toolchain or a library
    #[arg(long, value_name = "PATH")]
    pub allow_read: Vec<PathBuf>,
    /// Let submissions write to this folder too. They all share it
    #[arg(long, value_name = "PATH")]
    allow_write: Vec<PathBuf>,
    /// Pass this environment variable on to submissions
    #[arg(long, value_name = "NAME")]
    allow_env: Vec<String>,
    /// Let builds use the network
    #[arg(long)]
    allow_build_network: bool,
    /// Allow Unix sockets even where the system cannot keep submissions from those of other programs
    #[arg(long)]
    allow_unix_sockets: bool,
    /// The memory that each process may use [default: 2048, or 640 on Gradescope]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(16..=1 << 30))]
    memory: Option<u64>,
    /// The processes and threads that a submission may have
    #[arg(long, value_name = "N", default_value_t = Policy::default().processes, value_parser = clap::value_parser!(u64).range(8..))]
    processes: u64,
    /// The size of the largest file that a submission may write
    #[arg(long, value_name = "MIB", default_value_t = Policy::default().file_size_mib, value_parser = clap::value_parser!(u64).range(1..))]
    file_size: u64,
    /// Run submissions with all your rights
    #[arg(long)]
    no_sandbox: bool,
}

impl ConfinementOptions {
    pub fn policy(&self, hidden: Vec<PathBuf>, is_for_gradescope: bool) -> Policy {
        let usual_memory = if is_for_gradescope { GRADESCOPE_MEMORY_MIB } else { Policy::default().memory_mib };
        Policy {
            confine: !self.no_sandbox,
            hidden,
            readable: self.allow_read.clone(),
            writable: self.allow_write.clone(),
            unix_sockets: self.allow_unix_sockets,
            variables: self.allow_env.clone(),
            network_for_builds: self.allow_build_network,
            memory_mib: self.memory.unwrap_or(usual_memory),
            file_size_mib: self.file_size,
            processes: self.processes,
        }
    }

    /// The arguments that give these options again.
    pub fn arguments(&self) -> Vec<String> {
        let ConfinementOptions {
            allow_read,
            allow_write,
            allow_env,
            allow_build_network,
            allow_unix_sockets,
            memory,
            processes,
            file_size,
            no_sandbox,
        } = self;
        let mut arguments = vec![format!("--processes={processes}"), format!("--file-size={file_size}")];
        arguments.extend(allow_read.iter().map(|path| format!("--allow-read={}", path.display())));
        arguments.extend(allow_write.iter().map(|path| format!("--allow-write={}", path.display())));
        arguments.extend(allow_env.iter().map(|name| format!("--allow-env={name}")));
        arguments.extend(memory.map(|memory| format!("--memory={memory}")));
        let flags = [
            ("allow-build-network", allow_build_network),
            ("allow-unix-sockets", allow_unix_sockets),
            ("no-sandbox", no_sandbox),
        ];
        arguments.extend(flags.into_iter().filter(|(_, is_set)| **is_set).map(|(name, _)| format!("--{name}")));
        arguments
    }
}
