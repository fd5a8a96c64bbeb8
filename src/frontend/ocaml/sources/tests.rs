use std::time::{Duration, Instant};

use super::costs::CostFunction;
use super::{Algorithm, Questions, Unification};
use crate::explain::sources::tests::{assert_is_source, has_cheaper, no_limit};
use crate::explain::sources::{Costs, ErrorSource, Masking, minimum_sources};
use crate::explain::{NodeId, Tree};
use crate::language::{Language, Verdict};
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind;
use crate::logic::term::Term;
use crate::programs::generate::Kind;
use crate::testing::{bundled, cases, sampled};

struct Ocaml {
    language: &'static Language,
    questions: Questions,
}

impl Ocaml {
    fn new() -> Ocaml {
        let language = bundled("ocaml", EngineKind::Compiled);
        Ocaml { questions: Questions::new(language), language }
    }

    fn sources(&self, tree: &Tree, algorithm: Algorithm, cost: &str, count: usize) -> (Vec<ErrorSource>, Costs, usize) {
        self.sources_until(no_limit(), tree, algorithm, cost, count)
    }

    fn sources_until(
        &self,
        deadline: Instant,
        tree: &Tree,
        algorithm: Algorithm,
        cost: &str,
        count: usize,
    ) -> (Vec<ErrorSource>, Costs, usize) {
        let mut theory = Unification::new(&self.questions, tree, algorithm);
        let costs = theory.costs(&cost.parse::<CostFunction>().unwrap(), no_limit());
        (minimum_sources(tree, &costs, &mut theory, count, deadline), costs, theory.constraint_count())
    }

    /// The text of each place of the best source, and its cost.
    fn blamed(&self, text: &str, cost: &str) -> (Vec<String>, u32) {
        let (program, spans) = self.language.syntax.parse_with_spans(text).unwrap();
        let source = self.sources(&Tree::new(&program), Algorithm::Iterative, cost, 1).0.remove(0);
        (source.nodes.iter().map(|&node| text[spans[node].clone()].to_owned()).collect(), source.cost)
    }

    /// Well-typed programs in which some expressions have been overwritten with others.
    fn spoilt(&self, sizes: std::ops::RangeInclusive<u32>, count: u64) -> Vec<Term> {
        let spoil = |case: crate::programs::generate::Case| {
            let (mut program, choices) = (case.specimen.program, &mut Choices::seeded(3, case.id));
            for _ in 0..=case.id % 3 {
                let tree = Tree::new(&program);
                let costs = Unification::new(&self.questions, &tree, Algorithm::Iterative).sizes();
                let places: Vec<NodeId> =
                    (1..tree.len()).filter(|&node| costs[node].is_some_and(|it| it < 8)).collect();
                (!places.is_empty()).then_some(())?;
                program = tree.replaced(&[*choices.pick(&places)], tree.term(*choices.pick(&places)));
            }
            // Read again, so that no two places share a term.
            let program = self.language.parse(&self.language.syntax.print_program(&program).ok()?).ok()?;
            (self.language.check(&program) == Verdict::IllTyped).then_some(program)
        };
        sampled(self.language, Kind::WellTyped, sizes, count).into_iter().filter_map(spoil).collect()
    }
}

const RUNNING_EXAMPLE: &str = r#"
let first (a, b, _) = a
let second (a, b, _) = b
let f x =
  let first_x = first x in
  let second_x = int_of_string (second x) in
  first_x + second_x
;; f ("1", "2", f ("3", "4", 5))
"#;

#[test]
fn the_papers_example_has_a_source_of_cost_one() {
    let (places, cost) = Ocaml::new().blamed(RUNNING_EXAMPLE, "size");
    assert_eq!((places.len(), cost), (1, 1));
    assert!(["a", "first", "x", "first_x", "+"].contains(&places[0].as_str()), "{places:?}");
}

#[test]
fn both_algorithms_find_a_source_as_cheap_as_brute_force_does() {
    let ocaml = Ocaml::new();
    let (masking, programs) = (Masking::new(ocaml.language), ocaml.spoilt(6..=22, cases(600)));
    assert!(programs.len() > cases(200) as usize);
    for program in programs {
        let tree = Tree::new(&program);
        let [(iterative, costs, _), (naive, ..)] =
            [Algorithm::Iterative, Algorithm::Naive].map(|algorithm| ocaml.sources(&tree, algorithm, "size", 1));
        assert_eq!(iterative[0].cost, naive[0].cost, "{program:?}");
        [&iterative[0], &naive[0]].into_iter().for_each(|source| assert_is_source(&masking, &tree, source));
        assert!(!has_cheaper(&masking, &tree, &costs, &[], 1, iterative[0].cost.min(5)), "{program:?}");
    }
}

