//! Finds the shift of the lidar's clock at which its speeds follow the mast's wind best.

use rayon::prelude::*;

use super::fit::Plane;
use super::mast::MastRecord;
use super::stare::{MINUTE_S, Stare};
use crate::error::{Error, Result};
use crate::measured::{PERIOD_S, utc};
use crate::words::counted;

/// In periods to either side: the widest time zone, and some more.
const MAX_SHIFT: i32 = 15 * 6;
/// Among fewer periods, some shift fits by chance.
const MIN_PERIODS: usize = 12;
/// A shift is taken only if it leaves less than this share of what is unexplained without it.
const CLEARLY_BETTER: f64 = 0.7;
/// A shift that leaves more of the variance unexplained is no match.
const MAX_UNEXPLAINED: f64 = 0.2;

#[derive(Debug, Clone, PartialEq)]
pub struct ClockMatch {
    /// To add to the lidar's times. 0 unless that is clearly worse.
    pub best_s: f64,
    pub applied_s: f64,
    /// Each shift that was tried, with the share of the radial speed's variance that the mast explains.
    pub curve: Vec<[f64; 2]>,
}

impl ClockMatch {
    /// In words, if the clocks differ.
    pub fn difference(&self) -> Option<String> {
        let minutes = counted((self.best_s.abs() / MINUTE_S) as usize, "minute");
        let way = if self.best_s < 0.0 { "ahead of" } else { "behind" };
        (self.best_s != 0.0).then(|| format!("the lidar's clock is {minutes} {way} the mast's"))
    }
}

#[derive(Clone, Copy)]
struct Trial {
    shift_s: f64,
    periods: usize,
    unexplained: f64,
}

pub fn compare(stare: &Stare, mast: &MastRecord, keeps_clock: bool) -> Result<ClockMatch> {
    let ([first_s, last_s], reach_s) = (stare.span_s(), f64::from(MAX_SHIFT + 1) * PERIOD_S);
    let near =
        mast.rows.iter().filter(|row| (first_s - reach_s..last_s + reach_s).contains(&row.start_s));
    let winds: Vec<(f64, [f64; 2])> = near.map(|row| (row.start_s, Plane::wind(row))).collect();
    if winds.is_empty() {
        let mut starts = mast.rows.iter().map(|row| utc(row.start_s));
        let (from, to) =
            (starts.next().unwrap_or_default(), starts.next_back().unwrap_or_default());
        let problem = format!(
            "the logs are from {} to {}, and the mast record is from {from} to {to}",
            utc(first_s),
            utc(last_s)
        );
        return Err(Error::new(problem, "name files of the same days, or give the clock offset"));
    }
    let trial = |shift_s: f64| {
        let mut plane = Plane::default();
        for &(start_s, wind) in &winds {
            let sums = stare.period(start_s - shift_s);
            if sums.valid > sums.rays / 2.0 {
                plane.add(wind, sums.speed_mps / sums.valid);
            }
        }
        Trial { shift_s, periods: plane.count(), unexplained: plane.unexplained() }
    };

    // By whole periods first, since a time zone is the likeliest cause; then by minutes.
    let mut trials: Vec<Trial> = (-MAX_SHIFT..=MAX_SHIFT)
        .into_par_iter()
        .map(|step| trial(f64::from(step) * PERIOD_S))
        .collect();
    let enough = trials.iter().map(|it| it.periods / 2).fold(MIN_PERIODS, usize::max);
    trials.retain(|it| it.periods >= enough);
    let coarse = better_of(trial(0.0), &trials);
    let minutes: Vec<Trial> = (-9..=9)
        .map(|step| trial(coarse.shift_s + f64::from(step) * MINUTE_S))
        .filter(|it| it.periods >= enough)
        .collect();
    let best_s = better_of(coarse, &minutes).shift_s;
    let curve = trials.iter().map(|it| [it.shift_s, 1.0 - it.unexplained]).collect();
    Ok(ClockMatch { best_s, applied_s: if keeps_clock { 0.0 } else { best_s }, curve })
}

fn better_of(held: Trial, others: &[Trial]) -> Trial {
    // Rounding alone must not decide, as it would between two perfect matches.
    const ROUNDING: f64 = 1e-6;
    let to_beat = if held.periods < MIN_PERIODS {
        f64::INFINITY
    } else {
        CLEARLY_BETTER * held.unexplained - ROUNDING
    };
    let rank = |it: &Trial| it.unexplained + ROUNDING * it.shift_s.abs() / PERIOD_S;
    let best = others.iter().min_by(|a, b| rank(a).total_cmp(&rank(b)));
    best.copied().filter(|best| best.unexplained < to_beat.min(MAX_UNEXPLAINED)).unwrap_or(held)
}
