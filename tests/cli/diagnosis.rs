use serde_json::Value;

use crate::support::{FIXTURE, Scratch, column};

fn findings(scratch: &Scratch, checkers: &str, count: u32) -> Vec<Value> {
    scratch.run(&format!("inhabit fuzz simplescala {checkers} --batch --compare-types --count {count} --out out --fresh --format jsonl")).exits(1).rows()
}

fn first_mutant(finding: &Value) -> (&str, &str) {
    (finding["diagnosis"][0]["mutant"].as_str().unwrap(), finding["diagnosis"][0]["fit"].as_str().unwrap())
}

/// A correct batch checker, but for the programs on which a shell condition about `$path` holds.
fn rejecting_when(scratch: &Scratch, condition: &str) -> String {
    scratch.write(
        "odd.sh",
        format!(
            "while read -r path; do if {condition}; then echo reject; else echo \"$path\" | {} --batch; fi; done",
            *FIXTURE
        ),
    );
    "--checker 'odd=sh odd.sh'".to_owned()
}

#[test]
#[ignore = "slow tier"]
fn a_mutant_is_diagnosed_as_itself_with_a_tiny_program() {
    let mutants = [
        "arith_op.3.any-type-for-slash",
        "if.3.any-type",
        "access.2.off-by-one",
        "cases_ok.1.in-order",
        "afun.2.loses-outer",
    ];
    let checkers =
        mutants.map(|id| format!("--checker '{id}=inhabit check simplescala --mutant {id} --batch'")).join(" ");
    let found = findings(&Scratch::new(), &checkers, 600);
    assert_eq!(found.iter().map(first_mutant).collect::<Vec<_>>(), mutants.map(|id| (id, "confirmed")));
    assert!(found.iter().all(|finding| finding["size"].as_u64().unwrap() <= 8), "{found:?}");
    assert_eq!(found[0]["program"].as_str().unwrap().split_whitespace().nth(1), Some("/"));
}

#[test]
fn several_faults_of_one_checker_are_told_apart() {
    let faults =
        "--fault or_skips_right_operand --fault missing_case_accepted --fault less_equal_takes_any_equal_types";
    let found = findings(&Scratch::new(), &format!("--checker 'three={} {faults} --batch'", *FIXTURE), 800);
    let mut rules: Vec<&str> = found.iter().map(|finding| finding["diagnosis"][0]["rule"].as_str().unwrap()).collect();
    rules.sort_unstable();
    assert_eq!(rules, ["bool_op", "cases_ok", "rel_op"]);
}

#[test]
#[ignore = "slow tier"]
fn a_fault_that_no_rule_accounts_for_is_unexplained() {
    for condition in ["grep -q hello \"$path\"", "[ $(wc -c < \"$path\") -gt 600 ]"] {
        let scratch = Scratch::new();
        let found = findings(&scratch, &rejecting_when(&scratch, condition), 200);
        assert_eq!(found.len(), 1, "{found:?}");
        assert!(
            column(&found, "summary")[0].contains("unexplained") && found[0]["diagnosis"] == Value::Array(Vec::new()),
            "{found:?}"
        );
    }
}

#[test]
fn a_checker_that_changes_its_mind_is_flaky() {
    let scratch = Scratch::new();
    let found = findings(&scratch, &rejecting_when(&scratch, "echo >> runs && [ $(($(wc -l < runs) % 7)) = 0 ]"), 100);
    assert_eq!((found.len(), &found[0]["flaky"]), (1, &Value::Bool(true)));
}

#[test]
#[ignore = "slow tier"]
fn the_rules_are_doubted_only_when_all_checkers_disagree_with_them() {
    let scratch = Scratch::new();
    let checker = |name: &str, fault: &str| format!("--checker '{name}={} {fault} --batch' ", *FIXTURE);
    let both = checker("a", "--fault tuple_reversed") + &checker("b", "--fault tuple_reversed");
    assert!(findings(&scratch, &both, 40).iter().all(|finding| finding["rules_in_doubt"] == true));
    assert!(scratch.read("out/report.html").contains("the rules may be wrong"));
    assert!(
        findings(&scratch, &(both + &checker("c", "")), 40).iter().all(|finding| finding["rules_in_doubt"] == false)
    );
}
