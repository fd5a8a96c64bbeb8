//! The CSV that Canvas's gradebook imports.

use std::path::Path;

use anyhow::Result;
use unicode_normalization::UnicodeNormalization;

use super::Grades;
use crate::grading::sheet::{self, Row};
use crate::grading::submissions::Person;

/// A gradebook as Canvas exports it, which gives the ids of people who submitted elsewhere.
pub struct Roster(Vec<Row>);

impl Roster {
    pub fn read(path: &Path) -> Result<Roster> {
        let mut rows = sheet::read(path, &["student", "id"])?;
        rows.retain(|row| !row.get("id").is_empty());
        Ok(Roster(rows))
    }

    /// The one row that a person's id, address or name points to. A mark is never given on a guess between two.
    fn find(&self, person: &Person, has_canvas_id: bool) -> Option<&Row> {
        let email = person.email.as_deref();
        let clues = [
            (if has_canvas_id { "id" } else { "sis user id" }, person.id.as_deref()),
            ("sis login id", email),
            ("sis login id", email.and_then(|email| email.split('@').next())),
            ("sis login id", Some(&*person.name)),
            ("student", Some(&*person.name)),
        ];
        clues.into_iter().find_map(|(heading, clue)| {
            let key = |text: &str| if heading == "student" { name_words(text) } else { vec![text.to_lowercase()] };
            let clue = key(clue.filter(|clue| !clue.is_empty())?);
            let mut rows = self.0.iter().filter(|row| key(row.get(heading)) == clue);
            rows.next().filter(|_| rows.next().is_none())
        })
    }
}

/// A name's words in sorted order, so that "Last, First" and "First Last" compare equal.
fn name_words(name: &str) -> Vec<String> {
    let name: String = name.nfc().collect();
    let mut words: Vec<String> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect();
    words.sort_unstable();
    words
}

impl Grades<'_> {
    /// A row for each person, and the people whom the roster lacks.
    pub(super) fn canvas_sheet(&self) -> Result<(String, Vec<String>)> {
        let (mut rows, mut unmatched) =
            (vec![["Student", "ID", "Section", self.assignment].map(str::to_owned)], Vec::new());
        for grade in self.grades {
            for person in &grade.submission.people {
                let listed = self.roster.and_then(|roster| roster.find(person, self.has_canvas_ids));
                unmatched.extend((self.roster.is_some() && listed.is_none()).then(|| person.name.clone()));
                // An id from another platform is left out, since in Canvas it could belong to a different student.
                let own = [&*person.name, person.id.as_deref().filter(|_| self.has_canvas_ids).unwrap_or_default(), ""];
                let [name, id, section] =
                    listed.map_or(own, |row| ["student", "id", "section"].map(|heading| row.get(heading)));
                rows.push([name, id, section, &grade.marks.points(self.points).to_string()].map(str::to_owned));
            }
        }
        Ok((sheet::write(rows.iter().map(|row| row.iter().map(String::as_str)))?, unmatched))
    }
}
