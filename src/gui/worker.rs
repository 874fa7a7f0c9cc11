//! Work off the UI thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};

use eframe::egui::Context;

use crate::error::{Error, Result};
use crate::progress::Progress;

type Work<V> = Box<dyn FnOnce(&Progress) -> Result<V> + Send>;

/// A thread that does one piece of work at a time, and wakes the window when it is done.
///
/// The thread lives as long as the worker, because it keeps PROJ's transforms, which are slow to make.
pub struct Worker<V> {
    work: Sender<(Work<V>, Progress)>,
    results: Receiver<Result<V>>,
    running: Option<Progress>,
}

impl<V: Send + 'static> Worker<V> {
    pub fn new(context: &Context) -> Self {
        let (work, queue) = channel::<(Work<V>, Progress)>();
        let (finished, results) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            for (work, progress) in queue {
                // A fault in cpt must cost one result, not the user's unsaved work.
                let result =
                    catch_unwind(AssertUnwindSafe(|| work(&progress))).unwrap_or_else(|_| {
                        Err(Error::new(
                            "cpt failed unexpectedly",
                            "save the project, and report this with the log from the Help menu",
                        ))
                    });
                if let Some(error) = result.as_ref().err().filter(|error| !error.is_cancelled()) {
                    log::warn!("{error}");
                }
                if finished.send(result).is_ok() {
                    context.request_repaint();
                }
            }
        });
        Self { work, results, running: None }
    }

    /// Does nothing while other work is running.
    pub fn start(&mut self, work: impl FnOnce(&Progress) -> Result<V> + Send + 'static) {
        let progress = Progress::default();
        if self.running.is_none() && self.work.send((Box::new(work), progress.clone())).is_ok() {
            self.running = Some(progress);
        }
    }

    pub fn take_result(&mut self) -> Option<Result<V>> {
        let result = self.results.try_recv().ok()?;
        self.running = None;
        Some(result)
    }

    pub fn running(&self) -> Option<&Progress> {
        self.running.as_ref()
    }
}

impl<V> Drop for Worker<V> {
    fn drop(&mut self) {
        self.running.iter().for_each(Progress::cancel);
    }
}

/// What becomes of work whose inputs have changed since it began.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outdated {
    /// For long work, which would only delay the result that is wanted.
    Cancel,
    /// For quick work, so that results keep coming during a drag.
    Finish,
}

/// A value that follows its inputs `K` in the background.
///
/// One computation runs at a time and the next starts from the newest inputs, so an older result
/// can never replace a newer one.
pub struct Derived<K, V> {
    worker: Worker<V>,
    outdated: Outdated,
    /// The inputs of the running work; `None` once its result is no longer wanted.
    awaited: Option<K>,
    /// The inputs of the last work that ended, and its error if it failed.
    settled: Option<(K, Option<Error>)>,
    value: Option<V>,
}

impl<K: PartialEq, V: Send + 'static> Derived<K, V> {
    pub fn new(context: &Context, outdated: Outdated) -> Self {
        Self { worker: Worker::new(context), outdated, awaited: None, settled: None, value: None }
    }

    /// Collects finished work, and starts what `prepare` gives if the value is not yet that of
    /// `inputs`. Returns whether it is, or the error that these inputs gave.
    pub fn follow<W>(&mut self, inputs: K, prepare: impl FnOnce() -> W) -> Result<bool>
    where
        W: FnOnce(&Progress) -> Result<V> + Send + 'static,
    {
        if let Some(result) = self.worker.take_result()
            && let Some(awaited) = self.awaited.take()
        {
            self.settled = Some((awaited, result.map(|value| self.value = Some(value)).err()));
        }
        if self.outdated == Outdated::Cancel
            && self.awaited.as_ref().is_some_and(|awaited| *awaited != inputs)
        {
            self.abandon();
        }
        match &self.settled {
            Some((settled, error)) if *settled == inputs => {
                return error.clone().map_or(Ok(true), Err);
            }
            _ if self.worker.running().is_none() => {
                self.worker.start(prepare());
                self.awaited = Some(inputs);
            }
            _ => {}
        }
        Ok(false)
    }

    /// Follows `inputs` and gives the newest value, for work whose failure need only be logged.
    pub fn latest<W>(&mut self, inputs: K, prepare: impl FnOnce() -> W) -> Option<&V>
    where
        W: FnOnce(&Progress) -> Result<V> + Send + 'static,
    {
        self.follow(inputs, prepare).ok().and(self.value())
    }

    /// Cancels the running work, whose result is then dropped.
    pub fn abandon(&mut self) {
        self.awaited = None;
        self.worker.running().inspect(|progress| progress.cancel());
        self.worker.take_result();
    }

    /// The newest value, which may be that of earlier inputs.
    pub fn value(&self) -> Option<&V> {
        self.value.as_ref()
    }

    pub fn running(&self) -> Option<&Progress> {
        self.worker.running()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settle(derived: &mut Derived<u32, u32>, input: u32) -> Result<u32> {
        while !derived.follow(input, || move |_: &Progress| Ok(input * 10))? {
            std::thread::yield_now();
        }
        Ok(*derived.value().unwrap())
    }

    #[test]
    fn slow_work_on_old_inputs_is_cancelled_and_never_lands() {
        let mut derived = Derived::new(&Context::default(), Outdated::Cancel);
        let finish_late = |progress: &Progress| {
            while progress.check().is_ok() {
                std::thread::yield_now();
            }
            Ok(999)
        };
        assert_eq!(derived.follow(1, || finish_late), Ok(false));
        while derived.follow(2, || |_: &Progress| Ok(20)) == Ok(false) {
            assert_ne!(derived.value(), Some(&999));
        }
        assert_eq!(settle(&mut derived, 1), Ok(10));
    }

    #[test]
    fn a_panic_becomes_an_error_and_keeps_the_last_value() {
        let mut derived = Derived::new(&Context::default(), Outdated::Finish);
        assert_eq!(settle(&mut derived, 1), Ok(10));
        assert_eq!(derived.follow(2, || |_: &Progress| panic!("on purpose")), Ok(false));
        assert!(settle(&mut derived, 2).unwrap_err().to_string().contains("unexpectedly"));
        assert_eq!(derived.value(), Some(&10));
        assert_eq!(settle(&mut derived, 3), Ok(30));
    }
}
