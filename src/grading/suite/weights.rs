//! How much each rule counts in a mark.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::grading::sheet;

pub const WEIGHTS: &str = "weights.csv";
const MOST: f64 = 1e9;

/// A rule that is not listed has weight 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Weights(BTreeMap<String, f64>);

impl Weights {
    pub fn template(rules: &[&str]) -> Result<String> {
        sheet::write([["rule", "weight"]].into_iter().chain(rules.iter().map(|rule| [*rule, "1"])))
    }

    /// Those of the suite's folder, and then `RULE=WEIGHT` settings over them.
    pub fn read(folder: &Path, settings: &[String], rules: &[&str]) -> Result<Weights> {
        let (mut weights, path) = (Weights::default(), folder.join(WEIGHTS));
        if path.exists() {
            for row in sheet::read(&path, &["rule", "weight"])? {
                weights
                    .set(row.get("rule"), row.get("weight"), rules)
                    .with_context(|| format!("{}:{}", path.display(), row.line))?;
            }
        }
        for setting in settings {
            let (rule, weight) =
                setting.rsplit_once('=').with_context(|| format!("{setting} is not of the form RULE=WEIGHT"))?;
            weights.set(rule, weight, rules)?;
        }
        ensure!(rules.iter().any(|rule| weights.of(rule) > 0.0), "every rule has weight 0");
        Ok(weights)
    }

    fn set(&mut self, rule: &str, weight: &str, rules: &[&str]) -> Result<()> {
        ensure!(rules.contains(&rule), "the suite has no rule {rule}; it has {}", rules.join(", "));
        let is_ambiguous = weight.split_once(',').is_some_and(|(whole, fraction)| fraction.len() == 3 && whole != "0");
        ensure!(
            !is_ambiguous,
            "the comma in {weight} could mark decimals or thousands; write it with a full stop, or none"
        );
        let number = weight.replace(',', ".").parse().ok().filter(|number| (0.0..=MOST).contains(number));
        self.0.insert(
            rule.to_owned(),
            number.with_context(|| format!("the weight of {rule} must be a number, 0 or more, not {weight:?}"))?,
        );
        Ok(())
    }

    pub fn of(&self, rule: &str) -> f64 {
        self.0.get(rule).copied().unwrap_or(1.0)
    }
}
