//! The forward check: what the rules say of a program.

use std::path::Path;

use super::Language;
use crate::language::syntax::SyntaxError;
use crate::logic::engine::{Cause, Engine, Search, Solution, Stop};
use crate::logic::rules::{PredicateId, Rules};
use crate::logic::term::{Symbol, Term};

/// A check may take this many steps, and this many more for each part of the program.
const BASE_STEPS: u64 = 200_000;
const STEPS_PER_SUBTERM: u64 = 200;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    WellTyped(Typing),
    IllTyped,
    /// The search stopped early, which is never taken for a rejection.
    Unknown(Stop),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Typing {
    pub program_type: Term,
    pub size: u32,
    /// The rules of the derivation, in the order that they were entered.
    pub rules: Vec<Symbol>,
}

/// Why a text gave no program.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("{0}")]
    SyntaxError(String),
    /// It is past a limit, and may or may not be correct.
    #[error("{0}")]
    Unknown(String),
}

impl Unreadable {
    pub fn verdict(&self) -> &'static str {
        match self {
            Unreadable::SyntaxError(_) => "syntax-error",
            Unreadable::Unknown(_) => "unknown",
        }
    }
}

impl From<SyntaxError> for Unreadable {
    fn from(error: SyntaxError) -> Unreadable {
        if error.past_limit {
            Unreadable::Unknown(error.to_string())
        } else {
            Unreadable::SyntaxError(error.to_string())
        }
    }
}

impl Verdict {
    /// The verdict that a run of `program/2` on an engine stands for.
    pub fn of(engine: &Engine, outcome: Search<Solution>) -> Verdict {
        match outcome {
            Ok(Some(solution)) => {
                let size = solution.rules.iter().map(|&id| engine.rules.clause(id).size).sum();
                let rules = solution.rules.iter().map(|&id| engine.rules.clause(id).rule).collect();
                Verdict::WellTyped(Typing { program_type: solution.output, size, rules })
            }
            Ok(None) => Verdict::IllTyped,
            Err(stop) => Verdict::Unknown(stop),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Verdict::WellTyped(_) => "well-typed",
            Verdict::IllTyped => "ill-typed",
            Verdict::Unknown(_) => "unknown",
        }
    }

    /// Whether two verdicts differ in outcome or type. `Unknown` never contradicts another verdict.
    pub fn contradicts(&self, other: &Verdict) -> bool {
        match (self, other) {
            (Verdict::Unknown(_), _) | (_, Verdict::Unknown(_)) | (Verdict::IllTyped, Verdict::IllTyped) => false,
            (Verdict::WellTyped(own), Verdict::WellTyped(other)) => own.program_type != other.program_type,
            _ => true,
        }
    }

    pub fn typing(&self) -> Option<&Typing> {
        match self {
            Verdict::WellTyped(typing) => Some(typing),
            Verdict::IllTyped | Verdict::Unknown(_) => None,
        }
    }
}

impl Language {
    pub fn check(&self, program: &Term) -> Verdict {
        match self.check_with(&self.engine, program) {
            Verdict::IllTyped => self.dispute(program).map_or(Verdict::IllTyped, Verdict::Unknown),
            verdict => verdict,
        }
    }

    /// An engine that can only check programs, for an edited copy of the rules.
    pub fn checker_for(&self, rules: Rules) -> Engine {
        self.checker.get_or_init(|| self.engine.checking_variant(self.engine.rules.clone())).patched(rules)
    }

    /// Checks by a variant of the rules.
    pub fn check_with(&self, engine: &Engine, program: &Term) -> Verdict {
        self.check_within(engine, program, self.steps_for(program))
    }

    pub fn check_within(&self, engine: &Engine, program: &Term, steps: u64) -> Verdict {
        let verdict = Verdict::of(engine, engine.solve(engine.rules.program(), program, steps));
        let undecided = engine.rules.id(Rules::undecided_functor()).filter(|_| verdict == Verdict::IllTyped);
        match undecided.map(|predicate| self.solve(engine, predicate, program)) {
            Some(Ok(Some(why))) => {
                Verdict::Unknown(Stop { rule: Symbol::new("program"), cause: Cause::Uncovered(words(&why.output)) })
            }
            Some(Err(stop)) => Verdict::Unknown(stop),
            Some(Ok(None)) | None => verdict,
        }
    }

    /// The same, with no regard for `undecided/2`.
    pub fn check_by_rules(&self, engine: &Engine, program: &Term) -> Verdict {
        Verdict::of(engine, self.solve(engine, engine.rules.program(), program))
    }

    /// Reads a program, and refuses one that `malformed/2` objects to.
    pub fn parse(&self, text: &str) -> Result<Term, Unreadable> {
        let program = self.syntax.parse_program(text)?;
        self.require_well_formed(&program).map(|()| program)
    }

    pub fn require_well_formed(&self, program: &Term) -> Result<(), Unreadable> {
        match self.malformation(program) {
            Ok(None) => Ok(()),
            Ok(Some(problem)) => Err(Unreadable::SyntaxError(problem)),
            Err(stop) => Err(Unreadable::Unknown(stop.to_string())),
        }
    }

    /// Reads a program from a file, or from standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Term, Unreadable> {
        self.parse(&crate::text::read(path).map_err(|error| Unreadable::Unknown(format!("{error:#}")))?)
    }

    /// The text of a type. One that the syntax table cannot print, as a mutant's may be, is given as a Prolog term.
    pub fn type_text(&self, term: &Term) -> String {
        self.syntax.print_type(term).unwrap_or_else(|_| format!("{term:?}"))
    }

    /// Whether a text spells a type, whatever its spacing, its brackets and the names of its unknowns.
    pub fn is_spelling_of(&self, text: &str, term: &Term) -> bool {
        self.syntax.parse_type(text).is_ok_and(|parsed| parsed.normalized() == term.normalized())
            || text == self.type_text(term)
    }

    /// Why a program that has a printed form is a syntax error all the same, by `malformed/2`.
    pub fn malformation(&self, program: &Term) -> Result<Option<String>, Stop> {
        let Some(predicate) = self.engine.rules.id(Rules::malformed_functor()) else { return Ok(None) };
        let solution = self.solve(&self.engine, predicate, program)?;
        Ok(solution.map(|solution| words(&solution.output)))
    }

    pub fn base_steps(&self) -> u64 {
        self.options.steps.unwrap_or(BASE_STEPS * self.engine.rules.effort())
    }

    pub fn steps_for(&self, program: &Term) -> u64 {
        self.steps_from(BASE_STEPS, program)
    }

    /// Fewer steps, for a check whose program can be given up at no loss.
    pub fn steps_for_a_trial(&self, program: &Term) -> u64 {
        self.steps_from(BASE_STEPS / 20, program)
    }

    fn steps_from(&self, base: u64, program: &Term) -> u64 {
        let usual = || (base + STEPS_PER_SUBTERM * program.subterm_count() as u64) * self.engine.rules.effort();
        self.options.steps.unwrap_or_else(usual)
    }

    pub(super) fn solve(&self, engine: &Engine, predicate: PredicateId, program: &Term) -> Search<Solution> {
        engine.solve(predicate, program, self.steps_for(program))
    }
}

/// A message of the rules: a string, or a list of words.
fn words(message: &Term) -> String {
    let word = |word: &Term| {
        word.as_atom().map(|word| word.to_string()).or_else(|| word.as_text()).unwrap_or_else(|| format!("{word:?}"))
    };
    let joined = || message.as_list().map(|words| words.into_iter().map(word).collect::<Vec<_>>().join(" "));
    message.as_text().or_else(joined).unwrap_or_else(|| word(message))
}
