use proptest::prelude::*;

use super::*;
use crate::geometry::{Curvature, Xyz, turn_deg};
use crate::testing::seeded;

fn beam(azimuth_deg: f64, elevation_deg: f64, range_m: f64) -> Beam {
    Beam { azimuth_deg, elevation_deg, range_m }
}

fn wind_from(direction_deg: f64) -> Wind {
    Wind { direction_deg: Some(direction_deg), ..Wind::default() }
}

fn rose(weights: &[f64]) -> WindRose {
    let sum: f64 = weights.iter().sum();
    WindRose { shares: weights.iter().map(|weight| weight / sum).collect(), ..WindRose::default() }
}

#[track_caller]
fn assert_within(share: f64, found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not {expected}");
}

#[test]
fn the_yaddum_example_agrees_within_three_per_cent() {
    let point = Xyz { x: 500.0, y: -500.0, z: 100.0 };
    let beams = [Xyz::default(), Xyz { x: 1000.0, y: 1000.0, z: 0.0 }]
        .map(|lidar| Beam::between(lidar, point, Curvature::FLAT));
    let model = UncertaintyModel::new(&wind_from(0.0), &InputUncertainty::default(), None, 0.0);
    let found = model.estimate(&beams, 100.0).unwrap();
    assert_within(0.03, found.speed_mps, 0.0960);
    assert_within(0.03, found.direction_deg, 0.802);
}

#[test]
fn two_symmetric_beams_follow_borraccinos_closed_form() {
    let (half_angle, tilt) = (15_f64.to_radians(), 4_f64.to_radians());
    let errors = InputUncertainty {
        azimuth_deg: 0.0,
        elevation_deg: 0.0,
        range_m: 0.0,
        ..InputUncertainty::default().field_calibrated()
    };
    let model = UncertaintyModel::new(&wind_from(0.0), &errors, None, 0.0);
    let found = model.estimate(&[beam(345.0, 4.0, 200.0), beam(15.0, 4.0, 200.0)], 80.0).unwrap();
    let each = 0.008 * 10.0 * tilt.cos() * half_angle.cos() + 0.0225;
    let along = each * (2.0_f64 + 2.0 * 0.9).sqrt() / (2.0 * tilt.cos() * half_angle.cos());
    let across = each * (2.0_f64 - 2.0 * 0.9).sqrt() / (2.0 * tilt.cos() * half_angle.sin());
    assert_within(1e-12, found.speed_mps, along);
    assert_within(1e-12, found.direction_deg, (across / 10.0).to_degrees());
}

