//! What a checker's faults and gaps cost it.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::class::{grade, row, score, submit, with_suite};
use crate::support::{FIXTURE, Scratch, column};

fn blamed(row: &Value) -> BTreeSet<&str> {
    column(row["diagnoses"].as_array().unwrap(), "rule").into_iter().collect()
}

fn losses(row: &Value) -> BTreeSet<&str> {
    row["rules"].as_object().unwrap().iter().filter(|(_, mark)| **mark != 1.0).map(|(rule, _)| &**rule).collect()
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
        let row = row(&rows, fault);
        assert_eq!(row["diagnoses"][0]["rule"], rule);
        assert!((0.85..1.0).contains(&score(&rows, fault)), "{row}");
    }
    assert_eq!(grade(&scratch, "--jobs 1"), rows);

    scratch.write("suite/weights.csv", "\u{feff}Rule;Weight\r\n\r\nif; 0\r\naccess;17,5\r\n");
    let weighted = grade(&scratch, "");
    assert!(score(&weighted, "if_branches_uncompared") == 1.0 && score(&weighted, "access_counts_from_zero") < 0.9);
    scratch
        .run("inhabit grade suite class --run true --weight iff=2 --out grades")
        .fails_with("the suite has no rule iff");
}

#[test]
#[ignore = "slow tier"]
fn a_missing_rule_is_named_and_costs_nothing_in_the_rules_that_work() {
    let scratch = with_suite();
    let gaps = ["int", "unit", "if", "ncall,cons,match_cons", "tuple,var"];
    for lacking in gaps {
        submit(
            &scratch,
            &format!("class/{lacking}"),
            &format!("inhabit check simplescala --without {lacking} --batch"),
        );
    }
    let rows = grade(&scratch, "--no-sandbox");
    for lacking in gaps {
        let (row, lacking) = (row(&rows, lacking), lacking.split(',').collect::<BTreeSet<_>>());
        assert_eq!(blamed(row), lacking);
        assert!(row["diagnoses"].as_array().unwrap().iter().all(|it| it["missing"] == true));
        let untried = row["untried"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap());
        assert_eq!(losses(row), lacking.into_iter().chain(untried).collect());
    }
    assert!(["int", "unit", "if"].iter().all(|lacking| losses(row(&rows, lacking)).len() == 1));
    assert!(scratch.read("grades/feedback/if.html").contains("seems to be missing"));
}

#[test]
fn default_weights_follow_how_much_a_rule_can_get_wrong() {
    let scratch = with_suite();
    let faults =
        "named_call_argument_uncompared constructor_payload_uncompared missing_case_accepted lambda_scope_unchecked";
    submit(&scratch, "class/careless", &format!("exec ./checker --batch --fault {}", faults.replace(' ', " --fault ")));
    submit(&scratch, "class/slip", "exec ./checker --batch --fault minus_takes_strings");
    let rows = grade(&scratch, "");
    assert_eq!(losses(row(&rows, "careless")), ["afun", "cons", "match_cons", "ncall"].into());
    assert!((0.55..0.8).contains(&score(&rows, "careless")) && (0.95..1.0).contains(&score(&rows, "slip")), "{rows:?}");
}

#[test]
#[ignore = "slow tier"]
fn a_helpers_fault_costs_its_rule_and_is_blamed_as_a_campaign_blames_it() {
    let scratch = with_suite();
    submit(&scratch, "class/lax", "exec ./checker --batch --fault missing_case_accepted");
    let rows = grade(&scratch, "");
    let fuzz = format!(
        "inhabit fuzz simplescala --batch --count 600 --checker \"lax='{}' --batch --fault missing_case_accepted\"",
        *FIXTURE
    );
    let findings = scratch.run(&format!("{fuzz} --out campaign --format jsonl")).exits(1).rows();
    assert_eq!(rows[0]["diagnoses"][0]["rule"], findings[0]["diagnosis"][0]["rule"]);
    assert_eq!(losses(&rows[0]), ["match_cons"].into());
    assert!(!scratch.read("suite/weights.csv").contains("cases_ok"));
}

#[test]
fn a_checker_that_crashes_on_a_stray_name_or_index_is_caught() {
    let scratch = with_suite();
    for fault in ["unknown_def_crashes", "access_past_end_crashes"] {
        submit(&scratch, &format!("class/{fault}"), &format!("exec ./checker --batch --fault {fault}"));
    }
    let rows = grade(&scratch, "");
    assert_eq!(rows.iter().map(losses).collect::<Vec<_>>(), [["access"].into(), ["ncall"].into()]);
}

#[test]
fn a_rule_that_the_course_supplies_has_no_mark() {
    let scratch = Scratch::new();
    scratch.run("inhabit suite stlc --max 30 --supplied var --out suite").exits(0);
    scratch.write("class/right/check.sh", "inhabit check stlc --batch");
    let rules = grade(&scratch, "--no-sandbox")[0]["rules"].clone();
    assert!(rules["var"].is_null() && rules["apply"] == 1.0, "{rules}");
    scratch.run("inhabit suite stlc --supplied variable --out other").fails_with("has no rule variable");
}
