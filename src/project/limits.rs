//! `[limits]`: what beams must satisfy.

use serde::{Deserialize, Serialize};

use super::setting::describe;
use super::{MAX_RANGE_M, Quantity};
use crate::geometry::Curvature;

/// What a beam, or a pair of beams, must satisfy.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    #[serde(rename = "range")]
    pub range_m: f64,
    #[serde(rename = "min_range")]
    pub min_range_m: f64,
    #[serde(rename = "max_elevation")]
    pub max_elevation_deg: f64,
    #[serde(rename = "min_intersection")]
    pub min_intersection_deg: f64,
    pub earth_curvature: bool,
    #[serde(rename = "clearance")]
    pub clearance_m: Option<f64>,
    #[serde(rename = "eye_safe_height")]
    pub eye_safe_height_m: Option<f64>,
    #[serde(rename = "fence_radius")]
    pub fence_radius_m: f64,
    #[serde(rename = "max_uncertainty")]
    pub max_uncertainty_mps: Option<f64>,
}

describe! {
    Limits in "limits";
    RANGE(range_m) "range", "Range", [Quantity::new("m", 1.0..=MAX_RANGE_M, 5.0)],
        "The longest beam, measured along the beam.";
    MIN_RANGE(min_range_m) "min_range", "Least range", [Quantity::new("m", 0.0..=MAX_RANGE_M, 1.0)],
        "The shortest beam.";
    MAX_ELEVATION(max_elevation_deg) "max_elevation", "Greatest elevation", [Quantity::ANGLE],
        "The steepest beam, up or down.";
    MIN_INTERSECTION(min_intersection_deg) "min_intersection", "Least intersection angle", [Quantity::ANGLE],
        "The least angle between two beams at a point, seen from above.";
    EARTH_CURVATURE(earth_curvature) "earth_curvature", "Earth's curvature",
        "Whether beams allow for it, with standard refraction.";
    CLEARANCE(clearance_m) "clearance", "Clearance", [Quantity::ABOVE_GROUND],
        "Beyond the fence, a beam stays this far above ground and canopy.";
    EYE_SAFE_HEIGHT(eye_safe_height_m) "eye_safe_height", "Eye-safe height", [Quantity::ABOVE_GROUND],
        "Beyond the fence, a beam stays this far above land. This is no laser safety assessment.";
    FENCE_RADIUS(fence_radius_m) "fence_radius", "Fence radius", [Quantity::new("m", 0.0..=MAX_RANGE_M, 1.0)],
        "This near to the lidar, the clearance and the eye-safe height do not apply.";
    MAX_UNCERTAINTY(max_uncertainty_mps) "max_uncertainty", "Greatest uncertainty", [Quantity::new("m/s", 0.001..=100.0, 0.001)],
        "A point whose speed uncertainty is higher is not measured.";
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            range_m: 3000.0,
            min_range_m: 50.0,
            max_elevation_deg: 5.0,
            min_intersection_deg: 30.0,
            earth_curvature: true,
            clearance_m: None,
            eye_safe_height_m: None,
            fence_radius_m: 100.0,
            max_uncertainty_mps: None,
        }
    }
}

impl Limits {
    pub fn curvature(&self) -> Curvature {
        if self.earth_curvature { Curvature::EARTH } else { Curvature::FLAT }
    }
}
