//! A campaign: generated programs put to checkers, in a folder that survives being stopped at any moment.
//!
//! `run` appends each case to the folder's `log`, and `conclude` turns the log into findings. A shard is the same
//! campaign with other cases, so merging joins the logs and concludes again.

mod conclude;
mod coverage;
mod log;
mod records;
mod run;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

pub use conclude::{Conclusion, FINDINGS, Standing, Terms, conclude, read_findings};
pub use log::Log;
pub use run::run;

use crate::explain::Explainer;
use crate::frontend;
use crate::fuzzing::folder::{Contents, Manifest};
use crate::fuzzing::{Oracle, Testee};
use crate::language::{Language, LoadOptions};
use crate::programs::generate;
use crate::run::checker::{Checker, Compared, Runner};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    #[serde(flatten)]
    pub generation: generate::Options,
    /// The cases of all shards together. `None` goes on until the time is up.
    pub count: Option<u64>,
    pub shard: Shard,
    pub checkers: Vec<Checker>,
    #[serde(flatten)]
    pub compared: Compared,
    /// Where the checkers' commands were run.
    pub directory: PathBuf,
    /// The `generate::VERSION` that made the cases. Campaigns from before there was a number have 0.
    #[serde(default)]
    pub generator: u32,
}

impl Contents for Options {
    const KIND: &str = "campaign";
}

pub type Campaign = Manifest<Options>;

impl Campaign {
    /// What keeps two folders from being parts of one campaign, if anything does.
    pub fn difference(&self, other: &Campaign) -> Option<&'static str> {
        let (own, others) = (&self.options, &other.options);
        let differences = [
            (own.generator != others.generator, "generator, as another release of inhabit made it"),
            (self.rules_hash != other.rules_hash, "rules"),
            (own.generation.seed != others.generation.seed, "seed"),
            (own.generation != others.generation, "kind, size or depth"),
            (self.loading != other.loading, "engine, pools, steps or features"),
            (own.checkers != others.checkers || own.compared != others.compared, "checkers or their options"),
        ];
        differences.into_iter().find(|(differs, _)| *differs).map(|(_, what)| what)
    }

    pub fn runners(&self, language: &Language) -> Result<Vec<Runner>> {
        self.options.checkers.iter().map(|checker| Runner::for_language(checker.clone(), &language.syntax)).collect()
    }

    pub fn testees<'a>(&self, explainer: &'a Explainer<'a>, runners: &'a [Runner]) -> Result<Vec<Testee<'a>>> {
        let testee = |runner: &'a Runner| {
            let Checker { name, compared, without, .. } = runner.checker();
            let options =
                LoadOptions { without: [&self.loading.without[..], without].concat(), ..self.loading.clone() };
            let narrower = (!without.is_empty()).then(|| frontend::load(self.language.clone(), options)).transpose();
            let oracle = Oracle::new(explainer, compared.unwrap_or(self.options.compared), runners);
            Ok(Testee::new(runner, oracle, narrower.with_context(|| format!("checker `{name}` cannot be tested"))?))
        };
        runners.iter().map(testee).collect()
    }

    /// Moves to where the checkers' commands were run, if that folder is here, since they may hold relative paths.
    pub fn enter_directory(&self) {
        let _ = std::env::set_current_dir(&self.options.directory);
    }
}

/// One of several equal parts of a campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, of: 1 };
    /// Cases are dealt in runs of this many, so that each shard gets every kind of a mixed stream.
    const RUN: u64 = 4;
    const MOST: u64 = 1_000_000;

    /// The ids of this shard's cases, in order.
    pub fn cases(self, count: Option<u64>) -> impl Iterator<Item = u64> {
        let ids = (0..).map(move |own: u64| (own / Self::RUN * self.of + self.index) * Self::RUN + own % Self::RUN);
        ids.take_while(move |id| count.is_none_or(|count| *id < count))
    }

    pub fn case_count(self, count: u64) -> u64 {
        let round = Self::RUN * self.of;
        count / round * Self::RUN + (count % round).saturating_sub(self.index * Self::RUN).min(Self::RUN)
    }
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Shard> {
        let numbers = text.split_once('/').and_then(|(index, of)| Some((index.parse().ok()?, of.parse().ok()?)));
        let (index, of) = numbers.context("a shard is written K/N, as in 0/4")?;
        ensure!(index < of, "shards count from 0, so K must be less than N");
        ensure!(of <= Shard::MOST, "a campaign has at most {} shards", Shard::MOST);
        Ok(Shard { index, of })
    }
}

/// Joins the logs of several folders in a new one. Gives the joint campaign and the shards that are missing from it.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<(Campaign, Log, Vec<u64>)> {
    let parts: Vec<Campaign> = folders.iter().map(|folder| Campaign::read(folder)).collect::<Result<_>>()?;
    let mut merged = parts.first().context("there is nothing to merge")?.clone();
    for (part, folder) in parts.iter().zip(folders) {
        if let Some(what) = merged.difference(part) {
            bail!(
                "{} and {} are different campaigns: they differ in their {what}",
                folders[0].display(),
                folder.display()
            );
        }
    }
    let of = merged.options.shard.of;
    let missing = (0..of)
        .filter(|&index| parts.iter().all(|part| part.options.shard.of == of && part.options.shard.index != index))
        .collect();
    merged.options.shard = Shard::WHOLE;
    merged.options.count = parts.iter().try_fold(0, |most, part| Some(part.options.count?.max(most)));

    // A merge may be repeated as shards finish. It only ever adds to the folder.
    if let Some(what) = Campaign::prepare(out)?.and_then(|earlier| earlier.difference(&merged)) {
        bail!("{} holds another campaign, which differs in its {what}; name a new folder", out.display());
    }
    merged.write(out)?;
    let log = Log::open(out)?;
    let mut done = Log::cases_in(out)?;
    for folder in folders {
        Log::read(folder, |record| if done.insert(record.case) { log.append(&record) } else { Ok(()) })?;
    }
    Ok((merged, log, missing))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_split_the_cases_without_gap_or_overlap() {
        for (count, of) in [(0, 1), (1, 3), (17, 2), (100, 7)] {
            let shards = (0..of).map(|index| Shard { index, of });
            let mut all: Vec<u64> = shards.clone().flat_map(|shard| shard.cases(Some(count))).collect();
            all.sort_unstable();
            assert_eq!(all, (0..count).collect::<Vec<_>>());
            assert!(shards.into_iter().all(|shard| shard.cases(Some(count)).count() as u64 == shard.case_count(count)));
        }
    }
}
