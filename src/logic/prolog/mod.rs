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

use crate::logic::term::Term;

/// Runs the parts of the reader that are our own on any text, for the fuzz target. Scryer's parser is not ours to fuzz.
pub fn scan(text: &str) {
    for range in sentences::split(text).unwrap_or_default() {
        let sentence = &text[range];
        assert!(slips::find(sentence, |token| token == ":-").is_none_or(|slip| sentence.get(slip.range).is_some()));
        let shape = Term::list([Term::new(":-", [0, 1].map(Term::Var))]);
        assert_eq!(spans(sentence, &shape).len(), shape.subterm_count());
        assert!(sentences::with_plain_spaces(sentence).len() <= sentence.len());
    }
}
