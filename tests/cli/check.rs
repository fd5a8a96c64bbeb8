use crate::support::{Scratch, column, in_project};

#[test]
fn each_program_of_the_corpus_has_the_verdict_in_its_first_line() {
    let scratch = Scratch::new();
    for language in column(&scratch.run("inhabit languages --format jsonl").exits(0).rows(), "name") {
        for engine in ["compiled", "scryer"] {
            let files = in_project("corpus").join(language);
            let rows = scratch
                .run(&format!("inhabit check {language} --engine {engine} --format jsonl '{}'/*", files.display()))
                .exits(1)
                .rows();
            assert_eq!(rows.len(), files.read_dir().unwrap().count());
            for row in rows {
                let text = std::fs::read_to_string(row["file"].as_str().unwrap()).unwrap();
                let (_, expected) = text.lines().next().unwrap().split_once(' ').unwrap();
                let actual: Vec<&str> = ["verdict", "type"].iter().filter_map(|field| row[field].as_str()).collect();
                assert_eq!(actual.join(": "), expected.trim_end_matches(" *)"), "{row}");
            }
        }
    }
}

#[test]
fn every_file_gets_its_row_whatever_happens_to_the_others() {
    let scratch = Scratch::new();
    scratch.write("good", "1 + 2");
    scratch.write("binary", b"\x7fELF\0\0");
    scratch.write("bad", "1 + true");
    let ran = scratch.run("inhabit check simplescala --format jsonl missing good binary . bad").exits(2);
    assert_eq!(column(&ran.rows(), "verdict"), ["unknown", "well-typed", "unknown", "unknown", "ill-typed"]);
    assert!(ran.stderr.contains("cannot read missing"));
    assert_eq!(scratch.run("inhabit check simplescala < good").exits(0).stdout, "-: well-typed: Int\n");
}

#[test]
fn batch_mode_answers_a_line_for_each_path() {
    let scratch = Scratch::new();
    scratch.write("a b", "if (true) 1 else unit");
    scratch.write("broken", "if");
    let answers = |options: &str| {
        scratch
            .run(&format!("printf 'a b\\r\\nbroken\\n' | inhabit check simplescala --batch {options}"))
            .exits(0)
            .stdout
    };
    assert!(answers("").starts_with("reject\nsyntax-error "));
    assert!(answers("--mutant if.3.any-type").starts_with("accept Int\nsyntax-error "));
    scratch.run("inhabit check simplescala --mutant if.3.anytype broken").fails_with("the nearest is if.3.any-type");
}

#[test]
fn deep_and_long_programs_are_checked_and_deeper_ones_refused() {
    let scratch = Scratch::new();
    let nested = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    scratch.write("parentheses", nested("(", ")", 15_000));
    scratch.write("blocks", nested("{ val x = 1 ", " }", 15_000));
    scratch.write("lambdas", nested("(x: Int) => ", "", 15_000));
    scratch.write("sum", nested("", " + 1", 100_000));
    scratch.write("vals", format!("{{ val x = 1 {} x }}", "val x = x ".repeat(100_000)));
    scratch.write("too-deep", nested("(", ")", 1_000_000));
    let rows = scratch
        .run("inhabit check simplescala --format jsonl parentheses blocks lambdas sum vals too-deep")
        .exits(2)
        .rows();
    assert_eq!(
        column(&rows, "verdict"),
        ["well-typed", "well-typed", "well-typed", "well-typed", "well-typed", "unknown"]
    );
    assert!(column(&rows, "message")[5].contains("limit of 20000"));
}

#[test]
fn a_check_that_loops_is_unknown_and_names_its_rule() {
    let scratch = Scratch::new();
    scratch.write("loop/rules.pl", ":- judgement(t/2, 1). program(E, T) :- t(E, T). t(E, T) :- rule(again), t(E, T).");
    let rows = scratch.run("echo a | inhabit check loop --format jsonl").exits(2).rows();
    assert_eq!(
        (column(&rows, "verdict"), column(&rows, "message")),
        (vec!["unknown"], vec!["the search ran out of steps in rule again"])
    );
}
