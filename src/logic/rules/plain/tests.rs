//! Typecheckers as people write them, with no thought of generation.

use crate::language::Language;
use crate::logic::engine::EngineKind::Compiled;
use crate::programs::generate::Kind;
use crate::testing::{from_text, load_error, sampled};

fn verdict(language: &Language, text: &str) -> String {
    let verdict = language.check(&language.parse(text).unwrap());
    verdict.typing().map_or(verdict.name().to_owned(), |typing| language.type_text(&typing.program_type))
}

/// Near misses come, each rule is used, and each program reads back.
#[track_caller]
fn assert_generates(language: &Language) {
    let cases = sampled(language, Kind::Mixed, 1..=25, 120);
    let used: Vec<_> = cases.iter().filter_map(|it| it.specimen.verdict.typing()).flat_map(|it| &it.rules).collect();
    for rule in language.engine.rules.names() {
        assert!(used.contains(&&rule), "{rule}");
    }
    assert!(cases.iter().all(|case| language.parse(&case.text).unwrap() == case.specimen.program));
}

fn blocks<'a>(page: &'a str, kind: &str) -> Vec<&'a str> {
    page.split("```").filter_map(|block| block.strip_prefix(kind)).collect()
}

#[test]
fn the_manuals_example_gets_the_declarations_that_it_shows() {
    let page = include_str!("../../../../docs/existing-checkers.md");
    let language = from_text(blocks(page, "prolog")[0], Compiled);
    assert_eq!(language.guesses.as_deref(), Some(blocks(page, "text")[0].trim()));
    assert_eq!(verdict(&language, "app(lam(x, int, x), 1)"), "int");
    assert_generates(&language);
}

#[test]
fn each_recipe_gives_its_verdicts_and_generates() {
    let recipes: Vec<&str> = include_str!("../../../../docs/recipes.md").split("\n## ").skip(1).collect();
    assert_eq!(recipes.len(), 4);
    for recipe in recipes {
        let language = from_text(blocks(recipe, "prolog")[0], Compiled);
        for (program, expected) in recipe.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | ")) {
            assert_eq!(verdict(&language, program), expected.trim_matches(['`', ' ', '|']), "{program}");
        }
        assert_generates(&language);
    }
}

#[test]
fn statements_drivers_tests_and_an_evaluator_are_told_apart() {
    let language = from_text(
        ":- module(checker, [check/2, op(600, xfy, =>>)]).
        :- use_module(library(assoc)).
        :- dynamic global/2.
        :- initialization(main).
        eval(num(N), N). eval(flag_bool(B), B). eval(id(_), 0). eval(add(A, B), N) :- eval(A, X), eval(B, Y), N is X + Y.
        evaluate(E, V) :- lacking(E, V).
        word(yes) --> [y].
        prog(body(Ss)) :- empty_assoc(Env), stmts(Ss, Env).
        stmts([], _).
        stmts([S|Ss], Env) :- stmt(S, Env, Next), !, stmts(Ss, Next).
        stmt(X =>> E, Env, Next) :- exp(E, T, Env), put_assoc(X, Env, T, Next).
        stmt(show(E), Env, Env) :- exp(E, T, Env), ( T \\= bool -> writeln(ok) ; throw(unshowable(T)) ).
        exp(num(_), int, _).
        exp(flag_bool(_), bool, _).
        exp(id(X), T, Env) :- ( get_assoc(X, Env, T) ; global(X, T) ).
        exp(E, int, Env) :- E = add(A, B), exp(A, S, Env), exp(B, T, Env), S == int, T == int.
        main :- read(P), ( prog(P) -> print(ok) ; halt(1) ).
        :- begin_tests(exp). test(one) :- exp(num(1), int, _). :- end_tests(exp).",
        Compiled,
    );
    let guesses = language.guesses.as_deref().unwrap();
    for line in
        ["judgement(exp/3, 1)", "judgement(stmt/3, 1)", "binder((=>>)/2, 1)", "ok) :- prog(Program)", "[true, f"]
    {
        assert!(guesses.contains(line), "{guesses}");
    }
    assert!(language.skipped.as_ref().unwrap().ends_with("1 directive, 1 test, 1 grammar rule"));
    assert_eq!(verdict(&language, "body([x =>> num(1), show(id(x))])"), "ok");
    assert_eq!(verdict(&language, "body([show(flag_bool(true))])"), "ill-typed");
    assert_generates(&language);
}

#[test]
fn the_entry_point_may_test_that_the_program_is_well_formed() {
    let language = from_text(
        "term(z). term(ref(X)) :- atom(X). term(abs(X, E)) :- atom(X), term(E). term(ap(F, E)) :- term(F), term(E).
        closed_type(E, T) :- term(E), type([], E, T).
        type(_, z, nat).
        type(G, ref(X), T) :- member(X:T, G).
        type(G, abs(X, E), A -> B) :- append([X:A], G, Inner), type(Inner, E, B).
        type(G, ap(F, E), B) :- type(G, F, A -> B), type(G, E, A).",
        Compiled,
    );
    assert!(
        language
            .guesses
            .as_ref()
            .unwrap()
            .ends_with("binder(abs/2, 1).\nprogram(Program, Type) :- closed_type(Program, Type).")
    );
    assert_generates(&language);
}

