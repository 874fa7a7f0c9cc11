//! The cells from which a beam to a point passes a screen: the answer of the exact sight line, at a
//! nearly constant cost per cell.
//!
//! Seen from the point, a lidar passes if it appears above every crossing before it. The sweep
//! moves away from the point row by row, in four quadrants. Along any ray the highest crossing so
//! far is either the latest, or lies on a *crest*: an edge between two centres where the ground
//! turns from facing the point to facing away. Crests are few. So for each row:
//!
//! 1. [`tiles`] sets aside the tiles that lie deep in shadow;
//! 2. [`crests`] finds the new crests, and raises an upper and a lower bound of the [`horizon`];
//! 3. [`lidars`] compares each cell with those bounds and with the [`near`] crossings;
//! 4. [`trace`] follows the few beams between the bounds, over just the rows in doubt.
//!
//! Each stage decides only what it is sure of, and leaves the last word to the exact sight line.
//!
//! ```text
//! From the side                              From above: a sector of a quadrant
//!
//! point                                      step 2  +---+---+---+---L---+---+
//!   P - . _     crest        passes                    \            /      /
//!   |       ` - /\ . _         L             step 1      +---+---+-x-+---+
//!   |          /  \    ` - . _/                            \      /    /      depth
//!   |         /    \  shadow / ` - horizon   step 0          +---+x--+          ^
//! __|________/      \___L___/                                  \ / /            |
//!                     fails                                      P              +--> offset
//! ```
//!
//! | Word | Means |
//! |---|---|
//! | screen, base | The surface that a beam must stay above: the base raster, raised by any margin |
//! | sector | The quadrant round the point, or part of one, that one thread sweeps |
//! | step | A row of cell centres (`+`), counted from the point |
//! | strip | The ground between two steps |
//! | edge | The straight line between two neighbouring centres. A *crossing* (`x`) lies on one |
//! | depth, offset | The distance from the point across the rows, and along them, in cells |
//! | direction, slope | Offset ÷ depth, and height above the point ÷ depth |
//! | horizon | For each direction, the slope of the steepest crest so far |
//! | group, tile | 16 cells of a row, and 8 rows of them |

mod crests;
mod fence;
mod horizon;
mod lidars;
mod near;
mod padded;
mod sector;
mod strip;
mod terrain;
mod tiles;
mod trace;

use std::collections::VecDeque;
use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};
use rayon::prelude::*;

use self::crests::CrestFinder;
use self::horizon::Horizon;
use self::padded::Axis;
use self::sector::Sector;
use self::terrain::{Terrain, WindowContents};
use self::tiles::TileRow;
use super::rules::{Screen, lidar_in};
use super::window::Window;
use super::{Mask, SightLine, lanes};
use crate::error::Result;
use crate::geometry::{Bounds, Cell, Curvature, Xyz};
use crate::progress::Progress;
use crate::site::Site;

/// What beams are held against.
#[derive(Clone, Copy)]
pub struct Sweep<'a> {
    pub site: &'a Site,
    pub screen: Screen,
    /// No cell farther from the point, horizontally, passes.
    pub range_m: f64,
    pub curvature: Curvature,
    pub mount_height_m: f64,
}

