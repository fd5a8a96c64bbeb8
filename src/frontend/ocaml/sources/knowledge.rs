//! Queries the Prolog rules about library names and declared types, so that Rust repeats none of that knowledge.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::types::{DECLARED, shape};
use crate::language::Language;
use crate::logic::engine::Engine;
use crate::logic::rules::PredicateId;
use crate::logic::term::{Functor, Symbol, Term};

const ASKED: [(&str, usize); 7] = [
    ("declare", 3),
    ("entry", 3),
    ("standard", 2),
    ("denotes", 4),
    ("not_covariant", 3),
    ("formatter", 2),
    ("conversions", 3),
];
const STEPS: u64 = 10_000_000;

pub struct Questions {
    engine: Engine,
    any_goal: PredicateId,
}

impl Questions {
    pub fn new(language: &Language) -> Questions {
        let mut rules = language.engine.rules.clone();
        let asked: Vec<_> = ASKED.iter().filter_map(|&(name, arity)| rules.id(Functor::new(name, arity))).collect();
        let any_goal = rules.add_calls(&asked);
        Questions { engine: language.engine.variant(rules), any_goal }
    }

    /// The arguments of a call, with their answers. `None` stands for an argument that is asked for.
    fn ask<const N: usize>(&self, name: &str, arguments: [Option<Term>; N]) -> Option<[Term; N]> {
        let mut unused = arguments.iter().flatten().flat_map(Term::variables).max().map_or(0, |last| last + 1)..;
        let call = Term::new(
            name,
            arguments.map(|argument| argument.unwrap_or_else(|| Term::Var(unused.next().unwrap_or(0)))),
        );
        let answer = self.engine.solve(self.any_goal, &Term::new("-", [call, Term::NIL]), STEPS).ok()??.output;
        answer.args()[0].args().to_vec().try_into().ok()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Constructor,
    Label,
}

pub struct Knowledge<'a> {
    questions: &'a Questions,
    /// The `declared/4` at the start, and after each declaration.
    declared: Vec<Term>,
    /// For each item, how many declarations come before it, or `None` if it is a declaration that is wrong.
    pub versions: Vec<Option<usize>>,
    entries: RefCell<FxHashMap<(usize, Namespace, Symbol), Option<Term>>>,
    variances: RefCell<FxHashMap<Functor, Vec<bool>>>,
}

impl<'a> Knowledge<'a> {
    pub fn new(questions: &'a Questions, program: &Term) -> Knowledge<'a> {
        let mut declared = vec![Term::new("declared", [Term::NIL; 4])];
        let version = |item: &Term| {
            let before = declared.len() - 1;
            if matches!(item.parts(), Some(("types" | "exception", _))) {
                let [.., after] =
                    questions.ask("declare", [Some(item.clone()), Some(declared[before].clone()), None])?;
                declared.push(after);
            }
            Some(before)
        };
        let versions = program.args()[0].items().map(version).collect();
        Knowledge { questions, declared, versions, entries: RefCell::default(), variances: RefCell::default() }
    }

    /// The types that are declared after this many declarations, the latest first.
    fn types_after(&self, version: usize) -> impl Iterator<Item = &Term> {
        let types = |version: usize| self.declared[version].args()[0].items();
        let last = self.declared.len() - 1;
        types(last).take(types(last).count() - types(version).count()).map(|entry| &entry.args()[0])
    }

    pub fn has_types_after(&self, version: usize) -> bool {
        self.types_after(version).next().is_some()
    }

    pub fn is_declared_after(&self, version: usize, constructor: Symbol) -> bool {
        let name = constructor.as_str().strip_prefix(DECLARED);
        name.is_some_and(|name| self.types_after(version).any(|later| *later == Term::atom(name)))
    }

    /// A library value's type, or the `constructor/2` or `label/4` of a name.
    pub fn entry(&self, version: usize, namespace: Namespace, name: &Term) -> Option<Term> {
        let declared = |index: usize, form: &str, arity: u32| {
            let entries = &self.declared[version].args()[index];
            let unused = entries.variables().max().map_or(0, |last| last + 1);
            let wanted = Term::new(form, (unused..unused + arity).map(Term::Var));
            self.questions.ask("entry", [name.clone(), entries.clone(), wanted].map(Some)).map(|[.., entry]| entry)
        };
        let ask = || match namespace {
            Namespace::Value => self.questions.ask("standard", [Some(name.clone()), None]).map(|[_, found]| found),
            Namespace::Constructor => declared(1, "constructor", 2),
            Namespace::Label => declared(2, "label", 4),
        };
        self.entries.borrow_mut().entry((version, namespace, name.as_atom()?)).or_insert_with(ask).clone()
    }

    /// The `Name-Type` of each variable that an annotation names, and the type that it stands for.
    pub fn annotation(&self, version: usize, annotation: &Term) -> Option<[Term; 2]> {
        let types = self.declared[version].args()[0].clone();
        self.questions
            .ask("denotes", [Some(types), None, Some(annotation.clone()), None])
            .map(|[_, named, _, meant]| [named, meant])
    }

    pub fn format(&self, function: &Term, parts: &Term) -> Option<Term> {
        let [_, result] = self.questions.ask("formatter", [Some(function.clone()), None])?;
        self.questions.ask("conversions", [Some(parts.clone()), Some(result), None]).map(|[.., whole]| whole)
    }

    /// For each argument of a type constructor, whether the value restriction leaves it alone.
    pub fn covariant(&self, name: Symbol, arity: usize) -> Vec<bool> {
        let ask = || {
            let declared = self.declared[self.declared.len() - 1].map_variables(&mut |it| Term::Var(it + arity as u32));
            let [_, whole, weak] =
                self.questions.ask("not_covariant", [Some(declared), Some(shape(name, arity)), None])?;
            Some(whole.variables().map(|argument| weak.variables().all(|other| other != argument)).collect())
        };
        self.variances
            .borrow_mut()
            .entry(Functor { name, arity })
            .or_insert_with(|| ask().unwrap_or(vec![false; arity]))
            .clone()
    }
}
