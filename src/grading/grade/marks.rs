//! From results to a mark for each rule, and their weighted mean.

use super::Options;
use super::blame::{Blame, blame};
use super::trial::{CaseResult, Trial};
use crate::grading::suite::{Suite, TestCase};

/// A rule that is wrong earns at most this, in proportion to the share of its cases that passed.
const MOST_FOR_A_WRONG_RULE: f64 = 0.5;

/// A checker guesses if each answer is at least this likely when it is wrong as when it is right.
const GUESSING: f64 = 2.0 / 3.0;

pub struct Marks {
    /// From 0 to 1.
    pub score: f64,
    pub passed: usize,
    pub rules: Vec<RuleMark>,
    /// The rules that failures are put down to, the one with the best match first.
    pub blames: Vec<Blame>,
}

pub struct RuleMark {
    pub rule: String,
    pub weight: f64,
    pub score: f64,
}

impl Marks {
    pub fn new(suite: &Suite, trial: &Trial, options: &Options) -> Marks {
        let blames = blame(suite, &trial.results, options.compared.types);
        let passed = |index: &usize| matches!(trial.results[*index], CaseResult::Passed);
        let those = |test: &dyn Fn(&TestCase) -> bool| -> Vec<usize> {
            (0..suite.cases.len()).filter(|&index| test(&suite.cases[index])).collect()
        };
        let shows = |cases: Vec<usize>| cases.is_empty() || cases.iter().any(passed);
        let (well_typed, ill_typed) = (those(&TestCase::is_well_typed), those(&|case| !case.is_well_typed()));
        let share = |cases: &[usize]| cases.iter().filter(|index| passed(index)).count() as f64 / cases.len() as f64;
        let discerns = shows(well_typed.clone())
            && shows(ill_typed.clone())
            && !is_guessing(share(&well_typed), share(&ill_typed));

        let mark = |rule: &str| {
            let of_rule: Vec<&str> =
                suite.mutants.iter().filter(|mutant| mutant.rule == rule).map(|mutant| &*mutant.id).collect();
            let exercises =
                |case: &TestCase| case.is_well_typed() && case.exposes.iter().any(|id| of_rule.contains(&&**id));
            let blamed = blames.iter().filter(|blame| blame.rule == rule).flat_map(|blame| blame.cases.iter().copied());
            let not_run = |index: &usize| matches!(trial.results[*index], CaseResult::NotRun);
            let own = those(&|case| case.rule == rule);
            let (right, wrong) = (
                own.iter().filter(|index| passed(index)).count(),
                blamed.count() + own.iter().filter(|index| not_run(index)).count(),
            );
            let score = match wrong {
                _ if !discerns || !shows(those(&exercises)) => 0.0,
                0 => 1.0,
                _ => MOST_FOR_A_WRONG_RULE * right as f64 / (right + wrong) as f64,
            };
            RuleMark { rule: rule.to_owned(), weight: options.weights.of(rule), score }
        };
        let rules: Vec<RuleMark> = suite.rules().into_iter().map(mark).collect();
        let score = rules.iter().map(|rule| rule.weight * rule.score).sum::<f64>()
            / rules.iter().map(|rule| rule.weight).sum::<f64>();
        Marks { score, passed: (0..suite.cases.len()).filter(passed).count(), rules, blames }
    }

    /// The score out of some points, rounded down to hundredths so that only a flawless submission gets them all.
    pub fn points(&self, out_of: f64) -> f64 {
        (self.score * out_of * 100.0 + 1e-6).floor() / 100.0
    }
}

/// Whether the answers depend little on the verdict, given the shares of well-typed and ill-typed cases that passed.
fn is_guessing(accepted: f64, rejected: f64) -> bool {
    1.0 - rejected >= GUESSING * accepted && 1.0 - accepted >= GUESSING * rejected
}
