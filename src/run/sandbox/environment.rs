//! The environment variables of confined commands. Any that is not known to be harmless is left out.

use std::env;
use std::ffi::OsString;
use std::path::Path;

use super::policy::Policy;
use super::toolchains::FOLDER_VARIABLES;

const SETTINGS: &str = "LANG LANGUAGE LC_ALL LC_CTYPE TZ USER LOGNAME RUSTUP_TOOLCHAIN PYENV_VERSION OPAMSWITCH";

const FOR_DOWNLOADS: &str =
    "http_proxy https_proxy no_proxy HTTP_PROXY HTTPS_PROXY NO_PROXY SSL_CERT_FILE SSL_CERT_DIR";

pub(super) type Variables = Vec<(String, OsString)>;

pub(super) fn variables(policy: &Policy, network: bool, home: &Path, temporary: &Path) -> Variables {
    let known = [FOLDER_VARIABLES, SETTINGS].into_iter().chain(network.then_some(FOR_DOWNLOADS));
    let names = known.flat_map(|list| list.split(' ')).chain(policy.variables.iter().map(String::as_str));
    let mut variables: Variables = vec![
        ("HOME".into(), home.into()),
        ("TMPDIR".into(), temporary.into()),
        ("JAVA_TOOL_OPTIONS".into(), java_options(policy, home, temporary).into()),
    ];
    variables.extend(names.filter_map(|name| Some((name.to_owned(), env::var_os(name)?))));
    variables
}

/// The line with which every JVM announces the options that we give it.
pub(super) fn java_notice(policy: &Policy, home: &Path, temporary: &Path) -> String {
    format!("Picked up JAVA_TOOL_OPTIONS: {}\n", java_options(policy, home, temporary))
}

/// Java ignores `HOME` and `TMPDIR`, and sizes its heap by the machine's memory and not by our limit.
fn java_options(policy: &Policy, home: &Path, temporary: &Path) -> String {
    let heap = (policy.memory_mib / 2).max(16);
    let (home, temporary) = (home.display(), temporary.display());
    format!("-Xms16m -Xmx{heap}m -XX:-UsePerfData -Duser.home={home} -Djava.io.tmpdir={temporary}")
}
