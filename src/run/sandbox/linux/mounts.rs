//! Moves into a root folder that holds only what may be used, read-only but for the workspace.
//!
//! Unlike Landlock, this also stops changes to the permissions and dates of files.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::fs::{StatVfsMountFlags, statvfs};
use rustix::mount::{MountFlags, MountPropagationFlags, mount, mount_bind_recursive, mount_change, mount_remount};
use rustix::process::{chdir, chroot, getegid, geteuid};
use rustix::thread::{UnshareFlags, unshare_unsafe};

use super::DEVICES;
use crate::run::sandbox::plan::Confinement;

/// Small, and new for each command. They are for programs that ignore `TMPDIR`.
pub(super) const PRIVATE_TEMPORARY_FOLDERS: [&str; 2] = ["/tmp", "/dev/shm"];

const STREAM_LINKS: [(&str, &str); 4] = [
    ("/dev/fd", "/proc/self/fd"),
    ("/dev/stdin", "/proc/self/fd/0"),
    ("/dev/stdout", "/proc/self/fd/1"),
    ("/dev/stderr", "/proc/self/fd/2"),
];

pub(super) fn enter_private_root(confinement: &Confinement) -> Result<()> {
    unshare(confinement.user.is_none()).context("cannot make a namespace")?;
    mount_change("/", MountPropagationFlags::PRIVATE | MountPropagationFlags::REC)?;
    let root = NewRoot(&confinement.mount_point);
    let plain = MountFlags::NOSUID | MountFlags::NODEV;
    mount("tmpfs", root.0, "tmpfs", plain, c"mode=755")?;
    for folder in PRIVATE_TEMPORARY_FOLDERS.map(|folder| root.place_of(folder)) {
        fs::create_dir_all(&folder)?;
        mount("tmpfs", &folder, "tmpfs", plain, c"mode=1777,size=64m,nr_inodes=16k")?;
    }
    let readable = &confinement.readable;
    for tree in readable.trees.iter().map(PathBuf::as_path).chain(DEVICES.map(Path::new)) {
        let bound = root.bind(tree).and_then(|()| make_read_only(&root.place_of(tree)));
        unless_out_of_reach(bound).with_context(|| tree.display().to_string())?;
    }
    for point in &readable.inner_mounts {
        unless_out_of_reach(make_read_only(&root.place_of(point))).with_context(|| point.display().to_string())?;
    }
    root.bind(&confinement.writable)?;
    let links = readable.links.iter().map(|(link, target)| (link.as_path(), target.as_path()));
    for (link, target) in links.chain(STREAM_LINKS.map(|(link, target)| (Path::new(link), Path::new(target)))) {
        // A link that cannot be made takes nothing away from the confinement.
        let _ = root.make_way_to(link).and_then(|place| symlink(target, place));
    }
    make_read_only(root.0)?;
    chroot(root.0)?;
    Ok(chdir("/")?)
}

fn unshare(with_user_namespace: bool) -> io::Result<()> {
    let (user, group) = (geteuid().as_raw(), getegid().as_raw());
    let mut namespaces = UnshareFlags::NEWNS;
    namespaces.set(UnshareFlags::NEWUSER, with_user_namespace);
    // SAFETY: the danger is in unsharing descriptors between threads, and we have only one thread.
    unsafe { unshare_unsafe(namespaces) }?;
    if with_user_namespace {
        fs::write("/proc/self/setgroups", "deny")?;
        fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
        fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
    }
    Ok(())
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
        } else {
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
