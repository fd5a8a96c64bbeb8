use crate::explain::{Explainer, Note, Question, Tree};
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind::Compiled;
use crate::logic::term::Term;
use crate::testing::{bundled, from_text};

/// Each note with the text that it is about.
fn notes(q: &Language, text: &str, question: Question) -> Vec<(Note, String)> {
    let (program, spans) = q.syntax.parse_with_spans(text).unwrap();
    let notes = Explainer::new(q).notes(&Tree::new(&program), &question).unwrap();
    notes
        .into_iter()
        .map(|note| (text[spans[note.node].clone()].to_owned(), note))
        .map(|(text, note)| (note, text))
        .collect()
}

fn bounds(q: &Language, text: &str, name: &str) -> [String; 2] {
    let (note, _) = notes(q, text, Question::Types)
        .into_iter()
        .find(|(note, _)| note.facts.get("name").is_some_and(|it| it == name))
        .unwrap();
    ["lower", "upper"].map(|side| note.facts[side].as_str().unwrap().to_owned())
}

fn type_of(q: &Language, text: &str) -> String {
    let verdict = q.check(&q.parse(text).unwrap());
    verdict.typing().map_or(verdict.name().to_owned(), |typing| q.type_text(&typing.program_type))
}

#[test]
fn an_application_bounds_its_argument_from_above_and_its_result_from_below() {
    let (q, text) = (bundled("q", Compiled), "//$ f: numeric -> tuple([int,int])\na: f[b]");
    assert_eq!(bounds(q, text, "a")[0], "tuple([int, int])");
    assert_eq!(bounds(q, text, "b"), ["unknown", "numeric"]);
}

#[test]
fn a_sum_narrows_to_float_once_an_operand_does() {
    let q = bundled("q", Compiled);
    let numbers = "//$ number: numeric -> null\n//$ fraction: float -> null\nnumber a\nnumber b\ns: a + b\n";
    assert_eq!(bounds(q, numbers, "s")[1], "union([float, int, long, real])");
    assert_eq!(bounds(q, &format!("{numbers}fraction b"), "s")[1], "float");
}

#[test]
fn raze_refuses_a_flat_list() {
    let q = bundled("q", Compiled);
    assert_eq!([type_of(q, "raze (1 2; 3 4)"), type_of(q, "raze 1 2 3")], ["list(long)", "ill-typed"]);
}

#[test]
fn labelling_finds_what_narrowing_alone_does_not() {
    let (q, either) = (bundled("q", Compiled), "//$ f: union([long, date]) -> null\n//$ g: date -> null\n");
    assert_eq!(type_of(q, &format!("{either}f a; f b; g a * b")), "null");
    assert_eq!(type_of(q, &format!("{either}f a; g a * a")), "ill-typed");
}

#[test]
fn expressions_have_the_types_that_q_gives_their_values() {
    let q = bundled("q", Compiled);
    let cases = [
        ("2 * 3 + 4.5", "float"),
        ("x -1", "unknown"),
        ("3.5 -1", "list(float)"),
        ("x: 7; x-1", "long"),
        ("(a + 1; a: 2.5)", "tuple([float, float])"),
        ("1 2 + (1; 2.5)", "tuple([long, float])"),
        ("1 2 3 + (1; 2) + (1; 2; 3)", "ill-typed"),
        ("(+/) til 10", "long"),
        ("1 2 ,/: 3 4", "list(list(long))"),
        ("count each (\"ab\"; \"cde\")", "list(long)"),
        ("(3 +) 4h", "long"),
        ("-[; 1.5] 2", "float"),
        ("(`a`b ! 1 2) `a", "long"),
        ("2024.01.31 - 2024.01.01", "int"),
        ("`date$1 2", "list(date)"),
        ("{count x, y}", "(any, any) -> long"),
        ("{[a] a}[1; 2]", "ill-typed"),
        ("f: {til x}; f 1.5", "ill-typed"),
        ("f: {$[-11h = type x; string x; til x]}; f `a", "union([unknown, list(long)])"),
        ("f: {if[x; :y + 1]; y like \"a\"}; count f[1b; `a]", "long"),
        ("if[1 2; 3]", "ill-typed"),
        ("n: `a; reset: {n:: 0}; reset[]; count n + 1", "long"),
        ("n: `a; f: {n + 1}", "ill-typed"),
        ("//$ head: list(X) -> X\nhead 1.5 2", "float"),
        ("//$ head: list(X) -> X\nhead: {first x}\nhead `a`b", "symbol"),
        ("//$ head: list(X) -> X\nhead: {1}", "ill-typed"),
        ("//$ id: X -> X\nid: {x + 1}", "ill-typed"),
        ("//$ f: long -> symbol\nf: {x + 1}", "ill-typed"),
        ("/\n1 + `a\n\\\n1 / + `a\n\\\n1 + `a", "long"),
    ];
    for (text, expected) in cases {
        assert_eq!(type_of(q, text), expected, "{text}");
    }
}

