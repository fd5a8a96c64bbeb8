//! Minimum error sources, after Pavlinovic, King and Wies: the cheapest set of places that, once masked, leave a
//! program well-typed.
//!
//! `search` is weighted partial MaxSMT for any theory. `masking` makes a theory of any language's rules. A front end may
//! have a faster one.

mod masking;
mod method;
mod search;

use std::time::Instant;

pub use masking::Masking;
pub use method::{Method, Request, Response};
pub use search::{ErrorSource, minimum_sources};

use crate::explain::{NodeId, Tree};

/// The cost of masking each node, or `None` if it may not be masked. The root always has a cost.
pub type Costs = Vec<Option<u32>>;

/// A set of places that are replaced by an expression of any type.
#[derive(Clone)]
pub struct Mask {
    /// In order, and none within another.
    pub nodes: Vec<NodeId>,
    hidden: Vec<bool>,
}

impl Mask {
    pub fn new(tree: &Tree, nodes: impl IntoIterator<Item = NodeId>) -> Mask {
        let (mut nodes, mut hidden) = (nodes.into_iter().collect::<Vec<_>>(), vec![false; tree.len()]);
        nodes.sort_unstable();
        nodes.retain(|&node| {
            let is_new = !hidden[node];
            hidden[tree.extent(node)].fill(true);
            is_new
        });
        Mask { nodes, hidden }
    }

    pub fn with(&self, tree: &Tree, node: NodeId) -> Mask {
        Mask::new(tree, self.nodes.iter().copied().chain([node]))
    }

    /// Whether a node is masked, or within one that is.
    pub fn hides(&self, node: NodeId) -> bool {
        self.hidden[node]
    }

    pub fn is_within(&self, extent: &std::ops::Range<NodeId>) -> bool {
        self.nodes
            .get(self.nodes.partition_point(|&node| node < extent.start))
            .is_some_and(|node| extent.contains(node))
    }
}

/// The program is ill-typed for as long as none of these nodes is hidden.
pub type Conflict = Vec<NodeId>;

/// The time is up, or the problem has grown past its limit.
#[derive(Debug)]
pub struct GaveUp;

pub trait Theory {
    /// The conflicts that remain under a mask. The list is empty when the masked program is well-typed.
    fn conflicts(&mut self, mask: &Mask, deadline: Instant) -> Result<Vec<Conflict>, GaveUp>;

    /// A quick guess at the places involved in a remaining error. `None` when the masked program is well-typed.
    fn suspects(&mut self, mask: &Mask, deadline: Instant) -> Option<Vec<NodeId>>;

    /// Whether each conflict so far was certain.
    fn is_exact(&self) -> bool {
        true
    }
}

/// The paper's cost function: a location costs the number of locations within it, itself included.
pub fn sizes(tree: &Tree, is_location: impl Fn(NodeId) -> bool) -> Costs {
    let mut before = vec![0; tree.len() + 1];
    (0..tree.len()).for_each(|node| before[node + 1] = before[node] + u32::from(is_location(node)));
    let size = |node: NodeId| before[tree.extent(node).end] - before[node];
    let cost = |node| if is_location(node) { Some(size(node)) } else { (node == Tree::ROOT).then(|| size(node) + 1) };
    (0..tree.len()).map(cost).collect()
}

#[cfg(test)]
pub mod tests;
