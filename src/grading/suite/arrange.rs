//! Sorts the chosen programs into rules, and into a visible and a hidden part.

use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::store::{Part, TestCase};
use crate::language::Language;
use crate::logic::term::Symbol;
use crate::programs::mutant::Mutant;

/// At most this share of a rule's cases is visible.
const VISIBLE_SHARE: f32 = 0.55;

/// Numbers the cases rule by rule, simplest first. A case belongs to the rule of the narrowest mutant that it exposes.
pub fn arrange(language: &Language, mutants: &[Mutant], chosen: &[Candidate]) -> Vec<TestCase> {
    let breadth = |mutant: usize| chosen.iter().filter(|candidate| candidate.exposes.contains(&mutant)).count();
    let narrowness: Vec<(bool, usize)> =
        (0..mutants.len()).map(|mutant| (mutants[mutant].is_coarse, breadth(mutant))).collect();
    let subject = |candidate: &Candidate| {
        candidate
            .exposes
            .iter()
            .copied()
            .min_by_key(|&mutant| narrowness[mutant])
            .expect("a chosen program exposes something")
    };
    let rank = |mutant: usize| mutants.iter().position(|first| first.rule == mutants[mutant].rule);
    let mut sorted: Vec<(usize, &Candidate)> = chosen.iter().map(|candidate| (subject(candidate), candidate)).collect();
    sorted.sort_by_cached_key(|(mutant, candidate)| {
        (rank(*mutant), candidate.case.specimen.size, candidate.case.text.len(), &candidate.case.text)
    });

    let mut cases = Vec::new();
    for group in sorted.chunk_by(|(a, _), (b, _)| mutants[*a].rule == mutants[*b].rule) {
        let (mut room, mut shown) =
            ((group.len() as f32 * VISIBLE_SHARE).round().max(1.0) as usize, FxHashSet::default());
        for (mutant, candidate) in group {
            // Students see the simplest case of a mistake, and the others stay hidden.
            let is_visible = room > 0 && shown.insert(*mutant);
            room -= usize::from(is_visible);
            let part = if is_visible { Part::Visible } else { Part::Hidden };
            cases.push(test_case(language, mutants, candidate, &mutants[*mutant], part, cases.len() + 1));
        }
    }
    cases
}

fn test_case(
    language: &Language,
    mutants: &[Mutant],
    candidate: &Candidate,
    subject: &Mutant,
    part: Part,
    id: usize,
) -> TestCase {
    let specimen = &candidate.case.specimen;
    let ids = |indices: &[usize]| indices.iter().map(|&index| mutants[index].id.clone()).collect();
    let mut uses: Vec<String> = candidate.rules.iter().map(Symbol::to_string).collect();
    uses.sort_unstable();
    uses.dedup();
    TestCase {
        id,
        program: candidate.case.text.clone(),
        verdict: specimen.verdict.name().to_owned(),
        size: specimen.size,
        program_type: specimen.program_type().map(|term| language.type_text(term)),
        value: specimen.value.clone(),
        mutant: (!candidate.is_well_typed()).then(|| subject.id.clone()),
        errors: None,
        rule: subject.rule.to_string(),
        part,
        file: format!(
            "{part}/{}/{id:03}.{}",
            subject.id.split('.').next().unwrap_or_default(),
            language.syntax.extension()
        ),
        uses,
        exposes: ids(&candidate.exposes),
        mistypes: ids(&candidate.mistypes),
    }
}
