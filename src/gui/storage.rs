//! What the window keeps between starts: preferences, the demo, and copies of unsaved work.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::{read_limited, write_atomically};
use crate::project::Project;

const RECENT_PROJECTS: usize = 8;
const MOST_DEMO_COPIES: u32 = 50;

/// cpt's own folder.
#[derive(Debug, Clone)]
pub struct Storage {
    pub folder: PathBuf,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// `None` follows the system.
    pub dark: Option<bool>,
    /// Newest first.
    pub recent: Vec<PathBuf>,
}

impl Preferences {
    pub fn remember(&mut self, project: &Path) {
        let project = std::path::absolute(project).unwrap_or_else(|_| project.to_owned());
        self.recent.retain(|other| *other != project);
        self.recent.insert(0, project);
        self.recent.truncate(RECENT_PROJECTS);
    }
}

/// Unsaved work. It is kept as it is, so even a setting that is half typed survives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Unsaved {
    pub project: Project,
    /// The project's file, if it has one.
    pub file: Option<PathBuf>,
}

/// A folder for one window's unsaved work. The window holds a lock on it, which a crash releases:
/// so another window can tell work that was lost from work that is going on.
#[derive(Debug)]
pub struct RecoverySlot {
    folder: PathBuf,
    _lock: File,
    written: Option<Arc<Project>>,
}

impl Storage {
    pub fn of_user() -> Self {
        let usual = || dirs::data_local_dir().unwrap_or_else(std::env::temp_dir).join("cpt");
        Self { folder: std::env::var_os("CPT_STATE_DIR").map_or_else(usual, PathBuf::from) }
    }

    /// The defaults, if there are none or they cannot be read.
    pub fn preferences(&self) -> Preferences {
        read_json(&self.folder.join("preferences.json")).unwrap_or_default()
    }

    pub fn keep_preferences(&self, preferences: &Preferences) -> Result<()> {
        write_json(&self.folder.join("preferences.json"), preferences)
    }

    /// Unpacks the demo and returns its project file. A copy that differs is left alone, as someone
    /// may have edited it, and the demo goes beside it.
    pub fn demo(&self) -> Result<PathBuf> {
        let write = |copy: u32| {
            let folder = self.folder.join(format!("demo-{}-{copy}", env!("CARGO_PKG_VERSION")));
            crate::demo::write(&std::path::absolute(&folder).unwrap_or(folder))
        };
        (1..MOST_DEMO_COPIES)
            .map(write)
            .find(Result::is_ok)
            .unwrap_or_else(|| write(MOST_DEMO_COPIES))
    }

    pub fn new_recovery_slot(&self) -> Result<RecoverySlot> {
        let parent = self.folder.join("recovery");
        let create = || {
            fs::create_dir_all(&parent)?;
            RecoverySlot::lock(tempfile::tempdir_in(&parent)?.keep())
        };
        create().map_err(|source| Error::io("write", &parent, &source))
    }

    /// The work that earlier windows left behind when they crashed.
    pub fn lost_work(&self) -> Vec<(RecoverySlot, Unsaved)> {
        let folders = fs::read_dir(self.folder.join("recovery")).into_iter().flatten().flatten();
        let abandoned = folders.filter_map(|folder| {
            let unsaved = read_json(&folder.path().join(RecoverySlot::FILE))?;
            Some((RecoverySlot::lock(folder.path()).ok()?, unsaved))
        });
        abandoned.collect()
    }
}

impl RecoverySlot {
    const FILE: &str = "unsaved.json";

    fn lock(folder: PathBuf) -> std::io::Result<Self> {
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { folder, _lock: lock, written: None })
    }

    pub fn holds(&self, project: &Arc<Project>) -> bool {
        self.written.as_ref().is_some_and(|written| Arc::ptr_eq(written, project))
    }

    pub fn keep(&mut self, project: &Arc<Project>, file: Option<&Path>) -> Result<()> {
        self.written = Some(project.clone());
        let file = file.and_then(|file| std::path::absolute(file).ok());
        write_json(
            &self.folder.join(Self::FILE),
            &Unsaved { project: Project::clone(project), file },
        )
    }

    /// For work that has been saved, or that the user chose to give up.
    pub fn discard(self) {
        let Self { folder, _lock: lock, .. } = self;
        drop(lock);
        // At worst the work is offered once more.
        if let Err(source) = fs::remove_dir_all(&folder) {
            log::warn!("{}", Error::io("remove", &folder, &source));
        }
    }
}

fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Option<T> {
    let parse = |json: Vec<u8>| {
        serde_json::from_slice(&json).map_err(|source| Error::io("read", path, &source.into()))
    };
    let read = path.exists().then(|| read_limited(path).and_then(parse))?;
    read.inspect_err(|error| log::warn!("{error}")).ok()
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let json = serde_json::to_vec_pretty(value)
        .map_err(|source| Error::io("write", path, &source.into()))?;
    write_atomically(path, &json)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_demo_opens_though_its_last_copy_was_edited_and_that_copy_stays() {
        let folder = tempfile::tempdir().unwrap();
        let storage = Storage { folder: folder.path().to_owned() };
        let first = storage.demo().unwrap();
        let demo = fs::read(&first).unwrap();
        assert_eq!(storage.demo().unwrap(), first);
        fs::write(&first, "edited").unwrap();
        assert_eq!(fs::read(storage.demo().unwrap()).unwrap(), demo);
        assert_eq!(fs::read_to_string(first).unwrap(), "edited");
    }
}
