//! All the Rust that knows a particular language. The rest of the crate reaches it only through this file.
//!
//! A front end may have a reader, for source text that a syntax table cannot describe, and its own method of finding
//! error sources.

mod ocaml;
mod q;

use anyhow::Result;

#[cfg(feature = "cli")]
use crate::explain::sources::{Masking, Method};
use crate::language::syntax::Readers;
use crate::language::{Files, Language, LoadOptions};

const READERS: Readers = &[("ocaml", ocaml::reader::read), ("q", q::read)];

/// The options of `explain` that only a front end's own method understands.
#[cfg(feature = "cli")]
pub type MethodOptions = ocaml::sources::Options;

/// Loads a language, whose syntax table may name any of the readers.
pub fn load(files: Files, options: LoadOptions) -> Result<Language> {
    Language::load(files, options, READERS)
}

/// The fastest way to find a language's error sources.
#[cfg(feature = "cli")]
pub fn source_method<'a>(language: &'a Language, options: &'a MethodOptions) -> Result<Box<dyn Method + 'a>> {
    let own = ocaml::sources::method(language, options)?;
    Ok(own.unwrap_or_else(|| Box::new(Masking::new(language))))
}
