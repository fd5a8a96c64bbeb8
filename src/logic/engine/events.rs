//! What `trace_(Tag, Detail)` records. Backtracking erases none of it, so the events of a search form a tree.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::logic::term::Term;

/// Returning from a clause is an event but no step, so the budget of steps does not bound the memory for events.
const MOST_EVENTS: usize = 3_000_000;

#[derive(Debug)]
pub struct Event {
    /// The event before this one on its branch of the search.
    pub previous: Option<usize>,
    pub tag: usize,
    pub detail: Option<Term>,
}

struct Recording {
    events: Vec<Event>,
    detailed: FxHashSet<usize>,
}

thread_local! {
    static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

/// The events of one search. Copying details is costly, so only the events with these numbers have them.
pub fn record<R>(detailed: FxHashSet<usize>, search: impl FnOnce() -> R) -> (R, Vec<Event>) {
    RECORDING.set(Some(Recording { events: Vec::new(), detailed }));
    let result = search();
    (result, RECORDING.take().map(|recording| recording.events).unwrap_or_default())
}

pub fn detailed() -> Vec<usize> {
    RECORDING.with_borrow(|recording| recording.iter().flat_map(|recording| &recording.detailed).copied().collect())
}

pub fn is_recording() -> bool {
    RECORDING.with_borrow(Option::is_some)
}

pub fn is_full() -> bool {
    RECORDING.with_borrow(|recording| recording.as_ref().is_some_and(|it| it.events.len() >= MOST_EVENTS))
}

/// Records an event and returns its number. `previous` and the result count from 1, because the engines use 0 for "no
/// event yet".
pub fn add(previous: usize, tag: usize, detail: impl FnOnce() -> Term) -> usize {
    RECORDING.with_borrow_mut(|recording| {
        let Some(Recording { events, detailed }) = recording else { return 0 };
        let detail = detailed.contains(&events.len()).then(detail);
        events.push(Event { previous: previous.checked_sub(1), tag, detail });
        events.len()
    })
}
