//! `[site]`: where the terrain and land cover come from, and what the planner knows better.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::geometry::Xy;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Site {
    pub elevation: ElevationSource,
    /// By default what the raster says, or else metres.
    pub elevation_unit: Option<HeightUnit>,
    pub land_cover: LandCoverSource,
    /// Of a land cover file; CORINE by default.
    pub legend: Option<Legend>,
    /// The system of rasters and vector files that do not say; by default the working system.
    pub data_crs: Option<String>,
    #[serde(rename = "resolution")]
    pub resolution_m: f64,
    #[serde(rename = "forest_height")]
    pub forest_height_m: f64,
    /// A raster of canopy heights. Where it has a value, that replaces the class's height.
    pub canopy: Option<PathBuf>,
    /// No lidar stands on steeper ground.
    #[serde(rename = "max_slope")]
    pub max_slope_deg: Option<f64>,
    /// A vector file of roads or power lines.
    pub access: Option<PathBuf>,
    /// No lidar stands farther from them.
    #[serde(rename = "max_access_distance")]
    pub max_access_distance_m: Option<f64>,
    pub base_map: BaseMap,
    pub classes: Vec<ClassRule>,
    pub areas: Vec<Area>,
}

impl Default for Site {
    fn default() -> Self {
        Self {
            elevation: ElevationSource::Copernicus,
            elevation_unit: None,
            land_cover: LandCoverSource::Auto,
            legend: None,
            data_crs: None,
            resolution_m: 30.0,
            forest_height_m: 20.0,
            canopy: None,
            max_slope_deg: None,
            access: None,
            max_access_distance_m: None,
            base_map: BaseMap::None,
            classes: Vec::new(),
            areas: Vec::new(),
        }
    }
}

/// One file or several: a string or a list in the project file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "OneOrMany", into = "OneOrMany")]
pub struct Paths(pub Vec<PathBuf>);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a name or a file in quotes, or a list of files")]
enum OneOrMany {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

impl From<OneOrMany> for Paths {
    fn from(written: OneOrMany) -> Self {
        match written {
            OneOrMany::One(path) => Self(vec![path]),
            OneOrMany::Many(paths) => Self(paths),
        }
    }
}

impl From<Paths> for OneOrMany {
    fn from(Paths(paths): Paths) -> Self {
        match <[PathBuf; 1]>::try_from(paths) {
            Ok([path]) => Self::One(path),
            Err(paths) => Self::Many(paths),
        }
    }
}

impl Paths {
    fn of_keyword(keyword: &str) -> Self {
        Self(vec![keyword.into()])
    }

    /// The only entry in lower case, to compare with the names of public sources.
    fn keyword(&self) -> Option<String> {
        let [only] = self.0.as_slice() else { return None };
        Some(only.to_str()?.to_lowercase())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Paths", into = "Paths")]
pub enum ElevationSource {
    Copernicus,
    Srtm,
    Files(Vec<PathBuf>),
}

impl From<Paths> for ElevationSource {
    fn from(paths: Paths) -> Self {
        match paths.keyword().as_deref() {
            Some("copernicus") => Self::Copernicus,
            Some("srtm") => Self::Srtm,
            _ => Self::Files(paths.0),
        }
    }
}

impl From<ElevationSource> for Paths {
    fn from(source: ElevationSource) -> Self {
        match source {
            ElevationSource::Copernicus => Self::of_keyword("copernicus"),
            ElevationSource::Srtm => Self::of_keyword("srtm"),
            ElevationSource::Files(paths) => Self(paths),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Paths", into = "Paths")]
pub enum LandCoverSource {
    /// CORINE where it covers the site, else WorldCover.
    Auto,
    Corine,
    WorldCover,
    None,
    Files(Vec<PathBuf>),
}

impl From<Paths> for LandCoverSource {
    fn from(paths: Paths) -> Self {
        match paths.keyword().as_deref() {
            Some("auto") => Self::Auto,
            Some("corine") => Self::Corine,
            Some("worldcover") => Self::WorldCover,
            Some("none") => Self::None,
            _ => Self::Files(paths.0),
        }
    }
}

impl From<LandCoverSource> for Paths {
    fn from(source: LandCoverSource) -> Self {
        match source {
            LandCoverSource::Auto => Self::of_keyword("auto"),
            LandCoverSource::Corine => Self::of_keyword("corine"),
            LandCoverSource::WorldCover => Self::of_keyword("worldcover"),
            LandCoverSource::None => Self::of_keyword("none"),
            LandCoverSource::Files(paths) => Self(paths),
        }
    }
}

/// The picture under the layers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum BaseMap {
    None,
    Imagery,
    Streets,
    /// The user's own tile address, with `{z}`, `{x}` and `{y}`. It may hold a key.
    Xyz(String),
    Orthophoto(PathBuf),
}

impl From<String> for BaseMap {
    fn from(text: String) -> Self {
        match text.to_lowercase().as_str() {
            "none" => Self::None,
            "imagery" => Self::Imagery,
            "streets" => Self::Streets,
            address if address.contains("://") => Self::Xyz(text),
            _ => Self::Orthophoto(text.into()),
        }
    }
}

impl From<BaseMap> for String {
    fn from(base_map: BaseMap) -> Self {
        match base_map {
            BaseMap::None => "none".into(),
            BaseMap::Imagery => "imagery".into(),
            BaseMap::Streets => "streets".into(),
            BaseMap::Xyz(address) => address,
            BaseMap::Orthophoto(path) => path.to_string_lossy().into_owned(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum HeightUnit {
    M,
    Ft,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Legend {
    Corine,
    WorldCover,
    Glc2000,
}

/// The user's own canopy height or exclusion for one land cover class.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClassRule {
    /// For CORINE, in either coding.
    pub code: u16,
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    pub excluded: Option<bool>,
}

/// Ground that the planner knows: exactly one of `file`, `polygon` and `line` says where.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    pub kind: AreaKind,
    pub name: Option<String>,
    /// Any vector file that GDAL reads.
    pub file: Option<PathBuf>,
    /// Corners in the working system.
    pub polygon: Option<Vec<Xy>>,
    /// One position or more in the working system: a tower, a hedge, a power line.
    pub line: Option<Vec<Xy>>,
    /// Of an obstacle, above ground.
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    /// The file's attribute that holds each obstacle's height; `height` serves where it is empty.
    pub height_field: Option<String>,
    /// Grows the shapes by this distance on every side.
    #[serde(rename = "buffer")]
    pub buffer_m: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AreaKind {
    /// No lidar stands here.
    NoGo,
    /// If there is any, lidars stand only in areas of this kind.
    Allowed,
    /// Open ground, whatever the land cover says.
    Clearing,
    /// Something with a height, which blocks beams and on which no lidar stands.
    Obstacle,
}

impl AreaKind {
    pub const ALL: [Self; 4] = [Self::NoGo, Self::Allowed, Self::Clearing, Self::Obstacle];

    pub fn title(self) -> &'static str {
        match self {
            Self::NoGo => "No-go area",
            Self::Allowed => "Allowed area",
            Self::Clearing => "Clearing",
            Self::Obstacle => "Obstacle",
        }
    }
}
