//! Puts each failed case down to one rule or helper, so that a fault costs the same however many cases it spoils.
//!
//! Missing rules take their cases first. The suite records which mutants each case exposes, so the mutant that best fits
//! the remaining failures takes those that it foresees, and so on. The fit is judged as it is for a campaign's findings.

use rustc_hash::FxHashMap;

use super::missing::{Missing, missing};
use super::trial::CaseResult;
use crate::fuzzing::Symptom;
use crate::fuzzing::merit::{Conditions, EXACT, Evidence, Guess};
use crate::grading::suite::{MutantEntry, Suite};
use crate::programs::mutant::Breadth;

/// A real fault seldom matches one mutant. Its stray failures more likely belong to it than to a fault in another rule.
const FAVOUR_FOR_THE_BLAMED: f32 = 8.0;

pub struct Blame {
    pub rule: String,
    /// The checker accepts no program that needs the rule.
    pub is_missing: bool,
    /// Rules that could as well be the missing one.
    pub twins: Vec<String>,
    /// The mutant that the failures match, if they match one closely.
    pub mutant: Option<MutantEntry>,
    /// Positions in the suite.
    pub cases: Vec<usize>,
}

/// What is worked out once for a suite.
pub struct Blamer<'s> {
    suite: &'s Suite,
    /// The cases on which each mutant is wrong.
    exposures: Vec<(&'s MutantEntry, Vec<usize>)>,
}

/// One checker's results, as they come to be explained.
struct Inquest<'a> {
    suite: &'a Suite,
    /// The failures that no blame has taken.
    open: Vec<Option<Symptom>>,
    /// The right answers that count against a mutant. A checker that lacks a rule rejects near misses for that reason.
    telling: Vec<bool>,
}

struct Match<'a> {
    mutant: &'a MutantEntry,
    cases: Vec<usize>,
    score: f32,
    is_exact: bool,
}

impl<'s> Blamer<'s> {
    pub fn new(suite: &'s Suite, compare_types: bool) -> Blamer<'s> {
        let mut cases_of: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, case) in suite.cases.iter().enumerate() {
            for id in case.exposes.iter().chain(case.mistypes.iter().filter(|_| compare_types)) {
                cases_of.entry(id).or_default().push(index);
            }
        }
        let exposures = suite.mutants.iter().filter_map(|it| Some((it, cases_of.remove(&*it.id)?))).collect();
        Blamer { suite, exposures }
    }

    pub fn blame(&self, results: &[CaseResult]) -> Vec<Blame> {
        let symptom = |result: &CaseResult| result.failure().map(|failure| failure.symptom);
        let mut inquest = Inquest {
            suite: self.suite,
            open: results.iter().map(symptom).collect(),
            telling: results.iter().map(|result| matches!(result, CaseResult::Passed)).collect(),
        };
        let (failures, mut lacking) = (inquest.open.iter().flatten().count(), missing(self.suite, results));
        // One wrong rule can spoil every case of another, which then seems to be missing.
        if lacking.iter().map(|it| it.cases.len()).sum::<usize>() < failures
            && self.best_match(&inquest, &[]).is_some_and(|best| best.is_exact && best.cases.len() == failures)
        {
            lacking.clear();
        }
        let mut blames: Vec<Blame> = lacking.into_iter().map(|it| self.of_missing(it, &mut inquest)).collect();
        while let Some(Match { mutant, cases, is_exact, .. }) = self.best_match(&inquest, &blames) {
            cases.iter().for_each(|&index| inquest.open[index] = None);
            add(&mut blames, &mutant.rule, is_exact.then_some(mutant), cases);
        }
        for index in (0..results.len()).filter(|&index| inquest.open[index].is_some()) {
            add(&mut blames, &self.suite.cases[index].rule, None, vec![index]);
        }
        blames.iter_mut().for_each(|blame| blame.cases.sort_unstable());
        blames
    }

    fn of_missing(&self, Missing { rule, twins, cases }: Missing, inquest: &mut Inquest) -> Blame {
        cases.iter().for_each(|&index| inquest.open[index] = None);
        for (case, is_telling) in self.suite.cases.iter().zip(&mut inquest.telling) {
            *is_telling &= !case.uses.iter().any(|used| used == rule);
        }
        let mutant = self.suite.mutants.iter().find(|it| it.rule == rule && it.breadth() == Breadth::Rule).cloned();
        let twins = twins.into_iter().map(str::to_owned).collect();
        Blame { rule: rule.to_owned(), is_missing: true, twins, mutant, cases }
    }

    fn best_match(&self, inquest: &Inquest, blames: &[Blame]) -> Option<Match<'s>> {
        let alike = [false, true].map(|is_well_typed| {
            let is_at_stake = |index: &usize| inquest.telling[*index] || inquest.open[*index].is_some();
            let cases = (0..inquest.open.len()).filter(is_at_stake);
            cases.filter(|&index| self.suite.cases[index].is_well_typed() == is_well_typed).count() as f32
        });
        let favoured = |found: Match<'s>| {
            let is_blamed = blames.iter().any(|it| !it.is_missing && self.are_akin(&it.rule, &found.mutant.rule));
            Match {
                score: found.score * if is_blamed && !found.is_exact { FAVOUR_FOR_THE_BLAMED } else { 1.0 },
                ..found
            }
        };
        let matches = self.exposures.iter().filter_map(|(mutant, cases)| inquest.try_out(mutant, cases, alike));
        // `max_by` takes the last of equal matches, which is the one in a helper and so the most precise.
        matches.map(favoured).max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// Whether two names are the same, or one is a helper that only the other uses.
    fn are_akin(&self, one: &str, other: &str) -> bool {
        let outline = &self.suite.manifest.options.outline;
        outline.home_of(one) == outline.home_of(other)
    }
}

impl Inquest<'_> {
    /// `alike` is how many ill-typed and well-typed cases are at stake.
    fn try_out<'m>(&self, mutant: &'m MutantEntry, exposing: &[usize], alike: [f32; 2]) -> Option<Match<'m>> {
        let cases: Vec<usize> = exposing.iter().copied().filter(|&index| self.open[index].is_some()).collect();
        let (first, symptom) = cases.first().and_then(|&first| Some((first, self.open[first]?)))?;
        let echoes = cases.iter().all(|&index| self.open[index].is_some_and(Symptom::is_wrong_answer));
        let (gain, loss) = (cases.len() as f32, exposing.iter().filter(|&&index| self.telling[index]).count() as f32);
        let evidence = Evidence { gain, loss, alike: alike[usize::from(self.suite.cases[first].is_well_typed())] };
        let guess = Guess { breadth: Some(mutant.breadth()), symptom, echoes, conditions: Conditions::None };
        Some(Match {
            mutant,
            cases,
            score: gain * guess.merit(evidence),
            is_exact: echoes && gain >= EXACT * (gain + loss),
        })
    }
}

/// A rule has one blame, with the mutant that it was first given.
fn add(blames: &mut Vec<Blame>, rule: &str, mutant: Option<&MutantEntry>, cases: Vec<usize>) {
    match blames.iter_mut().find(|earlier| earlier.rule == rule) {
        Some(earlier) => earlier.cases.extend(cases),
        None => blames.push(Blame {
            rule: rule.to_owned(),
            is_missing: false,
            twins: Vec::new(),
            mutant: mutant.cloned(),
            cases,
        }),
    }
}
