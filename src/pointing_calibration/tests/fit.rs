use fastrand::Rng;

use super::*;
use crate::testing::fixture;

fn fit(observations: &[Observation]) -> Calibration {
    Calibration::fit(lidar(), Curvature::FLAT, observations).unwrap()
}

fn level_targets(azimuths_deg: &[f64]) -> Vec<Observation> {
    azimuths_deg.iter().map(|&azimuth_deg| observed(TRUTH, azimuth_deg, 0.0)).collect()
}

/// `count` targets spread roughly evenly, with errors of `noise_deg` in angle and 3 m in range.
fn noisy(random: &mut Rng, count: usize, noise_deg: f64) -> Vec<Observation> {
    let target = |index: usize| {
        let elevation_deg = 12.0 * random.f64() - 2.0;
        let mut seen = observed(
            TRUTH,
            (index as f64 + 0.7 * random.f64()) * 360.0 / count as f64,
            elevation_deg,
        );
        seen.azimuth_deg += noise_deg * normal(random);
        seen.elevation_deg += noise_deg * normal(random);
        seen.range_m = Some(1e3 / elevation_deg.to_radians().cos() - 7.0 + 3.0 * normal(random));
        seen
    };
    (0..count).map(target).collect()
}

fn left_out(calibration: &Calibration) -> Vec<usize> {
    (0..calibration.residuals.len()).filter(|&at| !calibration.residuals[at].fits).collect()
}

#[test]
fn the_heligoland_values_and_their_uncertainties_are_reproduced() {
    let table =
        std::fs::read_to_string(fixture("pointing/heligoland_elevation_errors.csv")).unwrap();
    let observation = |line: &str| {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let seen = observed(Pointing::default(), row[0], 0.0);
        Observation {
            azimuth_deg: row[0] - 41.856,
            elevation_deg: row[1],
            uncertainty_deg: Some(row[2]),
            ..seen
        }
    };
    let calibration = fit(&table.lines().skip(1).map(observation).collect::<Vec<_>>());
    // The published errors are the lidar's less the truth, so the corrections have the other sign.
    let published = [
        (41.856, 0.011_55),
        (-0.294_720_66, 0.0167),
        (-0.012_623_18, 0.0255),
        (0.076_410_96, 0.0222),
    ];
    for (parameter, (value_deg, uncertainty_deg)) in Parameter::ALL.into_iter().zip(published) {
        let found = calibration.fitted_deg(parameter).unwrap();
        assert!(
            (found.0 - value_deg).abs() < 2e-5 && (found.1 - uncertainty_deg).abs() < 5e-5,
            "{found:?}"
        );
    }
    assert!(calibration.warnings.concat().contains("fewer than four"));
}

#[test]
fn exact_angles_to_steep_targets_give_back_a_large_tilt_exactly() {
    let truth =
        Pointing { heading_offset_deg: 179.99, tilt_north_deg: 6.0, tilt_east_deg: -4.0, ..TRUTH };
    let directions = [(10.0, 40.0), (100.0, -8.0), (170.0, 25.0), (250.0, 3.0), (359.9, 60.0)];
    let calibration =
        fit(&directions.map(|(azimuth, elevation)| observed(truth, azimuth, elevation)));
    assert!(
        Parameter::ALL.iter().all(|it| (it.of(calibration.pointing) - it.of(truth)).abs() < 1e-7)
    );
    assert_eq!((calibration.range_offset, calibration.warnings), (None, vec![]));
}

#[test]
fn the_truth_lies_within_the_stated_uncertainties_as_often_as_it_should() {
    const RUNS: usize = 400;
    let mut random = Rng::with_seed(18);
    // The scatter of few targets is itself uncertain, so what is estimated from it covers less often.
    for (count, noise_deg, is_stated, within_two) in
        [(4, 0.02, true, 0.93..0.975), (8, 0.02, true, 0.93..0.975), (8, 0.1, false, 0.90..0.96)]
    {
        let (mut scores, mut range_scores, mut alarms) = (Vec::new(), Vec::new(), 0);
        for _ in 0..RUNS {
            let mut observations = noisy(&mut random, count, noise_deg);
            observations
                .iter_mut()
                .for_each(|it| it.uncertainty_deg = is_stated.then_some(noise_deg));
            let calibration = fit(&observations);
            let errors = Parameter::ALL.into_iter().zip(errors_deg(&calibration));
            scores.extend(
                errors.map(|(it, error)| error.unwrap() / calibration.fitted_deg(it).unwrap().1),
            );
            let range = calibration.range_offset.unwrap();
            range_scores.push((range.value_m - 7.0).abs() / range.uncertainty_m.unwrap());
            alarms += usize::from(calibration.warnings.concat().contains("not fit"));
        }
        let share = |scores: &[f64], k: f64| {
            scores.iter().filter(|&&it| it <= k).count() as f64 / scores.len() as f64
        };
        let (one, two, range) =
            (share(&scores, 1.0), share(&scores, 2.0), share(&range_scores, 1.0));
        let found =
            format!("{count} targets, {noise_deg}°: {one}, {two}, range {range}, {alarms} alarms");
        assert!((0.63..0.72).contains(&one) && within_two.contains(&two), "{found}");
        assert!((0.55..0.72).contains(&range) && alarms <= RUNS / 100, "{found}");
    }
}

