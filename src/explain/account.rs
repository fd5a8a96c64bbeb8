//! A verdict for someone who knows the language and not the rules: a phrase, and a sentence about it.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::trace::{Call, Shower, Tracer};
use super::{Explainer, Failure, NodeId, Note, Question, Reason, Tree};
use crate::language::notation::Style;
use crate::logic::rules::{Origin, PredicateId};
use crate::logic::term::{Symbol, Term};
use crate::text::{Position, abridged, counted};

const SENTENCE_WIDTH: usize = 300;
/// A near miss has one mistake, which may still break several premises.
const MOST_ERRORS: usize = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// The phrase, by its offsets in bytes.
    #[serde(flatten)]
    pub span: Range<usize>,
    pub reason: String,
}

/// What a checker may report for an ill-typed program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Errors {
    /// Empty when any class will do.
    pub classes: BTreeSet<String>,
    pub lines: BTreeSet<usize>,
}

impl Explainer<'_> {
    pub fn why_ill_typed(&self, text: &str) -> Option<Account> {
        let (program, spans) = self.language.syntax.parse_with_spans(text).ok()?;
        let tree = Tree::new(&program);
        let (node, reason) = match self.own_errors(&tree).into_iter().next() {
            Some(note) => (note.node, note.text),
            None => self.failure(&tree).map(|failure| (failure.spot, self.sentence(&failure)))?,
        };
        Some(Account { span: spans[node].clone(), reason: abridged(&reason, SENTENCE_WIDTH) })
    }

    /// An account of the phrase at a path of a well-typed program, or else of the first that a rule is used for.
    pub fn why_well_typed(&self, text: &str, path: Option<&[usize]>, rule: Option<Symbol>) -> Option<Account> {
        let (program, spans) = self.language.syntax.parse_with_spans(text).ok()?;
        let (tree, rules) = (Tree::new(&program), &self.language.engine.rules);
        let (derivation, node) = (self.derivation(&tree)?, path.and_then(|path| tree.at(path)));
        let by_rule = || derivation.iter().find(|it| Some(rules.clause(it.rule).rule) == rule);
        let judgement = derivation.iter().find(|it| Some(it.node) == node).or_else(by_rule)?;
        let reason = match &judgement.types[..] {
            [only] if !rules.explains_itself => format!("this is well-typed, and has type {only}"),
            _ => "this is well-typed".to_owned(),
        };
        Some(Account { span: spans[judgement.node].clone(), reason })
    }

    /// A checker may report any of a program's errors, on a line of the phrase to blame or of the construct around it.
    pub fn acceptable_errors(&self, text: &str) -> Errors {
        let all_lines = || (1..=text.lines().count()).collect();
        let Ok((program, spans)) = self.language.syntax.parse_with_spans(text) else { return Errors::default() };
        let (tree, mut errors) = (Tree::new(&program), Errors::default());
        let line_at = |offset: usize| Position::of(text, offset).line;
        let lines_of = |node: NodeId| line_at(spans[node].start)..=line_at(text[..spans[node].end].trim_end().len());
        errors.lines.extend(self.own_errors(&tree).iter().flat_map(|note| lines_of(note.node)));
        let mask = Term::atom("$masked");
        let tracer = self.lenient_tracer.get_or_init(|| Tracer::accepting(&self.language.engine, Some(&mask)));
        let (mut rest, mut takes_any_class) = (program.clone(), false);
        for _ in 0..if self.language.engine.rules.explains_itself { 0 } else { MOST_ERRORS } {
            let masked = Tree::new(&rest);
            let Some(failure) = self.failure_by(tracer, &masked) else { break };
            let original = |node| tree.at(&masked.path(node)).unwrap_or(Tree::ROOT);
            let (culprit, phrase) = (original(failure.culprit), original(failure.phrase));
            let parts = tree.children(phrase).flat_map(|part| tree.items(part).into_iter().chain([part]));
            let starts = parts.chain([phrase]).map(|node| *lines_of(node).start());
            errors.lines.extend(lines_of(culprit).chain(starts).chain([*lines_of(phrase).end()]));
            let classes = self.classes(&failure);
            takes_any_class |= classes.is_empty();
            errors.classes.extend(classes.iter().map(Symbol::to_string));
            let judged = masked.ancestry(failure.culprit).find(|&it| self.language.sorts.is_judged(masked.term(it)));
            let Some(judged) = judged.filter(|&node| node != Tree::ROOT) else { break };
            rest = masked.replaced(&[judged], &mask);
        }
        Errors {
            classes: if takes_any_class { BTreeSet::new() } else { errors.classes },
            lines: if errors.lines.is_empty() { all_lines() } else { errors.lines },
        }
    }

    fn own_errors(&self, tree: &Tree) -> Vec<Note> {
        let notes = self.notes(tree, &Question::Verdict { is_well_typed: false }).unwrap_or_default();
        notes.into_iter().filter(|note| note.kind == "error").collect()
    }

    /// Those of the innermost premise or clause that names any.
    fn classes(&self, failure: &Failure) -> &[Symbol] {
        let labels = failure.calls.iter().rev().flat_map(|(call, _)| {
            let (clause, premise) = Shower(self.language).written(*call);
            let clause = self.language.engine.rules.clause(clause);
            [&clause.premises[premise].labels, &clause.labels]
        });
        labels.map(|labels| labels.classes()).find(|classes| !classes.is_empty()).unwrap_or_default()
    }

    fn sentence(&self, failure: &Failure) -> String {
        let rules = &self.language.engine.rules;
        if !matches!(failure.reason, Reason::DoesNotHold(_)) {
            return failure.reason.to_string();
        }
        let callee = |(call, _): &(Call, Option<Term>)| rules.called_by(call.goal);
        let is_from = |id: PredicateId, origin| rules.predicates[id].origin == origin;
        let is_worded = |link: &&(Call, Option<Term>)| {
            let has_wording = |id: PredicateId| rules.wordings.iter().any(|(it, _)| rules.called_by(it) == Some(id));
            rules.clause(link.0.clause).premises[link.0.premise].labels.wording().is_some()
                || callee(link).is_some_and(|id| is_from(id, Origin::Language) && has_wording(id))
        };
        // A test of lists speaks for itself. Any other goal is a detail of the helper that it is in.
        let (calls, last) = (&failure.calls, &failure.calls[failure.calls.len() - 1]);
        let is_plain = callee(last).is_some_and(|id| !is_from(id, Origin::Language)) && !rules.is_lookup(last.0.goal);
        let helper = calls.iter().filter_map(callee).rfind(|&id| is_from(id, Origin::Language) && !is_plain);
        let telling = calls.iter().rfind(is_worded).and_then(callee).or(helper);
        let premise_with_words = calls.iter().rfind(is_worded).filter(|link| callee(link).is_none());
        let outermost = || calls.iter().find(|link| telling.is_some() && callee(link) == telling);
        let (call, instance) = premise_with_words.or_else(outermost).unwrap_or(last);
        let lengths = || calls.iter().find(|link| callee(link) == callee(last)).and_then(|it| self.lengths(it, last));
        match lengths().filter(|_| !calls.iter().any(|link| is_worded(&link))) {
            Some([found, expected]) => format!("this has {}, but must have {expected}", counted(found, "item")),
            None => format!("it is not true that {}", self.claim(*call, instance.as_ref())),
        }
    }

    /// The lengths of two lists that a walk started on, if it failed because one of them ended first.
    fn lengths(&self, first: &(Call, Option<Term>), last: &(Call, Option<Term>)) -> Option<[usize; 2]> {
        let (engine, (start, end)) = (&self.language.engine, first.1.as_ref().zip(last.1.as_ref())?);
        let [one, other] = engine.plan.predicates[engine.rules.called_by(end)?].structural[..] else { return None };
        let length = |call: &Term, index: usize| Some(call.args()[index].as_list()?.len());
        ((length(end, one)? == 0) != (length(end, other)? == 0)).then_some([length(start, one)?, length(start, other)?])
    }

    /// A call in words, with the values that it had.
    fn claim(&self, call: Call, instance: Option<&Term>) -> String {
        let (rules, mut values) = (&self.language.engine.rules, FxHashMap::default());
        let clause = rules.clause(call.clause);
        let mut waiting = vec![(call.goal, instance.unwrap_or(call.goal))];
        while let Some((pattern, value)) = waiting.pop() {
            match pattern {
                Term::Var(variable) if !value.is_var() => {
                    values.insert(*variable, value.map_variables(&mut |_| Term::Var(u32::MAX)));
                }
                _ => waiting.extend(pattern.args().iter().zip(value.args())),
            }
        }
        let mut value = |variable: u32| values.get(&variable).cloned().unwrap_or(Term::Var(variable));
        let (writer, premise) = (self.notation.writer(&clause.variables, Style::Words), &clause.premises[call.premise]);
        let goal = if *call.goal == premise.goal { &premise.written } else { call.goal };
        match premise.labels.wording() {
            Some(wording) => writer.wording(wording, value),
            None => writer.goal(&goal.map_variables(&mut value)),
        }
        .to_string()
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let classes: Vec<&str> = self.classes.iter().map(String::as_str).collect();
        let lines: Vec<usize> = self.lines.iter().copied().collect();
        let run = |run: &[usize]| match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run[0].to_string(),
        };
        let lines: Vec<String> = lines.chunk_by(|one, next| one + 1 == *next).map(run).collect();
        let error = if classes.is_empty() { "an error".to_owned() } else { format!("error {}", classes.join(" or ")) };
        write!(f, "{error} on line {}", lines.join(" or "))
    }
}
