//! Properties of the programs that bytes give, and the oracles of the fuzz targets.

use std::collections::HashSet;

use arbitrary::{Arbitrary, Unstructured};
use inhabit::{Kind, Language, Verdict};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::differential::{self, picky::Fault};
use crate::tier::cases;

inhabit::fuzz_input!(Picky, "picky", Mixed);

fn inputs(count: u64, longest: usize) -> Vec<Vec<u8>> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut input = |_| {
        let mut bytes = vec![0; generator.random_range(1..=longest)];
        generator.fill_bytes(&mut bytes);
        bytes
    };
    (0..count).map(&mut input).collect()
}

fn corpus() -> Vec<(String, Vec<u8>)> {
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus")).unwrap().flatten();
    let files = folders
        .flat_map(|folder| folder.path().read_dir().unwrap().flatten().map(move |file| (folder.file_name(), file)));
    files.map(|(language, file)| (language.into_string().unwrap(), std::fs::read(file.path()).unwrap())).collect()
}

#[test]
#[ignore = "slow tier"]
fn any_bytes_give_a_program_of_their_kind_and_always_the_same() {
    let extremes = [vec![], vec![0], vec![0; 500], vec![255; 500]];
    for name in corpus().into_iter().map(|(name, _)| name).collect::<HashSet<_>>() {
        let (language, again) = (Language::load(&name).unwrap(), Language::load(&name).unwrap());
        for bytes in inputs(cases(40), 300).iter().chain(&extremes) {
            for (kind, is_well_typed) in [(Kind::WellTyped, true), (Kind::IllTyped, false)] {
                let program = language.generate(kind, bytes).unwrap();
                let verdict =
                    program.program_type().map_or(Verdict::IllTyped, |text| Verdict::WellTyped(text.to_owned()));
                assert_eq!((language.check(program.text()), program.is_well_typed()), (verdict, is_well_typed));
                assert_eq!(format!("{:?}", again.generate(kind, bytes).unwrap()), program.text());
            }
        }
    }
}

#[test]
fn a_runnable_program_has_a_value_and_what_cannot_be_made_is_an_error() {
    let language = Language::load("simplescala").unwrap();
    assert!(inputs(100, 60).iter().all(|bytes| language.generate(Kind::Runnable, bytes).unwrap().value().is_some()));
    let error = |language: Language, kind| language.generate(kind, &[]).unwrap_err().to_string();
    assert!(error(Language::load("lambda").unwrap(), Kind::Runnable).contains("no evaluation rules"));
    assert!(error(language.with_max_size(0), Kind::WellTyped).contains("at most 0 nodes"));
    assert!(Language::load("nowhere").unwrap_err().to_string().contains("neither a folder nor"));
}

/// The share of two programs' tokens that an edit from one to the other touches.
fn difference(one: &str, other: &str) -> f64 {
    let token = regex::Regex::new(r"\w+|\S").unwrap();
    let [one, other] = [one, other].map(|text| token.find_iter(text).map(|found| found.as_str()).collect::<Vec<_>>());
    strsim::generic_levenshtein(&one, &other) as f64 / one.len().max(other.len()) as f64
}

#[test]
fn a_small_change_of_bytes_mostly_makes_a_small_change_of_program() {
    for name in ["simplescala", "picky", "imp"] {
        let language = Language::load(name).unwrap();
        let text = |bytes: &[u8]| language.generate(Kind::WellTyped, bytes).unwrap().text().to_owned();
        let inputs: Vec<Vec<u8>> = inputs(600, 240).into_iter().filter(|bytes| bytes.len() > 60).collect();
        let small = |differences: Vec<f64>| {
            differences.iter().filter(|&&share| share < 0.3).count() as f64 / differences.len() as f64
        };
        let edited = |edit: fn(&mut Vec<u8>)| -> Vec<f64> {
            let change = |bytes: &Vec<u8>| {
                let mut changed = bytes.clone();
                edit(&mut changed);
                difference(&text(bytes), &text(&changed))
            };
            inputs.iter().map(change).collect()
        };
        let flipped = edited(|bytes| {
            let index = usize::from(bytes[0]) % bytes.len();
            bytes[index] ^= 1;
        });
        let changing = flipped.iter().copied().filter(|&share| share > 0.0).collect::<Vec<_>>();
        let figures = [
            changing.len() as f64 / flipped.len() as f64,
            small(changing),
            small(flipped),
            small(edited(|bytes| bytes.push(7))),
        ];
        assert!(
            figures.iter().zip([0.15, 0.4, 0.75, 0.7]).all(|(figure, least)| *figure > least),
            "{name}: {figures:?}"
        );
        assert!(small(edited(|bytes| bytes.iter_mut().for_each(|byte| *byte ^= 1))) < 0.1);
    }
}

#[test]
fn the_differential_oracle_passes_a_correct_implementation_and_catches_each_planted_fault() {
    let programs: Vec<Picky> =
        inputs(3000, 200).iter().map(|bytes| Picky::arbitrary_take_rest(Unstructured::new(bytes)).unwrap()).collect();
    let fails = |fault| {
        let agrees = |program: &Picky| differential::agrees_with_the_rules(program, fault);
        programs
            .iter()
            .any(|program| std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| agrees(program))).is_err())
    };
    assert!(
        !fails(Fault::from_environment()) && fails(Some(Fault::IgnoresParameters)) && fails(Some(Fault::DynamicScope))
    );
}

#[test]
fn the_engines_agree_on_any_bytes() {
    let mut inputs = inputs(cases(250), 100);
    // A thread keeps few Scryer machines, so the programs of one language go together.
    inputs.iter_mut().enumerate().for_each(|(index, bytes)| bytes[0] = (index as u64 / cases(15)) as u8);
    inputs.iter().for_each(|bytes| inhabit::internal::engines_agree(bytes));
}

#[test]
fn the_parsers_survive_the_corpus_with_any_byte_changed_or_cut() {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(2);
    for (_, program) in corpus() {
        inhabit::internal::parsers_survive(&program);
        for _ in 0..cases(30) {
            let (mut changed, index) = (program.clone(), generator.random_range(0..program.len()));
            changed[index] = program[generator.random_range(0..program.len())];
            inhabit::internal::parsers_survive(&changed);
            inhabit::internal::parsers_survive(&program[..index]);
        }
    }
    inputs(500, 20).iter().for_each(|bytes| inhabit::internal::parsers_survive(bytes));
}
