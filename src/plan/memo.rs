//! Remembering a result together with the inputs that it came from.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use crate::error::Result;
use crate::{input, site};

/// The last result of one stage.
#[derive(Debug)]
pub struct Memo<K, V>(Option<(K, Arc<V>)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    /// The remembered result if `inputs` are the same, else a new one. A failure forgets nothing.
    pub fn get(&mut self, inputs: K, compute: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        match &self.0 {
            Some((known, result)) if *known == inputs => Ok(result.clone()),
            _ => Ok(self.0.insert((inputs, Arc::new(compute()?))).1.clone()),
        }
    }
}

/// An earlier stage's result as an input: equal only to itself, which is quick to tell.
#[derive(Debug)]
pub struct Same<T>(Arc<T>);

impl<T> Same<T> {
    pub fn as_this(result: &Arc<T>) -> Self {
        Self(result.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The files, and all that they are read with: side files, the sources of a VRT, and includes.
pub fn with_companions<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let included = files.into_iter().flat_map(|file| input::with_includes(file));
    included.flat_map(|file| site::files_of_source(&file)).collect()
}

/// Files as an input: their sizes and times, so that one edited in another program is read again.
#[derive(Debug, PartialEq)]
pub struct Stamps(Vec<Option<(u64, SystemTime)>>);

impl Stamps {
    pub fn of<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let stamp = |file: &PathBuf| {
            let metadata = file.metadata().ok()?;
            Some((metadata.len(), metadata.modified().ok()?))
        };
        Self(with_companions(files).iter().map(stamp).collect())
    }
}
