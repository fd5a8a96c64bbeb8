//! The derivation of a well-typed program.

use rustc_hash::FxHashSet;

use super::{Explainer, NodeId, Tree};
use crate::explain::trace::Shower;
use crate::logic::engine::{Engine, record};
use crate::logic::rules::{ClauseId, Direction, PredicateId, Premise};
use crate::logic::term::Term;

/// One use of a rule.
pub struct Judgement {
    pub rule: ClauseId,
    /// The number of rule uses above this one in the derivation.
    pub depth: usize,
    pub node: NodeId,
    /// The types that the rule concludes for its node, including what later premises inferred about them.
    pub types: Vec<String>,
}

impl Explainer<'_> {
    /// The rule uses, each before its premises. `None` when the program has no derivation, or the steps ran out.
    pub fn derivation(&self, tree: &Tree) -> Option<Vec<Judgement>> {
        let (engine, query) = self.deriver.get_or_init(|| self.remembering());
        // Recording makes the compiled engine return the program's own subterms, which `Tree::find` locates by
        // identity.
        let (solution, _) =
            record(FxHashSet::default(), || engine.solve(*query, tree.term(Tree::ROOT), self.steps(tree)));
        let output = solution.ok()??.output;
        let (mut judgements, mut open, mut taken) = (Vec::new(), Vec::new(), FxHashSet::default());
        for step in output.args()[1].as_list()?.into_iter().rev() {
            let [Term::Int(predicate), Term::Int(index), syntax, types] = step.args() else {
                open.pop();
                continue;
            };
            let rule = ClauseId { predicate: *predicate as usize, index: *index as usize };
            let parent = open.last().copied().unwrap_or(Tree::ROOT);
            let node = tree.find(syntax, parent, |node| !taken.contains(&node)).unwrap_or(parent);
            let sorts = self.concluded(rule.predicate).map(|index| self.language.sorts.argument(rule.predicate, index));
            let types = types.items().zip(sorts).map(|(term, sort)| Shower(self.language).value(term, sort)).collect();
            judgements.push(Judgement { rule, depth: open.len(), node, types });
            taken.insert(node);
            open.push(node);
        }
        Some(judgements)
    }

    /// The types among a judgement's outputs, or if it has no outputs, the type that it checks against.
    fn concluded(&self, judgement: PredicateId) -> impl Iterator<Item = usize> {
        let sorts = &self.language.sorts;
        let predicate = &self.language.engine.rules.predicates[judgement];
        let is_list =
            |index: &usize| sorts.argument(judgement, *index).is_some_and(|sort| sorts.element(sort).is_some());
        let mut shown: Vec<usize> = self.outputs(judgement).filter(|index| !is_list(index)).collect();
        let is_type = |index: &usize| sorts.argument(judgement, *index) == Some(sorts.types());
        if shown.iter().any(is_type) {
            shown.retain(is_type);
        }
        let last = predicate.functor.arity - 1;
        if shown.is_empty() && predicate.syntax < Some(last) && is_type(&last) {
            shown.push(last);
        }
        shown.into_iter()
    }

    /// A copy of the rules that records where each rule use starts and ends, and a query that returns that record.
    fn remembering(&self) -> (Engine, PredicateId) {
        let original = &self.language.engine.rules;
        let mut rules = original.clone();
        let remember = |step: Term| Premise::plain(Term::new("remember_", [step]));
        for predicate in original.reachable([original.program()], Direction::Checking) {
            let Some(syntax) = original.predicates[predicate].syntax else { continue };
            for (index, clause) in rules.edit(predicate).clauses.iter_mut().enumerate() {
                let types: Vec<Term> =
                    self.concluded(predicate).map(|index| clause.head.args()[index].clone()).collect();
                let place = [predicate, index].map(|number| Term::Int(number as i64));
                let start = place.into_iter().chain([clause.head.args()[syntax].clone(), Term::list(types)]);
                clause.premises.insert(0, remember(Term::new("start", start)));
                clause.premises.push(remember(Term::atom("end")));
            }
        }
        let [program, program_type, steps] = [0, 1, 2].map(Term::Var);
        let body =
            vec![Term::new("program", [program.clone(), program_type.clone()]), Term::new("recall_", [steps.clone()])];
        let query = rules.add_query("derivation", [([program, Term::new("-", [program_type, steps])], body)]);
        (self.language.engine.variant(rules), query)
    }
}
