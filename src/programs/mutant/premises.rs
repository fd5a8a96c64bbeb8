//! Mistakes of omission: a premise dropped, a failure excused, a test not made, a case missing.

use rustc_hash::FxHashMap;

use super::Effect;
use super::alternatives::{Alternative, alternatives};
use super::demands::demands;
use super::draft::{Draft, HIGH_VARIETY, LOW_VARIETY, conjunction, if_then_else, spelt_out};
use super::subject::{Analysis, Subject};
use crate::logic::rules::{Clause, ClauseId, Direction, Goal, Origin, Premise};
use crate::logic::term::Term;

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    if subject.is_expansion() {
        return Vec::new();
    }
    let of_premises = subject.conditions().flat_map(|premise| [dropped(subject, premise), excused(subject, premise)]);
    let branches = subject.conditions().flat_map(|premise| one_branch(subject, premise));
    of_premises.chain([missing_case(subject)]).flatten().chain(missing_alternatives(subject)).chain(branches).collect()
}

/// Mutants that always take one branch of an if-then-else whose condition binds nothing, such as the value restriction.
fn one_branch(subject: &Subject, premise: usize) -> Vec<Draft> {
    let Goal::If { condition, then, otherwise: Some(otherwise) } = Goal::of(subject.goal(premise)) else {
        return Vec::new();
    };
    if !subject.is_known(condition, premise) || subject.rules().called_by(condition).is_none() {
        return Vec::new();
    }
    let fails = Term::new("\\+", [condition.clone()]);
    let draft = |(kind, branch, when): (&str, &Term, &Term)| {
        let [mut mutated, mut provocation] = [subject.clause.clone(), subject.clause.clone()];
        mutated.premises[premise].goal = branch.clone();
        provocation.premises[premise].goal = conjunction([when.clone(), branch.clone()]);
        let description = format!("acts as if it were {kind} true that {}", subject.claim(condition));
        let draft = Draft::new(subject, Some(premise), kind, Effect::Either, description);
        draft.checking(subject, [mutated]).provoking(subject, provocation)
    };
    [("always", then, &fails), ("never", otherwise, condition)].map(draft).into()
}

/// Whether the rest of a clause can still run without a premise: all that it needs from that premise is types.
pub fn can_drop(subject: &Subject, premise: usize) -> bool {
    let others: Vec<_> = subject.body_parts().into_iter().filter(|part| part.premise() > Some(premise)).collect();
    subject.defined_by(premise).all(|variable| {
        let mut uses = others.iter().filter(|part| *part.term == Term::Var(variable));
        if subject.is_type(subject.sort_of(variable)) {
            let is_library = |id: usize| subject.rules().predicates[id].origin == Origin::Library;
            !uses.any(|part| {
                part.path.len() == 1
                    && subject.is_input(part)
                    && !part.site.as_ref().and_then(|site| site.callee).is_some_and(is_library)
            })
        } else {
            uses.next().is_none() && subject.clause.head.variables().all(|other| other != variable)
        }
    })
}

fn dropped(subject: &Subject, premise: usize) -> Option<Draft> {
    let goal = subject.goal(premise);
    let is_recursion = subject.rules().called_by(goal) == Some(subject.id.predicate) && subject.is_walker();
    let is_of_types = |variable| subject.is_type(subject.sort_of(variable));
    let only_takes_apart = matches!(goal.parts(), Some(("=", _))) && !goal.variables().any(is_of_types);
    // Dropping a premise that only computes a demanded type would duplicate the `any-type` mutant for that demand.
    let is_demanded = |variable| demands(subject).iter().any(|demand| *demand.term == Term::Var(variable));
    let only_computes_a_demand =
        !subject.is_sized(premise) && subject.defined_by(premise).next().is_some_and(is_demanded);
    if is_recursion || only_takes_apart || only_computes_a_demand || !can_drop(subject, premise) {
        return None;
    }
    let mut mutated = subject.clause.clone();
    mutated.premises[premise].goal = Term::atom("true");
    let description = format!("never checks that {}", subject.premise_claim(premise));
    let draft = Draft::new(subject, Some(premise), "dropped", Effect::Lax, description).omitting(goal);
    let is_lookup = !subject.is_sized(premise) && subject.analysis.plan.clause(subject.id).reads_name;
    let draft = if subject.is_sized(premise) {
        draft.varied(LOW_VARIETY)
    } else if is_lookup {
        draft.varied(HIGH_VARIETY)
    } else {
        draft
    };
    Some(draft.replacing(subject, mutated, Some(premise).filter(|_| !subject.is_sized(premise))))
}

