//! A running campaign on the demo's site, with invented logs on the disk.

use std::path::Path;

use crate::check::invented::{self, Size};
use crate::error::Result;
use crate::plan::{Plan, Planner};
use crate::progress::Progress;
use crate::project::ProjectFile;
use crate::site::Network;
use crate::{check, demo};

/// Two WindScanners, and their logs.
pub struct RunningCampaign(Plan);

impl RunningCampaign {
    /// Writes the demo into `folder`, with logs that have `gates` besides those at the points.
    pub fn write(folder: &Path, days: u32, gates: u16) -> Result<Self> {
        let (mut planner, progress) = (Planner::new(Network::offline()), Progress::default());
        let (_, project) = ProjectFile::open(&demo::write(folder)?)?;
        let size = Size { periods: days * 144, gates };
        let project = invented::running(&mut planner, &project, size, folder, &progress)?;
        planner.plan(&project, &progress).map(Self)
    }

    /// Does what `cpt check` does after planning, and returns the overview.
    pub fn check(&self, out: &Path) -> Result<String> {
        let progress = Progress::default();
        let outcome = check::check(&self.0, &progress)?;
        check::write(&outcome, out, &progress)?;
        Ok(outcome.overview())
    }
}
