//! Keeps batch checkers alive, and exchanges a path for a line with them.

use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::command::CommandLine;
use super::error::RunError;
use super::judge::is_an_answer;
use super::observation::{Ending, Observation};
use super::pace::Limits;
use super::path_pipe::PathPipe;
use super::process::{Process, Stop, deadline_in};
use super::screen::as_shown;

/// How long a process that seems to be on its way out gets before it is killed.
const TIME_TO_EXIT: Duration = Duration::from_millis(500);

/// The processes that are between programs.
#[derive(Debug, Default)]
pub(super) struct Pool {
    idle: Mutex<Vec<Worker>>,
}

impl Pool {
    pub(super) fn run(&self, command: &CommandLine, path: &str, limits: Limits) -> Result<Observation, RunError> {
        let idle = self.idle().pop();
        if let Some(mut worker) = idle
            && let Some(ending) = worker.ask_again(path, limits.answer)?
        {
            return self.conclude(worker, ending);
        }
        let mut input = PathPipe::new()?;
        let process = match command.start(path, input.child_end()?) {
            Ok(process) => process,
            Err(error) => return Observation::of_failed_spawn(error),
        };
        input.compare_with(process.stdout.pipe());
        let mut worker = Worker { process, input };
        let ending = worker.ask_first(path, limits.answer.saturating_add(limits.start_up))?;
        self.conclude(worker, ending)
    }

    /// Keeps the worker if it gave an answer and nothing more, and kills it otherwise.
    fn conclude(&self, mut worker: Worker, ending: Ending) -> Result<Observation, RunError> {
        worker.process.stderr.read_pending()?;
        let mut observed = Observation::take(&mut worker.process, ending);
        if ending == Ending::Answered {
            let line_end = observed.stdout.iter().position(|&byte| byte == b'\n');
            let has_surplus = line_end.is_some_and(|end| end + 1 < observed.stdout.len());
            observed.stdout.truncate(line_end.unwrap_or(usize::MAX));
            if starts_with_an_answer(&observed.stdout) {
                // Standard error is not in step with the answers, so reruns would differ.
                observed.stderr.clear();
                if !has_surplus && !worker.process.is_reaped() {
                    self.idle().push(worker);
                }
                return Ok(observed);
            }
        }
        observed.left_input_unread = worker.process.is_reaped() && worker.input.has_unread_path()?;
        Ok(observed)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut workers = mem::take(&mut *self.idle());
        for worker in &mut workers {
            worker.input.close();
        }
        let deadline = deadline_in(TIME_TO_EXIT);
        for mut worker in workers {
            let _ = worker.process.wait(deadline);
        }
    }
}

#[derive(Debug)]
struct Worker {
    process: Process,
    input: PathPipe,
}

impl Worker {
    fn ask_first(&mut self, path: &str, time: Duration) -> Result<Ending, RunError> {
        self.input.send(path)?;
        let ending = self.await_line(deadline_in(time))?;
        if ending == Ending::Answered
            && !starts_with_an_answer(&self.process.stdout.bytes)
            && !self.process.is_reaped()
            && self.input.has_unread_path()?
        {
            // This may be a usage message. If so, the process will end with the path still unread.
            self.input.close();
            self.process.wait(deadline_in(TIME_TO_EXIT))?;
        }
        Ok(ending)
    }

    /// Returns `None` if the process writes, ends or hangs before it reads the path. The program is then not to blame,
    /// and the process cannot be reused, as its lines no longer match the paths.
    fn ask_again(&mut self, path: &str, timeout: Duration) -> Result<Option<Ending>, RunError> {
        self.process.stderr.read_pending()?;
        self.process.stderr.bytes.clear();
        if !self.input.send_in_turn(path, self.process.stdout.pipe())? {
            return Ok(None);
        }
        let deadline = deadline_in(timeout);
        loop {
            let ready = self.process.poll(deadline)?;
            if ready.stdout {
                break;
            }
            if let Some(stop) = self.process.advance(ready, deadline)? {
                let was_read = !self.input.has_unread_path()?;
                return Ok(was_read.then_some(Ending::Stopped(stop)));
            }
        }
        if !self.input.was_read_before_output()? {
            return Ok(None);
        }
        self.await_line(deadline).map(Some)
    }

    fn await_line(&mut self, deadline: Instant) -> Result<Ending, RunError> {
        loop {
            let searched = self.process.stdout.bytes.len();
            let ready = self.process.poll(deadline)?;
            let stop = self.process.advance(ready, deadline)?;
            if self.process.stdout.bytes[searched..].contains(&b'\n') {
                return Ok(Ending::Answered);
            }
            let stop = match stop {
                Some(stop) => stop,
                None if self.process.stdout.pipe().is_some() => continue,
                None => match self.process.wait(deadline_in(TIME_TO_EXIT))? {
                    Stop::TimedOut => return Ok(Ending::ClosedOutput),
                    stop => stop,
                },
            };
            let has_last_line = !self.process.stdout.bytes.is_empty();
            return Ok(match stop {
                Stop::Exited(status) if status.success() && has_last_line => Ending::Answered,
                stop => Ending::Stopped(stop),
            });
        }
    }
}

fn starts_with_an_answer(stdout: &[u8]) -> bool {
    is_an_answer(&as_shown(&String::from_utf8_lossy(stdout)))
}

#[cfg(test)]
mod tests {
    use std::{fs, thread};

    use super::super::Outcome::{self, Accept, Reject, SyntaxError, Timeout};
    use super::super::Runner;
    use super::super::testing::{assert_cannot_start, batch, crash, runner};
    use super::*;

