//! Rules and programs as markup: premises over a line, and a phrase underlined.

use maud::{Markup, html};

use crate::explain::Account;
use crate::language::notation::{Figure, Line, Notation, Piece};
use crate::logic::rules::ClauseId;
use crate::programs::mutant::Mutant;

/// `marked` is the number of the premise at fault.
pub fn figure(Figure { name, premises, conclusion, remark }: &Figure, marked: Option<usize>) -> Markup {
    html! {
        figure.rule {
            div.inference {
                div.premises { @for (number, premise) in (1..).zip(premises) {
                    span.premise.fault[marked == Some(number)] { @if premises.len() > 1 { sup { (number) } } (line(premise)) }
                } }
                div.conclusion { (line(conclusion)) }
            }
            figcaption { (name) @if let Some(remark) = remark { span.remark { (line(remark)) } } }
        }
    }
}

/// The rule that has a mutant's mistake. A comparison of types that all rules share is no rule of its own.
pub fn rule_of(notation: &Notation, mutant: &Mutant, shows_prolog: bool) -> Markup {
    let shown = Some(notation.figure(mutant.owner)).filter(|figure| figure.name == mutant.rule);
    html! {
        @if let Some(shown) = shown {
            (figure(&shown, mutant.premise))
            @if shows_prolog { (source(notation, mutant.owner)) }
        }
    }
}

pub fn source(notation: &Notation, clause: ClauseId) -> Markup {
    let location = &notation.language.engine.rules.clause(clause).sentence.location;
    html! { p.muted { (location) } pre { (location.text().trim()) } }
}

fn line(Line(pieces): &Line) -> Markup {
    html! { @for piece in pieces { @match piece {
        Piece::Words(text) => (text),
        Piece::Code(text) => code { (text) },
        Piece::Variable(name) => var { (name) },
        Piece::Index => sub { "i" },
    } } }
}

/// A sentence in which backticks mark the language's own text.
pub fn sentence(text: &str) -> Markup {
    let parts: Vec<&str> =
        if text.matches('`').count().is_multiple_of(2) { text.split('`').collect() } else { vec![text] };
    html! { @for (index, part) in parts.into_iter().enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } } }
}

pub fn program(text: &str, account: Option<&Account>) -> Markup {
    let parts = |it: &Account| Some([text.get(..it.span.start)?, text.get(it.span.clone())?, text.get(it.span.end..)?]);
    html! {
        @if let Some((account, [before, phrase, after])) = account.and_then(|it| Some((it, parts(it)?))) {
            pre { (before) mark { (phrase) } (after) }
            p.reason { (sentence(&account.reason)) }
        } @else {
            pre { (text) }
        }
    }
}

/// The same in plain text, with carets under the first line of the phrase.
pub fn underlined(text: &str, account: Option<&Account>) -> String {
    let Some(Account { span, reason }) = account.filter(|it| text.get(it.span.clone()).is_some()) else {
        return text.to_owned();
    };
    let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
    let (before, width) =
        (text[start..span.start].chars().count(), text[span.start..span.end.min(end)].chars().count());
    let more = if text[span.clone()].trim_end().contains('\n') { "..." } else { "" };
    format!("{}\n{}{}{more} {reason}{}", &text[..end], " ".repeat(before), "^".repeat(width.max(1)), &text[end..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_the_phrase_and_a_bad_span_is_ignored() {
        let account = |span| Account { span, reason: "why".to_owned() };
        assert_eq!(underlined("a\n\u{e9} + bc\nd\n", Some(&account(7..9))), "a\n\u{e9} + bc\n    ^^ why\nd\n");
        assert_eq!(underlined("f(a,\n b)", Some(&account(0..8))), "f(a,\n^^^^... why\n b)");
        assert_eq!(underlined("\u{e9}", Some(&account(1..9))), "\u{e9}");
    }
}
