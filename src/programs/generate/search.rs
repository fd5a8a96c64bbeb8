//! Samples until a derivation gives a program that passes verification.

use std::ops::RangeInclusive;

use super::Specimen;
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::{Cause, Engine, EngineKind, Sketch, Stop, Target};
use crate::logic::term::Term;
use crate::programs::mutant::Mutant;

/// The kind of program to search for. A mutant is given by its index.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Goal {
    WellTyped,
    /// Ill-typed, but accepted by a mutant.
    NearMiss(usize),
    /// Well-typed, but rejected by a mutant or given another type.
    Misjudged(usize),
}

/// An attempt costs about as much as this many nodes, besides those that it derives.
const ATTEMPT_OVERHEAD: u64 = 10;
/// A check that runs out of steps costs as much as this many nodes.
const ENDLESS_CHECK: u64 = 3000;
/// An attempt that takes more steps than this for each node is charged by its steps.
const USUAL_STEPS_PER_NODE: u64 = 30;
const LEAST_ATTEMPTS: u32 = 12;
/// Scryer is slower by about this factor, and gets that much less effort.
const SCRYER_SLOWDOWN: u64 = 50;
/// An attempt is abandoned after this many steps, and this many more for each node that it aims at.
const ATTEMPT_STEPS: u64 = 5000;
const STEPS_PER_NODE: u64 = 600;
/// A near miss's holes are filled in up to this many ways, since few fillings break the rule.
const FILLINGS: u32 = 2;

/// Types are shared within a derivation but spelt out in its text, which can make a small program huge.
const MOST_SUBTERMS_PER_NODE: usize = 100;

pub struct Search<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub sizes: RangeInclusive<u32>,
    depth: Option<u32>,
    /// Derives well-typed programs in place of the language's own sampler.
    sampler: Option<&'a Engine>,
    attempts: u32,
    last_flaw: Option<Flaw>,
}

/// Why a derivation, or an attempt at one, was no good.
pub enum Flaw {
    Stopped(Stop),
    NoSyntax(Term),
    Malformed(String),
    /// The forward check disagreed with the derivation.
    Rejected(Term),
    Unwanted,
}

