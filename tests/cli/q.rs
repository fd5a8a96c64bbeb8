use crate::support::{Scratch, column};

#[test]
fn what_is_not_modelled_is_counted_and_is_no_error() {
    let scratch = Scratch::new();
    scratch.write("a.q", "\\l lib.q\r\nt: ([] a: 1 2)\r\nr: select sum a\r\n from t\r\nk)f:{+/x}\r\ncount r");
    let rows = scratch.run("inhabit check q --format jsonl a.q").exits(0).rows();
    assert_eq!(column(&rows, "type"), ["long"]);
    assert!(column(&rows, "note")[0].ends_with("lines of other languages 1, queries 1, system commands 1, tables 1"));
}

#[test]
fn explain_gives_a_place_for_each_error_and_can_show_the_types() {
    let scratch = Scratch::new();
    scratch.write("a.q", "n: til 3\nn + `a\ntil 1.5\n");
    let row = scratch.run("inhabit explain q --format jsonl a.q").exits(1).rows().remove(0);
    assert_eq!(row["error_source"], serde_json::json!([{"start": 9, "end": 15}, {"start": 16, "end": 23}]));
    assert!(scratch.run("inhabit explain q --types a.q").exits(1).stdout.contains("\nn is list(long)\n"));
    let row = scratch.run("inhabit explain q --sources 1 --format jsonl a.q").exits(1).rows().remove(0);
    assert_eq!((&row["cost"], &row["optimal"]), (&2.into(), &true.into()));
}

#[test]
fn a_bad_declaration_or_an_open_bracket_is_a_syntax_error_with_its_place() {
    let scratch = Scratch::new();
    scratch.write("declaration.q", "//$ f: lnog -> long\nf 1");
    scratch.write("bracket.q", "f: {x + 1\ng: 2");
    scratch.write("long.q", "a: 1\n".repeat(100_000));
    let rows = scratch.run("inhabit check q --format jsonl declaration.q bracket.q long.q").exits(2).rows();
    assert_eq!(column(&rows, "verdict"), ["syntax-error", "syntax-error", "unknown"]);
    let messages = column(&rows, "message");
    assert!(
        messages[0].starts_with("1:8: expected a type") && messages[1].starts_with("1:4: this has no `}`"),
        "{messages:?}"
    );
}

#[test]
fn the_constraint_library_works_as_its_example_has_it() {
    let scratch = Scratch::new();
    let (_, example) = include_str!("../../docs/q.md").split_once("```prolog\n").unwrap();
    scratch.write("own.pl", example.split("```").next().unwrap());
    assert_eq!(
        scratch.run("echo 'half(half(real(1)))' | inhabit check own.pl").exits(0).stdout,
        "-: well-typed: real\n"
    );
    scratch.run("echo 'half(int(1))' | inhabit check own.pl").exits(1);
}
