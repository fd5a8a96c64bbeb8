//! Tests of masking, and the brute force that every method is held against.

use std::time::{Duration, Instant};

use super::{Costs, ErrorSource, Mask, Masking, minimum_sources};
use crate::explain::{NodeId, Tree};
use crate::logic::engine::EngineKind;
use crate::programs::generate::Kind;
use crate::testing::{bundled, sampled};

pub fn no_limit() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

/// Whether the rules accept the program with `chosen` masked, and any places from `next` on that cost less than `limit`.
pub fn has_cheaper(masking: &Masking, tree: &Tree, costs: &Costs, chosen: &[NodeId], next: NodeId, limit: u32) -> bool {
    masking.check(tree, &Mask::new(tree, chosen.iter().copied())).typing().is_some()
        || (next..tree.len()).any(|node| {
            costs[node].is_some_and(|cost| {
                cost < limit
                    && has_cheaper(
                        masking,
                        tree,
                        costs,
                        &[chosen, &[node]].concat(),
                        tree.extent(node).end,
                        limit - cost,
                    )
            })
        })
}

#[track_caller]
pub fn assert_is_source(masking: &Masking, tree: &Tree, source: &ErrorSource) {
    let is_mended = masking.check(tree, &Mask::new(tree, source.nodes.iter().copied())).typing().is_some();
    assert!(is_mended || source.nodes == [Tree::ROOT], "{source:?} in {:?}", tree.term(Tree::ROOT));
}

#[test]
#[ignore = "slow tier"]
fn masking_finds_minimum_sources_under_any_rules() {
    for name in ["simplescala", "imp", "picky-data", "picky-infer", "lambda"] {
        let language = bundled(name, EngineKind::Compiled);
        let (masking, mut partial) = (Masking::new(language), 0);
        for case in sampled(language, Kind::IllTyped, 4..=16, 40) {
            let program = language.parse(&case.text).unwrap();
            let tree = Tree::new(&program);
            let mut theory = masking.theory(&tree);
            let costs = theory.costs.clone();
            let source = minimum_sources(&tree, &costs, &mut theory, 1, no_limit()).remove(0);
            assert_is_source(&masking, &tree, &source);
            assert!(!has_cheaper(&masking, &tree, &costs, &[], 1, source.cost.min(5)), "{}", case.text);
            partial += usize::from(source.nodes != [Tree::ROOT]);
        }
        assert!(partial >= 15, "{name}: {partial}");
    }
}
