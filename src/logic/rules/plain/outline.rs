//! A file's predicates as heads and calls, and how their arguments are passed on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::prolog::Sentence;
use crate::logic::term::{Functor, Term, deep};

/// A predicate and the index of one of its arguments.
pub type Position = (Functor, usize);

pub struct Outline {
    /// In the order of the file.
    predicates: Vec<Functor>,
    clauses: FxHashMap<Functor, Vec<Sketched>>,
}

pub struct Sketched {
    pub head: Term,
    /// Without control constructs. A closure that is mapped over lists is called with those lists.
    pub goals: Vec<Term>,
    pub has_branches: bool,
}

impl Outline {
    pub fn of(sentences: &[Sentence]) -> Outline {
        let mut outline = Outline { predicates: Vec::new(), clauses: FxHashMap::default() };
        for sentence in sentences.iter().filter(|sentence| sentence.directive().is_none()) {
            let (head, mut goals) = (sentence.head_term().clone(), Vec::new());
            let Some(functor) = head.functor() else { continue };
            if let Some((":-", [_, body])) = sentence.term.parts() {
                add_goals(body, &mut goals);
            }
            outline.predicates.extend((!outline.clauses.contains_key(&functor)).then_some(functor));
            let has_branches = sentence.term.subterms().any(|term| matches!(term.parts(), Some((";", [_, _]))));
            outline.clauses.entry(functor).or_default().push(Sketched { head, goals, has_branches });
        }
        outline
    }

    pub fn predicates(&self) -> impl Iterator<Item = Functor> + Clone {
        self.predicates.iter().copied()
    }

    pub fn clauses(&self, predicate: Functor) -> &[Sketched] {
        self.clauses.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// What the heads have at a position.
    pub fn patterns(&self, (predicate, index): Position) -> impl Iterator<Item = &Term> {
        self.clauses(predicate).iter().map(move |clause| &clause.head.args()[index])
    }

    /// The different constructors of those, other than the ones of lists.
    pub fn constructors(&self, position: Position) -> FxHashSet<Functor> {
        let patterns = self.patterns(position).filter(|pattern| **pattern != Term::NIL);
        patterns.filter_map(Term::functor).filter(|functor| *functor != Functor::CONS).collect()
    }

    /// All that a predicate calls in one step or more, whether the file defines it or not.
    pub fn callees(&self, predicate: Functor) -> FxHashSet<Functor> {
        let (mut found, mut waiting) = (FxHashSet::default(), vec![predicate]);
        while let Some(caller) = waiting.pop() {
            let goals = self.clauses(caller).iter().flat_map(|clause| &clause.goals);
            waiting.extend(goals.filter_map(Term::functor).filter(|&callee| found.insert(callee)));
        }
        found
    }

    /// How many clauses take a construct apart at an argument, and call the predicate again on a part of it.
    pub fn descents(&self, predicate: Functor, index: usize) -> usize {
        let descends = |Sketched { head, goals, .. }: &&Sketched| {
            let whole = &head.args()[index];
            let mut calls = goals.iter().filter(|goal| goal.functor() == Some(predicate));
            !whole.is_var() && calls.any(|call| call.args()[index].is_var() && has(whole, &call.args()[index]))
        };
        self.clauses(predicate).iter().filter(descends).count()
    }

    /// The positions that what is given at one is passed to whole, itself included.
    pub fn flow(&self, start: Position) -> Vec<Position> {
        let (mut found, mut visited) = (vec![start], 0);
        while let Some(&(predicate, index)) = found.get(visited) {
            visited += 1;
            for Sketched { head, goals, .. } in
                self.clauses(predicate).iter().filter(|it| it.head.args()[index].is_var())
            {
                let passed = goals.iter().flat_map(positions).filter(|(_, argument)| **argument == head.args()[index]);
                passed.for_each(|(position, _)| found.extend((!found.contains(&position)).then_some(position)));
            }
        }
        found
    }
}

/// The arguments of a head or a call.
pub fn positions(call: &Term) -> impl Iterator<Item = (Position, &Term)> {
    call.args().iter().enumerate().filter_map(|(index, argument)| Some(((call.functor()?, index), argument)))
}

pub fn has(whole: &Term, part: &Term) -> bool {
    whole.subterms().any(|term| term == part)
}

fn add_goals(goal: &Term, goals: &mut Vec<Term>) {
    match goal.parts() {
        Some(("," | ";" | "|" | "->" | "*->" | "\\+" | "not" | "once" | "ignore" | "forall", inner))
        | Some(("findall" | "bagof" | "setof", [_, inner @ .., _])) => {
            inner.iter().for_each(|inner| deep(|| add_goals(inner, goals)));
        }
        Some(("maplist" | "foldl" | "call", [closure, rest @ ..])) => match closure.parts() {
            Some((">>", [parameters, body])) => {
                let parameters = if let Some(("/", [_, list])) = parameters.parts() { list } else { parameters };
                let body = body.map_variables(&mut |variable| {
                    let given = parameters.items().zip(rest).find(|(parameter, _)| **parameter == Term::Var(variable));
                    given.map_or(Term::Var(variable), |(_, list)| list.clone())
                });
                deep(|| add_goals(&body, goals));
            }
            _ => goals.push(closure.with_args([closure.args(), rest].concat())),
        },
        _ => goals.push(goal.clone()),
    }
}
