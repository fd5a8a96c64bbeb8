//! The printer and the parser held against each other.

use crate::logic::engine::EngineKind::Compiled;
use crate::logic::term::Term;
use crate::programs::generate::Kind;
use crate::testing::{all_bundled, bundled, from_text, load_error, mixed, sampled, share};

#[test]
fn printing_then_parsing_gives_the_same_program_and_type() {
    for language in all_bundled() {
        for case in sampled(language, Kind::WellTyped, 1..=120, share(language, 200)).iter().chain(mixed(language)) {
            assert_eq!(language.parse(&case.text).unwrap(), case.specimen.program, "{}", case.text);
            if let Some(program_type) = case.specimen.program_type().filter(|it| **it != Term::atom("ok")) {
                let text = language.syntax.print_type(program_type).unwrap();
                assert_eq!(language.syntax.parse_type(&text).unwrap(), *program_type, "{text}");
            }
        }
    }
}

#[test]
fn printing_adds_the_brackets_that_are_needed_and_lays_out_blocks() {
    let syntax = &bundled("simplescala", Compiled).syntax;
    let reprinted = |text: &str| syntax.print_program(&syntax.parse_program(text).unwrap()).unwrap();
    assert_eq!(reprinted("((1 - 2)) - (3 - -4)"), "1 - 2 - (3 - -4)\n");
    assert_eq!(reprinted("(if (a) b else c) + 'it\"s'"), "(if (a) b else c) + 'it\"s'\n");
    assert_eq!(reprinted("(x: (Int => Int) => (Int)) => x"), "(x: (Int => Int) => Int) => x\n");
    assert_eq!(
        reprinted("def f[](x:Int):Int={val y=x y} f[](1)"),
        "def f[](x: Int): Int = {\n  val y = x\n  y\n}\nf[](1)\n"
    );
}

#[test]
fn a_guard_is_put_on_and_taken_off_however_often_it_nests() {
    let syntax = &bundled("simplescala", Compiled).syntax;
    let mut result = "-1".to_owned();
    for guards in 1..4 {
        result = format!("{{ val r = {result} r }}");
        let program = syntax.parse_program(&format!("{{ val x = 1 {result} }}")).unwrap();
        assert_eq!(format!("{program:?}").matches("val(r").count(), guards - 1);
        assert_eq!(syntax.print_program(&program).unwrap().matches("val r").count(), guards);
    }
}

#[test]
fn a_syntax_error_says_where_it_is_and_what_was_expected() {
    let syntax = &bundled("simplescala", Compiled).syntax;
    let error = |text| syntax.parse_program(text).unwrap_err().to_string();
    assert_eq!(error("if (true)\n  1 2"), "2:5: expected `else`, found `2`");
    assert_eq!(error("1 +"), "1:4: expected exp, found the end");
    assert_eq!(error("(1, 2)._0"), "1:9: expected an integer from 1 to 2147483647, found `0`");
    assert_eq!(error("1 /* open"), "1:3: this comment is never closed");
    assert_eq!(error("1 ? 2"), "1:3: unexpected character '?'");
}

const PAIRS: &str = ":- judgement(t/3, 2). program(E, T) :- t([], E, T).
    t(_, number(_), int). t(G, name(X), T) :- lookup(X, G, T).
    t(G, let(X, A, B), U) :- t(G, A, T), binder(X), t([X-T|G], B, U).
    t(G, tuple(Es), product(Ts)) :- maplist(t(G), Es, Ts).\n";

#[test]
fn a_language_without_a_table_writes_and_reads_prolog_terms() {
    let language = from_text(PAIRS, Compiled);
    for case in sampled(&language, Kind::Mixed, 1..=20, 60) {
        assert_eq!(language.parse(&case.text).unwrap(), case.specimen.program, "{}", case.text);
    }
    let program = language.parse("let(x, number(1), tuple([name(x)])).").unwrap();
    assert_eq!(language.type_text(&language.check(&program).typing().unwrap().program_type), "product([int])");
    assert!(language.parse("name(X)").is_err());
}

