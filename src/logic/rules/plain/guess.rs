//! Finds a file's judgements, its entry point, its binders and its holes, and writes their declarations.

use anyhow::{Context, Result, ensure};

use super::outline::{Outline, Position, Sketched, has, positions};
use crate::logic::prolog::{Dialect, Sentence};
use crate::logic::rules::{Rules, meant};
use crate::logic::term::{Functor, Symbol, Term};

/// Parts of the names that people give to a typing relation, to other relations over the same syntax, and to types.
const TYPING_WORDS: [&str; 8] = ["typ", "infer", "check", "synth", "⊢", "ⱶ", "|-", "/-"];
const OTHER_WORDS: [&str; 10] = ["eval", "step", "subst", "reduc", "print", "show", "pars", "free", "interp", "exec"];
const TYPE_WORDS: [&str; 9] = ["int", "bool", "nat", "num", "unit", "arr", "->", "fun", "list"];
/// A predicate that calls one of these does more than check a program, or more than can run backwards.
const EFFECTS: [&str; 7] = ["read", "read_term", "halt", "phrase", "catch", "open", "call"];
/// What an argument that limits the depth of a search is given.
const FUEL: i64 = 1000;

/// The text of the declarations. `chosen` is the typing relation, if the user named it.
pub fn declarations(sentences: &[Sentence], chosen: Option<Functor>, dialect: &Dialect) -> Result<String> {
    let outline = Outline::of(sentences);
    let has_macros = !outline.clauses(Functor::new("term_expansion", 2)).is_empty();
    ensure!(
        chosen.is_some() || !has_macros,
        "term_expansion/2 is not run here, so write out the clauses that it makes"
    );
    let main = main_judgement(&outline, chosen)?;
    let guess = Guess { carriers: carriers(&outline, main), outline, main, dialect };
    let entry = chosen.and_then(|chosen| guess.carrier(chosen)).unwrap_or_else(|| guess.entry());
    let used = guess.outline.callees(entry.0);
    let in_use = || guess.carriers.iter().copied().filter(|it| it.0 == entry.0 || used.contains(&it.0));
    let judgements = in_use().filter(|&it| it == main || !guess.outline.constructors(it).is_empty());
    let mut lines = vec![":- plain_prolog.".to_owned()];
    lines.extend(judgements.map(|position| format!(":- judgement({}).", guess.spelt(position))));
    for (predicate, index) in in_use() {
        for clause in guess.outline.clauses(predicate) {
            for line in guess.binders(clause, index).chain(guess.hole(&clause.head.args()[index], clause)) {
                lines.extend((!lines.contains(&line)).then_some(line));
            }
        }
    }
    lines.extend((entry != (Rules::program_functor(), 0)).then(|| guess.program(entry)));
    Ok(lines.join("\n"))
}

fn main_judgement(outline: &Outline, chosen: Option<Functor>) -> Result<Position> {
    // A turnstile has more arguments once it is unfolded.
    let is_meant = |it: &Functor| {
        let is_a_turnstile = !it.name.as_str().starts_with(|first: char| first.is_ascii_alphabetic());
        chosen.is_none_or(|chosen| chosen == *it || is_a_turnstile && chosen.name == it.name && chosen.arity < it.arity)
    };
    let mut named = outline.predicates().filter(is_meant).peekable();
    if let Some(chosen) = chosen {
        let hint = meant(chosen, outline.predicates()).map(|it| format!("; did you mean {it}?")).unwrap_or_default();
        ensure!(named.peek().is_some(), "{chosen} has no clauses{hint}");
    }
    let within: Vec<Functor> = named.flat_map(|it| outline.callees(it).into_iter().chain([it])).collect();
    let candidates = outline.predicates().filter(|it| within.contains(it) && it.arity > 0);
    let merit = |predicate: Functor| {
        let syntax = (0..predicate.arity).rev().max_by_key(|&index| outline.descents(predicate, index))?;
        let (descents, constructors) = (outline.descents(predicate, syntax), outline.constructors((predicate, syntax)));
        (descents > 0 && !constructors.is_empty()).then_some(())?;
        let others = (0..predicate.arity).filter(|&index| index != syntax);
        let types = others.flat_map(|index| outline.constructors((predicate, index)));
        let types = types.filter(|it| !constructors.contains(it) && has_word(it.name, &TYPE_WORDS)).count();
        let by_name = 10 * usize::from(has_word(predicate.name, &TYPING_WORDS));
        let merit = (descents + constructors.len()).min(8) + 3 * types.min(3) + by_name * (predicate.arity - 1).min(1);
        let is_likely = chosen.is_some() || !has_word(predicate.name, &OTHER_WORDS);
        Some(((is_likely, merit, constructors.len()), (predicate, syntax)))
    };
    let best = candidates.filter_map(merit).max_by_key(|(merit, _)| *merit);
    best.map(|(_, position)| position).context("the rules declare no judgement, and no predicate recurs over a syntax")
}

