//! The expected answers that a checker's answers are compared with.

use super::Symptom;
use crate::explain::{Errors, Explainer};
use crate::language::{Language, Verdict};
use crate::programs::generate::Specimen;
use crate::run::checker::{Answer, Compared, RunError, Runner};

#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub language: &'a Language,
    pub explainer: &'a Explainer<'a>,
    pub compared: Compared,
    /// Where values are compared and the language has no evaluation rules, these vote on them.
    voters: &'a [Runner],
}

impl<'a> Oracle<'a> {
    pub fn new(explainer: &'a Explainer<'a>, compared: Compared, runners: &'a [Runner]) -> Oracle<'a> {
        let language = explainer.language;
        let voters = if compared.values && !language.has_evaluation() { runners } else { &[] };
        Oracle { language, explainer, compared, voters }
    }

    pub fn votes(&self) -> bool {
        !self.voters.is_empty()
    }

    /// Adds the expected value when values are compared. `None` for a program that has no value, and so is no use as a
    /// test.
    pub fn label(&self, specimen: &Specimen, text: &str) -> Result<Option<Specimen>, RunError> {
        let value = match specimen.verdict.typing().filter(|_| self.compared.values) {
            None => return Ok(Some(specimen.clone())),
            Some(_) if self.votes() => {
                self.vote(&self.voters.iter().map(|voter| voter.run(text)).collect::<Result<Vec<_>, _>>()?)
            }
            Some(_) => self.language.printed_value(&specimen.program),
        };
        Ok(value.map(|value| Specimen { value: Some(value), ..specimen.clone() }))
    }

    /// The most common value, or the earliest of those that tie. `None` if giving no value is more common.
    pub fn vote(&self, answers: &[Answer]) -> Option<String> {
        let agree = |one: &Answer, other: &Answer| match (&one.printed_value, &other.printed_value) {
            (Some(one), Some(other)) => self.language.is_same_value(one, other),
            (one, other) => one == other,
        };
        let support = |answer: &&Answer| answers.iter().filter(|other| agree(answer, other)).count();
        answers
            .iter()
            .rev()
            .max_by_key(|answer| (support(answer), answer.printed_value.is_some()))?
            .printed_value
            .clone()
    }

    /// `None` when the answer is right. The specimen must have been labelled.
    pub fn symptom(&self, specimen: &Specimen, text: &str, answer: &Answer) -> Option<Symptom> {
        let of_error = || Symptom::of_error(&self.errors(specimen, text)?, answer);
        let of_value = || Symptom::of_value(self.language, specimen.value.as_deref()?, answer);
        Symptom::of(self.language, &specimen.verdict, answer, self.compared.types).or_else(of_value).or_else(of_error)
    }

    fn errors(&self, specimen: &Specimen, text: &str) -> Option<Errors> {
        (self.compared.errors && specimen.verdict == Verdict::IllTyped).then(|| self.explainer.acceptable_errors(text))
    }

    /// What is expected, in a few words.
    pub fn describe(&self, specimen: &Specimen, text: &str) -> String {
        let Some(program_type) = specimen.program_type() else {
            let errors = self.errors(specimen, text).map(|errors| format!(", with {errors}"));
            return format!("{}{}", specimen.verdict.name(), errors.unwrap_or_default());
        };
        let source = if self.votes() { ", as other implementations have it" } else { "" };
        let value = specimen.value.as_ref().map(|value| format!(" and value {value}{source}")).unwrap_or_default();
        format!("well-typed, with type {}{value}", self.language.type_text(program_type))
    }
}
