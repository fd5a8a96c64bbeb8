//! The abstract machine: calls, choice points and backtracking.
//!
//! Only backtracking frees memory, and nothing here recurses on the depth of a derivation. Methods return the place to
//! continue from, or `None` to backtrack.

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::check::Check;
use super::code::{CALL_STORED, Call, ClauseCode, Code, HALT, Instruction, Label, Native, PredicateCode, SETTLE, Site};
use super::constraints::StoredCall;
use super::pattern::matches;
use super::store::{Mark, Register, Store};
use crate::logic::engine::{Cause, Stop};
use crate::logic::rules::{Direction, PredicateId};
use crate::logic::term::{Symbol, Term, deep};

/// Decides which clauses the machine tries, and in what order.
pub trait Strategy: Sized {
    /// What a call inherits from its caller.
    type Context: Copy;
    const DIRECTION: Direction;
    /// Whether `member/2` and `lookup/3` offer their items to [`Strategy::next`], or else take them in order.
    const DRAWS_ITEMS: bool = false;
    /// Whether `member/2` and `memberchk/2` always run by their clauses, so that each step is seen.
    const SEES_MEMBERS: bool = false;
    /// Whether a clause that only looks a name up runs with no frame, and so without [`Strategy::intercept`].
    const SHORTENS_LOOKUPS: bool = false;

    /// Sets up the context of a call, and may redirect where it returns to. Returning false fails the call.
    fn descend(machine: &mut Machine<Self>, call: &mut Invocation<Self::Context>, site: &Site, slots: usize) -> bool;

    /// The context in which a delayed goal finally runs.
    fn settling(context: Self::Context, position: u32) -> Self::Context;

    /// What a delayed goal keeps of the context that it was called in.
    fn position(_context: &Self::Context, _site: &Site) -> u32 {
        0
    }

    /// Whether a call is put off until the rest of the search is done.
    #[inline(always)]
    fn postpones(_machine: &Machine<Self>, _call: &Call, _arguments: usize, _context: &Self::Context) -> bool {
        false
    }

    /// Whether a call has no room left for a clause that adds to the size.
    #[inline(always)]
    fn is_full(_machine: &Machine<Self>, _context: &Self::Context) -> bool {
        false
    }

    fn admits(machine: &Machine<Self>, clause: &ClauseCode, context: &Self::Context) -> bool;

    /// Whether a call needs a choice point even when only one clause fits.
    fn retries(_predicate: &PredicateCode) -> bool {
        false
    }

    /// Takes the next alternative from the top choice point, and pops that if it has no more.
    #[inline(always)]
    fn next(machine: &mut Machine<Self>) -> Option<(Cell, Invocation<Self::Context>)> {
        Some(machine.take_first())
    }

    /// Whether a clause runs its premises as a check does: in their written order, and without its hints.
    #[inline(always)]
    fn checks(_context: &Self::Context) -> bool {
        Self::DIRECTION == Direction::Checking
    }

    /// Sees each call first, and may answer it in the machine's place. `Some(false)` makes it fail.
    #[inline(always)]
    fn intercept(_machine: &mut Machine<Self>, _call: &mut Invocation<Self::Context>, _site: &Site) -> Option<bool> {
        None
    }

    /// Called before each goal that calls no predicate of the rules. Only a built-in predicate has `arguments`.
    #[inline(always)]
    fn tests(_machine: &mut Machine<Self>, _label: Label, _arguments: usize, _context: &Self::Context) {}

    /// Called when a goal has failed, before anything is undone.
    #[inline(always)]
    fn fails(_machine: &mut Machine<Self>) {}

    /// Called once the head of a clause has matched. Returning false fails the clause.
    fn enter(machine: &mut Machine<Self>, clause: &ClauseCode, context: &Self::Context) -> bool;

    fn name(machine: &mut Machine<Self>, class: usize, _may_repeat: bool) -> Cell {
        let serial = machine.new_serial(class);
        machine.name_cell(class, serial)
    }

    /// Returns true if a solution is unwanted or only needs counting, so that the search goes on without reporting it.
    #[inline(always)]
    fn counts(_machine: &mut Machine<Self>) -> bool {
        false
    }

    /// Runs `Instruction::Finish`.
    fn finish(_machine: &mut Machine<Self>, _frame: Frame<Self::Context>) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    pub frame: u32,
    pub label: Label,
}

