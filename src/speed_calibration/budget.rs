//! The uncertainty of a calibrated radial speed, propagated to first order (GUM).
//!
//! The speed is gain · V · cos(tilt) · cos(wind direction − beam direction).

use super::filters::Period;
use super::fit::Projection;
use super::method::Method;

/// For about 95 % coverage.
pub const COVERAGE_FACTOR: f64 = 2.0;

/// What each source adds to the standard uncertainty. They add in squares.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SpeedBudget {
    /// The cup's calibration, class and mounting.
    pub cup_mps: f64,
    /// That the beam is not quite at the cup's height.
    pub position_mps: f64,
    /// The directions of the wind and the beam, and the tilt.
    pub angles_mps: f64,
    pub gain_mps: f64,
}

impl SpeedBudget {
    pub fn of(period: &Period, projection: Projection, gain: f64, method: &Method) -> Self {
        let speed_mps = period.mast.speed_mps;
        let share_mps = |percent: f64| speed_mps * percent / 100.0;
        let class_mps = method.cup_class * (0.05 + 0.005 * speed_mps) / 3f64.sqrt();
        let cup_mps = in_squares([
            method.certificate_mps,
            share_mps(method.tunnels_percent),
            class_mps,
            share_mps(method.mounting_percent),
        ]);
        let is_level = projection.elevation_deg.abs() <= method.tilt_deg;
        let inclined_percent = if is_level { 0.0 } else { method.inclined_percent };
        let position_mps = share_mps(method.height_percent.hypot(inclined_percent));

        let (sin_off, cos_off) = projection.off_beam(period);
        let (sin_tilt, cos_tilt) = projection.elevation_deg.to_radians().sin_cos();
        let along = (cos_tilt * cos_off).abs();
        let by_direction =
            cos_tilt * sin_off * method.vane_deg.hypot(method.beam_direction_deg).to_radians();
        let by_tilt = sin_tilt * cos_off * method.tilt_deg.to_radians();
        Self {
            cup_mps: gain * along * cup_mps,
            position_mps: gain * along * position_mps,
            angles_mps: gain * speed_mps * by_direction.hypot(by_tilt),
            gain_mps: along * share_mps(method.gain_percent),
        }
    }

    pub fn expanded_mps(self) -> f64 {
        COVERAGE_FACTOR
            * in_squares([self.cup_mps, self.position_mps, self.angles_mps, self.gain_mps])
    }
}

fn in_squares(parts: [f64; 4]) -> f64 {
    parts.iter().map(|part| part * part).sum::<f64>().sqrt()
}
