//! Where each subterm of a parsed program stands in its text.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::logic::term::{Term, deep};

/// Everything that the parser built, whether or not it ended up in the program.
#[derive(Default)]
pub struct Sites {
    /// Compound terms by address. Each term is kept alive so that no other reuses its address.
    compounds: FxHashMap<usize, (Term, Range<usize>)>,
    /// Atoms and integers have no address, so they are matched to their ranges in order.
    constants: FxHashMap<Term, Vec<Range<usize>>>,
}

impl Sites {
    pub fn add(&mut self, term: &Term, range: Range<usize>) {
        match term.identity() {
            Some(identity) => _ = self.compounds.entry(identity).or_insert_with(|| (term.clone(), range)),
            None => self.constants.entry(term.clone()).or_default().push(range),
        }
    }

    /// A byte range for each of [`Term::subterms`]. A part with no text of its own gets that of the phrase around it.
    pub fn spans(mut self, program: &Term, whole: Range<usize>) -> Vec<Range<usize>> {
        for ranges in self.constants.values_mut() {
            ranges.sort_by_key(|range| range.start);
            ranges.dedup();
        }
        let mut spans = Vec::new();
        self.phrase(program, self.of_compound(program).unwrap_or(whole), &mut spans);
        spans
    }

    fn of_compound(&self, term: &Term) -> Option<Range<usize>> {
        Some(self.compounds.get(&term.identity()?)?.1.clone())
    }

    fn phrase(&self, term: &Term, range: Range<usize>, spans: &mut Vec<Range<usize>>) {
        // The parts of a phrase are its inner phrases and constants, and the list cells and wrappers between.
        let (mut parts, mut waiting) = (Vec::new(), term.args().iter().rev().collect::<Vec<_>>());
        while let Some(part) = waiting.pop() {
            let site = self.of_compound(part);
            waiting.extend(part.args().iter().rev().filter(|_| site.is_none()));
            parts.push((part, site));
        }
        let mut taken: std::collections::BTreeMap<usize, usize> =
            parts.iter().filter_map(|(_, site)| site.as_ref()).map(|site| (site.start, site.end)).collect();
        spans.push(range.clone());
        for (part, site) in parts {
            if let Some(site) = site {
                deep(|| self.phrase(part, site, spans));
                continue;
            }
            // Hashing a list would visit all that is in it.
            let all = part.args().is_empty().then(|| self.constants.get(part)).flatten().map_or(&[][..], Vec::as_slice);
            let within = all[all.partition_point(|site| site.start < range.start)..].iter();
            let is_free =
                |site: &&Range<usize>| taken.range(..=site.start).next_back().is_none_or(|(_, end)| *end <= site.start);
            let site = within.take_while(|site| site.end <= range.end).find(is_free);
            taken.extend(site.map(|site| (site.start, site.end)));
            spans.push(site.unwrap_or(&range).clone());
        }
    }
}
