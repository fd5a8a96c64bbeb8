//! Terms and rules, and the engines that run rules forwards and backwards.

pub mod choices;
pub mod engine;
pub mod prolog;
pub mod rules;
pub mod term;
