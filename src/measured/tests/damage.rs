//! Every reader on cut and on damaged copies of a log. `CPT_FUZZ_ROUNDS` sets the number of copies.

use std::fs;

use fastrand::Rng;

use super::invented::{Folder, hpl, ray, rtd, scn, sta, wind_file};
use super::{read, read_with};
use crate::input::fuzz::damage;
use crate::measured::{Reading, convert};
use crate::progress::Progress;
use crate::testing::{fixture, reference_data};

fn texts() -> [String; 5] {
    let halo = hpl("20260301 10:00:00.00", "Stare", [10.0, 10.001, 10.002]);
    [wind_file((0..4).map(ray)), halo, scn(4), rtd(), sta()]
}

#[test]
fn a_log_cut_at_any_byte_gives_only_whole_rays_and_says_so() {
    let folder = Folder::new();
    for text in texts() {
        // NaN is not equal to itself, but its text is.
        let shown = |rays: &[_]| rays.iter().map(|ray| format!("{ray:?}")).collect::<Vec<_>>();
        let whole = shown(&read(&folder.write("log", &text)).0);
        let mut count = 0;
        for length in text.len() * 3 / 4..=text.len() {
            let cut = &text.as_bytes()[..length];
            let (rays, account) = read(&folder.write("log", cut));
            assert!(
                whole.starts_with(&shown(&rays)) && rays.len() >= count,
                "{}",
                cut.escape_ascii()
            );
            let is_within_a_line = text.as_bytes().get(length).is_some_and(u8::is_ascii_digit);
            assert!(
                !is_within_a_line || account.left_out == 1 || cut.ends_with(b"\n"),
                "{}",
                cut.escape_ascii()
            );
            count = rays.len();
        }
        assert_eq!(count, whole.len());
    }
}

fn fuzz(sample: &[u8], usual_rounds: u32) {
    let rounds =
        std::env::var("CPT_FUZZ_ROUNDS").map_or(usual_rounds, |text| text.parse().unwrap());
    let (folder, mut random, mut survivors) = (Folder::new(), Rng::with_seed(1983), 0);
    let is_text = str::from_utf8(sample).is_ok();
    for _ in 0..rounds {
        let mut bytes = sample.to_vec();
        if is_text {
            bytes = damage(&mut random, sample);
        } else {
            // Damage that moves the rest of a binary file would never get past its header.
            (0..random.usize(1..4))
                .for_each(|_| bytes[random.usize(..sample.len())] = random.u8(..));
        }
        let Ok((rays, _)) = read_with(&[folder.write("log", bytes)], &Reading::default()) else {
            continue;
        };
        assert!(rays.is_sorted_by_key(|ray| ray.end_s));
        for ray in &rays {
            assert!((0.0..360.0).contains(&ray.azimuth_deg) && ray.start_s <= ray.end_s);
            assert!(
                ray.gates
                    .iter()
                    .all(|gate| gate.range_m.is_finite() && !gate.speed_mps.is_infinite())
            );
            assert!(ray.winds.is_empty() || ray.winds.len() == ray.gates.len());
        }
        survivors += 1;
    }
    assert!(survivors > 0, "no copy got past the first check");
}

#[test]
fn damaged_text_logs_are_refused_or_sound() {
    texts().iter().for_each(|text| fuzz(text.as_bytes(), 300));
}

#[test]
fn damaged_netcdf_files_are_refused_or_sound() {
    let folder = Folder::new();
    let (log, out) = (folder.write("log", rtd()), folder.path().join("own.nc"));
    convert(&[log], &Reading::default(), None, &out, &Progress::default()).unwrap();
    fuzz(&fs::read(out).unwrap(), 300);
    fuzz(&fs::read(fixture("logs/windcube-scan.nc")).unwrap(), 150);
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn damaged_real_binary_files_are_refused_or_sound() {
    for name in [
        "lidaco-netcdf/WLS7-164_2016_11_24_sta.nc",
        "windcube-profiler/WLS71460_2022_02_05__22_24_00.sta.7z",
    ] {
        fuzz(&fs::read(reference_data("measured").join(name)).unwrap(), 20);
    }
}
