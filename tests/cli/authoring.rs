//! Bringing a language of one's own.

use crate::support::{Scratch, column, in_project};

#[test]
#[ignore = "slow tier"]
fn the_tutorial_works_as_written() {
    let scratch = Scratch::new();
    scratch.write("imp_checker.py", std::fs::read(in_project("docs/tutorial/imp_checker.py")).unwrap());
    let (mut output, mut commands) = (String::new(), 0);
    for block in include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        match info.split_once(' ').unwrap_or((info, "")) {
            ("prolog", file) => {
                let before = std::fs::read_to_string(scratch.path(file)).map(|text| text + "\n").unwrap_or_default();
                scratch.write(file, before + text);
            }
            ("sh", exit) => {
                let code = exit.strip_prefix("exit=").map_or(0, |code| code.parse().unwrap());
                (output, commands) = (scratch.run(&format!("set -e\n{text}")).exits(code).stdout, commands + 1);
            }
            _ => text.lines().for_each(|line| assert!(output.contains(line), "{line} is not in\n{output}")),
        }
    }
    assert!(commands > 5);
    assert_eq!(scratch.read("my-imp/syntax.pl"), scratch.read("copy/syntax.pl"));
}

#[test]
fn a_new_language_works_and_overwrites_nothing() {
    let scratch = Scratch::new();
    scratch
        .run("inhabit new 'mon café' && inhabit lint 'mon café' && inhabit generate 'mon café' --kind mixed")
        .exits(0);
    scratch.write("mon café/rules.pl", "mine");
    scratch.run("inhabit new 'mon café' --from stlc").fails_with("already holds other things");
    assert_eq!(scratch.read("mon café/rules.pl"), "mine");
    scratch.run("inhabit new other --from nowhere").fails_with("neither a folder nor a bundled language");
    assert!(!scratch.path("other").exists());
}

const BARE: &str = "
typeof(Gamma, variable(X), Type) :- member(pair(X, Type), Gamma).
typeof(_, text(_), textType).
typeof(_, number(_), numberType).
typeof(Gamma, join(A, B), textType) :- typeof(Gamma, A, textType), typeof(Gamma, B, textType).
typeof(Gamma, lambda(X, T1, E), funType(T1, T2)) :- typeOk(T1), put(Gamma, X, T1, Inner), typeof(Inner, E, T2).
typeof(Gamma, apply(F, E), T2) :- typeof(Gamma, F, funType(T1, T2)), typeof(Gamma, E, T1).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
put([], K, V, [pair(K, V)]).
put([pair(K, _)|Rest], K, V, [pair(K, V)|Rest]) :- !.
put([Other|Rest], K, V, [Other|More]) :- put(Rest, K, V, More).
typeOk(textType).
typeOk(numberType).
typeOk(funType(A, B)) :- typeOk(A), typeOk(B).

:- judgement(typeof/3, 2).
:- binder(lambda/3, 1).
:- hole(text/1, 1, string).
";

#[test]
fn bare_rules_generate_after_a_few_declarations() {
    let scratch = Scratch::new();
    scratch.write("bare.pl", BARE);
    for engine in ["compiled", "scryer"] {
        let rows = scratch
            .run(&format!("inhabit generate bare.pl --engine {engine} --count 40 --format jsonl"))
            .exits(0)
            .rows();
        let programs = column(&rows, "program").concat();
        assert!(
            ["lambda(x, ", "variable(x)", "text(foo)", "number(1)"].iter().all(|part| programs.contains(part)),
            "{programs}"
        );
    }
    scratch.run("inhabit lint bare.pl").exits(0);
    let mutants = scratch.run("inhabit mutants bare.pl").exits(0).stdout;
    assert!(!mutants.contains("put.1.leaks") && !mutants.contains("(rule member"), "{mutants}");
    let mutant = "inhabit check bare.pl --batch --mutant apply.2.any-type";
    let found =
        scratch.run(&format!("inhabit fuzz bare.pl --batch --checker 'm={mutant}' --count 200 --out out")).exits(1);
    assert!(found.stdout.contains("(rule apply, premise 2)"), "{}", found.stdout);
}

