//! How a checker's answer differs from the rules'.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::checker::{Answer, Outcome};
use crate::language::{Language, Verdict};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    AcceptsIllTyped,
    RejectsWellTyped,
    WrongType,
    SyntaxError,
    Crash,
    Timeout,
}

impl Symptom {
    /// `None` when the answer agrees with the verdict.
    pub fn of(language: &Language, verdict: &Verdict, answer: &Answer, compare_types: bool) -> Option<Symptom> {
        let is_right_type =
            |text: &str| verdict.typing().is_some_and(|typing| language.is_spelling_of(text, &typing.program_type));
        Symptom::judge(verdict.typing().is_some(), answer, compare_types.then_some(&is_right_type))
    }

    /// The same for a program known only by its label. `is_right_type` is given when types are compared.
    pub fn judge(
        is_well_typed: bool,
        answer: &Answer,
        is_right_type: Option<&dyn Fn(&str) -> bool>,
    ) -> Option<Symptom> {
        match &answer.outcome {
            Outcome::Accept if !is_well_typed => Some(Symptom::AcceptsIllTyped),
            Outcome::Accept => {
                (!answer.printed_type.as_deref().is_some_and(is_right_type?)).then_some(Symptom::WrongType)
            }
            Outcome::Reject => is_well_typed.then_some(Symptom::RejectsWellTyped),
            Outcome::SyntaxError => Some(Symptom::SyntaxError),
            Outcome::Crash(_) => Some(Symptom::Crash),
            Outcome::Timeout => Some(Symptom::Timeout),
        }
    }

    /// Whether the checker answered as a mutant could, where it might have given no verdict at all.
    pub fn is_wrong_answer(self) -> bool {
        matches!(self, Symptom::AcceptsIllTyped | Symptom::RejectsWellTyped | Symptom::WrongType)
    }

    /// Completes "The checker ...".
    pub fn phrase(self) -> &'static str {
        match self {
            Symptom::AcceptsIllTyped => "accepts an ill-typed program",
            Symptom::RejectsWellTyped => "rejects a well-typed program",
            Symptom::WrongType => "gives a wrong type",
            Symptom::SyntaxError => "reports a syntax error",
            Symptom::Crash => "crashes",
            Symptom::Timeout => "runs out of time",
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// What a checker said, in a few words.
pub fn describe(answer: &Answer, compare_types: bool) -> String {
    match (&answer.outcome, &answer.printed_type) {
        (Outcome::Accept, _) if !compare_types => "accepted".to_owned(),
        (Outcome::Accept, Some(printed)) => format!("accepted, with type {printed}"),
        (Outcome::Accept, None) => "accepted, but printed no type".to_owned(),
        (Outcome::Reject, _) => "rejected".to_owned(),
        (Outcome::SyntaxError, _) => "syntax error".to_owned(),
        (Outcome::Crash(cause), _) => format!("crashed: {cause}"),
        (Outcome::Timeout, _) => "timed out".to_owned(),
    }
}

/// What the rules say, in a few words.
pub fn describe_verdict(language: &Language, verdict: &Verdict) -> String {
    match verdict.typing() {
        Some(typing) => format!("well-typed, with type {}", language.type_text(&typing.program_type)),
        None => verdict.name().to_owned(),
    }
}