#[test]
fn targets_that_do_not_fit_are_named_and_spoil_nothing() {
    let mut random = Rng::with_seed(3);
    let faults: [&[(usize, f64, f64)]; 4] =
        [&[(2, 0.0, 0.4)], &[(5, 0.3, 0.0)], &[(0, 180.0, 0.0)], &[(1, 0.0, 1.0), (6, -1.0, 0.0)]];
    for fault in faults.into_iter().cycle().take(40) {
        let mut observations = noisy(&mut random, 8, 0.02);
        for &(target, azimuth_deg, elevation_deg) in fault {
            observations[target].azimuth_deg += azimuth_deg;
            observations[target].elevation_deg += elevation_deg;
        }
        let calibration = fit(&observations);
        assert_eq!(left_out(&calibration), fault.iter().map(|it| it.0).collect::<Vec<_>>());
        assert!(errors_deg(&calibration).iter().all(|error| error.unwrap() < 0.06));
        let named = format!("Target {} does not fit", observations[fault[0].0].name);
        assert!(calibration.warnings.concat().contains(&named));
    }
}

#[test]
fn no_target_is_blamed_where_any_of_them_could_be_the_wrong_one() {
    let mut observations = level_targets(&[10.0, 100.0, 190.0, 280.0]);
    observations[1].elevation_deg += 1.0;
    let calibration = fit(&observations);
    assert_eq!(left_out(&calibration), [0; 0]);
    assert!(calibration.warnings[0].contains("at 10, at 100, at 190, at 280 does not fit"));
    for (parameter, error_deg) in Parameter::ALL.into_iter().zip(errors_deg(&calibration)) {
        assert!(error_deg.unwrap() < 3.0 * calibration.fitted_deg(parameter).unwrap().1);
    }
}

#[test]
fn a_tilt_that_the_targets_cannot_determine_is_named_and_left_as_it_was() {
    let cases: [(&[f64], [bool; 2]); 7] = [
        (&[40.0], [false, false]),
        (&[40.0, 42.0, 45.0, 47.0, 50.0], [false, false]),
        (&[0.0, 90.0], [false, false]),
        (&[45.0, 225.0], [false, false]),
        (&[0.0, 2.0, 181.0], [true, false]),
        (&[90.0, 270.0], [false, true]),
        (&[0.0, 45.0, 90.0], [true, true]),
    ];
    for (azimuths_deg, is_fitted) in cases {
        let calibration = fit(&level_targets(azimuths_deg));
        let warnings = calibration.warnings.concat();
        let mut project = Project::default();
        project.lidars.push(crate::project::Lidar::new("ws1".into(), Xy::default(), 1));
        calibration.apply_to(&mut project);
        for (tilt, is_fitted) in
            [Parameter::TiltNorth, Parameter::TiltEast].into_iter().zip(is_fitted)
        {
            assert_eq!(calibration.fitted_deg(tilt).is_some(), is_fitted, "{azimuths_deg:?}");
            assert_eq!(tilt.setting(&mut project.lidars[0]).is_some(), is_fitted);
            assert_eq!(warnings.contains(tilt.key()), !is_fitted, "{warnings}");
        }
        assert!(!warnings.contains("not fit"), "{warnings}");
        // What is fitted takes up the unknown tilt of 0.58°, and its uncertainty says so.
        for (parameter, error_deg) in Parameter::ALL.into_iter().zip(errors_deg(&calibration)) {
            let uncertainty_deg = calibration.fitted_deg(parameter).map(|(_, it)| 3.0 * it);
            assert!(error_deg <= uncertainty_deg, "{azimuths_deg:?}: {parameter:?}");
        }
    }
}

#[test]
fn a_range_from_another_object_is_left_out_of_the_range_offset() {
    let mut observations = level_targets(&[0.0, 90.0, 180.0, 270.0]);
    for (observation, range_m) in observations.iter_mut().zip([1014.0, 1016.0, 1400.0]) {
        observation.range_m = Some(range_m);
    }
    let calibration = fit(&observations);
    let offset = calibration.range_offset.unwrap();
    assert!(
        (offset.value_m + 15.0).abs() < 1e-9 && (offset.uncertainty_m.unwrap() - 1.0).abs() < 1e-9
    );
    assert!(
        calibration.warnings[0].contains("at 180 is 400 m")
            && calibration.warnings[1].contains("15 m too long")
    );
}

#[test]
fn any_angles_give_finite_numbers_or_an_error() {
    let mut random = Rng::with_seed(5);
    for count in (0..7).cycle().take(140) {
        let mut observations = noisy(&mut random, count, 40.0);
        observations
            .iter_mut()
            .for_each(|it| it.uncertainty_deg = Some(10_f64.powi(random.i32(-4..=1))));
        if let Ok(calibration) = Calibration::fit(lidar(), Curvature::EARTH, &observations) {
            let text = format!("{calibration:?}");
            assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        }
    }
}
