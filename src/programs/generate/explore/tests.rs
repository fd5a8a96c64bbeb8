//! What exploration makes of rules that have no hints, and how it treats those that have some.

use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind::Compiled;
use crate::logic::engine::Sketch;
use crate::logic::term::Term;
use crate::programs::generate::{Case, Generator, Goal, Kind, Options, Search};
use crate::programs::mutant::find;
use crate::testing::{ENGINES, all_bundled, bundled, from_text, mutants, plain_classes, sampled, share};

fn share_misjudged(language: &Language, cases: &[Case], id: &str) -> f32 {
    let mutant = find(mutants(language), id).unwrap();
    let is_misjudged = |case: &&Case| mutant.differs(language, &case.specimen.program, &case.specimen.verdict);
    cases.iter().filter(is_misjudged).count() as f32 / cases.len() as f32
}

#[test]
fn plain_rules_give_calls_inheritance_and_proper_subtypes_at_any_size() {
    let language = plain_classes();
    for sizes in [5..=60, 100..=150] {
        let cases = sampled(language, Kind::WellTyped, sizes, 300);
        // A mutant that lacks a case rejects just the programs that need it.
        for id in ["send.missing", "send.4.exact", "method.5.exact", "method_of.4.one-step"] {
            let least = if id.ends_with("one-step") { 0.02 } else { 0.1 };
            assert!(share_misjudged(language, &cases, id) >= least, "{id}: {}", share_misjudged(language, &cases, id));
        }
    }
}

#[test]
fn near_misses_break_declarations_as_well_as_expressions() {
    let language = plain_classes();
    let cases = sampled(language, Kind::IllTyped, 3..=40, 600);
    for id in [
        "program.3.dropped",
        "class.3.dropped",
        "is_rooted.3.one-step-passes",
        "may_override.parent.1.ignores-length-of-1",
        "may_override.parent.1.ignores-2",
        "send.4.converse",
        "send.4.skipped-if-empty",
        "method.5.converse",
    ] {
        assert!(share_misjudged(language, &cases, id) > 0.0, "{id}");
    }
}

#[test]
fn a_case_does_not_depend_on_which_cases_were_made_before_it() {
    let language = bundled("imp", Compiled);
    let options = Options { kind: Kind::Mixed, sizes: 3..=30, depth: None, seed: 5, runnable: false };
    let texts = |ids: &mut dyn Iterator<Item = u64>| {
        let generator = Generator::new(language, mutants(language), options.clone()).unwrap();
        ids.map(|id| (id, generator.case(id).unwrap().text)).collect::<std::collections::BTreeMap<_, _>>()
    };
    let (all, some) = (texts(&mut (0..700)), texts(&mut (0..700).rev().step_by(7)));
    assert!(some.iter().all(|(id, text)| all[id] == *text));
}

#[test]
fn watching_a_check_changes_nothing_in_it() {
    for language in all_bundled() {
        for Case { specimen, text, .. } in sampled(language, Kind::Mixed, 1..=40, share(language, 150)) {
            let watched = language.engine.watch(&specimen.program, language.steps_for(&specimen.program));
            assert_eq!(watched.failure.is_some(), specimen.verdict == Verdict::IllTyped, "{text}");
            assert_eq!(Verdict::of(&language.engine, watched.outcome), specimen.verdict, "{text}");
        }
    }
}

#[test]
fn a_failure_is_placed_at_the_phrase_that_was_being_checked() {
    let language = bundled("simplescala", Compiled);
    let program = language.parse("(1, if (true) (2, 3)._3 else 4)").unwrap();
    let failure = language.engine.watch(&program, 10_000).failure.unwrap();
    assert_eq!(program.at(&failure.phrase).parts().unwrap().0, "access");
}

#[test]
fn a_gap_is_derived_to_fit_and_the_rest_stays() {
    for engine in ENGINES {
        let language = bundled("stlc", engine);
        let whole = language.parse("((λ (x int) x) 7)").unwrap();
        let sketch = Sketch::new(whole.replaced(&[1], Term::Var(0)), 3, 1);
        let search = Search::new(language, &[], 0..=30, None);
        let completed = (0..30).filter_map(|attempt| {
            let choices = &mut Choices::seeded(1, attempt);
            Some(
                search
                    .verify(Goal::WellTyped, &search.complete(Goal::WellTyped, &sketch, 10, choices).0?, choices)
                    .ok()
                    .unwrap(),
            )
        });
        let completed: Vec<_> = completed.collect();
        assert!(completed.iter().all(|it| it.program.args()[0] == whole.args()[0]));
        assert!(completed.iter().filter(|it| it.size > 5).count() >= 10, "{engine:?}");
    }
}

