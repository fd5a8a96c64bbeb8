//! Judgements, side conditions and the ways of combining them.

use rustc_hash::FxHashMap;

use super::terms::{EACH, MATCHING, spaced};
use super::{Line, Style, Writer};
use crate::logic::rules::{Goal, PredicateId, Premise, Sort};
use crate::logic::term::{Term, deep};

/// A built-in test of two terms, with its sign and its words.
const RELATIONS: [(&str, &str, &str); 12] = [
    ("=", "=", "is"),
    ("==", "=", "is"),
    ("is", "=", "is"),
    ("=:=", "=", "equals"),
    ("dif", "≠", "differs from"),
    ("\\=", "≠", "differs from"),
    ("\\==", "≠", "differs from"),
    ("=\\=", "≠", "differs from"),
    ("<", "<", "is less than"),
    (">", ">", "is more than"),
    ("=<", "≤", "is at most"),
    (">=", "≥", "is at least"),
];

/// The other built-in predicates, with the words before, between and after their arguments.
const BUILT_IN: [(&str, &[&str]); 13] = [
    ("true", &["nothing is needed"]),
    ("fail", &["never"]),
    ("var", &["", " is not known yet"]),
    ("nonvar", &["", " is known"]),
    ("ground", &["", " is fully known"]),
    ("atom", &["", " is a name"]),
    ("integer", &["", " is an integer"]),
    ("atomic", &["", " has no parts"]),
    ("compound", &["", " has parts"]),
    ("copy_term", &["a fresh copy of ", " is ", ""]),
    ("term_variables", &["the unknowns of ", " are ", ""]),
    ("sort", &["without repeats, ", " is ", ""]),
    ("=..", &["", " consists of ", ""]),
];

