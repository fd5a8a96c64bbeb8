//! Canvas's flat download of `<name>_[LATE_]<user id>_<file id>_<file name>`, or for anonymous grading, of
//! `[LATE_]anon_<code>_<file id>_<file name>`.

use std::collections::{BTreeMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::sync::LazyLock;

use regex::Regex;

use super::{Layout, key, mostly, stray};
use crate::grading::submissions::entries::{Entries, Node};
use crate::grading::submissions::names::{is_file_name, is_number};
use crate::grading::submissions::project::Expected;
use crate::grading::submissions::submission::Naming;
use crate::grading::submissions::{Class, Person, Submission};

#[derive(PartialEq, Debug)]
struct Upload {
    student: String,
    late: bool,
    user_id: Option<String>,
    file_id: u64,
    file_name: String,
}

impl Upload {
    fn of(name: &OsStr, node: &Node) -> Option<Upload> {
        matches!(node, Node::File(_)).then(|| Upload::parse(&name.to_string_lossy()))?
    }

    fn anonymous(name: &OsStr, node: &Node) -> Option<Upload> {
        let name = name.to_string_lossy();
        let rest = name.strip_prefix("LATE_").or(name.strip_prefix("late_"));
        let (code, after) = rest.unwrap_or(&name).strip_prefix("anon_")?.split_once('_')?;
        let (file_id, file_name) = after.split_once('_')?;
        (matches!(node, Node::File(_)) && code.len() == 5 && is_file_name(file_name)).then_some(Upload {
            student: format!("anon_{code}"),
            late: rest.is_some(),
            user_id: None,
            file_id: file_id.parse().ok()?,
            file_name: file_name.to_owned(),
        })
    }

    fn parse(name: &str) -> Option<Upload> {
        let words: Vec<_> = name.split('_').collect();
        let is_late_mark = |at: usize| at > 0 && words[at].eq_ignore_ascii_case("late");
        let has_ids = |at: usize| at + 2 < words.len() && is_number(words[at]) && is_number(words[at + 1]);
        let mut at = (1..words.len()).find(|&at| has_ids(at))?;
        // With three numbers in a row, a short first one is part of the student's name. Otherwise the third is part of
        // the file's name.
        while !is_late_mark(at - 1) && has_ids(at + 1) && words[at].len() <= 2 && words[at + 2].len() > 2 {
            at += 1;
        }
        let late = is_late_mark(at - 1);
        let file_name = words[at + 2..].join("_");
        is_file_name(&file_name).then_some(Upload {
            student: words[..at - usize::from(late)].join("_"),
            late,
            user_id: Some(words[at].to_owned()),
            file_id: words[at + 1].parse().ok()?,
            file_name,
        })
    }
}

pub(super) fn fits(entries: &Entries) -> bool {
    let uploads: Vec<_> = entries.iter().filter_map(|(name, node)| Upload::of(name, node)).collect();
    let students: HashSet<_> = uploads.iter().map(|upload| &upload.student).collect();
    let ids: HashSet<_> = uploads.iter().map(|upload| &upload.user_id).collect();
    // In `<name>_2025_09_work.zip` the numbers are a date, which students share.
    ids.len() * 2 > students.len() && mostly(entries, |name, node| Upload::of(name, node).is_some())
}

pub(super) fn is_anonymous(entries: &Entries) -> bool {
    // One student's name may be "anon", but then the others' are not.
    let is_anonymous = |name: &OsStr, node: &Node| Upload::anonymous(name, node).is_some();
    mostly(entries, is_anonymous)
        && entries.iter().all(|(name, node)| is_anonymous(name, node) || Upload::of(name, node).is_none())
}

pub(super) fn read(entries: Entries, class: &mut Class) {
    let mut students = BTreeMap::<_, Vec<_>>::new();
    let upload = if class.layout == Layout::AnonymousCanvas { Upload::anonymous } else { Upload::of };
    for (name, node) in entries {
        match upload(&name, &node) {
            Some(upload) => {
                students.entry((upload.student.clone(), upload.user_id.clone())).or_default().push((upload, node));
            }
            None => class.notes.push(stray(&name, &node)),
        }
    }
    for ((student, id), mut uploads) in students {
        uploads.sort_by_key(|(upload, _)| upload.file_id);
        let late = uploads.iter().any(|(upload, _)| upload.late);
        let mut files = Entries::new();
        for (Upload { file_name, .. }, node) in uploads {
            if files.insert(file_name.clone().into(), node).is_some() {
                class.notes.push(format!("{student:?} has two files named {file_name:?}; the later upload is graded"));
            }
        }
        let submission = Submission::new(key(&student), vec![Person::new(&student, id.as_deref())], files.into());
        class.submissions.push(Submission { late, naming: Naming::Canvas, ..submission });
    }
}

/// Turns `Main-1.java` back into `Main.java`, unless the commands ask for it or another file could be that one.
pub(in crate::grading::submissions) fn restore_names(
    entries: Entries,
    expected: &Expected,
    notes: &mut Vec<String>,
) -> Entries {
    let original = |name: &OsString| name.to_str().and_then(unnumbered).map_or_else(|| name.clone(), OsString::from);
    let originals: Vec<_> = entries.keys().map(original).collect();
    let mut restored = Entries::new();
    for ((name, node), original) in entries.iter().zip(&originals) {
        let is_contested = entries.contains_key(original) || originals.iter().filter(|o| *o == original).count() > 1;
        if is_contested || expected.mentions(name) {
            restored.insert(name.clone(), node.clone());
        } else {
            notes.push(format!("took {name:?} as {original:?}, since Canvas numbers a file that is sent again"));
            restored.insert(original.clone(), node.clone());
        }
    }
    restored
}

/// Canvas counts the first few files of a name, and gives later ones a UUID.
pub(super) fn unnumbered(name: &str) -> Option<String> {
    static SUFFIXED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(.+?)-(?:[1-9][0-9]?|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(\.[^-]*)?$")
            .expect("it is valid")
    });
    let parts = SUFFIXED.captures(name)?;
    Some(format!("{}{}", &parts[1], parts.get(2).map_or("", |it| it.as_str()))).filter(|it| is_file_name(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_found_among_other_numbers_and_underscores() {
        for (name, student, late, file_name) in [
            ("studenta_101_9001_main.py", "studenta", false, "main.py"),
            ("student_a-b_LATE_101_9001_type_check.py", "student_a-b", true, "type_check.py"),
            ("student_2_101_9001_main.py", "student_2", false, "main.py"),
            ("student_2_late_101_9001_1_2_main.py", "student_2", true, "1_2_main.py"),
            ("étudiant1_101_9001_2025_notes.py", "étudiant1", false, "2025_notes.py"),
            ("late_101_9001___init__.py", "late", false, "__init__.py"),
        ] {
            let (student, file_name) = (student.to_owned(), file_name.to_owned());
            let upload = Upload { student, late, user_id: Some("101".to_owned()), file_id: 9001, file_name };
            assert_eq!(Upload::parse(name), Some(upload));
        }
    }

    #[test]
    fn no_name_becomes_the_parent_folder() {
        assert_eq!(Upload::parse("studenta_101_9001_.."), None);
        assert_eq!(unnumbered("..-1"), None);
        assert_eq!(unnumbered(".-1."), None);
    }

    #[test]
    fn only_a_small_count_or_a_uuid_before_the_extension_is_undone() {
        assert_eq!(unnumbered("Makefile-12").unwrap(), "Makefile");
        assert_eq!(unnumbered("work.tar-1.gz").unwrap(), "work.tar.gz");
        assert_eq!(unnumbered("a-b-3f2b8c1e-5a7d-4e9b-8c21-0d6f4a7b9e35.py").unwrap(), "a-b.py");
        assert_eq!(unnumbered("notes-2025.md"), None);
        assert_eq!(unnumbered("type-check.py"), None);
    }
}
