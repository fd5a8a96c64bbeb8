//! Grading: each submission is built and run on a suite (`trial`), its failures are put down to rules (`blame`), and
//! the rules give its mark (`marks`).

mod blame;
mod marks;
mod trial;

use std::time::Duration;

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use blame::Blame;
pub use marks::{Marks, RuleMark};
pub use trial::{CaseResult, Failure, Standing, Trial, Trials};

use crate::fuzzing::folder::Contents;
use crate::grading::submissions::Submission;
use crate::grading::suite::Weights;
use crate::run::checker::{Checker, Compared};
use crate::text::progress::Progress;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Options {
    pub checker: Checker,
    #[serde(flatten)]
    pub compared: Compared,
    pub build: Option<String>,
    #[serde(with = "crate::run::checker::seconds")]
    pub build_timeout: Duration,
    pub weights: Weights,
    /// What this system could not enforce while the submissions ran.
    pub sandbox_gaps: Vec<String>,
}

impl Contents for Options {
    const KIND: &str = "grades";
}

pub struct Grade<'a> {
    pub submission: &'a Submission,
    pub trial: Trial,
    pub marks: Marks,
}

/// Grades every submission. One that fails to build or run still gets a grade; `Err` means a signal or our own failure.
pub fn grade_all<'a>(trials: &Trials, submissions: &'a [Submission]) -> Result<Vec<Grade<'a>>> {
    let progress = Progress::new(Some(submissions.len() as u64), "submissions");
    let grade = |submission| {
        let trial = trials.run(submission)?;
        progress.advance(1);
        Ok(Grade { submission, marks: Marks::new(trials.suite, &trial, trials.options), trial })
    };
    submissions.par_iter().with_max_len(1).map(grade).collect()
}
