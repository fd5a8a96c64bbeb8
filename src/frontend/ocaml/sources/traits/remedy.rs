//! The traits of a remedy: an expression whose masking alone ends an error.

use std::collections::BTreeSet;

use super::Survey;
use crate::explain::NodeId;
use crate::frontend::ocaml::sources::Unification;
use crate::frontend::ocaml::sources::generate::Problem;
use crate::frontend::ocaml::sources::types::{DECLARED, Type};
use crate::frontend::ocaml::sources::unify::Unifier;

const LEVELS_COMPARED: u32 = 4;

impl Unification<'_> {
    pub(super) fn remedy(&self, node: NodeId, Survey { remedies, others, .. }: &Survey) -> Vec<String> {
        let within = |outer: NodeId| {
            remedies.iter().filter(move |&&other| other != outer && self.tree.extent(outer).contains(&other))
        };
        let smallest: Vec<NodeId> =
            remedies.iter().copied().filter(|&remedy| within(remedy).next().is_none()).collect();
        let height = within(node).map(|&inner| {
            self.tree.ancestry(inner).take_while(|&it| it != node).filter(|it| remedies.contains(it)).count()
        });
        let mut traits = vec![format!("{} smaller remedies deep", height.max().unwrap_or(0).min(3))];
        traits.extend((smallest.last() == Some(&node)).then(|| "the last remedy".to_owned()));
        traits.extend((smallest.first() == Some(&node)).then(|| "the first remedy".to_owned()));
        traits.extend(
            smallest
                .iter()
                .all(|other| self.tree.extent(node).contains(other))
                .then(|| "holds every remedy".to_owned()),
        );
        traits.extend(self.rivals(node, remedies));
        let (problem, unifier) = self.infer(others, Some(node));
        let Some([has, wanted]) = problem.detached.filter(|_| unifier.clashes.is_empty()) else {
            traits.push(format!("{} is wrong within", self.kind(node)));
            return [traits, vec!["is wrong within".to_owned()]].concat();
        };
        let solved = Solved { problem: &problem, unifier: &unifier };
        let (has_class, wanted_class, mismatch) =
            (solved.class(has), solved.class(wanted), solved.mismatch(has, wanted));
        traits.extend([
            format!("{} that has {has_class}", self.kind(node)),
            format!("{} that needs {wanted_class}", self.kind(node)),
        ]);
        traits.extend([
            format!("{} with {mismatch}", self.kind(node)),
            format!("{} with {mismatch}", self.role(node)),
            mismatch.to_owned(),
        ]);
        traits
    }

    /// Traits that name the roles of the other remedies among a remedy's siblings and among its children.
    fn rivals(&self, node: NodeId, remedies: &[NodeId]) -> [String; 2] {
        let (kind, role, outer) = (self.kind(node), self.role(node), self.outer(node));
        let roles_within = |whole: Option<NodeId>| -> BTreeSet<&str> {
            remedies.iter().filter(|&&it| it != node && self.outer(it) == whole).map(|&it| self.role(it)).collect()
        };
        let listed = |roles: BTreeSet<&str>| {
            if roles.is_empty() { "nothing".to_owned() } else { roles.into_iter().collect::<Vec<_>>().join(" and ") }
        };
        [
            format!("{role} with {} for a rival", listed(roles_within(outer))),
            format!("{kind} with {} for an inner rival", listed(roles_within(Some(node)))),
        ]
    }
}

struct Solved<'a> {
    problem: &'a Problem,
    unifier: &'a Unifier,
}

impl Solved<'_> {
    fn parts(&self, of: Type) -> Option<(&'static str, &[Type])> {
        let types = &self.problem.types;
        types.parts(self.unifier.structure(types, of)?).map(|(name, parts)| (name.as_str(), parts))
    }

    fn class(&self, of: Type) -> &'static str {
        match self.parts(of) {
            None => "any type",
            Some(("->", _)) => "a function",
            Some((name, _)) if name.starts_with(DECLARED) => "a declared type",
            Some((name, _)) => name,
        }
    }

    fn could_equal(&self, one: Type, other: Type, levels: u32) -> bool {
        match (self.parts(one), self.parts(other)) {
            (Some((name, parts)), Some((other_name, others))) if levels > 0 => {
                let mut pairs = parts.iter().zip(others);
                (name, parts.len()) == (other_name, others.len())
                    && pairs.all(|(&a, &b)| self.could_equal(a, b, levels - 1))
            }
            _ => true,
        }
    }

    /// The kind of slip that would give a type where another is wanted.
    fn mismatch(&self, has: Type, wanted: Type) -> &'static str {
        let fits = |one, other| self.could_equal(one, other, LEVELS_COMPARED);
        let result = |of: Type| self.parts(of).filter(|(name, _)| *name == "->").map(|(_, ends)| ends[1]);
        let arity = |of: Type| std::iter::successors(result(of), |&rest| result(rest)).count();
        match (self.parts(has), self.parts(wanted)) {
            _ if fits(has, wanted) => "a cycle",
            _ if arity(has) > arity(wanted) => "too few arguments",
            _ if arity(has) < arity(wanted) => "too many arguments",
            (Some(("list", &[element])), _) if fits(element, wanted) => "a list for its element",
            (_, Some(("list", &[element]))) if fits(has, element) => "an element for its list",
            (Some(("int" | "float", _)), Some(("int" | "float", _))) => "the other kind of number",
            (Some(("->", &[from, to])), Some(("->", &[other_from, other_to]))) => {
                match (fits(from, other_from), fits(to, other_to)) {
                    (true, _) => "another result",
                    (_, true) => "another parameter",
                    _ => "another parameter and result",
                }
            }
            (Some((name, _)), Some((other, _))) if name == other => "another part",
            _ => "another type",
        }
    }
}
