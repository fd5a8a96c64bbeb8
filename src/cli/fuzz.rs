//! `inhabit fuzz`

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashSet;

use super::options::{AnswerOptions, Format, GenerationOptions, LanguageOptions, seconds};
use super::{Global, Status};
use crate::fuzzing::campaign::{self, Campaign, FINDINGS, Log, Shard};
use crate::fuzzing::folder::{json_lines, replace};
use crate::language::Language;
use crate::programs::generate::{self, Generator, Kind};
use crate::programs::mutant::{self, Mutant};
use crate::report::{PAGE, Report};
use crate::run::checker::{Checker, Runner, interrupt};
use crate::text::counted;
use crate::text::progress::note;

const DEFAULT_COUNT: u64 = 2000;
pub const DEFAULT_SIZES: RangeInclusive<u32> = 1..=60;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit fuzz simplescala --checker 'mine=./typecheck {}' --out findings
  inhabit fuzz simplescala --checker 'a=java -jar a.jar' --checker 'b=./b' --batch --compare-types --out findings
  inhabit fuzz picky --checker 'mine=./interpret {}' --compare-values --out findings
  inhabit fuzz simplescala --checker 'mine=python3 check.py' --reject 'Type error' --time 600 --out findings

The same command resumes a campaign that was stopped, and runs a finished one again.")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// A checker to test. {} is the program's path; without it the program goes to standard input
    #[arg(long = "checker", value_name = "NAME=COMMAND", required = true, num_args = 1)]
    checkers: Vec<String>,
    /// The campaign's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How many programs, over all shards [default: 2000, or no limit with --time]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Start no more programs after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// [default: mixed, or well-typed when values are compared]
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    #[command(flatten)]
    generation: GenerationOptions,
    #[command(flatten, next_help_heading = "How checkers answer")]
    answers: AnswerOptions,
    /// Run only part K of N, counting from 0
    #[arg(long, value_name = "K/N", help_heading = "Long campaigns")]
    shard: Option<Shard>,
    /// Discard the campaign that the folder holds
    #[arg(long, help_heading = "Long campaigns")]
    fresh: bool,
    /// Do not run the programs of a finished campaign again
    #[arg(long, conflicts_with = "fresh", help_heading = "Long campaigns")]
    keep_finished: bool,
    /// Exit 0 when there are findings too
    #[arg(long, help_heading = "Long campaigns")]
    exit_zero: bool,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let deadline = arguments.time.map(|time| Instant::now() + time);
    let options = arguments.options()?;
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    if options.compared.values && options.checkers.len() < 2 {
        language.require_evaluation().context("one interpreter has no other to be compared with")?;
    }
    let mutants = mutant::derive(&language);
    let generator = Generator::new(&language, &mutants, options.generation.clone())?;
    let campaign = Campaign::new(&language, options);
    let runners = campaign.runners(&language)?;

    let (log, done) = arguments.open(&campaign)?;
    interrupt::install()?;
    note(format_args!(
        "testing {} on {}, seed {}",
        counted(runners.len(), "checker"),
        language.files.name,
        generator.options.seed
    ));
    campaign::run(&campaign.options, &generator, &runners, &log, &done, deadline)?;
    Ending {
        folder: &arguments.out,
        shown_as: &arguments.out,
        campaign: &campaign,
        language: &language,
        mutants: &mutants,
        runners: &runners,
    }
    .report(global, arguments.exit_zero)
}

impl Arguments {
    fn options(&self) -> Result<campaign::Options> {
        let compared = self.answers.compared();
        let kind = self.kind.unwrap_or(if compared.values { Kind::WellTyped } else { Kind::Mixed });
        Ok(campaign::Options {
            generation: generate::Options { runnable: compared.values, ..self.generation.with(kind, DEFAULT_SIZES) },
            count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            checkers: Checker::parse_all(&self.checkers, self.answers.protocol())?,
            compared,
            generator: generate::VERSION,
            directory: std::env::current_dir()?.to_string_lossy().into_owned().into(),
        })
    }

    /// The folder's log, and the cases that need not be run again.
    fn open(&self, campaign: &Campaign) -> Result<(Log, FxHashSet<u64>)> {
        let (folder, options) = (&self.out, &campaign.options);
        let earlier = Campaign::prepare(folder)?;
        if earlier.is_none() {
            campaign.write(folder)?;
        }
        let log = Log::open(folder)?;
        let mut done = Log::cases_in(folder)?;
        let difference = earlier.and_then(|earlier| {
            earlier.difference(campaign).or((earlier.options.shard != options.shard).then_some("shard"))
        });
        if let Some(what) = difference.filter(|_| !done.is_empty() && !self.fresh) {
            bail!(
                "{} holds a campaign that differs in its {what}; name another folder, or pass --fresh to discard it",
                folder.display()
            );
        }
        // A finished campaign is run again, since its checker may have changed and the old results would mislead.
        let was_concluded = folder.join(PAGE).exists()
            && options.count == Some(Campaign::read(folder)?.options.count.unwrap_or(u64::MAX));
        let is_finished = was_concluded && options.shard.cases(options.count).all(|id| done.contains(&id));
        if self.fresh || is_finished && !self.keep_finished {
            log.clear()?;
            done.clear();
        } else if !done.is_empty() {
            note(format_args!("resuming: {} already done", counted(done.len(), "program")));
        }
        for outdated in [PAGE, FINDINGS] {
            let _ = std::fs::remove_file(folder.join(outdated));
        }
        campaign.write(folder)?;
        Ok((log, done))
    }
}

/// What `fuzz` and `merge` both end with.
pub struct Ending<'a> {
    pub folder: &'a Path,
    pub shown_as: &'a Path,
    pub campaign: &'a Campaign,
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub runners: &'a [Runner],
}

impl Ending<'_> {
    pub fn report(&self, global: &Global, exit_zero: bool) -> Result<Status> {
        let Ending { folder, shown_as, campaign, language, mutants, runners } = *self;
        let conclusion = campaign::conclude(folder, campaign, language, mutants, runners)?;
        if let Some(signal) = interrupt::requested() {
            note(format_args!(
                "stopped; what was found so far is in {}, and the same command goes on from here",
                shown_as.join(FINDINGS).display()
            ));
            return Ok(Status::Signalled(signal));
        }
        let report = Report { campaign, conclusion: &conclusion, language, mutants, folder: shown_as };
        replace(&folder.join(PAGE), &report.page())?;
        let written = match global.format {
            Format::Text => report.write_summary(&mut std::io::stdout().lock()),
            Format::Jsonl => std::io::stdout().write_all(json_lines(&conclusion.findings)?.as_bytes()),
        };
        // A reader that stops early must not turn findings into a clean exit.
        match written {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(if exit_zero || conclusion.findings.is_empty() { Status::Clean } else { Status::Found }),
        }
    }
}
