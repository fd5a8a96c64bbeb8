//! The theory of OCaml's types: constraints guarded by locations, solved by unification.
//!
//! The naive algorithm copies a definition's constraints to each of its uses. The iterative one lets the principal type
//! stand in, and drops it when a mask touches the definition. That leaves too few constraints, never too many. So a mask
//! that passes is tried on the real types, and if it fails there, the uses that it failed at are expanded.

mod costs;
mod expressions;
mod generate;
mod knowledge;
mod method;
mod patterns;
mod smtlib;
mod traits;
mod types;
mod unify;

use std::ops::Range;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

pub use method::{Options, method};

use crate::explain::sources::{Conflict, GaveUp, Mask, Theory};
use crate::explain::{NodeId, Tree};
use crate::logic::term::deep;
use generate::{Expansion, Generator, Problem};
use knowledge::{Knowledge, Questions};
use types::{Constraint, Demand, Guard};
use unify::Unifier;

#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
pub enum Algorithm {
    /// Principal types stand in for definitions, until they must be expanded
    Iterative,
    /// Every use of a definition gets a copy of its constraints
    Naive,
}

pub struct Unification<'a> {
    tree: &'a Tree<'a>,
    knowledge: Knowledge<'a>,
    algorithm: Algorithm,
    expanded: FxHashSet<NodeId>,
    problem: Problem,
    /// The conflicts that rest on the value restriction, which equations alone cannot state.
    lemmas: Vec<Conflict>,
}

