//! Tar archives.

use std::cell::Cell;
use std::io::{self, Read};

use anyhow::{Context, Result, ensure};
use tar::{Archive, EntryType};

use super::DAMAGED;
use super::store::{Place, Store, empty_folder};
use crate::grading::submissions::entries::{Entries, Node};

/// The tar crate reads a long name into memory and skips unwanted data, at any size and unseen by the budget.
const MAX_HEADER_BYTES: u64 = 64 << 10;
const MAX_PADDING_BYTES: u64 = 16 << 20;

pub(super) fn unpack(source: impl Read, store: &mut Store) -> Result<Entries> {
    let allowance = Cell::new(MAX_HEADER_BYTES);
    let mut archive = Archive::new(Rationed { source, allowance: &allowance });
    let mut root = Entries::new();
    for entry in archive.entries()? {
        let mut entry = entry?;
        let path = entry.path()?.into_owned();
        let target = entry.link_name()?.unwrap_or_default().into_owned();
        let place = Place::of(&path)?;
        store.budget.check_room(entry.size())?;
        let node = match entry.header().entry_type() {
            EntryType::Directory => Some(empty_folder()),
            EntryType::Symlink => Some(place.link_to(&target)?),
            EntryType::Link => {
                let file = Place::of(&target)?.file_in(&root);
                Some(file.with_context(|| format!("its link {path:?} leads to no file in the archive"))?)
            }
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                allowance.set(u64::MAX);
                let (mode, modified) = (entry.header().mode().unwrap_or(0), entry.header().mtime().unwrap_or(0));
                let (file, size) = store.keep(&mut entry, mode, modified)?;
                ensure!(size == entry.size(), DAMAGED);
                Some(file)
            }
            // `git archive` writes one of these, to name the commit.
            EntryType::XGlobalHeader => None,
            _ => Some(Node::Special),
        };
        match node {
            Some(node) => store.insert(&mut root, &place, node)?,
            None => store.budget.count_entry()?,
        }
        allowance.set(MAX_HEADER_BYTES);
    }
    // A gzip stream's checksum comes after the end of the archive.
    io::copy(&mut archive.into_inner().source.take(MAX_PADDING_BYTES), &mut io::sink())?;
    Ok(root)
}

struct Rationed<'a, R> {
    source: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("an entry's header is too long"))?);
        Ok(count)
    }
}
