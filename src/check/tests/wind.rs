//! A known wind comes back.

use super::*;
use crate::geometry::turn_deg;
use crate::measured::{Spread, period_start_s};
use crate::project::{Lidar, North};

/// Every ten-minute mean of an hour is within 0.05 m/s and 0.3° of a steady wind.
#[track_caller]
fn assert_wind(outcome: &Outcome, air: Air) {
    assert!(outcome.points.len() >= 4);
    for point in &outcome.points {
        assert_eq!(point.wind.len(), 6, "{}", point.name);
        for wind in &point.wind {
            assert!((f64::from(wind.speed_mps) - air.speed_mps).abs() < 0.05, "{wind:?}");
            assert!(turn_deg(wind.direction_deg.into(), air.direction_deg).abs() < 0.3, "{wind:?}");
        }
    }
}

fn third_lidar(project: &mut Project) {
    project.lidars.push(Lidar::new("ws3".into(), Sample::at(1200.0, 1500.0), 1));
}

#[test]
fn a_steady_wind_from_any_side_comes_back_through_noise_dropouts_and_spikes() {
    let mut trial = Trial::of(STEADY, |project| project.instrument.accumulation_ms = 1000);
    for (seed, direction_deg) in (1..).zip([0.0, 88.0, 181.0, 305.0]) {
        let air = Air { seed, direction_deg, ..STEADY };
        for lidar in &mut trial.lidars {
            (lidar.air, lidar.dropouts) = (air, 0.15);
        }
        let outcome = trial.check_second(|ray| {
            let spike = if ray.end_s % 97.0 < 3.0 { 17.0 } else { 0.0 };
            ray.gates.iter_mut().for_each(|gate| gate.speed_mps += spike);
        });
        assert_sound(&outcome);
        assert_wind(&outcome, air);
        let expected = 0.85 * 0.85 * (1.0 - 3.0 / 97.0);
        assert!((outcome.availability() - expected).abs() < 0.03, "{}", outcome.availability());
    }
}

#[test]
fn the_statistics_of_a_gusty_wind_are_those_of_its_true_samples() {
    let mut trial = Trial::new(GUSTY);
    trial.lidars.iter_mut().for_each(|lidar| lidar.noise_mps = 0.0);
    let outcome = trial.check();
    assert_sound(&outcome);
    assert_eq!(outcome.availability(), 1.0);
    let (point, lidar) = (outcome.point(trial.point(1)).unwrap(), &trial.lidars[0]);
    assert_eq!(point.wind.len(), 6);
    for wind in &point.wind {
        let times_s = lidar.rays(START_S..START_S + HOUR_S).filter(|(number, _)| number % 4 == 1);
        let times_s = times_s
            .map(|(_, ray)| ray.end_s)
            .filter(|&time_s| period_start_s(time_s) == wind.start_s);
        let speeds: Spread = times_s
            .map(|time_s| GUSTY.wind_mps(time_s, point.index))
            .map(|[u, v]| u.hypot(v))
            .collect();
        assert_eq!(wind.samples as usize, speeds.count());
        assert!((f64::from(wind.speed_mps) - speeds.mean()).abs() < 1e-4);
        assert!((f64::from(wind.speed_std_mps) - speeds.std()).abs() < 1e-4 && speeds.std() > 0.5);
    }
}

#[test]
fn the_direction_is_from_true_north_whatever_the_lidars_count_from() {
    for north in [North::Grid, North::True] {
        let mut trial = Trial::of(STEADY, |project| {
            project.instrument.north = north;
            project.lidars[0].heading_offset_deg = Some(41.9);
            (project.lidars[1].tilt_east_deg, project.lidars[1].elevation_offset_deg) =
                (Some(0.9), Some(-0.3));
        });
        assert!(trial.plan.analysis.convergence_deg > 0.35);
        trial.lidars.iter_mut().for_each(|lidar| lidar.noise_mps = 0.0);
        let outcome = trial.check();
        assert_sound(&outcome);
        assert_wind(&outcome, STEADY);
        assert!((outcome.points[0].wind[0].direction_deg - 250.0).abs() < 0.02);
    }
}

