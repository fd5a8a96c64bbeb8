//! Moves into a root folder that holds only what may be used, read-only but for the workspace.
//!
//! Unlike Landlock, this also stops changes to the permissions and dates of files.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::fs::{StatVfsMountFlags, statvfs};
use rustix::mount::{MountFlags, MountPropagationFlags, mount, mount_bind_recursive, mount_change, mount_remount};
use rustix::process::{chdir, chroot};

use super::DEVICES;
use crate::run::sandbox::plan::{Confinement, PRIVATE_FOLDERS};

const STREAM_LINKS: [(&str, &str); 4] = [
    ("/dev/fd", "/proc/self/fd"),
    ("/dev/stdin", "/proc/self/fd/0"),
    ("/dev/stdout", "/proc/self/fd/1"),
    ("/dev/stderr", "/proc/self/fd/2"),
];

pub(super) fn enter_private_root(confinement: &Confinement) -> Result<()> {
    mount_change("/", MountPropagationFlags::PRIVATE | MountPropagationFlags::REC)?;
    let root = NewRoot(&confinement.mount_point);
    let plain = MountFlags::NOSUID | MountFlags::NODEV;
    mount("tmpfs", root.0, "tmpfs", plain, c"mode=755")?;
    let scratch = CString::new(format!("mode=1777,size={}m,nr_inodes=64k", confinement.limits.memory_mib / 2))?;
    let in_memory = |folder: &Path| {
        fs::create_dir_all(root.place_of(folder))?;
        io::Result::Ok(mount("tmpfs", root.place_of(folder), "tmpfs", plain, &*scratch)?)
    };
    PRIVATE_FOLDERS.iter().try_for_each(|folder| in_memory(folder.as_ref()))?;
    let readable = &confinement.readable;
    let is_bound = |path: &&PathBuf| !(confinement.layers.namespaces && path.starts_with("/proc"));
    for tree in readable.trees.iter().filter(is_bound).map(PathBuf::as_path).chain(DEVICES.map(Path::new)) {
        let bound = root.bind(tree).and_then(|()| make_read_only(&root.place_of(tree)));
        unless_out_of_reach(bound).with_context(|| tree.display().to_string())?;
    }
    for point in readable.inner_mounts.iter().filter(is_bound) {
        unless_out_of_reach(make_read_only(&root.place_of(point))).with_context(|| point.display().to_string())?;
    }
    if confinement.layers.namespaces {
        fs::create_dir(root.place_of("/proc"))?;
        mount("proc", root.place_of("/proc"), "proc", plain | MountFlags::NOEXEC | MountFlags::RDONLY, c"")?;
    }
    confinement.writable.iter().try_for_each(|folder| root.bind(folder))?;
    in_memory(&confinement.programs)?;
    let links = readable.links.iter().map(|(link, target)| (link.as_path(), target.as_path()));
    for (link, target) in links.chain(STREAM_LINKS.map(|(link, target)| (Path::new(link), Path::new(target)))) {
        // A link that cannot be made takes nothing away from the confinement.
        let _ = root.make_way_to(link).and_then(|place| symlink(target, place));
    }
    make_read_only(root.0)?;
    chroot(root.0)?;
    Ok(chdir("/")?)
}

struct NewRoot<'a>(&'a Path);

impl NewRoot<'_> {
    fn place_of(&self, path: impl AsRef<Path>) -> PathBuf {
        let path = path.as_ref();
        self.0.join(path.strip_prefix("/").unwrap_or(path))
    }

    fn make_way_to(&self, path: &Path) -> io::Result<PathBuf> {
        let place = self.place_of(path);
        fs::create_dir_all(place.parent().unwrap_or(self.0))?;
        Ok(place)
    }

    fn bind(&self, path: &Path) -> io::Result<()> {
        let is_folder = fs::metadata(path)?.is_dir();
        let place = self.make_way_to(path)?;
        if is_folder {
            fs::create_dir_all(&place)?;
        } else if !place.exists() {
            File::create_new(&place)?;
        }
        Ok(mount_bind_recursive(path, &place)?)
    }
}

fn make_read_only(point: &Path) -> io::Result<()> {
    // In a user namespace, a remount fails unless it repeats the restrictions that are there.
    let restrictions = StatVfsMountFlags::NODEV | StatVfsMountFlags::NOEXEC;
    let kept = MountFlags::from_bits_retain((statvfs(point)?.f_flag & restrictions).bits() as _);
    match mount_remount(point, kept | MountFlags::BIND | MountFlags::RDONLY | MountFlags::NOSUID, "") {
        // The table of mounts also lists points that a later mount has covered.
        Err(rustix::io::Errno::INVAL) => Ok(()),
        result => Ok(result?),
    }
}

/// Ignores the error for a path that was removed since the plan was made or that we cannot access: it needs no mount.
fn unless_out_of_reach(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound || error.raw_os_error() == Some(libc::EACCES) => Ok(()),
        result => result,
    }
}
