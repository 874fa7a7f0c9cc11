//! The list of the files that an export wrote: the only ones that a later export may remove.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::export::basis::Basis;

/// Tells a file as it was written from one that has been edited since.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    bytes: u64,
    crc32: u32,
}

impl Fingerprint {
    pub fn of(content: &[u8]) -> Self {
        Self { bytes: content.len() as u64, crc32: crc32fast::hash(content) }
    }

    pub fn of_file(path: &Path) -> io::Result<Self> {
        let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
        let (mut hasher, mut bytes) = (crc32fast::Hasher::new(), 0);
        loop {
            let chunk = reader.fill_buf()?;
            if chunk.is_empty() {
                return Ok(Self { bytes, crc32: hasher.finalize() });
            }
            hasher.update(chunk);
            let length = chunk.len();
            bytes += length as u64;
            reader.consume(length);
        }
    }

    /// Whether `path` is an ordinary file with this content.
    pub fn matches(self, path: &Path) -> bool {
        path.symlink_metadata().is_ok_and(|found| found.is_file() && found.len() == self.bytes)
            && Self::of_file(path).is_ok_and(|found| found == self)
    }
}

/// The owner of a plan's files and of layers.
pub const PLAN: &str = "plan";
/// The owner of files that are out of date. It never writes, so they are never removed.
pub const SET_ASIDE: &str = "set-aside";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub fingerprint: Fingerprint,
    #[serde(default = "plan")]
    pub owner: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis: Option<Basis>,
}

fn plan() -> String {
    PLAN.to_owned()
}

/// Files by their names in the export folder, with `/` between folders.
pub type Manifest = BTreeMap<String, Entry>;

/// The manifest at `path`. One that is missing or damaged claims nothing, and none can claim a
/// file outside its folder.
pub fn read(path: &Path) -> Manifest {
    let bytes = crate::files::read_limited(path).unwrap_or_default();
    let mut manifest: Manifest = serde_json::from_slice(&bytes).unwrap_or_default();
    let is_plain = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphanumeric())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    manifest.retain(|name, entry| name.split('/').all(is_plain) && is_plain(&entry.owner));
    manifest
}
