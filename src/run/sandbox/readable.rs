//! Works out which files confined code may read, as whole trees that have nothing hidden in them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::{self, Path, PathBuf};

use serde::{Deserialize, Serialize};

const MOST_FOLDERS_SEARCHED: usize = 20_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Readable {
    /// Real paths, none inside another.
    pub(super) trees: BTreeSet<PathBuf>,
    /// The symbolic links that lead to the trees from outside them, and their targets.
    pub(super) links: BTreeMap<PathBuf, PathBuf>,
    /// Where other file systems are mounted inside the trees.
    pub(super) inner_mounts: BTreeSet<PathBuf>,
}

impl Readable {
    /// The `hidden` paths must be real ones.
    pub(super) fn new(allowed: &[PathBuf], hidden: &[PathBuf]) -> Readable {
        let mut all = Readable::default();
        for path in allowed.iter().filter_map(|path| path::absolute(path).ok()) {
            if let Ok(real) = path.canonicalize() {
                all.add_links_on_the_way(&path);
                all.add_around(real, hidden);
            }
        }
        let is_inside = |path: &Path| path.ancestors().skip(1).any(|ancestor| all.trees.contains(ancestor));
        // The plan is JSON, which cannot hold paths that are not UTF-8.
        let is_text = |path: &Path| path.to_str().is_some();
        let trees = all.trees.iter().filter(|tree| !is_inside(tree) && is_text(tree)).cloned().collect();
        all.links.retain(|link, target| !is_inside(link) && is_text(link) && is_text(target));
        let inner_mounts = mount_points().into_iter().filter(|point| is_inside(point)).collect();
        Readable { trees, links: all.links, inner_mounts }
    }

    /// Whether a real path is readable, or is a folder on the way to what is.
    pub(super) fn reaches(&self, path: &Path) -> bool {
        self.trees.iter().any(|tree| path.starts_with(tree) || tree.starts_with(path))
    }

    /// Access to a folder cannot be revoked further down, so a folder with something hidden is added entry by entry.
    fn add_around(&mut self, path: PathBuf, hidden: &[PathBuf]) {
        if hidden.iter().any(|secret| path.starts_with(secret)) {
            return;
        }
        if let Ok(target) = fs::read_link(&path) {
            self.links.insert(path, target);
        } else if hidden.iter().any(|secret| secret.starts_with(&path)) {
            for entry in fs::read_dir(path).into_iter().flatten().flatten() {
                self.add_around(entry.path(), hidden);
            }
        } else {
            self.trees.insert(path);
        }
    }

    fn add_links_on_the_way(&mut self, path: &Path) {
        for step in path.ancestors() {
            if let (Ok(target), Some(parent), Some(name)) = (fs::read_link(step), step.parent(), step.file_name()) {
                let parent = real_path(parent);
                if self.links.insert(parent.join(name), target.clone()).is_none() {
                    self.add_links_on_the_way(&parent.join(target));
                }
            }
        }
    }
}

/// Resolves links in as much of `path` as exists.
pub(super) fn real_path(path: &Path) -> PathBuf {
    let path = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (_, Some(parent), Some(name)) => real_path(parent).join(name),
        _ => path,
    }
}

/// The Unix sockets that the system lists, and those within some folders, since it lists a relative path as it was given.
pub(super) fn sockets(folders: &[PathBuf]) -> Vec<PathBuf> {
    let table = fs::read("/proc/net/unix").unwrap_or_default();
    let path = |line: &str| Some(real_path(line[line.find(" /")? + 1..].as_ref()));
    let mut found: Vec<PathBuf> = String::from_utf8_lossy(&table).lines().filter_map(path).collect();
    let mut pending: Vec<PathBuf> = folders.iter().map(|folder| real_path(folder)).collect();
    for _ in 0..MOST_FOLDERS_SEARCHED {
        let Some(folder) = pending.pop() else { break };
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => pending.push(entry.path()),
                Ok(kind) if kind.is_socket() => found.push(entry.path()),
                _ => {}
            }
        }
    }
    found
}

fn mount_points() -> Vec<PathBuf> {
    let table = fs::read("/proc/self/mounts").unwrap_or_default();
    let unescape = |point: &str| {
        point.replace(r"\040", " ").replace(r"\011", "\t").replace(r"\012", "\n").replace(r"\134", r"\").into()
    };
    String::from_utf8_lossy(&table).lines().filter_map(|line| line.split(' ').nth(1)).map(unescape).collect()
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    /// The readable trees in a course's folder, where `shortcut` is a link to the suite.
    fn trees(allowed: &[&str], hidden: &[&str]) -> Vec<String> {
        let course = tempfile::tempdir().unwrap();
        let root = real_path(course.path());
        for folder in ["lib/jars", "hw/suite/cases", "hw/starter"] {
            fs::create_dir_all(root.join(folder)).unwrap();
        }
        symlink("hw/suite", root.join("shortcut")).unwrap();
        let paths = |names: &[&str]| names.iter().map(|name| root.join(name)).collect::<Vec<_>>();
        let hidden: Vec<_> = paths(hidden).iter().map(|path| real_path(path)).collect();
        let readable = Readable::new(&paths(allowed), &hidden);
        readable.trees.iter().map(|tree| tree.strip_prefix(&root).unwrap().display().to_string()).collect()
    }

    #[test]
    fn hidden_folder_is_cut_out_of_a_readable_one() {
        assert_eq!(trees(&[".", "lib/jars"], &["hw/suite"]), ["hw/starter", "lib"]);
    }

    #[test]
    fn links_neither_reveal_nor_fail_to_hide() {
        assert!(trees(&["shortcut", "shortcut/cases"], &["hw/suite"]).is_empty());
        assert_eq!(trees(&["hw"], &["shortcut"]), ["hw/starter"]);
    }

    #[test]
    fn folder_can_be_hidden_before_it_exists() {
        assert_eq!(trees(&["lib"], &["lib/marks/today"]), ["lib/jars"]);
    }
}
