//! What a data file can be used for.

use std::path::PathBuf;

use crate::project::{Area, AreaKind, BaseMap, ElevationSource, LandCoverSource, Paths, Project};

const USUAL_OBSTACLE_M: f64 = 15.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataRole {
    Elevation,
    LandCover,
    Canopy,
    Orthophoto,
    Area(AreaKind),
    Access,
    WindRose,
    Visibility,
}

impl DataRole {
    pub fn all() -> impl Iterator<Item = Self> {
        let rasters = [Self::Elevation, Self::LandCover, Self::Canopy, Self::Orthophoto];
        rasters.into_iter().chain(AreaKind::ALL.map(Self::Area)).chain([
            Self::Access,
            Self::WindRose,
            Self::Visibility,
        ])
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Elevation => "Elevation",
            Self::LandCover => "Land cover",
            Self::Canopy => "Canopy heights",
            Self::Orthophoto => "Orthophoto",
            Self::Area(kind) => kind.title(),
            Self::Access => "Roads or power lines",
            Self::WindRose => "Wind rose",
            Self::Visibility => "Visibility record",
        }
    }

    pub fn takes_several_files(self) -> bool {
        matches!(self, Self::Elevation | Self::LandCover | Self::Area(_) | Self::WindRose)
    }

    pub fn assign(self, project: &mut Project, files: Vec<PathBuf>) {
        let Some(first) = files.first().cloned() else { return };
        let site = &mut project.site;
        match self {
            // The old file's band would mean something else in the new one.
            Self::Elevation => {
                (site.elevation, site.elevation_band) = (ElevationSource::Files(files), None);
            }
            Self::LandCover => {
                (site.land_cover, site.land_cover_band) = (LandCoverSource::Files(files), None);
            }
            Self::Canopy => {
                (site.canopy, site.canopy_band, site.canopy_unit) = (Some(first), None, None);
            }
            Self::Orthophoto => site.base_map = BaseMap::Orthophoto(first),
            Self::Area(kind) => site.areas.extend(
                files.into_iter().map(|file| Area { file: Some(file), ..blank_area(kind) }),
            ),
            Self::Access => site.access = Some(first),
            Self::WindRose => project.wind.set_rose(Some(Paths(files))),
            Self::Visibility => project.wind.set_visibility(Some(first)),
        }
    }
}

/// An area that still needs its shape.
pub fn blank_area(kind: AreaKind) -> Area {
    let height_m = (kind == AreaKind::Obstacle).then_some(USUAL_OBSTACLE_M);
    Area {
        kind,
        name: None,
        file: None,
        polygon: None,
        line: None,
        height_m,
        height_field: None,
        buffer_m: None,
    }
}
