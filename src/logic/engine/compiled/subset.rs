//! Decides whether rules fit the compiled engine.

use super::arithmetic;
use super::cell::MAX_ARITY;
use crate::logic::rules::{Builtin, Callee, Goal, Rules, calls};
use crate::logic::term::{Symbol, Term};
use crate::text::diagnostic::Diagnostic;

/// Each thing in the rules that only Scryer can run.
pub fn obstacles(rules: &Rules) -> impl Iterator<Item = Diagnostic> {
    rules.in_use().into_iter().flat_map(|id| &rules.predicates[id].clauses).flat_map(|clause| {
        let goals = || clause.premises.iter().map(|premise| &premise.goal);
        let in_terms = goals().chain([&clause.head]).flat_map(Term::subterms).map(|term| (term, term_obstacle(term)));
        let in_calls = goals().flat_map(calls).map(|call| (call, call_obstacle(rules, call)));
        let diagnostic = |(part, obstacle): (&Term, Option<String>)| {
            let warning = Diagnostic::warning("slow-engine", format!("rule {} {}", clause.rule, obstacle?));
            Some(warning.at(clause.sentence.place_of(part)))
        };
        in_terms.chain(in_calls).filter_map(diagnostic).collect::<Vec<_>>()
    })
}

pub fn needs_scryer(rules: &Rules) -> bool {
    obstacles(rules).next().is_some()
}

fn term_obstacle(term: &Term) -> Option<String> {
    match term {
        Term::Compound(Symbol::NUMBER, _) => Some(format!("uses {term:?}, which is not a 64-bit integer")),
        _ if term.args().len() > MAX_ARITY => Some(format!("has a term of more than {MAX_ARITY} arguments")),
        _ => None,
    }
}

fn call_obstacle(rules: &Rules, call: &Term) -> Option<String> {
    let functor = call.functor().filter(|_| matches!(Goal::of(call), Goal::Call(_)))?;
    let expressions = match rules.callee(functor) {
        Callee::Foreign => return Some(format!("calls {functor}")),
        Callee::Builtin(Builtin::Is) => &call.args()[1..],
        Callee::Builtin(Builtin::Arithmetic(_)) => call.args(),
        Callee::Builtin(_) | Callee::Defined(_) => &[],
    };
    let mut functions = expressions.iter().flat_map(Term::subterms).filter_map(Term::functor);
    functions.find(|function| !arithmetic::knows(*function)).map(|function| format!("computes with {function}"))
}
