//! `[site]`: where the terrain and land cover come from, and what the planner knows better.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::setting::{ToValue, describe};
use super::{Choice, Paths, Quantity, Value};
use crate::geometry::Xy;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Site {
    pub elevation: ElevationSource,
    pub elevation_unit: Option<HeightUnit>,
    pub elevation_band: Option<Band>,
    pub land_cover: LandCoverSource,
    pub land_cover_band: Option<Band>,
    pub legend: Option<Legend>,
    pub data_crs: Option<String>,
    #[serde(rename = "resolution")]
    pub resolution_m: f64,
    #[serde(rename = "forest_height")]
    pub forest_height_m: f64,
    #[serde(rename = "built_height")]
    pub built_height_m: Option<f64>,
    pub canopy: Option<PathBuf>,
    pub canopy_band: Option<Band>,
    pub canopy_unit: Option<HeightUnit>,
    #[serde(rename = "max_slope")]
    pub max_slope_deg: Option<f64>,
    pub access: Option<PathBuf>,
    #[serde(rename = "max_access_distance")]
    pub max_access_distance_m: Option<f64>,
    pub base_map: BaseMap,
    pub classes: Vec<ClassRule>,
    pub areas: Vec<Area>,
}

describe! {
    Site in "site";
    ELEVATION(elevation) "elevation", "Elevation", "A public source, or files: rasters, WAsP maps, contours or points.";
    ELEVATION_UNIT(elevation_unit) "elevation_unit", "Elevation unit",
        "If not set, what the file says, or else metres.";
    ELEVATION_BAND(elevation_band) "elevation_band", "Elevation band",
        "For a file with several: a number from 1, or the name of a band, a NetCDF variable, an attribute or a column.";
    LAND_COVER(land_cover) "land_cover", "Land cover", "A public source, or files: rasters or polygons.";
    LAND_COVER_BAND(land_cover_band) "land_cover_band", "Land cover band", "As for the elevation.";
    LEGEND(legend) "legend", "Land cover legend", "Of a land cover file. If not set, CORINE.";
    DATA_CRS(data_crs) "data_crs", "Data's system",
        "For rasters and vector files that do not say. If not set, the working system.";
    RESOLUTION(resolution_m) "resolution", "Mesh resolution", [Quantity::new("m", 0.1..=2000.0, 0.2)],
        "The size of a cell.";
    FOREST_HEIGHT(forest_height_m) "forest_height", "Forest height", [Quantity::new("m", 0.0..=150.0, 0.1)],
        "Public elevation models already hold much of the canopy, so adding it errs on the safe side.";
    BUILT_HEIGHT(built_height_m) "built_height", "Building height", [Quantity::new("m", 0.0..=150.0, 0.1)],
        "Built-up land has this height, and no lidar stands on it. If not set, it is open ground.";
    CANOPY(canopy) "canopy", "Canopy heights",
        "A raster. Where it has a value, that replaces the height of the land cover class.";
    CANOPY_BAND(canopy_band) "canopy_band", "Canopy band", "As for the elevation.";
    CANOPY_UNIT(canopy_unit) "canopy_unit", "Canopy unit",
        "If not set, what the file says, or else metres.";
    MAX_SLOPE(max_slope_deg) "max_slope", "Greatest slope", [Quantity::ANGLE],
        "No lidar stands on steeper ground.";
    ACCESS(access) "access", "Roads or power", "A vector file of roads or power lines.";
    MAX_ACCESS_DISTANCE(max_access_distance_m) "max_access_distance", "Farthest from access", [Quantity::DISTANCE],
        "No lidar stands farther from the roads or power lines.";
    BASE_MAP(base_map) "base_map", "Base map",
        "The picture under the layers: a public source, a tile address or an orthophoto file.";
}

