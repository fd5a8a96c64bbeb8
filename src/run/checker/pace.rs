//! How fast a checker answers, and from that, how soon it can be taken to hang.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// A new batch process gets extra time to start up: as much as the time-out, and at least this.
const LEAST_START_UP_TIME: Duration = Duration::from_secs(3);
const ANSWERS_NEEDED: usize = 5;
const ANSWERS_KEPT: usize = 200;
const LEAST_HURRIED: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) answer: Duration,
    pub(super) start_up: Duration,
}

impl Limits {
    pub(super) fn full(timeout: Duration) -> Limits {
        Limits { answer: timeout, start_up: timeout.max(LEAST_START_UP_TIME) }
    }
}

/// The times of the first answers, in order of length. The longest of a batch checker's include its start-up.
#[derive(Debug, Default)]
pub(super) struct Pace(Mutex<Vec<Duration>>);

impl Pace {
    pub(super) fn add(&self, time: Duration) {
        let mut times = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if times.len() < ANSWERS_KEPT {
            let position = times.partition_point(|other| *other < time);
            times.insert(position, time);
        }
    }

    /// Limits that nearly no answer would miss, if those are shorter than the full ones.
    pub(super) fn hurried(&self, full: Limits) -> Option<Limits> {
        let times = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (median, slowest) =
            (*times.get(times.len() / 2).filter(|_| times.len() >= ANSWERS_NEEDED)?, *times.last()?);
        let (answer, start_up) = (LEAST_HURRIED + 10 * median, LEAST_HURRIED + 2 * slowest);
        (answer <= full.answer).then(|| Limits { answer, start_up: start_up.min(full.start_up) })
    }
}
