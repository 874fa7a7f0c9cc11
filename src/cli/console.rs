//! The terminal: results on standard output; progress, warnings and errors on standard error.
//!
//! A reader that has gone away, as `head` does, is no failure of ours, so writing never fails.

use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::Error;
use crate::progress::Progress;
use crate::words::harmless;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(250);
const BAR_STEPS: u64 = 1000;

pub fn say(text: &str) {
    let _ = writeln!(stdout(), "{}", harmless(text));
}

pub fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    for warning in warnings {
        let _ = writeln!(stderr(), "warning: {}", harmless(warning));
    }
}

pub fn complain(error: &Error) {
    let _ = writeln!(stderr(), "error: {}", harmless(&error.to_string()));
}

/// After a double click there is no terminal, and a window that fails would seem not to start.
#[cfg(windows)]
pub fn show_in_a_box(error: &Error) {
    if std::os::windows::io::AsRawHandle::as_raw_handle(&stderr()).is_null() {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("cpt");
        dialog.set_description(harmless(&error.to_string())).show();
    }
}

#[cfg(not(windows))]
pub fn show_in_a_box(_: &Error) {}

/// Runs `work`, showing its progress if it is long and somebody is watching.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !stderr().is_terminal() {
        return work(progress);
    }
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new(BAR_STEPS);
            while finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                let status = progress.status();
                let template = if status.share.is_some() {
                    "{msg} {wide_bar} {percent:>3} %"
                } else {
                    "{msg} {spinner}"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_position((status.share.unwrap_or(0.0) * BAR_STEPS as f32) as u64);
                bar.set_message(status.stage);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work(progress);
        drop(working);
        result
    })
}
