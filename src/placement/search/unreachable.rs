//! The points that no pair of places can measure, and the limit to blame for each.

use std::collections::BTreeMap;
use std::fmt;

use rayon::prelude::*;

use super::footing::{Footing, Hurdle};
use crate::error::Result;
use crate::geometry::{Cell, intersection_angle_deg};
use crate::layers::{Layers, Mask, Rules};
use crate::placement::Scene;
use crate::points::Point;
use crate::progress::Progress;
use crate::quality::BeamVector;

/// The uncertainty is tried from one cell in each sector of this width and each doubling of range.
const SECTOR_DEG: f64 = 10.0;
/// The cells between those may do this much better, so a closer miss is not blamed.
const SAMPLING_MARGIN: f64 = 1.05;
/// A first look for a good pair of places takes only every so many cells.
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
    Layer(Rules),
    Exclusion,
    Footing(Hurdle),
    Intersection { best_deg: f64 },
    Uncertainty { least_mps: f64 },
}

impl fmt::Display for Blame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Layer(rules) => f.write_str(rules.met_nowhere()),
            Self::Exclusion => write!(
                f,
                "no lidar may stand within range of it (limits.range, and the exclusions of [site])"
            ),
            Self::Footing(hurdle) => f.write_str(match hurdle {
                Hurdle::EndStops => {
                    "the head cannot face it from any place that sees it (instrument.azimuth_range)"
                }
                Hurdle::TurbineDistance => {
                    "every place that sees it is too near a turbine (placement.turbine_distance)"
                }
                Hurdle::Tolerance => {
                    "no place that sees it has enough good ground round it (placement.tolerance)"
                }
            }),
            Self::Intersection { best_deg } => write!(
                f,
                "the beams that reach it intersect at {:.1}° at best (limits.min_intersection)",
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
pub fn unreachable(
    scene: &Scene,
    layers: &Layers,
    progress: &Progress,
) -> Result<Vec<Unreachable>> {
    progress.begin("Looking for points that no place can measure", scene.points.len() as u64)?;
    let footing = Footing::new(scene)?;
    let unreachable = |index: usize| {
        let mask = &layers.combined.masks[index];
        let places =
            Viewpoints { scene, footing: &footing, point: &scene.points[index], mask, progress };
        let blame = match mask.cells().next() {
            None => layer_to_blame(scene, layers, index),
            // Most points are plainly fine, and a few of their cells show it.
            Some(_) if places.blame(FIRST_LOOK_STRIDE, 1.0)?.is_none() => None,
            Some(_) => places.blame(1, SAMPLING_MARGIN)?,
        };
        progress.advance(1)?;
        Ok(blame.map(|blame| Unreachable { point: index, blame }))
    };
    (0..scene.points.len()).into_par_iter().map(unreachable).filter_map(Result::transpose).collect()
}

/// The exclusions get their turn after the first layer, which is the range.
fn layer_to_blame(scene: &Scene, layers: &Layers, point: usize) -> Option<Blame> {
    let mut left: Option<Mask> = None;
    for rules in scene.rules() {
        let mask = &layers.passing[&rules.constraint()].masks[point];
        let passing = left.as_ref().unwrap_or(mask).filtered(|cell| mask.contains(cell));
        let allowed = passing.filtered(|cell| scene.site.exclusion[cell].is_none());
        if passing.cells().next().is_none() {
            return Some(Blame::Layer(rules));
        } else if allowed.cells().next().is_none() {
            return Some(Blame::Exclusion);
        }
        left = Some(allowed);
    }
    None
}

/// The cells of one point's combined layer.
struct Viewpoints<'a> {
    scene: &'a Scene<'a>,
    footing: &'a Footing<'a>,
    point: &'a Point,
    mask: &'a Mask,
    progress: &'a Progress,
}

impl Viewpoints<'_> {
    /// By every `stride`th cell. An uncertainty within `margin` times the ceiling gets no blame.
    fn blame(&self, stride: usize, margin: f64) -> Result<Option<Blame>> {
        let (mut places, mut last_hurdle) = (Vec::new(), None);
        for cell in self.mask.cells().step_by(stride) {
            self.progress.check()?;
            match self.footing.hurdle(self.point, self.mask, cell) {
                None => places.push((self.azimuth_deg(cell), cell)),
                hurdle => last_hurdle = last_hurdle.max(hurdle),
            }
        }
        if places.is_empty() {
            return Ok(last_hurdle.map(Blame::Footing));
        }
        match self.poor_intersection(&places) {
            None => self.too_uncertain(&places, margin),
            blame => Ok(blame),
        }
    }

    fn azimuth_deg(&self, cell: Cell) -> f64 {
        self.scene.site.grid().centre(cell).azimuth_deg(self.point.position.xy())
    }

    fn poor_intersection(&self, places: &[(f64, Cell)]) -> Option<Blame> {
        let limit_deg = self.scene.limits.min_intersection_deg;
        let mut lines_deg: Vec<f64> =
            places.iter().map(|(azimuth_deg, _)| azimuth_deg % 180.0).collect();
        if lines_deg
            .iter()
            .any(|&line_deg| intersection_angle_deg(lines_deg[0], line_deg) >= limit_deg)
        {
            return None;
        }
        lines_deg.sort_unstable_by(f64::total_cmp);
        // Of the best two lines, one is the next round from the other's perpendicular.
        let squarest_deg = |&line_deg: &f64| {
            let next = lines_deg.partition_point(|&other| other < (line_deg + 90.0) % 180.0);
            intersection_angle_deg(line_deg, lines_deg[next % lines_deg.len()])
        };
        let best_deg = lines_deg.iter().map(squarest_deg).fold(0.0, f64::max);
        (best_deg < limit_deg).then_some(Blame::Intersection { best_deg })
    }

    fn too_uncertain(&self, places: &[(f64, Cell)], margin: f64) -> Result<Option<Blame>> {
        let (Self { scene, point, .. }, rule) = (self, self.scene.pair_rule());
        let Some(ceiling_mps) = rule.ceiling_mps else { return Ok(None) };
        // The outermost beams of each bin, since a narrow fan of places is best used at its edges.
        let mut bins = BTreeMap::new();
        for &place @ (azimuth_deg, cell) in places {
            self.progress.check()?;
            let distance_m = scene.site.grid().centre(cell).distance_m(point.position.xy());
            let bin = (distance_m.log2() as i32, (azimuth_deg / SECTOR_DEG) as i32);
            let [left, right] = bins.entry(bin).or_insert([place; 2]);
            if azimuth_deg < left.0 {
                *left = place;
            } else if azimuth_deg > right.0 {
                *right = place;
            }
        }
        let beam = |(_, cell): (f64, Cell)| scene.aim(scene.origin_in(cell), point);
        let edges: Vec<[BeamVector; 2]> = bins.into_values().map(|edges| edges.map(beam)).collect();
        let mut least_mps = f64::INFINITY;
        for &[left, _] in &edges {
            self.progress.check()?;
            let pairs =
                edges.iter().map(|&[_, right]| [left, right]).filter(|beams| rule.intersect(beams));
            least_mps = pairs
                .map(|beams| rule.uncertainty_mps(&beams, point.height_m))
                .fold(least_mps, f64::min);
            if least_mps <= ceiling_mps * margin {
                return Ok(None);
            }
        }
        // A first look that found no pair at all must not acquit the point.
        Ok((least_mps.is_finite() || margin == 1.0).then_some(Blame::Uncertainty { least_mps }))
    }
}
