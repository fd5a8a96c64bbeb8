//! Reads one production: its pattern, its items and its precedence.

use anyhow::{Context, Result, bail, ensure};

use super::grammar::{
    ATOMIC, CategoryId, Element, Grammar, Hole, Item, Level, List, MAX_HOLES, Phrase, Production, Step, Text,
};
use super::indentation::{BACK, DEEPER, LINE};
use super::lexer::Comment;
use crate::logic::prolog::Sentence;
use crate::logic::rules::functor_of;
use crate::logic::term::{Symbol, Term, deep};
use crate::text::diagnostic::nearest;

const MAX_PRECEDENCE: i64 = 10_000;

pub fn read_production(grammar: &mut Grammar, category: CategoryId, sentence: &Sentence) -> Result<Production> {
    let (pattern, options) = (&sentence.term.args()[1], sentence.term.args().get(3));
    ensure!(sentence.variables.len() <= MAX_HOLES, "a production has at most {MAX_HOLES} holes");
    let items = expanded(&grammar.abbreviations, &sentence.term.args()[2]);
    let mut items = ItemReader { grammar, sentence }.items(&items)?;

    let in_items: Vec<usize> = holes_of(&mut items).iter().map(|hole| hole.variable).collect();
    for (variable, name) in sentence.variables.iter().enumerate() {
        let in_pattern = pattern.variables().filter(|&other| other as usize == variable).count();
        let printed = in_items.iter().filter(|&&other| other == variable).count();
        ensure!(
            (in_pattern, printed) == (1, 1) || (in_pattern, printed) == (0, 0) && name.as_str() == "_",
            "the variable {name} must occur once in the term and once among the items"
        );
    }

    let steps = steps_of(&items);
    ensure!(!steps.is_empty() || grammar.reader.is_some(), "a production needs some text or a hole");
    let is_operand = |step: Option<&Step>| matches!(step, Some(Step::Hole(Hole { element: Element::Phrase(phrase), list: None, .. })) if phrase.category == category);
    let (opens_left, opens_right) = (is_operand(steps.first()), is_operand(steps.last()));
    ensure!(!(opens_left && steps.len() == 1), "a production cannot be just a phrase of its own category");
    let (level, left, right) = match options.map(precedence).transpose()?.flatten() {
        Some(levels) => levels,
        None if opens_left => {
            bail!("a production that starts with its own category needs a precedence, such as [left(5)]")
        }
        None if opens_right => (0, 0, 0),
        None => (ATOMIC, 0, 0),
    };
    let last = in_items.len().saturating_sub(1);
    for (index, hole) in holes_of(&mut items).into_iter().enumerate() {
        match &mut hole.element {
            Element::Phrase(phrase) if opens_left && index == 0 => phrase.level = phrase.level.max(left),
            Element::Phrase(phrase) if opens_right && index == last => phrase.level = phrase.level.max(right),
            _ => {}
        }
    }
    Ok(Production {
        pattern: pattern.clone(),
        functor: pattern.functor(),
        steps: steps_of(&items),
        items,
        level,
        sentence: Some(sentence.clone()),
    })
}

/// The level of a production, and those of its left and right operands.
fn precedence(options: &Term) -> Result<Option<(Level, Level, Level)>> {
    let expected =
        || format!("a production's options are [left(N)], [right(N)] or [none(N)], with N from 0 to {MAX_PRECEDENCE}");
    let options = options.as_list().filter(|options| options.len() <= 1).with_context(expected)?;
    let Some(option) = options.first() else { return Ok(None) };
    let Some((associativity, &[Term::Int(level @ 0..=MAX_PRECEDENCE)])) = option.parts() else { bail!(expected()) };
    let level = level as Level;
    Ok(Some(match associativity {
        "left" => (level, level, level + 1),
        "right" => (level, level + 1, level),
        "none" => (level, level + 1, level + 1),
        _ => bail!(expected()),
    }))
}

/// Replaces each declared item by what it stands for.
pub fn expanded(abbreviations: &[(Term, Term)], items: &Term) -> Term {
    let items = deep(|| items.with_args(items.args().iter().map(|arg| expanded(abbreviations, arg))));
    let Some((name, meaning)) = abbreviations.iter().find(|(name, _)| name.functor() == items.functor()) else {
        return items;
    };
    let position = |variable| {
        name.args().iter().position(|arg| *arg == Term::Var(variable)).expect("a declared item has no free variable")
    };
    meaning.map_variables(&mut |variable| items.args()[position(variable)].clone())
}

