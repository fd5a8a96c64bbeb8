use serde_json::Value;

use crate::support::{Scratch, column};

fn blamed<'a>(text: &'a [u8], source: &Value) -> Vec<&'a [u8]> {
    let offset = |span: &Value, end: &str| span[end].as_u64().unwrap() as usize;
    let spans = source["error_source"].as_array().unwrap();
    spans.iter().map(|span| &text[offset(span, "start")..offset(span, "end")]).collect()
}

#[test]
fn what_is_not_covered_is_refused_by_name() {
    let scratch = Scratch::new();
    let cases = [
        ("module M = struct end", "module definition"),
        ("let f ~x = x", "labelled argument"),
        ("let x = `A", "tag"),
        ("let t = Gc.stat ()", "the library name Gc.stat"),
        ("let f text = Printf.printf text", "a format that is not a bare string literal"),
        ("let c = 'é'", "a name or character beyond ASCII"),
        ("let café = 1", "a name or character beyond ASCII"),
        (r#"let s = Printf.sprintf "50\% done""#, "a format with more than plain conversions"),
        ("let x = lazy 1", "lazy expression"),
        ("type a = A type b = A let f (x : a) = match x with A -> 1", "a second constructor or label called A"),
    ];
    for (text, name) in cases {
        scratch.write("a.ml", text);
        let rows = scratch.run("inhabit check ocaml --format jsonl a.ml").exits(2).rows();
        assert!(column(&rows, "verdict") == ["unknown"] && column(&rows, "message")[0].contains(name), "{rows:?}");
    }
}

#[test]
fn sources_are_bytes_of_the_file_as_it_was_saved() {
    let scratch = Scratch::new();
    let text = "\u{feff}(* café *)\r\nlet size = 1\r\nlet twice = size + missing\r\n";
    scratch.write("a.ml", text);
    let row =
        scratch.run("inhabit explain ocaml --format jsonl --cost size --sources 2 a.ml").exits(1).rows().remove(0);
    assert_eq!(
        (blamed(text.as_bytes(), &row), &row["cost"], &row["optimal"]),
        (vec![&b"missing"[..]], &1.into(), &true.into())
    );
    assert_eq!(blamed(text.as_bytes(), &row["next_best"][0]), [b"size + missing"]);
}

#[test]
fn a_file_of_weights_decides_what_is_blamed() {
    let scratch = Scratch::new();
    let text = "let x = 1 + 2.5";
    scratch.write("a.ml", text);
    for (cheap, expected) in [("is operator", "+"), ("is constant", "2.5")] {
        scratch.write("weights", format!("# mine\r\n10 any\r\n\r\n-5\t{cheap}"));
        let row = scratch.run("inhabit explain ocaml --format jsonl --cost weights a.ml").exits(1).rows().remove(0);
        assert_eq!(blamed(text.as_bytes(), &row), [expected.as_bytes()]);
    }
    scratch.write("weights", "10 any\n-5 is opertor");
    let run = scratch.run("inhabit explain ocaml --cost weights a.ml").exits(1);
    assert!(run.stderr.ends_with("check their spelling: is opertor\n"), "{}", run.stderr);
    scratch.write("weights", "any 10");
    scratch.run("inhabit explain ocaml --cost weights a.ml").fails_with("line 1 is not a number and then a trait");
    scratch.run("inhabit explain lambda --cost likely a.ml").fails_with("for the bundled ocaml alone");
}

#[test]
fn the_problem_is_written_with_a_soft_assertion_for_each_place() {
    let scratch = Scratch::new();
    scratch.write("a.ml", "let x = not 1");
    scratch.run("inhabit explain ocaml --cost size --smtlib problems a.ml").exits(1);
    let problem = scratch.read("problems/a.ml.smt2");
    assert_eq!(problem.matches("(assert-soft ").count(), 4);
    assert!(problem.ends_with("(check-sat)\n(get-objectives)\n"));
}

#[test]
fn a_language_that_extends_ocaml_is_blamed_by_its_own_rules() {
    let scratch = Scratch::new();
    let sequence = "typeof(S, sequence(A, B), T) :- rule(sequence), typeof(S, A, unit), typeof(S, B, T).";
    scratch.write("strict.pl", format!(":- extends(ocaml).\n{sequence}"));
    let text = "let f x = (42; x)";
    scratch.write("a.ml", text);
    let row = scratch.run("inhabit explain strict.pl --format jsonl a.ml").exits(1).rows().remove(0);
    assert_eq!(blamed(text.as_bytes(), &row), [b"42"]);
}

#[test]
fn a_message_points_at_the_part_that_is_wrong() {
    let scratch = Scratch::new();
    let cases = [
        ("let f x = match x with\n| 0 -> 1\n| \"a\" -> 2", "3:3: "),
        ("let f = function\n| [] -> 0\n| None :: Some (Missing 1) :: _ -> 1", "3:17: "),
        ("let s = \"abc\nlet t = 1\n", "1:9: this string does not end"),
        ("let f l =\n  let a = 1 in\n  let n = List.length l\n  a / n\n\nlet b = f []", "3:3: this `let` has no `in`"),
        ("let f x =\n  let g y =\n    let z = y\n    z\n  and h = 1\n  g h", "2:3: this `let` has no `in`"),
    ];
    for (text, start) in cases {
        scratch.write("a.ml", text);
        let rows = scratch.run("inhabit explain ocaml --format jsonl a.ml").exits(1).rows();
        assert!(column(&rows, "message")[0].starts_with(start), "{rows:?}");
    }
}

#[test]
fn a_bad_annotation_of_a_result_is_within_its_error_source() {
    let scratch = Scratch::new();
    let text = "let f x : integer = x + 1";
    scratch.write("a.ml", text);
    let row = scratch.run("inhabit explain ocaml --format jsonl --cost size a.ml").exits(1).rows().remove(0);
    assert_eq!(blamed(text.as_bytes(), &row), [b"integer = x + 1"]);
}

#[test]
fn two_types_of_one_name_are_said_to_differ() {
    let scratch = Scratch::new();
    for (usage, is_said) in [("List.length (Cons (1, Nil))", true), ("not Nil", false), ("fun x -> x x", false)] {
        scratch.write("a.ml", format!("type 'a list = Nil | Cons of 'a * 'a list\nlet n = {usage}"));
        let rows = scratch.run("inhabit explain ocaml --format jsonl a.ml").exits(1).rows();
        assert_eq!(column(&rows, "message")[0].contains("two different types share a name"), is_said, "{rows:?}");
    }
}

#[test]
fn a_library_function_with_its_format_is_a_hard_place() {
    let scratch = Scratch::new();
    let text = "let f x = Printf.printf \"%d\" x\nlet () = f \"a\"";
    scratch.write("a.ml", text);
    let command = "inhabit explain ocaml --format jsonl --cost size-hard --sources 9 a.ml";
    let row = scratch.run(command).exits(1).rows().remove(0);
    let mut sources = row["next_best"].as_array().unwrap().iter().chain([&row]);
    assert!(sources.all(|source| blamed(text.as_bytes(), source) != [b"Printf.printf \"%d\""]));
}

#[test]
fn a_derivation_shows_types_and_no_scopes() {
    let scratch = Scratch::new();
    scratch.write("a.ml", "let one = 1");
    let row = scratch.run("inhabit explain ocaml --format jsonl a.ml").exits(0).rows().remove(0);
    assert_eq!(row["derivation"][0]["type"], "int");
}
