//! Clocks, gaps and cycles.

use super::*;
use crate::check::Lesson;

#[test]
fn a_clock_that_is_off_by_seconds_or_hours_is_told_with_the_offset_that_cures_it() {
    let mut trial = Trial::new(GUSTY);
    trial.hours = 1.5;
    for error_s in [1.0, -7.0, 100.0, HOUR_S, -HOUR_S, 2.0 * HOUR_S] {
        let outcome = trial.check_second(|ray| ray.end_s += error_s);
        let finding =
            only(&outcome, Kind::Clock, "ws2", if error_s > 0.0 { "ahead" } else { "behind" });
        assert_eq!(finding.lesson, Some(Lesson::ClockOffset(-error_s)));
        assert!(outcome.points.iter().flat_map(|point| &point.wind).all(|wind| wind.doubts.clock));
    }
    assert_sound(&trial.check_second(|ray| ray.end_s += 0.2));
}

#[test]
fn the_weather_shows_an_hour_where_the_logs_begin_and_end_together() {
    let mut trial = Trial::of(GUSTY, |project| project.checking.min_cnr_db = Some(-27.0));
    (trial.hours, trial.make) = (10.0, Make::Halo);
    assert_sound(&trial.check());
    let outcome = trial.check_altered(|place, ray| {
        ray.end_s += place as f64 * HOUR_S;
        (1.0..10.0).contains(&hours_in(ray))
    });
    let finding = only(&outcome, Kind::Clock, "ws2", "changes of the weather");
    assert_eq!(finding.lesson, Some(Lesson::ClockOffset(-HOUR_S)));
}

#[test]
fn drift_is_followed_past_a_whole_cycle_and_a_jump_has_its_time() {
    let mut trial = Trial::new(GUSTY);
    trial.hours = 3.0;
    let slow = trial.check_second(|ray| ray.end_s += 0.5 * hours_in(ray));
    only(&slow, Kind::Clock, "ws2", "+12.0 s a day");
    let fast = trial.check_second(|ray| ray.end_s -= 10.0 * hours_in(ray));
    only(&fast, Kind::Clock, "ws2", "drifts");
    let set = trial.check_second(|ray| ray.end_s += if hours_in(ray) > 2.0 { 5.0 } else { 0.0 });
    only(&set, Kind::Clock, "ws2", "at about 2026-03-01 08:00 UTC, from +0.0 s to +5.0 s");
}

#[test]
fn gaps_count_against_availability_and_a_shared_one_is_told_once() {
    let mut trial = Trial::new(GUSTY);
    trial.hours = 2.0;
    let is_out = |ray: &Ray| (0.5..1.0).contains(&hours_in(ray));
    let one = trial.check_altered(|place, ray| place == 0 || !is_out(ray));
    only(&one, Kind::Gap, "ws2", "30 min, from 2026-03-01 06:30 to 07:00 UTC");
    let both = trial.check_altered(|_, ray| !is_out(ray));
    only(&both, Kind::Gap, "ws1", "what the lidars share");
    let stopped = trial.check_altered(|place, ray| place == 1 || hours_in(ray) < 1.5);
    only(&stopped, Kind::Gap, "ws1", "has not started again");
    for outcome in [one, both, stopped] {
        assert!((outcome.availability() - 0.75).abs() < 0.01, "{}", outcome.availability());
        assert_eq!(outcome.points[0].mean_availability, 0.75);
    }
}

#[test]
fn logs_of_different_days_give_no_wind_and_say_why() {
    let outcome = Trial::new(GUSTY).check_second(|ray| ray.end_s += 2e6);
    only(&outcome, Kind::Overlap, "ws1", "together they give no wind");
    assert_eq!((outcome.wind_rows(), outcome.availability()), (0, 0.0));
}

#[test]
fn another_cycle_or_order_is_told_once_for_the_system() {
    let mut trial = Trial::new(GUSTY);
    trial.replan(|project| project.instrument.accumulation_ms = 1000);
    let outcome = trial.check();
    let words = format!("ws1 and ws2 takes {:.3} s", trial.lidars[0].cycle_s);
    only(&outcome, Kind::Cycle, "ws1", &words);
    assert_eq!((outcome.wind_rows(), outcome.availability()), (24, 1.0));

    let mut trial = Trial::new(GUSTY);
    let stares = &mut trial.lidars[1].stares;
    let times_s: Vec<_> = stares.iter().map(|stare| stare.time_s.clone()).collect();
    stares.reverse();
    stares.iter_mut().zip(times_s).for_each(|(stare, time_s)| stare.time_s = time_s);
    let outcome = trial.check();
    only(&outcome, Kind::Cycle, "ws2", "another order");
    assert_eq!(outcome.wind_rows(), 24);
}

#[test]
fn rays_lost_here_and_there_lower_the_availability_and_are_no_other_order() {
    let trial = Trial::of(GUSTY, |project| project.instrument.accumulation_ms = 1000);
    let random = std::cell::RefCell::new(fastrand::Rng::with_seed(3));
    let outcome = trial.check_altered(|_, _| random.borrow_mut().f64() < 0.7);
    assert_sound(&outcome);
    assert!((outcome.availability() - 0.49).abs() < 0.04, "{}", outcome.availability());
}
