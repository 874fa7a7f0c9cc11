//! Layers that show where the partner of a placed lidar should stand.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Lidar, Scene};
use crate::geometry::{Beam, Cell, Raster};
use crate::layers::{Mask, PointSets};
use crate::points::Point;

impl Scene<'_> {
    /// The intersection angle layer: for each cell, the points of its combined set that `first`
    /// reaches too, and where the two beams cross well. End stops and the uncertainty ceiling
    /// apply where they are set.
    pub fn partner_sets(&self, combined: &PointSets, first: &Lidar) -> PointSets {
        let masks = (self.points.par_iter().zip(&combined.masks))
            .map(|(point, reachable)| Arc::new(self.partners_for(point, reachable, first)))
            .collect();
        PointSets { grid: combined.grid, masks }
    }

    fn partners_for(&self, point: &Point, reachable: &Mask, first: &Lidar) -> Mask {
        let sighting = self.sight(first, point.position);
        let needs_crossing = self.limits.min_intersection_deg > 0.0;
        if !sighting.reaches() || needs_crossing && sighting.beam.is_vertical() {
            return Mask::default();
        }
        let grid = self.site.grid();
        let (east, north) = sighting.beam.azimuth_deg.to_radians().sin_cos();
        // The tolerance keeps a crossing of exactly the limit, as the judge does.
        let least_sine_squared =
            self.limits.min_intersection_deg.to_radians().sin().powi(2) - 1e-14;
        let north_deg = self.north_azimuth_deg(first.convergence_deg);
        reachable.filtered(|cell| {
            let place = grid.centre(cell);
            let (dx, dy) = (point.position.x - place.x, point.position.y - place.y);
            // |cross product| = distance · sin(crossing angle), which spares an arctangent per cell.
            let cross = dx * north - dy * east;
            cross * cross >= least_sine_squared * (dx * dx + dy * dy)
                && (cross != 0.0 || !needs_crossing)
                && self.instrument.azimuth_range_deg.is_none_or(|_| {
                    let azimuth_deg = place.azimuth_deg(point.position.xy()) - north_deg;
                    self.instrument.head_azimuth_deg(azimuth_deg).is_some()
                })
                && self.limits.max_uncertainty_mps.is_none_or(|limit_mps| {
                    self.pair_uncertainty_mps(sighting.beam, cell, point)
                        .is_some_and(|mps| mps <= limit_mps)
                })
        })
    }

    /// For each cell, the mean speed uncertainty of the points that a partner there would measure
    /// with `first`; NaN where there are none.
    pub fn partner_uncertainty(&self, partner_sets: &PointSets, first: &Lidar) -> Raster<f32> {
        let curvature = self.limits.curvature();
        let beams: Vec<Beam> = self
            .points
            .iter()
            .map(|point| Beam::between(first.position, point.position, curvature))
            .collect();
        let counts = partner_sets.counts();
        let mut means = Raster::filled(partner_sets.grid, f32::NAN);
        means.values.par_chunks_mut(means.grid.columns).enumerate().for_each(|(row, means)| {
            for (column, mean) in means.iter_mut().enumerate() {
                let cell = Cell { row, column };
                if counts[cell] > 0 {
                    let of_point = |point: usize| {
                        self.pair_uncertainty_mps(beams[point], cell, &self.points[point])
                    };
                    let sum_mps: Option<f64> = partner_sets.at(cell).map(of_point).sum();
                    *mean = sum_mps
                        .map_or(f32::NAN, |sum_mps| (sum_mps / f64::from(counts[cell])) as f32);
                }
            }
        });
        means
    }

    fn pair_uncertainty_mps(&self, first: Beam, partner: Cell, point: &Point) -> Option<f64> {
        let z = f64::from(self.site.orography[partner]) + self.instrument.mount_height_m;
        let origin = self.site.grid().centre(partner).with_z(z);
        let second = Beam::between(origin, point.position, self.limits.curvature());
        self.uncertainty.speed_mps(&[first.into(), second.into()], point.height_m)
    }
}
