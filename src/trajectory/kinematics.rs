//! How long the heads need from one point to another: the elevator problem.

use crate::geometry::{Beam, turn_deg};
use crate::project::{AxisLimits, Instrument};

/// The heads of one system, and where each must point for every stop.
pub struct Heads {
    azimuth_axis: AxisLimits,
    elevation_axis: AxisLimits,
    endless: bool,
    /// By stop and then lidar, with each azimuth between the end stops if there are any.
    beams: Vec<Vec<Beam>>,
}

impl Heads {
    pub fn new(instrument: &Instrument, beams: &[Vec<Beam>]) -> Self {
        let of_head = |beam: &Beam| Beam {
            azimuth_deg: instrument.head_azimuth_deg(beam.azimuth_deg).unwrap_or(beam.azimuth_deg),
            ..*beam
        };
        Self {
            azimuth_axis: instrument.azimuth_axis(),
            elevation_axis: instrument.elevation_axis(),
            endless: instrument.azimuth_range_deg.is_none(),
            beams: beams.iter().map(|stop| stop.iter().map(of_head).collect()).collect(),
        }
    }

    /// The time of the slowest axis of the slowest head, rounded up.
    pub fn move_ms(&self, from: usize, to: usize) -> i64 {
        let (azimuth_deg, elevation_deg) = self.turns_deg(from, to);
        let seconds =
            turn_s(azimuth_deg, self.azimuth_axis).max(turn_s(elevation_deg, self.elevation_axis));
        // Rounding noise must not push a whole number of milliseconds up to the next.
        i64::from((seconds * 1e3 - 1e-9).ceil() as u32)
    }

    pub fn widest_turn_deg(&self, from: usize, to: usize) -> f64 {
        let (azimuth_deg, elevation_deg) = self.turns_deg(from, to);
        azimuth_deg.max(elevation_deg)
    }

    /// The most that any head turns in azimuth, and in elevation.
    fn turns_deg(&self, from: usize, to: usize) -> (f64, f64) {
        let heads = self.beams[from].iter().zip(&self.beams[to]);
        heads.fold((0.0, 0.0), |(azimuth_deg, elevation_deg), (from, to)| {
            let swing_deg = if self.endless {
                turn_deg(from.azimuth_deg, to.azimuth_deg)
            } else {
                to.azimuth_deg - from.azimuth_deg
            };
            let tilt_deg = to.elevation_deg - from.elevation_deg;
            (swing_deg.abs().max(azimuth_deg), tilt_deg.abs().max(elevation_deg))
        })
    }
}

/// From rest to rest: speed up, cruise if top speed is reached, and slow down.
fn turn_s(angle_deg: f64, AxisLimits { speed_dps, acceleration_dps2 }: AxisLimits) -> f64 {
    if angle_deg <= speed_dps * speed_dps / acceleration_dps2 {
        2.0 * (angle_deg / acceleration_dps2).sqrt()
    } else {
        angle_deg / speed_dps + speed_dps / acceleration_dps2
    }
}
