//! Where each subterm stands in the text that it was read from. Only messages need this, so it is worked out late.

use std::ops::Range;

use super::sentences::tokens;
use crate::logic::term::{Term, deep};

/// Operators whose first occurrence is the principal one.
const ASSOCIATE_RIGHT: [&str; 6] = [",", ";", "->", ":-", "^", ":"];

/// A byte range for each of [`Term::subterms`]. A part that cannot be placed gets the range of what holds it.
pub fn spans(text: &str, term: &Term) -> Vec<Range<usize>> {
    let mut tokens: Vec<Range<usize>> = tokens(text).map_while(Result::ok).collect();
    tokens.pop_if(|last| &text[last.clone()] == ".");
    let (mut ends, mut open): (Vec<usize>, Vec<usize>) = ((1..=tokens.len()).collect(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match &text[token.clone()] {
            "(" | "[" | "{" => open.push(index),
            ")" | "]" | "}" => open.pop().into_iter().for_each(|opener| ends[opener] = index + 1),
            _ => {}
        }
    }
    let mut walker = Walker { text, tokens, ends, spans: Vec::new() };
    walker.term(term, 0..walker.tokens.len());
    walker.spans
}

/// Walks a term and its tokens together. The ranges that its methods take index tokens, not bytes.
struct Walker<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
    /// For each token, the index after it, or after its closing bracket.
    ends: Vec<usize>,
    spans: Vec<Range<usize>>,
}

impl Walker<'_> {
    fn term(&mut self, term: &Term, mut within: Range<usize>) {
        while self.is_enclosed(&within, "(") && within.len() > 2 {
            within = within.start + 1..within.end - 1;
        }
        self.mark(&within);
        if term.as_cons().is_some() && self.is_enclosed(&within, "[") {
            return self.list(term, within.start + 1..within.end - 1);
        }
        let parts = self.parts(term, &within).filter(|parts| parts.len() == term.args().len());
        for (index, argument) in term.args().iter().enumerate() {
            match parts.as_ref().map(|parts| parts[index].clone()).filter(|part| !part.is_empty()) {
                Some(part) => deep(|| self.term(argument, part)),
                None => argument.subterms().for_each(|_| self.mark(&within)),
            }
        }
    }

    fn list(&mut self, mut list: &Term, mut within: Range<usize>) {
        while let Some((head, tail)) = list.as_cons() {
            let separator = self.outermost(&within).find(|&index| matches!(self.token(index), "," | "|"));
            deep(|| self.term(head, within.start..separator.unwrap_or(within.end)));
            within.start = separator.map_or(within.start, |separator| separator + 1);
            if separator.is_none_or(|separator| self.token(separator) == "|") {
                return deep(|| self.term(tail, within));
            }
            self.mark(&within);
            list = tail;
        }
    }

    fn parts(&self, term: &Term, within: &Range<usize>) -> Option<Vec<Range<usize>>> {
        let (name, args) = term.parts()?;
        let after_name = within.start + 1..within.end;
        if self.is_enclosed(&after_name, "(") {
            let inside = after_name.start + 1..after_name.end - 1;
            let commas: Vec<usize> = self.outermost(&inside).filter(|&index| self.token(index) == ",").collect();
            let starts = [inside.start].into_iter().chain(commas.iter().map(|comma| comma + 1));
            return Some(starts.zip(commas.iter().chain([&inside.end])).map(|(start, &end)| start..end).collect());
        }
        if args.len() == 1 {
            return Some(vec![after_name]);
        }
        let mut operators = self.outermost(within).skip(1).filter(|&index| self.token(index) == name);
        let operator = if ASSOCIATE_RIGHT.contains(&name) { operators.next() } else { operators.last() }?;
        Some(vec![within.start..operator, operator + 1..within.end])
    }

    /// The tokens that no bracket within the range encloses.
    fn outermost(&self, within: &Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(within.start), |&index| self.ends.get(index).copied())
            .take_while(|&index| index < within.end)
    }

    fn is_enclosed(&self, within: &Range<usize>, open: &str) -> bool {
        within.len() >= 2 && self.token(within.start) == open && self.ends[within.start] == within.end
    }

    fn token(&self, index: usize) -> &str {
        &self.text[self.tokens[index].clone()]
    }

    fn mark(&mut self, within: &Range<usize>) {
        let tokens = self.tokens.get(within.clone()).unwrap_or_default();
        self.spans.push(tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.start..last.end));
    }
}

#[cfg(test)]
mod tests {
    use crate::logic::prolog::{Dialect, read_term};

    #[test]
    fn the_text_of_each_span_reads_as_its_subterm() {
        let text = "h(a - b - c, 'x,y') :- ( p([1, f(2) | t]) -> \\+ q ; r ), /* , */ n is -1 + (2 * 3).";
        let read = |text: &str| read_term(text, &Dialect::default()).unwrap();
        let term = read(text);
        let spans = super::spans(text, &term);
        assert_eq!(spans.len(), term.subterm_count());
        for (subterm, span) in term.subterms().zip(spans).filter(|(subterm, _)| subterm.as_cons().is_none()) {
            assert_eq!(read(&text[span]), *subterm);
        }
    }
}
