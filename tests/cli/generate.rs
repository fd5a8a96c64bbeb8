use crate::support::{FIXTURE, Scratch, column, in_project};

#[test]
fn the_output_depends_on_the_seed_and_not_on_the_threads() {
    let scratch = Scratch::new();
    let output = |options: &str| scratch.run(&format!("inhabit generate {options} --format jsonl")).exits(0).stdout;
    for options in [
        "simplescala --kind mixed --count 150",
        "lambda --exhaustive --size 1..6",
        "simplescala --engine scryer --count 8",
    ] {
        assert_eq!(output(&format!("{options} --jobs 1")), output(&format!("{options} --jobs 5")), "{options}");
    }
    assert!(output("simplescala --count 9 --seed 2").starts_with(&output("simplescala --count 4 --seed 2")));
    assert_ne!(output("simplescala --seed 2"), output("simplescala --seed 3"));
}

#[test]
#[ignore = "slow tier"]
fn a_separate_checker_confirms_the_labels_and_finds_most_variables_used() {
    let scratch = Scratch::new();
    scratch.run("inhabit generate simplescala --kind mixed --count 600 --size 5..120 --out mixed").exits(0);
    let answers = scratch.run(&format!("ls mixed/*.simplescala | '{}' --batch", *FIXTURE)).exits(0).stdout;
    let expected =
        |row: &serde_json::Value| row["type"].as_str().map_or("reject".to_owned(), |text| format!("accept {text}"));
    assert_eq!(
        answers.lines().collect::<Vec<_>>(),
        scratch.rows("mixed/cases.jsonl").iter().map(expected).collect::<Vec<_>>()
    );

    scratch.run("inhabit generate simplescala --count 500 --size 20..120 --out typed").exits(0);
    let counts = scratch.run(&format!("'{}' --variables typed/*.simplescala", *FIXTURE)).exits(0).stdout;
    let [bound, used, shadowing] =
        counts.split_whitespace().map(|count| count.parse().unwrap()).collect::<Vec<f64>>()[..]
    else {
        panic!("{counts}")
    };
    assert!(used / bound >= 0.7 && shadowing / bound >= 0.02, "{counts}");
}

#[test]
fn a_near_miss_names_the_rule_and_premise_that_it_breaks() {
    let scratch = Scratch::new();
    let mutants = scratch.run("inhabit mutants stlc --format jsonl").exits(0).rows();
    for options in ["--count 20", "--exhaustive --size 3"] {
        let cases =
            scratch.run(&format!("inhabit generate stlc --kind ill-typed {options} --format jsonl")).exits(0).rows();
        assert!(cases.len() >= 20);
        for case in cases {
            let mutant = mutants.iter().find(|mutant| mutant["id"] == case["mutant"]).unwrap();
            assert_eq!(
                (&case["verdict"], &case["rule"], &case["premise"]),
                (&"ill-typed".into(), &mutant["rule"], &mutant["premise"])
            );
        }
    }
}

#[test]
fn holes_are_filled_from_the_pool_that_the_user_sets() {
    let scratch = Scratch::new();
    let text = scratch.run("inhabit generate stlc --count 40 --pool integer=777 --format jsonl | grep -o '[( ][0-9-]\\+[ )]' | tr -d '( )' | sort -u").stdout;
    assert_eq!(text, "777\n");
    scratch.run("inhabit generate stlc --pool variable=nil").fails_with("nil cannot be in the pool of variable");
    scratch.run("inhabit generate stlc --pool float=1").fails_with("there is no token class float");
}

#[test]
fn a_size_that_no_program_has_gets_a_message() {
    let scratch = Scratch::new();
    scratch.run("inhabit generate simplescala --size 0..0").fails_with("at least 1 nodes");
    scratch.run("inhabit generate lambda --size 0").fails_with("found no well-typed program of 0 to 0 nodes");
    scratch.run("inhabit generate lambda --size 50..60 --depth 2").fails_with("and depth at most 2");
    scratch.write(
        "a.pl",
        ":- judgement(t/2, 1). program(E, T) :- t(E, T). t(n, int). t(b, bool). t(neg(E), int) :- t(E, int).",
    );
    scratch.run("inhabit generate a.pl --kind ill-typed --size 1").fails_with("no mutant's mistake gave one");
    scratch.run("inhabit generate lambda --size 9..3").fails_with("the smaller size comes first");
}

#[test]
fn an_output_folder_is_reused_only_if_it_is_ours() {
    let scratch = Scratch::new();
    scratch.run("inhabit generate lambda --count 5 --out out && echo mine > out/notes && inhabit generate lambda --count 2 --out out").exits(0);
    assert_eq!(scratch.run("ls out").stdout, "000000.lam\n000001.lam\ncases.jsonl\nmanifest.json\nnotes\n");
    scratch.write("other/thesis.tex", "");
    scratch.run("inhabit generate lambda --out other").fails_with("already holds other things");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = Scratch::new();
    let ran = scratch.run("{ inhabit generate lambda --count 100000000; echo $? >&2; } | head -n 1").exits(0);
    assert_eq!(ran.stderr, "0\n");
}

#[test]
#[ignore = "slow tier"]
fn rules_that_use_clpz_run_on_scryer_and_say_so() {
    let (scratch, vectors) = (Scratch::new(), in_project("tests/fixtures/vectors"));
    let run =
        |command: &str, options: &str| scratch.run(&format!("inhabit {command} '{}' {options}", vectors.display()));
    let generated = run("generate", "--kind mixed --count 8 --size 3..9 --out out").exits(0);
    assert!(generated.stderr.contains("slower Scryer engine") && generated.stderr.contains("calls #>=/2"));
    let verdicts = run("check", "out/*.txt --format jsonl").exits(1).rows();
    assert_eq!(column(&verdicts, "verdict"), column(&scratch.rows("out/cases.jsonl"), "verdict"));

    scratch.write("inside", "at(join(repeat(2, number(1)), repeat(1, number(1))), 2)");
    scratch.write("outside", "at(join(repeat(2, number(1)), repeat(1, number(1))), 3)");
    assert_eq!(run("check", "inside outside").stdout, "inside: well-typed: int\noutside: ill-typed\n");
    run("count", "--size 1 --engine compiled").fails_with("the compiled engine cannot run these rules");
}
