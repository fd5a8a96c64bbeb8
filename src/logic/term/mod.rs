//! Prolog terms: what rules, programs and types are made of outside the engines.

mod symbol;
mod write;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

pub use symbol::Symbol;
pub use write::{Canonical, Quoted, Readable};

/// Runs one level of a recursion whose depth the input decides, on more stack when this one runs low.
#[inline]
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}

/// The same for a hot recursion that counts its levels from 0, and so need not look at the stack on each.
#[inline(always)]
pub fn at_level<R>(level: u32, step: impl FnOnce() -> R) -> R {
    if level % 64 == 63 { deep(step) } else { step() }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(u32),
    Int(i64),
    Atom(Symbol),
    Compound(Symbol, Args),
}

/// A name with an arity, which identifies a predicate or a constructor.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Functor {
    pub name: Symbol,
    pub arity: usize,
}

impl Functor {
    pub const CONS: Functor = Functor { name: Symbol::CONS, arity: 2 };

    pub fn new(name: impl Into<Symbol>, arity: usize) -> Functor {
        Functor { name: name.into(), arity }
    }
}

impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

/// The way down to a subterm: an argument index for each level.
pub type Path = Vec<usize>;

impl Term {
    pub const NIL: Term = Term::Atom(Symbol::NIL);

    pub fn atom(name: impl Into<Symbol>) -> Term {
        Term::Atom(name.into())
    }

    /// A compound term, or an atom when there are no arguments.
    pub fn new(name: impl Into<Symbol>, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Arc<[Term]> = args.into_iter().collect();
        if args.is_empty() { Term::atom(name) } else { Term::Compound(name.into(), Args(args)) }
    }

    pub fn string(text: &str) -> Term {
        Term::new(Symbol::STRING, [Term::atom(text)])
    }

    pub fn cons(head: Term, tail: Term) -> Term {
        Term::new(Symbol::CONS, [head, tail])
    }

    pub fn list(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        items.into_iter().rfold(Term::NIL, |tail, head| Term::cons(head, tail))
    }

    pub fn functor(&self) -> Option<Functor> {
        match self {
            Term::Atom(name) => Some(Functor { name: *name, arity: 0 }),
            Term::Compound(name, args) => Some(Functor { name: *name, arity: args.len() }),
            Term::Var(_) | Term::Int(_) => None,
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Term::Compound(_, args) => args,
            _ => &[],
        }
    }

    /// The name and arguments, in a form that patterns can match.
    pub fn parts(&self) -> Option<(&'static str, &[Term])> {
        Some((self.functor()?.name.as_str(), self.args()))
    }

    /// The same functor around other arguments.
    pub fn with_args(&self, args: impl IntoIterator<Item = Term>) -> Term {
        match self {
            Term::Atom(name) | Term::Compound(name, _) => Term::new(*name, args),
            _ => self.clone(),
        }
    }

    /// Tells a compound term and its clones from the equal ones that were built apart, for as long as it lives.
    pub fn identity(&self) -> Option<usize> {
        self.args().first().map(|first| std::ptr::from_ref(first).addr())
    }

    pub fn is_var(&self) -> bool {
        matches!(self, Term::Var(_))
    }

    pub fn as_atom(&self) -> Option<Symbol> {
        match self {
            Term::Atom(name) => Some(*name),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Term::Int(value) => Some(*value),
            _ => None,
        }
    }

    pub fn as_cons(&self) -> Option<(&Term, &Term)> {
        match self {
            Term::Compound(Symbol::CONS, args) if args.len() == 2 => Some((&args[0], &args[1])),
            _ => None,
        }
    }

    /// The elements of a list, up to whatever ends it.
    pub fn items(&self) -> impl Iterator<Item = &Term> {
        std::iter::successors(self.as_cons(), |(_, tail)| tail.as_cons()).map(|(head, _)| head)
    }

    /// What ends a list: `[]` for a proper one.
    pub fn list_end(&self) -> &Term {
        let mut rest = self;
        while let Some((_, tail)) = rest.as_cons() {
            rest = tail;
        }
        rest
    }

    pub fn as_list(&self) -> Option<Vec<&Term>> {
        (*self.list_end() == Term::NIL).then(|| self.items().collect())
    }

    /// The text of a double-quoted string, which is mostly read as a list of characters.
    pub fn as_text(&self) -> Option<String> {
        if let Some(("$string", [Term::Atom(text)])) = self.parts() {
            return Some(text.to_string());
        }
        let character = |item: &Term| item.as_atom().map(Symbol::as_str).filter(|text| text.chars().count() == 1);
        self.as_list()?.into_iter().map(character).collect()
    }

