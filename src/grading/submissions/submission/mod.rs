//! One student's or one group's work.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::archive::Store;
use super::course::CourseFiles;
use super::entries::{Entries, Folder, Node};
use super::layout::canvas;
use super::limits::Limits;
use super::project::{Expected, Search};
use super::{copy, digest, names};

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Person {
    pub name: String,
    /// Canvas's user id, Gradescope's SID, or Moodle's number for a participant of one assignment or for a group.
    pub id: Option<String>,
    pub email: Option<String>,
}

impl Person {
    pub(super) fn new(name: &str, id: Option<&str>) -> Person {
        Person { name: names::composed(name), id: id.map(str::to_owned), email: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Submission {
    /// Unique in its class, and free of `/`.
    pub key: String,
    /// Never empty.
    pub people: Vec<Person>,
    pub late: bool,
    pub(super) files: Folder,
    pub(super) naming: Naming,
}

/// Who chose the names of a submission's top files.
#[derive(Clone, Copy, Debug)]
pub(super) enum Naming {
    Student,
    /// Canvas numbers a file whose name the student has uploaded before.
    Canvas,
    /// There is one file, named after the student.
    Instructor,
}

impl Submission {
    pub(super) fn new(key: String, people: Vec<Person>, files: Folder) -> Submission {
        Submission { key, people, late: false, files, naming: Naming::Student }
    }

    /// One with no files.
    pub fn named(name: &str) -> Submission {
        Submission::new(name.to_owned(), vec![Person::new(name, None)], Entries::new().into())
    }

    /// A folder, archive or file that is itself a submission.
    pub fn single(path: &Path) -> Submission {
        let name = path.file_name().map_or("submission".into(), |name| name.to_string_lossy());
        let files = match path.canonicalize().ok().filter(|real| real.is_file()) {
            Some(file) => Entries::from([(name.as_ref().into(), Node::File(file))]).into(),
            None => Folder::OnDisk(path.to_owned()),
        };
        Submission { files, ..Submission::named(&name) }
    }

    pub fn digest(&self, hasher: &mut sha2::Sha256) {
        digest::add(hasher, &self.files);
    }

    /// Fills a new or empty folder with the student's project and the course's files, and says what it left out or renamed.
    ///
    /// `expected` are the words of the build and run commands. Those that are paths tell a wrapper folder from a part
    /// of the project. The notes and any error are meant for the student; show an error with `{:#}`.
    pub fn copy_to(&self, destination: &Path, expected: &[String], course: &CourseFiles) -> Result<Vec<String>> {
        self.copy_within(Limits::SUBMISSION, destination, expected, course)
    }

    pub(super) fn copy_within(
        &self,
        limits: Limits,
        destination: &Path,
        expected: &[String],
        course: &CourseFiles,
    ) -> Result<Vec<String>> {
        let expected = Expected::new(&Vec::from_iter(expected.iter().filter(|word| !course.provides(word)).cloned()));
        let mut notes = Vec::new();
        let entries = self.files.entries().context("cannot read the submission")?;
        let entries = match self.naming {
            Naming::Student => entries,
            Naming::Canvas => canvas::restore_names(entries, &expected, &mut notes),
            Naming::Instructor => name_as_expected(entries, &expected, &mut notes),
        };
        let unpacked = fs::create_dir_all(destination)
            .and_then(|()| tempfile::tempdir_in(destination))
            .context("cannot make a folder for the submission")?;
        let mut search = Search { expected: &expected, store: Store::new(unpacked.path(), limits), notes: &mut notes };
        search
            .project(entries)
            .and_then(|mut project| {
                course.add_to(&mut project, &mut notes)?;
                copy::write(&project, destination, limits, &mut notes)
            })
            .context("the submission cannot be used")?;
        Ok(notes)
    }
}

fn name_as_expected(entries: Entries, expected: &Expected, notes: &mut Vec<String>) -> Entries {
    let mut renamed = Entries::new();
    for (name, node) in entries {
        let wanted = expected.counterpart(&name).unwrap_or(&name);
        if wanted != name {
            notes.push(format!("took {name:?} as {wanted:?}"));
        }
        renamed.insert(wanted.to_owned(), node);
    }
    renamed
}

#[cfg(test)]
mod tests;
