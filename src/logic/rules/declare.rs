//! The declarations that annotate clauses from outside.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use super::annotate::read_weight;
use super::{Clause, ClauseId, DEFAULT_NAME_CLASS, Mistake, Origin, Predicate, Premise, Rules, Wording};
use crate::logic::prolog::Sentence;
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::diagnostic::nearest;

/// The name of each declaration, with an example for error messages.
pub const DECLARATIONS: [(&str, &str); 18] = [
    ("judgement", "judgement(typeof/3, 2)"),
    ("delay", "delay(type_ok/1)"),
    ("binder", "binder(fun/3, 1)"),
    ("fresh", "fresh(def/4, 1, function_name)"),
    ("weight", "weight(call, 3)"),
    ("given", "given(builtin/2)"),
    ("mistake", "mistake(backwards, subtype(S, T), subtype(T, S), \"tests it the wrong way round\")"),
    ("says", "says(subtype(S, T), \"{S} is a subtype of {T}\")"),
    ("error", "error(if, 1, not_boolean)"),
    ("feature", "feature(tuples, [tuple, access])"),
    ("optional", "optional(overloading, \"methods may share a name\")"),
    ("effort", "effort(10)"),
    ("explains_itself", "explains_itself"),
    ("plain_prolog", "plain_prolog"),
    ("mask", "mask(abort)"),
    ("include", "include(patterns)"),
    ("extends", "extends(stlc)"),
    ("remove", "remove(call)"),
];

/// Reads `Name/Arity`.
pub fn functor_of(indicator: &Term) -> Option<Functor> {
    match indicator.parts()? {
        ("/", [Term::Atom(name), Term::Int(arity)]) => Some(Functor::new(*name, usize::try_from(*arity).ok()?)),
        _ => None,
    }
}

/// Reads `Name/Arity`, or a list of those.
fn functors_of(list: &Term) -> Option<Vec<Functor>> {
    list.as_list().unwrap_or_else(|| vec![list]).into_iter().map(functor_of).collect()
}

/// Reads `Name/Arity` and the number of one of its arguments. Gives that argument's index.
pub fn argument_of(indicator: &Term, position: &Term) -> Result<(Functor, usize)> {
    let functor = functor_of(indicator).with_context(|| format!("expected Name/Arity, not {indicator:?}"))?;
    let position = position.as_int().filter(|position| (1..=functor.arity as i64).contains(position));
    let position = position.with_context(|| format!("{functor} has arguments 1 to {}", functor.arity))?;
    Ok((functor, position as usize - 1))
}

pub fn judgement_of(directive: &Term) -> Option<Result<(Functor, usize)>> {
    match directive.parts()? {
        ("judgement" | "judgment", [indicator, position]) => Some(argument_of(indicator, position)),
        _ => None,
    }
}

/// A declaration names something that is not in the rules. This is ignored for an inherited declaration, since the
/// extending language may have removed that thing.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Absent(String);

