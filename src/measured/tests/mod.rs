//! The readers, on invented and on real files.

mod conversion;
mod damage;
mod formats;
mod invented;
mod reference;
mod stream;

use std::path::{Path, PathBuf};

use super::{Account, Logs, Ray, Reading};
use crate::error::Result;
use crate::progress::Progress;

fn read_with(paths: &[PathBuf], reading: &Reading) -> Result<(Vec<Ray>, Account)> {
    let logs = Logs::open(paths, reading, &Progress::default())?;
    let mut stream = logs.rays(&Progress::default());
    Ok((stream.by_ref().collect::<Result<_>>()?, stream.account()))
}

fn read(path: &Path) -> (Vec<Ray>, Account) {
    read_with(&[path.into()], &Reading::default()).unwrap()
}

#[track_caller]
fn assert_near(value: impl Into<f64>, expected: f64, tolerance: f64) {
    let value = value.into();
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}
