//! The premise that an ill-typed program fails.
//!
//! From the root down, each goal's failure is attributed to the clause that got furthest. That ends at a leaf, since
//! expected types are pushed inwards. The blame then moves back up for as long as the phrase has a type that differs
//! from the expected one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Explainer, NodeId, Tree};
use crate::explain::trace::{Call, Frame, Shower, Trace, Tracer};
use crate::language::notation::Style;
use crate::logic::rules::{ClauseId, Origin, PredicateId};
use crate::logic::term::Term;

/// The blame moves up by at most this many calls.
const CALLS_CONSIDERED: usize = 200;

pub struct Failure<'a> {
    /// The premise of a rule, or of `program/2`.
    pub premise: Call<'a>,
    /// The goal that fails. It differs from `premise` when the premise calls a helper.
    pub goal: Call<'a>,
    /// The phrase that the rule is about, and the one to blame.
    pub phrase: NodeId,
    pub culprit: NodeId,
    /// The culprit, or the part of it that has rules of its own and fails them, such as a pattern.
    pub spot: NodeId,
    pub reason: Reason,
    /// The calls from the premise down to the goal, each as it stood if that is known.
    pub(super) calls: Vec<(Call<'a>, Option<Term>)>,
}

#[derive(Debug, PartialEq)]
pub enum Reason {
    WrongType {
        found: String,
        expected: String,
        /// Whether the two types print alike, because they differ only in what is not printed.
        look_alike: bool,
    },
    Unbound(String),
    NoRule,
    /// The goal is false for these values of its variables.
    DoesNotHold(Vec<String>),
}

/// A call that failed, in a clause that failed because of it.
struct Link<'a> {
    call: Call<'a>,
    instance: Option<Term>,
    /// The node that the nearest enclosing judgement is about.
    node: NodeId,
}

