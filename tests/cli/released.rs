//! What each release offered and stored still works. `tests/fixtures/released` has a folder for each format.

use serde_json::Value;

use crate::support::{Scratch, column, in_project};

/// A writable copy of each release's files.
fn releases() -> Vec<Scratch> {
    let copy = |folder: std::io::Result<std::fs::DirEntry>| {
        let scratch = Scratch::new();
        scratch.run(&format!("cp -r '{}'/. . && chmod -R u+w .", folder.unwrap().path().display())).exits(0);
        scratch
    };
    let releases: Vec<Scratch> = in_project("tests/fixtures/released").read_dir().unwrap().map(copy).collect();
    assert!(!releases.is_empty());
    releases
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

#[track_caller]
fn assert_has_fields_of(row: &Value, stored: &Value) {
    assert!(stored.as_object().unwrap().keys().all(|field| row.get(field).is_some()), "{row} against {stored}");
}

#[test]
fn every_option_language_and_mutant_id_is_still_there() {
    for scratch in releases() {
        let surface: Value = serde_json::from_str(&scratch.read("surface.json")).unwrap();
        for (command, options) in surface["options"].as_object().unwrap() {
            let help = scratch.run(&format!("inhabit {command} --help")).exits(0).stdout;
            texts(options).for_each(|option| assert!(help.split_whitespace().any(|word| word == option), "{option}"));
        }
        for (command, field, released) in
            [("languages", "name", "languages"), ("mutants simplescala", "id", "simplescala_mutants")]
        {
            let rows = scratch.run(&format!("inhabit {command} --format jsonl")).exits(0).rows();
            texts(&surface[released]).for_each(|name| assert!(column(&rows, field).contains(&name), "{name}"));
        }
    }
}

#[test]
fn stored_languages_keep_their_verdicts_and_still_generate() {
    for scratch in releases() {
        let stored = scratch.rows("programs/cases.jsonl");
        let checked = scratch.run("inhabit check language --format jsonl programs/*.fun").exits(1).rows();
        for field in ["verdict", "type"] {
            assert_eq!(column(&checked, field), column(&stored, field));
        }
        for language in ["language", "extension"] {
            scratch.run(&format!("inhabit generate {language} --kind mixed --count 2 --out programs")).exits(0);
            let made = scratch.rows("programs/cases.jsonl");
            assert_eq!(column(&made, "verdict"), ["well-typed", "ill-typed"]);
            assert_has_fields_of(&made[0], &stored[0]);
        }
    }
}

#[test]
fn stored_findings_replay_and_stored_shards_merge_whole() {
    for scratch in releases() {
        let findings = scratch.rows("campaign/findings.jsonl");
        for id in column(&findings, "id") {
            scratch.run(&format!("inhabit replay campaign {id}")).exits(1);
        }
        scratch.run("inhabit merge shard-0 shard-1 --out merged").exits(1);
        let merged = scratch.rows("merged/findings.jsonl");
        let wrong_answers = |rows: &[Value]| rows.iter().map(|row| row["count"].as_u64().unwrap()).sum::<u64>();
        assert_eq!(wrong_answers(&merged), wrong_answers(&findings));
        assert_eq!(scratch.rows("merged/log.jsonl").len(), scratch.rows("campaign/log.jsonl").len());
        assert_has_fields_of(&merged[0], &findings[0]);
    }
}

#[test]
fn a_stored_suite_grades_as_it_did_into_its_stored_folder() {
    for scratch in releases() {
        let (stored, marks) = (scratch.rows("grades/grades.jsonl").remove(0), scratch.read("grades/grades.csv"));
        scratch.run("rm grades/grades.jsonl && inhabit grade suite class --run 'sh run.sh' --out grades").exits(0);
        let graded = scratch.rows("grades/grades.jsonl").remove(0);
        assert_has_fields_of(&graded, &stored);
        for field in ["student", "score", "passed", "total", "rules"] {
            assert_eq!(graded[field], stored[field], "{field}");
        }
        assert_eq!(scratch.read("grades/grades.csv"), marks);
    }
}

#[test]
fn a_campaign_of_an_older_generator_is_not_continued_with_other_cases() {
    for scratch in releases() {
        let stored = ["campaign/log.jsonl", "campaign/findings.jsonl"].map(|file| scratch.read(file));
        let fuzz = "inhabit fuzz language --checker lax=true --count 60";
        scratch.run(&format!("{fuzz} --out campaign")).fails_with("another release of inhabit");
        assert_eq!(["campaign/log.jsonl", "campaign/findings.jsonl"].map(|file| scratch.read(file)), stored);
        scratch.run(&format!("{fuzz} --shard 1/2 --out newer")).exits(1);
        scratch.run("inhabit merge shard-0 newer --out merged").fails_with("another release of inhabit");
    }
}
