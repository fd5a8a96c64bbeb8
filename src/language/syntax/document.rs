//! Breaks printed text into lines.
//!
//! A document is its text on one line, with marks beside it. The width of a group is then a subtraction, and a group
//! that fits is copied whole.

const WIDTH: usize = 80;
const INDENT: usize = 2;
const RIGID_INDENT: usize = 4;
/// Deeper nesting is indented no further, or the text of a deep program would be mostly spaces.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    /// The optional line breaks directly in a group are either all taken or none.
    Group,
    Indent,
    /// Starts with a space that becomes an indented line break unless the rest fits, or opens a block that does.
    Hang,
}

#[derive(Clone, Copy)]
enum Kind {
    /// `close` is the index of the matching mark.
    Open {
        nesting: Nesting,
        close: u32,
        ends_block: bool,
    },
    Close,
    /// An optional line break, which replaces this many bytes.
    Line(u8),
    /// A newline in the text.
    Newline,
}

#[derive(Clone, Copy)]
struct Mark {
    offset: u32,
    /// How many newlines come before it.
    newlines: u32,
    kind: Kind,
}

pub struct Document {
    text: String,
    marks: Vec<Mark>,
    newlines: u32,
    /// Lines and their indentation have a meaning, so they stay as the productions give them.
    is_rigid: bool,
}

/// The state within one nesting.
#[derive(Clone, Copy)]
struct Region {
    indent: usize,
    broken: bool,
}

impl Document {
    pub fn new(is_rigid: bool) -> Document {
        Document { text: String::with_capacity(1024), marks: Vec::with_capacity(512), newlines: 0, is_rigid }
    }

    /// Adds text that has no newline.
    pub fn word(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn text(&mut self, text: &str) {
        for character in text.chars() {
            if character == '\n' {
                self.mark(Kind::Newline);
                self.newlines += 1;
            }
            self.text.push(character);
        }
    }

    pub fn line(&mut self, flat: &str) {
        if !self.is_rigid {
            self.mark(Kind::Line(flat.len() as u8));
        }
        self.text.push_str(flat);
    }

    pub fn open(&mut self, nesting: Nesting) -> usize {
        let marked = if self.is_rigid && nesting == Nesting::Hang { Nesting::Group } else { nesting };
        self.mark(Kind::Open { nesting: marked, close: 0, ends_block: false });
        if nesting == Nesting::Hang {
            self.text.push(' ');
        }
        self.marks.len() - 1
    }

    pub fn close(&mut self, opened: usize, ends_block: bool) {
        let close = self.marks.len() as u32;
        match &mut self.marks[opened].kind {
            // A group with no marks inside has nothing to break.
            Kind::Open { nesting: Nesting::Group, .. } if opened + 1 == close as usize => _ = self.marks.pop(),
            Kind::Open { nesting, .. } => {
                self.marks[opened].kind = Kind::Open { nesting: *nesting, close, ends_block };
                self.mark(Kind::Close);
            }
            _ => unreachable!("only what was opened is closed"),
        }
    }

    fn mark(&mut self, kind: Kind) {
        self.marks.push(Mark { offset: self.text.len() as u32, newlines: self.newlines, kind });
    }

    pub fn flat(self) -> String {
        self.text
    }

    pub fn laid_out(&self) -> String {
        let (step, deepest) = if self.is_rigid { (RIGID_INDENT, usize::MAX) } else { (INDENT, MAX_INDENT) };
        let mut lines = Lines { text: String::with_capacity(self.text.len() * 2), line_start: 0, deepest };
        let (mut region, mut outer) = (Region { indent: 0, broken: true }, Vec::new());
        let (mut copied, mut index) = (0, 0);
        while let Some(mark) = self.marks.get(index) {
            lines.text.push_str(&self.text[copied..mark.offset as usize]);
            copied = mark.offset as usize;
            let room = WIDTH.saturating_sub(lines.text.len() - lines.line_start);
            match mark.kind {
                Kind::Open { nesting: Nesting::Indent, .. } => {
                    outer.push(region);
                    region.indent += step;
                }
                Kind::Open { close, .. } if self.fits(index, close as usize, room) => index = close as usize,
                Kind::Open { nesting, ends_block, .. } => {
                    outer.push(region);
                    region.broken = true;
                    if nesting == Nesting::Hang && !(ends_block && self.first_line_fits(copied, room)) {
                        region.indent += step;
                        lines.break_line(region.indent);
                        copied += 1;
                    }
                }
                Kind::Close => region = outer.pop().unwrap_or(region),
                Kind::Line(replaced) if region.broken => {
                    lines.break_line(region.indent);
                    copied += usize::from(replaced);
                }
                Kind::Line(_) => {}
                Kind::Newline => {
                    lines.break_line(region.indent);
                    copied += 1;
                }
            }
            index += 1;
        }
        lines.text.push_str(&self.text[copied..]);
        lines.text.truncate(lines.text.trim_end().len());
        lines.text
    }

    /// Whether a nesting has no newline, and fits together with the text that cannot be broken from its end.
    fn fits(&self, open: usize, close: usize, room: usize) -> bool {
        let (first, last) = (self.marks[open], self.marks[close]);
        let limit = first.offset as usize + room;
        let can_break = |mark: &&Mark| {
            matches!(mark.kind, Kind::Line(_) | Kind::Newline | Kind::Open { nesting: Nesting::Hang, .. })
        };
        let after =
            || self.marks[close..].iter().take(2 * WIDTH).find(|mark| mark.offset as usize > limit || can_break(mark));
        first.newlines == last.newlines
            && last.offset as usize <= limit
            && after().map_or(self.text.len(), |mark| mark.offset as usize) <= limit
    }

    fn first_line_fits(&self, offset: usize, room: usize) -> bool {
        self.text.as_bytes()[offset..].iter().take(room + 1).any(|&byte| byte == b'\n')
    }
}

struct Lines {
    text: String,
    line_start: usize,
    deepest: usize,
}

impl Lines {
    fn break_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(' ', indent.min(self.deepest)));
    }
}
