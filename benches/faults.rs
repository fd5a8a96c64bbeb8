//! How well a campaign, a suite and grading do on the faults of the fixture checker, which shares nothing with the rules.
//!
//! `cargo bench --bench faults` prints the figures of docs/performance.md. `SEED` sets the seed, and `ONLY=grading` leaves
//! out the campaign.

use std::process::Command;
use std::time::Instant;

use serde_json::Value;

/// The rules' helpers that the fixture counts as part of a rule.
const PART_OF: [(&str, &str); 5] = [
    ("block_env", "block"),
    ("tuple_env", "match_tuple"),
    ("cases_types", "match_cons"),
    ("signature", "def"),
    ("constructor", "tdef"),
];

struct Fault {
    name: String,
    places: Vec<String>,
}

fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    std::env::set_current_dir(scratch.path()).unwrap();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/simplescala_checker/main.rs");
    stdout(Command::new("rustc").args(["--edition", "2024", "-O", "-o", "checker", source]));
    let fault = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        Fault { name: fields[0].to_owned(), places: fields[1].split(',').map(str::to_owned).collect() }
    };
    let faults: Vec<Fault> = stdout(Command::new("./checker").arg("--list-faults")).lines().map(fault).collect();
    let seed = std::env::var("SEED").unwrap_or_else(|_| "1".to_owned());
    if std::env::var("ONLY").is_err() {
        campaign(&faults, &seed);
    }
    class(&suite(&faults, &seed));
}

fn inhabit(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inhabit"));
    command.args(arguments.split(' '));
    command
}

fn rows(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn timed(command: &mut Command) -> (String, f64) {
    let start = Instant::now();
    (stdout(command), start.elapsed().as_secs_f64())
}

fn campaign(faults: &[Fault], seed: &str) {
    let mut fuzz =
        inhabit("fuzz simplescala --batch --compare-types --count 2000 --size 5..80 --out campaign --format jsonl");
    fuzz.args(["--seed", seed])
        .args(faults.iter().map(|Fault { name, .. }| format!("--checker={name}=./checker --fault {name} --batch")));
    let findings = rows(&stdout(&mut fuzz));

    let (mut sizes, mut most_findings, mut named) = (Vec::new(), 0, 0);
    for fault in faults {
        let own: Vec<&Value> = findings.iter().filter(|finding| finding["checker"] == fault.name).collect();
        let Some(first) = own.first() else {
            println!("not exposed: {}", fault.name);
            continue;
        };
        let rule = first["diagnosis"][0]["rule"].as_str().unwrap_or("nothing");
        let place = PART_OF.iter().find(|(helper, _)| *helper == rule).map_or(rule, |(_, whole)| whole);
        if fault.places.iter().any(|right| right == place) {
            named += 1;
        } else {
            println!("{} is in {}, and was put down to {rule}", fault.name, fault.places.join(" or "));
        }
        sizes.push(first["size"].as_u64().unwrap());
        most_findings = most_findings.max(own.len());
    }
    sizes.sort_unstable();
    println!("exposed: {} of {}", sizes.len(), faults.len());
    println!("median witness: {} nodes", sizes[sizes.len() / 2]);
    println!("most findings for one fault: {most_findings}");
    println!("first diagnosis names the right rule or helper: {named} of {}", sizes.len());
}

/// Gives the faults that the suite exposes, by verdicts alone.
fn suite<'a>(faults: &'a [Fault], seed: &str) -> Vec<&'a Fault> {
    let (cases, seconds) =
        timed(&mut inhabit(&format!("suite simplescala --max 300 --seed {seed} --out suite --format jsonl")));
    let cases = rows(&cases);
    let paths: String = cases.iter().map(|case| format!("suite/{}\n", case["file"].as_str().unwrap())).collect();
    std::fs::write("paths", paths).unwrap();
    let is_exposed = |fault: &&Fault| {
        let checker = Command::new("./checker")
            .args(["--fault", &fault.name, "--batch"])
            .stdin(std::fs::File::open("paths").unwrap())
            .output();
        let answers = String::from_utf8(checker.unwrap().stdout).unwrap();
        !answers
            .lines()
            .map(|answer| answer.starts_with("accept"))
            .eq(cases.iter().map(|case| case["verdict"] == "well-typed"))
    };
    let (exposed, missed): (Vec<&Fault>, Vec<&Fault>) = faults.iter().partition(is_exposed);
    missed.iter().for_each(|fault| println!("not exposed by the suite: {}", fault.name));
    println!("a suite of {} cases, made in {seconds:.1} s, exposes {} of {}", cases.len(), exposed.len(), faults.len());
    exposed
}

/// Grades 200 submissions twice: the faulty ones, some that misbehave, and correct ones for the rest.
fn class(faults: &[&Fault]) {
    let faulty = faults
        .iter()
        .map(|Fault { name, .. }| (format!("faulty-{name}"), format!("exec ./checker --fault {name} \"$1\"")));
    let misbehaving = [("hangs", "sleep 60"), ("crashes", "kill -SEGV $$"), ("floods", "yes"), ("unbuilt", "(")];
    let misbehaving = misbehaving
        .into_iter()
        .flat_map(|(name, script)| [1, 2].map(|number| (format!("{name}-{number}"), script.to_owned())));
    let correct = (1..).map(|number| (format!("correct-{number}"), "exec ./checker \"$1\"".to_owned()));
    for (student, script) in faulty.chain(misbehaving).chain(correct).take(200) {
        std::fs::create_dir_all(format!("class/{student}")).unwrap();
        std::fs::write(format!("class/{student}/check.sh"), script).unwrap();
        std::fs::hard_link("checker", format!("class/{student}/checker")).unwrap();
    }
    let grade = |again: &[&str]| {
        timed(inhabit("grade suite class --timeout 1 --jobs 2 --out grades --format jsonl").args(again).args([
            "--build",
            "sh -n check.sh",
            "--run",
            "sh check.sh {}",
        ]))
    };
    let ((first, seconds), (second, _), (third, reused)) = (grade(&[]), grade(&[]), grade(&["--reuse"]));
    println!("marked again in {reused:.2} s, with the same marks: {}", first == third);
    let grades = rows(&first);
    let scores = |prefix: &str| -> Vec<f64> {
        let mut scores: Vec<f64> = grades
            .iter()
            .filter(|row| row["student"].as_str().unwrap().starts_with(prefix))
            .map(|row| row["score"].as_f64().unwrap())
            .collect();
        scores.sort_by(f64::total_cmp);
        scores
    };
    println!(
        "{} submissions graded in {seconds:.0} s; the same marks on a second run: {}",
        grades.len(),
        first == second
    );
    for group in ["correct", "faulty", "hangs", "crashes", "floods", "unbuilt"] {
        let scores = scores(group);
        println!(
            "{} {group}: least {:.3}, median {:.3}, most {:.3}",
            scores.len(),
            scores[0],
            scores[scores.len() / 2],
            scores[scores.len() - 1]
        );
    }
    let bare = "for student in class/faulty-* class/correct-*; do sed \"s|^|$student ../../|\" paths; done | head -n 6000 \
                | xargs -P2 -n2 sh -c 'cd \"$0\" && . ./check.sh' > /dev/null 2>&1; true";
    let runs = (scores("faulty").len() + scores("correct").len()) * grades[0]["total"].as_u64().unwrap() as usize;
    println!(
        "the working checkers' own {runs} runs under xargs -P2, from 6,000 of them: {:.0} s",
        timed(Command::new("sh").args(["-c", bare])).1 * runs as f64 / 6000.0
    );
}
