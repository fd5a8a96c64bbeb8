//! Reading Prolog text, and asking the embedded Scryer Prolog questions.

mod literals;
mod machine;
mod operators;
mod parser;
mod reader;
mod sentences;
mod slips;
mod spans;
mod writer;

pub use machine::{Scryer, lift_characters};
pub use parser::Dialect;
pub use reader::{Reader, Sentence, read_term};
pub use sentences::tokens;
pub use spans::spans;

use crate::logic::term::{Symbol, Term};

/// Runs the reader on any text, for the fuzz target.
pub fn scan(text: &str) {
    let dialect = Dialect::default();
    for range in sentences::split(text).unwrap_or_default() {
        let sentence = &text[range];
        assert!(slips::find(sentence, |token| token == ":-").is_none_or(|slip| sentence.get(slip.range).is_some()));
        let shape = match parser::parse(sentence, &dialect) {
            Ok((term, _)) => {
                let names: Vec<Symbol> =
                    (0..term.variables().count()).map(|it| Symbol::new(&format!("V{it}"))).collect();
                let written = format!("{} .", dialect.write(&term, &names));
                assert_eq!(parser::parse(&written, &dialect).map(|(read, _)| read).as_ref(), Ok(&term), "{written}");
                term
            }
            Err(range) => Term::list([Term::new(":-", [Term::atom(&sentence[range]), Term::Var(0)])]),
        };
        assert_eq!(spans(sentence, &shape).len(), shape.subterm_count());
    }
}

#[cfg(test)]
mod tests;
