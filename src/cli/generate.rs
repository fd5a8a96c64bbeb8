//! `inhabit generate`

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::options::{Format, GenerationOptions, LanguageOptions};
use super::{Global, Status};
use crate::explain::{Errors, Explainer};
use crate::fuzzing::folder::{Contents, Manifest, remove_listed};
use crate::inspect::stats::Collector;
use crate::language::Language;
use crate::programs::generate::{self, Case, Generator, Kind};
use crate::programs::mutant::{self, Mutant};
use crate::text::counted;
use crate::text::progress::{Progress, note};

const DEFAULT_COUNT: u64 = 10;
const COUNT_FOR_STATS: u64 = 1000;
const CASES: &str = "cases.jsonl";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit generate simplescala --count 3 --size 20..40
  inhabit generate simplescala --kind mixed --count 1000 --out programs
  inhabit generate ./my-language --stats
  inhabit generate lambda --exhaustive --size 1..4")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// How many programs [default: 10, or 1000 with --stats, or all with --exhaustive]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    #[arg(long, value_enum, default_value_t = Kind::WellTyped)]
    kind: Kind,
    /// Every program of the given sizes, smallest first, in place of a random sample
    #[arg(long, requires = "size")]
    exhaustive: bool,
    /// Make well-typed programs for interpreters: they end with a value, which is given, and most of their code runs
    #[arg(long, conflicts_with = "exhaustive")]
    runnable: bool,
    /// Give each near miss the classes and lines that a checker may report for it [default: if the rules name classes]
    #[arg(long)]
    errors: bool,
    /// Print what the programs are like and where the search wastes its time, in place of the programs
    #[arg(long)]
    stats: bool,
    /// Write a file for each program, and cases.jsonl, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    generation: GenerationOptions,
}

#[derive(Serialize, Deserialize)]
struct Options {
    #[serde(flatten)]
    generation: generate::Options,
    count: Option<u64>,
    exhaustive: bool,
}

impl Contents for Options {
    const KIND: &str = "programs";
}

#[derive(Serialize)]
struct Row<'a> {
    id: u64,
    program: &'a str,
    verdict: &'static str,
    size: u32,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    program_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'a str>,
    #[serde(flatten)]
    mistake: Option<Mistake<'a>>,
    #[serde(flatten)]
    errors: Option<Errors>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    features: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct Mistake<'a> {
    mutant: &'a str,
    rule: &'static str,
    premise: Option<usize>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    let mutants = if arguments.kind == Kind::WellTyped { Vec::new() } else { mutant::derive(&language) };
    let default_count = if arguments.stats { COUNT_FOR_STATS } else { DEFAULT_COUNT };
    let count = arguments.count.or((!arguments.exhaustive).then_some(default_count));
    let options = Options {
        generation: generate::Options {
            runnable: arguments.runnable,
            ..arguments.generation.with(arguments.kind, 5..=40)
        },
        count,
        exhaustive: arguments.exhaustive,
    };
    let generation = options.generation.clone();
    let generator =
        (!arguments.exhaustive).then(|| Generator::new(&language, &mutants, generation.clone())).transpose()?;

    let format = if arguments.out.is_some() { Format::Jsonl } else { global.format };
    let sink: Box<dyn Write> = match &arguments.out {
        Some(folder) => Box::new(open_folder(folder, Manifest::new(&language, options))?),
        None if arguments.stats => Box::new(io::sink()),
        None => Box::new(io::stdout().lock()),
    };
    let explainer = (arguments.errors || language.engine.rules.names_errors()).then(|| Explainer::new(&language));
    let writer = Writer { language: &language, explainer, mutants: &mutants, format, folder: arguments.out.as_deref() };
    let (mut sink, progress, mut written) = (
        BufWriter::new(sink),
        (arguments.out.is_some() || arguments.stats).then(|| Progress::new(count, "programs")),
        0,
    );
    let mut collector = arguments.stats.then(|| Collector::new(&language, generator.as_ref()));
    let render = |case: Case| Ok((writer.render(&case)?, arguments.stats.then_some(case)));
    let mut emit = |(bytes, case): (Vec<u8>, Option<Case>)| {
        written += 1;
        progress.iter().for_each(|progress| progress.advance(1));
        collector.iter_mut().zip(case).for_each(|(collector, case)| collector.add(&case));
        sink.write_all(&bytes).context("cannot write the programs")
    };
    let outcome = match (&generator, count) {
        (_, Some(0)) => Ok(()),
        (Some(generator), Some(count)) => generator.stream(count, render, emit),
        _ => generate::enumerate(&language, &mutants, &generation, |case| {
            let is_last = Some(case.id + 1) == count;
            emit(render(case)?)?;
            Ok(if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        }),
    };
    drop(progress);
    // Statistics are written before any error is returned, since they matter most when the search finds nothing.
    if let Some(collector) = collector {
        global.format.write(&mut io::stdout(), &collector.finish(&generation), ToString::to_string)?;
    }
    outcome?;
    sink.flush().context("cannot write the programs")?;
    let seed = if arguments.exhaustive { String::new() } else { format!(", seed {}", generation.seed) };
    let place = arguments.out.as_ref().map_or_else(String::new, |folder| format!(", in {}", folder.display()));
    note(format_args!("{}{seed}{place}", counted(written, "program")));
    Ok(Status::Clean)
}

