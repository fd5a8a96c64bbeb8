//! A hash of a tree's names and contents, which tells whether a submission has changed.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

use super::entries::{self, Folder, Node};
use super::limits::{Limits, MAX_FOLDER_DEPTH};

/// It stops where a submission would be refused for its size. What cannot be read counts as empty.
pub(super) fn add(hasher: &mut Sha256, root: &Folder) {
    let (mut left, mut pending) = (Limits::SUBMISSION, vec![(root.clone(), 0)]);
    while let Some((folder, depth)) = pending.pop().filter(|_| left.entries > 0) {
        let entries = folder.entries().unwrap_or_default();
        left.entries = left.entries.saturating_sub(entries.len() as u64);
        hasher.update(format!("{}\0", entries.len()));
        for (name, node) in entries {
            let mark = match node {
                Node::File(path) => {
                    let size = entries::open(&path).and_then(|file| io::copy(&mut file.take(left.bytes), hasher));
                    left.bytes -= size.as_ref().unwrap_or(&0);
                    format!("file {:?}", size.ok())
                }
                Node::Folder(inner) => {
                    pending.extend((depth <= MAX_FOLDER_DEPTH).then_some((inner, depth + 1)));
                    "folder".to_owned()
                }
                Node::Link(target) => format!("link {target:?}"),
                Node::Special => "special".to_owned(),
            };
            hasher.update(format!("\0{name:?} {mark}\0"));
        }
    }
}
