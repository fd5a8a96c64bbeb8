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
