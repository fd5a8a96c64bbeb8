//! The embedded Scryer Prolog: asking it questions, and reading files with it.

mod machine;
mod reader;
mod sentences;
mod slips;
mod spans;

pub use machine::{Scryer, lift_characters};
pub use reader::{Reader, Sentence};
pub use sentences::tokens;
pub use spans::spans;
