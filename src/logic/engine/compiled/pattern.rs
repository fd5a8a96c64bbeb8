//! The terms of a clause, compiled for building on the heap and for matching against it.
//!
//! A clause's variables live in slots: consecutive heap cells, each written at the variable's first occurrence.

use std::borrow::Cow;

use super::cell::Cell;
use super::store::Store;
use super::transfer::wide_integer;
use crate::logic::term::{Term, deep};

pub type Slot = u32;

/// Arguments and everything below them, as one block of cells.
#[derive(Debug)]
pub struct Template(Box<[Put]>);

#[derive(Clone, Copy, Debug)]
enum Put {
    /// An atom, an integer, or a variable that occurs only here.
    Constant(Cell),
    /// A structure whose address is relative to the block.
    Inner(Cell),
    First(Slot),
    Again(Slot),
}

/// Matches one argument of a head. Arguments that anything matches have no pattern.
#[derive(Debug)]
pub struct Pattern {
    position: u32,
    test: Test,
}

#[derive(Debug)]
enum Test {
    First(Slot),
    Again(Slot),
    /// Like `Again`, for an argument that is an unbound variable which no term contains.
    Output(Slot),
    Constant(Cell),
    Structure(Box<Structure>),
}

#[derive(Debug)]
struct Structure {
    functor: Cell,
    arguments: Box<[Pattern]>,
    /// Builds the structure when the argument is unbound.
    template: Template,
    /// The template's slots that were filled earlier. Only these need the occurs check.
    may_cycle: Box<[Slot]>,
}

/// Which variables of a clause have a value so far, as its terms are compiled in the order that they run.
#[derive(Clone)]
pub struct Variables {
    filled: Vec<bool>,
    occurrences: Vec<u32>,
}

impl Variables {
    pub fn new<'a>(count: usize, terms: impl Iterator<Item = &'a Term>) -> Variables {
        let mut occurrences = vec![0; count];
        for variable in terms.flat_map(Term::variables) {
            occurrences[variable as usize] += 1;
        }
        Variables { filled: vec![false; count], occurrences }
    }

    pub fn is_filled(&self, variable: u32) -> bool {
        self.filled[variable as usize]
    }

    pub fn template(&mut self, arguments: &[Term]) -> Template {
        let mut layout: Vec<Term> = arguments.to_vec();
        let mut puts = Vec::new();
        while let Some(term) = layout.get(puts.len()).map(|term| narrowed(term).into_owned()) {
            puts.push(match term {
                Term::Var(variable) => self.occurrence(variable),
                Term::Compound(..) => Put::Inner(key(&term).offset(layout.len())),
                Term::Atom(_) | Term::Int(_) => Put::Constant(key(&term)),
            });
            layout.extend_from_slice(term.args());
        }
        Template(puts.into())
    }

    /// Patterns for a head. `fresh` marks the arguments that are always a new variable, which are matched last.
    pub fn head(&mut self, arguments: &[Term], fresh: &[bool]) -> Box<[Pattern]> {
        let mut positions: Vec<usize> = (0..arguments.len()).collect();
        positions.sort_by_key(|&position| fresh[position]);
        let mut shared = Vec::new();
        let pattern = |position: usize| {
            let argument = &arguments[position];
            // Matching can make one fresh argument refer to another, which then needs the occurs check after all.
            let unshared = fresh[position] && argument.variables().all(|variable| !shared.contains(&variable));
            shared.extend(argument.variables().filter(|&variable| fresh[position] && !self.is_filled(variable)));
            let test = match self.test(argument)? {
                Test::Again(slot) if unshared => Test::Output(slot),
                Test::Structure(structure) if unshared => {
                    Test::Structure(Box::new(Structure { may_cycle: [].into(), ..*structure }))
                }
                test => test,
            };
            Some(Pattern { position: position as u32, test })
        };
        positions.into_iter().filter_map(pattern).collect()
    }

    pub fn patterns(&mut self, arguments: &[Term]) -> Box<[Pattern]> {
        let pattern = |(argument, position)| Some(Pattern { position, test: deep(|| self.test(argument))? });
        arguments.iter().zip(0..).filter_map(pattern).collect()
    }

    fn test(&mut self, term: &Term) -> Option<Test> {
        let term = narrowed(term);
        Some(match *term {
            Term::Var(variable) => match self.occurrence(variable) {
                Put::First(slot) => Test::First(slot),
                Put::Again(slot) => Test::Again(slot),
                Put::Constant(_) | Put::Inner(_) => return None,
            },
            Term::Atom(_) | Term::Int(_) => Test::Constant(key(&term)),
            Term::Compound(..) => Test::Structure(Box::new(Structure {
                functor: key(&term),
                may_cycle: term.variables().filter(|&variable| self.is_filled(variable)).collect(),
                template: self.clone().template(term.args()),
                arguments: self.patterns(term.args()),
            })),
        })
    }

    fn occurrence(&mut self, variable: u32) -> Put {
        if self.occurrences[variable as usize] == 1 {
            Put::Constant(Cell::UNBOUND)
        } else if std::mem::replace(&mut self.filled[variable as usize], true) {
            Put::Again(variable)
        } else {
            Put::First(variable)
        }
    }
}

