//! Tells from what a command says, or what it printed, that confinement stood in its way, and what would lift that.
//!
//! The sentences name the host's files, so they are for the instructor.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::conditions::Conditions;
use super::policy::Policy;
use super::readable::real_path;

const ORACLE: &str = "Submissions cannot run inhabit, since it knows the answers.";
const NETWORK: &str = "Submissions cannot use the network; --allow-build-network lets their builds.";

#[derive(Clone, Copy)]
enum Limit {
    Oracle,
    FileSize,
    Processes,
    Memory,
    Writing,
    Sockets,
    Network,
}

/// What shells and common runtimes print when they meet each limit.
const MESSAGES: [(Limit, &str); 7] = [
    (Limit::Oracle, r"\binhabit'?: (?:command )?(?:not found|Permission denied)|(?:directory|denied): 'inhabit'"),
    (Limit::FileSize, r"SIGXFSZ|File size limit exceeded|File too large"),
    (Limit::Processes, r"(?i)cannot fork|fork: (?:retry|resource)|create (?:new )?native thread|start new thread"),
    (Limit::Memory, r"OutOfMemoryError: Java heap|No space left on device|used more memory than"),
    (Limit::Writing, r"Read-only file system"),
    (Limit::Sockets, r"(?is)socket.*not permitted|not permitted.*socket"),
    (Limit::Network, r"(?i)name resolution|could not resolve|UnknownHost|network is unreachable|EAI_AGAIN"),
];

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

impl Conditions {
    /// Names the first path in a text that exists but that submissions cannot read.
    pub(super) fn hidden_path(&self, text: &str) -> Option<String> {
        static PATH: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?:^|[\s'"`=:(])((?:/[\w.+@-]+){2,})"#));
        let is_hidden = |path: &&Path| {
            let real = real_path(path);
            let is_granted = self.readable.reaches(&real) || self.writable.iter().any(|it| real.starts_with(it));
            path.exists() && !is_granted && !real.starts_with(self.parent.path()) && !path.starts_with("/dev")
        };
        let mut paths = PATH.captures_iter(text).filter_map(|found| Some(Path::new(found.get(1)?.as_str())));
        let path = paths.find(is_hidden).filter(|_| self.layers.restricts_paths())?;
        Some(match self.oracles.contains(&real_path(path)) {
            true => ORACLE.to_owned(),
            false => format!(
                "Submissions cannot read {}. Give each a copy with --course-files, or share it with --allow-read.",
                path.display()
            ),
        })
    }

    pub(super) fn obstacle(&self, output: &str) -> Option<String> {
        static SIGNS: LazyLock<Vec<(Limit, Regex)>> =
            LazyLock::new(|| MESSAGES.map(|(limit, text)| (limit, pattern(text))).into());
        let Some((limit, _)) = SIGNS.iter().find(|(_, sign)| self.policy.confine && sign.is_match(output)) else {
            return self.hidden_path(output);
        };
        let Policy { file_size_mib, processes, memory_mib, unix_sockets, network_for_builds, .. } = self.policy;
        Some(match limit {
            Limit::Oracle => ORACLE.to_owned(),
            Limit::FileSize => format!("A file may have {file_size_mib} MiB; --file-size raises that."),
            Limit::Processes => {
                format!("A submission may have {processes} processes and threads; --processes raises that.")
            }
            Limit::Memory => {
                format!(
                    "A process may use {memory_mib} MiB, and Java's heap and /tmp half of it; --memory raises that."
                )
            }
            Limit::Writing => {
                "Submissions can write only to their own folders; --allow-write shares another.".to_owned()
            }
            Limit::Sockets if !unix_sockets && !self.layers.isolates_sockets(network_for_builds) => format!(
                "This system cannot keep a submission's Unix sockets from the host's, so they are refused; \
                 --allow-unix-sockets allows them all the same. {NETWORK}"
            ),
            Limit::Sockets | Limit::Network => NETWORK.to_owned(),
        })
    }
}
