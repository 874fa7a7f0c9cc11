//! The share of time that a beam returns data, estimated from a record of visibility.
//!
//! The signal from range R is proportional to α · exp(−2αR) / R², where α is the extinction: fog
//! swallows the beam, and very clean air sends too little of it back.

use crate::input::VisibilityRecord;

/// The visibility at which an instrument is taken to reach its nominal range.
const NOMINAL_VISIBILITY_M: f64 = 20_000.0;
const CURVE_STEPS: u32 = 200;

/// How often an instrument reaches each range in a site's weather.
#[derive(Debug, Clone, PartialEq)]
pub struct Availability {
    pub nominal_range_m: f64,
    /// Farthest first.
    reaches: Vec<RangeShare>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct RangeShare {
    range_m: f64,
    /// The share of the record in which the beam gets at least this far.
    share: f64,
}

impl Availability {
    /// The label that goes with every figure of availability.
    pub const ASSUMPTION: &str = "Availability is an estimate that no field data has checked. It \
        assumes that the instrument reaches its nominal range at a visibility of 20 km, and that \
        backscatter is proportional to extinction.";

    pub fn new(record: &VisibilityRecord, nominal_range_m: f64, wavelength_nm: f64) -> Self {
        let extinction = |visibility_m| extinction_per_m(visibility_m, wavelength_nm);
        let threshold = log_signal(extinction(NOMINAL_VISIBILITY_M), nominal_range_m);
        let mut counted: Vec<(f64, usize)> = record
            .counts
            .iter()
            .map(|(&visibility_m, &count)| {
                (reach_m(extinction(visibility_m.into()), threshold), count)
            })
            .collect();
        counted.sort_by(|a, b| b.0.total_cmp(&a.0));
        let total = record.observations() as f64;
        let reaches = counted.iter().scan(0, |so_far, &(range_m, count)| {
            *so_far += count;
            Some(RangeShare { range_m, share: *so_far as f64 / total })
        });
        Self { nominal_range_m, reaches: reaches.collect() }
    }

    /// The share of time with enough signal at `range_m`. Signal only falls with range, so beams in
    /// the same air all return data when the longest does.
    pub fn share_at(&self, range_m: f64) -> f64 {
        let far_enough = self.reaches.partition_point(|reach| reach.range_m >= range_m);
        self.reaches[..far_enough].last().map_or(0.0, |reach| reach.share)
    }

    /// The farthest range that is reached 80 % of the time.
    pub fn r80_m(&self) -> f64 {
        self.reaches.iter().find(|reach| reach.share >= 0.8).map_or(0.0, |reach| reach.range_m)
    }

    /// Range and share at even steps, from the lidar to just beyond the farthest range reached.
    pub fn curve(&self) -> Vec<[f64; 2]> {
        let farthest_m = self.reaches.first().map_or(0.0, |reach| reach.range_m);
        let step_m = 1.05 * farthest_m.max(self.nominal_range_m) / f64::from(CURVE_STEPS);
        let ranges = (0..=CURVE_STEPS).map(|step| f64::from(step) * step_m);
        ranges.map(|range_m| [range_m, self.share_at(range_m)]).collect()
    }
}

/// By Kim, McArthur and Korevaar (2001).
fn extinction_per_m(visibility_m: f64, wavelength_nm: f64) -> f64 {
    let exponent = match visibility_m / 1000.0 {
        ..=0.5 => 0.0,
        km @ ..=1.0 => km - 0.5,
        km @ ..=6.0 => 0.16 * km + 0.34,
        ..=50.0 => 1.3,
        _ => 1.6,
    };
    // Dense fog is reported as a visibility of 0.
    3.91 / visibility_m.max(1.0) * (wavelength_nm / 550.0).powf(-exponent)
}

fn log_signal(extinction_per_m: f64, range_m: f64) -> f64 {
    extinction_per_m.ln() - 2.0 * (extinction_per_m * range_m + range_m.ln())
}

/// Where the signal has fallen to `threshold`, to a millimetre.
fn reach_m(extinction_per_m: f64, threshold: f64) -> f64 {
    let (mut near_m, mut far_m) = (0.0, 1e6);
    for _ in 0..40 {
        let middle_m = f64::midpoint(near_m, far_m);
        if log_signal(extinction_per_m, middle_m) >= threshold {
            near_m = middle_m;
        } else {
            far_m = middle_m;
        }
    }
    (far_m * 1000.0).round() / 1000.0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn availability(counts: impl IntoIterator<Item = (u32, usize)>) -> Availability {
        let record =
            VisibilityRecord { counts: counts.into_iter().collect(), ..Default::default() };
        Availability::new(&record, 6000.0, 1550.0)
    }

    #[test]
    fn extinction_at_1550_nm_is_kims_within_a_tenth_of_a_per_cent() {
        for (visibility_m, per_km) in [(400.0, 9.775), (1e3, 2.329), (10e3, 0.1017), (20e3, 0.0508)]
        {
            let found = 1000.0 * extinction_per_m(visibility_m, 1550.0);
            assert!((found / per_km - 1.0).abs() < 0.001, "{found} at {visibility_m} m");
        }
    }

    #[test]
    fn at_twenty_kilometres_the_range_is_the_nominal_one() {
        let clear = availability([(20_000, 1)]);
        assert_eq!(
            (clear.r80_m(), clear.share_at(6000.0), clear.share_at(6000.1)),
            (6000.0, 1.0, 0.0)
        );
    }

    #[test]
    fn both_fog_and_very_clean_air_cut_the_range() {
        let r80_m = |visibility_m| availability([(visibility_m, 1)]).r80_m();
        assert!(r80_m(0) < 5.0 && r80_m(300) < 600.0 && r80_m(100_000) < 3500.0);
    }

    #[test]
    fn r80_survives_fog_a_fifth_of_the_time_but_no_more() {
        assert_eq!(availability([(200, 20), (20_000, 80)]).r80_m(), 6000.0);
        assert!(availability([(200, 21), (20_000, 79)]).r80_m() < 400.0);
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn the_curve_counts_the_observations_with_enough_signal(
            visibilities in prop::collection::btree_set(50_u32..80_000, 1..40),
        ) {
            let signal = |visibility_m: f64, range_m: f64| {
                let extinction = extinction_per_m(visibility_m, 1550.0);
                extinction * (-2.0 * extinction * range_m).exp() / range_m.powi(2)
            };
            let curve = availability(visibilities.iter().map(|&seen| (seen, 1))).curve();
            for [range_m, share] in curve {
                let enough = |seen: &&u32| signal(f64::from(**seen), range_m) >= signal(20e3, 6000.0);
                let count = visibilities.iter().filter(enough).count();
                prop_assert_eq!(share, count as f64 / visibilities.len() as f64);
            }
        }
    }
}
