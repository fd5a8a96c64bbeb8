//! What `explain` asks of a way to find error sources, and the way that works for any rules.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::masking::Masking;
use super::search::{ErrorSource, minimum_sources};
use crate::explain::{NodeId, Tree};

/// Costs are scaled by this, so that a tie can go to the phrase that the failing premise is about.
const TIE_BREAK: u32 = 16;

pub struct Request<'a> {
    pub tree: &'a Tree<'a>,
    /// The byte range of each node.
    pub spans: &'a [Range<usize>],
    /// The phrase that the failing premise is about.
    pub culprit: Option<NodeId>,
    /// How many sources to list.
    pub count: usize,
    pub timeout: Duration,
}

#[derive(Default)]
pub struct Response {
    /// The cheapest first.
    pub sources: Vec<ErrorSource>,
    /// How many constraints reached the solver, for a method that has any.
    pub constraints: Option<usize>,
    /// The problem as SMT-LIB, if the user asked for it.
    pub smtlib: Option<String>,
    /// What the cost of each place was worked out from, if the user asked for it.
    pub traits: Vec<(NodeId, Vec<String>)>,
}

pub trait Method: Sync {
    fn find(&self, request: &Request) -> Response;

    /// Something to tell the user once all programs are explained.
    fn closing_note(&self) -> Option<String> {
        None
    }
}

impl Method for Masking<'_> {
    fn find(&self, &Request { tree, culprit, count, timeout, .. }: &Request) -> Response {
        let deadline = Instant::now() + timeout;
        let mut theory = self.theory(tree);
        let sizes = theory.costs.clone();
        let is_apart = |node| culprit.is_none_or(|culprit| !tree.extent(culprit).contains(&node));
        let scaled = |(node, size): (NodeId, &Option<u32>)| Some((*size)? * TIE_BREAK + u32::from(is_apart(node)));
        let costs = sizes.iter().enumerate().map(scaled).collect();
        let mut sources = minimum_sources(tree, &costs, &mut theory, count, deadline);
        for source in &mut sources {
            source.cost = source.nodes.iter().filter_map(|&node| sizes[node]).sum();
        }
        Response { sources, ..Response::default() }
    }
}