#[test]
fn edited_programs_keep_to_the_hints() {
    let language = bundled("simplescala", Compiled);
    assert!(
        sampled(language, Kind::WellTyped, 3..=30, 300)
            .iter()
            .all(|case| language.broken_hints(&case.specimen.program, true) == 0)
    );
    for text in ["(x: Missing[]) => 1", "def f[](x: Int): Int = x def f[](x: Int): Int = x 1"] {
        assert!(language.broken_hints(&language.syntax.parse_program(text).unwrap(), true) > 0, "{text}");
    }
}

#[test]
fn a_hint_that_keeps_names_apart_does_not_hide_duplicates() {
    let rules = ":- judgement(t/3, 2).
        program(p(Defs, E), T) :- generating(two(Defs)), maplist(entry, Defs, G), pairs_keys(G, Fs), distinct(Fs), t(G, E, T).
        two([def(F), def(H)]) :- fresh(variable, F), fresh(variable, H).
        entry(def(F), F-int).
        t(_, one, int). t(G, call(F), T) :- lookup(F, G, T). t(G, plus(A, B), int) :- t(G, A, int), t(G, B, int).";
    let cases = sampled(&from_text(rules, Compiled), Kind::IllTyped, 1..=8, 60);
    let has_duplicates = |case: &Case| {
        let definitions = case.specimen.program.args()[0].as_list().unwrap();
        (1..definitions.len()).any(|index| definitions[..index].contains(&definitions[index]))
    };
    assert!(cases.iter().any(has_duplicates));
}

#[test]
fn few_functions_are_the_identity_and_few_blocks_are_empty() {
    let share = |name: &str, is_counted: fn(&Term) -> Option<bool>| {
        let cases = sampled(bundled(name, Compiled), Kind::WellTyped, 5..=60, 400);
        let counted: Vec<bool> =
            cases.iter().flat_map(|case| case.specimen.program.subterms()).filter_map(is_counted).collect();
        counted.iter().filter(|&&holds| holds).count() as f32 / counted.len() as f32
    };
    for name in ["picky", "picky-infer", "simplescala"] {
        let identities = share(name, |term| match term.parts()? {
            ("fun", [parameter, .., body]) => Some(body.args() == [parameter.clone()]),
            _ => None,
        });
        assert!(identities < 0.2, "{name}: {identities}");
    }
    let cases = sampled(bundled("imp", Compiled), Kind::WellTyped, 5..=60, 400);
    let blocks: Vec<&str> = cases.iter().flat_map(|case| case.text.split('{').skip(1)).collect();
    let empty = blocks.iter().filter(|rest| rest.trim_start().starts_with('}')).count() as f32 / blocks.len() as f32;
    assert!(empty < 0.1, "{empty}");
}

#[test]
fn enlarging_keeps_a_program_well_typed_and_leaves_the_fixed_part() {
    let language = bundled("simplescala", Compiled);
    let program = language.parse("{ val x = 1 val y = unit (if (true) x else 2, \"a\", y) }").unwrap();
    let (before, fixed) = (language.check(&program), [2, 0, 0]);
    let target = Search::new(language, &[], 0..=90, None).target_of(70);
    let sizes = (0..40).map(|attempt| {
        let choices = &mut Choices::seeded(1, attempt);
        let (derived, size) = language.sampler().enlarge(&program, Some(&fixed), &target, choices).unwrap();
        let enlarged = language.syntax.fill(&derived, choices).unwrap();
        let after = language.check(&enlarged);
        assert!(!after.contradicts(&before) && after.typing().unwrap().size == size, "{enlarged:?}");
        assert_eq!(enlarged.at(&fixed), program.at(&fixed));
        size
    });
    assert!(sizes.filter(|size| (55..=90).contains(size)).count() >= 30);
}

#[test]
fn a_near_miss_tells_apart_two_declarations_that_differ_only_in_name() {
    let language = plain_classes();
    let program = language.parse("class A { f(x: A): int = zero; } main new A.f(new A)").unwrap();
    let (places, corpus) = (super::places(language, &program), &super::Corpus::new(language));
    let editor = super::Editor { language, corpus, parent: &program, places: &places };
    let usage = places.iter().rfind(|place| place.term == Term::atom("A")).unwrap();
    let (twinned, _) = editor.twinned(usage, &mut Choices::First).unwrap();
    let expected = "class A { f(x: A): int = zero; } class B { f(x: B): int = zero; } main new A.f(new B)";
    assert_eq!(twinned, language.parse(expected).unwrap());
}

#[test]
fn most_declared_types_are_constructed_or_matched() {
    let cases = sampled(bundled("picky-data", Compiled), Kind::WellTyped, 5..=80, 400);
    let is_used = |term: &Term| {
        let ("with_type", [_, variants, body]) = term.parts()? else { return None };
        Some(variants.items().any(|variant| body.subterms().any(|part| *part == variant.args()[0])))
    };
    let used: Vec<bool> = cases.iter().flat_map(|case| case.specimen.program.subterms()).filter_map(is_used).collect();
    assert!(2 * used.iter().filter(|&&is_used| is_used).count() > used.len());
}
