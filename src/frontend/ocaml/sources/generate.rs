//! The state of constraint generation, and how definitions are used: expanded, or by their principal types.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::knowledge::Knowledge;
use super::types::{Constraint, Demand, Guard, Type, Types};
use super::unify::Unifier;
use crate::explain::sources::Mask;
use crate::explain::{NodeId, Tree};
use crate::logic::term::{Symbol, Term, deep};

/// Generation stops with `is_too_large` once it has made this many types.
const MOST_TYPES: Type = 6_000_000;

/// Which uses get a copy of their definition's constraints. A definition is a use of itself.
#[derive(Clone, Copy)]
pub enum Expansion<'a> {
    All,
    Only(&'a FxHashSet<NodeId>),
    /// Every definition but no other use, so that constraints come in the order that a compiler meets them.
    Definitions,
}

#[derive(Clone, Default)]
pub struct Scope {
    innermost: Option<Rc<Entry>>,
    /// How many declarations of types are in force.
    pub version: usize,
}

struct Entry {
    name: Symbol,
    meaning: Meaning,
    outer: Option<Rc<Entry>>,
}

#[derive(Clone)]
pub enum Meaning {
    Monomorphic(Type),
    /// A definition, and the position of the name among those that it binds.
    Defined(Rc<Definition>, usize),
}

/// The bindings of a `let`, or the subject and patterns of a `match`.
pub struct Definition {
    /// The list of its bindings or cases.
    node: NodeId,
    scope: Scope,
    principal: Option<Principal>,
    own: Interface,
}

/// The types that a definition exposes to its uses.
#[derive(Clone, Default)]
pub struct Interface {
    pub names: Vec<(Symbol, Type)>,
    /// The type of each expression that is bound, with a place that keeps it from being a value.
    pub restricted: Vec<(Type, NodeId)>,
}

/// A definition's constraints in solved form. Type variables made from `start` on are generalised.
struct Principal {
    start: Type,
    interface: Interface,
    /// What it requires of the variables around it.
    equations: Vec<(Type, Type)>,
    has_general_part: bool,
}

#[derive(Default)]
pub struct Problem {
    pub types: Types,
    pub constraints: Vec<Constraint>,
    /// The definitions that each one has within it or uses.
    pub dependencies: FxHashMap<NodeId, Vec<NodeId>>,
    /// The expressions that can be masked.
    pub locations: FxHashSet<NodeId>,
    /// The definition that each name refers to, if one does.
    pub referents: FxHashMap<NodeId, NodeId>,
    /// The names that the program does not bind.
    pub library_names: FxHashSet<NodeId>,
    /// The type of the expression in `Generator::detach`, and the type that its context expects.
    pub detached: Option<[Type; 2]>,
    pub is_too_large: bool,
}

pub struct Generator<'a> {
    pub tree: &'a Tree<'a>,
    pub knowledge: &'a Knowledge<'a>,
    expansion: Expansion<'a>,
    /// Masked places give no constraints, and principal types take that into account.
    pub mask: &'a Mask,
    /// This expression's type is not tied to the one that its surroundings want.
    pub detach: Option<NodeId>,
    pub problem: Problem,
    /// The definitions being walked, the innermost last.
    within: Vec<NodeId>,
    is_finding_principal: bool,
}

impl Scope {
    pub fn with(&self, name: Symbol, meaning: Meaning) -> Scope {
        Scope { innermost: Some(Rc::new(Entry { name, meaning, outer: self.innermost.clone() })), ..*self }
    }

    pub fn with_all(&self, names: &[(Symbol, Type)]) -> Scope {
        names.iter().fold(self.clone(), |scope, &(name, bound)| scope.with(name, Meaning::Monomorphic(bound)))
    }

    pub fn at(&self, version: usize) -> Scope {
        Scope { version, ..self.clone() }
    }

    pub fn find(&self, name: &Term) -> Option<&Meaning> {
        let (name, mut entries) =
            (name.as_atom()?, std::iter::successors(self.innermost.as_deref(), |entry| entry.outer.as_deref()));
        entries.find(|entry| entry.name == name).map(|entry| &entry.meaning)
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        let parts = (self.outer.take(), std::mem::replace(&mut self.meaning, Meaning::Monomorphic(0)));
        deep(|| drop(parts));
    }
}

impl Interface {
    fn mapped(&self, mut change: impl FnMut(Type) -> Type) -> Interface {
        let names = self.names.iter().map(|&(name, bound)| (name, change(bound))).collect();
        Interface { names, restricted: self.restricted.iter().map(|&(whole, place)| (change(whole), place)).collect() }
    }
}

