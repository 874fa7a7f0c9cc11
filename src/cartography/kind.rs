//! The layers, by name.

use crate::layers::{Layers, PointSets};

/// A layer of the map and of the output folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LayerKind {
    Orography,
    LandCover,
    Canopy,
    Topography,
    Exclusion,
    LineOfSight,
    ElevationAngle,
    Range,
    EyeSafety,
    Combined,
    IntersectionAngle,
    Uncertainty,
}

impl LayerKind {
    /// In the order in which they build on each other.
    pub const ALL: [Self; 12] = [
        Self::Orography,
        Self::LandCover,
        Self::Canopy,
        Self::Topography,
        Self::Exclusion,
        Self::LineOfSight,
        Self::ElevationAngle,
        Self::Range,
        Self::EyeSafety,
        Self::Combined,
        Self::IntersectionAngle,
        Self::Uncertainty,
    ];

    /// The name on the command line and of the file.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> &'static str {
        self.words().1
    }

    /// What a cell's value means.
    pub fn description(self) -> &'static str {
        self.words().2
    }

    /// Whether it shows where to put the partner of a placed lidar.
    pub fn needs_lidar(self) -> bool {
        matches!(self, Self::IntersectionAngle | Self::Uncertainty)
    }

    /// The sets that it counts, if it is one of the constraint layers and `layers` has it.
    pub fn sets_in(self, layers: &Layers) -> Option<&PointSets> {
        match self {
            Self::LineOfSight => Some(&layers.line_of_sight),
            Self::ElevationAngle => Some(&layers.elevation_angle),
            Self::Range => Some(&layers.range),
            Self::EyeSafety => layers.eye_safety.as_ref(),
            Self::Combined => Some(&layers.combined),
            _ => None,
        }
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Orography => ("orography", "Orography", "Height of the ground above sea level"),
            Self::LandCover => ("land_cover", "Land cover", "Class of the land cover"),
            Self::Canopy => ("canopy", "Canopy", "Height of trees and obstacles"),
            Self::Topography => ("topography", "Topography", "Ground and canopy together"),
            Self::Exclusion => ("exclusion", "Exclusion", "Where a lidar may stand"),
            Self::LineOfSight => {
                ("line_of_sight", "Line of sight", "Points in clear sight from here")
            }
            Self::ElevationAngle => {
                ("elevation_angle", "Elevation angle", "Points at a flat enough angle")
            }
            Self::Range => ("range", "Range", "Points within range from here"),
            Self::EyeSafety => ("eye_safety", "Eye safety", "Points reached above people's heads"),
            Self::Combined => ("combined", "Combined", "Points that a lidar here reaches"),
            Self::IntersectionAngle => {
                ("intersection_angle", "Intersection angle", "Points measured with a partner here")
            }
            Self::Uncertainty => {
                ("uncertainty", "Uncertainty", "Mean speed uncertainty with a partner here")
            }
        }
    }
}
