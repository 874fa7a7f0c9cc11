//! Angles, gates, hard targets and signal.

use super::*;
use crate::check::Health;
use crate::project::North;

#[test]
fn a_blocked_beam_is_told_once_with_its_place_and_planning_again_avoids_it() {
    let mut trial = Trial::new(GUSTY);
    trial.lidars[0].stares[1].hard_target_m = Some(800.0);
    let (outcome, name) = (trial.check(), trial.point(1).to_owned());
    let finding = only(&outcome, Kind::Blocked, "ws1", "ends in something hard");
    let (point, target) = (outcome.point(&name).unwrap(), finding.target().unwrap());
    assert_eq!((finding.point(), point.availability), (Some(&*name), 0.0));
    assert_eq!(outcome.point_health(point), Health::Poor);
    assert!((target.range_m - 800.0).abs() < 40.0);
    let (from, to) =
        (outcome.lidars[0].lidar.position, trial.plan.analysis.points()[point.index].position);
    let share = target.distance_m / from.xy().distance_m(to.xy());
    assert!(target.position.xy().distance_m(from.xy().towards(to.xy(), share)) < 0.01);
    assert!((target.position.z - (from.z + share * (to.z - from.z))).abs() < 0.2);

    assert!(finding.is_new_to(&trial.sample.project));
    trial.replan(|project| finding.teach(project));
    assert!(!finding.is_new_to(&trial.sample.project));
    assert!(trial.plan.design.system_of(point.index).is_none());
    assert_eq!(trial.plan.design.systems[0].trajectory.stops.len(), 3);
}

#[test]
fn a_target_before_the_first_air_is_found_and_one_on_every_beam_is_the_lidars_own() {
    let mut trial = Trial::new(GUSTY);
    let first_m = f64::from(trial.lidars[1].gates_m[0]);
    trial.lidars[1].stares[3].hard_target_m = Some(first_m);
    only(&trial.check(), Kind::Blocked, "ws2", "ends in");
    trial.lidars[1].stares.iter_mut().for_each(|stare| stare.hard_target_m = Some(first_m));
    only(&trial.check(), Kind::NoSignal, "ws2", "clean its window");
}

#[test]
fn a_target_counts_if_it_comes_late_grazes_the_beam_or_outshines_the_point() {
    let mut trial = Trial::new(GUSTY);
    trial.hours = 4.0;
    let azimuth_deg = trial.lidars[1].stares[0].shown.azimuth_deg;
    let crane = trial.check_second(|ray| {
        if ray.azimuth_deg == azimuth_deg && hours_in(ray) > 3.5 {
            (ray.gates[10].cnr_db, ray.gates[10].speed_mps) = (9.0, 0.05);
        }
    });
    assert!(only(&crane, Kind::Blocked, "ws2", "grazes").evidence.contains("09:30"));

    trial.hours = 1.0;
    let stare = &mut trial.lidars[1].stares[0];
    stare.hard_target_m = Some(stare.shown.range_m + 40.0);
    let outcome = trial.check();
    only(&outcome, Kind::Blocked, "ws2", "ends in");
    assert_eq!(outcome.point(trial.point(0)).unwrap().wind, []);
}

#[test]
fn cloud_an_echo_beyond_the_point_and_wind_across_the_beam_block_nothing() {
    let mut trial = Trial::new(Air { direction_deg: 180.0, ..STEADY });
    let open_r80_m = trial.check().lidars[0].signal().r80().unwrap().range_m;
    for stare in &mut trial.lidars[0].stares[..3] {
        stare.hard_target_m = Some(stare.shown.range_m + 200.0);
    }
    let outcome =
        trial.check_second(|ray| (ray.gates[12].cnr_db, ray.gates[12].speed_mps) = (9.0, -8.0));
    assert_sound(&outcome);
    assert_eq!(outcome.notes.iter().filter(|note| note.contains("beyond the point")).count(), 3);
    assert!((outcome.lidars[0].signal().r80().unwrap().range_m - open_r80_m).abs() < 50.0);
}

#[test]
fn r80_is_where_the_signal_fades_and_explains_the_points_beyond() {
    let mut trial = Trial::new(STEADY);
    trial.lidars[0].range_m = 1600.0;
    let outcome = trial.check();
    let finding = only(&outcome, Kind::NoSignal, "ws1", "measured R80");
    assert_eq!(finding.points.len(), 2);
    // Noise of 0.5 dB takes the last 50 m.
    let r80 = outcome.r80().unwrap();
    assert!((r80.range_m - 1550.0).abs() < 30.0 && !r80.at_least, "{r80}");
}

#[test]
fn a_lidar_without_signal_is_told_once_and_fog_on_both_is_weather() {
    let mut trial = Trial::new(GUSTY);
    assert_eq!(
        only(&trial.check_second(silence), Kind::NoSignal, "ws2", "4 of its 4").point(),
        None
    );

    let azimuth_deg = trial.lidars[1].stares[2].shown.azimuth_deg;
    let one = trial.check_second(|ray| {
        let hidden = ray
            .gates
            .iter_mut()
            .filter(|gate| ray.azimuth_deg == azimuth_deg && gate.range_m > 600.0);
        hidden.for_each(|gate| gate.cnr_db = -31.0);
    });
    assert!(one.lidars[1].signal().r80().unwrap().range_m > 1800.0);
    assert_eq!(only(&one, Kind::NoSignal, "ws2", "Look along").point(), Some(trial.point(2)));

    trial.hours = 4.0;
    let iced = trial.check_second(|ray| {
        if hours_in(ray) > 2.5 {
            silence(ray)
        }
    });
    only(&iced, Kind::NoSignal, "ws2", "1 h 30 min, from 2026-03-01 08:30 to 10:00 UTC");
    assert_sound(&trial.check_altered(|_, ray| {
        if (1.0..2.5).contains(&hours_in(ray)) {
            silence(ray);
        }
        true
    }));
}

