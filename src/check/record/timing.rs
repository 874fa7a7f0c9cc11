//! When a lidar measured, when it did not, and how long its cycle took.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::measured::PERIOD_S;
use crate::statistics::median;

/// A stretch of time, in seconds of Unix time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    pub from_s: f64,
    pub to_s: f64,
}

impl Stretch {
    pub fn length_s(self) -> f64 {
        self.to_s - self.from_s
    }

    pub fn shared_s(self, other: Self) -> f64 {
        (self.to_s.min(other.to_s) - self.from_s.max(other.from_s)).max(0.0)
    }

    /// The periods of ten minutes of which at least half lies within it, but one at least.
    pub fn whole_periods(self) -> u64 {
        let nearest = |time_s: f64| (time_s / PERIOD_S).round();
        ((nearest(self.to_s) - nearest(self.from_s)) as u64).max(1)
    }

    pub fn joined(self, other: Self) -> Self {
        Self { from_s: self.from_s.min(other.from_s), to_s: self.to_s.max(other.to_s) }
    }
}

/// The times of some of a lidar's rays: the first, the last, and the pauses between.
#[derive(Debug, Clone, PartialEq)]
pub struct Timeline {
    pub shortest_pause_s: f64,
    pub span: Option<Stretch>,
    pub pauses: Vec<Stretch>,
    pub rays: u64,
}

impl Timeline {
    pub fn new(cycle_s: f64) -> Self {
        Self {
            shortest_pause_s: (2.0 * cycle_s).max(90.0),
            span: None,
            pauses: Vec::new(),
            rays: 0,
        }
    }

    pub fn add(&mut self, time_s: f64) {
        let span = self.span.get_or_insert(Stretch { from_s: time_s, to_s: time_s });
        if time_s - span.to_s > self.shortest_pause_s {
            self.pauses.push(Stretch { from_s: span.to_s, to_s: time_s });
        }
        span.to_s = time_s;
        self.rays += 1;
    }

    /// The pauses, with the time of `whole` before the first ray and after the last.
    pub fn pauses_within(&self, whole: Stretch) -> Vec<Stretch> {
        let Some(span) = self.span else { return vec![whole] };
        let long = |from_s, to_s| {
            Some(Stretch { from_s, to_s }).filter(|end| end.length_s() > self.shortest_pause_s)
        };
        let (before, after) = (long(whole.from_s, span.from_s), long(span.to_s, whole.to_s));
        before.into_iter().chain(self.pauses.iter().copied()).chain(after).collect()
    }
}

pub fn total_s(stretches: &[Stretch]) -> f64 {
    stretches.iter().map(|stretch| stretch.length_s()).sum()
}

/// Pauses that come by the clock, as when a lidar takes turns between several scans.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Routine {
    pub every_s: f64,
    pub length_s: f64,
}

impl Routine {
    pub fn of(pauses: &[Stretch]) -> Option<Self> {
        let steps_s = || pauses.windows(2).map(|pair| pair[1].from_s - pair[0].from_s);
        let every_s = median(steps_s())?;
        let length_s = median(pauses.iter().map(|pause| pause.length_s()))?;
        let regular = steps_s().filter(|step_s| (step_s / every_s - 1.0).abs() < 0.1).count();
        (regular >= 2 && 3 * regular >= 2 * steps_s().count()).then_some(Self { every_s, length_s })
    }

    pub fn explains(self, pause: Stretch) -> bool {
        pause.length_s() < 1.5 * self.length_s
    }
}

/// How often each time between two visits of a beam occurred, by the millisecond.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cycles(BTreeMap<u32, u64>);

impl Cycles {
    /// Anything shorter is a clock that stands still. Anything longer is a pause, and leaving it
    /// out bounds the table.
    const POSSIBLE_S: RangeInclusive<f64> = 0.01..=600.0;

    pub fn add(&mut self, cycle_s: f64) {
        if Self::POSSIBLE_S.contains(&cycle_s) {
            *self.0.entry((cycle_s * 1e3).round() as u32).or_default() += 1;
        }
    }

    pub fn median_s(&self) -> Option<f64> {
        let (all, mut so_far) = (self.0.values().sum::<u64>(), 0);
        let middle = self.0.iter().find(|&(_, count)| {
            so_far += count;
            2 * so_far >= all
        });
        middle.map(|(&cycle_ms, _)| f64::from(cycle_ms) / 1e3)
    }
}
