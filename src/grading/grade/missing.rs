//! Finds the rules that a checker does not have at all, from the rules that each case needs.

use std::collections::{BTreeMap, BTreeSet};

use super::trial::CaseResult;
use crate::grading::suite::Suite;
use crate::run::checker::Outcome;

pub struct Missing<'s> {
    pub rule: &'s str,
    /// Rules that the same cases need, so that any of them could be the one that is missing.
    pub twins: Vec<&'s str>,
    /// The positions of the failed cases that need it, and no missing rule before it.
    pub cases: Vec<usize>,
}

/// A rule is shown by any accepted program that needs it. A rule that is not shown is missing if a failed program needs
/// it, unless that program could have failed for the sake of a smaller set of such rules.
pub fn missing<'s>(suite: &'s Suite, results: &[CaseResult]) -> Vec<Missing<'s>> {
    let cases = || suite.cases.iter().zip(results).enumerate();
    let is_accepted = |is_well_typed: bool, result: &CaseResult| match result {
        CaseResult::Passed => is_well_typed,
        CaseResult::Failed(failure) => failure.answer.outcome == Outcome::Accept,
        CaseResult::NotRun => false,
    };
    let accepted = cases().filter(|(_, (case, result))| is_accepted(case.is_well_typed(), result));
    let shown: BTreeSet<&String> = accepted.flat_map(|(_, (case, _))| &case.uses).collect();
    let failed = cases().filter(|(_, (_, result))| matches!(result, CaseResult::Failed(_)));
    let mut open: BTreeMap<usize, BTreeSet<&str>> = failed
        .map(|(index, (case, _))| {
            (index, case.uses.iter().filter(|it| !shown.contains(it)).map(String::as_str).collect())
        })
        .filter(|(_, unshown): &(usize, BTreeSet<&str>)| !unshown.is_empty())
        .collect();

    let mut found = Vec::new();
    loop {
        let well_typed = || open.iter().filter(|(index, _)| suite.cases[**index].is_well_typed()).map(|(_, set)| set);
        let Some(least) = well_typed().min_by_key(|set| set.len()) else { break };
        let reach = |rule: &str| well_typed().filter(|set| set.contains(rule)).count();
        let most = least.iter().map(|rule| reach(rule)).max();
        let mut widest: Vec<&str> = least.iter().copied().filter(|rule| Some(reach(rule)) == most).collect();
        widest.sort_by_key(|rule| suite.mutants.iter().position(|mutant| mutant.rule == *rule));
        let rule = widest.remove(0);
        let cases = open.extract_if(.., |_, set| set.contains(rule)).map(|(index, _)| index).collect();
        found.push(Missing { rule, twins: widest, cases });
    }
    found
}
