//! Turns the steps of a watched check into features: hashes of the situations that the rules met.
//!
//! A hash depends on the order in which symbols were interned, so only whether two are equal may decide anything.

use rustc_hash::FxHashSet;

use super::{NONE, Step, Watch};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::code::{Instruction, Native};
use crate::logic::engine::compiled::machine::Machine;
use crate::logic::engine::{Failure, Feature, mixed};
use crate::logic::rules::{Builtin, ClauseId};
use crate::logic::term::Path;

/// A binding is the innermost, the second, or further out.
const FURTHEST_BINDING: u64 = 2;
/// No more of an environment than this is searched for a hidden binding.
const BINDINGS_SEARCHED: usize = 40;
/// A failure keeps this many of the goals that it is within.
const CALLERS_KEPT: usize = 64;

/// The first part of each kind of feature's hash.
enum Kind {
    Clause = 1,
    Argument,
    Conclusion,
    Nesting,
    Binding,
    Goal,
    Premise,
}

/// What is known at the time of a failure, before backtracking undoes it.
#[derive(Default)]
pub struct Failing {
    pub progress: u32,
    /// The goal that failed, and then its callers.
    steps: Vec<Step>,
    /// A hash of the outermost constructors of the goal's arguments, and the same for the nearest judgement.
    shapes: [u64; 2],
    /// The heap address of the innermost phrase of the program that a judgement among `steps` is about.
    phrase: usize,
}