/// A string, or an atom written in its place.
pub fn text_of(term: &Term) -> Option<String> {
    term.as_text().or_else(|| Some(term.as_atom()?.to_string()))
}

pub fn read_text(grammar: &mut Grammar, term: &Term) -> Result<Text> {
    let text = text_of(term).with_context(|| format!("expected a string, not {term:?}"))?;
    Ok(Text { tokens: grammar.lexicon.learn(&grammar.classes, &text), text })
}

struct ItemReader<'a> {
    grammar: &'a mut Grammar,
    sentence: &'a Sentence,
}

impl ItemReader<'_> {
    /// A list of items, which may nest, or one item alone.
    fn items(&mut self, term: &Term) -> Result<Vec<Item>> {
        match term.as_list().filter(|_| term.as_text().is_none()) {
            Some(items) => Ok(items.into_iter().map(|item| self.items(item)).collect::<Result<Vec<_>>>()?.concat()),
            None => Ok(vec![self.item(term)?]),
        }
    }

    fn item(&mut self, term: &Term) -> Result<Item> {
        if term.as_text().is_some() {
            return read_text(self.grammar, term).map(Item::Text);
        }
        Ok(match term.parts() {
            Some(("line", [])) => Item::Line { flat: " " },
            Some(("break", [])) => Item::Line { flat: "" },
            Some(("indent", [items])) if !items.is_var() => {
                let items = self.items(items)?;
                if has_a_line(&steps_of(&items)) { Item::Block(items) } else { Item::Indent(items) }
            }
            Some(("optional", [text])) if !text.is_var() => Item::Optional(read_text(self.grammar, text)?),
            Some((class, &[Term::Var(variable)]))
                if let Some(class) = self.grammar.class(Symbol::new(class))
                    && self.sentence.term.args()[1].variables().all(|kept| kept != variable) =>
            {
                Item::Dropped(class)
            }
            Some(("group", [items])) if !items.is_var() => Item::Group(self.items(items)?),
            Some(("hang", [item])) if !item.is_var() => Item::Hang(Box::new(self.item(item)?)),
            Some(("features", [open, between, close])) => {
                let [Some(open), Some(between), Some(close)] = [open, between, close].map(text_of) else {
                    bail!("features/3 takes the text before the names, between them and after them");
                };
                ensure!(
                    !open.trim().is_empty() && !close.is_empty(),
                    "features/3 needs text before and after the names"
                );
                // The rules do not look at the list, so it is read as a comment is.
                let end = Some(close.trim()).filter(|end| !end.is_empty()).unwrap_or("\n").to_owned();
                self.grammar.lexicon.comments.push(Comment { open: open.trim().to_owned(), close: end, nests: false });
                Item::Features([open, between, close])
            }
            _ => Item::Hole(self.hole(term)?),
        })
    }

    fn hole(&mut self, term: &Term) -> Result<Hole> {
        match term.parts() {
            Some(("list", [Term::Atom(name), Term::Var(variable), options @ ..])) if options.len() <= 1 => {
                let list = Some(self.list(options.first().unwrap_or(&Term::NIL))?);
                Ok(Hole { variable: *variable as usize, element: self.element(*name)?, list, is_quoted: false })
            }
            Some((name, [Term::Var(variable)])) => {
                let element = self.element(Symbol::new(name))?;
                Ok(Hole { variable: *variable as usize, element, list: None, is_quoted: false })
            }
            Some(("quoted", [inner])) => {
                let hole = self.hole(inner)?;
                let is_name = matches!(hole.element, Element::Token(class) if self.grammar.classes[class].is_name());
                ensure!(is_name, "quoted/1 takes a name, as in quoted(class(C))");
                ensure!(!self.grammar.lexicon.quotes.is_empty(), "quoted/1 needs a class of strings, or quotes/1");
                Ok(Hole { is_quoted: true, ..hole })
            }
            Some(("at_least", [Term::Int(level @ 0..=MAX_PRECEDENCE), inner])) => {
                self.phrase_hole(inner, |phrase| phrase.level = *level as Level)
            }
            Some(("guarded", [inner])) => self.phrase_hole(inner, |phrase| phrase.guarded = true),
            Some(("padded", [inner, atoms])) => {
                let atoms = atoms.as_list().context("padded/2 takes a list of atoms")?;
                self.phrase_hole(inner, |phrase| phrase.padded_for = atoms.into_iter().cloned().collect())
            }
            Some(("bracketed", [inner, constructors])) => {
                let constructors = constructors.as_list().and_then(|list| list.into_iter().map(functor_of).collect());
                let constructors = constructors.context("bracketed/2 takes a list of Name/Arity")?;
                self.phrase_hole(inner, |phrase| phrase.bracketed = constructors)
            }
            _ => bail!(
                "{} is not an item; text goes in double quotes, and a hole is written as exp(E)",
                self.sentence.show(term)
            ),
        }
    }

    fn phrase_hole(&mut self, term: &Term, adjust: impl FnOnce(&mut Phrase)) -> Result<Hole> {
        let mut hole = self.hole(term)?;
        let Element::Phrase(phrase) = &mut hole.element else {
            bail!("{} is a token, not a phrase", self.sentence.show(term))
        };
        adjust(phrase);
        Ok(hole)
    }

    fn element(&self, name: Symbol) -> Result<Element> {
        let phrase = || Some(Element::Phrase(Phrase::whole(self.grammar.category(name)?)));
        let element = self.grammar.class(name).map(Element::Token).or_else(phrase);
        element.with_context(|| {
            let categories = self.grammar.categories.iter().map(|category| category.name.as_str());
            let near =
                nearest(name.as_str(), categories.chain(self.grammar.classes.iter().map(|class| class.name.as_str())));
            let hint = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
            format!("{name} is neither a category with productions nor a declared token class{hint}")
        })
    }

    fn list(&mut self, options: &Term) -> Result<List> {
        let mut list = List::default();
        for option in options.as_list().context("a list's options go in a list")? {
            match option.parts() {
                Some(("min", [Term::Int(min @ 0..=100)])) => list.min = *min as usize,
                Some(("trailing", [])) => list.trailing = true,
                Some(("before", [items])) => list.before = self.items(items)?,
                Some(("between", [items])) => list.between = self.items(items)?,
                Some(("after", [items])) => list.after = self.items(items)?,
                _ => bail!(
                    "{} is none of min(N), before(Items), between(Items), after(Items) and trailing",
                    self.sentence.show(option)
                ),
            }
        }
        let has_holes =
            [&mut list.before, &mut list.between, &mut list.after].into_iter().any(|items| !holes_of(items).is_empty());
        ensure!(!has_holes, "what stands around a list's elements cannot have holes");
        Ok(List { steps: Box::new([&list.before, &list.between, &list.after].map(|items| steps_of(items))), ..list })
    }
}

