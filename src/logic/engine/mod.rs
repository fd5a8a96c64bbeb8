//! Runs rules forwards and backwards, on Scryer or compiled. Both engines give the same answers.

mod compiled;
mod events;
mod names;
mod scryer;
mod watched;

use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use compiled::{needs_scryer, obstacles};
pub use events::{Event, record};
pub use names::Names;
pub use watched::{Aspect, Failure, Feature, Reference, Watched, mixed};

use crate::logic::choices::Choices;
use crate::logic::rules::{ClauseId, Plan, PredicateId, Rules, THROWN};
use crate::logic::term::{Symbol, Term};
use compiled::Source;

#[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EngineKind {
    Scryer,
    Compiled,
}

/// One set of rules, ready to run from any thread.
pub struct Engine {
    pub rules: Rules,
    pub plan: Plan,
    names: Arc<Names>,
    purpose: Purpose,
    backend: Backend,
}

/// What an engine will be asked. Each mutant needs engines of its own, so each is compiled for no more than that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Any,
    Checking,
    Sampling,
}

enum Backend {
    Scryer(scryer::Handle),
    Compiled(Box<compiled::Code>),
}

/// A search finds something, finds that there is nothing (`Ok(None)`), or stops without knowing.
pub type Search<T> = Result<Option<T>, Stop>;

/// Why a search ended early, and in which rule.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub struct Stop {
    pub rule: Symbol,
    pub cause: Cause,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Cause {
    OutOfSteps,
    /// The rules called `run_time_error/1`, with this reason.
    RunTimeError(String),
    Error(String),
    /// The rules declare that they do not cover the program, for this reason.
    Uncovered(String),
}

impl Cause {
    /// Keeps only the reason's text or name, because its arguments may be values of any size.
    fn run_time_error(why: &Term) -> Cause {
        let name = || why.parts().map(|(name, _)| name.to_owned());
        Cause::RunTimeError(why.as_text().or_else(name).unwrap_or_default())
    }
}

impl Stop {
    /// Some checkers report a type error by an exception. That stop gives the value for no solution.
    fn into_rejection<T: Default>(self) -> Result<T, Stop> {
        if matches!(&self.cause, Cause::RunTimeError(reason) if reason == THROWN) {
            Ok(T::default())
        } else {
            Err(self)
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::OutOfSteps => write!(f, "the search ran out of steps in rule {}", self.rule),
            Cause::RunTimeError(_) => write!(f, "rule {} raised a run-time error", self.rule),
            Cause::Uncovered(what) => write!(f, "not covered: {what}"),
            Cause::Error(error) => write!(f, "rule {} raised an error: {error}", self.rule),
        }
    }
}

/// The first solution of a forward run.
#[derive(Clone, PartialEq, Debug)]
pub struct Solution {
    pub output: Term,
    /// The rules of the derivation, in the order that they were entered.
    pub rules: Vec<ClauseId>,
}

/// What one attempt at sampling aims for.
#[derive(Clone, Debug)]
pub struct Target {
    pub sizes: RangeInclusive<u32>,
    /// The size within `sizes` that the budget is shared out from.
    pub aim: u32,
    /// The deepest nesting of judgements.
    pub depth: u32,
    pub steps: u64,
}

/// A program with parts left open, for sampling to derive while the rest stays as it is.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub program: Term,
    /// The nodes that it has already, which count towards the target's sizes.
    pub size: u32,
    /// How many of its open parts will share the new nodes.
    pub gaps: u32,
    /// A phrase of unknown type is derived last, when the rest of the program has said what it needs of it.
    pub defers: bool,
    /// The name that the first new binder takes.
    pub wanted: Option<Symbol>,
}

impl Sketch {
    pub const BLANK: Sketch = Sketch::new(Term::Var(0), 0, 1);

    pub const fn new(program: Term, size: u32, gaps: u32) -> Sketch {
        Sketch { program, size, gaps, defers: false, wanted: None }
    }
}

/// One search for the derivations of a size. Clones are its parts, which share the work.
#[derive(Clone, Debug)]
pub struct Extent {
    pub size: u32,
    pub depth: u32,
    /// The most steps along one derivation.
    pub steps: u64,
    /// The most calls in all, on the compiled engine.
    pub calls: u64,
    pub part: usize,
    /// The number of the last task that any part has taken.
    pub last_taken: Arc<AtomicU64>,
}

impl Extent {
    pub fn new(size: u32, depth: u32, steps: u64) -> Extent {
        Extent { size, depth, steps, calls: u64::MAX, part: 0, last_taken: Arc::default() }
    }
}

/// Takes a program that may have holes, and its rank. Merging the parts by rank gives the order of the whole.
pub type Visitor<'a> = &'a mut dyn FnMut(u64, Term) -> ControlFlow<()>;

impl Engine {
    /// The compiled engine needs rules that have no [`obstacles`].
    pub fn new(rules: Rules, names: Arc<Names>, kind: EngineKind) -> Engine {
        Engine::build(rules, names, kind, Purpose::Any)
    }

    fn build(rules: Rules, names: Arc<Names>, kind: EngineKind, purpose: Purpose) -> Engine {
        let plan = plan_for(&rules, kind, purpose);
        let backend = match kind {
            EngineKind::Scryer => Backend::Scryer(scryer::Handle::new()),
            EngineKind::Compiled => {
                Backend::Compiled(compiled::compile(Source { rules: &rules, plan: &plan }, &names, purpose).into())
            }
        };
        Engine { rules, plan, names, purpose, backend }
    }

