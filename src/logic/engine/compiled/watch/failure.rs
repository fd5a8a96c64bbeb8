//! Describes the goal at which a watched check got furthest before it failed.

use super::features::place;
use super::references::occurrence;
use super::{NONE, Step, Watch};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::Instruction;
use crate::logic::engine::compiled::machine::Machine;
use crate::logic::engine::{Failure, Reference, mixed};
use crate::logic::rules::{Builtin, ClauseId};
use crate::logic::term::Path;

/// A failure keeps this many of the goals that it is within.
const CALLERS_KEPT: usize = 64;
/// This many steps before a failure are searched for a lookup, and for helpers.
const STEPS_SEARCHED: usize = 8;
const HELPERS_KEPT: usize = 2;
/// This many are searched for the phrase that was checked before.
const STEPS_TO_A_SOURCE: usize = 60;

/// The first part of each kind of mark's hash.
enum Kind {
    Goal = 1,
    Premise,
    Keywords,
    Source,
    Rest,
}

/// What is known at the time of a failure, before backtracking undoes it.
#[derive(Default)]
pub struct Failing {
    pub progress: u32,
    /// The goal that failed, and then its callers.
    steps: Vec<Step>,
    /// A hash of the outermost constructors of the goal's arguments, and the same for the nearest judgement.
    shapes: [u64; 2],
    /// A hash of the premise that it is within, with the operators and other keywords of that rule's phrase.
    keywords: u64,
    /// The clause of the last phrase that was checked for the same rule, with a hash of what it found.
    source: Option<(u32, u64)>,
    /// A hash of the nearest walk down a list, with whether elements come before and after the one that failed.
    walk: u64,
    /// The heap address of the innermost phrase of the program that a judgement among `steps` is about.
    phrase: usize,
    names: [Option<usize>; 2],
    is_unbound: bool,
    last_reference: Option<Reference>,
    /// The clauses of the last helpers that succeeded.
    helpers: [Option<u32>; HELPERS_KEPT],
}

