//! Why a text is not a program.

use crate::text::Position;

pub const MAX_NESTING: usize = 20_000;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{position}: {problem}")]
pub struct SyntaxError {
    pub offset: usize,
    pub position: Position,
    pub problem: String,
    /// The text may be correct, but is past a limit of ours.
    pub past_limit: bool,
}

impl SyntaxError {
    pub fn at(text: &str, offset: usize, problem: String) -> SyntaxError {
        SyntaxError { offset, position: Position::of(text, offset), problem, past_limit: false }
    }
}
