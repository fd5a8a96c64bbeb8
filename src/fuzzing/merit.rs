//! How well a guess at a checker's fault fits its answers. Findings and marks both rank their guesses by this.

use super::Symptom;
use crate::programs::mutant::Breadth;

/// A guess that foresees wrong answers as often as this is taken to be exact.
pub const EXACT: f32 = 0.9;

pub struct Guess {
    /// That of its mutant, if it has one.
    pub breadth: Option<Breadth>,
    pub symptom: Symptom,
    /// The checker gives the mutant's own answer, and does not just go wrong on the same programs.
    pub echoes: bool,
    pub conditions: Conditions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conditions {
    None,
    /// Each is about the place of the mutant's mistake.
    Local,
    /// They may hold of the mutant's programs by chance.
    Remote,
}

/// Weights of programs that the checker was given.
#[derive(Clone, Copy)]
pub struct Evidence {
    /// The wrong answers that the guess foresees.
    pub gain: f32,
    /// The right answers where it foresees a wrong one.
    pub loss: f32,
    /// All the programs with the verdict that the guess is about.
    pub alike: f32,
}

impl Guess {
    /// From 0 to 1. A guess scores this times the wrong answers that it accounts for.
    pub fn merit(&self, Evidence { gain, loss, alike }: Evidence) -> f32 {
        let is_about_values = self.symptom == Symptom::WrongValue;
        let strictness = match () {
            // The value of most programs that use a construct does not depend on it.
            () if is_about_values => 0.7,
            () if self.breadth.is_none_or(Breadth::is_sweeping) || self.conditions != Conditions::None => 2.5,
            () => 1.5,
        };
        // A mutant that is wrong on most programs foresees any common fault, so it counts only if it is exact.
        let is_blunt =
            self.breadth.is_some() && !is_about_values && gain + loss > alike / 2.0 && gain < EXACT * (gain + loss);
        (gain / (gain + loss + 0.2)).powf(strictness) * if is_blunt { 0.3 } else { self.aptness() }
    }

    /// Prefers, of guesses that foresee about the same, the one that is least likely to fit by chance.
    fn aptness(&self) -> f32 {
        let Some(breadth) = self.breadth else { return 0.9 };
        match (breadth, self.conditions) {
            (Breadth::Rule, Conditions::Remote) => 0.78,
            (_, Conditions::Remote) => 0.6,
            // Leaving a check out is the simplest way to get the answers that it would give.
            (Breadth::Premise, Conditions::None) if self.echoes => 1.0,
            (Breadth::Detail, Conditions::None) if self.echoes => 0.999,
            // With conditions, a mutant that is wrong on most uses of its rule says no more than the rule's absence.
            (Breadth::Premise | Breadth::Detail, _) => 0.94,
            (Breadth::Rule, _) => 0.96,
            (Breadth::Judgement, _) => 0.92,
        }
    }
}
