//! What watching a forward check tells about a program.

use super::{Search, Solution};
use crate::logic::rules::ClauseId;
use crate::logic::term::Path;

/// A hash of one situation in a check, such as "the second clause of `subtype`, called from `assign`".
pub type Feature = u64;

pub struct Observation {
    pub outcome: Search<Solution>,
    /// The features of the derivation, with repeats.
    pub features: Vec<Feature>,
    /// The clauses of the derivation, with repeats. Scryer gives only those that are rules.
    pub clauses: Vec<ClauseId>,
    /// Where the check of an ill-typed program got furthest. Scryer does not say.
    pub failure: Option<Failure>,
    /// How many of its names the program never looks up, and how many of its lists of phrases are empty. Scryer does not say.
    pub idle_parts: usize,
    pub steps: u64,
}

#[derive(Clone, Default)]
pub struct Failure {
    /// Identifies the goal that failed, with the way to it from the nearest rule.
    pub site: Feature,
    /// What tells failures apart, such as the constructors that clashed, each with how much a new one is worth.
    pub features: Vec<(Feature, u32)>,
    /// The clauses that the goal is within, the innermost first.
    pub clauses: Vec<ClauseId>,
    /// The clauses of the goal's own predicate.
    pub unmatched: Vec<ClauseId>,
    /// The innermost phrase that was being checked.
    pub phrase: Path,
}

impl Observation {
    /// What the outcome alone tells: the rules of the derivation, and which of them follow each other.
    pub fn of(outcome: Search<Solution>) -> Observation {
        let clauses = outcome.iter().flatten().flat_map(|solution| solution.rules.clone()).collect::<Vec<_>>();
        let number = |clause: &ClauseId| mixed([clause.predicate as u64, clause.index as u64]);
        let pairs = clauses.windows(2).map(|pair| mixed([number(&pair[0]), number(&pair[1])]));
        let features = clauses.iter().map(number).chain(pairs).collect();
        Observation { outcome, features, clauses, failure: None, idle_parts: 0, steps: 0 }
    }
}

/// Hashes numbers so well that two different lists never meet in practice.
#[inline]
pub fn mixed<const N: usize>(parts: [u64; N]) -> u64 {
    parts.into_iter().fold(0x243f_6a88_85a3_08d3, |hash: u64, part| {
        let product = u128::from(hash ^ part) * 0x9e37_79b9_7f4a_7c15;
        ((product >> 64) as u64 ^ product as u64).wrapping_add(hash.rotate_left(23))
    })
}
