//! Reads a verdict and a type out of a checker's exit status and output.

use anyhow::{Context, Result};
use regex::{Regex, RegexBuilder};

use super::answer::{Outcome, Transcript};
use super::exit::Exit;
use super::protocol::Protocol;

#[derive(Debug)]
pub(super) struct Judge {
    batch: bool,
    accept: Option<Regex>,
    reject: Option<Regex>,
    type_pattern: Option<Regex>,
    value_pattern: Option<Regex>,
}

impl Judge {
    pub(super) fn new(protocol: &Protocol) -> Result<Judge> {
        Ok(Judge {
            batch: protocol.batch,
            accept: compile(protocol.accept.as_deref(), "accept")?,
            reject: compile(protocol.reject.as_deref(), "reject")?,
            type_pattern: compile(protocol.type_pattern.as_deref(), "type")?,
            value_pattern: compile(protocol.value_pattern.as_deref(), "value")?,
        })
    }

    /// The outcome of a process that ended by itself, without giving a batch answer.
    pub(super) fn outcome_of_exit(&self, exit: Exit, transcript: &Transcript) -> Outcome {
        let code = match exit {
            Exit::Code(code) if !self.batch => code,
            _ => return Outcome::Crash(exit.to_string()),
        };
        let found = |pattern: &Regex| pattern.is_match(&transcript.stdout) || pattern.is_match(&transcript.stderr);
        let accepted = self.accept.as_ref().map(found);
        let rejected = self.reject.as_ref().map(found);
        match (accepted, rejected, code) {
            (_, Some(true), _) => Outcome::Reject,
            (Some(true), _, _) | (None, _, 0) => Outcome::Accept,
            (Some(false), None, 0 | 1) | (None, None, 1) => Outcome::Reject,
            (Some(false), Some(false), _) => Outcome::Crash("output matched neither pattern".to_owned()),
            _ => Outcome::Crash(exit.to_string()),
        }
    }

    /// The type in the output for an accepted program.
    pub(super) fn printed_type(&self, transcript: &Transcript) -> Option<String> {
        self.printed(self.type_pattern.as_ref(), transcript)
    }

    pub(super) fn printed_value(&self, transcript: &Transcript) -> Option<String> {
        self.printed(self.value_pattern.as_ref(), transcript)
    }

    fn printed(&self, pattern: Option<&Regex>, Transcript { stdout, stderr }: &Transcript) -> Option<String> {
        let text = match pattern {
            Some(pattern) => {
                let groups = pattern.captures(stdout).or_else(|| pattern.captures(stderr))?;
                groups.get(1).or(groups.get(0))?.as_str()
            }
            None if self.batch => split_line(stdout).1,
            None => stdout.trim_end().lines().next_back()?,
        };
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }
}

/// The outcome that a batch checker's line stands for.
pub(super) fn outcome_of_line(line: &str) -> Outcome {
    match split_line(line).0 {
        "accept" => Outcome::Accept,
        "reject" => Outcome::Reject,
        "syntax-error" => Outcome::SyntaxError,
        _ => Outcome::Crash("answered with an unknown line".to_owned()),
    }
}

/// The first word and the rest, without a colon between them.
fn split_line(line: &str) -> (&str, &str) {
    let line = line.trim();
    let word_end = line.find(|character: char| character.is_whitespace() || character == ':');
    let (word, rest) = line.split_at(word_end.unwrap_or(line.len()));
    let rest = rest.trim_start();
    (word, rest.strip_prefix(':').unwrap_or(rest))
}

fn compile(pattern: Option<&str>, role: &str) -> Result<Option<Regex>> {
    pattern
        .map(|text| {
            RegexBuilder::new(text)
                .multi_line(true)
                .crlf(true)
                .build()
                .with_context(|| format!("the {role} pattern `{text}` is not a valid regex"))
        })
        .transpose()
}

#[cfg(test)]
mod tests {
    use super::super::testing::{batch, crash, patterns};
    use super::Outcome::{Accept, Reject, SyntaxError};
    use super::*;

    fn transcript(stdout: &str, stderr: &str) -> Transcript {
        let (stdout, stderr) = (stdout.to_owned(), stderr.to_owned());
        Transcript { stdout, stderr }
    }

    fn outcome(protocol: &Protocol, code: i32, stdout: &str, stderr: &str) -> Outcome {
        let judge = Judge::new(protocol).unwrap();
        judge.outcome_of_exit(Exit::Code(code), &transcript(stdout, stderr))
    }

    fn printed_type(protocol: &Protocol, stdout: &str, stderr: &str) -> Option<String> {
        let judge = Judge::new(protocol).unwrap();
        judge.printed_type(&transcript(stdout, stderr))
    }

    #[test]
    fn with_both_patterns_only_the_output_counts_and_reject_wins() {
        let both = patterns(Some("^ok$"), Some("^error"));
        assert_eq!(outcome(&both, 2, "hello\r\nok\r\n", ""), Accept);
        assert_eq!(outcome(&both, 0, "ok", "error: no"), Reject);
        let neither = crash("output matched neither pattern");
        assert_eq!(outcome(&both, 0, "not ok", ""), neither);
    }

    #[test]
    fn without_a_match_for_reject_only_a_clean_exit_accepts() {
        let reject = patterns(None, Some("error"));
        assert_eq!(outcome(&reject, 2, "error", ""), Reject);
        assert_eq!(outcome(&reject, 0, "", ""), Accept);
        assert_eq!(outcome(&reject, 1, "", ""), crash("exit status 1"));
    }

    #[test]
    fn without_a_match_for_accept_exits_0_and_1_reject() {
        let accept = patterns(Some("ok"), None);
        assert_eq!(outcome(&accept, 2, "", "ok"), Accept);
        assert_eq!(outcome(&accept, 0, "", ""), Reject);
        assert_eq!(outcome(&accept, 1, "", ""), Reject);
        assert_eq!(outcome(&accept, 2, "", ""), crash("exit status 2"));
    }

    #[test]
    fn batch_verdict_is_the_whole_first_word() {
        assert_eq!(outcome_of_line("accept\r\n"), Accept);
        assert_eq!(outcome_of_line("reject: no\n"), Reject);
        assert_eq!(outcome_of_line("syntax-error at 3"), SyntaxError);
        for line in ["accepted", "Accept", "\n", "I accept"] {
            assert!(!outcome_of_line(line).is_verdict(), "{line}");
        }
    }

    #[test]
    fn type_is_the_last_line_or_the_rest_of_the_answer() {
        let plain = Protocol::default();
        assert_eq!(printed_type(&plain, "a\n int \n \n", "b").unwrap(), "int");
        assert_eq!(printed_type(&plain, "\n", "b"), None);
        for line in ["accept {a: int}\r\n", "accept:{a: int}"] {
            assert_eq!(printed_type(&batch(), line, "").unwrap(), "{a: int}");
        }
        assert_eq!(printed_type(&batch(), "accept:\n", ""), None);
    }

    #[test]
    fn type_pattern_gives_its_first_group_or_its_whole_match() {
        let with = |pattern: &str| Protocol { type_pattern: Some(pattern.to_owned()), ..Protocol::default() };
        let group = with("^- : (.*) =");
        assert_eq!(printed_type(&group, "a\n- : int = 1", "").unwrap(), "int");
        assert_eq!(printed_type(&group, "int", ""), None);
        assert_eq!(printed_type(&with("i.t"), "", "an int").unwrap(), "int");
    }
}
