//! The reference engine: hands rules to the metainterpreter in `prolog/engine`, on a Scryer machine of each thread.

mod encode;
mod session;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicI64, Ordering};

use super::{Cause, Engine, Extent, Search, Sketch, Solution, Stop, Target, Visitor, events};
use crate::logic::choices::Choices;
use crate::logic::prolog::Scryer;
use crate::logic::rules::{ClauseId, PredicateId, Usage};
use crate::logic::term::{Symbol, Term};
use encode::slot;
use session::Session;

/// Identifies a set of rules to the Scryer machines that run it.
pub struct Handle {
    /// A language and its mutants are one family, and share machines.
    family: i64,
    variant: i64,
}

impl Handle {
    pub fn new() -> Handle {
        static NEXT: AtomicI64 = AtomicI64::new(0);
        let variant = NEXT.fetch_add(1, Ordering::Relaxed);
        Handle { family: variant, variant }
    }

    pub fn share_machines_with(&mut self, original: &Handle) {
        self.family = original.family;
    }

    pub fn solve(&self, engine: &Engine, predicate: PredicateId, input: &Term, steps: u64) -> Search<Solution> {
        let output = Term::Var(input.variables().max().map_or(0, |last| last + 1));
        let goal = Term::new(engine.rules.predicates[predicate].functor.name, [input.clone(), output]);
        let found = self.search(engine, "solve", [slot(predicate), goal, integer(steps)])?;
        Ok(found.map(|pair| {
            let mut rules: Vec<ClauseId> = pair.args()[1].items().filter_map(clause_at).collect();
            rules.reverse();
            Solution { output: pair.args()[0].normalized(), rules }
        }))
    }

    pub fn sample(&self, engine: &Engine, sketch: &Sketch, target: &Target, choices: &mut Choices) -> Search<Term> {
        let Target { sizes, aim, depth, steps } = target;
        let bounds = [*sizes.start(), *sizes.end(), *aim, *depth].map(u64::from).into_iter().chain([*steps]);
        self.search(
            engine,
            "sample",
            [Term::Int(choices.bits().into()), request("target", engine, bounds), sketch.program.clone()],
        )
    }

    /// Part 0 does all the work, because Scryer would repeat most of it in each part.
    pub fn count(&self, engine: &Engine, extent: &Extent) -> Result<u64, Stop> {
        let count = if extent.part == 0 { self.search(engine, "count", [extent_term(engine, extent)])? } else { None };
        Ok(count.and_then(|count| count.as_int()).map_or(0, i64::unsigned_abs))
    }

    pub fn enumerate(&self, engine: &Engine, extent: &Extent, visit: Visitor<'_>) -> Result<(), Stop> {
        if extent.part > 0 {
            return Ok(());
        }
        let mut outcome = Ok(());
        self.run(engine, self.goal("enumerate", [extent_term(engine, extent), Scryer::ANSWER]), &mut |result| {
            match interpret(engine, &result) {
                Ok(program) => program.map_or(ControlFlow::Continue(()), |program| visit(0, program)),
                Err(stop) => {
                    outcome = Err(stop);
                    ControlFlow::Continue(())
                }
            }
        })?;
        outcome
    }

    fn search<const N: usize>(&self, engine: &Engine, name: &str, arguments: [Term; N]) -> Search<Term> {
        let mut outcome = Ok(None);
        let detailed = Term::list(events::detailed().into_iter().map(|number| Term::Int(number as i64 + 1)));
        self.run(
            engine,
            Term::new("with_events", [self.goal(name, arguments), detailed, Scryer::ANSWER]),
            &mut |answer| {
                let [result, events] = answer.args() else { return ControlFlow::Continue(()) };
                for event in events.items() {
                    if let [Term::Int(previous), Term::Int(tag), detail] = event.args() {
                        events::add(*previous as usize, *tag as usize, || detail.normalized());
                    }
                }
                outcome = interpret(engine, result);
                ControlFlow::Continue(())
            },
        )?;
        outcome
    }

    fn goal<const N: usize>(&self, name: &str, arguments: [Term; N]) -> Term {
        Term::new(name, [Term::Int(self.variant)].into_iter().chain(arguments))
    }

    fn run(&self, engine: &Engine, goal: Term, visit: &mut dyn FnMut(Term) -> ControlFlow<()>) -> Result<(), Stop> {
        let failure = |error| Stop { rule: Symbol::new("program"), cause: Cause::Error(format!("{error:#}")) };
        Session::run(self, engine, &goal, visit).map_err(failure)
    }
}

fn integer(value: u64) -> Term {
    Term::Int(value.try_into().unwrap_or(i64::MAX))
}

/// A request whose arguments are the slot of `program/2`, the state that the `once` flag must end in, and `bounds`.
fn request(name: &str, engine: &Engine, bounds: impl Iterator<Item = u64>) -> Term {
    let mut clauses = engine.rules.predicates.iter().flat_map(|predicate| &predicate.clauses);
    let once = if clauses.any(|clause| clause.usage == Usage::Once) { "used" } else { "unused" };
    Term::new(name, [slot(engine.rules.program()), Term::atom(once)].into_iter().chain(bounds.map(integer)))
}

fn extent_term(engine: &Engine, extent: &Extent) -> Term {
    request("extent", engine, [extent.size.into(), extent.depth.into(), extent.steps].into_iter())
}

fn clause_at(place: &Term) -> Option<ClauseId> {
    match *place.args() {
        [Term::Int(slot), Term::Int(index)] => Some(ClauseId { predicate: slot as usize, index: index as usize }),
        _ => None,
    }
}

fn interpret(engine: &Engine, result: &Term) -> Search<Term> {
    match result.parts() {
        Some(("found", [answer])) => Ok(Some(answer.clone())),
        Some(("stopped", [place, cause])) => Err(Stop {
            rule: clause_at(place).map_or_else(|| Symbol::new("program"), |clause| engine.rules.clause(clause).rule),
            cause: match cause.parts() {
                Some(("out_of_steps", [])) => Cause::OutOfSteps,
                Some(("run_time_error", [why])) => Cause::run_time_error(why),
                _ => Cause::Error(format!("{cause:?}")),
            },
        }),
        _ => Ok(None),
    }
}