#[test]
fn each_mean_has_the_uncertainty_that_the_plan_gives_such_a_wind() {
    let trial = Trial::of(STEADY, |project| {
        (project.wind.speed_mps, project.wind.direction_deg) = (9.0, Some(250.0))
    });
    let point = &trial.check().points[0];
    let planned = trial.plan.design.systems[0].verdicts[point.index].uncertainty.unwrap();
    assert!(
        (f64::from(point.wind[0].speed_uncertainty_mps) / planned.speed_mps - 1.0).abs() < 0.01
    );
    assert!(
        (f64::from(point.wind[0].direction_uncertainty_deg) / planned.direction_deg - 1.0).abs()
            < 0.02
    );
}

#[test]
fn three_lidars_give_one_wind_and_two_go_on_where_the_third_is_blocked() {
    let mut trial = Trial::of(STEADY, third_lidar);
    trial.lidars.iter_mut().for_each(|lidar| lidar.noise_mps = 0.03);
    trial.lidars[0].stares[2].hard_target_m = Some(700.0);
    let outcome = trial.check();
    only(&outcome, Kind::Blocked, "ws1", "ends in");
    assert_wind(&outcome, STEADY);
    for point in &outcome.points {
        assert_eq!(point.wind[0].lidars, if point.name == trial.point(2) { 2 } else { 3 });
    }
}

#[test]
fn of_three_clocks_the_odd_one_is_blamed() {
    let trial = Trial::of(STEADY, third_lidar);
    for (odd, name) in ["ws1", "ws2", "ws3"].into_iter().enumerate() {
        let outcome = trial.check_altered(|place, ray| {
            ray.end_s += if place == odd { 4.0 } else { 0.0 };
            true
        });
        only(&outcome, Kind::Clock, name, "4.0 s ahead");
    }
}

#[test]
fn one_lidar_gives_radial_speeds_and_no_wind() {
    let mut trial =
        Trial::of(Air { direction_deg: 180.0, ..STEADY }, |project| project.lidars.truncate(1));
    trial.lidars[0].dropouts = 0.1;
    let outcome = trial.check();
    assert_sound(&outcome);
    assert_eq!((outcome.wind_rows(), outcome.points[0].mean_availability), (0, 1.0));
    assert!((outcome.availability() - 0.9).abs() < 0.03);
    // The lidar stands to the south, so a south wind blows away from it.
    let radial_mps = outcome.lidars[0].beam_to("T3").unwrap().periods[0].radial_mps;
    assert!((radial_mps - 8.98).abs() < 0.06, "{radial_mps}");
}

#[test]
fn the_settings_decide_which_samples_and_means_count() {
    let mut trial = Trial::new(STEADY);
    trial.replan(|project| project.checking.min_samples = 40);
    let outcome = trial.check();
    only(&outcome, Kind::FewSamples, "ws1", "a mean needs 40");
    assert_eq!((outcome.wind_rows(), outcome.availability()), (0, 1.0));

    trial.replan(|project| project.checking = Default::default());
    let in_turns = trial.check_altered(|place, ray| {
        // Each has signal in 55 % of its rays, but seldom when the other has.
        if (ray.end_s % 200.0 - [55.0, 145.0][place]).abs() > 55.0 {
            silence(ray);
        }
        true
    });
    only(&in_turns, Kind::FewSamples, "ws1", "together with a partner's");
    let cloud = |ray: &mut Ray| ray.gates.iter_mut().for_each(|gate| gate.cnr_db = 4.0);
    only(&trial.check_second(cloud), Kind::StrongSignal, "ws2", "check.max_cnr");
    trial.replan(|project| project.checking.max_cnr_db = Some(10.0));
    assert_sound(&trial.check_second(cloud));
}