/// A clause in progress.
#[derive(Clone, Copy)]
pub struct Frame<C> {
    pub slots: u32,
    /// How many choice points a cut leaves.
    pub cut: u32,
    pub then: Place,
    pub context: C,
}

/// A call with its arguments built.
#[derive(Clone, Copy)]
pub struct Invocation<C> {
    pub predicate: u32,
    pub arguments: u32,
    pub then: Place,
    pub context: C,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alternatives {
    Clauses,
    /// Elements of a list, for a native predicate.
    Items(Native),
    /// The other branch of a disjunction, which the call's `then` leads to.
    Branch,
}

pub struct Choice<C> {
    pub kind: Alternatives,
    /// The heap addresses of the alternatives that are left.
    pub next: u32,
    pub end: u32,
    pub call: Invocation<C>,
    mark: Mark,
    frames: u32,
    progress: u32,
}

pub struct Machine<'a, S: Strategy> {
    pub code: &'a Code,
    /// Held by value, so that the compiler can see that writing a cell leaves the heap's address and length alone.
    pub store: Store,
    lender: &'a mut Store,
    pub strategy: S,
    pub frames: Vec<Frame<S::Context>>,
    pub choices: Vec<Choice<S::Context>>,
    /// The strategy's measure of the derivation so far, which backtracking restores.
    pub progress: u32,
    /// The instruction that ran last, to name a rule when the search stops.
    pub last_label: Label,
    /// Whether any goal may be put off.
    pub settles: bool,
    stop: Option<Stop>,
}

impl<S: Strategy> Drop for Machine<'_, S> {
    fn drop(&mut self) {
        std::mem::swap(self.lender, &mut self.store);
    }
}

