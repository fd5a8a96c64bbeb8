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
        match (&answer.outcome, verdict.typing()) {
            (Outcome::Accept, None) => Some(Symptom::AcceptsIllTyped),
            (Outcome::Accept, Some(typing)) => {
                let is_right = || {
                    answer.printed_type.as_ref().is_some_and(|text| language.is_spelling_of(text, &typing.program_type))
                };
                (compare_types && !is_right()).then_some(Symptom::WrongType)
            }
            (Outcome::Reject, typing) => typing.map(|_| Symptom::RejectsWellTyped),
            (Outcome::SyntaxError, _) => Some(Symptom::SyntaxError),
            (Outcome::Crash(_), _) => Some(Symptom::Crash),
            (Outcome::Timeout, _) => Some(Symptom::Timeout),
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
