//! The project file: what the user decided, validated. Nothing here is computed.
//!
//! Field names carry their units; the keys in the file are in metres and degrees unless they say
//! otherwise. Paths are relative to the file on disk and absolute in memory.

mod check;
mod file;
mod instrument;
mod layout;
mod lidars;
mod quality;
mod read;
mod site;
#[cfg(test)]
mod tests;
mod write;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use file::ProjectFile;
pub use instrument::{AxisLimits, Instrument, Laser, Model, North};
pub use layout::{CoverMethod, Mast, Measurement, OwnPoint, Turbine, Turbines};
pub use lidars::{Alternative, Lidar, Order, Placement, Trajectory};
pub use quality::{InputUncertainty, VisibilityUnit, Wind};
pub use site::{
    Area, AreaKind, BaseMap, ClassRule, ElevationSource, HeightUnit, LandCoverSource, Legend,
    Paths, Site,
};

use crate::geometry::Curvature;

/// The format that this release writes, and the newest that it reads.
pub const FORMAT: u32 = 1;
pub const MAX_TURBINES: usize = 10_000;
pub const MAX_POINTS: usize = 1_000;
pub const MAX_LIDARS_PER_SYSTEM: usize = 3;
pub const MAX_RANGE_M: f64 = 30_000.0;

/// Everything the user decided about a campaign.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Project {
    pub format: u32,
    pub name: String,
    /// The working system; by default the UTM zone of the layout's centre.
    pub crs: Option<String>,
    pub turbines: Turbines,
    pub measurement: Measurement,
    pub site: Site,
    pub limits: Limits,
    pub instrument: Instrument,
    pub wind: Wind,
    pub uncertainty: InputUncertainty,
    pub placement: Placement,
    pub trajectory: Trajectory,
    pub metadata: Metadata,
    pub lidars: Vec<Lidar>,
    pub alternatives: Vec<Alternative>,
}

impl Default for Project {
    fn default() -> Self {
        Self {
            format: FORMAT,
            name: "Campaign".into(),
            crs: None,
            turbines: Turbines::default(),
            measurement: Measurement::default(),
            site: Site::default(),
            limits: Limits::default(),
            instrument: Instrument::default(),
            wind: Wind::default(),
            uncertainty: InputUncertainty::default(),
            placement: Placement::default(),
            trajectory: Trajectory::default(),
            metadata: Metadata::default(),
            lidars: Vec::new(),
            alternatives: Vec::new(),
        }
    }
}

impl Project {
    /// A project with default settings, named after the layout's file.
    pub fn for_layout(turbines: Turbines) -> Self {
        let stem = turbines.file.as_ref().and_then(|file| file.file_stem());
        let name =
            stem.map_or_else(|| Self::default().name, |stem| stem.to_string_lossy().into_owned());
        Self { name, turbines, ..Self::default() }
    }

    /// Every data file that the project names.
    pub fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let Self { turbines, site, wind, .. } = self;
        let mut paths: Vec<&mut PathBuf> = Vec::new();
        paths.extend(
            [&mut turbines.file, &mut site.canopy, &mut site.access, &mut wind.visibility]
                .into_iter()
                .flatten(),
        );
        paths.extend(site.areas.iter_mut().filter_map(|area| area.file.as_mut()));
        paths.extend(wind.rose.iter_mut().flat_map(|Paths(files)| files));
        if let ElevationSource::Files(files) = &mut site.elevation {
            paths.extend(files);
        }
        if let LandCoverSource::Files(files) = &mut site.land_cover {
            paths.extend(files);
        }
        if let BaseMap::Orthophoto(file) = &mut site.base_map {
            paths.push(file);
        }
        paths
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.clone().paths_mut().into_iter().map(std::mem::take).collect()
    }
}

/// How errors name the entry of a list at `index`, such as `lidars[1]` for the first: people count from 1.
pub fn entry_key(list: &str, index: usize) -> String {
    format!("{list}[{}]", index + 1)
}

/// `stem` with the lowest number that makes a name which is not taken.
pub fn free_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    (1..).map(|number| format!("{stem}{number}")).find(|name| !is_taken(name)).unwrap_or_default()
}

/// What a beam, or a pair of beams, must satisfy.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    #[serde(rename = "range")]
    pub range_m: f64,
    #[serde(rename = "min_range")]
    pub min_range_m: f64,
    #[serde(rename = "max_elevation")]
    pub max_elevation_deg: f64,
    #[serde(rename = "min_intersection")]
    pub min_intersection_deg: f64,
    pub earth_curvature: bool,
    /// Beyond the fence, a beam stays this far above the topography.
    #[serde(rename = "clearance")]
    pub clearance_m: Option<f64>,
    /// Beyond the fence, a beam stays this far above ground where people can stand.
    #[serde(rename = "eye_safe_height")]
    pub eye_safe_height_m: Option<f64>,
    /// Within this horizontal distance of the lidar, neither margin applies.
    #[serde(rename = "fence_radius")]
    pub fence_radius_m: f64,
    /// A point whose speed uncertainty is higher does not count as measured.
    #[serde(rename = "max_uncertainty")]
    pub max_uncertainty_mps: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            range_m: 3000.0,
            min_range_m: 50.0,
            max_elevation_deg: 5.0,
            min_intersection_deg: 30.0,
            earth_curvature: true,
            clearance_m: None,
            eye_safe_height_m: None,
            fence_radius_m: 100.0,
            max_uncertainty_mps: None,
        }
    }
}

impl Limits {
    pub fn curvature(&self) -> Curvature {
        if self.earth_curvature { Curvature::EARTH } else { Curvature::FLAT }
    }
}

/// What the report and the metadata card say about the campaign. Empty text is left out of them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Metadata {
    pub creator: String,
    /// The campaign's objective.
    pub description: String,
    pub publisher: String,
    pub contributor: String,
    pub date: String,
    pub identifier: String,
    pub rights: String,
    pub funding: String,
}