#[test]
fn a_turn_of_all_beams_is_one_finding_whose_cure_works() {
    for (azimuth_deg, elevation_deg) in [(0.25, 0.0), (0.0, -0.4), (12.0, 1.0)] {
        let mut trial = Trial::new(GUSTY);
        let turn = |ray: &mut Ray| {
            ray.azimuth_deg += azimuth_deg;
            ray.elevation_deg += elevation_deg;
        };
        let words = format!("{azimuth_deg:+.2}° in azimuth and {elevation_deg:+.2}° in elevation");
        let outcome = trial.check_second(turn);
        only(&outcome, Kind::Pointing, "ws2", &words);
        assert!(
            outcome.points.iter().flat_map(|point| &point.wind).all(|wind| wind.doubts.pointing)
        );
        assert!(azimuth_deg != 0.25 || outcome.wind_rows() == 24);
        trial.replan(|project| {
            project.lidars[1].heading_offset_deg = Some(-azimuth_deg);
            project.lidars[1].elevation_offset_deg = Some(-elevation_deg);
        });
        assert_sound(&trial.check_second(turn));
    }
}

#[test]
fn the_other_north_forgotten_pointing_and_swapped_folders_are_named() {
    let mut trial = Trial::of(GUSTY, |project| project.instrument.north = North::True);
    trial.replan(|project| project.instrument.north = North::Grid);
    let findings = trial.check().findings;
    assert_eq!(findings.len(), 2);
    assert!(findings.iter().all(|finding| finding.cure.contains("count from true north")));

    let mut trial = Trial::new(GUSTY);
    trial.replan(|project| project.lidars[0].tilt_north_deg = Some(0.6));
    only(&trial.check(), Kind::Pointing, "ws1", "without its pointing corrections");

    let mut trial = Trial::new(GUSTY);
    trial.lidars.swap(0, 1);
    let outcome = trial.check();
    assert_eq!((outcome.findings.len(), outcome.availability()), (2, 0.0));
    assert!(outcome.findings[0].evidence.contains("for ws1 hold the angles planned for ws2"));
}

#[test]
fn one_wrong_beam_another_program_and_a_change_of_program_are_told_apart() {
    let mut trial = Trial::new(GUSTY);
    let sweep = |ray: &mut Ray| (ray.azimuth_deg, ray.elevation_deg) = (ray.end_s % 360.0, 20.0);
    only(&trial.check_second(sweep), Kind::Pointing, "ws2", "misses 4 of its 4 beams");
    let later = trial.check_second(|ray| {
        if hours_in(ray) > 0.5 {
            sweep(ray)
        }
    });
    only(&later, Kind::Pointing, "ws2", "another program from 2026-03-01 06:30 to 07:00 UTC");
    assert!((later.availability() - 0.5).abs() < 0.02);

    trial.lidars[1].stares[2].shown.elevation_deg += 1.5;
    let outcome = trial.check();
    assert_eq!(
        only(&outcome, Kind::Pointing, "ws2", "misses the point by").point(),
        Some(trial.point(2))
    );
}

#[test]
fn gates_beside_the_points_are_one_finding_and_far_ones_give_no_wind() {
    let mut trial = Trial::new(GUSTY);
    trial.lidars[1].gates_m =
        trial.lidars[1].stares.iter().map(|stare| stare.shown.range_m as f32 + 25.0).collect();
    let near = trial.check();
    assert_eq!(only(&near, Kind::Gate, "ws2", "range gate file").points.len(), 4);
    assert!(near.points.iter().all(|point| point.wind[0].doubts.gate));

    trial.lidars[1].gates_m = vec![200.0, 400.0, 600.0];
    let far = trial.check();
    only(&far, Kind::Gate, "ws2", "nearest gate at 600 m");
    assert_eq!(far.wind_rows(), 0);
}

#[test]
fn a_point_at_the_edge_of_the_signal_is_told_as_beyond_the_range() {
    let mut trial = Trial::new(STEADY);
    let longest_m =
        trial.lidars[0].stares.iter().map(|stare| stare.shown.range_m).fold(0.0, f64::max);
    // The noise then takes between a third and a half of that beam's rays.
    trial.lidars[0].range_m = longest_m + 15.0;
    only(&trial.check(), Kind::Range, "ws1", "R80");
}

#[test]
fn a_gps_far_from_the_planned_place_is_a_finding_and_its_usual_error_is_none() {
    let mut trial = Trial::new(STEADY);
    trial.gps_position = Some(Sample::at(8.0, -1500.0));
    assert_sound(&trial.check());
    trial.gps_position = Some(Sample::at(60.0, -1580.0));
    only(&trial.check(), Kind::Position, "ws1", "100 m from its planned place");
}
