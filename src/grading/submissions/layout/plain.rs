//! A folder, an archive or a source file for each student, named after them.

use std::ffi::OsStr;
use std::path::Path;

use super::{Level, key, stray};
use crate::grading::submissions::entries::{self, Entries, Node, Role};
use crate::grading::submissions::submission::Naming;
use crate::grading::submissions::{Class, Person, Submission, names};

/// Whether a folder holds a class, as opposed to the work of the class's only student.
pub(super) fn is_class(Level { name, entries }: &Level, download_name: &str) -> bool {
    let bundles = Role::Folder.count_in(entries) + Role::Archive.count_in(entries);
    let sources = Role::Code.count_in(entries);
    if is_project(entries) {
        false
    } else if name == download_name || names::is_download(name) {
        bundles > sources || sources > 1
    } else {
        bundles > sources.max(1)
    }
}

fn is_project(entries: &Entries) -> bool {
    let is_project_part = |name: &OsStr| names::is_source_folder(name) || names::is_build_file(name);
    let parts = entries.keys().filter(|name| is_project_part(name)).count();
    // A class folder may hold the instructor's own `tests` or Makefile, so many other folders still mean a class.
    parts > 0 && Role::Folder.count_in(entries) + Role::Archive.count_in(entries) <= 4 * parts
}

pub(super) fn read(entries: Entries, class: &mut Class) {
    if is_project(&entries) {
        class.notes.push("this looks like one student's project; if it is, give the folder that holds it".to_owned());
    }
    let mut files = Vec::new();
    for (name, node) in &entries {
        match (Role::of(name, node), node) {
            (Role::Folder, Node::Folder(folder)) => {
                let name = name.to_string_lossy();
                class.submissions.push(Submission::new(
                    name.to_string(),
                    vec![Person::new(&name, None)],
                    folder.clone(),
                ));
            }
            (Role::Archive, _) if entries::is_unpacked_in(&entries, name) => {
                class.notes.push(format!("skipped {name:?}: the folder of the same name is graded instead"));
            }
            (Role::Archive, _) if names::is_download(name) => {
                class.notes.push(format!("skipped {name:?}: it looks like a whole download; give its own path"));
            }
            (Role::Archive, _) => files.push((name, node, Naming::Student)),
            (Role::Code, Node::File(_)) if is_students_file(name, &entries) => {
                files.push((name, node, Naming::Instructor));
            }
            _ => class.notes.push(stray(name, node)),
        }
    }
    // Folders come first, so that they keep their names if a file has the same.
    for (name, node, naming) in files {
        let student = names::stem(name);
        let files = Entries::from([(name.clone(), node.clone())]).into();
        let submission = Submission::new(key(&student), vec![Person::new(&student, None)], files);
        class.submissions.push(Submission { naming, ..submission });
    }
}

/// Whether a loose source file is a submission. It is the instructor's own unless files with its extension outnumber
/// the folders and archives.
fn is_students_file(name: &OsStr, entries: &Entries) -> bool {
    let extension = Path::new(name).extension();
    let is_alike =
        |other: &OsStr, node| Role::of(other, node) == Role::Code && Path::new(other).extension() == extension;
    let alike = entries.iter().filter(|(other, node)| is_alike(other, node)).count();
    !names::is_build_file(name) && alike > Role::Folder.count_in(entries) + Role::Archive.count_in(entries)
}
