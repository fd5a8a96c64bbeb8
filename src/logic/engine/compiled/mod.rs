//! The compiled engine: an abstract machine for the part of Prolog that typing rules use.
//!
//! `program` and `compile` turn clauses into `code`, and `machine` runs it on a `store`. One machine serves all three searches:
//! `check`, `enumerate` and `sample` are strategies that decide which clauses it tries, and in what order.

mod arithmetic;
mod builtins;
mod cell;
mod check;
mod code;
mod compile;
mod constraints;
mod enumerate;
mod layered;
mod lists;
mod machine;
mod outputs;
mod pattern;
mod program;
mod sample;
mod store;
mod subset;
mod transfer;
mod watch;

pub use check::solve;
pub use code::Code;
pub use enumerate::{count, enumerate};
pub use program::Source;
pub(super) use program::{compile, recompile};
pub use sample::{enlarge, sample};
pub use subset::{needs_scryer, obstacles};
pub use watch::watch;
