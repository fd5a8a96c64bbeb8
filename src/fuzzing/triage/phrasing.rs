//! Traits in words.

use super::traits::{Count, Slot, Trait};
use crate::explain::Explainer;
use crate::language::notation::Style;
use crate::language::syntax::Construct;
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::abridged;

const PHRASE_WIDTH: usize = 70;

#[derive(Clone, Copy)]
pub struct Phrasing<'a>(pub &'a Explainer<'a>);

impl Phrasing<'_> {
    /// Completes "only when ...". `None` for a trait that has no words.
    pub fn of(self, condition: &Trait) -> Option<String> {
        Some(match condition {
            Trait::Has(construct) => format!("the program has {}", self.kind(*construct)),
            Trait::Part(slot, construct) => format!("{} is {}", self.occupant(*slot), self.kind(*construct)),
            Trait::NoName(slot) => format!("{} is not just a name", self.occupant(*slot)),
            Trait::Value(slot, value) => format!("{} is {}", self.occupant(*slot), literal(value)),
            Trait::Length(slot, count) => {
                let count = match count {
                    Count::None => "no elements",
                    Count::One => "one element",
                    Count::Some => "some elements",
                    Count::Several => "two or more elements",
                    Count::Many => "three or more elements",
                };
                format!("{} has {count}", self.slot(*slot))
            }
            Trait::Within(slot, construct) => format!("{} contains {}", self.slot(*slot), self.kind(*construct)),
            Trait::SameName(one, other) if one == other => format!("two of {} have one name", self.slot(*one)),
            Trait::SameName(one, other) => format!("{} has the same name as {}", self.slot(*one), self.slot(*other)),
            Trait::Stranger(slot) => format!("{} is a name that appears nowhere else", self.occupant(*slot)),
            Trait::Literal(value) => format!("the program has {}", literal(value)),
            Trait::Long(least) => format!("the program has {least} bytes or more"),
            Trait::Typed(slot, form) => format!("{} has {}", self.occupant(*slot), self.of_type(*form)),
            Trait::AtTheFailure(inner) => self.of(inner)?,
            Trait::FailsWithin(slot) => format!("the mistake is within {}", self.slot(*slot)),
            Trait::FailsAfterTheFirst(slot) => format!("the mistake is not in the first of {}", self.slot(*slot)),
            Trait::FailsBeforeTheLast(slot) => format!("the mistake is not in the last of {}", self.slot(*slot)),
            Trait::Found(form) => format!("the faulty phrase has {}", self.of_type(*form)),
            Trait::Expected(form) => format!("the faulty phrase must have {}", self.of_type(*form)),
            Trait::Feature(_) => return None,
        })
    }

    fn whole(self, construct: Construct) -> String {
        let (Explainer { language, notation, .. }, (term, names)) = (self.0, self.0.notation.construct(construct));
        let sort =
            if language.syntax.is_of_types(construct) { language.sorts.types() } else { language.sorts.program() };
        let text = notation.writer(&names, Style::Words).term(&term, Some(sort)).to_string();
        let shortened = abridged(&text, PHRASE_WIDTH);
        if shortened != text && text.ends_with('`') { shortened + "`" } else { shortened }
    }

    /// As in "a variable".
    fn kind(self, construct: Construct) -> String {
        match self.0.language.syntax.lone_token(construct).map(|class| class.as_str().replace('_', " ")) {
            Some(class) => format!("{} {class}", if class.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" }),
            None => self.whole(construct),
        }
    }

    /// As in "Else in `if (Condition) Then else Else`".
    fn slot(self, slot: Slot) -> String {
        let (construct, variable) = Construct::of_slot(slot);
        match self.0.language.syntax.lone_token(construct) {
            Some(_) => self.kind(construct),
            None => {
                format!("{} in {}", self.0.notation.construct(construct).1[variable as usize], self.whole(construct))
            }
        }
    }

    fn occupant(self, slot: Slot) -> String {
        format!("{}{}", if self.0.language.syntax.holds_a_list(slot) { "one of " } else { "" }, self.slot(slot))
    }

    fn of_type(self, form: Functor) -> String {
        let names: Vec<Symbol> = ('A'..='Z').take(form.arity).map(|it| Symbol::new(&it.to_string())).collect();
        let term = Term::new(form.name, (0..form.arity as u32).map(Term::Var));
        let text = self.0.notation.writer(&names, Style::Words).term(&term, None).to_string();
        match &*text {
            "A" if form.arity == 1 => format!("a type that is a name ({})", form.name),
            _ if form.arity > 0 => format!("a type of the form {text}"),
            _ => format!("type {text}"),
        }
    }
}

fn literal(value: &Term) -> String {
    value.as_atom().map_or_else(|| format!("the literal {value:?}"), |text| format!("the literal `{text}`"))
}
