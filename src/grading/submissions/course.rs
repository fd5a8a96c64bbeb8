//! The instructor's files, which every submission gets.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sha2::Sha256;

use super::entries::{self, Entries, Folder, Node};
use super::limits::{self, Budget, Limits};
use super::{digest, names};

#[derive(Clone, Debug, Default)]
pub(crate) struct CourseFiles {
    /// They take the place of a student's own.
    pub fixed: Tree,
    /// They are used only where the student has none.
    pub starting: Tree,
}

/// Files by the paths that they get in a submission. It has no links.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree(Entries);

impl Tree {
    /// Each argument is `PATH` or `PATH=PLACE`. None may hold a path that is `secret`.
    pub fn read(arguments: &[String], secret: &[PathBuf]) -> Result<Tree> {
        let (mut tree, mut budget) = (Entries::new(), Budget::new(Limits::SUBMISSION));
        for argument in arguments {
            let mut read = || {
                let (source, place) = split(argument)?;
                let source = source.canonicalize()?;
                let holds = |path: &&PathBuf| path.canonicalize().is_ok_and(|it| it.starts_with(&source));
                if let Some(path) = secret.iter().find(holds) {
                    bail!("it holds {}, which submissions must not see", path.display());
                }
                let wrap = |node, name: &OsString| Node::Folder(Entries::from([(name.clone(), node)]).into());
                match place.iter().rev().fold(follow(&source, 0, &mut budget)?, wrap) {
                    Node::Folder(folder) => Ok(folder.entries()?),
                    _ => Ok(Entries::from([(source.file_name().unwrap_or_default().into(), Node::File(source))])),
                }
            };
            let entries = read().with_context(|| format!("cannot hand {argument} to submissions"))?;
            lay_over(&mut tree, &entries, true, Path::new(""), &mut Vec::new())?;
        }
        Ok(Tree(tree))
    }

    /// Each file's place, and where it is now. An empty folder has no such path.
    pub fn files(&self) -> Vec<(PathBuf, Option<PathBuf>)> {
        let (mut files, mut pending) = (Vec::new(), vec![(PathBuf::new(), self.0.clone())]);
        while let Some((folder, entries)) = pending.pop() {
            files.extend((entries.is_empty() && folder.file_name().is_some()).then(|| (folder.clone(), None)));
            for (name, node) in entries {
                match node {
                    Node::Folder(inner) => pending.push((folder.join(name), inner.entries().unwrap_or_default())),
                    Node::File(path) => files.push((folder.join(name), Some(path))),
                    Node::Link(_) | Node::Special => {}
                }
            }
        }
        files
    }
}

impl CourseFiles {
    pub fn digest(&self, hasher: &mut Sha256) {
        [&self.fixed, &self.starting].into_iter().for_each(|tree| digest::add(hasher, &tree.0.clone().into()));
    }

    /// Whether a word of a command names one of the fixed files, and so says nothing about the student's own.
    pub(super) fn provides(&self, word: &str) -> bool {
        let path = Path::new(word);
        self.fixed.files().iter().any(|(place, _)| place == path.strip_prefix(".").unwrap_or(path))
    }

    pub(super) fn add_to(&self, project: &mut Entries, notes: &mut Vec<String>) -> Result<()> {
        lay_over(project, &self.starting.0, false, Path::new(""), notes)?;
        lay_over(project, &self.fixed.0, true, Path::new(""), notes)
    }
}

/// A path keeps its form in the submission if it leads down from here, and otherwise only its name.
fn split(argument: &str) -> Result<(&Path, Vec<OsString>)> {
    let downwards = |path: &Path| {
        let parts = path.components().filter(|part| *part != Component::CurDir);
        parts.map(|part| if let Component::Normal(name) = part { Some(name.to_owned()) } else { None }).collect()
    };
    if let Some((source, place)) = argument.rsplit_once('=').filter(|_| !Path::new(argument).exists()) {
        let place: Option<Vec<OsString>> = downwards(Path::new(place));
        return Ok((Path::new(source), place.context("the place after the = must lie within the submission")?));
    }
    let source = Path::new(argument);
    Ok((source, downwards(source).unwrap_or_else(|| source.file_name().map(OsString::from).into_iter().collect())))
}

/// The instructor's links are followed, since they often lead to a shared library.
fn follow(path: &Path, depth: usize, budget: &mut Budget) -> Result<Node> {
    limits::check_depth(depth)?;
    budget.count_entry()?;
    let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
    if !metadata.is_dir() {
        ensure!(metadata.is_file(), "{} is neither a file nor a folder", path.display());
        budget.check_room(metadata.len())?;
        return Ok(Node::File(path.canonicalize()?));
    }
    let mut entries = Entries::new();
    for entry in fs::read_dir(path)? {
        let name = entry?.file_name();
        // A repository's history may hold the solution.
        if !names::is_clutter(&name) && name != ".git" {
            entries.insert(name.clone(), follow(&path.join(name), depth + 1, budget)?);
        }
    }
    Ok(Node::Folder(entries.into()))
}

fn lay_over(own: &mut Entries, given: &Entries, replaces: bool, folder: &Path, notes: &mut Vec<String>) -> Result<()> {
    for (name, node) in given {
        let path = folder.join(name);
        let merged = match (own.get(name), node) {
            (None, _) => node.clone(),
            (Some(Node::Folder(theirs)), Node::Folder(ours)) => {
                let mut inner = theirs.entries().with_context(|| format!("cannot read {path:?}"))?;
                lay_over(&mut inner, &ours.entries()?, replaces, &path, notes)?;
                Node::Folder(Folder::from(inner))
            }
            (Some(_), _) if !replaces => continue,
            (Some(theirs), _) => {
                if !matches!((theirs, node), (Node::File(one), Node::File(other)) if entries::are_alike(one, other)) {
                    notes.push(format!("used the course's {path:?} in place of yours"));
                }
                node.clone()
            }
        };
        own.insert(name.clone(), merged);
    }
    Ok(())
}
