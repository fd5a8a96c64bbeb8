//! Makes labelled programs: derive, fill the holes, verify forwards, print.

mod bytes;
mod case;
mod edited;
mod exhaustive;
mod explore;
mod grown;
mod printing;
mod runnable;
mod search;
mod steering;
mod variation;

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::{Error, Result, anyhow, bail};
use rayon::prelude::*;

pub use bytes::{from_bytes, is_for_well_typed};
pub use case::{Case, Specimen};
pub use exhaustive::{count, enumerate};
pub use explore::{Corpus, Exploration, STAGES, Shown};
pub use search::{Flaw, Goal, Search};
pub use variation::Variations;

use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind;
use crate::programs::mutant::Mutant;
use edited::Suspects;
use steering::{Steering, Turn};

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

/// Raised whenever a seed starts to give other programs, so that a campaign is never continued with different cases.
pub const VERSION: u32 = 1;

pub const MAX_SIZE: u32 = 100_000;

/// The nodes that the search for any well-typed program may derive.
const EFFORT: u64 = 200_000;
const GROWTHS_BEFORE_GIVING_UP: u64 = 8;
/// A list may have this many elements, and one more for every ten nodes of its program.
const USUAL_LIST: usize = 8;

const USUAL_STEPS_PER_NODE: u64 = 12;
const SLOWNESS_OF_SCRYER: usize = 20;

/// A stream generates about this many nodes on each thread before it passes the batch on.
const NODES_PER_THREAD: u64 = 100_000;

/// In a mixed stream, one case in this many is taken from the smallest programs, while they last.
const SMALL_EVERY: u64 = 16;

/// Once each mutant has had a turn, one near miss in this many is aimed at one.
const AIMED_EVERY: u64 = 4;

/// The share of well-typed cases that are derived from the root, and so owe nothing to what exploration kept.
/// Where growing seldom works, or the programs are to be run, it is the share that is grown.
const ROOT_SHARE: f32 = 0.15;

/// Case `i` depends on the language, the options and `i` alone.
pub struct Generator<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub options: Options,
    exploration: Arc<Exploration>,
    steering: Steering,
    suspects: Suspects,
    smallest: Vec<Specimen>,
}

