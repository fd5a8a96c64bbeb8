//! Opens a gap in a program that an edit has made ill-typed, for a second change that goes with the first.
//!
//! A new parameter needs a new argument, a use needs a declaration, and a changed signature needs another body.

use rustc_hash::FxHashMap;

use super::corpus::NearMiss;
use super::growth::{Growth, Opening};
use super::kept::{self, Place};
use crate::language::Language;
use crate::language::syntax::{Content, Role};
use crate::logic::choices::Choices;
use crate::logic::engine::Sketch;

/// How much likelier a place is for lying in the phrase that failed, and for standing beside the name that failed.
const WITHIN_THE_FAILURE: f32 = 4.0;
const BESIDE_THE_NAME: f32 = 8.0;
/// How much likelier a new element is when a name is unbound.
const FOR_A_DECLARATION: f32 = 10.0;
/// A kind of repair is tried in proportion to its credit for each try so far.
const FIRST_CREDIT: f32 = 0.4;
const CREDIT_OF_A_SUCCESS: f32 = 3.0;
const DEFERRED: f32 = 0.7;

/// How often a repair has been tried and has worked, for each pair of a failing goal and a kind of edit.
#[derive(Clone, Default)]
pub struct Repairs(FxHashMap<u64, (u32, u32)>);

impl Repairs {
    /// Most edits are beyond repair, so the chance of trying one follows its record.
    pub fn chance(&self, kind: u64) -> f32 {
        let (tries, successes) = self.0.get(&kind).copied().unwrap_or_default();
        (CREDIT_OF_A_SUCCESS * successes as f32 + FIRST_CREDIT) / (tries as f32 + 2.0)
    }

    pub fn record(&mut self, kind: u64, has_worked: bool) {
        let (tries, successes) = self.0.entry(kind).or_default();
        (*tries, *successes) = (*tries + 1, *successes + u32::from(has_worked));
    }
}

pub fn sketch(language: &Language, growth: &Growth, near_miss: &NearMiss, choices: &mut Choices) -> Option<Sketch> {
    let NearMiss { program, path: edited, failure, .. } = near_miss;
    let places = kept::places(language, program);
    let mut names = places.iter().filter_map(|place| place.term.as_atom()).filter(|&it| language.engine.is_name(it));
    let name = failure.names.first().and_then(|&occurrence| names.nth(occurrence));
    let namesakes: Vec<&Place> = places.iter().filter(|place| name.is_some() && place.term.as_atom() == name).collect();
    let weight = |(index, place): (usize, &Place)| {
        let is_beside = |other: &&Place| {
            other.path.split_last().is_some_and(|(_, parent)| place.path.split_last().is_some_and(|it| it.1 == parent))
        };
        let own = match place.role {
            Role::List { element: Content::Phrase(_), .. } if failure.is_unbound => FOR_A_DECLARATION,
            Role::List { .. } => 1.0,
            // Deriving the edited part again would only undo the edit.
            Role::Phrase(_) if !edited.starts_with(&place.path) && !place.path.starts_with(edited) => {
                let nearness = if namesakes.iter().any(is_beside) { BESIDE_THE_NAME } else { 1.0 };
                nearness / ((place.end - index) as f32).sqrt()
            }
            _ => 0.0,
        };
        own * if place.path.starts_with(&failure.phrase) { WITHIN_THE_FAILURE } else { 1.0 }
    };
    let index = choices.weighted(places.iter().enumerate().map(weight).collect::<Vec<_>>().into_iter())?;
    let Place { role, slot, ref path, .. } = places[index];
    let opening = if matches!(role, Role::List { .. }) { Opening::Insert(slot) } else { Opening::Replace(slot) };
    let opened = growth.opened(language, program, vec![(path, opening)], None, choices);
    Some(Sketch { defers: choices.chance(DEFERRED), wanted: name.filter(|_| failure.is_unbound), ..opened })
}
