//! Reads zip and tar archives into trees.

mod store;
mod tar;
#[cfg(test)]
mod tests;
mod zip;

use std::fmt;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use anyhow::{Result, bail};
use flate2::read::MultiGzDecoder;

use super::entries::{self, Entries, Folder};
pub(super) use store::Store;

/// An archive in a format that we know but cannot read.
#[derive(Debug)]
pub(super) struct Unsupported(&'static str);

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} format is not supported; pack the files as a .zip or a .tar.gz", self.0)
    }
}

impl std::error::Error for Unsupported {}

const DAMAGED: &str = "it is damaged or cut short; pack or download it again";

/// Unpacks an archive, telling its format by content, since people rename archives to get them past an upload form.
pub(super) fn unpack(path: &Path, store: &mut Store) -> Result<Entries> {
    let mut file = BufReader::new(entries::open(path)?);
    let mut start = Vec::new();
    file.by_ref().take(512).read_to_end(&mut start)?;
    file.rewind()?;
    let unpacked = match start.as_slice() {
        [] => bail!("it is an empty file; pack or download it again"),
        header if header.get(257..262) == Some(b"ustar") => tar::unpack(file, store),
        [b'P', b'K', ..] => zip::unpack(file, store),
        [0x1f, 0x8b, ..] => tar::unpack(MultiGzDecoder::new(file), store),
        [b'R', b'a', b'r', b'!', ..] => bail!(Unsupported("RAR")),
        [b'7', b'z', 0xbc, 0xaf, ..] => bail!(Unsupported("7z")),
        [b'B', b'Z', b'h', ..] => bail!(Unsupported("bzip2")),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => bail!(Unsupported("xz")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => bail!(Unsupported("Zstandard")),
        _ => bail!("it is not a .zip or a .tar.gz archive"),
    };
    let entries = unpacked.map_err(|error| if is_damage(&error) { error.context(DAMAGED) } else { error })?;
    Ok(Folder::from(entries).entries()?)
}

/// Decoders report bad data as I/O errors. Unlike a full disk, those do not come from the system.
fn is_damage(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.raw_os_error().is_none())
}
