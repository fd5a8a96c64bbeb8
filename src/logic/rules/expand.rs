//! Rewrites shorthand and higher-order goals as first-order ones, which analysis and mutation can see through.

use anyhow::{Result, bail};

use super::{Clause, ClauseId, Goal, Origin, Predicate, Rules};
use crate::logic::term::{Functor, Symbol, Term};

/// The class of the names that `binder/1` gives.
pub const DEFAULT_NAME_CLASS: &str = "variable";

/// Expands the premises of one clause, adding any helper predicates that they need.
pub fn expand_clause(rules: &mut Rules, id: ClauseId) -> Result<()> {
    let mut clause = rules.clause(id).clone();
    for premise in 0..clause.premises.len() {
        let written = clause.premises[premise].written.clone();
        let origin = match rules.predicates[id.predicate].origin {
            Origin::Language => Origin::Expansion { owner: id, premise },
            inherited => inherited,
        };
        clause.premises[premise].goal = Expander { rules, clause: &mut clause, origin }.goal(&written)?;
    }
    rules.edit(id.predicate).clauses[id.index] = clause;
    Ok(())
}

struct Expander<'a> {
    rules: &'a mut Rules,
    clause: &'a mut Clause,
    origin: Origin,
}

impl Expander<'_> {
    fn goal(&mut self, goal: &Term) -> Result<Term> {
        let Some((name, args)) = goal.parts() else {
            if goal.is_var() {
                return Ok(Term::new("call", [goal.clone()]));
            }
            bail!("{} is a number, where a goal should be", self.clause.show(goal));
        };
        if self.rules.called_by(goal).is_some() {
            return Ok(goal.clone());
        }
        let not = |goal: Term| Term::new("\\+", [goal]);
        let once = |goal: &Term| Term::new("->", [goal.clone(), Term::atom("true")]);
        let rewritten = match (name, args) {
            ("," | ";" | "->", [_, _]) | ("\\+", [_]) => {
                return Ok(goal.with_args(args.iter().map(|inner| self.goal(inner)).collect::<Result<Vec<_>>>()?));
            }
            ("findall", [_, inner, _]) => return Ok(goal.replaced(&[1], self.goal(inner)?)),
            ("freeze", [_, inner]) => return Ok(goal.replaced(&[1], self.single_call(inner)?)),
            ("rule", [_] | [_, _]) | ("premise", [_, _]) | ("weight" | "feature" | "early" | "generating", [_]) => {
                bail!("{name}/{} must be a premise of its own, not part of another goal", args.len())
            }
            ("binder", [name]) => Term::new("binder", [Term::atom(DEFAULT_NAME_CLASS), name.clone()]),
            ("\\=", [_, _]) => not(Term::new("=", args.to_vec())),
            ("not", [inner]) => not(inner.clone()),
            // The conjunction keeps a surrounding `;` from reading as an else.
            ("once", [inner]) => and(once(inner), Term::atom("true")),
            ("ignore", [inner]) => Term::new(";", [once(inner), Term::atom("true")]),
            ("forall", [each, test]) => not(and(each.clone(), not(test.clone()))),
            ("when", [condition, inner]) => self.when(condition, inner)?,
            ("call", [closure, extra @ ..]) if !closure.is_var() => return self.single_call(&applied(closure, extra)),
            ("maplist", [closure, lists @ ..]) if !closure.is_var() && !lists.is_empty() => {
                return self.traversal(closure, lists, &[]);
            }
            ("foldl", [closure, lists @ .., first, last]) if !closure.is_var() && !lists.is_empty() => {
                return self.traversal(closure, lists, &[first.clone(), last.clone()]);
            }
            _ => return Ok(goal.clone()),
        };
        self.goal(&rewritten)
    }

    fn when(&mut self, condition: &Term, goal: &Term) -> Result<Term> {
        let when = |condition: &Term, goal: &Term| Term::new("when", [condition.clone(), goal.clone()]);
        let freeze = |variable: &Term| Term::new("freeze", [variable.clone(), goal.clone()]);
        Ok(match condition.parts() {
            Some(("nonvar", [variable])) => freeze(variable),
            Some((",", [first, second])) => when(first, &when(second, goal)),
            Some(("ground", [term])) => {
                let ready = self.clause.new_variable("Ready");
                and(Term::new("when_ground_", [term.clone(), ready.clone()]), freeze(&ready))
            }
            Some((";", [first, second])) => {
                let ready = self.clause.new_variable("Ready");
                let signal = Term::new("=", [ready.clone(), Term::atom("true")]);
                and(and(when(first, &signal), when(second, &signal)), freeze(&ready))
            }
            _ => bail!("when/2 takes nonvar/1 and ground/1, joined by , and ; but not {}", self.clause.show(condition)),
        })
    }

    /// A call of a defined predicate that does what `goal` does.
    fn single_call(&mut self, goal: &Term) -> Result<Term> {
        let goal = self.goal(goal)?;
        if matches!(Goal::of(&goal), Goal::Call(_)) && self.rules.called_by(&goal).is_some() {
            return Ok(goal);
        }
        let mut variables: Vec<u32> = goal.variables().collect();
        variables.sort_unstable();
        variables.dedup();
        let head = Term::new(self.helper_name(), variables.into_iter().map(Term::Var));
        self.define(vec![self.clause.helper(head.clone(), [goal])]);
        Ok(head)
    }

    /// Specialises `maplist`, or `foldl` when `state` holds its first and last accumulator, to one closure.
    fn traversal(&mut self, closure: &Term, lists: &[Term], state: &[Term]) -> Result<Term> {
        // Messages about the helper show these names, so they are made from what the author wrote.
        let mut named = |prefix: &str, terms: &[Term]| -> Vec<Term> {
            let variable = |term: &Term| {
                let last = term.variables().last().filter(|_| term.is_var() || term.as_cons().is_some());
                let name = last.map(|last| self.clause.variables[last as usize]).or(term.functor().map(|it| it.name));
                self.clause.new_variable(&format!("{prefix}{}", name.map_or("_", Symbol::as_str)))
            };
            terms.iter().map(variable).collect()
        };
        let (fixed, items, rests) =
            (named("", closure.args()), named("an element of ", lists), named("the rest of ", lists));
        let states: Vec<Term> =
            (0..3).filter(|_| !state.is_empty()).map(|_| self.clause.new_variable("State")).collect();
        let pick = |indices: [usize; 2]| -> Vec<Term> {
            indices.iter().filter_map(|&index| states.get(index).cloned()).collect()
        };

        let step = self.goal(&applied(&closure.with_args(fixed.clone()), &[items.clone(), pick([0, 1])].concat()))?;
        let name = self.helper_name();
        let call = |lists: Vec<Term>, state: Vec<Term>| Term::new(name, [fixed.clone(), lists, state].concat());
        let cells = items.into_iter().zip(&rests).map(|(item, rest)| Term::cons(item, rest.clone())).collect();
        self.define(vec![
            self.clause.helper(call(vec![Term::NIL; lists.len()], pick([0, 0])), []),
            self.clause.helper(call(cells, pick([0, 2])), [step, call(rests.clone(), pick([1, 2]))]),
        ]);
        Ok(Term::new(name, [closure.args(), lists, state].concat()))
    }

    fn helper_name(&self) -> Symbol {
        Symbol::new(&format!("$expansion{}", self.rules.predicates.len()))
    }

    fn define(&mut self, clauses: Vec<Clause>) {
        let functor = Functor::new(self.helper_name(), clauses[0].head.args().len());
        self.rules.add(Predicate { functor, clauses, origin: self.origin, syntax: None, delayed: false });
    }
}

fn and(left: Term, right: Term) -> Term {
    Term::new(",", [left, right])
}

fn applied(closure: &Term, extra: &[Term]) -> Term {
    closure.with_args([closure.args(), extra].concat())
}
