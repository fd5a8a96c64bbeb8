//! Turns sentences into rules: gathers clauses, reads annotations and declarations, and refuses what cannot run.

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::expand::expand_clause;
use super::{Builtin, Callee, Clause, ClauseId, Goal, Origin, Predicate, PredicateId, Premise, Rules, Usage, calls};
use crate::prolog::{Reader, Sentence};
use crate::term::{Functor, Symbol, Term};

const MAX_RULE_SIZE: i64 = 1000;

#[derive(Default)]
pub struct Loader {
    rules: Rules,
    declarations: Vec<Sentence>,
}

impl Loader {
    /// Takes a clause, or a `judgement` or `delay` declaration. A language's sentences come before the library's.
    pub fn add(&mut self, sentence: Sentence, origin: Origin) -> Result<()> {
        if sentence.directive().is_some() {
            self.declarations.push(sentence);
            return Ok(());
        }
        let location = sentence.location.clone();
        self.add_clause(sentence, origin).context(location)
    }

    pub fn finish(mut self, reader: &mut Reader) -> Result<Rules> {
        for sentence in std::mem::take(&mut self.declarations) {
            self.declare(&sentence).context(sentence.location.clone())?;
        }
        let mut rules = self.rules;
        rules.imports = reader.imports().to_vec();
        for id in 0..rules.predicates.len() {
            for index in 0..rules.predicates[id].clauses.len() {
                let clause = ClauseId { predicate: id, index };
                let location = rules.clause(clause).location.clone();
                annotate(&mut rules, clause).and_then(|()| expand_clause(&mut rules, clause)).context(location)?;
            }
        }
        ensure!(
            rules.id(Rules::program_functor()).is_some(),
            "the rules do not define program/2, which relates a whole program to its type, \
             as in: program(E, T) :- typeof([], E, T)."
        );
        ensure!(
            rules.predicates.iter().any(|predicate| predicate.syntax.is_some()),
            "the rules declare no judgement. Name the typing relation and which argument is the program, \
             as in: :- judgement(typeof/3, 2)."
        );
        require_known_callees(&rules, reader)?;
        Ok(rules)
    }

    fn add_clause(&mut self, sentence: Sentence, origin: Origin) -> Result<()> {
        let (head, body) = match sentence.term.parts() {
            Some((":-", [head, body])) => (head, conjuncts(body)),
            Some(("-->", [_, _])) => bail!("grammar rules (-->) are not supported; write the clause with :-"),
            _ => (&sentence.term, Vec::new()),
        };
        let functor =
            head.functor().ok_or_else(|| anyhow!("{} cannot be the head of a clause", sentence.show(head)))?;
        let is_reserved = Builtin::named(functor).is_some_and(|builtin| !builtin.is_naming());
        if is_reserved || !matches!(Goal::of(head), Goal::Call(_)) {
            bail!("{functor} is built in and cannot be defined; check for a full stop where a comma should be");
        }
        let id = self.rules.id(functor).unwrap_or_else(|| {
            self.rules.add(Predicate { functor, clauses: Vec::new(), origin, syntax: None, delayed: false })
        });
        if self.rules.predicates[id].origin == origin {
            self.rules.edit(id).clauses.push(Clause {
                rule: functor.name,
                is_rule: false,
                head: head.clone(),
                premises: body.into_iter().cloned().map(Premise::plain).collect(),
                variables: sentence.variables,
                weight: 1.0,
                size: 0,
                usage: Usage::Free,
                location: sentence.location,
            });
        }
        Ok(())
    }

    fn declare(&mut self, sentence: &Sentence) -> Result<()> {
        let directive = sentence.directive().expect("only directives are kept for later");
        match directive.parts() {
            Some(("judgement", [indicator, position])) => {
                let predicate = self.declared(sentence, indicator)?;
                let arity = predicate.functor.arity;
                let position = position.as_int().filter(|position| (1..=arity as i64).contains(position));
                let position = position.with_context(|| format!("the syntax must be one of arguments 1 to {arity}"))?;
                predicate.syntax = Some(position as usize - 1);
            }
            Some(("delay", [indicator])) => self.declared(sentence, indicator)?.delayed = true,
            _ => bail!("unknown declaration {}", sentence.show(directive)),
        }
        let is_both = |predicate: &Predicate| predicate.delayed && predicate.syntax.is_some();
        ensure!(!self.rules.predicates.iter().any(|predicate| is_both(predicate)), "a judgement cannot be delayed");
        Ok(())
    }

    fn declared(&mut self, sentence: &Sentence, indicator: &Term) -> Result<&mut Predicate> {
        let functor =
            functor_of(indicator).with_context(|| format!("expected Name/Arity, not {}", sentence.show(indicator)))?;
        let id = self
            .rules
            .id(functor)
            .with_context(|| format!("{functor} has no clauses{}", suggestion(&self.rules, functor)))?;
        Ok(self.rules.edit(id))
    }
}

