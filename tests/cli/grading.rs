use std::sync::LazyLock;

use serde_json::Value;

use crate::support::{FIXTURE, Scratch, column};

/// Made once, and copied by each test that needs it.
static SUITE: LazyLock<String> = LazyLock::new(|| {
    let folder = format!("{}/suite-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    Scratch::new().run(&format!("inhabit suite simplescala --max 300 --out '{folder}'")).exits(0);
    folder
});

fn with_suite() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("cp -r '{}' suite", *SUITE)).exits(0);
    scratch
}

/// A submission whose `check.sh` is this script, beside a copy of the fixture checker.
fn submit(scratch: &Scratch, folder: &str, script: &str) {
    scratch.write(&format!("{folder}/check.sh"), script);
    std::fs::copy(&*FIXTURE, scratch.path(&format!("{folder}/checker"))).unwrap();
}

fn grade(scratch: &Scratch, options: &str) -> Vec<Value> {
    scratch.run(&format!("inhabit grade suite class --run 'sh check.sh' --batch --out grades {options}")).exits(0);
    scratch.rows("grades/grades.jsonl")
}

fn score(rows: &[Value], student: &str) -> f64 {
    rows.iter().find(|row| row["student"] == student).unwrap()["score"].as_f64().unwrap()
}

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
fn one_fault_costs_about_one_rule_and_no_checker_earns_marks_by_guessing() {
    let scratch = with_suite();
    let faults = [
        ("if_branches_uncompared", "if"),
        ("plus_rejects_strings", "plus_string"),
        ("access_counts_from_zero", "access"),
        ("unknown_def_crashes", "ncall"),
    ];
    for (fault, _) in faults {
        submit(&scratch, &format!("class/{fault}"), &format!("exec ./checker --batch --fault {fault}"));
    }
    submit(&scratch, "class/right", "exec ./checker --batch");
    for (student, answer) in [("accepts", "echo accept"), ("rejects", "echo reject"), ("crashes", "exit 3")] {
        submit(&scratch, &format!("class/{student}"), &format!("while read -r path; do {answer}; done"));
    }
    submit(
        &scratch,
        "class/guesses",
        "while read -r path; do case $(cksum < \"$path\") in *[02468]' '*) echo accept;; *) echo reject;; esac; done",
    );
    let rows = grade(&scratch, "");
    assert_eq!(["right", "accepts", "rejects", "crashes"].map(|student| score(&rows, student)), [1.0, 0.0, 0.0, 0.0]);
    assert!(score(&rows, "guesses") < 0.5);
    for (fault, rule) in faults {
        let row = rows.iter().find(|row| row["student"] == fault).unwrap();
        assert_eq!(row["diagnoses"][0]["rule"], rule);
        assert!((0.9..1.0).contains(&score(&rows, fault)), "{row}");
    }
    assert_eq!(grade(&scratch, "--jobs 1"), rows);

    scratch.write("suite/weights.csv", "\u{feff}Rule;Weight\r\n\r\nif; 0\r\naccess;7,5\r\n");
    let weighted = grade(&scratch, "");
    assert!(score(&weighted, "if_branches_uncompared") == 1.0 && score(&weighted, "access_counts_from_zero") < 0.9);
    scratch
        .run("inhabit grade suite class --run true --weight iff=2 --out grades")
        .fails_with("the suite has no rule iff");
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
fn the_csv_has_canvas_ids_and_no_formulas() {
    let scratch = with_suite();
    for student in ["=1+1", "Étudiant Un", "student-b"] {
        submit(&scratch, &format!("class/{student}"), "exec ./checker --batch");
    }
    scratch.write("roster.csv", "Student,ID,SIS Login ID,Section\n    Points Possible,,,\n\"Un, Étudiant\",11,un,A\n\"B, Student\",12,student-b,B\n");
    grade(&scratch, "--roster roster.csv --assignment 'Lab 5' --points 20");
    let mut lines: Vec<String> = scratch.read("grades/grades.csv").lines().map(str::to_owned).collect();
    lines[1..].sort();
    assert_eq!(lines, ["Student,ID,Section,Lab 5", "\"B, Student\",12,B,20", "\"Un, Étudiant\",11,A,20"]);
    assert!(scratch.read("grades/left-out.csv").contains("\n'=1+1,"));

    scratch.run("rm -r class && mkdir class").exits(0);
    for (user, file) in [("studenta_LATE_101", 7), ("studentb_102", 8)] {
        scratch.write(&format!("class/{user}_{file}_check.sh"), "while read -r path; do echo accept; done");
    }
    assert_eq!(grade(&scratch, "")[0]["late"], true);
    assert_eq!(scratch.read("grades/grades.csv"), "Student,ID,Section,Typechecker\nstudenta,101,,0\nstudentb,102,,0\n");
    assert_eq!(scratch.run("ls grades/feedback").stdout, "studenta.html\nstudentb.html\n");
}

#[test]
fn the_autograder_marks_a_submission_once_it_is_unpacked() {
    let scratch = with_suite();
    submit(&scratch, "autograder/submission", "exec ./checker --fault if_branches_uncompared \"$1\"");
    scratch.run("inhabit package suite --run \"sh 'check.sh' {}\" --setup 'touch prepared' --points 50 --out autograder.zip").exits(0);
    let zip = std::fs::File::open(scratch.path("autograder.zip")).unwrap();
    zip::ZipArchive::new(zip).unwrap().extract(scratch.path("autograder/source")).unwrap();
    scratch.run("cd autograder && bash source/setup.sh && test -e source/prepared && cp source/run_autograder . && PATH=/usr/bin:/bin ./run_autograder").exits(0);

    let results: Value = serde_json::from_str(&scratch.read("autograder/results/results.json")).unwrap();
    assert!((45.0..50.0).contains(&results["score"].as_f64().unwrap()), "{results}");
    let tests = results["tests"].as_array().unwrap();
    let failed: Vec<&Value> = tests.iter().filter(|test| test["status"] == "failed").collect();
    assert_eq!((failed.len(), &failed[0]["name"]), (1, &Value::from("Rule if")));
    assert!(
        failed[0]["output"].as_str().unwrap().contains("Expected: ill-typed")
            && tests.iter().all(|test| test["visibility"] == "visible")
    );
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
