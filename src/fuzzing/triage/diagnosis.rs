//! How well the experiments bear a guess out, and how a cause reads as a finding.

use sha2::{Digest, Sha256};

use super::cause::{Cause, Nature};
use super::examiner::{Examiner, Inquiry, Observation};
use super::example::Sighting;
use super::finding::{Diagnosis, Finding, Fit, Variant};
use super::hypothesis::Hypothesis;
use super::phrasing::Phrasing;
use super::ranking::Scored;
use super::traits::{self, Trait};
use crate::explain::Account;
use crate::fuzzing::merit::EXACT;
use crate::fuzzing::{Symptom, describe};
use crate::language::syntax::Construct;

const DIAGNOSES_REPORTED: usize = 3;
const VARIANTS_REPORTED: usize = 5;
/// A guess is confirmed by no fewer programs of each kind than this.
const LEAST_PROBES: usize = 5;
const LEAST_CONTROLS: usize = 4;
/// A control may meet a fault that the campaign did not expose, so fewer of them must come out as foreseen.
const SHARE_OF_CONTROLS: f32 = 0.8;
/// Large programs may be rejected for what a skipped check leads to, so the campaign's count for less than probes.
const LEAST_PRECISION: f32 = 0.75;
/// Variations of one program share much by chance, so a guess with conditions must explain this many of the campaign's.
const LEAST_FOR_CONDITIONS: usize = 3;
/// A guess about another rule that scores within this share of the best leaves it open which rule is wrong.
const CLOSE: f32 = 0.97;

/// `others` are the checker's other causes, whose wrong answers say nothing against this one.
pub fn finding(examiner: &Examiner, cause: &Cause, others: &[&Cause]) -> Finding {
    let (Sighting { example, answer, sort }, oracle) = (&cause.witness, examiner.testee.oracle);
    let guess = cause.explanation(examiner);
    let diagnosis = match &cause.nature {
        Nature::Examined(ranked) if guess.is_some() => diagnoses(examiner, cause, ranked, others),
        _ => Vec::new(),
    };
    let conditions = guess.into_iter().flat_map(|guess| &guess.conditions);
    let conditions: Vec<String> = conditions.filter_map(|it| Phrasing(oracle.explainer).of(it)).collect();
    let variant = |it: &Sighting| Variant {
        kind: it.sort.symptom,
        program: it.example.text.clone(),
        output: it.answer.output.clone(),
    };
    let digest = Sha256::digest(format!("{}\0{}\0{}", examiner.testee.name(), sort.symptom, example.text));
    Finding {
        id: digest[..4].iter().map(|byte| format!("{byte:02x}")).collect(),
        checker: examiner.testee.name().to_owned(),
        kind: sort.symptom,
        summary: summary(examiner, cause, diagnosis.first(), &conditions),
        program: example.text.clone(),
        size: example.specimen.size,
        count: cause.count,
        expected: oracle.describe(&example.specimen, &example.text),
        actual: describe(answer, oracle.compared),
        output: answer.output.clone(),
        phrase: account(examiner, cause),
        diagnosis,
        conditions,
        also: cause.variants.iter().take(VARIANTS_REPORTED).map(variant).collect(),
        advice: if let Nature::Convention(advice) = &cause.nature { Some(advice.clone()) } else { None },
        flaky: matches!(cause.nature, Nature::Flaky),
        known: cause.is_known,
        rules_in_doubt: false,
    }
}

fn account(examiner: &Examiner, cause: &Cause) -> Option<Account> {
    let (example, explainer) = (&cause.witness.example, examiner.bench.explainer);
    if !example.is_well_typed() {
        return explainer.why_ill_typed(&example.text);
    }
    let guess = cause.explanation(examiner)?;
    let shown = traits::of(example, explainer, guess.conditions.iter().any(Trait::is_costly));
    let path =
        shown.iter().find(|(it, _)| guess.conditions.contains(it) && it.subject().is_some()).map(|(_, path)| &path[..]);
    explainer.why_well_typed(
        &example.text,
        path,
        blamed(examiner, cause, guess).map(|it| examiner.bench.mutants[it].rule),
    )
}

/// The mutant that names the place of a fault.
fn blamed(examiner: &Examiner, cause: &Cause, guess: &Hypothesis) -> Option<usize> {
    let (mutants, named) = (examiner.bench.mutants, named_by(examiner, guess)?);
    let is_vague = |mutant: usize| mutants[mutant].is_coarse || mutants[mutant].is_absence();
    // A crash on near misses of many kinds fits the declaration around them best, which says less than the witness's error.
    let Nature::Examined(ranked) = &cause.nature else { return Some(named) };
    let own = ranked.iter().filter_map(|it| it.hypothesis.mutant).find(|&it| !is_vague(it));
    own.filter(|_| !guess.echoes && is_vague(named) && !cause.witness.example.is_well_typed()).or(Some(named))
}

