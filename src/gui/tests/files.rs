//! Starting, saving, recovering and exporting.

use std::fs;

use eframe::egui::{Event, Key, Modifiers};

use super::driver::Window;
use crate::Campaign;
use crate::gui::command::Command;
use crate::gui::role::DataRole;
use crate::plan::testing::Sample;
use crate::project::ProjectFile;

#[test]
fn a_new_campaign_is_placed_saved_reopened_and_exported_as_the_command_line_would() {
    let sample = Sample::new();
    let folder = sample.folder.path();
    fs::write(
        folder.join("farm.csv"),
        "WTG;Easting;Northing\nA;529900;6180300\nB;530400;6179800\nC;529100;6180000\n",
    )
    .unwrap();
    let mut window = Window::start(folder, Some(Command::OpenFile(folder.join("farm.csv"))));
    window.wait_for("Search for its coordinate system");
    window.fill("Coordinate system", "32630");
    window.wait_for("WGS 84 / UTM zone 30N");
    window.click_row("WGS 84 / UTM zone 30N");
    window.wait_for("3 turbines over");
    window.fill("Hub height to use", "80");
    window.wait("the layout", |window| window.can_click("Start the campaign"));
    window.click("Start the campaign");

    assert!(window.shows("Not planned"), "offline, the public terrain must be missed");
    window.wait("the bare turbines", |window| {
        window.workbench().results.bare_layout().is_some_and(|layout| layout.turbines.len() == 3)
    });
    window.choose(Command::UseFile(DataRole::Elevation, vec![folder.join("ground.tif")]));
    window.open_list("Land cover");
    window.click("None");
    window.click_map(Sample::at(-500.0, 1500.0));
    assert_eq!(window.project().lidars, [], "clicks place lidars only from their own step");
    window.click("4 Lidars");
    window.click_map(Sample::at(-500.0, 1500.0));
    window.click_map(Sample::at(1600.0, 0.0));
    assert!(window.shows("3 of 3 turbines"));

    let file = folder.join("farm.toml");
    window.choose(Command::SaveAs(file.clone()));
    let planned = window.plan().design.clone();
    let mut window = Window::start(folder, None);
    window.click("farm.toml");
    assert_eq!(window.plan().design, planned);
    assert_eq!(window.project().turbines.hub_height_m, Some(80.0));

    window.choose(Command::Export(folder.join("window")));
    let files = Campaign::plan(&file).unwrap().export(folder.join("command")).unwrap();
    assert_eq!(window.workbench().view.exported.as_ref().unwrap().written.files, files);
    for name in files {
        let [ours, theirs] =
            ["window", "command"].map(|side| fs::read(folder.join(side).join(&name)).unwrap());
        assert!(ours == theirs, "{} differs", name.display());
    }
}

#[test]
fn pasted_rows_become_turbines_inside_the_project() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::start(folder.path(), None);
    window.harness.event(Event::Paste(
        "Name\tLatitude\tLongitude\tHub height\nA\t55,90\t-2,30\t59\nB\t55,91\t-2,31\t59\n".into(),
    ));
    window.wait_for("55.90500° N, 2.30500° W");
    window.click("Start the campaign");
    assert_eq!(
        (window.project().turbines.list.len(), window.project().crs.as_deref()),
        (2, Some("EPSG:32630"))
    );
}

#[test]
fn closing_asks_about_unsaved_work_and_saving_keeps_comments() {
    let sample = Sample::new();
    let (mut window, file) = Window::on(&sample);
    window.drag(Sample::at(1600.0, 0.0), Sample::at(1500.0, 400.0));
    let moved = window.project().lidars.clone();
    window.press(Modifiers::COMMAND, Key::W);
    window.click("Cancel");
    assert_eq!(window.project().lidars, moved);

    window.press(Modifiers::COMMAND, Key::W);
    window.click("Save");
    assert!(window.shows("Recent projects"));
    assert_eq!(ProjectFile::open(&file).unwrap().1.lidars, moved);
    assert!(fs::read_to_string(&file).unwrap().contains("# of the beam's origin above ground"));
}

#[test]
fn a_file_changed_by_another_program_is_not_overwritten_unasked_and_can_be_loaded() {
    let sample = Sample::new();
    let (mut window, file) = Window::on(&sample);
    window.drag(Sample::at(1600.0, 0.0), Sample::at(1500.0, 400.0));
    let (ours, theirs) = (
        window.project().clone(),
        fs::read_to_string(&file).unwrap().replace("Sample plain", "Theirs"),
    );
    fs::write(&file, &theirs).unwrap();

    window.press(Modifiers::COMMAND, Key::S);
    assert!(window.shows("Another program has changed sample.toml"));
    window.click("Cancel");
    assert_eq!(fs::read_to_string(&file).unwrap(), theirs);

    window.harness.event(Event::WindowFocused(true));
    window.settle();
    window.click("Load it");
    assert_eq!(window.project().name, "Theirs");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(*window.project(), ours);
}

#[test]
fn work_lost_in_a_crash_is_offered_at_the_next_start_but_not_while_its_window_lives() {
    let sample = Sample::new();
    let (mut window, file) = Window::on(&sample);
    window.drag(Sample::at(1600.0, 0.0), Sample::at(1500.0, 400.0));
    window.harness.run_steps(12);
    let edited = window.project().clone();
    assert!(!Window::start(sample.folder.path(), None).shows("closed unexpectedly"));

    drop(window);
    let mut window = Window::start(sample.folder.path(), None);
    window.click("Recover");
    assert_eq!(*window.project(), edited);
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(ProjectFile::open(&file).unwrap().1, edited);
    drop(window);
    assert!(!Window::start(sample.folder.path(), None).shows("closed unexpectedly"));
}

#[test]
fn a_project_whose_data_has_gone_opens_and_asks_for_it() {
    let sample = Sample::new();
    let (old, new) =
        (sample.folder.path().join("ground.tif"), sample.folder.path().join("moved.tif"));
    fs::rename(&old, &new).unwrap();
    let (mut window, _) = Window::on(&sample);
    assert!(window.shows("Locate the file…"));
    window.choose(Command::Relink(old, new));
    assert!(window.shows("4 of 5 turbines"));
}

#[test]
fn a_failed_save_is_shown_and_the_work_stays_unsaved() {
    let sample = Sample::new();
    let (mut window, file) = Window::on(&sample);
    window.drag(Sample::at(1600.0, 0.0), Sample::at(1500.0, 400.0));
    window.choose(Command::SaveAs(file.join("under-a-file.toml")));
    assert!(window.shows("cannot write it") && window.workbench().document.is_unsaved());
}

#[test]
fn a_saved_demo_takes_its_data_along() {
    let (state, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let mut window = Window::start(state.path(), Some(Command::OpenDemo));
    let file = elsewhere.path().join("mine.toml");
    window.choose(Command::SaveAs(file.clone()));
    let data = ProjectFile::open(&file).unwrap().1.paths();
    assert!(
        data.len() == 3 && data.iter().all(|data| data.is_file() && data.parent() == file.parent())
    );
}
