//! The command line. Each command has a file with its arguments, and does little but call the stages.

mod check;
mod count;
mod fuzz;
mod generate;
mod grade;
mod grading;
mod languages;
mod merge;
mod mutants;
mod options;
mod package;
mod replay;
mod suite;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::progress::note;
use options::Global;

/// Tests typecheckers with programs generated from typing rules written in Prolog.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

const EXIT_CODES: &str =
    "Exit codes: 0 done, nothing found; 1 ill-typed input, or findings; 2 bad usage, unreadable input or a failure.";

#[derive(Subcommand)]
enum Command {
    /// List the bundled languages
    Languages,
    /// Make well-typed programs, or ill-typed near misses
    Generate(generate::Arguments),
    /// Count the well-typed programs of one size
    Count(count::Arguments),
    /// Typecheck programs by the rules, or by one of their mutants
    Check(check::Arguments),
    /// List the mistakes that an implementer of the rules could make
    Mutants(mutants::Arguments),
    /// Test checkers with generated programs, and say which rule each gets wrong
    Fuzz(fuzz::Arguments),
    /// Join the shards of a campaign
    Merge(merge::Arguments),
    /// Run a finding's program on its checker again
    Replay(replay::Arguments),
    /// Make a small set of programs to grade checkers with
    Suite(suite::Arguments),
    /// Mark a class's checkers, and tell each student which rule is wrong
    Grade(grade::Arguments),
    /// Make a Gradescope autograder from a suite
    Package(package::Arguments),
}

/// How a command ended, in rising order of what the exit code should tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean,
    Found,
    Failed,
    Signalled(i32),
}

pub fn main() -> ExitCode {
    crate::sandbox::launch_if_asked();
    let Cli { command, global } = Cli::parse();
    hush_scryer_panics();
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(command, &global)));
    let status = match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error))
            if error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == ErrorKind::BrokenPipe) =>
        {
            Status::Clean
        }
        Ok(Err(_)) if let Some(signal) = crate::checker::interrupt::requested() => Status::Signalled(signal),
        Ok(Err(error)) => {
            note(format_args!("error: {error:#}"));
            Status::Failed
        }
        Err(_) => Status::Failed,
    };
    ExitCode::from(match status {
        Status::Clean => 0,
        Status::Found => 1,
        Status::Failed => 2,
        Status::Signalled(signal) => 128 + signal as u8,
    })
}

fn run(command: Command, global: &Global) -> Result<Status> {
    // With a handler, a write past the file size limit is an error to report, and does not kill the process.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    rayon::ThreadPoolBuilder::new().num_threads(global.jobs.map_or(0, usize::from)).build_global()?;
    match command {
        Command::Languages => languages::run(global),
        Command::Generate(arguments) => generate::run(&arguments, global),
        Command::Count(arguments) => count::run(&arguments),
        Command::Check(arguments) => check::run(&arguments, global),
        Command::Mutants(arguments) => mutants::run(&arguments, global),
        Command::Fuzz(arguments) => fuzz::run(&arguments, global),
        Command::Merge(arguments) => merge::run(&arguments, global),
        Command::Suite(arguments) => suite::run(&arguments, global),
        Command::Grade(arguments) => grade::run(&arguments, global),
        Command::Package(arguments) => package::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments, global),
    }
}

/// A panic inside Scryer is caught where it is called, and reported as an error there.
fn hush_scryer_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|location| location.file().contains("scryer-prolog")) {
            report(panic);
        }
    }));
}
