//! Gives names to binders, and steers the derivation towards using each of them.
//!
//! A name's cell carries the number of its bit in `Register::Unused`. Names share a bit when there are many, which
//! costs only a little steering.

use super::weights::Candidate;
use super::{Context, Entry, Sample};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::Native;
use crate::logic::engine::compiled::machine::{Invocation, Machine};
use crate::logic::engine::compiled::store::{Register, Store};

/// The low bits are for `binder`, and the rest for `fresh`.
const BINDER_BITS: usize = 48;
const BINDERS: u64 = (1 << BINDER_BITS) - 1;
/// A repeated name is drawn from this many most recent names, which are mostly in scope or bound by a sibling.
const RECENT_NAMES: usize = 3;
const BORROW_NAME: f32 = 0.15;
const NAME_FROM_SKETCH: f32 = 0.7;

/// A goal that is redone for leaving a name unused gets at least this budget.
pub const ROOM_TO_USE_A_NAME: u32 = 3;
/// A goal is not redone for the sake of its new names once this many judgements have been entered below it.
const REDO_ALLOWANCE: u32 = 7;
const REDO_ALLOWANCE_FOR_DECLARATIONS: u32 = 40;
const MOST_REDOS: u8 = 3;

/// The bit of a name, or of the name that a structure starts with. 0 for anything else.
fn bit(store: &Store, term: Cell) -> u64 {
    let name = term.arguments().next().map_or(term, |first| store.value(first));
    if name.is_atom() && (1..=64).contains(&name.address()) { 1 << (name.address() - 1) } else { 0 }
}

/// Notes that nothing uses a name yet, and gives its cell with its bit.
pub fn unused(store: &mut Store, name: Cell, class: usize, serial: usize, is_binder: bool) -> Cell {
    let number = serial + class * 5;
    let number = if is_binder { number % BINDER_BITS } else { BINDER_BITS + number % (64 - BINDER_BITS) };
    store.set_register(Register::Unused, store.register(Register::Unused) | 1 << number);
    name.offset(number + 1)
}

impl Machine<'_, Sample<'_>> {
    pub(super) fn draw_name(&mut self, class: usize, may_repeat: bool) -> Cell {
        let repeated = self.take_wanted_name(class).or_else(|| may_repeat.then(|| self.draw_recent_name(class))?);
        let (class, serial) = repeated.unwrap_or_else(|| (class, self.unused_serial(class)));
        let name = self.name_cell(class, serial);
        let name = unused(&mut self.store, name, class, serial, may_repeat);
        let just_bound = self.store.register(Register::JustBound) | bit(&self.store, name);
        self.store.set_register(Register::JustBound, just_bound & BINDERS);
        let just_declared = self.store.register(Register::JustDeclared) | just_bound & !BINDERS;
        self.store.set_register(Register::JustDeclared, just_declared);
        name
    }

    /// The class and serial number of the name that the sketch wants declared, for the first binder of that class.
    fn take_wanted_name(&mut self, class: usize) -> Option<(usize, usize)> {
        let serials = self.code.names.serials(self.strategy.given.wanted?);
        let wanted = *serials.iter().find(|(own, _)| *own == class)?;
        (self.store.register(Register::WantedNameTaken) == 0).then_some(())?;
        self.store.set_register(Register::WantedNameTaken, 1);
        Some(wanted)
    }

    fn unused_serial(&mut self, class: usize) -> usize {
        loop {
            let serial = self.new_serial(class);
            if !self.strategy.given.names[class].contains(&serial) {
                return serial;
            }
        }
    }

    /// The class and serial number of a name to bind again. It may be of another class, to test that namespaces are
    /// kept apart.
    fn draw_recent_name(&mut self, class: usize) -> Option<(usize, usize)> {
        let choices = &mut *self.strategy.choices;
        choices.chance(self.strategy.mood.shadowing).then_some(())?;
        let lookalikes = self.code.names.lookalikes(class);
        let class =
            if !lookalikes.is_empty() && choices.chance(BORROW_NAME) { *choices.pick(lookalikes) } else { class };
        let in_sketch = &self.strategy.given.names[class];
        if !in_sketch.is_empty() && choices.chance(NAME_FROM_SKETCH) {
            return Some((class, *choices.pick(in_sketch)));
        }
        let given = self.names_given(class);
        Some((class, given.checked_sub(1 + self.strategy.choices.below(given.min(RECENT_NAMES)))?))
    }

