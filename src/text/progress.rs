//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::io::{IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A log gets a line after this much silence, which leaves room to stay under ten seconds on a busy machine.
const LOG_EVERY: Duration = Duration::from_secs(8);
const TICK: Duration = Duration::from_millis(250);

struct Shown {
    /// What is going on, the innermost last. Only that one is shown.
    bars: Vec<ProgressBar>,
    last_line: Instant,
}

fn shown() -> MutexGuard<'static, Shown> {
    static SHOWN: LazyLock<Mutex<Shown>> =
        LazyLock::new(|| Mutex::new(Shown { bars: Vec::new(), last_line: Instant::now() }));
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes a line to standard error. There is nowhere to report that failing, so it is ignored.
pub fn note(message: impl std::fmt::Display) {
    let (mut shown, write) = (shown(), || drop(writeln!(std::io::stderr(), "{message}")));
    shown.last_line = Instant::now();
    match shown.bars.last() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Shows that something goes on for as long as it lives, whether or not it advances. One may live within another.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(total: Option<u64>, unit: &'static str) -> Progress {
        match total {
            Some(_) => Progress::start(total, "{bar:30} {pos}/{len} {prefix}, {eta} left{msg}", unit),
            None => Progress::start(None, "{spinner} {pos} {prefix} in {elapsed}{msg}", unit),
        }
    }

    /// For work that cannot be counted.
    pub fn of(activity: &str) -> Progress {
        let progress = Progress::start(None, "{spinner} {msg}, {elapsed}", "");
        progress.0.set_message(activity.to_owned());
        progress
    }

    fn start(total: Option<u64>, template: &str, unit: &'static str) -> Progress {
        static CLOCK: Once = Once::new();
        CLOCK.call_once(|| drop(std::thread::Builder::new().name("progress".into()).spawn(keep_showing)));
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar =
            ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style).with_prefix(unit);
        let mut shown = shown();
        shown.bars.last().into_iter().for_each(hide);
        shown.bars.push(bar.clone());
        Progress(bar)
    }

    pub fn advance(&self, count: u64) {
        self.0.inc(count);
    }

    pub fn remark(&self, remark: impl std::fmt::Display) {
        self.0.set_message(format!(", {remark}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let mut shown = shown();
        self.0.finish_and_clear();
        shown.bars.retain(|bar| !bar.is_finished());
    }
}

fn hide(bar: &ProgressBar) {
    if !bar.is_hidden() {
        let _ = write!(std::io::stderr(), "\r\x1b[2K");
        bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}

fn keep_showing() {
    // A terminal that cannot move its cursor gets the lines of a log.
    let is_terminal = std::io::stderr().is_terminal() && !ProgressDrawTarget::stderr().is_hidden();
    loop {
        std::thread::sleep(TICK);
        let shown = shown();
        let Some(bar) = shown.bars.last() else { continue };
        if is_terminal {
            if bar.is_hidden() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.tick();
        } else if shown.last_line.elapsed() >= LOG_EVERY {
            let total = bar.length().map_or_else(String::new, |total| format!("/{total}"));
            let line = match &*bar.prefix() {
                "" => format!("{}, {} s so far", bar.message(), bar.elapsed().as_secs()),
                unit => format!("{}{total} {unit}{}", bar.position(), bar.message()),
            };
            drop(shown);
            note(line);
        }
    }
}
