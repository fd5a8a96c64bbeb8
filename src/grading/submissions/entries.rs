//! One tree representation for both folders on disk and unpacked archives.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags};

use super::names;

pub(super) type Entries = BTreeMap<OsString, Node>;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Folder(Folder),
    /// Where its content, mode and time are on disk.
    File(PathBuf),
    /// Its target, which is never followed.
    Link(PathBuf),
    /// A pipe, a socket or a device.
    Special,
}

#[derive(Clone, Debug)]
pub(super) enum Folder {
    /// Read lazily, so that an error inside the folder affects only one student.
    OnDisk(PathBuf),
    Listed(Arc<Entries>),
}

impl From<Entries> for Folder {
    fn from(entries: Entries) -> Folder {
        Folder::Listed(Arc::new(entries))
    }
}

impl Folder {
    /// The folder's entries, without clutter such as `.DS_Store`.
    pub fn entries(&self) -> io::Result<Entries> {
        let mut entries = match self {
            Folder::Listed(entries) => Entries::clone(entries),
            Folder::OnDisk(path) => fs::read_dir(path)?.map(|entry| read_entry(&entry?)).collect::<io::Result<_>>()?,
        };
        entries.retain(|name, _| !names::is_clutter(name));
        Ok(entries)
    }
}

fn read_entry(entry: &fs::DirEntry) -> io::Result<(OsString, Node)> {
    let node = match entry.file_type()? {
        kind if kind.is_dir() => Node::Folder(Folder::OnDisk(entry.path())),
        kind if kind.is_file() => Node::File(entry.path()),
        kind if kind.is_symlink() => Node::Link(fs::read_link(entry.path())?),
        _ => Node::Special,
    };
    Ok((entry.file_name(), node))
}

/// Opens a file without following a link or waiting on a pipe, should one have taken its place since it was listed.
pub(super) fn open(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

/// Whether two files have the same content. The second must be one that can be trusted to be of a sensible size.
pub(super) fn are_alike(one: &Path, other: &Path) -> bool {
    let size = |path: &Path| fs::symlink_metadata(path).map(|found| found.len()).ok();
    let content =
        |path: &Path| open(path).and_then(|file| io::BufReader::new(file).bytes().collect::<io::Result<Vec<_>>>());
    size(one) == size(other) && content(one).ok() == content(other).ok()
}

/// How an entry counts in the search for a student's code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Folder,
    Archive,
    Code,
    /// Documents, hidden entries and special files.
    Incidental,
}

impl Role {
    pub fn of(name: &OsStr, node: &Node) -> Role {
        match node {
            _ if names::is_hidden(name) => Role::Incidental,
            Node::Folder(_) => Role::Folder,
            Node::Special => Role::Incidental,
            _ if names::is_document(name) => Role::Incidental,
            Node::File(_) if names::is_archive(name) => Role::Archive,
            Node::File(_) | Node::Link(_) => Role::Code,
        }
    }

    pub fn count_in(self, entries: &Entries) -> usize {
        entries.iter().filter(|(name, node)| Role::of(name, node) == self).count()
    }
}

/// The one folder among entries that are otherwise incidental.
pub(super) fn lone_folder(entries: &Entries) -> Option<(&OsString, &Folder)> {
    let mut significant = entries.iter().filter(|(name, node)| Role::of(name, node) != Role::Incidental);
    match (significant.next(), significant.next()) {
        (Some((name, Node::Folder(folder))), None) => Some((name, folder)),
        _ => None,
    }
}

/// Whether someone has already unpacked an archive into a folder of its name.
pub(super) fn is_unpacked_in(entries: &Entries, archive: &OsStr) -> bool {
    matches!(entries.get(OsStr::new(&names::stem(archive))), Some(Node::Folder(_)))
}

/// The target to give a link that lies `depth` folders below a root, or `None` if it leads out of the root.
///
/// In the result every `..` comes first, where it climbs real folders. One that came after another link would climb
/// from wherever that link leads, so links that are each harmless could escape together.
pub(super) fn confined_target(target: &Path, depth: usize) -> Option<PathBuf> {
    let (mut climbs, mut descent) = (0, PathBuf::new());
    for component in target.components() {
        match component {
            Component::Normal(name) => descent.push(name),
            Component::ParentDir => climbs += usize::from(!descent.pop()),
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    let confined: PathBuf = std::iter::repeat_n(Component::ParentDir, climbs).chain(descent.components()).collect();
    (climbs <= depth).then(|| if confined.as_os_str().is_empty() { PathBuf::from(".") } else { confined })
}
