//! The ground under a beam, for drawing.

use super::{Lidar, Scene};
use crate::geometry::{Xy, Xyz};
use crate::layers::SightLine;
use crate::project::MAX_RANGE_M;

/// A beam and what lies under it, at the very places where the beam is judged.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// From the lidar to the point, both included.
    pub samples: Vec<Sample>,
}

/// One place along a beam. Heights are above sea level, and NaN where the ground is unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    /// The horizontal distance from the lidar.
    pub distance_m: f64,
    pub position: Xy,
    pub ground_z: f64,
    /// Ground + canopy.
    pub top_z: f64,
    pub beam_z: f64,
    /// The lowest that the clearance margin allows, where it applies.
    pub clearance_z: Option<f64>,
    /// The lowest that the eye-safe height allows, where it applies.
    pub eye_safe_z: Option<f64>,
}

impl Scene<'_> {
    pub fn profile(&self, lidar: &Lidar, point: Xyz) -> Profile {
        let site = self.site;
        let line = SightLine { lidar: lidar.position, point, curvature: self.limits.curvature() };
        let end = |at: Xyz, distance_m| Sample {
            distance_m,
            position: at.xy(),
            ground_z: site.orography.bilinear(at.xy()).unwrap_or(f64::NAN),
            top_z: site.topography.bilinear(at.xy()).unwrap_or(f64::NAN),
            beam_z: at.z,
            clearance_z: None,
            eye_safe_z: None,
        };
        let mut samples = vec![end(line.lidar, 0.0), end(point, line.length_m())];
        // A lidar typed into another county would need millions of samples of nothing.
        if line.length_m() <= 2.0 * MAX_RANGE_M {
            samples.extend(line.crossings(site.grid()).map(|crossing| Sample {
                distance_m: crossing.distance_m,
                position: crossing.position,
                ground_z: crossing.value(&site.orography),
                top_z: crossing.value(&site.topography),
                beam_z: crossing.beam_z,
                clearance_z: self.clearance_floor_z(&crossing),
                eye_safe_z: self.eye_safe_floor_z(&crossing),
            }));
        }
        samples.sort_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
        Profile { samples }
    }
}
