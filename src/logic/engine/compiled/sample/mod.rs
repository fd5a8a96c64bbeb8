//! Draws one random derivation of about a given size.
//!
//! A judgement tries a few clauses, commits to the first that finishes, and otherwise fails upwards. `budget` shares
//! the size among premises, `weights` says how likely each clause is, and `naming` steers towards using each name.

mod budget;
mod enlarge;
mod naming;
mod sketch;
mod weights;

use super::cell::Cell;
use super::check::load_arguments;
use super::code::{Call, ClauseCode, Code, FINISH, PredicateCode, Site};
use super::machine::{Alternatives, Frame, Invocation, Machine, Strategy};
use super::store::{Register, with_store};
use crate::logic::choices::{Choices, within};
use crate::logic::engine::{Search, Sketch, Target};
use crate::logic::rules::Direction;
use crate::logic::term::Term;
pub use enlarge::enlarge;
use sketch::Given;
use weights::{Candidate, Mood};

/// A judgement fails upwards after this many clauses have failed in their premises.
const FAILURES_ALLOWED: u8 = 3;
/// A judgement also stops retrying once `PATIENCE` judgements, plus `PATIENCE_PER_NODE` for each node of its budget,
/// have been entered below it.
const PATIENCE: u32 = 6;
const PATIENCE_PER_NODE: u32 = 2;
/// How often a finished derivation may be turned down for ending the program too small.
const REDOS_FOR_SIZE: u8 = 6;

/// A rule fails once its side conditions have backtracked this often, since a helper that invents terms never runs out
/// of answers.
const RETRIES_ALLOWED: u32 = 60;

/// The machine's progress is the number of nodes derived so far, without those of the sketch.
struct Sample<'a> {
    target: &'a Target,
    choices: &'a mut Choices,
    given: Given,
    mood: Mood,
    /// How often each clause has finished in this attempt.
    uses: Vec<u16>,
    /// Counts the judgements entered, which tells a costly failure from a cheap one.
    entered: u32,
    /// How often helpers have been backtracked into since a judgement was last tried or finished.
    retries: u32,
    /// Whether the last failure came from turning down a finished derivation.
    turned_down: bool,
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The size that this goal aims to end at.
    aim: u32,
    /// The size that it may not pass.
    ceiling: u32,
    /// How many more judgements may nest.
    depth: u32,
    /// How many levels the helpers above have invented.
    invention: u8,
    inventing: bool,
    /// How many elements the list that a helper is inventing has so far.
    length: u8,
    /// The goal is about a part of the sketch, which costs no budget.
    is_given: bool,
    /// That part has its gaps further down, so the hints of its rule have nothing to decide.
    has_no_own_gap: bool,
    /// How many judgements in a row have had no budget left.
    starvation: u8,
    /// No later goal can grow, so this one decides the program's size.
    closing: bool,
    settling: bool,
    /// Only names that nothing uses yet may be looked up.
    unused_only: bool,
    /// The number of choice points up to that of the nearest judgement.
    barrier: u32,
    attempt: Attempt,
    /// A hash of the path from the root to this goal, which stays the same when another part of the program changes.
    position: u32,
}

/// The state of the tries at one choice point.
#[derive(Clone, Copy, Default)]
struct Attempt {
    weighed: bool,
    /// The heap address of the candidate being tried, or 0.
    trying: u32,
    entered: u32,
    /// No clause is tried once this many judgements have been entered, which keeps the cost of a failure linear.
    deadline: u32,
    failures: u8,
    redos: u8,
}

/// What a judgement's `Finish` frame keeps in its slots.
struct Entry {
    entered: u32,
    unused: u64,
    just_bound: u64,
    just_declared: u64,
}

