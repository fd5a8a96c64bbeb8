//! A program's subterms by number, so that what an engine hands back can be found in it again.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::logic::term::{Path, Term, deep};

/// A position in [`Term::subterms`].
pub type NodeId = usize;

pub struct Tree<'a> {
    terms: Vec<&'a Term>,
    /// For each node, the one after its last descendant.
    ends: Vec<NodeId>,
    parents: Vec<NodeId>,
    by_identity: FxHashMap<usize, NodeId>,
}

impl<'a> Tree<'a> {
    pub const ROOT: NodeId = 0;

    pub fn new(program: &'a Term) -> Tree<'a> {
        let terms: Vec<&Term> = program.subterms().collect();
        let (mut ends, mut parents) = (vec![0; terms.len()], vec![Tree::ROOT; terms.len()]);
        for (node, term) in terms.iter().enumerate().rev() {
            ends[node] = term.args().iter().fold(node + 1, |child, _| {
                parents[child] = node;
                ends[child]
            });
        }
        let by_identity = terms.iter().enumerate().filter_map(|(node, term)| Some((term.identity()?, node))).collect();
        Tree { terms, ends, parents, by_identity }
    }

    pub fn term(&self, node: NodeId) -> &'a Term {
        self.terms[node]
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The name of a node's functor, which is empty for an integer.
    pub fn name(&self, node: NodeId) -> &'static str {
        self.terms[node].functor().map_or("", |functor| functor.name.as_str())
    }

    /// A node and all below it.
    pub fn extent(&self, node: NodeId) -> Range<NodeId> {
        node..self.ends[node]
    }

    /// The parent of a node. The root is its own parent.
    pub fn parent(&self, node: NodeId) -> NodeId {
        self.parents[node]
    }

    /// A node and all above it.
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<'_, 'a> {
        std::iter::successors(Some(node), |&node| (node != Tree::ROOT).then(|| self.parents[node]))
    }

    pub fn path(&self, node: NodeId) -> Path {
        let position = |node: NodeId| self.children(self.parents[node]).position(|child| child == node);
        let mut path: Path = self.ancestry(node).filter_map(position).collect();
        path.reverse();
        path
    }

    pub fn at(&self, path: &[usize]) -> Option<NodeId> {
        path.iter().try_fold(Tree::ROOT, |node, &index| self.children(node).nth(index))
    }

    /// The elements of a list.
    pub fn items(&self, list: NodeId) -> Vec<NodeId> {
        let element = |cell: NodeId| self.terms[cell].as_cons().map(|_| cell + 1);
        std::iter::successors(element(list), |&item| element(self.ends[item])).collect()
    }

    /// The program with one term in place of some nodes, which are in order.
    pub fn replaced(&self, nodes: &[NodeId], replacement: &Term) -> Term {
        self.replaced_within(Tree::ROOT, nodes, replacement)
    }

    fn replaced_within(&self, node: NodeId, nodes: &[NodeId], replacement: &Term) -> Term {
        match nodes.get(nodes.partition_point(|&other| other < node)) {
            Some(&next) if next == node => replacement.clone(),
            Some(&next) if next < self.ends[node] => deep(|| {
                self.terms[node]
                    .with_args(self.children(node).map(|child| self.replaced_within(child, nodes, replacement)))
            }),
            _ => self.terms[node].clone(),
        }
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let end = self.ends[node];
        std::iter::successors(Some(node + 1), move |&child| self.ends.get(child).copied())
            .take_while(move |&child| child < end)
    }

    /// The node that a variable of a pattern stands for, when the pattern matches a given node.
    pub fn matched(&self, node: NodeId, pattern: &Term, variable: &Term) -> Option<NodeId> {
        if pattern == variable {
            return Some(node);
        }
        pattern.args().iter().zip(self.children(node)).find_map(|(part, child)| self.matched(child, part, variable))
    }

    /// The node that a term came from. If its identity is lost, prefers the nearest equal node below `parent` for which
    /// `is_free` holds.
    pub fn find(&self, term: &Term, parent: NodeId, is_free: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let nearest = |top: NodeId, is_wanted: &dyn Fn(NodeId) -> bool| {
            let mut waiting = VecDeque::from([top]);
            let mut next = || waiting.pop_front().inspect(|&node| waiting.extend(self.children(node)));
            std::iter::from_fn(&mut next).find(|&node| is_wanted(node) && self.terms[node] == term)
        };
        let same = term.identity().and_then(|identity| self.by_identity.get(&identity)).copied();
        same.or_else(|| nearest(parent, &is_free))
            .or_else(|| nearest(parent, &|_| true))
            .or_else(|| nearest(Tree::ROOT, &|_| true))
    }
}
