use serde_json::Value;

use crate::class::{grade, row, score, submit, with_suite};
use crate::support::{FIXTURE, Scratch, column};

#[test]
fn a_suite_has_true_labels_in_plain_files_and_in_the_courses_format() {
    let scratch = with_suite();
    let cases = scratch.rows("suite/cases.jsonl");
    scratch.write("paths", column(&cases, "file").iter().map(|file| format!("suite/{file}\n")).collect::<String>());
    let answers = scratch.run(&format!("'{}' --batch < paths", *FIXTURE)).exits(0).stdout;
    let expected = |case: &Value| case["type"].as_str().map_or("reject".to_owned(), |text| format!("accept {text}"));
    assert_eq!(answers.lines().collect::<Vec<_>>(), cases.iter().map(expected).collect::<Vec<_>>());
    assert!(cases.len() <= 300 && ["visible", "hidden"].iter().all(|part| column(&cases, "part").contains(part)));

    let coverage = scratch.read("suite/coverage.txt");
    assert!(coverage.matches("Not told apart").count() <= 7, "{coverage}");
    let course = scratch.run("cat suite/course/*/*").stdout;
    assert!(course.contains("\n;;;\nILLTYPED\n") && course.contains("\n;;;\nunit\n;;;\nUnit\n"));
}

#[test]
#[ignore = "slow tier"]
fn a_reference_drops_what_it_cannot_parse_and_stops_a_suite_that_it_disputes() {
    let scratch = Scratch::new();
    scratch.write("picky.sh", "while read -r path; do if grep -q hd \"$path\"; then echo syntax-error; else echo \"$path\" | inhabit check stlc --batch; fi; done");
    let ran = scratch.run("inhabit suite stlc --max 12 --reference 'sh picky.sh' --batch --out suite").exits(0);
    assert!(
        ran.stderr.contains("that the reference cannot parse") && !scratch.run("cat suite/*/*/*").stdout.contains("hd")
    );

    let disputed = scratch
        .run(
            "inhabit suite stlc --reference 'inhabit check stlc --batch --mutant apply.2.any-type' --batch --out other",
        )
        .exits(1);
    assert!(disputed.stdout.contains("reference: accepted") && !scratch.path("other/cases.jsonl").exists());
}

#[test]
#[ignore = "slow tier"]
fn a_submission_that_cannot_run_is_that_students_result_alone() {
    let scratch = with_suite();
    submit(&scratch, "class/right", "exec ./checker --batch");
    submit(&scratch, "class/hangs", "read -r path; sleep 60");
    submit(
        &scratch,
        "class/stalls-once",
        "if [ ! -e stalled ]; then touch stalled; sleep 60; fi; exec ./checker --batch",
    );
    scratch.write("class/unbuilt/broken", "");
    scratch.write("class/empty/notes.txt", "");
    let rows = grade(&scratch, "--timeout 0.3 --build 'if [ -e broken ]; then echo missing semicolon; exit 1; fi'");
    assert_eq!(column(&rows, "status"), ["cannot-start", "given-up", "graded", "graded", "build-failed"]);
    assert_eq!(
        column(&rows, "student").iter().map(|student| score(&rows, student)).collect::<Vec<_>>(),
        [0.0, 0.0, 1.0, 1.0, 0.0]
    );
    assert!(scratch.read("grades/feedback/unbuilt.html").contains("missing semicolon"));
    assert!(!scratch.path("class/stalls-once/stalled").exists());
    assert_eq!(scratch.read("grades/junit.xml").matches("<error").count(), 3 * scratch.rows("suite/cases.jsonl").len());
}

