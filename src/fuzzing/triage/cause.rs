//! One cause of wrong answers: which of them it accounts for, and how it reads as a finding.

use sha2::{Digest, Sha256};

use super::diagnose::Explanation;
use super::examiner::{Bench, Sighting};
use super::finding::{Finding, Fit};
use super::{Disagreement, Symptom, describe, read_back};
use crate::language::Verdict;
use crate::logic::term::{Symbol, Term};

const STRAY_COUNT: usize = 3;

pub enum Nature {
    /// The mutants that explain the cause, best first. The list is never empty.
    Explained(Vec<Explanation>),
    /// Nearly every program shows the symptom.
    Blanket,
    /// The symptom needs this literal.
    Literal(Term),
    Unexplained,
    Flaky,
}

impl From<Vec<Explanation>> for Nature {
    fn from(explanations: Vec<Explanation>) -> Nature {
        if explanations.is_empty() { Nature::Unexplained } else { Nature::Explained(explanations) }
    }
}

pub struct Cause {
    pub witness: Sighting,
    pub nature: Nature,
    pub count: usize,
}

impl Cause {
    pub fn new(witness: Sighting, nature: Nature) -> Cause {
        Cause { witness, nature, count: 1 }
    }

    fn best(&self) -> Option<&Explanation> {
        match &self.nature {
            Nature::Explained(explanations) => explanations.first(),
            _ => None,
        }
    }

    /// Whether the cause is unexplained or flaky, or no probe supported its best explanation.
    pub fn is_fruitless(&self) -> bool {
        matches!(self.nature, Nature::Unexplained | Nature::Flaky) || self.best().is_some_and(|best| best.hits == 0)
    }

    fn is_loosely_explained(&self) -> bool {
        let is_loose =
            matches!(self.nature, Nature::Unexplained) || self.best().is_some_and(|best| best.fit != Fit::Confirmed);
        is_loose && self.witness.symptom.is_wrong_answer()
    }

    /// Whether the cause has only a few wrong answers and no confirmed explanation. Most such strays are side effects
    /// of a fault that was already found.
    fn is_stray(&self) -> bool {
        self.count <= STRAY_COUNT && self.is_loosely_explained()
    }

    /// Whether this cause is common enough to absorb a stray. A fault that matches no mutant exactly leaves wrong
    /// answers that its nearest mutant does not account for.
    fn overshadows(&self, stray: &Cause) -> bool {
        self.is_loosely_explained() && self.count >= 10 * stray.count
    }

    pub fn accounts_for(&self, bench: &Bench, other: &Disagreement) -> bool {
        let is_alike = other.symptom == self.witness.symptom;
        let holds = |test: &dyn Fn(&Sighting) -> bool| read_back(bench, other).is_some_and(|sighting| test(&sighting));
        match &self.nature {
            Nature::Explained(explanations) => holds(&|sighting| explanations[0].covers(bench, sighting)),
            Nature::Blanket => is_alike,
            Nature::Literal(literal) => {
                is_alike && holds(&|sighting| sighting.specimen.program.subterms().any(|term| term == literal))
            }
            Nature::Unexplained | Nature::Flaky => false,
        }
    }

    /// Whether two causes point to the same fault, and so should be one finding.
    pub fn says_the_same_as(&self, bench: &Bench, other: &Cause) -> bool {
        let (own, others) = (&self.witness, &other.witness);
        match (&self.nature, &other.nature, self.best().zip(other.best())) {
            (_, _, Some((best, others_best))) if best.mutant == others_best.mutant => true,
            _ if other.is_stray()
                && (self.is_stray() && self.is_fruitless() && other.is_fruitless() || self.overshadows(other)) =>
            {
                true
            }
            (_, _, Some((best, others_best))) if best.fit != Fit::Confirmed || others_best.fit != Fit::Confirmed => {
                let (rule, others_rule) = (bench.mutants[best.mutant].rule, bench.mutants[others_best.mutant].rule);
                // A fault that matches no mutant exactly also gets blamed on other rules that are used with the faulty
                // one.
                let is_echo =
                    best.fit != Fit::Confirmed && others_best.fit != Fit::Confirmed && other.uses_rule(bench, rule);
                own.symptom.is_wrong_answer() == others.symptom.is_wrong_answer() && (rule == others_rule || is_echo)
            }
            (Nature::Flaky, Nature::Flaky, _) => true,
            (Nature::Unexplained | Nature::Literal(_), Nature::Unexplained | Nature::Literal(_), _) => {
                own.symptom == others.symptom && own.answer.outcome == others.answer.outcome
            }
            _ => false,
        }
    }

