//! The built-in predicates, none of which leaves a choice point.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::arithmetic::evaluate;
use super::cell::{Cell, MAX_ARITY};
use super::machine::{Machine, Strategy};
use super::store::{Register, Store};
use crate::logic::engine::{Cause, events};
use crate::logic::rules::{Builtin, Direction};
use crate::logic::term::{Symbol, Term};

impl<S: Strategy> Machine<'_, S> {
    /// Whether the goal holds, or the error that it raises.
    #[inline]
    pub fn builtin(&mut self, builtin: Builtin, arguments: usize) -> Result<bool, Cause> {
        let holds = match builtin {
            Builtin::RunTimeError => return Err(Cause::run_time_error(&self.store.read(self.store.value(arguments)))),
            Builtin::Binder | Builtin::Fresh => self.give_name(arguments, builtin == Builtin::Binder),
            _ => run(&mut self.store, builtin, arguments),
        };
        holds.map_err(Cause::Error)
    }

    #[inline]
    fn give_name(&mut self, arguments: usize, may_repeat: bool) -> Result<bool, String> {
        let (class, name) = (self.store.value(arguments), self.store.value(arguments + 1));
        if S::DIRECTION == Direction::Generating && name.is_reference() {
            let class = class.is_atom().then(|| self.code.names.index(class.name())).flatten();
            let given = S::name(self, class.ok_or("a name's class is not declared")?, may_repeat);
            self.store.bind(name, given);
        }
        Ok(true)
    }

    /// How many names of a class the derivation has given.
    pub fn names_given(&self, class: usize) -> usize {
        self.store.heap[Register::NameCounts as usize + class].bits() as usize
    }

    /// Counts one more name, and gives its serial number.
    pub fn new_serial(&mut self, class: usize) -> usize {
        let serial = self.names_given(class);
        self.store.set(Register::NameCounts as usize + class, Cell::raw(serial as u64 + 1));
        serial
    }

    pub fn name_cell(&self, class: usize, serial: usize) -> Cell {
        Cell::functor(self.code.names.name(class, serial), 0)
    }
}

