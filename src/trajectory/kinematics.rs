//! How long the heads need from one point to another: the elevator problem.

use crate::geometry::{Beam, turn_deg};
use crate::project::{AxisLimits, Instrument, Model};

/// How far a head turns in one move. Clockwise and up are positive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Turn {
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
}

impl Turn {
    /// The short way round, or the way between the end stops if the head has any.
    pub fn between(from: Beam, to: Beam, instrument: &Instrument) -> Self {
        let of_head =
            |beam: Beam| instrument.head_azimuth_deg(beam.azimuth_deg).unwrap_or(beam.azimuth_deg);
        let azimuth_deg = match instrument.azimuth_range_deg {
            None => turn_deg(from.azimuth_deg, to.azimuth_deg),
            Some(_) => of_head(to) - of_head(from),
        };
        Self { azimuth_deg, elevation_deg: to.elevation_deg - from.elevation_deg }
    }

    pub fn widest_deg(self) -> f64 {
        self.azimuth_deg.abs().max(self.elevation_deg.abs())
    }

    /// The least time from rest to rest, rounded up.
    pub fn least_ms(self, instrument: &Instrument) -> u64 {
        let [azimuth, elevation] = self.efforts(instrument);
        let seconds = match instrument.model {
            // Its controller gives both axes one ramp, which takes longer if their limits differ.
            Model::Windscanner => azimuth.with(elevation).least_s(),
            Model::Halo | Model::Custom => azimuth.least_s().max(elevation.least_s()),
        };
        // Rounding noise must not push a whole number of milliseconds up to the next.
        u64::from((seconds * 1e3 - 1e-9).ceil() as u32)
    }

    /// For how long both axes speed up, and later brake, in a move of `move_ms`: as long as the
    /// azimuth needs to reach its top speed, as far as the limits of both allow.
    pub fn ramp_ms(self, move_ms: u64, instrument: &Instrument) -> f64 {
        let [azimuth, elevation] = self.efforts(instrument);
        let (both, move_s) = (azimuth.with(elevation), move_ms as f64 / 1e3);
        let shortest_s = (move_s - (move_s * move_s - 4.0 * both.ramp_s2).max(0.0).sqrt()) / 2.0;
        let longest_s = (move_s / 2.0).min(move_s - both.cruise_s);
        let AxisLimits { speed_dps, acceleration_dps2 } = instrument.azimuth_axis();
        1e3 * (speed_dps / acceleration_dps2).max(shortest_s).min(longest_s)
    }

    fn efforts(self, instrument: &Instrument) -> [Effort; 2] {
        [
            Effort::of(self.azimuth_deg, instrument.azimuth_axis()),
            Effort::of(self.elevation_deg, instrument.elevation_axis()),
        ]
    }
}

/// What a turn asks of an axis. A move of T seconds with ramps of R keeps the axis's limits when
/// T − R ≥ `cruise_s` and R · (T − R) ≥ `ramp_s2`.
#[derive(Clone, Copy)]
struct Effort {
    /// The angle over the top speed.
    cruise_s: f64,
    /// The angle over the acceleration.
    ramp_s2: f64,
}

impl Effort {
    fn of(angle_deg: f64, limits: AxisLimits) -> Self {
        Self {
            cruise_s: angle_deg.abs() / limits.speed_dps,
            ramp_s2: angle_deg.abs() / limits.acceleration_dps2,
        }
    }

    /// Of two axes that share their ramps.
    fn with(self, other: Self) -> Self {
        Self {
            cruise_s: self.cruise_s.max(other.cruise_s),
            ramp_s2: self.ramp_s2.max(other.ramp_s2),
        }
    }

    /// Speed up, cruise if top speed is reached, and slow down.
    fn least_s(self) -> f64 {
        if self.cruise_s * self.cruise_s <= self.ramp_s2 {
            2.0 * self.ramp_s2.sqrt()
        } else {
            self.cruise_s + self.ramp_s2 / self.cruise_s
        }
    }
}
