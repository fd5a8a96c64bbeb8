//! The theory of any language: its own rules, with one more that accepts a masked phrase at any type.

use std::time::Instant;

use super::{Conflict, Costs, GaveUp, Mask, Theory, sizes};
use crate::explain::{NodeId, Tree};
use crate::language::{Language, Verdict};
use crate::logic::engine::Engine;
use crate::logic::rules::{Clause, Direction, Modes, PredicateId};
use crate::logic::term::{Functor, Term};

/// What is worked out once for a language.
pub struct Masking<'a> {
    language: &'a Language,
    engine: Engine,
    hole: Term,
    /// The constructs that can be masked.
    constructs: Vec<Functor>,
}

pub struct MaskingTheory<'a> {
    masking: &'a Masking<'a>,
    tree: &'a Tree<'a>,
    pub costs: Costs,
    is_exact: bool,
}

impl<'a> Masking<'a> {
    pub fn new(language: &'a Language) -> Masking<'a> {
        let (original, sorts) = (&language.engine.rules, &language.sorts);
        let (mut rules, modes, mut constructs) = (original.clone(), Modes::infer(original, sorts), Vec::new());
        let hole = original.mask.clone().unwrap_or_else(|| Term::atom("$masked"));
        let recurs = |id: PredicateId| {
            let callees = original.clauses(id).flat_map(|(_, clause)| original.callees(clause, Direction::Checking));
            original.reachable(callees, Direction::Checking).contains(&id)
        };
        for (id, predicate) in original.predicates.iter().enumerate() {
            let Some(syntax) = predicate.syntax.filter(|_| recurs(id)) else { continue };
            // A masked statement outputs the environment that it was given, so a statement that declares names cannot
            // be masked.
            let source = |output: usize| {
                let is_alike = |input: usize| {
                    sorts.argument(id, input) == sorts.argument(id, output)
                        && sorts.argument(id, input) != Some(sorts.types())
                };
                (0..predicate.functor.arity).find(|&input| {
                    !modes.is_input(id, output) && input != syntax && modes.is_input(id, input) && is_alike(input)
                })
            };
            let argument = |index: usize| {
                if index == syntax { hole.clone() } else { Term::Var(source(index).unwrap_or(index) as u32) }
            };
            let hands_on = |clause: &&Clause| {
                let args = clause.head.args();
                (0..args.len()).all(|output| source(output).is_none_or(|input| args[input] == args[output]))
            };
            constructs.extend(
                predicate.clauses.iter().filter(hands_on).filter_map(|clause| clause.head.args()[syntax].functor()),
            );
            if original.mask.is_none() {
                let head = Term::new(predicate.functor.name, (0..predicate.functor.arity).map(argument));
                let variables = vec!["_".into(); predicate.functor.arity];
                let clause = Clause { variables, ..predicate.clauses[0].helper(head, [Term::atom("!")]) };
                rules.edit(id).clauses.insert(0, clause);
            }
        }
        Masking { language, engine: language.engine.variant(rules), hole, constructs }
    }

    pub fn theory<'t>(&'t self, tree: &'t Tree<'t>) -> MaskingTheory<'t> {
        let judged = self.language.sorts.judged(tree.term(Tree::ROOT));
        let is_location =
            |node: NodeId| judged[node] && tree.term(node).functor().is_some_and(|it| self.constructs.contains(&it));
        MaskingTheory { masking: self, tree, costs: sizes(tree, is_location), is_exact: true }
    }

    /// What the rules say of a program with some places masked.
    pub fn check(&self, tree: &Tree, mask: &Mask) -> Verdict {
        self.language.check_by_rules(&self.engine, &tree.replaced(&mask.nodes, &self.hole))
    }
}

impl MaskingTheory<'_> {
    fn is_ill_typed(&mut self, mask: &Mask) -> bool {
        let verdict = self.masking.check(self.tree, mask);
        self.is_exact &= !matches!(verdict, Verdict::Unknown(_));
        !mask.hides(Tree::ROOT) && verdict.typing().is_none()
    }

    /// The nearest locations below a node that are not hidden.
    fn parts(&self, node: NodeId, mask: &Mask) -> Vec<NodeId> {
        let (mut parts, mut next) = (Vec::new(), node + 1);
        while next < self.tree.extent(node).end {
            let is_location = self.costs[next].is_some();
            parts.extend((is_location && !mask.hides(next)).then_some(next));
            next = if is_location { self.tree.extent(next).end } else { next + 1 };
        }
        parts
    }

    /// Masks all that can be masked while the program stays ill-typed. What is left is a conflict.
    fn slice(&self, mask: &Mask, deadline: Instant) -> Result<Conflict, GaveUp> {
        let (mut mask, mut needed) = (mask.clone(), Vec::new());
        let mut groups = vec![self.parts(Tree::ROOT, &mask)];
        while let Some(mut group) = groups.pop() {
            if Instant::now() >= deadline {
                return Err(GaveUp);
            }
            let wider = Mask::new(self.tree, mask.nodes.iter().chain(&group).copied());
            if group.is_empty() || self.masking.check(self.tree, &wider) == Verdict::IllTyped {
                mask = wider;
            } else if let [node] = group[..] {
                needed.push(node);
                groups.push(self.parts(node, &mask));
            } else {
                let later = group.split_off(group.len() / 2);
                groups.extend([group, later]);
            }
        }
        Ok(needed)
    }
}

impl Theory for MaskingTheory<'_> {
    fn conflicts(&mut self, mask: &Mask, deadline: Instant) -> Result<Vec<Conflict>, GaveUp> {
        if self.is_ill_typed(mask) { Ok(vec![self.slice(mask, deadline)?]) } else { Ok(Vec::new()) }
    }

    /// Descends through the parts whose masking removes the error, and returns the node where that stops.
    fn suspects(&mut self, mask: &Mask, deadline: Instant) -> Option<Vec<NodeId>> {
        self.is_ill_typed(mask).then_some(())?;
        let mut node = Tree::ROOT;
        loop {
            let mut parts = self.parts(node, mask);
            let mends = |parts: &[NodeId]| {
                let wider = Mask::new(self.tree, mask.nodes.iter().chain(parts).copied());
                self.masking.check(self.tree, &wider).typing().is_some()
            };
            if parts.is_empty() || Instant::now() >= deadline || !mends(&parts) {
                return Some(vec![node]);
            }
            // Binary search for the shortest prefix of the parts whose masking removes the error.
            let counts: Vec<usize> = (1..parts.len()).collect();
            parts.truncate(counts.partition_point(|&count| !mends(&parts[..count])) + 1);
            node = parts[parts.len() - 1];
            if !mends(&[node]) {
                return Some(vec![node]);
            }
        }
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }
}
