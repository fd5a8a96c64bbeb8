//! Typing rules as data: the clauses of a language with their annotations, and what can be worked out about them.

mod annotate;
mod builtin;
mod declare;
mod expand;
mod goal;
mod inherit;
mod labels;
mod load;
mod modes;
pub mod plain;
mod plan;
mod reorder;
mod sorts;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use builtin::Builtin;
pub use declare::{DECLARATIONS, argument_of, functor_of, meant};
pub use expand::{DEFAULT_NAME_CLASS, THROWN};
pub use goal::{Goal, calls};
pub use labels::{Labels, Word, Wording};
pub use load::{Libraries, load};
pub use modes::{Known, Modes, is_known};
pub use plan::{ClausePlan, Plan};
pub use sorts::{Sort, Sorts};

use crate::logic::prolog::Sentence;
use crate::logic::term::{Functor, Readable, Symbol, Term};
use crate::text::Location;

/// A position in [`Rules::predicates`]. Mutants only append, so it means the same in each of them.
pub type PredicateId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct ClauseId {
    pub predicate: PredicateId,
    pub index: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub predicates: Vec<Arc<Predicate>>,
    /// The `use_module` directives of the language's files.
    pub imports: Vec<Term>,
    /// The phrase of the language that fits anywhere, if it has one.
    pub mask: Option<Term>,
    /// What the budgets of steps are multiplied by.
    effort: Option<u64>,
    /// Whether `explanation/2` explains a program, in place of the derivation or the failing premise.
    pub explains_itself: bool,
    /// Whether the rules were written only to run forwards.
    pub is_plain: bool,
    /// A Prolog system would run them without the occurs check, so a check that needs it has no verdict.
    pub allows_cycles: bool,
    pub mistakes: Vec<Mistake>,
    /// The features that are off unless they are asked for, each with what it allows.
    pub optional: Arc<Vec<(Symbol, String)>>,
    /// How calls are put into words: the wording of the last pattern that a call matches.
    pub wordings: Arc<Vec<(Term, Wording)>>,
    /// The language's predicates that count as the library's, and so get only declared mistakes.
    pub given: Vec<PredicateId>,
    /// The predicates added by `add_query`.
    queries: Vec<PredicateId>,
    ids: FxHashMap<Functor, PredicateId>,
}

/// A mistake that the rules declare: one term in place of another, wherever that occurs.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub kind: Symbol,
    pub right: Term,
    pub wrong: Term,
    pub description: String,
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub functor: Functor,
    pub clauses: Vec<Clause>,
    pub origin: Origin,
    /// For a judgement, the index of the argument that is its syntax.
    pub syntax: Option<usize>,
    /// Generation puts calls off until the rest of the program is derived.
    pub delayed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Origin {
    Language,
    Library,
    /// Stands for a higher-order premise, such as a `maplist`, of this clause.
    Expansion {
        owner: ClauseId,
        premise: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// The rule's name, or for a helper that gives none, its predicate's name.
    pub rule: Symbol,
    /// The clause is a rule in its own right: it belongs to a judgement, or it has a name.
    pub is_rule: bool,
    pub head: Term,
    pub premises: Vec<Premise>,
    pub variables: Vec<Symbol>,
    pub weight: f32,
    /// The nodes that one use adds to a program's size.
    pub size: u32,
    pub usage: Usage,
    /// It is a copy of an earlier clause, with its premises in another order. Only sampling uses it.
    pub is_reordered: bool,
    pub labels: Labels,
    /// The sentence that the clause was read or derived from.
    pub sentence: Arc<Sentence>,
}

/// How often a generated derivation may use a clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Usage {
    Free,
    /// A generated derivation makes exactly one use of one clause marked like this. Checking ignores such clauses.
    Once,
}

#[derive(Clone, Debug)]
pub struct Premise {
    pub goal: Term,
    /// The goal before expansion, for messages.
    pub written: Term,
    /// Generation runs it before the other premises, and does not delay it.
    pub early: bool,
    /// It comes from the text of its clause, and not from a mutant or an expansion.
    pub is_written: bool,
    /// Checking skips it.
    pub generating_only: bool,
    pub labels: Labels,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Checking,
    Generating,
}

/// What a call refers to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Callee {
    Defined(PredicateId),
    Builtin(Builtin),
    /// Only Scryer has it.
    Foreign,
}

impl Rules {
    /// Relates a whole program to its type.
    pub fn program_functor() -> Functor {
        Functor::new("program", 2)
    }

    /// Relates a program that parses to a reason why it is a syntax error all the same.
    pub fn malformed_functor() -> Functor {
        Functor::new("malformed", 2)
    }

    /// Relates a program that the rules reject to a reason why the real language might not.
    pub fn undecided_functor() -> Functor {
        Functor::new("undecided", 2)
    }

    /// Relates a program to a reason why checkers should not be tested on it.
    pub fn untested_functor() -> Functor {
        Functor::new("untested", 2)
    }

    /// Relates a question about a program to the notes that answer it.
    pub fn explanation_functor() -> Functor {
        Functor::new("explanation", 2)
    }

