//! The one model of measured data.

use std::ops::RangeInclusive;

/// One accumulation along one beam.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Ray {
    /// Seconds since 1970, in UTC. The same as `end_s` where the log has one time only.
    pub start_s: f64,
    /// The regular one of the two times: a WindScanner's start includes the move to the point.
    pub end_s: f64,
    /// From 0 up to 360, as the lidar showed it: no pointing is applied.
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    /// Never empty. The ranges may be uneven, and may repeat.
    pub gates: Vec<Gate>,
    /// One for each gate, or none where the instrument does not work out the wind itself.
    pub winds: Vec<OwnWind>,
}

/// What a ray measured at one range. A missing value is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gate {
    /// To the gate's centre, along the beam.
    pub range_m: f32,
    /// Positive away from the lidar.
    pub speed_mps: f32,
    /// For Halo and Galion lidars, the signal-to-noise ratio.
    pub cnr_db: f32,
    /// Of the Doppler spectrum.
    pub width_mps: f32,
    /// Whether the speed is known to be bad, whatever its CNR.
    pub rejected: bool,
}

/// The horizontal wind at a gate's height, by the instrument's own reckoning. A missing value is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OwnWind {
    pub speed_mps: f32,
    /// Where it comes from.
    pub direction_deg: f32,
    /// Only in a log of statistics, as is the availability.
    pub speed_std_mps: f32,
    pub availability_percent: f32,
}

impl Ray {
    /// The first of the gates that are nearest to `range_m`.
    pub fn gate_near(&self, range_m: f64) -> Option<&Gate> {
        let miss_m = |gate: &Gate| (f64::from(gate.range_m) - range_m).abs();
        self.gates.iter().min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))
    }

    /// Whether a lidar could have measured it. Damage to a file mostly gives numbers that none could.
    pub(super) fn is_possible(&self) -> bool {
        const YEARS_1970_TO_2200_S: RangeInclusive<f64> = 0.0..=7.26e9;
        let is_within = |value: f32, limit: f32| value.is_nan() || value.abs() <= limit;
        let is_possible = |gate: &Gate| {
            (0.0..=1e6).contains(&gate.range_m)
                && [gate.speed_mps, gate.cnr_db, gate.width_mps].iter().all(|&v| is_within(v, 1e4))
        };
        YEARS_1970_TO_2200_S.contains(&self.end_s)
            && (0.0..=86_400.0).contains(&(self.end_s - self.start_s))
            && self.azimuth_deg.is_finite()
            && self.elevation_deg.abs() <= 360.0
            && !self.gates.is_empty()
            && self.gates.iter().all(is_possible)
    }
}

impl Gate {
    pub fn new(range_m: f32, speed_mps: f32, cnr_db: f32) -> Self {
        Self { range_m, speed_mps, cnr_db, width_mps: f32::NAN, rejected: false }
    }

    /// Whether it has a speed that is not rejected, and a CNR within the window.
    pub fn is_valid(&self, cnr_window_db: &RangeInclusive<f64>) -> bool {
        !self.rejected && !self.speed_mps.is_nan() && cnr_window_db.contains(&self.cnr_db.into())
    }
}

impl OwnWind {
    pub const MISSING: Self = Self {
        speed_mps: f32::NAN,
        direction_deg: f32::NAN,
        speed_std_mps: f32::NAN,
        availability_percent: f32::NAN,
    };
}
