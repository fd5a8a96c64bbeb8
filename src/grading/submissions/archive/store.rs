//! Holds what archives unpack to: contents in numbered files, and names in memory, where they can do no harm.

use std::ffi::{OsStr, OsString};
use std::fs::{File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail, ensure};

use crate::grading::submissions::entries::{self, Entries, Folder, Node};
use crate::grading::submissions::limits::{self, Budget, Limits};

const MAX_PATH_BYTES: usize = 4096;

pub(in crate::grading::submissions) struct Store {
    folder: PathBuf,
    files: u64,
    pub(super) budget: Budget,
}

impl Store {
    /// `folder` must be empty, and must outlast the trees that are unpacked.
    pub fn new(folder: &Path, limits: Limits) -> Store {
        Store { folder: folder.to_owned(), files: 0, budget: Budget::new(limits) }
    }

    /// Gives the file and its real size. `modified` is in seconds since 1970.
    pub(super) fn keep(&mut self, content: impl Read, mode: u32, modified: u64) -> Result<(Node, u64)> {
        self.files += 1;
        let path = self.folder.join(self.files.to_string());
        let mut file = File::create_new(&path)?;
        let size = self.budget.transfer(content, &mut file)?;
        file.set_permissions(Permissions::from_mode(if mode & 0o111 == 0 { 0o600 } else { 0o700 }))?;
        file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(modified.min(u32::MAX.into())))?;
        Ok((Node::File(path), size))
    }

    /// Adds an entry and the folders above it. Of two files with one name the later wins, as it does for `tar`.
    pub(super) fn insert(&mut self, root: &mut Entries, place: &Place, node: Node) -> Result<()> {
        self.budget.count_entry()?;
        let Some((last, folders)) = place.0.split_last() else { return Ok(()) };
        let mut entries = root;
        for &name in folders {
            if !entries.contains_key(name) {
                self.budget.count_entry()?;
            }
            entries = match entries.entry(name.to_owned()).or_insert_with(empty_folder) {
                Node::Folder(Folder::Listed(inner)) => Arc::make_mut(inner),
                _ => bail!("it puts {:?} inside {name:?}, which is not a folder", place.path()),
            };
        }
        match (entries.get(*last), &node) {
            (Some(Node::Folder(_)), Node::Folder(_)) => {}
            (Some(Node::Folder(_)), _) | (Some(_), Node::Folder(_)) => {
                bail!("it holds {:?} both as a file and as a folder", place.path())
            }
            _ => drop(entries.insert(OsString::from(last), node)),
        }
        Ok(())
    }
}

pub(super) fn empty_folder() -> Node {
    Node::Folder(Entries::new().into())
}

/// The path of an entry, known to lie inside its archive.
pub(super) struct Place<'a>(Vec<&'a OsStr>);

impl<'a> Place<'a> {
    pub fn of(path: &'a Path) -> Result<Place<'a>> {
        let bytes = path.as_os_str().as_encoded_bytes();
        ensure!(bytes.len() <= MAX_PATH_BYTES, "it has an entry with a name of over {MAX_PATH_BYTES} bytes");
        let has_drive = matches!(bytes, [letter, b':', b'/', ..] if letter.is_ascii_alphabetic());
        let mut names = Vec::new();
        for component in path.components() {
            match component {
                Component::Normal(name) if !has_drive => names.push(name),
                Component::CurDir => {}
                _ => bail!("its entry {path:?} leads outside the archive; pack the files from within their folder"),
            }
        }
        limits::check_depth(names.len())?;
        Ok(Place(names))
    }

    fn path(&self) -> PathBuf {
        self.0.iter().collect()
    }

    pub fn link_to(&self, target: &Path) -> Result<Node> {
        ensure!(target.as_os_str().len() <= MAX_PATH_BYTES, "its link {:?} has too long a target", self.path());
        entries::confined_target(target, self.0.len().saturating_sub(1)).map(Node::Link).with_context(|| {
            format!("its link {:?} leads outside the archive, to {target:?}; pack it without that link", self.path())
        })
    }

    pub fn file_in(&self, root: &Entries) -> Option<Node> {
        let (last, folders) = self.0.split_last()?;
        let entries = folders.iter().try_fold(root, |entries, &name| match entries.get(name)? {
            Node::Folder(Folder::Listed(inner)) => Some(&**inner),
            _ => None,
        })?;
        entries.get(*last).filter(|node| matches!(node, Node::File(_))).cloned()
    }
}
