//! Turns the steps of a watched check into features.

use super::{NONE, Step, Watch};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::machine::Machine;
use crate::logic::engine::{Aspect, Feature, mixed};

/// A binding is the innermost, the second, or further out.
const FURTHEST_BINDING: u64 = 2;

/// The first part of each kind of feature's hash.
enum Kind {
    Clause = 1,
    Route,
    Call,
    Binding,
    Argument,
    Conclusion,
    Nesting,
}

impl Machine<'_, Watch> {
    pub(super) fn features(&self) -> Vec<Feature> {
        let mut features = Vec::with_capacity(4 * self.strategy.steps.len());
        for step in &self.strategy.steps {
            let is_judgement = self.syntax(step).is_some();
            let clause = step.clause.into();
            if is_judgement {
                // Any rule can stand at any premise, which makes many pairs that say little.
                features.push(Feature::new(Aspect::Shape, [Kind::Call as u64, step.label.into(), clause]));
                features.push(Feature::new(Aspect::Path, [Kind::Clause as u64, clause]));
            } else if step.clause != NONE || step.level == 0 {
                let (label, recursion) = (step.label.into(), step.recursion.into());
                features.push(Feature::new(Aspect::Path, [Kind::Route as u64, step.route, clause, recursion]));
                features.push(Feature::new(Aspect::Path, [Kind::Call as u64, label, clause]));
            }
            if self.is_lookup(step) {
                let position = self.bindings(step).next().map_or(0, |(position, _)| position.min(FURTHEST_BINDING));
                features.push(Feature::new(Aspect::Shape, [Kind::Binding as u64, step.route, position]));
            }
            for (index, argument) in
                self.operands(step).filter(|_| step.level <= 1 && step.recursion == 0 || is_judgement)
            {
                let (index, Some(shape)) = (index as u64, self.constructor(argument)) else { continue };
                features.push(Feature::new(Aspect::Shape, [Kind::Argument as u64, step.route, index, shape]));
                if is_judgement {
                    features.push(Feature::new(Aspect::Shape, [Kind::Conclusion as u64, clause, index, shape]));
                    features.extend(argument.arguments().zip(0..).map(|(part, position)| {
                        let inner = self.summary(self.store.value(part));
                        Feature::new(Aspect::Shape, [Kind::Nesting as u64, shape, position, inner])
                    }));
                }
            }
        }
        features
    }

    /// How many of the lists of phrases that helpers walk are empty.
    pub(super) fn empty_lists(&self) -> usize {
        let is_empty_list = |step: &&Step| {
            let walker =
                self.code.predicates.get(step.predicate as usize).filter(|it| it.walks_lists && step.recursion == 0);
            walker.is_some_and(|it| self.store.value(step.arguments as usize + it.structural[0]).has_functor(Cell::NIL))
        };
        self.strategy.steps.iter().filter(is_empty_list).count()
    }

    pub(super) fn syntax(&self, step: &Step) -> Option<Cell> {
        let position = self.code.predicates.get(step.predicate as usize)?.syntax?;
        Some(self.store.value(step.arguments as usize + position))
    }

    /// The arguments of a call with their positions, apart from a judgement's syntax.
    pub(super) fn operands(&self, step: &Step) -> impl Iterator<Item = (usize, Cell)> {
        let predicate = self.code.predicates.get(step.predicate as usize);
        let (arity, syntax) = predicate.map_or((0, None), |predicate| (predicate.arity, predicate.syntax));
        let first = step.arguments as usize;
        (0..arity)
            .filter(move |&index| Some(index) != syntax)
            .map(move |index| (index, self.store.value(first + index)))
    }

    /// The functor of a term, unless it is a list, a number, a program's own name or unknown.
    pub(super) fn constructor(&self, term: Cell) -> Option<u64> {
        let is_other = !term.is_structure()
            || term.has_functor(Cell::CONS)
            || term.has_functor(Cell::NIL)
            || term.is_atom() && !self.code.atoms.contains(&term.name());
        (!is_other).then(|| term.key().bits())
    }

    /// A term's constructor, or for a list, its length up to three.
    pub(super) fn summary(&self, term: Cell) -> u64 {
        self.constructor(term).unwrap_or_else(|| self.store.measure(term).0.min(3) as u64)
    }
}

pub(super) fn place(step: &Step) -> u64 {
    mixed([step.route, step.recursion.into(), step.label.into()])
}
