//! How well a campaign exposes and diagnoses the faults of the fixture checker, which shares nothing with the rules.
//!
//! `cargo bench --bench faults` prints the figures of docs/performance.md. `SEED` sets the campaign's seed.

use std::process::Command;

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
    campaign(&faults, &std::env::var("SEED").unwrap_or_else(|_| "1".to_owned()));
}

fn campaign(faults: &[Fault], seed: &str) {
    let mut fuzz = Command::new(env!("CARGO_BIN_EXE_inhabit"));
    fuzz.args(
        "fuzz simplescala --batch --compare-types --count 2000 --size 5..80 --out campaign --format jsonl".split(' '),
    );
    fuzz.args(["--seed", seed])
        .args(faults.iter().map(|Fault { name, .. }| format!("--checker={name}=./checker --fault {name} --batch")));
    let findings: Vec<Value> = stdout(&mut fuzz).lines().map(|line| serde_json::from_str(line).unwrap()).collect();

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