    /// Draws an element for `lookup` or `member`, from those with an unused name if there are any.
    pub(super) fn draw_item(&mut self, native: Native) -> Option<(Cell, Invocation<Context>)> {
        let (alternatives, unused) = (self.alternatives(), self.store.register(Register::Unused));
        let unused_only = native == Native::Lookup && self.choices.last()?.call.context.unused_only;
        let is_unused = |store: &Store, address: usize| bit(store, store.heap[address]) & unused != 0;
        let address = match alternatives.clone().find(|&address| is_unused(&self.store, address)) {
            // The innermost unused variable is taken, because its scope ends soonest.
            Some(innermost) if native == Native::Lookup => innermost,
            Some(_) => {
                let weights =
                    alternatives.clone().map(|address| if is_unused(&self.store, address) { 4.0 } else { 1.0 });
                alternatives.start + self.strategy.choices.weighted(weights)?
            }
            None if unused_only => {
                self.choices.pop();
                return None;
            }
            None => alternatives.start + self.strategy.choices.below(alternatives.len()),
        };
        self.move_to_front(address);
        let (item, call) = self.take_first();
        self.store.set_register(Register::Unused, unused & !bit(&self.store, item));
        Some((item, call))
    }

    /// The variable rule, if it should get a first try with the names that are still unused.
    pub(super) fn draw_name_reader(&mut self, context: &Context) -> Option<usize> {
        let budget = context.aim.saturating_sub(self.progress) as f32;
        let needs_size = context.closing && self.progress + 1 < *self.strategy.target.sizes.start();
        if self.store.register(Register::Unused) & BINDERS == 0 || needs_size || self.alternatives().len() < 2 {
            return None;
        }
        let reads_name = |&address: &usize| {
            let clause = &self.code.clauses[Candidate::from(self.store.heap[address]).clause as usize];
            clause.plan.reads_name && !clause.once
        };
        let reader = self.alternatives().find(reads_name)?;
        self.strategy.choices.chance(4.0 / (3.0 + budget * budget)).then_some(reader)
    }

    /// Whether a name that `fresh` gave is still unused.
    pub(super) fn has_an_unused_declaration(&self) -> bool {
        self.store.register(Register::Unused) & !BINDERS != 0
    }

    /// Marks a name as used by a variable rule that found it with a helper of its own.
    pub(super) fn note_names_read(&mut self, predicate: u32, arguments: u32) {
        if let Some(syntax) = self.code.predicates[predicate as usize].syntax {
            let read = bit(&self.store, self.store.value(arguments as usize + syntax)) & BINDERS;
            self.store.set_register(Register::Unused, self.store.register(Register::Unused) & !read);
        }
    }

    /// Whether a goal left unused a name that was bound for it, and is cheap enough to draw again.
    pub(super) fn wastes_a_name(&self, entry: &Entry, redos: u8, clause: usize) -> bool {
        let wasted = entry.just_bound & self.store.register(Register::Unused);
        // A scope that is nothing but its own name, as in the identity function, computes nothing.
        let is_only_the_name = entry.just_bound != 0 && self.code.clauses[clause].plan.reads_name;
        (wasted != 0 || is_only_the_name && !self.strategy.entered.is_multiple_of(16))
            && redos < MOST_REDOS
            && self.strategy.entered - entry.entered < REDO_ALLOWANCE
    }

    /// Whether an expression uses none of the names that `fresh` gave in it, and is cheap enough to draw again.
    pub(super) fn wastes_a_declaration(&self, entry: &Entry, redos: u8) -> bool {
        let declared = self.store.register(Register::JustDeclared);
        declared != 0
            && declared & !self.store.register(Register::Unused) == 0
            && redos < MOST_REDOS
            && self.strategy.entered - entry.entered < REDO_ALLOWANCE_FOR_DECLARATIONS
    }

    /// Forgets the binders inside a judgement that has finished, and the declarations inside an expression.
    pub(super) fn end_scope(&mut self, entry: &Entry, is_expression: bool) {
        let mut outer = entry.unused | !BINDERS;
        if is_expression {
            outer &= entry.unused | !self.store.register(Register::JustDeclared);
            self.store.set_register(Register::JustDeclared, entry.just_declared);
        }
        self.store.set_register(Register::Unused, self.store.register(Register::Unused) & outer);
        self.store.set_register(Register::JustBound, 0);
    }
}
