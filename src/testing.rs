//! Languages and programs for the unit tests.

#[path = "../tests/support/tier.rs"]
mod tier;

use std::collections::BTreeMap;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

pub use tier::cases;

use crate::frontend;
use crate::language::{Files, Language, LoadOptions};
use crate::logic::engine::EngineKind;
use crate::programs::generate::{self, Case, Exploration, Generator, Kind, Options};
use crate::programs::mutant::{self, Mutant};

pub const ENGINES: [EngineKind; 2] = [EngineKind::Compiled, EngineKind::Scryer];

pub const MIXED_SIZES: RangeInclusive<u32> = 2..=40;

const LARGE_LANGUAGE: usize = 250;
const SEED: u64 = 7;

/// Values that are made once for all tests. A test waits only for the one that it asks for.
struct Shared<T: 'static>(Mutex<BTreeMap<String, &'static OnceLock<T>>>);

impl<T> Shared<T> {
    const fn new() -> Shared<T> {
        Shared(Mutex::new(BTreeMap::new()))
    }

    fn get(&self, key: String, make: impl FnOnce() -> T) -> &'static T {
        let cell = *self.0.lock().unwrap().entry(key).or_insert_with(|| Box::leak(Box::default()));
        cell.get_or_init(make)
    }
}

pub fn load(files: Files, engine: EngineKind) -> Language {
    frontend::load(files, LoadOptions { engine: Some(engine), ..LoadOptions::default() }).unwrap()
}

pub fn bundled(name: &str, engine: EngineKind) -> &'static Language {
    static LANGUAGES: Shared<Language> = Shared::new();
    LANGUAGES.get(format!("{name} {engine:?}"), || load(Files::find(Path::new(name)).unwrap(), engine))
}

/// The quick tier leaves out the variants of `lti`, which cost as much as it does and share most of its rules.
pub fn all_bundled() -> impl Iterator<Item = &'static Language> {
    let is_tested = |files: &Files| tier::is_slow_tier() || !files.name.starts_with("lti-");
    crate::language::bundled().into_iter().filter(is_tested).map(|files| bundled(&files.name, EngineKind::Compiled))
}

pub fn mutants(language: &Language) -> &'static [Mutant] {
    static MUTANTS: Shared<Vec<Mutant>> = Shared::new();
    MUTANTS.get(key_of(language), || mutant::derive(language))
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

pub fn sampled(language: &Language, kind: Kind, sizes: RangeInclusive<u32>, count: u64) -> Vec<Case> {
    let mutants = if kind == Kind::WellTyped { &[] } else { mutants(language) };
    static EXPLORATIONS: Shared<Arc<Exploration>> = Shared::new();
    // Exploration keeps no larger programs than this, whatever the sizes.
    let largest = 40.min(*sizes.end());
    let key = format!("{} {:?} {largest}", language.files.hash(), language.engine.kind());
    let exploration = EXPLORATIONS.get(key, || Exploration::new(largest, None, SEED).into()).clone();
    let options = Options { kind, sizes, depth: None, seed: SEED, runnable: false };
    let generator = Generator::new(language, mutants, options).unwrap().with_exploration(exploration);
    (0..count).map(|id| generator.case(id).unwrap()).collect()
}

/// Well-typed programs and near misses in turn. All tests share them, since near misses are slow to find in a large
/// language.
pub fn mixed(language: &Language) -> &'static [Case] {
    static CASES: Shared<Vec<Case>> = Shared::new();
    CASES.get(key_of(language), || sampled(language, Kind::Mixed, MIXED_SIZES, share(language, 300)))
}

fn key_of(language: &Language) -> String {
    format!("{} {:?}", language.files.hash(), language.engine.kind())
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

/// Fields and parameters count as no node, so a language of classes has endless programs of one size.
pub fn is_enumerable(language: &Language) -> bool {
    !language.files.sources().any(|file| file.name.ends_with("library/classes.pl"))
}

/// How many cases of a language a test of all languages takes. A large one costs far more for each.
pub fn share(language: &Language, count: u64) -> u64 {
    cases(if is_large(language) { count.div_ceil(12) } else { count }).max(2)
}

/// A language that declares first and uses afterwards, and has no hints.
pub fn plain_classes() -> &'static Language {
    bundled(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/classes"), EngineKind::Compiled)
}
