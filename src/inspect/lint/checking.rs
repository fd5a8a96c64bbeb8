//! Checks that loop, that take exponential time, or that have two answers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::{Survey, effort, quoted};
use crate::explain::Explainer;
use crate::explain::trace::{Shower, Trace, Tracer};
use crate::language::Language;
use crate::language::syntax::Role;
use crate::logic::engine::{Cause, Engine, Stop};
use crate::logic::rules::{ClauseId, PredicateId};
use crate::logic::term::{Functor, Path, Term};
use crate::text::diagnostic::Diagnostic;

/// On the compiled engine and on Scryer: how many programs are tried, and the steps for each.
const PROGRAMS: [u64; 2] = [400, 20];
const STEPS: [u64; 2] = [300_000, 20_000];
/// A construct is nested this deep, which takes a few thousand steps when checking is polynomial.
const NESTING: usize = 20;
const TRIES_FOR_A_CONSTRUCT: usize = 3;
const LARGEST_TO_NEST: u32 = 14;

struct Prober<'a> {
    language: &'a Language,
    engine: Engine,
    /// A query that backtracks through every way of checking a program, as happens when its context is ill-typed.
    exhaust: PredicateId,
    two_types: PredicateId,
}

pub fn lint(explainer: &Explainer, survey: &Survey) -> Vec<Diagnostic> {
    let prober = Prober::new(explainer.language);
    let typed = survey.programs.iter().map(|specimen| &specimen.program);
    let mut programs: Vec<&Term> = typed.chain(&survey.undecided).chain(&survey.rejected).collect();
    programs.truncate(effort(explainer.language, PROGRAMS) as usize);
    programs.extend(survey.undecided.iter().min_by_key(|program| program.subterm_count()));
    programs.sort_by_key(|program| program.subterm_count());
    if let Some((program, stop)) = programs.iter().find_map(|program| Some((program, prober.stop(program)?))) {
        return vec![prober.does_not_end(program, &stop)];
    }
    let ambiguous =
        |program: &&Term| prober.ambiguous(program).or_else(|| prober.ambiguous(&prober.with_one_name(program)));
    prober.exponential(&programs).into_iter().chain(programs.iter().find_map(ambiguous)).collect()
}

