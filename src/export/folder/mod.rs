//! Replacing the export in a folder as a whole, among files that are not ours.
//!
//! Files are written to a hidden draft, and only when all are there do they change places with the
//! earlier export: first every old file moves out, then every new one in, so the two never mix.
//! Renaming the manifest ends the exchange. Until then it can be undone from what is on disk, which
//! serves after an error and, in the next export, after a kill.

mod manifest;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use manifest::{Fingerprint, Manifest};

use super::{PLAN_FILE, Written};
use crate::error::{Error, Result};
use crate::files::{folder_of, write_to_disk};

const MANIFEST: &str = ".cpt-export.json";
const DRAFT: &str = ".cpt-draft";

/// An export in the making. Dropped without [`Draft::commit`], it leaves the folder as it was.
pub struct Draft {
    places: Places,
    earlier: Manifest,
    files: Mutex<Manifest>,
    /// Keeps other exports out. The system releases it when the process dies.
    _lock: File,
}

struct Places {
    folder: PathBuf,
    draft: PathBuf,
    /// The files that are to move in.
    new: PathBuf,
    /// The files that have moved out.
    old: PathBuf,
    /// The new manifest. It exists only during the exchange.
    pending: PathBuf,
}

impl Draft {
    pub fn open(folder: &Path) -> Result<Self> {
        let failed = |source| Error::io("write to", folder, &source);
        let draft = folder.join(DRAFT);
        if draft.is_symlink() {
            return Err(in_the_way(&draft));
        }
        fs::create_dir_all(&draft).map_err(failed)?;
        let lock = File::options().append(true).create(true).open(draft.join("lock"));
        let lock = lock.map_err(failed)?;
        // Any other failure means a file system without locks, which is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cure = "wait for it to finish, or choose another folder";
            return Err(Error::new("another export is writing here", cure).in_file(folder));
        }

        let places = Places {
            folder: folder.to_owned(),
            new: draft.join("new"),
            old: draft.join("old"),
            pending: draft.join("pending.json"),
            draft,
        };
        let earlier = manifest::read(&folder.join(MANIFEST));
        places.undo_exchange(&earlier).map_err(failed)?;
        for leftovers in [&places.new, &places.old] {
            if leftovers.exists() {
                fs::remove_dir_all(leftovers).map_err(failed)?;
            }
        }
        Ok(Self { places, earlier, files: Mutex::default(), _lock: lock })
    }

    /// Adds a file. `name` is relative to the export folder, with `/` between folders.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        let (path, content) = (self.places.new.join(name), content.as_ref());
        fs::create_dir_all(folder_of(&path))
            .and_then(|()| write_to_disk(&File::create(&path)?, content))
            .map_err(|source| self.failed(name, &source))?;
        let fingerprint = Fingerprint::of(content);
        self.files().insert(name.to_owned(), fingerprint);
        Ok(())
    }

    /// Whether the folder holds the export of a whole plan.
    pub fn replaces_a_plan(&self) -> bool {
        self.earlier.contains_key(PLAN_FILE)
    }

    /// Whether the earlier export wrote the file `name` just as this one has.
    pub fn repeats(&self, name: &str) -> bool {
        self.earlier.get(name).is_some_and(|earlier| self.files().get(name) == Some(earlier))
    }

    /// Puts the draft in the place of the whole earlier export.
    pub fn commit(self) -> Result<Written> {
        self.exchange(Manifest::new())
    }

    /// Adds the draft to the earlier export.
    pub fn commit_as_addition(self) -> Result<Written> {
        let mut kept = self.earlier.clone();
        kept.retain(|name, _| !self.files().contains_key(name));
        self.exchange(kept)
    }

    fn exchange(&self, mut kept: Manifest) -> Result<Written> {
        let Places { folder, new, old, pending, .. } = &self.places;
        let files = self.files().clone();
        let mut outgoing: Vec<&str> = (self.earlier.keys().map(String::as_str))
            .filter(|name| !kept.contains_key(*name) && self.places.holds_file(name))
            .collect();
        let mut incoming = self.incoming(&files, &outgoing)?;
        let warnings = self.copy_edited(&outgoing)?;

        kept.extend(files.clone());
        serde_json::to_vec_pretty(&kept)
            .map_err(io::Error::from)
            .and_then(|json| write_to_disk(&File::create(pending)?, &json))
            .map_err(|source| self.failed(MANIFEST, &source))?;
        // The plan leaves first and arrives last: a folder that has one is whole.
        outgoing.sort_by_key(|name| *name != PLAN_FILE);
        incoming.sort_by_key(|name| *name == PLAN_FILE);
        for name in &outgoing {
            move_file(name, folder, old).map_err(|source| self.failed(name, &source))?;
        }
        for name in incoming {
            move_file(name, new, folder).map_err(|source| self.failed(name, &source))?;
        }
        fs::rename(pending, folder.join(MANIFEST))
            .map_err(|source| self.failed(MANIFEST, &source))?;

        outgoing.iter().for_each(|name| self.places.remove_empty_folders(name));
        Ok(Written { files: files.keys().map(PathBuf::from).collect(), warnings })
    }

    /// The files that must move in. Refuses if one would displace something that is not ours.
    fn incoming<'a>(&self, files: &'a Manifest, outgoing: &[&str]) -> Result<Vec<&'a str>> {
        let mut incoming = Vec::new();
        for (name, fingerprint) in files {
            let path = self.places.folder.join(name);
            if let Some(obstacle) = self.places.false_folder(name) {
                return Err(in_the_way(&obstacle));
            }
            // Where the file system ignores case, an old file may answer to a new name.
            let is_leaving = || outgoing.iter().any(|old| old.eq_ignore_ascii_case(name));
            if path.symlink_metadata().is_err() || is_leaving() {
                incoming.push(name.as_str());
            } else if !fingerprint.matches(&path) {
                return Err(in_the_way(&path));
            }
        }
        Ok(incoming)
    }

    /// Saves the user's changes to files of ours, under names that no instrument will load.
    fn copy_edited(&self, outgoing: &[&str]) -> Result<Vec<String>> {
        let folder = &self.places.folder;
        let is_edited = |name: &&&str| !self.earlier[**name].matches(&folder.join(name));
        let copy = |name: &&str| {
            let mut copy = format!("{name}.edited");
            let mut number = 1;
            while folder.join(&copy).symlink_metadata().is_ok() {
                number += 1;
                copy = format!("{name}.edited-{number}");
            }
            fs::copy(folder.join(name), folder.join(&copy))
                .map_err(|source| self.failed(&copy, &source))?;
            Ok(format!("{name} was changed after it was exported; that version is kept as {copy}."))
        };
        outgoing.iter().filter(is_edited).map(copy).collect()
    }

    fn files(&self) -> MutexGuard<'_, Manifest> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the file as the user will look for it, not its draft.
    fn failed(&self, name: &str, source: &io::Error) -> Error {
        Error::io("write", &self.places.folder.join(name), source)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // A draft that still holds old files stays, for the next export to put them back.
        if self.places.undo_exchange(&self.earlier).is_ok() {
            let _ = fs::remove_dir_all(&self.places.draft);
        }
    }
}

