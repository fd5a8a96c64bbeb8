//! Tests checkers with generated programs, and turns their wrong answers into findings.

pub mod campaign;
pub mod folder;
pub mod triage;