fn run(store: &mut Store, builtin: Builtin, arguments: usize) -> Result<bool, String> {
    let argument = |store: &Store, index| store.value(arguments + index);
    let first = |store: &Store| argument(store, 0);
    let is_spelt_number = |cell: Cell| cell.has_functor(Cell::functor(Symbol::NUMBER, 1));
    let is_compound =
        |cell: Cell| !cell.arguments().is_empty() && !cell.has_functor(Cell::WIDE) && !is_spelt_number(cell);
    let (position, result) = match builtin {
        Builtin::True => return Ok(true),
        Builtin::Fail => return Ok(false),
        Builtin::Dif => return Ok(store.dif(first(store), argument(store, 1))),
        Builtin::Order(test) => return Ok(test.holds(store.compare(first(store), argument(store, 1), 0))),
        Builtin::Arithmetic(test) => {
            let left = evaluate(store, first(store))?;
            return Ok(test.holds(left.cmp(&evaluate(store, argument(store, 1))?)));
        }
        Builtin::Var => return Ok(first(store).is_reference()),
        Builtin::Nonvar => return Ok(!first(store).is_reference()),
        Builtin::Atom => return Ok(first(store).is_atom()),
        Builtin::Integer => return Ok(store.integer(first(store)).is_some()),
        Builtin::Number => return Ok(store.integer(first(store)).is_some() || is_spelt_number(first(store))),
        Builtin::Float => {
            let text = Some(first(store)).filter(|&it| is_spelt_number(it)).map(|it| store.value(it.address()));
            return Ok(text.is_some_and(|text| text.is_atom() && text.name().as_str().contains('.')));
        }
        Builtin::Atomic => return Ok(!first(store).is_reference() && !is_compound(first(store))),
        Builtin::Compound => return Ok(is_compound(first(store))),
        Builtin::Ground => return Ok(store.variables(first(store)).is_empty()),
        Builtin::Remember => {
            let list = store.structure(Cell::CONS, [first(store), store.heap[Register::Remembered as usize]]);
            store.set(Register::Remembered as usize, list);
            return Ok(true);
        }
        Builtin::Trace => {
            let (previous, tag) = (store.register(Register::LastEvent), first(store).as_integer().unwrap_or(0));
            let event = events::add(previous as usize, tag as usize, || store.read(argument(store, 1)));
            store.set_register(Register::LastEvent, event as u64);
            store.fuel = if events::is_full() { -1 } else { store.fuel };
            return Ok(true);
        }
        Builtin::Recall => (0, store.heap[Register::Remembered as usize]),
        Builtin::Is => {
            let value = evaluate(store, argument(store, 1))?;
            (0, store.integer_cell(value))
        }
        Builtin::Compare => {
            let ordering = store.compare(argument(store, 1), argument(store, 2), 0);
            (0, Cell::functor(Symbol::new(["<", "=", ">"][(ordering as i8 + 1) as usize]), 0))
        }
        Builtin::Functor if first(store).is_reference() => {
            let arity = argument(store, 2).as_integer().and_then(|arity| u8::try_from(arity).ok());
            let variables: Vec<Cell> =
                (0..arity.ok_or("functor/3 needs a term or an arity")?).map(|_| store.variable()).collect();
            (0, compose(store, argument(store, 1), &variables)?)
        }
        Builtin::Functor => {
            let (name, parts) = decompose(store, first(store));
            if !store.unify(argument(store, 1), name) {
                return Ok(false);
            }
            (2, store.integer_cell(parts.len() as i64))
        }
        Builtin::Arg => {
            let index = first(store).as_integer().filter(|_| is_compound(argument(store, 1)));
            let index = usize::try_from(index.ok_or("arg/3 needs an integer and a compound term")? - 1);
            let Some(address) = index.ok().and_then(|index| argument(store, 1).arguments().nth(index)) else {
                return Ok(false);
            };
            (2, store.value(address))
        }
        Builtin::Univ if first(store).is_reference() => {
            let items = store.items(argument(store, 1)).unwrap_or_default();
            let (name, parts) = items.split_first().ok_or("=../2 needs a term or a complete list")?;
            (0, compose(store, *name, parts)?)
        }
        Builtin::Univ => {
            let (name, parts) = decompose(store, first(store));
            (1, store.list(&[&[name], &parts[..]].concat()))
        }
        Builtin::CopyTerm => (1, store.copy(first(store), &mut FxHashMap::default(), 0)),
        Builtin::TermVariables => {
            let variables = store.variables(first(store));
            (1, store.list(&variables))
        }
        Builtin::Sort => {
            let items = store.items(first(store)).ok_or("sort/2 needs a complete list")?;
            let sorted = sorted(store, &items);
            (1, store.list(&sorted))
        }
        Builtin::AtomConcat => {
            let (front, back) = (first(store), argument(store, 1));
            if !front.is_atom() || !back.is_atom() {
                return Err("atom_concat/3 needs its first two arguments".to_owned());
            }
            let joined = format!("{}{}", front.name(), back.name());
            // Atoms are never freed, so their length counts against the budget.
            store.fuel -= joined.len() as i64;
            (2, Cell::functor(Symbol::new(&joined), 0))
        }
        Builtin::AtomCodes if first(store).is_atom() => {
            let codes = Term::list(first(store).name().as_str().chars().map(|it| Term::Int(u32::from(it).into())));
            store.fuel -= first(store).name().as_str().len() as i64;
            (1, store.load(&codes).ok_or("atom_codes/2 ran out of room")?)
        }
        Builtin::AtomCodes => {
            let character = |&code: &Cell| char::from_u32(store.integer(code)?.try_into().ok()?);
            let text =
                store.items(argument(store, 1)).and_then(|it| it.iter().map(character).collect::<Option<String>>());
            let text = text.ok_or("atom_codes/2 needs an atom, or a complete list of codes")?;
            store.fuel -= text.len() as i64;
            (0, Cell::functor(Symbol::new(&text), 0))
        }
        Builtin::Unify | Builtin::Binder | Builtin::Fresh | Builtin::RunTimeError => {
            unreachable!("the machine runs these itself")
        }
    };
    Ok(store.unify(argument(store, position), result))
}

fn decompose(store: &Store, term: Cell) -> (Cell, Vec<Cell>) {
    if store.integer(term).is_some() {
        return (term, Vec::new());
    }
    (Cell::functor(term.name(), 0), term.arguments().map(|address| store.value(address)).collect())
}

fn compose(store: &mut Store, name: Cell, parts: &[Cell]) -> Result<Cell, String> {
    if parts.is_empty() && store.integer(name).is_some() {
        return Ok(name);
    }
    if !name.is_atom() || parts.len() > MAX_ARITY {
        return Err(format!("a term needs an atom for its name, and at most {MAX_ARITY} arguments"));
    }
    let address = store.allocate(parts.len());
    store.heap[address..][..parts.len()].copy_from_slice(parts);
    Ok(Cell::functor(name.name(), parts.len()).offset(address))
}

/// A merge sort that drops duplicates. The standard sorts may panic when the fuel runs out and spoils the order.
fn sorted(store: &mut Store, items: &[Cell]) -> Vec<Cell> {
    if items.len() < 2 {
        return items.to_vec();
    }
    let (front, back) = items.split_at(items.len() / 2);
    let (front, back) = (sorted(store, front), sorted(store, back));
    let (mut front, mut back, mut merged) = (&front[..], &back[..], Vec::new());
    while let (Some(&left), Some(&right)) = (front.first(), back.first()) {
        let ordering = store.compare(left, right, 0);
        merged.push(if ordering == Ordering::Greater { right } else { left });
        front = &front[usize::from(ordering.is_le())..];
        back = &back[usize::from(ordering.is_ge())..];
    }
    [&merged[..], front, back].concat()
}
