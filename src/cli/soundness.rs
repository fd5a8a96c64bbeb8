//! `inhabit soundness`

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use serde::Serialize;

use super::options::{GenerationOptions, LanguageOptions, seconds};
use super::{Global, Status};
use crate::inspect::soundness::{Fault, Tally, search};
use crate::language::FUEL_FOR_GENERATED;
use crate::programs::generate::{Generator, Kind};
use crate::text::counted;
use crate::text::progress::{Progress, note};

const DEFAULT_COUNT: u64 = 50_000;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit soundness simplescala
  inhabit soundness ./my-language --time 600 --size 1..80")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// How many programs [default: 50000, or no limit with --time]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Stop after this long
    #[arg(long, visible_alias = "timeout", value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The steps that a program may take
    #[arg(long, value_name = "N", default_value_t = FUEL_FOR_GENERATED)]
    fuel: u64,
    #[command(flatten)]
    generation: GenerationOptions,
}

#[derive(Serialize)]
struct Row {
    kind: &'static str,
    program: String,
    size: u32,
    #[serde(rename = "type")]
    program_type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// How many programs it took.
    programs: u64,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let deadline = arguments.time.map(|time| Instant::now() + time);
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    let generator = Generator::new(&language, &[], arguments.generation.with(Kind::WellTyped, 1..=30))?;
    let count = arguments.count.or(deadline.is_none().then_some(DEFAULT_COUNT));
    let progress = Progress::new(count, "programs");
    let (tally, found) =
        search(&generator, count.unwrap_or(u64::MAX), arguments.fuel, deadline, |done| progress.advance(done))?;
    drop(progress);
    let (tried, seed) = (counted(tally.programs as usize, "program"), generator.options.seed);
    let Some((specimen, fault)) = found else {
        let Tally { values, errors, out_of_fuel, undecided, first_stop, .. } = tally;
        if let Some(stop) = first_stop {
            note(format_args!("warning: {undecided} of the programs could not be run, the first because {stop}"));
        }
        if values + errors == 0 {
            bail!("none of {tried} ran to its end, seed {seed}, so nothing is known of soundness");
        }
        if !language.checks_values() {
            note("note: the language has no value_type/2, so values were not held against types");
        }
        note(format_args!(
            "no fault in {tried}, seed {seed}: {values} gave a value, {errors} an allowed error, and {out_of_fuel} ran out of fuel"
        ));
        return Ok(Status::Clean);
    };
    let (kind, value) = match &fault {
        Fault::Stuck => ("stuck", None),
        Fault::WrongValue(value) => ("wrong-type", Some(language.value_text(value))),
    };
    let program_type = specimen.program_type().map(|term| language.type_text(term)).unwrap_or_default();
    let program = language.syntax.print_program(&specimen.program)?;
    let row = Row { kind, program, size: specimen.size, program_type, value, programs: tally.programs };
    global.format.write(&mut std::io::stdout(), &row, |row| {
        let ending = row.value.as_ref().map_or("gets stuck".to_owned(), |value| format!("yields {value}"));
        format!("unsound: this has type {}, but {ending}\n{}", row.program_type, row.program.trim_end())
    })?;
    note(format_args!("found after {tried}, seed {seed}"));
    Ok(Status::Found)
}