/// A program, if this attempt gave one, and the steps that it took.
pub fn sample(code: &Code, sketch: &Sketch, target: &Target, choices: &mut Choices) -> (Search<Term>, u64) {
    with_store(code.names.pools().count(), target.steps, |store| {
        let first = store.top;
        let arguments = match load_arguments(store, &sketch.program) {
            Ok(arguments) => arguments,
            Err(stop) => return (Err(stop), 0),
        };
        let given = Given::new(code, store, first..arguments, sketch);
        // From here on, sizes count only the new nodes.
        let [least, most, aim] =
            [*target.sizes.start(), *target.sizes.end(), target.aim].map(|size| size.saturating_sub(sketch.size));
        let target = &Target { sizes: least..=most, aim, ..*target };
        let is_given = !sketch.program.is_var();
        let mood = Mood::draw(aim / sketch.gaps.max(1), is_given, choices);
        let mut machine = Machine::new(code, store, Sample::new(code, target, choices, given, mood));
        machine.settles |= sketch.defers;
        let found = machine.start(code.program, arguments, Context::at_the_root(target, is_given)).and_then(|found| {
            let is_wanted =
                found && (is_given || target.sizes.contains(&machine.progress)) && machine.once_is_settled();
            is_wanted.then(|| machine.answer(arguments)).transpose()
        });
        (found, target.steps.saturating_sub(machine.store.fuel.max(0) as u64))
    })
}

impl<'a> Sample<'a> {
    fn new(code: &Code, target: &'a Target, choices: &'a mut Choices, given: Given, mood: Mood) -> Sample<'a> {
        let uses = vec![0; code.clauses.len()];
        Sample { target, choices, given, mood, uses, entered: 0, retries: 0, turned_down: false }
    }
}

impl Context {
    fn at_the_root(target: &Target, is_given: bool) -> Context {
        let (aim, ceiling, depth) = (target.aim, *target.sizes.end(), target.depth);
        Context { aim, ceiling, depth, is_given, closing: true, ..Context::default() }
    }
}

impl Strategy for Sample<'_> {
    type Context = Context;
    const DIRECTION: Direction = Direction::Generating;
    const DRAWS_ITEMS: bool = true;

    fn descend(machine: &mut Machine<Self>, call: &mut Invocation<Context>, site: &Site, slots: usize) -> bool {
        let predicate = &machine.code.predicates[call.predicate as usize];
        let (arguments, context) = (call.arguments as usize, &mut call.context);
        context.attempt = Attempt::default();
        context.position = within(context.position, site.number);
        machine.strategy.choices.seat(context.position);
        context.settling |= predicate.delayed;
        if site.recursive && predicate.collects_lists {
            context.length = context.length.saturating_add(1);
        } else {
            (context.invention, context.length) = (context.invention.saturating_add(context.inventing.into()), 0);
        }
        if predicate.sized && !context.is_given {
            budget::share(machine, predicate, arguments, site, slots, context);
        } else if predicate.sized && machine.is_gap(predicate, arguments) {
            machine.open_gap(context);
            budget::share(machine, predicate, arguments, &Site::default(), slots, context);
        }
        context.inventing = predicate.invents(&machine.store, arguments);
        context.has_no_own_gap = context.is_given
            && predicate.syntax.is_some_and(|position| !machine.has_gap_as_a_part(arguments + position));
        predicate.syntax.is_none() || machine.begin_judgement(call)
    }

    #[inline(always)]
    fn intercept(machine: &mut Machine<Self>, call: &mut Invocation<Context>, _: &Site) -> Option<bool> {
        (call.context.is_given && machine.is_about_a_whole_phrase(call))
            .then(|| machine.check_call(call.predicate, call.arguments))
    }

    #[inline(always)]
    fn checks(context: &Context) -> bool {
        context.has_no_own_gap
    }

    fn settling(context: Context, position: u32) -> Context {
        Context { settling: true, position, ..context }
    }

    fn position(context: &Context, site: &Site) -> u32 {
        within(context.position, site.number)
    }

    #[inline(always)]
    fn postpones(machine: &Machine<Self>, call: &Call, arguments: usize, context: &Context) -> bool {
        let predicate = &machine.code.predicates[call.predicate as usize];
        !context.settling
            && if context.is_given { machine.waits(predicate, &call.site, arguments) } else { call.site.is_delayed }
    }

    #[inline]
    fn admits(machine: &Machine<Self>, clause: &ClauseCode, context: &Context) -> bool {
        if context.is_given && clause.is_rule {
            return machine.may_use(clause) && !(clause.is_reordered && context.has_no_own_gap);
        }
        let fits = clause.plan.least_size == 0 || machine.progress + clause.plan.least_size <= context.ceiling;
        let nests_too_deep = context.depth == 0 && clause.is_rule && !clause.plan.leaf;
        fits && !nests_too_deep && clause.weight > 0.0 && machine.may_use(clause)
    }

    fn retries(predicate: &PredicateCode) -> bool {
        predicate.syntax.is_some()
    }

    fn next(machine: &mut Machine<Self>) -> Option<(Cell, Invocation<Context>)> {
        let choice = machine.choices.last()?;
        let predicate = &machine.code.predicates[choice.call.predicate as usize];
        let next = match choice.kind {
            Alternatives::Items(native) => return machine.draw_item(native),
            _ if predicate.ordered => return Some(machine.take_first()),
            _ if predicate.syntax.is_none() => return machine.draw_helper_clause(),
            _ => machine.draw_rule(),
        };
        if next.is_none() {
            machine.choices.pop();
        }
        next
    }

    #[inline]
    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, context: &Context) -> bool {
        machine.progress += if context.is_given { 0 } else { clause.size };
        if clause.once {
            machine.store.set_register(Register::OnceUsed, 1);
        }
        true
    }

    fn name(machine: &mut Machine<Self>, class: usize, may_repeat: bool) -> Cell {
        machine.draw_name(class, may_repeat)
    }

    fn finish(machine: &mut Machine<Self>, frame: Frame<Context>) -> bool {
        let slot = |slot: usize| machine.store.heap[frame.slots as usize + slot].bits();
        let entry = Entry { entered: slot(0) as u32, unused: slot(1), just_bound: slot(2), just_declared: slot(3) };
        machine.finish_judgement(&entry, frame.context.barrier as usize)
    }
}

