//! Explores what the rules can do, by editing whole programs and keeping those that check in a new way.
//!
//! Sampling from the root seldom makes a use that fits an earlier declaration, or two names that meet. A forward check
//! is cheap, so `explorer` tries many small `edits` and keeps a `corpus`, as a coverage-guided fuzzer does with the rules
//! as the thing covered. Cases then start from kept programs, which `growth` brings to the size that is asked for.

mod balance;
mod corpus;
mod edits;
mod explorer;
mod growth;
mod kept;
mod names;
mod queue;
mod renaming;
mod repair;

use std::sync::OnceLock;

pub use corpus::{Corpus, NearMiss};
pub use edits::{Edited, Editor};
pub use kept::{Kept, Place, places};
pub use queue::Shown;

use super::Search;
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::Engine;
use corpus::BANDS;
use explorer::{Effort, Explorer};

/// Exploration goes in stages, so that the first cases come at once and a short run explores little.
pub const STAGES: usize = 5;
/// The first case that each stage serves.
const FIRST_CASES: [u64; STAGES] = [0, 16, 160, 640, 2560];
/// What each stage adds, up to whichever limit it reaches first.
const EFFORTS: [Effort; STAGES] = [
    Effort { trials: 1000, work: 2_000_000 },
    Effort { trials: 4000, work: 8_000_000 },
    Effort { trials: 10_000, work: 16_000_000 },
    Effort { trials: 18_000, work: 32_000_000 },
    Effort { trials: 30_000, work: 100_000_000 },
];

/// It depends on the rules, the bounds and the seed alone, so every thread and shard sees the same.
pub struct Exploration {
    largest: u32,
    depth: Option<u32>,
    seed: u64,
    sampler: OnceLock<Option<Engine>>,
    stages: [OnceLock<Corpus>; STAGES],
}

impl Exploration {
    /// No work is done until a stage is asked for. `largest` is the most nodes that a case may have.
    pub fn new(largest: u32, depth: Option<u32>, seed: u64) -> Exploration {
        Exploration { largest, depth, seed, sampler: OnceLock::new(), stages: Default::default() }
    }

    pub fn stage_for(case: u64) -> usize {
        FIRST_CASES.partition_point(|&first| first <= case) - 1
    }

    pub fn first_case(stage: usize) -> u64 {
        FIRST_CASES[stage]
    }

    /// The language's sampler, with weights that give each rule its share.
    pub fn sampler<'a>(&'a self, language: &'a Language) -> &'a Engine {
        let balanced = self.sampler.get_or_init(|| balance::balanced(language, self.seed));
        balanced.as_ref().unwrap_or_else(|| language.sampler())
    }

    pub fn corpus(&self, language: &Language, stage: usize) -> &Corpus {
        self.stages[stage].get_or_init(|| {
            let earlier = stage.checked_sub(1).map(|earlier| self.corpus(language, earlier).clone());
            let largest = self.largest.min(language.engine.least_size().saturating_add(BANDS[BANDS.len() - 1]));
            let search = Search::new(language, &[], 0..=largest, self.depth).with_sampler(self.sampler(language));
            let choices = Choices::seeded(self.seed, u64::MAX - 1 - stage as u64);
            let mut corpus =
                Explorer::new(search, earlier.unwrap_or_else(|| Corpus::new(language)), choices).run(EFFORTS[stage]);
            corpus.schedule(FIRST_CASES.get(stage + 1).map_or(0, |next| next - FIRST_CASES[stage]) as usize / 4);
            corpus
        })
    }
}

#[cfg(test)]
mod tests;
