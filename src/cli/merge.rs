//! `inhabit merge`

use std::path::PathBuf;

use anyhow::Result;

use super::ending::{Ending, EndingOptions};
use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::campaign;
use crate::programs::generate::Generator;
use crate::programs::mutant;
use crate::run::checker::interrupt;
use crate::text::progress::note;

#[derive(clap::Args)]
#[command(after_help = "Example:
  inhabit merge shard-0 shard-1 --out findings

This runs the rules and the checkers' commands that the folders name, to shrink and diagnose what all of them found.")]
pub struct Arguments {
    /// The folders of the shards
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder of the whole campaign
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    ending: EndingOptions,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let ending = Ending::new(&arguments.ending, &arguments.out)?;
    let (campaign, _lock, missing) = campaign::merge(&arguments.folders, &arguments.out)?;
    if !missing.is_empty() {
        note(format_args!(
            "warning: these shards are missing: {}",
            missing.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
        ));
    }
    campaign.enter_directory();
    let language = campaign.load_language()?;
    let (mutants, runners) = (mutant::derive(&language), campaign.runners(&language)?);
    let generator = Generator::new(&language, &mutants, campaign.options.generation.clone())?;
    let explainer = Explainer::new(&language);
    interrupt::install()?;
    ending.report(&campaign, &generator, &campaign.testees(&explainer, &runners)?, global)
}