    /// Relates a program to its value.
    pub fn evaluate_functor() -> Functor {
        Functor::new("evaluate", 2)
    }

    /// Relates a value to a type that it fits.
    pub fn value_type_functor() -> Functor {
        Functor::new("value_type", 2)
    }

    pub fn effort(&self) -> u64 {
        self.effort.unwrap_or(1)
    }

    pub fn id(&self, functor: Functor) -> Option<PredicateId> {
        self.ids.get(&functor).copied()
    }

    pub fn program(&self) -> PredicateId {
        self.id(Self::program_functor()).expect("loading checks that program/2 is defined")
    }

    pub fn callee(&self, functor: Functor) -> Callee {
        let defined = self.id(functor).map(Callee::Defined);
        defined.or_else(|| Builtin::named(functor).map(Callee::Builtin)).unwrap_or(Callee::Foreign)
    }

    /// The predicate that a goal calls directly, if the rules define it.
    pub fn called_by(&self, goal: &Term) -> Option<PredicateId> {
        self.id(goal.functor()?)
    }

    pub fn is_library(&self, id: PredicateId, name: &str, arity: usize) -> bool {
        let predicate = &self.predicates[id];
        predicate.origin == Origin::Library
            && predicate.functor.arity == arity
            && predicate.functor.name.as_str() == name
    }

    pub fn is_lookup(&self, goal: &Term) -> bool {
        self.called_by(goal).is_some_and(|id| self.is_library(id, "lookup", 3))
    }

    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self.predicates[id.predicate].clauses[id.index]
    }

    pub fn clauses(&self, predicate: PredicateId) -> impl Iterator<Item = (ClauseId, &Clause)> {
        let clauses = self.predicates[predicate].clauses.iter().enumerate();
        clauses.map(move |(index, clause)| (ClauseId { predicate, index }, clause))
    }

    pub fn add(&mut self, predicate: Predicate) -> PredicateId {
        self.ids.insert(predicate.functor, self.predicates.len());
        self.predicates.push(Arc::new(predicate));
        self.predicates.len() - 1
    }

    /// Adds a predicate for an engine to solve. Each clause is given as its two arguments and its goals.
    pub fn add_query(&mut self, name: &str, clauses: impl IntoIterator<Item = ([Term; 2], Vec<Term>)>) -> PredicateId {
        let functor = Functor::new(&*format!("${name}"), 2);
        let clause = |(arguments, goals): ([Term; 2], Vec<Term>)| {
            let count =
                arguments.iter().chain(&goals).flat_map(Term::variables).max().map_or(0, |last| last as usize + 1);
            let model = &self.predicates[self.program()].clauses[0];
            Clause {
                variables: vec![Symbol::new("_"); count],
                ..model.helper(Term::new(functor.name, arguments), goals)
            }
        };
        let clauses = clauses.into_iter().map(clause).collect();
        self.queries.push(self.predicates.len());
        self.add(Predicate { functor, clauses, origin: Origin::Library, syntax: None, delayed: false })
    }

    /// Adds a query that relates `Call-Extra` to itself, for a call of any of these predicates that holds.
    pub fn add_calls(&mut self, predicates: &[PredicateId]) -> PredicateId {
        let calling = |&id: &PredicateId| {
            let functor = self.predicates[id].functor;
            let call = Term::new(functor.name, (1..=functor.arity as u32).map(Term::Var));
            let both = Term::new("-", [call.clone(), Term::Var(0)]);
            ([both.clone(), both], vec![call])
        };
        self.add_query("any_goal", predicates.iter().map(calling).collect::<Vec<_>>())
    }

    pub fn edit(&mut self, id: PredicateId) -> &mut Predicate {
        Arc::make_mut(&mut self.predicates[id])
    }

    /// The predicates that running `roots` can call, themselves included, in the order of their ids.
    pub fn reachable(&self, roots: impl IntoIterator<Item = PredicateId>, direction: Direction) -> Vec<PredicateId> {
        let mut seen = vec![false; self.predicates.len()];
        let mut waiting: Vec<PredicateId> = roots.into_iter().collect();
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                waiting.extend(self.predicates[id].clauses.iter().flat_map(|clause| self.callees(clause, direction)));
            }
        }
        (0..seen.len()).filter(|&id| seen[id]).collect()
    }

    /// Whether some derivation of a program ends, as far as the calls that each clause always makes can tell.
    pub fn has_a_base_case(&self) -> bool {
        let mut ends = vec![false; self.predicates.len()];
        loop {
            let can_end = |it: &Clause| it.premises.iter().all(|it| self.called_by(&it.goal).is_none_or(|id| ends[id]));
            let now: Vec<bool> =
                self.predicates.iter().map(|predicate| predicate.clauses.iter().any(can_end)).collect();
            if now[self.program()] || now == ends {
                return now[self.program()];
            }
            ends = now;
        }
    }

    /// Everything that checking or generating a program can call.
    pub fn in_use(&self) -> Vec<PredicateId> {
        self.reachable(self.entry_points(), Direction::Generating)
    }

    /// The predicates that are called from outside the rules.
    pub fn entry_points(&self) -> impl Iterator<Item = PredicateId> {
        Self::entry_functors().into_iter().filter_map(|functor| self.id(functor)).chain(self.queries.iter().copied())
    }

    pub fn entry_functors() -> [Functor; 6] {
        [
            Self::program_functor(),
            Self::malformed_functor(),
            Self::undecided_functor(),
            Self::untested_functor(),
            Self::evaluate_functor(),
            Self::explanation_functor(),
        ]
    }

    pub fn callees(&self, clause: &Clause, direction: Direction) -> impl Iterator<Item = PredicateId> {
        clause.body(direction).flat_map(|premise| calls(&premise.goal)).filter_map(|call| self.called_by(call))
    }

    pub fn is_naming(&self, goal: &Term) -> bool {
        matches!(goal.functor().map(|functor| self.callee(functor)), Some(Callee::Builtin(builtin)) if builtin.is_naming())
    }

    /// The indices of a clause's premises, except those that only serve generation or control. Messages number premises
    /// by this list.
    pub fn conditions<'a>(&'a self, clause: &'a Clause) -> impl Iterator<Item = usize> + use<'a> {
        (0..clause.premises.len()).filter(move |&index| {
            let Premise { goal, generating_only, .. } = &clause.premises[index];
            !generating_only && !self.is_naming(goal) && !matches!(Goal::of(goal), Goal::Cut)
        })
    }

    /// Whether any rule or premise names a class of error.
    pub fn names_errors(&self) -> bool {
        let clauses = self.predicates.iter().flat_map(|predicate| &predicate.clauses);
        let mut labels = clauses.flat_map(|clause| clause.premises.iter().map(|it| &it.labels).chain([&clause.labels]));
        labels.any(|labels| !labels.classes().is_empty())
    }

    /// The names of the rules that checking can use, in the order of the file.
    pub fn names(&self) -> Vec<Symbol> {
        let mut names = Vec::new();
        for id in self.reachable([self.program()], Direction::Checking) {
            for clause in self.predicates[id].clauses.iter().filter(|clause| clause.is_rule) {
                if !names.contains(&clause.rule) {
                    names.push(clause.rule);
                }
            }
        }
        names
    }
}

