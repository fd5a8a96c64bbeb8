//! Running a program by a language's evaluation rules.

use anyhow::{Result, ensure};

use super::Language;
use crate::logic::engine::{Cause, Stop};
use crate::logic::rules::Rules;
use crate::logic::term::Term;

/// The steps that a generated program may take. Most that take more never end.
pub const FUEL_FOR_GENERATED: u64 = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Evaluation {
    Value(Term),
    /// A run-time error that the language allows, with its reason.
    Error(String),
    /// No evaluation rule applies.
    Stuck,
    OutOfFuel,
    /// The rules themselves went wrong, or past a limit such as that on integers.
    Unknown(Stop),
}

impl Language {
    pub fn has_evaluation(&self) -> bool {
        self.engine.rules.id(Rules::evaluate_functor()).is_some()
    }

    pub fn require_evaluation(&self) -> Result<()> {
        ensure!(self.has_evaluation(), "{} has no evaluation rules; define evaluate/2 in eval.pl", self.files.name);
        Ok(())
    }

    /// In a language with no evaluation rules, every program is stuck.
    pub fn evaluate(&self, program: &Term, fuel: u64) -> Evaluation {
        self.evaluate_counting(program, fuel).0
    }

    /// The same, with the fuel that it took.
    pub fn evaluate_counting(&self, program: &Term, fuel: u64) -> (Evaluation, u64) {
        let predicate = self.engine.rules.id(Rules::evaluate_functor());
        let (outcome, steps) = predicate.map_or((Ok(None), 0), |it| self.engine.solve_counting(it, program, fuel));
        let evaluation = match outcome {
            Ok(Some(solution)) => Evaluation::Value(solution.output),
            Ok(None) => Evaluation::Stuck,
            Err(Stop { cause: Cause::RunTimeError(why), .. }) => Evaluation::Error(why),
            Err(Stop { cause: Cause::OutOfSteps, .. }) => Evaluation::OutOfFuel,
            Err(stop) => Evaluation::Unknown(stop),
        };
        (evaluation, steps)
    }

    /// The fuel for a generated program, which leaves a large one room to run each part a few times.
    pub fn fuel_for(&self, program: &Term) -> u64 {
        FUEL_FOR_GENERATED + 20 * program.subterm_count() as u64
    }

    /// What an interpreter should print for a generated program, if it ends soon with a value that has a text.
    pub fn printed_value(&self, program: &Term) -> Option<String> {
        match self.evaluate(program, self.fuel_for(program)) {
            Evaluation::Value(value) => self.syntax.print_value(&value).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    /// A value that has no printed form, such as a function, is given by the name of its constructor.
    pub fn value_text(&self, value: &Term) -> String {
        self.syntax
            .print_value(value)
            .unwrap_or_else(|| format!("<{}>", value.parts().map_or("value", |(name, _)| name)))
    }

    /// Whether two texts spell one value, whatever their spacing and brackets. Output is compared line by line, and a
    /// batch answer has `\n` for the end of a line.
    pub fn is_same_value(&self, text: &str, other: &str) -> bool {
        if self.syntax.prints() {
            return text.replace("\\n", "\n").trim().lines().eq(other.replace("\\n", "\n").trim().lines());
        }
        text == other
            || self.syntax.parse_value(text).is_some_and(|value| self.syntax.parse_value(other) == Some(value))
    }

    pub fn checks_values(&self) -> bool {
        self.engine.rules.id(Rules::value_type_functor()).is_some()
    }

    /// Whether `value_type/2` is defined, and is sure that a value does not fit a type.
    pub fn is_of_other_type(&self, value: &Term, expected: &Term) -> bool {
        let unused = value.variables().max().map_or(0, |last| last + 1);
        let pair =
            Term::new("-", [value.clone(), expected.map_variables(&mut |variable| Term::Var(unused + variable))]);
        self.value_fits.is_some_and(|query| self.solve(&self.engine, query, &pair) == Ok(None))
    }
}
