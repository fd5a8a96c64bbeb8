//! Text files as people save them, places within them, and messages about those places.

pub mod diagnostic;
#[cfg(feature = "cli")]
pub mod progress;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

pub const MAX_FILE_BYTES: u64 = 16 * 1024 * 1024;

/// Reads a file, or standard input for `-`, as clean text.
pub fn read(path: &Path) -> Result<String> {
    read_as(path, decode)
}

fn read_as<T>(path: &Path, interpret: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let content = if path == Path::new("-") {
        read_limited(std::io::stdin())
    } else {
        File::open(path).map_err(Into::into).and_then(read_limited)
    };
    content.and_then(|bytes| interpret(&bytes)).with_context(|| format!("cannot read {}", path.display()))
}

/// Clean text that knows where each character was in its file.
pub struct Saved {
    pub text: String,
    /// Offsets in the text and in the file, wherever their difference changes.
    shifts: Vec<(usize, usize)>,
}

impl Saved {
    pub fn read(path: &Path) -> Result<Saved> {
        read_as(path, |bytes| {
            let (text, encoding) = (decode(bytes)?, encoding_of(bytes));
            let mut shifts = vec![(0, encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length))];
            let ((mut clean, mut saved), mut previous) = (shifts[0], '\0');
            for character in encoding.decode_with_bom_removal(bytes).0.chars() {
                let in_text = if (previous, character) == ('\r', '\n') { 0 } else { character.len_utf8() };
                let in_file = match encoding.name() {
                    "UTF-8" => character.len_utf8(),
                    "UTF-16LE" | "UTF-16BE" => 2 * character.len_utf16(),
                    _ => 1,
                };
                (clean, saved, previous) = (clean + in_text, saved + in_file, character);
                shifts.extend((in_text != in_file).then_some((clean, saved)));
            }
            Ok(Saved { text, shifts })
        })
    }

    /// The offset in the file of an offset in the text.
    pub fn offset(&self, offset: usize) -> usize {
        let (clean, saved) = self.shifts[self.shifts.partition_point(|(clean, _)| *clean <= offset) - 1];
        saved + offset - clean
    }
}

fn read_limited(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        bail!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
    }
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and ends every line with `\n`.
///
/// Anything else is taken as Windows-1252. A wrong guess among code pages changes only the accented letters, and
/// changes each the same way throughout, so no verdict depends on it.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let encoding = encoding_of(bytes);
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    if malformed {
        bail!("it starts like {} text, but is not", encoding.name());
    }
    if text.contains('\0') {
        bail!("it is not text: it holds a zero byte");
    }
    // DOS editors end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn encoding_of(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    match (encoding_rs::Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => encoding_rs::UTF_16LE,
        (None, [0, 1..=127, ..]) => encoding_rs::UTF_16BE,
        (None, _) if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        (None, _) => encoding_rs::WINDOWS_1252,
    }
}

/// A text on one line of at most this many characters.
pub fn abridged(text: &str, width: usize) -> String {
    let spaced = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars()));
    let line: Vec<char> = spaced.skip(1).take(width + 1).collect();
    if line.len() <= width { line.into_iter().collect() } else { line[..width - 3].iter().chain(&['.'; 3]).collect() }
}

/// Text from outside, with nothing in it that a terminal would act on.
pub fn inert(text: &str) -> String {
    text.chars()
        .map(|character| if character.is_control() && !"\n\t".contains(character) { '\u{fffd}' } else { character })
        .collect()
}

pub fn closing_bracket(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A line and a column, both counted from 1, the column in characters.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    /// The offset of the character that stands here, if one does.
    pub fn offset(self, text: &str) -> Option<usize> {
        let start: usize = text.split_inclusive('\n').take(self.line.checked_sub(1)?).map(str::len).sum();
        Some(start + text[start..].lines().next()?.char_indices().nth(self.column.checked_sub(1)?)?.0)
    }

    pub fn of(text: &str, offset: usize) -> Position {
        let before = &text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Position { line: before.matches('\n').count() + 1, column: before[line_start..].chars().count() + 1 }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A file's text, with the name that messages call it by.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Location {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Location {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// A part, by its offsets from the start of this one.
    pub fn part(&self, within: Range<usize>) -> Location {
        Location { source: self.source.clone(), range: self.range.start + within.start..self.range.start + within.end }
    }

    pub fn position(&self) -> Position {
        Position::of(&self.source.text, self.range.start)
    }
}

impl From<Source> for Location {
    fn from(source: Source) -> Location {
        Location { range: 0..source.text.len(), source: Arc::new(source) }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name, self.position())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "caf\u{e9}\nb\n";

    #[test]
    fn every_way_of_saving_gives_the_clean_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let saved = [
            "\u{feff}caf\u{e9}\r\nb\r\n".as_bytes().to_vec(),
            "caf\u{e9}\rb\r\u{1a}".as_bytes().to_vec(),
            utf16("\u{feff}caf\u{e9}\r\nb\r\n", u16::to_le_bytes),
            utf16("\u{feff}caf\u{e9}\nb\n", u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            b"caf\xe9\nb\n".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn binary_data_is_refused() {
        assert!(decode(b"\x7fELF\x02\x01\0\0").unwrap_err().to_string().contains("not text"));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Position::of("a\n\u{e9}b", 4), Position { line: 2, column: 2 });
    }
}
