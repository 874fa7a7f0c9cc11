//! Reading the angles at which a lidar saw its targets, from a table or from the logs of scans.

use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::echo::Scan;
use super::{Station, USUAL_UNCERTAINTY_DEG};
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::geometry::{Beam, Curvature, Xyz};
use crate::measured::{Logs, Reading};
use crate::progress::Progress;
use crate::words::listed;

/// One target, as surveyed and as a lidar saw it.
#[derive(Debug, Clone, PartialEq)]
pub struct Observation {
    pub name: String,
    pub position: Xyz,
    /// This and the next two are what the lidar showed.
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
    pub range_m: Option<f64>,
    /// The standard uncertainty of each angle.
    pub uncertainty_deg: Option<f64>,
}

/// All that one lidar saw.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Observations {
    pub list: Vec<Observation>,
    pub warnings: Vec<String>,
    /// The table that they came from.
    pub file: Option<PathBuf>,
}

impl Observations {
    /// Reads the table of what a lidar saw.
    pub fn read(path: &Path, station: &Station, progress: &Progress) -> Result<Self> {
        let (table, columns) = Columns::open(path)?;
        let mut observations = Self {
            list: Vec::new(),
            warnings: table.warnings.clone(),
            file: Some(path.to_owned()),
        };
        let mut unseen = Vec::new();
        for (number, row) in (1..).zip(table.rows()) {
            let target = columns.name(row).map_or_else(|| format!("{number}"), String::from);
            let scan = columns.scan(row).map(|scan| folder_of(path).join(scan.replace('\\', "/")));
            let mut read = || match (columns.angles_deg(row)?, &scan) {
                (Some([azimuth_deg, elevation_deg]), _) => {
                    observations.list.push(Observation {
                        name: target.clone(),
                        position: columns.position(row, &target, station.analysis)?,
                        azimuth_deg,
                        elevation_deg,
                        range_m: columns.range.read(row)?,
                        uncertainty_deg: columns.uncertainty.read(row)?,
                    });
                    Ok(())
                }
                (None, Some(scan)) => {
                    let position = columns.position(row, &target, station.analysis)?;
                    let scans = std::slice::from_ref(scan);
                    observations.add_scan((&target, position), scans, station, progress)
                }
                (None, None) => {
                    unseen.push(target.clone());
                    Ok(())
                }
            };
            read().map_err(|error: Error| match error.file() {
                None => error.in_file(path).at(row.place()),
                Some(_) => error,
            })?;
        }
        if !unseen.is_empty() {
            let unseen = listed(unseen);
            observations.warnings.push(format!(
                "These targets have no angles and no scan, and are left out: {unseen}."
            ));
        }
        Ok(observations)
    }

    /// Adds a target whose angles are found in the `logs` of a small scan round it.
    pub fn add_scan(
        &mut self,
        (target, position): (&str, Xyz),
        logs: &[PathBuf],
        station: &Station,
        progress: &Progress,
    ) -> Result<()> {
        let mut scan =
            Scan::new(Beam::between(station.lidar.position, position, Curvature::FLAT).range_m);
        let in_log = |error: Error| match logs.first().filter(|_| !error.is_cancelled()) {
            Some(log) => error.in_file(log).at(format!("target {target}")),
            None => error,
        };
        let logs = Logs::open(logs, &Reading::of(station.settings), progress)?;
        progress.begin("Looking for the echo", logs.bytes())?;
        let mut rays = logs.rays(progress);
        rays.try_for_each(|ray| scan.add(&ray?)).map_err(in_log)?;
        let echo = scan.echo().map_err(in_log)?;

        self.warnings.extend(rays.account().warnings);
        if echo.is_top {
            self.warnings.push(format!(
                "The echo of target {target} comes in from below, so its top was taken; check that \
                 its z is that of its top."
            ));
        }
        self.list.push(Observation {
            name: target.to_owned(),
            position,
            azimuth_deg: echo.azimuth_deg,
            elevation_deg: echo.elevation_deg,
            range_m: Some(echo.range_m),
            uncertainty_deg: Some(echo.uncertainty_deg).filter(|&deg| deg > USUAL_UNCERTAINTY_DEG),
        });
        Ok(())
    }

    /// Points an error about the observations at their table.
    pub(super) fn locate(&self, error: Error) -> Error {
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}