impl Default for Site {
    fn default() -> Self {
        Self {
            elevation: ElevationSource::Copernicus,
            elevation_unit: None,
            elevation_band: None,
            land_cover: LandCoverSource::Auto,
            land_cover_band: None,
            legend: None,
            data_crs: None,
            resolution_m: 30.0,
            forest_height_m: 20.0,
            built_height_m: None,
            canopy: None,
            canopy_band: None,
            canopy_unit: None,
            max_slope_deg: None,
            access: None,
            max_access_distance_m: None,
            base_map: BaseMap::None,
            classes: Vec::new(),
            areas: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Paths", into = "Paths")]
pub enum ElevationSource {
    Copernicus,
    Srtm,
    Files(Vec<PathBuf>),
}

impl ElevationSource {
    pub const PUBLIC: [(Self, &'static str); 2] =
        [(Self::Copernicus, "Copernicus"), (Self::Srtm, "SRTM")];
}

impl ToValue for ElevationSource {
    fn to_value(&self) -> Value {
        match self {
            Self::Files(files) => files.to_value(),
            public => title_in(&Self::PUBLIC, public),
        }
    }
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

impl LandCoverSource {
    pub const PUBLIC: [(Self, &'static str); 4] = [
        (Self::Auto, "Automatic"),
        (Self::Corine, "CORINE"),
        (Self::WorldCover, "WorldCover"),
        (Self::None, "None"),
    ];
}

impl ToValue for LandCoverSource {
    fn to_value(&self) -> Value {
        match self {
            Self::Files(files) => files.to_value(),
            public => title_in(&Self::PUBLIC, public),
        }
    }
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

fn title_in<T: PartialEq>(options: &[(T, &str)], value: &T) -> Value {
    let title = options.iter().find(|(option, _)| option == value);
    title.map_or(Value::NotSet, |(_, title)| Value::Words((*title).into()))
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

impl BaseMap {
    pub const PUBLIC: [(Self, &'static str); 3] = [
        (Self::None, "Shaded relief"),
        (Self::Imagery, "Aerial imagery"),
        (Self::Streets, "Street map"),
    ];
}

impl ToValue for BaseMap {
    fn to_value(&self) -> Value {
        match self {
            Self::Xyz(_) => Value::Words("Own tile address".into()),
            Self::Orthophoto(file) => file.to_value(),
            public => title_in(&Self::PUBLIC, public),
        }
    }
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
    Dm,
    Cm,
    Ft,
}

impl HeightUnit {
    pub fn in_metres(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Dm => 0.1,
            Self::Cm => 0.01,
            Self::Ft => 0.3048,
        }
    }
}

impl Choice for HeightUnit {
    const OPTIONS: &'static [(Self, &'static str)] = &[
        (Self::M, "Metres"),
        (Self::Dm, "Decimetres"),
        (Self::Cm, "Centimetres"),
        (Self::Ft, "Feet"),
    ];
}

/// One of a raster's bands, of a NetCDF file's variables, or of a vector file's attributes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a band's number from 1, or its name in quotes")]
pub enum Band {
    Number(u32),
    Name(String),
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

impl ToValue for Band {
    fn to_value(&self) -> Value {
        self.to_string().to_value()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Legend {
    Corine,
    WorldCover,
    Glc2000,
    Nlcd,
}

impl Choice for Legend {
    const OPTIONS: &'static [(Self, &'static str)] = &[
        (Self::Corine, "CORINE"),
        (Self::WorldCover, "WorldCover"),
        (Self::Glc2000, "GLC2000"),
        (Self::Nlcd, "NLCD"),
    ];
}

/// The user's own canopy height or exclusion for one land cover class.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClassRule {
    pub code: u16,
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    pub excluded: Option<bool>,
}

describe! {
    ClassRule in "site.classes";
    CODE(code) "code", "Class", [Quantity::new("", 0.0..=65_535.0, 1.0)], "For CORINE, in either coding.";
    HEIGHT(height_m) "height", "Height", [Quantity::ABOVE_GROUND], "If not set, the legend's.";
    EXCLUDED(excluded) "excluded", "Excluded", "Whether no lidar may stand there. If not set, as the legend says.";
}

/// Ground that the planner knows: exactly one of `file`, `polygon` and `line` says where.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    pub kind: AreaKind,
    pub name: Option<String>,
    pub file: Option<PathBuf>,
    pub polygon: Option<Vec<Xy>>,
    pub line: Option<Vec<Xy>>,
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    pub height_field: Option<String>,
    #[serde(rename = "buffer")]
    pub buffer_m: Option<f64>,
}

describe! {
    Area in "site.areas";
    KIND(kind) "kind", "Kind", "What the area means for lidars and beams.";
    NAME(name) "name", "Name", "For the map and the report.";
    FILE(file) "file", "File", "A vector file. An area has exactly one of file, polygon and line.";
    POLYGON(polygon) "polygon", "Polygon", "Its corners in the working system.";
    LINE(line) "line", "Line", "One position or more in the working system: a tower, a hedge, a power line.";
    HEIGHT(height_m) "height", "Height", [Quantity::ABOVE_GROUND], "Of an obstacle, above ground.";
    HEIGHT_FIELD(height_field) "height_field", "Height attribute",
        "The file's attribute that holds each obstacle's height. The height above serves where it is empty.";
    BUFFER(buffer_m) "buffer", "Buffer", [Quantity::DISTANCE], "Grows the shapes by this distance on every side.";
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

impl ToValue for AreaKind {
    fn to_value(&self) -> Value {
        Value::Words(self.title().into())
    }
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
