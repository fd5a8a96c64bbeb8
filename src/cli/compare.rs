//! `inhabit compare`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use super::options::{GenerationOptions, LanguageOptions, seconds};
use super::{Global, Status};
use crate::inspect::compare::{Cause, Difference, search};
use crate::language::Language;
use crate::programs::generate::{Generator, Kind};
use crate::text::counted;
use crate::text::progress::{Progress, note};

const DEFAULT_COUNT: u64 = 5000;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit compare lti lti-colored
  inhabit compare simplescala ./this-years-rules --time 60")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// Another language with the same syntax
    #[arg(value_name = "OTHER")]
    other: PathBuf,
    /// How many programs of each language [default: 5000, or no limit with --time]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Make no more programs after this long
    #[arg(long, visible_alias = "timeout", value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    #[command(flatten)]
    generation: GenerationOptions,
}

#[derive(Serialize)]
struct Row<'a> {
    kind: &'static str,
    program: String,
    size: u32,
    accepted_by: &'a str,
    #[serde(rename = "type")]
    program_type: String,
    other: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fails: Option<String>,
    count: usize,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let pools = &arguments.generation.pools;
    let first = arguments.language.load_with_pools(pools)?;
    let second = arguments.language.with(&arguments.other).load_with_pools(pools)?;
    let count = arguments.count.or(arguments.time.is_none().then_some(DEFAULT_COUNT));
    let (progress, options) = (
        Progress::new(count.map(|count| count.saturating_mul(2)), "programs"),
        arguments.generation.with(Kind::WellTyped, 1..=25),
    );
    let (mut rows, mut tried) = (Vec::<Row>::new(), 0);
    for (own, other) in [(&first, &second), (&second, &first)] {
        let (generator, deadline) =
            (Generator::new(own, &[], options.clone())?, arguments.time.map(|time| Instant::now() + time / 2));
        let (found, programs) =
            search(&generator, other, count.unwrap_or(u64::MAX), deadline, |done| progress.advance(done))?;
        // A program with different types is found from both languages, so only the first side reports that.
        let has_types = rows.iter().any(|row| row.other_type.is_some());
        rows.extend(
            found.into_iter().filter(|it| !has_types || it.other_type.is_none()).map(|it| Row::new(own, other, it)),
        );
        tried += programs;
    }
    drop(progress);
    rows.sort_by_key(|row| row.size);
    rows.iter().try_for_each(|row| global.format.write(&mut std::io::stdout(), row, Row::text))?;
    note(format_args!(
        "{} in {}, seed {}",
        counted(rows.len(), "difference"),
        counted(tried as usize, "program"),
        options.seed
    ));
    Ok(if rows.is_empty() { Status::Clean } else { Status::Found })
}

impl<'a> Row<'a> {
    fn new(own: &'a Language, other: &'a Language, difference: Difference) -> Row<'a> {
        let Difference { specimen, text, cause, other_type, count } = difference;
        let (kind, fails) = match cause {
            Cause::Rejects { premise, construct } => ("rejected", Some(format!("{premise}, at {construct}"))),
            Cause::OtherType => ("other-type", None),
            Cause::SyntaxError => ("syntax-error", None),
        };
        let program_type = specimen.program_type().map(|term| own.type_text(term)).unwrap_or_default();
        let (accepted_by, other) = (own.files.name.as_str(), other.files.name.as_str());
        Row { kind, program: text, size: specimen.size, accepted_by, program_type, other, other_type, fails, count }
    }

    fn text(&self) -> String {
        let answer = match (&self.fails, &self.other_type) {
            (Some(premise), _) => format!("rejects it ({premise})"),
            (_, Some(other)) => format!("gives {other}"),
            _ => "cannot read it".to_owned(),
        };
        let lines: String = self.program.lines().map(|line| format!("  {line}\n")).collect();
        format!("{} gives the type {}, but {} {answer}\n{lines}", self.accepted_by, self.program_type, self.other)
    }
}
