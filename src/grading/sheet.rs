//! CSV files as spreadsheets save them, and for spreadsheets to open.

use std::path::Path;

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct Row {
    pub line: u64,
    cells: FxHashMap<String, String>,
}

impl Row {
    /// The cell under a heading given in lower case, or nothing.
    pub fn get(&self, heading: &str) -> &str {
        self.cells.get(heading).map_or("", String::as_str)
    }
}

/// The rows below the first one that has all the given headings, whichever delimiter makes it so.
pub fn read(path: &Path, headings: &[&str]) -> Result<Vec<Row>> {
    let text = crate::text::read(path)?;
    let with = |delimiter: u8| {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut records = reader.records().map_while(Result::ok);
        let lowered =
            |record: csv::StringRecord| record.iter().map(|cell| cell.trim().to_lowercase()).collect::<Vec<_>>();
        let header = records
            .by_ref()
            .map(lowered)
            .find(|cells| headings.iter().all(|heading| cells.iter().any(|cell| cell == heading)))?;
        let row = |record: csv::StringRecord| Row {
            line: record.position().map_or(0, csv::Position::line),
            cells: header.iter().cloned().zip(record.iter().map(|cell| as_typed(cell.trim()).to_owned())).collect(),
        };
        Some(records.map(row).filter(|row| row.cells.values().any(|cell| !cell.is_empty())).collect())
    };
    b",;\t|"
        .iter()
        .find_map(|&delimiter| with(delimiter))
        .with_context(|| format!("{} has no row with the headings {}", path.display(), headings.join(" and ")))
}

/// A cell that a spreadsheet would take for a formula gets the apostrophe that marks it as text.
pub fn write<'a, R: IntoIterator<Item = &'a str>>(rows: impl IntoIterator<Item = R>) -> Result<String> {
    let as_text = |cell: &str| {
        if cell.trim_start_matches(' ').starts_with(FORMULA_STARTS) { format!("'{cell}") } else { cell.to_owned() }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.write_record(row.into_iter().map(as_text)))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
