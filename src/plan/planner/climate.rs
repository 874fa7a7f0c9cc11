//! The wind and the air, from the project's records.

use std::sync::Arc;

use super::Planner;
use crate::error::Result;
use crate::input::{VisibilityRecord, WindRose};
use crate::plan::Climate;
use crate::plan::memo::Stamps;
use crate::points::Cover;
use crate::project::{self, Project};
use crate::quality::{Availability, UncertaintyModel, nominal_range_m};
use crate::words::sentence;

pub(super) type ClimateInputs = (project::Wind, project::InputUncertainty, [f64; 4], Stamps);

impl Planner {
    pub(super) fn climate(
        &mut self,
        project: &Project,
        cover: &Cover,
        convergence_deg: f64,
    ) -> Result<Arc<Climate>> {
        let Project { wind, uncertainty, instrument, limits, .. } = project;
        let rose_files = wind.rose.as_ref().map(|files| files.0.as_slice());
        let mean_height_m = cover.points.iter().map(|point| point.height_m).sum::<f64>()
            / cover.points.len().max(1) as f64;
        let nominal_m = nominal_range_m(instrument, limits);

        let figures = [mean_height_m, nominal_m, instrument.wavelength_nm, convergence_deg];
        let files = Stamps::of(rose_files.into_iter().flatten().chain(&wind.visibility));
        self.climate.get((wind.clone(), *uncertainty, figures, files), || {
            let rose = WindRose::load(wind, mean_height_m)?;
            let record = VisibilityRecord::load(wind)?;
            let warnings = rose
                .iter()
                .flat_map(|rose| &rose.warnings)
                .chain(record.iter().flat_map(|record| &record.warnings));
            Ok(Climate {
                warnings: warnings.map(|clause| sentence(clause)).collect(),
                uncertainty: UncertaintyModel::new(
                    wind,
                    uncertainty,
                    rose.as_ref(),
                    convergence_deg,
                ),
                availability: record
                    .as_ref()
                    .map(|record| Availability::new(record, nominal_m, instrument.wavelength_nm)),
                rose,
                visibility: record,
            })
        })
    }
}
