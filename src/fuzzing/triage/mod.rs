//! Turns a checker's many wrong answers into a few findings.
//!
//! The smallest wrong answer that no cause accounts for is shrunk, and guesses at its cause are tested. That cause takes
//! the wrong answers that it explains, and the next is sought among the rest, and among new programs that avoid it. The
//! result depends only on the campaign's log and on the checker, not on the order that the answers came in.

mod bench;
mod cause;
mod convention;
mod diagnosis;
mod examiner;
mod example;
mod experiment;
mod finding;
mod hypothesis;
mod known;
mod phrasing;
mod ranking;
mod reduce;
mod search;
mod traits;

use std::sync::Arc;
use std::time::Instant;

pub use bench::Bench;
pub use example::Example;
pub use finding::{Diagnosis, Finding, Fit};
pub use search::triage;

use crate::run::checker::Answer;

/// No pattern is seen in fewer wrong answers than this.
const LEAST_FOR_A_PATTERN: usize = 8;

/// What a campaign saw of one checker.
#[derive(Default)]
pub struct Record {
    pub given: Tally,
    /// The smallest wrong answers, smallest first.
    pub wrong: Vec<(Arc<Example>, Answer)>,
    /// The others, each as its program, the value that was expected, and the answer.
    pub further_wrong: Vec<(String, Option<String>, Answer)>,
    /// A sample of the programs that it was right on.
    pub right: Vec<Arc<Example>>,
}

/// How many programs of each verdict a checker was given.
#[derive(Clone, Copy, Default, Debug)]
pub struct Tally {
    pub well_typed: usize,
    pub ill_typed: usize,
}

/// What the triage of one checker may take.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The further programs that the checker is given.
    pub programs: usize,
    pub deadline: Instant,
}

pub struct Triaged {
    /// The most frequent first.
    pub findings: Vec<Finding>,
    /// The ids of the known findings that the checker no longer has.
    pub mended: Vec<String>,
    /// Why the checker could not be run to the end, if it could not.
    pub trouble: Option<String>,
}

impl Tally {
    pub fn total(self) -> usize {
        self.well_typed + self.ill_typed
    }
}
