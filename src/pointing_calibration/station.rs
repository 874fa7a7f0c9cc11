//! The lidar that is being calibrated.

use crate::error::Result;
use crate::placement::Lidar;
use crate::plan::Analysis;
use crate::project::{self, entry_key};

/// One of the project's lidars, standing on its site.
pub struct Station<'a> {
    pub analysis: &'a Analysis,
    pub settings: &'a project::Lidar,
    pub lidar: Lidar,
}

impl<'a> Station<'a> {
    pub fn named(name: &str, analysis: &'a Analysis) -> Result<Self> {
        let lidars = &analysis.project.lidars;
        let index = analysis.project.lidar_index(name)?;
        let lidar = (analysis.scene().stand(&lidars[index]))
            .map_err(|error| error.of_setting(entry_key("lidars", index) + ".x"))?;
        Ok(Self { analysis, settings: &lidars[index], lidar })
    }
}
