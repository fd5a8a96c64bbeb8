//! Mistakes in the use of helpers: a wrong version of a library predicate, a bound off by one, a substitution
//! skipped or done one variable at a time.

use super::Effect;
use super::draft::{Draft, HIGH_VARIETY, require_unproved};
use super::subject::{CallSite, Part, Subject};
use crate::logic::rules::{Direction, Origin, Predicate, PredicateId};
use crate::logic::term::{Functor, Symbol, Term};

/// A library predicate, its wrong version, the mutant's name, its effect, and what it does.
const WRONG_VERSIONS: [(&str, &str, &str, Effect, &str); 16] = [
    ("lookup/3", "lookup_outermost_", "outermost", Effect::Either, "takes the outermost binding of a name"),
    ("lookup/3", "lookup_nearest_", "nearest", Effect::Either, "takes the nearest binding, whatever its name,"),
    ("member/2", "member_first_", "first-only", Effect::Strict, "looks only at the first element"),
    ("select/3", "select_first_", "in-order", Effect::Strict, "requires the elements in order"),
    ("select/3", "select_again_", "repeats", Effect::Lax, "lets an element be taken twice"),
    ("permutation/2", "=", "in-order", Effect::Strict, "requires the elements in order"),
    ("nth1/3", "nth0", "off-by-one", Effect::Either, "counts from 0"),
    ("nth0/3", "nth1", "off-by-one", Effect::Either, "counts from 1"),
    ("nth1/3", "nth1_first_", "always-first", Effect::Either, "takes the first element, whatever the index,"),
    ("nth1/3", "nth1_from_end_", "from-the-end", Effect::Either, "counts from the end"),
    ("pairs_keys_values/3", "pairs_keys_fewer_values_", "too-few", Effect::Lax, "accepts fewer values than keys"),
    ("copy_term/2", "=", "monomorphic", Effect::Strict, "makes no copy, so that all uses must have one type,"),
    ("</2", "=<", "off-by-one", Effect::Either, "accepts equal numbers"),
    (">/2", ">=", "off-by-one", Effect::Either, "accepts equal numbers"),
    ("=</2", "<", "off-by-one", Effect::Either, "refuses equal numbers"),
    (">=/2", ">", "off-by-one", Effect::Either, "refuses equal numbers"),
];

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let sites = subject.call_sites().into_iter().filter(|_| !subject.is_expansion());
    sites
        .flat_map(|site| {
            let wrong = wrong_versions(subject, &site);
            let others = [one_more, skipped, too_general].into_iter().filter_map(move |mutate| mutate(subject, &site));
            wrong.into_iter().chain(others)
        })
        .collect()
}

fn replaced(subject: &Subject, site: &CallSite, call: Term, kind: &str, effect: Effect, description: String) -> Draft {
    let mut mutated = subject.clause.clone();
    site.replace_in(&mut mutated, call);
    Draft::new(subject, Some(site.premise), kind, effect, description).replacing(subject, mutated, Some(site.premise))
}

fn wrong_versions(subject: &Subject, site: &CallSite) -> Vec<Draft> {
    let is_own = site.callee.is_some_and(|id| subject.rules().predicates[id].origin != Origin::Library);
    let has_written_list = site.call.args().iter().any(|arg| arg.as_list().is_some());
    let Some(called) = site.call.functor().filter(|_| !is_own && !has_written_list).map(|functor| functor.to_string())
    else {
        return Vec::new();
    };
    let versions = WRONG_VERSIONS.into_iter().filter(|(original, ..)| *original == called);
    let draft = |(_, wrong, kind, effect, what): (&str, &str, &str, Effect, &str)| {
        replaced(
            subject,
            site,
            Term::new(wrong, site.call.args().to_vec()),
            kind,
            effect,
            format!("{what} {}", subject.occasion(site)),
        )
    };
    versions.map(draft).collect()
}

fn one_more(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let ("is", [_, expression]) = site.call.parts()? else { return None };
    let call = site.call.replaced(&[1], Term::new("+", [expression.clone(), Term::Int(1)]));
    Some(replaced(
        subject,
        site,
        call,
        "off-by-one",
        Effect::Either,
        format!("is off by one {}", subject.occasion(site)),
    ))
}

/// `copy_term(Fixed-General, Fixed-Instance)` is how rules instantiate a type and keep some of its variables.
fn too_general(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let ("copy_term", [original, copy]) = site.call.parts()? else { return None };
    let (("-", [fixed, general]), ("-", [kept, instance])) = (original.parts()?, copy.parts()?) else { return None };
    let call = Term::new("copy_term", [general.clone(), instance.clone()]);
    let description = format!("generalises the variables of {} too", subject.show(fixed));
    (fixed == kept).then(|| replaced(subject, site, call, "too-general", Effect::Lax, description).varied(HIGH_VARIETY))
}

