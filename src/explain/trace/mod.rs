//! Watches a search on either engine, by running a copy of the rules that reports each step that it takes.

mod frames;
mod show;

use rustc_hash::FxHashSet;

pub use frames::{Call, Frame, Trace};
pub use show::Shower;

use crate::logic::engine::{Engine, Search, record};
use crate::logic::rules::{Clause, ClauseId, Direction, Goal, Origin, Predicate, PredicateId, Premise, Rules};
use crate::logic::term::Term;

/// A place in a clause that reports being reached. Its position among all points is its events' tag.
pub struct Point {
    pub clause: ClauseId,
    pub step: Step,
}

pub enum Step {
    /// The head has matched. The detail is a judgement's syntax.
    Enter,
    /// A goal of this premise is about to run. The detail is the goal as it stands then.
    Call {
        premise: usize,
        goal: Term,
    },
    Exit,
}

pub struct Tracer {
    pub engine: Engine,
    points: Vec<Point>,
    /// Relates `Call-Extra` to itself when the call holds.
    any_goal: PredicateId,
}

impl Tracer {
    pub fn new(original: &Engine) -> Tracer {
        Tracer::accepting(original, None)
    }

    /// A tracer in which every judgement holds of the phrase `mask`.
    pub fn accepting(original: &Engine, mask: Option<&Term>) -> Tracer {
        let (mut rules, mut points) = (original.rules.clone(), Vec::new());
        let mut own = rules.reachable([rules.program()], Direction::Generating);
        own.retain(|&id| rules.predicates[id].origin != Origin::Library);
        for (id, clause) in own.iter().flat_map(|&id| original.rules.clauses(id)) {
            let premises = Instrumenter { rules: &original.rules, id, points: &mut points }.premises(clause);
            rules.edit(id.predicate).clauses[id.index].premises = premises;
        }
        for (&id, mask) in own.iter().filter_map(|id| Some((id, mask?))) {
            let Predicate { functor, syntax: Some(syntax), ref clauses, .. } = *original.rules.predicates[id] else {
                continue;
            };
            let argument = |index: usize| if index == syntax { mask.clone() } else { Term::Var(index as u32) };
            let head = Term::new(functor.name, (0..functor.arity).map(argument));
            rules
                .edit(id)
                .clauses
                .push(Clause { variables: vec!["_".into(); functor.arity], ..clauses[0].helper(head, []) });
        }
        let any_goal = rules.add_calls(&own);
        Tracer { engine: original.variant(rules), points, any_goal }
    }

    /// Runs any search on [`Tracer::engine`]. It gives the same events each time, so a second run can ask for details.
    pub fn watch<R>(&self, detailed: FxHashSet<usize>, search: impl FnOnce(&Engine) -> R) -> (R, Trace<'_>) {
        let (result, events) = record(detailed, || search(&self.engine));
        (result, Trace::new(&self.points, events))
    }

    /// Runs a call forwards. Gives it back with its answers, and `extra` with what they tell of its variables.
    pub fn solve(&self, call: &Term, extra: Term, steps: u64) -> Search<[Term; 2]> {
        let solution = self.engine.solve(self.any_goal, &Term::new("-", [call.clone(), extra]), steps)?;
        Ok(solution.map(|solution| [0, 1].map(|part| solution.output.args()[part].clone())))
    }
}

struct Instrumenter<'a> {
    rules: &'a Rules,
    id: ClauseId,
    points: &'a mut Vec<Point>,
}

impl Instrumenter<'_> {
    fn premises(&mut self, clause: &Clause) -> Vec<Premise> {
        let syntax = self.rules.predicates[self.id.predicate].syntax.map(|index| clause.head.args()[index].clone());
        let enter = self.report(Step::Enter, syntax.unwrap_or(Term::NIL));
        let mut premises = vec![Premise { early: true, ..Premise::plain(enter) }];
        for (index, premise) in clause.premises.iter().enumerate() {
            match Goal::of(&premise.goal) {
                Goal::Call(goal) => {
                    let report = self.report(Step::Call { premise: index, goal: goal.clone() }, goal.clone());
                    premises.extend([Premise { goal: report, ..premise.clone() }, premise.clone()]);
                }
                _ => premises.push(Premise { goal: self.control(index, &premise.goal), ..premise.clone() }),
            }
        }
        premises.push(Premise::plain(self.report(Step::Exit, Term::NIL)));
        premises
    }

    /// Instruments a control construct. The branches of a conditional report their goals, but its condition does not,
    /// since a failing condition is not an error.
    fn control(&mut self, premise: usize, goal: &Term) -> Term {
        let report = self.report(Step::Call { premise, goal: goal.clone() }, goal.clone());
        let inner = match Goal::of(goal) {
            Goal::And(left, right) => goal.with_args([left, right].map(|part| self.control(premise, part))),
            Goal::If { then, otherwise: None, .. } => goal.replaced(&[1], self.control(premise, then)),
            Goal::If { then, otherwise: Some(otherwise), .. } => {
                goal.replaced(&[0, 1], self.control(premise, then)).replaced(&[1], self.control(premise, otherwise))
            }
            _ => goal.clone(),
        };
        Term::new(",", [report, inner])
    }

    fn report(&mut self, step: Step, detail: Term) -> Term {
        self.points.push(Point { clause: self.id, step });
        Term::new("trace_", [Term::Int(self.points.len() as i64 - 1), detail])
    }
}
