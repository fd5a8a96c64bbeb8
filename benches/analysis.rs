//! The time that `explain` takes, as the tables of docs/performance.md. `scripts/benchmark` runs it.

mod support;

use std::io::{BufRead, BufReader};
use std::time::Instant;

use serde_json::Value;
use support::{rows, run, seconds};

const SOLVED_BY_Z3: usize = 200;
const Z3_SECONDS: u32 = 6;
const LINES: usize = 2500;
const EXPLAIN: &str = "inhabit explain ocaml --jobs 1 --format jsonl";

fn main() {
    let students = std::env::var("STUDENTS").ok().and_then(|path| std::fs::File::open(path).ok());
    let scratch = tempfile::tempdir().unwrap();
    std::env::set_current_dir(scratch.path()).unwrap();
    match students.map(|file| BufReader::new(flate2::read::GzDecoder::new(file))) {
        Some(lines) => {
            let students: Vec<Value> = lines.lines().map(|line| line.unwrap().parse().unwrap()).collect();
            against_z3(&students);
            long_program(&students);
        }
        None => eprintln!("no students' programs; see scripts/benchmark"),
    }
    doubling();
    q_scripts();
}

/// The time and the rows.
fn explain(arguments: &str) -> (f64, Vec<Value>) {
    (seconds(&format!("{EXPLAIN} {arguments} > rows.jsonl; test $? = 1")), rows("rows.jsonl"))
}

fn against_z3(students: &[Value]) {
    let chosen = students.iter().step_by(students.len().div_euclid(SOLVED_BY_Z3).max(1)).take(SOLVED_BY_Z3);
    for (index, student) in chosen.enumerate() {
        std::fs::write(format!("{index}.ml"), student["program"].as_str().unwrap()).unwrap();
    }
    println!(
        "\n| {SOLVED_BY_Z3} students' programs | inhabit | z3 | ratio | same cost | another | z3 times out |\n|---|---|---|---|---|---|---|"
    );
    for algorithm in ["iterative", "naive"] {
        let options = format!("--cost size --algorithm {algorithm}");
        let (ours, answers) = explain(&format!("{options} *.ml"));
        run(&format!("{EXPLAIN} {options} --smtlib {algorithm} *.ml > /dev/null; test $? = 1"));
        let start = Instant::now();
        run(&format!(
            "for problem in {algorithm}/*.smt2; do z3 -T:{Z3_SECONDS} $problem > $problem.answer || true; done"
        ));
        let z3 = start.elapsed().as_secs_f64();
        let is_confirmed = |answer: &Value| {
            let said = std::fs::read_to_string(format!("{algorithm}/{}.smt2.answer", answer["file"].as_str().unwrap()));
            let digits: String = said.unwrap().strip_prefix("sat")?.chars().filter(char::is_ascii_digit).collect();
            Some(digits.parse().ok() == answer["cost"].as_u64())
        };
        let [same, other, none] = [Some(true), Some(false), None]
            .map(|it| answers.iter().filter(|answer| is_confirmed(answer) == it).count());
        println!("| {algorithm} | {ours:.2} s | {z3:.1} s | {:.0}x | {same} | {other} | {none} |", z3 / ours);
    }
}

fn compare(name: &str, text: &str, cost: &str) {
    std::fs::write("program", text).unwrap();
    let cells = ["iterative", "naive"].map(|algorithm| {
        let (time, rows) = explain(&format!("--cost {cost} --timeout 20 --algorithm {algorithm} program"));
        let outcome = if rows[0]["optimal"] == true { "" } else { ", gives up" };
        format!("{time:.2} s, {} constraints{outcome}", rows[0]["constraints"])
    });
    println!("| {name} | {} |", cells.join(" | "));
}

/// Fixed programs one after another, with an ill-typed one in the middle. One that declares a type cannot be repeated.
fn long_program(students: &[Value]) {
    let texts = |field: &'static str| {
        students.iter().step_by(7).map(move |it| it[field].as_str().unwrap()).filter(|text| !text.contains("type "))
    };
    let (mut text, mut wrong) = (String::new(), texts("program").next());
    for fix in texts("fix") {
        match text.lines().count() {
            LINES.. => break,
            lines if lines >= LINES / 2 => text.extend(wrong.take()),
            _ => {}
        }
        text += fix;
    }
    println!("\n| one error in | iterative | naive |\n|---|---|---|");
    for cost in ["size", "likely"] {
        compare(&format!("{} lines, `--cost {cost}`", text.lines().count()), &text, cost);
    }
}

fn doubling() {
    for length in [10, 14, 18, 1000] {
        let links: String = (0..length).map(|n| format!("let f{} x = f{n} (f{n} x)\n", n + 1)).collect();
        let text = format!("let f0 x = x\n{links}let wrong = f{length} true + 1\n");
        compare(&format!("{length} definitions that each use the last twice"), &text, "size");
    }
}

/// Ten lines of declarations, functions and arithmetic, of which the last uses the ten before.
const Q_BLOCK: &str = "//$ scale#: (numeric, list(float)) -> list(float)
scale#: {[k; v] v * k}
prices#: 1.5 2.5 3.5 * 1 + til 3
total#: sum scale#[2; prices#]
mean#: {[v] $[0 = count v; 0n; (sum v) % count v]}
sizes#: `a`b`c ! count each (\"one\"; \"three\"; \"five\")
clip#: {[low; high; v]
 if[low > high; '`range];
 low | high & v}
running#: clip#[0; total#; mean# prices#] + sizes#[`a] + running@
";

fn q_scripts() {
    println!("\n| `explain q` | time |\n|---|---|");
    for lines in [0, 200, 2000] {
        let block = |n: usize| Q_BLOCK.replace('#', &(n + 1).to_string()).replace('@', &n.to_string());
        std::fs::write("script.q", (0..lines / 10).map(block).collect::<String>()).unwrap();
        println!("| {lines} lines | {:.2} s |", seconds("inhabit explain q script.q"));
    }
}
