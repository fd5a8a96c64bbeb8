//! Finds every derivation of one size, in the order of the clauses.

use std::sync::atomic::Ordering;

use super::cell::Cell;
use super::code::{Call, ClauseCode, Code, Site};
use super::machine::{Invocation, Machine, Strategy};
use super::store::{Register, with_store};
use crate::logic::engine::{Extent, Stop, Visitor};
use crate::logic::rules::Direction;

/// The strategy for enumeration. It uses `Machine::progress` for the size so far.
struct Enumerate {
    extent: Extent,
    /// The search tree is split into tasks where the size first reaches this. The first thread to reach a task takes
    /// it.
    task_size: u32,
    tasks_seen: u64,
    found: u64,
    only_counts: bool,
    steps: i64,
}

#[derive(Clone, Copy)]
struct Context {
    /// The size that this goal may reach, leaving enough for those after it.
    ceiling: u32,
    /// How many more judgements may nest.
    depth: u32,
    /// How many more levels a helper may invent.
    invention: u16,
    /// No goal after this one adds to the size, so it must reach the ceiling.
    closing: bool,
    /// Recursive clauses are excluded, because a helper has reached its limit of invention.
    must_end: bool,
    settling: bool,
}

pub fn enumerate(code: &Code, extent: &Extent, visit: Visitor<'_>) -> Result<(), Stop> {
    search(code, extent, Some(visit)).map(drop)
}

pub fn count(code: &Code, extent: &Extent) -> Result<u64, Stop> {
    search(code, extent, None)
}

/// Visits the derivations, or without a visitor gives their number.
fn search(code: &Code, extent: &Extent, mut visit: Option<Visitor<'_>>) -> Result<u64, Stop> {
    let is_split = code.splittable && extent.size > 1;
    if !is_split && extent.part > 0 {
        return Ok(0);
    }
    with_store(code.names.pools().count(), extent.steps, |store| {
        let arguments = store.structure(Cell::NIL, [Cell::UNBOUND; 2]).address();
        let steps = store.fuel;
        let strategy = Enumerate {
            extent: extent.clone(),
            task_size: extent.size.div_ceil(2),
            tasks_seen: 0,
            found: 0,
            only_counts: visit.is_none(),
            steps,
        };
        let mut machine = Machine::new(code, store, strategy);
        let invention = machine.strategy.invention();
        let context = Context {
            ceiling: extent.size,
            depth: extent.depth,
            invention,
            closing: true,
            must_end: false,
            settling: false,
        };
        let mut found = machine.start(code.program, arguments, context)?;
        while found && let Some(visit) = &mut visit {
            found = visit(machine.strategy.tasks_seen, machine.answer(arguments)?).is_continue() && machine.resume()?;
        }
        Ok(machine.strategy.found)
    })
}

impl Enumerate {
    /// The most levels that a helper may invent. A list longer than the size could not have a node for each element.
    fn invention(&self) -> u16 {
        self.extent.size.try_into().unwrap_or(u16::MAX)
    }
}

impl Strategy for Enumerate {
    type Context = Context;
    const DIRECTION: Direction = Direction::Generating;
    const SHORTENS_LOOKUPS: bool = true;

    #[inline(always)]
    fn descend(machine: &mut Machine<Self>, call: &mut Invocation<Context>, site: &Site, _: usize) -> bool {
        // The step budget limits each derivation and not the whole search, so fuel is reset from the heap in use.
        let calls = &mut machine.strategy.extent.calls;
        *calls = calls.saturating_sub(1);
        machine.store.fuel = if *calls == 0 { -1 } else { machine.strategy.steps - (machine.store.top / 4) as i64 };
        let predicate = &machine.code.predicates[call.predicate as usize];
        let context = &mut call.context;
        context.closing &= predicate.sized && !site.sized_follows;
        context.must_end = false;
        let Some(ceiling) = context.ceiling.checked_sub(site.reserve) else { return false };
        context.ceiling = ceiling;
        if predicate.syntax.is_some() {
            let Some(depth) = context.depth.checked_sub(1) else { return false };
            (context.depth, context.invention) = (depth, machine.strategy.invention());
            return true;
        }
        if predicate.delayed && !context.settling {
            (context.settling, context.invention) = (true, 0);
        }
        if predicate.invents(&machine.store, call.arguments as usize) {
            context.must_end = context.invention == 0;
            context.invention = context.invention.saturating_sub(1);
        }
        true
    }

    #[inline(always)]
    fn counts(machine: &mut Machine<Self>) -> bool {
        let is_wanted = machine.progress == machine.strategy.extent.size && machine.once_is_settled();
        machine.strategy.found += u64::from(is_wanted && machine.strategy.only_counts);
        !is_wanted || machine.strategy.only_counts
    }

    fn settling(context: Context, _: u32) -> Context {
        Context { settling: true, ..context }
    }

    #[inline(always)]
    fn postpones(_: &Machine<Self>, call: &Call, _: usize, context: &Context) -> bool {
        call.site.is_delayed && !context.settling
    }

    #[inline(always)]
    fn is_full(machine: &Machine<Self>, context: &Context) -> bool {
        machine.progress == context.ceiling
    }

    #[inline(always)]
    fn admits(machine: &Machine<Self>, clause: &ClauseCode, context: &Context) -> bool {
        let least = machine.progress + clause.plan.least_size;
        let falls_short = context.closing && clause.plan.leaf && least < context.ceiling;
        least <= context.ceiling
            && !falls_short
            && !(context.must_end && clause.plan.recursive)
            && machine.may_use(clause)
    }

    #[inline(always)]
    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, _: &Context) -> bool {
        let (before, strategy) = (machine.progress, &mut machine.strategy);
        machine.progress += clause.size;
        if clause.once {
            machine.store.set_register(Register::OnceUsed, 1);
        }
        if before < strategy.task_size && strategy.task_size <= machine.progress {
            strategy.tasks_seen += 1;
            return strategy.extent.last_taken.fetch_max(strategy.tasks_seen, Ordering::Relaxed) < strategy.tasks_seen;
        }
        true
    }
}
