//! Rewrites shorthand and higher-order goals as first-order ones, which analysis and mutation can see through.

use anyhow::{Result, bail};

use super::{Clause, ClauseId, Goal, Origin, Predicate, Rules};
use crate::logic::term::{Functor, Symbol, Term};

/// The class of the names that `binder/1` gives.
pub const DEFAULT_NAME_CLASS: &str = "variable";
/// The run-time error that stands for `throw/1` in plain Prolog. A check that ends with it has rejected its program.
pub const THROWN: &str = "$thrown";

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
            (";", [first, otherwise]) if let Some(("*->", [condition, then])) = first.parts() => {
                Term::new(";", [and(condition.clone(), then.clone()), and(not(condition.clone()), otherwise.clone())])
            }
            ("," | ";" | "->", [_, _]) | ("\\+", [_]) => {
                return Ok(goal.with_args(args.iter().map(|inner| self.goal(inner)).collect::<Result<Vec<_>>>()?));
            }
            ("findall", [_, inner, _]) => return Ok(goal.replaced(&[1], self.goal(inner)?)),
            ("freeze", [_, inner]) => return Ok(goal.replaced(&[1], self.single_call(inner)?)),
            ("rule", [_] | [_, _]) | ("premise", [_, _]) | ("weight" | "feature" | "early" | "generating", [_]) => {
                bail!("{name}/{} must be a premise of its own, not part of another goal", args.len())
            }
            ("atom_concat", [front, back, both]) if self.rules.is_plain && self.origin != Origin::Library => {
                Term::new("atomic_list_concat", [Term::list([front.clone(), back.clone()]), both.clone()])
            }
            // In SWI-Prolog the empty list is no atom. With `==`, names and lists would get one sort.
            ("atom", [term]) if self.rules.is_plain => {
                return Ok(and(goal.clone(), not(Term::new("compare", [Term::atom("="), term.clone(), Term::NIL]))));
            }
            ("|", [_, _]) => Term::new(";", args.to_vec()),
            (":", [Term::Atom(_), inner]) => inner.clone(),
            ("write" | "writeln" | "writeq" | "print" | "write_canonical" | "tab", [_] | [_, _])
            | ("format", [_] | [_, _])
            | ("nl", [] | [_])
            | ("print_message", [_, _])
            | ("debug", [_, _, _]) => Term::atom("true"),
            ("format", [Term::Atom(_), _, _]) => Term::atom("true"),
            ("throw" | "halt", [_]) | ("type_error" | "domain_error" | "existence_error", [_, _])
                if self.rules.is_plain =>
            {
                Term::new("run_time_error", [Term::atom(THROWN)])
            }
            ("include" | "exclude", [test, items, kept]) if !test.is_var() => {
                self.filter(test, items, kept, name == "include")
            }
            ("partition", [test, items, kept, others]) if !test.is_var() => {
                and(self.filter(test, items, kept, true), self.filter(test, items, others, false))
            }
            ("call" | "maplist" | "foldl", [closure, rest @ ..])
                if let Some((">>", [parameters, body])) = closure.parts() =>
            {
                goal.with_args([&[self.lambda(parameters, body)?], rest].concat())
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

    /// The goal that keeps the items for which a closure holds, or those for which it does not.
    fn filter(&mut self, test: &Term, items: &Term, kept: &Term, is_wanted: bool) -> Term {
        let [item, before, after] = ["Item", "Kept", "Rest"].map(|name| self.clause.new_variable(name));
        let mut branches =
            [Term::cons(item.clone(), after.clone()), after.clone()].map(|it| Term::new("=", [before.clone(), it]));
        branches.rotate_left(usize::from(!is_wanted));
        let [then, otherwise] = branches;
        let choice =
            Term::new(";", [Term::new("->", [Term::new("call", [test.clone(), item.clone()]), then]), otherwise]);
        let step = Term::new(">>", [Term::new("/", [test.clone(), Term::list([item, before, after])]), choice]);
        Term::new("foldl", [step, items.clone(), kept.clone(), Term::NIL])
    }

    /// A closure that does what `Parameters>>Body` does. As in SWI-Prolog, each call gets a copy of the
    /// variables that the clause has elsewhere too, apart from those in `Global/Parameters`.
    fn lambda(&mut self, parameters: &Term, body: &Term) -> Result<Term> {
        let (global, parameters) = match parameters.parts() {
            Some(("/", [global, list])) => (global, list),
            _ => (&Term::NIL, parameters),
        };
        let Some(items) = parameters.as_list() else { bail!("the parameters of a lambda are a list, as in [X]>>Goal") };
        let count = |term: &Term, variable: u32| term.variables().filter(|&it| it == variable).count();
        let is_shared = |&it: &u32| {
            let elsewhere = self.clause.premises.iter().map(|premise| &premise.written).chain([&self.clause.head]);
            count(parameters, it) == 0 && elsewhere.map(|term| count(term, it)).sum::<usize>() > count(body, it)
        };
        let mut shared: Vec<u32> = body.variables().filter(is_shared).collect();
        shared.sort_unstable();
        shared.dedup();
        let mut goals = vec![self.goal(body)?];
        let mut given: Vec<Term> = shared.iter().copied().map(Term::Var).collect();
        let inner = given.clone();
        for (variable, number) in given.iter_mut().zip(&shared).filter(|(_, number)| count(global, **number) == 0) {
            let name = self.clause.variables[*number as usize];
            *variable = self.clause.new_variable(name.as_str());
        }
        if given != inner {
            goals.insert(0, Term::new("copy_term", [given.clone(), inner.clone()].map(|it| Term::new("shared", it))));
        }
        let name = self.helper_name();
        self.define(vec![
            self.clause.helper(Term::new(name, given.into_iter().chain(items.into_iter().cloned())), goals),
        ]);
        Ok(Term::new(name, inner))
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

        // A class of names must stay an atom.
        let is_naming = matches!(closure.parts(), Some(("binder" | "fresh", [Term::Atom(_)])));
        let general = if is_naming { closure.clone() } else { closure.with_args(fixed.clone()) };
        let step = self.goal(&applied(&general, &[items.clone(), pick([0, 1])].concat()))?;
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