impl<'a> Prober<'a> {
    fn new(language: &'a Language) -> Prober<'a> {
        let mut rules = language.engine.rules.clone();
        let [program, first, second] = [0, 1, 2].map(Term::Var);
        let check = |program_type: &Term| Term::new("program", [program.clone(), program_type.clone()]);
        let exhaust =
            rules.add_query("exhaust", [([program.clone(), first.clone()], vec![check(&first), Term::atom("fail")])]);
        let both = [first.clone(), second.clone()];
        let body = vec![check(&first), check(&second), Term::new("\\+", [Term::new("=", both.clone())])];
        let two_types = rules.add_query("two_types", [([program.clone(), Term::new("-", both)], body)]);
        Prober { language, engine: language.engine.variant(rules), exhaust, two_types }
    }

    fn steps(&self) -> u64 {
        effort(self.language, STEPS) * self.engine.rules.effort()
    }

    fn stop(&self, program: &Term) -> Option<Stop> {
        self.engine
            .solve(self.exhaust, program, self.steps())
            .err()
            .filter(|stop| !matches!(stop.cause, Cause::Uncovered(_)))
    }

    fn traced<R>(&self, program: &Term, read: impl FnOnce(&Trace) -> R) -> R {
        let tracer = Tracer::new(&self.engine);
        read(&tracer.watch(FxHashSet::default(), |engine| engine.solve(self.exhaust, program, self.steps())).1)
    }

    fn does_not_end(&self, program: &Term, stop: &Stop) -> Diagnostic {
        let shower = Shower(self.language);
        // For a loop, blame the call that is most frequent on the stack. For an error, blame the innermost call.
        let culprit = self.traced(program, |trace| {
            let stack: Vec<_> = trace.last_stack().filter_map(|event| trace.call(event)).collect();
            let mut counts: FxHashMap<(ClauseId, usize), usize> = FxHashMap::default();
            stack.iter().for_each(|call| *counts.entry(shower.written(*call)).or_default() += 1);
            let weight = |call: &&_| if stop.cause == Cause::OutOfSteps { counts[&shower.written(**call)] } else { 0 };
            stack
                .iter()
                .rev()
                .max_by_key(weight)
                .map(|call| (shower.name(*call), shower.location(*call), self.helper_of(call.goal)))
        });
        let name = culprit.as_ref().map_or_else(|| format!("rule {}", stop.rule), |(name, ..)| name.clone());
        let diagnostic = match &stop.cause {
            Cause::OutOfSteps if let Some((.., Some(helper))) = &culprit => Diagnostic::error(
                "loop",
                format!("checking does not end: {helper} makes up terms without end, at {name}"),
            )
            .help(
                "checking calls it while its argument is unknown. Write generating(Goal) if only generation needs it",
            ),
            Cause::OutOfSteps => {
                Diagnostic::error("loop", format!("checking does not end: it keeps returning to {name}")).help(
                    "each premise must be about a smaller phrase, or a type that is already known. Fold a rule such as \
                 subsumption into the premises that need it",
                )
            }
            _ => Diagnostic::error("loop", format!("checking stops at {name}: {stop}"))
                .help("move the premise after those that give its variables their values"),
        };
        let diagnostic = diagnostic.note(format!("for example in {}", quoted(self.language, program)));
        culprit.into_iter().fold(diagnostic, |diagnostic, (_, place, _)| diagnostic.at(place))
    }

    /// The predicate that a goal calls, if that recurs down a term and checks no phrase.
    fn helper_of(&self, goal: &Term) -> Option<Functor> {
        let plan = &self.engine.plan.predicates[self.engine.rules.called_by(goal)?];
        goal.functor().filter(|_| !plan.sized && !plan.structural.is_empty())
    }

    /// Nests each construct in itself, around a well-typed phrase and around one that no rule fits.
    fn exponential(&self, programs: &[&Term]) -> Vec<Diagnostic> {
        let (mut tries, mut found) = (FxHashMap::<(Term, Path), usize>::default(), Vec::new());
        let largest = self.language.engine.least_size().saturating_add(LARGEST_TO_NEST);
        for &program in programs.iter().filter(|program| self.language.sorts.size(program) <= largest) {
            let nodes = self.language.syntax.outline(program);
            for (index, outer) in nodes.iter().enumerate().filter(|(_, node)| matches!(node.role, Role::Phrase(_))) {
                let mut covered = index;
                for (position, inner) in nodes.iter().enumerate().take(outer.end).skip(index + 1) {
                    if inner.role != outer.role || position < covered {
                        continue;
                    }
                    covered = inner.end;
                    let hole = &inner.path[outer.path.len()..];
                    let count = tries.entry((construct(outer.term), hole.to_vec())).or_default();
                    *count += 1;
                    let nested = |core: Term| {
                        program
                            .replaced(&outer.path, (0..NESTING).fold(core, |core, _| outer.term.replaced(hole, core)))
                    };
                    let cores = [inner.term.clone(), Term::atom("$wrong")]
                        .into_iter()
                        .filter(|_| *count <= TRIES_FOR_A_CONSTRUCT);
                    found.extend(cores.map(nested).find_map(|nested| self.repeats_work(&nested, outer.term, program)));
                }
            }
        }
        found
    }

    fn repeats_work(&self, nested: &Term, construct: &Term, program: &Term) -> Option<Diagnostic> {
        self.stop(nested).filter(|stop| stop.cause == Cause::OutOfSteps)?;
        let rules = &self.language.engine.rules;
        let is_about_it = |id: &ClauseId| {
            rules.predicates[id.predicate]
                .syntax
                .is_some_and(|it| rules.clause(*id).head.args()[it].functor() == construct.functor())
        };
        // Count rule uses, not steps: a type that doubles at each level takes many steps, but that is no fault of the
        // rules.
        let busy = self.traced(nested, |trace| {
            let mut counts = std::collections::BTreeMap::<ClauseId, usize>::new();
            let recurring = trace.frames.iter().filter_map(|frame| frame.caller).filter_map(|event| trace.call(event));
            let recurring = recurring.filter(|call| self.language.engine.plan.is_sized(rules, call.goal));
            recurring
                .map(|call| Shower(self.language).written(call).0)
                .filter(is_about_it)
                .for_each(|id| *counts.entry(id).or_default() += 1);
            counts.into_iter().filter(|(_, count)| *count > 4 * NESTING * NESTING).map(|(id, _)| id).collect::<Vec<_>>()
        });
        let names: Vec<&str> = busy.iter().map(|&id| rules.clause(id).rule.as_str()).collect();
        let (culprit, help) = match names[..] {
            [] => return None,
            [name] => (format!("rule {name} checks"), "check each part once, and then look at its type"),
            _ => (
                format!("rules {} check", names.join(" and ")),
                "make them one rule that checks each part once, and let a helper relate the types",
            ),
        };
        let message =
            format!("checking takes exponential time: {culprit} the same phrase again at each level of nesting");
        let warning =
            busy.iter().fold(Diagnostic::warning("exponential", message), |it, &id| it.at(rules.clause(id).location()));
        Some(
            warning
                .note(format!(
                    "{NESTING} levels of a construct of this program are too many: {}",
                    quoted(self.language, program)
                ))
                .help(help),
        )
    }

    /// Gives all names of a class the same spelling, so that every binding shadows those around it.
    fn with_one_name(&self, program: &Term) -> Term {
        let syntax = &self.language.syntax;
        syntax.outline(program).iter().fold(program.clone(), |renamed, node| match node.role {
            Role::Token(class) if syntax.is_name(class) => renamed.replaced(&node.path, syntax.pool(class)[0].clone()),
            _ => renamed,
        })
    }

    fn ambiguous(&self, program: &Term) -> Option<Diagnostic> {
        let (language, rules) = (self.language, &self.language.engine.rules);
        let solution = self.engine.solve(self.two_types, program, effort(language, STEPS)).ok()??;
        let [first, second] = [0, 1].map(|index| language.type_text(&solution.output.args()[index]));
        let warning = Diagnostic::warning("ambiguous", "a program has two types, of which checking reports the first")
            .note(format!("{} has type {first}, and also {second}", quoted(language, program)));
        let readers =
            solution.rules.iter().filter(|&&id| language.engine.plan.clause(id).reads_name).map(|&id| rules.clause(id));
        let mut reads = readers.flat_map(|clause| clause.calls().map(move |call| (clause, call)));
        Some(match reads.find(|(_, call)| !rules.is_lookup(call)) {
            Some((clause, call)) => warning.at(clause.sentence.place_of(call)).help(
                "this may find a binding that another shadows. Use lookup/3, or drop the old binding when adding one",
            ),
            None => warning
                .at(rules.clause(*solution.rules.last()?).location())
                .help("make the rules for one construct exclude each other"),
        })
    }
}

/// A phrase's constructor with its constants, such as its operator.
fn construct(term: &Term) -> Term {
    let is_operator = |arg: &Term| {
        arg.as_atom().is_some_and(|name| name.as_str().len() > 1 || !name.as_str().starts_with(char::is_alphabetic))
    };
    term.with_args(term.args().iter().map(|arg| if is_operator(arg) { arg.clone() } else { Term::NIL }))
}
