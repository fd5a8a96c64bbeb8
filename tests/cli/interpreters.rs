//! Evaluation, soundness, and testing interpreters.

use crate::support::{Scratch, column, in_project};

#[test]
fn eval_tells_values_errors_stuck_programs_and_endless_ones_apart() {
    let scratch = Scratch::new();
    let programs =
        ["(1 + 2, \"a\")", "1 / 0", "1 + true", "def f[](x: Int): Int = f[](x) f[](1)", "(x: Int) => x", "1 +"];
    programs.iter().enumerate().for_each(|(index, program)| scratch.write(&index.to_string(), program));
    for engine in ["compiled", "scryer"] {
        let rows = scratch
            .run(&format!("inhabit eval simplescala --engine {engine} --fuel 5000 --format jsonl 0 1 2 3 4 5"))
            .exits(1)
            .rows();
        assert_eq!(column(&rows, "outcome"), ["value", "error", "stuck", "out-of-fuel", "value", "syntax-error"]);
        assert_eq!(column(&rows, "value"), ["(3, \"a\")", "", "", "", "<closure>", ""]);
        assert_eq!(rows[1]["message"], "division_by_zero");
    }
    scratch.run("inhabit eval simplescala 0 1 3").exits(0);
    scratch.run("inhabit eval lambda 0").fails_with("no evaluation rules");
}

#[test]
fn the_bundled_evaluators_give_known_values() {
    let scratch = Scratch::new();
    scratch.write("closures", format!("{}{{call f 1}}{}", "{with {f {fun {x} x}} ".repeat(200), "}".repeat(200)));
    scratch.write("too-early", "{rec {x : Number {+ x 1}} x}");
    for (language, file, expected) in [
        ("picky", in_project("corpus/picky/closure.picky"), "value: 7"),
        ("picky-infer", scratch.path("closures"), "value: 1"),
        ("picky-data", in_project("corpus/picky-data/sum.picky"), "value: 42"),
        ("picky-data", scratch.path("too-early"), "error: used_before_its_definition"),
        ("imp", in_project("corpus/imp/sum.imp"), "value: 15"),
        (
            "poly-stlc",
            in_project("corpus/poly-stlc/map.stlc"),
            "value: (([cons @ (list int)] (([cons @ int] 2) [nil @ int])) [nil @ (list int)])",
        ),
    ] {
        assert_eq!(
            scratch.run(&format!("inhabit eval {language} < '{}'", file.display())).exits(0).stdout,
            format!("-: {expected}\n")
        );
    }
}

#[test]
#[ignore = "slow tier"]
fn soundness_finds_each_of_redexs_faults_and_none_in_the_bundled_languages() {
    let (scratch, faults) = (Scratch::new(), in_project("prolog/faults").read_dir().unwrap());
    let faults: Vec<_> = faults.map(|fault| fault.unwrap().path()).collect();
    assert_eq!(faults.len(), 18);
    for fault in faults {
        let row =
            scratch.run(&format!("inhabit soundness '{}' --format jsonl", fault.display())).exits(1).rows().remove(0);
        assert!(row["size"].as_u64().unwrap() <= 9, "{row}");
        scratch.write("witness", row["program"].as_str().unwrap());
        scratch.run(&format!("inhabit check '{}' witness", fault.display())).exits(0);
    }
    for language in ["stlc", "poly-stlc", "picky", "picky-infer", "picky-data", "imp", "simplescala"] {
        assert_eq!(scratch.run(&format!("inhabit soundness {language} --count 3000")).exits(0).stdout, "");
    }
}

/// A batch interpreter for Picky, with `less` as its `<`. Gives the option that names it.
fn interpreter(scratch: &Scratch, name: &str, less: &str) -> String {
    let script = format!(
        r#"
import re, sys
def read(tokens):
    token = tokens.pop()
    if token != "{{": return token
    form = []
    while tokens[-1] != "}}": form.append(read(tokens))
    tokens.pop()
    return form
def run(e, env):
    if isinstance(e, str): return env[e] if e in env else int(e)
    if e[0] == "fun": return lambda v: run(e[2], {{**env, e[1][0]: v}})
    if e[0] == "with": return run(e[2], {{**env, e[1][0]: run(e[1][1], env)}})
    if e[0] == "if": return run(e[2] if run(e[1], env) else e[3], env)
    a, b = run(e[1], env), run(e[2], env)
    return a(b) if e[0] == "call" else {{"+": a + b, "-": a - b, "<": {less}, "=": a == b}}[e[0]]
def answer(path):
    return run(read(re.findall(r"[{{}}]|[^\s{{}}]+", open(path).read())[::-1]), {{}})
for path in sys.stdin: print("accept", answer(path.strip()), flush=True)
"#
    );
    scratch.write(&format!("{name}/run.py"), script);
    format!("--checker '{name}=python3 {name}/run.py'")
}