impl Predicate {
    /// Whether it is a judgement that finds a type in its last argument, as opposed to an environment or nothing.
    pub fn finds_a_type(&self) -> bool {
        let Some(syntax) = self.syntax.filter(|syntax| syntax + 1 < self.functor.arity) else { return false };
        let is_about_lists = |clause: &Clause| {
            [syntax, self.functor.arity - 1].iter().any(|&position| clause.head.args()[position].as_cons().is_some())
        };
        !self.clauses.iter().any(is_about_lists)
    }
}

impl Clause {
    pub fn functor(&self) -> Functor {
        self.head.functor().expect("loading refuses any other head")
    }

    pub fn location(&self) -> Location {
        self.sentence.head()
    }

    /// The premises that run in one direction, in the order that they run.
    pub fn body(&self, direction: Direction) -> impl Iterator<Item = &Premise> {
        let generating = direction == Direction::Generating;
        let early = self.premises.iter().filter(move |premise| generating && premise.early);
        let in_place = move |premise: &&Premise| if generating { !premise.early } else { !premise.generating_only };
        early.chain(self.premises.iter().filter(in_place))
    }

    /// The calls in all its premises, whichever way they run.
    pub fn calls(&self) -> impl Iterator<Item = &Term> {
        self.premises.iter().flat_map(|premise| calls(&premise.goal))
    }

    /// Keeps the clause from ever applying, and from counting as a rule, without moving the clauses after it.
    pub fn disable(&mut self) {
        *self = Clause { weight: 0.0, ..self.helper(self.head.clone(), [Term::atom("fail")]) };
    }

    pub fn is_disabled(&self) -> bool {
        self.weight == 0.0 && matches!(&self.premises[..], [only] if only.goal == Term::atom("fail"))
    }

    pub fn new_variable(&mut self, name: &str) -> Term {
        self.variables.push(Symbol::new(name));
        Term::Var(self.variables.len() as u32 - 1)
    }

    pub fn show<'a>(&'a self, part: &'a Term) -> Readable<'a> {
        Readable::new(part, &self.variables)
    }

    /// An unnamed helper clause that reports as this one, with the same variables to build on.
    pub fn helper(&self, head: Term, goals: impl IntoIterator<Item = Term>) -> Clause {
        let premises = goals.into_iter().map(Premise::plain).collect();
        let labels = Labels::default();
        Clause { head, premises, labels, is_rule: false, weight: 1.0, size: 0, usage: Usage::Free, ..self.clone() }
    }
}

impl Premise {
    pub fn plain(goal: Term) -> Premise {
        Premise {
            written: goal.clone(),
            goal,
            early: false,
            is_written: false,
            generating_only: false,
            labels: Labels::default(),
        }
    }
}
