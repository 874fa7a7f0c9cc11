//! The project file: what the user decided, validated. Nothing here is computed.
//!
//! Field names carry their units; the keys in the file are in metres and degrees unless they say
//! otherwise. Paths are relative to the file on disk and absolute in memory.

mod check;
mod checking;
mod file;
mod instrument;
mod layout;
mod lidars;
mod limits;
mod paths;
mod quality;
mod read;
mod setting;
mod site;
#[cfg(test)]
mod tests;
mod write;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use checking::Checking;
pub use file::ProjectFile;
pub use instrument::{AxisLimits, Instrument, Laser, Model, North};
pub use layout::{CoverMethod, Mast, Measurement, OwnPoint, Turbine, Turbines};
pub use lidars::{Alternative, Lidar, Order, Placement, PositiveSpeed, Target, Trajectory};
pub use limits::Limits;
pub use paths::Paths;
pub use quality::{DirectionUnit, InputUncertainty, VisibilityUnit, Wind};
pub use setting::{Choice, Quantity, Section, Setting, Value};
pub use site::{
    Area, AreaKind, Band, BaseMap, ClassRule, ElevationSource, HeightUnit, LandCoverSource, Legend,
    Site,
};

use setting::describe;

use crate::error::{Error, Result};
use crate::words::listed_if_any;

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
    #[serde(rename = "check")]
    pub checking: Checking,
    pub metadata: Metadata,
    pub lidars: Vec<Lidar>,
    pub alternatives: Vec<Alternative>,
    pub targets: Vec<Target>,
}

describe! {
    Project in "";
    NAME(name) "name", "Campaign", "The campaign's name.";
    CRS(crs) "crs", "Working system",
        "An EPSG code, a PROJ string or WKT. It must be conformal, in metres, and true to 0.5 % at the site. If not set, the UTM zone of the layout's centre.";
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
            checking: Checking::default(),
            metadata: Metadata::default(),
            lidars: Vec::new(),
            alternatives: Vec::new(),
            targets: Vec::new(),
        }
    }
}

impl Project {
    /// What a new campaign starts with: settings whose designs hold in the field. They are not the
    /// defaults, because a key that is left out must keep the meaning that it was released with.
    pub fn recommended() -> Self {
        let mut project = Self::default();
        project.site.max_slope_deg = Some(15.0);
        project.site.built_height_m = Some(10.0);
        project.limits.clearance_m = Some(5.0);
        project.placement.move_points = true;
        project.placement.tolerance_m = 30.0;
        project.placement.turbine_distance_m = 100.0;
        project
    }

    /// A new campaign, named after the layout's file.
    pub fn for_layout(turbines: Turbines) -> Self {
        let stem = turbines.file.as_ref().and_then(|file| file.file_stem());
        let name =
            stem.map_or_else(|| Self::default().name, |stem| stem.to_string_lossy().into_owned());
        Self { name, turbines, ..Self::recommended() }
    }

    /// The index of the lidar that a command names.
    pub fn lidar_index(&self, name: &str) -> Result<usize> {
        self.lidars.iter().position(|lidar| lidar.name == name).ok_or_else(|| {
            let cure =
                match listed_if_any(self.lidars.iter().map(|lidar| format!("{:?}", lidar.name))) {
                    None => "add it under [[lidars]], or run `cpt place`".into(),
                    Some(names) => format!("name one of {names}"),
                };
            Error::new(format!("the project has no lidar called {name:?}"), cure)
        })
    }

    /// The tables that stand once in the file, as opposed to the entries of lists.
    fn tables(&self) -> Vec<&dyn Section> {
        let mut tables: Vec<&dyn Section> = vec![
            self,
            &self.turbines,
            &self.measurement,
            &self.site,
            &self.limits,
            &self.instrument,
            &self.wind,
            &self.uncertainty,
            &self.placement,
            &self.trajectory,
            &self.checking,
            &self.metadata,
        ];
        tables.extend(self.instrument.laser.as_ref().map(|laser| laser as &dyn Section));
        tables
    }

    /// Every data file that the project names.
    pub fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let Self { turbines, site, wind, lidars, alternatives, .. } = self;
        let mut paths: Vec<&mut PathBuf> = Vec::new();
        paths.extend(
            [&mut turbines.file, &mut site.canopy, &mut site.access, &mut wind.visibility]
                .into_iter()
                .flatten(),
        );
        paths.extend(site.areas.iter_mut().filter_map(|area| area.file.as_mut()));
        paths.extend(wind.rose.iter_mut().flat_map(|Paths(files)| files));
        let lidars = lidars.iter_mut().chain(alternatives.iter_mut().flat_map(|it| &mut it.lidars));
        paths.extend(lidars.flat_map(|lidar| &mut lidar.data).flat_map(|Paths(files)| files));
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

/// What the report and the metadata card say about the campaign. Empty text is left out of them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Metadata {
    pub creator: String,
    pub description: String,
    pub publisher: String,
    pub contributor: String,
    pub date: String,
    pub identifier: String,
    pub rights: String,
    pub funding: String,
}

describe! {
    Metadata in "metadata";
    DESCRIPTION(description) "description", "Objective", "What the campaign is for.";
    CREATOR(creator) "creator", "Creator", "Who planned it.";
    PUBLISHER(publisher) "publisher", "Publisher", "Who makes its data available.";
    CONTRIBUTOR(contributor) "contributor", "Contributors", "Who else takes part.";
    DATE(date) "date", "Date", "When it takes place.";
    IDENTIFIER(identifier) "identifier", "Identifier", "Such as a DOI or a project number.";
    RIGHTS(rights) "rights", "Rights", "Who may use its data.";
    FUNDING(funding) "funding", "Funding", "Who pays for it.";
}