/// The input and the output of a call that turns a term into another of its sort, and gives nothing else.
fn transformation<'a>(subject: &Subject<'a>, site: &CallSite<'a>) -> Option<(Part<'a>, Part<'a>)> {
    let (inputs, outputs): (Vec<Part>, Vec<Part>) =
        subject.arguments(site).into_iter().partition(|part| subject.is_input(part));
    let [output] = &outputs[..] else { return None };
    let input = inputs.into_iter().rfind(|input| input.sort.is_some() && input.sort == output.sort)?;
    (site.callee.is_some() && !subject.is_sized(site.premise) && !subject.is_environment(output.sort))
        .then(|| (input, output.clone()))
}

fn skipped(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let (input, output) = transformation(subject, site)?;
    let description = format!(
        "takes {} unchanged for {}, where {}",
        subject.show_part(&input),
        subject.show_part(&output),
        subject.call_claim(site)
    );
    Some(replaced(
        subject,
        site,
        Term::new("=", [output.term.clone(), input.term.clone()]),
        "skipped",
        Effect::Either,
        description,
    ))
}

/// The positions of the mapping, the input and the output, in a helper that substitutes.
type Substitution = (PredicateId, [usize; 3]);

/// Mutants that make a simultaneous substitution replace one variable after another, at all of its call sites.
pub fn mutate_substitutions(subjects: &[Subject]) -> Vec<Draft> {
    let mut calls: Vec<(Substitution, &Subject, CallSite)> = Vec::new();
    for subject in subjects {
        calls.extend(
            subject.call_sites().into_iter().filter_map(|site| Some((substitution(subject, &site)?, subject, site))),
        );
    }
    let mut substitutions: Vec<Substitution> = calls.iter().map(|(substitution, ..)| *substitution).collect();
    substitutions.sort_unstable();
    substitutions.dedup();
    let drafts = substitutions.into_iter().filter_map(|substitution| {
        let helper = subjects.iter().find(|subject| subject.id.predicate == substitution.0)?;
        let description =
            "substitutes one variable after another, so that a later one is replaced inside an earlier one's type";
        let draft = Draft::new(helper, None, "sequential", Effect::Either, String::new());
        let mut draft = Draft { case: None, description: description.to_owned(), ..draft };
        let sequential = one_at_a_time(helper, substitution.1);
        for subject in subjects {
            let mut mutated = None;
            for (_, _, site) in
                calls.iter().filter(|(called, caller, _)| *called == substitution && caller.id == subject.id)
            {
                let call = Term::new(sequential.functor.name, site.call.args().to_vec());
                site.replace_in(mutated.get_or_insert_with(|| subject.clause.clone()), call.clone());
                let mut provocation = subject.clause.clone();
                site.replace_in(&mut provocation, call);
                require_unproved(&mut provocation, site.premise, subject.goal(site.premise));
                draft = draft.provoking(subject, provocation);
            }
            draft.patch.edits.extend(mutated.map(|clause| (subject.id, vec![clause])));
        }
        draft.patch.helpers.push(sequential);
        Some(draft)
    });
    drafts.collect()
}

/// The substitution helper that a call invokes, unless the call is part of that helper's own recursion.
fn substitution<'a>(subject: &Subject<'a>, site: &CallSite<'a>) -> Option<Substitution> {
    let (rules, sorts) = (subject.rules(), subject.analysis.sorts);
    let callee = site.callee.filter(|&id| rules.predicates[id].origin == Origin::Language)?;
    let (input, output) = transformation(subject, site).filter(|(input, _)| subject.is_type(input.sort))?;
    let maps_to_types = |part: &Part| {
        let mut pairs =
            part.sort.and_then(|sort| sorts.element(sort)).into_iter().flat_map(|element| sorts.constructors(element));
        pairs.any(|(_, parts)| parts.len() == 2 && Some(parts[1]) == input.sort)
    };
    let mapping = subject.arguments(site).into_iter().find(maps_to_types)?;
    let is_inside = rules.reachable([callee], Direction::Checking).contains(&subject.id.predicate);
    (!is_inside).then_some((callee, [mapping.path[0], input.path[0], output.path[0]]))
}

/// A predicate with the helper's arguments that calls it once for each pair of the mapping.
fn one_at_a_time(helper: &Subject, [mapping, input, output]: [usize; 3]) -> Predicate {
    let mut template = helper.clause.clone();
    let original = helper.predicate.functor;
    let others: Vec<Term> = (0..original.arity).map(|_| template.new_variable("Other")).collect();
    let [pair, pairs, first, next, last] =
        ["Pair", "Pairs", "First", "Next", "Last"].map(|name| template.new_variable(name));
    let call = |name: Symbol, list: Term, from: &Term, to: &Term| {
        let mut args = others.clone();
        (args[mapping], args[input], args[output]) = (list, from.clone(), to.clone());
        Term::new(name, args)
    };
    let name = Symbol::new("$one_at_a_time");
    let steps =
        [call(original.name, Term::list([pair.clone()]), &first, &next), call(name, pairs.clone(), &next, &last)];
    let clauses = vec![
        template.helper(call(name, Term::NIL, &first, &first), []),
        template.helper(call(name, Term::cons(pair, pairs), &first, &last), steps),
    ];
    Predicate {
        functor: Functor::new(name, original.arity),
        clauses,
        origin: Origin::Library,
        syntax: None,
        delayed: false,
    }
}
