//! Phase 4: the order of the points and the timing of the heads.

use crate::geometry::Beam;

/// A closed, synchronised tour of one system's heads.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trajectory {
    pub stops: Vec<Stop>,
    /// Accumulation and overhead at each stop.
    pub dwell_ms: u64,
    /// Whether no other order has a shorter cycle.
    pub proven: bool,
    /// The motion of the same points by the paper's rule.
    pub nearest_motion_ms: u64,
}

/// One point of a tour.
#[derive(Debug, Clone, PartialEq)]
pub struct Stop {
    /// Its index among all the points of the plan.
    pub point: usize,
    /// The move that arrives here.
    pub move_ms: u64,
    /// In the order of the lidars, with each azimuth as its instrument counts it: from the
    /// project's north, less the heading offset, from 0 up to 360.
    pub beams: Vec<Beam>,
}

impl Trajectory {
    pub fn motion_ms(&self) -> u64 {
        self.stops.iter().map(|stop| stop.move_ms).sum()
    }

    pub fn cycle_ms(&self) -> u64 {
        self.motion_ms() + self.dwell_ms * self.stops.len() as u64
    }

    /// Whole cycles in ten minutes; 0 with no stops.
    pub fn samples_per_10_min(&self) -> u64 {
        600_000_u64.checked_div(self.cycle_ms()).unwrap_or(0)
    }
}
