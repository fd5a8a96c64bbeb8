//! Reads a verdict, a type and errors out of a checker's exit status and output.

use anyhow::{Context, Result, ensure};
use regex::{Captures, Regex, RegexBuilder};

use super::answer::{Outcome, Reported, Transcript};
use super::exit::Exit;
use super::protocol::{ExitMeaning, Meaning, Protocol};

const GROUPS_OF_AN_ERROR: [&str; 3] = ["file", "line", "class"];
const CHARACTERS_OF_AN_ERROR: usize = 400;

#[derive(Debug)]
pub(super) struct Judge {
    batch: bool,
    /// Standard output is the content of a file, and standard error is all that the checker printed.
    reads_a_file: bool,
    accept: Option<Regex>,
    reject: Option<Regex>,
    error: Option<Regex>,
    syntax_error: Option<Regex>,
    exits: Vec<ExitMeaning>,
    type_pattern: Option<Regex>,
    value_pattern: Option<Regex>,
    /// The value is all of standard output, and not only its last line.
    pub(super) takes_all_output: bool,
}

impl Judge {
    pub(super) fn new(protocol: &Protocol) -> Result<Judge> {
        let error = compile(protocol.error.as_deref(), "error")?;
        for name in error.iter().flat_map(Regex::capture_names).flatten() {
            ensure!(GROUPS_OF_AN_ERROR.contains(&name), "the groups of --error are file, line and class, not {name}");
        }
        Ok(Judge {
            batch: protocol.batch,
            reads_a_file: protocol.verdict_file.is_some(),
            accept: compile(protocol.accept.as_deref(), "accept")?,
            reject: compile(protocol.reject.as_deref(), "reject")?,
            error,
            syntax_error: compile(protocol.syntax_error.as_deref(), "syntax error")?,
            exits: protocol.exits.clone(),
            type_pattern: compile(protocol.type_pattern.as_deref(), "type")?,
            value_pattern: compile(protocol.value_pattern.as_deref(), "value")?,
            takes_all_output: false,
        })
    }

    /// Whether the pattern for errors has this group. `None` when there is no pattern.
    pub(super) fn errors_have(&self, group: &str) -> Option<bool> {
        Some(self.error.as_ref()?.capture_names().any(|name| name == Some(group)))
    }