impl<'a, S: Strategy> Machine<'a, S> {
    pub fn new(code: &'a Code, store: &'a mut Store, strategy: S) -> Machine<'a, S> {
        Machine {
            code,
            store: std::mem::take(store),
            lender: store,
            strategy,
            frames: Vec::new(),
            choices: Vec::new(),
            progress: 0,
            last_label: HALT,
            settles: code.has_delays,
            stop: None,
        }
    }

    /// Searches for the first solution of a call, with its delayed goals.
    pub fn start(&mut self, predicate: PredicateId, arguments: usize, context: S::Context) -> Result<bool, Stop> {
        let slots = self.store.push(Cell::raw(u64::MAX));
        let then =
            self.push_frame(if self.settles { SETTLE } else { HALT }, slots, Place { frame: 0, label: HALT }, context);
        let call = Invocation { predicate: predicate as u32, arguments: arguments as u32, then, context };
        let place = self.invoke(call, &Site::default(), slots);
        self.run(place)
    }

    /// The same for a forward check, which has no verdict if it turns on what the rules' own system does otherwise.
    pub fn check(&mut self, predicate: PredicateId, arguments: usize, context: S::Context) -> Result<bool, Stop> {
        let found = self.start(predicate, arguments, context).or_else(Stop::into_rejection)?;
        if self.code.allows_cycles && self.store.has_met_a_cycle {
            let reason = "a type would contain itself, and the rules do not set the flag occurs_check".to_owned();
            return Err(Stop { rule: self.current_rule(), cause: Cause::Uncovered(reason) });
        }
        Ok(found)
    }

    /// Searches for the next solution.
    pub fn resume(&mut self) -> Result<bool, Stop> {
        self.run(None)
    }

    /// Reads back the term at an address.
    pub fn answer(&mut self, address: usize) -> Result<Term, Stop> {
        let term = self.store.read(self.store.value(address));
        if self.store.fuel < 0 { Err(self.stopped()) } else { Ok(term) }
    }

    /// Whether generation may still use a clause.
    #[inline]
    pub fn may_use(&self, clause: &ClauseCode) -> bool {
        !clause.once || !self.once_is_settled()
    }

    /// The clause to be used once has been used, or there is none.
    #[inline]
    pub fn once_is_settled(&self) -> bool {
        !self.code.has_once || self.store.register(Register::OnceUsed) != 0
    }

    /// Why the search cannot go on, once the fuel is gone.
    fn stopped(&mut self) -> Stop {
        self.stop.take().unwrap_or_else(|| Stop { rule: self.current_rule(), cause: Cause::OutOfSteps })
    }

    fn current_rule(&self) -> Symbol {
        let owner = self.code.owners[self.last_label as usize];
        owner.map_or_else(|| Symbol::new("program"), |clause| self.code.clauses[clause as usize].rule)
    }

    fn run(&mut self, mut next: Option<Place>) -> Result<bool, Stop> {
        let instructions = &self.code.instructions;
        loop {
            if self.store.fuel < 0 {
                return Err(self.stopped());
            }
            next = match next {
                None => {
                    S::fails(self);
                    if self.choices.is_empty() {
                        return Ok(false);
                    }
                    self.backtrack()
                }
                Some(place) if !self.store.woken.is_empty() => self.wake(place),
                Some(place) => match &instructions[place.label as usize] {
                    Instruction::Halt if S::counts(self) => None,
                    Instruction::Halt => return Ok(true),
                    instruction => self.execute(instruction, place),
                },
            };
        }
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &'a Instruction, place: Place) -> Option<Place> {
        let frame = self.frames[place.frame as usize];
        let slots = frame.slots as usize;
        let at = |label| Place { label, ..place };
        let next = at(place.label + 1);
        match instruction {
            Instruction::Call(call) => {
                self.last_label = place.label;
                return self.call(call, if call.last { frame.then } else { next }, slots, frame.context);
            }
            Instruction::Builtin(builtin, arguments) => {
                let arguments = arguments.build(&mut self.store, slots);
                S::tests(self, place.label, arguments, &frame.context);
                let holds = self.builtin(*builtin, arguments).unwrap_or_else(|cause| self.raise(place, cause));
                return holds.then_some(next);
            }
            Instruction::Unify(built, pattern) => {
                S::tests(self, place.label, 0, &frame.context);
                let built = built.build(&mut self.store, slots);
                return matches(pattern, &mut self.store, built, slots).then_some(next);
            }
            Instruction::Proceed => return Some(frame.then),
            Instruction::Prepare(variables) => _ = variables.build(&mut self.store, slots),
            Instruction::Try { otherwise, height } => {
                self.store.heap[slots + *height as usize] = Cell::raw(self.choices.len() as u64);
                let call = Invocation { predicate: 0, arguments: 0, then: at(*otherwise), context: frame.context };
                self.push_choice(Alternatives::Branch, self.store.top, call);
            }
            Instruction::CutTo { height, keep } => {
                self.choices.truncate(self.store.heap[slots + *height as usize].bits() as usize + *keep as usize);
            }
            Instruction::Cut => self.choices.truncate(frame.cut as usize),
            Instruction::Jump(label) => return Some(at(*label)),
            Instruction::Not { after } => {
                S::tests(self, place.label, 0, &frame.context);
                return (!self.search_within(next.label, slots, |_| false)).then_some(at(*after));
            }
            Instruction::Findall { operands, after } => {
                let operands = operands.build(&mut self.store, slots);
                return self.findall(next.label, slots, operands).then_some(at(*after));
            }
            Instruction::Freeze { variable, call } => {
                let variable = variable.build(&mut self.store, slots);
                let variable = self.store.value(variable);
                if !variable.is_reference() {
                    return self.call(call, next, slots, frame.context);
                }
                let arguments = call.arguments.build(&mut self.store, slots) as u32;
                self.store.freeze(variable, StoredCall { predicate: call.predicate, arguments });
            }
            Instruction::Settle => return self.settle(place, frame),
            Instruction::CallStored => {
                return self.call_stored(StoredCall::unpack(self.store.heap[slots]), frame.then, frame.context);
            }
            Instruction::Finish => return S::finish(self, frame).then_some(frame.then),
            Instruction::Halt => unreachable!("the run loop stops at Halt"),
        }
        Some(next)
    }

    #[inline(always)]
    fn call(&mut self, call: &Call, then: Place, slots: usize, context: S::Context) -> Option<Place> {
        let arguments = call.arguments.build(&mut self.store, slots) as u32;
        if S::postpones(self, call, arguments as usize, &context) {
            let stored = StoredCall { predicate: call.predicate, arguments }.pack();
            let position = Cell::raw(S::position(&context, &call.site).into());
            let entry =
                self.store.structure(Cell::NIL, [stored, self.store.heap[Register::Delayed as usize], position]);
            self.store.set_register(Register::Delayed, entry.bits());
            return Some(then);
        }
        self.invoke(Invocation { predicate: call.predicate, arguments, then, context }, &call.site, slots)
    }

    #[inline(never)]
    fn call_stored(&mut self, call: StoredCall, then: Place, context: S::Context) -> Option<Place> {
        self.invoke(
            Invocation { predicate: call.predicate, arguments: call.arguments, then, context },
            &Site::default(),
            0,
        )
    }

    #[inline(always)]
    fn invoke(&mut self, mut call: Invocation<S::Context>, site: &Site, slots: usize) -> Option<Place> {
        self.store.fuel -= 1;
        let code = self.code;
        let predicate = &code.predicates[call.predicate as usize];
        if let Some(holds) = S::intercept(self, &mut call, site) {
            return holds.then_some(call.then);
        }
        if let Some(native) = predicate.native
            && let Some(outcome) = self.call_native(native, call)
        {
            return outcome;
        }
        if !S::descend(self, &mut call, site, slots) {
            return None;
        }
        let (first, arguments) = (self.store.top, call.arguments as usize);
        let candidates = match *predicate.sizeless {
            [only] if S::is_full(self, &call.context) => {
                let is_admitted = S::admits(self, &code.clauses[only as usize], &call.context);
                return self.try_clause(is_admitted.then_some(Cell::raw(only.into()))?, &call, self.choices.len());
            }
            _ => predicate.candidates(&self.store, arguments),
        };
        for &candidate in candidates {
            let clause = &code.clauses[candidate as usize];
            if S::admits(self, clause, &call.context) && clause.may_match(&self.store, arguments) {
                self.store.push(Cell::raw(candidate.into()));
            }
        }
        let cut = self.choices.len();
        let (alternative, call) = match self.store.top - first {
            0 => return None,
            1 if !S::retries(predicate) => (self.store.heap[first], call),
            _ => {
                self.push_choice(Alternatives::Clauses, first, call);
                S::next(self)?
            }
        };
        self.try_clause(alternative, &call, cut)
    }

    #[inline(always)]
    fn try_clause(&mut self, alternative: Cell, call: &Invocation<S::Context>, cut: usize) -> Option<Place> {
        let clause = &self.code.clauses[alternative.bits() as u32 as usize];
        let slots = self.store.allocate(clause.slots);
        if !matches(&clause.head, &mut self.store, call.arguments as usize, slots)
            || !S::enter(self, clause, &call.context)
        {
            return None;
        }
        let body = if S::checks(&call.context) { clause.checking } else { clause.generating };
        let Some(label) = body else { return Some(call.then) };
        if S::SHORTENS_LOOKUPS
            && let Some([name, environment, value]) = clause.lone_lookup
        {
            let slot = |slot: u32| self.store.heap[slots + slot as usize];
            let operands = [slot(name), slot(environment), slot(value)];
            let arguments = self.store.structure(Cell::NIL, operands).address() as u32;
            if let Some(outcome) = self.call_native(Native::Lookup, Invocation { arguments, ..*call }) {
                return outcome;
            }
        }
        self.frames.push(Frame { slots: slots as u32, cut: cut as u32, then: call.then, context: call.context });
        Some(Place { frame: self.frames.len() as u32 - 1, label })
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Option<Place> {
        let choice = self.choices.last()?;
        self.store.restore(choice.mark);
        self.store.woken.clear();
        self.frames.truncate(choice.frames as usize);
        self.progress = choice.progress;
        match choice.kind {
            Alternatives::Branch => {
                self.store.fuel -= 1;
                self.choices.pop().map(|choice| choice.call.then)
            }
            Alternatives::Items(native) => self.try_next_item(native),
            Alternatives::Clauses => {
                let cut = self.choices.len() - 1;
                let (alternative, call) = S::next(self)?;
                self.try_clause(alternative, &call, cut)
            }
        }
    }

    /// Adds a choice among the alternatives from `first` to the top of the heap.
    #[inline]
    pub fn push_choice(&mut self, kind: Alternatives, first: usize, call: Invocation<S::Context>) {
        self.push_choice_at(self.store.mark(), kind, first, call);
    }

    /// Like `push_choice`, but backtracking restores the state at `mark`.
    #[inline(always)]
    pub fn push_choice_at(&mut self, mark: Mark, kind: Alternatives, first: usize, call: Invocation<S::Context>) {
        let (next, end) = (first as u32, mark.top);
        self.choices.push(Choice {
            kind,
            next,
            end,
            call,
            mark,
            frames: self.frames.len() as u32,
            progress: self.progress,
        });
    }

    #[inline(always)]
    pub fn take_first(&mut self) -> (Cell, Invocation<S::Context>) {
        let choice = self.choices.last_mut().expect("there is a choice to take from");
        let taken = (self.store.heap[choice.next as usize], choice.call);
        choice.next += 1;
        if choice.next == choice.end {
            self.choices.pop();
        }
        taken
    }

    /// Adds a frame that belongs to no clause, and returns the place that runs `label` in it.
    pub fn push_frame(&mut self, label: Label, slots: usize, then: Place, context: S::Context) -> Place {
        self.frames.push(Frame { slots: slots as u32, cut: 0, then, context });
        Place { frame: self.frames.len() as u32 - 1, label }
    }

    #[cold]
    fn wake(&mut self, place: Place) -> Option<Place> {
        let context = self.frames[place.frame as usize].context;
        let thawed = self.store.wake()?;
        Some(thawed.into_iter().fold(place, |then, call| {
            let slots = self.store.push(call.pack());
            self.push_frame(CALL_STORED, slots, then, context)
        }))
    }

    #[inline]
    fn settle(&mut self, place: Place, frame: Frame<S::Context>) -> Option<Place> {
        let height = self.store.heap[frame.slots as usize].bits();
        self.choices.truncate(usize::try_from(height).unwrap_or(usize::MAX));
        let entry = self.store.heap[Register::Delayed as usize].address();
        if entry == 0 {
            return Some(frame.then);
        }
        self.store.set(frame.slots as usize, Cell::raw(self.choices.len() as u64));
        self.store.set(Register::Delayed as usize, self.store.heap[entry + 1]);
        self.call_stored(
            StoredCall::unpack(self.store.heap[entry]),
            place,
            S::settling(frame.context, self.store.heap[entry + 2].bits() as u32),
        )
    }

    /// Runs part of a clause forwards on a separate machine while `wants_more` returns true, and then undoes its
    /// bindings. Returns whether it stopped at a solution.
    #[inline(never)]
    fn search_within(&mut self, label: Label, slots: usize, mut wants_more: impl FnMut(&mut Store) -> bool) -> bool {
        let mark = self.store.mark();
        let mut inner = Machine::new(self.code, &mut self.store, Check::default());
        inner.last_label = label;
        let start = inner.push_frame(label, slots, Place { frame: 0, label: HALT }, ());
        let mut found = deep(|| inner.run(Some(start)));
        while found == Ok(true) && wants_more(&mut inner.store) {
            found = deep(|| inner.resume());
        }
        drop(inner);
        self.store.restore(mark);
        self.store.woken.clear();
        found.unwrap_or_else(|stop| self.stop.replace(stop).is_some())
    }

    /// Runs a call forwards on a separate machine, and keeps what its first solution binds.
    #[inline(never)]
    pub fn check_call(&mut self, predicate: u32, arguments: u32) -> bool {
        let mut inner = Machine::new(self.code, &mut self.store, Check::default());
        inner.last_label = self.last_label;
        let then = inner.push_frame(HALT, 0, Place { frame: 0, label: HALT }, ());
        let start = inner.call_stored(StoredCall { predicate, arguments }, then, ());
        inner.run(start).unwrap_or_else(|stop| {
            self.stop = Some(stop);
            false
        })
    }

    fn findall(&mut self, label: Label, slots: usize, operands: usize) -> bool {
        let mut answers = Vec::new();
        self.search_within(label, slots, |store| {
            answers.push(store.read(store.value(operands)));
            true
        });
        let answers: Vec<Cell> =
            answers.iter().map(|answer| self.store.instantiate(answer, &mut FxHashMap::default())).collect();
        let list = self.store.list(&answers);
        self.store.unify(self.store.value(operands + 1), list)
    }

    /// Ends the search with an error, unless the fuel had run out first. Gives `false`, as the goal's result.
    #[cold]
    fn raise(&mut self, place: Place, cause: Cause) -> bool {
        self.last_label = place.label;
        if self.store.fuel >= 0 {
            self.stop = Some(Stop { rule: self.current_rule(), cause });
            self.store.fuel = -1;
        }
        false
    }
}
