//! A whole class's submissions, each under a key of its own.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::archive::{self, Store};
use super::entries::{Entries, Folder};
use super::layout::{self, Layout};
use super::limits::Limits;
use super::{Submission, names};

#[derive(Debug)]
pub(crate) struct Class {
    pub layout: Layout,
    /// In the order of their keys.
    pub submissions: Vec<Submission>,
    /// What was skipped or guessed, for the instructor.
    pub notes: Vec<String>,
}

impl Class {
    /// Reads a folder or an archive. An archive is unpacked under `scratch`, which must outlast the submissions.
    pub fn open(path: &Path, scratch: &Path) -> Result<Class> {
        let name = path.file_name().map(names::stem).unwrap_or_default();
        let mut class = read(path, scratch)
            .and_then(|entries| layout::read(entries, &name))
            .with_context(|| format!("cannot read the submissions in {}", path.display()))?;
        ensure!(
            !class.submissions.is_empty(),
            "{} holds no submissions: give a folder per student, or a Gradescope, Canvas or Moodle download",
            path.display()
        );
        class.separate_namesakes();
        class.submissions.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(class)
    }

    /// Makes keys unique. Everyone who shares a name gets their id added, so that no key depends on who comes first.
    fn separate_namesakes(&mut self) {
        let mut uses = HashMap::<String, usize>::new();
        for submission in &self.submissions {
            *uses.entry(submission.key.to_lowercase()).or_default() += 1;
        }
        for submission in self.submissions.iter_mut().filter(|submission| uses[&submission.key.to_lowercase()] > 1) {
            if let Some(id) = submission.people.iter().find_map(|person| person.id.as_ref().or(person.email.as_ref())) {
                submission.key = layout::key(&format!("{} ({id})", submission.key));
            }
        }
        let mut taken: HashSet<_> = self.submissions.iter().map(|submission| submission.key.clone()).collect();
        let mut seen = HashSet::new();
        for Submission { key, .. } in &mut self.submissions {
            if !seen.insert(key.clone()) {
                let free = (2..).map(|number| format!("{key} ({number})")).find(|free| taken.insert(free.clone()));
                let free = free.expect("there are more numbers than students");
                self.notes.push(format!("two submissions are named {key:?}, so one is listed as {free:?}"));
                *key = free;
            }
        }
    }
}

fn read(path: &Path, scratch: &Path) -> Result<Entries> {
    let path = path.canonicalize()?;
    if path.is_dir() {
        return Ok(Folder::OnDisk(path).entries()?);
    }
    ensure!(path.is_file(), "it is neither a folder nor an archive");
    let unpacked = fs::create_dir_all(scratch)
        .and_then(|()| tempfile::Builder::new().prefix("download-").tempdir_in(scratch))
        .with_context(|| format!("cannot unpack into {}", scratch.display()))?;
    let entries = archive::unpack(&path, &mut Store::new(unpacked.path(), Limits::CLASS))?;
    let _ = unpacked.keep();
    Ok(entries)
}
