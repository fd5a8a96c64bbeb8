//! The problem as SMT-LIB, with types as a datatype and a soft assertion for each location.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Unification;
use super::types::{Demand, Guard, Type};
use crate::explain::sources::Costs;
use crate::explain::{NodeId, Tree};
use crate::logic::term::deep;

#[derive(Default)]
struct Script {
    constructors: BTreeSet<(usize, String)>,
    /// Each of these is defined before it is used.
    definitions: String,
    defined: FxHashSet<(char, usize)>,
}

impl Unification<'_> {
    /// An SMT-LIB script for the current problem. After a search, its optimum is the cost of a minimum error source.
    pub fn smtlib(&self, costs: &Costs, spans: &[std::ops::Range<usize>]) -> String {
        let mut script = Script { constructors: BTreeSet::from([(0, "|unit 0|".to_owned())]), ..Script::default() };
        let mut assertions = String::new();
        for constraint in &self.problem.constraints {
            let demand = match constraint.demand {
                Demand::Equal(left, right) => {
                    format!("(= {} {})", self.name_type(left, &mut script), self.name_type(right, &mut script))
                }
                Demand::Never => "false".to_owned(),
                Demand::Weak { .. } | Demand::InScope { .. } => continue,
            };
            let mut guard = self.name_shown(constraint.guard.place(), costs, &mut script);
            if let Guard::Principal { definition, .. } = constraint.guard {
                guard = format!("(and {guard} {})", self.name_principal(definition, costs, &mut script));
            }
            let _ = writeln!(assertions, "(assert (=> {guard} {demand}))");
        }
        for lemma in &self.lemmas {
            let shown: Vec<String> =
                lemma.iter().chain(&[Tree::ROOT]).map(|&node| self.name_shown(node, costs, &mut script)).collect();
            let _ = writeln!(assertions, "(assert (not (and true {})))  ; by the value restriction", shown.join(" "));
        }
        let constructor = |(arity, name): &(usize, String)| {
            let selectors: String =
                (0..*arity).map(|index| format!(" ({}.{index}| Type)", name.trim_end_matches('|'))).collect();
            format!("({name}{selectors})")
        };
        let constructors: Vec<String> = script.constructors.iter().map(constructor).collect();
        // With lazy splits, z3 can go on for ever making up larger types for the variables that nothing constrains.
        let mut text = "(set-option :smt.dt_lazy_splits 0)\n".to_owned();
        let _ = writeln!(text, "(declare-datatypes ((Type 0)) (({})))", constructors.join("\n  "));
        for (node, cost) in costs.iter().enumerate().filter_map(|(node, cost)| Some((node, (*cost)?))) {
            let span = &spans[node];
            let _ = writeln!(
                text,
                "(declare-const kept{node} Bool)  ; bytes {span:?}\n(assert-soft kept{node} :weight {cost})"
            );
        }
        text + &script.definitions + &assertions + "(check-sat)\n(get-objectives)\n"
    }

    fn name_type(&self, of: Type, script: &mut Script) -> String {
        if script.defined.insert(('t', of as usize)) {
            let definition = match self.problem.types.parts(of) {
                None => format!("(declare-const t{of} Type)\n"),
                Some((name, parts)) => {
                    let name = format!("|{} {}|", name.as_str().replace('\\', "/"), parts.len());
                    script.constructors.insert((parts.len(), name.clone()));
                    let parts: String =
                        parts.iter().map(|&part| format!(" {}", deep(|| self.name_type(part, script)))).collect();
                    let whole = if parts.is_empty() { name } else { format!("({name}{parts})") };
                    format!("(define-fun t{of} () Type {whole})\n")
                }
            };
            script.definitions += &definition;
        }
        format!("t{of}")
    }

    /// Names the formula which says that neither a node nor any of its ancestors is masked.
    fn name_shown(&self, node: NodeId, costs: &Costs, script: &mut Script) -> String {
        let node = self.tree.ancestry(node).find(|&node| costs[node].is_some()).unwrap_or(Tree::ROOT);
        if script.defined.insert(('s', node)) {
            let outer = if node == Tree::ROOT {
                "true".to_owned()
            } else {
                deep(|| self.name_shown(self.tree.parent(node), costs, script))
            };
            let _ = writeln!(script.definitions, "(define-fun shown{node} () Bool (and kept{node} {outer}))");
        }
        format!("shown{node}")
    }

    /// Names the formula which says that nothing is masked in a definition, or in any that it depends on.
    fn name_principal(&self, definition: NodeId, costs: &Costs, script: &mut Script) -> String {
        if script.defined.insert(('p', definition)) {
            let own = self.region(definition).filter(|&node| costs[node].is_some()).map(|node| format!(" kept{node}"));
            let others = self
                .dependencies(definition)
                .iter()
                .map(|&it| format!(" {}", deep(|| self.name_principal(it, costs, script))));
            let all: String = own.chain(others).collect();
            let _ = writeln!(script.definitions, "(define-fun principal{definition} () Bool (and true{all}))");
        }
        format!("principal{definition}")
    }
}
