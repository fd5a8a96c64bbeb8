//! Attempts to generate small programs, and records the outcome of each for the lints.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::trace::{Call, Tracer};
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{Cause, EngineKind};
use crate::logic::rules::{ClauseId, Usage};
use crate::logic::term::Term;
use crate::programs::generate::{Flaw, Goal, Search, Specimen};

/// On the compiled engine and on Scryer: the attempts at any program, and those at one that uses a given rule.
const ATTEMPTS: [u64; 2] = [600, 40];
const ATTEMPTS_FOR_A_RULE: [u64; 2] = [400, 15];
/// How many nodes more than the smallest program an attempt may have. Attempts cycle through these values.
const ROOM: [u32; 3] = [5, 12, 30];

#[derive(Default)]
pub struct Survey {
    pub attempts: usize,
    /// Well-typed by the forward check.
    pub programs: Vec<Specimen>,
    /// Derived, but rejected by the forward check, or beyond its steps.
    pub rejected: Vec<Term>,
    pub undecided: Vec<Term>,
    /// Derived, but with no text.
    pub unprintable: Vec<Term>,
    /// Where generation stopped, and why.
    pub stops: Vec<(Sighting, Cause)>,
    pub clauses: FxHashMap<ClauseId, Progress>,
}

/// The furthest that generation has got through a clause in any attempt.
#[derive(Default)]
pub struct Progress {
    pub has_exited: bool,
    /// The furthest call reached, with the number of calls before it.
    pub furthest: Option<(usize, Sighting)>,
}

/// A call as it stood in one attempt.
pub struct Sighting {
    clause: ClauseId,
    premise: usize,
    goal: Term,
    pub instance: Term,
}

impl Sighting {
    pub fn call(&self) -> Call<'_> {
        Call { clause: self.clause, premise: self.premise, goal: &self.goal }
    }
}

impl Survey {
    pub fn of_language(language: &Language) -> Survey {
        let mut survey = Survey::default();
        let tracer = Tracer::new(&language.engine.variant(language.engine.rules.clone().run_backwards()));
        for attempt in 0..effort(language, ATTEMPTS) {
            survey.attempt(language, &tracer, attempt, None);
        }
        survey
    }

    pub fn has_used(&self, language: &Language, rule: ClauseId) -> bool {
        let name = language.engine.rules.clause(rule).rule;
        self.programs.iter().filter_map(|specimen| specimen.verdict.typing()).any(|typing| typing.rules.contains(&name))
    }

    /// Aims at programs that use a rule, until the forward check uses it. Gives the first that was well-typed.
    pub fn seek(&mut self, language: &Language, rule: ClauseId) -> Option<Specimen> {
        let mut rules = language.engine.rules.clone().run_backwards();
        let copy = crate::logic::rules::Clause { usage: Usage::Once, ..rules.clause(rule).clone() };
        rules.edit(rule.predicate).clauses.push(copy);
        let (tracer, known) = (Tracer::new(&language.engine.variant(rules)), self.programs.len());
        for attempt in 0..effort(language, ATTEMPTS_FOR_A_RULE) {
            if self.attempt(language, &tracer, attempt, Some(rule)) && self.has_used(language, rule) {
                break;
            }
        }
        self.programs[known..].iter().min_by_key(|specimen| specimen.size).cloned()
    }

    /// Makes one attempt, and returns whether it gave a program. `copied` is the rule that `seek` appended a copy of.
    fn attempt(&mut self, language: &Language, tracer: &Tracer, attempt: u64, copied: Option<ClauseId>) -> bool {
        let most = language.engine.least_size().min(u32::from(u16::MAX)) + ROOM[attempt as usize % ROOM.len()];
        let search = Search::new(language, &[], 0..=most, None);
        let run = |detailed| {
            let choices = &mut Choices::seeded(0, attempt);
            tracer.watch(detailed, |engine| engine.sample(&search.target(Goal::WellTyped, choices), choices))
        };
        let original = |id: ClauseId| {
            copied.filter(|_| id.index == language.engine.rules.predicates[id.predicate].clauses.len()).unwrap_or(id)
        };
        let (derived, trace) = run(FxHashSet::default());
        trace
            .frames
            .iter()
            .for_each(|frame| self.clauses.entry(original(frame.clause)).or_default().has_exited |= frame.has_exited);
        let is_news = |clause: ClauseId, calls: usize, clauses: &FxHashMap<ClauseId, Progress>| {
            let Progress { has_exited, furthest } = &clauses[&original(clause)];
            !has_exited && furthest.as_ref().is_none_or(|(before, _)| calls > *before)
        };
        let failures = trace.frames.iter().filter_map(|frame| Some((frame.clause, frame.furthest?)));
        let news: Vec<_> = failures.filter(|(clause, (_, calls))| is_news(*clause, *calls, &self.clauses)).collect();
        let last_call = trace.last_stack().next().filter(|_| derived.is_err());
        let wanted: FxHashSet<usize> = news.iter().map(|(_, (event, _))| *event).chain(last_call).collect();
        let trace = if wanted.is_empty() { trace } else { run(wanted).1 };
        let sighting = |event: usize| {
            let (Call { clause, premise, goal }, detail) =
                (trace.events.get(event).and_then(|_| trace.call(event))?, &trace.events[event].detail);
            Some(Sighting { clause: original(clause), premise, goal: goal.clone(), instance: detail.clone()? })
        };
        for (clause, (event, calls)) in news {
            if let Some(sighting) = sighting(event).filter(|_| is_news(clause, calls, &self.clauses)) {
                self.clauses.entry(original(clause)).or_default().furthest = Some((calls, sighting));
            }
        }
        self.attempts += 1;
        match derived {
            Ok(Some(derived)) => return self.verify(language, &search, &derived, &mut Choices::seeded(1, attempt)),
            Ok(None) => {}
            Err(stop) => self.stops.extend(last_call.and_then(sighting).map(|sighting| (sighting, stop.cause))),
        }
        false
    }

    fn verify(&mut self, language: &Language, search: &Search, derived: &Term, choices: &mut Choices) -> bool {
        let before = self.programs.len();
        match search.verify(Goal::WellTyped, derived, choices) {
            Ok(specimen) => self.programs.push(specimen),
            Err(Flaw::Rejected(program)) => self.rejected.push(program),
            Err(Flaw::NoSyntax(program)) => self.unprintable.push(program),
            Err(Flaw::Stopped(_)) => self.undecided.extend(language.syntax.fill(derived, choices)),
            Err(Flaw::Malformed(_) | Flaw::Unwanted) => {}
        }
        self.programs.len() > before
    }
}

pub fn effort(language: &Language, [compiled, scryer]: [u64; 2]) -> u64 {
    if language.engine.kind() == EngineKind::Compiled { compiled } else { scryer }
}

/// A program on one line, as the language or else as Prolog writes it.
pub fn quoted(language: &Language, program: &Term) -> String {
    crate::text::abridged(&language.syntax.print_program(program).unwrap_or_else(|_| format!("{program:?}")), 200)
}
