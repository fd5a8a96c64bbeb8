//! Says which occurrence of a name each lookup of a watched check found.

use super::features::place;
use super::{NONE, Step, Watch};
use crate::logic::engine::Reference;
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::Instruction;
use crate::logic::engine::compiled::machine::Machine;
use crate::logic::rules::Builtin;

/// No more of an environment than this is searched for a hidden binding.
const BINDINGS_SEARCHED: usize = 40;
/// Values are compared this many levels deep.
const LEVELS_COMPARED: u32 = 2;

/// The number of the occurrence that a cell was loaded from, if it is a name of the program.
pub fn occurrence(cell: Cell) -> Option<usize> {
    cell.is_atom().then(|| cell.address().checked_sub(1))?
}

impl Machine<'_, Watch> {
    pub(super) fn binders(&self) -> Vec<usize> {
        let declared = |step: &Step| match self.code.instructions[step.label as usize] {
            Instruction::Builtin(Builtin::Binder | Builtin::Fresh, _) if step.predicate == NONE => {
                occurrence(self.store.value(step.arguments as usize + 1))
            }
            _ => None,
        };
        self.strategy.steps.iter().filter_map(declared).collect()
    }

    pub(super) fn references(&self) -> Vec<Reference> {
        self.strategy.steps.iter().filter_map(|step| self.reference(step)).collect()
    }

    pub(super) fn reference(&self, step: &Step) -> Option<Reference> {
        self.is_lookup(step).then_some(())?;
        let parts = |(_, binding): (u64, Cell)| [0, 1].map(|part| self.store.value(binding.address() + part));
        let mut bindings = self.bindings(step).map(parts);
        let [binder, value] = bindings.next()?;
        let hides = |[name, other]: [Cell; 2]| Some((occurrence(name)?, self.differ(value, other, LEVELS_COMPARED)));
        Some(Reference {
            route: place(step),
            rule_use: step.judgement,
            user: occurrence(self.store.value(step.arguments as usize)),
            binder: occurrence(binder)?,
            hidden: bindings.next().and_then(hides),
            value: self.constructor(value).unwrap_or(0),
            is_tested: self.strategy.steps.get(step.judgement as usize).is_some_and(|it| it.is_tested),
        })
    }

    fn differ(&self, one: Cell, other: Cell, levels: u32) -> bool {
        let mut parts = one.arguments().zip(other.arguments());
        one.key() != other.key()
            || levels > 1
                && parts.any(|(one, other)| self.differ(self.store.value(one), self.store.value(other), levels - 1))
    }

    /// The bindings of a lookup's name, each with its position in the environment.
    pub(super) fn bindings(&self, step: &Step) -> impl Iterator<Item = (u64, Cell)> {
        let [name, environment] = [0, 1].map(|index| self.store.value(step.arguments as usize + index));
        let is_cell = |list: &Cell| list.has_functor(Cell::CONS);
        let next = move |list: &Cell| Some(self.store.value(list.address() + 1)).filter(is_cell);
        let cells = std::iter::successors(Some(environment).filter(is_cell), next).take(BINDINGS_SEARCHED);
        (0..).zip(cells.map(|list| self.store.value(list.address()))).filter(move |(_, binding)| {
            binding.has_functor(Cell::PAIR) && self.store.value(binding.address()).key() == name.key()
        })
    }

    pub(super) fn bound_value(&self, step: &Step) -> Option<Cell> {
        self.bindings(step).next().map(|(_, binding)| self.store.value(binding.address() + 1))
    }
}
