//! Grading: each submission is built and run on a suite (`running`), its failures are put down to rules (`blame`), and
//! the rules give its mark (`marks`).

mod alike;
mod blame;
mod kept;
mod marks;
mod missing;
mod running;
mod trial;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use alike::common_failure;
pub use blame::Blame;
pub use kept::Kept;
pub use marks::{Marks, RuleMark};
pub use running::Trials;
pub use trial::{CaseResult, Failure, Standing, Trial};

use crate::fuzzing::folder::Contents;
use crate::grading::submissions::Submission;
use crate::grading::suite::Weights;
use crate::run::checker::{Checker, Compared};
use crate::text::progress::Progress;
use crate::text::{counted, inert};
use marks::Marker;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Options {
    pub checker: Checker,
    #[serde(flatten)]
    pub compared: Compared,
    pub build: Option<String>,
    #[serde(with = "crate::run::checker::seconds")]
    pub build_timeout: Duration,
    /// The time for one submission, with its build.
    #[serde(skip)]
    pub deadline: Option<Duration>,
    pub weights: Weights,
    /// The percentage of its mark that a late submission loses.
    #[serde(default)]
    pub late_penalty: f64,
    /// What this system could not enforce while the submissions ran.
    pub sandbox_gaps: Vec<String>,
}

impl Contents for Options {
    const KIND: &str = "grades";
}

impl Options {
    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.build.iter().chain([&self.checker.command]).map(String::as_str)
    }
}

pub struct Grade<'a> {
    pub submission: &'a Submission,
    pub trial: Trial,
    pub marks: Marks,
    /// From 0 to 1, after any penalty.
    pub score: f64,
    /// Where the trial is kept.
    pub file: Option<String>,
    pub was_kept: bool,
}

impl Grade<'_> {
    pub fn points(&self, out_of: f64) -> f64 {
        points(self.score, out_of)
    }
}

/// A score out of some points, rounded down to hundredths so that only a flawless submission gets them all.
pub fn points(score: f64, out_of: f64) -> f64 {
    (score * out_of * 100.0 + 1e-6).floor() / 100.0
}

/// Where trials come from, besides running them now.
#[derive(Default)]
pub struct Sources<'a> {
    pub kept: Option<&'a Kept>,
    /// The keys of submissions that are run even if they have a trial.
    pub rerun: Vec<&'a str>,
    /// When the time for a submission starts, if that is before its turn comes.
    pub start: Option<Instant>,
}

/// Grades every submission. One that fails to build or run still gets a grade; `Err` means a signal or our own failure.
pub fn grade_all<'a>(trials: &Trials, submissions: &'a [Submission], sources: &Sources) -> Result<Vec<Grade<'a>>> {
    let (options, cases) = (trials.options, trials.suite.cases.len() as u64);
    let marker = Marker::new(trials.suite, &options.weights, options.compared.types);
    let (progress, done) = (Progress::new(Some(submissions.len() as u64 * cases), "cases"), AtomicUsize::new(0));
    let grade = |submission: &'a Submission| {
        let place = sources.kept.map(|kept| (kept, kept.file_for(submission)));
        let earlier = place.as_ref().filter(|_| !sources.rerun.contains(&&*submission.key));
        let earlier = earlier.and_then(|(kept, file)| kept.get(file)).inspect(|_| progress.advance(cases));
        let was_kept = earlier.is_some();
        let trial = match earlier {
            Some(trial) => trial,
            None => {
                progress.remark(format_args!(
                    "{} done, now on {}",
                    counted(done.load(Ordering::Relaxed), "submission"),
                    inert(&submission.key)
                ));
                let trial = trials.run(submission, sources.start.unwrap_or_else(Instant::now), &progress)?;
                place.iter().try_for_each(|(kept, file)| kept.put(file, &trial))?;
                trial
            }
        };
        done.fetch_add(1, Ordering::Relaxed);
        let marks = marker.mark(&trial.results);
        let score = marks.score * if submission.late { 1.0 - options.late_penalty / 100.0 } else { 1.0 };
        Ok(Grade { submission, trial, marks, score, file: place.map(|(_, file)| file), was_kept })
    };
    submissions.par_iter().with_max_len(1).map(grade).collect()
}
