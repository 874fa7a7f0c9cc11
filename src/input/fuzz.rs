//! Every reader on damaged copies of its sample: it may refuse them, but not panic or return
//! nonsense. `CPT_FUZZ_ROUNDS` sets the number of copies of each.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use fastrand::Rng;

use super::{RawLayout, VisibilityRecord, WindRose, archive};
use crate::project::{Paths, Wind};
use crate::testing::fixture;

const SPLINTERS: &str = ",|;|\t| |\n|\r|\"|'|.|-|#|(|[|{|:|/|0|360|1e308|-1e308|1e-320|99999999999|NaN|°|é|Ø|\u{feff}|\0|\
    １|m|km|ft|S|W|lat|lon|z|total|EPSG:4326|EPSG:2263|!include |&a |*a|frequency|1/0";

/// A copy with a few bytes changed, lost, repeated or put in.
pub fn damage(random: &mut Rng, sample: &[u8]) -> Vec<u8> {
    let splinters: Vec<&str> = SPLINTERS.split('|').collect();
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let longest = if random.u8(..8) == 0 { 200 } else { 4 };
        let span = start..bytes.len().min(start + random.usize(..longest));
        let patch = match random.u8(..6) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            2 => bytes[span.clone()].repeat(random.usize(2..6)),
            _ => splinters[random.usize(..splinters.len())].into(),
        };
        bytes.splice(span, patch);
    }
    bytes
}

/// Damage to the archive itself would only ever fail its checksums.
fn damage_within(random: &mut Rng, sample: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let repack = |name: &str, contents: &[u8]| {
        zip.start_file(name, stored).unwrap();
        zip.write_all(&if random.u8(..5) == 0 {
            damage(random, contents)
        } else {
            contents.into()
        })
        .unwrap();
        Ok(())
    };
    archive::unpack(sample, repack).unwrap();
    zip.finish().unwrap().into_inner()
}

/// `check` says whether the copy could be read.
fn fuzz(samples: &[&str], check: impl Fn(&Path) -> bool) {
    let rounds: u32 =
        std::env::var("CPT_FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    fs::copy(fixture("layouts/windio/turbine.yaml"), folder.path().join("turbine.yaml")).unwrap();
    for name in samples {
        let (sample, mut random) = (fs::read(fixture(name)).unwrap(), Rng::with_seed(1983));
        let path = folder.path().join(Path::new(name).file_name().unwrap());
        let damage = if archive::is_zip(&sample) { damage_within } else { damage };
        let mut survivors = 0;
        for _ in 0..rounds {
            let bytes = damage(&mut random, &sample);
            fs::write(&path, &bytes).unwrap();
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&path)));
            survivors +=
                u32::from(outcome.unwrap_or_else(|_| panic!("{name}: {}", bytes.escape_ascii())));
        }
        assert!(survivors > 0, "no copy of {name} got past the first check");
    }
}

#[test]
fn damaged_layouts_are_refused_or_sound() {
    let samples = [
        "layouts/ridge.csv",
        "layouts/degrees.txt",
        "layouts/ridge.xlsx",
        "layouts/ridge.xls",
        "layouts/ridge.ods",
        "inputs/floris.yaml",
        "layouts/ridge.geojson",
        "layouts/windio/farm.yaml",
    ];
    fuzz(&samples, |path| {
        let layout =
            RawLayout::open(path).and_then(|raw| raw.layout(None, Some(80.0), Some("EPSG:32630")));
        for turbine in layout.iter().flat_map(|layout| &layout.turbines) {
            let height_m = turbine.z.or(turbine.hub_height_m).unwrap();
            assert!((turbine.x + turbine.y + height_m).is_finite() && !turbine.name.is_empty());
        }
        layout.is_ok()
    });
}

#[test]
fn damaged_wind_files_are_refused_or_sound() {
    let samples = [
        "wind/mast.csv",
        "wind/mast.tab",
        "wind/windcube-v1.sta",
        "wind/windcube-v2.sta",
        "wind/atlas.gwc",
        "wind/symphonie.txt",
        "inputs/atlas.lib",
        "inputs/era5_uv.csv",
        "inputs/heights_row.srw",
        "inputs/isd_wnd.csv",
        "inputs/rose_matrix.csv",
        "inputs/rose_weight.csv",
        "inputs/windio_resource.yaml",
    ];
    fuzz(&samples, |path| {
        let wind = Wind { rose: Some(Paths(vec![path.into()])), ..Wind::default() };
        let Ok(Some(rose)) = WindRose::load(&wind, 80.0) else { return false };
        assert!((rose.shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        assert!(rose.shares.iter().all(|&share| share >= 0.0));
        true
    });
}

#[test]
fn damaged_visibility_records_are_refused_or_sound() {
    fuzz(&["visibility/airport.csv", "inputs/dwd.zip"], |path| {
        let wind = Wind { visibility: Some(path.into()), ..Wind::default() };
        let Ok(Some(record)) = VisibilityRecord::load(&wind) else { return false };
        assert!(record.observations() > 0 && record.counts.keys().all(|&seen_m| seen_m <= 300_000));
        true
    });
}
