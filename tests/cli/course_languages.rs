//! MiniJava, COOL and ChocoPy, and the features on which their courses differ.

use crate::support::{Scratch, column, in_project};

fn verdicts(language: &str, options: &str, programs: &[&str]) -> Vec<String> {
    let scratch = Scratch::new();
    programs.iter().enumerate().for_each(|(index, text)| scratch.write(&format!("programs/{index:02}"), text));
    let rows = scratch.run(&format!("inhabit check {language} {options} --format jsonl programs/*")).rows();
    column(&rows, "verdict").into_iter().map(str::to_owned).collect()
}

fn java(main: &str, classes: &str) -> String {
    format!("class Main {{ public static void main(String[] args) {{ {main} }} }} {classes}")
}

#[test]
fn a_program_that_hangs_on_an_undecided_feature_has_no_verdict() {
    let overloads = "class A { public int f(A a) { return 1; } public int f(int n) { return n; } }";
    let covariant = "class A { public A f() { return this; } } class B extends A { public B f() { return this; } }";
    for (feature, program) in [
        ("boolean_arrays", java("boolean[] flags;", "")),
        ("covariant_results", java("", covariant)),
        ("later_parents", java("", "class B extends A { } class A { }")),
        ("main_arguments", java("System.out.println(args.length);", "")),
        ("overloading", java("System.out.println(new A().f(1));", overloads)),
        ("printing_anything", java("System.out.println(true);", "")),
        ("unassigned_reads", java("int x; if (1 < 2 && true) {} else x = 1; System.out.println(x);", "")),
        ("unreachable_code", java("while (2 * 3 < 7) {} System.out.println(1);", "")),
    ] {
        let under = |option: &str| verdicts("minijava", &format!("{option} {feature}"), &[&program]).remove(0);
        assert_eq!([under("--with"), under("--without")], ["well-typed", "ill-typed"], "{feature}");
        let scratch = Scratch::new();
        scratch.write("program", &program);
        assert!(
            scratch.run("inhabit check minijava program").exits(2).stdout.contains(&format!("--with {feature} or"))
        );
    }
    Scratch::new().run("inhabit check minijava --with overload").fails_with("no optional feature named overload");
}

#[test]
fn generated_programs_depend_on_a_feature_only_once_it_is_decided() {
    let scratch = Scratch::with_demo(
        ":- optional(loose, \"anything is a number\").\ntypeof(G, E, int) :- rule(loose, [feature(loose), size(0)]), E = bool(_), typeof(G, E, bool).",
    );
    let changed = |options: &str| {
        let rows =
            scratch.run(&format!("inhabit generate demo --kind mixed --count 200 --format jsonl {options}")).rows();
        let other =
            verdicts(&scratch.path("demo").display().to_string(), "--with loose", &column(&rows, "program")[..99]);
        column(&rows, "verdict").iter().zip(other).filter(|(own, other)| **own != other).count()
    };
    assert!(changed("") == 0 && changed("--without loose") > 0);
}

#[test]
fn the_most_specific_overload_runs_and_an_ambiguous_call_is_an_error() {
    let classes = "class A { public int f(A a, B b) { return 1; } public int f(B b, A a) { return 2; }
        public int g(A a) { return 3; } public int g(B b) { return 4; } } class B extends A { }";
    let scratch = Scratch::new();
    scratch.write("chosen", java("A a; a = new B(); System.out.println(a.g(a) * 10 + a.g(new B()));", classes));
    assert_eq!(scratch.run("inhabit eval minijava --with overloading chosen").exits(0).stdout, "chosen: value: 34\n");
    let ambiguous = java("System.out.println(new A().f(new B(), new B()));", classes);
    assert_eq!(verdicts("minijava", "--with overloading", &[&ambiguous]), ["ill-typed"]);
}