    /// This term and all below it, parents first and left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let term = waiting.pop()?;
            waiting.extend(term.args().iter().rev());
            Some(term)
        })
    }

    pub fn subterm_count(&self) -> usize {
        1 + self.count_below(0)
    }

    fn count_below(&self, level: u32) -> usize {
        let (mut count, mut term) = (0, self);
        // Lists nest in their last argument, which is followed without recursion.
        while let Some((last, others)) = term.args().split_last() {
            let compounds = others.iter().filter(|other| !other.args().is_empty());
            count +=
                1 + others.len() + compounds.map(|it| at_level(level, || it.count_below(level + 1))).sum::<usize>();
            term = last;
        }
        count
    }

    /// Every occurrence of a variable, left to right.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.subterms().filter_map(|term| match term {
            Term::Var(variable) => Some(*variable),
            _ => None,
        })
    }

    pub fn is_ground(&self) -> bool {
        self.variables().next().is_none()
    }

    /// Whether the two agree wherever neither has a variable. Unlike unification, it takes each occurrence apart.
    pub fn could_be(&self, other: &Term) -> bool {
        let mut parts = self.args().iter().zip(other.args());
        match (self.functor(), other.functor()) {
            (Some(own), Some(functor)) => own == functor && deep(|| parts.all(|(own, other)| own.could_be(other))),
            _ => self.is_var() || other.is_var() || self == other,
        }
    }

    /// The parts that have no variable are shared with the result.
    pub fn map_variables(&self, replace: &mut impl FnMut(u32) -> Term) -> Term {
        self.with_variables_mapped(replace, 0).unwrap_or_else(|| self.clone())
    }

    fn with_variables_mapped(&self, replace: &mut impl FnMut(u32) -> Term, level: u32) -> Option<Term> {
        if let Term::Var(variable) = self {
            return Some(replace(*variable));
        }
        let mut mapped = |arg: &Term| at_level(level, || arg.with_variables_mapped(replace, level + 1));
        let (first, new) = self.args().iter().enumerate().find_map(|(index, arg)| Some((index, mapped(arg)?)))?;
        let (before, after) = (&self.args()[..first], &self.args()[first + 1..]);
        let after = after.iter().map(|arg| mapped(arg).unwrap_or_else(|| arg.clone()));
        Some(self.with_args(before.iter().cloned().chain([new]).chain(after)))
    }

    /// Numbers the variables in order of appearance, so that variants are equal.
    pub fn normalized(&self) -> Term {
        let mut numbers = rustc_hash::FxHashMap::default();
        self.map_variables(&mut |variable| {
            let next = numbers.len() as u32;
            Term::Var(*numbers.entry(variable).or_insert(next))
        })
    }

    pub fn at(&self, path: &[usize]) -> &Term {
        path.iter().fold(self, |term, &index| &term.args()[index])
    }

    pub fn replaced(&self, path: &[usize], replacement: Term) -> Term {
        let Some((&index, rest)) = path.split_first() else {
            return replacement;
        };
        let mut args = self.args().to_vec();
        args[index] = deep(|| args[index].replaced(rest, replacement));
        self.with_args(args)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Readable::new(self, &[]))
    }
}

/// Shared arguments. Long lists nest deeply, so comparing, hashing and dropping all mind the stack.
#[derive(Clone)]
pub struct Args(Arc<[Term]>);

impl Deref for Args {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.0
    }
}

impl PartialEq for Args {
    fn eq(&self, other: &Args) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || deep(|| self.0[..] == other.0[..])
    }
}

impl Eq for Args {}

impl Hash for Args {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deep(|| self.0.hash(state));
    }
}

impl Drop for Args {
    fn drop(&mut self) {
        let nests = self.0.iter().any(|arg| matches!(arg, Term::Compound(..)));
        if nests && let Some(args) = Arc::get_mut(&mut self.0) {
            deep(|| args.fill(Term::NIL));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_long_list_compares_and_drops_without_overflowing_the_stack() {
        let list = || Term::list((0..500_000).map(Term::Int));
        assert!(list() == list());
    }

    #[test]
    fn variants_are_equal_once_normalized() {
        let term = |a, b| Term::new("f", [Term::Var(a), Term::Var(b), Term::Var(a)]);
        assert_eq!(term(7, 3).normalized(), term(1, 2).normalized());
        assert_ne!(term(7, 7).normalized(), term(1, 2).normalized());
    }
}
