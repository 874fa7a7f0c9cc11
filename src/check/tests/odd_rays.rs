//! Whatever a reader lets through, the check ends with files that make sense.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::check::write;
use crate::measured::Gate;
use crate::progress::Progress;

fn gate() -> impl Strategy<Value = Gate> {
    let ranges_m = select(&[0.0, 40.0, 700.0, 1362.0, 1362.0, 1804.0, 1e6][..]);
    let (speeds_mps, cnrs_db) =
        (&[0.0, 0.0, 7.0, -1e4, f32::NAN][..], &[-40.0, -15.0, 9.0, 1e4, f32::NAN][..]);
    (ranges_m, select(speeds_mps), select(cnrs_db)).prop_map(|(m, mps, db)| Gate::new(m, mps, db))
}

#[test]
fn odd_gates_angles_and_times_never_panic_or_give_a_share_beyond_one() {
    let mut trial = Trial::of(GUSTY, |project| project.checking.min_samples = 1);
    trial.hours = 0.35;
    let out = trial.sample.folder.path().join("out");
    let gates = prop::collection::vec(prop::collection::vec(gate(), 1..6), 1..4);
    // Time stands still, crawls, runs as it should or leaps by years.
    let paces = prop::array::uniform2(select(&[0.0, 1e-3, 1.0, 1.0, 1e6][..]));
    let turns_deg = select(&[0.0, 0.0, 0.3, 180.0][..]);
    proptest!(crate::testing::seeded(30), |(gates in gates, paces in paces, turn_deg in turns_deg)| {
        let outcome = trial.check_altered(|place, ray| {
            ray.gates = gates[ray.end_s as usize % gates.len()].clone();
            ray.end_s = START_S + paces[place] * (ray.end_s - START_S);
            ray.elevation_deg += turn_deg * place as f64;
            true
        });
        prop_assert_eq!(outcome.points.len(), 4);
        prop_assert!(outcome.points.iter().all(|point| (0.0..=1.0).contains(&point.availability)));
        write(&outcome, &out, &Progress::default()).unwrap();
        for name in ["report.html", "wind.csv", "radial_speeds.csv"] {
            let text = std::fs::read_to_string(out.join(name)).unwrap();
            let odd = text.find("NaN").or(text.find("inf ")).map(|at| &text.as_bytes()[at - 80..at]);
            prop_assert_eq!(odd.map(String::from_utf8_lossy), None);
        }
    });
}
