//! Enlarges a well-typed program by deriving larger phrases in place of its literals.
//!
//! A forward check gives each literal's judgement, with its environment and its type. Another phrase that satisfies the
//! same judgement fits the rest of the program, so each is derived by itself, and a failure costs only that phrase.

use std::ops::Range;

use super::sketch::Given;
use super::weights::Mood;
use super::{Context, Sample};
use crate::logic::choices::{Choices, within};
use crate::logic::engine::compiled::cell::Cell;
use crate::logic::engine::compiled::check::load_arguments;
use crate::logic::engine::compiled::code::{ClauseCode, Code, Site};
use crate::logic::engine::compiled::machine::{Invocation, Machine, Strategy};
use crate::logic::engine::compiled::store::{Store, with_store};
use crate::logic::engine::{Sketch, Target};
use crate::logic::rules::Direction;
use crate::logic::term::Term;

/// A new phrase has about this many nodes, if there are literals enough. Larger ones waste more of their steps.
const NODES_PER_PHRASE: u32 = 16;
const MOST_FAILURES: u32 = 6;
/// An atom's address bits tell its occurrences apart. Those up to this are taken by the bits of names.
const FIRST_TAG: usize = 65;
/// The position that a fuzzer's bytes know the order of the literals by.
const ORDER: u32 = u32::MAX - 5;

/// The strategy of a check that lists its judgements. The machine's progress is how many belong to the derivation.
#[derive(Default)]
struct Locate(Vec<Judgement>);

#[derive(Clone, Copy)]
struct Judgement {
    predicate: u32,
    arguments: u32,
    /// One more than the index of the judgement that it is a premise of, and 0 for none.
    parent: u32,
    depth: u32,
    size: u32,
    is_literal: bool,
    has_hints: bool,
}

/// A literal of the program, and the address that holds it.
struct Spot {
    judgement: Judgement,
    address: usize,
}

/// The enlarged program, which may have holes, with its size. The subterm at `fixed` stays as it is.
pub fn enlarge(
    code: &Code,
    program: &Term,
    fixed: Option<&[usize]>,
    target: &Target,
    choices: &mut Choices,
) -> Option<(Term, u32)> {
    with_store(code.names.pools().count(), target.steps, |store| {
        let first = store.top;
        let arguments = load_arguments(store, program).ok()?;
        let given = Given::new(code, store, first..arguments, &Sketch::BLANK);
        tag_atoms(code, store, first..arguments);
        let judgements = locate(code, store, arguments)?;
        let size: u32 = judgements.iter().map(|judgement| judgement.size).sum();
        let mut spots = spots(code, store, &judgements, first..arguments);
        if let Some(fixed) = fixed {
            let touching = addresses_touching(store, arguments, fixed);
            spots.retain(|spot| !touching.contains(&spot.address));
        }
        choices.seat(ORDER);
        choices.shuffle(&mut spots);

        let mood = Mood::draw(NODES_PER_PHRASE, true, choices);
        let mut machine = Machine::new(code, store, Sample::new(code, target, choices, given, mood));
        machine.progress = size;
        let (mut derived, mut failures) = (Vec::new(), 0);
        while let Some(spot) = spots.pop().filter(|_| machine.progress < target.aim && failures < MOST_FAILURES) {
            let spare = target.aim - machine.progress;
            let phrases = spare.div_ceil(NODES_PER_PHRASE).min(spots.len() as u32 + 1);
            match machine.derive_in_place(&spot, spare.div_ceil(phrases)) {
                Some(phrase) => derived.push((spot.address, phrase)),
                None => failures += 1,
            }
        }
        (!derived.is_empty()).then_some(())?;
        derived.into_iter().for_each(|(address, phrase)| machine.store.heap[address] = phrase);
        machine.store.fuel = i64::try_from(target.steps).unwrap_or(i64::MAX);
        Some((machine.answer(arguments).ok()?, machine.progress))
    })
}

fn tag_atoms(code: &Code, store: &mut Store, cells: Range<usize>) {
    for address in cells {
        let cell = store.heap[address];
        if cell.is_atom() && cell != Cell::NIL && code.names.serials(cell.name()).is_empty() {
            store.heap[address] = cell.offset(FIRST_TAG + address);
        }
    }
}

fn locate(code: &Code, store: &mut Store, arguments: usize) -> Option<Vec<Judgement>> {
    let mut machine = Machine::new(code, store, Locate::default());
    machine.start(code.program, arguments, 0).ok()?.then_some(())?;
    machine.strategy.0.truncate(machine.progress as usize);
    Some(std::mem::take(&mut machine.strategy.0))
}

