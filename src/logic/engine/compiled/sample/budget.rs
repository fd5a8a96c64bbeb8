//! Shares a rule's size budget among its premises, through helpers that walk lists too.
//!
//! Each premise's share is worked out when it is called, so what one leaves unspent goes to those after it.

use super::{Context, Sample};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::{ListEnd, ListShape, PredicateCode, Site};
use crate::logic::engine::compiled::machine::Machine;
use crate::logic::engine::compiled::store::Store;

/// The chance that a list of each length gets one more element, given room.
const GROWTH: [f32; 5] = [0.85, 0.65, 0.45, 0.3, 0.2];
/// With this much budget to spare, those chances are halved.
const HALF_ROOM: f32 = 5.0;
/// People seldom write an empty block, so a list gets a first element this often even if that overspends its share.
const FIRST_ELEMENT: f32 = 0.95;
const ROOM_FOR_AN_ELEMENT: u32 = 2;

/// Narrows the caller's context to this call's part of the budget.
pub fn share(
    machine: &mut Machine<Sample>,
    predicate: &PredicateCode,
    arguments: usize,
    site: &Site,
    slots: usize,
    context: &mut Context,
) {
    let later: usize =
        site.claims.iter().map(|lists| claim(lists.iter().map(|list| measure(&machine.store, list, slots)))).sum();
    context.ceiling = context.ceiling.saturating_sub(site.reserve);
    context.aim = context.aim.saturating_sub(site.reserve).min(context.ceiling);
    context.closing &= predicate.elastic && later == 0 && site.reserve == 0;

    let least = machine.progress + site.least_size;
    let spare = context.aim.saturating_sub(least);
    let own = if predicate.walks_lists {
        let may_overspend = context.ceiling >= least + ROOM_FOR_AN_ELEMENT && context.starvation < 2;
        settle_length(machine, predicate, arguments, spare / (later as u32 + 1), may_overspend)
    } else {
        1
    };
    if predicate.elastic && later > 0 && spare > 0 {
        let fair = spare as f32 * own as f32 / (own + later) as f32;
        let drawn = fair * (0.4 + 1.2 * machine.strategy.choices.fraction()) + 0.5;
        context.aim = least + (drawn as u32).min(spare);
    }
}

/// How many elements a list is known to have, and whether those are all.
fn measure(store: &Store, list: &ListShape, slots: usize) -> (usize, bool) {
    match list.end {
        ListEnd::Closed => (list.spelt_out, true),
        ListEnd::Open => (list.spelt_out, false),
        ListEnd::In(slot) => {
            let (length, end) = store.measure(store.value(slots + slot as usize));
            (list.spelt_out + length, !end.is_reference())
        }
    }
}

/// The shares that a goal claims: one for each element that it is likely to walk, or one if it walks no list.
fn claim(lists: impl Iterator<Item = (usize, bool)>) -> usize {
    lists.max_by_key(|&(length, closed)| (closed, length)).map_or(1, |(length, closed)| length + usize::from(!closed))
}

/// The length of the lists that a call walks. If none is complete, draws a length and completes the longest list.
fn settle_length(
    machine: &mut Machine<Sample>,
    predicate: &PredicateCode,
    arguments: usize,
    spare: u32,
    may_overspend: bool,
) -> usize {
    let store = &mut machine.store;
    let lists = predicate.structural.iter().map(|&position| store.measure(store.value(arguments + position)));
    let Some((known, end)) = lists.max_by_key(|(length, end)| (!end.is_reference(), *length)) else { return 1 };
    if !end.is_reference() {
        return known;
    }
    let (mut length, mut rest) = (known, Cell::NIL);
    loop {
        let room = (spare as f32 - 2.0 * (length - known) as f32).max(0.0);
        let usual = GROWTH[length.min(GROWTH.len() - 1)];
        let growth = usual * predicate.persistence / (1.0 + usual * (predicate.persistence - 1.0));
        let with_room = growth * room / (room + HALF_ROOM);
        if !machine.strategy.choices.chance(if length == 0 && may_overspend { FIRST_ELEMENT } else { with_room }) {
            store.bind(end, rest);
            return length;
        }
        (length, rest) = (length + 1, store.structure(Cell::CONS, [Cell::UNBOUND, rest]));
    }
}
