//! `inhabit.toml`, and findings that are recorded as known.

use crate::support::{FIXTURE, Scratch, column};

#[test]
fn a_project_file_gives_each_checker_its_own_options() {
    let scratch = Scratch::new();
    let project = format!(
        "\u{feff}language = 'simplescala'\r\n[fuzz]\ncount = 30\nout = 'out'\nfresh = true\n\
         [checkers.two]\ncommand = '{0} {{}} || exit 2'\nexit = ['2=reject']\n\
         [checkers.lazy]\ncommand = 'true'\n\
         [checkers.batch]\ncommand = '{0} --batch'\nbatch = true\n",
        *FIXTURE
    );
    scratch.write("inhabit.toml", project);
    assert_eq!(column(&scratch.run("inhabit fuzz --format jsonl").exits(1).rows(), "checker"), ["lazy"]);
    assert!(scratch.run("inhabit fuzz --checker two --count 12").exits(0).stdout.contains("all 12 programs"));
    scratch.run("inhabit fuzz simplescala --no-project --out out").fails_with("name a checker");
    scratch.append("inhabit.toml", "timout = 3\n");
    scratch.run("inhabit fuzz").fails_with("did you mean timeout?");
}

#[test]
fn a_checker_gets_no_program_with_a_feature_that_it_lacks() {
    let scratch = Scratch::with_demo(":- feature(choice, [if]).");
    let project = "[checkers.c]\ncommand = 'inhabit check demo --batch --mutant if.missing'\nbatch = true\n";
    let command = "inhabit fuzz demo --count 100 --size 1..12 --out out --fresh";
    scratch.write("inhabit.toml", project);
    scratch.run(command).exits(1);
    scratch.append("inhabit.toml", "without = ['choice']");
    scratch.run(command).exits(0);
}

#[test]
fn only_a_finding_that_is_not_known_fails_a_run() {
    let scratch = Scratch::new();
    let fuzz = |faults: &str, options: &str| {
        let checker = format!("--batch --checker 'c={} --batch {faults}'", *FIXTURE);
        scratch
            .run(&format!("inhabit fuzz simplescala {checker} --count 300 --out out --fresh --known known {options}"))
    };
    let old = "--fault or_skips_right_operand";
    fuzz(old, "").fails_with("--record-known");
    fuzz(old, "--record-known").exits(0);
    fuzz(old, "--seed 2").exits(0);
    let found = fuzz(&format!("{old} --fault missing_case_accepted"), "--format jsonl").exits(1).rows();
    assert_eq!(found.iter().map(|finding| finding["known"].as_bool().unwrap()).collect::<Vec<_>>(), [false, true]);
    assert!(fuzz("", "").exits(0).stdout.contains(column(&scratch.rows("known"), "id")[0]));
}