/// The literals that may give way. A hint in the rule above one may be what made it a literal.
fn spots(code: &Code, store: &Store, judgements: &[Judgement], cells: Range<usize>) -> Vec<Spot> {
    let is_free = |judgement: &&Judgement| {
        judgement.is_literal && judgement.parent.checked_sub(1).is_none_or(|it| !judgements[it as usize].has_hints)
    };
    let mut phrases: Vec<(u64, Judgement)> = Vec::new();
    for &judgement in judgements.iter().filter(is_free) {
        let position = code.predicates[judgement.predicate as usize].syntax.expect("it is a judgement");
        let phrase = store.value(judgement.arguments as usize + position);
        let has_a_name = |cell: Cell| cell.is_atom() && !code.names.serials(cell.name()).is_empty();
        // A use of a name may be what the program was kept for, and a declaration has uses that need it.
        if phrase.is_structure() && !has_a_name(phrase) && !phrase.arguments().any(|it| has_a_name(store.value(it))) {
            phrases.push((phrase.bits(), judgement));
        }
    }
    phrases.sort_by_key(|(bits, _)| *bits);
    phrases.dedup_by_key(|(bits, _)| *bits);
    let spot = |address: usize| {
        let found = phrases.binary_search_by_key(&store.heap[address].bits(), |(bits, _)| *bits).ok()?;
        Some(Spot { judgement: phrases[found].1, address })
    };
    cells.filter(|&address| store.heap[address] != Cell::NIL).filter_map(spot).collect()
}

/// The addresses that hold the subterm at a path, its parts, and the terms around it.
fn addresses_touching(store: &Store, root: usize, path: &[usize]) -> Vec<usize> {
    let mut found = vec![root];
    for (depth, index) in path.iter().enumerate() {
        found.push(store.value(found[depth]).address() + index);
    }
    let mut visited = path.len();
    while let Some(&address) = found.get(visited) {
        found.extend(store.value(address).arguments());
        visited += 1;
    }
    found
}

impl Machine<'_, Sample<'_>> {
    /// Derives a phrase with about `room` nodes more than the literal, or leaves everything as it was.
    fn derive_in_place(&mut self, spot: &Spot, room: u32) -> Option<Cell> {
        let Judgement { predicate, arguments, depth, size, .. } = spot.judgement;
        let (mark, before, target) = (self.store.mark(), self.progress, self.strategy.target);
        let callee = &self.code.predicates[predicate as usize];
        let copy = self.store.allocate(callee.arity);
        for index in 0..callee.arity {
            self.store.heap[copy + index] = self.store.value(arguments as usize + index);
        }
        let phrase = copy + callee.syntax?;
        self.store.heap[phrase] = Cell::UNBOUND;
        self.store.fuel = i64::try_from(target.steps / u64::from(target.aim) * u64::from(room + 1)).unwrap_or(i64::MAX);
        self.progress -= size;
        let context = Context {
            aim: before + room,
            depth: target.depth.saturating_sub(depth),
            closing: false,
            position: within(ORDER, spot.address as u32),
            ..Context::at_the_root(target, false)
        };
        let is_larger = self.start(predicate as usize, copy, context) == Ok(true) && self.progress > before;
        self.choices.clear();
        self.frames.clear();
        self.store.woken.clear();
        if !is_larger {
            self.store.restore(mark);
            self.progress = before;
        }
        is_larger.then(|| self.store.value(phrase))
    }
}

impl Strategy for Locate {
    /// One more than the index of the nearest judgement, and 0 for none.
    type Context = u32;
    const DIRECTION: Direction = Direction::Checking;

    fn descend(machine: &mut Machine<Self>, call: &mut Invocation<u32>, _: &Site, _: usize) -> bool {
        if machine.code.predicates[call.predicate as usize].syntax.is_some() {
            let (Invocation { predicate, arguments, context: parent, .. }, all) = (*call, &mut machine.strategy.0);
            all.truncate(machine.progress as usize);
            let depth = parent.checked_sub(1).map_or(0, |index| all[index as usize].depth + 1);
            all.push(Judgement { predicate, arguments, parent, depth, size: 0, is_literal: false, has_hints: false });
            machine.progress += 1;
            call.context = machine.progress;
        }
        true
    }

    fn settling(context: u32, _: u32) -> u32 {
        context
    }

    fn admits(_: &Machine<Self>, clause: &ClauseCode, _: &u32) -> bool {
        !clause.once && !clause.is_reordered
    }

    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, context: &u32) -> bool {
        if machine.code.predicates[clause.id.predicate].syntax.is_some() {
            let judgement = &mut machine.strategy.0[*context as usize - 1];
            (judgement.size, judgement.is_literal) = (clause.size, clause.plan.leaf);
            judgement.has_hints = clause.has_hints;
        }
        true
    }
}