impl Machine<'_, Sample<'_>> {
    fn begin_judgement(&mut self, call: &mut Invocation<Context>) -> bool {
        let context = &mut call.context;
        let Some(depth) = context.depth.checked_sub(1) else { return false };
        // Drop the choice points of earlier side conditions, so that if this premise fails, its rule fails without
        // retrying them.
        self.choices.truncate(context.barrier as usize);
        self.strategy.entered += 1;
        let starvation = if context.aim > self.progress || context.is_given { 0 } else { context.starvation + 1 };
        let barrier = self.choices.len() as u32 + 1;
        context.attempt.deadline =
            self.strategy.entered + PATIENCE + PATIENCE_PER_NODE * context.aim.saturating_sub(self.progress);
        *context = Context { depth, starvation, barrier, invention: 0, unused_only: false, ..*context };

        let entry = [
            self.strategy.entered.into(),
            self.store.register(Register::Unused),
            self.store.register(Register::JustBound),
            self.store.register(Register::JustDeclared),
        ];
        let slots = self.store.structure(Cell::NIL, entry.map(Cell::raw)).address();
        self.store.set_register(Register::JustBound, 0);
        if self.code.predicates[call.predicate as usize].is_expression() {
            self.store.set_register(Register::JustDeclared, 0);
        }
        call.then = self.push_frame(FINISH, slots, call.then, call.context);
        starvation <= weights::STARVATION_ALLOWED
    }

    /// Accepts a judgement's derivation and commits to it, or turns it down so that another is drawn.
    fn finish_judgement(&mut self, entry: &Entry, barrier: usize) -> bool {
        self.choices.truncate(barrier);
        self.strategy.retries = 0;
        let Some(Invocation { predicate, arguments, context, .. }) = self.choices.last().map(|choice| choice.call)
        else {
            return true;
        };
        let clause = Candidate::from(self.store.heap[context.attempt.trying as usize]).clause as usize;
        if self.code.clauses[clause].plan.reads_name {
            self.note_names_read(predicate, arguments);
        }
        let too_small = context.closing && !context.is_given && self.progress < *self.strategy.target.sizes.start();
        let is_expression = self.code.predicates[predicate as usize].is_expression();
        let is_wasteful = || {
            self.wastes_a_name(entry, context.attempt.redos, clause)
                || is_expression && self.wastes_a_declaration(entry, context.attempt.redos)
        };
        if too_small || !context.is_given && is_wasteful() {
            self.strategy.turned_down = !too_small || context.attempt.redos < REDOS_FOR_SIZE;
            if !self.strategy.turned_down {
                self.choices.pop();
            }
            return false;
        }
        self.choices.pop();
        self.strategy.uses[clause] = self.strategy.uses[clause].saturating_add(1);
        self.end_scope(entry, is_expression);
        true
    }