/// Lets a mutant that omits a side condition be provoked by breaking one of that condition's own base cases.
///
/// Without the condition, the term that it checks would be derived from its uses alone, and would seldom be wrong.
pub fn share_provocations(analysis: &Analysis, drafts: &mut [Draft]) {
    let is_base_case =
        |id: &ClauseId| !analysis.plan.predicates[id.predicate].sized && !analysis.plan.clause(*id).recursive;
    let omissions = drafts.iter().filter(|draft| draft.omitted.is_some());
    let base_cases: Vec<(ClauseId, Clause)> =
        omissions.flat_map(|draft| &draft.patch.provocations).filter(|(id, _)| is_base_case(id)).cloned().collect();
    for draft in drafts {
        let callee = draft.omitted.as_ref().and_then(|goal| analysis.rules.called_by(goal));
        let within =
            analysis.rules.reachable(callee.filter(|&id| !analysis.plan.predicates[id].elastic), Direction::Checking);
        draft.patch.provocations.extend(base_cases.iter().filter(|(id, _)| within.contains(&id.predicate)).cloned());
    }
}

/// A mutant that accepts a name or an index that refers to nothing, and gives it any type.
fn excused(subject: &Subject, premise: usize) -> Option<Draft> {
    let sorts = subject.analysis.sorts;
    let is_in_a_list = |variable: u32| {
        subject
            .syntax()
            .is_some_and(|syntax| syntax.subterms().any(|term| term.items().any(|item| *item == Term::Var(variable))))
    };
    let is_token = |variable: &u32| {
        let is_named = |sort| sorts.name_class(sort).is_some() || sorts.constructors(sort).next().is_none();
        subject.sort_of(*variable).is_some_and(is_named) && !is_in_a_list(*variable)
    };
    let first_use = |variable: u32| {
        subject.conditions().find(|&index| subject.goal(index).variables().any(|other| other == variable))
    };
    let token =
        subject.syntax()?.variables().filter(is_token).find(|&variable| first_use(variable) == Some(premise))?;
    if subject.is_sized(premise) || subject.defined_by(premise).next().is_none() {
        return None;
    }
    // The side conditions just before the premise may have several answers, and it is excused only if it fails for all.
    let start = (0..premise).rev().take_while(|&index| !subject.is_sized(index)).last().unwrap_or(premise);
    let checked = |range: std::ops::Range<usize>| {
        conjunction(
            subject.clause.premises[range]
                .iter()
                .filter(|premise| !premise.generating_only)
                .map(|premise| premise.goal.clone()),
        )
    };
    let mut mutated = subject.clause.clone();
    let mut renamed = FxHashMap::default();
    let search = checked(start..premise + 1).map_variables(&mut |variable| {
        if subject.is_known(&Term::Var(variable), start) {
            return Term::Var(variable);
        }
        renamed.entry(variable).or_insert_with(|| mutated.new_variable("_")).clone()
    });
    let rest = if_then_else(search, checked(start..subject.clause.premises.len()), Term::atom("true"));
    mutated.premises.splice(start.., [Premise::plain(rest)]);

    let mut provocation = subject.clause.clone();
    let hole = provocation.new_variable("Other");
    provocation.head = provocation
        .head
        .map_variables(&mut |variable| if variable == token { hole.clone() } else { Term::Var(variable) });
    let description = format!(
        "accepts any {}, even when it is false that {}",
        subject.show(&Term::Var(token)),
        subject.premise_claim(premise)
    );
    Some(
        Draft::new(subject, Some(premise), "excused", Effect::Lax, description)
            .varied(HIGH_VARIETY)
            .checking(subject, [mutated])
            .provoking(subject, provocation),
    )
}

fn missing_case(subject: &Subject) -> Option<Draft> {
    let is_one_of_several = subject.predicate.clauses.len() > 1 && !subject.is_walker();
    let description = || format!("never finds that {}", subject.claim(&subject.clause.head));
    is_one_of_several.then(|| Draft::new(subject, None, "missing", Effect::Strict, description()).checking(subject, []))
}

fn missing_alternatives(subject: &Subject) -> Vec<Draft> {
    let missing = |alternative: Alternative| {
        let (kind, description) =
            (format!("missing-{}", spelt_out(alternative.name)), format!("has no case for `{}`", alternative.name));
        Draft::new(subject, Some(alternative.premise), &kind, Effect::Strict, description)
            .checking(subject, [alternative.others(subject.clause)])
    };
    alternatives(subject).into_iter().map(missing).collect()
}
