//! What becomes of the files that a folder held before: renamed, set aside or kept.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;

use super::OutputFolder;
use super::manifest::{Entry, Fingerprint, SET_ASIDE};
use crate::error::Result;
use crate::export::basis::Basis;

impl OutputFolder {
    /// Whether this export has written a file `name`.
    pub(in crate::export) fn has(&self, name: &str) -> bool {
        self.files().contains_key(name)
    }

    /// Whether the earlier export wrote `content` as `name`.
    pub(in crate::export) fn had(&self, name: &str, content: &[u8]) -> bool {
        self.earlier.get(name).is_some_and(|entry| entry.fingerprint == Fingerprint::of(content))
    }

    /// The owner's earlier files that are still in the folder.
    pub(in crate::export) fn earlier_names(&self) -> BTreeSet<String> {
        let own = self.earlier.iter().filter(|(_, entry)| entry.owner == self.owner);
        own.map(|(name, _)| name.clone()).filter(|name| self.places.holds_file(name)).collect()
    }

    /// Those of them that may be out of date. Once one has come out differently, no basis is trusted.
    pub(in crate::export) fn in_doubt(&self, basis: Basis) -> BTreeSet<String> {
        let (files, mut names) = (self.files(), self.earlier_names());
        let is_repeated =
            |name: &String| Some(files.get(name)?.fingerprint == self.earlier[name].fingerprint);
        let any_differs = names.iter().any(|name| is_repeated(name) == Some(false));
        names.retain(|name| {
            is_repeated(name) != Some(true)
                && (any_differs || self.earlier[name].basis != Some(basis))
        });
        names
    }

    /// Copies earlier files into a new folder, which no later export removes. Returns its name.
    pub(in crate::export) fn copy_aside(&self, names: &BTreeSet<String>) -> Result<String> {
        let aside = self.free_name(|number| format!("out-of-date-{number}"));
        for name in names {
            self.copy_earlier(name, &format!("{aside}/{name}"), SET_ASIDE)?;
        }
        Ok(aside)
    }

    /// Where another owner's file has a name that is needed, gives it its owner's name in front.
    pub(super) fn rename_namesakes(&self) -> Result<Vec<String>> {
        let is_namesake = |(name, entry): &(&String, &Entry)| {
            entry.owner != self.owner && self.has(name) && self.places.holds_file(name)
        };
        let rename = |(name, entry): (&String, &Entry)| {
            let start = name.rfind('/').map_or(0, |slash| slash + 1);
            let renamed = format!("{}{}-{}", &name[..start], entry.owner, &name[start..]);
            self.copy_earlier(name, &renamed, &entry.owner)?;
            self.files().entry(renamed.clone()).and_modify(|copy| copy.basis = entry.basis);
            Ok(format!("The {name} that was in this folder is now {renamed}."))
        };
        let namesakes: Vec<_> = self.earlier.iter().filter(is_namesake).collect();
        namesakes.into_iter().map(rename).collect()
    }

    /// Saves the user's changes to files of ours, under names that no instrument will load.
    pub(super) fn copy_edited(&self, outgoing: &[&str]) -> Result<Vec<String>> {
        let folder = &self.places.folder;
        let is_edited =
            |name: &&&str| !self.earlier[**name].fingerprint.matches(&folder.join(name));
        let copy = |name: &&str| {
            let copy = self.free_name(|number| match number {
                1 => format!("{name}.edited"),
                _ => format!("{name}.edited-{number}"),
            });
            fs::copy(folder.join(name), folder.join(&copy))
                .map_err(|source| self.failed(name, &source))?;
            Ok(format!("{name} was changed after it was exported; that version is kept as {copy}."))
        };
        outgoing.iter().filter(is_edited).map(copy).collect()
    }

    /// Adds the folder's file `name` to the draft as `copy`.
    fn copy_earlier(&self, name: &str, copy: &str, owner: &str) -> Result<()> {
        self.write_with(copy, |path| {
            let mut from =
                File::open(self.places.folder.join(name)).map_err(|it| self.failed(name, &it))?;
            let copied = File::create(path).and_then(|mut to| io::copy(&mut from, &mut to));
            copied.map(drop).map_err(|source| self.failed(copy, &source))
        })?;
        self.files().entry(copy.to_owned()).and_modify(|entry| entry.owner = owner.to_owned());
        Ok(())
    }

    /// The first of the numbered names that nothing in the folder has.
    fn free_name(&self, numbered: impl Fn(u32) -> String) -> String {
        let is_free = |name: &String| self.places.folder.join(name).symlink_metadata().is_err();
        (1..).map(numbered).find(is_free).unwrap_or_default()
    }
}