impl Explainer<'_> {
    /// `None` when no clause of `program/2` fits, or the steps ran out.
    pub fn failure(&self, tree: &Tree) -> Option<Failure<'_>> {
        self.failure_by(self.tracer(), tree)
    }

    pub(super) fn failure_by<'s>(&self, tracer: &'s Tracer, tree: &Tree) -> Option<Failure<'s>> {
        let mut goal = Term::new("program", [tree.term(Tree::ROOT).clone(), Term::Var(0)]);
        let mut links: Vec<Link> = Vec::new();
        loop {
            self.descend(tracer, tree, &goal, &mut links)?;
            let (mut mismatch, mut inner_error) = (None, None);
            for (depth, link) in links.iter().enumerate().rev().filter(|(_, link)| self.judgement(link).is_some()) {
                let Some((relaxed, expected)) = self.relaxed(link) else { break };
                match tracer.solve(&relaxed, expected, self.steps(tree)).ok()? {
                    Some([found, expected]) => mismatch = Some((depth, self.wrong_type(link, &found, &expected)?)),
                    None => {
                        inner_error = Some((depth, relaxed)).filter(|_| mismatch.is_none());
                        break;
                    }
                }
            }
            match (mismatch, inner_error) {
                (Some((depth, reason)), _) => return self.blame(tree, &links[..=depth], reason),
                // The phrase fails even with no expected type, so look for the error inside it.
                (None, Some((depth, relaxed))) => {
                    links.truncate(depth + 1);
                    links[depth].instance = Some(relaxed.clone());
                    goal = relaxed;
                }
                (None, None) => return self.blame(tree, &links, self.other_reason(links.last()?)),
            }
        }
    }

    /// Adds the calls that the failure of a goal comes down to.
    fn descend<'s>(&self, tracer: &'s Tracer, tree: &Tree, goal: &Term, links: &mut Vec<Link<'s>>) -> Option<()> {
        let rules = &self.language.engine.rules;
        let run = |detailed| tracer.watch(detailed, |_| tracer.solve(goal, Term::NIL, self.steps(tree)));
        let (Ok(None), trace) = run(FxHashSet::default()) else { return None };
        let chain = self.furthest_calls(&trace);
        let entries = chain.iter().map(|&call| trace.frame_of(call).entry);
        let (_, trace) = run(entries.chain(chain.iter().rev().take(CALLS_CONSIDERED).copied()).collect());
        for event in chain {
            let call = trace.call(event)?;
            let mut node = links.last().map_or(Tree::ROOT, |link| link.node);
            if rules.predicates[call.clause.predicate].syntax.is_some() {
                node = self.subject(tree, links.last(), trace.events[trace.frame_of(event).entry].detail.as_ref()?);
            }
            links.push(Link { call, instance: trace.events[event].detail.clone(), node });
        }
        Some(())
    }

    fn furthest_calls(&self, trace: &Trace) -> Vec<usize> {
        let rules = &self.language.engine.rules;
        let mut best: FxHashMap<Option<usize>, (usize, (usize, bool))> = FxHashMap::default();
        // Skip conditions and woken goals, which run during a call without being the predicate that it calls.
        let serves_its_caller = |frame: &&Frame| {
            frame.caller.is_none_or(|event| {
                trace.call(event).and_then(|call| rules.called_by(call.goal)) == Some(frame.clause.predicate)
            })
        };
        for frame in trace.frames.iter().filter(|frame| !frame.has_exited).filter(serves_its_caller) {
            if let Some((event, calls)) = frame.furthest {
                // Of two rules that got as far, the one for this construct says more than one for any phrase.
                let syntax = rules.predicates[frame.clause.predicate].syntax;
                let merit = (calls, syntax.is_some_and(|it| !rules.clause(frame.clause).head.args()[it].is_var()));
                let known = best.entry(frame.caller).or_insert((event, merit));
                *known = if merit > known.1 { (event, merit) } else { *known };
            }
        }
        let below = |caller| best.get(&caller).map(|(event, _)| *event);
        std::iter::successors(below(None), |&event| below(Some(event))).collect()
    }

    fn judgement(&self, link: &Link) -> Option<(PredicateId, usize)> {
        let id = self.language.engine.rules.called_by(link.call.goal)?;
        Some((id, self.language.engine.rules.predicates[id].syntax?))
    }

    /// The node that a call of a judgement is about.
    fn subject(&self, tree: &Tree, link: Option<&Link>, syntax: &Term) -> NodeId {
        let (rules, parent) = (&self.language.engine.rules, link.map_or(Tree::ROOT, |link| link.node));
        let by_pattern = link.and_then(|link| {
            let ClauseId { predicate, .. } = link.call.clause;
            let pattern = &rules.clause(link.call.clause).head.args()[rules.predicates[predicate].syntax?];
            tree.matched(parent, pattern, &link.call.goal.args()[self.judgement(link)?.1])
        });
        let by_pattern = by_pattern.filter(|&node| tree.term(node) == syntax);
        by_pattern.or_else(|| tree.find(syntax, parent, |_| true)).unwrap_or(parent)
    }

    /// A judgement's call with its outputs unbound, and the original call. `None` if they were unbound already.
    fn relaxed(&self, link: &Link) -> Option<(Term, Term)> {
        let instance = link.instance.as_ref()?;
        let unused = instance.variables().max().map_or(0, |last| last + 1);
        let free = |call: Term, index: usize| call.replaced(&[index], Term::Var(unused + index as u32));
        let relaxed = self.outputs(self.judgement(link)?.0).fold(instance.clone(), free);
        (relaxed.normalized() != instance.normalized()).then(|| (relaxed, instance.clone()))
    }

    fn wrong_type(&self, link: &Link, found: &Term, expected: &Term) -> Option<Reason> {
        let (judgement, _) = self.judgement(link)?;
        let mut outputs: Vec<usize> = self.outputs(judgement).collect();
        if outputs.iter().any(|&index| !expected.args()[index].is_var()) {
            outputs.retain(|&index| !expected.args()[index].is_var());
        }
        let parts = |call: &Term| Term::list(outputs.iter().map(|&index| call.args()[index].clone()));
        let both = [found, expected].map(parts);
        let do_clash = !both[0].could_be(&both[1]);
        let both = Term::list(both).normalized();
        let types = self.language.sorts.within(self.language.sorts.types());
        let show = |(term, &index): (&Term, &usize)| match self.language.sorts.argument(judgement, index) {
            Some(sort) if types.contains(&sort) && self.language.syntax.print_type(term).is_ok() => {
                self.language.type_text(term)
            }
            sort => self.notation.writer(&[], Style::Words).term(term, sort).to_string(),
        };
        let mut texts =
            both.items().map(|terms| terms.items().zip(&outputs).map(show).collect::<Vec<_>>().join(" and "));
        let (found_text, expected_text) = (texts.next()?, texts.next()?);
        let as_read = [&found_text, &expected_text].map(|text| self.language.syntax.parse_type(text));
        let look_alike = do_clash && matches!(as_read, [Ok(one), Ok(other)] if one.could_be(&other));
        Some(Reason::WrongType { found: found_text, expected: expected_text, look_alike })
    }

    fn other_reason(&self, link: &Link) -> Reason {
        let (rules, instance) = (&self.language.engine.rules, link.instance.as_ref().unwrap_or(link.call.goal));
        let has_rule = |(id, syntax): (PredicateId, usize)| {
            let patterns = rules.clauses(id).map(|(_, clause)| clause.head.args()[syntax].functor());
            patterns.into_iter().any(|pattern| pattern.is_none() || pattern == instance.args()[syntax].functor())
        };
        match instance.args() {
            [name @ Term::Atom(text), bindings, _]
                if rules.is_lookup(instance) && bindings.items().all(|it| it.args().first() != Some(name)) =>
            {
                Reason::Unbound(text.to_string())
            }
            _ if self.judgement(link).is_some_and(|judgement| !has_rule(judgement)) => Reason::NoRule,
            _ => Reason::DoesNotHold(Shower(self.language).bindings(link.call, instance)),
        }
    }

    fn blame<'s>(&self, tree: &Tree, links: &[Link<'s>], reason: Reason) -> Option<Failure<'s>> {
        let (rules, last) = (&self.language.engine.rules, links.last()?);
        let is_of_rule = |link: &&Link| {
            rules.clause(link.call.clause).is_rule
                && rules.predicates[link.call.clause.predicate].origin == Origin::Language
        };
        let from = links.iter().rposition(|link| is_of_rule(&link)).unwrap_or(0);
        let (premise, calls) = (&links[from], links[from..].iter().map(|it| (it.call, it.instance.clone())).collect());
        let syntax = self.judgement(last).zip(last.instance.as_ref()).map(|((_, index), call)| &call.args()[index]);
        let culprit = syntax.map_or(last.node, |syntax| self.subject(tree, Some(last), syntax));
        let spot = self.spot(tree, links, culprit);
        Some(Failure { premise: premise.call, goal: last.call, phrase: premise.node, culprit, spot, reason, calls })
    }

    /// Narrows the culprit to the part that a helper's named rules fail on. Only judgements declare a syntax argument,
    /// so this takes a helper's first argument that is a phrase within the culprit.
    fn spot(&self, tree: &Tree, links: &[Link], culprit: NodeId) -> NodeId {
        let rules = &self.language.engine.rules;
        let has_rules = |id| rules.clauses(id).any(|(_, clause)| clause.is_rule);
        let first = links.iter().rposition(|link| self.judgement(link).is_some()).map_or(0, |last| last + 1);
        let calls = links[first..].iter().filter(|link| rules.called_by(link.call.goal).is_some_and(has_rules));
        calls.filter_map(|link| link.instance.as_ref()).fold(culprit, |outer, call| {
            let phrases = call.args().iter().filter(|it| !it.args().is_empty() && it.as_list().is_none());
            let mut nodes = phrases.filter_map(|phrase| tree.find(phrase, outer, |_| true));
            nodes.find(|node| tree.extent(outer).contains(node)).unwrap_or(outer)
        })
    }
}

impl std::fmt::Display for Reason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Reason::WrongType { found, expected, look_alike } => {
                let remark = if *look_alike { " (two different types share a name)" } else { "" };
                write!(f, "this has type {found}, but must have type {expected}{remark}")
            }
            Reason::Unbound(name) => write!(f, "{name} is not bound here"),
            Reason::NoRule => f.write_str("no rule is about this construct"),
            Reason::DoesNotHold(_) => f.write_str("the premise does not hold of this"),
        }
    }
}
