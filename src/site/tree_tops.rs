//! Telling the tops of trees and buildings from the ground, in a laser-scanned surface.
//!
//! Such a surface does not say which is which, and a search would gladly put its lidars on the
//! tallest trees. A top has a wall on two opposite sides. A ridge has none, and a cliff has one.
//! The middle of a wide, closed forest or of a very large roof passes for ground.

use rayon::prelude::*;

use super::fine_source::{Excerpt, FineSource};
use super::mosaic::block_from;
use crate::error::Result;
use crate::geometry::{Cell, Grid, Raster, Xy};
use crate::progress::Progress;

/// How far a wall is looked for.
pub const REACH_M: f64 = 24.0;
/// A wall falls by `WALL_M` or more within `STEP_M`.
const STEP_M: f64 = 2.0;
const WALL_M: f64 = 2.5;
/// The side of the part of the mesh whose pixels are in memory at once.
const BLOCK_PIXELS: f64 = 512.0;

/// `surface` must reach [`REACH_M`] round the position.
pub fn is_on_a_tree_or_roof(surface: &Excerpt, position: Xy) -> bool {
    let Some(top_z) = surface.at(position) else { return false };
    let has_wall = |east: f64, north: f64| {
        let mut last_z = top_z;
        (1..=(REACH_M / STEP_M) as u32).any(|steps| {
            let scale = f64::from(steps) * STEP_M / east.hypot(north);
            let there = Xy::new(position.x + east * scale, position.y + north * scale);
            (surface.at(there))
                .is_some_and(|z| std::mem::replace(&mut last_z, z).min(top_z) - z >= WALL_M)
        })
    };
    [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0)]
        .into_iter()
        .any(|(east, north)| has_wall(east, north) && has_wall(-east, -north))
}

/// The cells whose centres lie on a tree or a roof.
pub fn find(surface: &FineSource, grid: Grid, progress: &Progress) -> Result<Raster<bool>> {
    let side = (BLOCK_PIXELS * surface.finest_pixel_m() / grid.cell_m).clamp(1.0, 64.0) as usize;
    let mut tops = Raster::filled(grid, false);
    let bands = tops.values.par_chunks_mut(side * grid.columns).enumerate();
    bands.try_for_each(|(band, values)| {
        for first_column in (0..grid.columns).step_by(side) {
            progress.check()?;
            let first = Cell { row: band * side, column: first_column };
            let block = block_from(grid, first, side);
            let excerpt = surface.excerpt(block.bounds().grown(REACH_M))?;
            for cell in block.cells() {
                values[cell.row * grid.columns + first_column + cell.column] =
                    is_on_a_tree_or_roof(&excerpt, block.centre(cell));
            }
        }
        Ok(())
    })?;
    Ok(tops)
}
