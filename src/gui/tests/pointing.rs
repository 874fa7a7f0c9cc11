use std::fs;

use eframe::egui::{Key, Modifiers};

use super::driver::Window;
use crate::gui::command::Command;
use crate::gui::view::Step;
use crate::plan::testing::Sample;

#[test]
fn targets_are_marked_and_a_calibration_reaches_the_project_until_the_lidar_moves() {
    let mut sample = Sample::new();
    (sample.project.lidars[0].z, sample.project.limits.earth_curvature) = (Some(150.0), false);
    let (mut window, _) = Window::on(&sample);
    window.open_step(Step::Check, "7 Check");
    window.click("Pointing");
    window.click("Mark a target");
    window.click_map(Sample::at(700.0, -900.0));
    window.wait_for("ws1 sees 1 of 1 target. That does not determine");
    assert_eq!(window.project().targets[0].name, "Target 1");

    // Level targets to the north, east, south and west. The lidar is turned by 10°, aims 0.2° too
    // high, and is raised by 0.1° to the north.
    let table = sample.folder.path().join("seen.csv");
    let rows = "name,x,y,z,azimuth,elevation\nA,530000,6179500,150,350,-0.3\nB,531000,6178500,150,80,-0.2\n\
                C,530000,6177500,150,170,-0.1\nD,529000,6178500,150,260,-0.2\n";
    fs::write(&table, rows).unwrap();
    window.click("Open observed angles…");
    window.choose(Command::Picked(vec![table]));
    window.wait_for("+0.200° ± 0.010°");
    window.click("Use this pointing");
    let lidar = &window.project().lidars[0];
    let angles_deg = [
        lidar.heading_offset_deg,
        lidar.elevation_offset_deg,
        lidar.tilt_north_deg,
        lidar.tilt_east_deg,
    ];
    assert_eq!(angles_deg, [10.0, 0.2, 0.1, 0.0].map(Some));
    assert!(!window.can_click("Use this pointing"));

    let folder = sample.folder.path().join("out");
    window.click("Write the pointing report…");
    window.choose(Command::Picked(vec![folder.clone()]));
    window.wait_for("Wrote report.html");
    assert!(
        fs::read_to_string(folder.join("report.html"))
            .unwrap()
            .contains("from 4 of 4 hard targets")
    );

    window.press(Modifiers::NONE, Key::Escape);
    window.press(Modifiers::NONE, Key::F);
    window.settle();
    window.drag(Sample::at(0.0, -1500.0), Sample::at(300.0, -1300.0));
    assert_ne!(window.project().lidars[0].x, sample.project.lidars[0].x);
    window.open_step(Step::Check, "7 Check");
    window.wait_for("changed since the calibration");
    assert!(!window.shows("Use this pointing"));
}
