//! The named parts of a language that can be left out, and the programs that checkers are not tested on.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::Language;
use crate::logic::engine::{Engine, EngineKind, Names};
use crate::logic::rules::{Clause, ClauseId, Direction, Origin, Rules};
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::diagnostic::nearest;

/// Tells which features a program uses. It has all the rules, even where the language leaves some out.
pub struct Features {
    engine: Engine,
    /// In the order of the rules.
    names: Vec<Symbol>,
    /// The syntax of each rule, with the rule.
    constructs: Vec<(Term, ClauseId)>,
}

/// The names of a language's features.
pub fn names(rules: &Rules) -> Vec<Symbol> {
    let mut names = Vec::new();
    for &name in rules.predicates.iter().flat_map(|it| &it.clauses).flat_map(|clause| clause.labels.features()) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    names
}

/// The rules without some features. A rule's own name serves as a feature too.
pub fn without(rules: &Rules, left_out: &[String]) -> Result<Rules> {
    let known = [names(rules), rules.names(), rules.optional.iter().map(|(name, _)| *name).collect()].concat();
    if let Some(name) = left_out.iter().find(|name| known.iter().all(|known| known.as_str() != *name)) {
        let hint = nearest(name, known.iter().map(|it| it.as_str())).map(|near| format!("; did you mean {near}?"));
        bail!("there is no feature or rule named {name}{}", hint.unwrap_or_default());
    }
    let mut rules = rules.clone();
    for id in 0..rules.predicates.len() {
        // Other clauses are known by their positions, so these stay, and can never be used.
        let unwanted: Vec<usize> =
            rules.clauses(id).filter(|(_, it)| is_among(it, left_out)).map(|(it, _)| it.index).collect();
        unwanted.into_iter().for_each(|index| rules.edit(id).clauses[index].disable());
    }
    Ok(rules)
}

fn is_among(clause: &Clause, left_out: &[String]) -> bool {
    let own = clause.labels.features().iter().chain(clause.is_rule.then_some(&clause.rule));
    own.into_iter().any(|name| left_out.iter().any(|it| it == name.as_str()))
}

impl Features {
    pub fn new(rules: Rules, names: Arc<Names>, kind: EngineKind) -> Features {
        let syntax_of = |(id, clause): (ClauseId, &Clause)| {
            let pattern = &clause.head.args()[rules.predicates[id.predicate].syntax?];
            (!pattern.is_var()).then(|| (pattern.clone(), id))
        };
        let checking = rules.reachable([rules.program()], Direction::Checking);
        let constructs = checking.into_iter().flat_map(|id| rules.clauses(id)).filter_map(syntax_of).collect();
        Features { names: self::names(&rules), constructs, engine: Engine::new(rules, names, kind) }
    }

    /// For each phrase that some rule is about, those rules.
    fn rules_by_phrase<'a>(&'a self, program: &'a Term) -> impl Iterator<Item = Vec<&'a Clause>> {
        let rules_for = |phrase: &Term| {
            let fitting = self.constructs.iter().filter(|(pattern, _)| pattern.could_be(phrase));
            fitting.map(|(_, id)| self.engine.rules.clause(*id)).collect::<Vec<_>>()
        };
        program.subterms().map(rules_for).filter(|rules| !rules.is_empty())
    }

    /// Those of its derivation. An ill-typed program has those of the rules about its phrases, and those that no phrase
    /// shows, such as subtyping, since a checker must have them to reject it for the right reason.
    pub fn used_by(&self, program: &Term, steps: u64) -> Vec<Symbol> {
        let (rules, watched) = (&self.engine.rules, self.engine.watch(program, steps));
        let has_no_syntax = |(id, _): &(ClauseId, &Clause)| self.constructs.iter().all(|(_, other)| other != id);
        let unseen = || (0..rules.predicates.len()).flat_map(|id| rules.clauses(id)).filter(has_no_syntax);
        let clauses: Vec<&Clause> = match watched.outcome {
            Ok(Some(_)) => watched.clauses.iter().map(|&id| rules.clause(id)).collect(),
            _ => self.rules_by_phrase(program).flatten().chain(unseen().map(|(_, clause)| clause)).collect(),
        };
        let is_used = |name: &Symbol| clauses.iter().any(|clause| clause.labels.features().contains(name));
        self.names.iter().copied().filter(is_used).collect()
    }
}

impl Language {
    pub fn features_other_than(&self, kept: &[String]) -> Result<Vec<String>> {
        let optional = self.engine.rules.optional.iter().map(|(name, _)| name);
        let all: Vec<&str> =
            self.features.iter().flat_map(|it| &it.names).chain(optional).map(|it| it.as_str()).collect();
        if let Some(unknown) = kept.iter().find(|name| !name.is_empty() && !all.contains(&name.as_str())) {
            let known = if all.is_empty() { "none".to_owned() } else { all.join(", ") };
            bail!("there is no feature named {unknown}; the rules have {known}");
        }
        Ok(all.into_iter().map(str::to_owned).filter(|name| !kept.contains(name)).collect())
    }

    pub fn features_used_by(&self, program: &Term) -> Vec<Symbol> {
        self.features
            .as_ref()
            .filter(|it| !it.names.is_empty())
            .map_or_else(Vec::new, |features| features.used_by(program, self.steps_for(program)))
    }

    /// Whether checkers may be tested on a program with this verdict: it has nothing that is left out, and the rules do
    /// not mark it as untested.
    pub fn is_testable(&self, program: &Term, is_well_typed: bool) -> bool {
        let (rules, left_out) = (&self.engine.rules, &self.options.without);
        let holds = |engine: &Engine, predicate| !matches!(self.solve(engine, predicate, program), Ok(None));
        let needs_what_is_left_out = |features: &Arc<Features>| {
            !is_well_typed
                && (features.rules_by_phrase(program).any(|rules| rules.iter().all(|it| is_among(it, left_out)))
                    || holds(&features.engine, rules.program()))
        };
        !self.features.as_ref().filter(|_| !left_out.is_empty()).is_some_and(needs_what_is_left_out)
            && rules.id(Rules::untested_functor()).is_none_or(|untested| !holds(&self.engine, untested))
            && (!is_well_typed || self.unmarked().is_none_or(|engine| holds(engine, rules.program())))
    }

    /// The rules without the derivations that `untested/1` marks, if there are any.
    fn unmarked(&self) -> Option<&Engine> {
        let make = || {
            let mut rules = self.engine.rules.clone();
            let mark =
                rules.id(Functor::new("untested", 1)).filter(|&id| rules.predicates[id].origin == Origin::Library)?;
            rules.reachable([rules.program()], Direction::Checking).contains(&mark).then_some(())?;
            rules.edit(mark).clauses[0].disable();
            Some(self.engine.checking_variant(rules))
        };
        self.unmarked.get_or_init(make).as_ref()
    }
}
