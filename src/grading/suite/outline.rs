//! Which rules get a mark, which helpers count under them, and how much each rule has to get wrong.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::store::TestCase;
use crate::logic::rules::{ClauseId, Direction, Rules};
use crate::programs::mutant::Mutant;

/// A suite from a release that had none of this has it empty, which marks each helper by itself, with weight 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    /// Their mean is 1.
    pub weights: BTreeMap<String, f64>,
    /// For each helper, the rules that use it.
    pub helpers: BTreeMap<String, BTreeSet<String>>,
    /// The rules that the course supplies, and the helpers that only they use.
    pub supplied: BTreeSet<String>,
}

impl Outline {
    pub fn new(rules: &Rules, mutants: &[Mutant], supplied: &[String]) -> Result<Outline> {
        let mut helpers: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        let callers = callers(rules);
        for mutant in mutants {
            // Some mutants, such as those of type equality, are named for a notion that many clauses share.
            let is_shared = rules.clause(mutant.owner).rule != mutant.rule;
            let clauses = mutant.clauses().filter(|_| is_shared).chain([mutant.owner]);
            let users = clauses.flat_map(|clause| users(rules, &callers, clause));
            helpers.entry(mutant.rule.to_string()).or_default().extend(users);
        }
        for rule in supplied {
            let names = || helpers.keys().cloned().collect::<Vec<_>>().join(", ");
            ensure!(helpers.contains_key(rule), "the language has no rule {rule}; it has {}", names());
        }
        helpers.retain(|name, users| !users.is_empty() && !users.contains(name));
        let mut supplied: BTreeSet<String> = supplied.iter().cloned().collect();
        helpers.values_mut().for_each(|users| users.retain(|user| !supplied.contains(user)));
        supplied.extend(helpers.extract_if(.., |_, users| users.is_empty()).map(|(name, _)| name));
        Ok(Outline { weights: BTreeMap::new(), helpers, supplied })
    }

    /// The one rule that uses a helper. Any other name stands for itself.
    pub fn home_of<'n>(&'n self, name: &'n str) -> &'n str {
        self.helpers.get(name).filter(|users| users.len() == 1).and_then(BTreeSet::first).map_or(name, String::as_str)
    }

    /// A rule weighs as many checks as the cases can show it to get wrong: its premises, its conclusion, and a share of
    /// those of its helpers.
    pub fn weigh(&mut self, mutants: &[Mutant], cases: &[TestCase]) {
        let exposed: FxHashSet<&str> = cases.iter().flat_map(|case| &case.exposes).map(String::as_str).collect();
        let exposed = mutants.iter().filter(|mutant| exposed.contains(&*mutant.id));
        let checks: BTreeSet<(&str, Option<usize>)> =
            exposed.flat_map(|it| [it.premise, None].map(|premise| (it.rule.as_str(), premise))).collect();
        let is_marked = |rule: &String| checks.iter().any(|(name, _)| name == rule);
        self.helpers.values_mut().for_each(|users| users.retain(is_marked));
        self.helpers.retain(|name, users| is_marked(name) && !users.is_empty());
        for &(name, _) in &checks {
            let users = self.helpers.get(name).cloned().unwrap_or_else(|| [name.to_owned()].into());
            let share = 1.0 / users.len() as f64;
            users.into_iter().for_each(|user| *self.weights.entry(user).or_default() += share);
        }
        let mean = checks.len() as f64 / self.weights.len() as f64;
        self.weights.values_mut().for_each(|weight| *weight = (*weight / mean * 100.0).ceil() / 100.0);
    }
}

/// For each predicate, the clauses that call it.
fn callers(rules: &Rules) -> Vec<Vec<ClauseId>> {
    let mut callers = vec![Vec::new(); rules.predicates.len()];
    let in_use = rules.reachable([rules.program()], Direction::Checking).into_iter();
    for (id, clause) in in_use.flat_map(|it| rules.clauses(it)).filter(|(_, clause)| !clause.is_disabled()) {
        rules.callees(clause, Direction::Checking).for_each(|callee| callers[callee].push(id));
    }
    callers
}

/// The names of the rules that reach a clause through helpers alone. That of a rule is its own.
fn users(rules: &Rules, callers: &[Vec<ClauseId>], clause: ClauseId) -> BTreeSet<String> {
    let (mut waiting, mut seen, mut found) = (vec![clause], FxHashSet::default(), BTreeSet::new());
    while let Some(id) = waiting.pop() {
        if rules.clause(id).is_rule {
            found.insert(rules.clause(id).rule.to_string());
        } else if seen.insert(id.predicate) {
            waiting.extend(&callers[id.predicate]);
        }
    }
    found
}
