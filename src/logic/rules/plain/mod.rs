//! Takes a typechecker that was written as an ordinary Prolog program, with no thought of running it backwards.
//!
//! `tidy` leaves out what only a Prolog system would run, and `unfold` makes a turnstile's parts its arguments. `guess`
//! writes the declarations that the file lacks, from the `outline` of its predicates. `backwards` rewrites its tests
//! for sampling.

mod backwards;
mod guess;
mod outline;
mod tidy;
mod unfold;

pub use guess::declarations;
pub use tidy::{Skipped, tidy};
pub use unfold::unfold;

use crate::logic::prolog::Sentence;

pub fn declares_a_judgement(sentences: &[Sentence]) -> bool {
    sentences.iter().filter_map(Sentence::directive).any(|it| super::declare::judgement_of(it).is_some())
}

pub fn is_declared_plain(sentences: &[Sentence]) -> bool {
    sentences.iter().filter_map(Sentence::directive).any(|it| it.parts() == Some(("plain_prolog", &[])))
}

#[cfg(test)]
mod tests;
