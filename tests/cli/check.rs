//! `cpt check`, on logs that this file writes by itself, and on the demo's.

use std::fmt::Write;

use crate::sandbox::{LIDARS, Sandbox};

/// 2026-03-01 at 10:20 UTC, in a WindScanner's seconds since 1904.
const START_S: f64 = 1_772_360_400.0 + 2_082_844_800.0;
const TURBINES: [[f64; 2]; 2] = [[530_000.0, 6_180_000.0], [530_300.0, 6_180_200.0]];

/// Twenty minutes of 10 m/s from grid west, seen from 78 m below the hubs.
fn log([x, y]: [f64; 2]) -> String {
    let mut text = String::new();
    for ray in 0..480 {
        let [east_m, north_m] = [TURBINES[ray % 2][0] - x, TURBINES[ray % 2][1] - y];
        let (azimuth, level_m) = (east_m.atan2(north_m), east_m.hypot(north_m));
        let (elevation, range_m) = (78_f64.atan2(level_m), level_m.hypot(78.0));
        let (end_s, speed) = (START_S + 1.0 + 2.5 * ray as f64, 10.0 * east_m / range_m);
        let (azimuth, elevation) = (azimuth.to_degrees().rem_euclid(360.0), elevation.to_degrees());
        let start_s = end_s - 1.0;
        writeln!(
            text,
            "0;{ray};1;2;{start_s:.3};{end_s:.3};{azimuth:.3};{elevation:.3};{range_m:.0};{speed:.3};-15.0;0.5"
        )
        .unwrap();
    }
    text
}

#[test]
fn check_writes_the_wind_and_succeeds_whatever_it_finds() {
    let lidars = LIDARS
        .replace("'south'", "'south'\ndata = 's_wind.txt'")
        .replace("'east'", "'east'\ndata = ['e_wind.txt']");
    let sandbox = Sandbox::with_plain(&lidars);
    sandbox.write("s_wind.txt", &log([530_000.0, 6_178_800.0]));
    sandbox.write("e_wind.txt", &log([531_400.0, 6_180_000.0]));
    let run = sandbox.cpt("check p.toml --out out").succeeds();
    assert!(
        run.stdout.contains("takes 5.000 s") && run.stderr.is_empty(),
        "{}{}",
        run.stdout,
        run.stderr
    );

    let json = sandbox.json("out/check.json");
    assert_eq!((&json["findings"][0]["kind"], &json["findings"][1]), (&"cycle".into(), &().into()));
    assert_eq!(
        (&json["points"][1]["name"], &json["points"][1]["availability"]),
        (&"B".into(), &1.0.into())
    );
    let table = sandbox.read("out/wind.csv");
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (rows.len(), rows[0][0], rows[0][1], rows[0][5]),
        (4, "2026-03-01T10:20:00Z", "A", "120")
    );
    for row in rows {
        let [speed, direction]: [f64; 2] = [row[2], row[3]].map(|cell| cell.parse().unwrap());
        // 30 km east of the central meridian at 55.8° N, grid north lies 0.40° east of true north.
        assert!((speed - 10.0).abs() < 0.005 && (direction - 270.40).abs() < 0.02, "{row:?}");
    }
    let first = sandbox.files("out");
    sandbox.cpt("check p.toml --out out").succeeds();
    assert!(first == sandbox.files("out"));
}

#[test]
fn a_project_without_logs_is_refused_with_the_key_to_set() {
    Sandbox::with_plain(LIDARS)
        .cpt("check p.toml --out out")
        .fails_saying(&["p.toml", "lidars[1].data"]);
    let sandbox = Sandbox::with_plain(&LIDARS.replace("'east'", "'east'\ndata = 'gone'"));
    sandbox.cpt("check p.toml --out out").fails_saying(&["gone", "lidars[2].data"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn the_demos_invented_logs_have_one_blocked_beam_to_find() {
    let sandbox = Sandbox::new();
    sandbox.cpt("demo d --logs").succeeds();
    let run = sandbox.cpt("check d/invented_campaign.toml --out out").succeeds();
    assert!(run.stdout.starts_with("These logs are invented."));
    let findings = sandbox.json("out/check.json")["findings"].clone();
    assert_eq!((&findings[0]["kind"], &findings[1]), (&"blocked".into(), &().into()), "{findings}");
    sandbox.cpt("demo d --logs").fails_saying(&["invented_campaign.toml", "exists already"]);
}