/// The guess's mutant, or else the one that stands for the rule of the construct that it is about.
fn named_by(examiner: &Examiner, guess: &Hypothesis) -> Option<usize> {
    let (syntax, mutants) = (&examiner.bench.language.syntax, examiner.bench.mutants);
    let rule_of = |construct: Construct| {
        let construct = syntax.pattern_of(construct).0.functor();
        mutants.iter().position(|it| it.is_absence() && it.construct.is_some() && it.construct == construct)
    };
    // A rule's absence with conditions about other constructs only says that the programs have that rule's construct.
    let about_constructs = || guess.conditions.iter().filter(|it| !it.constructs().is_empty());
    let is_about_it = about_constructs().next().is_none() || about_constructs().any(|it| guess.is_near(examiner, it));
    let own = guess.mutant.filter(|&it| !mutants[it].is_absence() || is_about_it);
    let named = own.or_else(|| rule_of(guess.conditions.iter().find_map(Trait::subject)?))?;
    // Nor does it tell anything that a program has what every program must, such as a main method.
    let is_everywhere = |&mutant: &usize| {
        let mut well_typed = examiner.observations.iter().filter(|it| it.example.is_well_typed());
        let construct = mutants[mutant].construct.filter(|_| mutants[mutant].is_absence());
        construct.is_some_and(|construct| well_typed.all(|it| it.example.has_construct(construct)))
    };
    let others = guess.conditions.iter().flat_map(Trait::constructs).filter_map(rule_of);
    [named].into_iter().chain(others).find(|it| !is_everywhere(it)).or(Some(named))
}

fn diagnoses(examiner: &Examiner, cause: &Cause, ranked: &[Scored], others: &[&Cause]) -> Vec<Diagnosis> {
    let (mutants, best) = (examiner.bench.mutants, &ranked[0]);
    let Some(first) = blamed(examiner, cause, &best.hypothesis) else { return Vec::new() };
    let is_elsewhere = |other: usize| {
        let [home, others_home] = [first, other].map(|it| examiner.bench.home_of(it));
        mutants[other].rule != mutants[first].rule && (home.is_none() || home != others_home)
    };
    let is_rival = |it: &Scored| {
        it.score >= CLOSE * best.score
            && it.hypothesis.is_local(examiner)
            && it.hypothesis.mutant.is_some_and(is_elsewhere)
    };
    let is_unrivalled = !ranked.iter().any(is_rival);
    let diagnosis = |(place, scored): (usize, &Scored)| {
        let (guess, mutant) = (&scored.hypothesis, &mutants[blamed(examiner, cause, &scored.hypothesis)?]);
        let [hits, probes, passes, controls] = evidence(examiner, guess, &cause.inquiry, others);
        // One accepted program that needs a rule shows that the checker has it.
        let is_refuted = mutant.is_absence() && guess.conditions.is_empty() && scored.loss > 0.0;
        let is_borne_out = !is_refuted
            && probes >= LEAST_PROBES
            && controls >= LEAST_CONTROLS
            && scored.precision() >= LEAST_PRECISION
            && hits as f32 >= EXACT * probes as f32
            && passes as f32 >= SHARE_OF_CONTROLS * controls as f32;
        let is_general = (guess.conditions.is_empty()
            || guess.is_local(examiner) && cause.count >= LEAST_FOR_CONDITIONS)
            && !may_be_elsewhere(examiner, guess);
        let fit = match () {
            () if !guess.echoes => Fit::Place,
            () if is_borne_out && is_general && is_unrivalled && place == 0 => Fit::Confirmed,
            () => Fit::Partial,
        };
        let (rule, description) = (mutant.rule.to_string(), mutant.description.clone());
        Some(Diagnosis {
            rule,
            premise: mutant.premise,
            mutant: mutant.id.clone(),
            description,
            fit,
            hits,
            probes,
            passes,
            controls,
        })
    };
    let close = ranked
        .iter()
        .enumerate()
        .filter(|(place, it)| *place == 0 || it.hypothesis.mutant.is_some() && it.score >= 0.85 * best.score);
    close.filter_map(diagnosis).take(DIAGNOSES_REPORTED).collect()
}

/// Whether another rule's fault would look the same. A construct deep within a phrase has rules of its own, and a helper
/// that serves many rules is needed by the programs of each.
fn may_be_elsewhere(examiner: &Examiner, guess: &Hypothesis) -> bool {
    let bench = examiner.bench;
    let is_of_another_rule = |condition: &Trait| match condition {
        Trait::Within(..) => true,
        Trait::Part(_, construct) => bench.language.syntax.is_of_types(*construct),
        _ => false,
    };
    guess.conditions.iter().any(is_of_another_rule)
        || guess.mutant.is_some_and(|it| bench.mutants[it].is_absence() && bench.home_of(it).is_none())
}

