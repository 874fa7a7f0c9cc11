//! Writing e-WindLidar NetCDF, and reading NetCDF.

use std::fs;
use std::path::{Path, PathBuf};

use netcdf_reader::NcFile;

use super::invented::{Folder, START_S, hpl, ray, rtd, scn, sta, wind_file};
use super::{read, read_with};
use crate::error::Result;
use crate::measured::{Gate, Ray, Reading, convert};
use crate::progress::Progress;
use crate::testing::fixture;

fn convert_to(out: &Path, log: PathBuf, reading: &Reading) -> Result<()> {
    convert(&[log], reading, None, out, &Progress::default()).map(drop)
}

#[test]
fn a_converted_file_gives_the_rays_of_its_logs_with_the_same_settings() {
    let other_gates = |number| Ray {
        gates: ray(number)
            .gates
            .iter()
            .map(|&it| Gate { range_m: it.range_m + 50.0, ..it })
            .collect(),
        ..ray(number)
    };
    let changing = wind_file((0..2000).map(ray).chain((2000..2500).map(other_gates)));
    let folder = Folder::new();
    let out = folder.path().join("out.nc");
    let set =
        Reading { clock_offset_s: -3600.0, positive_towards: Some(true), gate_spacing_m: None };
    for text in [changing, hpl("20260301 10:00:00.00", "Stare", [10.0, 10.1]), scn(3), rtd(), sta()]
    {
        let log = folder.write("log", text);
        convert_to(&out, log.clone(), &set).unwrap();
        let shown = |path: &PathBuf| {
            format!("{:?}", read_with(std::slice::from_ref(path), &set).unwrap().0)
        };
        assert!(shown(&out) == shown(&log), "{:.600}\n{:.600}", shown(&out), shown(&log));
    }
}

#[test]
fn the_kind_of_scan_follows_from_the_angles() {
    let folder = Folder::new();
    let scan_type = |angles: fn(f64) -> (f64, f64)| {
        let aimed = |number| {
            let (azimuth_deg, elevation_deg) = angles(number as f64);
            Ray { azimuth_deg, elevation_deg, ..ray(number) }
        };
        let out = folder.path().join("out.nc");
        convert_to(&out, folder.write("log", wind_file((0..30).map(aimed))), &Reading::default())
            .unwrap();
        NcFile::open(out).unwrap().read_variable::<i32>("scan_type").unwrap().sum()
    };
    assert_eq!(scan_type(|n| ([10.0, 17.0, 50.0][n as usize % 3], 2.0)), 0);
    assert_eq!(scan_type(|_| (10.0, 2.0)), 1);
    assert_eq!(scan_type(|n| (60.0 * n, 75.0)), 3);
    assert_eq!(scan_type(|n| (350.0 + 2.0 * n, 5.0)), 4);
    assert_eq!(scan_type(|n| (37.0, n / 2.0)), 5);
}

#[test]
fn converting_replaces_only_its_own_file_and_leaves_nothing_when_it_fails() {
    let folder = Folder::new();
    let log = folder.write("log", wind_file((0..3).map(ray)));
    let out = folder.path().join("all.nc");
    for _ in 0..2 {
        let converted =
            convert(&[folder.path()], &Reading::default(), None, &out, &Progress::default());
        assert_eq!(converted.unwrap().account.files, 1);
    }
    let foreign = folder.write("scan.nc", fs::read(fixture("logs/windcube-scan.nc")).unwrap());
    let notes = folder.write("notes", "none");
    for (target, source) in [(&out, &out), (&out, &notes), (&foreign, &log), (&notes, &log)] {
        let before = fs::read(target).unwrap();
        assert!(convert_to(target, source.clone(), &Reading::default()).is_err());
        assert_eq!(fs::read(target).unwrap(), before);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

/// The file is `ncgen -4` of the .cdl beside it.
#[test]
fn a_windcube_scan_file_may_have_several_sweeps_and_its_time_reference_in_the_root() {
    let (rays, account) = read(&fixture("logs/windcube-scan.nc"));
    let times_s: Vec<_> =
        rays.iter().map(|ray| (ray.start_s - START_S, ray.end_s - START_S)).collect();
    assert_eq!(times_s, [(0.5, 1.0), (1.5, 2.0), (9.0, 10.0)]);
    let gates = |ray: &Ray| {
        ray.gates.iter().map(|it| (it.range_m, it.speed_mps, it.rejected)).collect::<Vec<_>>()
    };
    assert_eq!(gates(&rays[1]), [(100.0, 3.5, false), (150.0, -40.0, true)]);
    assert_eq!(gates(&rays[2]), [(52.0, 1.25, false)]);
    assert_eq!(account.warnings, ["1 ray left out as cut short: windcube-scan.nc, ray 3"]);
}
