mod searching;

use std::sync::Arc;

use super::testing::Sample;
use super::*;
use crate::layers::Constraint;
use crate::progress::Progress;
use crate::project::{Lidar, OwnPoint, Project};
use crate::site::Network;

fn measured(plan: &Plan, system: usize) -> Vec<&str> {
    let points = plan.design.systems[system].measured();
    let mut names: Vec<&str> =
        points.map(|(point, _)| plan.analysis.points()[point].name.as_str()).collect();
    names.sort_unstable();
    names
}

#[test]
fn the_sample_measures_all_but_the_turbine_behind_the_knoll() {
    let plan = Sample::new().plan();
    assert_eq!(measured(&plan, 0), ["T1", "T2", "T3", "T4"]);
    assert!(
        plan.design.reasons(4)[0].starts_with("ws1: blocked by terrain 8"),
        "{:?}",
        plan.design.reasons(4)
    );
    assert!(plan.analysis.headline(&plan.design).starts_with("4 of 5 turbines · 4 of 5 points · "));
    assert_eq!(plan.design.warnings, [""; 0]);
}

#[test]
fn with_no_lidars_a_pair_is_found_that_measures_everything() {
    let mut sample = Sample::new();
    sample.project.lidars.clear();
    sample.project.placement.choices = 3;
    let plan = sample.plan();
    let names: Vec<&str> = plan.alternatives.iter().map(|design| design.name.as_str()).collect();
    assert_eq!(names, ["Found 2", "Found 3"]);
    assert_eq!(measured(&plan, 0).len(), 5);
    assert!(plan.search.unwrap().proven);
}

#[test]
fn each_point_belongs_to_the_system_whose_beams_intersect_best() {
    let mut sample = Sample::new();
    let second = [("ws3", Sample::at(-900.0, 1500.0)), ("ws4", Sample::at(-2200.0, 100.0))];
    sample.project.lidars.extend(second.map(|(name, place)| Lidar::new(name.into(), place, 2)));
    let plan = sample.plan();
    assert_eq!(
        (measured(&plan, 0), measured(&plan, 1)),
        (vec!["T1", "T2", "T3", "T4"], vec!["T5"])
    );
    assert_eq!(plan.design.systems[1].verdicts[0].miss, None);
}

#[test]
fn doubtful_lidars_count_but_are_warned_of() {
    let mut sample = Sample::new();
    sample.project.lidars[0].z = Some(2.0);
    sample.project.lidars[1] = Lidar::new("ws2".into(), Sample::at(5000.0, 0.0), 2);
    let plan = sample.plan();
    assert_eq!(plan.design.systems[1].lidars[0].position.z, 102.0);
    let warnings = plan.warnings().join("\n");
    for expected in
        ["ws1 is 98.0 m below the ground", "ws2 stands out of range", "System 2 has a single lidar"]
    {
        assert!(warnings.contains(expected), "{warnings}");
    }
}

#[test]
fn beams_that_need_not_intersect_count_but_are_warned_of_where_they_do_not() {
    let mut sample = Sample::new();
    sample.project.limits.min_intersection_deg = 0.0;
    // In line with ws1 and T3.
    sample.project.lidars[1] = Lidar::new("ws2".into(), Sample::at(100.0, 1400.0), 1);
    let plan = sample.plan();
    assert!(measured(&plan, 0).contains(&"T3"));
    let [warning] = &plan.design.warnings[..] else { panic!("{:?}", plan.design.warnings) };
    assert!(warning.starts_with("System 1 gets no wind vector at T3,"), "{warning}");
}

#[test]
fn a_lidar_with_swapped_coordinates_is_an_error_at_its_line() {
    let mut project = Sample::new();
    let lidar = &mut project.project.lidars[1];
    (lidar.x, lidar.y) = (lidar.y, lidar.x);
    let error =
        Planner::new(Network::offline()).plan(&project.project, &Progress::default()).unwrap_err();
    assert_eq!(error.setting(), Some("lidars[2].x"));
}

#[test]
fn an_edit_recomputes_only_what_depends_on_it_and_agrees_with_a_fresh_start() {
    let mut sample = Sample::new();
    let mut planner = Planner::new(Network::offline());
    let mut before = planner.plan(&sample.project, &Progress::default()).unwrap();
    let add_point = |project: &mut Project| {
        let place = Sample::at(0.0, 0.0);
        let point = OwnPoint {
            name: "M".into(),
            x: place.x,
            y: place.y,
            height_m: Some(60.0),
            z: None,
            turbines: vec![],
            off: false,
            found: false,
        };
        project.measurement.points.push(point);
    };
    // Each edit, and whether it leaves the site, the range masks and the sight masks as they were.
    type Edit = fn(&mut Project);
    let edits: [(Edit, [bool; 3]); 6] = [
        (|project| project.lidars[0].x += 100.0, [true, true, true]),
        (|project| project.limits.max_elevation_deg = 4.0, [true, true, true]),
        (|project| project.limits.clearance_m = Some(3.0), [true, true, false]),
        (add_point, [true, true, true]),
        (|project| project.instrument.mount_height_m = 3.0, [false, false, false]),
        (|project| project.limits.range_m = 2400.0, [false, false, false]),
    ];
    for (index, (edit, kept)) in edits.into_iter().enumerate() {
        edit(&mut sample.project);
        let after = planner.plan(&sample.project, &Progress::default()).unwrap();
        let (old, new) = (&before.analysis, &after.analysis);
        let reused = [
            Arc::ptr_eq(&old.site, &new.site),
            Arc::ptr_eq(
                &old.layers.passing[&Constraint::Range].masks[0],
                &new.layers.passing[&Constraint::Range].masks[0],
            ),
            Arc::ptr_eq(
                &old.layers.passing[&Constraint::LineOfSight].masks[0],
                &new.layers.passing[&Constraint::LineOfSight].masks[0],
            ),
        ];
        assert_eq!(reused, kept, "edit {index}");
        let fresh = sample.plan();
        assert!(
            after.design == fresh.design && after.analysis.layers == fresh.analysis.layers,
            "edit {index}"
        );
        before = after;
    }
}

#[test]
fn cancelled_work_says_so_and_leaves_the_planner_usable() {
    let (sample, progress) = (Sample::new(), Progress::default());
    let mut planner = Planner::new(Network::offline());
    progress.cancel();
    assert!(planner.plan(&sample.project, &progress).unwrap_err().is_cancelled());
    assert_eq!(
        planner.plan(&sample.project, &Progress::default()).unwrap().design,
        sample.plan().design
    );
}
