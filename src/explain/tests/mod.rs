//! Explanations held against known answers, and against the verdicts.

mod constraints;
mod explicit;
mod focus;

use super::{Explainer, Tree};
use crate::explain::trace::Shower;
use crate::logic::engine::EngineKind::Compiled;
use crate::programs::generate::Kind;
use crate::testing::{ENGINES, all_bundled, bundled, mixed, sampled};

#[test]
fn a_failure_names_the_premise_the_types_and_the_place() {
    let table = [
        ("simplescala", "1 + «true»", "rule plus_int, premise 2: this has type Boolean, but must have type Int"),
        (
            "simplescala",
            "if (true) unit else «if (true) 1 else 2»",
            "rule if, premise 3: this has type Int, but must have type Unit",
        ),
        (
            "simplescala",
            "(true && «unit», unit)",
            "rule bool_op, premise 3: this has type Unit, but must have type Boolean",
        ),
        ("simplescala", "1 - («y» < 2)", "rule var, premise 1: y is not bound here"),
        (
            "simplescala",
            "{ val x = 1 (x, x, «x»(x)) }",
            "rule acall, premise 1: this has type Int, but must have type ?0 => ?1",
        ),
        ("simplescala", "«(1, 2)._3»", "rule access, premise 2: the premise does not hold of this"),
        (
            "simplescala",
            "def f[](x: Int): Unit = «x» 1",
            "rule def, premise 1: this has type Int, but must have type Unit",
        ),
        ("lambda", "\\x. x «x»", "rule app, premise 2: this has type a -> b, but must have type a"),
    ];
    for engine in ENGINES {
        for (language, marked, expected) in table {
            let (language, text) = (bundled(language, engine), marked.replace(['«', '»'], ""));
            let (program, spans) = language.syntax.parse_with_spans(&text).unwrap();
            let explainer = Explainer::new(language);
            let failure = explainer.failure(&Tree::new(&program)).unwrap();
            assert_eq!(format!("{}: {}", Shower(language).name(failure.premise), failure.reason), expected);
            let span = spans[failure.culprit].clone();
            assert_eq!(format!("{}«{}»{}", &text[..span.start], &text[span.clone()], &text[span.end..]), marked);
        }
    }
}

#[test]
fn a_derivation_has_the_types_that_inference_ends_with() {
    for engine in ENGINES {
        let (language, text) = (bundled("lambda", engine), "\\x. \\f. f x (f x)");
        assert!(Explainer::new(language).derivation(&Tree::new(&language.parse(text).unwrap())).is_none());
        let text = "\\x. \\f. f (f x)";
        let (program, spans) = language.syntax.parse_with_spans(text).unwrap();
        let derivation = Explainer::new(language).derivation(&Tree::new(&program)).unwrap();
        let lines: Vec<_> =
            derivation.iter().map(|step| (step.depth, spans[step.node].start, &*step.types[0])).collect();
        let whole = "a -> (a -> a) -> a";
        assert_eq!(
            lines,
            [
                (0, 0, whole),
                (1, 4, &whole[5..]),
                (2, 8, "a"),
                (3, 8, "a -> a"),
                (3, 11, "a"),
                (4, 11, "a -> a"),
                (4, 13, "a")
            ]
        );
    }
}

#[test]
fn every_generated_program_has_the_explanation_of_its_verdict() {
    for language in all_bundled() {
        let explainer = Explainer::new(language);
        for case in mixed(language) {
            let (program, spans) = language.syntax.parse_with_spans(&case.text).unwrap();
            assert_eq!(spans.len(), program.subterm_count());
            let tree = Tree::new(&program);
            match case.specimen.verdict.typing() {
                Some(typing) => {
                    let size = |step: &super::Judgement| language.engine.rules.clause(step.rule).size;
                    assert_eq!(explainer.derivation(&tree).unwrap().iter().map(size).sum::<u32>(), typing.size);
                }
                None => assert!(!spans[explainer.failure(&tree).expect(&case.text).culprit].is_empty()),
            }
        }
    }
}

#[test]
fn the_text_of_each_expressions_span_reads_as_that_expression() {
    let language = bundled("stlc", Compiled);
    for case in sampled(language, Kind::WellTyped, 1..=30, 100) {
        let (program, spans) = language.syntax.parse_with_spans(&case.text).unwrap();
        for step in Explainer::new(language).derivation(&Tree::new(&program)).unwrap() {
            let phrase = language.parse(&case.text[spans[step.node].clone()]).unwrap();
            assert_eq!(&phrase, program.subterms().nth(step.node).unwrap());
        }
    }
}

#[test]
fn the_rule_for_a_construct_is_blamed_before_one_for_any_phrase_and_types_have_their_syntax() {
    let rules = r#":- judgement(infer/2, 1). :- judgement(check/2, 1).
        program(E, fn(T)) :- check(E, T).
        infer(zero, nat). infer(yes, bool). infer(succ(E), nat) :- infer(E, nat).
        check(E, T) :- rule(switch, [size(0)]), infer(E, T).
        check(inl(E), sum(A)) :- check(E, A).
        check(let(E, B), T) :- infer(E, _), check(B, T).
        :- start(e, t).
        syntax(e, zero, ["0"]). syntax(e, yes, ["yes"]). syntax(e, succ(E), ["succ ", e(E)]).
        syntax(e, inl(E), ["inl ", e(E)]). syntax(e, let(E, B), ["let ", e(E), " in ", e(B)]).
        syntax(t, nat, ["Nat"]). syntax(t, bool, ["Bool"])."#;
    let language = crate::testing::from_text(rules, Compiled);
    for (text, expected) in [
        ("let inl 0 in 0", "rule let, premise 1: no rule is about this construct"),
        ("succ yes", "rule succ, premise 1: this has type Bool, but must have type Nat"),
    ] {
        let (program, explainer) = (language.parse(text).unwrap(), Explainer::new(&language));
        let failure = explainer.failure(&Tree::new(&program)).unwrap();
        assert_eq!(format!("{}: {}", Shower(&language).name(failure.premise), failure.reason), expected);
    }
}
