//! Finds a language's files, in the binary or on disk.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};

use crate::diagnostic::{Diagnostic, Problems};
use crate::prolog::tokens;
use crate::text::{self, Location, Source};

static BUNDLED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/prolog/languages");

pub const RULES: &str = "rules.pl";
const MAX_GENERATIONS: usize = 32;
const ROLES: [&str; 3] = [RULES, "syntax.pl", "eval.pl"];

/// The text of a language, which is all that it takes to load it again.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Files {
    /// The bundled name or the path that the user gave.
    pub name: String,
    /// By file name. A language that is one file has it under the empty name.
    texts: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extends: Option<Box<Files>>,
}

/// The bundled languages, by name.
pub fn bundled() -> Vec<Files> {
    let files = |name: &String| Files::find(Path::new(name)).expect("a bundled language extends only bundled ones");
    bundled_names().iter().map(files).collect()
}

fn bundled_names() -> Vec<String> {
    let mut names: Vec<String> = BUNDLED.dirs().map(|folder| folder.path().display().to_string()).collect();
    names.sort();
    names
}

/// What `:- extends(...)` takes to reach a language from any folder.
pub fn reference(language: &str) -> Result<String> {
    if bundled_names().iter().any(|name| name == language) {
        return Ok(language.to_owned());
    }
    let path = std::fs::canonicalize(language)?.display().to_string();
    ensure!(!path.contains(['"', '\\', '\n']), "{path} cannot be extended, for the quote or backslash in its path");
    Ok(format!("\"{path}\""))
}

impl Files {
    /// A bundled name wins over a folder of the same name, which `./name` reaches.
    pub fn find(language: &Path) -> Result<Files> {
        Files::read(language, Path::new(""))?.with_ancestors(0)
    }

    #[cfg(test)]
    pub fn single(name: &str, text: &str) -> Files {
        let texts = BTreeMap::from([(String::new(), text.to_owned())]);
        Files { name: name.to_owned(), texts, extends: None }.with_ancestors(0).unwrap()
    }

    fn read(language: &Path, from: &Path) -> Result<Files> {
        let names = bundled_names();
        if let Some(name) = names.iter().find(|name| language.as_os_str() == name.as_str()) {
            let text = |role: &str| {
                Some((role.to_owned(), BUNDLED.get_file(language.join(role))?.contents_utf8()?.to_owned()))
            };
            return Ok(Files {
                name: name.clone(),
                texts: ROLES.into_iter().filter_map(text).collect(),
                extends: None,
            });
        }
        let path = from.join(language);
        let name = path.display().to_string();
        ensure!(path.exists(), "{name} is neither a folder nor a bundled language ({})", names.join(", "));
        let texts = if path.is_dir() {
            let present = ROLES.into_iter().filter(|role| *role == RULES || path.join(role).exists());
            present.map(|role| Ok((role.to_owned(), text::read(&path.join(role))?))).collect::<Result<_>>()?
        } else {
            BTreeMap::from([(String::new(), text::read(&path)?)])
        };
        Ok(Files { name, texts, extends: None })
    }

    fn with_ancestors(mut self, generation: usize) -> Result<Files> {
        let refuse = |place: &Location, problem: String| {
            Problems::from(Diagnostic::error("declaration", problem).at(place.clone()))
        };
        match &self.extended()[..] {
            [] => {}
            [place] if generation == MAX_GENERATIONS => {
                bail!(refuse(place, format!("a language extends itself, or more than {MAX_GENERATIONS} others")))
            }
            [place] => {
                let folder = Path::new(&place.source.name).parent().unwrap_or(Path::new(""));
                let parent = Files::read(Path::new(place.text().trim_matches(['"', '\''])), folder);
                let parent = parent.map_err(|error| refuse(place, format!("{error:#}")))?;
                self.extends = Some(Box::new(parent.with_ancestors(generation + 1)?));
            }
            [_, second, ..] => bail!(refuse(second, "a language extends at most one other".to_owned())),
        }
        Ok(self)
    }

    /// The argument of each `:- extends(...)`. It is found without Prolog, since it tells what Prolog must read first.
    fn extended(&self) -> Vec<Location> {
        let mut places = Vec::new();
        for file in self.sources().map(Location::from) {
            let tokens: Vec<_> = tokens(file.text()).map_while(Result::ok).collect();
            let spelt: Vec<&str> = tokens.iter().map(|token| &file.text()[token.clone()]).collect();
            for start in (0..spelt.len()).filter(|&start| spelt[start..].starts_with(&[":-", "extends", "("])) {
                let length = spelt[start + 3..].iter().position(|token| *token == ")").filter(|&length| length > 0);
                let is_directive = start == 0 || spelt[start - 1] == ".";
                let argument = length
                    .filter(|_| is_directive)
                    .map(|length| tokens[start + 3].start..tokens[start + 2 + length].end);
                places.extend(argument.map(|argument| file.part(argument)));
            }
        }
        places
    }

    /// The languages that this one is built on, the first ancestor first, and last itself.
    pub fn lineage(&self) -> impl Iterator<Item = &Files> {
        std::iter::successors(Some(self), |files| files.extends.as_deref()).collect::<Vec<_>>().into_iter().rev()
    }

    /// The name and text of each file of a copy that works from any folder.
    pub fn copy(&self) -> Result<Vec<(&'static str, String)>> {
        let parent = self.extends.as_ref().map(|parent| reference(&parent.name)).transpose()?;
        let declaration = parent.zip(self.extended().pop());
        let copy = |(file, Source { name, mut text }): (&'_ String, Source)| {
            if let Some((parent, place)) = declaration.as_ref().filter(|(_, place)| place.source.name == name) {
                text.replace_range(place.range.clone(), parent);
            }
            (ROLES.into_iter().find(|role| role == file).unwrap_or(RULES), text)
        };
        Ok(self.texts.keys().zip(self.sources()).map(copy).collect())
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.texts.iter().map(|(file, text)| {
            let name = if file.is_empty() {
                self.name.clone()
            } else {
                Path::new(&self.name).join(file).display().to_string()
            };
            Source { name, text: text.clone() }
        })
    }

    /// The first line of the comment that the rules open with.
    pub fn description(&self) -> &str {
        let first_line = self.texts.get(RULES).and_then(|text| text.lines().next());
        first_line.and_then(|line| line.strip_prefix('%')).unwrap_or_default().trim()
    }

    /// Depends on the decoded text alone, not on where it is or how it was saved.
    pub fn hash(&self) -> String {
        let mut hasher = Sha256::new();
        for text in self.lineage().flat_map(|files| files.texts.values()) {
            hasher.update(text.trim_end());
            hasher.update([0]);
        }
        hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
