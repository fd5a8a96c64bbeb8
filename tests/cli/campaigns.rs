use std::process::Stdio;
use std::sync::LazyLock;
use std::time::Duration;

use crate::support::{FIXTURE, Scratch, column, in_project};

fn options() -> String {
    format!(
        "simplescala --checker 'c={} --fault val_redefinition_rejected --fault or_skips_right_operand {{}}' --count 400",
        *FIXTURE
    )
}

/// The findings of the campaign when it is run in one go.
static WHOLE_RUN: LazyLock<String> = LazyLock::new(|| {
    let scratch = Scratch::new();
    scratch.run(&format!("inhabit fuzz {} --out whole", options())).exits(1);
    scratch.read("whole/findings.jsonl")
});

#[test]
#[ignore = "slow tier"]
fn merged_shards_give_the_findings_of_one_run() {
    let scratch = Scratch::new();
    for shard in 0..2 {
        scratch.run(&format!("inhabit fuzz {} --shard {shard}/2 --exit-zero --out shard{shard}", options())).exits(0);
    }
    assert!(
        scratch.run("inhabit merge shard1 --out merged --exit-zero").exits(0).stderr.contains("shards are missing: 0")
    );
    scratch.run("inhabit merge shard1 shard0 shard1 --out merged").exits(1);
    assert_eq!(scratch.read("merged/findings.jsonl"), *WHOLE_RUN);

    scratch
        .run(&format!("inhabit fuzz {} --shard 1/2 --seed 9 --time 0.01 --exit-zero --out reseeded", options()))
        .exits(0);
    scratch.run("inhabit merge shard0 reseeded --out refused").fails_with("differ in their seed");
}

#[test]
#[ignore = "slow tier"]
fn a_stopped_campaign_keeps_its_record_and_resumes_to_the_same_findings() {
    let scratch = Scratch::new();
    let command = format!("exec inhabit fuzz {} --jobs 1 --out out", options());
    let recorded = || std::fs::read_to_string(scratch.path("out/log.jsonl")).unwrap_or_default();
    for (signal, code) in [("INT", Some(130)), ("TERM", Some(143)), ("KILL", None)] {
        let before = recorded();
        let mut child = scratch.command(&command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while recorded().lines().count() < before.lines().count() + 20 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(1));
        }
        scratch.run(&format!("kill -{signal} {}", child.id())).exits(0);
        assert_eq!(child.wait().unwrap().code(), code);
        assert!(recorded().starts_with(&before));
    }
    scratch.write("out/log.jsonl", recorded() + "{\"case\":39");
    assert!(scratch.run(&command).exits(1).stderr.contains("resuming"));
    assert_eq!(scratch.read("out/findings.jsonl"), *WHOLE_RUN);
    assert_eq!(scratch.rows("out/log.jsonl").len(), 400);
}

#[test]
fn a_full_disk_is_a_clear_error_and_the_campaign_goes_on_afterwards() {
    let scratch = Scratch::new();
    let command = "inhabit fuzz lambda --checker 'c=inhabit check lambda --batch' --batch --count 1000 --out out";
    scratch.run(&format!("ulimit -f 40; {command}")).fails_with("cannot write out/log.jsonl");
    assert!(scratch.run(command).exits(0).stderr.contains("resuming"));
    assert_eq!(scratch.rows("out/log.jsonl").len(), 1000);
}

#[test]
#[ignore = "slow tier"]
fn a_finding_replays_until_its_checker_is_mended() {
    let scratch = Scratch::new();
    let mend = |fault: &str| scratch.write("check.sh", format!("exec {} {fault} \"$1\"", *FIXTURE));
    let fuzz = "inhabit fuzz simplescala --checker 'c=sh check.sh {}' --count 100 --out out";
    mend("--fault tuple_reversed");
    scratch.run(fuzz).exits(1);
    let replay = format!(
        "mkdir -p elsewhere && cd elsewhere && inhabit replay ../out {}",
        column(&scratch.rows("out/findings.jsonl"), "id")[0]
    );
    scratch.run(&replay).exits(1);
    mend("");
    assert!(scratch.run(&replay).exits(0).stdout.contains("now agrees"));
    scratch.run("inhabit replay out nothing").fails_with("has no finding nothing");

    scratch.run(fuzz).exits(0);
    scratch.run(&format!("{fuzz} --seed 2")).fails_with("differs in its seed");
}

#[test]
fn a_timed_campaign_ends_by_itself() {
    let scratch = Scratch::new();
    scratch.run("inhabit fuzz lambda --checker c=true --kind well-typed --time 2 --out out").exits(0);
    assert!(scratch.path("out/report.html").exists());
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_gnu_parallel_script_gives_the_findings_of_one_run() {
    let scratch = Scratch::new();
    scratch.run(&format!("'{}' 3 out {}", in_project("scripts/fuzz-parallel").display(), options())).exits(1);
    assert_eq!(scratch.read("out/merged/findings.jsonl"), *WHOLE_RUN);
}
