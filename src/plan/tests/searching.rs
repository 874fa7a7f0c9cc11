//! Searches from a project to a project, and the warnings of what they find.

use super::*;
use crate::geometry::Xy;
use crate::project::{Alternative, Mast, Turbine};

/// Six turbines in a row, 600 m apart. A pair reaches only some of them where they stand.
fn row() -> Sample {
    let mut sample = Sample::new();
    let project = &mut sample.project;
    let turbine = |number: u32| {
        let Xy { x, y } = Sample::at(-2100.0 + 600.0 * f64::from(number), 1000.0);
        Turbine { name: format!("T{number}"), x, y, hub_height_m: Some(60.0), z: None }
    };
    project.turbines.list = (1..=6).map(turbine).collect();
    (project.measurement.radius_m, project.limits.range_m) = (Some(290.0), 1300.0);
    project.site.resolution_m = 100.0;
    (project.placement.move_points, project.placement.tolerance_m) = (true, 100.0);
    project.lidars.clear();
    sample
}

fn placed(project: &Project) -> Plan {
    Planner::new(Network::offline()).place(project, &Progress::default()).unwrap()
}

fn turbines(design: &Design) -> Vec<&str> {
    let indices = design.measured_points().flat_map(|point| &point.turbines);
    let mut names: Vec<&str> =
        indices.map(|&index| design.cover.turbines[index].name.as_str()).collect();
    names.sort_unstable();
    names
}

#[test]
fn moving_points_gain_turbines_and_the_placed_project_gives_what_was_promised() {
    let mut sample = row();
    (sample.project.placement.choices, sample.project.limits.range_m) = (2, 1250.0);
    let found = sample.plan();
    let search = found.search.as_ref().unwrap();
    assert_eq!(search.turbines(), found.design.tally().turbines);
    assert!(search.turbines() <= search.most_turbines);
    assert_eq!(found.design.warnings, [""; 0]);
    assert_eq!(found.analysis.points().iter().map(|point| point.turbines.len()).sum::<usize>(), 6);
    let [further] = &found.alternatives[..] else { panic!("{:?}", found.alternatives) };
    assert!(further.points() != found.design.points() && further.tally().turbines > 0);

    sample.project.placement.move_points = false;
    assert!(sample.plan().design.tally().turbines < search.turbines());

    sample.project = Project::clone(&found.analysis.project);
    let again = sample.plan();
    assert!(again.design == found.design && again.alternatives == found.alternatives);
    assert_eq!(*placed(&sample.project).analysis.project, sample.project);
}

#[test]
fn a_found_design_holds_with_each_lidar_moved_and_its_points_stay() {
    let mut sample = row();
    let found = sample.plan();
    for (lidar, [east_m, north_m]) in (0..2).flat_map(|lidar| {
        [[100.0, 0.0], [-100.0, 0.0], [0.0, 100.0], [0.0, -100.0]].map(|by| (lidar, by))
    }) {
        sample.project = Project::clone(&found.analysis.project);
        sample.project.lidars[lidar].x += east_m;
        sample.project.lidars[lidar].y += north_m;
        let moved = sample.plan();
        assert_eq!(moved.analysis.points(), found.analysis.points());
        assert!(turbines(&found.design).iter().all(|name| turbines(&moved.design).contains(name)));
    }
}

#[test]
fn the_tolerance_leaves_out_a_point_of_a_planned_lidar_and_warns_of_it_for_a_placed_one() {
    let mut sample = Sample::new();
    // T1 is 1804 m from ws1, and 1728 m from ws2.
    (sample.project.limits.range_m, sample.project.placement.tolerance_m) = (1820.0, 30.0);
    let by_hand = sample.plan();
    assert!(measured(&by_hand, 0).contains(&"T1"));
    let [warning] = &by_hand.design.warnings[..] else { panic!("{:?}", by_hand.design.warnings) };
    assert!(warning.contains("moved by 30 m would lose T1 (ws1 to the south)."), "{warning}");

    sample.project.lidars[0].planned = Some(sample.project.lidars[0].xy());
    let planned = sample.plan().design;
    assert_eq!(planned.reasons(0), ["lost if ws1 stands 30 m to the south (placement.tolerance)"]);
    assert_eq!(planned.warnings, [""; 0]);
}

#[test]
fn own_points_masts_and_required_points_are_honoured() {
    let mut sample = row();
    let (Xy { x, y }, mast) = (Sample::at(-1300.0, 1200.0), Sample::at(-300.0, 1050.0));
    let own = OwnPoint {
        name: "P2".into(),
        x,
        y,
        height_m: Some(45.0),
        z: None,
        turbines: Vec::new(),
        off: false,
        found: false,
    };
    let project = &mut sample.project;
    project.measurement.points.push(own.clone());
    project.measurement.masts.push(Mast { name: "M".into(), x: mast.x, y: mast.y, radius_m: None });
    project.placement.required = vec!["T1".into(), "P3".into()];
    let before = Planner::new(Network::offline()).analysis(project, &Progress::default()).unwrap();

    let plan = sample.plan();
    let named = |analysis: &Analysis, name| {
        analysis.points().iter().find(|p| p.name == name).cloned().unwrap()
    };
    assert_eq!(named(&plan.analysis, "P3"), named(&before, "P3"));
    assert!(plan.analysis.project.measurement.points.contains(&own));
    let measured = turbines(&plan.design);
    assert!(
        measured.contains(&"T1") && measured.contains(&"T2") && !measured.contains(&"T3"),
        "{measured:?}"
    );
}

