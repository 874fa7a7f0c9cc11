//! What a search wants measured, the points that would do, and the cells that reach those by the
//! layers.

use std::sync::Arc;

use rayon::prelude::*;

use super::Worth;
use super::footing::Footing;
use crate::error::Result;
use crate::geometry::{Cell, Raster};
use crate::layers::{Mask, PointSets};
use crate::placement::Scene;
use crate::placement::cells::neighbours;
use crate::points::{Movable, Point};
use crate::progress::Progress;

/// The positions round each turbine that a search tries, as far as the budgets below allow.
const PER_TURBINE: std::ops::RangeInclusive<usize> = 25..=57;
/// The sight lines to trace for the most of those, and the most to trace for the fewest.
const USUAL_SIGHT_LINES: f64 = 5e7;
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
    /// The same without the cells at the edges of the masks, where the layers promise more than the
    /// exact sight line grants: on fine data, and with a tolerance that is no multiple of the cell.
    pub(super) cautious: Option<Box<Self>>,
}

impl<'a> Reach<'a> {
    /// For the scene's points, where they are.
    pub fn of_fixed_points(
        scene: &'a Scene<'a>,
        combined: &PointSets,
        progress: &Progress,
    ) -> Result<Self> {
        let needs =
            scene.points.iter().enumerate().map(|(index, point)| Need::of_point(index, point));
        let prices = vec![1.0; scene.points.len()];
        Self::new(scene, needs.collect(), scene.points.to_vec(), prices, combined, progress)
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

        let mut by_turbine = vec![Vec::new(); scene.turbines.len()];
        for (index, point) in points.iter().enumerate().skip(kept) {
            point.turbines.iter().for_each(|&turbine| by_turbine[turbine].push(index));
        }
        let needs = (movable.free.iter())
            .map(|&turbine| Need {
                worth: Worth::new(movable.is_required(turbine), 1),
                points: std::mem::take(&mut by_turbine[turbine]),
                cells: Arc::default(),
            })
            .chain((0..kept).map(|index| Need::of_point(index, &points[index])))
            .collect();
        Ok(Self { positions, ..Self::new(scene, needs, points, prices, &combined, progress)? })
    }

    /// `combined` is the points' combined layer. The needs get their cells here.
    fn new(
        scene: &'a Scene<'a>,
        needs: Vec<Need>,
        points: Vec<Point>,
        prices: Vec<f64>,
        combined: &PointSets,
        progress: &Progress,
    ) -> Result<Self> {
        let (footing, grid) = (Footing::new(scene)?, scene.site.grid());
        let by_layers = Self {
            scene,
            needs,
            points,
            masks: combined.masks.clone(),
            prices,
            positions: 0,
            cautious: None,
        };
        let reach = by_layers.narrowed(
            (!footing.asks_nothing()).then_some(|point: &Point, mask: &Mask, cell| {
                footing.hurdle(point, mask, cell).is_none()
            }),
            progress,
        )?;
        let Some(steps) = footing.cautious_steps() else { return Ok(reach) };
        let is_inside = |_: &Point, mask: &Mask, cell| {
            neighbours(grid, cell, steps)
                .into_iter()
                .all(|other| other.is_some_and(|other| mask.contains(other)))
        };
        let cautious = Some(Box::new(reach.narrowed(Some(is_inside), progress)?));
        Ok(Self { cautious, ..reach })
    }

    /// With only those cells of each point's mask that `keeps` accepts, if it is given.
    fn narrowed(
        &self,
        keeps: Option<impl Fn(&Point, &Mask, Cell) -> bool + Sync>,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin(
            "Finding ground for the lidars",
            (self.points.len() + self.needs.len()) as u64,
        )?;
        let masks = self.points.par_iter().zip(&self.masks).map(|(point, mask)| {
            progress.advance(1)?;
            Ok(match &keeps {
                Some(keeps) => Arc::new(mask.filtered(|cell| keeps(point, mask, cell))),
                None => mask.clone(),
            })
        });
        let masks: Vec<Arc<Mask>> = masks.collect::<Result<_>>()?;
        let grid = self.scene.site.grid();
        let needs = self.needs.par_iter().map(|need| {
            progress.advance(1)?;
            let mut points = need.points.clone();
            points.retain(|&point| masks[point].cells().next().is_some());
            let cells = if let [only] = points[..] {
                masks[only].clone()
            } else {
                let mut all = Mask::empty(0..grid.rows, 0..grid.columns);
                points.iter().for_each(|&point| all.insert_all(&masks[point]));
                Arc::new(all)
            };
            Ok(Need { worth: need.worth, points, cells })
        });
        let needs = needs.collect::<Result<_>>()?;
        Ok(Self {
            needs,
            masks,
            points: self.points.clone(),
            prices: self.prices.clone(),
            cautious: None,
            ..*self
        })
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
    fn of_point(index: usize, point: &Point) -> Self {
        let worth = Worth::new(point.required, point.turbines.len());
        Self { worth, points: vec![index], cells: Arc::default() }
    }

    pub fn is_reachable(&self) -> bool {
        !self.points.is_empty()
    }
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
