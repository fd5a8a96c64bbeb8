//! Features on which courses differ. Each lets more programs through, and is off unless it is asked for.
//!
//! One that is neither asked for nor left out is undecided. A program that only it would let through has no verdict, and
//! so is never a test.

use std::sync::OnceLock;

use anyhow::{Result, bail, ensure};

use super::{Language, LoadOptions};
use crate::logic::engine::{Cause, Engine, Stop};
use crate::logic::rules::{Clause, PredicateId, Rules};
use crate::logic::term::{Symbol, Term};

pub struct Undecided {
    names: Vec<Symbol>,
    /// The rules with all of them on.
    lenient: Engine,
    /// For each, the rules with all the others on.
    but_one: Vec<OnceLock<Engine>>,
    written: Rules,
}

fn is_listed(names: &[String], feature: Symbol) -> bool {
    names.iter().any(|name| name == feature.as_str())
}

/// The rules with some optional features on, and the others off.
fn switched(rules: &Rules, is_on: impl Fn(Symbol) -> bool) -> Rules {
    let is_off = |feature: &Symbol| rules.optional.iter().any(|(name, _)| name == feature) && !is_on(*feature);
    let is_unwanted =
        |it: &Clause| it.labels.features().iter().any(is_off) || it.labels.unless().iter().any(|it| !is_off(it));
    let mut switched = rules.clone();
    for (id, _) in (0..rules.predicates.len()).flat_map(|id| rules.clauses(id)).filter(|(_, it)| is_unwanted(it)) {
        switched.edit(id.predicate).clauses[id.index].disable();
    }
    switched
}

pub fn as_asked(rules: &Rules, LoadOptions { with, without, .. }: &LoadOptions) -> Result<Rules> {
    let known: Vec<&str> = rules.optional.iter().map(|(name, _)| name.as_str()).collect();
    let mentioned = rules.predicates.iter().flat_map(|it| &it.clauses).flat_map(|clause| clause.labels.unless());
    for name in with.iter().map(String::as_str).chain(mentioned.map(|name| name.as_str())) {
        if !known.contains(&name) {
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            bail!("there is no optional feature named {name}; the rules have {known}");
        }
    }
    ensure!(!with.iter().any(|name| without.contains(name)), "a feature is both asked for and left out");
    Ok(switched(rules, |feature| is_listed(with, feature)))
}

impl Undecided {
    /// `written` has the clauses for all settings.
    pub fn new(written: Rules, options: &LoadOptions, engine: &Engine) -> Option<Undecided> {
        let is_decided = |name: &Symbol| is_listed(&options.with, *name) || is_listed(&options.without, *name);
        let names: Vec<Symbol> = written.optional.iter().map(|(name, _)| *name).filter(|it| !is_decided(it)).collect();
        names.first()?;
        let lenient = engine.checking_variant(switched(&written, |it| !is_listed(&options.without, it)));
        Some(Undecided { but_one: names.iter().map(|_| OnceLock::new()).collect(), names, lenient, written })
    }
}

impl Language {
    /// The predicates that hold of anything, as the optional features are or may be set. No test could show a mistake in one.
    pub fn lifted_checks(&self) -> Vec<PredicateId> {
        let is_optional = |name: &Symbol| self.engine.rules.optional.iter().any(|(optional, _)| optional == name);
        let lifts = |Clause { labels, head, premises, variables, .. }: &Clause| {
            labels.features().iter().chain(labels.unless()).any(is_optional)
                && premises.is_empty()
                && head.args().iter().all(Term::is_var)
                && variables.len() == head.args().len()
        };
        let settings = || self.undecided.iter().map(|it| &it.lenient).chain([&self.engine]);
        let is_lifted = |&id: &PredicateId| settings().any(|it| it.rules.predicates[id].clauses.iter().any(lifts));
        (0..self.engine.rules.predicates.len()).filter(is_lifted).collect()
    }

    /// Why a program that the rules reject has no verdict, if that hangs on an undecided feature.
    pub(super) fn dispute(&self, program: &Term) -> Option<Stop> {
        let Undecided { names, lenient, but_one, written } = self.undecided.as_ref()?;
        let passes = |engine: &Engine| self.solve(engine, engine.rules.program(), program);
        if let Err(stop) = passes(lenient).transpose()? {
            return Some(stop);
        }
        let is_needed = |&index: &usize| {
            let is_on = |it| it != names[index] && !is_listed(&self.options.without, it);
            passes(but_one[index].get_or_init(|| lenient.checking_variant(switched(written, is_on)))) == Ok(None)
        };
        let feature = names[(0..names.len()).find(is_needed).unwrap_or(0)];
        let (_, meaning) = written.optional.iter().find(|(name, _)| *name == feature)?;
        let reason = format!("it is well-typed only if {meaning}; decide with --with {feature} or --without {feature}");
        Some(Stop { rule: Symbol::new("program"), cause: Cause::Uncovered(reason) })
    }
}
