//! Examines a language itself, with no outside checker.

pub mod compare;
pub mod lint;
mod reach;
pub mod soundness;
pub mod stats;
