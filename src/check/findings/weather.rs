//! The weather as a clock: two lidars at one site see the wind and the haze change together.

use std::collections::BTreeMap;

use crate::check::record::{LidarRecord, RadialPeriod};
use crate::check::statistics::{Mean, correlation};
use crate::measured::PERIOD_S;

/// No time zone is farther from UTC than 14 hours.
const MOST_PERIODS: i64 = 14 * 6;
/// A match is believed if it is this good, this much better than at any other shift, and this
/// many standard errors from chance.
const GOOD: f64 = 0.6;
const BETTER: f64 = 0.25;
const STANDARD_ERRORS: f64 = 4.0;

/// How much later one lidar's logs have the same changes than another's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WeatherMatch {
    pub shift_s: f64,
    pub correlation: f64,
}

impl WeatherMatch {
    /// To the nearest ten minutes; `None` unless one shift stands out.
    pub fn of(first: &LidarRecord, second: &LidarRecord) -> Option<Self> {
        let wind = |period: &RadialPeriod| period.radial_mps;
        let haze = |period: &RadialPeriod| period.cnr_db;
        // More wind blows towards one lidar and away from another, so its sign says nothing.
        let by_wind = best(&changes(first, wind), &changes(second, wind), f64::abs);
        let by_haze = best(&changes(first, haze), &changes(second, haze), |same| same);
        by_wind.into_iter().chain(by_haze).max_by(|a, b| a.correlation.total_cmp(&b.correlation))
    }
}

/// By how much a value changed from one period to the next, over all beams, by period number.
fn changes(lidar: &LidarRecord, value: impl Fn(&RadialPeriod) -> f32) -> Vec<(i64, f64)> {
    let mut changes = BTreeMap::<i64, Mean>::new();
    for pair in lidar.beams.iter().flat_map(|beam| beam.periods.windows(2)) {
        let change = value(&pair[1]) - value(&pair[0]);
        let is_sound = pair.iter().all(|period| period.samples >= 3);
        if is_sound && pair[1].start_s - pair[0].start_s == PERIOD_S {
            changes.entry((pair[1].start_s / PERIOD_S) as i64).or_default().add(change.into());
        }
    }
    changes.into_iter().map(|(period, change)| (period, change.value())).collect()
}

fn best(
    first: &[(i64, f64)],
    second: &[(i64, f64)],
    score: fn(f64) -> f64,
) -> Option<WeatherMatch> {
    let at_shift = |shift: i64| {
        let mut later = second.iter().peekable();
        let pair = |&(period, change): &(i64, f64)| {
            while later.next_if(|other| other.0 < period + shift).is_some() {}
            later.next_if(|other| other.0 == period + shift).map(|other| (change, other.1))
        };
        let pairs: Vec<(f64, f64)> = first.iter().filter_map(pair).collect();
        // With fewer pairs, not even a perfect match would stand out from chance.
        let count = pairs.len() as f64;
        (count.sqrt() > STANDARD_ERRORS).then(|| (shift, score(correlation(&pairs)), count))
    };
    let all: Vec<_> = (-MOST_PERIODS..=MOST_PERIODS).filter_map(at_shift).collect();
    let &(shift, correlation, count) = all.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let rivals = || all.iter().filter(|other| (other.0 - shift).abs() > 1);
    let stands_out = rivals().count() >= 4 && rivals().all(|other| other.1 <= correlation - BETTER);
    (stands_out && correlation >= GOOD && correlation * count.sqrt() >= STANDARD_ERRORS)
        .then_some(WeatherMatch { shift_s: shift as f64 * PERIOD_S, correlation })
}
