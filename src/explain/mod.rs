//! Why a program has its verdict: the derivation of a well-typed one, and the premise that an ill-typed one fails.

mod account;
mod derivation;
mod failure;
mod notes;
#[cfg(feature = "cli")]
pub mod sources;
pub mod trace;
mod tree;

use std::sync::OnceLock;

pub use account::{Account, Errors};
pub use derivation::Judgement;
pub use failure::{Failure, Reason};
pub use notes::{Note, Question};
pub use tree::{NodeId, Tree};

use crate::explain::trace::Tracer;
use crate::language::Language;
use crate::language::notation::Notation;
use crate::logic::engine::Engine;
use crate::logic::rules::{Modes, PredicateId};

/// Tracing costs steps of its own, so an explanation may take this many times those of the check.
const EXTRA_STEPS: u64 = 10;

pub struct Explainer<'a> {
    pub language: &'a Language,
    pub notation: Notation<'a>,
    modes: Modes,
    tracer: OnceLock<Tracer>,
    /// It accepts a masked phrase at any type, so that the check can go on to a program's next error.
    lenient_tracer: OnceLock<Tracer>,
    deriver: OnceLock<(Engine, PredicateId)>,
}

impl<'a> Explainer<'a> {
    pub fn new(language: &'a Language) -> Explainer<'a> {
        let modes = Modes::infer(&language.engine.rules, &language.sorts);
        let (notation, [tracer, lenient_tracer]) = (Notation::new(language), Default::default());
        Explainer { language, notation, modes, tracer, lenient_tracer, deriver: OnceLock::new() }
    }

    pub fn tracer(&self) -> &Tracer {
        self.tracer.get_or_init(|| Tracer::new(&self.language.engine))
    }

    fn steps(&self, tree: &Tree) -> u64 {
        self.language.steps_for(tree.term(Tree::ROOT)).saturating_mul(EXTRA_STEPS)
    }

    /// The indices of a judgement's arguments that a forward check computes.
    fn outputs(&self, judgement: PredicateId) -> impl Iterator<Item = usize> {
        let predicate = &self.language.engine.rules.predicates[judgement];
        let arguments = (0..predicate.functor.arity).filter(|&index| Some(index) != predicate.syntax);
        arguments.filter(move |&index| !self.modes.is_input(judgement, index))
    }
}

#[cfg(test)]
mod tests;
