//! Whole terms on the heap: loading, reading back, copying and comparing them.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, MAX_ARITY, MAX_SYMBOLS};
use super::store::Store;
use crate::logic::term::{Symbol, Term, at_level, deep};

/// An integer too wide for a cell, as the structure that stands for it.
pub fn wide_integer(value: i64) -> Term {
    Term::new(Symbol::WIDE, [Term::Int(value >> 32), Term::Int(value & 0xffff_ffff)])
}

impl Store {
    /// Puts a search's input on the heap. `None` if it has a functor that no cell can hold.
    pub fn load(&mut self, term: &Term) -> Option<Cell> {
        self.load_at(term, &mut FxHashMap::default(), 0)
    }

    #[inline(always)]
    fn load_at(&mut self, term: &Term, variables: &mut FxHashMap<u32, Cell>, level: u32) -> Option<Cell> {
        match term {
            Term::Var(_) => Some(self.instantiate(term, variables)),
            Term::Int(value) => Some(self.integer_cell(*value)),
            Term::Atom(name) => (name.id() < MAX_SYMBOLS).then(|| Cell::functor(*name, 0)),
            Term::Compound(name, _) => at_level(level, || self.load_compound(term, *name, variables, level + 1)),
        }
    }

    fn load_compound(
        &mut self,
        term: &Term,
        name: Symbol,
        variables: &mut FxHashMap<u32, Cell>,
        level: u32,
    ) -> Option<Cell> {
        (term.args().len() <= MAX_ARITY && name.id() < MAX_SYMBOLS).then_some(())?;
        let (address, mut is_ground) = (self.allocate(term.args().len()), true);
        for (index, argument) in term.args().iter().enumerate() {
            let cell = self.load_at(argument, variables, level)?;
            is_ground &= !cell.is_reference() && !cell.may_hold_variables();
            self.heap[address + index] = cell;
        }
        let cell = Cell::functor(name, term.args().len()).offset(address);
        if let Some(originals) = self.originals.as_mut().filter(|_| is_ground && name != Symbol::WIDE) {
            originals.insert(cell.marked_ground(), term.clone());
        }
        Some(if is_ground { cell.marked_ground() } else { cell })
    }

    pub fn integer_cell(&mut self, value: i64) -> Cell {
        Cell::integer(value).or_else(|| self.load(&wide_integer(value))).expect("each half fits a cell")
    }

    pub fn integer(&self, cell: Cell) -> Option<i64> {
        if !cell.has_functor(Cell::WIDE) {
            return cell.as_integer();
        }
        Some(self.value(cell.address()).as_integer()? << 32 | self.value(cell.address() + 1).as_integer()?)
    }

    /// Reads a resolved cell back, with variables numbered in order. The result is incomplete if the fuel runs out.
    pub fn read(&mut self, cell: Cell) -> Term {
        self.read_at(cell, &mut FxHashMap::default(), 0)
    }

    fn read_at(&mut self, cell: Cell, variables: &mut FxHashMap<Cell, u32>, level: u32) -> Term {
        if cell.is_reference() {
            let next = variables.len() as u32;
            Term::Var(*variables.entry(cell).or_insert(next))
        } else if cell.is_atom() {
            Term::Atom(cell.name())
        } else if let Some(value) = self.integer(cell) {
            Term::Int(value)
        } else if let Some(original) = self.originals.as_ref().and_then(|originals| originals.get(&cell)) {
            original.clone()
        } else {
            self.descend(level, Term::NIL, |store| {
                Term::new(
                    cell.name(),
                    cell.arguments().map(|address| store.read_at(store.value(address), variables, level + 1)),
                )
            })
        }
    }

    /// Puts a term on the heap with new variables.
    pub fn instantiate(&mut self, term: &Term, variables: &mut FxHashMap<u32, Cell>) -> Cell {
        match term {
            Term::Var(variable) => *variables.entry(*variable).or_insert_with(|| self.variable()),
            Term::Int(value) => self.integer_cell(*value),
            Term::Atom(name) => Cell::functor(*name, 0),
            Term::Compound(name, arguments) => {
                let address = self.allocate(arguments.len());
                for (index, argument) in arguments.iter().enumerate() {
                    self.heap[address + index] = deep(|| self.instantiate(argument, variables));
                }
                Cell::functor(*name, arguments.len()).offset(address)
            }
        }
    }

    /// A copy with new variables, on which no goal waits.
    pub fn copy(&mut self, cell: Cell, variables: &mut FxHashMap<Cell, Cell>, level: u32) -> Cell {
        if cell.is_reference() {
            return *variables.entry(cell).or_insert_with(|| self.variable());
        }
        if !cell.may_hold_variables() {
            return cell;
        }
        self.descend(level, Cell::NIL, |store| {
            let address = store.allocate(cell.arity());
            for (index, argument) in cell.arguments().enumerate() {
                store.heap[address + index] = store.copy(store.value(argument), variables, level + 1);
            }
            cell.key().offset(address)
        })
    }

    /// The distinct variables of a term, left to right.
    pub fn variables(&mut self, cell: Cell) -> Vec<Cell> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![cell]);
        while let Some(cell) = waiting.pop() {
            if cell.is_reference() && seen.insert(cell) {
                found.push(cell);
            } else if cell.may_hold_variables() && seen.insert(cell) {
                self.fuel -= 1;
                waiting.extend(cell.arguments().rev().map(|address| self.value(address)));
            }
        }
        found
    }

    /// The standard order: variables, integers, atoms, then structures by arity, name and arguments.
    pub fn compare(&mut self, left: Cell, right: Cell, level: u32) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        let rank = |cell: Cell| match self.integer(cell) {
            Some(value) => (1, value, ""),
            None if cell.is_reference() => (0, cell.address() as i64, ""),
            None => (2, cell.arity() as i64, cell.name().as_str()),
        };
        let is_alike = left.is_structure() && right.has_functor(left.key()) && !left.has_functor(Cell::WIDE);
        (if is_alike { Ordering::Equal } else { rank(left).cmp(&rank(right)) }).then_with(|| {
            self.descend(level, Ordering::Equal, |store| {
                let pairs = left.arguments().zip(right.arguments());
                let mut orderings =
                    pairs.map(|(left, right)| store.compare(store.value(left), store.value(right), level + 1));
                orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
            })
        })
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        items.iter().rfold(Cell::NIL, |tail, &head| self.structure(Cell::CONS, [head, tail]))
    }

    /// How many elements a list has, and what ends it.
    pub fn measure(&self, mut list: Cell) -> (usize, Cell) {
        let mut length = 0;
        while list.has_functor(Cell::CONS) {
            (length, list) = (length + 1, self.value(list.address() + 1));
        }
        (length, list)
    }

    /// The elements of a proper list.
    pub fn items(&self, mut list: Cell) -> Option<Vec<Cell>> {
        let mut items = Vec::new();
        while list.has_functor(Cell::CONS) {
            items.push(self.value(list.address()));
            list = self.value(list.address() + 1);
        }
        list.has_functor(Cell::NIL).then_some(items)
    }
}
