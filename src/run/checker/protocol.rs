//! How a checker is spoken to, and how its answers are read.

use std::time::Duration;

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
    /// The time allowed for one program.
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
}

impl Default for Protocol {
    fn default() -> Protocol {
        Protocol {
            batch: false,
            accept: None,
            reject: None,
            type_pattern: None,
            value_pattern: None,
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
    fn timeout_is_stored_as_seconds() {
        let mut protocol = batch();
        protocol.timeout = Duration::from_millis(1500);
        let json = serde_json::to_string(&protocol).unwrap();
        assert!(json.contains(r#""timeout":1.5"#), "{json}");
        assert_eq!(serde_json::from_str::<Protocol>(&json).unwrap(), protocol);
        assert!(serde_json::from_str::<Protocol>(&json.replace("1.5", "-1")).is_err());
    }
}
