//! Real files, against what other programs (Lidaco, doppy) and the instruments themselves give.

use std::path::PathBuf;

use super::{assert_near, read, read_with};
use crate::measured::time::parse_time;
use crate::measured::{Gate, Logs, Ray, Reading, Spread, WindSum};
use crate::progress::Progress;
use crate::testing::reference_data;

fn real(name: &str) -> PathBuf {
    reference_data("measured").join(name)
}

fn mean(rays: &[Ray], value: fn(&Gate) -> f32) -> f64 {
    let values = rays.iter().flat_map(|ray| &ray.gates).map(|gate| f64::from(value(gate)));
    values.filter(|value| !value.is_nan()).collect::<Spread>().mean()
}

#[track_caller]
fn assert_shape(rays: &[Ray], shape: (usize, usize)) {
    assert_eq!(rays.len(), shape.0);
    assert!(rays.iter().all(|ray| ray.gates.len() == shape.1));
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn wind_scanner_files_give_the_values_of_lidaco() {
    for (name, first, shape, speed, mean_speed, mean_cnr) in [
        ("ws2", "2016-11-19 14:39:59", (599, 77), -0.229, -5.992784, -21.218274),
        ("ws3", "2016-11-28 16:29:59", (600, 97), -0.389, -0.241355, -21.547758),
        ("ws4", "2016-11-16 14:19:58", (252, 84), 8.938, -2.942794, -30.901455),
        (
            "ws5/20161209075000_wind.txt",
            "2016-12-09 07:39:58",
            (253, 84),
            3.218,
            0.527056,
            -7.528145,
        ),
    ] {
        let (rays, account) = read(&real("windscanner").join(name));
        assert_shape(&rays, shape);
        assert_eq!(account.warnings, [""; 0]);
        assert_eq!(Some(rays[0].start_s.floor()), parse_time(first));
        assert_near(rays[10].gates[5].speed_mps, speed, 1e-6);
        assert_near(mean(&rays, |gate| gate.speed_mps), mean_speed, 1e-5);
        assert_near(mean(&rays, |gate| gate.cnr_db), mean_cnr, 1e-5);
    }
    let (short_form, _) = read(&real("windscanner/ws3"));
    assert_near(short_form[0].azimuth_deg, 56174.966 - 156.0 * 360.0, 1e-9);
    assert_eq!((short_form[0].elevation_deg, short_form[0].gates[0].range_m), (5.601, 200.0));
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_system_files_give_the_clock_and_the_place() {
    let hours = [("ws2", 1), ("ws3", 1), ("ws4", 1), ("ws5", 0), ("ws7", 1), ("ws8", 0)];
    for (name, hours) in hours {
        let (_, account) = read(&real("windscanner").join(name));
        assert_near(account.clock_lead_s.unwrap(), f64::from(hours) * 3600.0, 20.0);
    }
    for name in ["ws9", "crlf"] {
        assert_eq!(read(&real("windscanner").join(name)).1.warnings, [""; 0]);
    }
    let logs = Logs::open(&[real("windscanner/ws5")], &Reading::default(), &Progress::default());
    let position = logs.unwrap().gps_position().unwrap();
    // The surveyed place, by gdaltransform.
    assert_near(position.lon_deg, 9.15861, 1e-4);
    assert_near(position.lat_deg, 51.35704, 1e-4);

    let (_, mixed) = read(&real("windscanner"));
    assert!(mixed.warnings[0].contains("may be of two lidars"), "{mixed:?}");
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn halo_galion_and_windcube_files_give_the_values_of_other_readers() {
    let scan = |name: &str| format!("windcube-scan/WLS200s-218_2021-{name}.nc");
    let halo = |name: &str| format!("halo/{name}.hpl");
    #[rustfmt::skip]
    let cases = [
        (halo("User5_96_20190308_200500"), "2019-03-08 20:05:03.2316", (528, 150), 15.1091, -0.316923, Some(4485.0)),
        (halo("Stare_199_20210510_00"), "2021-05-10 00:01:25.04", (7, 720), 0.0764, 0.296643, Some(1087.5)),
        (halo("eriswil-2022-12-14-Stare_91_20221214_11"), "2022-12-14 11:00:17.98", (2, 250), -0.344, -0.579728, Some(11976.0)),
        (halo("hyytiala-2023-09-13-Stare_46_20230913_23"), "2023-09-13 23:15:09.3204", (1, 320), -0.0942, 0.109765, Some(9585.0)),
        (halo("soverato-2021-10-01-VAD_194_20210624_170110"), "2021-06-24 17:01:14.59", (2, 400), -0.1529, 2.752919, Some(11985.0)),
        (halo("warsaw-2021-10-01-Stare_213_20211001_18"), "2021-10-01 18:00:23.91", (1, 3000), -0.4204, -2.782014, Some(9042.0)),
        (halo("warsaw-2022-12-13-Stare_213_20221213_04"), "2022-12-13 04:00:23.34", (2, 333), -0.1911, -0.118735, Some(9975.0)),
        ("galion".into(), "2017-06-06 05:57:02.531", (288, 42), -0.173559, 0.367067, Some(1245.0)),
        (scan("03-31_13-01-06_dbs_232_25m"), "2021-03-31 13:01:06.457", (5, 126), 2.47, 1.174063, None),
        (scan("03-31_13-26-48_fixed_175_25m"), "2021-03-31 13:26:48.211", (60, 66), 2.93, 0.620101, None),
        (scan("05-13_12-00-03_fixed_385_50m"), "2021-05-13 12:00:03.719", (1, 137), 2.93, -0.654161, None),
        (scan("03-31_13-20-58_ppi_274_100m"), "2021-03-31 13:20:58.594", (9, 146), 3.63, 3.538638, None),
        ("windcube-scan/cfrad.20210630_152022_WLS200s-181_133_PPI_50m.nc".into(), "2021-06-30 15:20:22.627", (360, 80), -3.11, -0.747968, None),
        ("lidaco-netcdf/ws5_20161209075000.nc".into(), "2016-12-09 07:39:59", (253, 84), 2.317, 0.527056, Some(2483.0)),
    ];
    for (name, first, shape, speed, mean_speed, last_range_m) in cases {
        println!("{name}");
        let (rays, account) = read(&real(&name));
        assert_shape(&rays, shape);
        assert_eq!(account.left_out, u64::from(name.contains("warsaw-2021")), "{account:?}");
        assert_near(rays[0].end_s, parse_time(first).unwrap(), 0.001);
        assert_near(rays[0].gates[5].speed_mps, speed, 1e-5);
        assert_near(mean(&rays, |gate| gate.speed_mps), mean_speed, 1e-5);
        assert!(last_range_m.is_none_or(|range_m| rays[0].gates[shape.1 - 1].range_m == range_m));
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_beams_of_a_windcube_scan_give_its_own_wind() {
    let (rays, _) = read(&real("windcube-scan/WLS200s-218_2021-03-31_13-01-06_dbs_232_25m.nc"));
    assert_eq!(rays.iter().flat_map(|ray| &ray.gates).filter(|gate| !gate.rejected).count(), 267);
    let component = |share: fn(f64) -> f64| {
        let along =
            |ray: &Ray| f64::from(ray.gates[10].speed_mps) * share(ray.azimuth_deg.to_radians());
        let inclined = rays.iter().filter(|ray| ray.elevation_deg < 80.0);
        inclined.map(along).sum::<f64>() / (2.0 * 75f64.to_radians().cos())
    };
    let (east, north, own) = (component(f64::sin), component(f64::cos), rays[4].winds[10]);
    assert_near(own.speed_mps, east.hypot(north), 0.01);
    assert_near(own.direction_deg, east.atan2(north).to_degrees() + 180.0, 0.15);
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn what_is_no_log_of_one_lidar_is_refused_by_name() {
    let refusal =
        |name: &str| read_with(&[real(name)], &Reading::default()).unwrap_err().to_string();
    let profile = refusal("halo/Processed_Wind_Profile_254_20240312_000158.hpl");
    assert!(profile.contains("000158.hpl: this is a Halo's processed wind profile"), "{profile}");
    assert!(refusal("windscanner/ws9/20161213181000_system.txt").contains("name its wind file"));
    assert!(refusal("halo").contains("name the files of one lidar"));
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn a_profiler_s_single_rays_give_its_own_statistics() {
    let file = |end: &str| read(&real(&format!("windcube-profiler/WLS71460_2022_02_05__22_{end}")));
    let ((rays, account), (means, _)) = (file("23_11.rtd"), file("24_00.sta"));
    assert_eq!(account.warnings, [""; 0]);
    assert_eq!(format!("{:?}", file("24_00.sta.7z").0), format!("{means:?}"));
    let mut compared = 0;
    for (mean, height) in means.iter().flat_map(|mean| (0..13).map(move |height| (mean, height))) {
        let within = rays.iter().filter(|ray| (mean.start_s..mean.end_s).contains(&ray.end_s));
        let mut sum = WindSum::default();
        for wind in within.map(|ray| ray.winds[height]).filter(|wind| !wind.speed_mps.is_nan()) {
            let (east, north) = f64::from(wind.direction_deg).to_radians().sin_cos();
            sum.add(-east * f64::from(wind.speed_mps), -north * f64::from(wind.speed_mps));
        }
        let own = mean.winds[height];
        if let Some(ours) = sum.statistics().filter(|_| !own.speed_mps.is_nan()) {
            assert_near(own.speed_mps, ours.speed_mps, 0.01);
            assert_near(own.direction_deg, ours.direction_deg, 0.01);
            assert!(
                ours.samples == 1
                    || (f64::from(own.speed_std_mps) - ours.speed_std_mps).abs() < 0.01
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 171);
}

/// Also shows that the sign and the scan angle are right.
#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn a_profiler_s_radial_speeds_give_its_own_wind() {
    let (rays, _) = read(&real("windcube-profiler/WLS71460_2022_02_05__22_23_11.rtd"));
    let mut misses_mps = Vec::new();
    let cycles = rays.windows(4).filter(|four| four[3].azimuth_deg == 270.0);
    for (cycle, height) in cycles.flat_map(|cycle| (0..13).map(move |height| (cycle, height))) {
        let along = |beam: usize| {
            f64::from(cycle[beam].gates[height].speed_mps - cycle[beam + 2].gates[height].speed_mps)
        };
        let [north, east] =
            [0, 1].map(|beam| along(beam) / (2.0 * cycle[0].elevation_deg.to_radians().cos()));
        let own = cycle[3].winds[height];
        let (sin, cos) = f64::from(own.direction_deg).to_radians().sin_cos();
        misses_mps.push(
            (east + sin * f64::from(own.speed_mps)).hypot(north + cos * f64::from(own.speed_mps)),
        );
    }
    misses_mps.retain(|miss_mps| !miss_mps.is_nan());
    misses_mps.sort_by(f64::total_cmp);
    assert!(misses_mps.len() > 100 && misses_mps[misses_mps.len() / 2] < 0.01, "{misses_mps:.3?}");
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn lidaco_s_file_of_means_ends_its_first_interval_at_ten_past_midnight() {
    let (means, _) = read(&real("lidaco-netcdf/WLS7-164_2016_11_24_sta.nc"));
    assert_shape(&means, (144, 10));
    assert_eq!(
        (Some(means[0].start_s), means[0].end_s - means[0].start_s),
        (parse_time("2016-11-24"), 600.0)
    );
    assert_eq!((means[0].gates[9].range_m, means[0].winds.len()), (290.0, 10));
}
