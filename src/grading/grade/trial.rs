//! What happened when one submission was built and run.

use serde::{Deserialize, Serialize};

use crate::fuzzing::Symptom;
use crate::run::checker::{Answer, Outcome};

/// The output of this many failures is searched for a cause.
const FAILURES_SEARCHED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    Graded,
    Unreadable,
    BuildFailed,
    CannotStart,
    GivenUp,
    OutOfTime,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CaseResult {
    Passed,
    Failed(Failure),
    NotRun,
}

impl CaseResult {
    pub fn failure(&self) -> Option<&Failure> {
        if let CaseResult::Failed(failure) = self { Some(failure) } else { None }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    pub symptom: Symptom,
    pub answer: Answer,
}

#[derive(Serialize, Deserialize)]
pub struct Trial {
    pub standing: Standing,
    /// Why the standing is not `Graded`, in words for the student.
    pub message: Option<String>,
    /// What was left out or renamed in the copy.
    pub notes: Vec<String>,
    pub build_log: Option<String>,
    /// The limit of the sandbox that it seems to have met, in words for the instructor.
    pub obstacle: Option<String>,
    /// In the order of the suite.
    pub results: Vec<CaseResult>,
}

impl Trial {
    /// What it printed where it went wrong, starting with why it was not run in full.
    pub fn complaints(&self) -> impl Iterator<Item = &str> {
        let log = self.build_log.iter().filter(|_| self.standing == Standing::BuildFailed);
        let failures = self.results.iter().filter_map(CaseResult::failure).take(FAILURES_SEARCHED);
        let outputs = failures.flat_map(|Failure { answer, .. }| {
            let cause = if let Outcome::Crash(cause) = &answer.outcome { Some(cause) } else { None };
            [&answer.output].into_iter().chain(cause)
        });
        log.chain(&self.message).chain(outputs).map(String::as_str)
    }
}
