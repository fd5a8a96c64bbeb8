//! The events of a search, read as uses of clauses that call each other.

use super::{Point, Step};
use crate::logic::engine::Event;
use crate::logic::rules::ClauseId;
use crate::logic::term::Term;

/// One use of a clause. Its fields refer to events by index.
pub struct Frame {
    pub clause: ClauseId,
    pub entry: usize,
    /// The event of the call that entered this clause.
    pub caller: Option<usize>,
    /// The first call that got as far into the clause as any did, and how many calls of the clause led up to it.
    pub furthest: Option<(usize, usize)>,
    pub has_exited: bool,
}

pub struct Trace<'a> {
    points: &'a [Point],
    pub events: Vec<Event>,
    pub frames: Vec<Frame>,
    /// The frame of each event.
    owners: Vec<usize>,
}

/// A goal of a clause that was about to run.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub clause: ClauseId,
    pub premise: usize,
    pub goal: &'a Term,
}

impl<'a> Trace<'a> {
    pub fn new(points: &'a [Point], events: Vec<Event>) -> Trace<'a> {
        let (mut frames, mut owners) = (Vec::<Frame>::new(), Vec::<usize>::with_capacity(events.len()));
        // For each event: the entry or call that is current after it, and how many calls its clause has made.
        let mut states: Vec<(Option<usize>, usize)> = Vec::with_capacity(events.len());
        for (number, event) in events.iter().enumerate() {
            let (current, calls) = event.previous.map_or((None, 0), |previous| states[previous]);
            let point = &points[event.tag];
            let owner = current.filter(|_| !matches!(point.step, Step::Enter)).map_or(frames.len(), |it| owners[it]);
            states.push(match point.step {
                Step::Enter => {
                    frames.push(Frame {
                        clause: point.clause,
                        entry: number,
                        caller: current,
                        furthest: None,
                        has_exited: false,
                    });
                    (Some(number), 0)
                }
                Step::Call { .. } => {
                    let furthest = &mut frames[owner].furthest;
                    if furthest.is_none_or(|(_, before)| calls > before) {
                        *furthest = Some((number, calls));
                    }
                    (Some(number), calls + 1)
                }
                Step::Exit => {
                    frames[owner].has_exited = true;
                    frames[owner].caller.map_or((None, 0), |caller| states[caller])
                }
            });
            owners.push(owner);
        }
        Trace { points, events, frames, owners }
    }

    pub fn frame_of(&self, event: usize) -> &Frame {
        &self.frames[self.owners[event]]
    }

    pub fn call(&self, event: usize) -> Option<Call<'a>> {
        match &self.points[self.events[event].tag] {
            Point { clause, step: Step::Call { premise, goal } } => {
                Some(Call { clause: *clause, premise: *premise, goal })
            }
            _ => None,
        }
    }

    /// An event, the call that its clause serves, and so on up.
    pub fn stack(&self, event: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(event), |&event| self.frame_of(event).caller)
    }

    /// The calls that were running when the search ended, the innermost first.
    pub fn last_stack(&self) -> impl Iterator<Item = usize> {
        let last = self.events.len().checked_sub(1);
        last.into_iter().flat_map(|last| self.stack(last)).filter(|&event| self.call(event).is_some())
    }

    /// The events that led to the last one, backwards. After a success, these are the derivation.
    pub fn last_branch(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.events.len().checked_sub(1), |&event| self.events[event].previous)
    }
}
