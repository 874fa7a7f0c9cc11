//! `cpt convert`.

use netcdf_reader::NcFile;

use crate::sandbox::{LIDARS, Sandbox};

/// Two rays that start at 2026-03-01T10:00:00Z and two seconds later, and a third that is cut.
const LOG: &str = "\
0;1;0;49;3855204000.000;3855204001.500;370.000;1.500;100;-5.000;-10.000;0.500;150;2.500;-11.000;0.500
0;2;50;99;3855204002.000;3855204003.500;-20.000;2.500;100;-4.000;-12.000;0.500;150;3.500;-13.000;0.500
0;3;100;149;3855204004.000;3855204005.500;10.000;1.500;100;-3.0";
const START_S: f64 = 1_772_359_200.0;

fn values(file: &NcFile, name: &str) -> Vec<f64> {
    file.read_variable_as_f64(name).unwrap().into_iter().collect()
}

#[test]
fn logs_become_one_file_and_what_is_left_out_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a_wind.txt", LOG);
    let run = sandbox.cpt("convert a_wind.txt --out new/a.nc").succeeds();
    assert!(
        run.stdout.starts_with("2 rays at 2 ranges from 1 file (WindScanner)"),
        "{}",
        run.stdout
    );
    assert_eq!(run.stderr, "warning: 1 ray left out as cut short: a_wind.txt, line 3\n");
    let file = NcFile::open(sandbox.path("new/a.nc")).unwrap();
    assert_eq!(values(&file, "time"), [START_S, START_S + 2.0]);
    assert_eq!(values(&file, "VEL"), [-5.0, 2.5, -4.0, 3.5]);
    assert_eq!(values(&file, "azimuth_angle"), [10.0, 340.0]);
    assert!(values(&file, "position_x")[0].is_nan());
}

#[test]
fn a_project_gives_the_position_the_pointing_and_the_clock() {
    let more = "heading_offset = 90\ntilt_east = 0.25\nclock_offset = -3600\n[metadata]\ncreator = 'Åse'\n";
    let sandbox = Sandbox::with_plain(&format!("instrument.mount_height = 2\n{LIDARS}{more}"));
    sandbox.write("a_wind.txt", LOG);
    let command = "convert a_wind.txt --out a.nc --project p.toml --lidar";
    sandbox.cpt(&format!("{command} east --positive-speed towards")).succeeds();
    let file = NcFile::open(sandbox.path("a.nc")).unwrap();
    let first = |name| values(&file, name)[0];
    assert_eq!(
        ["position_x", "position_y", "position_z"].map(first),
        [531_400.0, 6_180_000.0, 102.0]
    );
    assert_eq!(["yaw", "time", "VEL"].map(first), [90.0, START_S - 3600.0, 5.0]);
    assert!((first("pitch") - 0.25).abs() < 1e-9 && first("roll").abs() < 1e-9);
    let text = |name| file.global_attribute(name).unwrap().value.as_string().unwrap();
    assert_eq!(
        ["creator", "linked_lidars", "coordinate_system"].map(text),
        ["Åse", "south", "EPSG:32630"]
    );

    sandbox.cpt(&format!("{command} west")).fails_saying(&["\"west\"", "\"south\", \"east\""]);
    sandbox.cpt("convert t.csv --out b.nc").fails_saying(&["t.csv", "not a lidar's log"]);
    assert_eq!(sandbox.cpt("convert a_wind.txt --out b.nc --lidar east").code, Some(2));
    assert!(!sandbox.path("b.nc").exists());
}
