//! The constraints of each kind of expression, as `prolog/languages/ocaml/rules.pl` has them.
//!
//! An expression is checked against its expected type, so masking it drops every constraint that links it to its
//! context.

use rustc_hash::FxHashMap;

use super::generate::{Generator, Interface, Meaning, Problem, Scope};
use super::knowledge::Namespace;
use super::types::{Demand, Type};
use crate::explain::{NodeId, Tree};
use crate::logic::term::{Term, deep};

/// The scope entry that holds the matched type, for a pattern that is treated as a definition. No OCaml value can have
/// this name.
const SUBJECT: &str = "the subject";

impl Generator<'_> {
    pub fn program(mut self) -> Problem {
        let (tree, knowledge, mut scope) = (self.tree, self.knowledge, Scope::default());
        for (item, version) in tree.items(Tree::ROOT + 1).into_iter().zip(&knowledge.versions) {
            scope = scope.at(version.unwrap_or(scope.version));
            match (tree.name(item), &tree.children(item).collect::<Vec<_>>()[..]) {
                _ if version.is_none() => self.require(Tree::ROOT, Demand::Never),
                ("define", &[_, bindings]) => {
                    let definition = self.define(bindings, &scope);
                    self.keep_in_scope(&definition);
                    scope = self.bind(&definition, 0..usize::MAX, &scope);
                }
                ("evaluate", &[expression]) => {
                    let inner = self.with_named_variables(expression, &scope);
                    self.infer(expression, &inner);
                }
                _ => {}
            }
        }
        self.problem
    }

    /// The variables that the annotations of an item name are kept in the scope, under names that no value has.
    fn with_named_variables(&mut self, item: NodeId, scope: &Scope) -> Scope {
        let names = self.tree.term(item).subterms().filter_map(|term| match term.parts() {
            Some(("variable", [Term::Atom(name)])) => Some(*name),
            _ => None,
        });
        names.fold(scope.clone(), |scope, name| scope.with(name, Meaning::Monomorphic(self.fresh())))
    }

    /// `node` is a list of bindings or of a match's cases, or one pattern.
    pub(super) fn definition(&mut self, node: NodeId, scope: &Scope) -> Interface {
        let (tree, mut interface) = (self.tree, Interface::default());
        let (owner, members) = (tree.parent(node), tree.items(node));
        let mut bound = Vec::new();
        if let ("fun" | "case" | "guarded", Some(&Meaning::Monomorphic(subject))) =
            (tree.name(owner), scope.find(&Term::atom(SUBJECT)))
        {
            interface.names = self.binds(node, &[(node, subject)], scope);
        } else if tree.name(owner) == "match" {
            let whole = self.infer(owner + 1, scope);
            members.iter().for_each(|case| interface.names.extend(self.binds(owner, &[(case + 1, whole)], scope)));
            bound.push((owner + 1, whole));
        } else {
            let scope =
                if tree.name(owner) == "define" { self.with_named_variables(node, scope) } else { scope.clone() };
            let patterns: Vec<(NodeId, Type)> = members.iter().map(|binding| (binding + 1, self.fresh())).collect();
            interface.names = self.binds(owner, &patterns, &scope);
            let is_recursive = tree.name(owner + 1) == "rec";
            let is_name = |mut pattern: NodeId| {
                while tree.name(pattern) == "typed" {
                    pattern += 1;
                }
                tree.name(pattern) == "name"
            };
            if is_recursive && !patterns.iter().all(|&(pattern, _)| is_name(pattern)) {
                self.require(owner, Demand::Never);
            }
            let inner = if is_recursive { scope.with_all(&interface.names) } else { scope };
            bound.extend(patterns.iter().map(|&(pattern, whole)| (tree.extent(pattern).end, whole)));
            bound.iter().for_each(|&(expression, whole)| self.check(expression, &inner, whole));
        }
        for (expression, whole) in bound {
            interface.restricted.extend(self.effects(expression, scope).into_iter().map(|place| (whole, place)));
        }
        interface
    }

    /// The places that keep an expression from being a value.
    fn effects(&self, expression: NodeId, scope: &Scope) -> Vec<NodeId> {
        let (tree, mut places, mut waiting) = (self.tree, Vec::new(), vec![expression]);
        let is_mutable = |field: NodeId| {
            let label = self.knowledge.entry(scope.version, Namespace::Label, tree.term(field + 1));
            label.is_some_and(|label| label.args()[1] == Term::atom("mutable"))
        };
        while let Some(node) = waiting.pop() {
            let parts: Vec<NodeId> = tree.children(node).collect();
            match (tree.name(node), &parts[..]) {
                _ if self.mask.hides(node) => {}
                ("constant" | "var" | "fun" | "function" | "[]", _) => {}
                ("array", &[elements]) if tree.items(elements).is_empty() => {}
                ("apply", &[_, arguments]) if self.is_raise(node) => waiting.push(arguments),
                ("record" | "update", &[.., fields]) if tree.items(fields).into_iter().any(is_mutable) => {
                    places.push(node)
                }
                ("annotated" | "assert" | "project", &[inner, ..]) => waiting.push(inner),
                (
                    "sequence" | "if" | "construct" | "let" | "field" | "binding" | "case" | "guarded",
                    [_, rest @ ..],
                ) => waiting.extend(rest),
                ("." | "cons" | "tuple" | "list" | "record" | "update" | "match", _) => waiting.extend(parts),
                _ => places.push(node),
            }
        }
        places
    }

    fn is_false(&self, node: NodeId) -> bool {
        let bare = (node..).find(|&inner| self.tree.name(inner) != "annotated");
        bare.is_some_and(|bare| *self.tree.term(bare) == Term::new("construct", [Term::atom("false"), Term::NIL]))
    }

    fn is_raise(&self, application: NodeId) -> bool {
        let [function, arguments] = self.tree.term(application).args() else { return false };
        *function == Term::new("var", [Term::atom("raise")]) && arguments.items().count() == 1
    }

    fn infer(&mut self, node: NodeId, scope: &Scope) -> Type {
        let own = self.fresh();
        self.check(node, scope, own);
        own
    }

    fn check_as(&mut self, node: NodeId, scope: &Scope, name: &str, arguments: &[Type]) {
        let expected = self.problem.types.constructed(name, arguments);
        self.check(node, scope, expected);
    }

    /// Requires that the expected type has a constructor, and gives its arguments.
    pub(super) fn conclude(&mut self, place: NodeId, expected: Type, name: &str, arity: usize) -> Vec<Type> {
        let arguments: Vec<Type> = (0..arity).map(|_| self.fresh()).collect();
        let whole = self.problem.types.constructed(name, &arguments);
        self.equate(place, expected, whole);
        arguments
    }

    pub(super) fn conclude_term(&mut self, place: NodeId, expected: Type, term: Option<Term>) {
        let found = term.map(|term| self.problem.types.import(&term, &mut FxHashMap::default()));
        self.require(place, found.map_or(Demand::Never, |found| Demand::Equal(expected, found)));
    }

    fn check(&mut self, node: NodeId, scope: &Scope, mut expected: Type) {
        self.problem.locations.insert(node);
        let own = (self.detach == Some(node)).then(|| self.fresh());
        let wanted = own.map(|own| [own, std::mem::replace(&mut expected, own)]);
        if !self.mask.hides(node) {
            deep(|| self.expression(node, scope, expected));
        }
        self.problem.detached = wanted.or(self.problem.detached);
    }

    fn expression(&mut self, node: NodeId, scope: &Scope, expected: Type) {
        let tree = self.tree;
        let parts: Vec<NodeId> = tree.children(node).collect();
        match (tree.name(node), &parts[..]) {
            ("constant", &[constant]) => _ = self.conclude(node, expected, tree.name(constant), 0),
            ("var", &[name]) => self.variable(node, tree.term(name), scope, expected),
            ("format", &[function, pieces, _]) => {
                self.conclude_term(node, expected, self.knowledge.format(tree.term(function), tree.term(pieces)))
            }
            (kind @ ("fun" | "function"), _) => {
                let ends = self.conclude(node, expected, "->", 2);
                self.cases(
                    node,
                    if kind == "fun" { vec![node] } else { tree.items(parts[0]) },
                    scope,
                    ends[0],
                    ends[1],
                );
            }
            ("apply", &[function, arguments]) => {
                self.application(node, function, &tree.items(arguments), scope, expected);
                // `raise` is not a location: masking it would make the application expansive, which can add type
                // errors.
                if self.is_raise(node) {
                    self.problem.locations.remove(&function);
                }
            }
            ("infix", &[left, operator, right]) => self.application(node, operator, &[left, right], scope, expected),
            ("prefix", &[operator, operand]) => self.application(node, operator, &[operand], scope, expected),
            ("let", &[_, bindings, body]) => {
                let definition = self.define(bindings, scope);
                self.check(body, &self.bind(&definition, 0..usize::MAX, scope), expected);
            }
            ("match", &[_, cases]) => {
                let (definition, mut bound) = (self.define(cases, scope), 0);
                for case in tree.items(cases) {
                    let count = self.names_in(case + 1);
                    self.branch(case, &self.bind(&definition, bound..bound + count, scope), expected);
                    bound += count;
                }
            }
            ("try", &[body, cases]) => {
                self.check(body, scope, expected);
                let exception = self.problem.types.constructed("exn", &[]);
                self.cases(node, tree.items(cases), scope, exception, expected);
            }
            ("if", &[condition, then, otherwise]) => {
                self.check_as(condition, scope, "bool", &[]);
                [then, otherwise].into_iter().for_each(|branch| self.check(branch, scope, expected));
            }
            ("sequence", &[first, second]) => {
                self.infer(first, scope);
                self.check(second, scope, expected);
            }
            ("annotated", &[inner, annotation]) => {
                let meant = self.annotation(node, annotation, scope);
                self.check(inner, scope, meant);
                self.equate(node, expected, meant);
            }
            // The parts of `assert false` are not locations: masking one would change its type from any type to unit.
            ("assert", &[condition]) if self.is_false(condition) => {
                for annotated in (condition..).take_while(|&inner| tree.name(inner) == "annotated") {
                    let meant = self.annotation(node, tree.extent(annotated + 1).end, scope);
                    self.conclude(node, meant, "bool", 0);
                }
            }
            ("get", &[array, index]) => {
                self.check_as(array, scope, "array", &[expected]);
                self.check_as(index, scope, "int", &[]);
            }
            ("char_at", &[string, index]) => {
                self.check_as(string, scope, "string", &[]);
                self.check_as(index, scope, "int", &[]);
                self.conclude(node, expected, "char", 0);
            }
            ("if" | "while" | "for" | "assert" | "set" | "assign", _) => {
                self.statement(node, &parts, scope);
                self.conclude(node, expected, "unit", 0);
            }
            _ => self.data(node, &parts, scope, expected),
        }
    }

    fn statement(&mut self, node: NodeId, parts: &[NodeId], scope: &Scope) {
        match (self.tree.name(node), parts) {
            ("for", &[counter, from, _, to, body]) => {
                [from, to].into_iter().for_each(|end| self.check_as(end, scope, "int", &[]));
                let counter =
                    self.tree.term(counter).as_atom().map(|name| (name, self.problem.types.constructed("int", &[])));
                self.infer(body, &scope.with_all(counter.as_slice()));
            }
            ("set", &[array, index, value]) => {
                let element = self.fresh();
                self.check_as(array, scope, "array", &[element]);
                self.check_as(index, scope, "int", &[]);
                self.check(value, scope, element);
            }
            ("assign", &[record, label, value]) => {
                let label = self.label(node, self.tree.term(label), scope);
                if !label.is_mutable {
                    self.require(node, Demand::Never);
                }
                self.check(record, scope, label.record);
                self.check(value, scope, label.field);
            }
            (kind, [condition, body @ ..]) => {
                self.check_as(*condition, scope, "bool", &[]);
                for &body in body {
                    if kind == "if" { self.check_as(body, scope, "unit", &[]) } else { _ = self.infer(body, scope) }
                }
            }
            _ => {}
        }
    }

    fn data(&mut self, node: NodeId, parts: &[NodeId], scope: &Scope, expected: Type) {
        let tree = self.tree;
        let members = match (tree.name(node), parts) {
            ("project", &[record, label]) => {
                let label = self.label(node, tree.term(label), scope);
                self.check(record, scope, label.record);
                return self.equate(node, expected, label.field);
            }
            ("record" | "update", &[.., fields]) => {
                let base = parts.first().copied().filter(|&base| base != fields);
                let old = base.map(|_| self.fresh());
                let members = self.fields(node, fields, scope, expected, old);
                base.zip(old).into_iter().chain(members).collect()
            }
            _ => self.members(node, node, scope, expected),
        };
        members.into_iter().for_each(|(member, wanted)| self.check(member, scope, wanted));
    }

    fn variable(&mut self, node: NodeId, name: &Term, scope: &Scope, expected: Type) {
        let found = match scope.find(name) {
            Some(Meaning::Monomorphic(bound)) => *bound,
            Some(Meaning::Defined(definition, position)) => self.use_of(definition, *position, node),
            None => {
                self.problem.library_names.insert(node);
                return self.conclude_term(node, expected, self.knowledge.entry(0, Namespace::Value, name));
            }
        };
        self.equate(node, expected, found);
    }

    fn application(&mut self, node: NodeId, function: NodeId, arguments: &[NodeId], scope: &Scope, expected: Type) {
        let (parameters, result): (Vec<Type>, Type) = (arguments.iter().map(|_| self.fresh()).collect(), self.fresh());
        let whole = parameters
            .iter()
            .rfold(result, |rest, &parameter| self.problem.types.constructed("->", &[parameter, rest]));
        self.check(function, scope, whole);
        arguments.iter().zip(parameters).for_each(|(&argument, parameter)| self.check(argument, scope, parameter));
        self.equate(node, expected, result);
    }

    fn cases(&mut self, place: NodeId, cases: Vec<NodeId>, scope: &Scope, subject: Type, expected: Type) {
        let mut inner = |case: &NodeId| {
            // `as` can bind a more general type than that of the subject, so such a pattern is a definition.
            if self.tree.extent(case + 1).any(|node| self.tree.name(node) == "alias") {
                let definition = self.define(case + 1, &scope.with(SUBJECT.into(), Meaning::Monomorphic(subject)));
                return self.bind(&definition, 0..usize::MAX, scope);
            }
            scope.with_all(&self.binds(place, &[(case + 1, subject)], scope))
        };
        let scopes: Vec<Scope> = cases.iter().map(&mut inner).collect();
        cases.into_iter().zip(scopes).for_each(|(case, scope)| self.branch(case, &scope, expected));
    }

    fn branch(&mut self, case: NodeId, scope: &Scope, expected: Type) {
        if let [_, guards @ .., body] = &self.tree.children(case).collect::<Vec<_>>()[..] {
            guards.iter().for_each(|&guard| self.check_as(guard, scope, "bool", &[]));
            self.check(*body, scope, expected);
        }
    }
}
