//! Searches that choose the points too, and what the window offers after them.

use eframe::egui::{Key, Modifiers};

use super::driver::Window;
use crate::geometry::Xy;
use crate::plan::testing::Sample;
use crate::project::{Lidar, OwnPoint, ProjectFile};

/// T5 lies behind the knoll, but a point near it does not.
fn with_moving_points() -> Sample {
    let mut sample = Sample::new();
    sample.project.measurement.radius_m = Some(300.0);
    sample.project.placement.move_points = true;
    (sample.project.site.resolution_m, sample.project.limits.range_m) = (100.0, 2700.0);
    sample
}

fn points(window: &Window) -> Vec<OwnPoint> {
    window.project().measurement.points.clone()
}

#[test]
fn fitted_points_are_saved_and_then_stay_when_a_lidar_moves() {
    let sample = with_moving_points();
    let (mut window, file) = Window::on(&sample);
    assert!(window.shows("4 of 5 turbines"));
    window.click("Fit the points");
    assert!(window.shows("5 of 5 turbines"));
    let places = |lidars: &[Lidar]| Vec::from_iter(lidars.iter().map(|it| it.xy()));
    assert_eq!(places(&window.project().lidars), places(&sample.project.lidars));
    let fitted = points(&window);
    assert!(!fitted.is_empty() && fitted.iter().all(|point| point.found));

    window.drag(Sample::at(1600.0, 0.0), Sample::at(1300.0, 300.0));
    window.fill("Northing", "6180350");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(ProjectFile::open(&file).unwrap().1.measurement.points, fitted);
    let measured: Vec<Xy> =
        window.plan().analysis.points().iter().map(|it| it.position.xy()).collect();
    assert_eq!(measured, Vec::from_iter(fitted.iter().map(OwnPoint::xy)));
}

#[test]
fn a_point_that_the_user_has_moved_stays_in_the_next_search() {
    let sample = with_moving_points();
    let (mut window, _) = Window::on(&sample);
    window.click("Find the best pair");
    let from = points(&window)[0].xy();
    window.click("2 Points");
    window.drag(from, Xy::new(from.x + 120.0, from.y));
    let moved = points(&window)[0].clone();
    assert!(!moved.found && moved.xy() != from);
    window.click("4 Lidars");
    window.click("Find the best pair");
    assert!(points(&window).iter().any(|point| point.xy() == moved.xy() && !point.found));
}

#[test]
fn a_kept_design_keeps_its_points_through_a_search() {
    let sample = with_moving_points();
    let (mut window, _) = Window::on(&sample);
    let before = window.plan().analysis.headline(&window.plan().design);
    window.click("Keep as an alternative");
    window.click("Fit the points");
    assert!(window.shows("On the map | 2 | 5 |") && window.shows("Design 1 | 2 | 4 |"));
    window.click("Adopt");
    assert!(window.shows(&before));
}

#[test]
fn a_looser_limit_gains_what_it_promised() {
    let mut sample = Sample::new();
    sample.project.site.resolution_m = 100.0;
    sample.project.limits.range_m = 1000.0;
    let (mut window, _) = Window::on(&sample);
    window.click("Find the best pair");
    let turbines = |window: &Window| {
        let design = &window.plan().design;
        design.tally().turbines
    };
    let before = turbines(&window);
    window.click("Show what looser limits would gain");
    let promised = window.first_text_starting("+");
    let gain: usize = promised[1..].split(' ').next().unwrap().parse().unwrap();
    window.click_first("Use");
    assert_eq!(turbines(&window), before + gain, "{promised}");
}

#[test]
fn one_lidar_measures_nothing_until_it_is_meant_to_work_alone() {
    let mut sample = Sample::new();
    sample.project.lidars.truncate(1);
    let (mut window, _) = Window::on(&sample);
    assert!(window.shows("a wind vector needs two") && !window.shows("Measured point"));
    window.click("One lidar works alone");
    assert!(!window.shows("a wind vector needs two") && window.shows("Measured point"));
}

#[test]
fn a_point_keeps_the_open_step_and_the_profile_starts_with_the_tightest_beam() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("Beam profile");
    let design = &window.plan().design;
    let least_m = design.figures().least_clearance_m.unwrap();
    assert!(window.shows(&format!("least clearance {least_m:.1} m")));
    window.click_map(Sample::at(-900.0, 0.0));
    assert!(window.shows("Find the best pair") && window.shows("ws1 to T5"));
}

#[test]
fn each_lidar_shows_its_room_to_move() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click_map(Sample::at(1600.0, 0.0));
    let room = sample.plan().rooms.swap_remove(1);
    assert!(room.area_m2 > 0.0 && window.shows(&format!("Room to move: {}", room.in_words())));
}