#[test]
fn no_turbine_is_bought_with_too_few_samples() {
    let mut sample = row();
    (sample.project.limits.range_m, sample.project.instrument.accumulation_ms) = (2500.0, 17_000);
    let plan = sample.plan();
    let figures = plan.design.figures();
    assert_eq!((figures.measured.points, figures.samples_per_10_min >= Some(10)), (3, true));
    assert!(
        plan.design.warnings.iter().any(|warning| warning.starts_with("The search switched off P"))
    );
}

#[test]
fn points_are_fitted_to_lidars_that_stay_and_kept_designs_keep_their_points() {
    let mut sample = Sample::new();
    let project = &mut sample.project;
    (project.measurement.radius_m, project.placement.move_points) = (Some(300.0), true);
    project.alternatives.push(Alternative {
        name: "Kept".into(),
        lidars: project.lidars.clone(),
        points: Vec::new(),
    });
    let before = sample.plan();
    let after = placed(&sample.project);
    assert_eq!(after.analysis.project.lidars, sample.project.lidars);
    assert_eq!((before.design.tally().turbines, after.design.tally().turbines), (4, 5));
    assert_eq!(after.alternatives[0].systems, before.alternatives[0].systems);
    assert!(after.search.unwrap().proven);
}

#[test]
fn a_loosening_gains_what_it_says() {
    let mut sample = row();
    let before = sample.plan().design.tally().turbines;
    let all = loosenings(&sample.project, &Network::offline(), &Progress::default()).unwrap();
    let range = all.iter().find(|loosening| loosening.key == "limits.range").unwrap();
    assert!(range.in_words().ends_with(" with a range of 1800 m"), "{}", range.in_words());
    range.apply_to(&mut sample.project);
    assert_eq!(sample.plan().design.tally().turbines, before + range.turbines_gained);
}

#[test]
fn a_lone_lidar_measures_nothing_in_the_headline_unless_it_was_chosen() {
    let mut sample = Sample::new();
    sample.project.lidars.pop();
    let headline = |plan: Plan| plan.analysis.headline(&plan.design);
    assert_eq!(
        headline(sample.plan()),
        "0 of 5 turbines · one lidar reaches 4, but a wind vector needs two"
    );
    sample.project.placement.single_lidar = true;
    assert!(headline(sample.plan()).starts_with("4 of 5 turbines"));
}

#[test]
fn steep_ground_a_pad_and_a_low_beam_each_get_one_warning() {
    let warnings = |place: Xy, mount_m| {
        let mut sample = Sample::new();
        sample.project.limits.max_elevation_deg = 30.0;
        sample.project.lidars[0] =
            Lidar { mount_height_m: Some(mount_m), ..Lidar::new("ws1".into(), place, 1) };
        sample.plan().design.warnings
    };
    let says = |warnings: Vec<String>, start: &str| {
        assert_eq!(
            warnings.iter().filter(|warning| warning.starts_with(start)).count(),
            1,
            "{warnings:?}"
        );
    };
    says(warnings(Sample::at(-375.0, -725.0), 2.0), "The ground is steep under ws1 (a slope of 2");
    says(warnings(Sample::at(400.0, -237.0), 2.0), "A turbine stands close to ws1 (37 m from T4)");

    // The lowest mount that sees T5 over the knoll leaves the beam no room.
    let mount_m = Sample::new().plan().design.systems[0].verdicts[4].sightings[0].mount_needed_m;
    says(
        warnings(Sample::at(0.0, -1500.0), mount_m.unwrap()),
        "These beams clear by less than 2 m",
    );
}

#[test]
fn measured_trees_above_the_mount_block_a_lidar_where_it_stands() {
    let mut sample = Sample::new();
    let place @ Xy { x, y } = Sample::at(25.0, -1475.0);
    let (file, corner) = (
        sample.folder.path().join("trees.asc"),
        format!("xllcorner {}\nyllcorner {}", x - 75.0, y - 75.0),
    );
    std::fs::write(
        &file,
        format!("ncols 3\nnrows 3\n{corner}\ncellsize 50\n0 0 0\n0 11 0\n0 0 0\n"),
    )
    .unwrap();
    sample.project.site.canopy = Some(file);
    sample.project.lidars[0] = Lidar::new("ws1".into(), place, 1);
    let design = sample.plan().design;
    assert_eq!(
        design.reasons(2),
        ["ws1: blocked by forest where it stands, 9.0 m too low (needs a 11.1 m mount)"]
    );

    sample.project.lidars[0].mount_height_m = Some(11.1);
    assert!(measured(&sample.plan(), 0).contains(&"T3"));
}

#[test]
fn the_found_project_is_the_same_on_any_number_of_threads() {
    let sample = row();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| placed(&sample.project).analysis.project)
    };
    assert_eq!(on(1), on(3));
}
