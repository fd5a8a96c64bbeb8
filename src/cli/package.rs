//! `inhabit package`

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Status;
use super::grading::GradingOptions;
use crate::grading::package::autograder;
use crate::grading::suite::Suite;
use crate::text::progress::note;

#[derive(clap::Args)]
#[command(after_help = "Example:
  inhabit package suite --setup 'apt-get install -y default-jdk' --build 'javac *.java' --run 'java Main {}' --out autograder.zip")]
pub struct Arguments {
    /// A folder made by `inhabit suite`
    suite: PathBuf,
    /// The zip to upload to Gradescope
    #[arg(long, value_name = "FILE.zip")]
    out: PathBuf,
    /// A line for setup.sh, such as one that installs the submissions' toolchain
    #[arg(long, value_name = "COMMAND")]
    setup: Vec<String>,
    /// The inhabit to put in the zip [default: this one]
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    grading: GradingOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    arguments.grading.options(&arguments.suite, &Suite::read(&arguments.suite)?)?;
    let binary = arguments.binary.clone().map_or_else(std::env::current_exe, Ok)?;
    let zip = autograder(&arguments.suite, &binary, &arguments.grading.arguments(), &arguments.setup)?;
    std::fs::write(&arguments.out, zip).with_context(|| format!("cannot write {}", arguments.out.display()))?;
    note(format_args!("wrote {}", arguments.out.display()));
    Ok(Status::Clean)
}