impl Machine<'_, Watch> {
    pub(super) fn note_failure(&mut self) {
        let mut steps = std::mem::take(&mut self.strategy.furthest.steps);
        let step = |number: u32| self.strategy.steps.get(number as usize).copied();
        steps.clear();
        steps.extend(std::iter::successors(step(self.progress - 1), |it| step(it.caller)).take(CALLERS_KEPT));
        let judgement = steps.iter().find(|step| self.syntax(step).is_some());
        let shapes = [steps.first(), judgement].map(|step| step.map_or(0, |step| self.shapes(step)));
        let phrase = steps.iter().filter_map(|step| self.syntax(step)).find(|phrase| !phrase.arguments().is_empty());
        let phrase = phrase.map_or(0, Cell::address);
        let premise = steps.windows(2).find_map(|pair| Some((pair[0].label, self.syntax(&pair[1])?)));
        let keywords = premise.map_or(0, |(label, phrase)| {
            let atoms = phrase.arguments().map(|part| self.store.value(part)).filter(|part| part.is_atom());
            atoms.filter_map(|atom| self.constructor(atom)).fold(label.into(), |hash, atom| mixed([hash, atom]))
        });
        let goal = steps.first();
        let names = [0, 1].map(|index| {
            let goal = goal.filter(|goal| index < self.arity(goal))?;
            let argument = self.store.value(goal.arguments as usize + index);
            let key = || argument.arguments().next().filter(|_| index == 0 && self.has_searched_in_vain(goal));
            occurrence(argument).or_else(|| occurrence(self.store.value(key()?)))
        });
        let is_unbound = goal.is_some_and(|goal| {
            self.is_lookup(goal) && self.bindings(goal).next().is_none() || self.has_searched_in_vain(goal)
        });
        let earlier = self.strategy.steps[..self.progress as usize - 1].iter().rev().take(STEPS_SEARCHED);
        let mut helpers = earlier.clone().filter(|step| step.clause != NONE && self.syntax(step).is_none());
        let helpers = [(); HELPERS_KEPT].map(|()| helpers.next().map(|step| step.clause));
        let last_reference = earlier.clone().find_map(|step| self.reference(step));
        let (source, walk) = (goal.and_then(|goal| self.source(goal)), self.walk(&steps).unwrap_or(0));
        self.strategy.furthest = Failing {
            progress: self.progress,
            steps,
            shapes,
            keywords,
            source,
            walk,
            phrase,
            names,
            is_unbound,
            last_reference,
            helpers,
        };
    }

    /// Whether a goal has come to the end of a list in its search for a structure, as `member/2` and `select/3` do.
    fn has_searched_in_vain(&self, goal: &Step) -> bool {
        let argument = |index: usize| self.store.value(goal.arguments as usize + index);
        self.code.predicates.get(goal.predicate as usize).is_some_and(|it| it.structural.first() == Some(&1))
            && argument(1).has_functor(Cell::NIL)
            && !argument(0).arguments().is_empty()
    }

    fn source(&self, goal: &Step) -> Option<(u32, u64)> {
        let steps = &self.strategy.steps[..self.progress as usize];
        let since = steps.get(goal.judgement as usize..)?.iter().rev().take(STEPS_TO_A_SOURCE);
        let inner = since.map(|step| step.judgement).find(|&judgement| judgement != goal.judgement)?;
        let above = |step: &Step| steps.get(step.caller as usize).map_or(NONE, |caller| caller.judgement);
        let mut outwards = std::iter::successors(steps.get(inner as usize), |step| steps.get(above(step) as usize));
        let source = outwards.find(|step| above(step) == goal.judgement).filter(|step| step.clause != NONE)?;
        Some((source.clause, self.operands(source).last().and_then(|(_, found)| self.constructor(found)).unwrap_or(0)))
    }

    /// `steps` are a goal and its callers, the innermost first.
    fn walk(&self, steps: &[Step]) -> Option<u64> {
        steps.iter().skip(1).take(STEPS_SEARCHED).find_map(|step| {
            let list = *self.code.predicates.get(step.predicate as usize)?.structural.last()?;
            let list =
                Some(self.store.value(step.arguments as usize + list)).filter(|it| it.has_functor(Cell::CONS))?;
            let is_last = self.store.value(list.address() + 1).has_functor(Cell::NIL);
            Some(mixed([step.route, step.recursion.into(), is_last.into()]))
        })
    }

    /// Describes the furthest failure, once the search has failed. The program is the first of `arguments`.
    pub(super) fn failure(&self, arguments: usize) -> Failure {
        let Failing {
            steps, shapes, keywords, source, walk, phrase, names, is_unbound, last_reference, helpers, ..
        } = &self.strategy.furthest;
        let is_judgement =
            |step: &&Step| self.code.predicates.get(step.predicate as usize).is_some_and(|it| it.syntax.is_some());
        let [goal, premise] = [steps.first(), steps.iter().find(is_judgement)].map(|step| step.map_or(0, place));
        // The goal that failed has no clause of its own to blame, so all its predicate's clauses are suspects.
        let called = steps.first().and_then(|step| self.code.predicates.get(step.predicate as usize));
        let entered = steps.iter().skip(1).map(|step| step.clause).filter(|&clause| clause != NONE);
        let route = steps.first().map_or(0, |step| step.route);
        let id = |clause: u32| -> ClauseId { self.code.clauses[clause as usize].id };
        Failure {
            site: goal,
            clash: mixed([premise, route, shapes[0], shapes[1]]),
            marks: vec![
                (goal, 20),
                (mixed([Kind::Keywords as u64, *keywords]), 10),
                (mixed([Kind::Goal as u64, route, shapes[0]]), 5),
                (mixed([Kind::Premise as u64, goal, premise]), 2),
                (mixed([Kind::Premise as u64, premise, shapes[1], route]), 1),
                (mixed([Kind::Rest as u64, *walk, route]), 6),
                (source.map_or(0, |(clause, found)| mixed([Kind::Source as u64, clause.into(), found])), 4),
            ],
            clauses: entered.map(id).collect(),
            beside: called
                .iter()
                .flat_map(|it| it.all.iter())
                .chain(helpers.iter().flatten())
                .map(|&clause| id(clause))
                .collect(),
            source: source.map(|(clause, _)| id(clause)),
            phrase: self.path_to(self.store.value(arguments), *phrase),
            names: names.iter().flatten().copied().collect(),
            is_unbound: *is_unbound,
            last_reference: *last_reference,
        }
    }

    /// The program was loaded parents first, so a part lies within the last argument that starts at or before it.
    fn path_to(&self, mut term: Cell, address: usize) -> Path {
        let mut path = Path::new();
        while term.address() != address {
            let parts = term.arguments().map(|part| self.store.value(part)).enumerate();
            let holds_it = |(_, part): &(usize, Cell)| !part.arguments().is_empty() && part.address() <= address;
            let Some((index, part)) = parts.rev().find(holds_it).filter(|(_, it)| !it.has_functor(Cell::WIDE)) else {
                return Path::new();
            };
            path.push(index);
            term = part;
        }
        path
    }

    fn shapes(&self, step: &Step) -> u64 {
        let own = match self.syntax(step) {
            // A leaf that no rule takes may be out of place for a reason of its own, as `this` is outside a class.
            Some(phrase) if phrase.is_atom() => phrase.key().bits(),
            _ if self.is_lookup(step) => self.bound_value(step).map_or(1, |value| {
                mixed([self.summary(value), self.clash(value, self.store.value(step.arguments as usize + 2))])
            }),
            _ => 0,
        };
        self.operands(step).fold(own, |hash, (_, argument)| mixed([hash, self.constructor(argument).unwrap_or(0)]))
    }

    /// Which of their parts is the first to differ, counted from 1, if two terms have one constructor.
    fn clash(&self, one: Cell, other: Cell) -> u64 {
        let differ = |(one, other): (usize, usize)| {
            let [one, other] = [one, other].map(|address| self.store.value(address));
            !one.is_reference() && !other.is_reference() && one.key() != other.key()
        };
        let mut parts = one.arguments().zip(other.arguments()).filter(|_| one.key() == other.key());
        parts.position(differ).map_or(0, |position| position as u64 + 1)
    }

    /// How many arguments of a goal are known to be on the heap.
    fn arity(&self, step: &Step) -> usize {
        match (self.code.predicates.get(step.predicate as usize), &self.code.instructions[step.label as usize]) {
            (Some(predicate), _) => predicate.arity,
            (None, Instruction::Builtin(Builtin::Dif, _)) => 2,
            (None, _) => 0,
        }
    }
}
