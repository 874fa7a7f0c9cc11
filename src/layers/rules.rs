//! What each layer asks of one beam. The fast code in the other files must give these answers.

use super::SightLine;
use crate::geometry::{Beam, Cell, Curvature, Xyz};
use crate::project::Limits;
use crate::site::{Site, Surface};

/// What a layer tests.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Test {
    Range,
    ElevationAngle,
    LineOfSight,
    EyeSafety,
}

/// A test with just the settings that it depends on: equal rules give equal masks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rules {
    pub(super) mount_height_m: f64,
    pub(super) demand: Demand,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Range { min_m: f64, max_m: f64 },
    ElevationAngle { max_deg: f64, curvature: Curvature },
    LineOfSight { range_m: f64, curvature: Curvature, clearance: Option<Margin> },
    EyeSafety { range_m: f64, curvature: Curvature, margin: Margin },
}

/// Room that a beam must keep beyond the fence round its lidar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Margin {
    pub height_m: f64,
    pub fence_radius_m: f64,
}

impl Rules {
    /// `None` for eye safety without an eye-safe height.
    pub fn new(test: Test, limits: &Limits, mount_height_m: f64) -> Option<Self> {
        let (range_m, curvature) = (limits.range_m, limits.curvature());
        let margin = |height_m| Margin { height_m, fence_radius_m: limits.fence_radius_m };
        let demand = match test {
            Test::Range => Demand::Range { min_m: limits.min_range_m, max_m: range_m },
            Test::ElevationAngle => {
                Demand::ElevationAngle { max_deg: limits.max_elevation_deg, curvature }
            }
            Test::LineOfSight => Demand::LineOfSight {
                range_m,
                curvature,
                clearance: limits.clearance_m.map(margin),
            },
            Test::EyeSafety => {
                Demand::EyeSafety { range_m, curvature, margin: margin(limits.eye_safe_height_m?) }
            }
        };
        Some(Self { mount_height_m, demand })
    }

    /// The horizontal distance beyond which no cell passes.
    pub(super) fn reach_m(&self) -> f64 {
        match self.demand {
            Demand::Range { max_m: range_m, .. }
            | Demand::LineOfSight { range_m, .. }
            | Demand::EyeSafety { range_m, .. } => range_m,
            Demand::ElevationAngle { .. } => f64::INFINITY,
        }
    }

    pub(super) fn stage(&self) -> &'static str {
        match self.demand {
            Demand::Range { .. } => "Range",
            Demand::ElevationAngle { .. } => "Elevation angle",
            Demand::LineOfSight { .. } => "Line of sight",
            Demand::EyeSafety { .. } => "Eye safety",
        }
    }

    /// Whether the beam to `point` from a lidar at the cell's centre passes.
    pub(super) fn passes(&self, site: &Site, cell: Cell, point: Xyz) -> bool {
        let grid = site.grid();
        let lidar = grid.centre(cell).with_z(f64::from(site.orography[cell]) + self.mount_height_m);
        if lidar.z.is_nan() || lidar.xy().distance_m(point.xy()) > self.reach_m() {
            return false;
        }
        let crossings = |curvature| SightLine { lidar, point, curvature }.crossings(grid);
        match self.demand {
            Demand::Range { min_m, max_m } => {
                (min_m..=max_m).contains(&Beam::between(lidar, point, Curvature::FLAT).range_m)
            }
            Demand::ElevationAngle { max_deg, curvature } => {
                Beam::between(lidar, point, curvature).elevation_deg.abs() <= max_deg
            }
            Demand::LineOfSight { curvature, clearance, .. } => {
                crossings(curvature).all(|crossing| {
                    let top_z = crossing.value(&site.topography);
                    crossing.beam_z > top_z
                        && clearance.is_none_or(|margin| {
                            crossing.distance_m <= margin.fence_radius_m
                                || crossing.beam_z >= top_z + margin.height_m
                        })
                })
            }
            Demand::EyeSafety { curvature, margin, .. } => crossings(curvature).all(|crossing| {
                crossing.distance_m <= margin.fence_radius_m
                    || crossing.beam_z >= crossing.value(&site.orography) + margin.height_m
                    || site.surface.at(crossing.position) == Some(Surface::Water)
            }),
        }
    }
}
