//! Types in an arena, and the constraints between them.

use rustc_hash::FxHashMap;

use crate::explain::NodeId;
use crate::logic::term::{Symbol, Term, deep};

/// A position in the arena. A type is made after its parts.
pub type Type = u32;

#[derive(Default)]
pub struct Types {
    /// A constructor with where its arguments are, or `None` for a variable.
    nodes: Vec<Option<(Symbol, u32, u32)>>,
    arguments: Vec<Type>,
}

#[derive(Clone, Copy)]
pub struct Constraint {
    pub guard: Guard,
    pub demand: Demand,
}

/// When a constraint applies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    /// Unless this place is hidden.
    At(NodeId),
    /// A principal type stands in for a definition at one of its uses, unless masking changes that definition.
    Principal { definition: NodeId, usage: NodeId },
}

#[derive(Clone, Copy)]
pub enum Demand {
    Equal(Type, Type),
    Never,
    /// The value restriction: an instance shares with the definition's own type all but its covariant variables.
    Weak {
        instance: Type,
        own: Type,
    },
    /// Checked after all other constraints: `of` may contain no type declared after the first `version` declarations.
    InScope {
        of: Type,
        version: usize,
    },
}

impl Guard {
    pub fn place(self) -> NodeId {
        let (Guard::At(place) | Guard::Principal { usage: place, .. }) = self;
        place
    }
}

impl Types {
    /// The type that will be made next.
    pub fn next(&self) -> Type {
        self.nodes.len() as Type
    }

    pub fn variable(&mut self) -> Type {
        self.nodes.push(None);
        self.next() - 1
    }

    pub fn constructed(&mut self, name: impl Into<Symbol>, arguments: &[Type]) -> Type {
        self.nodes.push(Some((name.into(), self.arguments.len() as u32, arguments.len() as u32)));
        self.arguments.extend(arguments);
        self.next() - 1
    }

    pub fn parts(&self, of: Type) -> Option<(Symbol, &[Type])> {
        self.nodes[of as usize].map(|(name, start, count)| (name, &self.arguments[start as usize..][..count as usize]))
    }

    /// A type of the rules. A declared one gets a name that no predefined one has.
    pub fn import(&mut self, term: &Term, variables: &mut FxHashMap<u32, Type>) -> Type {
        let (name, parts): (Symbol, Vec<&Term>) = match (term, term.parts()) {
            (Term::Var(variable), _) => return *variables.entry(*variable).or_insert_with(|| self.variable()),
            (_, Some(("tuple", [parts]))) => (Symbol::new("tuple"), parts.items().collect()),
            (_, Some(("named", [Term::Atom(name), parts]))) => {
                (Symbol::new(&format!("{DECLARED}{name}")), parts.items().collect())
            }
            _ => (term.functor().map_or(Symbol::NIL, |functor| functor.name), term.args().iter().collect()),
        };
        let parts: Vec<Type> = parts.into_iter().map(|part| deep(|| self.import(part, variables))).collect();
        self.constructed(name, &parts)
    }

    /// Copies a type, sharing the parts that were made before `start`.
    pub fn copy(&mut self, of: Type, start: Type, copies: &mut FxHashMap<Type, Type>) -> Type {
        if let Some(known) = copies.get(&of).or((of < start).then_some(&of)) {
            return *known;
        }
        let copy = match self.parts(of).map(|(name, parts)| (name, parts.to_vec())) {
            None => self.variable(),
            Some((name, parts)) => {
                let parts: Vec<Type> = parts.into_iter().map(|part| deep(|| self.copy(part, start, copies))).collect();
                self.constructed(name, &parts)
            }
        };
        copies.insert(of, copy);
        copy
    }
}

pub const DECLARED: &str = "declared ";

/// The rules' term for a type constructor, with the variables numbered from 0 as its arguments.
pub fn shape(name: Symbol, arity: usize) -> Term {
    let parts = (0..arity as u32).map(Term::Var);
    match name.as_str().strip_prefix(DECLARED) {
        Some(declared) => Term::new("named", [Term::atom(declared), Term::list(parts)]),
        None if name.as_str() == "tuple" => Term::new(name, [Term::list(parts)]),
        None => Term::new(name, parts),
    }
}