#[test]
fn a_table_that_could_not_work_is_refused_at_its_line() {
    let refusals = [
        ("syntax(e, f(A, _), [e(A)]).", "test.pl:6:1: the variable _ must occur once"),
        ("syntax(e, f(A, B), [e(A), \"+\", e(B)]).", "needs a precedence"),
        ("syntax(e, f(A), [\"-\", expr(A)]).", "expr is neither a category"),
        ("syntax(e, f(A), [g(A)]). syntax(g, h(A), [e(A), \"!\"]).", "can start with itself"),
        (":- token(n, integer(0, 9), [10]).", "10 cannot be in the pool of n"),
        (":- token(n, lower, [z]).", "a production reserves that word"),
    ];
    for (table, expected) in refusals {
        let error = load_error(&format!(
            "{PAIRS}:- start(e, e). :- token(variable, lower, [x]). syntax(e, z, [\"z\"]).\n{table}"
        ));
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_lexical_declarations_change_what_is_read() {
    let table = r##":- start(e, e). :- token(variable, pattern("[a-z+][a-z0-9+-]*"), [x]). :- token(n, integer, [1]).
        :- token(real, literal("[0-9]+[.][0-9]+"), ['0.5']).
        syntax(e, number(N), [n(N)]). syntax(e, real(R), [real(R)]). syntax(e, name(X), [variable(X)]).
        syntax(e, let(X, A, B), ["{let ", variable(X), " ", e(A), " ", e(B), "}"]).
        syntax(e, tuple(Es), ["{list ", list(e, Es, [between(" ; "), trailing]), "}"])."##;
    for (declarations, text, expected) in [
        ("", "{list 1; 2.5; a-b;}", Some("tuple([number(1), real('2.5'), name('a-b')])")),
        ("", "{list ;}", None),
        ("", "{let x 1x}", Some("let(x, number(1), name(x))")),
        (":- s_expressions.", "{let x 1x}", None),
        (":- s_expressions.", "{let x +1 -1}", Some("let(x, number(1), number(-1))")),
        (":- s_expressions.", "- 1", None),
        ("", "{let let 1 let}", None),
        (":- soft_keywords.", "{let let 1 let}", Some("let(let, number(1), name(let))")),
        (":- soft_keywords. :- reserved([let]).", "{let let 1 let}", None),
        (":- s_expressions. :- any_brackets(\"{}\").", "(list [list])", Some("tuple([tuple([])])")),
        (":- s_expressions. :- any_brackets(\"{}\").", "(list [list)]", None),
        (":- nested_comment(\"#|\", \"|#\").", "#| a #| b |# c |# 1", Some("number(1)")),
        (":- comment(\"#|\", \"|#\").", "#| a #| b |# 1", Some("number(1)")),
    ] {
        let syntax = from_text(&format!("{PAIRS}{declarations}\n{table}"), Compiled).syntax;
        assert_eq!(
            syntax.parse_program(text).ok().map(|term| format!("{term:?}")).as_deref(),
            expected,
            "{declarations} {text}"
        );
    }
}

fn reread(table: &str, text: &str) -> Result<String, String> {
    let tokens = ":- start(e, e). :- token(variable, lower, [x]). :- token(n, integer, [1]).
        syntax(e, number(N), [n(N)]). syntax(e, name(X), [variable(X)]).";
    let syntax = from_text(&format!("{PAIRS}{tokens}\n{table}"), Compiled).syntax;
    syntax.parse_program(text).map(|term| syntax.print_program(&term).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn indentation_ends_a_block_however_wide_or_deep_it_is() {
    let table =
        r#":- indentation. :- comment(";"). syntax(e, tuple(Es), ["do", indent(list(e, Es, [before("\n")]))])."#;
    let expected = "do\n    do\n        1\n    do\n    2\n";
    for text in [expected, "\ndo ; first\n do\n\n\t1\n; aside\n do\n 2", "do\r\n  do\r\n   1\r\n  do\r\n  2\r\n"] {
        assert_eq!(reread(table, text).unwrap(), expected, "{text:?}");
    }
    let deep: String = (0..30).map(|depth| format!("{}do\n", "    ".repeat(depth))).collect();
    assert_eq!(reread(table, &deep).unwrap(), deep);
    assert_eq!(reread(table, "do\n    1\n  2").unwrap_err(), "3:3: this line lines up with no block around it");
    assert!(reread(table, "do\n  1\n    2").unwrap_err().ends_with("found an indented line"));
    assert!(reread(table, "do\n  1 2").is_err() && reread(table, " 1").is_err());
}

#[test]
fn tokens_may_be_in_any_case_kept_apart_dropped_or_quoted() {
    let list = r#"syntax(e, tuple(Es), ["list ", list(e, Es, [between(", ")]), " end"])."#;
    let dot = r#"syntax(e, tuple([E]), [e(E), ".size"], [left(1)])."#;
    let block = r#"syntax(e, tuple([E]), ["begin ", variable(_), " ", e(E), optional(";"), " end"])."#;
    let quoted =
        r#":- quotes("'"). syntax(e, tuple([name(X)]), [quoted(variable(X))]). syntax(e, tuple([]), ["'no'!"])."#;
    for (declarations, productions, text, expected) in [
        ("", list, "LIST 1 End", None),
        (":- any_case.", list, "LIST 1 End", Some("list 1 end\n")),
        (":- any_case([list, after_first(end)]).", list, "List 1 eND", Some("list 1 end\n")),
        (":- any_case([list, after_first(end)]).", list, "List 1 End", None),
        (":- any_case.", list, "list lIST end", None),
        ("", dot, "1 .size", Some("1.size\n")),
        (":- apart(n, \".\").", dot, "1.size .size", Some("1 .size.size\n")),
        ("", block, "begin outer begin inner 1; end end", Some("begin x begin x 1 end end\n")),
        ("", block, "begin 1 end", None),
        ("", quoted, "'y'", Some("'y'\n")),
        ("", quoted, "'no' !", Some("'no'!\n")),
        ("", quoted, "'Y'", None),
    ] {
        assert_eq!(reread(&format!("{declarations}\n{productions}"), text).ok().as_deref(), expected, "{text}");
    }
}

#[test]
fn equal_phrases_with_no_parts_each_have_their_own_place() {
    let text = "def f():\n    return\nreturn\n";
    let (program, spans) = bundled("chocopy", Compiled).syntax.parse_with_spans(text).unwrap();
    let returns = program.subterms().zip(spans).filter(|(term, _)| matches!(term.parts(), Some(("return", _))));
    assert_eq!(returns.map(|(_, span)| span).collect::<Vec<_>>(), [13..19, 20..26]);
}

#[test]
fn the_reference_covers_every_declaration() {
    for (name, _) in super::DECLARATIONS.iter().chain(&crate::logic::rules::DECLARATIONS) {
        assert!(include_str!("../../../docs/languages.md").contains(&format!("| `:- {name}")), "{name}");
    }
}
