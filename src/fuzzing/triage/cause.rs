//! One cause of wrong answers: which of them it accounts for, and when two are the same fault.

use super::examiner::{Examiner, Inquiry};
use super::example::{Example, Sighting};
use super::hypothesis::Hypothesis;
use super::ranking::{Scored, exact_mutant};
use super::traits::Trait;
use crate::fuzzing::Symptom;
use crate::fuzzing::merit::EXACT;

/// A sweeping guess explains nothing unless it foresees wrong answers at least this often.
const LEAST_PRECISION_IF_SWEEPING: f32 = 0.5;
/// A trait is rare if under this share of a sample of the programs have it.
const RARE: f32 = 0.3;
const SAMPLE: usize = 200;
const SEARCHED_FOR_EXCEPTIONS: usize = 12;

pub enum Nature {
    /// The guesses at it, best first. The list is never empty.
    Examined(Vec<Scored>),
    /// Nearly every program has this sort of wrong answer.
    Blanket,
    /// The checker seems to answer by another convention, and this says which options would suit it.
    Convention(String),
    Flaky,
    /// Wrong answers of one sort that there was no budget to tell apart.
    Unexamined,
}

pub struct Cause {
    pub witness: Sighting,
    pub nature: Nature,
    pub count: usize,
    pub inquiry: Inquiry,
    /// Exact guesses at some of the wrong answers that its own, looser guess foresees. It leaves those alone.
    pub exceptions: Vec<Hypothesis>,
    /// The other ways in which it shows, each with a witness.
    pub variants: Vec<Sighting>,
    /// The user has recorded it as known.
    pub is_known: bool,
}

impl Cause {
    pub fn new(witness: Sighting, nature: Nature) -> Cause {
        Cause {
            witness,
            nature,
            count: 0,
            inquiry: Inquiry::default(),
            exceptions: Vec::new(),
            variants: Vec::new(),
            is_known: false,
        }
    }

    pub fn best(&self) -> Option<&Scored> {
        match &self.nature {
            Nature::Examined(ranked) => ranked.first(),
            _ => None,
        }
    }

    /// The best guess, if it is good enough to explain anything.
    pub fn explanation(&self, examiner: &Examiner) -> Option<&Hypothesis> {
        let is_telling = |it: &&Scored| {
            !it.hypothesis.is_sweeping(examiner)
                || it.precision() >= LEAST_PRECISION_IF_SWEEPING
                || it.hypothesis.sort.symptom == Symptom::WrongValue
        };
        self.best().filter(is_telling).map(|best| &best.hypothesis)
    }

    /// Whether the checker is just like a mutant, as far as it has been tried.
    pub fn is_a_mutant(&self) -> bool {
        self.best().is_some_and(Scored::is_an_exact_mutant)
    }

    /// Whether it was examined and no rule came out as its place.
    pub fn is_obscure(&self, examiner: &Examiner) -> bool {
        self.best().is_some() && self.explanation(examiner).is_none_or(|it| !it.is_local(examiner))
    }

    fn shows_as(&self, other: &Sighting) -> bool {
        self.variants.iter().chain([&self.witness]).any(|own| own.sort == other.sort)
    }

    /// A wrong answer joins a cause if it has the same kind and message, and the cause explains it.
    pub fn accounts_for(&self, examiner: &Examiner, other: &Sighting) -> bool {
        self.shows_as(other)
            && match self.nature {
                Nature::Examined(_) => {
                    other.example.text == self.witness.example.text || self.foresees(examiner, other)
                }
                Nature::Blanket => true,
                Nature::Convention(_) | Nature::Flaky | Nature::Unexamined => false,
            }
    }

    pub fn foresees(&self, examiner: &Examiner, other: &Sighting) -> bool {
        self.explanation(examiner).is_some_and(|explanation| explanation.foresees(examiner, other))
            && self.extends_to(examiner, &other.example)
            && !self.exceptions.iter().any(|exception| exception.foresees(examiner, other))
    }

    /// A loose guess at why near misses are accepted is trusted only at the premises where it has been examined.
    fn extends_to(&self, examiner: &Examiner, example: &Example) -> bool {
        let site = |it: &Example| it.flaw(examiner.bench.language).map(|flaw| flaw.site);
        let examined = self.variants.iter().chain([&self.witness]).map(|it| &it.example).chain(&self.inquiry.origins);
        // The conditions of a known finding were tested when it was recorded.
        let is_trusted = |it: &Scored| it.precision() >= EXACT || self.is_known && !it.hypothesis.conditions.is_empty();
        self.witness.sort.symptom != Symptom::AcceptsIllTyped
            || self.best().is_some_and(is_trusted)
            || examined.into_iter().any(|it| site(it) == site(example))
    }

