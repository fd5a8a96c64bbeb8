//! `inhabit.toml`: checkers and options that would otherwise be typed each time.
//!
//! A key is the name of an option, so the file is read by adding to the command line what that does not give.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use toml::{Table, Value};

use super::answers::AnswerOptions;
use crate::run::checker::Checker;
use crate::text::diagnostic::nearest;
use crate::text::progress::note;

const FILE: &str = "inhabit.toml";
const CHECKERS: &str = "checkers";
/// The commands that read the file, each with its section. `package` takes the options that it shares with `grade`.
const SECTIONS: [(&str, &str); 4] = [("fuzz", "fuzz"), ("suite", "suite"), ("grade", "grade"), ("package", "grade")];

#[derive(Default)]
pub struct Project(Table);

impl Project {
    /// The project of the current folder, and the command line with its options added.
    pub fn apply(cli: Command, mut line: Vec<OsString>) -> Result<(Project, Vec<OsString>)> {
        let Ok(matches) = cli.clone().ignore_errors(true).try_get_matches_from(&line) else {
            return Ok((Project::default(), line));
        };
        let chosen =
            matches.subcommand().and_then(|(name, given)| Some((SECTIONS.iter().find(|it| it.0 == name)?, given)));
        // An autograder has its options in its script, and may run where a student's files are.
        let is_wanted = |given: &ArgMatches| !is_given(given, "no_project") && !is_given(given, "gradescope");
        let asks_for_help = line.iter().any(|word| word == "--help" || word == "-h");
        let Some((&(name, section), given)) =
            chosen.filter(|(_, it)| is_wanted(it) && !asks_for_help && Path::new(FILE).is_file())
        else {
            return Ok((Project::default(), line));
        };
        let project =
            Project::parse(&crate::text::read(Path::new(FILE))?, &cli).with_context(|| format!("cannot use {FILE}"))?;
        note(format_args!("note: reading {FILE}"));
        let (mut cli, own) = (cli, project.0.get(section).and_then(Value::as_table));
        cli.build();
        let mut added = Vec::new();
        for argument in cli.find_subcommand(name).into_iter().flat_map(Command::get_arguments) {
            // What a package is called is no option of `grade`.
            let is_shared = name == section || key_of(argument) != "out";
            let value = own
                .and_then(|own| own.get(key_of(argument)))
                .filter(|_| is_shared)
                .or_else(|| project.0.get(key_of(argument)).filter(|it| !it.is_table()));
            if let Some(value) = value.filter(|_| !is_given(given, argument.get_id().as_str())) {
                added.extend(words(argument, value).with_context(|| format!("cannot use {FILE}"))?);
            }
        }
        let (options, positionals): (Vec<String>, Vec<String>) =
            added.into_iter().partition(|word| word.starts_with("--"));
        let end_of_options = line.iter().position(|word| word == "--").unwrap_or(line.len());
        line.splice(end_of_options..end_of_options, options.into_iter().map(OsString::from));
        line.extend(positionals.into_iter().map(OsString::from));
        Ok((project, line))
    }

    /// Refuses a key that no command has, which is most likely misspelt.
    pub fn parse(text: &str, cli: &Command) -> Result<Project> {
        let (table, mut cli): (Table, Command) = (text.parse()?, cli.clone());
        cli.build();
        let keys_of = |section: &str| -> Vec<&str> {
            let commands = SECTIONS.iter().filter(|it| section.is_empty() || it.1 == section);
            commands
                .filter_map(|(name, _)| cli.find_subcommand(name))
                .flat_map(Command::get_arguments)
                .map(key_of)
                .collect()
        };
        let tables = SECTIONS.iter().map(|it| it.1).chain([CHECKERS]);
        for (key, value) in &table {
            match value {
                Value::Table(checkers) if key == CHECKERS => {
                    for (name, checker) in checkers {
                        let keys = checker
                            .as_table()
                            .with_context(|| format!("checker {name} needs a table, [{CHECKERS}.{name}]"))?
                            .keys();
                        let known = answer_options();
                        let known: Vec<&str> =
                            known.get_arguments().map(key_of).chain(["command", "without"]).collect();
                        keys.into_iter()
                            .try_for_each(|key| require_known(key, &known, &format!("[{CHECKERS}.{name}]")))?;
                    }
                }
                Value::Table(own) => {
                    require_known(key, &tables.clone().collect::<Vec<_>>(), "the file")?;
                    own.keys().try_for_each(|inner| require_known(inner, &keys_of(key), &format!("[{key}]")))?;
                }
                _ => require_known(key, &keys_of(""), "the top of the file")?,
            }
        }
        Ok(Project(table))
    }