fn holes_of(items: &mut [Item]) -> Vec<&mut Hole> {
    let holes = items.iter_mut().flat_map(|item| match item {
        Item::Hole(hole) => vec![hole],
        Item::Indent(items) | Item::Block(items) | Item::Group(items) => holes_of(items),
        Item::Hang(item) => holes_of(std::slice::from_mut(item)),
        Item::Text(_) | Item::Line { .. } | Item::Features(_) | Item::Optional(_) | Item::Dropped(_) => Vec::new(),
    });
    holes.collect()
}

fn steps_of(items: &[Item]) -> Vec<Step> {
    let steps = items.iter().flat_map(|item| match item {
        Item::Text(text) => text.tokens.iter().copied().map(Step::Token).collect(),
        Item::Hole(hole) => vec![Step::Hole(hole.clone())],
        Item::Indent(items) | Item::Group(items) => steps_of(items),
        Item::Block(items) => [vec![Step::Token(*DEEPER)], steps_of(items), vec![Step::Token(*BACK)]].concat(),
        Item::Optional(text) => vec![Step::Optional(text.tokens.clone())],
        Item::Dropped(class) => vec![Step::Dropped(*class)],
        Item::Hang(item) => steps_of(std::slice::from_ref(item)),
        Item::Line { .. } | Item::Features(_) => Vec::new(),
    });
    steps.collect()
}

/// Only a language with `indentation` has this token.
fn has_a_line(steps: &[Step]) -> bool {
    steps.iter().any(|step| match step {
        Step::Token(token) => *token == *LINE,
        Step::Hole(hole) => hole.list.as_ref().is_some_and(|list| list.steps.iter().any(|steps| has_a_line(steps))),
        Step::Optional(_) | Step::Dropped(_) => false,
    })
}
