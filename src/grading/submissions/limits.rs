//! How much a download or a submission may hold.

use std::io::{self, Read, Write};

use anyhow::{Result, ensure};

pub(super) const MAX_FOLDER_DEPTH: usize = 100;
/// A student's own archive is the first level.
pub(super) const MAX_ARCHIVE_NESTING: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub bytes: u64,
    pub entries: u64,
}

impl Limits {
    pub const CLASS: Limits = Limits { bytes: 8 << 30, entries: 1_000_000 };
    pub const SUBMISSION: Limits = Limits { bytes: 512 << 20, entries: 100_000 };
}

/// How much of some limits is used up.
pub(super) struct Budget {
    limits: Limits,
    bytes: u64,
    entries: u64,
}

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        Budget { limits, bytes: 0, entries: 0 }
    }

    pub fn count_entry(&mut self) -> Result<()> {
        self.entries += 1;
        let limit = self.limits.entries;
        ensure!(self.entries <= limit, "it holds more than the limit of {limit} files and folders");
        Ok(())
    }

    /// Refuses a declared size before any time is spent on it. Only `transfer` counts bytes, as sizes can lie.
    pub fn check_room(&self, bytes: u64) -> Result<()> {
        ensure!(
            self.bytes.saturating_add(bytes) <= self.limits.bytes,
            "the files come to more than the limit of {} MiB; leave out build output and large data",
            self.limits.bytes >> 20
        );
        Ok(())
    }

    pub fn transfer(&mut self, from: impl Read, to: &mut impl Write) -> Result<u64> {
        let room = self.limits.bytes.saturating_sub(self.bytes);
        let written = io::copy(&mut from.take(room + 1), to)?;
        self.bytes += written;
        self.check_room(0)?;
        Ok(written)
    }
}

pub(super) fn check_depth(depth: usize) -> Result<()> {
    ensure!(depth <= MAX_FOLDER_DEPTH, "its folders are nested more than {MAX_FOLDER_DEPTH} deep");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_is_cut_off_at_the_limit() {
        let mut budget = Budget::new(Limits { bytes: 10, entries: 1 });
        let mut written = Vec::new();
        assert_eq!(budget.transfer(&[0; 10][..], &mut written).unwrap(), 10);
        assert!(budget.transfer(io::repeat(0), &mut written).is_err());
        assert_eq!(written.len(), 11);
    }
}