    fn checkers(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.get(CHECKERS).and_then(Value::as_table).into_iter().flatten()
    }

    pub fn checker_names(&self) -> Vec<String> {
        self.checkers().map(|(name, _)| name.clone()).collect()
    }

    /// The checker of this name, if the file has one. Its own options take the place of those that all checkers get.
    pub fn checker(&self, name: &str, shared: &AnswerOptions) -> Result<Option<Checker>> {
        let Some(own) = self.checkers().find(|(known, _)| *known == name).and_then(|(_, it)| it.as_table()) else {
            return Ok(None);
        };
        let read = || {
            let (options, mut line) = (answer_options(), shared.arguments());
            line.retain(|word| !own.contains_key(word[2..].split('=').next().unwrap_or_default()));
            for argument in options.get_arguments() {
                line.extend(
                    own.get(key_of(argument)).map(|value| words(argument, value)).transpose()?.into_iter().flatten(),
                );
            }
            let matches = options.try_get_matches_from(line).map_err(|error| anyhow::anyhow!(cause_of(&error)))?;
            let answers = AnswerOptions::from_arg_matches(&matches)?;
            let command = own.get("command").and_then(Value::as_str).context("it needs a command, as a string")?;
            ensure!(
                answers.compared().values == shared.compared().values,
                "values are compared for all checkers or for none"
            );
            let compared = Some(answers.compared()).filter(|own| *own != shared.compared());
            let without = own.get("without").map(|it| texts("without", it)).transpose()?.unwrap_or_default();
            Ok(Checker { compared, without, ..answers.checker(name, command)? })
        };
        read().map(Some).with_context(|| format!("cannot use [{CHECKERS}.{name}] in {FILE}"))
    }
}

fn answer_options() -> Command {
    AnswerOptions::augment_args(Command::new("checker").no_binary_name(true).disable_help_flag(true))
}

fn cause_of(error: &clap::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
}

fn key_of(argument: &Arg) -> &str {
    argument.get_long().unwrap_or(argument.get_id().as_str())
}

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    matches.try_contains_id(id).is_ok() && matches.value_source(id) == Some(ValueSource::CommandLine)
}

fn require_known(key: &str, known: &[&str], place: &str) -> Result<()> {
    let hint = nearest(&key.replace('_', "-"), known.iter().copied()).map(|near| format!("; did you mean {near}?"));
    ensure!(known.contains(&key), "{place} cannot have {key}{}", hint.unwrap_or_default());
    Ok(())
}

/// The words that give an argument this value on a command line.
fn words(argument: &Arg, value: &Value) -> Result<Vec<String>> {
    let key = key_of(argument);
    if !argument.get_action().takes_values() {
        let is_set = value.as_bool().with_context(|| format!("{key} is true or false"))?;
        return Ok(is_set.then(|| format!("--{key}")).into_iter().collect());
    }
    let word = |text: String| match argument.is_positional() {
        true if text.starts_with('-') => format!("./{text}"),
        true => text,
        false => format!("--{key}={text}"),
    };
    Ok(texts(key, value)?.into_iter().map(word).collect())
}

fn texts(key: &str, value: &Value) -> Result<Vec<String>> {
    let text = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        _ => bail!("{key} takes a string or a number, or a list of those"),
    };
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(text).collect()
}
