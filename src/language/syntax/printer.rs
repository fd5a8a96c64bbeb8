//! Prints a term by its productions, with the brackets that precedence needs.

use anyhow::{Context, Result};

use super::document::{Document, Nesting};
use super::grammar::{CategoryId, ClassId, Element, Grammar, Hole, Item, Lexeme, Parts, Phrase, Text};
use crate::logic::term::{Symbol, Term, deep};

pub fn print(grammar: &Grammar, category: CategoryId, term: &Term) -> Result<Document> {
    print_naming(grammar, category, term, &Vec::new)
}

/// `features` is asked only if a production names them.
pub fn print_naming(grammar: &Grammar, category: CategoryId, term: &Term, features: Features) -> Result<Document> {
    let mut printer =
        Printer { grammar, features, document: Document::new(grammar.lexicon.has_indentation), last: None };
    printer.phrase(&Phrase::whole(category), term)?;
    Ok(printer.document)
}

type Features<'a> = &'a dyn Fn() -> Vec<Symbol>;

struct Printer<'a> {
    grammar: &'a Grammar,
    features: Features<'a>,
    document: Document,
    /// The token that the text ends with, unless a space follows it.
    last: Option<Lexeme>,
}

/// Whether what was just printed is a block: it ends with a closing token on a line of its own.
type EndsBlock = bool;

impl Printer<'_> {
    fn phrase(&mut self, phrase: &Phrase, term: &Term) -> Result<EndsBlock> {
        let grammar = self.grammar;
        let category = &grammar.categories[phrase.category];
        if let Term::Var(unknown) = term {
            self.unknown(category.unknowns, *unknown as usize);
            return Ok(false);
        }
        let guard = category.guard.as_ref().filter(|_| phrase.guarded);
        let wrapped = guard.and_then(|guard| guard.wrap(grammar, phrase.category, term));
        let term = wrapped.as_ref().unwrap_or(term);
        let (production, parts) = grammar.production_for(phrase.category, term).with_context(|| {
            format!(
                "no production of {} prints {}",
                category.name,
                format!("{term:?}").chars().take(200).collect::<String>()
            )
        })?;
        let pairs = phrase.brackets_for(production, term);
        let brackets = category.brackets.as_ref().filter(|_| pairs > 0);
        let group = self.document.open(Nesting::Group);
        let ends_block = match brackets {
            Some(brackets) => deep(|| self.bracketed(brackets, pairs, &production.items, &parts))?,
            None => deep(|| self.items(&production.items, &parts))?,
        };
        self.document.close(group, ends_block);
        Ok(ends_block)
    }

    /// What does not fit on a line goes indented between the brackets.
    fn bracketed(
        &mut self,
        [open, close]: &[Text; 2],
        pairs: usize,
        items: &[Item],
        parts: &Parts<'_>,
    ) -> Result<EndsBlock> {
        (0..pairs).for_each(|_| self.text(open));
        let indent = self.document.open(Nesting::Indent);
        self.document.line("");
        self.nested(Nesting::Group, items, parts)?;
        self.document.close(indent, false);
        self.document.line("");
        (0..pairs).for_each(|_| self.text(close));
        Ok(false)
    }

    fn text(&mut self, Text { text, tokens }: &Text) {
        if !self.grammar.apart.is_empty() && !text.is_empty() {
            let token =
                |token: Option<&Symbol>, is_spaced: bool| token.filter(|_| !is_spaced).map(|&it| Lexeme::Token(it));
            self.lead_to(token(tokens.first(), text.starts_with(char::is_whitespace)));
            self.last = token(tokens.last(), text.ends_with(char::is_whitespace));
        }
        self.document.text(text);
    }

    fn lead_to(&mut self, next: Option<Lexeme>) {
        if self.last.zip(next).is_some_and(|pair| self.grammar.apart.contains(&pair.into())) {
            self.document.word(" ");
        }
        self.last = next;
    }

    fn token(&mut self, class: ClassId, term: &Term, is_quoted: bool) -> Result<EndsBlock> {
        let grammar = self.grammar;
        let text = grammar.token_text(class, term);
        let text = if is_quoted { text.and_then(|text| Some(grammar.lexicon.quote(&text)?.into())) } else { text };
        let text = text.with_context(|| format!("{term:?} cannot be printed as {}", grammar.classes[class].name))?;
        self.lead_to(Some(Lexeme::Class(class)));
        self.document.word(&text);
        Ok(false)
    }

    fn unknown(&mut self, class: Option<ClassId>, number: usize) {
        let Some(pool) = class.map(|class| &self.grammar.classes[class].pool) else {
            return self.document.word(&format!("?{number}"));
        };
        let round = Some(number / pool.len()).filter(|&round| round > 0).map(|round| round.to_string());
        let name = pool[number % pool.len()].as_atom().map_or("", |name| name.as_str());
        self.document.word(&format!("{name}{}", round.unwrap_or_default()));
    }

    fn items(&mut self, items: &[Item], parts: &Parts<'_>) -> Result<EndsBlock> {
        items.iter().try_fold(false, |_, item| self.item(item, parts))
    }

    fn item(&mut self, item: &Item, parts: &Parts<'_>) -> Result<EndsBlock> {
        match item {
            Item::Text(text) => {
                self.text(text);
                Ok(text.text.starts_with('\n') && !text.tokens.is_empty())
            }
            Item::Line { flat } => {
                self.document.line(flat);
                self.last.take_if(|_| !flat.is_empty());
                Ok(false)
            }
            Item::Optional(_) => Ok(false),
            Item::Dropped(class) => self.token(*class, &self.grammar.classes[*class].pool[0], false),
            Item::Indent(items) | Item::Block(items) => self.nested(Nesting::Indent, items, parts).map(|_| false),
            Item::Group(items) => self.nested(Nesting::Group, items, parts),
            Item::Hang(item) => self.nested(Nesting::Hang, std::slice::from_ref(item), parts),
            Item::Hole(hole) => self.hole(hole, parts),
            Item::Features([open, between, close]) => {
                let names: Vec<&str> = (self.features)().into_iter().map(Symbol::as_str).collect();
                if !names.is_empty() {
                    self.document.text(&format!("{open}{}{close}", names.join(between)));
                }
                Ok(false)
            }
        }
    }

    fn nested(&mut self, nesting: Nesting, items: &[Item], parts: &Parts<'_>) -> Result<EndsBlock> {
        let opened = self.document.open(nesting);
        self.last.take_if(|_| nesting == Nesting::Hang);
        let ends_block = self.items(items, parts)?;
        self.document.close(opened, ends_block);
        Ok(ends_block)
    }

    fn hole(&mut self, hole: &Hole, parts: &Parts<'_>) -> Result<EndsBlock> {
        let part = parts[hole.variable].expect("a production that fits has all its parts");
        let Some(list) = &hole.list else { return self.element(hole, part) };
        for (index, element) in part.items().enumerate() {
            if index > 0 {
                self.items(&list.between, parts)?;
            }
            self.items(&list.before, parts)?;
            self.element(hole, element)?;
            self.items(&list.after, parts)?;
        }
        Ok(false)
    }

    fn element(&mut self, hole: &Hole, term: &Term) -> Result<EndsBlock> {
        match &hole.element {
            Element::Phrase(phrase) => self.phrase(phrase, term),
            Element::Token(class) => self.token(*class, term, hole.is_quoted),
        }
    }
}