/// Reads `Name/Arity`.
pub fn functor_of(indicator: &Term) -> Option<Functor> {
    match indicator.parts()? {
        ("/", [Term::Atom(name), Term::Int(arity)]) => Some(Functor::new(*name, usize::try_from(*arity).ok()?)),
        _ => None,
    }
}

fn conjuncts(body: &Term) -> Vec<&Term> {
    match Goal::of(body) {
        Goal::And(left, right) => [conjuncts(left), conjuncts(right)].concat(),
        _ => vec![body],
    }
}

/// Moves a clause's annotations out of its premises, and gives a judgement's clause its name and size.
fn annotate(rules: &mut Rules, id: ClauseId) -> Result<()> {
    let mut clause = rules.clause(id).clone();
    if let Some(syntax) = rules.predicates[id.predicate].syntax {
        clause.rule = default_name(rules, id, syntax);
        clause.is_rule = true;
        clause.size = 1;
    }
    for premise in std::mem::take(&mut clause.premises) {
        take_premise(rules, &mut clause, premise)?;
    }
    rules.edit(id.predicate).clauses[id.index] = clause;
    Ok(())
}

fn take_premise(rules: &Rules, clause: &mut Clause, premise: Premise) -> Result<()> {
    let annotation = premise.goal.parts().filter(|_| rules.called_by(&premise.goal).is_none());
    match annotation {
        Some(("rule", [name, options @ ..])) if options.len() <= 1 => {
            clause.rule = name.as_atom().context("a rule's name must be an atom, as in rule(call)")?;
            clause.is_rule = true;
            let options = options.first().map_or(Some(Vec::new()), Term::as_list);
            for option in options.context("a rule's options must be a list, as in rule(call, [weight(3)])")? {
                take_option(clause, option)?;
            }
        }
        Some(("weight", [_])) => take_option(clause, &premise.goal)?,
        Some((timing @ ("early" | "generating"), [inner])) => {
            for goal in conjuncts(inner) {
                let early = premise.early || timing == "early";
                let generating_only = premise.generating_only || timing == "generating";
                take_premise(rules, clause, Premise { early, generating_only, ..Premise::plain(goal.clone()) })?;
            }
        }
        _ => clause.premises.push(premise),
    }
    Ok(())
}

fn take_option(clause: &mut Clause, option: &Term) -> Result<()> {
    match option.parts() {
        Some(("weight", [weight])) => {
            let weight = format!("{weight:?}").parse().ok().filter(|weight| (0.0..=1e6).contains(weight));
            clause.weight = weight.context("a weight must be a number from 0 to 1000000")?;
        }
        Some(("size", [Term::Int(size @ 0..=MAX_RULE_SIZE)])) if clause.size > 0 => clause.size = *size as u32,
        Some(("size", [_])) => bail!("only a judgement's rule has a size, an integer from 0 to {MAX_RULE_SIZE}"),
        _ => bail!("unknown option {}; a rule takes weight(W) and size(N)", clause.show(option)),
    }
    Ok(())
}

/// The name of the clause's syntax, numbered from the second clause that shares it.
fn default_name(rules: &Rules, id: ClauseId, syntax: usize) -> Symbol {
    let predicate = &rules.predicates[id.predicate];
    let base = |clause: &Clause| clause.head.args()[syntax].functor().unwrap_or(predicate.functor).name;
    let name = base(rules.clause(id));
    match predicate.clauses[..id.index].iter().filter(|earlier| base(earlier) == name).count() {
        0 => name,
        earlier => Symbol::new(&format!("{name}_{}", earlier + 1)),
    }
}

fn require_known_callees(rules: &Rules, reader: &mut Reader) -> Result<()> {
    for clause in rules.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        let called = clause.premises.iter().flat_map(|premise| calls(&premise.goal));
        for functor in called.filter(|call| matches!(Goal::of(call), Goal::Call(_))).filter_map(Term::functor) {
            if rules.callee(functor) == Callee::Foreign && !reader.defines(functor)? {
                bail!("{}: unknown predicate {functor}{}", clause.location, suggestion(rules, functor));
            }
        }
    }
    Ok(())
}

fn suggestion(rules: &Rules, unknown: Functor) -> String {
    let distance = |id: &PredicateId| {
        let known = rules.predicates[*id].functor;
        let spelling = strsim::damerau_levenshtein(known.name.as_str(), unknown.name.as_str());
        (spelling, known.arity.abs_diff(unknown.arity))
    };
    let nearest = (0..rules.predicates.len()).min_by_key(distance).filter(|id| distance(id).0 <= 2);
    nearest.map_or_else(String::new, |id| format!("; did you mean {}?", rules.predicates[id].functor))
}
