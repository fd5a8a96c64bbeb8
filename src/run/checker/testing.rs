//! Shorthands for the tests of this module.

use super::{Checker, Outcome, Protocol, RunError, Runner};

pub(super) fn runner(command: &str, protocol: Protocol) -> Runner {
    Runner::new(Checker::new("test", command, protocol), "txt").unwrap()
}

pub(super) fn batch() -> Protocol {
    Protocol { batch: true, ..Protocol::default() }
}

pub(super) fn patterns(accept: Option<&str>, reject: Option<&str>) -> Protocol {
    Protocol { accept: accept.map(str::to_owned), reject: reject.map(str::to_owned), ..Protocol::default() }
}

pub(super) fn crash(cause: &str) -> Outcome {
    Outcome::Crash(cause.to_owned())
}

#[track_caller]
pub(super) fn assert_cannot_start(command: &str, protocol: Protocol, reason: &str) {
    match runner(command, protocol).run("") {
        Err(RunError::CannotStart { cause, .. }) => assert!(cause.contains(reason), "{cause}"),
        other => panic!("`{command}` gave {other:?}"),
    }
}
