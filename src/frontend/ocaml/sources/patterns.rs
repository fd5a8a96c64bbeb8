//! The constraints of patterns, and of the forms that patterns share with expressions.
//!
//! A pattern cannot be masked, so its constraints are guarded by `place`, the expression that it belongs to.

use rustc_hash::FxHashMap;

use super::generate::{Generator, Meaning, Scope};
use super::knowledge::Namespace;
use super::types::{Demand, Type};
use crate::explain::NodeId;
use crate::logic::term::{Symbol, Term, deep};

type Names = Vec<(Symbol, Type)>;

pub struct Label {
    pub record: Type,
    pub field: Type,
    pub is_mutable: bool,
    all: Vec<Term>,
}

impl Generator<'_> {
    /// The names that some patterns bind, which must all differ.
    pub(super) fn binds(&mut self, place: NodeId, patterns: &[(NodeId, Type)], scope: &Scope) -> Names {
        let mut names = Vec::new();
        patterns
            .iter()
            .for_each(|&(pattern, matched)| self.pattern(place, pattern, scope, (matched, None), &mut names));
        if names.iter().map(|(name, _)| name).collect::<rustc_hash::FxHashSet<_>>().len() < names.len() {
            self.require(place, Demand::Never);
        }
        names
    }

    /// How many names [`Generator::binds`] gives for a pattern.
    pub(super) fn names_in(&self, pattern: NodeId) -> usize {
        let tree = self.tree;
        match (tree.name(pattern), tree.term(pattern).args().len()) {
            ("name", 1) => 1,
            ("or", 2) => deep(|| self.names_in(pattern + 1)),
            (kind, arity) => {
                usize::from((kind, arity) == ("alias", 2))
                    + tree.children(pattern).map(|part| deep(|| self.names_in(part))).sum::<usize>()
            }
        }
    }

    /// `types` has the type that is matched and, below an `as`, the more general one that it gives the whole.
    fn pattern(&mut self, place: NodeId, node: NodeId, scope: &Scope, types: (Type, Option<Type>), names: &mut Names) {
        let (tree, (matched, whole)) = (self.tree, types);
        let parts: Vec<NodeId> = tree.children(node).collect();
        let mut inner = |this: &mut Self, part, types| deep(|| this.pattern(place, part, scope, types, names));
        match (tree.name(node), &parts[..]) {
            ("alias", &[part, name]) => {
                // Each alias gets its own type, which an enclosing alias does not affect.
                let own = self.fresh();
                inner(self, part, types);
                if whole.is_none() {
                    deep(|| self.pattern(place, part, scope, (matched, Some(own)), &mut Names::default()));
                }
                names.extend(tree.term(name).as_atom().map(|name| (name, own)));
            }
            ("typed", &[part, annotation]) => {
                for annotated in [matched].into_iter().chain(whole) {
                    let meant = self.annotation(place, annotation, scope);
                    self.equate(place, annotated, meant);
                }
                inner(self, part, types);
            }
            ("or", &[left, right]) => {
                let [left, right] = [left, right].map(|side| {
                    let mut bound = Vec::new();
                    deep(|| self.pattern(place, side, scope, types, &mut bound));
                    bound
                });
                for &(name, bound) in &left {
                    let other = right.iter().find(|(other, _)| *other == name);
                    self.require(place, other.map_or(Demand::Never, |&(_, other)| Demand::Equal(bound, other)));
                }
                if left.len() != right.len() {
                    self.require(place, Demand::Never);
                }
                names.extend(left);
            }
            ("record", &[fields]) => {
                let other = Some(whole.unwrap_or_else(|| self.fresh()));
                let members = self.fields(place, fields, scope, matched, other);
                let wholes =
                    whole.map(|whole| self.fields(place, fields, scope, whole, Some(matched))).unwrap_or_default();
                for (index, (part, wanted)) in members.into_iter().enumerate() {
                    let general = wholes.get(index).map(|(_, general)| *general);
                    if let Some(general) = general.filter(|_| self.label(place, tree.term(part - 1), scope).is_mutable)
                    {
                        self.equate(place, general, wanted);
                    }
                    inner(self, part, (wanted, general));
                }
            }
            (kind @ ("any" | "name" | "constant" | "range" | "array"), _) => {
                whole.into_iter().for_each(|whole| self.equate(place, whole, matched));
                match kind {
                    "name" => names.extend(tree.term(node + 1).as_atom().map(|name| (name, matched))),
                    "constant" => _ = self.conclude(place, matched, tree.name(node + 1), 0),
                    "range" => _ = self.conclude(place, matched, "char", 0),
                    "array" => self
                        .members(place, node, scope, matched)
                        .into_iter()
                        .for_each(|(part, wanted)| inner(self, part, (wanted, whole.map(|_| wanted)))),
                    _ => {}
                }
            }
            _ => {
                let members = self.members(place, node, scope, matched);
                let wholes = whole.map(|whole| self.members(place, node, scope, whole)).unwrap_or_default();
                for (index, (part, wanted)) in members.into_iter().enumerate() {
                    inner(self, part, (wanted, wholes.get(index).map(|(_, general)| *general)));
                }
            }
        }
    }

    /// Constrains the type of a tuple, list, array or constructor, and returns the type expected of each member.
    pub(super) fn members(
        &mut self,
        place: NodeId,
        node: NodeId,
        scope: &Scope,
        expected: Type,
    ) -> Vec<(NodeId, Type)> {
        let tree = self.tree;
        match tree.name(node) {
            "tuple" => tree
                .items(node + 1)
                .into_iter()
                .zip(self.conclude(place, expected, "tuple", tree.items(node + 1).len()))
                .collect(),
            "cons" => {
                let element = self.conclude(place, expected, "list", 1)[0];
                tree.children(node).zip([element, self.problem.types.constructed("list", &[element])]).collect()
            }
            kind @ ("list" | "array") => {
                let element = self.conclude(place, expected, kind, 1)[0];
                tree.items(node + 1).into_iter().map(|member| (member, element)).collect()
            }
            _ => self.arguments(place, node, scope, expected),
        }
    }

    fn arguments(&mut self, place: NodeId, node: NodeId, scope: &Scope, expected: Type) -> Vec<(NodeId, Type)> {
        let (tree, mut variables) = (self.tree, FxHashMap::default());
        let written = tree.items(node + 2);
        let entry = self.knowledge.entry(scope.version, Namespace::Constructor, tree.term(node + 1));
        let wanted = entry.as_ref().map_or(0, |entry| entry.args()[0].items().count());
        let arguments = match written[..] {
            [any] if tree.name(any) == "any" && place != node => vec![any; wanted],
            [tuple] if wanted > 1 && tree.name(tuple) == "tuple" => tree.items(tuple + 1),
            _ => written.clone(),
        };
        let Some(entry) = entry.filter(|_| arguments.len() == wanted) else {
            self.require(place, Demand::Never);
            return written.into_iter().map(|argument| (argument, self.fresh())).collect();
        };
        let result = self.problem.types.import(&entry.args()[1], &mut variables);
        self.equate(place, expected, result);
        arguments
            .into_iter()
            .zip(entry.args()[0].items().map(|term| self.problem.types.import(term, &mut variables)))
            .collect()
    }

    /// Like `members`, for a record's fields. An omitted field must have the same type in `other`, and without `other`
    /// no field may be omitted.
    pub(super) fn fields(
        &mut self,
        place: NodeId,
        list: NodeId,
        scope: &Scope,
        record: Type,
        other: Option<Type>,
    ) -> Vec<(NodeId, Type)> {
        let (tree, fields) = (self.tree, self.tree.items(list));
        let first = self.label(place, tree.term(fields[0] + 1), scope);
        let (mut left, mut members) = (first.all, Vec::new());
        other.into_iter().for_each(|other| self.equate(place, other, first.record));
        for field in fields {
            let (label, count) = (self.label(place, tree.term(field + 1), scope), left.len());
            left.retain(|name| name != tree.term(field + 1));
            self.require(place, if left.len() < count { Demand::Equal(record, label.record) } else { Demand::Never });
            members.push((field + 2, label.field));
        }
        for name in left {
            let [one, another] = [(); 2].map(|()| self.label(place, &name, scope));
            self.equate(place, record, one.record);
            self.require(place, other.map_or(Demand::Never, |other| Demand::Equal(other, another.record)));
            self.equate(place, one.field, another.field);
        }
        members
    }

    pub(super) fn label(&mut self, place: NodeId, name: &Term, scope: &Scope) -> Label {
        let entry = self.knowledge.entry(scope.version, Namespace::Label, name);
        let Some([record, mutability, field, all]) = entry.as_ref().map(Term::args) else {
            self.require(place, Demand::Never);
            return Label { record: self.fresh(), field: self.fresh(), is_mutable: true, all: Vec::new() };
        };
        let mut variables = FxHashMap::default();
        let [record, field] = [record, field].map(|term| self.problem.types.import(term, &mut variables));
        Label { record, field, is_mutable: *mutability == Term::atom("mutable"), all: all.items().cloned().collect() }
    }

    pub(super) fn annotation(&mut self, place: NodeId, annotation: NodeId, scope: &Scope) -> Type {
        let Some([named, meant]) = self.knowledge.annotation(scope.version, self.tree.term(annotation)) else {
            self.require(place, Demand::Never);
            return self.fresh();
        };
        let known = |pair: &Term| match (pair.args(), scope.find(&pair.args()[0])?) {
            ([_, Term::Var(variable)], Meaning::Monomorphic(bound)) => Some((*variable, *bound)),
            _ => None,
        };
        self.problem.types.import(&meant, &mut named.items().filter_map(known).collect())
    }
}