    /// A checker that runs each program as a piece of its own shell script.
    fn obedient() -> Runner {
        runner("while read p; do . $p; done", batch())
    }

    fn outcome(runner: &Runner, program: &str) -> Outcome {
        runner.run(program).unwrap().outcome
    }

    fn process_id(runner: &Runner) -> String {
        runner.run("echo accept $$").unwrap().printed_type.unwrap()
    }

    #[test]
    fn one_process_answers_many_programs() {
        let runner = obedient();
        let first = process_id(&runner);
        assert_eq!(outcome(&runner, r"printf 'reject: no\r\n'"), Reject);
        let in_pieces = "printf syntax; sleep 0.02; echo -error";
        assert_eq!(outcome(&runner, in_pieces), SyntaxError);
        assert_eq!(outcome(&runner, r"printf '50%%\r\033[32maccept\033[0m\n'"), Accept);
        assert_eq!(outcome(&runner, "echo crash: null"), crash("answered `crash`"));
        assert_eq!(process_id(&runner), first);
    }

    #[test]
    fn each_failure_costs_one_program_and_one_process() {
        let runner = obedient();
        for (program, cause) in [
            ("echo hello", "answered with an unknown line"),
            ("exit 0", "exit status 0"),
            ("exit 1", "exit status 1"),
            ("sleep 60 & exit 127", "exit status 127"),
            ("printf accept; kill -9 $$", "killed by SIGKILL"),
            ("exec >&-; sleep 60", "closed its output without answering"),
            ("cat /dev/zero", "wrote more than 16 MiB"),
            ("yes >&2", "wrote more than 16 MiB"),
        ] {
            let before = process_id(&runner);
            assert_eq!(outcome(&runner, program), crash(cause), "{program}");
            assert_ne!(process_id(&runner), before, "{program}");
        }
    }

    #[test]
    fn only_the_first_answer_gets_start_up_time() {
        let mut protocol = batch();
        protocol.timeout = Duration::from_millis(100);
        let runner = runner("sleep 0.3; while read p; do . $p; done", protocol);
        assert_eq!(outcome(&runner, "echo accept"), Accept);
        assert_eq!(outcome(&runner, "sleep 60"), Timeout);
        assert_eq!(outcome(&runner, "echo reject"), Reject);
    }

    #[test]
    fn crash_shows_the_stderr_of_its_own_program() {
        let runner = obedient();
        let chatty = runner.run("yes | head -c 200000 >&2; echo accept");
        assert_eq!(chatty.unwrap().output, "accept");
        let crashed = runner.run("echo cannot check $p >&2; exit 3");
        assert_eq!(crashed.unwrap().output, "cannot check program.txt");
    }

    #[test]
    fn exit_after_answering_does_not_cost_the_next_program() {
        for command in [
            "read p; cat $p; echo",
            "read p; cat $p",
            "read p; cat $p; echo; sleep 0.02; exit 3",
            "for i in 1 2 3; do read p; cat $p; echo; done",
        ] {
            let runner = runner(command, batch());
            for _ in 0..5 {
                assert_eq!(outcome(&runner, "accept"), Accept, "{command}");
                assert_eq!(outcome(&runner, "reject"), Reject, "{command}");
            }
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn surplus_lines_do_not_shift_later_answers() {
        let runner = obedient();
        for program in [
            r"printf 'accept\naccept\n'",
            "echo accept; echo accept",
            "echo accept; printf more",
            "echo accept; sleep 0.01; echo accept",
        ] {
            for _ in 0..10 {
                assert_eq!(outcome(&runner, program), Accept, "{program}");
                assert_eq!(outcome(&runner, "echo reject"), Reject, "{program}");
            }
        }
    }

    #[test]
    fn concurrent_callers_get_their_own_answers() {
        let runner = &obedient();
        thread::scope(|scope| {
            for caller in 0..4 {
                scope.spawn(move || {
                    for round in 0..25 {
                        let answer = runner.run(&format!("echo accept {caller}.{round}"));
                        let expected = format!("{caller}.{round}");
                        assert_eq!(answer.unwrap().printed_type, Some(expected));
                    }
                });
            }
        });
    }

    #[test]
    fn command_that_ends_without_reading_cannot_start() {
        assert_cannot_start("true", batch(), "without reading");
        assert_cannot_start("echo no such flag >&2; exit 2", batch(), "no such flag");
        assert_cannot_start("echo usage; echo more; exit 2", batch(), "usage");
        assert_cannot_start("./no-such-checker", batch(), "./no-such-checker");
    }

    #[test]
    fn failing_on_the_first_program_is_a_crash() {
        assert_eq!(outcome(&obedient(), "exit 2"), crash("exit status 2"));
        let banner = runner("echo hi; while read p; do echo accept; done", batch());
        assert_eq!(outcome(&banner, ""), crash("answered with an unknown line"));
    }

    #[test]
    fn dropping_the_runner_closes_the_input_and_then_kills() {
        let note = tempfile::NamedTempFile::new().unwrap();
        let command = format!("while read p; do . $p; done; echo closed > '{}'; sleep 60", note.path().display());
        let runner = runner(&command, batch());
        let pid = rustix::process::Pid::from_raw(process_id(&runner).parse().unwrap());
        drop(runner);
        assert_eq!(fs::read_to_string(note.path()).unwrap(), "closed\n");
        assert!(rustix::process::test_kill_process(pid.unwrap()).is_err());
    }
}
