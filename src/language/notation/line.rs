//! A line of a rule, in pieces that a page, LaTeX and plain text each set in their own way.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line(pub Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// Prose, and the signs of mathematics.
    Words(String),
    /// Text of the language itself.
    Code(String),
    /// A name that stands for a phrase, a type or an environment.
    Variable(String),
    /// Marks what comes before it as any one element of a list.
    Index,
}

impl Line {
    pub(super) fn words(text: &str) -> Line {
        Line(vec![Piece::Words(text.to_owned())])
    }

    pub(super) fn joined(lines: impl IntoIterator<Item = Line>, separator: &str) -> Line {
        let separated = lines.into_iter().flat_map(|line| [Line::words(separator), line]);
        separated.skip(1).collect()
    }

    pub(super) fn between(self, open: &str, close: &str) -> Line {
        [Line::words(open), self, Line::words(close)].into_iter().collect()
    }

    /// With single spaces in its code, and none at its ends.
    pub(super) fn tidied(self) -> Line {
        let (mut pieces, mut is_after_space) = (Vec::new(), true);
        for piece in self.0 {
            let Piece::Code(text) = &piece else {
                pieces.push(piece);
                is_after_space = false;
                continue;
            };
            for character in text.chars().map(|it| if it.is_whitespace() { ' ' } else { it }) {
                if !(std::mem::replace(&mut is_after_space, character == ' ') && character == ' ') {
                    match pieces.last_mut() {
                        Some(Piece::Code(last)) => last.push(character),
                        _ => pieces.push(Piece::Code(character.to_string())),
                    }
                }
            }
        }
        if let Some(Piece::Code(last)) = pieces.last_mut() {
            last.truncate(last.trim_end().len());
        }
        pieces.retain(|piece| *piece != Piece::Code(String::new()));
        Line(pieces)
    }
}

impl FromIterator<Line> for Line {
    fn from_iter<I: IntoIterator<Item = Line>>(lines: I) -> Line {
        Line(lines.into_iter().flat_map(|line| line.0).collect())
    }
}

/// A phrase of several words is put in backticks, which show where it ends.
impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_prose = |piece: &Piece| matches!(piece, Piece::Words(_));
        for run in self.0.chunk_by(|one, other| is_prose(one) == is_prose(other)) {
            let text = |piece: &Piece| match piece {
                Piece::Words(text) | Piece::Code(text) | Piece::Variable(text) => text.clone(),
                Piece::Index => "ᵢ".to_owned(),
            };
            let whole: String = run.iter().map(text).collect();
            let is_phrase =
                run.iter().any(|it| matches!(it, Piece::Code(_))) && !whole.chars().all(char::is_alphanumeric);
            if is_phrase { write!(f, "`{whole}`") } else { f.write_str(&whole) }?;
        }
        Ok(())
    }
}
