//! A lidar's radial speed against a mast, after Borraccino, Courtney and Wagner (2016), "Generic
//! methodology for field calibration of nacelle-based wind lidars", doi:10.3390/rs8110907.
//!
//! The lidar stares past a cup anemometer. Each 10-minute mean of its radial speed is held against
//! the mast's wind, projected on the beam.

mod budget;
mod calibration;
mod charts;
mod clock;
mod files;
mod filters;
mod fit;
mod mast;
mod method;
mod report;
mod request;
mod stare;
#[cfg(test)]
pub mod tests;

pub use calibration::SpeedCalibration;
pub use charts::SpeedChart;
pub use filters::WindFrom;
pub use mast::{MastColumns, MastTime};
pub use method::Method;
pub use request::SpeedRequest;
pub use stare::Aim;

use crate::error::{Error, Result};
use crate::measured::Logs;
use crate::progress::Progress;
use mast::MastRecord;
use stare::Stare;

impl SpeedRequest {
    pub fn calibrate(&self, progress: &Progress) -> Result<SpeedCalibration> {
        self.method.check()?;
        let mast = MastRecord::read(&self.mast, &self.columns, self.mast_time)?;
        let logs = Logs::open(&self.logs, &self.reading, progress)?;
        let stare = Stare::read(&logs, self.aim, &self.method, progress)?;
        progress.begin("Comparing with the mast", 0)?;
        self.compare(&stare, &mast)
    }

    fn compare(&self, stare: &Stare, mast: &MastRecord) -> Result<SpeedCalibration> {
        let clock = clock::compare(stare, mast, self.keeps_clock)?;
        let elevation_deg = self.pointing.true_beam(stare.beam).elevation_deg;
        let mut selection = filters::Selection::of(stare, mast, clock.applied_s, &self.method);
        let blame_clock = |error| match clock.difference() {
            Some(difference) if self.keeps_clock => {
                Error::new(difference, "correct the clock offset, or leave it out")
            }
            _ => error,
        };
        let direction =
            fit::beam_direction(&mut selection, elevation_deg, self.wind_from, &self.method)
                .map_err(blame_clock)?;
        let gain = fit::gain(&selection, &direction)?;
        let sources = calibration::Sources { stare, mast, clock };
        Ok(SpeedCalibration::of(self.clone(), &sources, selection, &direction, gain))
    }
}
