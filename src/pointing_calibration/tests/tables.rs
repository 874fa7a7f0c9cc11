use std::fs;

use super::scans::{raster, spot};
use super::*;
use crate::measured::write_wind_scanner_row;
use crate::plan::testing::Sample;
use crate::plan::{Analysis, Planner};
use crate::progress::Progress;
use crate::project::{North, Target};
use crate::site::Network;

/// Targets round the sample's first lidar, as far east and north of it, and so high above it.
const OFFSETS_M: [[f64; 3]; 5] = [
    [0.0, 2500.0, 90.0],
    [1200.0, 300.0, 40.0],
    [800.0, -400.0, 25.0],
    [-300.0, -500.0, 60.0],
    [-1500.0, 100.0, 15.0],
];

fn sample() -> (Sample, Analysis) {
    let mut sample = Sample::new();
    sample.project.instrument.north = North::True;
    sample.project.lidars[0].z = Some(102.0);
    let target = |(number, [east_m, north_m, up_m]): (u32, [f64; 3])| {
        let Xy { x, y } = Sample::at(east_m, north_m - 1500.0);
        Target { name: format!("K{number}"), x, y, height_m: Some(2.0 + up_m), z: None }
    };
    sample.project.targets = (1..).zip(OFFSETS_M).map(target).collect();
    let analysis =
        Planner::new(Network::offline()).analysis(&sample.project, &Progress::default()).unwrap();
    (sample, analysis)
}

/// With the Earth's curvature, and from true north: the convergence is 0.4781° · sin 55.764°.
fn angles_deg([east_m, north_m, up_m]: [f64; 3]) -> [f64; 2] {
    let distance_m = east_m.hypot(north_m);
    let rise_m = up_m - 0.87 * distance_m.powi(2) / (2.0 * 6_371_000.0);
    shown_deg(
        TRUTH,
        east_m.atan2(north_m).to_degrees() + 0.3953,
        rise_m.atan2(distance_m).to_degrees(),
    )
}

fn calibrate((sample, analysis): &(Sample, Analysis), table: &str) -> Result<Calibration> {
    let path = sample.folder.path().join("targets.csv");
    fs::write(&path, table).unwrap();
    let station = Station::named("ws1", analysis)?;
    Calibration::of(&station, &Observations::read(&path, &station, &Progress::default())?)
}

fn assert_true_to(calibration: &Calibration, tolerance_deg: f64) {
    let errors_deg = errors_deg(calibration);
    assert!(errors_deg.iter().all(|error| error.unwrap() < tolerance_deg), "{errors_deg:?}");
}

#[test]
fn a_table_gives_the_pointing_from_true_north_on_a_curved_earth_in_either_notation() {
    let site = sample();
    let rows = (site.0.project.targets.iter().zip(OFFSETS_M)).map(
        |(Target { name, x, y, .. }, offset_m)| {
            let ([azimuth_deg, elevation_deg], z) = (angles_deg(offset_m), 102.0 + offset_m[2]);
            format!(
                "{name},{x:.3},{y:.3},{z:.3},{azimuth_deg:.3},{:.3}\n",
                elevation_deg.rem_euclid(360.0)
            )
        },
    );
    let rows: String = rows.collect();
    let german = rows.replace(',', ";").replace('.', ",");
    for table in [
        format!("name,x,y,z,azimuth,elevation\n{rows}"),
        format!(
            "Survey of 3 May\nTarget;Easting (m);Northing (m);Altitude;Azimut (°);Elevation_deg\n{german}"
        ),
    ] {
        let calibration = calibrate(&site, &table).unwrap();
        assert_true_to(&calibration, 0.0006);
        assert_eq!((calibration.residuals.len(), calibration.warnings), (5, vec![]));
    }
}

