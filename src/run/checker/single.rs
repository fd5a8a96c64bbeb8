//! Runs a checker that takes one program and exits.

use std::time::Duration;

use super::command::CommandLine;
use super::enclosure::Input;
use super::error::RunError;
use super::observation::{Ending, Observation};
use super::process::deadline_in;

pub(super) fn run(command: &CommandLine, path: &str, timeout: Duration) -> Result<Observation, RunError> {
    // Given the file itself and not a pipe, a checker that never reads cannot block us.
    let input = if command.takes_path() { Input::Nothing } else { Input::File(path) };
    let mut process = match command.start(path, input) {
        Ok(process) => process,
        Err(error) => return Observation::of_failed_spawn(error),
    };
    let stop = process.wait(deadline_in(timeout))?;
    Ok(Observation::take(&mut process, Ending::Stopped(stop)))
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::super::Outcome::{Accept, Reject, Timeout};
    use super::super::testing::{crash, patterns, runner};
    use super::super::{Answer, Protocol};
    use super::*;

    fn answer(command: &str, program: &str) -> Answer {
        runner(command, Protocol::default()).run(program).unwrap()
    }

    #[test]
    fn exit_status_decides_by_default() {
        assert_eq!(answer("true", "").outcome, Accept);
        assert_eq!(answer("false", "").outcome, Reject);
        assert_eq!(answer("exit 3", "").outcome, crash("exit status 3"));
    }

    #[test]
    fn program_arrives_however_the_command_asks_for_it() {
        for command in
            ["cat", "cat {}", "cat {} -", "cat < '{}'", "cat \"{}\" | cat", "sh -c 'cat {}'", "A=1 sh -c 'cat \"{}\"'"]
        {
            assert_eq!(answer(command, "1 + 1").output, "1 + 1", "{command}");
        }
    }

    #[test]
    fn signal_is_never_a_verdict_even_behind_a_shell() {
        for command in ["sh {}", "sh {}; exit $?"] {
            let runner = runner(command, patterns(None, Some("error")));
            let answer = runner.run("echo error; kill -9 $$").unwrap();
            assert_eq!(answer.outcome, crash("killed by SIGKILL"));
        }
    }

    #[test]
    fn hang_is_a_timeout_whatever_was_printed() {
        let mut protocol = patterns(Some("ok"), None);
        protocol.timeout = Duration::from_millis(100);
        for command in [
            "echo ok; sleep 60",
            "exec >&- 2>&-; sleep 60",
            "trap '' TERM; while :; do echo ok; sleep 0.01; done",
            "kill -STOP $$",
        ] {
            let answer = runner(command, protocol.clone()).run("").unwrap();
            assert_eq!(answer.outcome, Timeout, "{command}");
        }
    }

    #[test]
    fn timeout_may_be_as_long_as_the_user_likes() {
        let mut protocol = patterns(None, None);
        protocol.timeout = Duration::MAX;
        assert_eq!(runner("true", protocol).run("").unwrap().outcome, Accept);
    }

    #[test]
    fn flood_is_a_crash_with_a_short_excerpt() {
        let answer = answer("yes", "");
        assert_eq!(answer.outcome, crash("wrote more than 16 MiB"));
        assert!(answer.output.len() <= 2048);
    }

    #[test]
    fn large_program_may_be_ignored_or_echoed() {
        let program = format!("{}end", "line\n".repeat(200_000));
        assert_eq!(answer("false", &program).outcome, Reject);
        assert_eq!(answer("cat", &program).printed_type.unwrap(), "end");
    }

    #[test]
    fn closing_the_outputs_is_not_the_end() {
        let answer = answer("exec >&- 2>&-; sleep 0.05; exit 1", "");
        assert_eq!(answer.outcome, Reject);
    }

    #[test]
    fn background_child_is_killed_and_not_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let fifo = folder.path().join("fifo");
        assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
        let command = format!("exec 3> '{}'; (sleep 30; echo alive >&3) &", fifo.display());
        let listener = std::thread::spawn(|| std::fs::read_to_string(fifo));
        assert_eq!(answer(&command, "").outcome, Accept);
        assert_eq!(listener.join().unwrap().unwrap(), "");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn child_that_left_the_group_is_not_waited_for() {
        // The child holds both outputs until it writes to them after we have closed them.
        let escape = "setsid sh -c 'while echo >&2; do sleep 0.1; done' & sleep 0.05; echo int";
        assert_eq!(answer(escape, "").printed_type.unwrap(), "int");
    }
}
