//! `lookup/3`, `member/2` and `memberchk/2` on complete lists, without a clause and a `dif/2` for each element.

use std::ops::Range;

use super::cell::Cell;
use super::code::{HALT, Native};
use super::machine::{Alternatives, Invocation, Machine, Place, Strategy};
use super::store::Store;

/// Sampling looks no further than this many fitting bindings, so that its cost does not grow with the environment.
const BINDINGS_TO_DRAW_FROM: usize = 10;
/// Passing items costs steps too, so that a search which makes ever longer lists ends in time.
const ITEMS_PER_STEP: i64 = 4;

impl<S: Strategy> Machine<'_, S> {
    /// Runs a list predicate natively. The outer `None` means that the library's clauses must run instead.
    #[inline(always)]
    pub fn call_native(&mut self, native: Native, call: Invocation<S::Context>) -> Option<Option<Place>> {
        let (store, arguments) = (&mut self.store, call.arguments as usize);
        let (wanted, list, first) = (store.value(arguments), store.value(arguments + 1), store.top);
        let complete = match native {
            Native::Lookup if wanted.is_reference() => push_visible_bindings(
                store,
                list,
                store.value(arguments + 2),
                if S::DRAWS_ITEMS { BINDINGS_TO_DRAW_FROM } else { usize::MAX },
            ),
            Native::Lookup => {
                let found = find_binding(store, list, wanted)?;
                return Some(
                    found.is_some_and(|value| store.unify(value, store.value(arguments + 2))).then_some(call.then),
                );
            }
            Native::Member | Native::FirstMember if S::SEES_MEMBERS => false,
            Native::Member => push_members(store, list, wanted),
            Native::FirstMember => {
                return take_first_member(store, list, wanted, !S::DRAWS_ITEMS).map(|found| found.then_some(call.then));
            }
        };
        if !complete {
            return None;
        }
        if store.top == first {
            return Some(None);
        }
        if !S::DRAWS_ITEMS && native == Native::Lookup {
            return Some(self.try_bindings(first..self.store.top, call));
        }
        self.push_choice(Alternatives::Items(native), first, call);
        Some(self.try_next_item(native))
    }

    #[inline(always)]
    pub fn try_next_item(&mut self, native: Native) -> Option<Place> {
        if !S::DRAWS_ITEMS && native == Native::Lookup {
            let choice = self.choices.pop()?;
            return self.try_bindings(choice.next as usize..choice.end as usize, choice.call);
        }
        let (item, call) = S::next(self)?;
        let fits = match native {
            Native::Member if S::DRAWS_ITEMS => unify_new(&mut self.store, call.arguments as usize, item),
            Native::Member | Native::FirstMember => self.store.unify(self.store.value(call.arguments as usize), item),
            Native::Lookup => take_binding(&mut self.store, call.arguments as usize, item),
        };
        fits.then_some(call.then)
    }

    /// Tries the bindings at the top of the heap in order. Those that fail, and solutions that are only counted, need
    /// no choice point, and most bindings that an enumeration tries are one or the other.
    #[inline(always)]
    fn try_bindings(&mut self, bindings: Range<usize>, call: Invocation<S::Context>) -> Option<Place> {
        let (mark, end) = (self.store.mark(), bindings.end);
        let (name, wanted) = (self.store.value(call.arguments as usize), self.store.value(call.arguments as usize + 2));
        let ends_the_search = call.then.label == HALT && self.store.is_free(name) && name != wanted;
        for address in bindings {
            let binding = self.store.heap[address];
            if ends_the_search
                && let value = self.store.value(binding.address() + 1)
                && value != name
                && let Some(fits) = self.store.would_unify(wanted, value)
                && (!fits || S::counts(self))
            {
                continue;
            }
            if take_binding(&mut self.store, call.arguments as usize, binding) {
                let is_solution = call.then.label == HALT && self.store.woken.is_empty();
                if !(is_solution && S::counts(self)) {
                    if address + 1 < end {
                        self.push_choice_at(mark, Alternatives::Items(Native::Lookup), address + 1, call);
                    }
                    return Some(call.then);
                }
            }
            self.store.restore(mark);
            self.store.woken.clear();
        }
        None
    }
}

#[inline(always)]
fn take_binding(store: &mut Store, arguments: usize, binding: Cell) -> bool {
    let (name, value) = (binding.address(), binding.address() + 1);
    store.unify(store.value(arguments + 2), store.value(value))
        && store.unify(store.value(arguments), store.value(name))
}

struct Binding {
    pair: Cell,
    name: Cell,
    value: Cell,
    /// The bindings after it.
    rest: Cell,
}

