//! Tests typecheckers with programs generated from typing rules written in Prolog.
//!
//! This crate is the `inhabit` command. `docs/architecture.md` says how its modules fit together.

mod campaign;
mod checker;
mod choices;
mod cli;
mod diagnostic;
mod engine;
mod explain;
mod folder;
mod generate;
mod grade;
mod language;
mod lint;
mod mutant;
mod package;
mod progress;
mod prolog;
mod report;
mod rules;
mod sandbox;
mod sheet;
mod shrink;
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

#[doc(hidden)]
pub use cli::main;
