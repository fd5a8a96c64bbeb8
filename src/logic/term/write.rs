//! Terms as Prolog text, for Scryer and for people.

use std::fmt::{self, Display, Formatter, Write};

use super::{Symbol, Term, deep};

/// Writes a term so that Scryer reads it back whatever its atoms hold and whichever operators are declared.
pub struct Canonical<'a>(pub &'a Term);

impl Display for Canonical<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Term::Var(variable) => write!(f, "_V{variable}"),
            Term::Int(value) => write!(f, "{value}"),
            Term::Atom(Symbol::NIL) => f.write_str("[]"),
            // An atom that is an operator needs the parentheses.
            Term::Atom(name) => write!(f, "({})", Quoted(name.as_str(), '\'')),
            Term::Compound(Symbol::NUMBER, args) if let Some(text) = number_text(args) => f.write_str(text),
            list if list.as_cons().is_some() => write_list(f, list, ",", |f, item| Canonical(item).fmt(f)),
            Term::Compound(name, args) => {
                write!(f, "{}(", Quoted(name.as_str(), '\''))?;
                write_separated(f, args.iter(), ",", |f, arg| Canonical(arg).fmt(f))?;
                f.write_char(')')
            }
        }
    }
}

/// Writes a term as the author of a rule would, with its variables' names.
pub struct Readable<'a> {
    term: &'a Term,
    names: &'a [Symbol],
    /// Operators at least this loose need parentheses here.
    limit: u16,
}

const ARGUMENT_LIMIT: u16 = 1000;

impl<'a> Readable<'a> {
    pub fn new(term: &'a Term, names: &'a [Symbol]) -> Readable<'a> {
        Readable { term, names, limit: u16::MAX }
    }

    fn below(&self, term: &'a Term, limit: u16) -> Readable<'a> {
        Readable { term, names: self.names, limit }
    }

    fn write_infix(&self, f: &mut Formatter<'_>, name: &str, priority: u16, args: &'a [Term]) -> fmt::Result {
        if priority >= self.limit {
            return write!(f, "({})", self.below(self.term, u16::MAX));
        }
        let associates_right = priority >= ARGUMENT_LIMIT;
        let left = self.below(&args[0], priority + u16::from(priority < 700));
        let right = self.below(&args[1], priority + u16::from(associates_right));
        deep(|| match name {
            "," => write!(f, "{left}, {right}"),
            "-" | "/" if args[1].as_int().is_none_or(|value| value >= 0) => write!(f, "{left}{name}{right}"),
            _ => write!(f, "{left} {name} {right}"),
        })
    }
}

impl Display for Readable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let argument =
            |f: &mut Formatter<'_>, term: &Term| Readable { term, names: self.names, limit: ARGUMENT_LIMIT }.fmt(f);
        match self.term {
            Term::Var(variable) => match self.names.get(*variable as usize) {
                Some(name) => name.fmt(f),
                None => write!(f, "_{variable}"),
            },
            Term::Int(value) => value.fmt(f),
            Term::Atom(name) => write_atom(f, name.as_str()),
            Term::Compound(Symbol::NUMBER, args) if let Some(text) = number_text(args) => f.write_str(text),
            list if list.as_cons().is_some() => write_list(f, list, ", ", argument),
            Term::Compound(name, args) => match (name.as_str(), &args[..]) {
                (name, [_, _]) if let Some(priority) = infix_priority(name) => {
                    self.write_infix(f, name, priority, args)
                }
                ("$string", [Term::Atom(text)]) => Quoted(text.as_str(), '"').fmt(f),
                ("\\+", [goal]) => write!(f, "\\+ {}", self.below(goal, 900)),
                (name, _) => {
                    write_atom(f, name)?;
                    f.write_char('(')?;
                    write_separated(f, args.iter(), ", ", argument)?;
                    f.write_char(')')
                }
            },
        }
    }
}

fn infix_priority(name: &str) -> Option<u16> {
    Some(match name {
        ";" => 1100,
        "->" => 1050,
        "," => 1000,
        "=" | "\\=" | "==" | "\\==" | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "=.." => 700,
        "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" => 700,
        "+" | "-" => 500,
        "*" | "/" | "//" | "mod" => 400,
        _ => return None,
    })
}

/// The digits inside a [`Symbol::NUMBER`] wrapper, unless it holds something else.
fn number_text(args: &[Term]) -> Option<&'static str> {
    let [Term::Atom(text)] = args else { return None };
    let is_numeral = text.as_str().bytes().all(|byte| byte.is_ascii_digit() || b".-+e".contains(&byte));
    (is_numeral && text.as_str().parse::<f64>().is_ok()).then(|| text.as_str())
}

fn write_atom(f: &mut Formatter<'_>, name: &str) -> fmt::Result {
    let is_word = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word || matches!(name, "[]" | "!") { f.write_str(name) } else { Quoted(name, '\'').fmt(f) }
}

fn write_separated<'t>(
    f: &mut Formatter<'_>,
    terms: impl Iterator<Item = &'t Term>,
    separator: &str,
    write: impl Fn(&mut Formatter<'_>, &Term) -> fmt::Result,
) -> fmt::Result {
    for (index, term) in terms.enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        deep(|| write(f, term))?;
    }
    Ok(())
}

fn write_list(
    f: &mut Formatter<'_>,
    list: &Term,
    separator: &str,
    write: impl Fn(&mut Formatter<'_>, &Term) -> fmt::Result,
) -> fmt::Result {
    f.write_char('[')?;
    write_separated(f, list.items(), separator, &write)?;
    if *list.list_end() != Term::NIL {
        f.write_char('|')?;
        deep(|| write(f, list.list_end()))?;
    }
    f.write_char(']')
}

/// Writes text between quotes of the given kind, in ASCII alone.
pub struct Quoted<'a>(pub &'a str, pub char);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Quoted(text, quote) = *self;
        f.write_char(quote)?;
        for character in text.chars() {
            match character {
                _ if character == quote || character == '\\' => write!(f, "\\{character}")?,
                ' '..='~' => f.write_char(character)?,
                _ => write!(f, "\\x{:x}\\", u32::from(character))?,
            }
        }
        f.write_char(quote)
    }
}
