//! Reads a campaign's log into what triage needs to know of each checker.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::coverage::Exercised;
use super::log::{Log, Record};
use crate::fuzzing::triage::{self, Example, Tally};
use crate::programs::generate::Generator;

/// Guesses are tested on at most this many right answers and as many wrong ones, or fewer where checks are slow.
const EXAMPLES: usize = 2400;
const LEAST_EXAMPLES: usize = 200;

#[derive(Default)]
pub struct Records {
    pub programs: Tally,
    pub exercised: Exercised,
    pub undecided: usize,
    pub checkers: Vec<triage::Record>,
    /// Whether each checker was given up on.
    pub given_up: Vec<bool>,
}

impl Records {
    pub fn read(folder: &Path, generator: &Generator, checkers: usize) -> Result<Records> {
        let mut records = Records { given_up: vec![false; checkers], ..Records::default() };
        records.checkers.resize_with(checkers, Default::default);
        let mut kept: Vec<Record> = Vec::new();
        Log::read(folder, |record| {
            if record.undecided {
                records.undecided += 1;
                return Ok(());
            }
            let mut named = record.wrong.iter().map(|wrong| &wrong.checker).chain(&record.skipped);
            let fits =
                named.all(|&checker| checker < checkers) && (record.wrong.is_empty() || record.program.is_some());
            fits.then_some(()).context("the log does not fit its manifest")?;
            records.exercised.add(&record);
            record.skipped.iter().for_each(|&checker| records.given_up[checker] = true);
            let given = records.checkers.iter_mut().enumerate().filter(|(checker, _)| was_given(&record, *checker));
            for tally in given.map(|(_, it)| &mut it.given).chain([&mut records.programs]) {
                *(if record.well_typed { &mut tally.well_typed } else { &mut tally.ill_typed }) += 1;
            }
            kept.extend((record.program.is_some() || record.sample.is_some()).then_some(record));
            Ok(())
        })?;
        if kept.iter().any(|record| !record.wrong.is_empty()) {
            kept.sort_by_key(|record| record.case);
            records.add_examples(&kept, generator);
        }
        Ok(records)
    }

    fn add_examples(&mut self, kept: &[Record], generator: &Generator) {
        let most = (EXAMPLES / generator.slowness()).max(LEAST_EXAMPLES);
        let text =
            |index: usize| kept[index].program.as_ref().or(kept[index].sample.as_ref()).map_or("", String::as_str);
        let answer = |index: usize, checker| {
            kept[index].wrong.iter().find(|it| it.checker == checker).map(|it| it.answer.clone())
        };
        let is_wrong = |index: usize, checker| kept[index].wrong.iter().any(|wrong| wrong.checker == checker);
        let choose = |checker: usize| {
            let given = (0..kept.len()).filter(|&index| was_given(&kept[index], checker));
            let (mut wrong, mut right): (Vec<usize>, Vec<usize>) = given.partition(|&index| is_wrong(index, checker));
            wrong.sort_by_key(|&index| (kept[index].size, text(index).len()));
            right.truncate(if wrong.is_empty() { 0 } else { most });
            let further = wrong.split_off(most.min(wrong.len()));
            [wrong, right, further]
        };
        let chosen: Vec<[Vec<usize>; 3]> = (0..self.checkers.len()).map(choose).collect();
        let mut needed: Vec<usize> = chosen.iter().flat_map(|it| it[..2].concat()).collect();
        needed.sort_unstable();
        needed.dedup();
        let read =
            |index: usize| Some((index, Example::read(generator.language, text(index), kept[index].value.as_ref())?));
        let examples: FxHashMap<usize, Arc<Example>> = needed.into_par_iter().filter_map(read).collect();
        for (checker, (record, [wrong, right, further])) in self.checkers.iter_mut().zip(chosen).enumerate() {
            record.wrong = wrong.iter().filter_map(|&it| examples.get(&it).cloned().zip(answer(it, checker))).collect();
            record.right = right.iter().filter_map(|index| examples.get(index).cloned()).collect();
            let unread = |it: usize| Some((text(it).to_owned(), kept[it].value.clone(), answer(it, checker)?));
            record.further_wrong = further.into_iter().filter_map(unread).collect();
        }
    }
}

fn was_given(record: &Record, checker: usize) -> bool {
    !record.skipped.contains(&checker) && !record.lacking.contains(&checker)
}
