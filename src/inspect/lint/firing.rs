//! Rules that no program uses, and premises that do not run backwards.

use rustc_hash::FxHashMap;

use super::survey::{Sighting, Survey, quoted};
use crate::explain::trace::Shower;
use crate::explain::{Explainer, Tree};
use crate::language::Language;
use crate::logic::engine::{Cause, Engine};
use crate::logic::rules::{Builtin, Callee, ClauseId, Direction, Goal, Origin};
use crate::logic::term::{Symbol, Term};
use crate::programs::generate::{Exploration, STAGES};
use crate::text::diagnostic::{Diagnostic, nearest};

const BACKWARDS: &str = "cannot-run-backwards";
const WAIT: &str = "when generating, its variables may have no values yet. Write dif(A, B) or absent(X, Xs), which wait, \
                    or move it after the premises that give the values, or wrap it in when(ground(...), Goal)";
/// Any negation makes some derived programs fail the forward check, so a premise is reported only when it rejects this
/// share of its rule's programs.
const REJECTED_SHARE: f32 = 0.2;
const REJECTED_LEAST: usize = 3;

pub fn lint(explainer: &Explainer, survey: &mut Survey, checks_end: bool) -> Vec<Diagnostic> {
    let (language, rules) = (explainer.language, &explainer.language.engine.rules);
    let mut found = Vec::new();
    // Some rules need a declaration and a use that fits it, which only exploration makes.
    let exploration = Exploration::new(u32::MAX, None, 0);
    let is_explored = |id: ClauseId| (0..STAGES - 1).any(|stage| exploration.corpus(language, stage).uses(id));
    let predicates = rules.reachable([rules.program()], Direction::Checking);
    let clauses = predicates.into_iter().filter(|&id| rules.predicates[id].origin == Origin::Language);
    for (id, clause) in clauses.flat_map(|id| rules.clauses(id)).filter(|(_, clause)| clause.weight > 0.0) {
        let is_needed = clause.is_rule || id.predicate == rules.program() && survey.programs.is_empty();
        if is_needed && checks_end && !(clause.is_rule && survey.has_used(language, id)) {
            found.extend(never_fires(language, survey, id).filter(|_| !is_explored(id)));
        }
    }
    // Where one test keeps all programs from being made, the other rules are not to blame.
    if survey.programs.is_empty() && found.iter().any(|diagnostic| diagnostic.code == Some(BACKWARDS)) {
        found.retain(|diagnostic| diagnostic.code == Some(BACKWARDS));
    }
    let causes = [stops(language, survey), rejections(explainer, survey)].concat();
    let has_a_cause = |diagnostic: &Diagnostic| {
        let place = |diagnostic: &Diagnostic| diagnostic.location().map(ToString::to_string);
        causes.iter().any(|cause| place(cause) == place(diagnostic))
    };
    found.retain(|diagnostic| !has_a_cause(diagnostic));
    [found, causes].concat()
}

fn never_fires(language: &Language, survey: &mut Survey, id: ClauseId) -> Option<Diagnostic> {
    let losses = |survey: &Survey| survey.rejected.len() + survey.unprintable.len() + survey.undecided.len();
    let (clause, lost_before) = (language.engine.rules.clause(id), losses(survey));
    let example = survey.seek(language, id);
    let warning =
        |reason: &str| Diagnostic::warning("never-fires", format!("rule {} never fires: {reason}", clause.rule));
    Some(match (survey.clauses.get(&id), example) {
        (_, Some(_)) if !clause.is_rule || survey.has_used(language, id) => return None,
        (_, Some(example)) => warning("checking always finds another rule first")
            .at(clause.location())
            .note(format!("for example in {}", quoted(language, &example.program)))
            .help("put it before the more general rule, or remove it"),
        // Attempts at this rule were lost for reasons that other lints report.
        _ if losses(survey) > lost_before => return None,
        (Some(progress), _) if let (false, Some((_, sighting))) = (progress.has_exited, &progress.furthest) => {
            stopped_by(language, test_within(language, survey, sighting).unwrap_or(sighting), warning)
        }
        _ if survey.programs.is_empty() => return None,
        _ => with_guess(
            language,
            &clause.head,
            warning("no whole program has a use for its conclusion").at(clause.location()),
        ),
    })
}

/// Whether a goal tests something that is not known yet.
fn is_an_early_test(language: &Language, sighting: &Sighting) -> bool {
    let goal = sighting.call().goal;
    let callee = goal.functor().map(|functor| language.engine.rules.callee(functor));
    let is_test = matches!(Goal::of(goal), Goal::Not(_))
        || matches!(callee, Some(Callee::Builtin(builtin)) if !matches!(builtin, Builtin::Unify | Builtin::Dif));
    is_test && !sighting.instance.is_ground()
}

/// Such a test in the helpers that a goal calls, at which one of their clauses always stopped.
fn test_within<'s>(language: &Language, survey: &'s Survey, sighting: &Sighting) -> Option<&'s Sighting> {
    let Engine { rules, plan, .. } = &language.engine;
    let helper = rules.called_by(sighting.call().goal).filter(|&id| !plan.predicates[id].sized);
    let helpers = rules.reachable(helper, Direction::Generating);
    let progress = helpers.into_iter().flat_map(|id| rules.clauses(id)).filter_map(|(id, _)| survey.clauses.get(&id));
    let stops = progress.filter(|it| !it.has_exited).filter_map(|it| it.furthest.as_ref());
    stops.map(|(_, stop)| stop).find(|stop| is_an_early_test(language, stop))
}

