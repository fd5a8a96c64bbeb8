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
//!
//! The default feature `cli` builds the command. A fuzz target can leave it out with `default-features = false`.

#![warn(missing_docs)]
// The lower folders hold helpers that only the commands call. The default build is what finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// In the order that data flows. Each imports only from those above it, which `tests/layout.rs` checks.
mod text;

mod logic;

mod language;

mod explain;

mod frontend;

mod programs;

#[cfg(feature = "cli")]
mod inspect;

#[cfg(feature = "cli")]
mod run;

#[cfg(feature = "cli")]
mod fuzzing;

#[cfg(feature = "cli")]
mod grading;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
mod cli;

mod api;
mod properties;
#[cfg(test)]
mod testing;

pub use api::{Error, Kind, Language, Program, Verdict};

/// What our own binary, macro and fuzz targets need. It is no part of the interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use arbitrary::{Arbitrary, Result, Unstructured};

    #[cfg(feature = "cli")]
    pub use crate::cli::main;
    pub use crate::properties::{engines_agree, parsers_survive};

    /// A program that is not the last part of a fuzzer's input takes at most this many bytes of it.
    pub const BYTES_BESIDE_OTHERS: usize = 160;
}
