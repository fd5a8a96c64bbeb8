//! Compiled rules.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::layered::Layered;
use super::outputs::FreshOutputs;
use super::pattern::{Pattern, Slot, Template};
use super::store::Store;
use crate::logic::engine::Names;
use crate::logic::rules::{Builtin, ClauseId, ClausePlan, PredicateId};
use crate::logic::term::Symbol;

/// A position in [`Code::instructions`].
pub type Label = u32;

pub struct Code {
    pub instructions: Layered<Instruction>,
    pub predicates: Vec<PredicateCode>,
    pub clauses: Layered<ClauseCode>,
    /// The clause that each instruction came from, for messages.
    pub owners: Layered<Option<u32>>,
    pub fresh: FreshOutputs,
    pub program: PredicateId,
    pub names: Arc<Names>,
    /// The atoms that the rules spell out, as opposed to the names and strings that only programs have.
    pub atoms: FxHashSet<Symbol>,
    /// The classes of names that `fresh` gives, by their index in `names`.
    pub fresh_classes: Vec<usize>,
    pub has_delays: bool,
    pub allows_cycles: bool,
    /// Whether a derivation must use a clause of `Usage::Once`.
    pub has_once: bool,
    /// Whether threads can share an enumeration by skipping each other's subtrees. They cannot if a cut or a condition
    /// may commit across a judgement.
    pub splittable: bool,
}

/// Every `Code` starts with these, at these labels.
pub const PRELUDE: [Instruction; 4] =
    [Instruction::Settle, Instruction::Halt, Instruction::CallStored, Instruction::Finish];
pub const SETTLE: Label = 0;
pub const HALT: Label = 1;
pub const CALL_STORED: Label = 2;
pub const FINISH: Label = 3;

pub enum Instruction {
    Call(Call),
    Builtin(Builtin, Template),
    /// Builds one term and matches it against another.
    Unify(Template, Box<[Pattern]>),
    /// Returns from a clause.
    Proceed,
    /// Initialises the variables that first occur inside a branch, so that they have a value on every path.
    Prepare(Template),
    /// Saves the number of choice points in a slot, and adds one that leads to `otherwise`.
    Try {
        otherwise: Label,
        height: Slot,
    },
    /// Drops the choice points above a saved height, but for the first `keep`.
    CutTo {
        height: Slot,
        keep: u32,
    },
    /// Drops the choice points made since the clause's predicate was called.
    Cut,
    Jump(Label),
    /// Fails if the instructions that follow reach their `Halt`, and otherwise goes on at `after`.
    Not {
        after: Label,
    },
    /// Runs the instructions that follow to their `Halt` in every way. `operands` are the template and the results.
    Findall {
        operands: Template,
        after: Label,
    },
    Freeze {
        variable: Template,
        call: Call,
    },
    /// Runs the delayed goals, committing to the first solution of each. Slot 0 holds the height to cut to.
    Settle,
    /// The search has a solution.
    Halt,
    /// Runs the call in slot 0.
    CallStored,
    /// Lets the sampler accept or turn down the derivation that a judgement has just finished.
    Finish,
}

pub struct Call {
    pub predicate: u32,
    pub arguments: Template,
    /// Nothing follows in the clause, so the callee can return to the clause's caller.
    pub last: bool,
    pub site: Site,
}

/// What generation needs to know about where a call stands in its clause.
#[derive(Default)]
pub struct Site {
    /// The number of goals after the call, which distinguishes it from the other calls of its clause.
    pub number: u32,
    /// Its predicate is delayed, and it is not marked `early`.
    pub is_delayed: bool,
    /// It calls the predicate that its clause belongs to.
    pub recursive: bool,
    /// It is a judgement, and a later goal does more with what it finds than put it in an environment.
    pub is_tested: bool,
    /// The least size of the call itself.
    pub least_size: u32,
    /// The least size of the goals after it.
    pub reserve: u32,
    pub sized_follows: bool,
    /// For each elastic goal after it, the lists that it walks.
    pub claims: Box<[Box<[ListShape]>]>,
}

/// A list argument of a later goal: the elements that the clause spells out, and what follows them.
#[derive(Clone, Copy)]
pub struct ListShape {
    pub spelt_out: usize,
    pub end: ListEnd,
}

#[derive(Clone, Copy)]
pub enum ListEnd {
    Closed,
    Open,
    In(Slot),
}

#[derive(Clone, Default)]
pub struct PredicateCode {
    /// Positions in [`Code::clauses`].
    pub all: Arc<[u32]>,
    /// Those whose derivations may have no nodes.
    pub sizeless: Arc<[u32]>,
    /// The indexes on arguments, the most selective first.
    pub indexes: Arc<[Index]>,
    pub native: Option<Native>,
    pub arity: usize,
    pub syntax: Option<usize>,
    pub delayed: bool,
    pub sized: bool,
    pub elastic: bool,
    pub ordered: bool,
    pub walks_lists: bool,
    pub collects_lists: bool,
    pub finds_a_type: bool,
    pub persistence: f32,
    pub structural: Arc<[usize]>,
}

/// Library predicates that the machine runs itself when their list is complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Native {
    Lookup,
    Member,
    /// `memberchk/2`.
    FirstMember,
}

/// The clauses that can match each key of one argument.
pub struct Index {
    pub argument: usize,
    pub by_key: FxHashMap<Cell, Vec<u32>>,
    pub otherwise: Vec<u32>,
}

#[derive(Clone)]
pub struct ClauseCode {
    pub id: ClauseId,
    pub rule: Symbol,
    pub is_rule: bool,
    pub once: bool,
    pub is_reordered: bool,
    /// A `generating` premise has a say in the phrases of its other premises.
    pub has_hints: bool,
    pub weight: f32,
    pub size: u32,
    pub plan: ClausePlan,
    /// The key that each argument must have if it is bound.
    pub guards: Arc<[(usize, Cell)]>,
    pub head: Arc<[Pattern]>,
    pub slots: usize,
    /// Where the body starts in each direction, unless it is empty.
    pub checking: Option<Label>,
    pub generating: Option<Label>,
    /// The slots of its arguments, if the body is one call of the library's `lookup/3` on variables of the head.
    pub lone_lookup: Option<[Slot; 3]>,
}

impl PredicateCode {
    /// Whether it is a judgement whose phrases nest and have a type, so that what one declares ends with it.
    pub fn is_expression(&self) -> bool {
        self.finds_a_type && self.elastic
    }

    /// The clauses worth testing against a call's arguments.
    #[inline(always)]
    pub fn candidates(&self, store: &Store, arguments: usize) -> &[u32] {
        for index in self.indexes.iter() {
            let argument = store.value(arguments + index.argument);
            if !argument.is_reference() {
                return index.by_key.get(&argument.key()).unwrap_or(&index.otherwise);
            }
        }
        &self.all
    }

    /// Whether all of a call's structural arguments are unbound, so that it would invent a term.
    #[inline]
    pub fn invents(&self, store: &Store, arguments: usize) -> bool {
        !self.structural.is_empty()
            && self.structural.iter().all(|&position| store.value(arguments + position).is_reference())
    }
}

impl ClauseCode {
    #[inline]
    pub fn may_match(&self, store: &Store, arguments: usize) -> bool {
        self.guards.iter().all(|&(position, key)| {
            let argument = store.value(arguments + position);
            argument.is_reference() || argument.key() == key
        })
    }
}
