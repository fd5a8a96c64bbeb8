//! Running a program by a language's evaluation rules.

use super::Language;
use crate::engine::{Cause, Stop};
use crate::rules::Rules;
use crate::term::Term;

#[derive(Clone, Debug, PartialEq)]
pub enum Evaluation {
    Value(Term),
    /// A run-time error that the language allows.
    Error,
    /// No evaluation rule applies.
    Stuck,
    OutOfFuel,
}

impl Language {
    /// `None` for a language with no `evaluate/2`. An `Err` is a fault of the rules themselves.
    pub fn evaluate(&self, program: &Term) -> Option<Result<Evaluation, Stop>> {
        let predicate = self.engine.rules.id(Rules::evaluate_functor())?;
        Some(match self.solve(&self.engine, predicate, program) {
            Ok(Some(solution)) => Ok(Evaluation::Value(solution.output)),
            Ok(None) => Ok(Evaluation::Stuck),
            Err(Stop { cause: Cause::RunTimeError, .. }) => Ok(Evaluation::Error),
            Err(Stop { cause: Cause::OutOfSteps, .. }) => Ok(Evaluation::OutOfFuel),
            Err(stop) => Err(stop),
        })
    }
}