impl Places {
    /// Brings back the earlier export, if an exchange began and did not end.
    fn undo_exchange(&self, earlier: &Manifest) -> io::Result<()> {
        if !self.pending.exists() {
            return Ok(());
        }
        for (name, fingerprint) in manifest::read(&self.pending) {
            let was_kept =
                earlier.get(&name) == Some(&fingerprint) && !self.old.join(&name).exists();
            let has_moved_in =
                !was_kept && !self.new.join(&name).exists() && self.holds_file(&name);
            if has_moved_in && fingerprint.matches(&self.folder.join(&name)) {
                move_file(&name, &self.folder, &self.new)?;
                self.remove_empty_folders(&name);
            }
        }
        for name in earlier.keys().filter(|name| self.old.join(name).exists()) {
            if self.false_folder(name).is_none() && !self.folder.join(name).exists() {
                move_file(name, &self.old, &self.folder)?;
            }
        }
        fs::remove_file(&self.pending)
    }

    /// Whether `name` is an ordinary file that lies in the folder itself, not behind a link.
    fn holds_file(&self, name: &str) -> bool {
        self.false_folder(name).is_none()
            && self.folder.join(name).symlink_metadata().is_ok_and(|found| found.is_file())
    }

    /// A file or link that stands where `name` needs a folder.
    fn false_folder(&self, name: &str) -> Option<PathBuf> {
        self.folders_of(name).find(|path| path.symlink_metadata().is_ok_and(|it| !it.is_dir()))
    }

    fn remove_empty_folders(&self, name: &str) {
        for folder in self.folders_of(name) {
            // This fails, as it should, for a folder with anything in it.
            let _ = fs::remove_dir(folder);
        }
    }

    /// The folders between the file `name` and the export folder, innermost first.
    fn folders_of(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        name.rmatch_indices('/').map(move |(end, _)| self.folder.join(&name[..end]))
    }
}

/// Moves a file between two folders, and never onto another.
fn move_file(name: &str, from: &Path, to: &Path) -> io::Result<()> {
    let target = to.join(name);
    if target.symlink_metadata().is_ok() {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    fs::create_dir_all(folder_of(&target))?;
    fs::rename(from.join(name), target)
}

fn in_the_way(path: &Path) -> Error {
    let problem = "this is in the way of the export, and no earlier export here wrote it";
    Error::new(problem, "move it away, or choose another folder").in_file(path)
}
