//! `inhabit mutants`

use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::options::{GenerationOptions, LanguageOptions};
use super::{Global, Status};
use crate::language::Language;
use crate::programs::generate::{Generator, Kind, Specimen};
use crate::programs::mutant::{self, Mutant};
use crate::text::progress::{Progress, note};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit mutants simplescala
  inhabit mutants simplescala --surviving 2000 --size 5..80
  inhabit mutants cool --tests tests/*.cl")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// List only the mutants that none of the first N programs of a mixed stream tells from the true rules
    #[arg(long, value_name = "N")]
    surviving: Option<u64>,
    /// List only the mutants that none of these programs tells from the true rules
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "surviving")]
    tests: Vec<PathBuf>,
    #[command(flatten)]
    generation: GenerationOptions,
}

#[derive(Serialize)]
struct Row<'a> {
    id: &'a str,
    rule: &'static str,
    premise: Option<usize>,
    description: &'a str,
    location: String,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    let mutants = mutant::derive(&language);
    let mut listed: Vec<&Mutant> = mutants.iter().collect();
    if let Some((specimens, origin)) = arguments.programs(&language, &mutants)? {
        let _progress = Progress::of("trying the mutants");
        let survives = |mutant: &&Mutant| {
            !specimens.iter().any(|specimen| mutant.differs(&language, &specimen.program, &specimen.verdict))
        };
        listed = listed.into_par_iter().filter(survives).collect();
        let told = mutants.len() - listed.len();
        note(format_args!("{} programs tell {told} of {} mutants apart{origin}", specimens.len(), mutants.len()));
    }
    let width = listed.iter().map(|mutant| mutant.id.len()).max().unwrap_or(0);
    for mutant in listed {
        let Mutant { id, rule, premise, description, location, .. } = mutant;
        let row = Row { id, rule: rule.as_str(), premise: *premise, description, location: location.to_string() };
        global
            .format
            .write(&mut std::io::stdout(), &row, |_| format!("{id:width$}  {description} ({})", mutant.place()))?;
    }
    Ok(Status::Clean)
}

impl Arguments {
    /// The programs that the mutants are put to, if any, and a remark on where they come from.
    fn programs(&self, language: &Language, mutants: &[Mutant]) -> Result<Option<(Vec<Specimen>, String)>> {
        let Some(count) = self.surviving else {
            let read = |path: &PathBuf| {
                let skip = |error: &_| note(format_args!("warning: skipped {}: {error}", path.display()));
                Some(Specimen::of(language, language.read(path).inspect_err(skip).ok()?))
            };
            return Ok((!self.tests.is_empty()).then(|| (self.tests.iter().filter_map(read).collect(), String::new())));
        };
        let generator =
            Generator::new(language, mutants, self.generation.with(Kind::Mixed, super::fuzz::DEFAULT_SIZES))?;
        let (_progress, mut specimens) = (Progress::of("making programs"), Vec::new());
        let keep = |specimen| {
            specimens.push(specimen);
            Ok(())
        };
        generator.stream(count, |case| Ok(case.specimen), keep)?;
        Ok(Some((specimens, format!(", seed {}", generator.options.seed))))
    }
}
