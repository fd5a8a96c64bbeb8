//! Decides whether rules fit the compiled engine.

use super::arithmetic;
use super::cell::MAX_ARITY;
use crate::rules::{Builtin, Callee, Clause, Goal, Rules, calls};
use crate::term::{Symbol, Term};

/// The first thing in the rules that only Scryer can run, with its place.
pub fn obstacle(rules: &Rules) -> Option<String> {
    let mut clauses = rules.in_use().into_iter().flat_map(|id| &rules.predicates[id].clauses);
    clauses.find_map(|clause| {
        Some(format!("{}: rule {} {}", clause.location, clause.rule, clause_obstacle(rules, clause)?))
    })
}

fn clause_obstacle(rules: &Rules, clause: &Clause) -> Option<String> {
    let goals = || clause.premises.iter().map(|premise| &premise.goal);
    let in_terms = goals().chain([&clause.head]).flat_map(Term::subterms).find_map(|term| match term {
        Term::Compound(Symbol::NUMBER, _) => Some(format!("uses {term:?}, which is not a 64-bit integer")),
        _ if term.args().len() > MAX_ARITY => Some(format!("has a term of more than {MAX_ARITY} arguments")),
        _ => None,
    });
    in_terms.or_else(|| goals().flat_map(calls).find_map(|call| call_obstacle(rules, call)))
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
