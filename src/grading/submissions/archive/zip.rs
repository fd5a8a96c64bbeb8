//! Zip archives, as Unix, macOS and Windows write them.

use std::io::{Read, Seek};
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use zip::result::ZipError;
use zip::{CompressionMethod, DateTime, ZipArchive};

use super::DAMAGED;
use super::store::{Place, Store, empty_folder};
use crate::grading::submissions::entries::Entries;

const MAX_LINK_BYTES: u64 = 8192;
const UNUSUAL: &str = "it is a kind of zip that is not supported; pack it again with plain Deflate";

pub(super) fn unpack(source: impl Read + Seek, store: &mut Store) -> Result<Entries> {
    let mut archive = ZipArchive::new(source).map_err(explain)?;
    store.budget.check_room(archive.decompressed_size().unwrap_or(0).try_into().unwrap_or(u64::MAX))?;
    let mut root = Entries::new();
    for index in 0..archive.len() {
        let header = archive.by_index_data(index).map_err(explain)?;
        ensure!(!header.encrypted(), "it is encrypted; pack it again without a password");
        ensure!(matches!(header.compression(), CompressionMethod::Stored | CompressionMethod::Deflated), UNUSUAL);
        let mut entry = archive.by_index(index).map_err(explain)?;
        // macOS writes UTF-8 without saying so, and a CP437 name is hardly ever valid UTF-8 by chance.
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => name.replace('\\', "/"),
            Err(_) => entry.name().map_err(explain)?.replace('\\', "/"),
        };
        // Dropbox lists the root itself.
        if name == "/" {
            continue;
        }
        let place = Place::of(Path::new(&name))?;
        let node = if name.ends_with('/') {
            empty_folder()
        } else if entry.is_symlink() {
            let mut target = Vec::new();
            store.budget.transfer(entry.by_ref().take(MAX_LINK_BYTES), &mut target)?;
            place.link_to(Path::new(&*String::from_utf8_lossy(&target)))?
        } else {
            let (mode, modified) = (entry.unix_mode().unwrap_or(0), entry.last_modified().map_or(0, unix_time));
            store.keep(&mut entry, mode, modified)?.0
        };
        store.insert(&mut root, &place, node)?;
    }
    Ok(root)
}

fn explain(error: ZipError) -> anyhow::Error {
    match error {
        ZipError::Io(error) => error.into(),
        ZipError::UnsupportedArchive(_) => anyhow!(error).context(UNUSUAL),
        _ => anyhow!(error).context(DAMAGED),
    }
}

/// Takes the time as UTC, as a zip names no zone. Build tools only compare one file's time with another's.
fn unix_time(time: DateTime) -> u64 {
    const DAYS_BEFORE_MONTH: [u64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let (year, month) = (u64::from(time.year()), usize::from(time.month().clamp(1, 12)));
    let leap_days = (year + u64::from(month > 2) - 1969) / 4;
    let days = (year - 1970) * 365 + leap_days + DAYS_BEFORE_MONTH[month - 1] + u64::from(time.day()) - 1;
    ((days * 24 + u64::from(time.hour())) * 60 + u64::from(time.minute())) * 60 + u64::from(time.second())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_count_leap_days() {
        assert_eq!(unix_time(DateTime::from_date_and_time(2024, 2, 29, 0, 0, 0).unwrap()), 1_709_164_800);
        assert_eq!(unix_time(DateTime::from_date_and_time(2024, 3, 1, 1, 1, 2).unwrap()), 1_709_254_862);
    }
}
