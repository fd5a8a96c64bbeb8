//! `inhabit suite`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::answers::AnswerOptions;
use super::options::{GenerationOptions, LanguageOptions};
use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::folder::Manifest;
use crate::fuzzing::{Oracle, describe};
use crate::grading::suite::{self, Dispute, Made, Options, Outline, Reference};
use crate::programs::generate::{self, Kind};
use crate::programs::mutant;
use crate::run::checker::{Runner, interrupt};
use crate::text::progress::note;
use crate::text::{counted, inert};

/// What a reference prints when it cannot parse a program, unless --syntax-error says otherwise.
const USUAL_SYNTAX_ERROR: &str = r"(?i)(syntax|parse|parsing)[ _-]?(error|exception|failure)";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit suite simplescala --out suite
  inhabit suite picky --compare-values --out suite
  inhabit suite simplescala --max 150 --reference 'java -jar solution.jar {}' --out suite")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// The suite's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The most cases
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u16).range(2..=10_000))]
    max: u16,
    /// Your own checker. Programs that it cannot parse are left out, and any other disagreement stops the command
    #[arg(long, value_name = "COMMAND")]
    reference: Option<String>,
    /// Rules that the course supplies, which get no cases of their own and no mark
    #[arg(long, value_name = "RULE,...", value_delimiter = ',')]
    supplied: Vec<String>,
    #[command(flatten)]
    generation: GenerationOptions,
    #[command(flatten, next_help_heading = "How the reference answers")]
    answers: AnswerOptions,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load_with_pools(&arguments.generation.pools)?;
    let (mut mutants, extension) = (mutant::derive(&language), language.syntax.extension());
    let outline = Outline::new(&language.engine.rules, &mutants, &arguments.supplied)?;
    mutants.retain(|mutant| !outline.supplied.contains(mutant.rule.as_str()));
    anyhow::ensure!(
        outline.supplied.is_empty() || !mutants.is_empty(),
        "every rule is supplied, so none is left to test"
    );
    let compared = arguments.answers.compared();
    if compared.values {
        language.require_evaluation()?;
    }
    let reference = |command: &String| -> Result<Reference> {
        interrupt::install()?;
        let runner = Runner::for_language(arguments.answers.checker("reference", command)?, &language.syntax)?;
        let pattern = runner.checker().protocol.syntax_error.as_deref().unwrap_or(USUAL_SYNTAX_ERROR);
        Ok(Reference { syntax_error: regex::Regex::new(pattern)?, runner, compared })
    };
    let reference = arguments.reference.as_ref().map(reference).transpose()?;
    Manifest::<Options>::prepare(&arguments.out)?;
    let generation = generate::Options { runnable: compared.values, ..arguments.generation.with(Kind::Mixed, 1..=40) };
    note(format_args!("making a suite for {}, seed {}", language.files.name, generation.seed));
    let options = Options {
        generation,
        max: arguments.max.into(),
        extension: extension.to_owned(),
        reference: arguments.reference.clone(),
        has_errors: compared.errors || language.engine.rules.names_errors(),
        outline,
    };

    let explainer = Explainer::new(&language);
    let Made { suite, left_out } = match suite::make(&explainer, &mutants, options, reference.as_ref())? {
        Ok(made) => made,
        Err(Dispute { candidate, answer }) => {
            let (expected, actual) = (
                Oracle::new(&explainer, compared, &[]).describe(&candidate.specimen, &candidate.text),
                describe(&answer, compared),
            );
            let row =
                json!({ "program": candidate.text, "expected": expected, "actual": actual, "output": answer.output });
            let text = format!("{}\nrules:     {expected}\nreference: {actual}\n{}", candidate.text, answer.output);
            global.format.write(&mut std::io::stdout(), &row, |_| inert(&text))?;
            note(
                "the reference disagrees with the rules on this program, so no suite was written; `inhabit fuzz` can tell why",
            );
            return Ok(Status::Found);
        }
    };
    let course_files = suite.write(&arguments.out, &language)?;
    match global.format {
        super::options::Format::Text => write!(std::io::stdout(), "{}", suite.coverage())?,
        super::options::Format::Jsonl => {
            write!(std::io::stdout(), "{}", crate::fuzzing::folder::json_lines(&suite.cases)?)?
        }
    }
    if left_out > 0 {
        note(format_args!("left out {} that the reference cannot parse", counted(left_out, "program")));
    }
    if language.syntax.test_files().is_declared() {
        note(format_args!(
            "{course_files} of the cases can be written in the course's format, and are in {}",
            arguments.out.join("course").display()
        ));
    }
    note(format_args!("wrote {}", arguments.out.display()));
    Ok(Status::Clean)
}
