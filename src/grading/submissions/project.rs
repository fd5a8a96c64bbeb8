//! Finds the folder to build in, under the archives and wrapper folders that a student put round it.

use std::collections::btree_map::Entry;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::archive::{self, Store, Unsupported};
use super::entries::{self, Entries, Node, Role};
use super::limits::{self, MAX_ARCHIVE_NESTING};
use super::names;

/// The relative paths that the instructor's commands mention.
pub(super) struct Expected(Vec<PathBuf>);

impl Expected {
    pub fn new(words: &[String]) -> Expected {
        let relative_path = |word: &String| {
            let word = names::composed(word);
            let parts = Path::new(&word).components().filter(|part| *part != Component::CurDir);
            let path: PathBuf = parts.collect();
            let descends = path.components().all(|part| matches!(part, Component::Normal(_)));
            (descends && path.file_name().is_some()).then_some(path)
        };
        Expected(words.iter().filter_map(relative_path).collect())
    }

    /// Whether some path is this name, or starts with it.
    pub fn mentions(&self, name: &OsStr) -> bool {
        let name = names::composed(&name.to_string_lossy());
        self.0.iter().any(|path| path.starts_with(&name))
    }

    /// The expected file name with the same extension as `name`, if there is exactly one.
    pub fn counterpart(&self, name: &OsStr) -> Option<&OsStr> {
        let extension = Path::new(name).extension()?;
        let is_pattern = |path: &Path| path.to_string_lossy().contains(['*', '?', '=', '$']);
        let mut alike = self.0.iter().filter(|path| path.extension() == Some(extension));
        let first = alike.next()?;
        (alike.all(|other| other == first) && first.iter().count() == 1 && !is_pattern(first))
            .then_some(first.as_os_str())
    }

    fn is_met_by(&self, entries: &Entries) -> bool {
        self.0.iter().any(|path| holds(entries, path))
    }
}

fn holds(entries: &Entries, path: &Path) -> bool {
    let mut parts = path.iter();
    let Some(first) = parts.next() else { return true };
    let rest = parts.as_path();
    match entries.iter().find(|(name, _)| *names::composed(&name.to_string_lossy()) == *first) {
        Some(_) if rest.as_os_str().is_empty() => true,
        Some((_, Node::Folder(folder))) => folder.entries().is_ok_and(|inner| holds(&inner, rest)),
        _ => false,
    }
}

fn without_unpacked_archives(entries: &Entries) -> Entries {
    let mut trimmed = entries.clone();
    trimmed.retain(|name, node| Role::of(name, node) != Role::Archive || !entries::is_unpacked_in(entries, name));
    trimmed
}

pub(super) struct Search<'a> {
    pub expected: &'a Expected,
    pub store: Store,
    pub notes: &'a mut Vec<String>,
}

impl Search<'_> {
    pub fn project(&mut self, mut entries: Entries) -> Result<Entries> {
        // An upload form takes no folders, so students send them packed beside their other files.
        if Role::Code.count_in(&entries) > 0 && Role::Folder.count_in(&entries) == 0 {
            self.add_packed_folders(&mut entries)?;
            return Ok(entries);
        }
        self.descend(entries)
    }

    /// Gives the first level that has an expected path. Failing that, it strips whatever seems to be only a wrapper.
    fn descend(&mut self, mut entries: Entries) -> Result<Entries> {
        let mut nesting = 0;
        let mut outermost_plausible = None;
        for depth in 0.. {
            limits::check_depth(depth)?;
            if self.expected.is_met_by(&entries) {
                return Ok(entries);
            }
            let trimmed = without_unpacked_archives(&entries);
            if let Some((name, folder)) = entries::lone_folder(&trimmed) {
                if self.expected.mentions(name) || names::is_source_folder(name) {
                    outermost_plausible.get_or_insert_with(|| entries.clone());
                }
                let mut inner = folder.entries().with_context(|| format!("cannot read {name:?}"))?;
                entries.retain(|other, _| other != name && trimmed.contains_key(other));
                entries.append(&mut inner);
            } else if Role::Archive.count_in(&entries) > 0
                && Role::Code.count_in(&entries) + Role::Folder.count_in(&entries) == 0
            {
                nesting += 1;
                ensure!(
                    nesting <= MAX_ARCHIVE_NESTING,
                    "its archives are nested more than {MAX_ARCHIVE_NESTING} deep; pack the files just once"
                );
                entries = self.replace_archives(entries)?;
            } else {
                break;
            }
        }
        Ok(outermost_plausible.unwrap_or(entries))
    }

    fn replace_archives(&mut self, entries: Entries) -> Result<Entries> {
        let (archives, mut merged): (Entries, Entries) =
            entries.into_iter().partition(|(name, node)| Role::of(name, node) == Role::Archive);
        for (name, node) in &archives {
            let mut contents = self.unpack(name, node)?;
            if archives.len() > 1 {
                contents = self.strip_if_expected(contents)?;
            }
            self.merge(&mut merged, contents, name);
        }
        Ok(merged)
    }

    /// Unpacks archives beside the other files. The archives are kept, since the code may read them as they are.
    fn add_packed_folders(&mut self, entries: &mut Entries) -> Result<()> {
        let is_complete = self.expected.is_met_by(entries);
        for (name, node) in entries.clone() {
            if Role::of(&name, &node) != Role::Archive || self.expected.mentions(&name) {
                continue;
            }
            match self.unpack(&name, &node).and_then(|contents| self.strip_if_expected(contents)) {
                Ok(contents) => self.merge(entries, contents, &name),
                Err(error) if is_complete || error.is::<Unsupported>() => self.notes.push(format!("{error:#}")),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Strips wrapper folders only if that reveals an expected path. In an archive that is one part of a submission, a
    /// lone folder more likely belongs to the project.
    fn strip_if_expected(&self, contents: Entries) -> Result<Entries> {
        let mut inner = contents.clone();
        while !self.expected.is_met_by(&inner) {
            let Some((_, folder)) = entries::lone_folder(&inner) else { return Ok(contents) };
            inner = folder.entries()?;
        }
        Ok(inner)
    }

    fn unpack(&mut self, name: &OsStr, node: &Node) -> Result<Entries> {
        let Node::File(path) = node else { return Ok(Entries::new()) };
        archive::unpack(path, &mut self.store).with_context(|| format!("cannot unpack {name:?}"))
    }

    fn merge(&mut self, entries: &mut Entries, contents: Entries, archive: &OsStr) {
        for (name, node) in contents {
            match entries.entry(name) {
                Entry::Vacant(free) => {
                    free.insert(node);
                }
                Entry::Occupied(taken) => {
                    self.notes
                        .push(format!("left out {:?} of {archive:?}, as the submission has another", taken.key()));
                }
            }
        }
    }
}
