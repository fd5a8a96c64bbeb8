//! The options that say how a checker answers.

use std::time::Duration;

use super::options::seconds;
use crate::run::checker::{Checker, Compared, ExitMeaning, Protocol};

#[derive(clap::Args)]
pub struct AnswerOptions {
    /// The checker stays alive, reads a path per line, and answers accept, reject, syntax-error or crash on a line
    #[arg(long)]
    batch: bool,
    /// Output that means the program is accepted, in place of exit code 0
    #[arg(long, value_name = "REGEX")]
    accept: Option<String>,
    /// Output that means the program is rejected, in place of exit code 1
    #[arg(long, value_name = "REGEX")]
    reject: Option<String>,
    /// Matches each error that the checker reports, with the groups (?<file>...), (?<line>...) and (?<class>...)
    #[arg(long, value_name = "REGEX")]
    error: Option<String>,
    /// Output that means the checker could not parse the program
    #[arg(long, value_name = "REGEX")]
    syntax_error: Option<String>,
    /// What exit codes mean: accept, reject, syntax-error or crash, as in 2,100..199=reject
    #[arg(long = "exit", value_name = "CODES=MEANING")]
    exits: Vec<ExitMeaning>,
    /// Read this file in place of the checker's output. {} is the program's path, and {.} that without its extension
    #[arg(long, value_name = "FILE")]
    verdict_file: Option<String>,
    /// Also compare the type: the last line of output, or what follows `accept` with --batch
    #[arg(long)]
    compare_types: bool,
    /// Compare the type that the first group of this pattern finds in the output
    #[arg(long, value_name = "REGEX")]
    type_pattern: Option<String>,
    /// Also compare the line and the class that --error finds with those that the rules allow
    #[arg(long)]
    compare_errors: bool,
    /// Test interpreters: compare the value, which is the last line of output, or what follows `accept` with --batch
    #[arg(long, conflicts_with = "compare_types")]
    compare_values: bool,
    /// Compare the value that the first group of this pattern finds in the output
    #[arg(long, value_name = "REGEX")]
    value_pattern: Option<String>,
    /// How long one run of a checker may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
}

impl AnswerOptions {
    pub fn protocol(&self) -> Protocol {
        Protocol {
            batch: self.batch,
            accept: self.accept.clone(),
            reject: self.reject.clone(),
            error: self.error.clone(),
            syntax_error: self.syntax_error.clone(),
            exits: self.exits.clone(),
            verdict_file: self.verdict_file.clone(),
            type_pattern: self.type_pattern.clone(),
            value_pattern: self.value_pattern.clone(),
            timeout: self.timeout,
        }
    }

    /// Refuses a command that could not work with these options.
    pub fn checker(&self, name: &str, command: &str) -> anyhow::Result<Checker> {
        let checker = Checker::new(name, command, self.protocol());
        checker.validate(self.compared()).map(|()| checker)
    }

    pub fn compared(&self) -> Compared {
        Compared {
            types: self.compare_types || self.type_pattern.is_some(),
            values: self.compare_values || self.value_pattern.is_some(),
            errors: self.compare_errors,
        }
    }

    /// The arguments that give these options again.
    pub fn arguments(&self) -> Vec<String> {
        let AnswerOptions {
            batch,
            accept,
            reject,
            error,
            syntax_error,
            exits,
            verdict_file,
            compare_types,
            type_pattern,
            compare_errors,
            compare_values,
            value_pattern,
            timeout,
        } = self;
        let flags = [
            ("batch", batch),
            ("compare-types", compare_types),
            ("compare-errors", compare_errors),
            ("compare-values", compare_values),
        ];
        let flags = flags.into_iter().filter(|(_, is_set)| **is_set).map(|(name, _)| format!("--{name}"));
        let texts = [
            ("accept", accept),
            ("reject", reject),
            ("error", error),
            ("syntax-error", syntax_error),
            ("verdict-file", verdict_file),
            ("type-pattern", type_pattern),
            ("value-pattern", value_pattern),
        ];
        let texts = texts.into_iter().filter_map(|(name, text)| Some(format!("--{name}={}", text.as_ref()?)));
        let exits = exits.iter().map(|exit| format!("--exit={exit}"));
        flags.chain(texts).chain(exits).chain([format!("--timeout={}", timeout.as_secs_f64())]).collect()
    }
}
