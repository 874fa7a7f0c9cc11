mod frequencies;
mod series;

use std::fs;

use super::*;
use crate::input::archive::zipped;
use crate::project::Paths;
use crate::testing::{fixture, reference_data};

/// The two roses of the files in `fixtures/inputs`.
const ROSE_A: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0];
const ROSE_B: [f64; 12] = [1.1, 1.1, 1.1, 19.0, 1.1, 1.1, 1.1, 1.1, 1.1, 70.0, 1.1, 1.1];

fn load_with(files: &[PathBuf], hub_height_m: f64, choices: Wind) -> Result<WindRose> {
    let wind = Wind { rose: Some(Paths(files.into())), ..choices };
    WindRose::load(&wind, hub_height_m).map(Option::unwrap)
}

fn load(files: &[PathBuf], hub_height_m: f64) -> Result<WindRose> {
    load_with(files, hub_height_m, Wind::default())
}

/// For hubs at 75 m.
fn read_with(name: &str, bytes: impl AsRef<[u8]>, choices: Wind) -> Result<WindRose> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    load_with(&[folder.path().join(name)], 75.0, choices)
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<WindRose> {
    read_with(name, bytes, Wind::default())
}

#[track_caller]
fn assert_refused(rose: Result<WindRose>, words: &str) {
    let error = rose.expect_err(words).to_string();
    assert!(error.contains(words), "{error}");
}

#[track_caller]
fn assert_warned(rose: &WindRose, words: &str) {
    assert!(rose.warnings.iter().any(|warning| warning.contains(words)), "{:?}", rose.warnings);
}

#[track_caller]
fn assert_shares(rose: Result<WindRose>, weights: &[f64]) -> WindRose {
    let (rose, total) = (rose.unwrap(), weights.iter().sum::<f64>());
    let agree = |(share, weight): (&f64, &f64)| (share - weight / total).abs() < 1e-12;
    assert!(
        rose.shares.len() == weights.len() && rose.shares.iter().zip(weights).all(agree),
        "{rose:?}"
    );
    rose
}

/// One from north, one from 210° and two from west.
const MAST: [f64; 12] = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 2.0, 0.0, 0.0];

#[test]
fn a_series_and_both_windcubes_give_the_height_nearest_the_hub() {
    let files =
        ["mast.csv", "windcube-v1.sta", "windcube-v2.sta"].map(|name| fixture("wind").join(name));
    for files in files.chunks(1).chain([&files[..]]) {
        let rose = load(files, 75.0);
        assert_eq!(rose.as_ref().map(|rose| rose.height_m), Ok(Some(80.0)));
        assert_shares(rose, &MAST);
        assert_eq!(load(files, 50.0).unwrap().shares[3], 1.0);
    }
    let source = load(&files, 75.0).unwrap().source;
    assert_eq!(source, "mast.csv and 2 more, 12 observations, 80 m above ground");
}

