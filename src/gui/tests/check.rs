//! The seventh step, from logs to a better plan.

use eframe::egui::{Key, Modifiers};

use super::driver::Window;
use crate::check::invented::{InventedLogs, Size};
use crate::gui::command::Command;
use crate::gui::view::Step;
use crate::plan::testing::Sample;
use crate::progress::Progress;

#[test]
fn dropped_logs_show_a_blocked_beam_that_one_click_teaches_the_plan() {
    let sample = Sample::new();
    let (logs, size) = (sample.folder.path().join("logs"), Size { periods: 2, gates: 30 });
    InventedLogs::write(&sample.plan(), size, &logs, &Progress::default()).unwrap();
    let (mut window, _) = Window::on(&sample);
    window.choose(Command::UseMeasured(vec![logs]));
    window.wait_for("Blocked beam: ws1 to T1");
    assert!(
        window.shows("These logs are invented") && window.shows("Signal against range, all points")
    );
    assert_eq!(window.workbench().view.overlay.marks.len(), 1);

    window.click("Show the signal");
    assert!(window.shows("Signal against range, T1"));
    window.click("Wind direction");
    assert!(window.shows("Wind direction, T1: there is nothing to show"));

    window.click("Make it an obstacle");
    assert!(
        window.plan().design.system_of(0).is_none() && !window.can_click("Make it an obstacle")
    );
    assert!(window.shows("The project has changed since this check"));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.plan().design.system_of(0).is_some());

    window.click("Plan with the measured range");
    // The invented lidars reach 2350 m, more or less with the haze. The plan had 2600 m.
    let range_m = window.project().limits.range_m;
    assert!((1900.0..2550.0).contains(&range_m), "{range_m}");

    let out = sample.folder.path().join("out");
    window.click("Save the report and the wind…");
    window.choose(Command::Picked(vec![out.clone()]));
    window.wait_for("Wrote 5 files");
    assert!(out.join("wind.csv").is_file());
}

#[test]
fn logs_are_invented_on_request_and_checked_at_once() {
    let mut sample = Sample::new();
    sample.project.instrument.accumulation_ms = 10_000;
    let (mut window, _) = Window::on(&sample);
    window.open_step(Step::Check, "7 Check");
    window.click("Try it with invented logs…");
    window.choose(Command::Picked(vec![sample.folder.path().into()]));
    window.wait_for("Blocked beam: ws1");
    assert!(sample.folder.path().join("invented_logs/INVENTED.txt").is_file());
}
