//! The two engines held against each other, and against Prolog's known answers.

use super::{Cause, EngineKind};
use crate::language::Verdict;
use crate::logic::choices::Choices;
use crate::logic::term::Term;
use crate::programs::generate::Kind;
use crate::testing::{
    ENGINES, all_bundled, bundled, first_enumerated, from_text, is_enumerable, is_large, mixed, mutants, sampled, share,
};

const SKELETON: &str = ":- judgement(program/2, 1). program(unused, unused).\n";

#[test]
fn the_engines_agree_on_verdicts_types_and_derivations() {
    for compiled in all_bundled() {
        let scryer = bundled(&compiled.files.name, EngineKind::Scryer);
        for case in mixed(compiled).iter().take(share(compiled, 120) as usize) {
            assert_eq!(scryer.check(&case.specimen.program), case.specimen.verdict, "{}", case.text);
        }
    }
}

#[test]
fn the_engines_agree_on_what_each_mutant_says() {
    for compiled in all_bundled() {
        let scryer = bundled(&compiled.files.name, EngineKind::Scryer);
        let (mutants, on_scryer) = (mutants(compiled), mutants(scryer));
        let near_misses = mixed(compiled).iter().filter(|case| case.specimen.verdict == Verdict::IllTyped);
        for case in near_misses.take(share(compiled, 100) as usize) {
            let (index, program) = (case.specimen.mutant.unwrap(), &case.specimen.program);
            assert_eq!(
                on_scryer[index].check(scryer, program),
                mutants[index].check(compiled, program),
                "{}",
                mutants[index].id
            );
        }
    }
}

#[test]
fn the_engines_enumerate_the_same_programs_in_the_same_order() {
    for compiled in all_bundled().filter(|language| is_enumerable(language)) {
        let scryer = bundled(&compiled.files.name, EngineKind::Scryer);
        let texts = |language| {
            first_enumerated(language, 0..=9, share(compiled, 300) as usize)
                .into_iter()
                .map(|case| case.text)
                .collect::<Vec<_>>()
        };
        assert_eq!(texts(scryer), texts(compiled));
    }
}

#[test]
fn scryer_samples_programs_that_the_compiled_engine_labels_alike() {
    for compiled in all_bundled() {
        // Scryer takes up to a minute to find a near miss in a large language, and the first case is well-typed.
        let count = if is_large(compiled) { 1 } else { share(compiled, 12) };
        for case in sampled(bundled(&compiled.files.name, EngineKind::Scryer), Kind::Mixed, 3..=20, count) {
            assert_eq!(compiled.check(&case.specimen.program), case.specimen.verdict, "{}", case.text);
        }
    }
}

/// What `program(N, Answer)` gives on an engine, for each body in turn.
fn answers(bodies: &[&str], helpers: &str, engine: EngineKind) -> Vec<String> {
    let clauses: String =
        bodies.iter().enumerate().map(|(index, body)| format!("program({index}, Answer) :- {body}.\n")).collect();
    let language = from_text(&format!("{SKELETON}{clauses}{helpers}"), engine);
    let answer = |index| match language.check(&Term::Int(index as i64)) {
        Verdict::WellTyped(typing) => format!("{:?}", typing.program_type),
        Verdict::IllTyped => "no".to_owned(),
        Verdict::Unknown(_) => "stopped".to_owned(),
    };
    (0..bodies.len()).map(answer).collect()
}

