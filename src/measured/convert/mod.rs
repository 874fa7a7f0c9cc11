//! One lidar's logs into one e-WindLidar NetCDF file (Vasiljević et al. 2018).
//!
//! The logs are read twice: for the gates and the kind of scan, which the header needs, and then
//! for the rays.

mod header;
mod outline;

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

pub use header::Installation;
use outline::Outline;

use super::account::Account;
use super::log_file::LogFile;
use super::logs::{Logs, is_same_file};
use super::make::Make;
use super::netcdf::Records;
use super::ray::{Gate, OwnWind, Ray};
use super::reading::Reading;
use super::time::utc;
use crate::error::{Error, Result};
use crate::files::replace_with;
use crate::progress::Progress;
use crate::words::counted;

/// What went into a converted file.
#[derive(Debug, Clone)]
pub struct Converted {
    pub make: Make,
    pub account: Account,
    /// From the first ray's start to the last one's end.
    pub span_s: [f64; 2],
    pub ranges: usize,
}

impl Converted {
    pub fn summary(&self) -> String {
        let Account { files, companions, rays, repeated, left_out, .. } = self.account;
        let [from, to] = self.span_s.map(utc);
        let (rays, ranges) = (counted(rays as usize, "ray"), counted(self.ranges, "range"));
        let (files, make) = (counted(files, "file"), self.make.name());
        let mut summary = format!("{rays} at {ranges} from {files} ({make}), {from} to {to}.");
        for (count, noun, fate) in [
            (repeated as usize, "ray", "Met again and written once"),
            (left_out as usize, "ray", "Left out"),
            (companions, "system or scanner file", "Passed over, having no rays"),
        ] {
            if count > 0 {
                summary += &format!("\n{fate}: {}.", counted(count, noun));
            }
        }
        summary
    }
}

/// Replaces `out` in one step, and only when all is written.
pub fn convert(
    paths: &[PathBuf],
    reading: &Reading,
    installation: Option<&Installation>,
    out: &Path,
    progress: &Progress,
) -> Result<Converted> {
    check_replaceable(out, paths)?;
    let logs = Logs::open_without(paths, Some(out), reading, progress)?;
    progress.begin("Reading the logs", logs.bytes())?;
    let (mut rays, mut outline) = (logs.rays(progress), Outline::default());
    rays.try_for_each(|ray| outline.add(&ray?))?;
    let account = rays.account();
    let Some(span_s) = outline.span_s() else {
        let problem = format!("no ray could be read ({})", account.warnings.join("; "));
        return Err(Error::new(problem, "copy the logs from the lidar again"));
    };

    let empty_file = header::dataset(&logs, &outline, &account, installation).to_bytes()?;
    progress.begin("Writing the NetCDF file", logs.bytes())?;
    replace_with(out, |file: &File| {
        let failed = |source| Error::io("write", out, &source);
        let changed = || Error::new("the logs changed while they were read", "convert them again");
        let buffer = BufWriter::with_capacity(1 << 20, file);
        let mut records = Records::after(&empty_file, buffer).map_err(failed)?;
        let mut count = 0;
        for ray in logs.rays(progress) {
            let ray = ray?;
            let gates = outline.gate_of_each_range(&ray).ok_or_else(changed)?;
            put_ray(&mut records, &ray, &gates, &outline);
            records.end_record().map_err(failed)?;
            count += 1;
        }
        if count == account.rays { records.finish().map_err(failed) } else { Err(changed()) }
    })?;
    Ok(Converted { make: logs.make(), account, span_s, ranges: outline.ranges_m().len() })
}

/// In the order of the variables in [`header::dataset`].
fn put_ray(
    records: &mut Records<BufWriter<&File>>,
    ray: &Ray,
    gates: &[Option<usize>],
    outline: &Outline,
) {
    let duration_s = ((ray.end_s - ray.start_s) * 1e4).round() / 1e4;
    records
        .put([ray.start_s, duration_s, ray.azimuth_deg, ray.elevation_deg].map(f64::to_be_bytes));
    for measurement in outline.measurements() {
        let value = |&index: &Option<usize>| {
            let wind = |index| ray.winds.get(index).unwrap_or(&OwnWind::MISSING);
            index.map_or(f32::NAN, |index| (measurement.value)(&ray.gates[index], wind(index)))
        };
        records.put(gates.iter().map(value).map(f32::to_be_bytes));
    }
    if outline.has_rejections() {
        let is_accepted = |gate: &Gate| !gate.rejected;
        records.put(
            gates.iter().map(|gate| [gate.is_some_and(|i| is_accepted(&ray.gates[i])).into()]),
        );
    }
}

/// A slip in `--out` must not cost a log, or any other kind of file.
fn check_replaceable(out: &Path, paths: &[PathBuf]) -> Result<()> {
    let is_own_log =
        |log: Option<LogFile>| log.is_some_and(|log| log.into_facts().applied.is_some());
    let problem = if out.is_dir() {
        "this is a folder"
    } else if !out.exists() {
        return Ok(());
    } else if paths.iter().any(|path| is_same_file(path, out)) {
        "this is one of the files to convert"
    } else if !out.is_file() || out.extension().is_none_or(|end| !end.eq_ignore_ascii_case("nc")) {
        "this file exists, and its name does not end in .nc"
    } else if LogFile::open(out, &Reading::default()).is_ok_and(|log| !is_own_log(log)) {
        "this file holds a lidar's data, and cpt did not write it"
    } else {
        return Ok(());
    };
    Err(Error::new(problem, "give the new file another name").in_file(out))
}
