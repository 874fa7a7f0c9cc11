//! What each layer asks of one beam. The fast code in the other files must give these answers.

use super::{Constraint, Crossing};
use crate::geometry::{Beam, Cell, Curvature, Raster, Xyz};
use crate::project::Limits;
use crate::site::{Site, Surface};

/// A constraint with just the settings that it depends on: equal rules give equal masks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rules {
    pub(super) constraint: Constraint,
    pub(super) mount_height_m: f64,
    pub(super) demand: Demand,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Demand {
    /// On the beam's ends alone.
    Formula(Formula),
    /// On the room under the beam: it must pass the first screen and the second, if there is one.
    Room { range_m: f64, curvature: Curvature, screens: (Screen, Option<Screen>) },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Formula {
    Range { min_m: f64, max_m: f64 },
    ElevationAngle { max_deg: f64, curvature: Curvature },
}

/// A surface that a beam must stay above.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Screen {
    Topography,
    /// Above the topography.
    Clearance(Margin),
    /// Above the orography, except over water.
    EyeSafety(Margin),
}

/// Room that a beam must keep beyond the fence round its lidar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Margin {
    pub height_m: f64,
    pub fence_radius_m: f64,
}

impl Rules {
    /// `None` for eye safety without an eye-safe height.
    pub fn new(constraint: Constraint, limits: &Limits, mount_height_m: f64) -> Option<Self> {
        let (range_m, curvature) = (limits.range_m, limits.curvature());
        let margin = |height_m| Margin { height_m, fence_radius_m: limits.fence_radius_m };
        let room = |screens| Demand::Room { range_m, curvature, screens };
        let demand = match constraint {
            Constraint::Range => {
                Demand::Formula(Formula::Range { min_m: limits.min_range_m, max_m: range_m })
            }
            Constraint::ElevationAngle => Demand::Formula(Formula::ElevationAngle {
                max_deg: limits.max_elevation_deg,
                curvature,
            }),
            Constraint::LineOfSight => {
                room((Screen::Topography, limits.clearance_m.map(margin).map(Screen::Clearance)))
            }
            Constraint::EyeSafety => {
                room((Screen::EyeSafety(margin(limits.eye_safe_height_m?)), None))
            }
        };
        Some(Self { constraint, mount_height_m, demand })
    }
}

/// The origin of the beam of a lidar at a cell's centre; `None` on unknown ground.
pub(super) fn lidar_in(cell: Cell, site: &Site, mount_height_m: f64) -> Option<Xyz> {
    let z = f64::from(site.orography[cell]) + mount_height_m;
    (!z.is_nan()).then(|| site.grid().centre(cell).with_z(z))
}

impl Formula {
    pub fn holds(self, lidar: Xyz, point: Xyz) -> bool {
        match self {
            Self::Range { min_m, max_m } => {
                (min_m..=max_m).contains(&Beam::between(lidar, point, Curvature::FLAT).range_m)
            }
            Self::ElevationAngle { max_deg, curvature } => {
                Beam::between(lidar, point, curvature).elevation_deg.abs() <= max_deg
            }
        }
    }
}

impl Screen {
    pub fn margin(self) -> Option<Margin> {
        match self {
            Self::Topography => None,
            Self::Clearance(margin) | Self::EyeSafety(margin) => Some(margin),
        }
    }

    /// The heights on which the screen stands.
    pub fn base(self, site: &Site) -> &Raster<f32> {
        match self {
            Self::Topography | Self::Clearance(_) => &site.topography,
            Self::EyeSafety(_) => &site.orography,
        }
    }

    pub fn spares_water(self) -> bool {
        matches!(self, Self::EyeSafety(_))
    }

    #[inline]
    pub fn lets_pass(self, crossing: Crossing, site: &Site) -> bool {
        let base_z = crossing.value(self.base(site));
        let Some(margin) = self.margin() else { return crossing.beam_z > base_z };
        crossing.distance_m <= margin.fence_radius_m
            || crossing.beam_z >= base_z + margin.height_m
            || self.spares_water() && site.surface.at(crossing.position) == Some(Surface::Water)
    }
}
