//! Leaves out the sentences that are no typing rules: tests, grammars and goals that run at start-up.

use std::fmt;

use crate::logic::prolog::Sentence;
use crate::logic::rules::declare::functor_of;
use crate::logic::term::{Functor, Term};

/// Directives about how a Prolog system stores or loads clauses, which mean nothing here.
const IDLE: [&str; 10] = [
    "discontiguous",
    "module",
    "set_prolog_flag",
    "use_module",
    "ensure_loaded",
    "consult",
    "multifile",
    "meta_predicate",
    "encoding",
    ".",
];

/// How many sentences of each kind were left out.
#[derive(Default)]
pub struct Skipped {
    directives: usize,
    tests: usize,
    grammar_rules: usize,
}

/// `is_declaration` tells the directives that are ours, or were meant to be.
pub fn tidy(sentences: Vec<Sentence>, skipped: &mut Skipped, is_declaration: impl Fn(&str) -> bool) -> Vec<Sentence> {
    let (mut kept, mut dynamic, mut is_in_tests) = (Vec::new(), Vec::new(), false);
    for mut sentence in sentences {
        sentence.term = match sentence.term.parts() {
            Some((":-", [directive])) => Term::new(":-", [unqualified(directive).clone()]),
            Some((":-", [head, body])) if is_of_user(head) => {
                Term::new(":-", [unqualified(head).clone(), body.clone()])
            }
            _ if is_of_user(&sentence.term) => unqualified(&sentence.term).clone(),
            Some(("=>", [left, body])) => match left.parts() {
                Some((",", [head, guard])) => committed(head, guard, body),
                _ => committed(left, &Term::atom("true"), body),
            },
            _ => sentence.term,
        };
        match (sentence.directive().and_then(Term::parts), sentence.term.parts()) {
            (Some((bracket @ ("begin_tests" | "end_tests"), _)), _) => is_in_tests = bracket == "begin_tests",
            _ if is_in_tests => skipped.tests += 1,
            (Some(("assert" | "assertz", [clause])), _) => kept.push(Sentence { term: clause.clone(), ..sentence }),
            (Some(("asserta", [clause])), _) => kept.insert(0, Sentence { term: clause.clone(), ..sentence }),
            (Some(("if", [_])), _) => kept.push(sentence),
            (Some(("dynamic", [list])), _) => {
                dynamic.extend(list.subterms().filter_map(functor_of).map(|functor| (functor, sentence.clone())));
            }
            (Some(("set_prolog_flag", [flag, _])), _) if *flag == Term::atom("occurs_check") => kept.push(sentence),
            (Some((name, _)), _) if IDLE.contains(&name) => {}
            (Some((name, _)), _) if is_declaration(name) => kept.push(sentence),
            (_, Some((":-" | "?-", [_]))) => skipped.directives += 1,
            (_, Some(("-->", [_, _]))) => skipped.grammar_rules += 1,
            _ => kept.push(sentence),
        }
    }
    for (functor, declaration) in dynamic {
        if functor.arity <= u8::MAX.into() && kept.iter().all(|it| it.head_term().functor() != Some(functor)) {
            kept.push(failing(functor, declaration));
        }
    }
    kept
}

/// The clause that `Head, Guard => Body` is, given a head that binds nothing in the call.
fn committed(head: &Term, guard: &Term, body: &Term) -> Term {
    let rest = Term::new(",", [Term::atom("!"), body.clone()]);
    let body = if *guard == Term::atom("true") { rest } else { Term::new(",", [guard.clone(), rest]) };
    Term::new(":-", [head.clone(), body])
}

/// Any other name before a colon may be a phrase, as in `zero : nat`.
fn is_of_user(head: &Term) -> bool {
    matches!(head.parts(), Some((":", [module, _])) if *module == Term::atom("user"))
}

fn unqualified(goal: &Term) -> &Term {
    match goal.parts() {
        Some((":", [Term::Atom(_), inner])) => inner,
        _ => goal,
    }
}

/// A dynamic predicate with no clauses fails.
fn failing(functor: Functor, declaration: Sentence) -> Sentence {
    let head = Term::new(functor.name, (0..functor.arity as u32).map(Term::Var));
    let variables = vec!["_".into(); functor.arity];
    Sentence { term: Term::new(":-", [head, Term::atom("fail")]), variables, ..declaration }
}

impl Skipped {
    pub fn is_empty(&self) -> bool {
        self.directives + self.tests + self.grammar_rules == 0
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [(self.directives, "directive"), (self.tests, "test"), (self.grammar_rules, "grammar rule")];
        let counted = |(count, noun): (usize, &str)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let counts: Vec<String> = kinds.into_iter().filter(|(count, _)| *count > 0).map(counted).collect();
        write!(f, "skipped what is no typing rule: {}", counts.join(", "))
    }
}