fn narrowed(term: &Term) -> Cow<'_, Term> {
    match term {
        Term::Int(value) if Cell::integer(*value).is_none() => Cow::Owned(wide_integer(*value)),
        _ => Cow::Borrowed(term),
    }
}

/// What [`Cell::key`] gives for any instance of a term that is not a variable.
pub fn key(term: &Term) -> Cell {
    match term.as_int() {
        Some(value) => Cell::integer(value).unwrap_or(Cell::WIDE),
        None => term.functor().expect("a variable has no key").into(),
    }
}

impl Template {
    /// Builds the block, and gives the address of its first argument.
    #[inline(always)]
    pub fn build(&self, store: &mut Store, slots: usize) -> usize {
        let block = store.allocate(self.0.len());
        let (older, cells) = store.heap.split_at_mut(block);
        let slots = &mut older[slots..];
        for (index, (put, cell)) in self.0.iter().zip(cells).enumerate() {
            *cell = match *put {
                Put::Constant(constant) => constant,
                Put::Inner(structure) => structure.offset(block),
                Put::Again(slot) => slots[slot as usize],
                Put::First(slot) => {
                    slots[slot as usize] = Cell::reference(block + index);
                    Cell::UNBOUND
                }
            };
        }
        block
    }
}

/// Unifies the arguments at an address with patterns, filling slots on the way.
#[inline(always)]
pub fn matches(patterns: &[Pattern], store: &mut Store, arguments: usize, slots: usize) -> bool {
    for pattern in patterns {
        let argument = store.value(arguments + pattern.position as usize);
        let fits = match &pattern.test {
            Test::First(slot) => {
                store.heap[slots + *slot as usize] = argument;
                continue;
            }
            Test::Output(slot) => {
                store.bind(argument, store.value(slots + *slot as usize));
                continue;
            }
            Test::Constant(constant) if argument.is_reference() => {
                store.bind(argument, *constant);
                continue;
            }
            Test::Constant(constant) => argument.key() == *constant,
            Test::Again(slot) => store.unify(argument, store.value(slots + *slot as usize)),
            Test::Structure(structure) if argument.is_reference() => structure.bind(store, argument, slots),
            Test::Structure(structure) => structure.take_apart(store, argument, slots),
        };
        if !fits {
            return false;
        }
    }
    true
}

impl Structure {
    #[inline(never)]
    fn take_apart(&self, store: &mut Store, term: Cell, slots: usize) -> bool {
        term.has_functor(self.functor) && matches(&self.arguments, store, term.address(), slots)
    }

    #[inline(always)]
    fn bind(&self, store: &mut Store, variable: Cell, slots: usize) -> bool {
        for &slot in &self.may_cycle {
            let part = store.value(slots + slot as usize);
            if part == variable || store.occurs(variable, part) {
                store.has_met_a_cycle = true;
                return false;
            }
        }
        let arguments = self.template.build(store, slots);
        store.bind(variable, self.functor.offset(arguments));
        true
    }
}
