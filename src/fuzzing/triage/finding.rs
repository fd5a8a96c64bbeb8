//! A finding: one fault of one checker, as `findings.jsonl` holds it.

use serde::{Deserialize, Serialize};

use super::Symptom;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// A hash of the checker's name, the kind and the program.
    pub id: String,
    pub checker: String,
    pub kind: Symptom,
    /// What is wrong, in one sentence.
    pub summary: String,
    /// The smallest program found that shows it.
    pub program: String,
    pub size: u32,
    /// How many of the campaign's programs it accounts for.
    pub count: usize,
    pub expected: String,
    pub actual: String,
    /// The start and the end of what the checker printed.
    pub output: String,
    /// The mutants that explain it, best first. Empty when it is unexplained.
    pub diagnosis: Vec<Diagnosis>,
    /// The checker did not give the same answer twice.
    pub flaky: bool,
    /// Every checker of the campaign, and there are several, disagrees with the rules on this program in this way.
    pub rules_in_doubt: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnosis {
    pub rule: String,
    pub premise: Option<usize>,
    pub mutant: String,
    pub description: String,
    pub fit: Fit,
    /// Of `probes` further programs on which the mutant is wrong, the checker was wrong in the same way on `hits`.
    pub hits: usize,
    pub probes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// The checker makes the mutant's mistake wherever that was tried.
    Confirmed,
    /// The checker makes the mutant's mistake in some programs only.
    Partial,
    /// The checker goes wrong on the same programs as the mutant, but in another way.
    Place,
}
