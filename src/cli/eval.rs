//! `inhabit eval`

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::options::{LanguageOptions, ProgramFiles};
use super::{Global, Status};
use crate::language::{Evaluation, Language};
use crate::text::inert;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit eval simplescala list.simplescala
  echo '{call {fun {x} {+ x 1}} 4}' | inhabit eval picky-infer

An ill-typed program is run all the same. It exits 1 if a program is ill-typed, gets stuck or does not parse.")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    #[command(flatten)]
    programs: ProgramFiles,
    /// The steps that a program may take
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    fuel: u64,
}

#[derive(Serialize)]
struct Row {
    file: String,
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load()?;
    language.require_evaluation()?;
    arguments.programs.answer(
        |path| Row::new(&language, path, arguments.fuel),
        |row| {
            global.format.write(&mut std::io::stdout(), row, Row::text)?;
            Ok(match row.outcome {
                "unknown" => Status::of_verdict(&row.file, row.outcome, row.message.as_deref()),
                _ if row.outcome == "stuck" || matches!(row.verdict, "ill-typed" | "syntax-error") => Status::Found,
                _ => Status::Clean,
            })
        },
    )
}

impl Row {
    fn new(language: &Language, path: &Path, fuel: u64) -> Row {
        let file = path.display().to_string();
        let program = match language.read(path) {
            Ok(program) => program,
            Err(problem) => {
                let (verdict, message) = (problem.verdict(), Some(problem.to_string()));
                return Row { file, outcome: verdict, value: None, verdict, message };
            }
        };
        let (outcome, value, message) = match language.evaluate(&program, fuel) {
            Evaluation::Value(value) => ("value", Some(language.value_text(&value)), None),
            Evaluation::Error(why) => ("error", None, (!why.is_empty()).then_some(why)),
            Evaluation::Stuck => ("stuck", None, None),
            Evaluation::OutOfFuel => ("out-of-fuel", None, None),
            Evaluation::Unknown(stop) => ("unknown", None, Some(stop.to_string())),
        };
        Row { file, outcome, value, verdict: language.check(&program).name(), message }
    }

    fn text(&self) -> String {
        let detail =
            self.value.as_ref().or(self.message.as_ref()).map(|detail| format!(": {detail}")).unwrap_or_default();
        let remark = if self.verdict == "ill-typed" { " (it is ill-typed)" } else { "" };
        inert(&format!("{}: {}{detail}{remark}", self.file, self.outcome))
    }
}
