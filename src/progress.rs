//! Progress and cancellation, shared between long work and whoever watches it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

/// The work reports through one clone; the watcher polls, or cancels, through another.
#[derive(Debug, Clone, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stage: Mutex<String>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

/// What the work was doing when it was asked.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    pub stage: String,
    /// From 0 to 1, or `None` when the stage cannot tell how long it is.
    pub share: Option<f32>,
}

impl Progress {
    /// Starts a stage of `total` steps (0 if unknown). Fails once cancelled.
    pub fn begin(&self, stage: impl Into<String>, total: u64) -> Result<()> {
        let stage = stage.into();
        log::info!("{stage}");
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
        self.check()
    }

    /// Records finished steps. Fails once cancelled.
    pub fn advance(&self, steps: u64) -> Result<()> {
        self.0.done.fetch_add(steps, Relaxed);
        self.check()
    }

    /// Fails once cancelled.
    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn status(&self) -> Status {
        let (done, total) = (self.0.done.load(Relaxed), self.0.total.load(Relaxed));
        Status {
            stage: self.0.stage.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            share: (total > 0).then(|| (done as f32 / total as f32).min(1.0)),
        }
    }
}
