//! Where compilers and interpreters are installed, and what must stay secret next to them.

use std::env;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const SYSTEM: &str = "/usr /bin /sbin /lib /lib32 /lib64 /etc /etc/resolv.conf /opt /nix/store /gnu/store /snap \
    /home/linuxbrew/.linuxbrew /run/current-system /var/lib/ghc /proc /sys/devices/system/cpu /sys/fs/cgroup \
    /sys/kernel/mm/transparent_hugepage";

const INSTALLED_IN_HOME: &str = ".cargo/bin .cargo/config.toml .rustup .pyenv .opam .nvm .volta .bun/bin .deno/bin \
    .sdkman/candidates .jdks .ghcup .stack/programs .elan .rbenv .asdf .tool-versions .nix-profile .local/bin \
    .local/lib .local/share/coursier .local/share/mise .local/share/uv/python .local/share/racket miniconda3 \
    anaconda3 miniforge3";

const DOWNLOADED_IN_HOME: &str = ".cargo/registry .cargo/git .m2/repository .ivy2/cache .cache/coursier \
    .cabal/packages .cabal/store .local/state/cabal/store go/pkg/mod";

const SECRET_IN_HOME: &str = ".ssh .gnupg .aws .azure .kube .docker .netrc .npmrc .pypirc .git-credentials .config/gh \
    .config/gcloud .cargo/credentials .cargo/credentials.toml .m2/settings.xml .gradle/gradle.properties \
    .local/share/keyrings";

/// Variables that name folders of a toolchain or of its libraries.
pub(super) const FOLDER_VARIABLES: &str = "PATH LD_LIBRARY_PATH JAVA_HOME CLASSPATH SCALA_HOME RUSTUP_HOME PYENV_ROOT \
    PYTHONPATH VIRTUAL_ENV CONDA_PREFIX NVM_DIR NODE_PATH OPAMROOT OPAM_SWITCH_PREFIX OCAMLPATH OCAMLLIB \
    CAML_LD_LIBRARY_PATH OCAML_TOPLEVEL_PATH GOROOT DOTNET_ROOT";

/// What programs in a `bin` folder look for beside it. The rest of its parent may be anything.
const BESIDE_BIN: &str = "lib lib64 libexec include share conf pyvenv.cfg";

/// The system's folders and the user's toolchains. Most will not exist.
pub(super) fn folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = SYSTEM.split(' ').map(PathBuf::from).collect();
    folders.extend(for_private_home(true).into_iter().map(|(_, real)| real));
    let home = env::home_dir().and_then(|home| home.canonicalize().ok()).unwrap_or_default();
    for value in FOLDER_VARIABLES.split(' ').filter_map(env::var_os) {
        for folder in env::split_paths(&value).filter(|folder| folder.is_absolute()) {
            if folder.canonicalize().is_ok_and(|real| !home.starts_with(real)) {
                // `~/.local/share` is where programs keep personal data.
                let is_personal = |prefix: &&Path| {
                    prefix.canonicalize().is_ok_and(|real| real == home || real == home.join(".local"))
                };
                let prefix = folder.parent().filter(|prefix| folder.ends_with("bin") && !is_personal(prefix));
                folders
                    .extend(prefix.into_iter().flat_map(|prefix| BESIDE_BIN.split(' ').map(|name| prefix.join(name))));
                folders.push(folder);
            }
        }
    }
    folders
}

/// What a submission's own home should link to: a path in it, and the real place.
pub(super) fn for_private_home(with_downloads: bool) -> Vec<(&'static str, PathBuf)> {
    let downloads = DOWNLOADED_IN_HOME.split(' ').filter(|_| with_downloads);
    let names = INSTALLED_IN_HOME.split(' ').chain(downloads);
    names.filter_map(|name| Some((name, in_home(name).filter(|real| real.exists())?))).collect()
}

pub(super) fn secrets() -> impl Iterator<Item = PathBuf> {
    SECRET_IN_HOME.split(' ').filter_map(in_home)
}

/// What only its permissions protect under `folder`, such as `/etc/shadow`.
pub(super) fn private_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .flat_map(|entry| match entry.metadata() {
            Ok(found) if found.mode() & 0o004 == 0 => vec![entry.path()],
            Ok(found) if found.is_dir() => private_under(&entry.path()),
            _ => Vec::new(),
        })
        .collect()
}

fn in_home(name: &str) -> Option<PathBuf> {
    match (name.strip_prefix(".cargo/"), env::var_os("CARGO_HOME")) {
        (Some(rest), Some(cargo_home)) => Some(Path::new(&cargo_home).join(rest)),
        _ => Some(env::home_dir()?.join(name)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::untrusted::set_mode;
    use super::*;

    #[test]
    fn files_that_others_cannot_read_are_private() {
        let folder = tempfile::tempdir().unwrap();
        let inner = folder.path().join("inner");
        fs::create_dir(&inner).unwrap();
        set_mode(&inner, 0o755).unwrap();
        for (name, mode) in [("open", 0o644), ("key", 0o640)] {
            fs::write(inner.join(name), "").unwrap();
            set_mode(&inner.join(name), mode).unwrap();
        }
        assert_eq!(private_under(folder.path()), [inner.join("key")]);
    }
}
