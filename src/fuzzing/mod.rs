//! Campaigns: putting programs to checkers, and making findings of their wrong answers.

pub mod campaign;
pub mod folder;
pub mod merit;
mod message;
mod oracle;
mod symptom;
mod testee;
pub mod triage;

pub use message::gist;
pub use oracle::Oracle;
pub use symptom::{Symptom, describe};
pub use testee::Testee;
