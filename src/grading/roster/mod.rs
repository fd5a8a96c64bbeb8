//! The people of a course, as Canvas or Moodle lists them, and which of them each submission belongs to.

mod matching;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

pub use matching::{Claim, Recipient, Register};

use super::sheet::{self, Row, Sheet};

pub struct Roster {
    /// Each is there once.
    pub entries: Vec<Entry>,
    /// What it takes to write marks into it, if it is Moodle's grading worksheet.
    pub worksheet: Option<Worksheet>,
}

#[derive(Default)]
pub struct Entry {
    pub name: String,
    /// Canvas's user id, or the number of a participant in a Moodle assignment.
    pub id: String,
    pub section: String,
    student_id: String,
    login: String,
    email: String,
    /// Its row of a worksheet.
    pub cells: Vec<String>,
}

pub struct Worksheet {
    pub headings: Vec<String>,
    pub grade_column: usize,
    pub most: f64,
}

impl Roster {
    pub fn read(path: &Path) -> Result<Roster> {
        Roster::parse(&crate::text::read(path)?).with_context(|| format!("cannot use {} as a roster", path.display()))
    }

    pub fn parse(text: &str) -> Result<Roster> {
        let gradebook = [&["student", "id"][..], &["last name", "first name", "id"]];
        let (sheet, worksheet) = match gradebook.into_iter().find_map(|headings| Sheet::with_headings(text, headings)) {
            Some(sheet) => (sheet, None),
            None => {
                let heads = |row: &Row, next: Option<&Row>| row.cells.len() > 3 && next.and_then(participant).is_some();
                let sheet = Sheet::find(text, heads).context(
                    "it is neither a Canvas gradebook, with the headings Student and ID, nor a Moodle grading worksheet",
                )?;
                let worksheet = Worksheet::of(&sheet)?;
                (sheet, Some(worksheet))
            }
        };
        let mut entries: Vec<Entry> = Vec::new();
        let mut places = rustc_hash::FxHashMap::default();
        for row in &sheet.rows {
            let entry = if worksheet.is_some() { of_worksheet(&sheet, row) } else { of_gradebook(&sheet, row) };
            let Some(entry) = entry.with_context(|| format!("line {}", row.line))? else { continue };
            // A student in two sections may have a row for each.
            match entries.get(*places.entry(entry.id.clone()).or_insert(entries.len())) {
                None => entries.push(entry),
                Some(first) if first.name == entry.name => {}
                Some(first) => bail!("line {} gives {:?} the id of {:?}", row.line, entry.name, first.name),
            }
        }
        ensure!(!entries.is_empty(), "it lists no one with an id");
        Ok(Roster { entries, worksheet })
    }
}

/// Rows without an id are Canvas's own, such as that of the points possible.
fn of_gradebook(sheet: &Sheet, row: &Row) -> Result<Option<Entry>> {
    let cell = |heading| sheet.cell(row, heading).to_owned();
    let id = sheet.cell(row, "id").trim_end_matches(".0");
    ensure!(
        !id.contains(['.', ',', '+']),
        "the id {id} was changed by a spreadsheet; use the gradebook as Canvas exported it"
    );
    // An unclosed quote takes in the rows after it.
    ensure!(!cell("student").contains('\n'), "a name runs over several lines; is a quote missing?");
    let name = match sheet.column("student") {
        Some(_) => cell("student"),
        None => format!("{}, {}", cell("last name"), cell("first name")),
    };
    Ok((!id.is_empty()).then(|| Entry {
        name,
        id: id.to_owned(),
        section: cell("section"),
        student_id: cell("sis user id"),
        login: cell("sis login id"),
        email: cell("email"),
        cells: Vec::new(),
    }))
}

/// The number in "Participant 12", in any language.
fn participant(row: &Row) -> Option<&str> {
    let word = row.at(0).trim_end_matches(|it: char| it.is_ascii_digit());
    Some(&row.at(0)[word.len()..]).filter(|number| !number.is_empty() && word.starts_with(char::is_alphabetic))
}

fn of_worksheet(sheet: &Sheet, row: &Row) -> Result<Option<Entry>> {
    let id = participant(row).with_context(|| format!("{:?} is not the identifier of a participant", row.at(0)))?;
    ensure!(row.cells.len() == sheet.headings.len(), "it does not have a cell for each heading");
    // Blind marking leaves the names out.
    let is_blind = sheet.column("status") == Some(1);
    Ok(Some(Entry {
        name: row.at(usize::from(!is_blind)).to_owned(),
        id: id.to_owned(),
        section: String::new(),
        student_id: sheet.cell(row, "id number").to_owned(),
        login: sheet.cell(row, "username").to_owned(),
        email: row.cells.iter().find(|cell| cell.contains('@')).cloned().unwrap_or_default(),
        cells: row.cells.clone(),
    }))
}

impl Worksheet {
    /// The headings are in the instructor's language. The maximum is the last column that has one number throughout, and
    /// the grade comes before it.
    fn of(sheet: &Sheet) -> Result<Worksheet> {
        let maximum = |column: usize| {
            let first = sheet.rows.first()?.at(column);
            let most = sheet::number(first).ok().flatten().filter(|most| *most > 0.0)?;
            sheet.rows.iter().all(|row| row.at(column) == first).then_some((column, most))
        };
        let found = match sheet.column("maximum grade") {
            Some(column) => maximum(column),
            None => (3..sheet.headings.len()).rev().find_map(maximum).filter(|_| sheet.column("scale").is_none()),
        };
        let (column, most) =
            found.context("it has no column with the maximum grade; the assignment must use points")?;
        let grade_column = sheet.column("grade").or(column.checked_sub(1)).filter(|&column| column > 0);
        let grade_column = grade_column.context("it has no column for the grade")?;
        Ok(Worksheet { headings: sheet.headings.clone(), grade_column, most })
    }
}

impl Entry {
    /// Whether a worksheet's status says so, in English.
    pub fn is_late(&self) -> bool {
        self.cells.iter().any(|cell| cell.starts_with("Submitted for grading") && cell.contains(" late"))
    }
}