#[test]
fn labels_are_those_of_swi_prolog_for_floats_lambdas_and_clauses_added_at_start_up() {
    let language = from_text(
        ":- assertz(builtin(pi, num)).
        ty(_, N, num) :- number(N).
        ty(_, yes, bool).
        ty(G, v(X), T) :- ( member(X:T, G) ; builtin(X, T) ).
        ty(G, neg(E), num) :- ty(G, E, T), numeric(T).
        ty(G, any(Es), list(T)) :- maplist([E]>>ty(G, E, T), Es).
        ty(G, all(Es), list(T)) :- maplist(T/[E]>>ty(G, E, T), Es).
        numeric(T), T == num => true.
        numeric(_) => fail.
        report(E, R) :- ( ty([], E, T) -> R = ok(T) ; R = error ).
        whole(E, T) :- ty([e:num], E, T), writeln(T).",
        Compiled,
    );
    for (program, expected) in [
        ("neg(1.5)", "num"),
        ("neg(yes)", "ill-typed"),
        ("all([v(pi), v(e)])", "list(num)"),
        ("any([1, yes])", "list(A)"),
        ("all([1, yes])", "ill-typed"),
    ] {
        assert_eq!(verdict(&language, program), expected, "{program}");
    }
}

#[test]
fn a_cyclic_type_has_no_verdict_unless_the_file_asks_for_the_occurs_check() {
    let rules = "type(G, v(X), T) :- member([X, T], G).
        type(G, l(X, E), A -> B) :- type([[X, A]|G], E, B).
        type(G, a(F, E), B) :- type(G, F, A -> B), type(G, E, A).";
    let checked = from_text(&format!(":- set_prolog_flag(occurs_check, true). {rules}"), Compiled);
    assert_eq!(verdict(&checked, "l(x, a(v(x), v(x)))"), "ill-typed");
    assert_eq!(verdict(&from_text(rules, Compiled), "l(x, a(v(x), v(x)))"), "unknown");
    // The pair `[X, T]` does not make names and types one kind of term.
    assert!(sampled(&checked, Kind::Mixed, 2..=15, 100).iter().all(|case| !case.text.contains("->")));
}

#[test]
fn declared_rules_take_bare_phrases_wrapped_names_turnstiles_and_strings() {
    let language = from_text(
        ":- op(800, xfx, =>>). :- judgement((=>>)/2, 2). :- binder((=)/2, 1). :- binder(fn/2, 1).
        _ =>> N : int :- integer(N).
        _ =>> text(S) : str :- string(S).
        G =>> ref(X) : T :- lookup(X, G, T).
        G =>> let(X = E, B) : T :- G =>> E : S, [X-S|G] =>> B : T.
        G =>> fn(ref(X), E) : to(A, B) :- [X-A|G] =>> E : B.
        G =>> add(A, B) : T :- T = int, G =>> A : int, G =>> B : int.
        G =>> all(Es) : Ts :- is_list(Es), maplist([E, T]>>(G =>> E : T), Es, Ts).",
        Compiled,
    );
    assert_eq!(verdict(&language, "let(x = text(\"a\"), all([ref(x), 1]))"), "[str, int]");
    assert_eq!(verdict(&language, "text([a])"), "ill-typed");
    assert_generates(&language);
}

#[test]
fn what_cannot_run_is_named_with_what_to_write() {
    let rules = "type(one, int). type(neg(E), int) :- type(E, int).";
    for (more, words) in [
        ("type(let(X, E), T) :- type(E, T), assertz(has(X, T)).", "assertz/1 changes the database"),
        ("type(try(E), T) :- catch(type(E, T), _, fail).", "catch/3 cannot run backwards"),
        (":- if(fail). type(two, int). :- endif.", "conditional loading"),
        ("term_expansion(a, b).", "write out the clauses"),
        (":- judgemnt(type/2, 1).", "unknown declaration judgemnt"),
    ] {
        assert!(load_error(&format!("{rules} {more}")).contains(words), "{more}");
    }
}

#[test]
fn small_things_that_stop_a_first_try_are_said_plainly() {
    let rules = ":- judgement(t/2, 1). t(z, nat). t(y, nat). malformed(z, [\"it needs\", '#lists']).";
    assert_eq!(from_text(rules, Compiled).parse("z").unwrap_err().to_string(), "it needs #lists");
    assert!(!from_text(":- judgement(t/2, 1). t(wrap(E), T) :- t(E, T).", Compiled).engine.rules.has_a_base_case());
    let endless = ":- judgement(t/2, 1). t(z, nat) :- findall(T, kind(T), _). kind(int). kind(list(T)) :- kind(T).";
    let language = from_text(endless, crate::logic::engine::EngineKind::Scryer);
    assert_eq!(language.check_within(&language.engine, &language.parse("z").unwrap(), 5000).name(), "unknown");
}

#[test]
fn a_subtype_of_a_sum_has_fewer_parts() {
    let rules = ":- include(library(subtyping)). :- judgement(t/2, 1).
        t(sub(S, T), top) :- subtype(S, T).
        t(join(S, T), U) :- join(S, T, U).
        is_sum(variant).
        parts(variant(Labels), variant, [], Parts) :- maplist([L, part(L, covariant, top)]>>true, Labels, Parts).";
    let language = from_text(rules, Compiled);
    assert_eq!(verdict(&language, "sub(variant([a]), variant([a, b]))"), "top");
    assert_eq!(verdict(&language, "sub(variant([a, b]), variant([a]))"), "ill-typed");
    assert_eq!(verdict(&language, "join(variant([a]), variant([b]))"), "variant([a, b])");
}
