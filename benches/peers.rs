//! Speed and memory beside the peers, as the table of docs/performance.md. `scripts/benchmark` runs it.
//! `ONLY` names one section to run alone.

mod support;

use std::collections::HashSet;
use std::path::Path;

use support::{rows, run, seconds};

fn row(work: &str, ours: String, other: String, ratio: f64) {
    println!("| {work} | {ours} | {other} | {ratio:.*}x |", if ratio < 20.0 { 2 } else { 0 });
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    std::env::set_current_dir(scratch.path()).unwrap();
    println!("| work | inhabit | against | ratio |\n|---|---|---|---|");
    let sections: [(&str, fn()); 7] = [
        ("enumeration", enumeration),
        ("stlc", stlc),
        ("simplescala", simplescala),
        ("memory", memory),
        ("scaling", scaling),
        ("checkers", checkers),
        ("soundness", soundness),
    ];
    let only = std::env::var("ONLY").ok();
    for (name, measure) in sections {
        if only.as_ref().is_none_or(|only| only == name) {
            measure();
        }
    }
}

fn enumeration() {
    let [one, two] =
        [1, 2].map(|jobs| seconds(&format!("test $(inhabit count lambda --size 10 --jobs {jobs}) = 9006364")));
    match std::env::var("LAMBDA_PL").ok().filter(|file| Path::new(file).exists()) {
        Some(file) => {
            let swi = seconds(&format!("test $(swipl -O -g 'count(10)' -t halt '{file}') = 9006364"));
            row(
                "`count lambda --size 10`, one thread",
                format!("{one:.2} s"),
                format!("SWI-Prolog: {swi:.2} s"),
                swi / one,
            );
        }
        None => eprintln!("no file for SWI-Prolog to run; see scripts/benchmark"),
    }
    row("the same on two threads", format!("{two:.2} s"), format!("one thread: {one:.2} s"), one / two);
    // Virtual cores may share a physical one, so this is the most that two threads could gain here.
    let pair = seconds("inhabit count lambda --size 10 --jobs 1 & inhabit count lambda --size 10 --jobs 1; wait") / 2.0;
    row(
        "two separate one-thread counts at once, per count",
        format!("{pair:.2} s"),
        format!("one alone: {one:.2} s"),
        one / pair,
    );
}

fn stlc() {
    let redex = run(&format!("racket '{}/benches/redex.rkt'", env!("CARGO_MANIFEST_DIR")));
    let redex: Vec<f64> = redex.split_whitespace().map(|figure| figure.parse().unwrap()).collect();
    let time = seconds("inhabit generate stlc --count 200000 --size 15..40 --jobs 1 --format jsonl > stlc.jsonl");
    let nodes: f64 = rows("stlc.jsonl").iter().map(|case| case["size"].as_f64().unwrap()).sum();
    let describe = |rate: f64, mean: f64| format!("{rate:.0} (terms of {mean:.0} nodes)");
    let against = format!("Redex: {}", describe(redex[0], redex[1]));
    row(
        "random `stlc` nodes a second, one thread",
        describe(nodes / time, nodes / 200_000.0),
        against,
        nodes / time / redex[0],
    );
}

fn simplescala() {
    let generate = |count: u32, options: &str| {
        seconds(&format!(
            "inhabit generate simplescala --size 50..200 --count {count} {options} --format jsonl > out.jsonl"
        ))
    };
    let (scryer, compiled) =
        (200.0 / generate(200, "--jobs 1 --engine scryer"), 20_000.0 / generate(20_000, "--jobs 1"));
    let work = "SimpleScala programs of 50 to 200 nodes a second, one thread";
    row(work, format!("{compiled:.0}"), format!("the Scryer engine: {scryer:.1}"), compiled / scryer);
    let time = generate(100_000, "--jobs 2");
    let distinct = rows("out.jsonl").iter().map(|case| case["program"].as_str().unwrap()).collect::<HashSet<_>>().len();
    println!("| 100,000 such programs, two threads | {time:.1} s, {distinct} distinct | | |");
}

fn memory() {
    let megabytes = |count: u32| {
        let command = format!("inhabit generate simplescala --size 50..200 --count {count} --jobs 2 --format jsonl");
        run(&format!("/usr/bin/time -o peak -f %M {command} > /dev/null && cat peak")).trim().parse::<f64>().unwrap()
            / 1024.0
    };
    let (few, many) = (megabytes(100_000), megabytes(1_000_000));
    row(
        "peak memory for 1,000,000 such programs",
        format!("{many:.0} MB"),
        format!("100,000: {few:.0} MB"),
        many / few,
    );
}

fn scaling() {
    let start_up = seconds("inhabit generate simplescala --count 0");
    let milliseconds = |size: u32| {
        let count = 1_000_000 / size;
        let generate = format!("inhabit generate simplescala --size {size} --count {count} --jobs 1 --out {size}");
        let check = format!("inhabit check simplescala --jobs 1 {size}/*.simplescala > /dev/null");
        [generate, check].map(|script| (seconds(&script) - start_up) * 1000.0 / f64::from(count))
    };
    for ((small, large), verb) in
        milliseconds(1000).into_iter().zip(milliseconds(10_000)).zip(["generate", "read and check"])
    {
        row(
            &format!("time to {verb} 10,000 nodes"),
            format!("{large:.1} ms"),
            format!("1,000 nodes: {small:.2} ms"),
            large / small,
        );
    }
}

fn checkers() {
    run("inhabit generate simplescala --count 20000 --size 1..60 --out programs");
    let xargs = 20_000.0 / seconds("find programs -name '*.simplescala' | xargs -P2 -n1 /bin/true");
    let fuzz = "inhabit fuzz simplescala --checker 'trivial=/bin/true {}' --kind well-typed --count 20000 --jobs 2 --out campaign --fresh";
    let fuzz = 20_000.0 / seconds(fuzz);
    row(
        "programs a second through `fuzz` to `/bin/true`",
        format!("{fuzz:.0}"),
        format!("`xargs -P2`: {xargs:.0}"),
        fuzz / xargs,
    );
}

/// A table of its own, of the seconds that each fault takes to find.
fn soundness() {
    let project = env!("CARGO_MANIFEST_DIR");
    let mut faults: Vec<_> =
        Path::new(project).join("prolog/faults").read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    faults.sort();
    println!("\n| fault | inhabit | Redex |\n|---|---|---|");
    for fault in faults {
        let name = fault.file_stem().unwrap().to_str().unwrap();
        let model = &name[..=name.find(|character: char| character.is_ascii_digit()).unwrap()];
        let folder = if model.starts_with("poly") { "poly-stlc" } else { "stlc+lists" };
        let ours = seconds(&format!("inhabit soundness '{}' --jobs 1; test $? = 1", fault.display()));
        let redex = run(&format!("racket '{project}/benches/redex-faults.rkt' {folder}/{model} 60"));
        let redex = redex.trim().parse().map_or("not in 60 s".to_owned(), |time: f64| format!("{time:.2} s"));
        println!("| `{name}` | {ours:.2} s | {redex} |");
    }
}
