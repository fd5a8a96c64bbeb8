//! The embedded Scryer Prolog: asking it questions, and reading files with it.

mod machine;
mod reader;
mod sentences;

pub use machine::{Scryer, lift_characters};
pub use reader::{Reader, Sentence};
