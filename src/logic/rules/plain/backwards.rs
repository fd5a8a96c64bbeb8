//! Rewrites the tests of a rule so that sampling can run them before their arguments are known.
//!
//! The rewritten rules may derive more than the true ones do. That is harmless, since each program is checked forwards.

use crate::logic::rules::{Clause, Direction, Goal, Origin, Rules};
use crate::logic::term::Term;

impl Rules {
    /// In any rules, a test of what kind of phrase a judgement is given makes one up. In plain Prolog, all tests wait
    /// or give way.
    pub fn run_backwards(mut self) -> Rules {
        for id in 0..self.predicates.len() {
            let (syntax, origin) = (self.predicates[id].syntax, self.predicates[id].origin);
            for index in (0..self.predicates[id].clauses.len()).filter(|_| origin != Origin::Library) {
                let Clause { head, premises, .. } = &self.predicates[id].clauses[index];
                let is_of_the_phrase = |goal: &Term| match (goal.args(), syntax) {
                    ([Term::Var(tested)], Some(syntax)) => head.args()[syntax].variables().any(|it| it == *tested),
                    _ => false,
                };
                let written = premises.iter().enumerate().filter(|(_, it)| it.is_written && !it.generating_only);
                let rewritten = written.filter_map(|(number, premise)| match self.is_plain {
                    true => Some((number, self.patient(&premise.goal))).filter(|(_, new)| *new != premise.goal),
                    false => Some((number, self.inventive(&premise.goal).filter(|_| is_of_the_phrase(&premise.goal))?)),
                });
                for (number, goal) in rewritten.collect::<Vec<_>>() {
                    self.edit(id).clauses[index].premises[number].goal = goal;
                }
            }
        }
        self
    }

    /// What makes up a value in place of a test of its kind.
    fn inventive(&self, test: &Term) -> Option<Term> {
        let is_the_languages = self.called_by(test).is_some_and(|id| self.predicates[id].origin != Origin::Library);
        let helper = match test.parts().filter(|_| !is_the_languages)? {
            ("integer" | "number", [_]) => "some_integer_",
            ("string", [_]) => "some_string_",
            ("atom", [_]) => "some_atom_",
            ("atomic", [_]) => "some_atomic_",
            ("is_list", [list]) => return Some(unless_unbound(list, test)),
            _ => return None,
        };
        Some(Term::new(helper, test.args().to_vec()))
    }

    fn patient(&self, goal: &Term) -> Term {
        let with_name = |name: &str, goal: &Term| Term::new(name, goal.args().to_vec());
        let once_ground = |parts: &[Term]| choice(Term::new("ground", [Term::list(parts.to_vec())]), goal, &truth());
        match (Goal::of(goal), goal.parts()) {
            (Goal::And(..) | Goal::Or(..), _) => goal.with_args(goal.args().iter().map(|inner| self.patient(inner))),
            // A condition cannot choose a branch yet, so it only has to hold in its own.
            (Goal::If { condition, then, otherwise }, _) => {
                let taken = Term::new(",", [self.patient(condition), self.patient(then)]);
                let refused =
                    |it| Term::new(",", [self.patient(&Term::new("\\+", [condition.clone()])), self.patient(it)]);
                otherwise.map_or(taken.clone(), |otherwise| Term::new(";", [taken, refused(otherwise)]))
            }
            (Goal::Cut, _) => truth(),
            (Goal::Not(inner), _) => match inner.parts() {
                Some(("=" | "==", [one, other])) if one.is_var() && other.is_var() => with_name("dif", inner),
                Some(("member" | "memberchk", [Term::Var(_), _])) if self.has_library("absent", 2) => {
                    with_name("absent", inner)
                }
                Some(("compound", [_])) => with_name("some_atomic_", inner),
                Some(("var", [_])) => truth(),
                _ => once_ground(inner.args()),
            },
            (_, Some(("==", [_, _]))) => with_name("=", goal),
            (_, Some(("\\==", [_, _]))) => with_name("dif", goal),
            (_, Some(("nonvar" | "ground", [_]))) => truth(),
            (_, Some(("compound", [term]))) => unless_unbound(term, goal),
            (_, Some(("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", operands @ [_, _]) | ("is", [_, operands @ ..]))) => {
                once_ground(operands)
            }
            (_, Some((_, term @ [_]))) if self.is_a_grammar(goal) => once_ground(term),
            (_, Some(("run_time_error", [_]))) => Term::atom("fail"),
            _ => self.inventive(goal).unwrap_or_else(|| goal.clone()),
        }
    }

    /// Whether a goal only walks a term to see that it is well-formed. It would make up a term with no regard for types.
    fn is_a_grammar(&self, goal: &Term) -> bool {
        self.called_by(goal).filter(|&id| self.predicates[id].origin == Origin::Language).is_some_and(|id| {
            let callees = self.predicates[id].clauses.iter().flat_map(|it| self.callees(it, Direction::Checking));
            let reached = self.reachable(callees, Direction::Checking);
            reached.contains(&id) && reached.iter().all(|&it| self.predicates[it].syntax.is_none())
        })
    }

    fn has_library(&self, name: &str, arity: usize) -> bool {
        (0..self.predicates.len()).any(|id| self.is_library(id, name, arity))
    }
}

fn truth() -> Term {
    Term::atom("true")
}

fn choice(condition: Term, then: &Term, otherwise: &Term) -> Term {
    Term::new(";", [Term::new("->", [condition, then.clone()]), otherwise.clone()])
}

fn unless_unbound(term: &Term, test: &Term) -> Term {
    choice(Term::new("ground", [term.clone()]), test, &truth())
}
