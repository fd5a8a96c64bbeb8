//! Each attempt is a build. One that must fail also runs without the sandbox, which shows that it is real.

use std::net::{TcpListener, UdpSocket};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener};

use serde_json::Value;

use crate::class::{score, submit, with_suite};
use crate::support::{INHABIT, Scratch};

fn with_class() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("inhabit suite lambda --max 4 --out suite").exits(0);
    scratch.write("class/other/build.sh", "true");
    scratch.write("notes", "the instructor's");
    scratch
}

fn attempt(scratch: &Scratch, build: &str, options: &str) -> Value {
    scratch.write("class/student/build.sh", build);
    let grade = "inhabit grade suite class --build 'exec bash build.sh' --run true --out grades";
    scratch.run(&format!("COURSE_TOKEN=secret {grade} {options} 9< notes")).exits(0);
    scratch.rows("grades/grades.jsonl").remove(1)
}

fn builds(scratch: &Scratch, build: &str, options: &str) -> bool {
    attempt(scratch, build, options)["status"] == "graded"
}

#[test]
#[ignore = "needs Linux with Landlock, and python3"]
fn a_submission_cannot_reach_beyond_its_own_folder() {
    let scratch = with_class();
    let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let (here, tcp, udp) =
        (scratch.path("").display().to_string(), tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port());
    scratch.write("library/version", "1");
    let _listeners = [
        UnixListener::bind(scratch.path("socket")),
        UnixListener::bind(scratch.path("library/socket")),
        UnixListener::bind_addr(&SocketAddr::from_abstract_name(&here).unwrap()),
    ]
    .map(Result::unwrap);
    let connect = |name: &str| format!("python3 -c 'import socket; socket.socket(socket.AF_UNIX).connect(\"{name}\")'");
    let attempts = [
        format!("cat {here}/suite/cases.jsonl"),
        format!("ln -s {here}/suite/cases.jsonl link && cat link"),
        format!("cat {here}/class/other/build.sh"),
        format!("echo more >> {here}/notes"),
        "cat <&9".to_owned(),
        "printenv COURSE_TOKEN".to_owned(),
        format!("exec 3<> /dev/tcp/127.0.0.1/{tcp}"),
        format!("echo > /dev/udp/127.0.0.1/{udp}"),
        connect(&format!("{here}/socket")),
        connect(&format!("{here}/library/socket")),
        connect(&format!("\\0{here}")),
        "python3 -c 'b\"x\" * (300 << 20)'".to_owned(),
        "inhabit --version".to_owned(),
        format!("head -c 1 '{INHABIT}' | grep -qa ."),
        "/proc/$PPID/exe --version | grep inhabit".to_owned(),
    ];
    let options = format!("--memory 256 --allow-read {here}/library");
    assert!(builds(
        &scratch,
        &format!("cat {here}/library/version > own && python3 -c 'b\"x\" * (30 << 20)'"),
        &options
    ));
    for attempt in attempts {
        assert!(builds(&scratch, &attempt, "--no-sandbox"), "{attempt}");
        assert!(!builds(&scratch, &attempt, &options), "{attempt}");
    }
    assert_eq!(scratch.read("notes"), "the instructor'smore\n");
}

#[test]
#[ignore = "needs Linux with user namespaces, python3 and gcc"]
fn honest_work_runs() {
    let scratch = with_class();
    scratch.write("class/student/main.c", "#include <stdio.h>\nint main(void) { return !tmpfile(); }\n");
    let sockets = "import socket as s; a = s.socket(s.AF_UNIX); a.bind(\"own\"); a.listen(); s.socket(s.AF_UNIX).connect(\"own\")";
    let stacks = "import threading as t; t.stack_size(1 << 30); t.Thread(target=print).start()";
    for build in [
        "timeout 0.1 sleep 3; test $? = 124",
        "sleep 30 & kill $!",
        "gcc main.c -o main && ./main",
        "gcc -fsanitize=address main.c -o main && ./main",
        "python3 -c 'import multiprocessing as m; m.Pool(1)'",
        &format!("python3 -c '{sockets}'"),
        &format!("python3 -c '{stacks}'"),
    ] {
        let row = attempt(&scratch, build, "--memory 256");
        assert_eq!(row["status"], "graded", "{build}: {row}");
    }
}

#[test]
#[ignore = "needs Linux with Landlock, and python3"]
fn a_limit_that_is_met_is_named_with_the_option_that_lifts_it() {
    let scratch = with_class();
    scratch.write("library/version", "1");
    let library = scratch.path("library").display().to_string();
    for (build, limits, lifted) in [
        ("python3 -c 'b\"x\" * (300 << 20)'", "--memory 256", "--memory 512"),
        ("head -c 3M /dev/zero > large", "--file-size 2", "--file-size 4"),
        (&format!("cat {library}/version"), "", &format!("--allow-read {library}")),
    ] {
        let row = attempt(&scratch, build, limits);
        assert!(row["obstacle"].as_str().is_some_and(|it| it.contains(lifted.split(' ').next().unwrap())), "{row}");
        assert!(builds(&scratch, build, lifted), "{build}");
    }
}

#[test]
#[ignore = "needs Linux with user namespaces"]
fn a_case_finds_no_program_process_or_temporary_file_of_an_earlier_one() {
    let scratch = with_suite();
    let script = r#"[ "$(ls -A "$(dirname "$1")" | wc -l)" = 1 ] && [ ! -e /tmp/left ] && [ ! -e /dev/shm/left ] || exit 3
[ -e child ] && kill -0 "$(cat child)" 2> /dev/null && exit 3
touch "$1.out" /tmp/left /dev/shm/left || exit 3
setsid sleep 60 > /dev/null 2>&1 &
echo $! > child
exec ./checker "$1""#;
    submit(&scratch, "class/litters", script);
    let rows =
        scratch.run("inhabit grade suite class --run 'sh check.sh {}' --out grades --format jsonl").exits(0).rows();
    assert_eq!(score(&rows, "litters"), 1.0, "{rows:?}");
}

#[test]
fn running_unconfined_is_said_plainly() {
    let scratch = with_suite();
    submit(&scratch, "class/right", "exec ./checker --batch");
    let ran = scratch.run("inhabit grade suite class --run 'sh check.sh' --batch --no-sandbox --out grades").exits(0);
    assert!(ran.stderr.contains("warning:") && scratch.read("grades/report.html").contains("class=\"warning\""));
}