#[test]
fn both_engines_give_prologs_answers_with_the_occurs_check() {
    let table = [
        ("X = f(X), Answer = X", "no"),
        ("( same(Y, f(Y)) -> Answer = cyclic ; Answer = checked )", "checked"),
        ("wrapped(Y, Y), Answer = Y", "no"),
        ("arg(1, f(g(X)), X), Answer = X", "no"),
        ("f(X, Y) = f(Y, g(X)), Answer = X", "no"),
        ("X \\= f(X), Answer = yes", "yes"),
        ("dif(X, Y), X = f(A), Y = f(B), A = B, Answer = X", "no"),
        ("dif(f(X, Y), f(1, 2)), X = 1, member(Y, [2, 3]), Answer = Y", "3"),
        ("freeze(X, Y is X + 1), X = 2, Answer = Y", "3"),
        ("freeze(X, member(Y, [1, 2])), X = Z, Z = go, Y > 1, Answer = Y", "2"),
        ("when((ground(X) ; nonvar(Y)), Answer = woken), X = f(Z), var(Answer), Z = 1, Y = _", "woken"),
        ("findall(X-Y, member(X, [b, a]), Answer), var(Y)", "[b-_0, a-_1]"),
        ("findall(X, first(X), Answer)", "[1]"),
        ("findall(X, (member(X, [1, 2, 3]), \\+ (member(Y, [1, 2]), !, Y = X)), Answer)", "[2, 3]"),
        ("findall(X, (once(member(X, [1, 2])) ; X = 3), Answer)", "[1, 3]"),
        ("copy_term(f(X, X, _), Answer), Answer = f(1, _, _), var(X)", "f(1, 1, _0)"),
        ("maplist(same, [1, 2], Xs), foldl(add, Xs, 10, Answer)", "13"),
        ("A is -7 // 2, B is -7 mod 2, C is -7 div 2, D is -7 rem 2, Answer = [A, B, C, D]", "[-3, 1, -4, -1]"),
        ("Answer is 9223372036854775806 + 1, integer(Answer), Answer = 9223372036854775807", "9223372036854775807"),
        ("Answer is _ + 1", "stopped"),
        ("A is -8 >> 70, B is 8 >> -1, C is 1 << -1, D is 0 << 70, Answer = [A, B, C, D]", "[-1, 16, 0, 0]"),
        ("A is 1 ^ -1, B is -1 ^ -3, C is 0 ^ 0, Answer = [A, B, C]", "[1, -1, 1]"),
        ("Answer is 2 ^ -1", "stopped"),
        ("findall(X, (member(X, [1, 2]) *-> true ; X = 3), Answer)", "[1, 2]"),
        ("atomic_list_concat([t, 105, '_', -2], Answer)", "'t105_-2'"),
        ("same(Y, _), freeze(X, T = int), freeze(X, (nonvar(T), Answer = T)), same(X, Y), Y = 1", "int"),
        ("subtract([a, b, c], [b], A), union(A, [c, d], B), delete(B, d, C), flatten([C, [[e]]], Answer)", "[a, c, e]"),
        (
            "partition([X]>>(X < 2), [1, 3, 0], A, B), msort([2, 1, 2], C), Answer = [A, B, C]",
            "[[1, 0], [3], [1, 2, 2]]",
        ),
        ("N = 10, maplist([X, Y]>>(Z is X + N, Y = Z), [1, 2], Ys), sum_list(Ys, Answer), print(Ys), nl", "23"),
        ("empty_assoc(A), put_assoc(k, A, 1, B), put_assoc(k, B, 2, C), assoc_to_list(C, Answer)", "[k-2]"),
        (
            "ord_union([a, c], [b], A), ord_del_element(A, c, B), list_to_set([x, y, x], C), Answer = B-C",
            "[a, b]-[x, y]",
        ),
        ("gensym(t, A), gensym(t, B), f(X, _) =@= f(_, X), f(X, X) \\=@= f(_, _), Answer = A-B", "t1-t2"),
        ("sort([c, f(1), 2, a, 2, g(1, 1)], Answer)", "[2, a, c, f(1), g(1, 1)]"),
        ("T =.. [f, 1], functor(T, N, A), functor(U, N, A), Answer = T-U", "f(1)-f(_0)"),
        ("lookup(x, [y-1, x-2, x-3], Answer)", "2"),
        ("findall(X-T, lookup(X, [y-1, x-2, y-3], T), Answer)", "[y-1, x-2]"),
        ("lookup(x, [K-1, x-2], Answer), K = y", "2"),
        ("lookup(X, [x-f(T)], T), Answer = X", "no"),
        ("length(L, 2), nth1(I, L, a), I > 1, append(L, ['B'], [_|Answer])", "[a, 'B']"),
    ];
    let helpers =
        "same(X, X). wrapped(X, f(X)). first(X) :- member(X, [1, 2]), !. first(3). add(X, S, T) :- T is S + X.";
    for engine in ENGINES {
        for ((body, expected), actual) in table.iter().zip(answers(&table.map(|(body, _)| body), helpers, engine)) {
            assert_eq!(actual, *expected, "{body} on {engine:?}");
        }
    }
}

