//! The library's public face.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::export::Part;
use crate::plan::{Plan, Planner};
use crate::progress::Progress;
use crate::project::ProjectFile;
use crate::site::Network;

/// A planned campaign: what `cpt plan` computes.
#[derive(Debug, Clone)]
pub struct Campaign {
    plan: Plan,
    network: Network,
}

impl Campaign {
    /// Runs all four phases for a project file. Where it has no lidars, the best pair is found.
    ///
    /// Terrain that the project takes from a public source is downloaded, as the `CPT_*`
    /// environment variables allow.
    ///
    /// # Errors
    /// If the project or its data is wrong, or cannot be read. That some or all points cannot be
    /// measured is not an error.
    pub fn plan(project_file: impl AsRef<Path>) -> Result<Self> {
        crate::site::init_gdal();
        let (file, project) = ProjectFile::open(project_file.as_ref())?;
        let network = Network::from_env();
        let plan = Planner::new(network.clone()).plan(&project, &Progress::default());
        Ok(Self { plan: plan.map_err(|error| file.locate(error))?, network })
    }

    /// The result in a few lines, for people. Programs read the exported `plan.json`.
    pub fn summary(&self) -> String {
        self.plan.summary()
    }

    /// What a person should know before trusting the plan.
    pub fn warnings(&self) -> Vec<String> {
        self.plan.warnings()
    }

    /// Writes what `cpt plan` writes, and returns the files' paths within `folder`.
    ///
    /// # Errors
    /// If the folder cannot be written. An earlier export in it then stays whole.
    pub fn export(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let parts = Part::ALL.into_iter().filter(|&part| part != Part::PerPointLayers).collect();
        let written = crate::export::write(
            &self.plan,
            &parts,
            &self.network,
            folder.as_ref(),
            &Progress::default(),
        )?;
        Ok(written.files)
    }
}

/// Writes the demo project with its data into `folder`, and returns the project file's path.
///
/// # Errors
/// If the folder cannot be written, or holds a different file under one of the demo's names.
pub fn write_demo(folder: impl AsRef<Path>) -> Result<PathBuf> {
    crate::demo::write(folder.as_ref())
}
