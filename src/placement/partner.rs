//! Layers that show where the partner of a placed lidar should stand.

use std::sync::Arc;

use rayon::prelude::*;

use super::pair::towards;
use super::{Lidar, Scene};
use crate::error::Result;
use crate::geometry::{Cell, Raster, Xyz};
use crate::layers::{Mask, PointSets};
use crate::points::Point;
use crate::progress::Progress;
use crate::quality::BeamVector;

impl Scene<'_> {
    /// The intersection angle layer: for each cell, the points of its combined set that `first`
    /// reaches too, and where the two beams intersect well. End stops and the uncertainty ceiling
    /// apply where they are set.
    pub fn partner_sets(
        &self,
        combined: &PointSets,
        first: &Lidar,
        progress: &Progress,
    ) -> Result<PointSets> {
        progress.begin("Intersection angle", self.points.len() as u64)?;
        let masks = self.points.par_iter().zip(&combined.masks).map(|(point, reachable)| {
            let partners = self.partners_for(point, reachable, first, progress);
            progress.advance(1).map(|()| Arc::new(partners))
        });
        Ok(PointSets { grid: combined.grid, masks: masks.collect::<Result<_>>()? })
    }

    /// Once the work is cancelled, the mask is not complete.
    fn partners_for(
        &self,
        point: &Point,
        reachable: &Mask,
        first: &Lidar,
        progress: &Progress,
    ) -> Mask {
        if !self.reaches(first, point.position) {
            return Mask::default();
        }
        let (grid, rule) = (self.site.grid(), self.pair_rule());
        let (first_way, first_beam) =
            (towards(first.position, point), self.aim(first.position, point));
        let north_deg = self.north_azimuth_deg(first.convergence_deg);
        reachable.filtered(|cell| {
            let place = grid.centre(cell);
            rule.is_wide(first_way, towards(place.with_z(0.0), point))
                && self.instrument.azimuth_range_deg.is_none_or(|_| {
                    let azimuth_deg = place.azimuth_deg(point.position.xy()) - north_deg;
                    self.instrument.head_azimuth_deg(azimuth_deg).is_some()
                })
                && rule.ceiling_mps.is_none_or(|_| {
                    let beams = [first_beam, self.aim(self.origin_in(cell), point)];
                    progress.check().is_ok() && rule.too_uncertain(&beams, point.height_m).is_none()
                })
        })
    }

    /// For each cell, the mean speed uncertainty of the points that a partner there would measure
    /// with `first`; NaN where there are none.
    pub fn partner_uncertainty(
        &self,
        partner_sets: &PointSets,
        first: &Lidar,
        progress: &Progress,
    ) -> Result<Raster<f32>> {
        progress.begin("Uncertainty", partner_sets.grid.rows as u64)?;
        let beams: Vec<BeamVector> =
            self.points.iter().map(|point| self.aim(first.position, point)).collect();
        let (counts, rule) = (partner_sets.counts(), self.pair_rule());
        let mean_mps = |cell: Cell| {
            let origin = self.origin_in(cell);
            let of_point = |index: usize| {
                let point = &self.points[index];
                rule.uncertainty_mps(&[beams[index], self.aim(origin, point)], point.height_m)
            };
            partner_sets.at(cell).map(of_point).sum::<f64>() / f64::from(counts[cell])
        };
        let mut means = Raster::filled(partner_sets.grid, f32::NAN);
        let rows = means.values.par_chunks_mut(means.grid.columns).enumerate();
        rows.try_for_each(|(row, means)| {
            for (column, mean) in means.iter_mut().enumerate() {
                let cell = Some(Cell { row, column }).filter(|&cell| counts[cell] > 0);
                *mean = cell
                    .map(mean_mps)
                    .filter(|mps| mps.is_finite())
                    .map_or(f32::NAN, |mps| mps as f32);
            }
            progress.advance(1)
        })?;
        Ok(means)
    }

    /// Where the beams of a lidar in the cell start, by the mesh.
    pub(super) fn origin_in(&self, cell: Cell) -> Xyz {
        let z = f64::from(self.site.orography[cell]) + self.instrument.mount_height_m;
        self.site.grid().centre(cell).with_z(z)
    }
}
