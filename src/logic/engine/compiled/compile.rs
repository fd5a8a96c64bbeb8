//! Compiles a clause to instructions.

use super::code::{Call, ClauseCode, Code, Instruction, Label, ListEnd, ListShape, Site};
use super::pattern::{Slot, Variables, key};
use super::program::Source;
use crate::logic::rules::{
    Builtin, Callee, Clause, ClauseId, Direction, Goal, Plan, PredicateId, Premise, Rules, Usage,
};
use crate::logic::term::Term;

pub fn compile_clause(code: &mut Code, Source { rules, plan }: Source, id: ClauseId, only_checks: bool) -> ClauseCode {
    let clause = rules.clause(id);
    let terms = clause.premises.iter().map(|premise| &premise.goal).chain([&clause.head]);
    let mut variables = Variables::new(clause.variables.len(), terms);
    let head = variables.head(clause.head.args(), code.fresh.of(id.predicate)).into();
    let mut slots = clause.variables.len() as Slot;
    let mut body = |direction| {
        // Generation ignores a judgement's cuts: they choose between rules by syntax, which is not known yet.
        let is_judgement = rules.predicates[id.predicate].syntax.is_some();
        let cut = if is_judgement && direction == Direction::Generating { CutScope::Ignored } else { CutScope::Clause };
        let compiler = BodyCompiler {
            code,
            rules,
            plan,
            owner: id.predicate,
            variables: variables.clone(),
            slots: &mut slots,
            early: false,
            cut,
        };
        compiler.body(clause, direction)
    };
    let (checking, generating) =
        (body(Direction::Checking), if only_checks { None } else { body(Direction::Generating) });
    let bound_arguments = clause.head.args().iter().enumerate().filter(|(_, argument)| !argument.is_var());
    ClauseCode {
        id,
        rule: clause.rule,
        is_rule: clause.is_rule,
        once: clause.usage == Usage::Once,
        is_reordered: clause.is_reordered,
        has_hints: clause.premises.iter().any(|premise| premise.generating_only),
        weight: clause.weight,
        size: clause.size,
        plan: *plan.clause(id),
        guards: bound_arguments.map(|(position, argument)| (position, key(argument))).collect(),
        head,
        slots: slots as usize,
        checking,
        generating,
        lone_lookup: lone_lookup(rules, clause, &variables),
    }
}

fn lone_lookup(rules: &Rules, clause: &Clause, variables: &Variables) -> Option<[Slot; 3]> {
    let [Premise { goal, .. }] = &clause.premises[..] else { return None };
    let &[Term::Var(name), Term::Var(environment), Term::Var(value)] = goal.args() else { return None };
    let is_native = rules.is_lookup(goal) && !rules.predicates[rules.called_by(goal)?].delayed;
    Some([name, environment, value]).filter(|slots| is_native && slots.iter().all(|&slot| variables.is_filled(slot)))
}

/// What a cut at this point commits to.
#[derive(Clone, Copy)]
enum CutScope {
    Clause,
    /// A condition, whose `Try` saved a height in this slot.
    Condition(Slot),
    /// The goal of `\+` or `findall`, which runs on a machine of its own.
    Inner,
    Ignored,
}

struct BodyCompiler<'a> {
    code: &'a mut Code,
    rules: &'a Rules,
    plan: &'a Plan,
    owner: PredicateId,
    variables: Variables,
    slots: &'a mut Slot,
    early: bool,
    cut: CutScope,
}

