//! What the derived mutants do.

use rustc_hash::FxHashSet;

use super::find;
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind::Compiled;
use crate::programs::generate::{Goal, Kind, Search};
use crate::testing::{all_bundled, bundled, from_text, mutants, plain_classes, sampled};

const OPTION: &str = "algebraic O[A] = None(Unit) | Some(A) ";
const SWAP: &str = "def swap[A, B](p: (A, B)): (B, A) = (p._2, p._1) ";

#[test]
fn each_kind_of_mistake_misjudges_a_program_that_calls_for_it() {
    let language = bundled("simplescala", Compiled);
    let mutants = mutants(language);
    let table = [
        ("if.1.dropped", "", "if (nothing) 1 else 2", "Int"),
        ("if.3.any-type", "", "if (true) 1 else unit", "Int"),
        ("arith_op.3.any-type-for-slash", "", "1 / true", "Int"),
        ("rel_op.takes-string-for-less", "", "'a' < 'b'", "Boolean"),
        ("type_equality.arrow.ignores-1", "", "if (true) (x: Int) => 1 else (x: Unit) => 1", "Int => Int"),
        ("type_equality.product.ignores-length-of-1", "", "if (true) (1, 2) else (1, 2, 3)", "(Int, Int)"),
        ("program.3.first-only", "", "def f[](x: Int): Int = x def g[](x: Int): Unit = x 1", "Int"),
        ("cases_ok.1.in-order", OPTION, "Some[Int](1) match { case Some(x) => x case None(y) => 0 }", "ill-typed"),
        ("cases_ok.leftover-2", OPTION, "Some[Int](1) match { case Some(x) => x }", "Int"),
        ("cases_types.4.leaks", OPTION, "Some[Int](1) match { case Some(x) => x case None(y) => x }", "Int"),
        ("afun.2.not-extended", "", "(x: Int) => x", "ill-typed"),
        ("afun.2.escapes", "", "((x: Int) => x, x)", "(Int => Int, Int)"),
        ("var.1.outermost", "", "{ val x = 1 val x = true x }", "Int"),
        ("ncall.6.skipped", SWAP, "swap[Int, Unit]((1, unit))", "(B, A)"),
        ("type_replace.product.1.skipped", SWAP, "swap[Int, Unit]((1, unit))", "ill-typed"),
        ("type_replace.sequential", SWAP, "def f[A, B](p: (B, A)): (A, B) = swap[B, A](p) 1", "ill-typed"),
        ("ncall.3.reversed", SWAP, "swap[Unit, Int]((1, unit))", "(Unit, Int)"),
        ("afun.swapped", "", "(x: Int) => true", "Boolean => Int"),
        ("access.2.off-by-one", "", "(1, true)._1", "Boolean"),
        ("type_ok.arrow.2.dropped", "", "(x: Int => A) => 1", "(Int => A) => Int"),
        ("plus_string.missing", "", "'a' + 'b'", "ill-typed"),
    ];
    for (id, declarations, main, expected) in table {
        let (mutant, program) = (find(mutants, id).unwrap(), language.parse(&format!("{declarations}{main}")).unwrap());
        let verdict = mutant.check(language, &program);
        assert_eq!(
            verdict.typing().map_or(verdict.name().to_owned(), |typing| language.type_text(&typing.program_type)),
            expected,
            "{id}"
        );
        assert!(mutant.differs(language, &program, &language.check(&program)), "{id}");
    }
}

#[test]
fn a_mistake_declared_in_a_rare_rule_is_derived() {
    let rules = r#"
        :- judgement(t/2, 1).
        :- given([numeric/1]).
        :- mistake(lenient, numeric(_), true, "negates anything").
        program(E, T) :- t(E, T).
        t(n, int).
        t(b, bool).
        t(pair(A, B), bool) :- t(A, _), t(B, _).
        t(neg(E), T) :- rule(neg, [weight(0.000001)]), t(E, T), numeric(T).
        numeric(int)."#;
    let language = from_text(rules, Compiled);
    let mutants = mutants(&language);
    let goal = Goal::NearMiss(mutants.iter().position(|mutant| mutant.id == "neg.2.lenient").unwrap());
    let found = Search::new(&language, mutants, 5..=9, None).find(goal, 1000, &mut Choices::seeded(1, 0));
    assert!(found.is_some());
}

#[test]
fn ids_are_unique_and_need_no_quoting() {
    for language in all_bundled() {
        let mutants = mutants(language);
        assert_eq!(mutants.iter().map(|mutant| &mutant.id).collect::<FxHashSet<_>>().len(), mutants.len());
        assert!(mutants.iter().all(|mutant| mutant.id.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))));
    }
}

#[test]
fn two_thousand_programs_tell_nearly_all_mutants_apart() {
    let language = bundled("simplescala", Compiled);
    let (cases, mutants) = (sampled(language, Kind::Mixed, 5..=80, 2000), mutants(language));
    let survives = |mutant: &&super::Mutant| {
        !cases.iter().any(|case| mutant.differs(language, &case.specimen.program, &case.specimen.verdict))
    };
    let survivors: Vec<&str> = mutants.iter().filter(survives).map(|mutant| &*mutant.id).collect();
    assert!(survivors.len() * 50 <= mutants.len(), "{survivors:?}");
}

