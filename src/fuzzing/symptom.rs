//! How a checker's answer differs from the rules'.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::explain::Errors;
use crate::language::{Language, Verdict};
use crate::run::checker::{Answer, Compared, Outcome, Reported};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    AcceptsIllTyped,
    RejectsWellTyped,
    WrongType,
    WrongValue,
    WrongError,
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

    /// `WrongValue` unless an accepting answer printed the expected value.
    pub fn of_value(language: &Language, expected: &str, answer: &Answer) -> Option<Symptom> {
        let is_right = answer.printed_value.as_ref().is_some_and(|printed| language.is_same_value(printed, expected));
        (!is_right).then_some(Symptom::WrongValue)
    }

    /// `WrongError` unless one of the errors in a rejection is acceptable, in its class and its line as far as it has them.
    pub fn of_error(acceptable: &Errors, answer: &Answer) -> Option<Symptom> {
        let is_acceptable = |Reported { line, class, .. }: &Reported| {
            line.is_none_or(|line| acceptable.lines.contains(&line))
                && class
                    .as_ref()
                    .is_none_or(|class| acceptable.classes.is_empty() || acceptable.classes.contains(class))
        };
        (!answer.errors.iter().any(is_acceptable)).then_some(Symptom::WrongError)
    }

    /// Whether the checker gave a wrong verdict or type, which are the only symptoms that a mutant can have.
    pub fn is_wrong_answer(self) -> bool {
        matches!(self, Symptom::AcceptsIllTyped | Symptom::RejectsWellTyped | Symptom::WrongType)
    }

    /// Completes "The checker ...".
    pub fn phrase(self) -> &'static str {
        match self {
            Symptom::AcceptsIllTyped => "accepts an ill-typed program",
            Symptom::RejectsWellTyped => "rejects a well-typed program",
            Symptom::WrongType => "gives a wrong type",
            Symptom::WrongValue => "gives a wrong value",
            Symptom::WrongError => "reports the wrong class or line for an error",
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
pub fn describe(answer: &Answer, compared: Compared) -> String {
    let part = |name: &str, printed: &Option<String>| {
        printed.as_ref().map_or(format!("no {name}"), |it| format!("{name} {it}"))
    };
    let parts = [
        compared.types.then(|| part("type", &answer.printed_type)),
        compared.values.then(|| part("value", &answer.printed_value)),
    ];
    let printed = parts.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    match &answer.outcome {
        Outcome::Accept if printed.is_empty() => "accepted".to_owned(),
        Outcome::Accept => format!("accepted, with {printed}"),
        Outcome::Reject if compared.errors => match answer.errors.first() {
            Some(Reported { line, class, .. }) => {
                let error = class.as_ref().map_or("an error".to_owned(), |class| format!("error {class}"));
                format!("rejected, with {error}{}", line.map(|line| format!(" on line {line}")).unwrap_or_default())
            }
            None => "rejected, with no error that --error matches".to_owned(),
        },
        Outcome::Reject => "rejected".to_owned(),
        Outcome::SyntaxError => "syntax error".to_owned(),
        Outcome::Crash(cause) => format!("crashed: {cause}"),
        Outcome::Timeout => "timed out".to_owned(),
    }
}
