//! Writes programs to short-lived files, at paths that no shell can misread.

use std::fs::{self, Permissions};
use std::hash::{BuildHasher, RandomState};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{env, io};

use anyhow::{Context, Result, ensure};
use tempfile::{Builder, TempDir};

use super::enclosure::Enclosure;
use super::screen::as_shown;

const OWNER_ONLY: u32 = 0o700;
pub(super) const STEM: &str = "program";

/// The temporary folder of one runner.
#[derive(Debug)]
pub(super) struct Scratch {
    place: Place,
    /// What each file's name ends in.
    ending: String,
}

#[derive(Debug)]
enum Place {
    Own { parent: PathBuf, root: Mutex<Arc<Root>> },
    Enclosed(Arc<dyn Enclosure>),
}

impl Scratch {
    pub(super) fn new(extension: &str) -> Result<Scratch> {
        Scratch::under(&env::temp_dir(), extension)
    }

    pub(super) fn enclosed(enclosure: Arc<dyn Enclosure>, extension: &str) -> Result<Scratch> {
        Scratch::at(Place::Enclosed(enclosure), extension)
    }

    fn under(preferred: &Path, extension: &str) -> Result<Scratch> {
        let parent = plain_temporary_folder(preferred)?;
        let root = Root::new(&parent).context("cannot make a temporary folder")?;
        Scratch::at(Place::Own { parent, root: Mutex::new(root) }, extension)
    }

    fn at(place: Place, extension: &str) -> Result<Scratch> {
        ensure!(
            is_plain(extension) && !extension.contains('/'),
            "the file extension `{extension}` may only have letters, digits and `._-+`"
        );
        let ending = match extension.trim_start_matches('.') {
            "" => String::new(),
            extension => format!(".{extension}"),
        };
        Ok(Scratch { place, ending })
    }

    pub(super) fn write(&self, programs: &[&str]) -> io::Result<ProgramFile> {
        let (parent, root) = match &self.place {
            Place::Own { parent, root } => (parent, || root.lock().unwrap_or_else(PoisonError::into_inner)),
            Place::Enclosed(enclosure) => return self.write_inside(&**enclosure, programs),
        };
        let current = Arc::clone(&root());
        self.write_in(current, programs).or_else(|_| {
            // A checker may have removed or locked the whole root.
            let replacement = Root::new(parent)?;
            *root() = Arc::clone(&replacement);
            self.write_in(replacement, programs)
        })
    }

    /// Several programs are numbered from 0, after the stem.
    fn paths(&self, folder: &str, count: usize) -> Vec<String> {
        let number = |index: usize| if count == 1 { String::new() } else { index.to_string() };
        (0..count).map(|index| format!("{folder}/{STEM}{}{}", number(index), self.ending)).collect()
    }

    fn write_in(&self, root: Arc<Root>, programs: &[&str]) -> io::Result<ProgramFile> {
        let folder = root.empty_folder()?;
        let file = ProgramFile { paths: self.paths(&folder, programs.len()), folder, root: Some(root) };
        file.paths.iter().zip(programs).try_for_each(|(path, program)| fs::write(path, program))?;
        Ok(file)
    }

    /// The folder's name is random, so that it does not tell which case this is.
    fn write_inside(&self, enclosure: &dyn Enclosure, programs: &[&str]) -> io::Result<ProgramFile> {
        let folder = format!("{}/{:016x}", enclosure.programs_folder().display(), RandomState::new().hash_one(()));
        let paths = self.paths(&folder, programs.len());
        enclosure.lay_out(&paths.iter().map(String::as_str).zip(programs.iter().copied()).collect::<Vec<_>>())?;
        Ok(ProgramFile { paths, folder, root: None })
    }
}

/// The `preferred` folder, or else a usual one for temporary files.
pub(crate) fn plain_temporary_folder(preferred: &Path) -> Result<PathBuf> {
    // No quoting is right both outside and inside the user's own `sh -c '...'`, and none helps
    // with a newline in a batch, so a folder that would need any is passed over.
    [preferred, Path::new("/tmp"), Path::new("/var/tmp")]
        .into_iter()
        .filter_map(|folder| folder.canonicalize().ok())
        .find(|folder| folder.to_str().is_some_and(is_plain))
        .context("set TMPDIR to a folder whose path has only letters, digits and `/._-+`")
}