#[test]
fn a_language_adds_replaces_and_removes_the_rules_of_another() {
    let scratch = Scratch::new();
    scratch.run("inhabit new base && inhabit new next --extends base && inhabit lint next").exits(0);
    scratch.write(
        "years/this/rules.pl",
        r#":- extends("../../base").
           :- remove(less).
           :- remove(syntax(exp, let(_, _, _))).
           :- remove(let).
           typeof(G, if(C, A, B), T) :- rule(if), typeof(G, C, int), typeof(G, A, T), typeof(G, B, T).
           typeof(_, unit, unit).
           type_ok(unit).
           syntax(exp, unit, ["()"]).
           syntax(type, unit, ["Unit"]).
           syntax(type, int, ["Number"])."#,
    );
    let programs = ["if 0 then () else ()", "if true then 1 else 2", "1 < 2", "let x = 1 in x", "fun (let: Unit) => 1"];
    programs.iter().enumerate().for_each(|(index, program)| scratch.write(&index.to_string(), program));
    scratch.run("inhabit new copy --from years/this").exits(0);
    for language in ["years/this", "copy"] {
        let rows = scratch.run(&format!("inhabit check {language} --format jsonl 0 1 2 3 4")).exits(1).rows();
        assert_eq!(column(&rows, "verdict"), ["well-typed", "ill-typed", "ill-typed", "syntax-error", "well-typed"]);
        assert_eq!(rows[4]["type"], "Unit -> Number");
    }
    // A campaign holds the whole line of languages.
    scratch.run("inhabit fuzz years/this --checker yes=true --count 20 --out out").exits(1);
    let id = column(&scratch.rows("out/findings.jsonl"), "id")[0].to_owned();
    scratch.run(&format!("rm -r base years && inhabit replay out {id}")).exits(1);
}

#[test]
fn what_cannot_be_extended_or_removed_is_refused() {
    let scratch = Scratch::new();
    for (rules, message) in [
        (":- extends(\"a.pl\").", "extends itself"),
        (":- extends(stlcc).", "neither a folder nor a bundled language"),
        (":- extends(stlc). :- extends(lambda).", "at most one"),
        (":- extends(stlc). :- remove(aply).", "did you mean apply?"),
        (":- extends(stlc). :- binder(fun/3, 1).", "no clause has fun/3"),
    ] {
        scratch.write("a.pl", rules);
        scratch.run("inhabit generate a.pl").fails_with(message);
    }
}

#[test]
fn lint_gives_file_line_and_column_and_other_commands_share_its_errors() {
    let scratch = Scratch::new();
    scratch.write("mine/rules.pl", ":- judgement(t/2, 1).\nt(é, int) :-\n\tt(é, int), lokup(a, [], _).\n");
    let ran = scratch.run("inhabit lint mine --format jsonl").exits(1);
    let expected = serde_json::json!({
        "severity": "error", "lint": "unknown-predicate", "file": "mine/rules.pl", "line": 3, "column": 13,
        "message": "unknown predicate lokup/3", "notes": [], "help": "did you mean lookup/3?",
    });
    assert_eq!(ran.rows(), [expected]);
    let shown = scratch.run("inhabit lint mine").exits(1).stdout;
    assert!(shown.contains("--> mine/rules.pl:3:13") && !shown.contains('\u{1b}'), "{shown}");
    scratch.run("inhabit generate mine").fails_with(&shown);
    assert!(scratch.run("CLICOLOR_FORCE=1 NO_COLOR= inhabit lint mine").stdout.contains('\u{1b}'));
}

#[test]
fn stats_tell_sizes_rules_variables_and_waste() {
    let scratch = Scratch::new();
    scratch.write("a.pl", ":- extends(stlc).\ntypeof(G, apply(F, F), int) :- rule(never), typeof(G, F, _), fail.");
    let stats =
        scratch.run("inhabit generate a.pl --stats --count 200 --size 9 --format jsonl").exits(0).rows().remove(0);
    assert_eq!(stats["sizes"], serde_json::json!({ "9": 200 }));
    let uses = |name: &str| {
        stats["rules"].as_array().unwrap().iter().find(|it| it["rule"] == name).unwrap()["uses"].as_u64().unwrap()
    };
    assert_eq!(
        (["int", "constant", "var", "lambda", "apply"].map(uses).iter().sum::<u64>(), uses("never")),
        (9 * 200, 0)
    );
    assert_eq!(stats["names"]["bound"], uses("lambda"));
    assert!((1..=uses("var")).contains(&stats["names"]["used"].as_u64().unwrap()));
    assert!(column(stats["search"]["wasted"].as_array().unwrap(), "cause").contains(&"rule never, premise 2 fails"));
}

