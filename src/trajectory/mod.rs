//! Phase 4: the order of the points and the timing of the heads.

mod held_karp;
mod kinematics;
mod local_search;
mod nearest;
mod pair_matrix;
#[cfg(test)]
mod tests;

pub use kinematics::Turn;
use pair_matrix::PairMatrix;

use crate::error::Result;
use crate::geometry::{Beam, Curvature, Xyz};
use crate::placement::Lidar;
use crate::progress::Progress;
use crate::project::{Instrument, Order};

/// The ten minutes over which wind is averaged.
pub const PERIOD_MS: u64 = 600_000;

/// A closed, synchronised tour of one system's heads.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Trajectory {
    pub stops: Vec<Stop>,
    /// Accumulation and overhead at each stop.
    pub dwell_ms: u64,
    /// Whether no other order has a shorter cycle.
    pub proven: bool,
    /// The motion of the same points by the nearest-neighbour rule.
    pub nearest_motion_ms: u64,
}

/// One point of a tour.
#[derive(Debug, Clone, PartialEq)]
pub struct Stop {
    /// Its index among all the points of the plan.
    pub point: usize,
    /// The move that arrives here.
    pub move_ms: u64,
    /// In the order of the lidars, with the angles that each must show.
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
        PERIOD_MS.checked_div(self.cycle_ms()).unwrap_or(0)
    }
}

/// Orders and times the `targets`, each a point's index and position, for one system's lidars.
///
/// The tour starts at the first target. Every head must be able to face every target.
pub fn tour(
    lidars: &[Lidar],
    targets: &[(usize, Xyz)],
    instrument: &Instrument,
    curvature: Curvature,
    order: Order,
    progress: &Progress,
) -> Result<Trajectory> {
    progress.begin("Ordering the points", 0)?;
    let aim =
        |lidar: &Lidar, target| lidar.shown_beam(Beam::between(lidar.position, target, curvature));
    let beams: Vec<Vec<Beam>> = targets
        .iter()
        .map(|&(_, target)| lidars.iter().map(|lidar| aim(lidar, target)).collect())
        .collect();
    let turns = |from: usize, to: usize| {
        beams[from].iter().zip(&beams[to]).map(|(&from, &to)| Turn::between(from, to, instrument))
    };
    let count = targets.len();
    let times_ms = PairMatrix::symmetric(count, |from, to| {
        turns(from, to).map(|turn| turn.least_ms(instrument)).max().unwrap_or(0) as i64
    });

    let turns_deg = PairMatrix::symmetric(count, |from, to| {
        turns(from, to).map(Turn::widest_deg).fold(0.0, f64::max)
    });
    let nearest = nearest::from_every_start(&turns_deg, &times_ms);
    let nearest_motion_ms = times_ms.round_trip(&nearest).unsigned_abs();
    // Three stops make one closed tour, whichever way round.
    let (mut sequence, proven) = match order {
        Order::Given => ((0..count).collect(), count <= 3),
        Order::Optimal if count > 3 => held_karp::prove(
            &times_ms,
            local_search::improve(&times_ms, nearest, progress)?,
            progress,
        )?,
        Order::Nearest | Order::Optimal => (nearest, count <= 3),
    };
    let start = sequence.iter().position(|&target| target == 0).unwrap_or(0);
    sequence.rotate_left(start);

    let stops = pair_matrix::legs(&sequence).map(|(from, to)| Stop {
        point: targets[to].0,
        move_ms: times_ms[(from, to)].unsigned_abs(),
        beams: beams[to].clone(),
    });
    let dwell_ms =
        u64::from(instrument.accumulation_ms) + u64::from(instrument.overhead_per_point_ms());
    Ok(Trajectory { stops: stops.collect(), dwell_ms, proven, nearest_motion_ms })
}
