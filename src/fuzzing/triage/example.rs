//! A program as triage sees it, with all that is worked out about it kept for the next question.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::traits::Traits;
use crate::fuzzing::Symptom;
use crate::language::{Language, Verdict};
use crate::logic::term::{Functor, Term};
use crate::programs::generate::Specimen;
use crate::programs::mutant::Effect;
use crate::run::checker::Answer;

pub struct Example {
    pub specimen: Specimen,
    pub text: String,
    pub traits: Traits,
    constructs: OnceLock<Vec<Functor>>,
    flaw: OnceLock<Option<Flaw>>,
    mistakes: Mutex<FxHashMap<usize, Option<Mistake>>>,
}

/// How an ill-typed program fails.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Flaw {
    /// Tells the failing premises apart.
    pub site: u64,
    clash: u64,
    phrase: Option<Functor>,
}

/// How a mutant is wrong on a program.
#[derive(Clone, PartialEq)]
pub enum Mistake {
    Accepts,
    Rejects,
    Gives(Term),
}

/// A program that a checker got wrong.
#[derive(Clone)]
pub struct Sighting {
    pub example: Arc<Example>,
    pub answer: Answer,
    pub sort: Sort,
}

/// Wrong answers that look alike.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Sort {
    pub symptom: Symptom,
    /// The gist of the checker's message.
    pub message: String,
}

impl Example {
    pub fn new(specimen: Specimen, text: String) -> Arc<Example> {
        Arc::new(Example {
            specimen,
            text,
            traits: Traits::default(),
            constructs: OnceLock::new(),
            flaw: OnceLock::new(),
            mistakes: Mutex::default(),
        })
    }

    /// A recorded program as a term again. A campaign records only texts that read back.
    pub fn read(language: &Language, text: &str, value: Option<&String>) -> Option<Arc<Example>> {
        let specimen = Specimen::of(language, language.syntax.parse_program(text).ok()?);
        Some(Example::new(Specimen { value: value.cloned(), ..specimen }, text.to_owned()))
    }

    pub fn is_well_typed(&self) -> bool {
        self.specimen.verdict.typing().is_some()
    }

    /// `None` for a well-typed program, and on Scryer.
    pub fn flaw(&self, language: &Language) -> Option<Flaw> {
        let program = &self.specimen.program;
        let flaw = || {
            let failure = language.engine.watch(program, language.steps_for(program)).failure?;
            Some(Flaw { site: failure.site, clash: failure.clash, phrase: program.at(&failure.phrase).functor() })
        };
        if self.is_well_typed() { None } else { *self.flaw.get_or_init(flaw) }
    }

    pub fn has_construct(&self, construct: Functor) -> bool {
        let all = || {
            let mut all = Vec::new();
            for functor in self.specimen.program.subterms().filter_map(Term::functor) {
                all.extend((!all.contains(&functor)).then_some(functor));
            }
            all
        };
        self.constructs.get_or_init(all).contains(&construct)
    }

    /// Only a mistake of the kind that the mutant is meant to make.
    pub fn likely_mistake_of(&self, bench: &Bench, mutant: usize) -> Option<Mistake> {
        let unlikely = if self.is_well_typed() { Effect::Lax } else { Effect::Strict };
        (bench.mutants[mutant].effect != unlikely).then(|| self.any_mistake_of(bench, mutant))?
    }

    pub fn any_mistake_of(&self, bench: &Bench, index: usize) -> Option<Mistake> {
        let (language, mutant) = (bench.language, &bench.mutants[index]);
        mutant.construct.is_none_or(|it| self.has_construct(it)).then_some(())?;
        let mistake = || match (mutant.check_briefly(language, &self.specimen.program), self.specimen.program_type()) {
            (Verdict::WellTyped(_), None) => Some(Mistake::Accepts),
            (Verdict::IllTyped, Some(_)) => Some(Mistake::Rejects),
            (Verdict::WellTyped(it), Some(true_type)) if it.program_type != *true_type => {
                Some(Mistake::Gives(it.program_type))
            }
            _ => None,
        };
        self.mistakes.lock().unwrap_or_else(PoisonError::into_inner).entry(index).or_insert_with(mistake).clone()
    }
}

impl Sighting {
    /// Whether the checker's answer is the one that a mutant gives.
    pub fn echoes(&self, language: &Language, mistake: &Mistake) -> bool {
        match (mistake, self.sort.symptom) {
            (Mistake::Accepts, Symptom::AcceptsIllTyped) | (Mistake::Rejects, Symptom::RejectsWellTyped) => true,
            (Mistake::Gives(wrong), Symptom::WrongType) => {
                self.answer.printed_type.as_ref().is_some_and(|printed| language.is_spelling_of(printed, wrong))
            }
            _ => false,
        }
    }
}
