//! Rules in the form that `prolog/engine/interpreter.pl` describes.

use crate::logic::engine::{Engine, needs_scryer};
use crate::logic::prolog::lift_characters;
use crate::logic::rules::{Builtin, Callee, ClauseId, Direction, Goal, Origin, PredicateId, Rules, Usage};
use crate::logic::term::{Symbol, Term};

/// A shift stops at this many places, which keeps its cost bounded.
const FURTHEST_SHIFT: i64 = 1 << 16;

const TABLE_ROW: usize = 128;

pub fn slot(id: PredicateId) -> Term {
    Term::Int(id as i64)
}

pub fn table(entries: &[Term]) -> Term {
    Term::new("table", entries.chunks(TABLE_ROW).map(|row| Term::new("row", row.to_vec())))
}

/// The predicates that Scryer needs. Rules that call Scryer's own predicates need all, since those can call any back.
pub fn predicates_to_load(rules: &Rules) -> Vec<PredicateId> {
    if needs_scryer(rules) { (0..rules.predicates.len()).collect() } else { rules.in_use() }
}

/// The facts that let Scryer's own predicates call the rules, if the rules use any.
pub fn exposed(rules: &Rules) -> impl Iterator<Item = Term> {
    let needed = needs_scryer(rules);
    let is_named = |id: &PredicateId| !matches!(rules.predicates[*id].origin, Origin::Expansion { .. });
    (0..rules.predicates.len()).filter(move |_| needed).filter(is_named).map(|id| {
        let functor = rules.predicates[id].functor;
        Term::new("exposed", [Term::Atom(functor.name), Term::Int(functor.arity as i64), slot(id)])
    })
}

pub fn table_entry(engine: &Engine, id: PredicateId, keys: &[i64]) -> Term {
    let (rules, predicate, plan) = (&engine.rules, &engine.rules.predicates[id], &engine.plan.predicates[id]);
    let roles = [
        (predicate.syntax.is_some(), "judgement"),
        (predicate.delayed, "delayed"),
        (rules.is_library(id, "lookup", 3), "lookup"),
        (rules.is_library(id, "member", 2), "member"),
    ];
    let either = |holds: bool, yes: &str, no: &str| Term::atom(if holds { yes } else { no });
    let traits = [
        either(plan.sized, "sized", "unsized"),
        either(plan.elastic, "elastic", "bounded"),
        either(plan.ordered, "ordered", "unordered"),
        if plan.walks_lists { Term::new("walks_lists", [float(plan.persistence)]) } else { Term::atom("other") },
        Term::list(plan.structural.iter().map(|&position| Term::Int(position as i64 + 1))),
    ];
    let clauses = predicate.clauses.iter().zip(&plan.clauses).enumerate().map(|(index, (clause, plan))| {
        let flags = [
            (clause.is_rule, "rule"),
            (clause.usage == Usage::Once, "once"),
            (plan.leaf, "leaf"),
            (plan.recursive, "recursive"),
            (plan.reads_name, "reads_name"),
            (plan.generic, "generic"),
            (plan.leads_to_once, "leads_to_once"),
        ];
        let numbers = [keys[index], index as i64, clause.size.into(), plan.least_size.into()].map(Term::Int);

        Term::new("clause", numbers.into_iter().chain([float(clause.weight), Term::list(holding(flags))]))
    });
    let role = holding(roles).next().unwrap_or_else(|| Term::atom("helper"));
    Term::new("predicate", [role, Term::new("traits", traits), Term::list(clauses)])
}

fn float(value: f32) -> Term {
    Term::new(Symbol::NUMBER, [Term::atom(&*format!("{value:.9}"))])
}

fn holding<const N: usize>(properties: [(bool, &str); N]) -> impl DoubleEndedIterator<Item = Term> {
    properties.into_iter().filter(|(holds, _)| *holds).map(|(_, name)| Term::atom(name))
}

/// A clause's head with no variable twice, and its body, which starts by unifying what the head repeated.
pub fn clause(engine: &Engine, id: ClauseId, direction: Direction) -> (Term, Term) {
    let clause = engine.rules.clause(id);
    let mut seen = vec![false; clause.variables.len()];
    let mut body = Vec::new();
    let head = clause.head.map_variables(&mut |variable| {
        if !std::mem::replace(&mut seen[variable as usize], true) {
            return Term::Var(variable);
        }
        let stand_in = Term::Var((seen.len() + body.len()) as u32);
        body.push(Term::new("unify", [Term::Var(variable), stand_in.clone()]));
        stand_in
    });
    // Generation ignores a judgement's cuts: they choose between rules by syntax, which is not known yet.
    let cuts = direction == Direction::Checking || engine.rules.predicates[id.predicate].syntax.is_none();
    let goals: Vec<&Term> = clause.body(direction).map(|premise| &premise.goal).collect();
    for (index, premise) in clause.body(direction).enumerate() {
        body.extend(
            Encoder { engine, id, direction, early: premise.early, cuts }.goal(&premise.goal, &goals[index + 1..]),
        );
    }

    let (mut next_variable, mut characters) = (seen.len() + body.len(), Vec::new());
    let mut lift = |character| {
        next_variable += 1;
        characters.push(Term::new("unify", [Term::Var(next_variable as u32), character]));
        Term::Var(next_variable as u32)
    };
    let (head, body) = (lift_characters(&head, &mut lift), lift_characters(&Term::list(body), &mut lift));
    (head, characters.into_iter().rfold(body, |rest, character| Term::cons(character, rest)))
}