    /// Whether a program would meet this fault, and so could not show another. A near miss may be rejected for it.
    pub fn may_spoil(&self, examiner: &Examiner, example: &Example) -> bool {
        let Some(guess) = self.explanation(examiner).filter(|_| self.best().is_some_and(|it| it.precision() >= 0.5))
        else {
            return false;
        };
        let stops_early = || {
            let mutant = guess.mutant.map(|mutant| &examiner.bench.mutants[mutant]);
            let is_by_syntax = mutant.is_none_or(|it| {
                it.is_absence() && it.premise.is_none() && it.construct.is_some_and(|it| example.has_construct(it))
            });
            guess.sort.symptom == Symptom::RejectsWellTyped && is_by_syntax && guess.meets_conditions(examiner, example)
        };
        (guess.applies_to(examiner, example) || !example.is_well_typed() && stops_early())
            && self.extends_to(examiner, example)
            && !self.exceptions.iter().any(|exception| exception.applies_to(examiner, example))
    }

    /// A loose guess also foresees the wrong answers of faults nearby, so a sample of those is searched for closer ones.
    pub fn make_exceptions(&mut self, examiner: &Examiner, pending: &[Sighting]) {
        if self.best().is_none_or(|best| best.precision() >= EXACT) {
            return;
        }
        let foreseen: Vec<&Sighting> = pending.iter().filter(|it| self.accounts_for(examiner, it)).collect();
        for sighting in foreseen.iter().step_by(foreseen.len().div_ceil(SEARCHED_FOR_EXCEPTIONS).max(1)) {
            if self.foresees(examiner, sighting) {
                let exact = exact_mutant(examiner, sighting);
                self.exceptions.extend(exact.filter(|it| !it.foresees(examiner, &self.witness)));
            }
        }
    }

    /// Whether a new cause is this fault again: it has the same witness, the same mutant, or the same rare condition.
    pub fn is_same_fault(&self, examiner: &Examiner, new: &Cause) -> bool {
        if let Some((known, again)) = self.best().zip(new.best()).filter(|_| self.is_known) {
            let (known, again) = (&known.hypothesis, &again.hypothesis);
            // A fault that has spread is new, even where the old one is known.
            let has_spread = new.is_a_mutant() && !self.is_a_mutant();
            let is_found_again = known.mutant == again.mutant
                && (!known.is_sweeping(examiner) || again.foresees(examiner, &self.witness));
            return is_found_again && !has_spread || self.witness.example.text == new.witness.example.text;
        }
        // Crashes with one message are likely one fault, and telling them apart costs a process for each try.
        let sort = &self.witness.sort;
        if sort.symptom == Symptom::Crash
            && *sort == new.witness.sort
            && self.is_obscure(examiner)
            && new.is_obscure(examiner)
        {
            return true;
        }
        let (Some(one), Some(other)) = (self.explanation(examiner), new.explanation(examiner)) else {
            return self.witness.example.text == new.witness.example.text;
        };
        let is_alike = one.sort == other.sort || one.sort.symptom != other.sort.symptom && one.echoes && other.echoes;
        let has_its_mutant = one.mutant == other.mutant && is_alike;
        let is_rare = |condition: &Trait| {
            let sample = examiner.observations.iter().filter(|it| !it.is_experiment() && it.wrong.is_none());
            let meeting = sample.take(SAMPLE).filter(|it| condition.holds_of(&it.example, examiner.bench.explainer));
            (meeting.count() as f32) < RARE * SAMPLE as f32
        };
        let is_loose = |it: &Hypothesis| it.is_sweeping(examiner) || !it.is_local(examiner);
        has_its_mutant && (!one.is_sweeping(examiner) || one.is_local(examiner) && other.is_local(examiner))
            || new.foresees(examiner, &self.witness) && (one.sort == other.sort || new.is_a_mutant())
            || one.sort == other.sort
                && is_loose(one)
                && is_loose(other)
                && one.conditions.iter().any(|it| other.conditions.contains(it) && is_rare(it))
    }

    /// Takes in another cause, whose witness stays on view if it shows something else.
    pub fn absorb(&mut self, other: Cause) {
        self.count += other.count;
        self.inquiry.numbers.extend(other.inquiry.numbers);
        self.inquiry.origins.extend(other.inquiry.origins);
        for sighting in [other.witness].into_iter().chain(other.variants) {
            if sighting.example.text != self.witness.example.text {
                self.variants.push(sighting);
            }
        }
    }
}

/// Marks the observations that the causes so far have a bearing on, so that they count for or against no new guess.
pub fn mark_explained(examiner: &mut Examiner, causes: &[Cause]) {
    for index in 0..examiner.observations.len() {
        let observation = &examiner.observations[index];
        let bears = |cause: &Cause| match &observation.wrong {
            Some(wrong) => cause.accounts_for(examiner, wrong),
            None => {
                !observation.example.is_well_typed()
                    && cause.witness.example.is_well_typed()
                    && cause.may_spoil(examiner, &observation.example)
            }
        };
        examiner.observations[index].is_explained = causes.iter().any(bears);
    }
}
