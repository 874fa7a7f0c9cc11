//! The files of a check. The same logs and plan give the same bytes.

mod json;
mod netcdf;
mod report;
mod sketch;
mod tables;

use std::path::Path;

use super::outcome::Outcome;
use crate::error::Result;
use crate::export::{OutputFolder, Written};
use crate::progress::Progress;

/// Writes all files into `folder`, or none.
pub fn write(outcome: &Outcome, folder: &Path, progress: &Progress) -> Result<Written> {
    progress.begin("Writing the results", 5)?;
    let out = OutputFolder::open(folder, "check")?;
    let write =
        |name, content: Vec<u8>| out.write(name, content).and_then(|()| progress.advance(1));
    write("check.json", json::text(outcome)?.into())?;
    write("wind.csv", tables::wind(outcome)?)?;
    write("radial_speeds.csv", tables::radial_speeds(outcome)?)?;
    write("wind.nc", netcdf::wind(outcome)?)?;
    write("report.html", report::page(outcome).into())?;
    out.commit()
}
