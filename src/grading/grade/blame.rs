//! Attributes each failed case to one rule, so that one fault costs one rule however many cases it breaks.
//!
//! The suite records which mutants each case exposes. The mutant whose cases best match the failures is blamed for
//! them, and this repeats with the remaining failures.

use rustc_hash::FxHashMap;

use super::trial::CaseResult;
use crate::fuzzing::Symptom;
use crate::grading::suite::{MutantEntry, Suite, TestCase};

/// A mutant of another rule takes an accepted ill-typed case only if this share of its own cases failed too.
const CONVINCING_SHARE: f64 = 0.6;
const CONFIRMING_SHARE: f64 = 0.9;
/// A mutant that leaves out a whole judgement matches any mistake within it, and counts for less unless confirmed.
const COARSE_DISCOUNT: f64 = 0.15;

pub struct Blame {
    pub rule: String,
    /// The mutant that the failures match, if they match one closely.
    pub mutant: Option<MutantEntry>,
    /// Positions in the suite.
    pub cases: Vec<usize>,
}

struct Match<'a> {
    mutant: &'a MutantEntry,
    /// The share of its cases that failed.
    share: f64,
    /// The failures that it accounts for and that no other has taken.
    cases: Vec<usize>,
}

impl Match<'_> {
    fn is_confirmed(&self) -> bool {
        self.share >= CONFIRMING_SHARE
    }

    fn score(&self) -> f64 {
        self.share
            * self.cases.len() as f64
            * if self.mutant.coarse && !self.is_confirmed() { COARSE_DISCOUNT } else { 1.0 }
    }
}

pub fn blame(suite: &Suite, results: &[CaseResult], compare_types: bool) -> Vec<Blame> {
    let symptom =
        |index: usize| if let CaseResult::Failed(failure) = &results[index] { Some(failure.symptom) } else { None };
    let mut cases_of: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, case) in
        suite.cases.iter().enumerate().filter(|(index, _)| !matches!(results[*index], CaseResult::NotRun))
    {
        for id in case.exposes.iter().chain(case.mistypes.iter().filter(|_| compare_types)) {
            cases_of.entry(id).or_default().push(index);
        }
    }
    let mut open: Vec<bool> = (0..results.len()).map(|index| symptom(index).is_some()).collect();
    let mut blames = Vec::new();
    loop {
        let matches = suite.mutants.iter().filter_map(|mutant| {
            let own = cases_of.get(&*mutant.id)?;
            let share = own.iter().filter(|&&index| symptom(index).is_some()).count() as f64 / own.len() as f64;
            let may_take = |&index: &usize| {
                open[index]
                    && (symptom(index) != Some(Symptom::AcceptsIllTyped)
                        || share >= CONVINCING_SHARE
                        || suite.cases[index].rule == mutant.rule)
            };
            Some(Match { mutant, share, cases: own.iter().copied().filter(may_take).collect() })
                .filter(|found| !found.cases.is_empty())
        });
        // `max_by` takes the last of equal matches, which is the one in a helper and so the most precise.
        let Some(mut best) = matches.max_by(|a, b| a.score().total_cmp(&b.score())) else { break };
        let spoils = |case: &TestCase| case.uses.contains(&best.mutant.rule);
        if !best.is_confirmed() && best.cases.iter().any(|&index| suite.cases[index].is_well_typed()) {
            // A rule that is wrong in a way that no mutant mirrors can spoil any case that uses it.
            let strays: Vec<usize> = (0..open.len())
                .filter(|index| open[*index] && !best.cases.contains(index) && spoils(&suite.cases[*index]))
                .collect();
            best.cases
                .extend(strays.iter().filter(|_| strays.len() <= best.cases.len().max(2)).copied().collect::<Vec<_>>());
        }
        best.cases.iter().for_each(|&index| open[index] = false);
        let is_echo =
            best.is_confirmed() && best.cases.iter().all(|&index| symptom(index).is_some_and(Symptom::is_wrong_answer));
        blames.push(Blame {
            rule: best.mutant.rule.clone(),
            mutant: is_echo.then(|| best.mutant.clone()),
            cases: best.cases,
        });
    }
    let unmatched = (0..open.len()).filter(|&index| open[index]);
    blames.extend(unmatched.map(|index| Blame {
        rule: suite.cases[index].rule.clone(),
        mutant: None,
        cases: vec![index],
    }));
    by_rule(blames)
}

/// Merges the blames of each rule, keeping the first one's mutant and sorting the cases.
fn by_rule(blames: Vec<Blame>) -> Vec<Blame> {
    let mut joined: Vec<Blame> = Vec::new();
    for blame in blames {
        match joined.iter_mut().find(|earlier| earlier.rule == blame.rule) {
            Some(earlier) => earlier.cases.extend(blame.cases),
            None => joined.push(blame),
        }
    }
    joined.iter_mut().for_each(|blame| blame.cases.sort_unstable());
    joined
}
