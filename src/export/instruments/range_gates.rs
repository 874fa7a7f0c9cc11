//! The distances at which a lidar measures along each beam.

use std::collections::BTreeSet;

use super::Schedule;
use crate::error::Result;
use crate::project::Project;

const MAX_GATES: usize = 100;

/// The WindScanner's range gate file.
pub fn text(schedule: &Schedule) -> Result<String> {
    let instrument = &schedule.project.instrument;
    let (mode, _) = super::windscanner_mode(schedule.project)?;
    let (_, last_m) = span_m(schedule.project);
    let mut text =
        format!("LidarMode\t{mode}\nMaxDistance\t{last_m}\nFFTSize\t{}\n", instrument.fft_size);
    for (number, gates) in (1..).zip(rows(schedule)) {
        text += &format!("{number}\t{}\t{}\n", instrument.accumulation_ms, joined(&gates, "\t"));
    }
    Ok(text)
}

/// The first gate and the last.
pub fn span_m(project: &Project) -> (u32, u32) {
    let limits = &project.limits;
    (whole_m(limits.min_range_m), whole_m(project.instrument.last_gate_m(limits.range_m)))
}

/// The gates of each beam, in whole metres.
pub fn rows(schedule: &Schedule) -> Vec<Vec<u32>> {
    let targets_m: Vec<u32> =
        schedule.stares.iter().map(|stare| whole_m(stare.beam.range_m)).collect();
    rows_for(&targets_m, span_m(schedule.project))
}

pub fn joined(gates_m: &[u32], separator: &str) -> String {
    gates_m.iter().map(u32::to_string).collect::<Vec<_>>().join(separator)
}

fn whole_m(range_m: f64) -> u32 {
    (range_m.round() as u32).max(1)
}

/// All beams share one set of gates where it can hold every target, because programs that read
/// the data give them one range axis. With more targets, each beam keeps only its own.
fn rows_for(targets_m: &[u32], (first_m, last_m): (u32, u32)) -> Vec<Vec<u32>> {
    let all: BTreeSet<u32> = targets_m.iter().copied().chain([first_m, last_m]).collect();
    if all.len() <= MAX_GATES {
        return vec![filled(all); targets_m.len()];
    }
    let ends = || all.first().into_iter().chain(all.last()).copied();
    targets_m.iter().map(|&target_m| filled(ends().chain([target_m]).collect())).collect()
}

/// The `fixed` gates, and as many more between them as fit, with the widest step least.
fn filled(fixed: BTreeSet<u32>) -> Vec<u32> {
    struct Gap {
        from_m: u64,
        length_m: u64,
        steps: u64,
    }
    let mut gaps: Vec<Gap> = (fixed.iter().zip(fixed.iter().skip(1)))
        .map(|(&from, &to)| Gap { from_m: from.into(), length_m: (to - from).into(), steps: 1 })
        .collect();
    for _ in fixed.len()..MAX_GATES {
        let widest = (gaps.iter_mut().filter(|gap| gap.steps < gap.length_m))
            .max_by(|a, b| (a.length_m * b.steps).cmp(&(b.length_m * a.steps)));
        let Some(widest) = widest else { break };
        widest.steps += 1;
    }
    let gates = gaps.iter().flat_map(|gap| {
        (0..gap.steps).map(|step| (gap.from_m + gap.length_m * step / gap.steps) as u32)
    });
    gates.chain(fixed.last().copied()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn spare_gates_spread_evenly_and_every_beam_has_the_same() {
        let rows = rows_for(&[250, 700], (50, 5000));
        assert_eq!(rows[0], (1..=100).map(|gate| gate * 50).collect::<Vec<_>>());
        assert_eq!(rows[0], rows[1]);
    }

    #[test]
    fn a_span_of_few_metres_gets_a_gate_at_each() {
        assert_eq!(rows_for(&[51], (50, 53)), [[50, 51, 52, 53]]);
        assert_eq!(rows_for(&[50], (50, 50)), [[50]]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn every_row_ascends_and_holds_its_target_among_a_hundred_gates(
            targets in prop::collection::vec(50..=3000_u32, 1..250),
        ) {
            let rows = rows_for(&targets, (50, 3000));
            prop_assert_eq!(rows.len(), targets.len());
            for (row, target) in rows.iter().zip(&targets) {
                prop_assert_eq!((row.len(), row[0], row[99]), (100, 50, 3000));
                prop_assert!(row.is_sorted_by(|a, b| a < b) && row.contains(target));
            }
        }
    }
}
