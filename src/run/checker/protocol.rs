//! How a checker is spoken to, and how its answers are read.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Protocol {
    /// The checker stays alive, reads a path per line and answers a line per path.
    pub(crate) batch: bool,
    /// A regex for output that means acceptance.
    pub(crate) accept: Option<String>,
    /// A regex for output that means rejection.
    pub(crate) reject: Option<String>,
    /// A regex that picks the type out of the output for an accepted program.
    pub(crate) type_pattern: Option<String>,
    /// The same for its value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) value_pattern: Option<String>,
    /// A regex for each error that it reports, with the groups `file`, `line` and `class`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    /// A regex for output that means it could not parse the program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) syntax_error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) exits: Vec<ExitMeaning>,
    /// The file that it writes its answer to, in place of its output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) verdict_file: Option<String>,
    /// The time allowed for one run.
    #[serde(with = "seconds")]
    pub(crate) timeout: Duration,
}

/// What is compared besides the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Compared {
    #[serde(rename = "compare_types")]
    pub(crate) types: bool,
    #[serde(rename = "compare_values", default)]
    pub(crate) values: bool,
    /// The class and the line of the error.
    #[serde(rename = "compare_errors", default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) errors: bool,
}

/// What some exit codes stand for, as in `2,100..109=reject`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ExitMeaning {
    pub(super) codes: Vec<RangeInclusive<u8>>,
    pub(super) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Meaning {
    Accept,
    Reject,
    SyntaxError,
    Crash,
}

impl Meaning {
    pub(super) fn named(word: &str) -> Option<Meaning> {
        Meaning::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(word)).ok()
    }
}

impl FromStr for ExitMeaning {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<ExitMeaning> {
        let (codes, meaning) = text.split_once('=').context("expected CODES=MEANING, as in 2=reject")?;
        let meaning = Meaning::named(meaning.trim()).context("a code means accept, reject, syntax-error or crash")?;
        let range = |text: &str| {
            let (first, last) = text.split_once("..").unwrap_or((text, text));
            let code = |text: &str| text.trim().parse::<u8>().ok().context("an exit code is a number from 0 to 255");
            let range = code(first)?..=code(last)?;
            ensure!(!range.is_empty(), "the smaller code comes first");
            Ok(range)
        };
        Ok(ExitMeaning { codes: codes.split(',').map(range).collect::<Result<_>>()?, meaning })
    }
}

impl fmt::Display for ExitMeaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let codes: Vec<String> = self.codes.iter().map(|codes| format!("{}..{}", codes.start(), codes.end())).collect();
        write!(f, "{}=", codes.join(","))?;
        self.meaning.serialize(f)
    }
}

impl Default for Protocol {
    fn default() -> Protocol {
        Protocol {
            batch: false,
            accept: None,
            reject: None,
            type_pattern: None,
            value_pattern: None,
            error: None,
            syntax_error: None,
            exits: Vec::new(),
            verdict_file: None,
            timeout: Duration::from_secs(10),
        }
    }
}

pub(crate) mod seconds {
    use std::time::Duration;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(time: &Duration, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_f64(time.as_secs_f64())
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Duration, D::Error> {
        Duration::try_from_secs_f64(f64::deserialize(from)?).map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::batch;
    use super::*;

    #[test]
    fn exit_codes_are_read_back_as_they_are_written() {
        let meaning: ExitMeaning = "2, 100..109=syntax-error".parse().unwrap();
        assert_eq!((&meaning.codes[..], meaning.meaning), (&[2..=2, 100..=109][..], Meaning::SyntaxError));
        assert_eq!(meaning.to_string().parse::<ExitMeaning>().unwrap(), meaning);
        for wrong in ["2", "=reject", "256=reject", "3..1=reject", "2=no"] {
            assert!(wrong.parse::<ExitMeaning>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn timeout_is_stored_as_seconds() {
        let mut protocol = batch();
        protocol.timeout = Duration::from_millis(1500);
        let json = serde_json::to_string(&protocol).unwrap();
        assert!(json.contains(r#""timeout":1.5"#), "{json}");
        assert_eq!(serde_json::from_str::<Protocol>(&json).unwrap(), protocol);
        assert!(serde_json::from_str::<Protocol>(&json.replace("1.5", "-1")).is_err());
    }
}