#[test]
fn stats_give_no_share_of_used_variables_where_unbound_names_are_accepted() {
    let scratch = Scratch::new();
    let anything = "typeof(G, var(X), _) :- rule(var), generating(lookup(X, G, _)).";
    scratch.write("a.pl", format!(":- extends(lambda).\n{anything}"));
    let stats = scratch.run("inhabit generate a.pl --stats --format jsonl").exits(0).rows().remove(0);
    assert!(stats["names"]["bound"].as_u64().unwrap() > 0 && stats["names"]["used"].is_null());
    assert!(scratch.run("inhabit generate a.pl --stats").exits(0).stdout.contains("use not measured"));
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let scratch = Scratch::new();
    let rules = "% Règles\n:- extends(simplescala).\ntypeof(_, _, string(_), string) :-\n    rule(string).\n";
    let program = "// déjà vu\n{\n    val s = \"naïve\"\n    s + 17\n}\n";
    let savings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n"))),
        |text| text.replace("    ", "\t").trim_end().into(),
        |text| text.replace("    ", "\u{a0}").into(),
    ];
    for save in savings {
        scratch.write("répertoire/rules.pl", save(rules));
        scratch.write("é", save(program));
        let row = scratch.run("inhabit explain répertoire é --format jsonl").exits(1).rows().remove(0);
        assert_eq!((&row["rule"], &row["found"]), (&"plus_string".into(), &"Int".into()));
        let [start, end] = ["start", "end"].map(|side| row["error_source"][0][side].as_u64().unwrap() as usize);
        assert!([b"17".to_vec(), utf16("17")].contains(&save(program)[start..end].to_vec()), "{row}");
    }
}

#[test]
fn rules_past_the_limits_are_refused() {
    let scratch = Scratch::new();
    scratch.write("deep.pl", format!("t({}a{}).", "f(".repeat(100_000), ")".repeat(100_000)));
    scratch.run("inhabit generate deep.pl").fails_with("nested deeper than the limit");
    scratch.write("long.pl", format!("t :- {}true.", "true, ".repeat(200_000)));
    scratch.run("inhabit generate long.pl").fails_with("longer than the limit");
    scratch.write("large.pl", vec![b' '; 17 << 20]);
    scratch.run("inhabit lint large.pl").fails_with("larger than the limit of 16 MiB");
}

#[test]
fn every_command_has_examples_and_completions_and_ends_quietly_on_a_closed_pipe() {
    let scratch = Scratch::new();
    let help = scratch.run("inhabit --help").exits(0).stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let completions = scratch.run("inhabit completions bash").exits(0).stdout;
    for command in listed.filter_map(|line| line.split_whitespace().next()).filter(|command| *command != "help") {
        assert!(
            scratch.run(&format!("inhabit {command} --help")).stdout.contains(&format!("  inhabit {command} ")),
            "{command}"
        );
        assert!(completions.contains(&format!("inhabit,{command})")));
    }
    scratch.write("one", "1");
    for command in
        ["generate stlc --count 100000", "completions zsh", "explain stlc one", "mutants simplescala", "languages"]
    {
        assert_eq!(scratch.run(&format!("inhabit {command} | true")).stderr, "");
    }
}

#[test]
fn the_reference_covers_every_library_predicate() {
    let read = |path: std::path::PathBuf| std::fs::read_to_string(path).unwrap();
    let reference = ["languages", "interpreters", "subtyping", "q"]
        .map(|page| read(in_project(&format!("docs/{page}.md"))))
        .concat();
    let libraries = in_project("prolog/libraries").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let text: String = libraries.chain([in_project("prolog/library.pl")]).map(read).collect();
    let headers = text.lines().filter_map(|line| line.strip_prefix("%% "));
    for name in headers.map(|header| header.split('(').next().unwrap()).filter(|name| !name.ends_with('_')) {
        assert!(reference.contains(&format!("`{name}(")) || reference.contains(&format!("`{name}/")), "{name}");
    }
}

#[test]
fn a_header_that_a_hint_fixes_stays_in_near_misses_and_in_shrunk_programs() {
    let scratch = Scratch::new();
    scratch.write(
        "a.pl",
        ":- judgement(t/2, 1). :- hole(p/2, 1, name).
        program(p(H, E), T) :- generating(H = [numbers]), t(E, T).
        t(int(N), nat) :- generating(N = 0).
        t(yes, bool).
        t(succ(E), nat) :- t(E, nat).
        t(if(C, A, B), T) :- t(C, bool), t(A, T), t(B, T).",
    );
    let made =
        scratch.run("inhabit generate a.pl --kind ill-typed --count 60 --size 3..8 --format jsonl").exits(0).rows();
    let found = scratch.run("inhabit fuzz a.pl --checker c=true --count 20 --out out --format jsonl").exits(1).rows();
    for program in column(&made, "program").into_iter().chain(column(&found, "program")) {
        assert!(program.starts_with("p([numbers], ") && !program.replace("int(0)", "").contains("int("), "{program}");
    }
}

