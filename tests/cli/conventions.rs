//! The ways in which checkers take programs and answer.

use crate::support::{FIXTURE, Scratch, column};

fn fuzz(options: &str) -> String {
    format!("inhabit fuzz simplescala --size 1..20 --out out --fresh --format jsonl {options}")
}

#[test]
fn a_checker_with_another_convention_is_told_the_options_that_make_it_pass() {
    for (after, option) in
        [("|| exit 2", "--exit 2=reject"), ("> /dev/null && echo Fine || echo Rubbish", "--reject Rubbish")]
    {
        let (scratch, command) = (Scratch::new(), fuzz(&format!("--count 40 --checker 'c={} {{}} {after}'", *FIXTURE)));
        let [finding] = &scratch.run(&command).exits(1).rows()[..] else { panic!("{after}") };
        assert!(finding["advice"].as_str().unwrap().contains(option), "{finding}");
        scratch.run(&format!("{command} {option}")).exits(0);
    }
}

#[test]
fn a_verdict_may_be_in_a_file_or_behind_colours_and_progress() {
    let scratch = Scratch::new();
    let verdict = format!("v=$({} \"$1\" > /dev/null && echo accept || echo reject)\n", *FIXTURE);
    scratch.write("file.sh", verdict.clone() + r#"echo $v > "${1%.*}.out""#);
    scratch.write("gaudy.sh", verdict + r#"printf 'reject?\r\033[1m%s\033[0m\n' $v"#);
    scratch.run(&fuzz("--count 20 --checker 'c=sh file.sh {}' --verdict-file '{.}.out'")).exits(0);
    scratch.run(&fuzz("--count 20 --checker 'c=sh gaudy.sh {}' --accept ^accept --reject ^reject")).exits(0);
}

/// Gives the mutants of the findings, and the number of runs.
fn with_many_files(scratch: &Scratch, paths: &str) -> (Vec<String>, usize) {
    scratch.write("runs", "");
    let options = format!("--count 200 --checker 'c=sh many.sh {paths}' --error '^(?<file>.+): error'");
    let findings = scratch.run(&fuzz(&options)).exits(1).rows();
    (findings.iter().map(|it| it["diagnosis"][0]["mutant"].to_string()).collect(), scratch.read("runs").len())
}

#[test]
fn many_files_to_a_run_give_the_same_findings_in_fewer_runs() {
    let scratch = Scratch::new();
    let script = |on_error: &str| {
        let check = format!("{} --fault or_skips_right_operand $p > /dev/null", *FIXTURE);
        format!("echo >> runs; s=0; for p; do {check} || {{ echo $p: error; {on_error}; }}; done; exit $s")
    };
    scratch.write("many.sh", script("s=1"));
    let ((alone, runs_alone), (together, runs)) = (with_many_files(&scratch, "{}"), with_many_files(&scratch, "{+}"));
    assert!(alone.len() == 1 && together == alone && runs * 4 < runs_alone, "{alone:?} {together:?} {runs}");
    scratch.write("many.sh", script("exit 1"));
    assert_eq!(with_many_files(&scratch, "{+}").0, alone);
}

#[test]
fn a_checker_that_reads_only_its_first_file_is_still_given_every_program() {
    let scratch = Scratch::new();
    scratch.write("first.sh", format!("{} $1 > /dev/null || {{ echo $1: error; exit 1; }}", *FIXTURE));
    let ran = scratch.run(&fuzz("--count 60 --checker 'c=sh first.sh {+}' --error '^(?<file>.+): error'")).exits(0);
    assert!(ran.stderr.contains("one at a time"), "{}", ran.stderr);
}

#[test]
fn a_program_that_cannot_be_parsed_is_not_taken_for_rejected() {
    let scratch = Scratch::new();
    scratch.write("c.sh", format!("grep -q '<=' $1 && echo unexpected token && exit 1; exec {} $1", *FIXTURE));
    let found = scratch.run(&fuzz("--count 200 --checker 'c=sh c.sh {}' --syntax-error unexpected")).exits(1).rows();
    assert_eq!(column(&found, "kind"), ["syntax-error"]);
    assert!(column(&found, "program")[0].contains("<="));
}
