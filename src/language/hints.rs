//! Tells whether a program keeps to what the rules say of generated programs: `generating`, `fresh` and `weight(0)`.
//!
//! A derived program does so by construction. One that was edited or shrunk has to be tested.

use rustc_hash::FxHashSet;

use super::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{Engine, EngineKind};
use crate::logic::rules::{Clause, ClauseId, Direction, Origin, Predicate, PredicateId, Premise, Rules, Sort};
use crate::logic::term::{Functor, Symbol, Term};

/// How many derived programs show which hints can be tested, on the compiled engine and on Scryer.
const TRIAL_PROGRAMS: [u64; 2] = [40, 4];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Hint {
    /// The hints of this clause, tested in a derivation.
    InDerivation(ClauseId),
    /// Those of this clause that are about its phrase alone, and so can be tested in an ill-typed program too.
    OfPhrase(ClauseId),
    /// The names in one argument of a constructor all differ.
    Fresh(Functor, usize),
}

#[derive(Default)]
pub struct Hints {
    /// `None` if no clause has a hint.
    tests: Option<Tests>,
    /// The constructors with a `fresh` name, each with the name's position and class.
    fresh: Vec<(Functor, usize, Term)>,
    /// The hints that even derived programs break, because they look at what is not known yet.
    untestable: FxHashSet<Hint>,
}

struct Tests {
    /// The rules, in which the nth hinted clause uses the nth clause of `broken` when its hints do not hold.
    engine: Engine,
    hinted: Vec<ClauseId>,
    broken: PredicateId,
    /// Holds of `Predicate-Phrase` if some clause of that predicate takes the phrase and its hints allow it.
    allows: PredicateId,
    /// The patterns of the clauses that have hints about their phrase.
    phrases: Vec<(ClauseId, Sort, Term)>,
}

impl Language {
    /// How many hints a program breaks. Only a well-typed one has a derivation in which all of them can be tested.
    pub fn broken_hints(&self, program: &Term, is_well_typed: bool) -> usize {
        let hints = self.hints.get_or_init(|| Hints::new(self));
        hints.broken(self, program, is_well_typed).iter().filter(|hint| !hints.untestable.contains(hint)).count()
    }
}

impl Hints {
    fn new(language: &Language) -> Hints {
        let rules = &language.engine.rules;
        let predicates = rules.reachable([rules.program()], Direction::Generating);
        let fresh = predicates.iter().flat_map(|&id| &rules.predicates[id].clauses).flat_map(fresh_names).collect();
        let mut hints = Hints { tests: Tests::new(language), fresh, ..Hints::default() };
        if hints.tests.is_none() && hints.fresh.is_empty() {
            return hints;
        }
        for attempt in 0..TRIAL_PROGRAMS[usize::from(language.engine.kind() == EngineKind::Scryer)] {
            let choices = &mut Choices::seeded(0, attempt);
            let derived = language.engine.sample(&language.trial_target(), choices).ok().flatten();
            let program = derived.and_then(|derived| language.syntax.fill(&derived, choices));
            if let Some(program) = program.filter(|program| language.check(program).typing().is_some()) {
                hints.untestable.extend(hints.broken(language, &program, true));
            }
        }
        hints
    }

    fn broken(&self, language: &Language, program: &Term, is_well_typed: bool) -> Vec<Hint> {
        let mut broken = self.repeated_names(program);
        if let Some(tests) = &self.tests {
            broken.extend(tests.of_phrases(language, program));
            broken.extend(if is_well_typed { tests.in_derivation(language, program) } else { Vec::new() });
        }
        broken
    }

    fn repeated_names(&self, program: &Term) -> Vec<Hint> {
        let (mut seen, mut repeated) = (FxHashSet::default(), Vec::new());
        for term in program.subterms().take_while(|_| !self.fresh.is_empty()) {
            let declared = self.fresh.iter().find(|(functor, ..)| Some(*functor) == term.functor());
            if let Some((functor, position, class)) = declared
                && !seen.insert((class, &term.args()[*position]))
            {
                repeated.push(Hint::Fresh(*functor, *position));
            }
        }
        repeated
    }
}

fn fresh_names(clause: &Clause) -> impl Iterator<Item = (Functor, usize, Term)> {
    clause.calls().filter_map(|call| {
        let Some(("fresh", [class, name])) = call.parts() else { return None };
        let mut parts = clause.head.args().iter().flat_map(Term::subterms).filter(|part| part.as_cons().is_none());
        parts.find_map(|part| Some((part.functor()?, part.args().iter().position(|it| it == name)?, class.clone())))
    })
}

