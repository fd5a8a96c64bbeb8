//! `inhabit lint`

use anyhow::Result;
use serde::Serialize;

use super::options::LanguageOptions;
use super::{Global, Status};
use crate::inspect::lint::lint;
use crate::inspect::reach;
use crate::text::counted;
use crate::text::diagnostic::{Diagnostic, Problems, Severity};
use crate::text::progress::{Progress, note};

#[derive(clap::Args)]
#[command(after_help = "Example:
  inhabit lint ./my-language

This runs the language's rules. It exits 1 if there is an error or a warning.")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// Also make 2,000 programs, and note the clauses, mutants and features that they do not reach
    #[arg(long)]
    reach: bool,
}

#[derive(Serialize)]
struct Row<'a> {
    severity: Severity,
    lint: Option<&'static str>,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    message: &'a str,
    notes: &'a [String],
    help: Option<&'a str>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let diagnostics = match arguments.language.load_quietly(&[]) {
        Ok(language) => {
            let _progress = Progress::of("trying the rules");
            let problems = lint(&language);
            let has_errors = problems.iter().any(|problem| problem.severity == Severity::Error);
            [problems, if arguments.reach && !has_errors { reach::notes(&language)? } else { Vec::new() }].concat()
        }
        Err(error) => error.downcast::<Problems>()?.0,
    };
    for diagnostic in &diagnostics {
        let Diagnostic { severity, code, message, notes, help, .. } = diagnostic;
        let (file, position) = diagnostic.location().map(|place| (&*place.source.name, place.position())).unzip();
        let (line, column) = position.map(|position| (position.line, position.column)).unzip();
        let row = Row { severity: *severity, lint: *code, file, line, column, message, notes, help: help.as_deref() };
        global.format.write(&mut anstream::stdout(), &row, |_| diagnostic.render() + "\n")?;
    }
    let count = |severity| diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
    match (count(Severity::Error), count(Severity::Warning)) {
        (0, 0) => note("no problems found"),
        (errors, warnings) => {
            note(format_args!("{} and {}", counted(errors, "error"), counted(warnings, "warning")));
            return Ok(Status::Found);
        }
    }
    Ok(Status::Clean)
}
