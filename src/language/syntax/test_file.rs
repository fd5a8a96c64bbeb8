//! The form of a course's own test files, as `:- test_file(Outcome, Parts)` declares it.

use anyhow::{Context, Result, bail};

use crate::logic::term::Term;

const OUTCOMES: [&str; 4] = ["ill_typed", "well_typed", "value", "error"];

enum Part {
    Text(String),
    Program,
    Type,
    Value,
}

#[derive(Default)]
pub struct TestFiles(Vec<(&'static str, Vec<Part>)>);

/// What a test file says of its program.
pub enum Expectation<'a> {
    IllTyped,
    /// With its type, and nothing known of how it runs.
    WellTyped(&'a str),
    Value {
        of_type: &'a str,
        value: &'a str,
    },
    Error {
        of_type: &'a str,
    },
}

impl TestFiles {
    pub fn declare(&mut self, outcome: &Term, parts: &Term) -> Result<()> {
        let outcome = OUTCOMES.into_iter().find(|known| *outcome == Term::atom(*known));
        let outcome = outcome.with_context(|| format!("a test file is for one of {}", OUTCOMES.join(", ")))?;
        let part = |term: &Term| match (term.as_text(), term.parts()) {
            (Some(text), _) => Ok(Part::Text(text)),
            (_, Some(("program", []))) => Ok(Part::Program),
            (_, Some(("type", []))) if outcome != "ill_typed" => Ok(Part::Type),
            (_, Some(("value", []))) if outcome == "value" => Ok(Part::Value),
            _ => bail!("{term:?} cannot be part of a test file for {outcome}"),
        };
        self.0.push((
            outcome,
            parts.as_list().context("a test file is a list of parts")?.into_iter().map(part).collect::<Result<_>>()?,
        ));
        Ok(())
    }

    pub fn is_declared(&self) -> bool {
        !self.0.is_empty()
    }

    /// `None` when the course's format cannot say this.
    pub fn render(&self, program: &str, expectation: &Expectation) -> Option<String> {
        let (outcomes, of_type, value): (&[&str], _, _) = match *expectation {
            Expectation::IllTyped => (&["ill_typed"], "", ""),
            Expectation::WellTyped(of_type) => (&["well_typed"], of_type, ""),
            Expectation::Value { of_type, value } => (&["value", "well_typed"], of_type, value),
            Expectation::Error { of_type } => (&["error", "well_typed"], of_type, ""),
        };
        let (_, parts) = outcomes.iter().find_map(|outcome| self.0.iter().find(|(declared, _)| declared == outcome))?;
        let texts = parts.iter().map(|part| match part {
            Part::Text(text) => text,
            Part::Program => program.trim_end(),
            Part::Type => of_type,
            Part::Value => value,
        });
        Some(texts.collect())
    }
}
