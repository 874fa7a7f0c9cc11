//! What is being typed counts, though Enter is never pressed.

use eframe::egui::{Key, Modifiers};

use super::driver::Window;
use crate::gui::command::Command;
use crate::plan::testing::Sample;
use crate::project::ProjectFile;

#[test]
fn a_number_or_a_name_being_typed_is_saved() {
    let sample = Sample::new();
    let (mut window, file) = Window::on(&sample);
    window.click_map(Sample::at(1600.0, 0.0));
    window.type_into("Name", "Barn");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(ProjectFile::open(&file).unwrap().1.lidars[1].name, "Barn");

    window.click("3 Layers");
    window.type_into("Range", "2500");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(ProjectFile::open(&file).unwrap().1.limits.range_m, 2500.0);
}

#[test]
fn a_number_being_typed_is_exported_and_is_asked_about_on_quitting() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("3 Layers");
    window.type_into("Range", "2500");
    window.press(Modifiers::COMMAND, Key::Q);
    assert!(window.shows("Save your changes first?"));
    window.click("Cancel");

    window.type_into("Range", "2400");
    window.choose(Command::Export(sample.folder.path().join("out")));
    let exported = window.workbench().view.exported.as_ref().unwrap();
    assert_eq!(exported.project.limits.range_m, 2400.0);
}

#[test]
fn a_click_that_closes_the_step_keeps_the_number_being_typed() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("3 Layers");
    window.type_into("Range", "2500");
    window.click_row("1 Site");
    assert_eq!(window.project().limits.range_m, 2500.0);
}

#[test]
fn a_number_that_cannot_be_used_says_so_and_stops_what_waited_for_it() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    window.click("3 Layers");
    for typed in ["2,500", "50000", "far"] {
        window.type_into("Range", typed);
        window.press(Modifiers::COMMAND, Key::W);
        assert!(window.shows(&format!("\"{typed}\" was not used")));
        assert_eq!(window.project().limits.range_m, 2600.0);
    }
    window.fill("Range", "2500 m");
    assert_eq!(window.project().limits.range_m, 2500.0);
}

#[test]
fn a_position_is_asked_for_before_anything_changes() {
    let sample = Sample::new();
    let (mut window, _) = Window::on(&sample);
    let north = Sample::at(-600.0, 1500.0);
    let at = window.plan().analysis.site.crs.lon_lat(north).unwrap();
    window.click("Type coordinates");
    window.fill("Position", &format!("{:.7} {:.7}", at.lat_deg, -at.lon_deg));
    assert!(window.shows("far from the site") && !window.can_click("Add a lidar"));
    window.fill("Position", &format!("{:.7} N {:.7} W", at.lat_deg, -at.lon_deg));
    assert!(!window.workbench().document.can_undo());

    window.click("Add a lidar");
    let added = &window.project().lidars[2];
    assert!(added.xy().distance_m(north) < 0.03 && added.system == 2);
    assert_eq!(window.plan().design.systems[0].measured().count(), 4, "the pair keeps its result");

    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Type coordinates");
    window.fill("Position", "531650 6180020");
    window.click("Move ws2 here");
    assert_eq!(window.project().lidars[1].xy(), Sample::at(1650.0, 20.0));
}
