//! Phrases, types, lists and environments.

use super::{Line, Piece, Style, Writer};
use crate::language::syntax::Spelt;
use crate::logic::rules::Sort;
use crate::logic::term::{Symbol, Term, deep};

/// Wraps a list in a goal that `maplist` calls, where it stands for each of its elements.
pub(super) const EACH: &str = "$each";
/// The same for the lists after the first.
pub(super) const MATCHING: &str = "$matching";

const ITEMS_SHOWN: usize = 8;

impl Writer<'_> {
    pub fn term(self, term: &Term, sort: Option<Sort>) -> Line {
        let (sorts, syntax) = (&self.notation.language.sorts, &self.notation.language.syntax);
        let part = |index: usize| {
            let sort = sort.zip(term.functor()).and_then(|(sort, functor)| sorts.child(sort, functor, index));
            deep(|| self.term(&term.args()[index], sort))
        };
        let all_parts = |separator| Line::joined((0..term.args().len()).map(part), separator);
        let is_type = sort.is_none_or(|sort| sort == sorts.types());
        let is_context = sort.is_some_and(|sort| self.notation.contexts.contains(&sort));
        match (term, term.parts()) {
            (Term::Var(variable), _) => self.variable(*variable, None),
            (_, None) => Line(vec![Piece::Code(format!("{term:?}"))]),
            (_, Some((kind @ (EACH | MATCHING), [list]))) => self.element(list, sort, kind == EACH),
            _ if *term == Term::NIL || term.as_cons().is_some() => self.list(term, sort),
            _ if let Some(spelt) = syntax.spell(term, is_type).filter(|_| !is_context) => self.spelt(&spelt),
            (_, Some((name, []))) => Line(vec![Piece::Code(name.to_owned())]),
            (_, Some(("-", [_, _]))) => all_parts(": "),
            _ if is_context && sort.is_some_and(|sort| sorts.constructors(sort).count() == 1) => {
                all_parts("; ").between("⟨", "⟩")
            }
            // With no syntax table, programs are written as their terms are.
            (_, Some((name, _))) if !syntax.has_table() && !is_context => {
                let code = |piece| if let Piece::Words(text) = piece { Piece::Code(text) } else { piece };
                Line(all_parts(", ").between(&format!("{name}("), ")").0.into_iter().map(code).collect()).tidied()
            }
            (_, Some((name, [_, _]))) if !name.starts_with(char::is_alphabetic) => all_parts(&format!(" {name} ")),
            (_, Some((name, _))) => all_parts(", ").between(&format!("{}⟨", spaced(name)), "⟩"),
        }
    }

    /// One with no name is called after its place.
    fn variable(self, variable: u32, place: Option<Symbol>) -> Line {
        let name = self.names.get(variable as usize).map(|name| name.as_str().trim_start_matches('_'));
        let name = name.filter(|name| !name.is_empty()).map(str::to_owned).or(place.map(|it| spaced(it.as_str())));
        Line(vec![Piece::Variable(name.unwrap_or_else(|| "_".to_owned()))])
    }

    fn spelt(self, pieces: &[Spelt]) -> Line {
        let piece = |piece: &Spelt| match piece {
            Spelt::Text(text) => Line(vec![Piece::Code(text.clone())]),
            Spelt::Part(Term::Var(variable), place) => {
                self.variable(*variable, Some(*place).filter(|_| pieces.len() == 1))
            }
            Spelt::Part(term, _) => deep(|| self.term(term, None)),
        };
        pieces.iter().map(piece).collect::<Line>().tidied()
    }

    fn element(self, list: &Term, sort: Option<Sort>, is_first: bool) -> Line {
        let items = self.items(list, sort);
        let items = if list.is_var() { items } else { items.between("(", ")") };
        match self.style {
            Style::Symbols => [items, Line(vec![Piece::Index])].into_iter().collect(),
            Style::Words => items.between(if is_first { "each of " } else { "the matching one of " }, ""),
        }
    }

    /// An environment grows to the right, as on paper.
    fn list(self, list: &Term, sort: Option<Sort>) -> Line {
        let element = sort.and_then(|sort| self.notation.language.sorts.element(sort));
        let has_bindings = list.items().all(|item| matches!(item.parts(), Some(("-", [_, _]))));
        match list.list_end() {
            _ if *list == Term::NIL => Line::words(if self.style == Style::Words { "nothing" } else { "∅" }),
            outer @ Term::Var(_) if has_bindings => {
                let bindings: Vec<Line> = list.items().map(|item| self.term(item, element)).collect();
                Line::joined([self.term(outer, sort)].into_iter().chain(bindings.into_iter().rev()), ", ")
                    .between("(", ")")
            }
            _ => self.items(list, element).between("(", ")"),
        }
    }

    fn items(self, list: &Term, element: Option<Sort>) -> Line {
        let rest = Some(list.list_end()).filter(|end| end.is_var());
        let rest = rest.map(|rest| self.term(rest, None).between("", if list.is_var() { "" } else { "…" }));
        let more = list.items().nth(ITEMS_SHOWN).map(|_| Line::words("…"));
        Line::joined(list.items().take(ITEMS_SHOWN).map(|item| self.term(item, element)).chain(more.or(rest)), ", ")
    }
}

pub(super) fn spaced(name: &str) -> String {
    name.trim_matches('_').replace('_', " ")
}
