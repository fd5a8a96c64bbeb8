//! Marks on their way to Canvas, Moodle and Gradescope.

use serde_json::Value;

use crate::class::{grade, submit, with_suite};
use crate::support::Scratch;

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
fn a_doubled_or_doubtful_match_is_listed_and_not_uploaded() {
    let scratch = with_suite();
    for student in ["Alex Kim", "Jane Doe", "jdoe", "Rick Roe"] {
        submit(&scratch, &format!("class/{student}"), "exec ./checker --batch");
    }
    let people = "\"Kim, Alex\",1,ak1\n\"Kim, Alex\",2,ak2\n\"Doe, Jane\",3,jdoe\n\"Roe, Rick\",4,rroe\n";
    scratch.write("roster.csv", format!("Student,ID,SIS Login ID\n{people}"));
    grade(&scratch, "--roster roster.csv");
    assert_eq!(scratch.read("grades/grades.csv"), "Student,ID,Section,Typechecker\n\"Roe, Rick\",4,,100\n");
    assert_eq!(scratch.run("cut -d, -f1 grades/left-out.csv").stdout, "Student\nAlex Kim\nJane Doe\njdoe\n");
}

#[test]
fn moodles_worksheet_gets_a_groups_mark_for_each_member() {
    let scratch = with_suite();
    submit(&scratch, "class/Team A_41_assignsubmission_file", "exec ./checker --batch");
    let headings = "Identifier,Full name,Status,Group,Grade,Maximum Grade\n";
    let sheet = |grade: &str| {
        let row = |who: &str| format!("Participant {who},Submitted for grading,Team A,{grade},20.00\n");
        format!("{headings}{}{}", row("42,Student B"), row("43,Student C"))
    };
    scratch.write("worksheet.csv", sheet("") + "Participant 41,Student A,No submission,Team B,,20.00\n");
    grade(&scratch, "--roster worksheet.csv");
    assert_eq!(scratch.read("grades/moodle.csv"), sheet("20"));
}

/// Packs the suite, and runs the autograder on `autograder/submission` as Gradescope would.
fn autograde(scratch: &Scratch, options: &str, environment: &str) -> Value {
    scratch.run(&format!("inhabit package suite {options} --out autograder.zip")).exits(0);
    let zip = std::fs::File::open(scratch.path("autograder.zip")).unwrap();
    zip::ZipArchive::new(zip).unwrap().extract(scratch.path("autograder/source")).unwrap();
    let run = format!("{environment} PATH=/usr/bin:/bin ./run_autograder");
    scratch.run(&format!("cd autograder && bash source/setup.sh && cp source/run_autograder . && {run}")).exits(0);
    serde_json::from_str(&scratch.read("autograder/results/results.json")).unwrap()
}

#[test]
fn the_autograder_marks_a_submission_with_the_courses_files() {
    let scratch = with_suite();
    submit(&scratch, "kit", "exec ./checker $(cat faults) \"$1\"");
    scratch.write("autograder/submission/faults", "--fault if_branches_uncompared");
    let options = "--run \"sh 'check.sh' {}\" --course-files kit=. --setup 'touch prepared' --points 50";
    let results = autograde(&scratch, options, "");
    assert!(scratch.path("autograder/source/prepared").exists());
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
#[ignore = "slow tier"]
fn the_deadline_cuts_off_a_build_or_a_case_and_leaves_results() {
    let scratch = with_suite();
    scratch.write("submission/notes.txt", "");
    // Without the deadline each of these would succeed in the end.
    for commands in ["--build 'sleep 100' --run true", "--run 'sleep 100' --timeout 200"] {
        scratch
            .run(&format!("inhabit grade suite submission --gradescope results.json --deadline 2 {commands}"))
            .exits(0);
        let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
        assert!(results["score"] == 0.0 && results["output"].as_str().unwrap().contains("time"), "{results}");
    }
}

#[test]
#[ignore = "needs Linux, and root or user namespaces"]
fn a_submission_cannot_ask_the_autograders_own_binary() {
    for without in ["", "mounts", "mounts,landlock"] {
        let scratch = with_suite();
        let oracle = scratch.path("autograder/source/inhabit");
        scratch
            .write("autograder/submission/check.sh", format!("exec '{}' check simplescala --batch", oracle.display()));
        let environment = format!("INHABIT_SANDBOX_WITHOUT={without}");
        let score = |options: &str| {
            let options = format!("--run 'sh check.sh' --batch --memory 2048 {options}");
            autograde(&scratch, &options, &environment)["score"].as_f64().unwrap()
        };
        assert_eq!([score("--no-sandbox"), score("")], [100.0, 0.0], "{without}");
    }
}
