//! The part of the mesh that lies within reach of some points.

use std::ops::Range;

use super::Mask;
use crate::geometry::{Bounds, Grid};

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Window {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Window {
    /// The cells whose centres lie within `bounds`, and the next beyond each side.
    pub fn around(bounds: Bounds, grid: Grid) -> Self {
        let (west, south) = grid.column_row(bounds.min);
        let (east, north) = grid.column_row(bounds.max);
        Self {
            rows: indices_around(north, south, grid.rows),
            columns: indices_around(west, east, grid.columns),
        }
    }

    pub fn empty_mask(&self) -> Mask {
        Mask::empty(self.rows.clone(), self.columns.clone())
    }
}

/// The indices below `count` from the last at or before `low` to the first after `high`.
#[inline]
pub fn indices_around(low: f64, high: f64, count: usize) -> Range<usize> {
    // The casts saturate, which clips the range at zero.
    (low as usize).min(count)..((high + 2.0) as usize).min(count)
}
