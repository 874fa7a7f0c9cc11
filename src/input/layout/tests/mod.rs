mod checks;
mod formats;
mod guesses;
mod tables;

use std::fs;
use std::path::Path;

use super::*;
use crate::input::archive::zipped;
use crate::testing::{fixture, reference_data};

const UTM: Option<&str> = Some("EPSG:32630");
const RIDGE: [(&str, f64, f64, f64); 3] = [
    ("Süd 1", 534_989.5, 6_184_410.25, 80.0),
    ("T02", 535_205.0, 6_184_536.0, 80.0),
    ("T03", 535_480.75, 6_184_102.0, 92.5),
];

fn load(file: &Path, crs: Option<&str>, hub_height_m: Option<f64>) -> Result<Layout> {
    let turbines = Turbines {
        file: Some(file.into()),
        crs: crs.map(String::from),
        hub_height_m,
        list: Vec::new(),
    };
    Layout::load(&turbines, None)
}

fn load_bytes(
    name: &str,
    bytes: impl AsRef<[u8]>,
    crs: Option<&str>,
    hub_height_m: Option<f64>,
) -> Result<Layout> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    load(&folder.path().join(name), crs, hub_height_m)
}

fn csv(text: &str, crs: Option<&str>) -> Result<Layout> {
    load_bytes("farm.csv", text, crs, Some(100.0))
}

/// To a centimetre, which is what eight decimals of a degree allow with room to spare.
#[track_caller]
fn assert_is_the_ridge(layout: Result<Layout>, case: &str) {
    let layout = layout.unwrap_or_else(|error| panic!("{case}: {error}"));
    assert_eq!((layout.crs.epsg(), layout.turbines.len()), (Some(32630), 3), "{case}");
    for (found, (name, x, y, hub_height_m)) in layout.turbines.iter().zip(RIDGE) {
        assert_eq!((found.name.as_str(), found.z), (name, None), "{case}");
        assert!((found.hub_height_m.unwrap() - hub_height_m).abs() < 0.01, "{case}: {found:?}");
        assert!(found.xy().distance_m(Xy::new(x, y)) < 0.01, "{case}: {found:?}");
    }
}

#[track_caller]
fn assert_refused(layout: Result<Layout>, words: &str) -> Error {
    let error = layout.expect_err(words);
    assert!(error.to_string().contains(words), "{error}");
    error
}

#[track_caller]
fn assert_warned(layout: Result<Layout>, words: &str) -> Layout {
    let layout = layout.unwrap();
    assert!(layout.warnings.iter().any(|warning| warning.contains(words)), "{:?}", layout.warnings);
    layout
}
