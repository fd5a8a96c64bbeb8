//! Tells how a download is laid out, and where its submissions start.

pub(super) mod canvas;
mod gradescope;
mod moodle;
mod plain;
#[cfg(test)]
mod tests;
mod yaml;

use std::ffi::{OsStr, OsString};
use std::fmt;

use anyhow::Result;

use super::entries::{self, Entries, Node, Role};
use super::limits::MAX_FOLDER_DEPTH;
use super::{Class, names};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Layout {
    Plain,
    Gradescope,
    Canvas,
    AnonymousCanvas,
    Moodle,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Layout::Plain => "a folder per student",
            Layout::Gradescope => "a Gradescope export",
            Layout::Canvas => "a Canvas download",
            Layout::AnonymousCanvas => "an anonymous Canvas download",
            Layout::Moodle => "a Moodle download",
        })
    }
}

impl Layout {
    fn of(entries: &Entries) -> Layout {
        if gradescope::fits(entries) {
            Layout::Gradescope
        } else if moodle::fits(entries) {
            Layout::Moodle
        } else if canvas::is_anonymous(entries) {
            Layout::AnonymousCanvas
        } else if canvas::fits(entries) {
            Layout::Canvas
        } else {
            Layout::Plain
        }
    }
}

/// The download's top, or the inside of a lone folder in the level above.
struct Level {
    name: OsString,
    entries: Entries,
}

pub(super) fn read(entries: Entries, download_name: &str) -> Result<Class> {
    let mut levels = vec![Level { name: download_name.into(), entries }];
    while let Some(Level { entries, .. }) = levels.last()
        && levels.len() < MAX_FOLDER_DEPTH
        && Layout::of(entries) == Layout::Plain
        && let Some((name, folder)) = entries::lone_folder(entries)
        && !names::is_source_folder(name)
        && let Ok(entries) = folder.entries()
    {
        levels.push(Level { name: name.clone(), entries });
    }
    let layout = Layout::of(&levels[levels.len() - 1].entries);
    let start = match layout {
        Layout::Plain => levels.iter().rposition(|level| plain::is_class(level, download_name)).unwrap_or(0),
        _ => levels.len() - 1,
    };
    let mut class = Class { layout, submissions: Vec::new(), notes: Vec::new() };
    for (outer, wrapper) in levels.iter().zip(&levels[1..=start]) {
        let beside = outer.entries.iter().filter(|(name, _)| **name != wrapper.name);
        class.notes.extend(beside.map(|(name, node)| stray(name, node)));
        if layout == Layout::Plain {
            class.notes.push(format!("took {:?} as a folder round the whole class, not as a student", wrapper.name));
        }
    }
    let entries = levels.swap_remove(start).entries;
    match layout {
        Layout::Plain => plain::read(entries, &mut class),
        Layout::Gradescope => gradescope::read(entries, &mut class)?,
        Layout::Canvas | Layout::AnonymousCanvas => canvas::read(entries, &mut class),
        Layout::Moodle => moodle::read(entries, &mut class),
    }
    Ok(class)
}

/// Whether most of the entries that could be submissions have a platform's form of name.
fn mostly(entries: &Entries, has_form: impl Fn(&OsStr, &Node) -> bool) -> bool {
    let (matching, others): (Vec<_>, Vec<_>) = entries.iter().partition(|(name, node)| has_form(name, node));
    let rivals = others.iter().filter(|(name, node)| Role::of(name, node) != Role::Incidental);
    !matching.is_empty() && matching.len() >= rivals.count()
}

fn stray(name: &OsStr, node: &Node) -> String {
    match node {
        Node::Link(_) => format!("skipped {name:?}: it is a link, and links are not followed"),
        _ => format!("skipped {name:?}: it does not look like a submission"),
    }
}

/// A name from a platform, which its owner may have chosen, made safe to print and to name a file by.
pub(super) fn key(name: &str) -> String {
    let key = names::composed(name.trim()).replace(|c: char| c == '/' || c.is_control(), "_");
    if key.is_empty() || key.starts_with('.') { format!("_{key}") } else { key }
}

/// Reads a text as the name of a file in a download, and as Gradescope's metadata. It is for fuzzing.
pub(crate) fn scan(text: &str) {
    let _ = read(Entries::from([(text.into(), Node::File(text.into()))]), "");
    let _ = (canvas::unnumbered(text), yaml::Value::parse(text));
}
