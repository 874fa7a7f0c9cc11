//! Replacing the export in a folder as a whole, among files that are not ours.
//!
//! Files are written to a hidden draft, and only when all are there do they change places with the
//! earlier export: first every old file moves out, then every new one in, so the two never mix.
//! Renaming the manifest ends the exchange. Until then it can be undone from what is on disk, which
//! serves after an error and, in the next export, after a kill.
//!
//! A plan, a check and calibrations can share a folder. Each file has one of them as its owner, and
//! an export replaces only its owner's files.

mod earlier;
mod manifest;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use manifest::PLAN;
use manifest::{Entry, Fingerprint, Manifest};

use super::basis::Basis;
use super::text::ascii_word;
use super::{PLAN_FILE, Written};
use crate::error::{Error, Result};
use crate::files::{folder_of, write_to_disk};

const MANIFEST: &str = ".cpt-export.json";
const DRAFT: &str = ".cpt-draft";
const LOCK: &str = "lock";

/// An export in the making. Dropped without [`OutputFolder::commit`], it leaves the folder as it was.
pub struct OutputFolder {
    places: Places,
    owner: String,
    earlier: Manifest,
    files: Mutex<Manifest>,
    /// Keeps other exports out. The system releases it when the process dies.
    lock: Option<File>,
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

impl OutputFolder {
    /// `owner` says whose files these are, such as "check" or "pointing-ws1".
    pub fn open(folder: &Path, owner: &str) -> Result<Self> {
        let failed = |source| Error::io("write to", folder, &source);
        let draft = folder.join(DRAFT);
        if draft.is_symlink() {
            return Err(in_the_way(&draft));
        }
        fs::create_dir_all(&draft).map_err(failed)?;
        // Windows cannot lock a file that is open only for appending.
        let lock = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(draft.join(LOCK));
        let lock = lock.map_err(failed)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let cure = "wait for it to finish, or choose another folder";
                return Err(Error::new("another export is writing here", cure).in_file(folder));
            }
            // A file system without locks is no reason to refuse.
            Err(TryLockError::Error(cause)) => {
                log::warn!("cannot lock {}: {cause}", folder.display())
            }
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
        places.remove_leftovers().map_err(failed)?;
        let owner = ascii_word(owner);
        Ok(Self { places, owner, earlier, files: Mutex::default(), lock: Some(lock) })
    }

