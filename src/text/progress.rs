//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const LOG_EVERY: Duration = Duration::from_secs(10);

/// Writes a line to standard error. There is nowhere to report that failing, so it is ignored.
pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub struct Progress {
    bar: ProgressBar,
    last_logged: Option<Mutex<Instant>>,
}

impl Progress {
    pub fn new(total: Option<u64>, unit: &'static str) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), "{bar:30} {pos}/{len} {prefix}, {eta} left{msg}"),
            None => (ProgressBar::no_length(), "{spinner} {pos} {prefix} in {elapsed}{msg}"),
        };
        bar.set_prefix(unit);
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        Progress { bar, last_logged: (!std::io::stderr().is_terminal()).then(|| Mutex::new(Instant::now())) }
    }

    pub fn advance(&self, count: u64) {
        self.bar.inc(count);
        if let Some(mut last) = self.last_logged.as_ref().and_then(|last| last.try_lock().ok())
            && last.elapsed() >= LOG_EVERY
        {
            *last = Instant::now();
            let total = self.bar.length().map_or_else(String::new, |total| format!("/{total}"));
            note(format_args!("{}{total} {}{}", self.bar.position(), self.bar.prefix(), self.bar.message()));
        }
    }

    pub fn remark(&self, remark: impl std::fmt::Display) {
        self.bar.set_message(format!(", {remark}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
