//! What cpt did, for a user to send with a question: on standard error with `--verbose`, and in
//! the window's log file.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::Write;
use std::panic::{self, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::error::{Error, Result};
use crate::words::harmless;

/// A longer log is set aside at the next start, in the place of the one before it.
const LONGEST_BYTES: u64 = 1 << 20;

static FILE: OnceLock<(PathBuf, Mutex<File>)> = OnceLock::new();

thread_local! {
    static PANIC_IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

struct Logger {
    verbose: bool,
}

/// Starts logging, unless the program that uses this library has its own logger.
pub fn start(verbose: bool) {
    if log::set_logger(Box::leak(Box::new(Logger { verbose }))).is_ok() {
        log::set_max_level(if verbose { LevelFilter::Debug } else { LevelFilter::Info });
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            log::error!("{panic}");
            if !PANIC_IS_EXPECTED.get() {
                report(panic);
            }
        }));
    }
}

/// Runs a library that panics on some damaged files. Such a panic gives `None`, and is only logged.
pub fn unless_it_panics<T>(work: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    let outer = PANIC_IS_EXPECTED.replace(true);
    let result = panic::catch_unwind(work);
    PANIC_IS_EXPECTED.set(outer);
    result.ok()
}

/// From now on, also logs to a file in `folder`.
pub fn keep_in(folder: &Path) -> Result<()> {
    let path = folder.join("cpt.log");
    let file = open(&path).map_err(|source| Error::io("write", &path, &source))?;
    FILE.get_or_init(|| (path, Mutex::new(file)));
    Ok(())
}

/// The log file, if one is kept.
pub fn file() -> Option<&'static Path> {
    FILE.get().map(|(path, _)| path.as_path())
}

fn open(path: &Path) -> std::io::Result<File> {
    fs::create_dir_all(crate::files::folder_of(path))?;
    if path.metadata().is_ok_and(|metadata| metadata.len() > LONGEST_BYTES) {
        fs::rename(path, path.with_extension("old.log"))?;
    }
    File::options().create(true).append(true).open(path)
}

impl Log for Logger {
    /// Of the libraries, only the warnings: their details may hold an address with its key.
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("cpt") || metadata.level() <= Level::Warn
    }

    fn log(&self, record: &Record<'_>) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let now = chrono::Utc::now();
        let message = harmless(&record.args().to_string());
        let line = format!(
            "{} {:.12}Z {:<5} {message}\n",
            now.date_naive(),
            now.time().to_string(),
            record.level()
        );
        // There is nowhere left to report that a log cannot be written.
        if self.verbose {
            let _ = std::io::stderr().write_all(line.as_bytes());
        }
        if let Some((_, file)) = FILE.get() {
            let _ = file.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_grows_until_it_is_long_and_is_then_set_aside() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state/cpt.log");
        open(&path).unwrap().write_all(b"first\n").unwrap();
        open(&path).unwrap().write_all(&[b'x'; LONGEST_BYTES as usize]).unwrap();
        open(&path).unwrap().write_all(b"third\n").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "third\n");
        assert!(
            fs::read(folder.path().join("state/cpt.old.log")).unwrap().starts_with(b"first\nx")
        );
    }
}