impl<'a> Unification<'a> {
    pub fn new(questions: &'a Questions, tree: &'a Tree<'a>, algorithm: Algorithm) -> Unification<'a> {
        let knowledge = Knowledge::new(questions, tree.term(Tree::ROOT));
        let (expanded, problem, lemmas) = Default::default();
        let mut theory = Unification { tree, knowledge, algorithm, expanded, problem, lemmas };
        theory.problem = theory.generate(&Mask::new(tree, []));
        theory
    }

    pub fn constraint_count(&self) -> usize {
        self.problem.constraints.len()
    }

    fn generate(&self, mask: &Mask) -> Problem {
        let expansion =
            if self.algorithm == Algorithm::Naive { Expansion::All } else { Expansion::Only(&self.expanded) };
        Generator::new(self.tree, &self.knowledge, expansion, mask).program()
    }

    /// Solves all the constraints of a problem that was generated under a mask.
    fn solve(&self, problem: &mut Problem) -> Unifier {
        Unifier::solve(&mut problem.types, &self.knowledge, problem.constraints.iter().map(|it| it.demand).enumerate())
    }

    /// Infers the types of the masked program in the order that a compiler would.
    fn infer(&self, mask: &Mask, detach: Option<NodeId>) -> (Problem, Unifier) {
        let mut generator = Generator::new(self.tree, &self.knowledge, Expansion::Definitions, mask);
        generator.detach = detach;
        let mut problem = generator.program();
        let unifier = self.solve(&mut problem);
        (problem, unifier)
    }

    /// The nodes whose masking can change what a definition's own text says.
    fn region(&self, definition: NodeId) -> Range<NodeId> {
        let owner = self.tree.parent(definition);
        self.tree.extent(if self.tree.name(owner) == "match" { owner + 1 } else { definition })
    }

    fn dependencies(&self, definition: NodeId) -> &[NodeId] {
        self.problem.dependencies.get(&definition).map_or(&[], Vec::as_slice)
    }

    fn is_touched(&self, definition: NodeId, mask: &Mask, known: &mut FxHashMap<NodeId, bool>) -> bool {
        known.get(&definition).copied().unwrap_or_else(|| {
            let is_touched = mask.is_within(&self.region(definition))
                || self.dependencies(definition).iter().any(|&other| deep(|| self.is_touched(other, mask, known)));
            known.insert(definition, is_touched);
            is_touched
        })
    }

    fn conflict(&self, guards: impl Iterator<Item = Guard>) -> Conflict {
        let (mut nodes, mut definitions, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for guard in guards {
            nodes.push(guard.place());
            if let Guard::Principal { definition, .. } = guard {
                definitions.push(definition);
            }
        }
        while let Some(definition) = definitions.pop() {
            if seen.insert(definition) {
                nodes.extend(self.region(definition).filter(|node| self.problem.locations.contains(node)));
                definitions.extend(self.dependencies(definition));
            }
        }
        nodes
    }

    /// The conflicts among the constraints that a mask leaves in force.
    fn relaxed_conflicts(&mut self, mask: &Mask, touched: &mut FxHashMap<NodeId, bool>) -> Vec<Conflict> {
        let applies = |(_, constraint): &(usize, &Constraint)| match constraint.guard {
            guard if mask.hides(guard.place()) => false,
            Guard::Principal { definition, .. } => !self.is_touched(definition, mask, touched),
            Guard::At(_) => true,
        };
        let demands: Vec<_> =
            self.problem.constraints.iter().enumerate().filter(applies).map(|(index, it)| (index, it.demand)).collect();
        let unifier = Unifier::solve(&mut self.problem.types, &self.knowledge, demands.into_iter());
        let conflict = |clash: &Vec<usize>| {
            let constraints = clash.iter().map(|&index| self.problem.constraints[index]);
            let is_lemma =
                constraints.clone().any(|it| matches!(it.demand, Demand::Weak { .. } | Demand::InScope { .. }));
            (self.conflict(constraints.map(|constraint| constraint.guard)), is_lemma)
        };
        let conflicts: Vec<(Conflict, bool)> = unifier.clashes.iter().map(conflict).collect();
        self.lemmas.extend(conflicts.iter().filter(|(_, is_lemma)| *is_lemma).map(|(conflict, _)| conflict.clone()));
        conflicts.into_iter().map(|(conflict, _)| conflict).collect()
    }
}

impl Theory for Unification<'_> {
    fn conflicts(&mut self, mask: &Mask, deadline: Instant) -> Result<Vec<Conflict>, GaveUp> {
        let mut touched = FxHashMap::default();
        loop {
            if self.problem.is_too_large || Instant::now() >= deadline {
                return Err(GaveUp);
            }
            let conflicts = self.relaxed_conflicts(mask, &mut touched);
            if !conflicts.is_empty() || self.algorithm == Algorithm::Naive {
                return Ok(conflicts);
            }
            let mut exact = self.generate(mask);
            let clashes = self.solve(&mut exact).clashes;
            if exact.is_too_large {
                return Err(GaveUp);
            }
            let Some(clash) = clashes.first() else { return Ok(Vec::new()) };
            let before = self.expanded.len();
            for &index in clash {
                if let Guard::Principal { definition, usage } = exact.constraints[index].guard
                    && self.is_touched(definition, mask, &mut touched)
                {
                    self.expanded.insert(usage);
                }
            }
            if self.expanded.len() == before {
                // No use is left to expand, so the only safe conflict is all the locations that are not yet masked.
                self.lemmas.push(self.problem.locations.iter().copied().filter(|&node| !mask.hides(node)).collect());
                return Ok(self.lemmas[self.lemmas.len() - 1..].to_vec());
            }
            self.problem = self.generate(&Mask::new(self.tree, []));
        }
    }

    fn suspects(&mut self, mask: &Mask, _: Instant) -> Option<Vec<NodeId>> {
        let (problem, unifier) = self.infer(mask, None);
        let last = unifier.clashes.first().and_then(|clash| clash.last());
        let place = last.map(|&index| problem.constraints[index].guard.place());
        place.or((problem.is_too_large && !mask.hides(Tree::ROOT)).then_some(Tree::ROOT)).map(|place| vec![place])
    }
}

#[cfg(test)]
mod tests;
