//! What a campaign's programs have exercised.

use rustc_hash::FxHashSet;

use super::log::Record;
use crate::logic::term::Symbol;
use crate::programs::mutant::{Effect, Mutant};

#[derive(Default)]
pub struct Exercised {
    rules: FxHashSet<usize>,
    /// The ids of the mutants that a case was made for, by whether that case was well-typed.
    mutants: [FxHashSet<String>; 2],
}

/// The totals of rules, premises and mutants, each with a list of those that the campaign did not reach.
pub struct Coverage {
    pub rules: usize,
    pub unused_rules: Vec<String>,
    pub premises: usize,
    pub unbroken_premises: Vec<String>,
    pub mutants: usize,
    pub unexposed_mutants: Vec<String>,
}

impl Exercised {
    pub fn add(&mut self, record: &Record) {
        self.rules.extend(&record.rules);
        self.mutants[usize::from(record.well_typed)].extend(record.mutant.clone());
    }

    pub fn coverage(&self, rules: &[Symbol], mutants: &[Mutant]) -> Coverage {
        let breaking = || mutants.iter().filter(|mutant| mutant.premise.is_some() && mutant.effect == Effect::Lax);
        let broken: FxHashSet<String> =
            breaking().filter(|mutant| self.mutants[0].contains(&mutant.id)).map(Mutant::place).collect();
        let mut premises: Vec<String> = breaking().map(Mutant::place).collect();
        let mut seen = FxHashSet::default();
        premises.retain(|place| seen.insert(place.clone()));
        let is_exposed = |mutant: &&Mutant| self.mutants.iter().any(|exposed| exposed.contains(&mutant.id));
        Coverage {
            rules: rules.len(),
            unused_rules: (0..rules.len())
                .filter(|index| !self.rules.contains(index))
                .map(|index| rules[index].to_string())
                .collect(),
            premises: premises.len(),
            unbroken_premises: premises.into_iter().filter(|place| !broken.contains(place)).collect(),
            mutants: mutants.len(),
            unexposed_mutants: mutants
                .iter()
                .filter(|mutant| !is_exposed(mutant))
                .map(|mutant| mutant.id.clone())
                .collect(),
        }
    }
}

impl std::fmt::Display for Coverage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let share = |total: usize, missed: &[String]| format!("{} of {total}", total - missed.len());
        write!(
            f,
            "{} rules used, {} premises broken, {} mutants aimed at and told apart",
            share(self.rules, &self.unused_rules),
            share(self.premises, &self.unbroken_premises),
            share(self.mutants, &self.unexposed_mutants),
        )
    }
}
