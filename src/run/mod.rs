//! Runs other people's checkers, and confines them.

pub mod checker;
pub mod sandbox;
