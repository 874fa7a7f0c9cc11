//! Real WindScanner logs of the Kassel 2016 experiment. No two lidars' are of the same time.

use gdal::DriverManager;

use super::*;
use crate::check::check;
use crate::geometry::{Bounds, Crs, Grid, Xy, Xyz};
use crate::plan::Planner;
use crate::progress::Progress;
use crate::project::{ElevationSource, Lidar, Paths, Turbine};
use crate::site::Network;
use crate::testing::reference_data;

const WS4: (&str, Xyz) = ("ws4", Xy::new(510_686.85, 5_687_916.63).with_z(287.4));
const WS5: (&str, Xyz) = ("ws5", Xy::new(511_044.39, 5_689_538.29).with_z(277.7));
const WS7: (&str, Xyz) = ("ws7", Xy::new(513_640.85, 5_692_217.07).with_z(285.2));
const WS8: (&str, Xyz) = ("ws8", Xy::new(517_029.65, 5_690_931.40).with_z(315.7));

/// Checks the lidars against a plan of these points, over ground that is in nobody's way.
fn checked(lidars: &[(&str, Xyz)], points: Vec<(String, Xyz)>) -> Outcome {
    let Sample { mut project, folder } = Sample::new();
    let grid = Grid::covering(Bounds::at(WS5.1.xy()).grown(12_000.0), 200.0).unwrap();
    let (path, driver) =
        (folder.path().join("low.tif"), DriverManager::get_driver_by_name("GTiff").unwrap());
    let mut ground =
        driver.create_with_band_type::<f32, _>(&path, grid.columns, grid.rows, 1).unwrap();
    ground.set_geo_transform(&grid.geo_transform()).unwrap();
    ground.set_spatial_ref(&Crs::from_epsg(32632).spatial_ref().unwrap()).unwrap();
    ground.rasterband(1).unwrap().fill(200.0, None).unwrap();
    drop(ground);

    project.crs = Some("EPSG:32632".into());
    (project.site.elevation, project.site.resolution_m) =
        (ElevationSource::Files(vec![path]), 200.0);
    let limits = &mut project.limits;
    (limits.range_m, limits.max_elevation_deg, limits.min_intersection_deg) = (4000.0, 15.0, 20.0);
    limits.earth_curvature = false;
    let turbine = |(name, Xyz { x, y, z })| Turbine { name, x, y, hub_height_m: None, z: Some(z) };
    project.turbines.list = points.into_iter().map(turbine).collect();
    let lidar = |&(name, at): &(&str, Xyz)| Lidar {
        z: Some(at.z),
        data: Some(Paths(vec![reference_data("measured/windscanner").join(name)])),
        ..Lidar::new(name.into(), at.xy(), 1)
    };
    project.lidars = lidars.iter().map(lidar).collect();
    let plan = Planner::new(Network::offline()).plan(&project, &Progress::default()).unwrap();
    check(&plan, &Progress::default()).unwrap()
}

fn virtual_masts() -> Vec<(String, Xyz)> {
    let table = std::fs::read_to_string(reference_data("sites/kassel_beams.csv")).unwrap();
    let point = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let [x, y, z] = [1, 2, 3].map(|column| cells[column].parse().unwrap());
        (cells[0].to_owned(), Xyz { x, y, z })
    };
    table.lines().skip(1).map(point).collect()
}

/// The point along a beam of azimuth, elevation and range.
fn along(
    (_, from): (&str, Xyz),
    name: &str,
    [azimuth, elevation, range_m]: [f64; 3],
) -> (String, Xyz) {
    let ((east, north), (up, level)) =
        (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    let place = Xy::new(from.x + range_m * level * east, from.y + range_m * level * north);
    (name.into(), place.with_z(from.z + range_m * up))
}

fn kinds(outcome: &Outcome) -> Vec<(&str, &str)> {
    outcome.findings.iter().map(|finding| (finding.kind.name(), &*finding.lidar)).collect()
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn ws5_is_clean_and_ws4_nearly_all_noise() {
    let outcome = checked(&[WS4, WS5], virtual_masts());
    let expected = [("clock", "ws4"), ("no_signal", "ws4"), ("overlap", "ws4"), ("cycle", "ws4")];
    assert_eq!(kinds(&outcome), expected);
    for (lidar, availability) in outcome.lidars.iter().zip([0.0..=0.04, 0.98..=1.0]) {
        assert_eq!((lidar.beams.len(), lidar.on_plan.rays), (12, lidar.logged.rays));
        assert!((lidar.cycle_s().unwrap() - 28.503).abs() < 0.0015);
        let sum: f64 = lidar.beams.iter().map(|beam| lidar.availability(beam)).sum();
        assert!(availability.contains(&(sum / 12.0)), "{sum}");
    }
}

/// The expected values are plain means of the file's columns.
#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn ws5_alone_gives_the_means_of_its_first_file() {
    let outcome = checked(&[WS5], virtual_masts());
    assert_eq!(kinds(&outcome), [("cycle", "ws5")]);
    assert!(outcome.availability() > 0.98);
    let expected = [
        ("M1-low", 21, -3.2004, -11.2458),
        ("M5-high", 22, 4.6668, -5.7314),
        ("M6-high", 21, 7.1756, -7.4160),
    ];
    for (point, samples, radial_mps, cnr_db) in expected {
        let period = outcome.lidars[0].beam_to(point).unwrap().periods[0];
        assert_eq!(period.samples, samples);
        assert!(
            (period.radial_mps - radial_mps).abs() < 1e-4 && (period.cnr_db - cnr_db).abs() < 1e-4
        );
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn real_echoes_block_only_what_lies_behind_them_and_cloud_is_none() {
    let cases = [
        (WS7, [176.31, 3.13, 1819.0], Some(2213.0), false),
        (WS8, [268.4, 0.42, 2939.0], Some(3643.0), false),
        (WS8, [257.72, 10.79, 3551.0], None, false),
        (WS8, [289.58, 12.73, 3583.0], None, false),
        (WS8, [289.58, 0.1, 3643.0], None, false),
        (WS4, [67.73, 1.1, 2887.0], Some(2410.0), true),
    ];
    for (lidar, beam, echo_m, blocks) in cases {
        let outcome = checked(&[lidar], vec![along(lidar, "P", beam)]);
        let targets = outcome.lidars[0].beams[0].hard_targets();
        let found_m: Vec<f64> = targets.iter().map(|target| target.range_m.value()).collect();
        assert_eq!(found_m.len(), usize::from(echo_m.is_some()), "{beam:?}: {found_m:?}");
        assert!(echo_m.is_none_or(|echo_m: f64| (found_m[0] - echo_m).abs() < 20.0), "{found_m:?}");
        assert_eq!(kinds(&outcome).contains(&("blocked", lidar.0)), blocks);
    }
}
