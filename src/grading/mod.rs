//! Makes suites, reads a class's submissions, and marks them.

pub mod grade;
pub mod package;
pub mod sheet;
pub mod submissions;
pub mod suite;
