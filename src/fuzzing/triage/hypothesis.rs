//! A guess at when a checker goes wrong: a mutant, a few traits, or both. All of them hold of one wrong answer, the
//! witness.

use super::examiner::Examiner;
use super::example::{Example, Sighting, Sort};
use super::traits::Trait;
use crate::fuzzing::Symptom;
use crate::fuzzing::merit::{Conditions, Guess};
use crate::language::syntax::Construct;

#[derive(Clone, PartialEq, Debug)]
pub struct Hypothesis {
    pub mutant: Option<usize>,
    /// The checker gives the mutant's own answer, and does not just go wrong on the same programs.
    pub echoes: bool,
    pub conditions: Vec<Trait>,
    pub sort: Sort,
    /// The verdict of the programs that it is about, if they all have one.
    is_well_typed: Option<bool>,
}

impl Hypothesis {
    pub fn about(witness: &Sighting, mutant: Option<usize>, echoes: bool) -> Hypothesis {
        let is_of_one_verdict =
            !matches!(witness.sort.symptom, Symptom::Crash | Symptom::Timeout | Symptom::SyntaxError);
        let is_well_typed = (is_of_one_verdict || mutant.is_some()).then(|| witness.example.is_well_typed());
        Hypothesis { mutant, echoes, conditions: Vec::new(), sort: witness.sort.clone(), is_well_typed }
    }

    /// Whether it says that the checker is the mutant, no more and no less.
    pub fn is_a_mutant(&self) -> bool {
        self.echoes && self.conditions.is_empty()
    }

    /// Whether a program has the witness's verdict, if that matters.
    pub fn is_about(&self, example: &Example) -> bool {
        self.is_well_typed.is_none_or(|is_well_typed| is_well_typed == example.is_well_typed())
    }

    pub fn meets_conditions(&self, examiner: &Examiner, example: &Example) -> bool {
        self.conditions.iter().all(|condition| condition.holds_of(example, examiner.bench.explainer))
    }

    /// Whether it foresees a wrong answer to a program.
    pub fn applies_to(&self, examiner: &Examiner, example: &Example) -> bool {
        (self.is_a_mutant() || self.is_about(example))
            && self.mutant.is_none_or(|mutant| examiner.mistake_of(mutant, example).is_some())
            && self.meets_conditions(examiner, example)
    }

    /// Whether it foresees this very answer, whatever the message.
    pub fn foresees(&self, examiner: &Examiner, sighting: &Sighting) -> bool {
        let is_echo = |mutant| {
            examiner
                .mistake_of(mutant, &sighting.example)
                .is_some_and(|it| sighting.echoes(examiner.bench.language, &it))
        };
        if self.is_a_mutant() {
            let mistake = self.mutant.and_then(|it| sighting.example.any_mistake_of(examiner.bench, it));
            return mistake.is_some_and(|it| sighting.echoes(examiner.bench.language, &it));
        }
        sighting.sort.symptom == self.sort.symptom
            && self.applies_to(examiner, &sighting.example)
            && (!self.echoes || self.mutant.is_some_and(is_echo))
    }

    /// Whether it would fit many faults besides the one that it is meant for: it drops a whole judgement or rule, or
    /// names no rule at all.
    pub fn is_sweeping(&self, examiner: &Examiner) -> bool {
        self.mutant.is_none_or(|it| examiner.bench.mutants[it].breadth().is_sweeping())
    }

    pub fn outline(&self, examiner: &Examiner) -> Guess {
        let conditions = match self.conditions.is_empty() {
            true => Conditions::None,
            false if self.is_local(examiner) => Conditions::Local,
            false => Conditions::Remote,
        };
        let breadth = self.mutant.map(|it| examiner.bench.mutants[it].breadth());
        Guess { breadth, symptom: self.sort.symptom, echoes: self.echoes, conditions }
    }

    /// Whether each condition is about the place of the mutant's mistake. Others may hold of its programs by chance.
    pub fn is_local(&self, examiner: &Examiner) -> bool {
        self.mutant.is_some() && self.conditions.iter().all(|it| self.is_near(examiner, it))
    }

    pub fn is_near(&self, examiner: &Examiner, condition: &Trait) -> bool {
        let (bench, Some(mutant)) = (examiner.bench, self.mutant) else { return false };
        let constructs = condition.constructs();
        let is_at_home = |it: &Construct| bench.is_at_home(mutant, *it);
        match condition {
            Trait::Found(_) | Trait::Expected(_) => true,
            // A helper that serves many rules may be wrong for one of them.
            Trait::AtTheFailure(_) | Trait::FailsWithin(_) if bench.home_of(mutant).is_none() => true,
            _ => !constructs.is_empty() && constructs.iter().all(is_at_home),
        }
    }

    pub fn with_condition(&self, condition: &Trait) -> Hypothesis {
        let mut narrower = self.clone();
        narrower.conditions.push(condition.clone());
        narrower
    }

    pub fn without_condition(&self, index: usize) -> Hypothesis {
        let mut wider = self.clone();
        wider.conditions.remove(index);
        wider
    }
}