    fn draw_helper_clause(&mut self) -> Option<(Cell, Invocation<Context>)> {
        let context = self.choices.last()?.call.context;
        self.strategy.retries += u32::from(context.attempt.weighed && !context.settling);
        if self.strategy.retries > RETRIES_ALLOWED * if context.is_given { 4 } else { 1 } {
            self.strategy.retries = 0;
            self.choices.truncate(context.barrier as usize);
            return None;
        }
        self.weigh_once();
        if let Some(address) = self.draw_candidate() {
            self.move_to_front(address);
        }
        Some(self.take_first())
    }

    /// The next clause for a judgement. Its choice point stays, since a clause may be drawn again.
    fn draw_rule(&mut self) -> Option<(Cell, Invocation<Context>)> {
        let mut context = self.choices.last()?.call.context;
        self.strategy.retries = 0;
        let first_try = context.attempt.trying == 0;
        if first_try {
            self.weigh_once();
        } else if !std::mem::take(&mut context.unused_only) {
            self.learn_from_failure(&mut context)?;
        }
        if !first_try {
            context.position = within(context.position, u32::MAX);
            self.strategy.choices.seat(context.position);
        }
        let name_reader = if first_try && !context.is_given { self.draw_name_reader(&context) } else { None };
        context.unused_only = name_reader.is_some();
        let address = name_reader.or_else(|| self.draw_candidate())?;
        context.attempt =
            Attempt { weighed: true, trying: address as u32, entered: self.strategy.entered, ..context.attempt };
        let choice = self.choices.last_mut()?;
        choice.call.context = context;
        Some((self.store.heap[address], choice.call))
    }

    /// Makes the clause that failed less likely, and adjusts the budget. `None` when the judgement should give up.
    fn learn_from_failure(&mut self, context: &mut Context) -> Option<()> {
        let (attempt, aim) = (&mut context.attempt, context.aim);
        let factor = if std::mem::take(&mut self.strategy.turned_down) {
            attempt.redos += 1;
            if !context.closing {
                context.aim = aim.max(self.progress + naming::ROOM_TO_USE_A_NAME);
            }
            // The variable rule is turned down for being a whole scope, and would be again.
            let clause = Candidate::from(self.store.heap[attempt.trying as usize]).clause;
            if self.code.clauses[clause as usize].plan.reads_name { 0.02 } else { 0.3 }
        } else if attempt.entered == self.strategy.entered {
            0.0
        } else {
            attempt.failures += 1;
            (attempt.failures < FAILURES_ALLOWED && self.strategy.entered < attempt.deadline).then_some(())?;
            // A goal that fails twice may have no derivation at all, which is cheaper to find out with less room.
            if attempt.failures == FAILURES_ALLOWED - 1 && !context.closing {
                context.aim = aim.min(self.progress + aim.saturating_sub(self.progress).div_ceil(4));
            }
            0.1
        };
        if context.aim != aim {
            self.weigh(context);
        }
        let failed = &mut self.store.heap[context.attempt.trying as usize];
        *failed = Candidate::from(*failed).scaled(factor).into();
        Some(())
    }

    /// Puts an alternative of the top choice point where `take_first` finds it.
    fn move_to_front(&mut self, address: usize) {
        if let Some(choice) = self.choices.last() {
            self.store.heap.swap(choice.next as usize, address);
        }
    }

    /// The heap addresses of the top choice point's alternatives.
    fn alternatives(&self) -> std::ops::Range<usize> {
        self.choices.last().map_or(0..0, |choice| choice.next as usize..choice.end as usize)
    }
}