    fn outputs<'t>(&self, Transcript { stdout, stderr }: &'t Transcript) -> impl Iterator<Item = &'t str> + use<'t> {
        [&**stdout, stderr].into_iter().take(if self.reads_a_file { 1 } else { 2 })
    }

    /// Whether a pattern matches, if there is one.
    fn finds(&self, pattern: Option<&Regex>, transcript: &Transcript) -> Option<bool> {
        pattern.map(|pattern| self.outputs(transcript).any(|output| pattern.is_match(output)))
    }

    /// The outcome of a process that ended by itself, without giving a batch answer.
    pub(super) fn outcome_of_exit(&self, exit: Exit, transcript: &Transcript) -> Outcome {
        let code = match exit {
            Exit::Code(code) if !self.batch => code,
            _ => return Outcome::Crash(exit.to_string()),
        };
        let has_code =
            |it: &&ExitMeaning| it.codes.iter().any(|codes| u8::try_from(code).is_ok_and(|it| codes.contains(&it)));
        let declared = self.exits.iter().rfind(has_code).map(|it| it.meaning);
        let accepted = self.finds(self.accept.as_ref(), transcript);
        let rejected = self.finds(self.reject.as_ref(), transcript).max(self.finds(self.error.as_ref(), transcript));
        match (declared, accepted, rejected, code) {
            _ if self.finds(self.syntax_error.as_ref(), transcript) == Some(true) => Outcome::SyntaxError,
            (Some(Meaning::SyntaxError), ..) => Outcome::SyntaxError,
            (Some(Meaning::Crash), ..) => Outcome::Crash(exit.to_string()),
            (_, _, Some(true), _) => Outcome::Reject,
            (_, Some(true), ..) => Outcome::Accept,
            (Some(Meaning::Reject), ..) | (Some(Meaning::Accept), Some(false), None, _) => Outcome::Reject,
            (_, Some(false), Some(false), _) => Outcome::Crash("output matched neither pattern".to_owned()),
            (None, None, None, 0 | 1) if self.reads_a_file => self.outcome_of_line(transcript),
            (Some(Meaning::Accept), ..) | (_, None, _, 0) => Outcome::Accept,
            (_, Some(false), None, 0 | 1) | (_, None, None, 1) => Outcome::Reject,
            _ => Outcome::Crash(exit.to_string()),
        }
    }

    /// The outcome that a batch checker's line stands for.
    pub(super) fn outcome_of_line(&self, transcript: &Transcript) -> Outcome {
        match Meaning::named(split_line(&transcript.stdout).0) {
            Some(Meaning::Accept) => Outcome::Accept,
            Some(Meaning::Reject) if !self.is_syntax_error(&transcript.stdout) => Outcome::Reject,
            Some(Meaning::Reject | Meaning::SyntaxError) => Outcome::SyntaxError,
            Some(Meaning::Crash) => Outcome::Crash("answered `crash`".to_owned()),
            None if self.reads_a_file && transcript.stdout.is_empty() => Outcome::Crash("wrote no verdict".to_owned()),
            None => Outcome::Crash("answered with an unknown line".to_owned()),
        }
    }

    pub(super) fn is_syntax_error(&self, text: &str) -> bool {
        self.syntax_error.as_ref().is_some_and(|pattern| pattern.is_match(text))
    }

    /// Each error, with the file that it names.
    pub(super) fn errors<'t>(&self, transcript: &'t Transcript) -> Vec<(Option<&'t str>, Reported)> {
        let mut errors = Vec::new();
        for (pattern, output) in self.error.iter().flat_map(|it| self.outputs(transcript).map(move |out| (it, out))) {
            let found: Vec<Captures> = pattern.captures_iter(output).filter(|it| !it.get_match().is_empty()).collect();
            for (index, groups) in found.iter().enumerate() {
                // The error's text starts with its line, unless an earlier error is on that line too.
                let start_of = |index: usize| {
                    let (start, earlier) = (found[index].get_match().start(), index.checked_sub(1));
                    let earliest = earlier.map_or(0, |earlier| found[earlier].get_match().end());
                    earliest + output[earliest..start].rfind('\n').map_or(0, |newline| newline + 1)
                };
                let end = if index + 1 < found.len() { start_of(index + 1) } else { output.len() };
                let text = output[start_of(index)..end].trim_end().chars().take(CHARACTERS_OF_AN_ERROR).collect();
                let group = |name| groups.name(name).map(|it| it.as_str().trim());
                let (line, class) = (group("line").and_then(|it| it.parse().ok()), group("class").map(str::to_owned));
                errors.push((group("file"), Reported { line, class, text }));
            }
        }
        errors
    }

    /// The type in the output for an accepted program.
    pub(super) fn printed_type(&self, transcript: &Transcript) -> Option<String> {
        self.printed(self.type_pattern.as_ref(), false, transcript)
    }

    pub(super) fn printed_value(&self, transcript: &Transcript) -> Option<String> {
        self.printed(self.value_pattern.as_ref(), self.takes_all_output, transcript)
    }

    fn printed(
        &self,
        pattern: Option<&Regex>,
        is_whole: bool,
        Transcript { stdout, stderr }: &Transcript,
    ) -> Option<String> {
        let text = match pattern {
            Some(pattern) => {
                let groups = pattern.captures(stdout).or_else(|| pattern.captures(stderr))?;
                groups.get(1).or(groups.get(0))?.as_str()
            }
            None if self.batch || self.reads_a_file && is_an_answer(stdout) => split_line(stdout).1,
            None if is_whole => stdout,
            None => stdout.trim_end().lines().next_back()?,
        };
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }
}

/// Whether a line starts with one of the words that a batch checker answers with.
pub(super) fn is_an_answer(line: &str) -> bool {
    Meaning::named(split_line(line).0).is_some()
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
    fn exit_codes_mean_what_the_user_says() {
        let exits = ["0=reject", "1..3=accept", "3=crash", "100=syntax-error"].map(|it| it.parse().unwrap()).into();
        let mapped = Protocol { exits, ..Protocol::default() };
        let outcomes = [0, 2, 3, 4, 100].map(|code| outcome(&mapped, code, "", ""));
        assert_eq!(outcomes, [Reject, Accept, crash("exit status 3"), crash("exit status 4"), SyntaxError]);
    }

    #[test]
    fn an_error_rejects_and_a_syntax_error_comes_first() {
        let (error, syntax_error) = (Some(r"^(?<line>\d+): (?<class>\w+)".to_owned()), Some("expected".to_owned()));
        let protocol = Protocol { error, syntax_error, ..Protocol::default() };
        assert_eq!(outcome(&protocol, 0, "", "3: Type"), Reject);
        assert_eq!(outcome(&protocol, 1, "3: Parse expected", ""), SyntaxError);
        assert_eq!(outcome(&protocol, 1, "Traceback", ""), crash("exit status 1"));
        let output = transcript("hello\n3: Type x\n  ^\n14: Name\n", "");
        let errors = Judge::new(&protocol).unwrap().errors(&output);
        let errors: Vec<_> = errors.iter().map(|(_, it)| (it.line, it.class.as_deref(), &*it.text)).collect();
        assert_eq!(errors, [(Some(3), Some("Type"), "3: Type x\n  ^"), (Some(14), Some("Name"), "14: Name")]);
    }

    #[test]
    fn batch_verdict_is_the_whole_first_word() {
        let outcome_of_line = |line: &str| Judge::new(&batch()).unwrap().outcome_of_line(&transcript(line, ""));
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
