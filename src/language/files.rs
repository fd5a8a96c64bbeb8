//! Finds a language's files, in the binary or on disk.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use anyhow::{Context, Result, anyhow, bail, ensure};
use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};

use super::directives;
use crate::text::diagnostic::{Diagnostic, Problems};
use crate::text::{self, Location, Source};

static BUNDLED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/prolog/languages");

static LIBRARIES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/prolog/libraries");

pub const RULES: &str = "rules.pl";
/// Where an included library stands among a language's files.
const LIBRARY_FOLDER: &str = "library/";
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

fn refuse(place: &Location, problem: String) -> Problems {
    Diagnostic::error("declaration", problem).at(place.clone()).into()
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
    /// Finds a language by bundled name or path. A bundled name wins, so a folder of the same name needs `./name`.
    pub fn find(language: &Path) -> Result<Files> {
        Files::read(language, Path::new(""))?.with_ancestors(0)
    }

    #[cfg(test)]
    pub fn single(name: &str, text: &str) -> Files {
        let texts = BTreeMap::from([(String::new(), text.to_owned())]);
        Files { name: name.to_owned(), texts, extends: None }
            .with_included(|_| bail!("no folder"))
            .unwrap()
            .with_ancestors(0)
            .unwrap()
    }

    fn read(language: &Path, from: &Path) -> Result<Files> {
        let names = bundled_names();
        let is_bundled = names.iter().any(|name| language.as_os_str() == name.as_str());
        let path = if is_bundled { language.to_owned() } else { from.join(language) };
        let name = path.display().to_string();
        ensure!(
            is_bundled || path.exists(),
            "{name} is neither a folder nor a bundled language ({})",
            names.join(", ")
        );
        let is_folder = is_bundled || path.is_dir();
        let folder = if is_folder { &path } else { path.parent().unwrap_or(from) };
        let bundled =
            |file: &str| Some(BUNDLED.get_file(folder.join(file))?.contents_utf8()?.to_owned()).filter(|_| is_bundled);
        let text = |file: &str| bundled(file).map_or_else(|| text::read(&folder.join(file)), Ok);
        let is_present = |role: &&str| {
            *role == RULES || if is_bundled { bundled(role).is_some() } else { folder.join(role).exists() }
        };
        let texts = match is_folder {
            true => ROLES
                .into_iter()
                .filter(is_present)
                .map(|role| Ok((role.to_owned(), text(role)?)))
                .collect::<Result<_>>()?,
            false => BTreeMap::from([(String::new(), text::read(&path)?)]),
        };
        Files { name, texts, extends: None }.with_consulted(text)?.with_included(text)
    }

    /// Adds the files that are loaded as a Prolog system loads them.
    fn with_consulted(mut self, text: impl Fn(&str) -> Result<String>) -> Result<Files> {
        while let Some((file, place)) = self.consulted().into_iter().find(|(file, _)| !self.has(file)) {
            let is_below = Path::new(&file).components().all(|part| matches!(part, Component::Normal(_)));
            let read = if is_below {
                text(&file)
            } else {
                Err(anyhow!("a file that the rules load stands beside or below them"))
            };
            self.texts.insert(file, read.map_err(|error| refuse(&place, format!("{error:#}")))?);
        }
        Ok(self)
    }

    fn has(&self, file: &str) -> bool {
        self.texts.contains_key(file)
            || self.texts.contains_key("") && Path::new(&self.name).file_name() == Some(file.as_ref())
    }

    pub fn consults_others(&self) -> bool {
        !self.consulted().is_empty()
    }

    /// The name of each such file within the language, and where it is named.
    fn consulted(&self) -> Vec<(String, Location)> {
        let of_file = |(own, source): (&String, Source)| {
            let folder = Path::new(own).parent().unwrap_or(Path::new("")).to_owned();
            directives::loaded_files(&source.into()).into_iter().map(move |place| {
                let name: String = place.text().split_whitespace().collect();
                let path = folder.join(name.trim_matches(['"', '\'']).trim_start_matches("./"));
                let path = if path.extension().is_some() { path } else { path.with_extension("pl") };
                (path.display().to_string(), place)
            })
        };
        self.texts.keys().zip(self.sources()).flat_map(of_file).collect()
    }

    fn with_included(mut self, text: impl Fn(&str) -> Result<String>) -> Result<Files> {
        let file = |place: &Location| {
            let name = place.text().split_whitespace().collect::<String>().replace("library(", LIBRARY_FOLDER);
            format!("{}.pl", name.trim_matches(['"', '\'', ')']).trim_end_matches(".pl"))
        };
        while let Some(place) =
            self.declared("include").into_iter().find(|place| !self.texts.contains_key(&file(place)))
        {
            let file = file(&place);
            let included = match file.strip_prefix(LIBRARY_FOLDER) {
                Some(library) => {
                    LIBRARIES.get_file(library).and_then(|it| it.contents_utf8()).map(str::to_owned).with_context(
                        || {
                            let names = LIBRARIES.files().filter_map(|file| file.path().file_stem()?.to_str());
                            format!("there is no such library; there are {}", names.collect::<Vec<_>>().join(", "))
                        },
                    )
                }
                None if file.contains(['/', '\\']) => {
                    Err(anyhow!("an included file stands beside the one that includes it"))
                }
                None => text(&file),
            };
            self.texts.insert(file, included.map_err(|error| refuse(&place, format!("{error:#}")))?);
        }
        Ok(self)
    }

    fn with_ancestors(mut self, generation: usize) -> Result<Files> {
        match &self.declared("extends")[..] {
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

    fn declared(&self, name: &str) -> Vec<Location> {
        self.sources().flat_map(|source| directives::arguments(&source.into(), name)).collect()
    }

    /// The languages that this one is built on, the first ancestor first, and last itself.
    pub fn lineage(&self) -> impl Iterator<Item = &Files> {
        std::iter::successors(Some(self), |files| files.extends.as_deref()).collect::<Vec<_>>().into_iter().rev()
    }

    /// The name and text of each file of a copy that works from any folder.
    pub fn copy(&self) -> Result<Vec<(String, String)>> {
        let parent = self.extends.as_ref().map(|parent| reference(&parent.name)).transpose()?;
        let declaration = parent.zip(self.declared("extends").pop());
        let copy = |(file, Source { name, mut text }): (&'_ String, Source)| {
            if let Some((parent, place)) = declaration.as_ref().filter(|(_, place)| place.source.name == name) {
                text.replace_range(place.range.clone(), parent);
            }
            (if file.is_empty() { RULES } else { file }.to_owned(), text)
        };
        Ok(self
            .texts
            .keys()
            .zip(self.sources())
            .filter(|(file, _)| !file.starts_with(LIBRARY_FOLDER))
            .map(copy)
            .collect())
    }

    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.texts.iter().map(|(file, text)| {
            let name = if file.is_empty() {
                self.name.clone()
            } else if self.texts.contains_key("") {
                Path::new(&self.name).with_file_name(file).display().to_string()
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

    /// A hash of the decoded text alone, so it does not depend on the files' location, encoding or line endings.
    pub fn hash(&self) -> String {
        let mut hasher = Sha256::new();
        for text in self.lineage().flat_map(|files| files.texts.values()) {
            hasher.update(text.trim_end());
            hasher.update([0]);
        }
        hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
