//! How likely each clause is.

use super::{Context, Sample};
use crate::logic::choices::Choices;
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::ClauseCode;
use crate::logic::engine::compiled::machine::Machine;

/// How many judgements in a row may overspend, to build a value of a type that no leaf has.
pub const STARVATION_ALLOWED: u8 = 5;

/// The weight of a helper's recursive clauses at each level of a term that it invents.
const INVENTION: [f32; 5] = [0.7, 0.25, 0.08, 0.02, 0.005];
/// The weight of one more element in a list that a helper invents, by the list's length so far and by its level.
const ONE_MORE_ELEMENT: [f32; 5] = [5.0, 1.8, 0.9, 0.5, 0.3];
const NESTED_LIST: [f32; 5] = [1.0, 1.0, 0.8, 0.4, 0.1];
/// Each program multiplies each clause's weight by one of these, so that programs differ in their mix of constructs.
const FAVOUR: [f32; 4] = [1.0, 1.0, 0.3, 3.0];

/// The rules that refer to declarations are this much likelier while one is unused.
const UNUSED_DECLARATION: f32 = 6.0;

/// The random settings that are drawn once for a whole program.
pub struct Mood {
    favourites: u64,
    /// The chance that a binder takes a recent name.
    pub shadowing: f32,
    /// How readily helpers invent: small programs get small types and few declarations.
    inventiveness: f32,
    /// The same for the lists that helpers invent, such as those of declarations.
    wordiness: f32,
    /// The size from which the clause to be used once is sought.
    once_from: u32,
}

impl Mood {
    pub fn draw(aim: u32, has_sketch: bool, choices: &mut Choices) -> Mood {
        let aim = aim as f32;
        Mood {
            favourites: choices.bits().into(),
            shadowing: *choices.pick(&[0.0, 0.1, 0.15, 0.5]),
            inventiveness: aim / (aim + 8.0) * choices.pick(&[1.0, 1.0, 0.5, 2.0]),
            wordiness: aim / (aim + if has_sketch { 8.0 } else { 25.0 }),
            once_from: if has_sketch { 0 } else { ((choices.fraction() - 0.4).max(0.0) * aim) as u32 },
        }
    }

    fn favour(&self, clause: u32) -> f32 {
        let mixed = (self.favourites * (u64::from(clause) * 2 + 0x9e37_79b1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        FAVOUR[((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 62) as usize]
    }
}

/// An alternative of a choice point, as one heap cell holds it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub clause: u32,
    weight: f32,
}

impl Candidate {
    pub fn scaled(self, factor: f32) -> Candidate {
        Candidate { weight: self.weight * factor, ..self }
    }
}

impl From<Cell> for Candidate {
    fn from(cell: Cell) -> Candidate {
        Candidate { clause: cell.bits() as u32, weight: f32::from_bits((cell.bits() >> 32) as u32) }
    }
}

impl From<Candidate> for Cell {
    fn from(candidate: Candidate) -> Cell {
        Cell::raw(u64::from(candidate.weight.to_bits()) << 32 | u64::from(candidate.clause))
    }
}

impl Machine<'_, Sample<'_>> {
    pub(super) fn weigh_once(&mut self) {
        if let Some(choice) = self.choices.last_mut()
            && !std::mem::replace(&mut choice.call.context.attempt.weighed, true)
        {
            let context = choice.call.context;
            self.weigh(&context);
        }
    }

    pub(super) fn weigh(&mut self, context: &Context) {
        let seeks_once = !self.once_is_settled() && self.progress >= self.strategy.mood.once_from;
        for address in self.alternatives() {
            let id = Candidate::from(self.store.heap[address]).clause;
            let clause = &self.code.clauses[id as usize];
            let steering = match (clause.once, clause.plan.leads_to_once) {
                (true, _) if !seeks_once => 1e-9,
                (true, _) if self.is_judgement(clause) => 40.0,
                (true, _) => 2.0,
                (false, true) if seeks_once => 8.0,
                (false, _) => self.strategy.mood.favour(id),
            };
            let weight = clause.weight * steering * self.fitness(id, clause, context);
            self.store.heap[address] = Candidate { clause: id, weight }.into();
        }
    }

    /// The heap address of a candidate drawn by weight.
    pub(super) fn draw_candidate(&mut self) -> Option<usize> {
        let alternatives = self.alternatives();
        let weights = self.store.heap[alternatives.clone()].iter().map(|&cell| Candidate::from(cell).weight);
        Some(alternatives.start + self.strategy.choices.weighted(weights)?)
    }

    fn is_judgement(&self, clause: &ClauseCode) -> bool {
        self.code.predicates[clause.id.predicate].syntax.is_some()
    }

    /// How well a clause suits the room that its goal has.
    fn fitness(&self, id: u32, clause: &ClauseCode, context: &Context) -> f32 {
        if !self.is_judgement(clause) {
            let level = usize::from(context.invention).min(INVENTION.len() - 1);
            return match context.inventing && clause.plan.recursive {
                false => 1.0,
                true if self.code.predicates[clause.id.predicate].collects_lists => {
                    let length = usize::from(context.length).min(ONE_MORE_ELEMENT.len() - 1);
                    ONE_MORE_ELEMENT[length] * NESTED_LIST[level] * self.strategy.mood.wordiness
                }
                true => INVENTION[level] * self.strategy.mood.inventiveness,
            };
        }
        if context.is_given {
            return 1.0;
        }
        let budget = context.aim.saturating_sub(self.progress);
        if clause.plan.leaf {
            let unspent = budget.saturating_sub(clause.size) as f32;
            return if clause.plan.reads_name { 3.0 } else { 1.0 } / (1.0 + unspent * unspent / 2.0);
        }
        match clause.plan.least_size.saturating_sub(budget) {
            0 => {
                // A rule's weight falls with each use, for variety. Rules that fit any type are candidates more often,
                // so they are held back further.
                let balance =
                    1.0 / (1.0 + f32::from(self.strategy.uses[id as usize]) * 16.0 / (16.0 + self.progress as f32));
                // A name that is bound with little room left tends to go unused.
                let room = if clause.plan.binds { 1.0 / (1.0 + 100.0 / (budget as f32).powi(2)) } else { 1.0 };
                let need =
                    if clause.plan.refers && self.has_an_unused_declaration() { UNUSED_DECLARATION } else { 1.0 };
                balance * room * need * if clause.plan.generic { 0.3 } else { 1.0 }
            }
            // A rule that fits any type brings a goal no nearer to a leaf, so it is excluded once the budget is spent.
            _ if clause.plan.generic && context.starvation > 1 => 0.0,
            excess => (if clause.plan.generic { 0.002 } else { 0.02 }) / (excess * excess) as f32,
        }
    }
}
