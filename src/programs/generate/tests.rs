//! Properties of what is generated.

use rustc_hash::FxHashSet;

use super::{Generator, Kind, Options, count};
use crate::language::Verdict;
use crate::logic::engine::EngineKind::{Compiled, Scryer};
use crate::logic::term::Term;
use crate::testing::{
    ENGINES, MIXED_SIZES, all_bundled, bundled, cases, enumerated, first_enumerated, is_enumerable, is_large, mixed,
    mutants, sampled,
};

/// OEIS A220471, from size 1.
const CLOSED_TYPABLE_TERMS: [u64; 8] = [1, 2, 9, 40, 238, 1564, 11807, 98529];

#[test]
fn lambda_has_the_published_counts() {
    for (engine, sizes) in [(Compiled, 8), (Scryer, 6)] {
        let language = bundled("lambda", engine);
        let counts: Vec<u64> = (1..=sizes).map(|size| count(language, size, None).unwrap()).collect();
        assert_eq!(counts, CLOSED_TYPABLE_TERMS[..sizes as usize]);
    }
}

#[test]
fn enumeration_gives_each_counted_program_once() {
    // The large languages steer generation with premises that overlap, and so derive a program in several ways.
    for language in all_bundled().filter(|language| !is_large(language) && is_enumerable(language)) {
        let cases = first_enumerated(language, 0..=4, 20_000);
        for size in 0..cases.last().unwrap().specimen.size + u32::from(cases.len() < 20_000) {
            assert_eq!(
                cases.iter().filter(|case| case.specimen.size == size).count() as u64,
                count(language, size, None).unwrap()
            );
        }
        assert_eq!(cases.iter().map(|case| &case.text).collect::<FxHashSet<_>>().len(), cases.len());
    }
}

#[test]
fn a_label_is_what_the_forward_check_says_of_the_text() {
    for language in all_bundled() {
        let mutants = mutants(language);
        for case in mixed(language) {
            let program = language.parse(&case.text).unwrap();
            assert_eq!(language.check(&program), case.specimen.verdict, "{}", case.text);
            assert_eq!(case.specimen.verdict == Verdict::IllTyped, case.id % 2 == 1);
            assert!(MIXED_SIZES.contains(&case.specimen.size));
            if let Some(mutant) = case.mistake(mutants) {
                assert!(
                    mutant.check(language, &program).typing().is_some(),
                    "{} should accept {}",
                    mutant.id,
                    case.text
                );
            }
        }
    }
}

#[test]
fn an_ill_typed_stream_goes_on_where_few_mutants_have_a_program() {
    let language = bundled("simplescala", Compiled);
    let cases = sampled(language, Kind::IllTyped, 1..=1, 8);
    assert!(cases.iter().all(|case| case.specimen.size == 1 && case.specimen.verdict == Verdict::IllTyped));
    assert!(cases.iter().map(|case| &case.text).collect::<FxHashSet<_>>().len() > 1);
}

#[test]
fn self_application_is_never_derived() {
    let applies_itself =
        |term: &Term| matches!(term.parts(), Some(("app", [f, x])) if f == x && matches!(f.parts(), Some(("var", _))));
    for engine in ENGINES {
        let language = bundled("lambda", engine);
        // Derivations are looked at before verification, which would hide one that the occurs check let through.
        let mut derived = Vec::new();
        let extent = crate::logic::engine::Extent::new(5, u32::MAX, 100_000);
        let collect = &mut |_, program| {
            derived.push(program);
            std::ops::ControlFlow::Continue(())
        };
        language.engine.enumerate(&extent, collect).unwrap();
        let target = crate::logic::engine::Target { sizes: 1..=30, aim: 12, depth: u32::MAX, steps: 100_000 };
        derived.extend((0..100).filter_map(|index| {
            language.engine.sample(&target, &mut crate::logic::choices::Choices::seeded(1, index)).unwrap()
        }));
        assert!(derived.len() > 260);
        assert!(!derived.iter().any(|program| program.subterms().any(applies_itself)));
        assert!(language.parse("\\x. x x").unwrap().subterms().any(applies_itself));
    }
}

#[test]
fn sampled_programs_differ_and_use_every_rule() {
    let language = bundled("simplescala", Compiled);
    let cases = sampled(language, Kind::WellTyped, 20..=120, 2000);
    assert!(cases.iter().map(|case| &case.text).collect::<FxHashSet<_>>().len() >= 1980);
    for rule in language.engine.rules.names() {
        let uses = cases.iter().filter(|case| case.specimen.verdict.typing().unwrap().rules.contains(&rule)).count();
        assert!(uses >= 100, "{rule} is in {uses} programs");
    }
}

#[test]
fn an_exact_size_is_met() {
    for language in all_bundled() {
        for size in [7, 301] {
            assert!(
                sampled(language, Kind::WellTyped, size..=size, cases(10).max(2))
                    .iter()
                    .all(|case| case.specimen.size == size)
            );
        }
    }
}

#[test]
fn depth_bounds_the_nesting_of_judgements() {
    fn depth(term: &Term) -> usize {
        usize::from(!term.args().is_empty()) + term.args().iter().map(depth).max().unwrap_or(0)
    }
    for engine in ENGINES {
        let language = bundled("lambda", engine);
        let generator = Generator::new(
            language,
            &[],
            Options { kind: Kind::WellTyped, sizes: 3..=12, depth: Some(5), seed: 1, runnable: false },
        )
        .unwrap();
        assert_eq!((0..30).map(|id| depth(&generator.case(id).unwrap().specimen.program)).max(), Some(5));
        let shallow = enumerated(language, 5..=5).iter().filter(|case| depth(&case.specimen.program) <= 4).count();
        assert_eq!(count(language, 5, Some(4)).unwrap(), shallow as u64);
    }
}

#[test]
fn more_code_runs_in_runnable_programs_than_in_others_with_a_value() {
    let language = bundled("simplescala", Compiled);
    let mean_share = |runnable| {
        let options = Options { kind: Kind::WellTyped, sizes: 20..=60, depth: None, seed: 3, runnable };
        let generator = Generator::new(language, &[], options).unwrap();
        let specimens = (0..200).map(|id| generator.specimen(id).unwrap());
        let shares: Vec<f32> = specimens
            .inspect(|specimen| assert!(!runnable || specimen.value == language.printed_value(&specimen.program)))
            .filter(|specimen| language.printed_value(&specimen.program).is_some())
            .map(|specimen| {
                super::runnable::share_that_runs(
                    language,
                    &specimen.program,
                    &mut crate::logic::choices::Choices::seeded(9, 9),
                )
            })
            .collect();
        shares.iter().sum::<f32>() / shares.len() as f32
    };
    let (favoured, others) = (mean_share(true), mean_share(false));
    assert!(favoured > 0.75 && favoured > others + 0.2, "{favoured} {others}");
}
