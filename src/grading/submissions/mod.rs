//! Turns a folder or a download into submissions that can each be copied to a scratch folder.
//!
//! Folders and archives are both read as a tree of names. Only `copy` makes paths from those names, so it alone has
//! to keep them inside the destination.

mod archive;
mod class;
mod copy;
mod course;
mod digest;
mod entries;
mod layout;
mod limits;
mod names;
mod project;
mod submission;
#[cfg(test)]
mod testing;

pub(crate) use class::Class;
pub(crate) use course::{CourseFiles, Tree};
pub(crate) use layout::{Layout, scan};
pub(crate) use submission::{Person, Submission};
