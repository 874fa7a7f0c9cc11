use super::driver::Window;
use crate::gui::command::Command;
use crate::gui::view::Step;
use crate::plan::testing::Sample;
use crate::speed_calibration::tests::simulation::Simulation;

#[test]
fn a_speed_calibration_reaches_the_project_and_goes_when_its_inputs_change() {
    let sample = Sample::new();
    let truth = Simulation { periods: 200, lead_minutes: 60, ..Simulation::default() };
    let request = truth.write(sample.folder.path(), false);
    let (mut window, _) = Window::on(&sample);
    window.open_step(Step::Check, "7 Check");
    window.click("Speed");
    assert!(!window.can_click("Calibrate the speed"));
    for (list, entry, paths) in
        [("Lidar's logs", "Files…", request.logs), ("Mast record", "A table…", vec![request.mast])]
    {
        window.open_list(list);
        window.click(entry);
        window.choose(Command::Picked(paths));
        // The answer went round the dialog, which is still open.
        window.click("🚫 Cancel");
    }
    window.fill("Range to the mast", "300");
    window.click("Calibrate the speed");
    window.wait_for("60 minutes ahead of the mast's");
    window.wait_for("Lidar against reference");

    window.click("Plan with this uncertainty");
    assert!((0.009..0.013).contains(&window.project().uncertainty.gain));
    let folder = sample.folder.path().join("out");
    window.click("Write the speed report…");
    window.choose(Command::Picked(vec![folder.clone()]));
    window.wait_for("Wrote 3 files");
    assert!(folder.join("report.html").is_file());

    window.fill("Range to the mast", "350");
    window.wait_for("The inputs have changed");
    assert!(!window.shows("Plan with this uncertainty"));
}
