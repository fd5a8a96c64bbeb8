use serde_json::{Value, json};

use super::explicit::{Type, type_of};
use crate::explain::{Explainer, Note, Question, Tree};
use crate::language::Language;
use crate::logic::engine::EngineKind::Compiled;
use crate::logic::term::Term;
use crate::programs::generate::Kind;
use crate::testing::{bundled, cases, mixed, sampled};

const VARIANTS: [&str; 3] = ["lti", "lti-colored", "lti-gj"];

fn notes(language: &Language, program: &Term) -> Vec<Note> {
    let is_well_typed = language.check(program).typing().is_some();
    Explainer::new(language).notes(&Tree::new(program), &Question::Verdict { is_well_typed }).unwrap()
}

fn type_text(language: &Language, text: &str) -> Option<String> {
    language.check(&language.parse(text).unwrap()).typing().map(|typing| language.type_text(&typing.program_type))
}

/// Each choice as its rule, its variable, the type chosen, and the selectors of its lower and of its upper bounds.
fn choices(language: &Language, text: &str) -> Value {
    let choice = |note: Note| {
        let paths = note.facts.get("paths")?.as_array()?;
        let selectors = |side: &str| -> Value {
            paths.iter().filter(|it| it["side"] == side).map(|it| it["selectors"].clone()).collect()
        };
        Some(json!([
            note.facts["rule"],
            note.facts["variable"],
            note.facts["chosen"],
            selectors("lower"),
            selectors("upper")
        ]))
    };
    notes(language, &language.parse(text).unwrap()).into_iter().filter_map(choice).collect()
}

/// The text of each place where a chain ends, from the whole program if no question is asked.
fn origins(language: &Language, text: &str, focus: Option<&[&str]>) -> Vec<String> {
    let (program, spans) = language.syntax.parse_with_spans(text).unwrap();
    let asked = |selectors: &[&str]| {
        let question =
            Question::Focus { node: Tree::ROOT, selectors: selectors.iter().map(|it| Term::atom(*it)).collect() };
        Explainer::new(language).notes(&Tree::new(&program), &question).unwrap()
    };
    let ends = focus.map_or_else(|| notes(language, &program), asked).into_iter().filter(|note| note.kind == "origin");
    ends.map(|note| text[spans[note.node].clone()].to_owned()).collect()
}

#[test]
fn a_reference_has_no_best_argument_until_gj_takes_the_lower_bound() {
    for variant in ["lti", "lti-colored"] {
        let language = bundled(variant, Compiled);
        let failure = &notes(language, &language.parse("ref(1)").unwrap())[0];
        assert!(failure.text.starts_with("there is no best type argument: Int <: ?b <: Top"), "{}", failure.text);
    }
    let gj = bundled("lti-gj", Compiled);
    assert_eq!(type_text(gj, "ref(1)").unwrap(), "Ref[Int]");
    assert_eq!(choices(gj, "ref(1)"), json!([["minimal", "b", "Int", [""], []]]));
}

#[test]
fn each_instantiation_rule_has_the_type_and_selectors_of_its_example() {
    let gj = bundled("lti-gj", Compiled);
    let examples = [
        ("toInt(1)", "inst_refl", "Bot", json!([])),
        ("toIntList(nil())", "inst_forall", "Bot", json!([["inst_forall", "a", "Int", ["list"], ["list"]]])),
        (
            "cons(1, nil())",
            "inst_1",
            "List[Int]",
            json!([["inst_1", "a", "!b", ["list"], ["list"]], ["minimal", "b", "Int", [""], []]]),
        ),
        (
            "singleList(nil())",
            "inst_2",
            "List[List[Top]]",
            json!([["inst_2", "a", "Top", [], []], ["minimal", "b", "List[Top]", [""], []]]),
        ),
    ];
    for (text, rule, expected, made) in examples {
        assert_eq!((type_text(gj, text).unwrap(), choices(gj, text)), (expected.to_owned(), made));
        assert!(gj.check(&gj.parse(text).unwrap()).typing().unwrap().rules.iter().any(|it| it.as_str() == rule));
    }
}

#[test]
fn a_type_is_traced_to_where_it_first_appears() {
    for language in VARIANTS.map(|variant| bundled(variant, Compiled)) {
        let traced = |text, selectors| origins(language, text, Some(selectors));
        assert_eq!(traced("let r = {p = 7, q = 8} in id(r)", &["q"]), ["8"]);
        assert_eq!(traced("choose({p = 1, q = 2}, {q = 3})", &["q"]), ["2", "3"]);
        assert_eq!(traced("id(fun(x: {p: List[Top]}) x.p)", &["res", "list"]), ["Top"]);
        assert_eq!(traced("both(fun(x: {p: Int}) 1, fun(x: {q: Bot}) 1)", &["param", "q"]), ["Bot"]);
        assert_eq!(traced("singleList[Int -> Bot](toInt)", &["list", "res"]), ["Bot"]);
        assert_eq!(traced("(fun[a](f: Int -> a) f)[Top](succ)", &["res"]), ["Top"]);
        assert_eq!(origins(language, "let f = fun(x: List[Bot]) 1 in f(singleList[Top](2))", None), ["Top", "Bot"]);
    }
    let colored = bundled("lti-colored", Compiled);
    assert_eq!(origins(colored, "(fun[a](f: {p: Top} -> a) f)(fun(r) r.p)", Some(&["res"])), ["Top"]);
}

