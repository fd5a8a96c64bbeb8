//! The heap and the trail, and unification with the occurs check.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, MAX_ADDRESS};
use crate::logic::engine::events::is_recording;
use crate::logic::term::{Term, deep};

/// Heap cells at fixed addresses, for state that backtracking must restore. Address 0 means "none".
#[derive(Clone, Copy)]
pub enum Register {
    /// The goals put off until the end.
    Delayed = 1,
    /// Whether a clause of `Usage::Once` has been used.
    OnceUsed,
    /// What `remember_/1` has recorded, as a list.
    Remembered,
    /// The number of the latest `trace_/2` on this branch.
    LastEvent,
    /// A bit for each name that nothing refers to yet.
    Unused,
    /// A bit for each name bound since the last judgement was entered.
    JustBound,
    /// A bit for each name that `fresh` has given since the nearest expression was entered.
    JustDeclared,
    /// How many gaps of a sketch have been given a budget.
    GapsOpened,
    /// Whether a binder has taken the name that a sketch wants declared.
    WantedNameTaken,
    /// From here on, the number of names given in each class.
    NameCounts,
}

/// A heap that one large search has grown past this is not kept for the next.
const KEPT_CELLS: usize = 1 << 22;

/// The occurs check switches from a plain walk to `survey` after this many structures.
const SMALL_TERM: i64 = 48;
/// Recursive walks check the remaining stack once in this many levels, so small terms pay nothing for it.
const LEVELS_PER_STACK_CHECK: u32 = 256;

#[derive(Default)]
pub struct Store {
    /// Cells from `top` on are stale.
    pub heap: Vec<Cell>,
    pub top: usize,
    trail: Vec<(u32, Cell)>,
    /// The first waiting goal of each variable bound since the machine last looked.
    pub woken: Vec<usize>,
    /// Steps left. Walks over terms spend them too, since sharing can make a term exponentially large.
    pub fuel: i64,
    /// Whether the occurs check has refused a binding.
    pub has_met_a_cycle: bool,
    /// While events are recorded, the term that each ground part of the input was loaded from.
    pub originals: Option<FxHashMap<Cell, Term>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Contents {
    Ground,
    OtherVariables,
    TheVariable,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub top: u32,
    trail: u32,
}

thread_local! {
    static SPARE_STORES: RefCell<Vec<Store>> = const { RefCell::new(Vec::new()) };
}

/// Lends an empty store whose memory is reused from earlier searches.
pub fn with_store<R>(name_classes: usize, steps: u64, search: impl FnOnce(&mut Store) -> R) -> R {
    let mut store = SPARE_STORES.with_borrow_mut(Vec::pop).unwrap_or_default();
    store.top = 0;
    store.has_met_a_cycle = false;
    store.trail.clear();
    store.woken.clear();
    store.originals = is_recording().then(FxHashMap::default);
    store.fuel = i64::try_from(steps).unwrap_or(i64::MAX);
    store.allocate(Register::NameCounts as usize + name_classes);
    store.heap[..store.top].fill(Cell::NIL);
    let result = search(&mut store);
    if store.heap.len() <= KEPT_CELLS {
        SPARE_STORES.with_borrow_mut(|spare| spare.push(store));
    }
    result
}

impl Store {
    #[inline(always)]
    pub fn allocate(&mut self, count: usize) -> usize {
        let address = self.top;
        self.top += count;
        if self.top > self.heap.len() {
            self.grow();
        }
        address
    }

    #[cold]
    fn grow(&mut self) {
        self.heap.resize(self.top.next_power_of_two().max(4096), Cell::NIL);
        if self.top > MAX_ADDRESS / 4 {
            self.fuel = -1;
        }
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) -> usize {
        let address = self.allocate(1);
        self.heap[address] = cell;
        address
    }

    #[inline(always)]
    pub fn structure<const N: usize>(&mut self, functor: Cell, arguments: [Cell; N]) -> Cell {
        let address = self.allocate(N);
        self.heap[address..address + N].copy_from_slice(&arguments);
        functor.offset(address)
    }

    pub fn variable(&mut self) -> Cell {
        Cell::reference(self.push(Cell::UNBOUND))
    }

    /// The term at an address: a bound cell, or a reference to an unbound variable.
    #[inline(always)]
    pub fn value(&self, mut address: usize) -> Cell {
        loop {
            let cell = self.heap[address];
            if cell.is_bound() {
                return cell;
            } else if cell.is_unbound() {
                return Cell::reference(address);
            }
            address = cell.address();
        }
    }

    /// The terms at an address and at the next.
    #[inline(always)]
    pub fn values(&self, address: usize) -> [Cell; 2] {
        let (second, first) = (self.heap[address + 1], self.heap[address]);
        [
            if first.is_bound() { first } else { self.value(address) },
            if second.is_bound() { second } else { self.value(address + 1) },
        ]
    }

    #[inline]
    pub fn resolve(&self, cell: Cell) -> Cell {
        if cell.is_reference() { self.value(cell.address()) } else { cell }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { top: self.top as u32, trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize
            && let Some((address, old)) = self.trail.pop()
        {
            self.heap[address as usize] = old;
        }
        self.top = mark.top as usize;
    }

    /// The first variable bound since a mark.
    pub fn first_change(&self, mark: Mark) -> Option<usize> {
        self.trail[mark.trail as usize..].iter().find(|(_, old)| old.is_unbound()).map(|(address, _)| *address as usize)
    }

    /// Changes a cell until backtracking restores it, and gives what it held.
    #[inline(always)]
    pub fn set(&mut self, address: usize, cell: Cell) -> Cell {
        let old = std::mem::replace(&mut self.heap[address], cell);
        self.trail.push((address as u32, old));
        old
    }

    #[inline]
    pub fn register(&self, register: Register) -> u64 {
        self.heap[register as usize].bits()
    }

    #[inline]
    pub fn set_register(&mut self, register: Register, bits: u64) {
        if self.register(register) != bits {
            self.set(register as usize, Cell::raw(bits));
        }
    }

    /// Binds an unbound variable to a term that does not contain it.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        let old = self.set(variable.address(), value);
        if old != Cell::UNBOUND {
            self.woken.push(old.address());
        }
    }