#[test]
fn each_independent_error_is_reported_with_the_places_of_its_bounds() {
    let text = "//$ f: numeric -> long\nname: `a\nr: f[name]\nr + 1\nraze 1 2\nselect from t";
    let notes = notes(bundled("q", Compiled), text, Question::Verdict { is_well_typed: false });
    let found: Vec<[&str; 2]> = notes
        .iter()
        .filter(|(note, _)| note.kind != "summary")
        .map(|(note, place)| [&note.text, place].map(String::as_str))
        .collect();
    assert_eq!(
        found[..3].iter().map(|[_, place]| *place).collect::<Vec<_>>(),
        ["f[name]", "`a", "//$ f: numeric -> long"]
    );
    assert_eq!([found[1][0], found[2][0]], ["at least symbol", "at most numeric"]);
    assert_eq!(found[3..].iter().map(|[_, place]| *place).collect::<Vec<_>>(), ["raze 1 2", "1 2"]);
    assert_eq!(notes[notes.len() - 1].0.facts["counts"], serde_json::json!({"queries": 1}));
}

const SOLVER: &str = "
:- extends(q).
program(Constraints, Domains) :-
    length(Vs, 5),
    maplist(post(store(strict, _), Vs), Constraints),
    maplist(domain, Vs, Domains).
post(S, Vs, least(N, T)) :- nth0(N, Vs, V), at_least(S, why([], []), V, T).
post(S, Vs, most(N, T)) :- nth0(N, Vs, V), at_most(S, why([], []), V, T).
post(S, Vs, flows(M, N)) :- nth0(M, Vs, A), nth0(N, Vs, B), flows(S, [], A, B).
post(S, Vs, apply(Name, Ns, N)) :-
    maplist(variable(Vs), [N|Ns], [V|As]),
    exactly(S, why([], []), F, primitive(Name)),
    relation(S, why([], []), apply, [F|As], V).
variable(Vs, N, V) :- nth0(N, Vs, V).
";

#[test]
fn the_order_of_constraints_does_not_matter() {
    let language = from_text(SOLVER, Compiled);
    let types = |texts: &[&str]| texts.iter().map(|text| language.syntax.parse_type(text).unwrap()).collect::<Vec<_>>();
    let lowers = types(&["long", "float", "boolean", "date", "list(long)", "list(float)", "unknown"]);
    let uppers = types(&["numeric", "atom", "list(any)", "deep(numeric)", "union([long, date, list(long)])", "float"]);
    let (mut solved, mut clashed) = (0, 0);
    for seed in 0..300 {
        let choices = &mut Choices::seeded(seed, 0);
        let mut constraint = |_| {
            let [a, b, c] = [(); 3].map(|()| Term::Int(choices.below(5) as i64));
            match choices.below(6) {
                0 | 1 => Term::new("least", [a, choices.pick(&lowers).clone()]),
                2 => Term::new("most", [a, choices.pick(&uppers).clone()]),
                3 => Term::new("flows", [a, b]),
                4 => Term::new("apply", [Term::atom(*choices.pick(&["+", "*", "<", "#"])), Term::list([a, b]), c]),
                _ => Term::new(
                    "apply",
                    [Term::atom(*choices.pick(&["neg", "sum", "count", "first"])), Term::list([a]), c],
                ),
            }
        };
        let mut constraints: Vec<Term> = (0..8).map(&mut constraint).collect();
        let first = language.check(&Term::list(constraints.clone()));
        (solved, clashed) =
            (solved + usize::from(first.typing().is_some()), clashed + usize::from(first == Verdict::IllTyped));
        for _ in 0..4 {
            choices.shuffle(&mut constraints);
            assert_eq!(language.check(&Term::list(constraints.clone())), first, "{constraints:?}");
        }
    }
    assert!(solved > 60 && clashed > 60 && solved + clashed == 300, "{solved} {clashed}");
}
