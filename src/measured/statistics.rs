//! Samples to statistics, in the way of the Windcube profiler, whose own results test them.

use crate::geometry::wrap_azimuth_deg;

/// The period of wind statistics.
pub const PERIOD_S: f64 = 600.0;

/// The start of the period that holds a moment.
pub fn period_start_s(time_s: f64) -> f64 {
    (time_s / PERIOD_S).floor() * PERIOD_S
}

/// The mean and the standard deviation of values that come one by one (Welford's method).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Spread {
    count: usize,
    mean: f64,
    squares: f64,
}

impl Spread {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// NaN of no values.
    pub fn mean(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.mean }
    }

    /// With n − 1, so NaN of fewer than two values.
    pub fn std(&self) -> f64 {
        if self.count < 2 { f64::NAN } else { (self.squares / (self.count - 1) as f64).sqrt() }
    }
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut spread = Self::default();
        values.into_iter().for_each(|value| spread.add(value));
        spread
    }
}

/// Gathers the samples of the horizontal wind in one period.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct WindSum {
    speed: Spread,
    east_mps: f64,
    north_mps: f64,
    extremes_mps: Option<(f64, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WindStatistics {
    /// The mean of the speeds, as a cup anemometer has it.
    pub speed_mps: f64,
    /// Where the mean vector comes from.
    pub direction_deg: f64,
    /// NaN of one sample.
    pub speed_std_mps: f64,
    pub min_mps: f64,
    pub max_mps: f64,
    pub samples: usize,
}

impl WindSum {
    /// The air's motion: a west wind has a positive `east_mps`.
    pub fn add(&mut self, east_mps: f64, north_mps: f64) {
        let speed_mps = east_mps.hypot(north_mps);
        self.speed.add(speed_mps);
        self.east_mps += east_mps;
        self.north_mps += north_mps;
        let (min, max) = self.extremes_mps.unwrap_or((speed_mps, speed_mps));
        self.extremes_mps = Some((min.min(speed_mps), max.max(speed_mps)));
    }

    pub fn samples(&self) -> usize {
        self.speed.count()
    }

    pub fn statistics(&self) -> Option<WindStatistics> {
        let (min_mps, max_mps) = self.extremes_mps?;
        Some(WindStatistics {
            speed_mps: self.speed.mean(),
            direction_deg: wrap_azimuth_deg((-self.east_mps).atan2(-self.north_mps).to_degrees()),
            speed_std_mps: self.speed.std(),
            min_mps,
            max_mps,
            samples: self.samples(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_speed_is_a_scalar_mean_and_the_direction_that_of_the_mean_vector() {
        let mut sum = WindSum::default();
        assert_eq!(sum.statistics(), None);
        sum.add(3.0, -4.0);
        sum.add(5.0, 12.0);
        let wind = sum.statistics().unwrap();
        assert_eq!((wind.speed_mps, wind.min_mps, wind.max_mps), (9.0, 5.0, 13.0));
        assert!((wind.direction_deg - 225.0).abs() < 1e-12);
        assert!((wind.speed_std_mps - 32f64.sqrt()).abs() < 1e-12);
    }
}