#[test]
fn a_plain_checker_accepts_each_program_with_what_was_inferred_written_in() {
    for language in VARIANTS.map(|variant| bundled(variant, Compiled)) {
        let names = "nil cons singleList head ref deref id choose both apply withZero succ toTop toInt toIntList";
        let names: Vec<Term> = names.split(' ').map(Term::atom).collect();
        let predefined =
            |name: &Term| language.check(&Term::new("var", [name.clone()])).typing().unwrap().program_type.clone();
        let scope: Vec<_> = names.iter().map(|name| (name, Type::read(&predefined(name), &[]).unwrap(), 0)).collect();
        let mut changed = 0;
        for case in sampled(language, Kind::WellTyped, 3..=40, cases(600)) {
            let text = notes(language, &case.specimen.program).pop().unwrap().facts["program"].clone();
            let explicit = language.parse(text.as_str().unwrap()).unwrap();
            let least = type_of(&explicit, &[], &scope).unwrap_or_else(|| panic!("{}{text}", case.text));
            assert!(
                least.is_below(&Type::read(case.specimen.program_type().unwrap(), &[]).unwrap()),
                "{}{text}",
                case.text
            );
            changed += usize::from(explicit != case.specimen.program);
        }
        assert!(changed > cases(300) as usize, "{changed}");
    }
}

/// The part of a type at some selectors, and whether a variable is bound on the way there.
fn selected<'a>(whole: &'a Term, selectors: &str) -> (&'a Term, bool) {
    selectors.split('.').filter(|it| !it.is_empty()).fold((whole, false), |(term, binds), selector| {
        match term.parts().unwrap() {
            ("fn", [bound, parameters, result]) => {
                let number =
                    selector.strip_prefix("param(").map(|it| it.trim_end_matches(')').parse::<usize>().unwrap());
                assert!(number.is_some() || selector == "res");
                (
                    number.map_or(result, |number| parameters.items().nth(number - 1).unwrap()),
                    binds || *bound != Term::NIL,
                )
            }
            ("record", [fields]) => {
                (&fields.items().find(|it| it.args()[0] == Term::atom(selector)).unwrap().args()[1], binds)
            }
            (name, parts) => (parts.first().filter(|_| name == selector).unwrap(), binds),
        }
    })
}

#[test]
fn each_selector_applied_to_its_type_gives_a_bound_that_was_recorded() {
    for language in VARIANTS.map(|variant| bundled(variant, Compiled)) {
        let (mut exact, mut deep) = (0, 0);
        for case in sampled(language, Kind::WellTyped, 3..=40, cases(600)) {
            for note in notes(language, &case.specimen.program).iter().filter(|note| note.kind == "choice") {
                let [paths, bounds] = ["paths", "bounds"].map(|name| note.facts[name].as_array().unwrap());
                assert_eq!(paths.len(), bounds.len(), "{}", case.text);
                for (path, bound) in paths.iter().zip(bounds) {
                    assert_eq!((&path["side"], &path["from"]), (&bound["side"], &bound["from"]));
                    let [whole, recorded] =
                        [path, bound].map(|it| language.syntax.parse_type(it["type"].as_str().unwrap()).unwrap());
                    let (part, is_under_binder) = selected(&whole, path["selectors"].as_str().unwrap());
                    // A bound is the part itself, but for the holes and bound variables that may not be in it.
                    let has = |name: &str| part.subterms().any(|it| it.parts().is_some_and(|(own, _)| own == name));
                    assert!(*part == recorded || has("wild") || is_under_binder && has("tvar"), "{}", case.text);
                    exact += usize::from(*part == recorded);
                    deep += usize::from(*part == recorded && path["selectors"] != "");
                }
            }
        }
        assert!(exact > cases(500) as usize && deep > cases(100) as usize, "{exact} {deep}");
    }
}

#[test]
#[ignore = "slow tier"]
fn every_failure_is_explained_and_every_type_has_an_origin() {
    for language in VARIANTS.map(|variant| bundled(variant, Compiled)) {
        for case in mixed(language) {
            match case.specimen.verdict.typing() {
                Some(_) => assert!(!origins(language, &case.text, Some(&[])).is_empty(), "{}", case.text),
                None => assert_eq!(notes(language, &case.specimen.program)[0].kind, "error", "{}", case.text),
            }
        }
    }
}