#[test]
fn a_tab_file_keeps_its_sectors_and_is_turned_by_its_offset() {
    let tab = fs::read_to_string(fixture("wind/mast.tab")).unwrap();
    let turned = |offset| read("a.TAB", tab.replace("1.00 0.00", &format!("1.00 {offset}")));
    assert_shares(turned(0.0), &[5.0, 5.0, 10.0, 10.0, 15.0, 25.0, 20.0, 10.0]);
    assert_shares(turned(45.0), &[10.0, 5.0, 5.0, 10.0, 10.0, 15.0, 25.0, 20.0]);
    assert_shares(turned(-22.5), &[5.0, 7.5, 10.0, 12.5, 20.0, 22.5, 15.0, 7.5]);
    assert_eq!(read("a.TAB", tab.replace('.', ",").replace("An invented mast", "")), turned(0.0));
    assert!(read("a.tab", tab.replace(" 8 ", " 12 ")).unwrap_err().to_string().contains("line 4"));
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

#[test]
fn each_kind_of_file_gives_its_rose_with_no_doubt_but_its_length() {
    for (name, weights, source) in [
        ("rose_weight.csv", &ROSE_B[..], ""),
        ("rose_matrix.csv", &ROSE_B, ""),
        ("windio_resource.yaml", &ROSE_B, ""),
        ("atlas.lib", &ROSE_B, ", 100 m above ground"),
        ("observed.omwc", &[0.0, 1.0, 0.0, 3.0], ", 100 m above ground"),
        ("nrg_long_header.txt", &ROSE_A, ", 12 observations, 96 m above ground"),
        ("heights_row.srw", &ROSE_A, ", 12 observations, 100 m above ground"),
        ("era5_uv.csv", &ROSE_A, ", 12 observations, 100 m above ground"),
        ("isd_wnd.csv", &ROSE_A, ", 12 observations"),
        ("tmy3_hvis.csv", &ROSE_A, ", 12 observations"),
        ("series.csv.gz", &ROSE_A, ", 12 observations"),
    ] {
        let rose = assert_shares(load(&[fixture("inputs").join(name)], 100.0), weights);
        assert_eq!(rose.source, format!("{name}{source}"));
        assert!(rose.warnings.iter().all(|warning| warning.contains("rests on only")), "{rose:?}");
    }
    // Its frequencies are rounded to five decimals.
    let long = load(&[fixture("inputs/rose_long_form.csv")], 100.0).unwrap();
    assert_eq!((long.shares.len(), long.warnings.len()), (12, 0));
    assert!(
        long.shares
            .iter()
            .zip(ROSE_B)
            .all(|(share, percent)| (share - percent / 100.0).abs() < 2e-3)
    );
}

#[test]
fn the_reading_is_told_in_a_line() {
    assert_eq!(
        load(&[fixture("wind/mast.csv")], 75.0).unwrap().description(),
        "mast.csv, 4 observations, 80 m above ground; time series, column \"direction_80m\" in degrees, \
         4 of 5 rows (line 2 to line 6); most wind from 270° (50 %)"
    );
}

#[test]
fn an_archive_gives_its_data_and_not_what_describes_them() {
    let (about, day) = (&b"Von;Richtung\n1;180"[..], &b"MESS_DATUM;F;D\n2020010100;5;270"[..]);
    let one =
        zipped(&[("Metadaten_Geraete.txt", about), ("a.html", about), ("produkt_ff.txt", day)]);
    assert_eq!(read("a.zip", one).unwrap().main_sector(), (270.0, 1.0));
    let two = read("a.zip", zipped(&[("1.txt", day), ("in/2.txt", day)])).unwrap();
    assert_eq!(two.source, "a.zip, 2 observations");
    assert_warned(&two, "adds up 2 files");
    let tab = fs::read(fixture("wind/mast.tab")).unwrap();
    assert_eq!(read("a.zip", zipped(&[("a.tab", &tab)])).unwrap().shares.len(), 8);
    assert_refused(read("a.zip", zipped(&[("a.tab", &tab), ("1.txt", day)])), "cannot be added");
    assert_refused(
        read("a.csv.gz", &fs::read(fixture("inputs/series.csv.gz")).unwrap()[..60]),
        "cannot unpack",
    );
}

#[test]
fn a_format_that_is_not_read_is_called_by_its_name() {
    assert_refused(
        read("a.zip", fs::read(fixture("inputs/workspace.wwh")).unwrap()),
        "WAsP workspace",
    );
    assert_refused(read("a.RLD", "1,2"), "NRG logger");
    assert_refused(read("download", b"\x89HDF\r\n"), "NetCDF");
    assert_refused(read("a.txt", "<wind>\n<dir>\n270\n</dir>\n</wind>"), "XML");
    assert_refused(read("a.json", "{\"direction\": [\n270,\n90\n]}"), "JSON");
}

#[test]
fn a_windcube_leaves_its_height_only_if_no_file_has_data_there() {
    let sta = |available: u32| {
        format!(
            "Timestamp\t40m Wind Direction\t40m Data Availability\t80m Wind Direction\t80m Data Availability\n\
             2024/03/01 00:10\t90\t100\t270\t{available}"
        )
    };
    let foggy = read("a.sta", sta(5)).unwrap();
    assert_eq!((foggy.height_m, foggy.main_sector()), (Some(40.0), (90.0, 1.0)));
    assert_warned(&foggy, "few or no directions at 80 m");
    let both =
        read("a.zip", zipped(&[("1.sta", sta(5).as_bytes()), ("2.sta", sta(100).as_bytes())]));
    assert_eq!(both.unwrap().main_sector(), (270.0, 1.0));
}

/// The counts are from awk on the same files.
#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn real_windcubes_of_both_generations_are_read() {
    let rose = |name| load(&[reference_data("windcube").join(name)], 100.0);
    assert_shares(
        rose("WLS7-164_2016_11_24__00_00_00.sta"),
        &[26.0, 66.0, 34.0, 4.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 3.0, 10.0],
    );
    assert_shares(
        rose("WLS7-72_2016_12_06__00_00_00.sta"),
        &[0.0, 0.0, 0.0, 0.0, 0.0, 74.0, 67.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    );
    let [plain, packed] = ["sta", "sta.7z"].map(|kind| {
        let name = format!("measured/windcube-profiler/WLS71460_2022_02_05__22_24_00.{kind}");
        load(&[reference_data(&name)], 100.0).unwrap()
    });
    assert_eq!((packed.shares, packed.height_m), (plain.shares, Some(100.0)));
}
