//! What a search wants measured, the points that would do, and the cells that reach those by the
//! layers.

use std::sync::Arc;

use rayon::prelude::*;

use super::Worth;
use super::footing::Footing;
use crate::error::Result;
use crate::geometry::Raster;
use crate::layers::{Mask, PointSets};
use crate::placement::Scene;
use crate::points::{Movable, Point};
use crate::progress::Progress;

/// The positions round each turbine that a search tries, as far as the budgets below allow.
const PER_TURBINE: std::ops::RangeInclusive<usize> = 25..=57;
/// The sight lines to trace for the most of those, and the most to trace for the fewest.
const USUAL_SIGHT_LINES: f64 = 4e7;
const MOST_SIGHT_LINES: f64 = 2e8;
/// The most bits of one layer of all the positions, if it covers the whole mesh.
const MOST_BITS: f64 = 2e9;
/// What a point adds to the cost of its turbines' data, as a share: for lying a radius from them,
/// and for taking a share of the cycle.
const DISTANCE_PRICE: f64 = 0.2;
const STOP_PRICE: f64 = 0.2;

/// Something to be measured: a point that stays, or a turbine whose point may move.
pub struct Need {
    pub worth: Worth,
    /// The indices of the points that would meet it, ascending.
    pub points: Vec<usize>,
    /// The cells that reach any of those.
    pub cells: Arc<Mask>,
}

/// The ground for any number of searches.
pub struct Reach<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) needs: Vec<Need>,
    /// Of those that serve one need, the cheapest first.
    pub(super) points: Vec<Point>,
    /// For each point, the cells of its combined layer where a search may put a lidar.
    pub(super) masks: Vec<Arc<Mask>>,
    /// For each point, what its uncertainty is multiplied by in a design's cost.
    pub(super) prices: Vec<f64>,
    /// How many positions were tried for the points that move.
    pub positions: usize,
}

impl<'a> Reach<'a> {
    /// For the scene's points, where they are.
    pub fn of_fixed_points(
        scene: &'a Scene<'a>,
        combined: &PointSets,
        progress: &Progress,
    ) -> Result<Self> {
        let masks = usable(scene, scene.points, combined, progress)?;
        let needs = (scene.points.iter().zip(&masks).enumerate())
            .map(|(index, (point, cells))| Need::of_point(index, point, cells))
            .collect();
        let prices = vec![1.0; masks.len()];
        Ok(Self { scene, needs, points: scene.points.to_vec(), masks, prices, positions: 0 })
    }

    /// For the points that stay, and for the other turbines by any of many points.
    pub fn of_moving_points(
        scene: &'a Scene<'a>,
        movable: &Movable,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Choosing positions for the points", 0)?;
        let price = |point: &Point| {
            let count = point.turbines.len() as f64;
            let ways_m: f64 = movable.distances_m(point.position.xy(), &point.turbines).sum();
            1.0 + (DISTANCE_PRICE * ways_m / movable.radius_m().max(1.0) + STOP_PRICE) / count
        };
        let mut moving = movable.candidates(per_turbine(scene, movable.free.len()), |_| true);
        moving.sort_by(|a, b| price(a).total_cmp(&price(b)));
        let (kept, positions) = (movable.kept.len(), moving.len());
        let prices = std::iter::repeat_n(1.0, kept).chain(moving.iter().map(price)).collect();
        let points = [movable.kept.clone(), moving].concat();
        let combined = scene.combined_layer(&points, scene.instrument.mount_height_m, progress)?;
        let masks = usable(scene, &points, &combined, progress)?;

        let mut by_turbine = vec![Vec::new(); scene.turbines.len()];
        for index in (kept..points.len()).filter(|&index| masks[index].cells().next().is_some()) {
            points[index].turbines.iter().for_each(|&turbine| by_turbine[turbine].push(index));
        }
        let grid = scene.site.grid();
        let of_turbine = |&turbine: &usize| {
            let mut cells = Mask::empty(0..grid.rows, 0..grid.columns);
            for &point in &by_turbine[turbine] {
                progress.check()?;
                cells.insert_all(&masks[point]);
            }
            let worth = Worth::new(movable.is_required(turbine), 1);
            Ok(Need { worth, points: by_turbine[turbine].clone(), cells: Arc::new(cells) })
        };
        let mut needs: Vec<Need> =
            movable.free.par_iter().map(of_turbine).collect::<Result<_>>()?;
        needs.extend((0..kept).map(|index| Need::of_point(index, &points[index], &masks[index])));
        Ok(Self { scene, needs, points, masks, prices, positions })
    }

    pub(super) fn worths(&self) -> Vec<Worth> {
        self.needs.iter().map(|need| need.worth).collect()
    }

    /// The worth of the needs that some cell reaches.
    pub(super) fn reachable_worth(&self) -> Worth {
        self.needs.iter().filter(|need| need.is_reachable()).map(|need| need.worth).sum()
    }

    /// For each cell, the worth of all the needs that it reaches.
    pub(super) fn worth_by_cell(
        &self,
        worths: &[Worth],
        progress: &Progress,
    ) -> Result<Raster<Worth>> {
        let mut totals = Raster::filled(self.scene.site.grid(), Worth::NOTHING);
        for (need, &worth) in self.needs.iter().zip(worths).filter(|(_, w)| **w > Worth::NOTHING) {
            progress.check()?;
            need.cells.cells().for_each(|cell| totals[cell] += worth);
        }
        Ok(totals)
    }
}

impl Need {
    fn of_point(index: usize, point: &Point, cells: &Arc<Mask>) -> Self {
        let worth = Worth::new(point.required, point.turbines.len());
        Self { worth, points: vec![index], cells: cells.clone() }
    }

    pub fn is_reachable(&self) -> bool {
        self.cells.cells().next().is_some()
    }
}

/// The points' combined layer, without the cells that a search may not use.
fn usable(
    scene: &Scene,
    points: &[Point],
    combined: &PointSets,
    progress: &Progress,
) -> Result<Vec<Arc<Mask>>> {
    let footing = Footing::new(scene)?;
    if footing.asks_nothing() {
        return Ok(combined.masks.clone());
    }
    progress.begin("Finding ground for the lidars", points.len() as u64)?;
    let masks = points.par_iter().zip(&combined.masks).map(|(point, mask)| {
        progress.advance(1)?;
        Ok(Arc::new(mask.filtered(|cell| footing.hurdle(point, mask, cell).is_none())))
    });
    masks.collect()
}

fn per_turbine(scene: &Scene, turbines: usize) -> usize {
    let grid = scene.site.grid();
    let in_range = (2.0 * scene.limits.range_m / grid.cell_m).powi(2);
    let allowed = |budget: f64, each: f64| (budget / each / turbines as f64) as usize;
    allowed(USUAL_SIGHT_LINES, in_range)
        .clamp(*PER_TURBINE.start(), *PER_TURBINE.end())
        .min(allowed(MOST_SIGHT_LINES, in_range))
        .min(allowed(MOST_BITS, grid.cell_count() as f64))
}