    /// Adds a file. `name` is relative to the export folder, with `/` between folders.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |path| {
            let mut file = File::create(path).map_err(|source| self.failed(name, &source))?;
            file.write_all(content.as_ref()).map_err(|source| self.failed(name, &source))
        })
    }

    /// Adds a file that is too large for memory: `make` writes it at the path that it is given.
    pub fn write_with(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let (path, failed) = (self.places.new.join(name), |source| self.failed(name, &source));
        fs::create_dir_all(folder_of(&path)).map_err(failed)?;
        make(&path)?;
        File::options()
            .write(true)
            .open(&path)
            .and_then(|file| write_to_disk(&file, &[]))
            .map_err(failed)?;
        let fingerprint = Fingerprint::of_file(&path).map_err(failed)?;
        self.files()
            .insert(name.to_owned(), Entry { fingerprint, owner: self.owner.clone(), basis: None });
        Ok(())
    }

    /// Puts the new files in the place of all that their owner wrote here earlier.
    pub fn commit(self) -> Result<Written> {
        let mut kept = self.earlier.clone();
        kept.retain(|_, entry| entry.owner != self.owner);
        self.exchange(kept)
    }

    /// As [`Self::commit`], noting what the files were made from.
    pub(super) fn commit_on(self, basis: Basis) -> Result<Written> {
        let earlier = self.earlier_names();
        self.commit_without(&earlier, basis)
    }

    /// Adds the new files to their owner's earlier ones, less the `stale`. All are true of `basis`.
    pub(super) fn commit_without(self, stale: &BTreeSet<String>, basis: Basis) -> Result<Written> {
        let mut kept = self.earlier.clone();
        kept.retain(|name, _| !stale.contains(name));
        for entry in kept.values_mut().chain(self.files().values_mut()) {
            if entry.owner == self.owner {
                entry.basis = Some(basis);
            }
        }
        self.exchange(kept)
    }

    fn exchange(&self, mut kept: Manifest) -> Result<Written> {
        let Places { folder, new, old, pending, .. } = &self.places;
        let own =
            |(name, entry): (&String, &Entry)| (entry.owner == self.owner).then(|| name.into());
        let written = self.files().iter().filter_map(own).collect();
        let mut warnings = self.rename_namesakes()?;
        let files = self.files().clone();
        kept.retain(|name, _| !files.contains_key(name) && self.places.holds_file(name));
        let mut outgoing: Vec<&str> = (self.earlier.keys().map(String::as_str))
            .filter(|name| !kept.contains_key(*name) && self.places.holds_file(name))
            .collect();
        let mut incoming = self.incoming(&files, &outgoing)?;
        warnings.extend(self.copy_edited(&outgoing)?);

        kept.extend(files.clone());
        serde_json::to_vec_pretty(&kept)
            .map_err(io::Error::from)
            .and_then(|json| write_to_disk(&File::create(pending)?, &json))
            .map_err(|source| self.failed(MANIFEST, &source))?;
        // The plan leaves first and arrives last: a folder that has one is whole.
        outgoing.sort_by_key(|name| *name != PLAN_FILE);
        incoming.sort_by_key(|name| *name == PLAN_FILE);
        for name in &outgoing {
            let is_the_same =
                || files.get(*name).is_some_and(|it| it.fingerprint.matches(&folder.join(name)));
            match move_file(name, folder, old) {
                Ok(()) => {}
                // A layer that is open in QGIS need not move if it has not changed.
                Err(source) if is_held_open(&source) && is_the_same() => {
                    incoming.retain(|it| it != name)
                }
                Err(source) => return Err(self.failed(name, &source)),
            }
        }
        for name in incoming {
            move_file(name, new, folder).map_err(|source| self.failed(name, &source))?;
        }
        fs::rename(pending, folder.join(MANIFEST))
            .map_err(|source| self.failed(MANIFEST, &source))?;

        outgoing.iter().for_each(|name| self.places.remove_empty_folders(name));
        Ok(Written { files: written, warnings })
    }

    /// The files that must move in. Refuses if one would displace something that is not ours.
    fn incoming<'a>(&self, files: &'a Manifest, outgoing: &[&str]) -> Result<Vec<&'a str>> {
        let mut incoming = Vec::new();
        for (name, Entry { fingerprint, .. }) in files {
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

    fn files(&self) -> MutexGuard<'_, Manifest> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the file as the user will look for it, not its draft.
    fn failed(&self, name: &str, source: &io::Error) -> Error {
        let path = self.places.folder.join(name);
        if is_held_open(source) {
            let problem = "another program, such as Excel or QGIS, has this file open, so nothing in the folder was changed";
            return Error::new(problem, "close it there and export again").in_file(&path);
        }
        Error::io("write", &path, source)
    }
}

impl Drop for OutputFolder {
    fn drop(&mut self) {
        // A draft that still holds old files stays, for the next export to put them back.
        let Self { places, earlier, lock, .. } = self;
        let tidied = (places.undo_exchange(earlier))
            .and_then(|()| places.remove_leftovers())
            .and_then(|()| fs::remove_file(places.draft.join(LOCK)));
        // Windows removes a folder only when the files in it are closed.
        *lock = None;
        if let Err(cause) = tidied.and_then(|()| fs::remove_dir(&places.draft)) {
            log::warn!("cannot remove {}: {cause}", places.draft.display());
        }
    }
}

impl Places {
    /// Brings back the earlier export, if an exchange began and did not end.
    fn undo_exchange(&self, earlier: &Manifest) -> io::Result<()> {
        if !self.pending.exists() {
            return Ok(());
        }
        for (name, entry) in manifest::read(&self.pending) {
            let was_kept = earlier.get(&name).is_some_and(|it| it.fingerprint == entry.fingerprint)
                && !self.old.join(&name).exists();
            let has_moved_in =
                !was_kept && !self.new.join(&name).exists() && self.holds_file(&name);
            if has_moved_in && entry.fingerprint.matches(&self.folder.join(&name)) {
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

    fn remove_leftovers(&self) -> io::Result<()> {
        [&self.new, &self.old].into_iter().filter(|it| it.exists()).try_for_each(fs::remove_dir_all)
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
    // A virus scanner holds a new file for a moment.
    for pause_ms in [20, 80, 400] {
        match fs::rename(from.join(name), &target) {
            Err(source) if is_held_open(&source) => {
                std::thread::sleep(Duration::from_millis(pause_ms))
            }
            done => return done,
        }
    }
    fs::rename(from.join(name), target)
}

/// Whether another program has the file open, which on Windows keeps it from being moved.
fn is_held_open(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    error.kind() == io::ErrorKind::ResourceBusy
        || (cfg!(windows)
            && matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION)))
}

fn in_the_way(path: &Path) -> Error {
    let problem = "this is in the way of the export, and no earlier export here wrote it";
    Error::new(problem, "move it away, or choose another folder").in_file(path)
}