impl Tests {
    fn new(language: &Language) -> Option<Tests> {
        let original = &language.engine.rules;
        let predicates = original.reachable([original.program()], Direction::Checking);
        let is_hinted = |clause: &Clause| clause.weight == 0.0 || hints_of(clause).next().is_some();
        let clauses = || predicates.iter().flat_map(|&id| original.clauses(id));
        let hinted: Vec<ClauseId> = clauses().filter(|(_, clause)| is_hinted(clause)).map(|(id, _)| id).collect();
        let model = original.clause(*hinted.first()?);

        let (mut rules, name) = (original.clone(), Symbol::new("$broken_hint"));
        let report = |number: usize| Term::new(name, [Term::Int(number as i64)]);
        for (number, &id) in hinted.iter().enumerate() {
            let clause = &mut rules.edit(id.predicate).clauses[id.index];
            let allowed = Term::atom(if clause.weight == 0.0 { "fail" } else { "true" });
            let holds = hints_of(clause).fold(allowed, |before, hint| Term::new(",", [before, hint.clone()]));
            let when_broken = Term::new("->", [Term::new("\\+", [holds]), report(number)]);
            clause.premises.push(Premise::plain(Term::new(";", [when_broken, Term::atom("true")])));
        }
        // A solution lists the rules that it used, so each report is made a rule.
        let reports = (0..hinted.len()).map(|number| Clause { is_rule: true, ..model.helper(report(number), []) });
        let (functor, origin) = (Functor::new(name, 1), Origin::Library);
        let broken = rules.add(Predicate { functor, clauses: reports.collect(), origin, syntax: None, delayed: false });

        let with_phrase = || clauses().filter_map(|(id, clause)| Some((id, clause, phrase_position(original, id)?)));
        let allowing = with_phrase().map(|(id, clause, position)| {
            let question = Term::new("-", [Term::Int(id.predicate as i64), clause.head.args()[position].clone()]);
            ([question, Term::NIL], phrase_hints(clause, position))
        });
        let allows = rules.add_query("allows", allowing);
        let pattern = |(id, clause, position): (ClauseId, &Clause, usize)| {
            let sort = language.sorts.argument(id.predicate, position)?;
            (!phrase_hints(clause, position).is_empty()).then(|| (id, sort, clause.head.args()[position].clone()))
        };
        let phrases = with_phrase().filter_map(pattern).collect();
        Some(Tests { engine: language.engine.variant(rules), hinted, broken, allows, phrases })
    }

    fn in_derivation(&self, language: &Language, program: &Term) -> Vec<Hint> {
        let solution = language.solve(&self.engine, self.engine.rules.program(), program).ok().flatten();
        let reports = solution.iter().flat_map(|solution| &solution.rules).filter(|id| id.predicate == self.broken);
        reports.map(|report| Hint::InDerivation(self.hinted[report.index])).collect()
    }

    fn of_phrases(&self, language: &Language, program: &Term) -> Vec<Hint> {
        let (mut broken, mut waiting) = (Vec::new(), vec![(program, language.sorts.program())]);
        while let Some((term, sort)) = waiting.pop().filter(|_| !self.phrases.is_empty()) {
            for (id, ..) in self.phrases.iter().filter(|(_, own, pattern)| *own == sort && pattern.could_be(term)) {
                let question = Term::new("-", [Term::Int(id.predicate as i64), term.clone()]);
                if language.solve(&self.engine, self.allows, &question) == Ok(None) {
                    broken.push(Hint::OfPhrase(*id));
                }
            }
            let child = |(index, part)| Some((part, language.sorts.child(sort, term.functor()?, index)?));
            waiting.extend(term.args().iter().enumerate().filter_map(child));
        }
        broken
    }
}

fn hints_of(clause: &Clause) -> impl Iterator<Item = &Term> {
    clause.premises.iter().filter(|premise| premise.generating_only).map(|premise| &premise.goal)
}

fn phrase_position(rules: &Rules, id: ClauseId) -> Option<usize> {
    rules.predicates[id.predicate].syntax.or((id.predicate == rules.program()).then_some(0))
}

/// The hints that share no variable with the rest of their clause, apart from those of its phrase.
fn phrase_hints(clause: &Clause, position: usize) -> Vec<Term> {
    let in_phrase: FxHashSet<u32> = clause.head.args()[position].variables().collect();
    let checked = clause.body(Direction::Checking).map(|premise| &premise.goal).chain([&clause.head]);
    let elsewhere: FxHashSet<u32> = checked.flat_map(Term::variables).filter(|it| !in_phrase.contains(it)).collect();
    hints_of(clause).filter(|hint| hint.variables().all(|variable| !elsewhere.contains(&variable))).cloned().collect()
}