impl<'a> Generator<'a> {
    /// `mutants` may be empty when only well-typed programs are wanted.
    pub fn new(language: &'a Language, mutants: &'a [Mutant], options: Options) -> Result<Generator<'a>> {
        if !language.engine.rules.has_a_base_case() {
            bail!("there are no programs, since no rule ends the recursion: each has a premise that needs another");
        }
        let least = language.engine.least_size();
        if *options.sizes.end() < least {
            bail!("no program is that small: by the rules, a program has at least {least} nodes");
        }
        let smallest = if options.kind == Kind::Mixed { exhaustive::smallest(language, &options) } else { Vec::new() };
        let exploration = Exploration::new(*options.sizes.end(), options.depth, options.seed).into();
        let (steering, suspects) = (Steering::new(mutants, options.seed), Suspects::new(mutants));
        Ok(Generator { language, mutants, exploration, steering, suspects, smallest, options })
    }

    /// Uses what another generator with the same options has explored.
    #[cfg(test)]
    pub fn with_exploration(self, exploration: Arc<Exploration>) -> Generator<'a> {
        Generator { exploration, ..self }
    }

    pub fn case(&self, id: u64) -> Result<Case> {
        Case::new(self.language, id, self.specimen(id)?)
    }

    pub fn specimen(&self, id: u64) -> Result<Specimen> {
        let choices = &mut Choices::seeded(self.options.seed, id);
        let stage = Exploration::stage_for(id);
        let search = Search::new(self.language, self.mutants, self.options.sizes.clone(), self.options.depth);
        let search = &search.with_sampler(self.exploration.sampler(self.language));
        let turn = &Turn { search, corpus: self.corpus(id), stage };
        let first = Exploration::first_case(stage);
        let special = match (self.options.kind, id % 4) {
            (Kind::IllTyped, _) => return self.near_miss(turn, id, first, choices),
            (Kind::Mixed, 1 | 3) => return self.near_miss(turn, id / 2, first / 2, choices),
            _ if self.options.runnable && self.language.syntax.prints() => {
                let start =
                    |search: &Search, choices: &mut Choices| self.well_typed(&Turn { search, ..*turn }, choices);
                let reason = "none ends soon and prints something; try other sizes";
                return printing::find(search, choices, start)?.ok_or_else(|| self.none_found("runnable", reason));
            }
            _ if self.options.runnable => {
                let found = runnable::find(search, choices, |choices| self.well_typed(turn, choices))?;
                let reason = "none ends soon with a value that can be printed; try other sizes";
                return found.ok_or_else(|| self.none_found("runnable", reason));
            }
            // Mutants take these turns until each has had one, and every third after that.
            (Kind::Mixed, 2) => match (id / 4).checked_sub(self.steering.strict_count()) {
                None => self.steering.misjudged(turn, id / 4, choices),
                Some(later) if later.is_multiple_of(3) => {
                    self.steering.misjudged(turn, id / 4 - later / 3 * 2, choices)
                }
                Some(_) => None,
            },
            (Kind::Mixed, _) if id.is_multiple_of(SMALL_EVERY) => {
                self.smallest.get((id / SMALL_EVERY) as usize).cloned()
            }
            (Kind::Mixed, _) => {
                let since = id - first;
                grown::on_tour(search, turn.corpus, since / 4 - since.div_ceil(SMALL_EVERY), choices)
            }
            (Kind::WellTyped, 0) => grown::on_tour(search, turn.corpus, (id - first) / 4, choices),
            (Kind::WellTyped, _) => None,
        };
        special.map_or_else(|| self.well_typed(turn, choices), Ok)
    }

    /// Spends about `work` steps on a program that one mutant gets wrong, with what is known by the time of case `id`.
    pub fn aimed(&self, goal: Goal, id: u64, work: u64, choices: &mut Choices) -> Option<Specimen> {
        let search = &Search::new(self.language, self.mutants, self.options.sizes.clone(), self.options.depth);
        Turn { search, corpus: self.corpus(id), stage: Exploration::stage_for(id) }.seek(goal, work, choices)
    }

    /// What exploration has found by the time of a case.
    pub fn corpus(&self, id: u64) -> &Corpus {
        self.exploration.corpus(self.language, Exploration::stage_for(id))
    }

    /// About how many times slower a check is than in a simple language.
    pub fn slowness(&self) -> usize {
        match self.language.engine.kind() {
            EngineKind::Scryer => SLOWNESS_OF_SCRYER,
            EngineKind::Compiled => (self.corpus(0).steps_per_node() / USUAL_STEPS_PER_NODE).max(1) as usize,
        }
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

    fn well_typed(&self, Turn { search, corpus, .. }: &Turn, choices: &mut Choices) -> Result<Specimen> {
        let aim = search.target(Goal::WellTyped, choices).aim;
        let grown = |choices: &mut Choices| grown::well_typed(search, corpus, aim, choices);
        let mut from_root = search.anew();
        // Growing adds declarations and branches, many of which never run.
        let prefers_root = self.options.runnable || !corpus.growth.is_reliable();
        let starts_at_root = choices.chance(if prefers_root { 1.0 - ROOT_SHARE } else { ROOT_SHARE });
        let first = if starts_at_root { None } else { grown(choices) };
        first
            .or_else(|| {
                let derived = from_root.find(Goal::WellTyped, EFFORT / 10, choices)?;
                // A list takes the whole budget when it is all that can grow, where growing spreads the nodes out.
                let is_lopsided = starts_at_root && has_a_long_list(&derived);
                is_lopsided.then(|| grown(choices)).flatten().or(Some(derived))
            })
            .or_else(|| (0..GROWTHS_BEFORE_GIVING_UP).find_map(|_| grown::step_by_step(search, corpus, choices)))
            .or_else(|| from_root.find(Goal::WellTyped, EFFORT, choices))
            .ok_or_else(|| self.none_found("well-typed", &from_root.why_not()))
    }

    /// Every second near miss is aimed at a mutant until each has had a turn, and fewer after that. The others
    /// come from exploration.
    fn near_miss(&self, turn: &Turn, number: u64, first: u64, choices: &mut Choices) -> Result<Specimen> {
        let explored =
            |number, choices: &mut Choices| self.suspects.near_miss(turn.search, turn.corpus, number, choices);
        let round = self.steering.lax_count();
        let place = |number: u64| match number.checked_sub(2 * round) {
            None => (number.is_multiple_of(2), number / 2),
            Some(later) if later.is_multiple_of(AIMED_EVERY) => (true, round + later / AIMED_EVERY),
            Some(later) => (false, round + later - later / AIMED_EVERY - 1),
        };
        let (is_aimed, own_number) = place(number);
        // Each stage has its own queue of near misses, so those are counted from its first case.
        let first_explored = if place(first).0 { place(first + 1).1 } else { place(first).1 };
        let own = if is_aimed {
            self.steering.near_miss(turn, own_number, choices)
        } else {
            explored(own_number - first_explored, choices)
        };
        // What stopped the last search is a trait of one mutant, and would mislead as the reason.
        let reason = "no mutant's mistake gave one, so there may be none; try other sizes, or `inhabit lint`";
        own.or_else(|| explored(choices.below(turn.corpus.near_misses.len()) as u64, choices))
            .or_else(|| {
                let mut corpora = (turn.stage..STAGES).map(|stage| self.exploration.corpus(self.language, stage));
                corpora.find_map(|corpus| self.suspects.any_near_miss(turn.search, corpus, choices))
            })
            .or_else(|| self.steering.any_near_miss(turn, choices))
            .ok_or_else(|| self.none_found("ill-typed", reason))
    }

    fn none_found(&self, wanted: &str, reason: &str) -> Error {
        let Options { sizes, depth, seed, .. } = &self.options;
        let (least, most) = (sizes.start(), sizes.end());
        let depth = depth.map_or_else(String::new, |depth| format!(" and depth at most {depth}"));
        anyhow!("found no {wanted} program of {least} to {most} nodes{depth} with seed {seed}: {reason}")
    }
}

fn has_a_long_list(specimen: &Specimen) -> bool {
    specimen.program.subterms().any(|term| term.items().nth(USUAL_LIST + specimen.size as usize / 10).is_some())
}

#[cfg(test)]
mod tests;