/// Holds the programs' folders.
#[derive(Debug)]
struct Root {
    folder: TempDir,
    /// Empty folders to use again, since making and removing one on a disk slows a quick checker by a quarter.
    spares: Mutex<Vec<String>>,
    next_name: AtomicU64,
}

impl Root {
    fn new(parent: &Path) -> io::Result<Arc<Root>> {
        let folder =
            Builder::new().prefix("inhabit-").permissions(Permissions::from_mode(OWNER_ONLY)).tempdir_in(parent)?;
        Ok(Arc::new(Root { folder, spares: Mutex::default(), next_name: AtomicU64::default() }))
    }

    fn spares(&self) -> MutexGuard<'_, Vec<String>> {
        self.spares.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An empty folder whose name is always new, since some checkers cache results by path.
    fn empty_folder(&self) -> io::Result<String> {
        let name = self.next_name.fetch_add(1, Ordering::Relaxed);
        let (folder, spare) = (format!("{}/{name:08}", self.folder.path().display()), self.spares().pop());
        match spare {
            Some(spare) => fs::rename(spare, &folder)?,
            None => fs::create_dir(&folder)?,
        }
        Ok(folder)
    }
}

fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/._-+".contains(&byte))
}

/// The programs of one run, in a folder that goes away with whatever the checker adds to it.
///
/// A lone file's name never changes, because compilers derive module names from it and print them.
#[derive(Debug)]
pub(super) struct ProgramFile {
    paths: Vec<String>,
    folder: String,
    /// Keeps the root in place even if another thread replaces it. An enclosure removes its own files.
    root: Option<Arc<Root>>,
}

impl ProgramFile {
    /// The path, or all of them with spaces between.
    pub(super) fn path(&self) -> String {
        self.paths.join(" ")
    }

    /// Decodes a checker's output, leaving out the random part of the program's path.
    pub(super) fn stable_text(&self, output: &[u8]) -> String {
        as_shown(&String::from_utf8_lossy(output)).replace(&format!("{}/", self.folder), "").replace(&self.folder, ".")
    }
}

impl Drop for ProgramFile {
    fn drop(&mut self) {
        let Some(root) = &self.root else { return };
        self.paths.iter().for_each(|path| drop(fs::remove_file(path)));
        if let Some(found) = fs::symlink_metadata(&self.folder).ok().filter(fs::Metadata::is_dir) {
            let is_usable = found.permissions().mode() & OWNER_ONLY == OWNER_ONLY;
            if is_usable && fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none()) {
                return root.spares().push(std::mem::take(&mut self.folder));
            }
            let _ = fs::set_permissions(&self.folder, Permissions::from_mode(OWNER_ONLY));
        }
        let _ = fs::remove_dir_all(&self.folder);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folder_that_would_need_quoting_is_passed_over() {
        let awkward = Builder::new().prefix("it's $a b\n").tempdir().unwrap();
        let file = Scratch::under(awkward.path(), "ml").unwrap().write(&["1"]);
        assert!(is_plain(&file.unwrap().path()));
    }

    #[test]
    fn extension_must_be_plain() {
        assert!(Scratch::new("a b").is_err());
        assert!(Scratch::new("a/b").is_err());
        let file = Scratch::new(".ml").unwrap().write(&["1"]).unwrap();
        assert!(file.path().ends_with("/program.ml"));
    }

    #[test]
    fn nothing_is_left_behind() {
        let scratch = Scratch::new("ml").unwrap();
        let file = scratch.write(&["1"]).unwrap();
        let folder = PathBuf::from(&file.folder);
        fs::write(folder.join("program.cmi"), "").unwrap();
        drop(file);
        assert!(!folder.exists());
        drop(scratch);
        assert!(!folder.parent().unwrap().exists());
    }

    #[test]
    fn folder_is_used_again_under_a_new_name() {
        let scratch = Scratch::new("ml").unwrap();
        let first = scratch.write(&["1"]).unwrap().path();
        let second = scratch.write(&["2"]).unwrap();
        assert_ne!(first, second.path());
        assert_eq!(fs::read_dir(second.root.as_ref().unwrap().folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn removed_root_is_replaced() {
        let scratch = Scratch::new("ml").unwrap();
        let first = scratch.write(&["1"]).unwrap();
        fs::remove_dir_all(first.root.as_ref().unwrap().folder.path()).unwrap();
        let second = scratch.write(&["2"]).unwrap();
        assert_eq!(fs::read_to_string(second.path()).unwrap(), "2");
    }
}