impl<'a> Generator<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        knowledge: &'a Knowledge<'a>,
        expansion: Expansion<'a>,
        mask: &'a Mask,
    ) -> Generator<'a> {
        let (problem, within) = Default::default();
        Generator { tree, knowledge, expansion, mask, detach: None, problem, within, is_finding_principal: false }
    }

    pub fn require(&mut self, place: NodeId, demand: Demand) {
        self.problem.constraints.push(Constraint { guard: Guard::At(place), demand });
    }

    pub fn equate(&mut self, place: NodeId, left: Type, right: Type) {
        self.require(place, Demand::Equal(left, right));
    }

    pub fn fresh(&mut self) -> Type {
        self.problem.types.variable()
    }

    /// Gives the definition's own constraints, and the types of the names that it binds.
    pub fn define(&mut self, node: NodeId, scope: &Scope) -> Rc<Definition> {
        self.depend_on(node);
        let principal = if matches!(self.expansion, Expansion::All) { None } else { self.principal(node, scope) };
        let own = match &principal {
            Some(principal) if !self.expands(node, true) => self.instantiate(principal, node, node),
            // The enclosing definition then has no principal type either, and one clash is enough to show that.
            None if self.is_finding_principal => {
                self.require(node, Demand::Never);
                Interface::default()
            }
            _ => self.copy(node, scope),
        };
        Rc::new(Definition { node, scope: scope.clone(), principal, own })
    }

    /// Requires that a definition's weak type variables never hold a type that is declared after it.
    pub fn keep_in_scope(&mut self, Definition { scope, own, .. }: &Definition) {
        if self.knowledge.has_types_after(scope.version) {
            for &(of, place) in &own.restricted {
                self.require(place, Demand::InScope { of, version: scope.version });
            }
        }
    }

    /// The scope with some of a definition's names.
    pub fn bind(&self, definition: &Rc<Definition>, positions: std::ops::Range<usize>, scope: &Scope) -> Scope {
        let names = definition.own.names.iter().enumerate().filter(|(position, _)| positions.contains(position));
        names.fold(scope.clone(), |scope, (position, (name, _))| {
            scope.with(*name, Meaning::Defined(definition.clone(), position))
        })
    }

    /// The type of one use of a name.
    pub fn use_of(&mut self, definition: &Definition, position: usize, usage: NodeId) -> Type {
        self.depend_on(definition.node);
        self.problem.referents.insert(usage, definition.node);
        self.problem.is_too_large |= self.problem.types.next() > MOST_TYPES;
        let (instance, guard) = match &definition.principal {
            _ if self.problem.is_too_large => return self.fresh(),
            _ if self.expands(usage, false) => (self.copy(definition.node, &definition.scope), None),
            Some(principal) => {
                let instance = self.instantiate(principal, definition.node, usage);
                let restricted = if principal.has_general_part { instance.restricted } else { Vec::new() };
                (Interface { restricted, ..instance }, Some(Guard::Principal { definition: definition.node, usage }))
            }
            // The definition is ill-typed, so part of it must be masked, after which it might have any type.
            None => return self.fresh(),
        };
        for (&(instance, place), &(own, _)) in instance.restricted.iter().zip(&definition.own.restricted) {
            let demand = Demand::Weak { instance, own };
            self.problem.constraints.push(Constraint { guard: guard.unwrap_or(Guard::At(place)), demand });
        }
        instance.names[position].1
    }

    fn expands(&self, usage: NodeId, is_definition: bool) -> bool {
        match self.expansion {
            _ if self.is_finding_principal => false,
            Expansion::All => true,
            Expansion::Only(usages) => usages.contains(&usage),
            Expansion::Definitions => is_definition,
        }
    }

    fn depend_on(&mut self, definition: NodeId) {
        if let Some(&user) = self.within.last() {
            let known = self.problem.dependencies.entry(user).or_default();
            known.extend((!known.contains(&definition)).then_some(definition));
        }
    }

    fn copy(&mut self, node: NodeId, scope: &Scope) -> Interface {
        self.within.push(node);
        let interface = deep(|| self.definition(node, scope));
        self.within.pop();
        interface
    }

    /// Solves a definition's constraints by themselves. `None` if they clash.
    fn principal(&mut self, node: NodeId, scope: &Scope) -> Option<Principal> {
        let (start, first) = (self.problem.types.next(), self.problem.constraints.len());
        let was_finding = std::mem::replace(&mut self.is_finding_principal, true);
        let interface = self.copy(node, scope);
        self.is_finding_principal = was_finding;
        let Problem { types, constraints, .. } = &mut self.problem;
        let unifier = Unifier::solve(types, self.knowledge, constraints.drain(first..).map(|it| it.demand).enumerate());
        unifier.clashes.is_empty().then_some(())?;
        let (outer, mut made) = (unifier.outer_variables(types, start), FxHashMap::default());
        for &variable in outer.iter().filter(|&&variable| unifier.structure(types, variable).is_none()) {
            made.entry(unifier.representative(variable)).or_insert(variable);
        }
        let equations = outer.into_iter().map(|variable| (variable, unifier.solution(types, variable, &mut made)));
        let equations = equations.filter(|(variable, solution)| variable != solution).collect();
        let is_general = |made: &FxHashMap<Type, Type>, types: &Types| {
            made.values().filter(|&&it| it >= start && types.parts(it).is_none()).count()
        };
        let tied = is_general(&made, types);
        let interface = interface.mapped(|bound| unifier.solution(types, bound, &mut made));
        Some(Principal { start, interface, equations, has_general_part: is_general(&made, types) > tied })
    }

    fn instantiate(&mut self, principal: &Principal, definition: NodeId, usage: NodeId) -> Interface {
        let (Problem { types, constraints, .. }, mut copies) = (&mut self.problem, FxHashMap::default());
        let mut require = |left, right| {
            constraints
                .push(Constraint { guard: Guard::Principal { definition, usage }, demand: Demand::Equal(left, right) });
        };
        for &(variable, solution) in &principal.equations {
            require(variable, types.copy(solution, principal.start, &mut copies));
        }
        // A definition's own types are used only by the value restriction, so they need no instance if it does not
        // apply.
        if usage == definition && principal.interface.restricted.is_empty() {
            return principal.interface.clone();
        }
        principal.interface.mapped(|general| {
            let instance = types.variable();
            require(instance, types.copy(general, principal.start, &mut copies));
            instance
        })
    }
}
