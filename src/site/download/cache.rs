//! The cache's files. Each is written in one step and never changed, and carries a checksum, so
//! instances can share the cache without locks and a damaged file is just downloaded again.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::http::Body;
use super::{Download, Failure, Request, Service};
use crate::error::{Error, Result};
use crate::files::write_atomically;

/// After this long, a service is asked again for a tile that it did not have.
const ABSENCE_HOLDS: Duration = Duration::from_secs(24 * 3600);

pub fn store(path: &Path, bytes: &[u8]) -> Result<()> {
    // Windows refuses to replace a file that another instance is storing at the same moment.
    let is_there = || fs::read(path).is_ok_and(|stored| stored == bytes);
    let stored =
        write_atomically(path, bytes).or_else(|error| if is_there() { Ok(()) } else { Err(error) });
    stored.map_err(|error| {
        Error::new(
            format!("the download cannot be kept in the cache ({error})"),
            "CPT_CACHE_DIR moves the cache",
        )
    })
}

/// The files in `folder` named as whole numbers joined by `_`, with those numbers, in order.
pub fn numbered_files<const N: usize>(folder: &Path, extension: &str) -> Vec<([i64; N], PathBuf)> {
    let numbers = |path: &Path| {
        let stem = path.file_name()?.to_str()?.strip_suffix(extension)?;
        let numbers: Option<Vec<i64>> = stem.split('_').map(|number| number.parse().ok()).collect();
        numbers?.try_into().ok()
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<_> = paths.filter_map(|path| Some((numbers(&path)?, path))).collect();
    files.sort();
    files
}

/// The name under which [`numbered_files`] finds `numbers`.
pub fn numbered_name<const N: usize>(numbers: [i64; N], extension: &str) -> String {
    numbers.map(|number| number.to_string()).join("_") + extension
}

impl Download<'_> {
    /// The first request for a tile; `None` if the service has no such tile, which is remembered.
    pub(super) fn request_tile(
        &self,
        service: Service,
        tile: &str,
        mut request: Request,
    ) -> Result<Option<Body>> {
        let marker = self.network.folder(service).join(format!("{tile}.absent"));
        // What one mirror lacks, another may have. The checksum keeps keys out of the cache.
        let asked = crc32fast::hash(request.url.as_bytes()).to_string();
        let was_absent = marker.is_file();
        if was_absent {
            let age = fs::metadata(&marker)
                .ok()
                .and_then(|marker| marker.modified().ok()?.elapsed().ok());
            let still_holds = age.is_some_and(|age| age < ABSENCE_HOLDS)
                && fs::read_to_string(&marker).is_ok_and(|old| old == asked);
            if still_holds || self.network.is_offline {
                return Ok(None);
            }
            request.attempts = 1;
        }
        let part = format!("tile {tile}");
        match self.request(service, &part, &request) {
            Ok(None) => store(&marker, asked.as_bytes()).map(|()| None),
            Ok(body) => {
                if was_absent && let Err(error) = fs::remove_file(&marker) {
                    log::warn!("cannot remove {}: {error}", marker.display());
                }
                Ok(body)
            }
            // Out of reach of the service, its last answer stands.
            Err(Failure::Connection(_) | Failure::Silence) if was_absent => Ok(None),
            Err(failure) => Err(self.error(service, &part, &failure)),
        }
    }
}
