//! `cpt calibrate speed`.

use std::fmt::Write;

use crate::sandbox::Sandbox;

/// A lidar with a gain of 1.01 whose beam points to 250°, beside a mast whose times are ends.
fn campaign() -> Sandbox {
    let sandbox = Sandbox::with_plain("# Kept.\n");
    let (mut log, mut mast) = (String::new(), String::from("time,speed,direction\n"));
    for period in 0..143_u32 {
        let speed_mps = 4.0 + f64::from(period * period * 7 % 121) / 10.0;
        let direction_deg = 215.0 + f64::from(period * 29 % 71);
        let end = period + 1;
        writeln!(mast, "2026-03-01 {:02}:{}0,{speed_mps:.1},{direction_deg}", end / 6, end % 6)
            .unwrap();
        let radial_mps = -1.01 * speed_mps * (direction_deg - 250.0).to_radians().cos();
        for minute in 0..10 {
            let start_s = 3_855_168_000 + 600 * period + 60 * minute;
            writeln!(
                log,
                "0;1;0;9;{start_s}.0;{start_s}.9;247.0;0.0;300;{radial_mps:.3};-10.0;0.5"
            )
            .unwrap();
        }
    }
    sandbox.write("stare.txt", &log);
    sandbox.write("mast.csv", &mast);
    sandbox
}

const COMMAND: &str = "calibrate speed stare.txt --range 300 --mast mast.csv --out out";

#[test]
fn a_calibration_gives_the_gain_the_direction_and_the_budget() {
    let sandbox = campaign();
    let run = sandbox.cpt(COMMAND).succeeds();
    assert!(
        run.stdout.contains("[uncertainty]") && run.stderr.contains("10 minutes behind"),
        "{}",
        run.stderr
    );
    let result = sandbox.json("out/calibration.json");
    let number = |path: &str| result.pointer(path).and_then(|value| value.as_f64()).unwrap();
    assert!(
        (number("/gain") - 1.01).abs() < 1e-4 && (number("/beam_direction") - 250.0).abs() < 0.01
    );
    assert!(
        (0.025..0.035)
            .contains(&(number("/bins/0/expanded_uncertainty") / number("/bins/0/speed")))
    );
    assert!(sandbox.read("out/report.html").contains("reads 1.00 % higher"));
    assert_eq!(sandbox.read("out/periods.csv").lines().count() as f64, number("/periods") + 1.0);
}

#[test]
fn options_change_the_method_and_write_puts_the_result_in_the_project() {
    let sandbox = campaign();
    let run = sandbox
        .cpt(&format!("{COMMAND} --mast-time end --u-mounting 3 --project p.toml --write"))
        .succeeds();
    assert!(!run.stderr.contains("clock"), "{}", run.stderr);
    let gain = &sandbox.json("out/calibration.json")["uncertainty"]["gain"];
    let project = sandbox.read("p.toml");
    assert!(
        gain.as_f64() > Some(0.03)
            && project.contains(&format!("gain = {gain}"))
            && project.contains("# Kept.")
    );

    sandbox.cpt(&format!("{COMMAND} --min-cnr -5")).fails_saying(&["too few", "-5 dB or more: 0"]);
    assert_eq!(sandbox.cpt(&format!("{COMMAND} --sector 400")).code, Some(2));
}
