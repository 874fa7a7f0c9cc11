//! The signal against range, and how far it reaches.

use std::ops::RangeInclusive;

use crate::check::statistics::{Mean, share};
use crate::measured::Gate;
use crate::project::MAX_RANGE_M;

const BIN_M: f32 = 25.0;
/// What a gate with no signal at all counts as in a mean of decibels.
pub const NO_SIGNAL_DB: f32 = -40.0;
/// Fewer gates than this say nothing of a share.
const FEWEST_GATES: u64 = 10;

/// The gates at about one range.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct RangeBin {
    pub range_m: Mean,
    pub cnr_db: Mean,
    /// Gates with no hard target before them, and those of them that had signal.
    in_the_open: u64,
    with_signal: u64,
}

/// The farthest range with signal 80 % of the time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct R80 {
    pub range_m: f64,
    /// Whether the gates end before the signal does, so that the true value is higher.
    pub at_least: bool,
}

impl std::fmt::Display for R80 {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{:.0} m", if self.at_least { "at least " } else { "" }, self.range_m)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct SignalByRange(Vec<RangeBin>);

impl SignalByRange {
    /// Gates from `open_to_m` on are hidden by a hard target, and say nothing of the air.
    pub fn add(&mut self, gates: &[Gate], window_db: &RangeInclusive<f64>, open_to_m: f32) {
        // Too strong a signal gives no sample, but it is no lack of range.
        let enough_db = *window_db.start()..=f64::INFINITY;
        for gate in gates.iter().filter(|gate| (0.0..=MAX_RANGE_M as f32).contains(&gate.range_m)) {
            let bin = self.bin((gate.range_m / BIN_M) as usize);
            bin.range_m.add(gate.range_m.into());
            bin.cnr_db.add(gate.cnr_db.max(NO_SIGNAL_DB).into());
            if gate.range_m < open_to_m {
                bin.in_the_open += 1;
                bin.with_signal += u64::from(gate.is_valid(&enough_db));
            }
        }
    }

    fn bin(&mut self, index: usize) -> &mut RangeBin {
        if index >= self.0.len() {
            self.0.resize(index + 1, RangeBin::default());
        }
        &mut self.0[index]
    }

    pub fn merge(&mut self, other: &Self) {
        for (index, other) in other.0.iter().enumerate() {
            let bin = self.bin(index);
            bin.range_m.merge(other.range_m);
            bin.cnr_db.merge(other.cnr_db);
            bin.in_the_open += other.in_the_open;
            bin.with_signal += other.with_signal;
        }
    }

    /// Pairs of range in metres and mean CNR in dB.
    pub fn cnr_curve(&self) -> Vec<[f64; 2]> {
        let bins = self.0.iter().filter(|bin| bin.range_m.count > 0);
        bins.map(|bin| [bin.range_m.value(), bin.cnr_db.value()]).collect()
    }

    /// Pairs of range in metres and the share of the gates there that had signal.
    pub fn availability_curve(&self) -> Vec<[f64; 2]> {
        // Behind a hard target, the few rays in which it went unnoticed must not speak for the air.
        let counts = |bin: &&RangeBin| bin.in_the_open >= FEWEST_GATES.max(bin.range_m.count / 5);
        let bins = self.0.iter().filter(counts);
        bins.map(|bin| [bin.range_m.value(), share(bin.with_signal, bin.in_the_open)]).collect()
    }

    /// The share of the gates that had signal, at this range or the next one that has gates.
    pub fn share_at(&self, range_m: f64) -> Option<f64> {
        let mut farther = self.0.iter().skip((range_m as f32 / BIN_M) as usize);
        let bin = farther.find(|bin| bin.in_the_open >= FEWEST_GATES)?;
        Some(share(bin.with_signal, bin.in_the_open))
    }

    /// `None` if no range has signal that often.
    pub fn r80(&self) -> Option<R80> {
        let curve = self.availability_curve();
        let last = curve.iter().rposition(|&[_, share]| share >= 0.8)?;
        let [near_m, above] = curve[last];
        let range_m = curve.get(last + 1).map_or(near_m, |&[far_m, below]| {
            near_m + (far_m - near_m) * (above - 0.8) / (above - below)
        });
        Some(R80 { range_m: range_m.round(), at_least: last + 1 == curve.len() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn r80_lies_where_the_share_falls_through_four_fifths_unless_a_target_hides_that() {
        let record = |open_to_m| {
            let mut signal = SignalByRange::default();
            for ray in 0..100 {
                let gates = [(1000.0, 100), (2000.0, 90), (3000.0, 50)].map(|(range_m, good)| {
                    Gate::new(range_m, 3.0, if ray < good { -15.0 } else { -31.0 })
                });
                signal.add(&gates, &(-27.0..=0.0), open_to_m);
            }
            signal.r80()
        };
        assert_eq!(record(f32::INFINITY), Some(R80 { range_m: 2250.0, at_least: false }));
        assert_eq!(record(2500.0), Some(R80 { range_m: 2000.0, at_least: true }));
        assert_eq!(record(500.0), None);
    }
}