fn stopped_by(language: &Language, sighting: &Sighting, warning: impl Fn(&str) -> Diagnostic) -> Diagnostic {
    let (shower, call) = (Shower(language), sighting.call());
    let premise = shower.premise_number(call).map_or("this premise".to_owned(), |number| format!("premise {number}"));
    if is_an_early_test(language, sighting) {
        let clause = language.engine.rules.clause(shower.written(call).0);
        let premise = if clause.is_rule { premise } else { format!("{premise} of {}", clause.functor()) };
        let warning = warning(&format!("{premise} cannot run backwards")).at(shower.location(call));
        return Diagnostic { code: Some(BACKWARDS), ..warning }.help(WAIT);
    }
    let mut warning = warning(&format!("{premise} never holds")).at(shower.location(call));
    let bindings = shower.bindings(call, &sighting.instance);
    warning.notes.extend((!bindings.is_empty()).then(|| format!("for example where {}", bindings.join(", "))));
    with_guess(language, call.goal, warning)
}

/// Adds help that suggests a spelling for a constructor that only one clause has, since that is likely a typo.
fn with_guess(language: &Language, goal: &Term, warning: Diagnostic) -> Diagnostic {
    let own = language.engine.rules.predicates.iter().filter(|predicate| predicate.origin == Origin::Language);
    let clauses: Vec<&Term> =
        own.flat_map(|predicate| &predicate.clauses).map(|clause| &clause.sentence.term).collect();
    let clauses_with =
        |part: &Term| clauses.iter().filter(|it| it.subterms().any(|other| other.functor() == part.functor())).count();
    let common: Vec<_> = clauses
        .iter()
        .flat_map(|it| it.subterms())
        .filter(|part| clauses_with(part) > 1)
        .filter_map(Term::functor)
        .collect();
    let parts = goal.args().iter().flat_map(Term::subterms).filter(|part| clauses_with(part) == 1);
    let guess = parts.filter_map(Term::functor).find_map(|lone| {
        let names = || common.iter().map(|functor| functor.name.as_str()).filter(|name| name.len() > 2);
        let near = nearest(lone.name.as_str(), names())
            .or_else(|| names().find(|name| lone.name.as_str().starts_with(name)))?;
        let near = common.iter().find(|functor| functor.name.as_str() == near)?;
        Some(format!("no other clause has {lone}; did you mean {near}?"))
    });
    warning.help(
        guess.unwrap_or_else(|| "compare its types with those that the other rules conclude and ask for".to_owned()),
    )
}

fn stops(language: &Language, survey: &Survey) -> Vec<Diagnostic> {
    let shower = Shower(language);
    let mut endless: FxHashMap<(ClauseId, usize), usize> = FxHashMap::default();
    let diagnostic = |(sighting, cause): &(Sighting, Cause)| {
        let (call, name) = (sighting.call(), shower.name(sighting.call()));
        let (message, help) = match cause {
            Cause::OutOfSteps => {
                let count = endless.entry(shower.written(call)).and_modify(|count| *count += 1).or_insert(1);
                // Retries after a later premise has failed use up steps too, wherever they happen to run out.
                let can_loop = language.engine.rules.called_by(call.goal).is_some();
                (can_loop && *count > survey.attempts / 10).then_some(())?;
                (
                    format!("{name} does not end when it runs backwards"),
                    "move it after the premises that bound its arguments, or delay its predicate",
                )
            }
            Cause::Error(error) | Cause::Uncovered(error) => (format!("{name} cannot run backwards: {error}"), WAIT),
            Cause::RunTimeError(_) => (format!("{name} raises a run-time error"), "run_time_error/1 is for eval.pl"),
        };
        Some(Diagnostic::warning(BACKWARDS, message).at(shower.location(call)).help(help))
    };
    survey.stops.iter().filter_map(diagnostic).collect()
}

fn rejections(explainer: &Explainer, survey: &Survey) -> Vec<Diagnostic> {
    let (language, shower) = (explainer.language, Shower(explainer.language));
    let mut rejected: Vec<&Term> = survey.rejected.iter().collect();
    rejected.sort_by_key(|program| program.subterm_count());
    let failures: Vec<_> =
        rejected.into_iter().filter_map(|it| Some((it, explainer.failure(&Tree::new(it))?.premise))).collect();
    let accepted = |rule: Symbol| {
        let typings = survey.programs.iter().filter_map(|specimen| specimen.verdict.typing());
        typings.filter(|typing| typing.rules.contains(&rule) || rule.as_str() == "program").count()
    };
    let diagnostic = |&(program, call): &(&Term, _)| {
        let count = failures.iter().filter(|(_, other)| shower.written(*other) == shower.written(call)).count();
        let all = count + accepted(language.engine.rules.clause(shower.written(call).0).rule);
        let message = format!(
            "{} holds when generating, but then fails the check, in {count} of {all} programs",
            shower.name(call)
        );
        let warning = Diagnostic::warning(BACKWARDS, message).at(shower.location(call));
        let help = "look for a cut, an if-then-else or a negation that decides before the program is known, or for a name \
                    with no binder(X)";
        (count >= REJECTED_LEAST && count as f32 >= REJECTED_SHARE * all as f32)
            .then(|| warning.note(format!("for example in {}", quoted(language, program))).help(help))
    };
    failures.iter().filter_map(diagnostic).collect()
}
