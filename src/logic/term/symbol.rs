//! Interned text, so that atoms compare and hash as integers.

use std::fmt;
use std::sync::{LazyLock, RwLock};

use rustc_hash::FxHashMap;

/// The name of an atom or functor.
///
/// Ids depend on the order in which threads intern, so `Symbol` is not `Ord`: no output may follow from them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

const PREDEFINED: [&str; 6] = ["[]", ".", "-", "$wide", "$number", "$string"];

struct Interner {
    texts: boxcar::Vec<&'static str>,
    ids: RwLock<FxHashMap<&'static str, u32>>,
}

static INTERNER: LazyLock<Interner> = LazyLock::new(|| Interner {
    texts: PREDEFINED.into_iter().collect(),
    ids: RwLock::new(PREDEFINED.into_iter().zip(0..).collect()),
});

impl Symbol {
    pub const NIL: Symbol = Symbol(0);
    pub const CONS: Symbol = Symbol(1);
    pub const PAIR: Symbol = Symbol(2);
    /// Wraps the halves of an integer that does not fit a cell of the compiled engine.
    pub const WIDE: Symbol = Symbol(3);
    /// Wraps the text of a float or of an integer beyond 64 bits.
    pub const NUMBER: Symbol = Symbol(4);
    /// Wraps the text of a string, in rules that tell strings from lists of characters.
    pub const STRING: Symbol = Symbol(5);

    pub fn new(text: &str) -> Symbol {
        let Interner { texts, ids } = &*INTERNER;
        if let Some(&id) = ids.read().expect("interning never panics").get(text) {
            return Symbol(id);
        }
        let mut ids = ids.write().expect("interning never panics");
        if let Some(&id) = ids.get(text) {
            return Symbol(id);
        }
        let text: &'static str = String::leak(text.to_owned());
        let id = texts.push(text) as u32;
        ids.insert(text, id);
        Symbol(id)
    }

    pub fn as_str(self) -> &'static str {
        INTERNER.texts[self.0 as usize]
    }

    pub const fn id(self) -> u32 {
        self.0
    }

    /// The inverse of [`Symbol::id`].
    pub const fn from_id(id: u32) -> Symbol {
        Symbol(id)
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Symbol {
        Symbol::new(text)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
