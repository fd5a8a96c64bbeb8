//! The options that several commands share.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, value_parser};
use rayon::prelude::*;
use serde::Serialize;

use super::Status;
use crate::frontend;
use crate::language::{Files, Language, LoadOptions};
use crate::logic::engine::EngineKind;
use crate::programs::generate::{self, Kind, MAX_SIZE};
use crate::text::progress::note;

const FILES_AT_A_TIME: usize = 64;
const MAX_SECONDS: f64 = 1e9;

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// How to write results
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// The number of threads [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Do not read inhabit.toml
    #[arg(long, global = true)]
    no_project: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Jsonl,
}

impl Format {
    /// Writes a row as a line of JSON, or as the text that it gives.
    pub fn write<T: Serialize>(self, out: &mut impl Write, row: &T, text: impl FnOnce(&T) -> String) -> io::Result<()> {
        writeln!(out, "{}", if self == Format::Jsonl { serde_json::to_string(row)? } else { text(row) })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EngineChoice {
    Auto,
    Scryer,
    Compiled,
}

#[derive(Args, Clone)]
pub struct LanguageOptions {
    /// A bundled language's name, or the path of a language's folder, whose files are run as code
    #[arg(value_name = "LANG")]
    language: PathBuf,
    /// What runs the rules; auto takes the compiled engine when they fit it
    #[arg(long, value_enum, default_value_t = EngineChoice::Auto)]
    engine: EngineChoice,
    /// The steps that one search may take [default: grows with the program]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    steps: Option<u64>,
    /// The typing relation of a Prolog file that declares none, as in typeof/3 [default: guessed]
    #[arg(long, alias = "judgment", value_name = "NAME/ARITY")]
    judgement: Option<String>,
    /// Leave out these features or rules, and every program that uses one
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    without: Vec<String>,
    /// Turn on these optional features, on which courses differ
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    with: Vec<String>,
    /// Leave out all named features but these
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', num_args = 1)]
    features: Option<Vec<String>>,
}

impl LanguageOptions {
    /// The same options for another language.
    pub fn with(&self, language: &Path) -> LanguageOptions {
        LanguageOptions { language: language.to_owned(), ..self.clone() }
    }

    pub fn load(&self) -> Result<Language> {
        self.load_with_pools(&[])
    }

    pub fn load_with_pools(&self, pools: &[(String, Vec<String>)]) -> Result<Language> {
        let language = self.load_quietly(pools)?;
        language.skipped.iter().for_each(|skipped| note(format_args!("note: {skipped}")));
        if let Some(guesses) = &language.guesses {
            let guesses = guesses.replace('\n', "\n  ");
            note(format_args!(
                "note: guessed these declarations; change them with --judgement or `inhabit new --from`:\n  {guesses}"
            ));
        }
        if let (EngineChoice::Auto, Some(obstacle)) = (self.engine, &language.obstacle) {
            note(format_args!("note: using the slower Scryer engine, because {obstacle}"));
        }
        Ok(language)
    }

    pub fn load_quietly(&self, pools: &[(String, Vec<String>)]) -> Result<Language> {
        let engine = match self.engine {
            EngineChoice::Auto => None,
            EngineChoice::Scryer => Some(EngineKind::Scryer),
            EngineChoice::Compiled => Some(EngineKind::Compiled),
        };
        let files = Files::find(&self.language)?;
        let mut options = LoadOptions {
            engine,
            pools: pools.to_vec(),
            steps: self.steps,
            without: self.without.clone(),
            with: self.with.clone(),
            judgement: self.judgement.clone(),
        };
        if let Some(kept) = &self.features {
            let whole = frontend::load(files.clone(), LoadOptions { with: Vec::new(), ..options.clone() })?;
            let optional = whole.engine.rules.optional.iter().map(|(name, _)| name.to_string());
            options.with.extend(optional.filter(|name| kept.contains(name)));
            options.without.extend(whole.features_other_than(&[&kept[..], &self.with].concat())?);
        }
        frontend::load(files, options)
    }
}

#[derive(Args)]
pub struct ProgramFiles {
    /// The programs; - or none at all reads standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl ProgramFiles {
    /// Works out a row for each file on all threads, and writes them in order.
    pub fn answer<T: Send>(
        &self,
        row: impl Fn(&Path) -> T + Sync,
        write: impl Fn(&T) -> Result<Status>,
    ) -> Result<Status> {
        let standard_input = [PathBuf::from("-")];
        let files = if self.files.is_empty() { &standard_input[..] } else { &self.files };
        let rows = |files: &[PathBuf]| files.par_iter().map(|path| row(path)).collect::<Vec<T>>();
        files.chunks(FILES_AT_A_TIME).flat_map(rows).try_fold(Status::Clean, |worst, row| Ok(worst.max(write(&row)?)))
    }
}

#[derive(Args)]
pub struct GenerationOptions {
    /// The sizes of the programs in nodes, both ends included
    #[arg(long, value_name = "A..B", value_parser = sizes)]
    pub size: Option<RangeInclusive<u32>>,
    /// The deepest nesting of judgements
    #[arg(long, value_name = "D")]
    depth: Option<u32>,
    /// The same seed and options give the same programs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The values to fill a class of literals or names with, as in integer=0,1,-1
    #[arg(long = "pool", value_name = "CLASS=VALUES", value_parser = pool)]
    pub pools: Vec<(String, Vec<String>)>,
}

impl GenerationOptions {
    pub fn with(&self, kind: Kind, default_sizes: RangeInclusive<u32>) -> generate::Options {
        generate::Options {
            kind,
            sizes: self.size.clone().unwrap_or(default_sizes),
            depth: self.depth,
            seed: self.seed,
            runnable: false,
        }
    }
}

pub fn size(text: &str) -> Result<u32> {
    let size: u64 = text.trim().parse().ok().context("a size is a whole number of nodes")?;
    u32::try_from(size).ok().filter(|&size| size <= MAX_SIZE).with_context(|| format!("the largest size is {MAX_SIZE}"))
}

fn sizes(text: &str) -> Result<RangeInclusive<u32>> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let sizes = size(least)?..=size(most.strip_prefix('=').unwrap_or(most))?;
    ensure!(!sizes.is_empty(), "the smaller size comes first");
    Ok(sizes)
}

fn pool(text: &str) -> Result<(String, Vec<String>)> {
    let (class, values) = text.split_once('=').context("a pool is written CLASS=VALUE,VALUE")?;
    Ok((class.to_owned(), values.split(',').map(str::to_owned).collect()))
}

pub fn seconds(text: &str) -> Result<Duration> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= MAX_SECONDS);
    seconds.map(Duration::from_secs_f64).context("expected a positive number of seconds")
}
