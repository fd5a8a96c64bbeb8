//! The options that `grade` and `package` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::answers::AnswerOptions;
use super::options::seconds;
use crate::grading::grade::Options;
use crate::grading::suite::{Suite, Weights};

#[derive(clap::Args)]
pub struct GradingOptions {
    /// Runs the checker, in the submission's folder. {} is the program's path; without it the program goes to standard input
    #[arg(long, value_name = "COMMAND")]
    run: String,
    /// Builds the checker first, in the submission's folder
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,
    /// How long a build may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    build_timeout: Duration,
    /// A rule's weight, in place of the one in the suite's weights.csv
    #[arg(long = "weight", value_name = "RULE=WEIGHT")]
    weights: Vec<String>,
    /// What a flawless submission earns
    #[arg(long, value_name = "N", default_value = "100", value_parser = points)]
    pub points: f64,
    #[command(flatten, next_help_heading = "How checkers answer")]
    answers: AnswerOptions,
    /// Let submissions read this too, such as a toolchain or a library
    #[arg(long, value_name = "PATH", help_heading = "Confinement")]
    pub allow_read: Vec<PathBuf>,
    /// Pass this environment variable on to submissions
    #[arg(long, value_name = "NAME", help_heading = "Confinement")]
    pub allow_env: Vec<String>,
    /// Let builds use the network
    #[arg(long, help_heading = "Confinement")]
    pub allow_build_network: bool,
    /// The memory that each process may use [default: 2048, or 640 on Gradescope]
    #[arg(long, value_name = "MIB", help_heading = "Confinement", value_parser = clap::value_parser!(u64).range(16..=1 << 30))]
    pub memory: Option<u64>,
    /// Run submissions with all your rights
    #[arg(long, help_heading = "Confinement")]
    pub no_sandbox: bool,
}

fn points(text: &str) -> Result<f64> {
    text.parse().ok().filter(|points| *points > 0.0 && *points <= 1e9).context("expected a positive number")
}

impl GradingOptions {
    /// Refuses a command or a weight that could not work for any submission.
    pub fn options(&self, folder: &Path, suite: &Suite) -> Result<Options> {
        let checker = self.answers.checker("submission", &self.run)?;
        ensure!(
            !self.answers.compared().errors || suite.manifest.options.has_errors,
            "the suite has no errors to compare; make it with --compare-errors"
        );
        ensure!(
            !self.answers.compared().values || suite.manifest.options.generation.runnable,
            "the suite has no values to compare; make it with --compare-values"
        );
        Ok(Options {
            checker,
            compared: self.answers.compared(),
            build: self.build.clone(),
            build_timeout: self.build_timeout,
            weights: Weights::read(folder, &self.weights, &suite.rules())?,
            sandbox_gaps: Vec::new(),
        })
    }

    /// The arguments that give these options again.
    pub fn arguments(&self) -> Vec<String> {
        let GradingOptions {
            run,
            build,
            build_timeout,
            weights,
            points,
            answers,
            allow_read,
            allow_env,
            allow_build_network,
            memory,
            no_sandbox,
        } = self;
        let mut arguments = vec![
            format!("--run={run}"),
            format!("--build-timeout={}", build_timeout.as_secs_f64()),
            format!("--points={points}"),
        ];
        arguments.extend(build.iter().map(|build| format!("--build={build}")));
        arguments.extend(weights.iter().map(|weight| format!("--weight={weight}")));
        arguments.extend(allow_read.iter().map(|path| format!("--allow-read={}", path.display())));
        arguments.extend(allow_env.iter().map(|name| format!("--allow-env={name}")));
        arguments.extend(memory.map(|memory| format!("--memory={memory}")));
        arguments.extend(allow_build_network.then(|| "--allow-build-network".to_owned()));
        arguments.extend(no_sandbox.then(|| "--no-sandbox".to_owned()));
        [arguments, answers.arguments()].concat()
    }
}