#[test]
fn cool_keeps_self_type_apart_from_its_class() {
    let cases = [
        ("SELF_TYPE", "if true then self else copy() fi", "well-typed"),
        ("SELF_TYPE", "if true then self else new Main fi", "ill-typed"),
        ("IO", "case 1 of a : Int => self; b : Bool => new Other; esac", "well-typed"),
        ("Main", "case 1 of a : Int => self; b : Bool => new Other; esac", "ill-typed"),
        ("SELF_TYPE", "self@Object.copy()", "well-typed"),
        ("Object", "self@SELF_TYPE.copy()", "ill-typed"),
        ("Object", "self <- self", "ill-typed"),
        ("Bool", "self = new Other", "well-typed"),
        ("Bool", "new Object = 1", "ill-typed"),
    ];
    let programs = cases.map(|(result, body, _)| {
        format!("class Main inherits IO {{ main() : {result} {{ {body} }}; }}; class Other inherits IO {{ }};")
    });
    assert_eq!(verdicts("cool", "", &programs.each_ref().map(|it| &**it)), cases.map(|(.., verdict)| verdict));
}

#[test]
fn chocopy_knows_where_none_and_the_empty_list_fit_and_who_may_assign() {
    let cases = [
        ("x: [[int]] = None\nx = [None, []] if True else [[1]]", "ill-typed"),
        ("x: [[int]] = None\nx = [None, [], [1]]", "well-typed"),
        ("x: [object] = None\nx = [None]", "well-typed"),
        ("x: [object] = None\nx = x = [None]", "ill-typed"),
        ("x: [object] = None\nx = [1]", "ill-typed"),
        ("x: int = 0\ndef f():\n\tx = 1", "ill-typed"),
        ("x: int = 0\ndef f():\n\tnonlocal x\n\tpass", "ill-typed"),
        ("def f(x: int):\n def g():\n  def h():\n   nonlocal x\n   x = 1\n  pass\n pass", "well-typed"),
        ("def f(str: int):\n  pass", "ill-typed"),
        ("1 = 2", "syntax-error"),
    ];
    assert_eq!(verdicts("chocopy", "", &cases.map(|(program, _)| program)), cases.map(|(_, verdict)| verdict));
}

#[test]
fn the_value_of_a_program_is_all_that_it_prints() {
    for (language, file, output) in [
        ("minijava", "shapes.java", "1\n4\n9\n-2147483648"),
        ("cool", "counter.cl", "41 42\named!"),
        ("chocopy", "tally.py", "2\ntotal"),
    ] {
        for engine in ["compiled", "scryer"] {
            let file = in_project("corpus").join(language).join(file);
            let command = format!("inhabit eval {language} --engine {engine} --format jsonl '{}'", file.display());
            assert_eq!(Scratch::new().run(&command).exits(0).rows()[0]["value"], output);
        }
    }
}

#[test]
#[ignore = "slow tier"]
fn an_interpreter_is_held_to_every_line_of_its_output() {
    let scratch = Scratch::new();
    let fuzz = "inhabit fuzz chocopy --compare-values --count 12 --size 5..30 --diagnosis-runs 0 --format jsonl";
    scratch.run(&format!("{fuzz} --checker 'right=python3 {{}}' --out right")).exits(0);
    let rows = scratch.run(&format!("{fuzz} --checker 'wrong=python3 {{}} | tail -n 1' --out wrong")).exits(1).rows();
    assert_eq!(rows[0]["kind"], "wrong-value");
}

#[test]
#[ignore = "slow tier"]
fn a_finding_is_shrunk_past_optional_parts_and_keeps_the_names_that_the_rules_need() {
    let checker = "--checker 'lax=inhabit check cool --batch --mutant while.1.any-type' --batch";
    let rows = Scratch::new().run(&format!("inhabit fuzz cool {checker} --count 400 --out out --format jsonl")).rows();
    let program = rows[0]["program"].as_str().unwrap();
    assert!(program.contains("class Main {") && !program.contains("inherits"), "{program}");
    assert_eq!(rows[0]["diagnosis"][0]["rule"], "while");
}

#[test]
fn a_courses_own_tests_are_held_against_the_mutants() {
    let scratch = Scratch::new();
    scratch.write("a.cl", "class Main { main() : Object { while 1 loop 2 pool }; };");
    scratch.write("b.cl", "class");
    let ran = scratch.run("inhabit mutants cool --format jsonl --tests a.cl b.cl").exits(0);
    let is_listed = |id| column(&ran.rows(), "id").contains(&id);
    assert!(!is_listed("while.1.any-type") && is_listed("if.1.any-type") && ran.stderr.contains("skipped b.cl"));
}
