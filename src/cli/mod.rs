//! The command line. Each command has a file with its arguments, and does little but call the stages.

mod answers;
mod check;
mod compare;
mod confinement;
mod count;
mod ending;
mod eval;
mod explain;
mod fuzz;
mod generate;
mod grade;
mod grading;
mod handout;
mod languages;
mod lint;
mod merge;
mod mutants;
mod new;
mod options;
mod package;
mod project;
mod replay;
mod soundness;
mod suite;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::text::counted;
use crate::text::diagnostic::Problems;
use crate::text::progress::note;
use options::Global;
use project::Project;

/// Tests typecheckers with programs generated from typing rules written in Prolog.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

const PROBLEMS_SHOWN: usize = 20;

const AFTER_HELP: &str = "Examples:
  inhabit generate simplescala --kind mixed
  inhabit fuzz simplescala --checker 'mine=./typecheck {}' --out findings
  inhabit new my-language

A language's files are code that runs with your rights, so load only those that you trust.
Exit codes: 0 done, nothing found; 1 ill-typed input, or findings; 2 bad usage, unreadable input or a failure.";

#[derive(Subcommand)]
enum Command {
    /// List the bundled languages
    #[command(after_help = "Example:\n  inhabit languages --format jsonl")]
    Languages,
    /// Write a small working language to edit, or copy a bundled one
    New(new::Arguments),
    /// Find the mistakes in a language's files
    Lint(lint::Arguments),
    /// Make well-typed programs, or ill-typed near misses
    Generate(generate::Arguments),
    /// Count the well-typed programs of one size
    Count(count::Arguments),
    /// Typecheck programs by the rules, or by one of their mutants
    Check(check::Arguments),
    /// Run programs by the evaluation rules
    Eval(eval::Arguments),
    /// Show a program's derivation, or the premise that it fails
    Explain(explain::Arguments),
    /// List the mistakes that an implementer of the rules could make
    Mutants(mutants::Arguments),
    /// Typeset the rules for students, as a page and as LaTeX
    Handout(handout::Arguments),
    /// Test checkers with generated programs, and say which rule each gets wrong
    Fuzz(fuzz::Arguments),
    /// Search for a well-typed program that gets stuck, or yields a value of another type
    Soundness(soundness::Arguments),
    /// Find the smallest programs on which two languages with one syntax differ
    Compare(compare::Arguments),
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
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Examples:
  inhabit completions bash > ~/.local/share/bash-completion/completions/inhabit
  inhabit completions fish > ~/.config/fish/completions/inhabit.fish")]
    Completions { shell: clap_complete::Shell },
}

/// How a command ended, in rising order of what the exit code should tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean,
    Found,
    Failed,
    Signalled(i32),
}

impl Status {
    /// A file that got no verdict is also reported on standard error, where its row may not be looked at.
    fn of_verdict(file: &str, verdict: &str, message: Option<&str>) -> Status {
        match verdict {
            "well-typed" => Status::Clean,
            "unknown" => {
                note(format_args!("error: no verdict for {file}: {}", message.unwrap_or_default()));
                Status::Failed
            }
            _ => Status::Found,
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    crate::run::sandbox::serve_if_asked();
    hush_scryer_panics();
    let outcome = std::panic::catch_unwind(|| {
        let (project, line) = Project::apply(Cli::command(), std::env::args_os().collect())?;
        let Cli { command, global } = Cli::parse_from(line);
        run(command, &global, &project)
    });
    let status = match &outcome {
        Ok(Ok(status)) => *status,
        Ok(Err(error))
            if error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == ErrorKind::BrokenPipe) =>
        {
            Status::Clean
        }
        Ok(Err(_)) if let Some(signal) = crate::run::checker::interrupt::requested() => Status::Signalled(signal),
        Ok(Err(error)) if let Some(Problems(problems)) = error.downcast_ref() => {
            for problem in problems.iter().take(PROBLEMS_SHOWN) {
                let _ = writeln!(anstream::stderr(), "{}\n", problem.render());
            }
            note(format_args!("error: the language does not load: {}", counted(problems.len(), "problem")));
            Status::Failed
        }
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

/// Reads a text as a project file. It is for fuzzing.
pub fn scan_project(text: &str) {
    static COMMAND: std::sync::LazyLock<clap::Command> = std::sync::LazyLock::new(Cli::command);
    let _ = Project::parse(text, &COMMAND);
}

fn run(command: Command, global: &Global, project: &Project) -> Result<Status> {
    // With a handler, a write past the file size limit is an error to report, and does not kill the process.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    rayon::ThreadPoolBuilder::new().num_threads(global.jobs.map_or(0, usize::from)).build_global()?;
    match command {
        Command::Languages => languages::run(global),
        Command::Generate(arguments) => generate::run(&arguments, global),
        Command::Count(arguments) => count::run(&arguments),
        Command::Check(arguments) => check::run(&arguments, global),
        Command::New(arguments) => new::run(&arguments),
        Command::Eval(arguments) => eval::run(&arguments, global),
        Command::Soundness(arguments) => soundness::run(&arguments, global),
        Command::Compare(arguments) => compare::run(&arguments, global),
        Command::Lint(arguments) => lint::run(&arguments, global),
        Command::Explain(arguments) => explain::run(&arguments, global),
        Command::Completions { shell } => {
            // The generator panics when it cannot write, as on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "inhabit", &mut script);
            Ok(io::stdout().write_all(&script).map(|()| Status::Clean)?)
        }
        Command::Mutants(arguments) => mutants::run(&arguments, global),
        Command::Fuzz(arguments) => fuzz::run(&arguments, global, project),
        Command::Handout(arguments) => handout::run(&arguments),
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
