//! Measuring and emptying the cache.
//!
//! `CPT_CACHE_DIR` may name a folder that holds other things too. So only files that are named and
//! placed as downloads are counted or deleted, and no link is followed.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Network, Service};
use crate::error::{Error, Result};
use crate::progress::Progress;

/// The downloads of one service.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CacheShare {
    pub title: &'static str,
    pub bytes: u64,
}

impl Network {
    pub fn cache_folder(&self) -> &Path {
        &self.cache
    }

    /// Of each service that has anything in the cache.
    pub fn cache_shares(&self, progress: &Progress) -> Result<Vec<CacheShare>> {
        let mut shares = Vec::new();
        for service in Service::ALL {
            let files = self.downloads(service, progress)?;
            let bytes = files.iter().map(|(_, bytes)| bytes).sum();
            shares.extend(
                (!files.is_empty()).then_some(CacheShare { title: service.about().title, bytes }),
            );
        }
        Ok(shares)
    }

    /// Deletes every download, and the folders that this leaves empty.
    pub fn empty_cache(&self, progress: &Progress) -> Result<()> {
        for service in Service::ALL {
            for (file, _) in self.downloads(service, progress)? {
                progress.check()?;
                match fs::remove_file(&file) {
                    Err(error) if error.kind() != ErrorKind::NotFound => {
                        return Err(Error::io("delete", &file, &error));
                    }
                    _ => {}
                }
                for folder in file.ancestors().skip(1).take_while(|&folder| folder != self.cache) {
                    // This fails as long as the folder holds anything.
                    if fs::remove_dir(folder).is_err() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Each with its size.
    fn downloads(&self, service: Service, progress: &Progress) -> Result<Vec<(PathBuf, u64)>> {
        const DEEPEST: usize = 3;
        let (mut found, mut unseen) = (Vec::new(), vec![(self.folder(service), Vec::new())]);
        while let Some((path, names)) = unseen.pop() {
            progress.check()?;
            let failed = |source| Error::io("read", &path, &source);
            let metadata = match path.symlink_metadata() {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                other => other.map_err(failed)?,
            };
            if metadata.is_dir() && names.len() < DEEPEST {
                for entry in fs::read_dir(&path).map_err(failed)? {
                    let entry = entry.map_err(failed)?;
                    let name = entry.file_name().to_string_lossy().into_owned();
                    unseen.push((entry.path(), [names.as_slice(), &[name]].concat()));
                }
            } else if metadata.is_file() && is_a_download(service, &names) {
                found.push((path, metadata.len()));
            }
        }
        Ok(found)
    }
}

/// `names` lead from the service's folder to a file.
fn is_a_download(service: Service, names: &[String]) -> bool {
    // With each number as one 9, the names of a service's files are few.
    let mut letters: Vec<char> =
        names.join("/").chars().map(|c| if c.is_ascii_digit() { '9' } else { c }).collect();
    letters.dedup_by(|next, kept| (*next, *kept) == ('9', '9'));
    let pattern = String::from_iter(letters);
    let after_tile =
        ["N9E9", "N9W9", "S9E9", "S9W9"].iter().find_map(|tile| pattern.strip_prefix(tile));
    match service {
        Service::Copernicus30 | Service::Copernicus90 | Service::WorldCover => {
            matches!(after_tile, Some(".absent" | "/9_9_9_9.part"))
        }
        Service::Srtm => matches!(after_tile, Some(".absent" | ".hgt.gz")),
        Service::Corine => pattern.replace("-9", "9") == "9_9_9_9.json.gz",
        Service::Imagery => pattern == "9/9/9.jpg",
        Service::Streets => pattern == "9/9/9.png",
    }
}
