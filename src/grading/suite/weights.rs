//! How much each rule counts in a mark.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Suite;
use crate::grading::sheet::{self, Row, Sheet};

pub const WEIGHTS: &str = "weights.csv";
const MOST: f64 = 1e9;

/// It lists all that gets a mark: the rules, and any helper that was given a weight of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Weights(BTreeMap<String, f64>);

impl Weights {
    pub fn of_suite(suite: &Suite) -> Weights {
        let outline = &suite.manifest.options.outline;
        let rules = suite.rules().into_iter().filter(|rule| !outline.helpers.contains_key(*rule));
        Weights(rules.map(|rule| (rule.to_owned(), outline.weights.get(rule).copied().unwrap_or(1.0))).collect())
    }

    pub fn template(suite: &Suite) -> Result<String> {
        let weights = Weights::of_suite(suite);
        let rows = suite.rules().into_iter().filter_map(|rule| Some([rule.to_owned(), weights.of(rule)?.to_string()]));
        sheet::write([["rule", "weight"].map(str::to_owned)].into_iter().chain(rows))
    }

    /// The suite's own, then those in its folder, and then `RULE=WEIGHT` settings.
    pub fn read(folder: &Path, settings: &[String], suite: &Suite) -> Result<Weights> {
        let (mut weights, path) = (Weights::of_suite(suite), folder.join(WEIGHTS));
        if path.exists() {
            let listed = parse(&crate::text::read(&path)?).with_context(|| format!("cannot use {}", path.display()))?;
            for (rule, (weight, line)) in listed {
                weights.set(&rule, weight, suite).with_context(|| format!("{}:{line}", path.display()))?;
            }
        }
        for setting in settings {
            let (rule, weight) =
                setting.rsplit_once('=').with_context(|| format!("{setting} is not of the form RULE=WEIGHT"))?;
            weights.set(rule, number(rule, weight)?, suite)?;
        }
        ensure!(weights.0.values().any(|&weight| weight > 0.0), "every rule has weight 0");
        Ok(weights)
    }

    fn set(&mut self, rule: &str, weight: f64, suite: &Suite) -> Result<()> {
        let rules = suite.rules();
        if rules.contains(&rule) {
            self.0.insert(rule.to_owned(), weight);
        } else {
            // The weights outlast a suite, and the next one may not test all the rules.
            let is_known = suite.manifest.options.outline.supplied.contains(rule)
                || suite.mutants.iter().any(|mutant| mutant.rule == rule);
            ensure!(is_known, "the suite has no rule {rule}; it has {}", rules.join(", "));
        }
        Ok(())
    }

    /// `None` for what has no mark of its own.
    pub fn of(&self, rule: &str) -> Option<f64> {
        self.0.get(rule).copied()
    }
}

/// Each rule's weight, and the line that it is on.
pub fn parse(text: &str) -> Result<BTreeMap<String, (f64, u64)>> {
    let sheet =
        Sheet::with_headings(text, &["rule", "weight"]).context("it has no row with the headings rule and weight")?;
    let weight = |row: &Row| {
        let (rule, whole) = (sheet.cell(row, "rule"), sheet.cell(row, "weight"));
        // A decimal comma that was typed without quotes makes a cell of the fraction.
        match sheet.spill(row, "weight").filter(|cell| cell.starts_with(|it: char| it.is_ascii_digit())) {
            Some(fraction) => number(rule, &format!("{whole},{fraction}")),
            None => number(rule, whole),
        }
    };
    let mut weights = BTreeMap::new();
    for row in &sheet.rows {
        let (rule, weight) = (sheet.cell(row, "rule"), weight(row).with_context(|| format!("line {}", row.line))?);
        let (first, line) = *weights.entry(rule.to_owned()).or_insert((weight, row.line));
        ensure!(first == weight, "{rule} has weight {first} on line {line}, and {weight} on line {}", row.line);
    }
    Ok(weights)
}

fn number(rule: &str, text: &str) -> Result<f64> {
    let number = sheet::number(text)?.filter(|number| (0.0..=MOST).contains(number));
    number.with_context(|| format!("the weight of {rule} must be a number, 0 or more, not {text:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights(text: &str) -> Vec<f64> {
        parse(text).unwrap().into_values().map(|(weight, _)| weight).collect()
    }

    #[test]
    fn a_decimal_comma_is_read_however_it_was_saved() {
        for text in [
            "rule,weight\na,0,5\nb,2",
            "Rule;Weight\na;0,5\nb;2",
            "rule,weight,\na,0,5\nb,\"2,0\",",
            "rule\tweight\na\t.5\nb\t2",
        ] {
            assert_eq!(weights(text), [0.5, 2.0], "{text}");
        }
        assert_eq!(weights("rule,weight,week\na,1,5"), [1.0]);
        assert!(format!("{:#}", parse("rule,weight\na,1,000").unwrap_err()).contains("decimals or thousands"));
    }

    #[test]
    fn a_repeated_row_must_agree_with_the_first() {
        assert_eq!(weights("rule,weight\na,2\nrule,weight\na,2.0"), [2.0]);
        assert_eq!(
            parse("rule,weight\na,2\na,3").unwrap_err().to_string(),
            "a has weight 2 on line 2, and 3 on line 3"
        );
    }
}
