//! Moodle's `<name>_<id>_assignsubmission_file`, as a folder or as the start of each file's name.
//!
//! The name and the id are a participant's or a group's. The default group has no id.

use std::collections::BTreeMap;

use super::{key, mostly, stray};
use crate::grading::submissions::entries::{Entries, Folder, Node};
use crate::grading::submissions::names::{is_file_name, is_number};
use crate::grading::submissions::{Class, Person, Submission};

struct Part<'a> {
    student: &'a str,
    id: Option<&'a str>,
    /// `file`, `onlinetext` or `comments`.
    kind: &'a str,
    file_name: &'a str,
}

impl Part<'_> {
    fn parse(name: &str) -> Option<Part<'_>> {
        let (owner, rest) = name.split_once("_assignsubmission_")?;
        let numbered = owner.rsplit_once('_').filter(|(_, id)| is_number(id));
        let (student, id) = numbered.map_or((owner, None), |(student, id)| (student, Some(id)));
        let (kind, file_name) = rest.split_once('_').unwrap_or((rest, ""));
        Some(Part { student, id, kind, file_name })
    }
}

pub(super) fn fits(entries: &Entries) -> bool {
    mostly(entries, |name, _| Part::parse(&name.to_string_lossy()).is_some())
}

pub(super) fn read(entries: Entries, class: &mut Class) {
    let mut folders = Vec::new();
    let mut loose = BTreeMap::<_, Entries>::new();
    for (name, node) in entries {
        let text = name.to_string_lossy();
        let Some(Part { student, id, kind, file_name }) = Part::parse(&text) else {
            class.notes.push(stray(&name, &node));
            continue;
        };
        let owner = (student.to_owned(), id.map(str::to_owned));
        match node {
            _ if kind != "file" => class.notes.push(format!("skipped {name:?}: only uploaded files are graded")),
            Node::Folder(folder) if file_name.is_empty() => folders.push((owner, folder)),
            _ if is_file_name(file_name) => drop(loose.entry(owner).or_default().insert(file_name.into(), node)),
            _ => class.notes.push(stray(&name, &node)),
        }
    }
    folders.extend(loose.into_iter().map(|(owner, files)| (owner, Folder::from(files))));
    for ((student, id), files) in folders {
        class.submissions.push(Submission::new(key(&student), vec![Person::new(&student, id.as_deref())], files));
    }
}
