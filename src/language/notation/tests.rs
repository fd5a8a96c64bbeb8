use super::{Notation, Style};
use crate::logic::engine::EngineKind::Compiled;
use crate::testing::bundled;

/// The first clause of a rule, with its premises in a style and its conclusion last.
fn written(language: &str, rule: &str, style: Style) -> Vec<String> {
    let language = bundled(language, Compiled);
    let (notation, rules) = (Notation::new(language), &language.engine.rules);
    let mut clauses = (0..rules.predicates.len()).flat_map(|id| rules.clauses(id));
    let (id, clause) = clauses.find(|(_, clause)| clause.rule.as_str() == rule).unwrap();
    let names = notation.names_in(id);
    let writer = notation.writer(&names, style);
    let premises = rules.conditions(clause).map(|index| writer.premise(&clause.premises[index]));
    premises.chain([writer.goal(&clause.head)]).map(|line| line.to_string()).collect()
}

#[test]
fn a_rule_is_written_in_its_languages_syntax() {
    assert_eq!(
        written("simplescala", "afun", Style::Symbols)[1..],
        ["S; (G, X: Param) ⊢ Body : Result", "S; G ⊢ `(X: Param) => Body` : `Param => Result`"]
    );
    assert_eq!(written("simplescala", "unit", Style::Symbols), ["S; G ⊢ unit : Unit"]);
    assert_eq!(written("imp", "call", Style::Symbols)[1], "G ⊢ Argumentsᵢ : Typesᵢ for each i");
}

#[test]
fn productions_that_differ_in_an_operator_are_written_as_one() {
    assert_eq!(written("simplescala", "arith_op", Style::Words).last().unwrap(), "`Left Op Right` has type Int");
}

#[test]
fn a_premise_is_put_into_words() {
    assert_eq!(written("imp", "index", Style::Words)[1], "Index has type int");
    assert_eq!(written("lambda", "var", Style::Words)[0], "G binds X to T");
}
