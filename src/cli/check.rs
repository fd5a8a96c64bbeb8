//! `inhabit check`

use std::io::{self, BufRead, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::options::{LanguageOptions, ProgramFiles};
use super::{Global, Status};
use crate::explain::{Explainer, Question, Tree};
use crate::language::{Language, Verdict};
use crate::programs::mutant::{self, Mutant};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit check simplescala list.simplescala
  echo '\\x. x x' | inhabit check lambda
  inhabit check simplescala --mutant if.3.any-type --batch")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    #[command(flatten)]
    programs: ProgramFiles,
    /// Check by this mutant of the rules, as `inhabit mutants` lists them
    #[arg(long, value_name = "ID")]
    mutant: Option<String>,
    /// Read a path from each line of standard input, and answer each as a batch checker does
    #[arg(long, conflicts_with = "files")]
    batch: bool,
}

#[derive(Serialize)]
struct Row {
    file: String,
    verdict: &'static str,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    program_type: Option<String>,
    /// Why the verdict is `syntax-error` or `unknown`.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// What the language's own analysis adds to a verdict.
    #[serde(skip_serializing_if = "String::is_empty")]
    note: String,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load()?;
    let mutants = if arguments.mutant.is_some() { mutant::derive(&language) } else { Vec::new() };
    let mutant = arguments.mutant.as_ref().map(|id| mutant::find(&mutants, id)).transpose()?;
    // The batch protocol has no place for a note.
    let explainer = Some(Explainer::new(&language)).filter(|explainer| explainer.has_notes() && !arguments.batch);
    let check = |path: &Path| Row::new(&language, explainer.as_ref(), mutant, path);
    if arguments.batch {
        return answer_paths(check);
    }
    arguments.programs.answer(check, |row| {
        let note = if row.note.is_empty() { String::new() } else { format!("\n  note: {}", row.note) };
        let text = |row: &Row| format!("{}: {}{}{note}", row.file, row.verdict, row.detail(": "));
        global.format.write(&mut io::stdout(), row, text)?;
        Ok(Status::of_verdict(&row.file, row.verdict, row.message.as_deref()))
    })
}

fn answer_paths(check: impl Fn(&Path) -> Row) -> Result<Status> {
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let path = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        let path = path.strip_suffix(b"\r").unwrap_or(path);
        // Standard input carries the paths, so here `-` can only name a file.
        let row = check(Path::new(std::ffi::OsStr::from_bytes(if path == b"-" { b"./-" } else { path })));
        let word = match row.verdict {
            "well-typed" => "accept",
            "ill-typed" => "reject",
            other => other,
        };
        writeln!(io::stdout(), "{word}{}", row.detail(" ").replace('\n', " "))?;
    }
    Ok(Status::Clean)
}

impl Row {
    fn new(language: &Language, explainer: Option<&Explainer>, mutant: Option<&Mutant>, path: &Path) -> Row {
        let mut note = String::new();
        let check = |program| {
            let notes = explainer.map(|explainer| explainer.notes(&Tree::new(&program), &Question::Summary));
            note = notes.into_iter().flatten().flatten().map(|note| note.text).collect::<Vec<_>>().join("; ");
            mutant.map_or_else(|| language.check(&program), |mutant| mutant.check(language, &program))
        };
        let (verdict, program_type, message) = match language.read(path).map(check) {
            Ok(Verdict::WellTyped(typing)) => ("well-typed", Some(language.type_text(&typing.program_type)), None),
            Ok(Verdict::IllTyped) => ("ill-typed", None, None),
            Ok(Verdict::Unknown(stop)) => ("unknown", None, Some(stop.to_string())),
            Err(problem) => (problem.verdict(), None, Some(problem.to_string())),
        };
        Row { file: path.display().to_string(), verdict, program_type, message, note }
    }

    fn detail(&self, separator: &str) -> String {
        self.program_type
            .as_ref()
            .or(self.message.as_ref())
            .map_or_else(String::new, |detail| format!("{separator}{detail}"))
    }
}
