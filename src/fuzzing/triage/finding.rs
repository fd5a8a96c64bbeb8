//! A finding: one fault of one checker, as `findings.jsonl` holds it.

use serde::{Deserialize, Serialize};

use crate::explain::Account;
use crate::fuzzing::Symptom;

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
    /// The phrase that it is about, and why that is ill-typed or what its type is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub phrase: Option<Account>,
    /// The mutants that explain it, best first. Empty when it is unexplained.
    pub diagnosis: Vec<Diagnosis>,
    /// What all its programs have in common, besides that the first mutant is wrong on them.
    #[serde(default)]
    pub conditions: Vec<String>,
    /// Other programs that show it in another way.
    #[serde(default)]
    pub also: Vec<Variant>,
    /// The options to give, if the checker seems to answer by another convention.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// The user has recorded it as known.
    #[serde(default)]
    pub known: bool,
    /// The checker did not give the same answer twice.
    pub flaky: bool,
    /// Every checker of the campaign, and there are several, disagrees with the rules on this program in this way.
    pub rules_in_doubt: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    pub kind: Symptom,
    pub program: String,
    pub output: String,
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
    /// Of `controls` programs like those, on which the mutant is right, the checker was right on `passes`.
    #[serde(default)]
    pub passes: usize,
    #[serde(default)]
    pub controls: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// The checker makes the mutant's mistake wherever the conditions hold, and is right on the programs beside those.
    Confirmed,
    /// The checker makes the mutant's mistake in some programs only, or the evidence is thin.
    Partial,
    /// The checker goes wrong on the same programs as the mutant, but in another way.
    Place,
}
