//! CSV files as spreadsheets save them, and for spreadsheets to open.

use anyhow::{Result, ensure};

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct Sheet {
    pub headings: Vec<String>,
    /// Those below the headings, without empty ones and repeats of the headings.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn at(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Headings are compared without case, spaces or punctuation.
fn is_heading(cell: &str, heading: &str) -> bool {
    let letters = |text: &str| text.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
    letters(cell) == letters(heading)
}

impl Sheet {
    /// The sheet under the first row that `heads` the one after it, whichever delimiter makes it so.
    pub fn find(text: &str, heads: impl Fn(&Row, Option<&Row>) -> bool) -> Option<Sheet> {
        let with = |delimiter: u8| {
            let mut reader = csv::ReaderBuilder::new();
            let mut reader = reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
            let row = |record: csv::StringRecord| Row {
                line: record.position().map_or(0, csv::Position::line),
                cells: record.iter().map(|cell| as_typed(cell.trim()).to_owned()).collect(),
            };
            let mut rows: Vec<Row> = reader.records().map_while(Result::ok).map(row).collect();
            rows.retain(|row| row.cells.iter().any(|cell| !cell.is_empty()));
            let top = (0..rows.len()).find(|&index| heads(&rows[index], rows.get(index + 1)))?;
            let headings = rows.drain(..=top).next_back()?.cells;
            rows.retain(|row| row.cells != headings);
            Some(Sheet { headings, rows })
        };
        b",;\t|".iter().find_map(|&delimiter| with(delimiter))
    }

    pub fn with_headings(text: &str, headings: &[&str]) -> Option<Sheet> {
        Sheet::find(text, |row, _| {
            headings.iter().all(|heading| row.cells.iter().any(|cell| is_heading(cell, heading)))
        })
    }

    pub fn column(&self, heading: &str) -> Option<usize> {
        self.headings.iter().position(|cell| is_heading(cell, heading))
    }

    /// The cell under a heading, or nothing.
    pub fn cell<'r>(&self, row: &'r Row, heading: &str) -> &'r str {
        self.column(heading).map_or("", |column| row.at(column))
    }

    /// The cell after the one under a heading, if it has no heading itself.
    pub fn spill<'r>(&self, row: &'r Row, heading: &str) -> Option<&'r str> {
        let next = self.column(heading)? + 1;
        self.headings.get(next).is_none_or(String::is_empty).then(|| row.at(next))
    }
}

/// A number with a decimal point or a decimal comma, or `None` for other text.
pub fn number(text: &str) -> Result<Option<f64>> {
    let is_ambiguous = text.split_once(',').is_some_and(|(whole, fraction)| fraction.len() == 3 && whole != "0");
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    ensure!(
        !is_ambiguous || number.is_none(),
        "the comma in {text} could mark decimals or thousands; write it with a full stop, or none"
    );
    Ok(number)
}

/// A cell that a spreadsheet would take for a formula gets the apostrophe that marks it as text.
pub fn write<R: IntoIterator<Item = String>>(rows: impl IntoIterator<Item = R>) -> Result<String> {
    let as_text = |cell: String| {
        let is_formula = cell != "-" && cell.trim_start_matches(' ').starts_with(FORMULA_STARTS);
        if is_formula { format!("'{cell}") } else { cell }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.write_record(row.into_iter().map(as_text)))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