#[test]
fn under_each_cost_the_next_best_sources_mend_the_program_too_and_come_in_order() {
    let ocaml = Ocaml::new();
    let masking = Masking::new(ocaml.language);
    for (program, cost) in ocaml.spoilt(30..=90, cases(150)).iter().zip(["likely", "size", "size-hard"].iter().cycle())
    {
        let tree = Tree::new(program);
        // The best source takes milliseconds, but the search for later ones can take minutes. It is cut short here as
        // it is in `explain`, and those found by then are still checked.
        let find =
            |algorithm| ocaml.sources_until(Instant::now() + Duration::from_secs(8), &tree, algorithm, cost, 3).0;
        let [iterative, naive] = [Algorithm::Iterative, Algorithm::Naive].map(find);
        iterative.iter().for_each(|source| assert_is_source(&masking, &tree, source));
        assert!(iterative.is_sorted_by_key(|source| source.cost));
        assert!(*cost == "likely" || iterative[0].cost == naive[0].cost, "{program:?}");
    }
}

#[test]
fn the_constraints_accept_what_the_rules_accept() {
    let ocaml = Ocaml::new();
    for case in sampled(ocaml.language, Kind::WellTyped, 10..=120, cases(300)) {
        let program = ocaml.language.parse(&case.text).unwrap();
        for algorithm in [Algorithm::Iterative, Algorithm::Naive] {
            assert_eq!(ocaml.sources(&Tree::new(&program), algorithm, "size", 1).0[0].cost, 0, "{}", case.text);
        }
    }
}

#[test]
fn the_value_restriction_takes_part_in_errors() {
    let ocaml = Ocaml::new();
    assert_eq!(ocaml.blamed("let r = ref [] let a = r := [1] let b = r := [true]", "size").1, 1);
    assert_eq!(ocaml.blamed("let l = List.rev [] let a = 1 :: l let b = true :: l", "size").1, 0);
}

#[test]
fn a_type_that_escapes_its_scope_has_a_minimum_source_too() {
    let ocaml = Ocaml::new();
    let masking = Masking::new(ocaml.language);
    for text in [
        "let r = ref [] type t = A let () = r := [A]",
        "let r = ref [] let s = (r, 1) type t = A let f x = fst s := [x] let a = f A let b = f A",
        "let f = (fun x -> x) (fun y -> y) type 'a t = A of 'a let g x = f (1, A x)",
    ] {
        let program = ocaml.language.parse(text).unwrap();
        assert_eq!(ocaml.language.check(&program), Verdict::IllTyped, "{text}");
        let tree = Tree::new(&program);
        for algorithm in [Algorithm::Iterative, Algorithm::Naive] {
            let (sources, costs, _) = ocaml.sources(&tree, algorithm, "size", 3);
            sources.iter().for_each(|source| assert_is_source(&masking, &tree, source));
            assert!(!has_cheaper(&masking, &tree, &costs, &[], 1, sources[0].cost), "{text}");
        }
    }
    assert_eq!(ocaml.blamed("type t = A let r = ref [] type u = B let () = r := [A]", "size").1, 0);
}

#[test]
fn hard_locations_are_never_blamed() {
    let ocaml = Ocaml::new();
    assert_eq!(ocaml.blamed("let x = (1, 2) +. (3, 4)", "size"), (vec!["+.".to_owned()], 1));
    assert_eq!(ocaml.blamed("let x = (1, 2) +. (3, 4)", "size-hard").1, 6);
}

#[test]
fn the_default_cost_blames_each_of_two_slips() {
    let text = "let rec sum l = match l with [] -> [] | h :: t -> h + sum t\nlet half x = x /. 2";
    let (places, _) = Ocaml::new().blamed(text, "likely");
    assert!(places.len() == 2 && places.contains(&"2".to_owned()), "{places:?}");
}

#[test]
fn only_the_naive_algorithm_doubles_with_each_definition() {
    let ocaml = Ocaml::new();
    let constraints = |length: usize, algorithm| {
        let links: String = (0..length).map(|n| format!("let f{} x = f{n} (f{n} x)\n", n + 1)).collect();
        let program = ocaml.language.parse(&format!("let f0 x = x\n{links}let wrong = f{length} 1 + true")).unwrap();
        ocaml.sources(&Tree::new(&program), algorithm, "size", 1).2
    };
    assert!(constraints(10, Algorithm::Naive) > 20 * constraints(5, Algorithm::Naive));
    assert!(constraints(10, Algorithm::Iterative) <= 2 * constraints(5, Algorithm::Iterative));
}

#[test]
fn with_no_time_a_source_is_still_given_but_not_as_optimal() {
    let ocaml = Ocaml::new();
    let masking = Masking::new(ocaml.language);
    for program in ocaml.spoilt(20..=60, 40) {
        let tree = Tree::new(&program);
        let mut theory = Unification::new(&ocaml.questions, &tree, Algorithm::Iterative);
        let sources = minimum_sources(&tree, &theory.sizes(), &mut theory, 1, Instant::now());
        assert!(!sources[0].is_optimal);
        assert_is_source(&masking, &tree, &sources[0]);
    }
}