fn random_term(choices: &mut Choices, depth: usize) -> String {
    match choices.below(if depth == 0 { 6 } else { 9 }) {
        0..=4 => (*choices.pick(&["X", "Y", "Z", "W", "_"])).to_owned(),
        5 => (*choices.pick(&["a", "b", "1", "[]"])).to_owned(),
        6 => format!("f({})", random_term(choices, depth - 1)),
        7 => format!("g({}, {})", random_term(choices, depth - 1), random_term(choices, depth - 1)),
        _ => format!("[{}|{}]", random_term(choices, depth - 1), random_term(choices, depth - 1)),
    }
}

/// Calls only `callees`, so that every search ends.
fn random_goal(choices: &mut Choices, callees: &[String], depth: usize) -> String {
    let terms = format!("{}, {}", random_term(choices, 2), random_term(choices, 1));
    let kind = choices.below(if depth == 0 { 8 } else { 12 });
    let mut inner = || random_goal(choices, callees, depth - 1);
    match kind {
        8 => format!("\\+ {}", inner()),
        9 => format!("({} ; {})", inner(), inner()),
        10 => format!("({} -> {} ; {})", inner(), inner(), inner()),
        11 => format!("({}, {})", inner(), inner()),
        0 => format!("dif({terms})"),
        1 => format!("copy_term({terms})"),
        2 => (*choices.pick(&["!", "var(X)", "X \\== Y", "true"])).to_owned(),
        3..=5 if !callees.is_empty() => format!("{}({terms})", choices.pick(callees)),
        _ => format!("=({terms})"),
    }
}

#[test]
fn the_engines_agree_on_all_answers_of_random_clauses() {
    let (mut helpers, mut bodies) = (String::new(), Vec::new());
    for set in 0..120 {
        let (choices, mut defined) = (&mut Choices::seeded(3, set), Vec::new());
        for name in (0..4).map(|level| format!("p{set}_{level}")) {
            for _ in 0..=choices.below(6) {
                let goals: Vec<String> = (0..choices.below(3))
                    .map(|_| random_goal(choices, &defined, 1))
                    .chain(["true".to_owned()])
                    .collect();
                helpers += &format!(
                    "{name}({}, {}) :- {}.\n",
                    random_term(choices, 2),
                    random_term(choices, 2),
                    goals.join(", ")
                );
            }
            for arguments in ["X, Y", "X, X", "g(X, a), f(Y)"] {
                bodies.push(format!("findall(X-Y, {name}({arguments}), Answer)"));
            }
            defined.push(name);
        }
    }
    let bodies: Vec<&str> = bodies.iter().map(String::as_str).collect();
    let [compiled, scryer] = ENGINES.map(|engine| answers(&bodies, &helpers, engine));
    for (index, body) in bodies.iter().enumerate() {
        assert_eq!(compiled[index], scryer[index], "{body}");
    }
    assert!(compiled.iter().filter(|answer| *answer != "[]").count() > bodies.len() / 2);
}

#[test]
fn a_looping_rule_stops_at_the_budget_under_its_name() {
    let rules = ":- judgement(t/2, 1). program(E, T) :- t(E, T). t(ok, int). t(E, T) :- rule(again), t(E, T).";
    for engine in ENGINES {
        let language = from_text(rules, engine);
        let program = language.engine.rules.program();
        let stop = language.engine.solve(program, &Term::atom("other"), 5000).unwrap_err();
        assert_eq!((stop.rule.as_str(), stop.cause), ("again", Cause::OutOfSteps));
    }
}

#[test]
fn a_type_that_doubles_at_each_step_runs_out_of_steps_not_memory() {
    let doubling = "double(0, T, T) :- !. double(N, T, U) :- M is N - 1, double(M, pair(T, T), U).";
    assert_eq!(answers(&["double(200, _, Answer)"], doubling, EngineKind::Compiled), ["stopped"]);
}
