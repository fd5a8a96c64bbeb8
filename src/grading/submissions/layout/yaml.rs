//! YAML as Ruby writes it.
//!
//! This builds on the parser's events because its own values drop the `!binary` tag and read the id `007` as 7.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

const MAX_DEPTH: usize = 200;

pub(super) enum Value {
    Null,
    Text(String),
    Sequence(Vec<Rc<Value>>),
    /// Keys and values in turn.
    Mapping(Vec<Rc<Value>>),
}

impl Value {
    pub fn parse(text: &str) -> Result<Value> {
        // Ruby writes YAML 1.1, in which these end a line, and it indents what follows them.
        let text = text.replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
        let mut parser = Parser::new_from_str(&text);
        let mut anchors = HashMap::new();
        let mut open: Vec<(usize, Vec<Rc<Value>>)> = Vec::new();
        loop {
            let (anchor, value) = match parser.next_token()?.0 {
                Event::StreamEnd => return Ok(Value::Null),
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    ensure!(open.len() < MAX_DEPTH, "it is nested more than {MAX_DEPTH} deep");
                    open.push((anchor, Vec::new()));
                    continue;
                }
                end @ (Event::SequenceEnd | Event::MappingEnd) => {
                    let (anchor, items) = open.pop().context("it closes more than it opens")?;
                    (anchor, if end == Event::MappingEnd { Value::Mapping(items) } else { Value::Sequence(items) })
                }
                Event::Scalar(text, _, anchor, Some(tag)) if tag.suffix == "binary" => (anchor, binary(&text)),
                Event::Scalar(text, TScalarStyle::Plain, anchor, _) if matches!(&*text, "" | "~" | "null") => {
                    (anchor, Value::Null)
                }
                Event::Scalar(text, _, anchor, _) => (anchor, Value::Text(text)),
                Event::Alias(anchor) => {
                    if let Some((_, items)) = open.last_mut() {
                        items.push(anchors.get(&anchor).map_or_else(|| Rc::new(Value::Null), Rc::clone));
                    }
                    continue;
                }
                _ => continue,
            };
            let Some((_, items)) = open.last_mut() else { return Ok(value) };
            let value = Rc::new(value);
            anchors.insert(anchor, Rc::clone(&value));
            items.push(value);
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    pub fn items(&self) -> &[Rc<Value>] {
        if let Value::Sequence(items) = self { items } else { &[] }
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &Value)> {
        let items = if let Value::Mapping(items) = self { items.as_slice() } else { &[] };
        items.as_chunks().0.iter().filter_map(|[key, value]| Some((key.text()?, &**value)))
    }
}

/// Ruby writes a string this way when it does not know its encoding. What is not text is of no use here.
fn binary(base64: &str) -> Value {
    let bytes = STANDARD.decode(base64.split_whitespace().collect::<String>()).ok();
    bytes.and_then(|bytes| crate::text::decode(&bytes).ok()).map_or(Value::Null, Value::Text)
}
