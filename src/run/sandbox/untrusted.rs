//! Hands over and removes folders whose contents we do not trust. Links are never followed.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, lchown};
use std::path::{Path, PathBuf};

pub(super) fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

pub(super) fn give_to(user: u32, root: &Path) -> io::Result<()> {
    let mut pending = vec![root.to_owned()];
    while let Some(path) = pending.pop() {
        if fs::symlink_metadata(&path)?.is_dir() {
            for entry in fs::read_dir(&path)? {
                pending.push(entry?.path());
            }
        }
        lchown(&path, Some(user), Some(user))?;
    }
    Ok(())
}

pub(super) fn listing(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

/// Removes what a folder holds, as far as it can, except for the entries that are `kept`.
pub(super) fn empty(folder: &Path, kept: &[PathBuf]) {
    for path in listing(folder).iter().filter(|path| !kept.contains(path)) {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).or_else(|_| remove(path));
    }
}

/// Removes `root` whatever the permissions in it. Folders are moved to the top before they are
/// emptied, so that no depth of nesting can overflow a path, the stack or the open files.
pub(super) fn remove(root: &Path) -> io::Result<()> {
    set_mode(root, 0o700)?;
    let top = tempfile::tempdir_in(root)?.keep();
    let mut pending = vec![root.to_owned()];
    let mut moved = 0_u64;
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder)? {
            let entry = entry?;
            let path = entry.path();
            if !entry.file_type()?.is_dir() {
                fs::remove_file(path)?;
            } else if path != top {
                moved += 1;
                let destination = top.join(moved.to_string());
                set_mode(&path, 0o700)?;
                fs::rename(path, &destination)?;
                pending.push(destination);
            }
        }
    }
    fs::remove_dir_all(root)
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn locked_and_deep_folders_go_but_link_targets_stay() {
        let outside = tempfile::tempdir().unwrap();
        fs::write(outside.path().join("kept"), "").unwrap();
        let root = tempfile::tempdir().unwrap().keep();
        let (deep, wrapper) = (root.join("deep"), root.join("wrapper"));
        fs::create_dir(&deep).unwrap();
        symlink(outside.path(), deep.join("link")).unwrap();
        for _ in 0..1500 {
            fs::create_dir(&wrapper).unwrap();
            fs::rename(&deep, wrapper.join("deep")).unwrap();
            set_mode(&wrapper.join("deep"), 0).unwrap();
            fs::rename(&wrapper, &deep).unwrap();
        }
        remove(&root).unwrap();
        assert!(!root.exists() && outside.path().join("kept").exists());
    }
}
