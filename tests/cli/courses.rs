//! What rules say for a course: features, classes of error, wording, and the handout.

use serde_json::json;

use crate::support::{Scratch, column};

const GENERATE: &str = "inhabit generate demo --kind mixed --count 150 --size 1..12 --format jsonl";

#[test]
fn a_feature_that_is_left_out_is_in_no_program() {
    let scratch = Scratch::with_demo(":- feature(functions, [fun, call]).\n:- feature(choice, [if]).");
    let has = |options: &str, word: &str| {
        let rows = scratch.run(&format!("{GENERATE} {options}")).exits(0).rows();
        column(&rows, "program").iter().any(|program| program.contains(word))
    };
    assert!(has("--without functions", "if ") && !has("--without functions", "fun "));
    assert!(has("--features functions", "fun ") && !has("--features functions", "if "));
    scratch.run("inhabit lint demo --without functions").exits(0);
    scratch.run("inhabit generate demo --without function").fails_with("did you mean functions?");
}

#[test]
fn a_program_can_name_the_features_that_it_uses() {
    let scratch = Scratch::with_demo(":- feature(functions, [fun, call]).");
    let table = scratch.read("demo/syntax.pl").replace("start(exp, type)", "start(file, type)");
    scratch.write("demo/syntax.pl", table + r#"syntax(file, E, [features("{uses ", ", ", "}\n"), exp(E)])."#);
    let rows = scratch.run(GENERATE).exits(0).rows();
    for row in rows.iter().filter(|row| row["verdict"] == "well-typed") {
        let program = row["program"].as_str().unwrap();
        assert_eq!(program.starts_with("{uses functions}\n"), program.contains("fun ("), "{program}");
        assert_eq!(row["features"] == json!(["functions"]), program.contains("fun ("), "{program}");
    }
}

#[test]
fn an_untested_program_is_well_typed_and_never_made() {
    let scratch = Scratch::with_demo(
        r#"typeof(G, plus(A, B), bool) :- rule(or), untested("not all have it"), typeof(G, A, bool), typeof(G, B, bool).
           untested(Program, "too large") :- within(int(42), Program)."#,
    );
    scratch.run("echo 'true + false' > a.fun && inhabit check demo a.fun").exits(0);
    let rows = scratch.run(GENERATE).exits(0).rows();
    assert!(column(&rows, "program").iter().all(|program| !program.contains("42")));
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row["verdict"] == "well-typed") {
        scratch.write(&format!("made/{index}.fun"), row["program"].as_str().unwrap());
    }
    scratch.run("inhabit check demo --without or made/*").exits(0);
}

#[test]
fn checkers_are_held_to_the_class_of_an_error() {
    let scratch = Scratch::with_demo(":- error(var, unbound).");
    let rows = scratch.run(GENERATE).exits(0).rows();
    assert!(rows.iter().any(|row| row["classes"] == json!(["unbound"]) && row["lines"][0] == 1));
    let checker = |class: &str| {
        let answer = format!("inhabit check demo $p > /dev/null && echo accept || echo reject {class}");
        scratch.write("c.sh", format!("while read -r p; do {answer}; done"));
    };
    let options = "--batch --error 'reject (?<class>\\w+)' --compare-errors";
    let suite = format!("inhabit suite demo --max 12 --reference 'sh c.sh' {options} --out suite");
    checker("unbound");
    scratch.run(&suite).exits(0);
    checker("mismatch");
    assert!(scratch.run(&suite).code != 0);
    let fuzz = "inhabit fuzz demo --checker 'c=sh c.sh' --count 24 --size 1..3 --diagnosis-runs 1 --out out";
    let found = scratch.run(&format!("{fuzz} {options} --format jsonl")).exits(1).rows();
    assert!(found.iter().all(|it| it["kind"] == "wrong-error" && it["expected"].to_string().contains("unbound")));
}

#[test]
fn a_finding_speaks_the_languages_own_words() {
    let scratch = Scratch::with_demo(r#":- says(if, 1, "the test {Condition} is a <truth> value")."#);
    let checker = "--batch --checker 'c=inhabit check demo --batch --mutant if.1.any-type'";
    let command = format!("inhabit fuzz demo {checker} --count 200 --size 1..12 --out out");
    let (summary, page) = (scratch.run(&command).exits(1).stdout, scratch.read("out/report.html"));
    assert!(summary.contains("^ this has type Int, but must have type Bool"), "{summary}");
    assert!(!summary.contains("typeof") && !page.contains("typeof") && page.contains("⊢"));
    assert!(scratch.run(&format!("{command} --show-prolog")).exits(1).stdout.contains("typeof("));
}

#[test]
fn a_handout_has_the_rules_that_are_not_left_out() {
    let scratch = Scratch::with_demo(r#":- says(let, "Costs 5% & <b>more</b>.")."#);
    scratch.run("inhabit handout demo --without if --out out").exits(0);
    let (page, latex) = (scratch.read("out/rules.html"), scratch.read("out/rules.tex"));
    assert!(page.contains("Costs 5% &amp; &lt;b&gt;") && latex.contains(r"Costs 5{\char37} {\char38}"));
    assert!(
        [page, latex].iter().all(|it| it.contains("Argument") && !it.contains("Condition") && !it.contains("typeof"))
    );
}
