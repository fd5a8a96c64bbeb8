//! Writes a tree to a folder that nothing in it can reach out of.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::entries::{self, Entries, Node};
use super::limits::{self, Budget, Limits};
use super::names;

/// A longer script is likely to carry an archive, which must stay as it is.
const MAX_SCRIPT_BYTES: u64 = 1 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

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
        let mut head = Vec::new();
        (&original).take(MAX_SCRIPT_BYTES).read_to_end(&mut head)?;
        let text = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&head);
        // `#![` opens a Rust attribute.
        let is_script = text.starts_with(b"#!") && !text.starts_with(b"#![")
            || copy.extension().is_some_and(|extension| extension == "sh" || extension == "bash");
        if is_script {
            head = with_unix_line_ends(text, metadata.len() <= MAX_SCRIPT_BYTES && !text.contains(&0));
        }
        let mut copy = File::create_new(copy)?;
        self.budget.transfer(head.as_slice().chain(original), &mut copy)?;
        let is_executable = is_script || metadata.permissions().mode() & 0o111 != 0;
        copy.set_permissions(Permissions::from_mode(if is_executable { 0o755 } else { 0o644 }))?;
        // The modification time is kept, or the order of copying would decide whether `make` trusts a stale binary.
        Ok(copy.set_modified(metadata.modified()?.min(SystemTime::now()))?)
    }
}

/// A shell takes a carriage return for part of a word. Where a script is not all text, only its first line is mended.
fn with_unix_line_ends(script: &[u8], is_all_text: bool) -> Vec<u8> {
    let lines = script.split_inclusive(|&byte| byte == b'\n').enumerate();
    let mended = lines.flat_map(|(number, line)| match line.strip_suffix(b"\r\n") {
        Some(content) if is_all_text || number == 0 => [content, b"\n"],
        _ => [line, b""],
    });
    mended.flatten().copied().collect()
}

fn composed(name: &OsStr) -> OsString {
    name.to_str().map_or_else(|| name.to_owned(), |name| names::composed(name).into())
}
