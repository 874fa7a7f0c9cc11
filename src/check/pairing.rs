//! Which visits of two lidars belong together in time.

use super::record::Visit;
use crate::statistics::median;

/// Samples farther apart are of different air, however slow the cycle.
const LONGEST_WAIT_S: f64 = 60.0;

/// For each of the `leading` visits, the nearest of the `other` within half a cycle. None of the
/// others is used twice.
pub fn partners<'a>(
    leading: &[Visit],
    other: &'a [Visit],
    planned_cycle_s: f64,
) -> Vec<Option<&'a Visit>> {
    let cycle_s = |visits: &[Visit]| {
        median(visits.windows(2).map(|pair| pair[1].time_s - pair[0].time_s)).unwrap_or(0.0)
    };
    // A little over half, or lidars that are just half a cycle apart would lose every other pair.
    let wait_s =
        (0.55 * planned_cycle_s.max(cycle_s(leading)).max(cycle_s(other))).min(LONGEST_WAIT_S);
    let mut unused = other;
    let partner = |(index, visit): (usize, &Visit)| {
        let found = nearest(unused, visit.time_s)?;
        let apart_s = |from: &Visit| (unused[found].time_s - from.time_s).abs();
        let next_is_much_nearer =
            leading.get(index + 1).is_some_and(|next| apart_s(next) < apart_s(visit) / 2.0);
        if apart_s(visit) > wait_s || next_is_much_nearer {
            return None;
        }
        let partner = &unused[found];
        unused = &unused[found + 1..];
        Some(partner)
    };
    leading.iter().enumerate().map(partner).collect()
}

/// The time from each of the `leading` visits to the nearest of the `other`.
pub fn lags_s(leading: &[Visit], other: &[Visit]) -> impl Iterator<Item = f64> {
    leading
        .iter()
        .filter_map(|visit| Some(other[nearest(other, visit.time_s)?].time_s - visit.time_s))
}

/// The lag that many of `lags_s` share. Lidars with different tours have none.
pub fn common_lag_s(lags_s: &[f64]) -> Option<f64> {
    let middle_s = median(lags_s.iter().copied())?;
    let agreeing = lags_s.iter().filter(|&lag_s| (lag_s - middle_s).abs() < 0.5).count();
    (agreeing >= 5 && 5 * agreeing >= 2 * lags_s.len()).then_some(middle_s)
}

fn nearest(visits: &[Visit], time_s: f64) -> Option<usize> {
    let later = visits.partition_point(|visit| visit.time_s < time_s);
    let apart_s = |&index: &usize| (visits[index].time_s - time_s).abs();
    (later.saturating_sub(1)..visits.len()).take(2).min_by(|a, b| apart_s(a).total_cmp(&apart_s(b)))
}