    /// Unifies two resolved cells. On failure, some bindings may be left for backtracking to undo.
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_at(left, right, 0)
    }

    /// Whether two resolved cells unify, if that can be told without binding anything.
    #[inline(always)]
    pub fn would_unify(&mut self, left: Cell, right: Cell) -> Option<bool> {
        let (variable, value) = if left.is_reference() { (left, right) } else { (right, left) };
        let wakes_nothing = self.is_free(variable) && (!value.is_reference() || self.is_free(value));
        if wakes_nothing { Some(!self.occurs(variable, value)) } else { None }
    }

    /// Whether a resolved cell is a variable that no goal waits for.
    #[inline(always)]
    pub fn is_free(&self, cell: Cell) -> bool {
        cell.is_reference() && self.heap[cell.address()] == Cell::UNBOUND
    }

    #[inline(always)]
    fn unify_at(&mut self, left: Cell, right: Cell, level: u32) -> bool {
        if left == right {
            return true;
        }
        let (variable, value) = match (left.is_reference(), right.is_reference()) {
            (false, false) => return left.key() == right.key() && self.unify_arguments(left, right, level + 1),
            // The younger variable points to the older, which keeps chains short.
            (true, true) if left.address() < right.address() => (right, left),
            (true, _) => (left, right),
            (false, true) => (right, left),
        };
        if self.occurs(variable, value) {
            self.has_met_a_cycle = true;
            return false;
        }
        self.bind(variable, value);
        true
    }

    #[inline(never)]
    fn unify_arguments(&mut self, left: Cell, right: Cell, level: u32) -> bool {
        self.fuel -= 1;
        if level.is_multiple_of(LEVELS_PER_STACK_CHECK) {
            return self.descend_on_ample_stack(|store| store.unify_arguments(left, right, level + 1));
        }
        for (left, right) in left.arguments().zip(right.arguments()) {
            if !self.unify_at(self.value(left), self.value(right), level) {
                return false;
            }
        }
        self.fuel >= 0
    }

    /// Whether an unbound variable is strictly inside a resolved term.
    #[inline(always)]
    pub fn occurs(&mut self, variable: Cell, term: Cell) -> bool {
        term.may_hold_variables() && self.occurs_in_arguments(variable, term)
    }

    #[inline(always)]
    fn occurs_in_arguments(&mut self, variable: Cell, term: Cell) -> bool {
        let (is_found, room) = self.walk_for(variable, term, SMALL_TERM);
        self.fuel -= SMALL_TERM - 1 - room;
        is_found || room < 0 && self.survey(variable, term, &mut FxHashSet::default(), 0) == Contents::TheVariable
    }

    /// Looks for a variable in at most `room` structures. Gives the room that is left, which is negative if it ran out.
    #[inline(never)]
    fn walk_for(&self, variable: Cell, mut term: Cell, mut room: i64) -> (bool, i64) {
        loop {
            room -= 1;
            let (first, last) = (term.address(), term.address() + term.arity() - 1);
            for address in first..last {
                let argument = self.value(address);
                let mut is_found = argument == variable;
                if argument.may_hold_variables() && room >= 0 {
                    (is_found, room) = self.walk_for(variable, argument, room);
                }
                if is_found {
                    return (true, room);
                }
            }
            term = self.value(last);
            if !term.may_hold_variables() || room < 0 {
                return (term == variable, room);
            }
        }
    }

    /// Sharing can make a term exponentially large, as closures in environments do. This visits each part once, and
    /// marks the ground ones so that no later check visits them at all.
    #[cold]
    fn survey(&mut self, variable: Cell, term: Cell, open: &mut FxHashSet<Cell>, level: u32) -> Contents {
        self.descend(level, Contents::TheVariable, |store| {
            let mut contents = Contents::Ground;
            for address in term.arguments() {
                let part = store.value(address);
                let within = match part {
                    _ if part == variable => Contents::TheVariable,
                    _ if part.is_reference() || open.contains(&part) => Contents::OtherVariables,
                    _ if !part.may_hold_variables() => continue,
                    _ => store.survey(variable, part, open, level + 1),
                };
                match within {
                    Contents::TheVariable => return within,
                    Contents::OtherVariables => (contents, _) = (within, open.insert(part)),
                    Contents::Ground => _ = store.set(address, part.marked_ground()),
                }
            }
            contents
        })
    }

    /// Runs `walk` one level deeper in a term, for one step of fuel. Returns `exhausted` if the fuel has run out.
    #[inline(always)]
    pub fn descend<R>(&mut self, level: u32, exhausted: R, walk: impl FnOnce(&mut Store) -> R) -> R {
        self.fuel -= 1;
        if self.fuel < 0 {
            exhausted
        } else if level % LEVELS_PER_STACK_CHECK == LEVELS_PER_STACK_CHECK - 1 {
            self.descend_on_ample_stack(walk)
        } else {
            walk(self)
        }
    }

    #[cold]
    #[inline(never)]
    fn descend_on_ample_stack<R>(&mut self, walk: impl FnOnce(&mut Store) -> R) -> R {
        deep(|| walk(self))
    }
}