/// The predicates that hand phrases on to the main judgement, each with the argument that has them.
fn carriers(outline: &Outline, main: Position) -> Vec<Position> {
    let mut found = vec![main];
    loop {
        let hands_on = |&(predicate, index): &Position| {
            outline.clauses(predicate).iter().any(|Sketched { head, goals, .. }| {
                let mut phrases = goals.iter().flat_map(positions).filter(|(position, _)| found.contains(position));
                phrases.any(|(_, phrase)| phrase.variables().any(|it| has(&head.args()[index], &Term::Var(it))))
            })
        };
        let others = outline.predicates().filter(|predicate| found.iter().all(|(known, _)| known != predicate));
        match others.flat_map(|predicate| (0..predicate.arity).map(move |index| (predicate, index))).find(hands_on) {
            Some(position) => found.push(position),
            None => return found,
        }
    }
}

struct Guess<'a> {
    dialect: &'a Dialect,
    outline: Outline,
    main: Position,
    carriers: Vec<Position>,
}

impl Guess<'_> {
    fn carrier(&self, predicate: Functor) -> Option<Position> {
        self.carriers.iter().copied().find(|(known, _)| *known == predicate)
    }

    /// The outermost predicate that checks a program and does nothing else.
    fn entry(&self) -> Position {
        let (outline, needed) = (&self.outline, self.outline.callees(self.main.0));
        let (checkers, others): (Vec<Position>, Vec<Position>) =
            self.carriers.iter().partition(|&&position| position == self.main || self.only_checks(position));
        let is_clean = |it: &Position| {
            let callees = outline.callees(it.0);
            others.iter().all(|(other, _)| !callees.contains(other) || needed.contains(other))
        };
        let checkers: Vec<Position> = checkers.into_iter().filter(is_clean).collect();
        let is_outermost = |&&(predicate, _): &&Position| {
            let callees = outline.callees(predicate);
            checkers.iter().all(|(other, _)| callees.contains(other) || !outline.callees(*other).contains(&predicate))
        };
        let rank = |&&position: &&Position| {
            let (predicate, _) = position;
            let is_inner = needed.contains(&predicate) && position != self.main;
            let needs_a_type = predicate.name.as_str() == "check";
            (!has_word(predicate.name, &["prog"]), is_inner, position == self.main, predicate.arity, needs_a_type)
        };
        checkers.iter().filter(is_outermost).min_by_key(rank).copied().unwrap_or(self.main)
    }

    /// Rules for constructs may do as they like. A predicate that only wraps them must add no effect, and no work
    /// but a test of one term, such as that it is well-formed.
    fn only_checks(&self, position @ (predicate, _): Position) -> bool {
        let (outline, needed) = (&self.outline, self.outline.callees(self.main.0));
        let goals = outline.clauses(predicate).iter().flat_map(|clause| &clause.goals).filter_map(Term::functor);
        let helpers = goals.filter(|&helper| self.carrier(helper).is_none());
        let mut work = helpers.flat_map(|helper| outline.callees(helper).into_iter().chain([helper]));
        let is_foreign = |it: Functor| {
            EFFECTS.contains(&it.name.as_str())
                || it.arity > 1 && !needed.contains(&it) && outline.callees(it).contains(&it)
        };
        // With a second way to succeed, it may report an error as its result.
        let always_checks = matches!(outline.clauses(predicate), [only] if !only.has_branches);
        let is_thin = predicate.arity > 1 && always_checks && !work.any(is_foreign);
        !has_word(predicate.name, &OTHER_WORDS) && (is_thin || !outline.patterns(position).all(Term::is_var))
    }

    fn program(&self, (predicate, syntax): Position) -> String {
        let start = |index: usize| self.start((predicate, index), index < syntax);
        let starts: Vec<Option<Term>> = (0..predicate.arity).map(start).collect();
        let mut outputs = (syntax + 1..predicate.arity).chain((0..syntax).rev()).filter(|&it| starts[it].is_none());
        let found = outputs.next();
        let argument = |(index, start): (usize, Option<Term>)| match start {
            _ if index == syntax => Term::Var(0),
            _ if Some(index) == found => Term::Var(1),
            _ => start.unwrap_or(Term::Var(2)),
        };
        let call = Term::new(predicate.name, starts.iter().cloned().enumerate().map(argument));
        let result = if found.is_some() { "Type" } else { "ok" };
        format!(
            "program(Program, {result}) :- {}.",
            self.dialect.write(&call, &["Program", "Type", "_"].map(Symbol::new))
        )
    }

    /// What a whole program is checked with at an argument, unless the check finds it.
    fn start(&self, position: Position, is_before_the_phrase: bool) -> Option<Term> {
        let (outline, flow) = (&self.outline, self.outline.flow(position));
        let is_passed_to = |names: &[&str]| flow.iter().any(|(callee, _)| names.contains(&callee.name.as_str()));
        let own: Vec<Position> = flow.iter().copied().filter(|it| self.carrier(it.0).is_some()).collect();
        own.iter().all(|&it| outline.constructors(it).is_empty()).then_some(())?;
        if is_passed_to(&[">", ">=", "<", "=<"]) {
            return Some(Term::Int(FUEL));
        }
        let is_extended = |&(predicate, index): &Position| {
            outline.clauses(predicate).iter().any(|Sketched { head, goals, .. }| {
                let is_longer = |it: &Term| it.as_cons().is_some() && *it.list_end() == head.args()[index];
                goals.iter().flat_map(Term::args).any(is_longer)
            })
        };
        let is_searched = |it: &Position| !own.contains(it) && outline.patterns(*it).any(|it| !it.is_var());
        let is_a_list = is_before_the_phrase
            || flow.iter().any(|it| is_extended(it) || is_searched(it))
            || is_passed_to(&["member", "memberchk", "lookup", "nth0", "nth1", "get_assoc", "put_assoc"]);
        is_a_list.then_some(Term::NIL)
    }

    /// The arguments of a clause's construct that start with a name which the clause puts into an environment.
    fn binders(&self, Sketched { head, goals, .. }: &Sketched, syntax: usize) -> impl Iterator<Item = String> {
        let arguments = || goals.iter().chain([head]).flat_map(positions);
        let (phrases, others): (Vec<_>, Vec<_>) = arguments().partition(|(it, _)| self.carriers.contains(it));
        let is_bound = move |name: Term| {
            !phrases.iter().any(|(_, phrase)| **phrase == name)
                && others.iter().any(|&(position @ (callee, index), term)| {
                    let is_appended = (callee.name.as_str(), index) == ("append", 0);
                    adds_first(term, &name)
                        || is_appended && has_key(term, &name)
                        || *term == name && self.is_made_a_key(position)
                })
        };
        let construct = positions(&head.args()[syntax]).filter(|((functor, _), _)| *functor != Functor::CONS);
        let named = construct.filter(move |(_, part)| part.variables().next().map(Term::Var).is_some_and(&is_bound));
        named.map(|(position, _)| format!(":- binder({}).", self.spelt(position)))
    }

    /// A literal whose value no rule looks at is an integer, unless its name says otherwise.
    fn hole(&self, phrase: &Term, clause: &Sketched) -> Option<String> {
        let ([Term::Var(_)], functor) = (phrase.args(), phrase.functor()?) else { return None };
        let values = if has_word(functor.name, &["bool"]) { "[true, false]" } else { "string" };
        (!clause.goals.iter().any(|goal| has(goal, &phrase.args()[0])) && has_word(functor.name, &["bool", "str"]))
            .then(|| format!(":- hole({}, {values}).", self.spelt((functor, 0))))
    }

    fn spelt(&self, (Functor { name, arity }, index): Position) -> String {
        format!("{}/{arity}, {}", self.dialect.write(&Term::Atom(name), &[]), index + 1)
    }

    fn is_made_a_key(&self, position: Position) -> bool {
        self.outline.flow(position).into_iter().any(|(predicate, index)| {
            let adds_it = |Sketched { head, goals, .. }: &Sketched| {
                let is_given = |term: &Term| head.args().contains(term.list_end());
                let mut terms = goals.iter().chain([head]).flat_map(Term::args);
                terms.any(|term| is_given(term) && adds_first(term, &head.args()[index]))
            };
            (predicate.name.as_str(), index) == ("put_assoc", 0) || self.outline.clauses(predicate).iter().any(adds_it)
        })
    }
}

/// Whether a term puts a binding that starts with a name in front of a list.
fn adds_first(term: &Term, name: &Term) -> bool {
    term.list_end().is_var() && has_key(term, name)
}

fn has_key(list: &Term, name: &Term) -> bool {
    list.items().any(|item| !item.is_var() && item.variables().next().map(Term::Var).as_ref() == Some(name))
}

fn has_word(name: Symbol, words: &[&str]) -> bool {
    let name = name.as_str().to_lowercase();
    words.iter().any(|word| name.contains(word))
}
