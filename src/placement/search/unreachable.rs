//! The points that no pair of places can measure, and the limit to blame for each.

use std::collections::BTreeMap;
use std::fmt;

use rayon::prelude::*;

use super::Reach;
use crate::geometry::{Beam, Cell, intersection_angle_deg};
use crate::layers::{Constraint, Layers, PointSets};
use crate::placement::Scene;

/// The uncertainty is tried from one cell in each sector of this width and each doubling of range.
const SECTOR_DEG: f64 = 10.0;
/// The cells between those may do this much better, so a closer miss is not blamed.
const SAMPLING_MARGIN: f64 = 1.05;
/// A first look for a good crossing takes only every so many cells.
const FIRST_LOOK_STRIDE: usize = 61;

/// A point that no pair of places can measure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unreachable {
    pub point: usize,
    pub blame: Blame,
}

/// The first limit, in this order, that leaves a point no place or no pair of places.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Blame {
    Range,
    Exclusion,
    Elevation,
    LineOfSight,
    /// Or the line of sight itself: they share a layer.
    Clearance,
    EyeSafety,
    EndStops,
    Crossing {
        best_deg: f64,
    },
    Uncertainty {
        least_mps: f64,
    },
}

impl fmt::Display for Blame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range => {
                write!(f, "no cell is within range of it (limits.range, limits.min_range)")
            }
            Self::Exclusion => write!(
                f,
                "no lidar may stand within range of it (limits.range, and the exclusions of [site])"
            ),
            Self::Elevation => {
                write!(f, "the beam is too steep from every place in range (limits.max_elevation)")
            }
            Self::LineOfSight => write!(
                f,
                "the line of sight is blocked from every place that is otherwise fit (instrument.mount_height)"
            ),
            Self::Clearance => write!(
                f,
                "no place that is otherwise fit has a line of sight with the margin (limits.clearance)"
            ),
            Self::EyeSafety => {
                write!(
                    f,
                    "every beam that reaches it passes too low for eye safety (limits.eye_safe_height)"
                )
            }
            Self::EndStops => {
                write!(
                    f,
                    "the head cannot face it from any place that sees it (instrument.azimuth_range)"
                )
            }
            Self::Crossing { best_deg } => write!(
                f,
                "the beams that reach it cross at {:.1}° at best (limits.min_intersection)",
                (best_deg * 10.0).floor() / 10.0
            ),
            Self::Uncertainty { least_mps } => write!(
                f,
                "its speed uncertainty is about {least_mps:.2} m/s at best (limits.max_uncertainty)"
            ),
        }
    }
}

/// The points that no place reaches, or no pair of places measures, in their order.
pub fn unreachable(scene: &Scene, layers: &Layers) -> Vec<Unreachable> {
    // Where true north cannot be found, the end stops get no blame.
    let reach = Reach::new(scene, &layers.combined)
        .unwrap_or_else(|_| Reach { scene, masks: layers.combined.masks.clone() });
    let blame = |point: usize| {
        if layers.combined.masks[point].cells().next().is_none() {
            Some(layer_to_blame(scene, layers, point))
        } else if reach.masks[point].cells().next().is_none() {
            Some(Blame::EndStops)
        } else {
            poor_intersection(&reach, point).or_else(|| too_uncertain(&reach, point))
        }
    };
    let unreachable = |point| Some(Unreachable { point, blame: blame(point)? });
    (0..scene.points.len()).into_par_iter().filter_map(unreachable).collect()
}

fn layer_to_blame(scene: &Scene, layers: &Layers, point: usize) -> Blame {
    let passes = |layer: &PointSets, cell| layer.masks[point].contains(cell);
    let hurdles_cleared = |cell: Cell| {
        let hurdles = [
            scene.site.exclusion[cell].is_none(),
            passes(&layers.passing[&Constraint::ElevationAngle], cell),
            passes(&layers.passing[&Constraint::LineOfSight], cell),
        ];
        hurdles.into_iter().take_while(|&cleared| cleared).count()
    };
    match layers.passing[&Constraint::Range].masks[point].cells().map(hurdles_cleared).max() {
        None => Blame::Range,
        Some(0) => Blame::Exclusion,
        Some(1) => Blame::Elevation,
        Some(2) if scene.limits.clearance_m.is_some() => Blame::Clearance,
        Some(2) => Blame::LineOfSight,
        Some(_) => Blame::EyeSafety,
    }
}

fn poor_intersection(reach: &Reach, point: usize) -> Option<Blame> {
    let Scene { site, points, limits, .. } = reach.scene;
    let line_deg = |cell| site.grid().centre(cell).azimuth_deg(points[point].position.xy()) % 180.0;
    let mut sample = reach.masks[point].cells().step_by(FIRST_LOOK_STRIDE).map(line_deg);
    let first_deg = sample.next()?;
    if sample.any(|deg| intersection_angle_deg(first_deg, deg) >= limits.min_intersection_deg) {
        return None;
    }

    let mut lines_deg: Vec<f64> = reach.masks[point].cells().map(line_deg).collect();
    lines_deg.sort_by(f64::total_cmp);
    // Of the best two lines, one is the next round from the other's perpendicular.
    let squarest_deg = |&line_deg: &f64| {
        let next = lines_deg.partition_point(|&other| other < (line_deg + 90.0) % 180.0);
        intersection_angle_deg(line_deg, lines_deg[next % lines_deg.len()])
    };
    let best_deg = lines_deg.iter().map(squarest_deg).fold(0.0, f64::max);
    (best_deg < limits.min_intersection_deg).then_some(Blame::Crossing { best_deg })
}

fn too_uncertain(reach: &Reach, point: usize) -> Option<Blame> {
    let Scene { points, limits, .. } = reach.scene;
    let limit_mps = limits.max_uncertainty_mps? * SAMPLING_MARGIN;
    // The outermost beams of each bin, since a narrow fan of places is best used at its edges.
    let mut bins: BTreeMap<(i32, i32), [Beam; 2]> = BTreeMap::new();
    for cell in reach.masks[point].cells() {
        let beam = Beam::between(reach.origin(cell), points[point].position, limits.curvature());
        let bin = (beam.range_m.log2() as i32, (beam.azimuth_deg / SECTOR_DEG) as i32);
        let [left, right] = bins.entry(bin).or_insert([beam; 2]);
        if beam.azimuth_deg < left.azimuth_deg {
            *left = beam;
        } else if beam.azimuth_deg > right.azimuth_deg {
            *right = beam;
        }
    }
    let mut least_mps = f64::INFINITY;
    for &[left, _] in bins.values() {
        for &[_, right] in bins.values() {
            if reach.good_intersection_deg([left, right]).is_some() {
                least_mps = least_mps.min(reach.uncertainty_mps(point, [left, right]));
            }
        }
        if least_mps <= limit_mps {
            return None;
        }
    }
    least_mps.is_finite().then_some(Blame::Uncertainty { least_mps })
}
