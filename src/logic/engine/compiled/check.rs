//! Runs rules forwards, as Prolog would, and records the rules of the derivation.

use super::cell::Cell;
use super::code::{ClauseCode, Code, Site};
use super::machine::{Invocation, Machine, Strategy};
use super::store::{Store, with_store};
use crate::logic::engine::{Cause, Search, Solution, Stop};
use crate::logic::rules::{ClauseId, Direction, PredicateId};
use crate::logic::term::{Symbol, Term};

/// The machine's progress is the number of entries of `rules` that belong to the current derivation.
#[derive(Default)]
pub struct Check {
    rules: Vec<ClauseId>,
}

/// Gives the steps that it took too.
pub fn solve(code: &Code, predicate: PredicateId, input: &Term, steps: u64) -> (Search<Solution>, u64) {
    with_store(0, steps, |store| {
        (solve_in(store, code, predicate, input), steps.saturating_sub(store.fuel.max(0) as u64))
    })
}

fn solve_in(store: &mut Store, code: &Code, predicate: PredicateId, input: &Term) -> Search<Solution> {
    let arguments = load_arguments(store, input)?;
    let mut machine = Machine::new(code, store, Check::default());
    if !machine.check(predicate, arguments, ())? {
        return Ok(None);
    }
    let output = machine.answer(arguments + 1)?;
    machine.strategy.rules.truncate(machine.progress as usize);
    Ok(Some(Solution { output, rules: std::mem::take(&mut machine.strategy.rules) }))
}

/// Builds the arguments of a call from its input and an unbound output, and returns their address.
pub fn load_arguments(store: &mut Store, input: &Term) -> Result<usize, Stop> {
    let cause = || Cause::Error("the program has a term that the compiled engine cannot hold".to_owned());
    let input = store.load(input).ok_or_else(|| Stop { rule: Symbol::new("program"), cause: cause() })?;
    Ok(store.structure(Cell::NIL, [input, Cell::UNBOUND]).address())
}

impl Strategy for Check {
    type Context = ();
    const DIRECTION: Direction = Direction::Checking;

    fn descend(_: &mut Machine<Self>, _: &mut Invocation<()>, _: &Site, _: usize) -> bool {
        true
    }

    fn settling((): (), _: u32) {}

    fn admits(_: &Machine<Self>, clause: &ClauseCode, (): &()) -> bool {
        !clause.once && !clause.is_reordered
    }

    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, (): &()) -> bool {
        if clause.is_rule {
            machine.strategy.rules.truncate(machine.progress as usize);
            machine.strategy.rules.push(clause.id);
            machine.progress += 1;
        }
        true
    }
}