#[test]
fn lint_knows_the_helpers_of_mistakes_and_the_mistakes_that_match_nothing() {
    let scratch = Scratch::new();
    scratch.write(
        "a.pl",
        r#":- extends(stlc).
        :- mistake(any, lookup(_, G, T), any_of(G, T), "takes any binding").
        :- mistake(idle, subtype(_, _), true, "skips subtyping").
        any_of(G, T) :- member(_-T, G)."#,
    );
    let rows = scratch.run("inhabit lint a.pl --format jsonl").rows();
    assert_eq!((column(&rows, "lint"), &rows[0]["line"]), (vec!["unmatched-mistake"], &3.into()));
    let modules = in_project("benches/planted/modules/language");
    assert!(!scratch.run(&format!("inhabit lint '{}'", modules.display())).stdout.contains("never-fires"));
}

#[test]
fn stats_name_the_clauses_and_mutants_that_nothing_reached() {
    let scratch = Scratch::new();
    scratch.write("a.pl", ":- extends(stlc).\ntypeof(G, apply(F, F), int) :- rule(never), typeof(G, F, _), fail.");
    let stats =
        scratch.run("inhabit generate a.pl --stats --kind mixed --count 300 --format jsonl").exits(0).rows().remove(0);
    let reach = &stats["reach"];
    assert_eq!(column(reach["unreached_clauses"].as_array().unwrap(), "location"), ["a.pl:2:1"]);
    let mutants = reach["unreached_mutants"].as_array().unwrap();
    assert!(mutants.contains(&"never.missing".into()) && !mutants.contains(&"apply.2.any-type".into()), "{reach}");
    assert!((1..=reach["features"].as_u64().unwrap()).contains(&reach["features_in_programs"].as_u64().unwrap()));
}

#[test]
fn lint_notes_what_nothing_reached_when_it_is_asked_to() {
    let scratch = Scratch::new();
    scratch.write("a.pl", ":- extends(stlc).\ntype_ok(odd) :- fail.");
    assert_eq!(scratch.run("inhabit lint a.pl").exits(0).stdout, "");
    let rows = scratch.run("inhabit lint a.pl --reach --format jsonl").exits(0).rows();
    let of = |lint: &str| rows.iter().filter(|row| row["lint"] == lint).cloned().collect::<Vec<_>>();
    assert_eq!(column(&of("unreached-clause"), "message"), ["no program's derivation uses type_ok(odd)"]);
    assert!(column(&of("unreached-mutant"), "message").iter().any(|message| message.contains("type_ok.odd.missing")));
    assert_eq!(of("features").len(), 1);
}

#[test]
fn a_checker_in_plain_prolog_works_with_the_files_that_it_loads_and_can_be_written_out() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("util")).unwrap();
    scratch.write("util/signs.pl", ":- module(signs, [op(500, yfx, @), small/1]).\nsmall(int).\n");
    scratch.write(
        "main.pro",
        ":- use_module(util/signs).\nty(num(_), int).\nty(yes, bool).\nty(A @ B, T) :- ty(A, T), ty(B, T), small(T).\n\
         whole(just(E), T) :- ty(E, T), print(T).\n:- halt.\n",
    );
    let ran = scratch.run("echo 'just(num(1) @ num(2))' | inhabit check main.pro").exits(0);
    assert!(ran.stdout.contains("well-typed: int") && ran.stderr.contains(":- judgement(ty/2, 1)."), "{}", ran.stderr);
    scratch.run("echo 'yes' | inhabit check main.pro --judgement ty/2").exits(0);
    scratch.run("inhabit generate main.pro --judgement tyy/2").fails_with("did you mean ty/2?");

    scratch.run("inhabit new copy --from main.pro").exits(0);
    let [guessed, written] =
        ["main.pro", "copy"].map(|it| scratch.run(&format!("inhabit generate {it} --kind mixed")).exits(0));
    assert_eq!(guessed.stdout, written.stdout);
    assert!(!written.stderr.contains("guessed"));

    scratch.write("outside.pl", ":- ['../other'].\n");
    scratch.run("inhabit generate outside.pl").fails_with("stands beside or below");
}

#[test]
fn a_production_for_a_special_case_goes_before_the_inherited_one() {
    let scratch = Scratch::new();
    scratch.write(
        "base.pl",
        ":- judgement(t/2, 1). t(field(a, nat), nat). :- start(exp, type). :- token(label, lower, [a]).
        syntax(exp, field(L, T), [label(L), \" : \", type(T)]). syntax(type, nat, [\"Nat\"]).",
    );
    scratch.write(
        "more.pl",
        ":- extends('base.pl'). t(field(a, none), nat) :- rule(bare). syntax(exp, field(L, none), [label(L)]).",
    );
    let rows = scratch.run("inhabit generate more.pl --exhaustive --size 1..1 --format jsonl").exits(0).rows();
    assert_eq!(column(&rows, "program"), ["a : Nat\n", "a\n"]);
}