impl BodyCompiler<'_> {
    fn body(mut self, clause: &Clause, direction: Direction) -> Option<Label> {
        let start = self.here();
        let goals: Vec<&Term> = clause.body(direction).map(|premise| &premise.goal).collect();
        for (index, premise) in clause.body(direction).enumerate() {
            self.early = premise.early;
            self.goal(&premise.goal, &goals[index + 1..]);
        }
        if self.here() == start {
            return None;
        }
        if let Some(Instruction::Call(call)) = self.code.instructions.own.last_mut() {
            call.last = true;
        }
        self.emit(Instruction::Proceed);
        Some(start)
    }

    fn goal(&mut self, term: &Term, later: &[&Term]) {
        let goal = Goal::of(term);
        if !matches!(goal, Goal::And(..) | Goal::Call(_)) {
            self.prepare(term);
        }
        match goal {
            Goal::And(left, right) => {
                self.goal(left, &[&[right], later].concat());
                self.goal(right, later);
            }
            Goal::Or(left, right) => self.branches(None, left, Some(right), later),
            Goal::If { condition, then, otherwise } => self.branches(Some(condition), then, otherwise, later),
            Goal::Not(inner) => {
                let not = self.emit(Instruction::Not { after: 0 });
                self.inner_search(not, inner);
            }
            Goal::Findall { template, goal, results } => {
                let operands = self.variables.template(&[template.clone(), results.clone()]);
                let findall = self.emit(Instruction::Findall { operands, after: 0 });
                self.inner_search(findall, goal);
            }
            Goal::Freeze { variable, goal } => {
                let variable = self.variables.template(std::slice::from_ref(variable));
                let call = self.call(self.rules.called_by(goal).expect("expansion leaves a defined call"), goal, &[]);
                self.emit(Instruction::Freeze { variable, call });
            }
            Goal::Cut => self.cut(),
            Goal::Call(call) => {
                let instruction = match call.functor().map(|functor| self.rules.callee(functor)) {
                    Some(Callee::Defined(id)) => Instruction::Call(self.call(id, call, later)),
                    Some(Callee::Builtin(Builtin::Unify)) => self.unification(&call.args()[0], &call.args()[1]),
                    Some(Callee::Builtin(builtin)) => {
                        let class = call.args().first().and_then(Term::as_atom).filter(|_| builtin == Builtin::Fresh);
                        self.code.fresh_classes.extend(class.and_then(|class| self.code.names.index(class)));
                        Instruction::Builtin(builtin, self.variables.template(call.args()))
                    }
                    Some(Callee::Foreign) | None => unreachable!("rules with an obstacle are not compiled"),
                };
                self.emit(instruction);
            }
        }
    }

    /// One side is matched like a head, so that its new variables need no occurs check.
    fn unification(&mut self, left: &Term, right: &Term) -> Instruction {
        let has_value = |term: &Term| matches!(term, Term::Var(variable) if self.variables.is_filled(*variable));
        let (built, matched) =
            if has_value(left) || right.is_var() && !has_value(right) { (left, right) } else { (right, left) };
        let built = self.variables.template(std::slice::from_ref(built));
        Instruction::Unify(built, self.variables.patterns(std::slice::from_ref(matched)))
    }

    fn prepare(&mut self, goal: &Term) {
        let unfilled: Vec<Term> =
            goal.variables().filter(|&variable| !self.variables.is_filled(variable)).map(Term::Var).collect();
        if !unfilled.is_empty() {
            let template = self.variables.template(&unfilled);
            self.emit(Instruction::Prepare(template));
        }
    }

    fn cut(&mut self) {
        let instruction = match self.cut {
            CutScope::Clause | CutScope::Inner => Instruction::Cut,
            CutScope::Condition(height) => Instruction::CutTo { height, keep: 1 },
            CutScope::Ignored => return,
        };
        self.code.splittable &= matches!(self.cut, CutScope::Inner);
        self.emit(instruction);
    }

    fn branches(&mut self, condition: Option<&Term>, first: &Term, second: Option<&Term>, later: &[&Term]) {
        let height = *self.slots;
        *self.slots += 1;
        let choice = self.emit(Instruction::Try { otherwise: 0, height });
        if let Some(condition) = condition {
            self.code.splittable &= !self.plan.is_sized(self.rules, condition);
            self.scoped(CutScope::Condition(height), condition, &[&[first], later].concat());
            self.emit(Instruction::CutTo { height, keep: 0 });
        }
        self.goal(first, later);
        let jump = self.emit(Instruction::Jump(0));
        self.point_here(choice);
        match second {
            Some(second) => self.goal(second, later),
            None => _ = self.emit(Instruction::Builtin(Builtin::Fail, self.variables.clone().template(&[]))),
        }
        self.point_here(jump);
    }

    fn inner_search(&mut self, start: Label, goal: &Term) {
        self.scoped(CutScope::Inner, goal, &[]);
        self.emit(Instruction::Halt);
        self.point_here(start);
    }

    fn scoped(&mut self, cut: CutScope, goal: &Term, later: &[&Term]) {
        let outer = std::mem::replace(&mut self.cut, cut);
        self.goal(goal, later);
        self.cut = outer;
    }

    fn call(&mut self, predicate: PredicateId, goal: &Term, later: &[&Term]) -> Call {
        let is_tested = self.rules.predicates[predicate].syntax.is_some() && self.is_tested(goal, later);
        let arguments = self.variables.template(goal.args());
        // Only a goal that adds size shares a budget with the goals after it.
        let (number, later) = (later.len() as u32, if self.plan.predicates[predicate].sized { later } else { &[] });
        let remainder = self.plan.remainder(self.rules, later);
        let shape = |list: &&Term| ListShape {
            spelt_out: list.items().count(),
            end: match *list.list_end() {
                Term::Var(variable) if self.variables.is_filled(variable) => ListEnd::In(variable),
                Term::Var(_) => ListEnd::Open,
                _ => ListEnd::Closed,
            },
        };
        let site = Site {
            number,
            recursive: predicate == self.owner,
            is_delayed: self.rules.predicates[predicate].delayed && !self.early,
            is_tested,
            least_size: self.plan.least_size(self.rules, goal),
            reserve: remainder.least_size,
            sized_follows: remainder.sized,
            claims: remainder.claims.iter().map(|lists| lists.iter().map(shape).collect()).collect(),
        };
        Call { predicate: predicate as u32, arguments, last: false, site }
    }

    /// Whether a later goal takes as an argument what a judgement finds.
    fn is_tested(&self, judgement: &Term, later: &[&Term]) -> bool {
        let is_output = |term: &&Term| matches!(term, Term::Var(variable) if !self.variables.is_filled(*variable));
        judgement.args().iter().filter(is_output).any(|output| later.iter().any(|goal| goal.args().contains(output)))
    }

    fn here(&self) -> Label {
        self.code.instructions.len() as Label
    }

    fn emit(&mut self, instruction: Instruction) -> Label {
        self.code.instructions.own.push(instruction);
        self.here() - 1
    }

    fn point_here(&mut self, from: Label) {
        let here = self.here();
        match self.code.instructions.own_mut(from as usize) {
            Instruction::Try { otherwise: target, .. }
            | Instruction::Jump(target)
            | Instruction::Not { after: target }
            | Instruction::Findall { after: target, .. } => *target = here,
            _ => unreachable!("only instructions with a target are patched"),
        }
    }
}
