//! Languages and programs for the unit tests.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;

use crate::frontend;
use crate::language::{Files, Language, LoadOptions};
use crate::logic::engine::EngineKind;
use crate::programs::generate::{self, Case, Generator, Kind, Options};
use crate::programs::mutant::{self, Mutant};

pub const ENGINES: [EngineKind; 2] = [EngineKind::Compiled, EngineKind::Scryer];

const LARGE_LANGUAGE: usize = 250;

pub fn load(files: Files, engine: EngineKind) -> Language {
    frontend::load(files, LoadOptions { engine: Some(engine), ..LoadOptions::default() }).unwrap()
}

pub fn bundled(name: &str, engine: EngineKind) -> Language {
    load(Files::find(Path::new(name)).unwrap(), engine)
}

pub fn all_bundled() -> impl Iterator<Item = Language> {
    crate::language::bundled().into_iter().map(|files| load(files, EngineKind::Compiled))
}

pub fn from_text(text: &str, engine: EngineKind) -> Language {
    load(Files::single("test.pl", text), engine)
}

pub fn load_error(text: &str) -> String {
    format!(
        "{:#}",
        frontend::load(Files::single("test.pl", text), LoadOptions::default()).err().expect("it should not load")
    )
}

pub fn sampled(language: &Language, kind: Kind, sizes: RangeInclusive<u32>, count: u64) -> (Vec<Case>, Vec<Mutant>) {
    let mutants = mutant::derive(language);
    let generator =
        Generator::new(language, &mutants, Options { kind, sizes, depth: None, seed: 7, runnable: false }).unwrap();
    ((0..count).map(|id| generator.case(id).unwrap()).collect(), mutants)
}

pub fn enumerated(language: &Language, sizes: RangeInclusive<u32>) -> Vec<Case> {
    first_enumerated(language, sizes, usize::MAX)
}

pub fn first_enumerated(language: &Language, sizes: RangeInclusive<u32>, most: usize) -> Vec<Case> {
    let mut cases = Vec::new();
    let options = Options { kind: Kind::WellTyped, sizes, depth: None, seed: 0, runnable: false };
    generate::enumerate(language, &[], &options, |case| {
        cases.push(case);
        Ok(if cases.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })
    .unwrap();
    cases
}

pub fn is_large(language: &Language) -> bool {
    let rules = &language.engine.rules;
    rules.in_use().iter().map(|&id| rules.predicates[id].clauses.len()).sum::<usize>() > LARGE_LANGUAGE
}

/// How many cases of a language a test of all languages takes. A large one costs far more for each.
pub fn share(language: &Language, count: u64) -> u64 {
    if is_large(language) { count.div_ceil(12) } else { count }
}
