//! `inhabit mutants`

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::options::{GenerationOptions, LanguageOptions};
use super::{Global, Status};
use crate::programs::generate::{Generator, Kind, Specimen};
use crate::programs::mutant::{self, Mutant};
use crate::text::progress::{Progress, note};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit mutants simplescala
  inhabit mutants simplescala --surviving 2000 --size 5..80")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// List only the mutants that none of the first N programs of a mixed stream tells from the true rules
    #[arg(long, value_name = "N")]
    surviving: Option<u64>,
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
    if let Some(count) = arguments.surviving {
        let generator =
            Generator::new(&language, &mutants, arguments.generation.with(Kind::Mixed, super::fuzz::DEFAULT_SIZES))?;
        let _progress = Progress::of("trying the mutants");
        let mut specimens: Vec<Specimen> = Vec::new();
        generator.stream(
            count,
            |case| Ok(case.specimen),
            |specimen| {
                specimens.push(specimen);
                Ok(())
            },
        )?;
        let survives = |mutant: &&Mutant| {
            !specimens.iter().any(|specimen| mutant.differs(&language, &specimen.program, &specimen.verdict))
        };
        listed = listed.into_par_iter().filter(survives).collect();
        let seed = generator.options.seed;
        note(format_args!(
            "{count} programs tell {} of {} mutants apart, seed {seed}",
            mutants.len() - listed.len(),
            mutants.len()
        ));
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
