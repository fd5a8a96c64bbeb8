//! How a language's clauses go on top of those of the language that it extends.

use anyhow::{Result, bail};

use super::{Clause, Rules, functor_of};
use crate::logic::term::Term;
use crate::text::diagnostic::nearest;

/// Obeys `:- remove(What)`, for a rule's name or a whole `Name/Arity`.
pub fn remove(inherited: &mut Vec<Clause>, what: &Term) -> Result<()> {
    let is_meant = |clause: &Clause| match functor_of(what) {
        Some(functor) => clause.functor() == functor,
        None => clause.is_rule && Term::Atom(clause.rule) == *what,
    };
    if !inherited.iter().any(is_meant) {
        let rules = inherited.iter().filter(|clause| clause.is_rule).map(|clause| clause.rule.as_str());
        let hint = nearest(&format!("{what:?}"), rules).map(|near| format!("; did you mean {near}?"));
        bail!("no rule or predicate {what:?} is inherited{}", hint.unwrap_or_default());
    }
    inherited.retain(|clause| !is_meant(clause));
    Ok(())
}

/// A rule takes the place of the inherited ones of its name, and `program/2` and `evaluate/2` take that of their
/// inherited definitions. Any other clause is one more case, after the inherited ones.
pub fn overlay(inherited: Vec<Clause>, mut own: Vec<Clause>) -> Vec<Clause> {
    let replaces = |new: &Clause, old: &Clause| {
        let is_whole = [Rules::program_functor(), Rules::evaluate_functor()].contains(&new.functor());
        new.functor() == old.functor() && (is_whole || new.is_rule && old.is_rule && new.rule == old.rule)
    };
    let is_replaced: Vec<bool> = inherited.iter().map(|old| own.iter().any(|new| replaces(new, old))).collect();
    let mut clauses = Vec::new();
    for (old, is_replaced) in inherited.into_iter().zip(is_replaced) {
        if is_replaced { clauses.extend(own.extract_if(.., |new| replaces(new, &old))) } else { clauses.push(old) }
    }
    clauses.append(&mut own);
    clauses
}
