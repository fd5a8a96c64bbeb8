//! The machine word.

use crate::logic::term::{Functor, Symbol};

/// A tagged word. A structure keeps its functor in the word itself, so matching it reads no memory:
///
/// | kind | bits 63..32 | bits 31..3 | bit 2 | bits 1..0 |
/// |---|---|---|---|---|
/// | structure or atom | name and arity | address of the arguments | known to be ground | 0 |
/// | reference | | address of a variable | | 1 |
/// | integer | value | value | value | 2 |
/// | unbound variable, on the heap only | | address of its first waiting goal | | 3 |
///
/// Atoms must be compared by [`Cell::key`], because the sampler keeps a name's bit number in an atom's address bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Cell(u64);

const TAG: u64 = 3;
const STRUCTURE: u64 = 0;
const REFERENCE: u64 = 1;
const INTEGER: u64 = 2;
const UNBOUND: u64 = 3;
const GROUND: u64 = 4;
const FUNCTOR: u64 = !0 << 32;

pub const MAX_ARITY: usize = 255;
pub const MAX_SYMBOLS: u32 = 1 << 24;
pub const MAX_ADDRESS: usize = 1 << 29;

impl Cell {
    pub const NIL: Cell = Cell::functor(Symbol::NIL, 0);
    pub const CONS: Cell = Cell::functor(Symbol::CONS, 2);
    pub const PAIR: Cell = Cell::functor(Symbol::PAIR, 2);
    pub const WIDE: Cell = Cell::functor(Symbol::WIDE, 2);
    pub const UNBOUND: Cell = Cell(UNBOUND);

    /// An atom, or a structure that is yet to get its address.
    #[inline]
    pub const fn functor(name: Symbol, arity: usize) -> Cell {
        Cell((name.id() as u64) << 40 | (arity as u64) << 32)
    }

    #[inline]
    pub fn reference(address: usize) -> Cell {
        Cell(REFERENCE).offset(address)
    }

    /// `None` when the value needs more than 62 bits.
    #[inline]
    pub fn integer(value: i64) -> Option<Cell> {
        (value << 2 >> 2 == value).then_some(Cell((value << 2) as u64 | INTEGER))
    }

    /// Bookkeeping that shares the heap with terms, but is never part of one.
    #[inline]
    pub const fn raw(bits: u64) -> Cell {
        Cell(bits)
    }

    #[inline]
    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn offset(self, addresses: usize) -> Cell {
        Cell(self.0 + ((addresses as u64) << 3))
    }

    #[inline]
    pub fn marked_ground(self) -> Cell {
        Cell(self.0 | GROUND)
    }

    #[inline]
    pub fn is_structure(self) -> bool {
        self.0 & TAG == STRUCTURE
    }

    /// Whether it is a structure or an integer, whose tags are the even ones.
    #[inline]
    pub fn is_bound(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn is_reference(self) -> bool {
        self.0 & TAG == REFERENCE
    }

    #[inline]
    pub fn is_unbound(self) -> bool {
        self.0 & TAG == UNBOUND
    }

    #[inline]
    pub fn is_atom(self) -> bool {
        self.is_structure() && self.arity() == 0
    }

    /// A structure with arguments that are not known to be ground.
    #[inline]
    pub fn may_hold_variables(self) -> bool {
        self.0 & (TAG | GROUND) == STRUCTURE && self.arity() != 0
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.0 & TAG == INTEGER).then_some(self.0 as i64 >> 2)
    }

    /// The functor of a structure, or all of an integer: what two bound cells must share to unify.
    #[inline]
    pub fn key(self) -> Cell {
        if self.is_structure() { Cell(self.0 & FUNCTOR) } else { self }
    }

    /// Whether this is a structure or atom with the given functor.
    #[inline]
    pub fn has_functor(self, functor: Cell) -> bool {
        self.0 & (FUNCTOR | TAG) == functor.0
    }

    #[inline]
    pub fn address(self) -> usize {
        (self.0 as u32 >> 3) as usize
    }

    #[inline]
    pub fn name(self) -> Symbol {
        Symbol::from_id((self.0 >> 40) as u32)
    }

    #[inline]
    pub fn arity(self) -> usize {
        usize::from((self.0 >> 32) as u8)
    }

    /// The addresses of the arguments, of which only a structure has any.
    #[inline]
    pub fn arguments(self) -> std::ops::Range<usize> {
        if self.is_structure() { self.address()..self.address() + self.arity() } else { 0..0 }
    }
}

impl From<Functor> for Cell {
    fn from(functor: Functor) -> Cell {
        Cell::functor(functor.name, functor.arity)
    }
}
