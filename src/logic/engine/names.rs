//! The names that generation gives to binders.

use rustc_hash::FxHashMap;

use crate::logic::term::Symbol;

/// This many names of each class are interned in advance, which is enough for most programs.
const PREPARED: usize = 256;

/// An endless sequence of names for each class: its pool, then the pool again with 1 appended, and so on.
#[derive(Debug, Default)]
pub struct Names {
    classes: Vec<NameClass>,
    /// The class and serial number of each prepared name. Two classes may have a name in common.
    serials: FxHashMap<Symbol, Vec<(usize, usize)>>,
}

#[derive(Debug)]
struct NameClass {
    class: Symbol,
    pool: Vec<Symbol>,
    /// The indices of the other classes whose names are valid in this class too.
    lookalikes: Vec<usize>,
    prepared: Vec<Symbol>,
}

impl Names {
    /// Panics on an empty pool.
    pub fn add(&mut self, class: Symbol, pool: Vec<Symbol>, lookalikes: Vec<usize>) {
        let prepared: Vec<Symbol> = (0..PREPARED).map(|serial| numbered(&pool, serial)).collect();
        for (serial, &name) in prepared.iter().enumerate() {
            self.serials.entry(name).or_default().push((self.classes.len(), serial));
        }
        self.classes.push(NameClass { class, pool, lookalikes, prepared });
    }

    /// What later rounds append their number to. The underscore keeps x1 in round 1 apart from x in round 11.
    pub fn stem(name: Symbol) -> String {
        if name.as_str().ends_with(|c: char| c.is_ascii_digit()) { format!("{name}_") } else { name.to_string() }
    }

    pub fn pools(&self) -> impl Iterator<Item = (Symbol, &[Symbol])> {
        self.classes.iter().map(|names| (names.class, &names.pool[..]))
    }

    pub fn index(&self, class: Symbol) -> Option<usize> {
        self.classes.iter().position(|names| names.class == class)
    }

    /// The classes that give a name, each with its serial number there. It is empty for an atom that is no such name.
    pub fn serials(&self, name: Symbol) -> &[(usize, usize)] {
        self.serials.get(&name).map_or(&[], Vec::as_slice)
    }

    pub fn lookalikes(&self, class_index: usize) -> &[usize] {
        &self.classes[class_index].lookalikes
    }

    pub fn name(&self, class_index: usize, serial: usize) -> Symbol {
        let names = &self.classes[class_index];
        names.prepared.get(serial).copied().unwrap_or_else(|| numbered(&names.pool, serial))
    }
}

fn numbered(pool: &[Symbol], serial: usize) -> Symbol {
    let name = pool[serial % pool.len()];
    match serial / pool.len() {
        0 => name,
        round => Symbol::new(&format!("{}{round}", Names::stem(name))),
    }
}
