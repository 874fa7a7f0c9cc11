//! Terrain, land cover and imagery on the mesh; downloads and their cache.
//!
//! [`Rasters::load`] does the slow work of reading and downloading. [`Site::build`] then applies the
//! planner's rules and areas, quickly enough to follow every edit.

mod access;
mod areas;
mod bands;
mod base_map;
mod build;
mod burn;
mod canopy;
mod companions;
mod datasets;
mod download;
mod fine_source;
mod kernels;
mod legend;
mod legend_fit;
mod loader;
mod mosaic;
mod own_files;
mod pixel_store;
mod pixels;
mod rasters;
mod regions;
mod scattered;
mod sea;
mod section;
mod shared_raster;
mod source_raster;
#[cfg(test)]
mod test_files;
#[cfg(test)]
mod tests;
mod tree_tops;
mod vector;
mod voids;
mod vrt;
mod warp;

use std::fmt;
use std::path::{Path, PathBuf};

use geo::{Distance, Euclidean};

pub use bands::{BandChoice, Theme};
pub use base_map::{Picture, base_map_host, may_export, render_base_map};
pub use companions::files_of_source;
pub use datasets::init_gdal;
pub use download::{CacheShare, Network};
pub use loader::RasterSettings;
pub use own_files::band_choices;
pub use rasters::Rasters;
pub use shared_raster::SharedRaster;

use crate::geometry::{Crs, Grid, Raster, Xy};
use crate::project::AreaKind;

/// The ground of a campaign. Every raster has the same grid.
#[derive(Debug, Clone)]
pub struct Site {
    pub crs: Crs,
    /// Ground above sea level; NaN where unknown.
    pub orography: SharedRaster<f32>,
    pub land_cover: Option<LandCover>,
    /// Trees and obstacles above the ground.
    pub canopy: Raster<f32>,
    /// Orography + canopy.
    pub topography: SharedRaster<f32>,
    pub surface: Raster<Surface>,
    /// Why no lidar may stand in a cell; `None` where one may.
    pub exclusion: Raster<Option<Exclusion>>,
    /// The planner's areas, drawn or read from files, in the working system.
    pub areas: Vec<(AreaKind, geo::Geometry)>,
    /// Roads and power lines, in the working system.
    pub access: Vec<geo::LineString>,
    pub sources: Vec<DataSource>,
    pub warnings: Vec<String>,
    /// The canopy raster on the mesh that was read, which may be wider; NaN where it has no value.
    measured_canopy: Option<SharedRaster<f32>>,
    fine: section::FineData,
}

/// Land cover on the mesh.
#[derive(Debug, Clone)]
pub struct LandCover {
    /// Class codes as the source has them, or [`LandCover::NO_DATA`].
    pub codes: Raster<u16>,
    /// The classes that occur, by ascending code, with the project's rules applied.
    pub classes: Vec<Class>,
}

impl LandCover {
    pub const NO_DATA: u16 = u16::MAX;

    pub fn class_at(&self, position: Xy) -> Option<&Class> {
        let code = self.codes.at(position)?;
        self.classes.iter().find(|class| class.code == code)
    }
}

/// One class of a land cover legend.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub code: u16,
    pub name: &'static str,
    pub colour: [u8; 3],
    pub is_built_up: bool,
    pub canopy_m: f32,
    pub excluded: bool,
}

/// What a beam would meet in a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Surface {
    Ground,
    /// Open water, where nobody stands.
    Water,
    Forest,
    /// A town or industry, whether or not the project gives it a height.
    BuiltUp,
    Obstacle,
}

/// Why no lidar may stand somewhere.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exclusion {
    UnknownGround,
    Sea,
    LandCover,
    Obstacle,
    /// In a laser-scanned surface.
    TreeOrRoof,
    NoGoArea,
    OutsideAllowedAreas,
    Slope,
    FarFromAccess,
    /// Trees or buildings reach above the usual mount.
    UnderCanopy,
}

/// A noun phrase, as in "stands on excluded ground: a no-go area".
impl fmt::Display for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownGround => "ground of unknown height",
            Self::Sea => "the sea",
            Self::LandCover => "an excluded class of land cover",
            Self::Obstacle => "an obstacle",
            Self::TreeOrRoof => "the top of a tree or a building",
            Self::NoGoArea => "a no-go area",
            Self::OutsideAllowedAreas => "land outside the allowed areas",
            Self::Slope => "a slope that is too steep",
            Self::FarFromAccess => "land too far from a road or power line",
            Self::UnderCanopy => "land under trees or roofs",
        })
    }
}

/// A data set that the site was made from.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct DataSource {
    /// "elevation", "land_cover", "canopy", "areas" or "access".
    pub role: &'static str,
    /// The product's name, or the file's without its folder.
    pub name: String,
    /// The tiles of a public source.
    pub tiles: Vec<String>,
    /// The words that the provider asks to have shown.
    pub credit: Option<String>,
}

impl DataSource {
    fn of_files(role: &'static str, files: &[PathBuf]) -> Self {
        let names: Vec<String> = files.iter().map(|file| file_name(file)).collect();
        Self { role, name: names.join(", "), tiles: Vec::new(), credit: None }
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Site {
    pub fn grid(&self) -> Grid {
        self.orography.grid
    }

    /// Whether the land cover shows a town or industry here, and no clearing is drawn over it.
    pub fn is_built_up(&self, position: Xy) -> bool {
        let class = self.land_cover.as_ref().and_then(|cover| cover.class_at(position));
        class.is_some_and(|class| class.is_built_up) && !self.is_in(AreaKind::Clearing, position)
    }

    /// The distance to the nearest road or power line; `None` if the project names none.
    pub fn access_distance_m(&self, position: Xy) -> Option<f64> {
        let position = geo::Point(position.into());
        self.access.iter().map(|line| Euclidean.distance(&position, line)).reduce(f64::min)
    }

    /// Open ground of the given heights in UTM zone 30N, where a lidar may stand wherever the
    /// height is known.
    #[cfg(test)]
    pub fn bare(orography: Raster<f32>) -> Self {
        let orography = SharedRaster::from(orography);
        Self {
            crs: Crs::from_epsg(32630),
            land_cover: None,
            canopy: orography.map(|_| 0.0),
            topography: orography.clone(),
            surface: orography.map(|_| Surface::Ground),
            exclusion: orography.map(|height| height.is_nan().then_some(Exclusion::UnknownGround)),
            orography,
            areas: Vec::new(),
            access: Vec::new(),
            sources: Vec::new(),
            warnings: Vec::new(),
            measured_canopy: None,
            fine: section::FineData::default(),
        }
    }
}

/// `part` of `whole` as a percentage that is never rounded to nothing.
fn share_in_words(part: usize, whole: usize) -> String {
    match 100.0 * part as f64 / whole as f64 {
        ..0.1 => "under 0.1 %".into(),
        percent => format!("{percent:.1} %"),
    }
}
