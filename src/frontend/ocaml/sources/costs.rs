//! The cost functions.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use super::Unification;
use super::knowledge::Namespace;
use crate::explain::sources::{Costs, minimum_sources, sizes};
use crate::explain::{NodeId, Tree};

/// A location that would cost this much is hard: it may not be masked.
const MOST_COST: f64 = 100_000.0;

#[derive(Clone, Debug)]
pub enum CostFunction {
    Size,
    /// Size, but library names and annotated expressions are hard, as in the paper's experiments.
    SizeWithHard,
    Likely(Weights),
    /// From the user's file.
    Weighted(Weights),
}

/// What each trait adds to the cost of a location that has it.
#[derive(Clone, Debug)]
pub struct Weights(Arc<FxHashMap<String, Weight>>);

#[derive(Debug)]
struct Weight {
    amount: f64,
    was_met: AtomicBool,
}

impl Weights {
    fn parse(text: &str) -> Result<Weights> {
        let row = |(index, line): (usize, &str)| {
            let (weight, name) = line.trim().split_once(char::is_whitespace).unwrap_or_default();
            let weight = weight.parse().ok().filter(|weight: &f64| weight.is_finite());
            let amount = weight.with_context(|| format!("line {} is not a number and then a trait", index + 1))?;
            let words: Vec<&str> = name.split_whitespace().collect();
            Ok((words.join(" "), Weight { amount, was_met: AtomicBool::new(false) }))
        };
        let rows = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
        let weights: FxHashMap<String, Weight> = rows.map(row).collect::<Result<_>>()?;
        ensure!(!weights.is_empty(), "it has no weights");
        Ok(Weights(weights.into()))
    }

    fn cost(&self, traits: &[String]) -> Option<u32> {
        let weights = traits.iter().filter_map(|name| self.0.get(name));
        let sum: f64 = weights.inspect(|it| it.was_met.store(true, Ordering::Relaxed)).map(|it| it.amount).sum();
        (sum < MOST_COST).then(|| sum.round().max(1.0) as u32)
    }

    /// The weighted traits that no location has had so far. Trait names are built from parts, so there is no fixed list
    /// to check their spelling against.
    pub fn unmet(&self) -> Vec<&str> {
        let unmet = self.0.iter().filter(|(_, weight)| !weight.was_met.load(Ordering::Relaxed));
        let mut names: Vec<&str> = unmet.map(|(name, _)| name.as_str()).collect();
        names.sort_unstable();
        names
    }
}

impl FromStr for CostFunction {
    type Err = String;

    fn from_str(name: &str) -> Result<CostFunction, String> {
        let function = match name {
            "size" => Ok(CostFunction::Size),
            "size-hard" => Ok(CostFunction::SizeWithHard),
            "likely" => Weights::parse(include_str!("likely.txt")).map(CostFunction::Likely),
            path => {
                crate::text::read(Path::new(path)).and_then(|text| Weights::parse(&text)).map(CostFunction::Weighted)
            }
        };
        function.map_err(|error| format!("expected likely, size, size-hard or a file of weights: {error:#}"))
    }
}

impl Unification<'_> {
    /// The traits of each location, which take a search of their own.
    pub fn survey_traits(&mut self, deadline: Instant) -> Vec<(NodeId, Vec<String>)> {
        let smallest = minimum_sources(self.tree, &self.sizes(), self, 1, deadline).pop();
        self.traits(&smallest.map(|source| source.nodes).unwrap_or_default())
    }

    pub fn sizes(&self) -> Costs {
        sizes(self.tree, |node| self.problem.locations.contains(&node))
    }

    pub fn costs(&mut self, function: &CostFunction, deadline: Instant) -> Costs {
        let mut costs = self.sizes();
        match function {
            CostFunction::Size => {}
            CostFunction::SizeWithHard => {
                let is_bound =
                    |node: &NodeId| self.knowledge.entry(0, Namespace::Value, self.tree.term(node + 1)).is_some();
                let library = self.problem.library_names.iter().copied().filter(is_bound);
                // A format is one location together with its function, which is a library name, so it is hard too.
                let others =
                    (0..self.tree.len()).filter(|&node| matches!(self.tree.name(node), "annotated" | "format"));
                library.chain(others).for_each(|node| costs[node] = None);
            }
            CostFunction::Likely(weights) | CostFunction::Weighted(weights) => {
                for (node, traits) in self.survey_traits(deadline) {
                    costs[node] = weights.cost(&traits);
                }
                // Masking the whole program costs more than masking all the other locations together.
                let all = costs.iter().skip(1).flatten().fold(1, |sum: u32, cost| sum.saturating_add(*cost));
                costs[Tree::ROOT] = Some(all.min(u32::MAX / 4));
            }
        }
        costs
    }
}
