//! Each lint with the mistake that it catches.

use crate::frontend;
use crate::language::{Files, LoadOptions};
use crate::testing::all_bundled;
use crate::text::diagnostic::{Diagnostic, Problems};

const TEMPLATE: &str = concat!(
    include_str!("../../../prolog/template/rules.pl"),
    include_str!("../../../prolog/template/syntax.pl"),
    include_str!("../../../prolog/template/eval.pl"),
);

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    match frontend::load(Files::single("test.pl", text), LoadOptions::default()) {
        Ok(language) => super::lint(&language),
        Err(error) => error.downcast::<Problems>().unwrap().0,
    }
}

/// Edits the template, and expects one diagnostic of a lint: at this text, and with these words somewhere in it.
#[track_caller]
fn catches(edits: &[(&str, &str)], code: &str, place: &str, words: &str) {
    let text = edits.iter().fold(TEMPLATE.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    });
    let all = diagnostics(&text);
    let listed = Problems(all.clone()).to_string();
    let [found] = &all.iter().filter(|diagnostic| diagnostic.code == Some(code)).collect::<Vec<_>>()[..] else {
        panic!("{listed}")
    };
    assert_eq!(found.location().unwrap().text(), place, "{listed}");
    assert!(format!("{found} {:?}", found.notes).contains(words), "{found} {:?}", found.notes);
}

#[test]
fn the_template_and_the_bundled_languages_are_clean() {
    assert_eq!(Problems(diagnostics(TEMPLATE)).to_string(), "");
    for language in all_bundled() {
        assert_eq!(Problems(super::lint(language)).to_string(), "");
    }
}

#[test]
fn a_syntax_error_is_found_at_its_token() {
    for (old, new, place, words) in [
        ("rule(plus),", "rule(plus)", "typeof", "add a comma"),
        ("rule(int).", "rule(int)", ")", "add a full stop"),
        ("rule(int).", "rule(int),", ":-", "end the clause before"),
        ("lookup(X, G, T).", "lookup(X, G, T.", "(", "never closed"),
        ("lookup(X, G, T).", "lookup(X, G, T].", "]", "expected )"),
        ("lookup(X, G, T).", "lookup (X, G, T).", "(", "no space"),
        ("lookup(X, G, T).", "Lookup(X, G, T).", "Lookup", "small letter"),
        ("lookup(X, G, T).", "lookup(X, G, T),.", ",", "nothing follows"),
        ("A < B", "A <= B", "<=", "write =<"),
        ("program(E, T) :-", "program(E, T) :−", "−", "plain -"),
        ("% Argument 2", "// Argument 2", "//", "comments start with %"),
    ] {
        catches(&[(old, new)], "syntax", place, words);
    }
}

#[test]
fn every_clause_that_does_not_read_is_reported() {
    let text = TEMPLATE.replace("rule(plus),", "rule(plus)").replace("rule(let),", "rule(let)");
    assert_eq!(diagnostics(&text).len(), 2);
}

#[test]
fn an_unknown_name_gets_the_near_one() {
    catches(&[("lookup(X, G, T)", "lokup(X, G, T)")], "unknown-predicate", "lokup(X, G, T)", "did you mean lookup/3?");
    catches(&[("type_ok(Param)", "typeOk(Param)")], "unknown-predicate", "typeOk(Param)", "did you mean type_ok/1?");
    catches(&[("typeof(G, Then, T)", "typeof(Then, T)")], "unknown-predicate", "typeof(Then, T)", "typeof/3?");
    catches(&[("rule(if)", "rul(if)")], "unknown-predicate", "rul(if)", "did you mean rule/1?");
    catches(&[(":- delay", ":- dealy")], "declaration", "dealy(type_ok/1)", "did you mean delay?");
    catches(&[("exp(Value)", "expr(Value)")], "syntax-table", LET, "did you mean exp?");
}

const LET: &str = r#"syntax(exp, let(X, Value, Body), ["let ", variable(X), " =", hang(expr(Value)), " in", line, exp(Body)], [right(1)])"#;

#[test]
fn a_singleton_variable_is_found() {
    let edits = [("typeof(G, Else, T)", "typeof(G, Else, Then), typeof(G, Els, T)")];
    catches(&edits, "singleton", "Els", "did you mean Else?");
}

#[test]
fn a_rule_that_never_fires_is_shown_with_what_stops_it() {
    let contradiction = [("typeof(G, Else, T).", "typeof(G, Else, T),\n    member(T, []).")];
    catches(&contradiction, "never-fires", "member(T, [])", "rule if never fires: premise 4 never holds");
    let misspelt = [
        ("program(E, T) :-", "typeof(_, not(E), bool) :- typeof([], E, boool).\nprogram(E, T) :-"),
        ("type_ok(Param),", "early(type_ok(Param)),"),
    ];
    catches(&misspelt, "never-fires", "typeof([], E, boool)", "did you mean bool/0?");
    let hidden = [("type_ok(int).", "typeof(_, int(0), int) :- rule(zero).\ntype_ok(int).")];
    catches(&hidden, "never-fires", "typeof(_, int(0), int)", "another rule first");
    let stray = [("typeof(G, less(", "typof(G, less(")];
    catches(&stray, "never-fires", "typof(G, less(Left, Right), bool)", "did you mean typeof/3?");
}

#[test]
fn a_helper_that_is_not_called_is_not_taken_for_a_slip() {
    catches(&[("type_ok(int).", "typeoff(int).\ntype_ok(int).")], "never-fires", "typeoff(int)", "call it from a rule");
}

