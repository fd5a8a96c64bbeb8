//! Builds folders and archives for tests, and lists what comes of them.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;
use tar::EntryType;
use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Class, Submission};

/// Paths with their contents. A path that ends in `/` is a folder.
pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub fn empty_files<'a>(paths: &[&'a str]) -> Vec<(&'a str, &'a [u8])> {
    paths.iter().map(|&path| (path, &[][..])).collect()
}

pub fn zip(files: Files) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in files {
        writer.start_file(path, SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The bytes of a link are its target. Names go straight into the header, where the tar crate would refuse bad ones.
pub fn tar_gz(entries: &[(EntryType, &str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for &(kind, path, mut bytes) in entries {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_mode(0o4755);
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        if matches!(kind, EntryType::Symlink | EntryType::Link) {
            header.set_link_name_literal(std::mem::take(&mut bytes)).unwrap();
        }
        header.set_size(bytes.len() as u64);
        header.set_cksum();
        builder.append(&header, bytes).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn folder(&self, name: &str, files: Files) -> PathBuf {
        let folder = self.path(name);
        fs::create_dir_all(&folder).unwrap();
        for (path, content) in files {
            let (parent, file) = path.rsplit_once('/').unwrap_or(("", path));
            fs::create_dir_all(folder.join(parent)).unwrap();
            if !file.is_empty() {
                fs::write(folder.join(path), content).unwrap();
            }
        }
        folder
    }

    pub fn open(&self, path: &Path) -> Result<Class> {
        Class::open(path, &self.path("scratch"))
    }

    pub fn open_archive(&self, bytes: &[u8]) -> Result<Class> {
        self.open(&self.folder("downloads", &[("class.zip", bytes)]).join("class.zip"))
    }

    pub fn submission(&self, files: Files) -> Submission {
        Submission::single(&self.folder("student-a", files))
    }

    /// Copies into a fresh `copy`, and lists that.
    pub fn copy(&self, submission: &Submission, expected: &[&str]) -> Result<Vec<String>> {
        let copy = self.path("copy");
        let _ = fs::remove_dir_all(&copy);
        submission.copy_to(
            &copy,
            &expected.iter().map(|&word| word.to_owned()).collect::<Vec<_>>(),
            &Default::default(),
        )?;
        Ok(listing(&copy))
    }
}

/// The paths of everything but folders.
pub fn listing(folder: &Path) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.file_type().unwrap().is_dir() {
            paths.extend(listing(&entry.path()).iter().map(|path| format!("{name}/{path}")));
        } else {
            paths.push(name);
        }
    }
    paths.sort();
    paths
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = format!("{:#}", result.unwrap_err());
    assert!(message.contains(words), "{message}");
}
