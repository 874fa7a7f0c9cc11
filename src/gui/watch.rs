//! Noticing that another program has changed a data file.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use eframe::egui::Context;

use crate::plan::Stamps;

const INTERVAL: Duration = Duration::from_millis(500);

/// Looks at some files on a thread of its own, as a network drive can be slow to answer.
///
/// It asks for their sizes and times, because a share sends no notifications.
#[derive(Clone)]
pub struct FileWatch(Arc<Mutex<Watched>>);

#[derive(Default)]
struct Watched {
    /// The files, and how they were just before they were read.
    read: Option<Arc<(Vec<PathBuf>, Stamps)>>,
    changes: u64,
}

impl FileWatch {
    pub fn new(context: &Context) -> Self {
        let watch = Self(Arc::default());
        let (weak, context) = (Arc::downgrade(&watch.0), context.clone());
        std::thread::spawn(move || {
            while let Some(watch) = Weak::upgrade(&weak).map(Self) {
                if watch.look() {
                    context.request_repaint();
                }
                drop(watch);
                std::thread::sleep(INTERVAL);
            }
        });
        watch
    }

    /// Watches these files in place of the others. Called before they are read, so that no change
    /// falls between the reading and the watch.
    pub fn begin(&self, files: Vec<PathBuf>) {
        // Whoever reads next may not be the only one who read them before.
        self.look();
        let stamps = Stamps::of(&files);
        self.lock().read = Some(Arc::new((files, stamps)));
    }

    /// How often a change has been seen.
    pub fn changes(&self) -> u64 {
        self.lock().changes
    }

    /// Returns whether a file has changed. A change is counted once.
    pub fn look(&self) -> bool {
        let Some(read) = self.lock().read.clone() else { return false };
        if Stamps::of(&read.0) == read.1 {
            return false;
        }
        log::info!("A data file has changed");
        let mut watched = self.lock();
        watched.read.take_if(|current| Arc::ptr_eq(current, &read));
        watched.changes += 1;
        true
    }

    fn lock(&self) -> MutexGuard<'_, Watched> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
