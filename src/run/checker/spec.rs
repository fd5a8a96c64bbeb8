//! The user's description of a checker: its name, its command and how it answers.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::command::CommandLine;
use super::judge::Judge;
use super::protocol::{Compared, Protocol};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Checker {
    pub(crate) name: String,
    pub(crate) command: String,
    pub(crate) protocol: Protocol,
    /// What is compared for this checker, if that differs from what is for the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) compared: Option<Compared>,
    /// The features that it lacks. It gets no program that uses one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) without: Vec<String>,
}

impl Checker {
    pub(crate) fn new(name: &str, command: &str, protocol: Protocol) -> Checker {
        Checker { name: name.to_owned(), command: command.to_owned(), protocol, compared: None, without: Vec::new() }
    }

    /// Reads a `NAME=COMMAND` argument.
    pub(crate) fn parse(spec: &str, protocol: Protocol) -> Result<Checker> {
        split_spec(spec).map(|(name, command)| Checker::new(name, command, protocol))
    }

    /// Finds the mistakes that show without running it.
    pub(crate) fn validate(&self, compared: Compared) -> Result<()> {
        let ((command, judge), name) = (self.compile()?, &self.name);
        ensure!(
            !(command.takes_many() && (compared.types || compared.values)),
            "checker `{name}` takes many programs with {{+}}, so a type or a value in its output would belong to no one of them"
        );
        ensure!(
            !compared.errors || ["line", "class"].iter().any(|group| judge.errors_have(group) == Some(true)),
            "--compare-errors needs an --error pattern for checker `{name}`, with a group named line or class"
        );
        Ok(())
    }

    pub(super) fn compile(&self) -> Result<(CommandLine, Judge)> {
        let Checker { name, protocol, .. } = self;
        ensure!(!protocol.timeout.is_zero(), "the time-out must be more than 0 seconds");
        ensure!(
            !protocol.batch || (protocol.accept.is_none() && protocol.reject.is_none()),
            "--accept and --reject cannot be used with --batch, where each answer starts with \
             `accept`, `reject` or `syntax-error`"
        );
        let judge = Judge::new(protocol)?;
        let mut command =
            CommandLine::parse(&self.command).with_context(|| format!("cannot use the command of checker `{name}`"))?;
        if let Some(file) = &protocol.verdict_file {
            ensure!(!protocol.batch && !command.takes_many(), "--verdict-file is for a checker that takes one program");
            command = command.answering_in(file)?;
        }
        ensure!(
            !protocol.batch || protocol.exits.is_empty(),
            "--exit cannot be used with --batch, where an exit is a crash"
        );
        if command.takes_many() {
            ensure!(!command.mixes_placeholders(), "checker `{name}` has both {{}} and {{+}} in its command");
            ensure!(
                protocol.accept.is_none(),
                "--accept cannot say which of the programs in {{+}} it means; use --error"
            );
            ensure!(
                judge.errors_have("file") != Some(false),
                "with {{+}}, --error needs a group that names the file, as in '^(?<file>[^:]+):(?<line>[0-9]+): error'"
            );
        }
        ensure!(
            !(protocol.batch && command.takes_path()),
            "checker `{name}` has `{{}}` in its command, but with --batch it must read paths \
             from standard input"
        );
        Ok((command, judge))
    }
}

fn split_spec(spec: &str) -> Result<(&str, &str)> {
    match spec.split_once('=').map(|(name, rest)| (name.trim(), rest)) {
        Some(("", _)) => bail!("checker `{spec}` has no name before the `=`"),
        // With a space before it, the `=` belongs to an option of a command that has no name.
        Some((name, command)) if !name.contains(char::is_whitespace) => Ok((name, command)),
        _ => bail!("expected NAME=COMMAND, such as `mine=./typecheck {{}}`, but got `{spec}`"),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::testing::{batch, patterns};
    use super::*;

    #[track_caller]
    fn assert_refused(spec: &str, protocol: Protocol, reason: &str) {
        let validated = Checker::parse(spec, protocol).and_then(|checker| checker.validate(Compared::default()));
        let message = format!("{:#}", validated.unwrap_err());
        assert!(message.contains(reason), "{message}");
    }

    #[test]
    fn name_ends_at_the_first_equals_sign() {
        let checker = Checker::parse("a=check --file={}", Protocol::default()).unwrap();
        assert_eq!((&*checker.name, &*checker.command), ("a", "check --file={}"));
    }

    #[test]
    fn malformed_specs_are_refused_with_the_reason() {
        for (spec, reason) in [
            ("check {}", "expected NAME=COMMAND"),
            ("check --file={}", "expected NAME=COMMAND"),
            ("=check", "no name"),
            ("a= ", "empty"),
            ("a=check 'x", "unbalanced quote"),
            ("a=check {} {+}", "both"),
            ("a=check {} |", "the shell cannot parse it"),
        ] {
            assert_refused(spec, Protocol::default(), reason);
        }
    }

    #[test]
    fn unusable_protocols_are_refused_with_the_reason() {
        assert_refused("a=x", patterns(None, Some("(")), "reject pattern");
        assert_refused("a=x {}", batch(), "read paths");
        let errors = |pattern: &str| Protocol { error: Some(pattern.to_owned()), ..Protocol::default() };
        assert_refused("a=x {+}", errors("error"), "names the file");
        assert_refused("a=x {}", errors("(?<row>.)"), "not row");
        let mut protocol = batch();
        protocol.accept = Some("ok".to_owned());
        assert_refused("a=x", protocol, "cannot be used with --batch");
        let mut protocol = batch();
        protocol.timeout = Duration::ZERO;
        assert_refused("a=x", protocol, "more than 0");
    }
}