/// Applies the directive of a sentence to the rules.
pub fn declare(rules: &mut Rules, directive: &Term, Sentence { location, variables, .. }: &Sentence) -> Result<()> {
    let file = &location.source.name;
    if let Some(judgement) = judgement_of(directive) {
        let (functor, syntax) = judgement?;
        defined(rules, functor)?.syntax = Some(syntax);
    } else {
        match directive.parts() {
            Some(("delay", [indicator])) if let Some(functor) = functor_of(indicator) => {
                defined(rules, functor)?.delayed = true;
            }
            Some((kind @ "binder", [indicator, position])) => {
                name(rules, kind, argument_of(indicator, position)?, &Term::atom(DEFAULT_NAME_CLASS))?;
            }
            Some((kind @ ("binder" | "fresh"), [indicator, position, class @ Term::Atom(_)])) => {
                name(rules, kind, argument_of(indicator, position)?, class)?;
            }
            Some(("weight", [Term::Atom(rule), weight])) => {
                let weight = read_weight(weight)?;
                let named = edit_all(rules, |clause| {
                    (clause.is_rule && clause.rule == *rule).then(|| clause.weight = weight).is_some()
                });
                ensure!(named, Absent(format!("no rule is named {rule}")));
            }
            Some(("given", [list])) if let Some(functors) = functors_of(list) => {
                // Mark before checking, so that an inherited declaration still applies to the rest if one was removed.
                give(rules, |predicate| functors.contains(&predicate.functor));
                functors.into_iter().try_for_each(|functor| defined(rules, functor).map(|_| ()))?;
            }
            Some(("given", [])) => {
                give(rules, |it| it.clauses.iter().any(|it| it.sentence.location.source.name == *file))
            }
            Some(("mistake", [Term::Atom(kind), right, wrong, text]))
                if let Some(description) = text.as_text().filter(|_| !right.is_var() && !wrong.is_var()) =>
            {
                let is_plain = kind.as_str().chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it));
                ensure!(is_plain, "a mistake's name has only letters, digits, - and _");
                let (right, wrong, location) = (right.clone(), wrong.clone(), location.clone());
                rules.mistakes.push(Mistake { kind: *kind, right, wrong, description, location });
            }
            Some(("says", [call @ Term::Compound(..), text])) => {
                defined(rules, call.functor().expect("a compound term has a functor"))?;
                Arc::make_mut(&mut rules.wordings).push((call.clone(), Wording::read(text, variables)?));
            }
            Some((kind @ ("says" | "error"), [Term::Atom(rule), value])) => {
                label(rules, *rule, None, &Term::new(kind, [value.clone()]))?;
            }
            Some((kind @ ("says" | "error"), [Term::Atom(rule), Term::Int(premise), value])) => {
                label(rules, *rule, Some(*premise), &Term::new(kind, [value.clone()]))?;
            }
            Some(("feature", [name @ Term::Atom(_), list])) if let Some(members) = atoms_of(list) => {
                members
                    .into_iter()
                    .try_for_each(|rule| label(rules, rule, None, &Term::new("feature", [name.clone()])))?;
            }
            Some(("optional", [Term::Atom(name), text])) if let Some(meaning) = text.as_text() => {
                Arc::make_mut(&mut rules.optional).push((*name, meaning));
            }
            Some(("effort", &[Term::Int(factor @ 1..=1000)])) => rules.effort = Some(factor as u64),
            Some(("set_prolog_flag", [_, value])) => rules.allows_cycles &= *value == Term::atom("false"),
            Some(("explains_itself", [])) => rules.explains_itself = true,
            Some(("mask", [phrase])) if phrase.is_ground() => rules.mask = Some(phrase.clone()),
            Some(("extends" | "include" | "remove", [_]) | ("plain_prolog", [])) => {}
            Some((name, _)) if let Some((_, usage)) = DECLARATIONS.iter().find(|(known, _)| *known == name) => {
                bail!("{name} does not take these arguments; write it as in :- {usage}.")
            }
            _ => bail!("unknown declaration {directive:?}"),
        }
    }
    let is_both = |predicate: &Predicate| predicate.delayed && predicate.syntax.is_some();
    ensure!(!rules.predicates.iter().any(|predicate| is_both(predicate)), "a judgement cannot be delayed");
    Ok(())
}

fn atoms_of(list: &Term) -> Option<Vec<Symbol>> {
    list.as_list().unwrap_or_else(|| vec![list]).into_iter().map(Term::as_atom).collect()
}

