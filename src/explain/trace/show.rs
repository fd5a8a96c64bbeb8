//! Premises and the values of their variables, in words for people.

use super::Call;
use crate::language::Language;
use crate::logic::rules::{ClauseId, Origin, Sort};
use crate::logic::term::Term;
use crate::text::{Location, abridged};

const VALUE_WIDTH: usize = 100;
const ITEMS_SHOWN: usize = 8;
const LEVELS_SHOWN: usize = 5;

#[derive(Clone, Copy)]
pub struct Shower<'a>(pub &'a Language);

impl Shower<'_> {
    /// The clause and premise that the author wrote, for a call in a clause that expansion may have made.
    pub fn written(self, call: Call) -> (ClauseId, usize) {
        match self.0.engine.rules.predicates[call.clause.predicate].origin {
            Origin::Expansion { owner, premise } => (owner, premise),
            _ => (call.clause, call.premise),
        }
    }

    /// The premise's number, counted from 1 as in mutant ids. `None` for a premise that only serves generation.
    pub fn premise_number(self, call: Call) -> Option<usize> {
        let (rules, (clause, premise)) = (&self.0.engine.rules, self.written(call));
        rules.conditions(rules.clause(clause)).position(|index| index == premise).map(|index| index + 1)
    }

    /// As in "rule if, premise 3".
    pub fn name(self, call: Call) -> String {
        let (clause, premise) = self.written(call);
        let clause = self.0.engine.rules.clause(clause);
        let premise = self.premise_number(call).map_or_else(
            || clause.show(&clause.premises[premise].written).to_string(),
            |number| format!("premise {number}"),
        );
        format!("{} {}, {premise}", if clause.is_rule { "rule" } else { "predicate" }, clause.rule)
    }

    pub fn location(self, call: Call) -> Location {
        let (id, premise) = self.written(call);
        let clause = self.0.engine.rules.clause(id);
        let written = &clause.premises[premise].written;
        let is_part = id == call.clause && written.subterms().any(|part| part == call.goal);
        clause.sentence.place_of(if is_part { call.goal } else { written })
    }

    /// As in "T = Int", for each variable of a call that had a value. `instance` is the call as it stood.
    pub fn bindings(self, call: Call, instance: &Term) -> Vec<String> {
        let clause = self.0.engine.rules.clause(call.clause);
        let (mut bindings, mut waiting) = (Vec::new(), vec![(call.goal, instance)]);
        while let Some((pattern, value)) = waiting.pop() {
            match pattern {
                Term::Var(variable) if !value.is_var() => {
                    let value = self.value(value, self.0.sorts.variable(call.clause, *variable));
                    let binding = format!("{} = {}", clause.show(pattern), abridged(&value, VALUE_WIDTH));
                    if !bindings.contains(&binding) {
                        bindings.push(binding);
                    }
                }
                _ => waiting.extend(pattern.args().iter().zip(value.args()).rev()),
            }
        }
        bindings
    }

    /// A term with the types within it in the language's own syntax.
    pub fn value(self, term: &Term, sort: Option<Sort>) -> String {
        self.value_within(term, sort, LEVELS_SHOWN)
    }

    fn value_within(self, term: &Term, sort: Option<Sort>, levels: usize) -> String {
        let sorts = &self.0.sorts;
        let part = |of: &Term, term: &Term, index: usize| {
            let sort = sort.zip(of.functor()).and_then(|(sort, functor)| sorts.child(sort, functor, index));
            self.value_within(term, sort, levels - 1)
        };
        match term.parts() {
            _ if sort == Some(sorts.types()) => self.0.type_text(term),
            None if term.is_var() => "_".to_owned(),
            Some((name, [])) => name.to_owned(),
            None => format!("{term:?}"),
            _ if levels == 0 => "...".to_owned(),
            Some((".", [_, _])) => {
                let mut items: Vec<String> = term.items().take(ITEMS_SHOWN).map(|item| part(term, item, 0)).collect();
                let is_longer = term.items().nth(ITEMS_SHOWN).is_some() || term.list_end().is_var();
                items.extend(is_longer.then(|| "...".to_owned()));
                format!("[{}]", items.join(", "))
            }
            Some(("-", [name, value])) => format!("{}: {}", part(term, name, 0), part(term, value, 1)),
            Some((name, args)) => {
                let args: Vec<String> = args.iter().enumerate().map(|(index, arg)| part(term, arg, index)).collect();
                format!("{name}({})", args.join(", "))
            }
        }
    }
}
