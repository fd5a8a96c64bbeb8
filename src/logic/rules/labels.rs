//! What rules say about themselves for people and for courses: their wording, classes of errors, and features.

use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::logic::term::{Symbol, Term};

/// The labels of a clause or of a premise. Few have any, and mutants copy clauses often, so they are shared.
#[derive(Clone, Debug, Default)]
pub struct Labels(Option<Arc<Given>>);

#[derive(Clone, Debug, Default)]
struct Given {
    wording: Option<Wording>,
    classes: Vec<Symbol>,
    features: Vec<Symbol>,
    unless: Vec<Symbol>,
}

/// A sentence with gaps, as in `"{S} is a subtype of {T}"`.
#[derive(Clone, Debug)]
pub struct Wording(pub Vec<Word>);

#[derive(Clone, Debug)]
pub enum Word {
    Text(String),
    Variable(u32),
}

impl Labels {
    pub fn wording(&self) -> Option<&Wording> {
        self.0.as_ref()?.wording.as_ref()
    }

    /// The classes of error that a checker may report when this fails.
    pub fn classes(&self) -> &[Symbol] {
        self.0.as_ref().map_or(&[], |given| &given.classes)
    }

    pub fn features(&self) -> &[Symbol] {
        self.0.as_ref().map_or(&[], |given| &given.features)
    }

    /// The optional features that take this clause away.
    pub fn unless(&self) -> &[Symbol] {
        self.0.as_ref().map_or(&[], |given| &given.unless)
    }

    /// Takes `says(Text)`, `error(Class)`, `feature(Name)` or `unless(Name)`, and returns false for any other term.
    /// `variables` are those that a text may mention.
    pub(super) fn take(&mut self, label: &Term, variables: &[Symbol]) -> Result<bool> {
        let Some((kind @ ("says" | "error" | "feature" | "unless"), [value])) = label.parts() else { return Ok(false) };
        let names = || {
            let name = |it: &Term| it.as_atom().or_else(|| it.as_text().map(|text| Symbol::new(&text)));
            let list = value.as_list().filter(|_| value.as_text().is_none_or(|text| text.is_empty()));
            let names: Option<Vec<Symbol>> = list.unwrap_or_else(|| vec![value]).into_iter().map(name).collect();
            names.with_context(|| format!("{kind}/1 takes a name, or a list of names"))
        };
        let given = Arc::make_mut(self.0.get_or_insert_default());
        match kind {
            "says" => given.wording = Some(Wording::read(value, variables)?),
            "error" => given.classes.extend(names()?),
            "unless" => given.unless.extend(names()?),
            _ => given.features.extend(names()?),
        }
        Ok(true)
    }
}

impl Wording {
    /// Braces around anything but a capitalised word are plain text.
    pub(super) fn read(text: &Term, variables: &[Symbol]) -> Result<Wording> {
        let text = text.as_text().context("a wording goes in double quotes")?;
        let (mut words, mut rest) = (Vec::new(), &*text);
        while let Some((before, after)) = rest.split_once('{') {
            let is_variable = |name: &str| {
                name.starts_with(char::is_uppercase) && name.chars().all(|it| it.is_alphanumeric() || it == '_')
            };
            let Some((name, after)) = after.split_once('}').filter(|(name, _)| is_variable(name)) else {
                words.push(Word::Text(format!("{before}{{")));
                rest = after;
                continue;
            };
            let Some(variable) = variables.iter().position(|known| known.as_str() == name) else {
                bail!("the wording mentions {{{name}}}, but there is no such variable here");
            };
            words.extend([Word::Text(before.to_owned()), Word::Variable(variable as u32)]);
            rest = after;
        }
        words.push(Word::Text(rest.to_owned()));
        Ok(Wording(words))
    }
}
