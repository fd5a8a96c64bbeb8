//! OCaml: a reader for its source text, and a fast way to its minimum error sources.

pub mod reader;
#[cfg(feature = "cli")]
pub mod sources;
