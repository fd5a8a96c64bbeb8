//! `inhabit fuzz`

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::answers::AnswerOptions;
use super::ending::{Ending, EndingOptions, STOPPED};
use super::options::{GenerationOptions, LanguageOptions, seconds};
use super::project::Project;
use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::campaign::{self, Campaign, FINDINGS, Log, Shard};
use crate::programs::generate::{self, Generator, Kind};
use crate::programs::mutant;
use crate::report::PAGE;
use crate::run::checker::{Checker, interrupt};
use crate::text::counted;
use crate::text::progress::note;

const DEFAULT_COUNT: u64 = 2000;
pub const DEFAULT_SIZES: RangeInclusive<u32> = 1..=60;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit fuzz simplescala --checker 'mine=./typecheck {}' --out findings
  inhabit fuzz simplescala --checker 'a=java -jar a.jar' --checker 'b=./b' --batch --compare-types --out findings
  inhabit fuzz ./minijava --checker 'mine=./typecheck {+}' --error '^(?<file>.+):(?<line>[0-9]+): error' --out findings
  inhabit fuzz picky --checker 'mine=./interpret {}' --compare-values --out findings
  inhabit fuzz simplescala --checker 'mine=python3 check.py' --reject 'Type error' --time 600 --out findings

The same command resumes a campaign that was stopped, and runs a finished one again.")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// A checker to test. {} is the program's path, and {+} the paths of many; without either the program goes to
    /// standard input. A name alone picks a checker of inhabit.toml [default: all of those]
    #[arg(long = "checker", value_name = "NAME=COMMAND", num_args = 1)]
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
    #[command(flatten)]
    ending: EndingOptions,
}

pub fn run(arguments: &Arguments, global: &Global, project: &Project) -> Result<Status> {
    let deadline = arguments.time.map(|time| Instant::now() + time);
    let (options, ending) = (arguments.options(project)?, Ending::new(&arguments.ending, &arguments.out)?);
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    if options.compared.values && options.checkers.len() < 2 {
        language.require_evaluation().context("one interpreter has no other to be compared with")?;
    }
    let mutants = mutant::derive(&language);
    let generator = Generator::new(&language, &mutants, options.generation.clone())?;
    let campaign = Campaign::new(&language, options);
    let (runners, explainer) = (campaign.runners(&language)?, Explainer::new(&language));
    let testees = campaign.testees(&explainer, &runners)?;

    let (log, done) = arguments.open(&campaign)?;
    interrupt::install()?;
    note(format_args!(
        "testing {} on {}, seed {}",
        counted(runners.len(), "checker"),
        language.files.name,
        generator.options.seed
    ));
    campaign::run(&campaign.options, &generator, &testees, &log, &done, deadline)?;
    ending.report(&campaign, &generator, &testees, global)
}

impl Arguments {
    fn checkers(&self, project: &Project) -> Result<Vec<Checker>> {
        let specs = if self.checkers.is_empty() { project.checker_names() } else { self.checkers.clone() };
        ensure!(
            !specs.is_empty(),
            "name a checker, as in --checker 'mine=./typecheck {{}}', or put one in inhabit.toml"
        );
        let mut checkers: Vec<Checker> = Vec::new();
        for spec in &specs {
            let typed = || {
                Checker::parse(spec, self.answers.protocol()).and_then(|it| self.answers.checker(&it.name, &it.command))
            };
            let checker = project.checker(spec, &self.answers)?.map_or_else(typed, Ok)?;
            ensure!(
                checkers.iter().all(|earlier| earlier.name != checker.name),
                "two checkers are named `{}`",
                checker.name
            );
            checkers.push(checker);
        }
        Ok(checkers)
    }

    fn options(&self, project: &Project) -> Result<campaign::Options> {
        let compared = self.answers.compared();
        let kind = self.kind.unwrap_or(if compared.values { Kind::WellTyped } else { Kind::Mixed });
        Ok(campaign::Options {
            generation: generate::Options { runnable: compared.values, ..self.generation.with(kind, DEFAULT_SIZES) },
            count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            checkers: self.checkers(project)?,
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
            && !folder.join(STOPPED).exists()
            && options.count == Some(Campaign::read(folder)?.options.count.unwrap_or(u64::MAX));
        let is_finished = was_concluded && options.shard.cases(options.count).all(|id| done.contains(&id));
        if self.fresh || is_finished && !self.keep_finished {
            log.clear()?;
            done.clear();
        } else if !done.is_empty() {
            note(format_args!("resuming: {} already done", counted(done.len(), "program")));
        }
        for outdated in [PAGE, FINDINGS, STOPPED] {
            let _ = std::fs::remove_file(folder.join(outdated));
        }
        campaign.write(folder)?;
        Ok((log, done))
    }
}
