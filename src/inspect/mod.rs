//! Examines a language itself, with no outside checker.

pub mod compare;
pub mod lint;
pub mod reach;
pub mod soundness;
pub mod stats;
