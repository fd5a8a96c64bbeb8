//! Makes labelled programs: derive, fill the holes, verify forwards, print.

mod bytes;
mod case;
mod exhaustive;
mod runnable;
mod search;
mod steering;

use std::ops::RangeInclusive;

use anyhow::{Error, Result, anyhow, bail};
use rayon::prelude::*;

pub use bytes::{from_bytes, is_for_well_typed};
pub use case::{Case, Specimen};
pub use exhaustive::{count, enumerate};
pub use search::{Flaw, Goal, Search};

use crate::language::Language;
use crate::logic::choices::Choices;
use crate::programs::mutant::Mutant;
use steering::Steering;

#[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Programs that the rules accept
    WellTyped,
    /// Near misses, each made with one mutant's mistake
    IllTyped,
    /// Both in turn, steered to tell every mutant from the true rules
    Mixed,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Options {
    pub kind: Kind,
    pub sizes: RangeInclusive<u32>,
    pub depth: Option<u32>,
    pub seed: u64,
    /// Each well-typed program has a value to compare.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub runnable: bool,
}

pub const MAX_SIZE: u32 = 100_000;

/// The nodes that the search for any well-typed program may derive.
const EFFORT: u64 = 200_000;

/// A stream generates about this many nodes on each thread before it passes the batch on.
const NODES_PER_THREAD: u64 = 100_000;

/// In a mixed stream, one case in this many is taken from the smallest programs, while they last.
const SMALL_EVERY: u64 = 16;

/// Case `i` depends on the language, the options and `i` alone.
pub struct Generator<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub options: Options,
    steering: Steering,
    smallest: Vec<Specimen>,
}

impl<'a> Generator<'a> {
    /// `mutants` may be empty when only well-typed programs are wanted.
    pub fn new(language: &'a Language, mutants: &'a [Mutant], options: Options) -> Result<Generator<'a>> {
        let least = language.engine.least_size();
        if *options.sizes.end() < least {
            bail!("no program is that small: by the rules, a program has at least {least} nodes");
        }
        let smallest = if options.kind == Kind::Mixed { exhaustive::smallest(language, &options) } else { Vec::new() };
        Ok(Generator { language, mutants, steering: Steering::new(mutants, options.seed), smallest, options })
    }

    pub fn case(&self, id: u64) -> Result<Case> {
        Case::new(self.language, id, self.specimen(id)?)
    }

    pub fn specimen(&self, id: u64) -> Result<Specimen> {
        let choices = &mut Choices::seeded(self.options.seed, id);
        let search = &mut Search::new(self.language, self.mutants, self.options.sizes.clone(), self.options.depth);
        let special = match (self.options.kind, id % 4) {
            (Kind::IllTyped, _) => return self.near_miss(search, id, choices),
            (Kind::Mixed, 1 | 3) => return self.near_miss(search, id / 2, choices),
            _ if self.options.runnable => {
                let found = runnable::find(self.language, search, choices);
                return found.ok_or_else(|| self.none_found("runnable", &search.why_not()));
            }
            (Kind::Mixed, 2) => self.steering.misjudged(search, id / 4, choices),
            (Kind::Mixed, _) if id.is_multiple_of(SMALL_EVERY) => {
                self.smallest.get((id / SMALL_EVERY) as usize).cloned()
            }
            _ => None,
        };
        let found = special.or_else(|| search.find(Goal::WellTyped, EFFORT, choices));
        found.ok_or_else(|| self.none_found("well-typed", &search.why_not()))
    }

    /// Makes the first `count` cases and prepares them on all threads, and hands them to `consume` in order.
    pub fn stream<T: Send>(
        &self,
        count: u64,
        prepare: impl Fn(Case) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let nodes_at_a_time = NODES_PER_THREAD * rayon::current_num_threads() as u64;
        let most = (nodes_at_a_time / (u64::from(*self.options.sizes.end()) + 20))
            .max(2 * rayon::current_num_threads() as u64);
        let mut start = 0;
        while start < count {
            // The first batches are small, so that output starts at once.
            let end = count.min(start + (start + 2).min(most));
            let batch: Vec<Result<T>> = (start as usize..end as usize)
                .into_par_iter()
                .with_max_len(4)
                .map(|id| prepare(self.case(id as u64)?))
                .collect();
            batch.into_iter().try_for_each(|prepared| consume(prepared?))?;
            start = end;
        }
        Ok(())
    }

    fn near_miss(&self, search: &mut Search, turn: u64, choices: &mut Choices) -> Result<Specimen> {
        // `Search::why_not` would describe only the last mutant tried, so a general reason is given.
        let reason = "no mutant's mistake gave one, so there may be none; try other sizes, or `inhabit lint`";
        self.steering.near_miss(search, turn, choices).ok_or_else(|| self.none_found("ill-typed", reason))
    }

    fn none_found(&self, wanted: &str, reason: &str) -> Error {
        let Options { sizes, depth, seed, .. } = &self.options;
        let (least, most) = (sizes.start(), sizes.end());
        let depth = depth.map_or_else(String::new, |depth| format!(" and depth at most {depth}"));
        anyhow!("found no {wanted} program of {least} to {most} nodes{depth} with seed {seed}: {reason}")
    }
}

#[cfg(test)]
mod tests;
