//! `inhabit check`

use std::io::{self, BufRead, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::options::LanguageOptions;
use super::{Global, Status};
use crate::language::{Language, Unreadable, Verdict};
use crate::mutant::{self, Mutant};
use crate::progress::note;
use crate::text;

const FILES_AT_A_TIME: usize = 64;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit check simplescala list.simplescala
  echo '\\x. x x' | inhabit check lambda
  inhabit check simplescala --mutant if.3.any-type --batch")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// The programs; - or none at all reads standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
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
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load()?;
    let mutants = if arguments.mutant.is_some() { mutant::derive(&language) } else { Vec::new() };
    let mutant = arguments.mutant.as_ref().map(|id| mutant::find(&mutants, id)).transpose()?;
    let check = |path: &Path| Row::new(&language, mutant, path);
    if arguments.batch {
        return answer_paths(check);
    }
    let standard_input = [PathBuf::from("-")];
    let files = if arguments.files.is_empty() { &standard_input[..] } else { &arguments.files };
    let mut status = Status::Clean;
    for files in files.chunks(FILES_AT_A_TIME) {
        for row in files.par_iter().map(|path| check(path)).collect::<Vec<_>>() {
            global
                .format
                .write(&mut io::stdout(), &row, |row| format!("{}: {}{}", row.file, row.verdict, row.detail(": ")))?;
            status = status.max(row.status());
            if row.status() == Status::Failed {
                note(format_args!("error: no verdict for {}{}", row.file, row.detail(": ")));
            }
        }
    }
    Ok(status)
}

fn answer_paths(check: impl Fn(&Path) -> Row) -> Result<Status> {
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let path = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        let path = path.strip_suffix(b"\r").unwrap_or(path);
        // Standard input is taken, so here `-` can only be a file.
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
    fn new(language: &Language, mutant: Option<&Mutant>, path: &Path) -> Row {
        let text = text::read(path).map_err(|error| Unreadable::Unknown(format!("{error:#}")));
        let check =
            |program| mutant.map_or_else(|| language.check(&program), |mutant| mutant.check(language, &program));
        let (verdict, program_type, message) = match text.and_then(|text| language.parse(&text)).map(check) {
            Ok(Verdict::WellTyped(typing)) => ("well-typed", Some(language.type_text(&typing.program_type)), None),
            Ok(Verdict::IllTyped) => ("ill-typed", None, None),
            Ok(Verdict::Unknown(stop)) => ("unknown", None, Some(stop.to_string())),
            Err(Unreadable::SyntaxError(problem)) => ("syntax-error", None, Some(problem)),
            Err(Unreadable::Unknown(reason)) => ("unknown", None, Some(reason)),
        };
        Row { file: path.display().to_string(), verdict, program_type, message }
    }

    fn detail(&self, separator: &str) -> String {
        self.program_type
            .as_ref()
            .or(self.message.as_ref())
            .map_or_else(String::new, |detail| format!("{separator}{detail}"))
    }

    fn status(&self) -> Status {
        match self.verdict {
            "well-typed" => Status::Clean,
            "unknown" => Status::Failed,
            _ => Status::Found,
        }
    }
}