#[test]
fn a_judgement_with_the_wrong_argument_as_its_syntax_is_found() {
    for wrong in ["typeof/3, 1", "typeof/3, 3"] {
        catches(&[("typeof/3, 2", wrong)], "judgement", "int(_)", "judgement(typeof/3, 2)");
    }
}

#[test]
fn an_environment_that_lookup_cannot_read_is_found() {
    catches(&[("[X-Bound|G]", "[X:Bound|G]")], "environment", "[X:Bound|G]", "Name-Value");
    catches(&[("[X-Bound|G]", "[X-Bound, G]")], "environment", "G", "put | before the rest");
    let named = [("typeof([X-Bound|G]", "Inner = [(X, Bound)|G], typeof(Inner")];
    catches(&named, "environment", "[(X, Bound)|G]", "Name-Value");
    for swapped in ["lookup(G, X, T)", "lookup(X, T, G)"] {
        catches(&[("lookup(X, G, T)", swapped)], "environment", swapped, "lookup(Name, Environment, Value)");
    }
}

#[test]
fn a_premise_that_cannot_run_backwards_is_found() {
    catches(&[("rule(let),", "rule(let), Bound \\= bool,")], "cannot-run-backwards", "Bound \\= bool", "dif(A, B)");
    let compared = [("int(_), int) :-\n    rule(int).", "int(N), int) :- rule(int), N >= 0.")];
    catches(&compared, "cannot-run-backwards", "N >= 0", "no value yet");
    let guessed = [
        ("int(_), int) :-\n    rule(int).", "int(N), int) :- rule(int), ( N == 1 -> fail ; N \\== 0, N \\== 2 )."),
        ("[1, 0, 2, 7, -1, 42]", "[0, 0, 7]"),
    ];
    catches(&guessed, "cannot-run-backwards", "N \\== 0", "then fails the check");
}

#[test]
fn checking_that_loops_is_found() {
    let subsumption = [("type_ok(int).", "typeof(G, E, int) :- rule(sub), typeof(G, E, T), T = bool.\ntype_ok(int).")];
    catches(&subsumption, "loop", "typeof(G, E, T)", "rule sub, premise 1");
}

#[test]
fn checking_that_is_exponential_is_found() {
    let overloaded = "typeof(G, plus(A, B), int) :- rule(count), typeof(G, A, int), typeof(G, B, bool).\ntype_ok(int).";
    catches(
        &[("type_ok(int).", overloaded)],
        "exponential",
        "typeof(G, plus(Left, Right), int)",
        "rules plus and count",
    );
}

#[test]
fn a_lookup_that_sees_shadowed_names_is_found() {
    catches(&[("lookup(X, G, T)", "member(X-T, G)")], "ambiguous", "member(X-T, G)", "Use lookup/3");
}

#[test]
fn missing_syntax_is_found_at_the_rule() {
    catches(
        &[("syntax(exp, less(", "syntax(exp, les(")],
        "missing-syntax",
        "less(Left, Right)",
        "exp has no syntax for less(",
    );
    catches(&[("syntax(type, bool, [\"Bool\"]).", "")], "missing-syntax", "bool", "type has no syntax for bool");
}

#[test]
fn syntax_that_does_not_read_back_is_found_at_its_production() {
    let arrow = r#"syntax(type, arrow(A, B), [type(A), " -> ", type(B)], [right(1)])"#;
    catches(&[(":- brackets(type, \"(\", \")\").", "")], "read-back", arrow, "declare brackets");
    let truth = r#"syntax(exp, bool(false), ["true"])"#;
    catches(&[(r#"syntax(exp, bool(false), ["false"])"#, truth)], "read-back", truth, "reads as bool(true)");
}

#[test]
fn what_needs_scryer_is_noted() {
    catches(
        &[("lookup(X, G, T)", "lookup(X, G, T), atom_length(X, _)")],
        "slow-engine",
        "atom_length(X, _)",
        "calls atom_length/2",
    );
}

#[test]
fn a_helper_is_blamed_when_it_cannot_run_backwards_or_never_ends() {
    for (rules, code, place, words) in [
        (
            "ty(lit(N), nat) :- natural(N). ty(neg(E), nat) :- ty(E, nat). natural(N) :- integer(N), N >= 0.",
            "cannot-run-backwards",
            "integer(N)",
            "natural/1",
        ),
        (
            ":- delay(ok/1). ok(int). ok(to(A, B)) :- ok(A), ok(B). ty(one, int). ty(fn(E), to(A, B)) :- ty(E, B), ok(A).",
            "loop",
            "ok(B)",
            "ok/1 makes up terms without end",
        ),
    ] {
        let found = diagnostics(&format!(":- judgement(ty/2, 1). {rules}"));
        assert_eq!((found[0].code, found[0].location().unwrap().text()), (Some(code), place));
        assert!(found[0].to_string().contains(words), "{}", found[0]);
    }
}

#[test]
fn a_program_needs_no_type_to_print_and_a_list_of_names_takes_its_class() {
    let rules = r#":- judgement(ok/1, 1). program(P, ok) :- ok(P).
        ok(p(A, Bs)) :- fresh(class, A), maplist(fresh(class), Bs).
        :- token(class, upper, ['A', 'B']). :- start(p, type).
        syntax(p, p(A, Bs), [class(A), list(class, Bs, [before(" ")])]). syntax(type, t, ["t"])."#;
    assert_eq!(Problems(diagnostics(rules)).to_string(), "");
}

#[test]
fn the_recipes_are_clean() {
    for rules in include_str!("../../../docs/recipes.md").split("```").filter_map(|block| block.strip_prefix("prolog"))
    {
        assert_eq!(Problems(diagnostics(rules)).to_string(), "");
    }
}
