//! Against the published budget, and against simulated campaigns with a known gain and direction.

mod mast;
pub mod simulation;

use super::budget::SpeedBudget;
use super::filters::Period;
use super::fit::Projection;
use super::mast::MastRow;
use super::{Aim, Method, SpeedCalibration, SpeedRequest, WindFrom};
use crate::measured::Spread;
use crate::progress::Progress;
use crate::project::InputUncertainty;
use simulation::Simulation;

fn warns(calibration: &SpeedCalibration, words: &str) -> bool {
    calibration.warnings.iter().any(|warning| warning.contains(words))
}

fn period(speed_mps: f64, direction_deg: f64) -> Period {
    let mast = MastRow { start_s: 0.0, speed_mps, direction_deg, inflow_deg: 0.0 };
    Period { mast, radial_mps: 0.0, cnr_db: 0.0, availability: 1.0 }
}

/// The paper's Table 1 has 2.68 to 2.75 % at 4 m/s and 1.82 to 1.94 % at 16 m/s. The gain is that
/// of its first beam.
#[test]
fn the_published_inputs_give_the_published_budget() {
    let level = Projection { direction_deg: 286.0, elevation_deg: 0.0 };
    for (speed_mps, expected_percent) in [(3.0, 3.25), (4.0, 2.74), (10.0, 1.99), (16.0, 1.85)] {
        let budget = SpeedBudget::of(&period(speed_mps, 286.0), level, 1.0058, &Method::default());
        let percent = 100.0 * budget.expanded_mps() / speed_mps;
        assert!((percent - expected_percent).abs() < 0.006, "{percent} % at {speed_mps} m/s");
    }
}

#[test]
fn the_angles_add_what_finite_differences_give() {
    let method = Method { tilt_deg: 0.5, ..Method::default() };
    let speed_mps = |off: f64, tilt: f64| 10.0 * off.to_radians().cos() * tilt.to_radians().cos();
    let by_direction =
        (speed_mps(35.001, 20.0) - speed_mps(35.0, 20.0)) * 1000.0 * 0.4f64.hypot(0.1);
    let by_tilt = (speed_mps(35.0, 20.001) - speed_mps(35.0, 20.0)) * 1000.0 * 0.5;
    let steep = Projection { direction_deg: 350.0, elevation_deg: 20.0 };
    let budget = SpeedBudget::of(&period(10.0, 25.0), steep, 1.0, &method);
    assert!((budget.angles_mps - by_direction.hypot(by_tilt)).abs() < 1e-5);
}

#[test]
fn known_gains_and_directions_lie_within_two_uncertainties_about_as_often_as_they_should() {
    const RUNS: u64 = 200;
    let mut errors = [Vec::new(), Vec::new()];
    for seed in 0..RUNS {
        let beam_deg = (seed * 37 % 360) as f64;
        let truth = Simulation {
            seed,
            beam_deg,
            wind_deg: beam_deg + 15.0,
            periods: 400,
            ..Simulation::default()
        };
        let found = truth.calibrate(&SpeedRequest::default()).unwrap();
        assert_eq!(found.clock_offset_s(), 0.0);
        let miss_deg = crate::geometry::turn_deg(beam_deg, found.projection.direction_deg);
        errors[0].push((found.gain - truth.gain) / found.gain_uncertainty);
        errors[1].push(miss_deg / found.direction_uncertainty_deg);
    }
    for errors in errors {
        let covered = errors.iter().filter(|error| error.abs() < 2.0).count() as f64 / RUNS as f64;
        let spread: Spread = errors.into_iter().collect();
        println!("covered {covered}, mean {}, spread {}", spread.mean(), spread.std());
        assert!((0.90..=0.99).contains(&covered) && (0.85..1.2).contains(&spread.std()));
    }
}

/// The cup is now wrong too, by as much as its inputs say.
#[test]
fn corrected_speeds_lie_within_the_expanded_uncertainty_about_as_often_as_they_should() {
    const RUNS: u64 = 200;
    let is_covered = |&seed: &u64| {
        // The default inputs at 10 m/s, in squares.
        let cup_error = 0.00985 * simulation::normal(&mut fastrand::Rng::with_seed(1000 + seed));
        let truth =
            Simulation { seed, cup_gain: 1.0 + cup_error, periods: 300, ..Simulation::default() };
        let found = truth.calibrate(&SpeedRequest::default()).unwrap();
        let bin = found.bins.iter().min_by_key(|bin| (bin.centre_mps - 10.0).abs() as u32).unwrap();
        (truth.gain / found.gain - 1.0).abs() * 100.0 < bin.expanded_percent()
    };
    let covered = (0..RUNS).filter(is_covered).count();
    println!("covered {covered} of {RUNS}");
    assert!((182..=198).contains(&covered));
}