#[test]
fn an_interpreter_is_held_against_the_evaluation_rules() {
    let scratch = Scratch::new();
    let checkers = [interpreter(&scratch, "right", "a < b"), interpreter(&scratch, "wrong", "a <= b")].join(" ");
    scratch.run(&format!("inhabit fuzz picky {checkers} --batch --compare-values --count 600 --out out")).exits(1);
    let [finding] = &scratch.rows("out/findings.jsonl")[..] else { panic!("{}", scratch.read("out/findings.jsonl")) };
    assert_eq!((&finding["checker"], &finding["kind"]), (&"wrong".into(), &"wrong-value".into()));
    assert!(finding["size"].as_u64().unwrap() <= 8 && finding["diagnosis"][0]["rule"] == "comparison", "{finding}");
    let id = finding["id"].as_str().unwrap();
    scratch.run(&format!("inhabit replay out {id}")).exits(1);
    scratch.run(&format!("inhabit replay out {id} --run 'python3 right/run.py'")).exits(0);
}

#[test]
#[ignore = "slow tier"]
fn without_evaluation_rules_interpreters_are_held_against_each_other() {
    let scratch = Scratch::new();
    scratch.run("inhabit new bare --from picky && rm bare/eval.pl").exits(0);
    let [wrong, one, other] = [("wrong", "a <= b"), ("one", "a < b"), ("other", "b > a")]
        .map(|(name, less)| interpreter(&scratch, name, less));
    let fuzz = "inhabit fuzz bare --batch --compare-values --count 1500 --out out --fresh";
    scratch.run(&format!("{fuzz} {wrong} {one} {other}")).exits(1);
    assert_eq!(column(&scratch.rows("out/findings.jsonl"), "checker"), ["wrong"]);
    scratch.run(&format!("{fuzz} {one} {other}")).exits(0);
    scratch.run(&format!("{fuzz} {one}")).fails_with("no other to be compared with");
    let silent = "inhabit fuzz bare --compare-values --count 5 --out silent --checker a=true --checker b=false";
    scratch.run(silent).fails_with("printed no value");
}

#[test]
#[ignore = "slow tier"]
fn a_suite_with_values_grades_interpreters() {
    let scratch = Scratch::new();
    let script =
        |language: &str| format!("inhabit eval {language} \"$1\" > result || exit 1\nsed 's/.*value: //' result");
    scratch.write("class/right/run.sh", script("picky"));
    scratch.write("class/wrong/run.sh", script("./slip.pl"));
    scratch.write(
        "class/wrong/slip.pl",
        ":- extends(picky). :- remove(operation/4).
        operation(Op, A, B, num(N)) :- member(Op, [+, -]), N is A + B.
        operation(<, A, B, bool(H)) :- ( A < B -> H = true ; H = false ).
        operation(=, A, B, bool(H)) :- ( A =:= B -> H = true ; H = false ).",
    );
    scratch.run("inhabit suite picky --compare-values --max 45 --out suite").exits(0);
    let cases = scratch.rows("suite/cases.jsonl");
    assert!(cases.len() <= 45 && cases.iter().all(|case| case["value"].is_string() == case["type"].is_string()));
    let grade = "--no-sandbox --run 'sh run.sh {}' --compare-values --out grades --format jsonl";
    let rows = scratch.run(&format!("inhabit grade suite class {grade}")).exits(0).rows();
    assert_eq!(rows[0]["score"], 1.0);
    assert_eq!(column(rows[1]["diagnoses"].as_array().unwrap(), "rule"), ["arithmetic"]);
    scratch
        .run(&format!("inhabit suite picky --max 9 --out plain && inhabit grade plain class {grade}"))
        .fails_with("has no values");
}

#[test]
fn a_checker_with_no_occurs_check_is_named_as_such() {
    let scratch = Scratch::new();
    let checker = "--checker 'm=inhabit check picky-infer --batch --mutant type_equality.no-occurs-check'";
    let summary =
        scratch.run(&format!("inhabit fuzz picky-infer --batch {checker} --count 600 --out out")).exits(1).stdout;
    assert!(summary.contains("1 finding") && summary.contains("it has no occurs check"), "{summary}");
}
