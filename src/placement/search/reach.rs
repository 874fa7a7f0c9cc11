//! What a lidar in a cell reaches: by the layers for all cells, and exactly for a few.

use std::sync::Arc;

use rayon::prelude::*;

use super::Worth;
use crate::error::Result;
use crate::geometry::{Beam, Cell, Raster, Xy, Xyz};
use crate::layers::{Mask, PointSets};
use crate::placement::{Lidar, Scene};
use crate::points::Point;
use crate::project::North;

/// The combined layer, less what the head's end stops forbid.
pub struct Reach<'a> {
    pub scene: &'a Scene<'a>,
    /// In the order of the points.
    pub masks: Vec<Arc<Mask>>,
}

/// A lidar, and the wanted points that it reaches by the exact sight line.
pub struct Station {
    pub site: Xy,
    /// By ascending point.
    pub shots: Vec<Shot>,
}

/// A beam that reaches its point.
#[derive(Clone, Copy)]
pub struct Shot {
    pub point: usize,
    pub beam: Beam,
    /// Where the beam has least.
    pub room_m: f64,
}

impl<'a> Reach<'a> {
    pub fn new(scene: &'a Scene<'a>, combined: &PointSets) -> Result<Self> {
        if scene.instrument.azimuth_range_deg.is_none() {
            return Ok(Self { scene, masks: combined.masks.clone() });
        }
        // True north differs across the mesh. A cell stays if the north of any corner allows it.
        let (min, max) = (combined.grid.bounds().min, combined.grid.bounds().max);
        let corners = [min, max, Xy::new(min.x, max.y), Xy::new(max.x, min.y)];
        let norths_deg: Vec<f64> =
            corners.into_iter().map(|corner| north_deg(scene, corner)).collect::<Result<_>>()?;
        let faced = |(point, mask): (&Point, &Arc<Mask>)| {
            Arc::new(mask.filtered(|cell| {
                let azimuth_deg = combined.grid.centre(cell).azimuth_deg(point.position.xy());
                let head_deg =
                    |north_deg| scene.instrument.head_azimuth_deg(azimuth_deg - north_deg);
                norths_deg.iter().any(|north_deg| head_deg(north_deg).is_some())
            }))
        };
        let masks = scene.points.par_iter().zip(&combined.masks).map(faced).collect();
        Ok(Self { scene, masks })
    }

    /// For each cell, the worth of all the points in its set.
    pub fn worth_by_cell(&self, worths: &[Worth]) -> Raster<Worth> {
        let mut totals = Raster::filled(self.scene.site.grid(), Worth::NOTHING);
        for (mask, &worth) in self.masks.iter().zip(worths).filter(|(_, w)| **w > Worth::NOTHING) {
            mask.cells().for_each(|cell| totals[cell] += worth);
        }
        totals
    }

    /// Where the beams of a lidar in the cell start.
    pub fn origin(&self, cell: Cell) -> Xyz {
        let Scene { site, instrument, .. } = self.scene;
        site.grid().centre(cell).with_z(f64::from(site.orography[cell]) + instrument.mount_height_m)
    }

    pub fn station_in(&self, cell: Cell, worths: &[Worth]) -> Result<Station> {
        // Quicker than `Scene::lidar_at`, which also looks for the nearest road.
        let position = self.origin(cell);
        let lidar = Lidar {
            name: String::new(),
            position,
            mount_height_m: Some(self.scene.instrument.mount_height_m),
            convergence_deg: 0.0,
            pointing: Default::default(),
            north_azimuth_deg: north_deg(self.scene, position.xy())?,
            access_distance_m: None,
        };
        let wanted =
            |point: usize| worths[point] > Worth::NOTHING && self.masks[point].contains(cell);
        Ok(self.station(&lidar, wanted))
    }

    pub fn station(&self, lidar: &Lidar, wanted: impl Fn(usize) -> bool) -> Station {
        let shoot = |point: usize| {
            let sighting = self.scene.sight(lidar, self.scene.points[point].position);
            let room_m = sighting.tightest.map_or(f64::INFINITY, |pinch| pinch.room_m);
            sighting.reaches().then_some(Shot { point, beam: sighting.beam, room_m })
        };
        let shots = (0..self.masks.len()).filter(|&point| wanted(point)).filter_map(shoot);
        Station { site: lidar.position.xy(), shots: shots.collect() }
    }

    /// The angle at which two beams cross at a point, if it is wide enough.
    pub fn good_intersection_deg(&self, [first, second]: [Beam; 2]) -> Option<f64> {
        Some(first.intersection_deg(second))
            .filter(|&angle_deg| angle_deg >= self.scene.limits.min_intersection_deg)
    }

    /// The speed uncertainty at a point; infinite for parallel beams.
    pub fn uncertainty_mps(&self, point: usize, beams: [Beam; 2]) -> f64 {
        let height_m = self.scene.points[point].height_m;
        self.scene.uncertainty.speed_mps(&beams.map(Into::into), height_m).unwrap_or(f64::INFINITY)
    }
}

/// The grid azimuth of a lidar's zero, where that matters: for a head with end stops.
fn north_deg(scene: &Scene, site: Xy) -> Result<f64> {
    if scene.instrument.north == North::Grid || scene.instrument.azimuth_range_deg.is_none() {
        return Ok(0.0);
    }
    Ok(scene.north_azimuth_deg(scene.site.crs.convergence_deg(site)?))
}

/// The items of two lists that are about the same point. Both lists ascend by point.
pub fn in_common<'a, T>(
    mut first: &'a [T],
    mut second: &'a [T],
    point_of: impl Fn(&T) -> usize,
) -> impl Iterator<Item = (&'a T, &'a T)> {
    std::iter::from_fn(move || {
        loop {
            let (a, b) = (first.first()?, second.first()?);
            let (of_a, of_b) = (point_of(a), point_of(b));
            first = &first[usize::from(of_a <= of_b)..];
            second = &second[usize::from(of_b <= of_a)..];
            if of_a == of_b {
                return Some((a, b));
            }
        }
    })
}