    /// An engine for the same purpose, which shares the code of the clauses that `rules` have in common with these.
    /// Panics if this engine was itself made in that way.
    pub fn patched(&self, rules: Rules) -> Engine {
        let (Backend::Compiled(base), purpose) = (&self.backend, self.purpose) else {
            return self.relative(rules, self.purpose);
        };
        let (plan, old) = (plan_for(&rules, self.kind(), purpose), Source { rules: &self.rules, plan: &self.plan });
        let backend =
            Backend::Compiled(compiled::recompile(base, old, Source { rules: &rules, plan: &plan }, purpose).into());
        Engine { rules, plan, names: self.names.clone(), purpose, backend }
    }

    /// An engine of the same kind for an edited copy of these rules.
    pub fn variant(&self, rules: Rules) -> Engine {
        self.relative(rules, Purpose::Any)
    }

    /// A variant that is quick to make, but can only check programs.
    pub fn checking_variant(&self, rules: Rules) -> Engine {
        self.relative(rules, Purpose::Checking)
    }

    /// A variant that can only sample programs.
    pub fn sampling_variant(&self, rules: Rules) -> Engine {
        self.relative(rules, Purpose::Sampling)
    }

    fn relative(&self, rules: Rules, purpose: Purpose) -> Engine {
        let mut variant = Engine::build(rules, self.names.clone(), self.kind(), purpose);
        if let (Backend::Scryer(original), Backend::Scryer(handle)) = (&self.backend, &mut variant.backend) {
            handle.share_machines_with(original);
        }
        variant
    }

    pub fn kind(&self) -> EngineKind {
        match self.backend {
            Backend::Scryer(_) => EngineKind::Scryer,
            Backend::Compiled(_) => EngineKind::Compiled,
        }
    }

    /// Runs a predicate of two arguments forwards, from its first one.
    pub fn solve(&self, predicate: PredicateId, input: &Term, steps: u64) -> Search<Solution> {
        self.solve_counting(predicate, input, steps).0
    }

    /// The same, with the steps that it took. Scryer does not count them.
    pub fn solve_counting(&self, predicate: PredicateId, input: &Term, steps: u64) -> (Search<Solution>, u64) {
        match &self.backend {
            Backend::Scryer(handle) => (handle.solve(self, predicate, input, steps).or_else(Stop::into_rejection), 0),
            Backend::Compiled(code) => compiled::solve(code, predicate, input, steps),
        }
    }

    /// Checks a program, and says what the check went through.
    pub fn watch(&self, program: &Term, steps: u64) -> Watched {
        match &self.backend {
            Backend::Scryer(_) => Watched::of(self.solve(self.rules.program(), program, steps)),
            Backend::Compiled(code) => compiled::watch(code, program, steps),
        }
    }

    /// Whether an atom is one of the names that binders get.
    pub fn is_name(&self, atom: Symbol) -> bool {
        !self.names.serials(atom).is_empty()
    }

    /// One attempt at a random program, which may have holes.
    pub fn sample(&self, target: &Target, choices: &mut Choices) -> Search<Term> {
        self.complete(&Sketch::BLANK, target, choices).0
    }

    /// One attempt to derive the open parts of a sketch, and the steps that it took. Scryer does not count them.
    pub fn complete(&self, sketch: &Sketch, target: &Target, choices: &mut Choices) -> (Search<Term>, u64) {
        match &self.backend {
            Backend::Scryer(handle) => (handle.sample(self, sketch, target, choices), 0),
            Backend::Compiled(code) => compiled::sample(code, sketch, target, choices),
        }
    }

    /// One attempt to bring a well-typed program to the target's aim, with larger phrases in place of its literals.
    /// Gives the new size too. Only a [sampling variant](Engine::sampling_variant) of the compiled engine can.
    pub fn enlarge(
        &self,
        program: &Term,
        fixed: Option<&[usize]>,
        target: &Target,
        choices: &mut Choices,
    ) -> Option<(Term, u32)> {
        match &self.backend {
            Backend::Scryer(_) => None,
            Backend::Compiled(code) => compiled::enlarge(code, program, fixed, target, choices),
        }
    }

    pub fn enumerate(&self, extent: &Extent, visit: Visitor<'_>) -> Result<(), Stop> {
        match &self.backend {
            Backend::Scryer(handle) => handle.enumerate(self, extent, visit),
            Backend::Compiled(code) => compiled::enumerate(code, extent, visit),
        }
    }

    pub fn count(&self, extent: &Extent) -> Result<u64, Stop> {
        match &self.backend {
            Backend::Scryer(handle) => handle.count(self, extent),
            Backend::Compiled(code) => compiled::count(code, extent),
        }
    }

    /// A lower bound on the size of a program. There may be no program of exactly this size.
    pub fn least_size(&self) -> u32 {
        self.plan.predicates[self.rules.program()].least_size
    }
}

fn plan_for(rules: &Rules, kind: EngineKind, purpose: Purpose) -> Plan {
    if purpose == Purpose::Checking && kind == EngineKind::Compiled { Plan::blank(rules) } else { Plan::new(rules) }
}

#[cfg(test)]
mod tests;