impl<'a> Search<'a> {
    pub fn new(
        language: &'a Language,
        mutants: &'a [Mutant],
        sizes: RangeInclusive<u32>,
        depth: Option<u32>,
    ) -> Search<'a> {
        Search { language, mutants, sizes, depth, sampler: None, attempts: 0, last_flaw: None }
    }

    pub fn with_sampler(self, sampler: &'a Engine) -> Search<'a> {
        Search { sampler: Some(sampler), ..self }
    }

    /// Gives up after deriving about `effort` nodes.
    pub fn find(&mut self, goal: Goal, effort: u64, choices: &mut Choices) -> Option<Specimen> {
        let engine = self.engine(goal);
        let effort = if engine.kind() == EngineKind::Scryer { effort / SCRYER_SLOWDOWN } else { effort };
        let (mut spent, mut attempts) = (0, 0);
        while spent < effort || attempts < LEAST_ATTEMPTS {
            let target = self.target(goal, choices);
            let (derived, steps) = engine.complete(&Sketch::BLANK, &target, choices);
            spent += (u64::from(target.aim) + ATTEMPT_OVERHEAD)
                .max(steps / USUAL_STEPS_PER_NODE / if goal == Goal::WellTyped { engine.rules.effort() } else { 1 });
            (attempts, self.attempts) = (attempts + 1, self.attempts + 1);
            let derived = match derived {
                Ok(Some(derived)) if is_in_proportion(&derived, target.aim) => derived,
                Ok(_) => continue,
                Err(stop) => {
                    self.last_flaw = Some(Flaw::Stopped(stop));
                    continue;
                }
            };
            for _ in 0..if matches!(goal, Goal::NearMiss(_)) { FILLINGS } else { 1 } {
                match self.verify(goal, &derived, choices) {
                    Ok(specimen) => return Some(specimen),
                    Err(Flaw::Unwanted) => {}
                    Err(flaw) => {
                        spent += if matches!(flaw, Flaw::Stopped(Stop { cause: Cause::OutOfSteps, .. })) {
                            ENDLESS_CHECK
                        } else {
                            0
                        };
                        self.last_flaw = Some(flaw);
                    }
                }
            }
        }
        None
    }

    /// A search with the same bounds, and no record of attempts or flaws.
    pub fn anew(&self) -> Search<'a> {
        self.with_sizes(self.sizes.clone())
    }

    pub fn with_sizes(&self, sizes: RangeInclusive<u32>) -> Search<'a> {
        Search { sizes, attempts: 0, last_flaw: None, ..*self }
    }

    /// Derives the open parts of a sketch, and gives the steps that this took too.
    pub fn complete(&self, goal: Goal, sketch: &Sketch, aim: u32, choices: &mut Choices) -> (Option<Term>, u64) {
        let (derived, steps) = self.engine(goal).complete(sketch, &self.target_of(aim), choices);
        (derived.ok().flatten().filter(|derived| is_in_proportion(derived, aim)), steps)
    }

    /// Whether a program that was not derived from its root is within the bound on depth.
    pub fn is_shallow_enough(&self, program: &Term) -> bool {
        self.depth.is_none_or(|depth| self.language.sorts.depth(program) <= depth)
    }

    pub fn engine(&self, goal: Goal) -> &'a Engine {
        match goal {
            Goal::WellTyped => self.sampler.unwrap_or_else(|| self.language.sampler()),
            Goal::NearMiss(mutant) => self.mutants[mutant].provoker(self.language),
            Goal::Misjudged(mutant) => self.mutants[mutant].exerciser(self.language),
        }
    }

    pub fn target(&self, goal: Goal, choices: &mut Choices) -> Target {
        let (least, most) = (self.language.engine.least_size().max(*self.sizes.start()), *self.sizes.end());
        // A mistake is easier to see, and less likely to be hidden by another fault, in a smaller program.
        let fraction = choices.fraction().powi(if goal == Goal::WellTyped { 1 } else { 2 });
        let aim = (least + (fraction * (most.saturating_sub(least) + 1) as f32) as u32).min(most);
        self.target_of(aim)
    }

    pub fn target_of(&self, aim: u32) -> Target {
        let steps = self
            .language
            .options
            .steps
            .unwrap_or((ATTEMPT_STEPS + STEPS_PER_NODE * u64::from(aim)) * self.language.engine.rules.effort());
        Target { sizes: self.sizes.clone(), aim, depth: self.depth.unwrap_or(u32::MAX), steps }
    }

    /// Fills a derived program's holes, and checks it forwards.
    pub fn verify(&self, goal: Goal, derived: &Term, choices: &mut Choices) -> Result<Specimen, Flaw> {
        self.label(goal, self.language.syntax.fill(derived, choices).ok_or_else(|| Flaw::NoSyntax(derived.clone()))?)
    }

    /// Checks a whole program forwards, by the true rules and by the goal's mutant.
    pub fn label(&self, goal: Goal, program: Term) -> Result<Specimen, Flaw> {
        let language = self.language;
        let mut specimen = Specimen::of(language, program);
        let Specimen { program, verdict, size, .. } = &specimen;
        let mutant = match (verdict, goal) {
            (Verdict::Unknown(stop), _) => return Err(Flaw::Stopped(stop.clone())),
            (Verdict::IllTyped, Goal::WellTyped | Goal::Misjudged(_)) => return Err(Flaw::Rejected(specimen.program)),
            (Verdict::WellTyped(_), Goal::NearMiss(_)) => return Err(Flaw::Unwanted),
            (_, Goal::WellTyped) => None,
            (_, Goal::NearMiss(mutant) | Goal::Misjudged(mutant)) => Some(mutant),
        };
        let is_mistaken = |mutant: usize| match self.mutants[mutant].check_briefly(language, program) {
            Verdict::Unknown(stop) => Err(Flaw::Stopped(stop)),
            mistaken => Ok(mistaken.contradicts(verdict)),
        };
        if !self.sizes.contains(size) || !mutant.map_or(Ok(true), is_mistaken)? {
            return Err(Flaw::Unwanted);
        }
        if let Some(problem) = language.malformation(program).map_err(Flaw::Stopped)? {
            return Err(Flaw::Malformed(problem));
        }
        if !language.is_testable(program, verdict.typing().is_some()) {
            return Err(Flaw::Unwanted);
        }
        // A mistake can derive what the grammar has no text for, such as a tuple of one element.
        if mutant.is_some() && language.syntax.faithful_text(program).is_none() {
            return Err(Flaw::NoSyntax(specimen.program));
        }
        specimen.mutant = mutant;
        Ok(specimen)
    }

    /// What went wrong last, for when nothing was found.
    pub fn why_not(&self) -> String {
        let attempts = self.attempts;
        match &self.last_flaw {
            Some(Flaw::Stopped(stop)) => format!("in {attempts} attempts, {stop}"),
            Some(Flaw::NoSyntax(program)) => {
                format!("the syntax table cannot print what the rules derive, such as {program:?}")
            }
            Some(Flaw::Malformed(problem)) => format!("what the rules derive is malformed: {problem}"),
            Some(Flaw::Rejected(program)) => {
                format!("the rules derive programs that they then reject, such as {program:?}")
            }
            Some(Flaw::Unwanted) | None => {
                format!("{attempts} attempts gave none, so there may be none; try other sizes, or `inhabit lint`")
            }
        }
    }
}

fn is_in_proportion(derived: &Term, aim: u32) -> bool {
    derived.subterm_count() <= MOST_SUBTERMS_PER_NODE * (aim as usize + 10)
}