/// Measures a sheared wind with beams that are off by random errors, and returns the root mean
/// square errors of the speed and the direction retrieved.
fn monte_carlo(beams: &[Beam], errors: &InputUncertainty, from_deg: &[f64]) -> (f64, f64) {
    const DRAWS: usize = 60_000;
    let mut random = fastrand::Rng::with_seed(1983);
    let mut normal = || (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (2.0 * PI * random.f64()).cos();
    let (mut speed_squares, mut direction_squares) = (0.0, 0.0);
    for &from_deg in from_deg.iter().cycle().take(DRAWS) {
        let (shared, w) = (normal(), normal() * errors.vertical_wind_mps);
        let [mut xx, mut xy, mut yy, mut xr, mut yr] = [0.0; 5];
        for beam in beams {
            let (a0, e0) = (beam.azimuth_deg.to_radians(), beam.elevation_deg.to_radians());
            let a = a0 + normal() * errors.azimuth_deg.to_radians();
            let e = e0 + normal() * errors.elevation_deg.to_radians();
            let rise =
                (beam.range_m + normal() * errors.range_m) * e.sin() - beam.range_m * e0.sin();
            let speed = 10.0 * (1.0 + rise / 100.0).powf(0.2);
            let clean = -speed * e.cos() * (a - from_deg.to_radians()).cos();
            let noise =
                errors.correlation.sqrt() * shared + (1.0 - errors.correlation).sqrt() * normal();
            let radial =
                clean + w * e.sin() + noise * (errors.radial_speed_mps + errors.gain * clean.abs());
            let (x, y) = (e0.cos() * a0.sin(), e0.cos() * a0.cos());
            (xx, xy, yy, xr, yr) =
                (xx + x * x, xy + x * y, yy + y * y, xr + x * radial, yr + y * radial);
        }
        let determinant = xx * yy - xy * xy;
        let (u, v) = ((yy * xr - xy * yr) / determinant, (xx * yr - xy * xr) / determinant);
        speed_squares += (u.hypot(v) - 10.0).powi(2);
        direction_squares += turn_deg(from_deg, (-u).atan2(-v).to_degrees()).powi(2);
    }
    ((speed_squares / DRAWS as f64).sqrt(), (direction_squares / DRAWS as f64).sqrt())
}

#[test]
fn each_source_agrees_with_a_monte_carlo_run_within_two_per_cent() {
    let none = InputUncertainty {
        radial_speed_mps: 0.0,
        azimuth_deg: 0.0,
        elevation_deg: 0.0,
        range_m: 0.0,
        ..InputUncertainty::default()
    };
    let cases = [
        none.field_calibrated(),
        InputUncertainty { azimuth_deg: 0.2, ..none },
        InputUncertainty { elevation_deg: 0.1, ..none },
        InputUncertainty { range_m: 10.0, ..none },
        InputUncertainty { vertical_wind_mps: 0.5, ..none },
        InputUncertainty { vertical_wind_mps: 0.5, ..InputUncertainty::default() },
    ];
    let beams = [beam(20.0, 12.0, 400.0), beam(75.0, -3.0, 2500.0), beam(310.0, 5.0, 1200.0)];
    let rose = rose(&[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0]);
    for errors in cases {
        for beams in [&beams[..2], &beams] {
            let model = UncertaintyModel::new(&Wind::default(), &errors, Some(&rose), 0.0);
            let found = model.estimate(beams, 100.0).unwrap();
            let (speed_mps, direction_deg) = monte_carlo(beams, &errors, &[0.0, 240.0, 240.0]);
            assert_within(0.02, found.speed_mps, speed_mps);
            assert_within(0.02, found.direction_deg, direction_deg);
        }
    }
}

#[test]
fn one_beam_or_parallel_beams_give_no_wind_vector() {
    let model = UncertaintyModel::new(&Wind::default(), &InputUncertainty::default(), None, 0.0);
    let north = beam(10.0, 2.0, 900.0);
    for beams in [&[north][..], &[north, beam(190.0, 4.0, 500.0)], &[north, beam(0.0, 90.0, 80.0)]]
    {
        let vectors: Vec<BeamVector> = beams.iter().map(|&beam| beam.into()).collect();
        assert_eq!((model.estimate(beams, 80.0), model.speed_mps(&vectors, 80.0)), (None, None));
        assert!(model.polar(beams, 80.0).is_empty());
    }
}

#[test]
fn a_true_direction_is_turned_to_the_grid() {
    let beams = [beam(0.0, 2.0, 900.0), beam(35.0, 2.0, 900.0)];
    let speed = |true_deg, convergence_deg| {
        UncertaintyModel::new(
            &wind_from(true_deg),
            &InputUncertainty::default(),
            None,
            convergence_deg,
        )
        .speed_mps(&beams.map(BeamVector::from), 80.0)
    };
    assert_eq!(speed(62.0, 2.0), speed(60.0, 0.0));
}

#[test]
fn one_measured_wind_has_the_uncertainty_of_a_campaign_planned_for_it() {
    let beams = [beam(0.0, 2.0, 2900.0), beam(35.0, 2.0, 900.0)];
    let model = |wind| UncertaintyModel::new(&wind, &InputUncertainty::default(), None, 1.4);
    let planned = model(Wind { speed_mps: 17.0, ..wind_from(62.0) }).estimate(&beams, 80.0);
    assert!(planned.is_some());
    assert_eq!(model(Wind::default()).at(17.0, 62.0, &beams, 80.0), planned);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_mean_is_the_root_mean_square_of_the_polar_plot(
        azimuth in 0.0..360.0,
        apart in 10.0..170.0,
        weights in prop::option::of(prop::collection::vec(0.01..1.0, 12)),
        gain in prop::sample::select(&[0.0, 0.01][..]),
    ) {
        let beams = [beam(azimuth, 4.0, 2800.0), beam(azimuth + apart, -2.0, 700.0)];
        let errors = InputUncertainty { gain, correlation: 0.4, vertical_wind_mps: 0.3, ..Default::default() };
        let given = weights.as_deref().map(rose);
        let model = UncertaintyModel::new(&Wind::default(), &errors, given.as_ref(), 1.4);
        let shares = given.unwrap_or_else(|| rose(&[1.0; 72])).shares;
        let polar = model.polar(&beams, 90.0);
        let variance: f64 = polar.iter().step_by(72 / shares.len()).zip(&shares)
            .map(|((_, at), share)| share * at.speed_mps.powi(2))
            .sum();
        let found = model.estimate(&beams, 90.0).unwrap();
        assert_within(1e-10, found.speed_mps, variance.sqrt());
        prop_assert_eq!(model.speed_mps(&beams.map(BeamVector::from), 90.0), Some(found.speed_mps));
    }
}