impl Sweep<'_> {
    /// The steps of progress that each point makes: one for each axis.
    pub const STEPS_PER_POINT: u64 = 2;

    /// For each point, the cells from which a beam to it passes the screen.
    pub fn cells_passing(&self, points: &[Xyz], progress: &Progress) -> Result<Vec<Mask>> {
        let traced = points.par_iter().map(|&point| self.traced_cells(point, progress));
        let mut masks = traced.collect::<Result<Vec<Mask>>>()?;
        let swept = points.iter().filter(|&&point| self.is_between_centres(point));
        let Some(bounds) = Bounds::around(swept.map(|point| point.xy())) else { return Ok(masks) };
        let window = self.window(bounds);
        let contents = WindowContents::new(self, &window, progress)?;
        // One axis at a time, so that all points work on the same heights while those are cached.
        for axis in [Axis::Rows, Axis::Columns] {
            let terrain = Terrain::new(self, &window, contents, axis, progress)?;
            masks.par_iter_mut().zip(points).try_for_each(|(mask, &point)| {
                if self.is_between_centres(point) {
                    self.sweep_quadrants(&terrain, point, mask, progress)?;
                }
                progress.advance(1)
            })?;
        }
        Ok(masks)
    }

    /// Adds the passing cells of the two quadrants that cross the terrain's rows.
    fn sweep_quadrants(
        &self,
        terrain: &Terrain,
        point: Xyz,
        mask: &mut Mask,
        progress: &Progress,
    ) -> Result<()> {
        let sweep =
            |sector| dispatch!(lanes::level(), simd => sweep_sector(simd, &sector, progress));
        let parts = Sector::all(self, terrain, point).into_par_iter().map(sweep);
        for part in &parts.collect::<Result<Vec<Mask>>>()? {
            match terrain.axis {
                Axis::Rows => mask.insert_all(part),
                Axis::Columns => mask.insert_transposed(part),
            }
        }
        Ok(())
    }

    /// The cells that beams to points within `bounds` start from or pass between.
    fn window(&self, bounds: Bounds) -> Window {
        Window::around(bounds.grown(self.range_m), self.site.grid())
    }

    fn is_between_centres(&self, point: Xyz) -> bool {
        let grid = self.site.grid();
        grid.bounds().grown(-grid.cell_m / 2.0).contains(point.xy())
    }

    /// The point's mask with the passing cells that no sector holds: the point's own, or all of
    /// them for a point beyond the outermost centres, whose beams leave the lattice.
    fn traced_cells(&self, point: Xyz, progress: &Progress) -> Result<Mask> {
        let at_point = Bounds::at(point.xy());
        let window = self.window(at_point);
        let mut mask = window.empty_mask();
        let traced = if self.is_between_centres(point) {
            Window::around(at_point, self.site.grid())
        } else {
            window
        };
        for row in traced.rows {
            for cell in traced.columns.clone().map(|column| Cell { row, column }) {
                progress.check()?;
                if self.is_in_range(cell, point) && self.passes_within(cell, point, 0.0..1.0) {
                    mask.insert(cell);
                }
            }
        }
        Ok(mask)
    }

    fn is_in_range(&self, cell: Cell, point: Xyz) -> bool {
        self.site.grid().centre(cell).distance_m(point.xy()) <= self.range_m
    }

    /// The exact answer for a stretch of the beam from `cell`, given as shares of the way.
    fn passes_within(&self, cell: Cell, point: Xyz, shares: Range<f64>) -> bool {
        lidar_in(cell, self.site, self.mount_height_m).is_some_and(|lidar| {
            SightLine { lidar, point, curvature: self.curvature }
                .crossings_within(self.site.grid(), shares)
                .all(|crossing| self.screen.lets_pass(crossing, self.site))
        })
    }
}

/// The passing cells of a sector, by the rows and columns of its terrain.
#[inline(always)]
fn sweep_sector<S: Simd>(simd: S, sector: &Sector, progress: &Progress) -> Result<Mask> {
    let mut horizon = Horizon::new(sector);
    let mut crests = CrestFinder::new(sector);
    let mut passing = sector.empty_mask();
    // From the row of tiles that the search for crests has reached to that of the lidars.
    let mut tile_rows: VecDeque<TileRow> = VecDeque::new();
    for step in 0..sector.steps {
        if tile_rows.back().is_none_or(|tile_row| tile_row.last_step < step) {
            progress.check()?;
            tile_rows.push_back(TileRow::starting_at(simd, sector, step, &horizon));
        }
        if let Some(tile_row) = tile_rows.back() {
            lidars::judge_row(simd, sector, step, &tile_row.lidar_tiles, &horizon, &mut passing);
        }
        let strip = step + 1 - sector.horizon_lag;
        tile_rows.pop_front_if(|tile_row| tile_row.last_step < strip);
        if let Some(tile_row) = tile_rows.front().filter(|_| strip >= 0) {
            crests.add_strip(simd, strip, &tile_row.screen_tiles, &mut horizon);
        }
    }
    Ok(passing)
}
