//! Reads one clause, and moves its annotations out of its premises.

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::{Builtin, Clause, Goal, Labels, Premise, Usage};
use crate::logic::prolog::Sentence;
use crate::logic::term::{Functor, Term};

const MAX_RULE_SIZE: i64 = 1000;

/// The names that a misspelt premise may have been meant as.
pub const ANNOTATIONS: [(&str, usize); 9] = [
    ("rule", 1),
    ("premise", 2),
    ("feature", 1),
    ("unless", 1),
    ("weight", 1),
    ("early", 1),
    ("generating", 1),
    ("binder", 1),
    ("fresh", 2),
];

/// The clause as it is written, with its annotations still among its premises.
pub fn read_clause(sentence: Sentence) -> Result<Clause> {
    let (head, body) = match sentence.term.parts() {
        Some((":-", [head, body])) => (head, conjuncts(body)),
        _ => (&sentence.term, Vec::new()),
    };
    let functor = head.functor().with_context(|| format!("{} cannot be the head of a clause", sentence.show(head)))?;
    let is_reserved = Builtin::named(functor).is_some_and(|builtin| !builtin.is_naming() && builtin != Builtin::Float);
    if is_reserved || !matches!(Goal::of(head), Goal::Call(_)) {
        bail!("{functor} is built in and cannot be defined; check for a full stop where a comma should be");
    }
    Ok(Clause {
        rule: functor.name,
        is_rule: false,
        head: head.clone(),
        premises: body.into_iter().map(|goal| Premise { is_written: true, ..Premise::plain(goal.clone()) }).collect(),
        variables: sentence.variables.clone(),
        weight: 1.0,
        size: 0,
        usage: Usage::Free,
        is_reordered: false,
        labels: Labels::default(),
        sentence: sentence.into(),
    })
}

/// Moves a clause's annotations out of its premises. A goal whose predicate the language defines is never taken for an
/// annotation.
pub fn annotate(clause: &mut Clause, defined: &FxHashSet<Functor>) -> Result<()> {
    std::mem::take(&mut clause.premises).into_iter().try_for_each(|premise| take_premise(clause, premise, defined))
}

pub fn read_weight(weight: &Term) -> Result<f32> {
    let weight = format!("{weight:?}").parse().ok().filter(|weight| (0.0..=1e6).contains(weight));
    weight.context("a weight must be a number from 0 to 1000000")
}

fn conjuncts(mut body: &Term) -> Vec<&Term> {
    let mut goals = Vec::new();
    while let Goal::And(left, right) = Goal::of(body) {
        goals.extend(conjuncts(left));
        body = right;
    }
    goals.push(body);
    goals
}

fn take_premise(clause: &mut Clause, premise: Premise, defined: &FxHashSet<Functor>) -> Result<()> {
    let is_own = premise.goal.functor().is_some_and(|functor| defined.contains(&functor));
    match premise.goal.parts().filter(|_| !is_own) {
        Some(("rule", [name, options @ ..])) if options.len() <= 1 => {
            clause.rule = name.as_atom().context("a rule's name must be an atom, as in rule(call)")?;
            clause.is_rule = true;
            let options = options.first().map_or(Some(Vec::new()), Term::as_list);
            for option in options.context("a rule's options must be a list, as in rule(call, [weight(3)])")? {
                take_option(clause, option)?;
            }
        }
        Some(("weight" | "feature" | "unless", [_])) => take_option(clause, &premise.goal)?,
        Some(("premise", [inner, options])) => {
            let mut labels = premise.labels.clone();
            for option in options.as_list().context("a premise's options must be a list, as in [error(mismatch)]")? {
                let is_taken = labels.take(option, &clause.variables)?
                    && labels.features().is_empty()
                    && labels.unless().is_empty();
                ensure!(
                    is_taken,
                    "unknown option {}; a premise takes says(Text) and error(Class)",
                    clause.show(option)
                );
            }
            for goal in conjuncts(inner) {
                let (goal, written, labels) = (goal.clone(), goal.clone(), labels.clone());
                take_premise(clause, Premise { goal, written, labels, ..premise }, defined)?;
            }
        }
        Some((timing @ ("early" | "generating"), [inner])) => {
            for goal in conjuncts(inner) {
                let early = premise.early || timing == "early";
                let generating_only = premise.generating_only || timing == "generating";
                let labels = premise.labels.clone();
                take_premise(
                    clause,
                    Premise { early, generating_only, labels, ..Premise::plain(goal.clone()) },
                    defined,
                )?;
            }
        }
        _ => clause.premises.push(premise),
    }
    Ok(())
}

fn take_option(clause: &mut Clause, option: &Term) -> Result<()> {
    match option.parts() {
        Some(("weight", [weight])) => clause.weight = read_weight(weight)?,
        Some(("size", [Term::Int(size @ 0..=MAX_RULE_SIZE)])) if clause.size > 0 => clause.size = *size as u32,
        Some(("size", [_])) => bail!("only a judgement's rule has a size, an integer from 0 to {MAX_RULE_SIZE}"),
        _ if clause.labels.take(option, &clause.variables)? => {}
        _ => bail!(
            "unknown option {}; a rule takes weight(W), size(N), says(Text), error(Class) and feature(Name)",
            clause.show(option)
        ),
    }
    Ok(())
}