impl Writer<'_> {
    /// In words, a premise's own wording takes the place of its goal.
    pub fn premise(self, premise: &Premise) -> Line {
        match premise.labels.wording().filter(|_| self.style == Style::Words) {
            Some(wording) => self.wording(wording, Term::Var),
            None => self.goal(&premise.written),
        }
    }

    pub fn goal(self, goal: &Term) -> Line {
        let rules = &self.notation.language.engine.rules;
        let inner = |goal: &Term| deep(|| self.goal(goal));
        let sequence = |parts: &[(&str, &Term)]| -> Line {
            parts.iter().map(|(words, goal)| inner(goal).between(words, "")).collect()
        };
        let is_silent =
            |goal: &Term| rules.is_naming(goal) || matches!(goal.parts(), Some(("!", []) | ("binder", [_])));
        let applied = |closure: &Term, extra: Vec<Term>| closure.with_args([closure.args(), &extra].concat());
        let each = |lists: &[Term]| -> Vec<Term> {
            let wrap =
                |(index, list): (usize, &Term)| Term::new(if index == 0 { EACH } else { MATCHING }, [list.clone()]);
            lists.iter().enumerate().map(wrap).collect()
        };
        let for_each = if self.style == Style::Symbols { " for each i" } else { "" };
        match (Goal::of(goal), goal.parts()) {
            _ if let Some(callee) = rules.called_by(goal) => self.call(goal, callee),
            (Goal::And(one, other), _) if is_silent(one) => inner(other),
            (Goal::And(one, other), _) if is_silent(other) => inner(one),
            (Goal::And(one, other), _) => sequence(&[("", one), (" and ", other)]),
            (Goal::Or(one, other), _) => sequence(&[("", one), (", or ", other)]),
            (Goal::If { condition, then, otherwise: Some(otherwise) }, _) if *otherwise == Term::atom("true") => {
                sequence(&[("if ", condition), (", then ", then)])
            }
            (Goal::If { condition, then, otherwise: Some(otherwise) }, _) => {
                sequence(&[("if ", condition), (", then ", then), ("; otherwise ", otherwise)])
            }
            (Goal::If { condition, then, .. }, _) => sequence(&[("", condition), (" and ", then)]),
            (_, Some(("\\+" | "not", [negated]))) => sequence(&[("it is false that ", negated)]),
            (_, Some(("forall", [each, test]))) => sequence(&[("whenever ", each), (", ", test)]),
            (_, Some(("once", [own]) | ("freeze" | "when", [_, own]))) => inner(own),
            (_, Some(("ignore", [own]))) => sequence(&[("if possible, ", own)]),
            (Goal::Findall { template, goal, results }, _) => {
                let template = self.term(template, None).between(" are all ", " for which ");
                [self.term(results, None), template, inner(goal)].into_iter().collect()
            }
            (_, Some(("call", [closure, extra @ ..]))) if !closure.is_var() => inner(&applied(closure, extra.to_vec())),
            (_, Some(("maplist", [closure, lists @ ..]))) if !closure.is_var() => {
                inner(&applied(closure, each(lists))).between("", for_each)
            }
            (_, Some(("foldl", [closure, lists @ .., first, last]))) if !closure.is_var() => {
                let extra = [each(lists), vec![first.clone(), last.clone()]].concat();
                inner(&applied(closure, extra)).between("", ", in turn")
            }
            _ => self.built_in(goal),
        }
    }

    fn built_in(self, goal: &Term) -> Line {
        let Some((name, arguments)) = goal.parts() else { return self.term(goal, None) };
        let terms = || arguments.iter().map(|argument| self.term(argument, None));
        if let Some((_, sign, words)) = RELATIONS.iter().find(|(known, ..)| *known == name && arguments.len() == 2) {
            return Line::joined(terms(), &format!(" {} ", if self.style == Style::Words { words } else { sign }));
        }
        match BUILT_IN.iter().find(|(known, words)| *known == name && words.len() == arguments.len() + 1) {
            Some((_, words)) => {
                let after_each = terms().zip(&words[1..]).map(|(term, words)| term.between("", words));
                [Line::words(words[0])].into_iter().chain(after_each).collect()
            }
            None => Line::joined(terms(), ", ").between(&format!("{} holds of ", spaced(name)), ""),
        }
    }

    fn call(self, call: &Term, callee: PredicateId) -> Line {
        let (notation, rules) = (self.notation, &self.notation.language.engine.rules);
        let syntax = rules.predicates[callee].syntax;
        if let Some(line) = self.worded(call, callee).filter(|_| syntax.is_none() || self.style == Style::Words) {
            return line;
        }
        let sort = |index: usize| notation.sort_of(Some(callee), index);
        let is_context = |index: &usize| sort(*index).is_some_and(|sort| notation.contexts.contains(&sort));
        let terms = |indices: &[usize], separator| {
            Line::joined(indices.iter().map(|&index| self.term(&call.args()[index], sort(index))), separator)
        };
        let shown = (0..call.args().len()).filter(|it| Some(*it) != syntax);
        let shown = shown.filter(|it| self.style == Style::Symbols || !is_context(it));
        let is_given = |index: &usize| match syntax {
            Some(syntax) => *index < syntax || is_context(index) && notation.modes.is_input(callee, *index),
            None => notation.modes.is_input(callee, *index),
        };
        let (given, found): (Vec<usize>, Vec<usize>) = shown.partition(is_given);
        let name = spaced(rules.predicates[callee].functor.name.as_str());
        let parts = match (syntax, self.style, &given[..], &found[..]) {
            (Some(phrase), Style::Symbols, ..) => {
                let (contexts, types): (Vec<usize>, Vec<usize>) = found.iter().partition(|index| is_context(index));
                let unless_empty = |indices: &[usize], sign| {
                    terms(indices, "; ").between(if indices.is_empty() { "" } else { sign }, "")
                };
                let turnstile = terms(&[phrase], "")
                    .between(if given.is_empty() { "⊢ " } else { " ⊢ " }, if found.is_empty() { " ok" } else { "" });
                vec![terms(&given, "; "), turnstile, unless_empty(&types, " : "), unless_empty(&contexts, " ⊣ ")]
            }
            (Some(phrase), ..) => {
                let of_type = found.iter().find(|&&index| sort(index) == Some(notation.language.sorts.types()));
                let claim =
                    of_type.map_or(Line::words(" is well-typed"), |&it| terms(&[it], "").between(" has type ", ""));
                vec![terms(&[phrase], ""), claim]
            }
            (None, _, [], []) => vec![Line::words(&format!("{name} holds"))],
            (None, _, [], [..]) => vec![terms(&found, ", ").between(&format!("{name} holds of "), "")],
            (None, _, _, []) => vec![terms(&given, ", ").between(&format!("{name} holds of "), "")],
            (None, ..) => vec![terms(&given, ", ").between(&format!("{name} of "), " gives "), terms(&found, ", ")],
        };
        parts.into_iter().collect()
    }

    /// A call in the wording that the rules declare for its predicate, if they do.
    pub fn worded(self, call: &Term, callee: PredicateId) -> Option<Line> {
        let wordings = self.notation.language.engine.rules.wordings.iter().rev();
        wordings.filter(|(pattern, _)| pattern.functor() == call.functor()).find_map(|(pattern, wording)| {
            let mut values = FxHashMap::default();
            let mut arguments = pattern.args().iter().zip(call.args()).enumerate();
            let sort = |index| self.notation.sort_of(Some(callee), index);
            arguments.all(|(index, (part, value))| bind(part, value, sort(index), &mut values)).then_some(())?;
            Some(self.wording_by_sort(wording, |variable| values[&variable].clone()))
        })
    }
}

fn bind(pattern: &Term, value: &Term, sort: Option<Sort>, values: &mut FxHashMap<u32, (Term, Option<Sort>)>) -> bool {
    match pattern {
        Term::Var(variable) => values.entry(*variable).or_insert_with(|| (value.clone(), sort)).0 == *value,
        _ if pattern.args().is_empty() => pattern == value,
        _ => {
            pattern.functor() == value.functor()
                && pattern.args().iter().zip(value.args()).all(|(part, other)| bind(part, other, None, values))
        }
    }
}
