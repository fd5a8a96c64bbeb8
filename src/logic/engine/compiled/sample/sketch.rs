//! Derives the open parts of a program whose other parts are given.
//!
//! A given phrase with nothing open in it is checked forwards. One that has an open part goes through its rule as usual,
//! but costs no budget. The budget is shared among the gaps, which are the first goals about something new.

use std::ops::Range;

use super::{Context, Sample, naming};
use crate::logic::engine::Sketch;
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::{Code, PredicateCode, Site};
use crate::logic::engine::compiled::machine::{Invocation, Machine};
use crate::logic::engine::compiled::store::{Register, Store};
use crate::logic::term::Symbol;

pub struct Given {
    /// The heap addresses that the sketch was loaded to.
    cells: Range<usize>,
    gaps: u32,
    defers: bool,
    pub wanted: Option<Symbol>,
    /// For each class of names, the serial numbers of those that the sketch has.
    pub names: Vec<Vec<usize>>,
}

impl Given {
    /// Also steers the derivation towards the names that stand only once in the sketch, since nothing uses those.
    pub fn new(code: &Code, store: &mut Store, cells: Range<usize>, sketch: &Sketch) -> Given {
        let mut names = vec![Vec::new(); code.names.pools().count()];
        let is_name = |cell: Cell| cell.is_atom() && !code.names.serials(cell.name()).is_empty();
        let mut occurrences: Vec<usize> = cells.clone().filter(|&address| is_name(store.heap[address])).collect();
        occurrences.sort_by_key(|&address| store.heap[address].bits());
        let mut lonely = Vec::new();
        for alike in occurrences.chunk_by(|&one, &other| store.heap[one] == store.heap[other]) {
            let serials = code.names.serials(store.heap[alike[0]].name());
            serials.iter().for_each(|&(class, serial)| names[class].push(serial));
            lonely.extend((alike.len() == 1).then_some((alike[0], serials[0])));
        }
        // The order of symbols depends on which thread made them first.
        names.iter_mut().for_each(|serials| serials.sort_unstable());
        for (address, (class, serial)) in lonely {
            store.heap[address] =
                naming::unused(store, store.heap[address], class, serial, !code.fresh_classes.contains(&class));
        }
        Given { cells, gaps: sketch.gaps, defers: sketch.defers, wanted: sketch.wanted, names }
    }
}

impl Machine<'_, Sample<'_>> {
    /// Whether a call is a judgement about a phrase that has nothing open.
    pub(super) fn is_about_a_whole_phrase(&self, call: &Invocation<Context>) -> bool {
        self.code.predicates[call.predicate as usize].syntax.is_some_and(|position| {
            let phrase = self.store.value(call.arguments as usize + position);
            !phrase.is_reference() && !phrase.may_hold_variables()
        })
    }

    /// Whether a call in a given phrase is put off. A delayed helper is not if it has a given part to work on, since
    /// later goals may need what it finds.
    pub(super) fn waits(&self, predicate: &PredicateCode, site: &Site, arguments: usize) -> bool {
        let argument = |position: usize| self.store.value(arguments + position);
        match predicate.syntax {
            None => {
                let is_ground = |term: Cell| !term.is_reference() && !term.may_hold_variables();
                site.is_delayed && !predicate.structural.iter().any(|&position| is_ground(argument(position)))
            }
            Some(syntax) => {
                let is_open = |position: usize| position == syntax || position + 1 == predicate.arity;
                self.strategy.given.defers
                    && predicate.finds_a_type
                    && (0..predicate.arity).all(|position| argument(position).is_reference() == is_open(position))
            }
        }
    }

    /// Whether a call that adds size is about something that the sketch does not have.
    pub(super) fn is_gap(&self, predicate: &PredicateCode, arguments: usize) -> bool {
        let Some(position) = predicate.syntax else {
            return predicate.walks_lists && predicate.invents(&self.store, arguments);
        };
        let is_given = |term: Cell| !term.arguments().is_empty() && self.strategy.given.cells.contains(&term.address());
        let phrase = self.store.value(arguments + position);
        // A rule may take a given phrase apart and build it again for a premise.
        !is_given(phrase) && !phrase.arguments().any(|part| is_given(self.store.value(part)))
    }

    /// Gives a gap its share of the nodes that are still to be derived.
    pub(super) fn open_gap(&mut self, context: &mut Context) {
        let opened = self.store.register(Register::GapsOpened);
        self.store.set_register(Register::GapsOpened, opened + 1);
        let later = self.strategy.given.gaps.saturating_sub(opened as u32 + 1);
        let (target, choices) = (self.strategy.target, &mut *self.strategy.choices);
        let spare = target.aim.saturating_sub(self.progress) as f32;
        let share = if later == 0 { spare } else { spare / (later + 1) as f32 * (0.4 + 1.2 * choices.fraction()) };
        let ceiling = target.sizes.end().saturating_sub(later);
        let aim = (self.progress + (share.round() as u32).max(1)).min(ceiling);
        *context = Context { aim, ceiling, closing: later == 0, is_given: false, starvation: 0, ..*context };
    }

    /// Whether a part of the phrase at an address is itself a gap, or a list with one in it.
    pub(super) fn has_gap_as_a_part(&self, phrase: usize) -> bool {
        self.store.value(phrase).arguments().any(|part| {
            let mut rest = self.store.value(part);
            while rest.has_functor(Cell::CONS) && !self.store.value(rest.address()).is_reference() {
                rest = self.store.value(rest.address() + 1);
            }
            rest.is_reference() || rest.has_functor(Cell::CONS)
        })
    }
}
