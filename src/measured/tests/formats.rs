//! What each text format means.

use std::io::Write;

use super::invented::{Folder, START_S, hpl, ray, rtd, scn, sta, wind_file};
use super::{assert_near, read, read_with};
use crate::measured::{Account, Ray, Reading};

/// The name says nothing, so that the content must.
fn read_text(text: impl AsRef<[u8]>, reading: &Reading) -> (Vec<Ray>, Account) {
    let folder = Folder::new();
    read_with(&[folder.write("log", text)], reading).unwrap()
}

fn plainly(text: impl AsRef<[u8]>) -> Vec<Ray> {
    read_text(text, &Reading::default()).0
}

fn ranges_m(ray: &Ray) -> Vec<f32> {
    ray.gates.iter().map(|gate| gate.range_m).collect()
}

#[test]
fn both_forms_of_a_wind_scanner_row_give_the_same_ray() {
    let tail = "3855203998.500;3855204000.000;730.000;1.500;100;-5.000;-10.000;0.500;150;-4.875;-11.000;0.500";
    let expected = [Ray { gates: ray(0).gates[..2].to_vec(), ..ray(0) }];
    assert_eq!(plainly(format!("0;7;350;399;{tail}\n")), expected);
    assert_eq!(plainly(format!("\u{feff}350;399;{tail};\r\n")), expected);
    assert_eq!(plainly(format!("350;399;{}\n", tail.replace('.', ","))), expected);
}

#[test]
fn halo_hours_find_their_day_on_both_sides_of_midnight() {
    let midnight_s = START_S - 36_000.0;
    let seconds = |start, hours: &[f64]| -> Vec<f64> {
        let rays = plainly(hpl(start, "Stare", hours.to_vec()));
        rays.iter().map(|ray| (ray.end_s - midnight_s).round()).collect()
    };
    assert_eq!(seconds("20260301 00:00:00.50", &[23.99972, 0.0005]), [-1.0, 2.0]);
    assert_eq!(seconds("20260228 23:59:58.00", &[23.99972, 0.0005]), [-1.0, 2.0]);
    assert_eq!(seconds("20260301 01:00:00.00", &[1.0, 20.0]), [3600.0, 72_000.0]);
    // Two days in several pieces.
    let hours: Vec<f64> = (0..4800).map(|step| f64::from(step % 2400) / 100.0).collect();
    let expected: Vec<f64> = (0..4800).map(|step| f64::from(step) * 36.0).collect();
    assert_eq!(seconds("20260301 00:00:00.00", &hours), expected);
}

#[test]
fn overlapping_halo_gates_are_assumed_until_the_header_or_a_setting_decides() {
    let text = |scan| hpl("20260301 10:00:00.00", scan, [10.0]);
    let (plain, account) = read_text(text("Stare"), &Reading::default());
    assert_eq!((ranges_m(&plain[0]), account.warnings), (vec![15.0, 45.0, 75.0], vec![]));
    assert_eq!((plain[0].azimuth_deg, plain[0].gates[1].width_mps), (0.0, 0.7643));
    assert_near(plain[0].gates[1].cnr_db, -10.0, 1e-5);

    let overlapping = text("Stare - overlapping");
    let (assumed, account) = read_text(&overlapping, &Reading::default());
    assert_eq!(ranges_m(&assumed[0]), [15.0, 18.0, 21.0]);
    assert!(account.warnings[0].contains("3 m apart; set gate_spacing"));
    let (set, account) =
        read_text(&overlapping, &Reading { gate_spacing_m: Some(1.5), ..Reading::default() });
    assert_eq!((ranges_m(&set[0]), account.warnings), (vec![15.0, 16.5, 18.0], vec![]));
    let stated = overlapping.replace("****", "Range = Gate length / 2 + (range gate x 6)\r\n****");
    assert_eq!(ranges_m(&plainly(stated)[0]), [15.0, 21.0, 27.0]);
}

#[test]
fn a_galion_s_sign_and_gates_are_assumed_until_settings_decide() {
    let (rays, account) = read_text(scn(2), &Reading::default());
    assert_eq!((rays.len(), account.warnings.len()), (2, 2));
    assert_eq!((rays[1].end_s, rays[1].gates[2].speed_mps), (START_S + 1.25, 2.25));
    assert_eq!(
        rays[0].gates.iter().map(|gate| gate.rejected).collect::<Vec<_>>(),
        [true, true, false, false]
    );

    let reading = Reading {
        clock_offset_s: -3600.0,
        positive_towards: Some(true),
        gate_spacing_m: Some(18.0),
    };
    let (rays, account) = read_text(scn(2), &reading);
    assert_eq!((ranges_m(&rays[0]), account.warnings), (vec![9.0, 27.0, 45.0, 63.0], vec![]));
    assert_eq!((rays[1].end_s, rays[1].gates[2].speed_mps), (START_S - 3598.75, -2.25));
}

#[test]
fn a_profiler_s_rays_get_slant_ranges_utc_and_the_common_sign() {
    let rays = plainly(rtd());
    let angles: Vec<_> = rays.iter().map(|ray| (ray.azimuth_deg, ray.elevation_deg)).collect();
    assert_eq!(angles, [(0.0, 60.0), (90.0, 60.0), (180.0, 60.0), (270.0, 60.0), (0.0, 90.0)]);
    assert_near(rays[0].gates[1].range_m, 160.0 / 3f64.sqrt(), 1e-4);
    assert_eq!((rays[0].end_s, ranges_m(&rays[4])), (START_S + 0.5, vec![40.0, 80.0]));
    let [low, high] = rays[1].gates[..] else { panic!("not two gates") };
    assert_eq!((low.speed_mps, low.rejected, high.rejected), (-2.25, false, true));
}

#[test]
fn a_profiler_s_means_last_their_interval_and_give_way_to_its_single_rays() {
    let means = plainly(sta());
    assert_eq!((means.len(), means[0].start_s, means[0].end_s), (3, START_S, START_S + 120.0));
    let (gate, wind) = (means[0].gates[1], means[0].winds[1]);
    assert_eq!((gate.range_m, gate.speed_mps, gate.cnr_db), (80.0, -0.5, -14.0));
    assert_eq!((wind.speed_mps, wind.speed_std_mps, wind.availability_percent), (6.2, 0.75, 97.0));

    let folder = Folder::new();
    folder.write("a.sta", sta());
    folder.write("a.rtd", rtd());
    let (rays, account) = read(&folder.path());
    assert_eq!(rays.len(), 5);
    assert!(account.warnings.iter().any(|warning| warning.contains("a.sta: it holds means")));
}

#[test]
fn a_packed_log_is_read_as_far_as_it_goes() {
    let rays: Vec<Ray> = (0..2000).map(ray).collect();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(wind_file(rays.clone()).as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(plainly(&packed), rays);

    let (first, account) = read_text(&packed[..packed.len() / 2], &Reading::default());
    assert!(first.len() > 500 && rays.starts_with(&first));
    assert!(account.warnings[0].contains("cut short"), "{account:?}");
}
