//! Tests typecheckers with programs generated from typing rules written in Prolog.
//!
//! Besides the `inhabit` command, this crate makes programs from a fuzzer's bytes. With `cargo fuzz`, a whole target is:
//!
//! ```no_run
//! # mod my_compiler { pub fn accepts(_: &str) -> bool { true } }
//! # macro_rules! fuzz_target { (|$program:ident: $input:ty| $body:block) => { let _ = |$program: $input| $body; } }
//! inhabit::fuzz_input!(Input, "simplescala", Mixed);
//!
//! fuzz_target!(|program: Input| {
//!     assert_eq!(my_compiler::accepts(program.text()), program.is_well_typed());
//! });
//! ```
//!
//! [`Language`] does the same without a fuzzer.

#![warn(missing_docs)]

mod api;
mod blame;
mod campaign;
mod checker;
mod choices;
mod cli;
mod compare;
mod diagnostic;
mod engine;
mod explain;
mod folder;
mod generate;
mod grade;
mod language;
mod lint;
mod mutant;
mod oracles;
mod package;
mod progress;
mod prolog;
mod report;
mod rules;
mod sandbox;
mod sheet;
mod shrink;
mod soundness;
mod stats;
mod submissions;
mod suite;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod text;
mod trace;
mod triage;

pub use api::{Error, Kind, Language, Program, Verdict};

/// What our own binary, macro and fuzz targets need. It is no part of the interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use arbitrary::{Arbitrary, Result, Unstructured};

    pub use crate::cli::main;
    pub use crate::oracles::{engines_agree, parsers_survive};

    /// A program that is not the last part of a fuzzer's input takes at most this many bytes of it.
    pub const BYTES_BESIDE_OTHERS: usize = 160;
}