#[test]
fn mistakes_about_relations_misjudge_the_programs_that_call_for_them() {
    let language = plain_classes();
    let classes = "class A { f(x: A): A = new A; g(x: B): int = zero; } class B < A { } class C < B { }";
    let table = [
        ("send.4.exact", "main new A.f(new B)", "ill-typed"),
        ("subtype.exact", "class D { h(): A = new B; } main zero", "ill-typed"),
        ("send.4.converse", "main new A.g(new A)", "well-typed"),
        ("subtype.converse", "class D { h(): B = new A; } main zero", "well-typed"),
        ("subtype.3.one-step", "main new A.f(new C)", "ill-typed"),
        ("method_of.4.one-step", "main new C.f(new A)", "ill-typed"),
        ("send.4.skipped-if-empty", "main new A.f()", "well-typed"),
        ("may_override.parent.1.ignores-2", "class D < A { g(x: B): A = x; } main zero", "well-typed"),
        ("may_override.parent.1.ignores-length-of-1", "class D < A { g(): int = zero; } main zero", "well-typed"),
        ("is_rooted.3.one-step-passes", "class D < E { } class E < F { } class F < D { } main zero", "well-typed"),
    ];
    for (id, rest, expected) in table {
        let (mutant, program) =
            (find(mutants(language), id).unwrap(), language.parse(&format!("{classes} {rest}")).unwrap());
        assert_eq!(mutant.check(language, &program).name(), expected, "{id}");
        assert_ne!(language.check(&program).name(), expected, "{id}");
    }
}

#[test]
fn a_variance_can_be_flipped_and_a_pattern_in_a_head_relaxed() {
    let rules = r#":- judgement(t/3, 2).
        :- mistake(anywhere, t(inside, self, _), t(_, self, nat), "allows self outside").
        program(E, T) :- t(outside, E, T).
        t(inside, self, nat).
        t(_, in(E), T) :- t(inside, E, T).
        t(_, any(T), T).
        t(C, as(E, T), T) :- t(C, E, S), below(S, T).
        below(nat, nat). below(nat, int). below(int, int).
        below(arrow(A, B), arrow(C, D)) :- below(C, A), below(B, D)."#;
    let language = from_text(rules, Compiled);
    for (id, text) in [
        ("self.relaxed-1", "self"),
        ("self.anywhere", "self"),
        ("below.arrow.1.converse", "as(any(arrow(nat, nat)), arrow(int, nat))"),
    ] {
        let program = language.parse(text).unwrap();
        assert_eq!(language.check(&program).name(), "ill-typed");
        assert_eq!(find(mutants(&language), id).unwrap().check(&language, &program).name(), "well-typed", "{id}");
    }
}

#[test]
fn scopes_and_interfaces_get_their_mistakes_however_the_rules_hold_them() {
    let rules = ":- judgement(t/3, 2). :- judgement(m/2, 1).
        program(main(Parameters, E), T) :- maplist(parameter, Parameters), t(Parameters, E, T).
        program(get(M, X), T) :- m(M, iface(Values)), lookup(X, Values, T).
        parameter(X-nat) :- binder(X).
        t(_, zero, nat).
        t(G, var(X), T) :- lookup(X, G, T).
        t(G, let(X, E, B), T) :- t(G, E, nat), binder(X), t([X-nat|G], B, T).
        t(G, both(A, B), nat) :- t(G, A, _), t(G, B, _).
        m(empty, iface([])).
        m(with(X, M), iface([X-nat|Values])) :- binder(X), m(M, iface(Values)).
        m(sealed(M, Like), Shown) :- m(M, Actual), m(Like, Shown), covers(Actual, Shown).
        covers(iface(Has), iface(Needs)) :- append(_, Needs, Has).";
    let language = from_text(rules, Compiled);
    for (id, text) in [
        ("let.1.leaks", "main([], let(x, var(x), zero))"),
        ("let.2.escapes", "main([], both(let(x, zero, zero), var(x)))"),
        ("sealed.mixed-up", "get(sealed(with(x, empty), empty), x)"),
    ] {
        let program = language.parse(text).unwrap();
        assert_eq!(language.check(&program).name(), "ill-typed");
        assert_eq!(find(mutants(&language), id).unwrap().check(&language, &program).name(), "well-typed", "{id}");
    }
}

#[test]
fn a_result_that_is_too_narrow_gets_near_misses_where_there_is_subtyping() {
    let effect = |language, id| find(mutants(language), id).unwrap().effect;
    assert_eq!(effect(plain_classes(), "send.wrong-result"), super::Effect::Either);
    assert_eq!(effect(bundled("simplescala", Compiled), "if.wrong-result"), super::Effect::Strict);
}

#[test]
fn code_that_is_shared_with_the_true_rules_checks_as_code_of_its_own_does() {
    for language in all_bundled() {
        let (cases, all) = (crate::testing::mixed(language), mutants(language));
        for mutant in all.iter().step_by(all.len().div_ceil(crate::testing::cases(25) as usize)) {
            let own = language.engine.variant(mutant.rules(language, &mutant.patch.edits, Vec::new()));
            for program in cases.iter().take(12).map(|case| &case.specimen.program) {
                let expected = language.check_within(&own, program, language.steps_for_a_trial(program));
                assert!(!mutant.check_briefly(language, program).contradicts(&expected), "{}", mutant.id);
            }
        }
    }
}

#[test]
fn a_base_type_that_is_spelt_as_a_class_gets_the_mistakes_of_any_other() {
    let language = bundled("cool", Compiled);
    for (id, body) in [("arithmetic.3.any-type", "1 + true"), ("compare.takes-same-for-less", "true < true")] {
        let program = language.parse(&format!("class Main {{ main() : Object {{ {body} }}; }};")).unwrap();
        let mutant = mutants(language).iter().find(|mutant| mutant.id == id).unwrap();
        assert!(mutant.check(language, &program).typing().is_some(), "{id}");
    }
}
