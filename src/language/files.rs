//! Finds a language's files, in the binary or on disk.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};

use crate::text::{self, Source};

static BUNDLED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/prolog/languages");

const RULES: &str = "rules.pl";
const ROLES: [&str; 3] = [RULES, "syntax.pl", "eval.pl"];

/// The text of a language, which is all that it takes to load it again.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Files {
    /// The bundled name or the path that the user gave.
    pub name: String,
    /// By file name. A language that is one file has it under the empty name.
    texts: BTreeMap<String, String>,
}

/// The bundled languages, by name.
pub fn bundled() -> Vec<Files> {
    let files = |folder: &Dir<'_>| {
        let text = |role: &str| {
            Some((role.to_owned(), folder.get_file(folder.path().join(role))?.contents_utf8()?.to_owned()))
        };
        Files { name: folder.path().display().to_string(), texts: ROLES.into_iter().filter_map(text).collect() }
    };
    let mut languages: Vec<Files> = BUNDLED.dirs().map(files).collect();
    languages.sort_by(|a, b| a.name.cmp(&b.name));
    languages
}

impl Files {
    /// A bundled name wins over a folder of the same name, which `./name` reaches.
    pub fn find(language: &Path) -> Result<Files> {
        let name = language.display().to_string();
        let known = bundled();
        if let Some(files) = known.iter().find(|files| files.name == name) {
            return Ok(files.clone());
        }
        if language.is_file() {
            return Ok(Files::single(&name, &text::read(language)?));
        }
        if !language.exists() {
            let names: Vec<&str> = known.iter().map(|files| &*files.name).collect();
            bail!("{name} is neither a folder nor a bundled language ({})", names.join(", "));
        }
        let present = ROLES.into_iter().filter(|role| *role == RULES || language.join(role).exists());
        let texts =
            present.map(|role| Ok((role.to_owned(), text::read(&language.join(role))?))).collect::<Result<_>>()?;
        Ok(Files { name, texts })
    }

    pub fn single(name: &str, text: &str) -> Files {
        Files { name: name.to_owned(), texts: BTreeMap::from([(String::new(), text.to_owned())]) }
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
        for text in self.texts.values() {
            hasher.update(text.trim_end());
            hasher.update([0]);
        }
        hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
