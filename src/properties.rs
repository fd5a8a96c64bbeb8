//! Properties of our own code that hold for any bytes. The targets in `fuzz/` and the tests both run them.

use std::sync::LazyLock;

use crate::explain::{Explainer, Tree};
use crate::frontend;
use crate::language::{Evaluation, Language, LoadOptions, Verdict, bundled};
use crate::logic::engine::EngineKind;
use crate::logic::prolog;
use crate::programs::generate::{Exploration, from_bytes, is_for_well_typed};
use crate::programs::mutant::{self, Mutant};
use crate::text;

const MAX_SIZE: u32 = 25;
const FUEL: u64 = 3000;

fn load(engine: EngineKind) -> Vec<Language> {
    let options = LoadOptions { engine: Some(engine), ..LoadOptions::default() };
    bundled().into_iter().map(|files| frontend::load(files, options.clone()).expect("bundled languages load")).collect()
}

static COMPILED: LazyLock<Vec<Language>> = LazyLock::new(|| load(EngineKind::Compiled));
static SCRYER: LazyLock<Vec<Language>> = LazyLock::new(|| load(EngineKind::Scryer));
static MUTANTS: LazyLock<Vec<Vec<Mutant>>> = LazyLock::new(|| COMPILED.iter().map(mutant::derive).collect());
static EXPLORATIONS: LazyLock<Vec<Exploration>> =
    LazyLock::new(|| COMPILED.iter().map(|_| Exploration::new(MAX_SIZE, None, 0)).collect());
static EXPLAINERS: LazyLock<Vec<Explainer>> = LazyLock::new(|| COMPILED.iter().map(Explainer::new).collect());

/// The first byte picks a language, and the others a program. Both engines give it one verdict and one value.
pub fn engines_agree(bytes: &[u8]) {
    let (first, bytes) = bytes.split_first().unwrap_or((&0, &[]));
    let index = usize::from(*first) % COMPILED.len();
    let (compiled, scryer) = (&COMPILED[index], &SCRYER[index]);
    let mutants = if is_for_well_typed(MAX_SIZE, bytes) { &[][..] } else { &MUTANTS[index] };
    let specimen = from_bytes(compiled, &EXPLORATIONS[index], mutants, MAX_SIZE, bytes, |_| true)
        .expect("any bytes give a program");
    let program = &specimen.program;
    assert_eq!(scryer.check(program), specimen.verdict, "{}: {program:?}", compiled.files.name);
    // The engines count steps differently, and only Scryer has big integers.
    let evaluation = compiled.evaluate(program, FUEL);
    if !matches!(evaluation, Evaluation::OutOfFuel | Evaluation::Unknown(_)) {
        assert_eq!(scryer.evaluate(program, 100 * FUEL), evaluation, "{}: {program:?}", compiled.files.name);
    }
}

/// No bytes make a reader panic. What parses as a program reads back once printed, and can be explained.
pub fn parsers_survive(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    prolog::scan(&text);
    #[cfg(feature = "cli")]
    {
        crate::run::checker::scan(&text);
        crate::grading::scan(&text);
        crate::cli::scan_project(&text);
    }
    for explainer @ Explainer { language, .. } in EXPLAINERS.iter() {
        let _ = (language.syntax.parse_type(&text), language.syntax.parse_value(&text));
        let Ok((program, spans)) = language.syntax.parse_with_spans(&text) else { continue };
        assert_eq!(spans.len(), program.subterm_count());
        assert!(spans.into_iter().all(|span| text.get(span).is_some()));
        let printed = language.syntax.print_program(&program).expect("what was read can be printed");
        assert_eq!(
            language.syntax.parse_program(&printed).as_ref(),
            Ok(&program),
            "{}: {printed}",
            language.files.name
        );
        match language.check(&program) {
            Verdict::WellTyped(_) => drop(explainer.derivation(&Tree::new(&program))),
            Verdict::IllTyped => drop(explainer.failure(&Tree::new(&program))),
            Verdict::Unknown(_) => {}
        }
    }
}
