//! Output folders, and the manifest that says what each one is.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::frontend;
use crate::language::{Files, Language, LoadOptions};

pub const MANIFEST: &str = "manifest.json";
const FORMAT: u32 = 1;

/// What every manifest starts with, in this format and any later one.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    format: u32,
    kind: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest<O> {
    #[serde(flatten)]
    header: Header,
    pub tool_version: String,
    pub rules_hash: String,
    pub options: O,
    /// The load options, which name the engine that was used even if the user chose `auto`.
    pub loading: LoadOptions,
    /// The rules themselves, so that the folder outlives changes to them.
    pub language: Files,
}

/// The options of one kind of folder.
pub trait Contents: Serialize + DeserializeOwned {
    const KIND: &str;
}

impl<O: Contents> Manifest<O> {
    pub fn new(language: &Language, options: O) -> Manifest<O> {
        Manifest {
            header: Header { format: FORMAT, kind: O::KIND.to_owned() },
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            rules_hash: language.files.hash(),
            options,
            loading: LoadOptions { engine: Some(language.engine.kind()), ..language.options.clone() },
            language: language.files.clone(),
        }
    }

    pub fn read(folder: &Path) -> Result<Manifest<O>> {
        let path = folder.join(MANIFEST);
        ensure!(path.exists(), "{} is not a {} folder: it has no {MANIFEST}", folder.display(), O::KIND);
        let text = crate::text::read(&path)?;
        let damaged = || format!("{} is not a manifest of inhabit's, or is damaged", path.display());
        let Header { format, kind } = serde_json::from_str(&text).with_context(damaged)?;
        ensure!(
            format <= FORMAT,
            "{} has format {format}, from a later release of inhabit than this one",
            path.display()
        );
        ensure!(kind == O::KIND, "{} is a {kind} folder, not a {} folder", folder.display(), O::KIND);
        serde_json::from_str(&text).with_context(damaged)
    }

    /// Makes an output folder if need be, and gives the manifest that it has. Refuses a folder that holds other things.
    pub fn prepare(folder: &Path) -> Result<Option<Manifest<O>>> {
        if folder.join(MANIFEST).exists() {
            Manifest::read(folder).map(Some)
        } else {
            require_empty(folder).map(|()| None)
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        replace(&folder.join(MANIFEST), &(serde_json::to_string_pretty(self)? + "\n"))
    }

    /// The manifest of another folder that is made from the same rules.
    pub fn with<P: Contents>(&self, options: P) -> Manifest<P> {
        Manifest {
            header: Header { format: FORMAT, kind: P::KIND.to_owned() },
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            rules_hash: self.rules_hash.clone(),
            options,
            loading: self.loading.clone(),
            language: self.language.clone(),
        }
    }

    pub fn load_language(&self) -> Result<Language> {
        frontend::load(self.language.clone(), self.loading.clone())
    }
}

const UNFINISHED: &str = ".unfinished";

/// Makes a folder if need be, and refuses one that holds anything.
pub fn require_empty(folder: &Path) -> Result<()> {
    let unusable = || format!("cannot use {} as an output folder", folder.display());
    fs::create_dir_all(folder).with_context(unusable)?;
    let is_foreign = |entry: &fs::DirEntry| entry.file_name() != *format!("{MANIFEST}{UNFINISHED}");
    if let Some(entry) = fs::read_dir(folder).with_context(unusable)?.flatten().find(is_foreign) {
        bail!(
            "{} already holds other things, such as {}; name a new or empty folder",
            folder.display(),
            entry.file_name().display()
        );
    }
    Ok(())
}

/// Writes a file atomically, so that it is either complete or unchanged if the process is killed.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(UNFINISHED);
    let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, path));
    written.inspect_err(|_| drop(fs::remove_file(&draft))).with_context(|| format!("cannot write {}", path.display()))
}

/// Rows as JSON Lines.
pub fn json_lines<T: Serialize>(rows: impl IntoIterator<Item = T>) -> Result<String> {
    rows.into_iter().map(|row| Ok(serde_json::to_string(&row)? + "\n")).collect()
}

pub fn read_json_lines<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let text = crate::text::decode(&fs::read(path).with_context(|| format!("cannot read {}", path.display()))?)?;
    let parse = |(index, line): (usize, &str)| {
        serde_json::from_str(line).with_context(|| format!("line {} of {} is damaged", index + 1, path.display()))
    };
    text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).map(parse).collect()
}

/// Removes the files that an earlier run listed as its own, and the folders that this empties. All else stays.
pub fn remove_listed(folder: &Path, files: impl IntoIterator<Item = String>) {
    for file in files
        .into_iter()
        .map(PathBuf::from)
        .filter(|file| file.components().all(|part| matches!(part, Component::Normal(_))))
    {
        let _ = fs::remove_file(folder.join(&file));
        let parents = file.ancestors().skip(1).filter(|parent| !parent.as_os_str().is_empty());
        parents.for_each(|parent| drop(fs::remove_dir(folder.join(parent))));
    }
}
