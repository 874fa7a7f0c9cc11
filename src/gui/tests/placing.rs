//! Working on the map and in the steps.

use std::fs;

use eframe::egui::{Key, Modifiers};

use super::driver::Window;
use crate::cartography::{LayerKind, MapLayer};
use crate::gui::command::Command;
use crate::gui::view::Selection;
use crate::layers::Constraint;
use crate::plan::testing::Sample;
use crate::project::BaseMap;

fn layer(window: &Window) -> MapLayer {
    MapLayer::clone(&window.workbench().map.layer().unwrap())
}

#[test]
fn two_clicks_on_the_demo_give_a_trajectory_and_its_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::start(folder.path(), None);
    window.click("Open the demo");
    assert_eq!(layer(&window).kind, LayerKind::Combined);

    // As a user would: the brightest cell near the farm, then the brightest cell for its partner.
    let brightest = |layer: MapLayer| {
        let (grid, near) = (layer.grid(), layer.grid().bounds().grown(-1500.0));
        let cells = grid.cells().filter(|&cell| near.contains(grid.centre(cell)));
        let cell = cells.max_by_key(|&cell| layer.value(cell).unwrap() as usize).unwrap();
        (grid.centre(cell), layer.value(cell).unwrap() as usize)
    };
    let (first, _) = brightest(layer(&window));
    window.click_map(first);
    assert_eq!(layer(&window).kind, LayerKind::IntersectionAngle);
    let (second, promised) = brightest(layer(&window));
    window.click_map(second);
    let stops = window.plan().design.systems[0].trajectory.stops.clone();
    assert!(
        stops.len() == promised && promised > 3,
        "{} stops for {promised} promised",
        stops.len()
    );
    assert!(window.shows(&format!("· {promised} of ")));

    window.click("5 Trajectory");
    assert!(window.shows(&format!("| {} ms |", stops[0].move_ms)));
    window.choose(Command::Export(folder.path().join("out")));
    assert!(window.shows("Wrote "));

    let xml =
        fs::read_to_string(folder.path().join("out/system-1/measurement_scenario.xml")).unwrap();
    let values = |tag: &str| -> Vec<f64> {
        xml.split(&format!("<{tag}>"))
            .skip(1)
            .map(|rest| rest[..rest.find('<').unwrap()].parse().unwrap())
            .collect()
    };
    assert_eq!(values("easting")[..2], [first.x, second.x]);
    assert_eq!(values("northing")[..2], [first.y, second.y]);
    assert_eq!(
        values("move_time"),
        stops.iter().map(|stop| stop.move_ms as f64).collect::<Vec<_>>()
    );
    assert!(xml.contains("<utm_zone>16S</utm_zone>"));
}

#[test]
fn the_headline_follows_a_drag_which_is_one_step_to_undo() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    assert!(window.shows("4 of 5 turbines") && window.shows("ws1: blocked by terrain"));
    let (from, to) = (Sample::at(0.0, -1500.0), Sample::at(-600.0, 1500.0));
    window.click_map(from);
    window.click("Fit");
    let before = layer(&window).values;
    window.pull(from, to);
    window.wait_for("5 of 5 turbines");
    window.button(to, false);
    window.settle();
    assert!(window.project().lidars[0].xy().distance_m(to) < 2.0);
    assert!(layer(&window).values != before);

    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.project().lidars, sample.project.lidars);
    assert!(window.shows("4 of 5 turbines") && !window.workbench().document.is_unsaved());
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(window.shows("5 of 5 turbines"));
}

#[test]
fn a_lidar_is_typed_renamed_and_deleted() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click_map(Sample::at(1600.0, 0.0));
    window.fill("Easting", "531700,5");
    window.fill("Name", "ws1");
    assert_eq!(window.project().lidars[1].name, "ws2");
    window.fill("Name", "Barn");
    let lidar = &window.plan().design.systems[0].lidars[1];
    assert_eq!((lidar.name.as_str(), lidar.position.x), ("Barn", 531_700.5));
    window.press(Modifiers::NONE, Key::Delete);
    assert!(window.shows("Reached by ws1 alone"));
}

#[test]
fn a_point_filters_the_layer_and_its_beam_shows_the_mount_that_would_clear_the_knoll() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("3 Layers");
    window.click("Line of sight");
    window.click_map(Sample::at(-900.0, 0.0));
    let (shown, sight) = (
        layer(&window),
        window.plan().analysis.layers.passing[&Constraint::LineOfSight].masks[4].clone(),
    );
    assert!(
        shown.grid().cells().all(|cell| (shown.value(cell) == Some(1.0)) == sight.contains(cell))
    );

    window.click_map(Sample::at(-225.0, -1125.0));
    assert_eq!(
        window.workbench().view.selection,
        Some(Selection::Beam { lidar: 0, point: "T5".into() })
    );
    assert!(window.shows("ws1 to T5") && window.shows("m mount)"));
}