/// Gives the folder's list of cases, after removing the programs that an earlier run listed there.
fn open_folder(folder: &Path, manifest: Manifest<Options>) -> Result<File> {
    #[derive(Deserialize)]
    struct Listed {
        file: String,
    }
    let list = folder.join(CASES);
    if Manifest::<Options>::prepare(folder)?.is_some()
        && let Ok(earlier) = File::open(&list)
    {
        let listed = serde_json::Deserializer::from_reader(io::BufReader::new(earlier))
            .into_iter::<Listed>()
            .map_while(Result::ok);
        remove_listed(folder, listed.map(|listed| listed.file));
    }
    manifest.write(folder)?;
    File::create(&list).with_context(|| format!("cannot write {}", list.display()))
}

struct Writer<'a> {
    language: &'a Language,
    /// Given when near misses carry their errors.
    explainer: Option<Explainer<'a>>,
    mutants: &'a [Mutant],
    format: Format,
    folder: Option<&'a Path>,
}

impl Writer<'_> {
    /// Writes the program's own file if there is a folder, and gives what stands for the case in the output.
    fn render(&self, case: &Case) -> Result<Vec<u8>> {
        let file = self.folder.map(|_| format!("{:06}.{}", case.id, self.language.syntax.extension()));
        if let Some(path) = self.folder.zip(file.as_ref()).map(|(folder, file)| folder.join(file)) {
            fs::write(&path, &case.text).with_context(|| format!("cannot write {}", path.display()))?;
        }
        let mistake = case.mistake(self.mutants);
        let row = Row {
            id: case.id,
            program: &case.text,
            verdict: case.specimen.verdict.name(),
            size: case.specimen.size,
            program_type: case.specimen.program_type().map(|term| self.language.type_text(term)),
            value: case.specimen.value.as_deref(),
            mistake: mistake.map(|mutant| Mistake {
                mutant: &mutant.id,
                rule: mutant.rule.as_str(),
                premise: mutant.premise,
            }),
            errors: self.explainer.as_ref().filter(|_| mistake.is_some()).map(|it| it.acceptable_errors(&case.text)),
            features: self.language.features_used_by(&case.specimen.program).iter().map(|it| it.as_str()).collect(),
            file: file.as_deref(),
        };
        let mut bytes = Vec::with_capacity(case.text.len() + 200);
        self.format.write(&mut bytes, &row, |row| {
            let label = match mistake {
                Some(mutant) => format!("ill-typed: breaks {} (mutant {})", mutant.place(), mutant.id),
                None => format!("well-typed: {}", row.program_type.as_deref().unwrap_or_default()),
            };
            let value = row.value.map(|value| format!(", with value {value}")).unwrap_or_default();
            let errors = row.errors.as_ref().map(|errors| format!(", with {errors}")).unwrap_or_default();
            let heading = format!("case {}, {}, {label}{value}{errors}", row.id, counted(row.size as usize, "node"));
            format!("{}\n{}", self.language.syntax.comment(&heading), row.program)
        })?;
        Ok(bytes)
    }
}