/// Of the programs on which a guess foresees a wrong answer, how many got it and how many there are. Then the same for
/// right answers, on programs about the same construct. Its own experiments count first, and small programs make up the
/// number.
fn evidence(examiner: &Examiner, guess: &Hypothesis, inquiry: &Inquiry, others: &[&Cause]) -> [usize; 4] {
    let construct = guess.mutant.and_then(|mutant| {
        Some(&examiner.bench.mutants[mutant]).filter(|it| !it.is_absence() || !guess.conditions.is_empty())?.construct
    });
    let is_clear = |it: &&Observation| match &it.wrong {
        Some(wrong) => {
            guess.foresees(examiner, wrong)
                || wrong.sort.symptom == guess.sort.symptom
                    && !others.iter().filter_map(|it| it.explanation(examiner)).any(|it| it.foresees(examiner, wrong))
        }
        None => !it.is_beside_the_point && !others.iter().any(|other| other.may_spoil(examiner, &it.example)),
    };
    let mut all: Vec<&Observation> = examiner.observations.iter().collect();
    let is_own = |it: &Observation| inquiry.made(it);
    all.sort_by_key(|it| (!is_own(it), it.example.specimen.size));
    let count = |applies: bool, least: usize| {
        let is_relevant = |it: &&&Observation| {
            guess.applies_to(examiner, &it.example) == applies
                && (applies
                    || guess.is_about(&it.example)
                        && construct.is_none_or(|construct| it.example.has_construct(construct)))
        };
        let taken = all.iter().filter(is_relevant).copied().filter(is_clear).enumerate();
        let taken = taken.take_while(|(index, it)| is_own(it) || *index < 2 * least);
        taken.fold([0, 0], |[foreseen, all], (_, it)| [foreseen + usize::from(it.wrong.is_some() == applies), all + 1])
    };
    let ([hits, probes], [passes, controls]) = (count(true, LEAST_PROBES), count(false, LEAST_CONTROLS));
    [hits, probes, passes, controls]
}

fn summary(examiner: &Examiner, cause: &Cause, diagnosis: Option<&Diagnosis>, conditions: &[String]) -> String {
    let (symptom, is_well_typed) = (cause.witness.sort.symptom, cause.witness.example.is_well_typed());
    let does = symptom.phrase();
    let best = match &cause.nature {
        Nature::Examined(ranked) => &ranked[0],
        Nature::Blanket if symptom == Symptom::AcceptsIllTyped => {
            return "accepts nearly every ill-typed program".to_owned();
        }
        Nature::Blanket if symptom == Symptom::RejectsWellTyped => {
            return "rejects nearly every well-typed program".to_owned();
        }
        Nature::Blanket => return format!("{does} on nearly every program"),
        Nature::Convention(_) => return "seems to give its answers in another way than was expected".to_owned(),
        Nature::Flaky => return format!("is flaky: it {does}, but not each time that it is given the same one"),
        Nature::Unexamined => return format!("{does}; these answers were not examined, and may have several causes"),
    };
    let when = conditions.join(", and ");
    let (Some(diagnosis), Some(mutant)) =
        (diagnosis, blamed(examiner, cause, &best.hypothesis).map(|it| &examiner.bench.mutants[it]))
    else {
        let common = if when.is_empty() { String::new() } else { format!(", but it happens only when {when}") };
        return format!("{does}; unexplained by any mutant{common}");
    };
    let is_exact = (best.precision() >= EXACT || diagnosis.fit == Fit::Confirmed)
        && conditions.len() == best.hypothesis.conditions.len();
    let (sometimes, place) = (if is_exact { "" } else { "sometimes " }, mutant.place());
    let only = if when.is_empty() { String::new() } else { format!(", only when {when}") };
    let is_worth_describing = match diagnosis.fit {
        Fit::Confirmed => !mutant.is_absence() || best.hypothesis.conditions.is_empty(),
        _ if mutant.is_absence() || mutant.is_coarse && !best.hypothesis.is_local(examiner) => false,
        // Many mutants reject a given program, where few accept a given near miss.
        _ => !is_well_typed || best.precision() >= LEAST_PRECISION,
    };
    match diagnosis.fit {
        Fit::Confirmed | Fit::Partial if is_worth_describing => {
            format!("{}{}{only} ({place})", if is_exact { "" } else { "in some programs, " }, mutant.description)
        }
        _ if !when.is_empty() && mutant.is_absence() => format!("{sometimes}{does}{only} ({place})"),
        _ if is_well_typed => format!("{sometimes}{does}{only}, among those that use {place}"),
        _ => format!("{sometimes}{does}{only}, among those that break {place}"),
    }
}
