use crate::support::{FIXTURE, Scratch, column};

#[test]
fn the_readmes_first_command_finds_its_fault() {
    let readme = include_str!("../../README.md");
    let command = readme.split("```sh\n").find(|block| block.starts_with("inhabit fuzz")).unwrap();
    let command = command.split("```").next().unwrap();
    let summary = Scratch::new().run(command).exits(1).stdout;
    assert!(
        summary.contains("1 finding") && summary.contains("(rule ncall, premise 7)") && summary.contains("def f["),
        "{summary}"
    );
}

#[test]
fn a_correct_checker_passes_in_every_protocol() {
    let (scratch, checker) = (Scratch::new(), &*FIXTURE);
    for options in [
        format!("--checker 'path={checker} {{}}' --checker 'input={checker}' --compare-types"),
        format!("--checker 'batch={checker} --batch' --batch --compare-types"),
        format!(
            "--checker 'words={checker} {{}} | sed s/^/says:/' --reject ^says:ill-typed --type-pattern 'says:(.*)'"
        ),
    ] {
        let ran = scratch.run(&format!("inhabit fuzz simplescala {options} --count 60 --out out --fresh")).exits(0);
        assert!(ran.stdout.contains("agrees with the rules on all 60 programs"));
        assert_eq!(scratch.read("out/findings.jsonl"), "");
    }
}

#[test]
fn checkers_that_misbehave_get_one_finding_each_and_harm_no_other() {
    let (scratch, checker) = (Scratch::new(), &*FIXTURE);
    let checkers = format!(
        "--checker 'hangs=sleep 60' --checker 'crashes=kill -SEGV $$' --checker yes-man=true --checker no-man=false \
         --checker 'litters=sleep 60 & exec {checker} {{}}'"
    );
    scratch
        .run(&format!("inhabit fuzz simplescala {checkers} --count 16 --size 1..10 --timeout 1 --jobs 8 --out out"))
        .exits(1);
    let findings = scratch.rows("out/findings.jsonl");
    assert_eq!(column(&findings, "checker"), ["hangs", "crashes", "yes-man", "no-man"]);
    assert_eq!(column(&findings, "kind"), ["timeout", "crash", "accepts-ill-typed", "rejects-well-typed"]);
    assert_eq!(findings.iter().map(|finding| finding["count"].as_u64().unwrap()).collect::<Vec<_>>(), [16, 16, 8, 8]);
    // A flood runs apart, with time enough to reach the limit on output however busy the machine is.
    scratch
        .run("inhabit fuzz simplescala --checker floods=yes --count 4 --size 1..10 --timeout 60 --out flood")
        .exits(1);
    let [finding] = &scratch.rows("flood/findings.jsonl")[..] else { panic!() };
    assert_eq!((&finding["kind"], &finding["count"]), (&"crash".into(), &4.into()));
}

#[test]
#[ignore = "slow tier"]
fn a_batch_checker_that_dies_is_restarted() {
    let scratch = Scratch::new();
    let script = format!(
        "while read -r path; do grep -q match \"$path\" && exit 3; echo \"$path\" | {} --batch; done",
        *FIXTURE
    );
    scratch.write("fragile.sh", script);
    scratch.run("inhabit fuzz simplescala --checker 'fragile=sh fragile.sh' --batch --count 80 --out out").exits(1);
    let (log, findings) = (scratch.rows("out/log.jsonl"), scratch.rows("out/findings.jsonl"));
    assert_eq!(log.len(), 80);
    assert!(log.iter().filter_map(|record| record["program"].as_str()).all(|program| program.contains("match")));
    assert!(!findings.is_empty() && column(&findings, "kind").iter().all(|kind| *kind == "crash"));
}

#[test]
fn a_command_that_cannot_start_is_an_error_and_spoils_no_folder() {
    let scratch = Scratch::new();
    for options in [
        "--checker 'typo=./nothing {}'",
        "--checker 'typo=cd . && ./nothing'",
        "--checker 'typo=sh nothing.sh' --batch",
    ] {
        scratch.run(&format!("inhabit fuzz lambda {options} --out out")).fails_with("typo");
        assert!(!scratch.path("out/findings.jsonl").exists());
    }
    scratch
        .run("inhabit fuzz lambda --checker 'right=inhabit check lambda --batch' --batch --count 20 --out out")
        .exits(0);
}