#[derive(Clone, Copy)]
struct Encoder<'a> {
    engine: &'a Engine,
    id: ClauseId,
    direction: Direction,
    early: bool,
    cuts: bool,
}

impl Encoder<'_> {
    fn goal(self, goal: &Term, later: &[&Term]) -> Vec<Term> {
        let branch = |goal: &Term| Term::list(self.goal(goal, later));
        let opaque = |goal: &Term, later: &[&Term]| Term::list(Encoder { cuts: true, ..self }.goal(goal, later));
        let instruction = match Goal::of(goal) {
            Goal::And(left, right) => {
                return [self.goal(left, &[&[right], later].concat()), self.goal(right, later)].concat();
            }
            Goal::Or(left, right) => Term::new("or", [branch(left), branch(right)]),
            Goal::If { condition, then, otherwise } => {
                let otherwise = branch(otherwise.unwrap_or(&Term::atom("fail")));
                Term::new("if", [opaque(condition, &[&[then], later].concat()), branch(then), otherwise])
            }
            Goal::Not(inner) => Term::new("not", [opaque(inner, &[])]),
            Goal::Findall { template, goal, results } => {
                Term::new("findall", [template.clone(), opaque(goal, &[]), results.clone()])
            }
            Goal::Freeze { variable, goal } => Term::new("freeze", [variable.clone(), opaque(goal, &[])]),
            Goal::Cut if self.cuts => Term::atom("cut"),
            Goal::Cut => return Vec::new(),
            Goal::Call(call) => self.call(call, later),
        };
        vec![instruction]
    }

    fn call(self, call: &Term, later: &[&Term]) -> Term {
        let place = Term::new(Symbol::PAIR, [slot(self.id.predicate), Term::Int(self.id.index as i64)]);
        let primitive = |goal: Term| Term::new("primitive", [goal, place.clone()]);
        let wrapped = |wrapper: &str| primitive(Term::new(wrapper, [call.clone()]));
        match call.functor().map_or(Callee::Foreign, |functor| self.engine.rules.callee(functor)) {
            Callee::Defined(id) => Term::new("call", [slot(id), call.clone(), self.site(call, later)]),
            Callee::Foreign => wrapped("foreign"),
            Callee::Builtin(builtin) => match builtin {
                Builtin::Unify => Term::new("unify", call.args().to_vec()),
                Builtin::Binder | Builtin::Fresh => Term::new("name", [&[call.with_args([])], call.args()].concat()),
                Builtin::Dif => call.clone(),
                Builtin::CopyTerm
                | Builtin::AtomConcat
                | Builtin::RunTimeError
                | Builtin::Remember
                | Builtin::Recall
                | Builtin::Trace => primitive(call.clone()),
                Builtin::Functor
                | Builtin::Arg
                | Builtin::Univ
                | Builtin::TermVariables
                | Builtin::Sort
                | Builtin::AtomCodes => wrapped("builds"),
                Builtin::Is | Builtin::Arithmetic(_) => primitive(Term::new("test", [with_exact_shifts(call)])),
                _ => wrapped("test"),
            },
        }
    }

    fn site(self, call: &Term, later: &[&Term]) -> Term {
        if self.direction == Direction::Checking {
            return Term::NIL;
        }
        let Engine { rules, plan, .. } = self.engine;
        let remainder = plan.remainder(rules, later);
        let claims = remainder.claims.into_iter().map(|lists| Term::list(lists.into_iter().cloned()));
        let timing = Term::atom(if self.early { "early" } else { "in_place" });
        Term::new(
            "site",
            [
                timing,
                Term::Int(plan.least_size(rules, call).into()),
                Term::Int(remainder.least_size.into()),
                Term::list(claims),
            ],
        )
    }
}

/// Scryer loses the sign of a number that it shifts far to the right, so shifts are written with `div`.
fn with_exact_shifts(expression: &Term) -> Term {
    let expression = expression.with_args(expression.args().iter().map(with_exact_shifts));
    let Some((direction @ ("<<" | ">>"), [value, count])) = expression.parts() else { return expression };
    let scale = |count: Term| {
        let bounded = Term::new("max", [Term::Int(0), Term::new("min", [count, Term::Int(FURTHEST_SHIFT)])]);
        Term::new("^", [Term::Int(2), bounded])
    };
    let mut scales = [count.clone(), Term::new("-", [count.clone()])].map(scale);
    scales.rotate_left(usize::from(direction == ">>"));
    let [up, down] = scales;
    Term::new("div", [Term::new("*", [value.clone(), up]), down])
}