#[test]
fn feedback_shows_a_visible_counterexample_and_nothing_hidden() {
    let scratch = with_suite();
    submit(&scratch, "class/faulty", "exec ./checker --batch --fault if_branches_uncompared");
    submit(
        &scratch,
        "class/hoards",
        "while read -r path; do cat \"$path\" >> seen; tail -c 1500 seen >&2; exit 3; done",
    );
    grade(&scratch, "");
    let escaped =
        |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    let cases = scratch.rows("suite/cases.jsonl");
    let programs = |part: &str| {
        cases
            .iter()
            .filter(|case| case["part"] == part)
            .map(|case| escaped(case["program"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    let pages = ["faulty", "hoards"].map(|student| scratch.read(&format!("grades/feedback/{student}.html")));
    assert!(pages[0].contains("<mark>") && pages[0].contains("must have type") && !pages[0].contains("typeof"));
    let pages = pages.map(|page| page.replace("<mark>", "").replace("</mark>", ""));
    assert!(
        pages[0].contains("Rule <code>if</code>")
            && programs("visible").iter().any(|program| pages[0].contains(&format!("<pre>{}", program.trim_end())))
    );
    for hidden in programs("hidden").iter().filter(|hidden| !programs("visible").concat().contains(*hidden)) {
        assert!(pages.iter().all(|page| !page.contains(hidden) && !page.contains("hidden/")), "{hidden}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_class_report_with_names_as_text() {
    let scratch = with_suite();
    submit(
        &scratch,
        "class/<img src=x onerror=document.title=1>",
        "exec ./checker --batch --fault if_branches_uncompared",
    );
    submit(&scratch, "class/right", "exec ./checker --batch");
    grade(&scratch, "");
    let document = scratch.rendered("grades/report.html");
    assert!(
        document.contains("<title>Typechecker</title>")
            && document.contains("<code>if</code>")
            && !document.contains("<img")
    );
}

#[test]
fn course_files_replace_a_students_own_and_starter_files_do_not() {
    let scratch = with_suite();
    submit(&scratch, "kit", "exec ./checker --batch $(cat faults)");
    scratch.write("faults", "--fault if_branches_uncompared");
    scratch.write("class/finished/faults", "");
    scratch.write("class/finished/check.sh", "exit 3");
    scratch.write("class/idle/notes.txt", "");
    let rows = grade(&scratch, "--course-files kit=. --starter-files faults");
    assert_eq!(score(&rows, "finished"), 1.0);
    assert_eq!(column(row(&rows, "idle")["diagnoses"].as_array().unwrap(), "rule"), ["if"]);
    scratch.run("inhabit grade suite class --run true --course-files . --out grades").fails_with("must not see");
}

#[test]
fn a_solution_without_full_marks_stops_grading_and_packaging() {
    let scratch = with_suite();
    submit(&scratch, "class/right", "exec ./checker --batch");
    submit(&scratch, "mine", "exec ./checker --batch --fault plus_rejects_strings");
    for command in ["grade suite class", "package suite"] {
        let command = format!("inhabit {command} --run 'sh check.sh' --batch --solution mine --out out");
        scratch.run(&command).fails_with("so nothing else was done");
        assert!(!scratch.path("out/grades.jsonl").exists() && !scratch.path("out").is_file());
    }
    submit(&scratch, "mine", "exec ./checker --batch");
    assert_eq!(score(&grade(&scratch, "--solution mine"), "right"), 1.0);
}

#[test]
#[ignore = "slow tier"]
fn a_class_that_fails_alike_gets_a_cause_and_no_upload() {
    let scratch = with_suite();
    for student in ["a", "b", "c"] {
        submit(&scratch, &format!("class/{student}"), "exec ./checker --batch");
    }
    grade(&scratch, "");
    for (commands, cause) in [
        ("--build 'sh prepare.sh' --run 'sh check.sh' --batch", "fail to build"),
        ("--run 'python3 driver.py {}'", "driver.py"),
        ("--run 'echo well typed; true {}'", "accept every program"),
    ] {
        scratch.run(&format!("inhabit grade suite class {commands} --out grades")).fails_with(cause);
        assert!(!scratch.path("grades/grades.csv").exists() && scratch.path("grades/report.html").exists());
    }
}

#[test]
fn a_script_with_windows_line_ends_runs() {
    let scratch = with_suite();
    submit(&scratch, "class/windows", "\u{feff}#!/bin/sh\r\nexec ./checker --batch\r\n");
    assert_eq!(score(&grade(&scratch, ""), "windows"), 1.0);
}

/// Each submission logs its build, which shows who was run.
fn logged(options: &str) -> String {
    let build = r#"--build "cat name >> $PWD/log; sh ./stop.sh""#;
    format!(
        ": > log; inhabit grade suite class {build} --run 'sh check.sh' --batch --no-sandbox -j1 {options} --out grades"
    )
}

fn class_of_three() -> Scratch {
    let scratch = with_suite();
    for (student, fault) in [("a", ""), ("b", "--fault if_branches_uncompared"), ("c", "")] {
        submit(&scratch, &format!("class/{student}"), &format!("exec ./checker --batch {fault}"));
        scratch.write(&format!("class/{student}/name"), student);
        scratch.write(&format!("class/{student}/stop.sh"), "");
    }
    scratch
}

#[test]
fn marking_again_runs_only_what_changed_or_was_asked_for() {
    let scratch = class_of_three();
    let again = |options: &str| {
        scratch.run(&logged(options)).exits(0);
        let rows = scratch.rows("grades/grades.jsonl");
        (scratch.read("log"), ["a", "b", "c"].map(|student| score(&rows, student)))
    };
    let (log, first) = again("");
    assert!(log == "abc" && first[1] < 1.0);
    assert_eq!(again("--reuse --weight if=0 --late c --late-penalty 25"), (String::new(), [1.0, 1.0, 0.75]));
    assert!(scratch.read("grades/report.html").contains("late"));
    assert_eq!(again("--rerun b"), ("b".to_owned(), first));
    scratch.append("class/c/check.sh", " --fault if_branches_uncompared");
    assert_eq!(again("--reuse"), ("c".to_owned(), [1.0, first[1], first[1]]));
    assert_eq!(again("--reuse --timeout 9").0, "abc");
    assert_eq!(again("--timeout 9").0, "abc");
    scratch.run(&logged("--rerun bb")).fails_with("the nearest name is \"b\"");
}

#[test]
fn a_stopped_grading_goes_on_where_it_was() {
    let scratch = class_of_three();
    let here = scratch.path("").display().to_string();
    scratch.write("class/b/stop.sh", format!("[ -e '{here}/go' ] || {{ touch '{here}/waiting'; sleep 60; }}"));
    let wait = "until [ -e waiting ]; do sleep 0.05; done";
    let stopped = scratch.run(&format!("{} & {wait}; kill $!; wait $!", logged("")));
    assert!(stopped.code != 0 && stopped.stderr.contains("goes on from here"), "{}", stopped.stderr);
    scratch.write("go", "");
    scratch.run(&logged("")).exits(0);
    assert_eq!((&*scratch.read("log"), scratch.rows("grades/grades.jsonl").len()), ("bc", 3));
}

#[test]
fn a_checker_that_takes_many_files_is_started_a_few_times() {
    let scratch = with_suite();
    let script = format!(
        r#"echo >> '{}'
printf '%s\n' "$@" | ./checker --batch --fault if_branches_uncompared > answers
for file; do read -r answer; [ "$answer" = reject ] && echo "$file:1: error"; done < answers | grep . && exit 1
exit 0"#,
        scratch.path("starts").display()
    );
    submit(&scratch, "class/many", &script);
    let run = "--run 'sh check.sh {+}' --error '(?<file>[^\\s:]+):(?<line>\\d+): error'";
    let many = scratch.run(&format!("inhabit grade suite class {run} --no-sandbox --out many --format jsonl")).exits(0);
    assert!(scratch.read("starts").len() < 20);
    submit(&scratch, "class/many", "exec ./checker --batch --fault if_branches_uncompared");
    assert_eq!(many.rows(), grade(&scratch, ""));
}