#[test]
fn a_clock_offset_is_found_and_corrected_unless_one_is_given() {
    for lead_minutes in [60, -600, 10, 4, -64] {
        let truth = Simulation { lead_minutes, ..Simulation::default() };
        let found = truth.calibrate(&SpeedRequest::default()).unwrap();
        assert_eq!(found.clock_offset_s(), -60.0 * lead_minutes as f64);
        assert!((found.gain - truth.gain).abs() < 0.002 && warns(&found, "this is corrected"));
    }
    let keeping = |lead_minutes| {
        let request = SpeedRequest { keeps_clock: true, ..SpeedRequest::default() };
        Simulation { lead_minutes, ..Simulation::default() }.calibrate(&request)
    };
    let kept = keeping(3).unwrap();
    assert!(kept.clock_offset_s() == 0.0 && warns(&kept, "3 minutes ahead of the mast's, but"));
    assert!(
        keeping(60).unwrap_err().to_string().contains("60 minutes ahead of the mast's; correct")
    );

    let apart = Simulation { lead_minutes: 100_000, ..Simulation::default() }
        .calibrate(&SpeedRequest::default());
    assert!(
        apart.unwrap_err().to_string().contains("the mast record is from 2026-03-01T00:00:00Z")
    );
}

#[test]
fn thin_bins_are_named_and_too_few_periods_are_refused_with_each_filter_s_count() {
    let short = Simulation { periods: 70, ..Simulation::default() }
        .calibrate(&SpeedRequest::default())
        .unwrap();
    assert!(short.bins.iter().all(|bin| bin.periods >= 3) && warns(&short, "too thin"));
    assert_eq!(
        short.bins.iter().filter(|bin| bin.centre_mps >= 4.0).count() + short.thin_bins.len(),
        25
    );

    let strict = SpeedRequest {
        method: Method { min_cnr_db: -5.0, ..Method::default() },
        ..SpeedRequest::default()
    };
    let refusal = Simulation::default().calibrate(&strict).unwrap_err().to_string();
    assert!(refusal.contains("mean CNR of -5 dB or more: 0"), "{refusal}");
    let steady = Simulation { wind_spread_deg: 0.0, vane_noise_deg: 0.0, ..Simulation::default() };
    assert!(
        steady
            .calibrate(&SpeedRequest::default())
            .unwrap_err()
            .to_string()
            .contains("too much alike")
    );
}

#[test]
fn wind_from_behind_the_lidar_is_used_where_there_is_no_other() {
    let truth = Simulation { wind_deg: 106.0, ..Simulation::default() };
    let found = truth.calibrate(&SpeedRequest::default()).unwrap();
    assert!(
        (found.projection.direction_deg - 286.0).abs() < 0.2
            && (found.gain - truth.gain).abs() < 0.002
    );
    assert!(warns(&found, "from behind"));
    assert!(
        truth
            .calibrate(&SpeedRequest {
                wind_from: Some(WindFrom::Ahead),
                ..SpeedRequest::default()
            })
            .is_err()
    );
}

/// The paper's lines of U, halved, have offsets of 0.018 to 0.024 m/s and slopes of 0.0076 to 0.0086.
#[test]
fn a_true_lidar_gets_about_the_published_terms_for_the_project_and_a_false_one_more() {
    let offered = |gain| {
        let truth =
            Simulation { gain, periods: 3000, wind_spread_deg: 12.0, ..Simulation::default() };
        truth
            .calibrate(&SpeedRequest::default())
            .unwrap()
            .as_input_uncertainty(InputUncertainty::default())
    };
    let (true_lidar, false_lidar) = (offered(1.0), offered(1.03));
    assert!((0.018..0.026).contains(&true_lidar.radial_speed_mps), "{true_lidar:?}");
    assert!(
        (0.0074..0.0086).contains(&true_lidar.gain) && false_lidar.gain > 0.03,
        "{true_lidar:?}"
    );
}

#[test]
fn files_are_calibrated_at_the_named_beam_and_gate_without_the_bad_periods() {
    let folder = tempfile::tempdir().unwrap();
    let truth = Simulation { periods: 200, ..Simulation::default() };
    let request = truth.write(folder.path(), true);
    let refusal = |aim| {
        SpeedRequest { aim, ..request.clone() }
            .calibrate(&Progress::default())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(request.aim).contains("several beams: 283.00° and 6.00°, 10.00° and 6.00°"));
    assert!(refusal(Aim { range_m: 900.0, ..request.aim }).contains("the nearest is at 350 m"));

    let aim = Aim { azimuth_deg: Some(283.0), ..request.aim };
    let found = SpeedRequest { aim, ..request }.calibrate(&Progress::default()).unwrap();
    assert!(
        (found.gain - truth.gain).abs() < 0.002
            && (found.projection.direction_deg - 286.0).abs() < 0.3
    );
    let left: Vec<usize> = found.selection.steps.iter().map(|step| step.1).collect();
    assert_eq!(left[..3], [200, 190, 180]);
    assert!(left[4] < left[3], "no period was dropped for its inflow");
}
