//! Many files, as they come from the field.

use std::fs;

use proptest::prelude::*;

use super::invented::{Folder, hpl, ray, scn, wind_file};
use super::{read, read_with};
use crate::measured::{Logs, Ray, Reading};
use crate::progress::Progress;
use crate::testing::seeded;

proptest! {
    #![proptest_config(seeded(12))]

    /// The files are large enough for several pieces, and far enough apart for several batches.
    #[test]
    fn overlapping_files_in_any_order_give_each_ray_once(
        runs in prop::collection::vec((0..6000u64, 1..2500u64), 1..7),
    ) {
        let folder = Folder::new();
        for (index, &(first, count)) in runs.iter().enumerate() {
            folder.write(&format!("{}/{index}", index % 2), wind_file((first..first + count).map(ray)));
        }
        let is_logged = |number: &u64| runs.iter().any(|&(first, count)| (first..first + count).contains(number));
        let expected: Vec<Ray> = (0..9000).filter(is_logged).map(ray).collect();
        let (rays, account) = read(&folder.path());
        prop_assert!(rays == expected);
        prop_assert_eq!(account.rays + account.repeated, runs.iter().map(|run| run.1).sum::<u64>());
        prop_assert_eq!(account.warnings, [""; 0]);
    }
}

#[test]
fn a_clock_that_is_set_back_within_a_file_loses_no_ray() {
    let folder = Folder::new();
    let set_back = |number| Ray {
        start_s: ray(number).start_s - 7201.0,
        end_s: ray(number).end_s - 7201.0,
        ..ray(number)
    };
    folder.write("1", wind_file((0..6000).map(ray)));
    folder.write("2", wind_file((6000..6100).map(ray).chain((6100..6900).map(set_back))));
    let (rays, account) = read(&folder.path());
    assert!(rays.len() == 6900 && rays.is_sorted_by_key(|ray| ray.end_s));
    assert!(account.warnings[0].contains("the clock was set back"), "{account:?}");
}

#[test]
fn what_is_left_out_is_counted_and_named() {
    let folder = Folder::new();
    let mut rows: Vec<String> = wind_file((0..3000).map(ray)).lines().map(String::from).collect();
    rows[2500] = rows[2500].replace("-11.000", "-11.0x0");
    rows[2550] = rows[2550].split(";420;").next().unwrap().into();
    // A power failure, and the lidar going on in the same file.
    let next = rows.remove(2601);
    rows[2600].replace_range(80.., &format!("\0\0\0\0{next}"));
    folder.write("a_wind.txt", rows.join("\n"));
    folder.write("b_wind.txt", "");
    folder.write("a_scanner.txt", "350;10.0;1.5;10000\n");
    folder.write("notes.txt", "The generator was refilled.");
    folder.write("photo.jpg", [0xff, 0xd8, 0xff]);
    folder.write(".hidden", "");
    let mut altered = ray(5);
    altered.gates[0].speed_mps = 30.0;
    folder.write("c_wind.txt", wind_file([altered]));

    let (rays, account) = read(&folder.path());
    assert!(
        rays.iter().cloned().eq((0..3000).filter(|n| ![2500, 2550, 2600].contains(n)).map(ray))
    );
    assert_eq!((account.files, account.companions, account.left_out), (2, 1, 4));
    let expected = [
        "left out b_wind.txt: it is empty",
        "left out notes.txt, photo.jpg: this is not a lidar's log",
        "2 rays left out as cut short: a_wind.txt, line 2551; a_wind.txt, line 2601",
        "1 ray left out as unreadable: a_wind.txt, line 2501",
        "same time and angles: c_wind.txt",
    ];
    assert_eq!(account.warnings.len(), expected.len(), "{account:?}");
    for (warning, expected) in account.warnings.iter().zip(expected) {
        assert!(warning.contains(expected), "{warning}");
    }
}

#[test]
fn what_is_written_after_the_survey_is_not_read_and_a_lost_file_is_named() {
    let folder = Folder::new();
    folder.write("growing", wind_file((0..3).map(ray)));
    let lost = folder.write("lost", wind_file((10..13).map(ray)));
    let logs = Logs::open(&[folder.path()], &Reading::default(), &Progress::default()).unwrap();
    folder.write("growing", wind_file((0..6).map(ray)));
    fs::remove_file(lost).unwrap();
    let mut rays = logs.rays(&Progress::default());
    assert_eq!(rays.by_ref().count(), 3);
    assert!(rays.account().warnings[0].starts_with("left out lost: cannot read it"));
}

#[test]
fn the_progress_fills_and_cancel_ends_the_stream() {
    let (folder, progress) = (Folder::new(), Progress::default());
    folder.write("log", wind_file((0..20_000).map(ray)));
    let logs = Logs::open(&[folder.path()], &Reading::default(), &progress).unwrap();
    progress.begin("Reading", logs.bytes()).unwrap();
    assert_eq!((logs.rays(&progress).count(), progress.status().share), (20_000, Some(1.0)));

    progress.begin("Reading", logs.bytes()).unwrap();
    let mut rays = logs.rays(&progress);
    rays.next();
    assert!(progress.status().share < Some(0.5), "it read ahead without bound");
    progress.cancel();
    assert!(rays.last().unwrap().unwrap_err().is_cancelled());
}

#[test]
fn logs_of_two_lidars_and_paths_with_no_log_are_refused() {
    let folder = Folder::new();
    let refusal = |paths: &[_]| read_with(paths, &Reading::default()).unwrap_err().to_string();
    assert!(refusal(&[folder.path()]).contains("there are no files here"));
    assert!(refusal(&[folder.path().join("absent")]).contains("check the path"));
    let text = hpl("20260301 10:00:00.00", "Stare", [10.0]);
    let (halo, other) =
        (folder.write("a", &text), folder.write("b", text.replace("ID:\t7", "ID:\t8")));
    assert!(
        refusal(&[halo.clone(), other])
            .contains("StreamLine 8, but a is one of the Halo StreamLine 7")
    );
    assert!(refusal(&[halo, folder.write("c", scn(2))]).contains("a log of a Galion"));
    assert!(refusal(&[folder.write("d", b"PK\x03\x04")]).contains("unpack it first"));
}
