//! Writes a tree to a folder that nothing in it can reach out of.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::entries::{self, Entries, Node};
use super::limits::{self, Budget, Limits};
use super::names;

/// How much of a file's first line is examined for `#!`. No system reads an interpreter's name from further in.
const MAX_SHEBANG_BYTES: u64 = 512;

pub(super) fn write(entries: &Entries, destination: &Path, limits: Limits, notes: &mut Vec<String>) -> Result<()> {
    Copier { destination, budget: Budget::new(limits), notes }.write_folder(entries, Path::new(""))
}

struct Copier<'a> {
    destination: &'a Path,
    budget: Budget,
    notes: &'a mut Vec<String>,
}

impl Copier<'_> {
    /// Every call here fails on a name that exists, so nothing is ever written through a link.
    fn write_folder(&mut self, entries: &Entries, folder: &Path) -> Result<()> {
        let depth = folder.components().count();
        limits::check_depth(depth)?;
        for (name, node) in entries {
            self.budget.count_entry()?;
            let typed = composed(name);
            let path = folder.join(if entries.contains_key(&typed) { name } else { &typed });
            let copy = self.destination.join(&path);
            let failed = || format!("cannot copy {path:?}");
            match node {
                Node::Folder(inner) => {
                    fs::create_dir(&copy).with_context(failed)?;
                    self.write_folder(&inner.entries().with_context(failed)?, &path)?;
                }
                Node::File(original) => self.write_file(original, &copy).with_context(failed)?,
                Node::Link(target) => match entries::confined_target(target, depth) {
                    Some(target) => symlink(PathBuf::from(composed(target.as_os_str())), &copy).with_context(failed)?,
                    None => self.notes.push(format!("left out {path:?}, a link that leads outside the submission")),
                },
                Node::Special => self.notes.push(format!("left out {path:?}, which is a pipe, socket or device")),
            }
        }
        Ok(())
    }

    fn write_file(&mut self, original: &Path, copy: &Path) -> Result<()> {
        let original = entries::open(original)?;
        let metadata = original.metadata()?;
        self.budget.check_room(metadata.len())?;
        let mut rest = BufReader::new(original);
        let mut first_line = Vec::new();
        rest.by_ref().take(MAX_SHEBANG_BYTES).read_until(b'\n', &mut first_line)?;
        // `#![` opens a Rust attribute.
        let is_script = first_line.starts_with(b"#!") && !first_line.starts_with(b"#![");
        if is_script && first_line.ends_with(b"\r\n") {
            first_line.remove(first_line.len() - 2);
        }
        let mut copy = File::create_new(copy)?;
        self.budget.transfer(first_line.chain(rest), &mut copy)?;
        let is_executable = is_script || metadata.permissions().mode() & 0o111 != 0;
        copy.set_permissions(Permissions::from_mode(if is_executable { 0o755 } else { 0o644 }))?;
        // The modification time is kept, or the order of copying would decide whether `make` trusts a stale binary.
        Ok(copy.set_modified(metadata.modified()?.min(SystemTime::now()))?)
    }
}

fn composed(name: &OsStr) -> OsString {
    name.to_str().map_or_else(|| name.to_owned(), |name| names::composed(name).into())
}