#[test]
fn points_are_moved_raised_added_and_switched_off() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("2 Points");
    window.drag(Sample::at(-900.0, 0.0), Sample::at(-400.0, 500.0));
    assert!(window.shows("4 of 5 turbines · 5 of 5 points"));
    window.fill("Above ground", "120");
    assert!((window.plan().analysis.points()[4].position.z - 220.0).abs() < 0.01);
    window.click("Add one above");
    assert!((window.plan().analysis.points()[5].position.z - 240.0).abs() < 0.01);
    window.click("Switched off");
    assert_eq!(window.plan().analysis.points().len(), 5);
    window.click("Compute the points again");
    assert_eq!(window.plan().analysis.cover, sample.plan().analysis.cover);
}

#[test]
fn a_drawn_tree_line_blocks_the_beams_behind_it() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    for label in ["1 Site", "Areas and obstacles", "Draw…", "Tree line, power line or tower"] {
        window.click(label);
    }
    window.click_map(Sample::at(1450.0, -500.0));
    window.click_map(Sample::at(1450.0, 500.0));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("0 of 5 turbines") && window.shows("ws2: blocked by an obstacle"));
}

#[test]
fn the_best_pair_is_one_button_and_a_kept_design_can_be_adopted_again() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("Keep as an alternative");
    window.click("Find the best pair");
    assert!(window.shows("5 of 5 turbines") && window.shows("proven best"));
    assert!(window.shows("On the map | 2 | 5 | 5 |") && window.shows("Design 1 | 2 | 4 | 4 |"));
    window.click("Adopt");
    assert_eq!(window.project().lidars, sample.project.lidars);

    window.click_map(Sample::at(1600.0, 0.0));
    window.click("Find its best partner");
    assert!(window.shows("5 of 5 turbines"));
    assert_eq!(window.project().lidars[1], sample.project.lidars[1]);

    window.click("Five best designs");
    window.click_row("Found 2 |");
    window.click("Keep");
    assert_eq!(window.plan().alternatives.len(), 2);
}

#[test]
fn a_bad_setting_is_explained_beside_it_and_the_old_result_is_not_exported() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("5 Trajectory");
    window.fill("Accumulation", "250");
    assert!(window.shows("Not planned") && window.shows("give a multiple of 100"));
    let out = sample.folder.path().join("out");
    window.choose(Command::Export(out.clone()));
    assert!(!out.exists());
    window.fill("Accumulation", "300");
    assert_eq!(window.plan().design.systems[0].trajectory.dwell_ms, 300);
}

#[test]
fn a_tile_address_from_a_file_is_not_contacted_without_asking() {
    let mut sample = Sample::new();
    sample.project.site.base_map =
        BaseMap::Xyz("http://127.0.0.1:9/{z}/{x}/{y}.png?key=secret".into());
    let (mut window, _) = Window::on(&sample);
    assert!(window.shows("takes its base map from 127.0.0.1") && !window.shows("secret"));
    window.click("Allow");
    assert!(!window.shows("takes its base map"));
}

#[test]
fn arrows_pan_the_map_under_the_pointer_and_a_site_out_of_view_offers_the_way_back() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    let fitted = window.workbench().view.camera;
    assert!(!window.shows("out of view"));
    window.point_at(Sample::at(-600.0, 600.0));
    for _ in 0..30 {
        window.press(Modifiers::NONE, Key::ArrowUp);
    }
    window.click("Go back to it");
    assert_eq!(window.workbench().view.camera, fitted);
    assert!(!window.shows("out of view"));
}

#[test]
fn looking_at_every_step_and_table_changes_nothing_and_then_the_window_rests() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.point_at(Sample::at(700.0, 500.0));
    window.wait_for("Ground 100 m");
    let steps = [
        &[
            "1 Site",
            "Areas and obstacles",
            "Slope and access",
            "Canopy and classes",
            "Systems and units",
        ][..],
        &["2 Points", "More", "3 Layers", "Margins and more", "Contours", "4 Lidars", "Search"],
        &[
            "5 Trajectory",
            "Scanner head",
            "Pulse and gates",
            "Wind and uncertainty",
            "Range in clear air",
        ],
        &[
            "6 Export",
            "For the report",
            "Beam profile",
            "Designs",
            "Uncertainty",
            "Availability",
            "Warnings",
        ],
    ];
    steps.concat().into_iter().for_each(|label| window.click(label));
    assert!(!window.workbench().document.can_undo());
    // Fails if the window keeps asking to be drawn.
    assert_eq!(window.harness.run(), 1);
}
