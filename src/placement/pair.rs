//! What the beams of a system must satisfy together. The judge, the partner's layers and the search
//! all ask here.

use super::{Miss, Scene};
use crate::geometry::Xyz;
use crate::points::Point;
use crate::quality::{BeamVector, UncertaintyModel, Vector};

/// Keeps an angle of exactly the limit, whatever the rounding.
const ROUNDING: f64 = 1e-14;

/// The least intersection angle, and the uncertainty ceiling. A single beam meets both.
#[derive(Debug, Clone, Copy)]
pub(super) struct PairRule<'a> {
    /// Of the least intersection angle.
    pub least_sine: f64,
    pub ceiling_mps: Option<f64>,
    model: &'a UncertaintyModel,
}

impl<'a> Scene<'a> {
    pub(super) fn pair_rule(&self) -> PairRule<'a> {
        PairRule {
            least_sine: self.limits.min_intersection_deg.to_radians().sin(),
            ceiling_mps: self.limits.max_uncertainty_mps,
            model: self.uncertainty,
        }
    }

    /// The beam from `origin` to a point.
    #[inline]
    pub(super) fn aim(&self, origin: Xyz, point: &Point) -> BeamVector {
        BeamVector::between(origin, point.position, self.limits.curvature())
    }
}

impl PairRule<'_> {
    /// Whether beams that reach a point `height_m` above the ground also measure it.
    #[inline]
    pub fn holds(&self, beams: &[BeamVector], height_m: f64) -> bool {
        self.intersect(beams) && self.too_uncertain(beams, height_m).is_none()
    }

    /// Whether two of the beams intersect widely enough.
    #[inline]
    pub fn intersect(&self, beams: &[BeamVector]) -> bool {
        beams.len() < 2 || pairs(beams).any(|(a, b)| self.is_wide(a.horizontal(), b.horizontal()))
    }

    /// Whether two horizontal directions, of any length, make a wide enough angle. One of no length
    /// is a vertical beam, whose angle with any other is 0.
    #[inline]
    pub fn is_wide(&self, [ax, ay]: Vector, [bx, by]: Vector) -> bool {
        let (cross, lengths_squared) =
            (ax * by - ay * bx, (ax * ax + ay * ay) * (bx * bx + by * by));
        cross * cross >= (self.least_sine * self.least_sine - ROUNDING) * lengths_squared
            && (cross != 0.0 || self.least_sine == 0.0)
    }

    #[inline]
    pub fn too_uncertain(&self, beams: &[BeamVector], height_m: f64) -> Option<Miss> {
        let limit_mps = self.ceiling_mps.filter(|_| beams.len() > 1)?;
        let speed_mps = self.uncertainty_mps(beams, height_m);
        (speed_mps > limit_mps).then_some(Miss::TooUncertain { speed_mps, limit_mps })
    }

    /// Of the wind speed; infinite where there is no wind vector.
    pub fn uncertainty_mps(&self, beams: &[BeamVector], height_m: f64) -> f64 {
        self.model.speed_mps(beams, height_m).unwrap_or(f64::INFINITY)
    }
}

/// Every two of the items, once.
pub(super) fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    (items.iter().enumerate()).flat_map(|(index, &b)| items[..index].iter().map(move |&a| (a, b)))
}

/// The horizontal direction from `origin` to a point, as long as the way.
#[inline]
pub(super) fn towards(origin: Xyz, point: &Point) -> Vector {
    [point.position.x - origin.x, point.position.y - origin.y]
}
