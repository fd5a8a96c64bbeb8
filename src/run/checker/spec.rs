//! The user's description of a checker: its name, its command and how it answers.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::command::CommandLine;
use super::judge::Judge;
use super::protocol::Protocol;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Checker {
    pub(crate) name: String,
    pub(crate) command: String,
    pub(crate) protocol: Protocol,
}

impl Checker {
    /// Reads `NAME=COMMAND` arguments, and finds the mistakes that show without running them.
    pub(crate) fn parse_all(specs: &[String], protocol: Protocol) -> Result<Vec<Checker>> {
        let mut checkers: Vec<Checker> = Vec::new();
        for spec in specs {
            let (name, command) = split_spec(spec)?;
            ensure!(checkers.iter().all(|earlier| earlier.name != name), "two checkers are named `{name}`");
            let checker = Checker { name: name.to_owned(), command: command.to_owned(), protocol: protocol.clone() };
            checker.validate()?;
            checkers.push(checker);
        }
        Ok(checkers)
    }

    /// Finds the mistakes that show without running it.
    pub(crate) fn validate(&self) -> Result<()> {
        self.compile().map(drop)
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
        let command =
            CommandLine::parse(&self.command).with_context(|| format!("cannot use the command of checker `{name}`"))?;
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
    fn assert_refused(specs: &[&str], protocol: Protocol, reason: &str) {
        let specs: Vec<String> = specs.iter().map(|&spec| spec.to_owned()).collect();
        let message = format!("{:#}", Checker::parse_all(&specs, protocol).unwrap_err());
        assert!(message.contains(reason), "{message}");
    }

    #[test]
    fn name_ends_at_the_first_equals_sign() {
        let specs = ["a=check --file={}".to_owned()];
        let checkers = Checker::parse_all(&specs, Protocol::default()).unwrap();
        assert_eq!(checkers[0].name, "a");
        assert_eq!(checkers[0].command, "check --file={}");
    }

    #[test]
    fn malformed_specs_are_refused_with_the_reason() {
        for (spec, reason) in [
            ("check {}", "expected NAME=COMMAND"),
            ("check --file={}", "expected NAME=COMMAND"),
            ("=check", "no name"),
            ("a= ", "empty"),
            ("a=check 'x", "unbalanced quote"),
            ("a=check {} |", "the shell cannot parse it"),
        ] {
            assert_refused(&[spec], Protocol::default(), reason);
        }
        assert_refused(&["a=x", "a=y"], Protocol::default(), "named `a`");
    }

    #[test]
    fn unusable_protocols_are_refused_with_the_reason() {
        assert_refused(&["a=x"], patterns(None, Some("(")), "reject pattern");
        assert_refused(&["a=x {}"], batch(), "read paths");
        let mut protocol = batch();
        protocol.accept = Some("ok".to_owned());
        assert_refused(&["a=x"], protocol, "cannot be used with --batch");
        let mut protocol = batch();
        protocol.timeout = Duration::ZERO;
        assert_refused(&["a=x"], protocol, "more than 0");
    }
}
