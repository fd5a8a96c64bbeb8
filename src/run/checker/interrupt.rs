//! Turns SIGINT, SIGTERM and SIGHUP into a request to stop that wakes every run in flight.
//!
//! Checkers live in process groups of their own, so Ctrl-C does not reach them unless we pass it on.

use std::io::{self, PipeReader};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;
use std::{fs, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

/// How long a second signal waits after the first. `timeout` and closing terminals send two at
/// once, and dying before the runs have killed their groups would leave the checkers running.
const TIME_TO_KILL_CHECKERS: Duration = Duration::from_millis(250);

/// The number of the latest signal, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static ALARM: OnceLock<PipeReader> = OnceLock::new();

/// Starts catching the signals. The first asks to stop, and a second ends the process.
pub(crate) fn install() -> io::Result<()> {
    let (reader, writer) = io::pipe()?;
    if ALARM.set(reader).is_err() {
        return Ok(());
    }
    let mut caught = vec![SIGINT, SIGTERM];
    if !hangups_are_ignored() {
        caught.push(SIGHUP);
    }
    for &signal in &caught {
        flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
    }
    let mut signals = Signals::new(caught)?;
    let watch = move || {
        let mut arrivals = signals.forever();
        arrivals.next();
        drop(writer);
        thread::sleep(TIME_TO_KILL_CHECKERS);
        for signal in arrivals {
            let _ = low_level::emulate_default_handler(signal);
        }
    };
    thread::Builder::new().name("signals".into()).spawn(watch)?;
    Ok(())
}

/// The signal that asked us to stop, if one has.
pub(crate) fn requested() -> Option<i32> {
    match SIGNAL.load(Ordering::SeqCst) {
        0 => None,
        signal => Some(signal as i32),
    }
}

/// A descriptor that polls as ready for ever once a signal has come.
pub(super) fn alarm() -> Option<BorrowedFd<'static>> {
    ALARM.get().map(AsFd::as_fd)
}

/// Catching SIGHUP would undo `nohup`. Only Linux has a way to ask that needs no `unsafe`.
fn hangups_are_ignored() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))
        .and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask & (1 << (SIGHUP - 1)) != 0)
}

#[cfg(test)]
mod tests {
    use std::env;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, ExitStatus};

    use super::super::testing::{batch, runner};
    use super::super::{Protocol, RunError};
    use super::*;

    /// Signals affect a whole process, so this reruns the calling test in one of its own.
    fn in_own_process(launcher: &str, body: fn()) -> ExitStatus {
        const MARKER: &str = "INHABIT_TEST_OWN_PROCESS";
        if env::var_os(MARKER).is_some() {
            install().unwrap();
            body();
            std::process::exit(0);
        }
        let rerun = Command::new(launcher)
            .arg(env::current_exe().unwrap())
            .args(["--exact", thread::current().name().unwrap()])
            .env(MARKER, "1")
            .output();
        rerun.unwrap().status
    }

    #[test]
    fn signal_interrupts_runs_in_flight_and_later_ones() {
        let status = in_own_process("env", || {
            let waiting = runner("sleep 60", batch());
            let signalling = runner("sleep 0.1; kill $PPID; sleep 60", Protocol::default());
            assert_eq!(requested(), None);
            thread::scope(|scope| {
                for runner in [&waiting, &signalling] {
                    scope.spawn(|| assert!(matches!(runner.run(""), Err(RunError::Interrupted))));
                }
            });
            assert_eq!(requested(), Some(SIGTERM));
            assert!(matches!(waiting.run(""), Err(RunError::Interrupted)));
        });
        assert!(status.success());
    }

    #[test]
    fn second_signal_ends_the_process() {
        let status = in_own_process("env", || {
            low_level::raise(SIGINT).unwrap();
            io::copy(&mut ALARM.get().unwrap(), &mut io::sink()).unwrap();
            low_level::raise(SIGTERM).unwrap();
            thread::sleep(Duration::from_secs(30));
        });
        assert_eq!(status.signal(), Some(SIGTERM));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn nohup_is_respected() {
        let status = in_own_process("nohup", || {
            low_level::raise(SIGHUP).unwrap();
            assert_eq!(requested(), None);
        });
        assert!(status.success());
    }
}