#[test]
fn the_projects_targets_and_the_logs_of_scans_are_enough() {
    let site = sample();
    let mut table = "name,scan\n".to_owned();
    for (number, offset_m @ [east_m, north_m, up_m]) in (1..=4).zip(OFFSETS_M) {
        let [azimuth_deg, elevation_deg] = angles_deg(offset_m);
        let range_m = east_m.hypot(north_m).hypot(up_m) + 4.0;
        let (rays, mut log) = (
            raster([azimuth_deg - 0.13, elevation_deg + 0.05], range_m, 0.0, spot(0.13, -0.05)),
            String::new(),
        );
        (1..).zip(&rays).for_each(|(counter, ray)| write_wind_scanner_row(&mut log, counter, ray));
        fs::write(site.0.folder.path().join(format!("m{number}_wind.txt")), log).unwrap();
        table += &format!("K{number},m{number}_wind.txt\n");
    }
    let calibration = calibrate(&site, &(table + "K5,\n")).unwrap();
    assert_true_to(&calibration, 0.003);
    assert!((calibration.range_offset.unwrap().value_m + 4.0).abs() < 1.0);
    assert_eq!(
        calibration.warnings,
        ["These targets have no angles and no scan, and are left out: K5."]
    );
}

#[test]
fn a_bad_table_is_refused_with_its_file_its_place_and_a_cure() {
    let site = sample();
    let header = "name,x,y,z,azimuth,elevation,uncertainty\n";
    let row = |row: &str| format!("{header}K1,,,,10,2,\n{row}\n");
    for (table, words) in [
        ("name,x,y,z,azimuth\nA,1,2,3,4\n".to_owned(), "no column elevation"),
        ("name,azimuth (mrad),elevation\nK1,1,2\n".to_owned(), "in degrees"),
        ("name,az,azimuth,elevation\nK1,1,1,2\n".to_owned(), "mean the same"),
        (row("A,530000,6180000,,10,2,"), "line 3: the position of target A"),
        (row("K2,,,,north,2,"), "line 3: the azimuth is \"north\""),
        (row("K2,,,,10,,"), "line 3: only one"),
        (row("K2,,,,10,120,"), "zenith"),
        (row("K2,,,,10,2,0"), "line 3: the uncertainty"),
        (row("A,-2.52,55.76,150,10,2,"), "working system"),
        (format!("{header}K1,,,,10,70,\n"), "leans by more than"),
        (format!("{header}K1,530000,6180000,150,,,\n"), "no target has been observed"),
    ] {
        let error = calibrate(&site, &table).unwrap_err().to_string();
        assert!(error.contains("targets.csv") && error.contains(words), "{words}: {error}");
    }
    let error = Station::named("ws3", &site.1).err().unwrap();
    assert!(error.to_string().contains(r#"name one of "ws1", "ws2""#), "{error}");
}

#[test]
fn a_lidar_is_told_which_targets_it_sees_and_whether_they_are_enough() {
    let (mut sample, analysis) = sample();
    let lidar = Lidar { pointing: TRUTH, ..Station::named("ws1", &analysis).unwrap().lidar };
    let at =
        |name: &str, Xy { x, y }| Target { name: name.into(), x, y, height_m: Some(30.0), z: None };
    let targets = &mut sample.project.targets;
    targets.extend([
        at("Behind the knoll", Sample::at(-900.0, 0.0)),
        at("Abroad", Sample::at(9e4, 0.0)),
    ]);

    let survey = TargetSurvey::of(analysis.scene(), &lidar, targets);
    assert_eq!(survey.in_sight().count(), 5);
    for (view, offset_m) in survey.in_sight().zip(OFFSETS_M) {
        let (beam, [azimuth_deg, elevation_deg]) = (view.shown.unwrap(), angles_deg(offset_m));
        assert!(
            (beam.azimuth_deg - azimuth_deg).abs() < 5e-4
                && (beam.elevation_deg - elevation_deg).abs() < 5e-4
        );
    }
    assert!(survey.views[5].visibility.in_words().starts_with("Hidden: blocked by terrain"));
    assert!(matches!(survey.views[6].visibility, Visibility::Unknown(_)));
    assert!(
        survey.is_well_spread()
            && survey.in_words().starts_with("ws1 sees 5 of 7 targets. They are spread well")
    );

    let one = TargetSurvey::of(analysis.scene(), &lidar, &targets[..1]);
    assert!(
        !one.is_well_spread()
            && one.in_words().ends_with("towards about 120° and 240° from north.")
    );
}
