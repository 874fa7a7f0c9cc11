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
