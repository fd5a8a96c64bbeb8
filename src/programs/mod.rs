//! Makes test programs: the mutants of the rules, generation, and shrinking.

pub mod generate;
pub mod mutant;
pub mod shrink;