/// Labels each clause of a rule or helper, or the premise of each that has this number.
fn label(rules: &mut Rules, rule: Symbol, premise: Option<i64>, label: &Term) -> Result<()> {
    let clauses = (0..rules.predicates.len()).flat_map(|id| rules.clauses(id));
    let is_written = |id: &ClauseId| !matches!(rules.predicates[id.predicate].origin, Origin::Expansion { .. });
    let place = |(id, clause): (ClauseId, &Clause)| match premise {
        Some(number) => Some((id, Some(rules.conditions(clause).nth(usize::try_from(number.checked_sub(1)?).ok()?)?))),
        None => Some((id, None)),
    };
    let places: Vec<_> =
        clauses.filter(|(id, clause)| is_written(id) && clause.rule == rule).filter_map(place).collect();
    let with_premise = premise.map(|number| format!(" and has a premise {number}")).unwrap_or_default();
    ensure!(!places.is_empty(), Absent(format!("no rule is named {rule}{with_premise}")));
    for (id, premise) in places {
        let Clause { labels, premises, variables, .. } = &mut rules.edit(id.predicate).clauses[id.index];
        premise.map_or(labels, |index| &mut premises[index].labels).take(label, variables)?;
    }
    Ok(())
}

fn give(rules: &mut Rules, is_meant: impl Fn(&Predicate) -> bool) {
    for id in 0..rules.predicates.len() {
        if is_meant(&rules.predicates[id]) {
            rules.edit(id).origin = Origin::Library;
            rules.given.push(id);
        }
    }
}

/// The defined predicate that an unknown one was probably meant as.
pub fn meant(unknown: Functor, known: impl Iterator<Item = Functor> + Clone) -> Option<Functor> {
    let public = known.filter(|functor| !functor.name.as_str().ends_with('_'));
    let name = nearest(unknown.name.as_str(), public.clone().map(|functor| functor.name.as_str()))?;
    public.filter(|functor| functor.name.as_str() == name).min_by_key(|functor| functor.arity.abs_diff(unknown.arity))
}

fn defined(rules: &mut Rules, functor: Functor) -> Result<&mut Predicate, Absent> {
    let Some(id) = rules.id(functor) else {
        let near = meant(functor, rules.predicates.iter().map(|predicate| predicate.functor));
        let hint = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
        return Err(Absent(format!("{functor} has no clauses{hint}")));
    };
    Ok(rules.edit(id))
}

/// Runs `edit` on each of the language's own clauses, and returns whether it returned true for any.
fn edit_all(rules: &mut Rules, mut edit: impl FnMut(&mut Clause) -> bool) -> bool {
    let own: Vec<_> =
        (0..rules.predicates.len()).filter(|&id| rules.predicates[id].origin != Origin::Library).collect();
    own.into_iter().fold(false, |any, id| rules.edit(id).clauses.iter_mut().fold(any, |any, clause| edit(clause) | any))
}

/// Adds `binder` or `fresh` to each clause that has the construct in its head, just before the name is first needed.
fn name(rules: &mut Rules, kind: &str, (construct, index): (Functor, usize), class: &Term) -> Result<()> {
    let any = edit_all(rules, |clause| {
        let equated = clause.premises.iter().map(|premise| &premise.goal);
        let equated = equated.filter(|goal| matches!(goal.parts(), Some(("=", [_, _]))));
        let places = clause.head.args().iter().chain(equated.flat_map(Term::args)).flat_map(Term::subterms);
        let whole = Some(&clause.head).filter(|_| construct.name.as_str() != "=");
        let places = whole
            .into_iter()
            .chain(places)
            .filter(|term| term.functor() == Some(construct))
            .map(|term| &term.args()[index]);
        // A name may be wrapped, as in `lam(var(X), E)` or `let(X = E, B)`.
        let first_variable = |place: &Term| place.variables().next().filter(|_| place.as_cons().is_none());
        let items = |place: &'_ Term| place.items().filter(|it| it.is_var()).cloned().collect::<Vec<_>>();
        let names: Vec<Term> =
            places.flat_map(|place| items(place).into_iter().chain(first_variable(place).map(Term::Var))).collect();
        for name in &names {
            let mentions = |premise: &Premise| premise.goal.subterms().any(|term| term == name);
            let position = clause.premises.iter().position(mentions).unwrap_or(clause.premises.len());
            clause.premises.insert(position, Premise::plain(Term::new(kind, [class.clone(), name.clone()])));
        }
        !names.is_empty()
    });
    ensure!(any, Absent(format!("no clause has {construct} in its head, with a variable as argument {}", index + 1)));
    Ok(())
}
