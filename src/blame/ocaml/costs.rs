//! The cost functions.

use std::path::Path;
use std::str::FromStr;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use super::Unification;
use super::knowledge::Namespace;
use crate::blame::{Costs, minimum_sources, sizes};
use crate::explain::{NodeId, Tree};

/// A location that would cost this much is hard.
const MOST_COST: f64 = 100_000.0;

#[derive(Clone, Debug)]
pub enum CostFunction {
    Size,
    /// Size, but library names and annotated expressions are hard, as in the paper's experiments.
    SizeWithHard,
    Weighted(Weights),
}

/// What each trait adds to the cost of a location that has it.
#[derive(Clone, Debug)]
pub struct Weights(FxHashMap<String, f64>);

impl Weights {
    fn parse(text: &str) -> Result<Weights> {
        let row = |(index, line): (usize, &str)| {
            let (weight, name) = line.trim().split_once(char::is_whitespace).unwrap_or_default();
            let weight = weight.parse().ok().filter(|weight: &f64| weight.is_finite());
            let words: Vec<&str> = name.split_whitespace().collect();
            Ok((
                words.join(" "),
                weight.with_context(|| format!("line {} is not a number and then a trait", index + 1))?,
            ))
        };
        let rows = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
        let weights: FxHashMap<String, f64> = rows.map(row).collect::<Result<_>>()?;
        ensure!(!weights.is_empty(), "it has no weights");
        Ok(Weights(weights))
    }

    fn cost(&self, traits: &[String]) -> Option<u32> {
        let sum: f64 = traits.iter().filter_map(|name| self.0.get(name)).sum();
        (sum < MOST_COST).then(|| sum.round().max(1.0) as u32)
    }
}

impl FromStr for CostFunction {
    type Err = String;

    fn from_str(name: &str) -> Result<CostFunction, String> {
        let weights = match name {
            "size" => return Ok(CostFunction::Size),
            "size-hard" => return Ok(CostFunction::SizeWithHard),
            "likely" => Weights::parse(include_str!("likely.txt")),
            path => crate::text::read(Path::new(path)).and_then(|text| Weights::parse(&text)),
        };
        weights
            .map(CostFunction::Weighted)
            .map_err(|error| format!("expected likely, size, size-hard or a file of weights: {error:#}"))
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
                let annotated = (0..self.tree.len()).filter(|&node| self.tree.name(node) == "annotated");
                library.chain(annotated).for_each(|node| costs[node] = None);
            }
            CostFunction::Weighted(weights) => {
                for (node, traits) in self.survey_traits(deadline) {
                    costs[node] = weights.cost(&traits);
                }
                // Dearer than any way of masking less.
                let all = costs.iter().skip(1).flatten().fold(1, |sum: u32, cost| sum.saturating_add(*cost));
                costs[Tree::ROOT] = Some(all.min(u32::MAX / 4));
            }
        }
        costs
    }
}