    /// Whether the witness's derivation uses a rule. For an ill-typed witness, its best mutant's derivation is used.
    fn uses_rule(&self, bench: &Bench, rule: Symbol) -> bool {
        let specimen = &self.witness.specimen;
        let by_mutant = || Some(bench.mutants[self.best()?.mutant].check(bench.language, &specimen.program));
        let verdict = if specimen.verdict == Verdict::IllTyped { by_mutant() } else { Some(specimen.verdict.clone()) };
        verdict.as_ref().and_then(Verdict::typing).is_some_and(|typing| typing.rules.contains(&rule))
    }

    /// Merges two causes. The earlier one's explanation is kept unless the other is better supported or far more
    /// common.
    pub fn absorb(&mut self, other: Cause) {
        let count = self.count + other.count;
        let is_confirmed = |cause: &Cause| cause.best().is_some_and(|best| best.fit == Fit::Confirmed);
        // A wrong answer says more than a crash or a hang in the same place.
        let quality = |cause: &Cause| (is_confirmed(cause), cause.witness.symptom.is_wrong_answer());
        if (quality(&other), other.count) > (quality(self), 2 * self.count) {
            *self = other;
        }
        self.count = count;
    }

    pub fn finding(&self, bench: &Bench, checker: &str) -> Finding {
        let Sighting { specimen, text, answer, symptom } = &self.witness;
        let digest = Sha256::digest(format!("{checker}\0{symptom}\0{text}"));
        Finding {
            id: digest[..4].iter().map(|byte| format!("{byte:02x}")).collect(),
            checker: checker.to_owned(),
            kind: *symptom,
            summary: self.summary(bench),
            program: text.clone(),
            size: specimen.size,
            count: self.count,
            expected: bench.oracle.describe(specimen),
            actual: describe(answer, bench.oracle.compared),
            output: answer.output.clone(),
            diagnosis: match &self.nature {
                Nature::Explained(explanations) => {
                    explanations.iter().map(|explanation| explanation.diagnosis(bench)).collect()
                }
                _ => Vec::new(),
            },
            flaky: matches!(self.nature, Nature::Flaky),
            rules_in_doubt: false,
        }
    }

    fn summary(&self, bench: &Bench) -> String {
        let symptom = self.witness.symptom;
        let does = symptom.phrase();
        let best = match &self.nature {
            Nature::Explained(explanations) => &explanations[0],
            Nature::Blanket if symptom == Symptom::AcceptsIllTyped => {
                return "accepts nearly every ill-typed program".to_owned();
            }
            Nature::Blanket if symptom == Symptom::RejectsWellTyped => {
                return "rejects nearly every well-typed program".to_owned();
            }
            Nature::Blanket => return format!("{does} on nearly every program"),
            Nature::Literal(literal) => {
                return format!("{does}; unexplained by any mutant, but it takes the literal {literal:?}");
            }
            Nature::Unexplained => return format!("{does}; unexplained by any mutant"),
            Nature::Flaky => return format!("is flaky: it {does}, but not each time that it is given the same one"),
        };
        let mutant = &bench.mutants[best.mutant];
        let place = mutant.place();
        match best.fit {
            Fit::Confirmed => format!("{} ({place})", mutant.description),
            Fit::Partial if best.is_close() && !mutant.id.ends_with(".missing") => {
                format!("in some programs, {} ({place})", mutant.description)
            }
            Fit::Partial => format!("{does}; no mutant fits exactly, and the likeliest place is {place}"),
            Fit::Place if self.witness.specimen.verdict == Verdict::IllTyped => {
                format!("{does} on programs that break {place}")
            }
            Fit::Place => format!("{does} on programs that use {place}"),
        }
    }
}
