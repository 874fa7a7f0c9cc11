//! Phase 2: from which cells a lidar reaches each point.

mod mask;
mod sight_line;

use std::sync::Arc;

pub use mask::Mask;
pub use sight_line::{Crossing, SightLine};

use crate::geometry::{Cell, Grid, Raster};

/// For every cell, the set of points that pass some test from there: one mask of cells per point.
#[derive(Debug, Clone, PartialEq)]
pub struct PointSets {
    pub grid: Grid,
    /// In the order of the points.
    pub masks: Vec<Arc<Mask>>,
}

impl PointSets {
    /// The indices of the points in the cell's set.
    pub fn at(&self, cell: Cell) -> impl Iterator<Item = usize> {
        (0..self.masks.len()).filter(move |&point| self.masks[point].contains(cell))
    }

    /// The size of every cell's set.
    pub fn counts(&self) -> Raster<u16> {
        let mut counts = Raster::filled(self.grid, 0);
        for cell in self.masks.iter().flat_map(|mask| mask.cells()) {
            counts[cell] += 1;
        }
        counts
    }
}

/// The constraint layers.
#[derive(Debug, Clone, PartialEq)]
pub struct Layers {
    pub range: PointSets,
    pub elevation_angle: PointSets,
    /// With the clearance margin, where one is set.
    pub line_of_sight: PointSets,
    /// Only with an eye-safe height.
    pub eye_safety: Option<PointSets>,
    /// All of the above, and empty where no lidar may stand.
    pub combined: PointSets,
}
