//! A Gradescope autograder: this program, a suite, the course's files, and the two scripts that Gradescope runs.

use std::fs;
use std::io::{Cursor, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::grading::submissions::CourseFiles;
use crate::grading::suite::Suite;

/// The minor version of glibc in Ubuntu 22.04, which is Gradescope's default image.
const IMAGE_GLIBC: u32 = 35;

const SETUP: &str = r#"#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")"
chmod u+x inhabit
# Where the system cannot confine a submission, it runs as another user, whom this keeps from the answers.
chmod -R go= suite inhabit
"#;

const RUN: &str = r#"#!/usr/bin/env bash
set -euo pipefail
# Gradescope copies this script to the folder above the source.
root=$(cd "$(dirname "$0")" && pwd)
[[ -e $root/inhabit ]] && root=$(dirname "$root")
root=${AUTOGRADER_ROOT:-$root}
[[ -x $root/source/inhabit ]] || chmod u+x "$root/source/inhabit"
mkdir -p "$root/results"
chmod go-w "$root/results"
exec "$root/source/inhabit" grade "$root/source/suite" "$root/submission" --gradescope "$root/results/results.json" \
"#;

/// `arguments` are passed on to `inhabit grade`, and `setup` are further lines for `setup.sh`.
pub fn autograder(
    suite: &Path,
    binary: &Path,
    course: &CourseFiles,
    arguments: &[String],
    setup: &[String],
) -> Result<Vec<u8>> {
    let program = fs::read(binary).with_context(|| format!("cannot read {}", binary.display()))?;
    require_runnable(&program).with_context(|| {
        format!(
            "{} would not run on Gradescope; pass --binary with an inhabit built on x86-64 Ubuntu 22.04 or Debian 12",
            binary.display()
        )
    })?;
    let handed = [("course-files", course.fixed.files()), ("starter-files", course.starting.files())];
    let mut quoted = shlex::try_join(arguments.iter().map(String::as_str))?;
    for (option, _) in handed.iter().filter(|(_, files)| !files.is_empty()) {
        quoted += &format!(r#" --{option} "$root/source/{option}=.""#);
    }
    let mut files = vec![
        (
            "setup.sh".to_owned(),
            0o755,
            setup.iter().fold(SETUP.to_owned(), |script, line| script + line + "\n").into_bytes(),
        ),
        ("run_autograder".to_owned(), 0o755, format!("{RUN}  {quoted}\n").into_bytes()),
        ("inhabit".to_owned(), 0o700, program),
    ];
    for name in Suite::FILES.into_iter().filter(|name| suite.join(name).exists()) {
        files.push((format!("suite/{name}"), 0o600, fs::read(suite.join(name))?));
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (folder, (place, source)) in handed.iter().flat_map(|(folder, files)| files.iter().map(move |it| (folder, it)))
    {
        let name = format!("{folder}/{}", place.to_str().with_context(|| format!("the name {place:?} is not UTF-8"))?);
        match source {
            Some(source) => {
                let content = fs::read(source).with_context(|| format!("cannot read {}", source.display()))?;
                files.push((name, fs::metadata(source)?.mode() & 0o700 | 0o600, content));
            }
            None => zip.add_directory(name, SimpleFileOptions::default())?,
        }
    }
    for (name, mode, content) in files {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(3)).unix_permissions(mode))?;
        zip.write_all(&content)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn require_runnable(program: &[u8]) -> Result<()> {
    const X86_64: [u8; 2] = [0x3e, 0];
    ensure!(
        program.starts_with(b"\x7fELF\x02") && program.get(18..20) == Some(&X86_64),
        "it is not a program for x86-64 Linux"
    );
    // The versions that a program needs are strings of their own in its table of dynamic symbols.
    let versions = regex::bytes::Regex::new(r"\x00GLIBC_2\.([0-9]+)")?;
    let needed =
        versions.captures_iter(program).filter_map(|found| str::from_utf8(&found[1]).ok()?.parse::<u32>().ok()).max();
    ensure!(
        needed <= Some(IMAGE_GLIBC),
        "it needs glibc 2.{}, and the image has 2.{IMAGE_GLIBC}",
        needed.unwrap_or_default()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_that_the_image_cannot_run_is_refused() {
        let elf = |machine: u8, version: u32| {
            [
                b"\x7fELF\x02".to_vec(),
                vec![0; 13],
                vec![machine, 0],
                format!("\0GLIBC_2.2.5\0GLIBC_2.{version}\0").into_bytes(),
            ]
            .concat()
        };
        assert!(require_runnable(&elf(0x3e, 34)).is_ok());
        assert!(require_runnable(&elf(0x3e, 39)).unwrap_err().to_string().contains("2.39"));
        assert!(require_runnable(&elf(0xb7, 34)).is_err());
    }
}
