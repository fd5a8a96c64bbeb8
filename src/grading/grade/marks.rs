//! From results to a mark for each rule, and their weighted mean.

use std::collections::BTreeSet;

use super::blame::{Blame, Blamer};
use super::trial::CaseResult;
use crate::grading::suite::{Suite, TestCase, Weights};

/// A rule that is wrong earns at most this, in proportion to the share of its cases that passed.
const MOST_FOR_A_WRONG_RULE: f64 = 0.5;

/// A checker guesses if each answer is at least this likely when it is wrong as when it is right.
const GUESSING: f64 = 2.0 / 3.0;

pub struct Marks {
    /// From 0 to 1, before any penalty.
    pub score: f64,
    pub passed: usize,
    pub rules: Vec<RuleMark>,
    /// What failures are put down to: the missing rules, and then the best match first.
    pub blames: Vec<Blame>,
}

pub struct RuleMark {
    pub rule: String,
    pub weight: f64,
    pub score: f64,
    /// The positions of the blames that it pays for.
    pub blames: Vec<usize>,
    /// The missing rules that kept it from being tried.
    pub needs: Vec<String>,
}

/// Marks any number of checkers on one suite.
pub struct Marker<'s> {
    suite: &'s Suite,
    weights: &'s Weights,
    blamer: Blamer<'s>,
    rules: Vec<Rule<'s>>,
}

/// A rule with a mark, and its cases by their positions.
struct Rule<'s> {
    name: &'s str,
    weight: f64,
    /// Those that test it, or a helper that only it uses.
    own: Vec<usize>,
    /// The well-typed ones that need it.
    needing: Vec<usize>,
}

impl<'s> Marker<'s> {
    pub fn new(suite: &'s Suite, weights: &'s Weights, compare_types: bool) -> Marker<'s> {
        let outline = &suite.manifest.options.outline;
        let rule = |name: &'s str| {
            let is_own = |case: &TestCase| {
                case.rule == name || weights.of(&case.rule).is_none() && outline.home_of(&case.rule) == name
            };
            // A case lists the rules that it uses, but not the helpers.
            let ids: BTreeSet<&String> = suite.mutants.iter().filter(|it| it.rule == name).map(|it| &it.id).collect();
            let needs = |case: &TestCase| {
                case.uses.iter().any(|used| used == name) || case.exposes.iter().any(|id| ids.contains(id))
            };
            let needing = positions(suite, |case| case.is_well_typed() && needs(case));
            Some(Rule { name, weight: weights.of(name)?, own: positions(suite, is_own), needing })
        };
        let rules = suite.rules().into_iter().filter_map(rule).collect();
        Marker { suite, weights, blamer: Blamer::new(suite, compare_types), rules }
    }

    pub fn mark(&self, results: &[CaseResult]) -> Marks {
        let blames = self.blamer.blame(results);
        let payers: Vec<Vec<&str>> = blames.iter().map(|blame| self.payers(blame)).collect();
        let discerns = self.discerns(results, &blames);
        let passed = |cases: &[usize]| cases.iter().filter(|&&it| matches!(results[it], CaseResult::Passed)).count();
        let mark = |Rule { name, weight, own, needing }: &Rule| {
            let paid: Vec<usize> = (0..blames.len()).filter(|&index| payers[index].contains(name)).collect();
            let not_run = own.iter().filter(|&&index| matches!(results[index], CaseResult::NotRun)).count();
            let wrong = not_run + paid.iter().map(|&index| blames[index].cases.len()).sum::<usize>();
            // Rules that pay together for a helper's fault lose about what one rule would.
            let share =
                (not_run as f64 + paid.iter().map(|&index| 1.0 / payers[index].len() as f64).sum::<f64>()).min(1.0);
            let is_shown = needing.is_empty() || passed(needing) > 0;
            let if_wrong = MOST_FOR_A_WRONG_RULE * passed(own) as f64 / (passed(own) + wrong).max(1) as f64;
            let score = if discerns && is_shown { 1.0 - share * (1.0 - if_wrong) } else { 0.0 };
            let stops = |blame: &&Blame| blame.is_missing && needing.iter().any(|index| blame.cases.contains(index));
            let needs = blames.iter().filter(|_| !is_shown && paid.is_empty()).filter(stops).map(|it| it.rule.clone());
            RuleMark { rule: (*name).to_owned(), weight: *weight, score, needs: needs.collect(), blames: paid }
        };
        let rules: Vec<RuleMark> = self.rules.iter().map(mark).collect();
        let score = rules.iter().map(|rule| rule.weight * rule.score).sum::<f64>()
            / rules.iter().map(|rule| rule.weight).sum::<f64>();
        Marks { score, passed: passed(&Vec::from_iter(0..results.len())), rules, blames }
    }

    /// The rules that lose marks for a blame. For a helper, those are the fewest of its users that the cases need.
    fn payers(&self, blame: &Blame) -> Vec<&'s str> {
        let users = self.suite.manifest.options.outline.helpers.get(&blame.rule);
        let Some(users) = users.filter(|_| self.weights.of(&blame.rule).is_none()) else {
            return self.rules.iter().map(|rule| rule.name).filter(|name| *name == blame.rule).collect();
        };
        let mut left: Vec<&TestCase> = blame.cases.iter().map(|&index| &self.suite.cases[index]).collect();
        let mut payers = Vec::new();
        loop {
            let needing = |user: &String| left.iter().filter(|case| case.uses.contains(user)).count();
            // Of users that the same cases need, the rarest in the suite is the likeliest.
            let rarity = |user: &String| self.suite.cases.iter().filter(|case| !case.uses.contains(user)).count();
            let best = users.iter().filter(|user| needing(user) > 0).max_by_key(|user| (needing(user), rarity(user)));
            let Some(best) = best else { break };
            left.retain(|case| !case.uses.contains(best));
            payers.push(best.as_str());
        }
        if payers.is_empty() { users.iter().map(String::as_str).collect() } else { payers }
    }

    /// Whether the answers depend on the verdict, where the checker has the rules. If not, they earn nothing.
    fn discerns(&self, results: &[CaseResult], blames: &[Blame]) -> bool {
        let lacks = |rule: &String| blames.iter().any(|blame| blame.is_missing && blame.rule == *rule);
        let share_passed = |is_well_typed: bool, is_fair: &dyn Fn(&TestCase, &CaseResult) -> bool| {
            let cases = self.suite.cases.iter().zip(results);
            let cases = cases.filter(|(case, result)| case.is_well_typed() == is_well_typed && is_fair(case, result));
            let (right, all) = cases.fold((0, 0), |(right, all), (_, result)| {
                (right + u32::from(matches!(result, CaseResult::Passed)), all + 1)
            });
            if all == 0 { 1.0 } else { f64::from(right) / f64::from(all) }
        };
        let is_fair = |case: &TestCase, result: &CaseResult| {
            !matches!(result, CaseResult::NotRun) && !case.uses.iter().any(lacks)
        };
        let (accepted, rejected) = (share_passed(true, &is_fair), share_passed(false, &is_fair));
        let is_guessing = 1.0 - rejected >= GUESSING * accepted && 1.0 - accepted >= GUESSING * rejected;
        !is_guessing && [true, false].into_iter().all(|verdict| share_passed(verdict, &|_, _| true) > 0.0)
    }
}

fn positions(suite: &Suite, test: impl Fn(&TestCase) -> bool) -> Vec<usize> {
    (0..suite.cases.len()).filter(|&index| test(&suite.cases[index])).collect()
}
