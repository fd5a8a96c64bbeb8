//! `inhabit package`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::Status;
use super::grading::GradingOptions;
use crate::grading::grade::Trials;
use crate::grading::package::autograder;
use crate::grading::submissions::CourseFiles;
use crate::grading::suite::Suite;
use crate::run::checker::interrupt;
use crate::run::sandbox::Sandbox;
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
    let (grading, suite) = (&arguments.grading, Suite::read(&arguments.suite)?);
    let options = grading.options(&arguments.suite, &suite)?;
    let hidden: Vec<PathBuf> = [&arguments.suite].into_iter().chain(&grading.solution).cloned().collect();
    let course = grading.course_files(&hidden)?;
    let words = options.commands().flat_map(|command| shlex::split(command).unwrap_or_default()).map(PathBuf::from);
    let paths: BTreeSet<PathBuf> =
        words.filter(|it| it.is_file()).chain(grading.confinement.allow_read.clone()).collect();
    for path in paths.iter().filter(|path| is_left_behind(path, &course)) {
        note(format_args!(
            "warning: {} is not in the zip; unless students or --setup supply it, add it with --course-files",
            path.display()
        ));
    }
    if grading.solution.is_some() {
        let (sandbox, language) =
            (Sandbox::new(grading.confinement.policy(hidden, true))?, suite.manifest.load_language()?);
        interrupt::install()?;
        grading.try_solution(&Trials::new(&suite, &options, &course, &sandbox, &language))?;
    }
    let binary = arguments.binary.clone().map_or_else(std::env::current_exe, Ok)?;
    let zip = autograder(&arguments.suite, &binary, &course, &grading.arguments(), &arguments.setup)?;
    std::fs::write(&arguments.out, zip).with_context(|| format!("cannot write {}", arguments.out.display()))?;
    note(format_args!("wrote {}", arguments.out.display()));
    Ok(Status::Clean)
}

/// Whether a path is one of the instructor's own, which Gradescope will not have.
fn is_left_behind(path: &Path, course: &CourseFiles) -> bool {
    let is_own =
        [std::env::current_dir().ok(), std::env::home_dir()].into_iter().flatten().any(|it| path.starts_with(it));
    let place = path.strip_prefix(".").unwrap_or(path);
    let is_packed = [&course.fixed, &course.starting].iter().any(|tree| tree.files().iter().any(|(it, _)| it == place));
    path.exists() && (is_own || path.is_relative()) && !is_packed
}