/// The first binding of an environment, if its name is an atom.
#[inline(always)]
fn first_binding(store: &Store, environment: Cell) -> Option<Binding> {
    environment.has_functor(Cell::CONS).then_some(())?;
    let [binding, rest] = store.values(environment.address());
    binding.has_functor(Cell::PAIR).then_some(())?;
    let [name, value] = store.values(binding.address());
    name.is_atom().then(|| Binding { pair: binding, name: name.key(), value, rest })
}

/// The value bound to a name, if any. `None` when the environment is not known far enough to tell.
fn find_binding(store: &Store, mut environment: Cell, wanted: Cell) -> Option<Option<Cell>> {
    while let Some(Binding { name, value, rest, .. }) = first_binding(store, environment) {
        if wanted.has_functor(name) {
            return Some(Some(value));
        }
        environment = rest;
    }
    environment.has_functor(Cell::NIL).then_some(None)
}

/// Pushes the bindings that none shadows and whose value may fit. Tells whether the environment was known far enough.
#[inline(always)]
fn push_visible_bindings(store: &mut Store, environment: Cell, wanted: Cell, most: usize) -> bool {
    let (mut rest, first) = (environment, store.top);
    // A one-word Bloom filter of the names passed, so that few names need the search in `is_shadowed`.
    let mut passed = 0u64;
    while let Some(Binding { pair, name, value, rest: outer }) = first_binding(store, rest) {
        let bit = 1 << (name.name().id() % u64::BITS);
        if may_unify(value, wanted) && (passed & bit == 0 || !is_shadowed(store, environment, rest, name)) {
            store.push(pair);
        }
        if most != usize::MAX && store.top - first == most {
            return true;
        }
        passed |= bit;
        rest = outer;
    }
    rest.has_functor(Cell::NIL)
}

#[cold]
fn is_shadowed(store: &Store, mut environment: Cell, until: Cell, wanted: Cell) -> bool {
    while environment != until
        && let Some(Binding { name, rest, .. }) = first_binding(store, environment)
    {
        if name == wanted {
            return true;
        }
        environment = rest;
    }
    false
}

#[inline(never)]
fn push_members(store: &mut Store, mut list: Cell, wanted: Cell) -> bool {
    let (first, mut length) = (store.top, 0);
    while list.has_functor(Cell::CONS) {
        let [item, rest] = store.values(list.address());
        if may_unify(item, wanted) && may_unify_first_parts(store, item, wanted) {
            store.push(item);
        }
        (list, length) = (rest, length + 1);
    }
    store.fuel -= length / ITEMS_PER_STEP;
    let is_complete = list.has_functor(Cell::NIL);
    store.top = if is_complete { store.top } else { first };
    is_complete
}

/// Unifies with the first item that fits, and tells whether there is one. `None` if the list is not known far enough,
/// if a waiting goal could turn the item down, or if it needs a binding when that is not allowed.
#[inline(never)]
fn take_first_member(store: &mut Store, mut list: Cell, wanted: Cell, may_bind: bool) -> Option<bool> {
    let (mark, woken) = (store.mark(), store.woken.len());
    for passed in 0.. {
        if !list.has_functor(Cell::CONS) {
            break;
        }
        let [item, rest] = store.values(list.address());
        if may_unify(item, wanted) {
            let fits = store.unify(wanted, item);
            if fits && store.woken.len() == woken && (may_bind || store.first_change(mark).is_none()) {
                return Some(true);
            }
            store.restore(mark);
            store.woken.truncate(woken);
            (!fits).then_some(())?;
        }
        store.fuel -= i64::from(passed % ITEMS_PER_STEP == 0);
        list = rest;
    }
    list.has_functor(Cell::NIL).then_some(false)
}

/// An item's first part is mostly its key, which spares a choice point for the items with another.
#[inline(always)]
fn may_unify_first_parts(store: &Store, one: Cell, other: Cell) -> bool {
    let mut parts = one.arguments().zip(other.arguments());
    parts.next().is_none_or(|(one, other)| may_unify(store.value(one), store.value(other)))
}

#[inline]
fn may_unify(left: Cell, right: Cell) -> bool {
    left.is_reference() || right.is_reference() || left.key() == right.key()
}

/// Unifies the first argument of a call that was just built with an older term. The older one cannot hold the
/// variables that the call made, so they are bound first and without the occurs check.
fn unify_new(store: &mut Store, arguments: usize, older: Cell) -> bool {
    let wanted = store.value(arguments);
    if wanted.is_structure()
        && wanted.address() > arguments
        && older.has_functor(wanted.key())
        && older.address() < arguments
    {
        for (new, old) in wanted.arguments().zip(older.arguments()) {
            if store.heap[new] == Cell::UNBOUND {
                store.bind(Cell::reference(new), store.value(old));
            }
        }
    }
    store.unify(wanted, older)
}
