//! The table of operators that text is read with.

use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use crate::logic::term::{Symbol, Term};

pub const LOOSEST: u16 = 1200;

/// Those of standard Prolog, and those that SWI-Prolog adds.
const PREDEFINED: [(u16, &str, &str); 16] = [
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent multifile public table"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (700, "xfx", "=@= \\=@= as >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem div rdiv xor << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Operator {
    pub priority: u16,
    /// The loosest priority that each operand may have.
    pub left: u16,
    pub right: u16,
}

#[derive(Clone, Debug)]
pub struct Operators(FxHashMap<(Symbol, Fixity), Operator>);

impl Default for Operators {
    fn default() -> Operators {
        let mut operators = Operators(FxHashMap::default());
        for (priority, kind, names) in PREDEFINED {
            let names = Term::list(names.split(' ').map(Term::atom));
            operators.declare(&Term::Int(priority.into()), &Term::atom(kind), &names).expect("the table is valid");
        }
        operators
    }
}

impl Operators {
    pub fn get(&self, name: Symbol, fixity: Fixity) -> Option<Operator> {
        self.0.get(&(name, fixity)).copied()
    }

    pub fn has(&self, name: Symbol) -> bool {
        [Fixity::Prefix, Fixity::Infix, Fixity::Postfix].iter().any(|&fixity| self.get(name, fixity).is_some())
    }

    /// Whether a predefined operator has been declared otherwise.
    pub fn has_changed(&self) -> bool {
        static USUAL: LazyLock<Operators> = LazyLock::new(Operators::default);
        USUAL.0.iter().any(|(key, usual)| self.0.get(key) != Some(usual))
    }

    /// Obeys `op/3`.
    pub fn declare(&mut self, priority: &Term, kind: &Term, names: &Term) -> Result<()> {
        let priority = priority.as_int().and_then(|it| u16::try_from(it).ok()).filter(|&it| it <= LOOSEST);
        let priority = priority.context("an operator's priority is an integer from 0 to 1200")?;
        let kind = kind.as_atom().map_or("", Symbol::as_str);
        let fixity = match kind {
            "fx" | "fy" => Some(Fixity::Prefix),
            "xfx" | "xfy" | "yfx" => Some(Fixity::Infix),
            "xf" | "yf" => Some(Fixity::Postfix),
            _ => None,
        };
        let fixity = fixity.context("an operator's type is xfx, xfy, yfx, fx, fy, xf or yf")?;
        let [left, right] = [kind.starts_with('x'), kind.ends_with('x')].map(|it| priority.saturating_sub(it.into()));
        for name in names.as_list().unwrap_or_else(|| vec![names]) {
            let name = name.as_atom().context("an operator's name is an atom")?;
            ensure!(name.as_str() != "," || priority == 1000, "the comma cannot be redefined");
            match priority {
                0 => self.0.remove(&(name, fixity)),
                _ => self.0.insert((name, fixity), Operator { priority, left, right }),
            };
        }
        Ok(())
    }
}