impl Machine<'_, Watch> {
    pub(super) fn features(&self) -> Vec<Feature> {
        let mut features = Vec::with_capacity(3 * self.strategy.steps.len());
        for step in &self.strategy.steps {
            features.push(mixed([Kind::Clause as u64, place(step), step.clause.into()]));
            if self.is_lookup(step) {
                features.push(mixed([Kind::Binding as u64, step.route, self.binding(step)]));
            }
            let is_judgement = self.syntax(step).is_some();
            for (index, argument) in self.operands(step).filter(|_| step.level <= 1 || is_judgement) {
                let (index, Some(shape)) = (index as u64, self.constructor(argument)) else { continue };
                features.push(mixed([Kind::Argument as u64, step.route, index, shape]));
                if is_judgement {
                    features.push(mixed([Kind::Conclusion as u64, step.clause.into(), index, shape]));
                    features.extend(argument.arguments().zip(0..).map(|(part, position)| {
                        mixed([Kind::Nesting as u64, shape, position, self.summary(self.store.value(part))])
                    }));
                }
            }
        }
        features
    }

    /// How many parts of the program do nothing: unused names, and empty lists of phrases.
    pub(super) fn idle_parts(&self) -> usize {
        let is_empty_list = |step: &&Step| {
            let walker =
                self.code.predicates.get(step.predicate as usize).filter(|it| it.walks_lists && step.recursion == 0);
            walker.is_some_and(|it| self.store.value(step.arguments as usize + it.structural[0]).has_functor(Cell::NIL))
        };
        self.unused_binders() + self.strategy.steps.iter().filter(is_empty_list).count()
    }

    /// How many of the program's names `binder` declares and no lookup finds. Without lookups there is no telling.
    fn unused_binders(&self) -> usize {
        let steps = || self.strategy.steps.iter();
        let declared = |step: &Step| match self.code.instructions[step.label as usize] {
            Instruction::Builtin(Builtin::Binder, _) if step.predicate == NONE => {
                Some(self.store.value(step.arguments as usize + 1))
            }
            _ => None,
        };
        let found = |step: &Step| Some(self.store.value(self.bindings(step).next()?.1.address()));
        let used: FxHashSet<Cell> = steps().filter(|step| self.is_lookup(step)).filter_map(found).collect();
        let has_lookups = self.code.predicates.iter().any(|predicate| predicate.native == Some(Native::Lookup));
        steps().filter_map(declared).filter(|name| has_lookups && !used.contains(name)).collect::<FxHashSet<_>>().len()
    }

    pub(super) fn note_failure(&mut self) {
        let mut steps = std::mem::take(&mut self.strategy.furthest.steps);
        let step = |number: u32| self.strategy.steps.get(number as usize).copied();
        steps.clear();
        steps.extend(std::iter::successors(step(self.progress - 1), |it| step(it.caller)).take(CALLERS_KEPT));
        let judgement = steps.iter().find(|step| self.syntax(step).is_some());
        let shapes = [steps.first(), judgement].map(|step| step.map_or(0, |step| self.shapes(step)));
        let phrase = steps.iter().filter_map(|step| self.syntax(step)).find(|phrase| !phrase.arguments().is_empty());
        let phrase = phrase.map_or(0, Cell::address);
        self.strategy.furthest = Failing { progress: self.progress, steps, shapes, phrase };
    }

    /// Describes the furthest failure, once the search has failed. The program is the first of `arguments`.
    pub(super) fn failure(&self, arguments: usize) -> Failure {
        let Failing { steps, shapes, phrase, .. } = &self.strategy.furthest;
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
            features: vec![
                (goal, 20),
                (mixed([Kind::Goal as u64, route, shapes[0]]), 5),
                (mixed([Kind::Premise as u64, goal, premise]), 2),
                (mixed([Kind::Premise as u64, premise, shapes[1], route]), 1),
            ],
            clauses: entered.map(id).collect(),
            unmatched: called.iter().flat_map(|predicate| &predicate.all).map(|&clause| id(clause)).collect(),
            phrase: self.path_to(self.store.value(arguments), *phrase),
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

    fn syntax(&self, step: &Step) -> Option<Cell> {
        let position = self.code.predicates.get(step.predicate as usize)?.syntax?;
        Some(self.store.value(step.arguments as usize + position))
    }

    /// The arguments of a call with their positions, apart from a judgement's syntax.
    fn operands(&self, step: &Step) -> impl Iterator<Item = (usize, Cell)> {
        let predicate = self.code.predicates.get(step.predicate as usize);
        let (arity, syntax) = predicate.map_or((0, None), |predicate| (predicate.arity, predicate.syntax));
        let first = step.arguments as usize;
        (0..arity)
            .filter(move |&index| Some(index) != syntax)
            .map(move |index| (index, self.store.value(first + index)))
    }

    fn shapes(&self, step: &Step) -> u64 {
        let own = match self.syntax(step) {
            // A leaf that no rule takes may be out of place for a reason of its own, as `this` is outside a class.
            Some(phrase) if phrase.is_atom() => phrase.key().bits(),
            _ if self.is_lookup(step) => self.bound_value(step).map_or(1, |value| self.summary(value)),
            _ => 0,
        };
        self.operands(step).fold(own, |hash, (_, argument)| mixed([hash, self.constructor(argument).unwrap_or(0)]))
    }

    /// The functor of a term, unless it is a list, a number, a program's own name or unknown.
    fn constructor(&self, term: Cell) -> Option<u64> {
        let is_other = !term.is_structure()
            || term.has_functor(Cell::CONS)
            || term.has_functor(Cell::NIL)
            || term.is_atom() && !self.code.atoms.contains(&term.name());
        (!is_other).then(|| term.key().bits())
    }

    /// A term's constructor, or for a list, its length up to three.
    fn summary(&self, term: Cell) -> u64 {
        self.constructor(term).unwrap_or_else(|| self.store.measure(term).0.min(3) as u64)
    }

    /// The bindings of a lookup's name, each with its position in the environment.
    fn bindings(&self, step: &Step) -> impl Iterator<Item = (u64, Cell)> {
        let [name, environment] = [0, 1].map(|index| self.store.value(step.arguments as usize + index));
        let is_cell = |list: &Cell| list.has_functor(Cell::CONS);
        let next = move |list: &Cell| Some(self.store.value(list.address() + 1)).filter(is_cell);
        let cells = std::iter::successors(Some(environment).filter(is_cell), next).take(BINDINGS_SEARCHED);
        (0..).zip(cells.map(|list| self.store.value(list.address()))).filter(move |(_, binding)| {
            binding.has_functor(Cell::PAIR) && self.store.value(binding.address()).key() == name.key()
        })
    }

    fn bound_value(&self, step: &Step) -> Option<Cell> {
        self.bindings(step).next().map(|(_, binding)| self.store.value(binding.address() + 1))
    }

    /// How far out a lookup found its name, and whether that hides another binding, of the same value or another.
    fn binding(&self, step: &Step) -> u64 {
        let value = |binding: Cell| self.store.value(binding.address() + 1).key();
        let mut bindings = self.bindings(step);
        match (bindings.next(), bindings.next()) {
            (Some((_, inner)), Some((_, outer))) => FURTHEST_BINDING + 1 + u64::from(value(inner) != value(outer)),
            (found, _) => found.map_or(0, |(position, _)| position.min(FURTHEST_BINDING)),
        }
    }
}

fn place(step: &Step) -> u64 {
    mixed([step.route, step.recursion.into(), step.label.into()])
}
