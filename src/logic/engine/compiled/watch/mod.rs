//! Runs rules forwards as `check` does, and records each goal, so that `features` can say what the check went through.

mod failure;
mod features;
mod references;

use super::cell::Cell;
use super::check::load_arguments;
use super::code::{ClauseCode, Code, Label, Native, Site};
use super::machine::{Invocation, Machine, Strategy};
use super::store::{Store, with_store};
use crate::logic::engine::{Solution, Watched, mixed};
use crate::logic::rules::Direction;
use crate::logic::term::Term;
use failure::Failing;

/// Helpers this many calls below a rule are no longer told apart by the way that led to them.
const LEVELS_WITH_A_ROUTE: u8 = 3;
/// Recursion is counted as none, one level, or more.
const DEEPEST_RECURSION: u8 = 2;

const HELPERS_IN_A_CYCLE: usize = 4;

const NONE: u32 = u32::MAX;

/// A goal of the current derivation.
#[derive(Clone, Copy)]
struct Step {
    /// A hash of the call sites from the nearest rule down to this goal.
    route: u64,
    /// How many helpers stand between the nearest rule and this goal.
    level: u8,
    /// How often its predicate has called itself to get here.
    recursion: u8,
    label: Label,
    caller: u32,
    /// `NONE` for a goal that is built in.
    predicate: u32,
    arguments: u32,
    /// The position in the code of the clause that it entered, or `NONE`.
    clause: u32,
    /// The nearest judgement at or above it, or `NONE`.
    judgement: u32,
    /// It is a judgement whose caller already has, or goes on to test, what it finds.
    is_tested: bool,
}

/// The machine's progress is the number of `steps` that belong to the current derivation.
#[derive(Default)]
struct Watch {
    steps: Vec<Step>,
    /// The failure that came after the most steps, which is taken for the program's error.
    furthest: Failing,
}

pub fn watch(code: &Code, program: &Term, steps: u64) -> Watched {
    with_store(0, steps, |store| {
        let mut watched = Watched::of(Ok(None));
        let outcome = load_arguments(store, program).and_then(|arguments| {
            number_names(code, store, arguments);
            let mut machine = Machine::new(code, store, Watch::default());
            if !machine.check(code.program, arguments, NONE)? {
                watched.failure = Some(machine.failure(arguments));
                return Ok(None);
            }
            let output = machine.answer(arguments + 1)?;
            machine.strategy.steps.truncate(machine.progress as usize);
            let entered = machine.strategy.steps.iter().filter_map(|step| code.clauses.get(step.clause as usize));
            watched.clauses = entered.clone().map(|clause| clause.id).collect();
            watched.features = machine.features();
            watched.empty_lists = machine.empty_lists();
            (watched.binders, watched.references) = (machine.binders(), machine.references());
            let rules = entered.filter(|clause| clause.is_rule).map(|clause| clause.id).collect();
            Ok(Some(Solution { output, rules }))
        });
        Watched { outcome, steps: steps.saturating_sub(store.fuel.max(0) as u64), ..watched }
    })
}

/// Gives each occurrence of a name its number as a note, which tells two binders of one name apart.
fn number_names(code: &Code, store: &mut Store, program: usize) {
    let (mut waiting, mut count) = (vec![program], 0);
    while let Some(address) = waiting.pop() {
        let cell = store.heap[address];
        if cell.is_atom() && !code.names.serials(cell.name()).is_empty() {
            count += 1;
            store.heap[address] = cell.offset(count);
        }
        waiting.extend(cell.arguments().rev());
    }
}

impl Machine<'_, Watch> {
    /// Adds a goal that `caller` runs at `label`, and returns its number.
    fn record(&mut self, caller: u32, label: Label, predicate: u32, arguments: u32) -> u32 {
        let steps = &mut self.strategy.steps;
        steps.truncate(self.progress as usize);
        let is_in_a_helper = |above: &&Step| {
            above.caller != NONE && self.code.clauses.get(above.clause as usize).is_none_or(|clause| !clause.is_rule)
        };
        let helper = |number: u32| steps.get(number as usize).filter(is_in_a_helper);
        // A helper may reach itself through another, as one does that walks a list with `maplist`.
        let helpers = std::iter::successors(helper(caller), |above| helper(above.caller));
        let (route, level, recursion) = match helper(caller) {
            None => (label.into(), 0, 0),
            _ if let Some(earlier) = helpers.take(HELPERS_IN_A_CYCLE).find(|above| above.predicate == predicate) => {
                (earlier.route, earlier.level, DEEPEST_RECURSION.min(earlier.recursion + 1))
            }
            Some(above) if above.level == LEVELS_WITH_A_ROUTE => (label.into(), above.level, 0),
            Some(above) => (mixed([above.route, above.recursion.into(), label.into()]), above.level + 1, 0),
        };
        let judgement = steps.get(caller as usize).map_or(NONE, |above| above.judgement);
        let (clause, is_tested) = (NONE, false);
        steps.push(Step { route, level, recursion, label, caller, predicate, arguments, clause, judgement, is_tested });
        self.progress += 1;
        self.progress - 1
    }

    fn is_lookup(&self, step: &Step) -> bool {
        self.code.predicates.get(step.predicate as usize).is_some_and(|it| it.native == Some(Native::Lookup))
    }
}

impl Strategy for Watch {
    /// The number of the step whose clause is running.
    type Context = u32;
    const DIRECTION: Direction = Direction::Checking;
    const SEES_MEMBERS: bool = true;

    fn intercept(machine: &mut Machine<Self>, call: &mut Invocation<u32>, site: &Site) -> Option<bool> {
        call.context = machine.record(call.context, machine.last_label, call.predicate, call.arguments);
        let predicate = &machine.code.predicates[call.predicate as usize];
        if predicate.syntax.is_some() {
            let mut arguments = (0..predicate.arity).map(|index| machine.store.value(call.arguments as usize + index));
            let step = &mut machine.strategy.steps[call.context as usize];
            (step.judgement, step.is_tested) = (call.context, site.is_tested || !arguments.any(Cell::is_reference));
        }
        None
    }

    fn tests(machine: &mut Machine<Self>, label: Label, arguments: usize, &caller: &u32) {
        machine.record(caller, label, NONE, arguments as u32);
    }

    fn fails(machine: &mut Machine<Self>) {
        if machine.progress > machine.strategy.furthest.progress {
            machine.note_failure();
        }
    }

    fn descend(_: &mut Machine<Self>, _: &mut Invocation<u32>, _: &Site, _: usize) -> bool {
        true
    }

    fn settling(context: u32, _: u32) -> u32 {
        context
    }

    fn admits(_: &Machine<Self>, clause: &ClauseCode, _: &u32) -> bool {
        !clause.once && !clause.is_reordered
    }

    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, &step: &u32) -> bool {
        machine.strategy.steps[step as usize].clause =
            machine.code.predicates[clause.id.predicate].all[clause.id.index];
        true
    }
}
