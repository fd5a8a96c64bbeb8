//! What a checker said about one program.

use serde::{Deserialize, Serialize};

/// How many bytes an excerpt keeps from each end of a long output.
pub(super) const EXCERPT_END: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub(crate) outcome: Outcome,
    /// It timed out by a limit shorter than the user's, and may only be slow.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) was_cut_short: bool,
    /// It comes from a run on many programs, and has not been confirmed by a run on this one alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) was_in_company: bool,
    /// The type that the checker gave to a program it accepted.
    pub(crate) printed_type: Option<String>,
    /// The value that the checker printed. Without patterns to tell them apart, it is the same text as the type.
    #[serde(default)]
    pub(crate) printed_value: Option<String>,
    /// The head and tail of standard output followed by standard error.
    pub(crate) output: String,
    /// The first errors that the pattern for errors found.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) errors: Vec<Reported>,
}

/// One error in a checker's output.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Reported {
    pub(crate) line: Option<usize>,
    pub(crate) class: Option<String>,
    /// The start of the output from this error's line up to the next one's.
    pub(crate) text: String,
}

impl Answer {
    pub(crate) fn bare(outcome: Outcome) -> Answer {
        Answer {
            outcome,
            was_cut_short: false,
            was_in_company: false,
            printed_type: None,
            printed_value: None,
            output: String::new(),
            errors: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Accept,
    Reject,
    SyntaxError,
    /// Holds a short cause, such as "exit status 3".
    Crash(String),
    Timeout,
}

impl Outcome {
    pub(crate) fn is_verdict(&self) -> bool {
        matches!(self, Outcome::Accept | Outcome::Reject | Outcome::SyntaxError)
    }
}

/// A checker's whole output, as text that is the same from one run to the next.
#[derive(Debug)]
pub(super) struct Transcript {
    pub(super) stdout: String,
    pub(super) stderr: String,
}

impl Transcript {
    pub(super) fn excerpt(&self) -> String {
        let both = format!("{}\n{}", self.stdout.trim_end(), self.stderr.trim_end());
        head_and_tail(both.trim_matches('\n'), EXCERPT_END)
    }
}

pub(super) fn head_and_tail(text: &str, each_end: usize) -> String {
    if text.len() <= 2 * each_end {
        return text.to_owned();
    }
    let mut head_end = each_end;
    while !text.is_char_boundary(head_end) {
        head_end -= 1;
    }
    let mut tail_start = text.len() - each_end;
    while !text.is_char_boundary(tail_start) {
        tail_start += 1;
    }
    format!("{}\n[...]\n{}", &text[..head_end], &text[tail_start..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn excerpt_has_stdout_before_stderr() {
        let excerpt = |stdout: &str, stderr: &str| {
            let (stdout, stderr) = (stdout.to_owned(), stderr.to_owned());
            Transcript { stdout, stderr }.excerpt()
        };
        assert_eq!(excerpt("out", "err\n"), "out\nerr");
        assert_eq!(excerpt("", "  ^ here\n"), "  ^ here");
        assert_eq!(excerpt("", ""), "");
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        let excerpt = head_and_tail(&format!("first{}last!", "→".repeat(5000)), EXCERPT_END);
        assert!(excerpt.starts_with("first→") && excerpt.ends_with("→last!"));
        assert!(excerpt.len() <= 2048);
    }
}
