//! The traits that an expression has by its text and its place, whatever the types.

use crate::explain::{NodeId, Tree};
use crate::frontend::ocaml::sources::Unification;

impl Unification<'_> {
    pub(super) fn kind(&self, node: NodeId) -> String {
        let tree = self.tree;
        match tree.name(node) {
            "var" if !tree.name(node + 1).starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                "operator".to_owned()
            }
            "var" => format!("{} name", self.origin(node)),
            "apply" if tree.name(node + 1) == "var" => format!("{} call", self.origin(node + 1)),
            "construct" if tree.name(node + 1) == "nil" => "empty list".to_owned(),
            "if" if tree.term(node).args().len() == 2 => "if without else".to_owned(),
            other => other.to_owned(),
        }
    }

    fn origin(&self, name: NodeId) -> &'static str {
        let tree = self.tree;
        let defines_it = |outer: NodeId| {
            tree.name(outer) == "binding"
                && tree.name(outer + 1) == "name"
                && tree.term(outer + 2) == tree.term(name + 1)
        };
        match self.problem.referents.get(&name).map(|&definition| tree.name(tree.parent(definition))) {
            _ if self.problem.library_names.contains(&name) => "library",
            Some("match") => "matched",
            Some("define") => "global",
            Some(_) => "local",
            None if tree.ancestry(name).any(defines_it) => "recursive",
            None => "parameter",
        }
    }

    /// What part of its surroundings an expression is.
    pub(super) fn role(&self, node: NodeId) -> &'static str {
        let tree = self.tree;
        let (parent, outer) = (tree.parent(node), self.outer(node).unwrap_or(Tree::ROOT));
        let position = tree.children(parent).position(|child| child == node).unwrap_or(0);
        match (tree.name(parent), position) {
            ("apply" | "prefix", 0) | ("infix", 1) => "function",
            ("infix" | "prefix", _) => "operand",
            ("if", 0) => "condition",
            ("if" | "case" | "guarded", _) => "branch",
            ("match", _) => "subject",
            ("binding", _) => "definition",
            ("fun", _) => "function's body",
            ("let", _) => "let's body",
            ("cons", 0) => "head",
            ("cons", _) => "tail",
            (".", _) if tree.name(outer) == "apply" => "argument",
            (".", _) if tree.name(outer) == "tuple" => "component",
            (".", _) => "element",
            _ => "other part",
        }
    }

    pub(super) fn form(&self, node: NodeId, size: u32) -> Vec<String> {
        let (kind, role) = (self.kind(node), self.role(node));
        let mut traits =
            vec!["any".to_owned(), format!("is {kind}"), format!("as {role}"), format!("{kind} as {role}")];
        traits.extend(
            [2, 4, 8, 16, 32, 64, 128]
                .into_iter()
                .filter(|&least| size >= least)
                .map(|least| format!("size at least {least}")),
        );
        traits.extend(self.outer(node).map(|outer| format!("{role} in {}", self.kind(outer))));
        traits.extend(self.outer(node).map(|outer| format!("within {}", self.role(outer))));
        traits
    }
}
