use super::*;
use crate::testing::{fixture, reference_data};

fn read(name: &str, text: &str) -> Result<WindRose> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    WindRose::read(&[folder.path().join(name)], 75.0)
}

#[track_caller]
fn assert_shares(rose: Result<WindRose>, weights: &[f64]) {
    let (shares, total) = (rose.unwrap().shares, weights.iter().sum::<f64>());
    let agree =
        shares.iter().zip(weights).all(|(share, weight)| (share - weight / total).abs() < 1e-12);
    assert!(agree && shares.len() == weights.len(), "{shares:?}");
}

/// One from north, one from 210° and two from west.
const MAST: [f64; 12] = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 2.0, 0.0, 0.0];

#[test]
fn a_series_and_both_windcubes_give_the_height_nearest_the_hub() {
    let files =
        ["mast.csv", "windcube-v1.sta", "windcube-v2.sta"].map(|name| fixture("wind").join(name));
    for files in files.chunks(1).chain([&files[..]]) {
        let rose = WindRose::read(files, 75.0);
        assert_eq!(rose.as_ref().map(|rose| rose.height_m), Ok(Some(80.0)));
        assert_shares(rose, &MAST);
        assert_eq!(WindRose::read(files, 50.0).unwrap().shares[3], 1.0);
    }
    let source = WindRose::read(&files, 75.0).unwrap().source;
    assert_eq!(source, "mast.csv and 2 more, 12 observations, 80 m above ground");
}

#[test]
fn a_tab_file_keeps_its_sectors_and_is_turned_by_its_offset() {
    let tab = std::fs::read_to_string(fixture("wind/mast.tab")).unwrap();
    let turned = |offset| read("a.TAB", &tab.replace("1.00 0.00", &format!("1.00 {offset}")));
    assert_shares(turned(0.0), &[5.0, 5.0, 10.0, 10.0, 15.0, 25.0, 20.0, 10.0]);
    assert_shares(turned(45.0), &[10.0, 5.0, 5.0, 10.0, 10.0, 15.0, 25.0, 20.0]);
    assert_shares(turned(-22.5), &[5.0, 7.5, 10.0, 12.5, 20.0, 22.5, 15.0, 7.5]);
    assert_eq!(read("a.TAB", &tab.replace('.', ",").replace("An invented mast", "")), turned(0.0));
    assert!(read("a.tab", &tab.replace(" 8 ", " 12 ")).unwrap_err().to_string().contains("line 4"));
}

#[test]
fn directions_are_read_however_an_archive_writes_them() {
    for text in [
        "Windgeschwindigkeit;Windrichtung\n6,2;268,5°\n6;275\n0;0\n4;360\n5;195\n-999;-999",
        "Date (dd/mm/yyyy),Wind Dir (10s deg)\na,27\nb,27\nc,36\nd,21",
        "dir\n-90\n-91\n5\n-150",
        "direction (rad)\n4.71\n4.72\n0.01\n3.66",
        "time,drct,sknt\na,W,5\nb,w,5\nc,N,4\nd,210,3\ne,M,M",
        "6.2 268\n6.6 275\n4.1 359\n5.9 200",
    ] {
        assert_shares(read("a.csv", text), &MAST);
    }
}

#[test]
fn a_table_of_frequencies_is_not_taken_for_a_series() {
    assert_shares(
        read("a.csv", "sector,A,frequency\n90,7,10%\n180,8,20%\n270,9,60%\n360,7,10%"),
        &[1.0, 1.0, 2.0, 6.0],
    );
    let numbered = read("a.csv", "sector,frequency\n1,10\n2,20\n3,60\n4,10");
    assert!(numbered.unwrap_err().to_string().contains("evenly spaced"));
}

#[test]
fn gaps_are_counted_and_a_file_of_nothing_else_is_refused() {
    let warnings = read("a.csv", "direction\n270\n9999\nNaN").unwrap().warnings;
    assert!(
        warnings[0].starts_with("a.csv: 2 of 3 rows") && warnings[0].contains("line 3"),
        "{warnings:?}"
    );
    for (text, words) in [
        ("direction\nNaN", "no row has"),
        ("a,b\n1,2", "cannot tell"),
        ("dir\nNO\nN", "could be east"),
    ] {
        let error = read("a.csv", text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

/// The counts are from awk on the same files.
#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn real_windcubes_of_both_generations_are_read() {
    let rose = |name| WindRose::read(&[reference_data("windcube").join(name)], 100.0);
    assert_shares(
        rose("WLS7-164_2016_11_24__00_00_00.sta"),
        &[26.0, 66.0, 34.0, 4.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 10.0],
    );
    assert_shares(
        rose("WLS7-72_2016_12_06__00_00_00.sta"),
        &[0.0, 0.0, 0.0, 0.0, 0.0, 74.0, 67.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    );
}
