//! The layers, by name.

use crate::layers::{Constraint, LayerNames};
use crate::plan::Analysis;

/// A layer of the map and of the output folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LayerKind {
    Site(SiteLayer),
    Constraint(Constraint),
    Combined,
    IntersectionAngle,
    Uncertainty,
}

/// A layer that does not depend on the points.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SiteLayer {
    Orography,
    LandCover,
    Canopy,
    Topography,
    Exclusion,
}

impl SiteLayer {
    const ALL: [Self; 5] =
        [Self::Orography, Self::LandCover, Self::Canopy, Self::Topography, Self::Exclusion];
}

impl LayerKind {
    /// In the order in which they build on each other.
    pub fn all() -> Vec<Self> {
        let last = [Self::Combined, Self::IntersectionAngle, Self::Uncertainty];
        [&SiteLayer::ALL.map(Self::Site)[..], &Constraint::ALL.map(Self::Constraint), &last]
            .concat()
    }

    /// The name on the command line and of the file.
    pub fn name(self) -> &'static str {
        self.names().name
    }

    pub fn title(self) -> &'static str {
        self.names().title
    }

    /// What a cell's value means.
    pub fn description(self) -> &'static str {
        self.names().description
    }

    /// Whether it shows where to put the partner of a placed lidar.
    pub fn needs_lidar(self) -> bool {
        match self {
            Self::Site(_) | Self::Constraint(_) | Self::Combined => false,
            Self::IntersectionAngle | Self::Uncertainty => true,
        }
    }

    /// Whether there is anything to show for it.
    pub fn exists(self, analysis: &Analysis, has_lidar: bool) -> bool {
        match self {
            Self::Site(layer) => {
                layer != SiteLayer::LandCover || analysis.site.land_cover.is_some()
            }
            Self::Constraint(constraint) => analysis.layers.passing.contains_key(&constraint),
            Self::Combined => true,
            Self::IntersectionAngle | Self::Uncertainty => has_lidar,
        }
    }

    fn names(self) -> LayerNames {
        use SiteLayer::{Canopy, Exclusion, LandCover, Orography, Topography};
        let (name, title, description) = match self {
            Self::Site(Orography) => {
                ("orography", "Orography", "Height of the ground above sea level")
            }
            Self::Site(LandCover) => ("land_cover", "Land cover", "Class of the land cover"),
            Self::Site(Canopy) => ("canopy", "Canopy", "Height of trees and obstacles"),
            Self::Site(Topography) => ("topography", "Topography", "Ground and canopy together"),
            Self::Site(Exclusion) => ("exclusion", "Exclusion", "Where a lidar may stand"),
            Self::Constraint(constraint) => return constraint.names(),
            Self::Combined => ("combined", "Combined", "Points that a lidar here reaches"),
            Self::IntersectionAngle => {
                ("intersection_angle", "Intersection angle", "Points measured with a partner here")
            }
            Self::Uncertainty => {
                ("uncertainty", "Uncertainty", "Mean speed uncertainty with a partner here")
            }
        };
        LayerNames { name, title, description }
    }
}
