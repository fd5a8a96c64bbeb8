//! What can be said of an expression in an ill-typed program, for a cost function to weigh.

mod form;
mod remedy;

use rustc_hash::FxHashSet;

use super::Unification;
use crate::explain::sources::Mask;
use crate::explain::{NodeId, Tree};

/// Trying a location takes a pass over the program, so the trials are limited to this many nodes in all.
const NODES_FOR_TRIALS: usize = 2_000_000;
const MOST_ERRORS: usize = 20;

/// What is known of one error, with the others masked.
struct Survey {
    others: Mask,
    /// Where a compiler would notice it.
    noticed: NodeId,
    involved: FxHashSet<NodeId>,
    /// The locations that each remove the error when masked alone, in order.
    remedies: Vec<NodeId>,
}

impl Unification<'_> {
    /// The traits of each location, in order. `source` is any error source, and each of its places counts as one error.
    pub(super) fn traits(&self, source: &[NodeId]) -> Vec<(NodeId, Vec<String>)> {
        let (tree, mut locations) = (self.tree, Vec::from_iter(self.problem.locations.iter().copied()));
        locations.sort_unstable();
        let trials = NODES_FOR_TRIALS / tree.len() / source.len().max(1);
        let others = |place: &NodeId| Mask::new(tree, source.iter().copied().filter(|other| other != place));
        let mut surveys: Vec<Survey> =
            source.iter().take(MOST_ERRORS).map(|place| self.survey(others(place), &locations, trials)).collect();
        surveys.sort_by_key(|survey| survey.noticed);
        let sizes = self.sizes();
        let traits = |node: NodeId| {
            let mut traits = self.form(node, sizes[node].unwrap_or(1));
            let mended: Vec<usize> = (0..surveys.len()).filter(|&it| surveys[it].remedies.contains(&node)).collect();
            let Some(&first) = mended.first() else {
                return (node, [traits, vec!["mends no error".to_owned()]].concat());
            };
            traits.extend(self.position(node, &surveys[first]));
            traits.extend(self.remedy(node, &surveys[first]));
            traits.extend(mended.iter().map(|_| "mends an error".to_owned()));
            traits.extend((mended.len() > 1).then(|| "mends several errors".to_owned()));
            traits.extend((first > 0).then(|| "mends a later error".to_owned()));
            (node, traits)
        };
        locations.iter().copied().map(traits).collect()
    }

    fn survey(&self, others: Mask, locations: &[NodeId], trials: usize) -> Survey {
        let (tree, (problem, unifier)) = (self.tree, self.infer(&others, None));
        let clash = unifier.clashes.iter().min_by_key(|clash| clash.last()).cloned().unwrap_or_default();
        let guards = || clash.iter().map(|&index| problem.constraints[index].guard);
        let noticed = guards().next_back().map_or(Tree::ROOT, |guard| guard.place());
        let involved: FxHashSet<NodeId> = guards().map(|guard| guard.place()).collect();
        let possible: FxHashSet<NodeId> =
            self.conflict(guards()).into_iter().flat_map(|node| tree.ancestry(node)).collect();
        let mut remedies: Vec<NodeId> = locations.iter().copied().filter(|node| possible.contains(node)).collect();
        remedies.sort_by_key(|node| (!involved.contains(node), node.abs_diff(noticed)));
        remedies.truncate(trials);
        remedies.retain(|&node| self.infer(&others.with(tree, node), None).1.clashes.is_empty());
        remedies.sort_unstable();
        Survey { others, noticed, involved, remedies }
    }

    fn item(&self, node: NodeId) -> NodeId {
        self.tree
            .ancestry(node)
            .find(|&outer| matches!(self.tree.name(outer), "define" | "evaluate") && outer != node)
            .unwrap_or(Tree::ROOT)
    }

    /// The nearest expression around a node.
    fn outer(&self, node: NodeId) -> Option<NodeId> {
        self.tree.ancestry(node).skip(1).take(64).find(|outer| self.problem.locations.contains(outer))
    }

    fn position(&self, node: NodeId, Survey { noticed, involved, .. }: &Survey) -> Vec<String> {
        let (tree, noticed) = (self.tree, *noticed);
        let relation = match () {
            () if node == noticed => "at the error",
            () if Some(node) == self.outer(noticed) => "just around the error",
            () if tree.extent(node).contains(&noticed) => "further around the error",
            () if tree.extent(noticed).contains(&node) => "within the error",
            () if self.outer(node) == self.outer(noticed) => "beside the error",
            () if self.item(node) != self.item(noticed) => "in another definition than the error",
            () if node < noticed => "before the error",
            () => "after the error",
        };
        let mut traits = vec![relation.to_owned(), format!("{} {relation}", self.role(node))];
        traits.extend(involved.contains(&node).then(|| "takes part in the clash".to_owned()));
        traits
    }
}
