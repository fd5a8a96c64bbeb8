//! The edits that may make a program smaller, by its grammar alone.

use crate::language::Language;
use crate::language::syntax::{CategoryId, ClassId, Node, Role, Syntax};
use crate::logic::term::{Term, deep};

/// A phrase is replaced by at most this many of the phrases within it, and of small ones from elsewhere.
const INNER_PHRASES: usize = 60;
const BORROWED_PHRASES: usize = 6;
const BORROWED_SUBTERMS: usize = 16;

pub struct Edits<'a> {
    syntax: &'a Syntax,
    program: &'a Term,
    nodes: Vec<Node<'a>>,
    /// Each name of the program once, in order.
    names: Vec<(ClassId, &'a Term)>,
}

impl<'a> Edits<'a> {
    pub fn new(syntax: &'a Syntax, program: &'a Term) -> Edits<'a> {
        let nodes = syntax.outline(program);
        let mut seen = rustc_hash::FxHashSet::default();
        let name = |node: &Node<'a>| match node.role {
            Role::Token(class) if syntax.is_name(class) => Some((class, node.term)),
            _ => None,
        };
        let names = nodes.iter().filter_map(name).filter(|name| seen.insert(*name)).collect();
        Edits { syntax, program, nodes, names }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Term> {
        (0..self.nodes.len()).flat_map(|index| self.at(index))
    }

    /// The programs that differ at one node, the biggest cuts first. Some are no smaller, but can repair another edit.
    pub fn at(&self, index: usize) -> impl Iterator<Item = Term> {
        let node = &self.nodes[index];
        let (replacements, is_repeated) = match node.role {
            Role::List { min, .. } => (shorter_lists(node.term, min), false),
            Role::Token(class) if self.syntax.is_name(class) => (Vec::new(), false),
            Role::Token(class) => (
                node.term
                    .as_int()
                    .and_then(|value| value.checked_sub(1))
                    .map(Term::Int)
                    .into_iter()
                    .chain([self.syntax.pool(class)[0].clone()])
                    .collect(),
                false,
            ),
            Role::Phrase(category) => {
                let is_twin = |other: &&Node| other.role == node.role && other.term == node.term;
                (self.simpler_phrases(index, category), self.nodes.iter().filter(is_twin).nth(1).is_some())
            }
        };
        replacements.into_iter().filter(move |replacement| replacement != node.term).flat_map(move |replacement| {
            // A type is spelt out in several places, which must change together.
            let everywhere = is_repeated.then(|| substituted(self.program, node.term, &replacement));
            everywhere.into_iter().chain([self.program.replaced(&node.path, replacement)])
        })
    }

    fn simpler_phrases(&self, index: usize, category: CategoryId) -> Vec<Term> {
        let node = &self.nodes[index];
        let alike = |range: std::ops::Range<usize>| range.filter(|&other| self.nodes[other].role == node.role);
        let extent = |other: &usize| self.nodes[*other].end - other;
        let mut inner: Vec<usize> = alike(index + 1..node.end).take(INNER_PHRASES).collect();
        inner.sort_by_key(extent);
        let is_small = |other: &usize| (3..BORROWED_SUBTERMS.min(extent(&index))).contains(&extent(other));
        let borrowed = alike(0..index).chain(alike(node.end..self.nodes.len())).filter(is_small).take(BORROWED_PHRASES);
        let copies = inner.into_iter().chain(borrowed).map(|other| self.nodes[other].term.clone());
        let recent_names = &self.names[self.names.len().saturating_sub(INNER_PHRASES)..];
        let leaves = self.syntax.leaves(category, recent_names);
        leaves.into_iter().chain(copies).chain(self.syntax.reductions(category, node.term)).collect()
    }

    /// Programs in which an inner phrase, minimally wrapped, replaces the outermost phrase of its category. The largest
    /// inner phrases come first.
    pub fn rewrapped(&self) -> impl Iterator<Item = Term> {
        let mut inner: Vec<(usize, &Node)> =
            self.nodes.iter().enumerate().filter(|(index, node)| node.end > index + 2).collect();
        inner.sort_by_key(|(index, node)| std::cmp::Reverse(node.end - index));
        inner.into_iter().flat_map(|(index, node)| {
            let outer = self.nodes[..index].iter().find(|outer| outer.role == node.role && outer.end > index);
            let wrappings = match node.role {
                Role::Phrase(category) if outer.is_some() && !self.syntax.is_type(category) => {
                    self.syntax.wrappings(category, node.term)
                }
                _ => Vec::new(),
            };
            wrappings
                .into_iter()
                .zip(std::iter::repeat(outer).map_while(|outer| outer))
                .map(|(wrapping, outer)| self.program.replaced(&outer.path, wrapping))
        })
    }

    /// Programs without one element of a list of the root, in which a phrase from that element replaces the root's own.
    /// This takes a mistake out of the declaration that it is in.
    pub fn hoisted(&self) -> impl Iterator<Item = Term> {
        let parts = move |parent: usize| {
            let next = move |&part: &usize| Some(self.nodes.get(part)?.end);
            std::iter::successors(Some(parent + 1), next).take_while(move |&part| part < self.nodes[parent].end)
        };
        let lists = parts(0).filter(|&part| matches!(self.nodes[part].role, Role::List { .. }));
        let elements = lists.flat_map(move |list| parts(list).enumerate().map(move |it| (&self.nodes[list], it)));
        elements.flat_map(move |(list, (position, element))| {
            let others = list.term.items().enumerate().filter(|(other, _)| *other != position);
            let rest =
                self.program.replaced(&list.path, Term::list(others.map(|(_, it)| it.clone()).collect::<Vec<_>>()));
            let own = parts(0).map(|part| &self.nodes[part]).filter(|it| matches!(it.role, Role::Phrase(_)));
            let pairs = own.flat_map(move |own| {
                let inner = self.nodes[element + 1..self.nodes[element].end].iter();
                inner.filter(|it| it.role == own.role).take(INNER_PHRASES).map(move |inner| (own, inner))
            });
            pairs.map(move |(own, inner)| rest.replaced(&own.path, inner.term.clone()))
        })
    }

    /// Programs that bind an inner phrase to a name at the top, and use the name in place of a phrase that contained
    /// it. This cuts out code that only carries a value to where it is used.
    pub fn named(&self) -> impl Iterator<Item = Term> {
        self.nodes.iter().enumerate().flat_map(move |(index, way)| {
            let is_alike = move |node: &&Node| node.role == way.role;
            let outer = self.nodes[..index].iter().filter(is_alike).find(|outer| outer.end > index);
            self.nodes[index + 1..way.end].iter().filter(is_alike).flat_map(move |value| {
                let (Role::Phrase(category), Some(outer)) = (way.role, outer) else { return Vec::new() };
                let body = |name| outer.term.replaced(&way.path[outer.path.len()..], name);
                let bindings = self.syntax.bindings(category, value.term, body);
                bindings.into_iter().map(|binding| self.program.replaced(&outer.path, binding)).collect()
            })
        })
    }

    /// The program with the names of each class taken from the start of its pool, as far as that reaches. Those that
    /// the rules mention stay.
    pub fn renamed(&self, language: &Language) -> Term {
        let mut program = self.program.clone();
        for node in &self.nodes {
            let Role::Token(class) = node.role else { continue };
            let is_free = |name: &Term| !language.special_names(class).contains(name);
            let of_class = || self.names.iter().filter(|(other, name)| *other == class && is_free(name));
            let pool = self.syntax.pool(class);
            if let Some(rank) =
                of_class().position(|(_, name)| *name == node.term).filter(|_| of_class().count() <= pool.len())
            {
                program = program.replaced(&node.path, pool[rank].clone());
            }
        }
        program
    }
}

fn shorter_lists(list: &Term, min: usize) -> Vec<Term> {
    let items: Vec<Term> = list.items().cloned().collect();
    let shortest = (items.len() > min + 1).then(|| Term::list(items[..min].to_vec()));
    let without = |index: usize| Term::list([&items[..index], &items[index + 1..]].concat());
    // A list may go below its production's least length, since another production may spell the shorter one.
    shortest.into_iter().chain((0..items.len()).rev().take(INNER_PHRASES).map(without)).collect()
}

fn substituted(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old {
        new.clone()
    } else {
        deep(|| term.with_args(term.args().iter().map(|arg| substituted(arg, old, new))))
    }
}
