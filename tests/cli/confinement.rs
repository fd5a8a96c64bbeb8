//! Each attempt is a build. It must work without the sandbox, which shows that the attempt is real, and fail with it.

use std::net::{TcpListener, UdpSocket};

use crate::support::{Scratch, column};

/// Whether the build succeeds, or `None` if this system says that it cannot confine submissions.
fn builds(scratch: &Scratch, build: &str, options: &str) -> Option<bool> {
    scratch.write("class/student/build.sh", build);
    let ran = scratch.run(&format!("COURSE_TOKEN=secret inhabit grade suite class --build 'bash build.sh' --run true --out grades {options} 9< notes")).exits(0);
    let has_gaps = ran.stderr.contains("warning:") && !options.contains("--no-sandbox");
    let rows = scratch.rows("grades/grades.jsonl");
    (!has_gaps).then(|| column(&rows, "status")[1] == "graded")
}

#[test]
#[ignore = "needs Linux with Landlock, and python3"]
fn a_submission_cannot_reach_beyond_its_own_folder() {
    let scratch = Scratch::new();
    scratch.run("inhabit suite lambda --max 4 --out suite").exits(0);
    scratch.write("class/other/build.sh", "true");
    scratch.write("notes", "the instructor's");
    let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let (here, tcp, udp) =
        (scratch.path("").display().to_string(), tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port());
    let attempts = [
        format!("cat {here}/suite/cases.jsonl"),
        format!("ln -s {here}/suite/cases.jsonl link && cat link"),
        format!("cat {here}/class/other/build.sh"),
        format!("echo more >> {here}/notes"),
        "cat <&9".to_owned(),
        "printenv COURSE_TOKEN".to_owned(),
        format!("exec 3<> /dev/tcp/127.0.0.1/{tcp}"),
        format!("echo > /dev/udp/127.0.0.1/{udp}"),
        "python3 -c 'bytearray(300 << 20)'".to_owned(),
    ];
    assert_eq!(builds(&scratch, "echo own > file && python3 -c 'bytearray(30 << 20)'", "--memory 256"), Some(true));
    for attempt in attempts {
        assert_eq!(builds(&scratch, &attempt, "--no-sandbox"), Some(true), "{attempt}");
        assert_eq!(builds(&scratch, &attempt, "--memory 256"), Some(false), "{attempt}");
    }
    assert_eq!(scratch.read("notes"), "the instructor'smore\n");
}

#[test]
fn running_unconfined_is_said_plainly() {
    let scratch = Scratch::new();
    scratch.write("class/a/check.sh", "exit 1");
    scratch.write("class/b/check.sh", "exit 1");
    let ran = scratch.run("inhabit suite lambda --max 4 --out suite && inhabit grade suite class --run 'sh check.sh' --no-sandbox --out grades").exits(0);
    assert!(ran.stderr.contains("warning:") && scratch.read("grades/report.html").contains("class=\"warning\""));
}
