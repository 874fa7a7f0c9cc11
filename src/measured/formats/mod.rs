//! The formats of logs, one to a file. Each gives times and speeds as its logs have them.

mod e_wind_lidar;
mod format;
mod galion;
mod halo;
mod profiler;
mod sweeps;
mod text;
mod variables;
mod wind_scanner;
mod windcube_scan;

use netcdf_reader::NcFile;

pub use e_wind_lidar::{APPLIED_CLOCK_OFFSET, APPLIED_POSITIVE_SPEED, HOLDS_MEANS};
pub use format::{ArrayFormat, Facts, Format, Parsed, TextFormat};
pub use text::{Line, lines};
pub use variables::damaged_netcdf;
pub use wind_scanner::{GpsFix, gps_fix, system_file_name, write_wind_scanner_row};

use super::reading::Reading;
use crate::error::{Error, Result};
use variables::Variables;

const KNOWN: &str = "name WindScanner, Halo, Galion, WindCube or e-WindLidar files";

pub fn is_netcdf(head: &[u8]) -> bool {
    matches!(head, [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..])
}

pub fn recognise_netcdf(file: NcFile, reading: &Reading) -> Result<(Format, Facts)> {
    let root = Variables::root(file)?;
    let (format, facts) = if e_wind_lidar::is_it(&root) {
        e_wind_lidar::open(&root, reading)?
    } else if windcube_scan::is_it(&root) {
        windcube_scan::open(&root)?
    } else {
        return Err(Error::new("this NetCDF file has no radial speeds in a known layout", KNOWN));
    };
    Ok((format, with_own_ranges(facts, reading)))
}

/// From the start of a file. `None` for a companion of a log, which has no rays.
pub fn recognise_text(head: &[u8], reading: &Reading) -> Result<Option<(Format, Facts)>> {
    let has = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    let (format, facts) = if lines(head).next().is_none() {
        return Err(Error::new("it is empty", "wait until the lidar has written a ray"));
    } else if matches!(head, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Err(Error::new("this is UTF-16 text", "name the logs as the lidar wrote them"));
    } else if wind_scanner::is_it(head) {
        wind_scanner::open()
    } else if wind_scanner::is_companion(head) {
        return Ok(None);
    } else if has("Number of gates:") {
        return halo::open(head, reading).map(Some);
    } else if has("Range gate\tDoppler") {
        return galion::open(head, reading).map(Some);
    } else if has("HeaderSize=") || has("HeaderLength=") {
        profiler::open(head)?
    } else if halo::is_wind_profile(head) {
        let problem = "this is a Halo's processed wind profile, which has no rays";
        return Err(Error::new(problem, "name the Stare, VAD or User files"));
    } else if has("Radial Wind Speed [m/s]") {
        let problem = "this is a WindCube's CSV export, which cannot be read";
        return Err(Error::new(problem, "export the data as NetCDF"));
    } else {
        return Err(Error::new("this is not a lidar's log in a known format", KNOWN));
    };
    Ok(Some((format, with_own_ranges(facts, reading))))
}

fn with_own_ranges(mut facts: Facts, reading: &Reading) -> Facts {
    if reading.gate_spacing_m.is_some() && facts.applied.is_none() {
        facts.assumptions.push("gate_spacing is not used, since the logs give every range".into());
    }
    facts
}
