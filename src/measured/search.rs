//! From the paths that the user named to the files in them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Ten years of a WindScanner's three files every ten minutes.
const MAX_FILES: usize = 1_600_000;

#[derive(Default)]
pub struct Found {
    pub files: BTreeSet<PathBuf>,
    /// What lies within a named folder and cannot be read.
    pub failures: Vec<Error>,
    /// Resolved, so that a link to a folder above it ends.
    folders: BTreeSet<PathBuf>,
}

/// Folders are searched to any depth. Hidden files are passed over, unless they are named.
pub fn find_files(paths: &[PathBuf], progress: &Progress) -> Result<Found> {
    let mut found = Found::default();
    let mut inner = Vec::new();
    for path in paths {
        inner.extend(found.visit(path)?);
    }
    while let Some(path) = inner.pop() {
        progress.check()?;
        match found.visit(&path) {
            Ok(entries) => inner.extend(entries),
            Err(error) => found.failures.push(error),
        }
        if found.files.len() > MAX_FILES {
            let problem = format!("there are more than {MAX_FILES} files");
            return Err(Error::new(problem, "name the folder of one lidar and one campaign"));
        }
    }
    Ok(found)
}

impl Found {
    /// Takes a file, or returns what is in a folder.
    fn visit(&mut self, path: &Path) -> Result<Vec<PathBuf>> {
        let failed = |source| Error::io("read", path, &source);
        let metadata = fs::metadata(path).map_err(failed)?;
        let mut entries = Vec::new();
        if metadata.is_file() {
            self.files.insert(path.to_owned());
        } else if !metadata.is_dir() {
            let error = Error::new("this is not an ordinary file", "name a file or a folder");
            return Err(error.in_file(path));
        } else if self.folders.insert(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())) {
            for entry in fs::read_dir(path).map_err(failed)? {
                let entry = entry.map_err(failed)?;
                if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                    entries.push(entry.path());
                }
            }
        }
        entries.sort();
        Ok(entries)
    }
}
