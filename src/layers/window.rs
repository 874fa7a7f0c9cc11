//! The part of the mesh that lies within reach of a point.

use std::ops::Range;

use crate::geometry::{Grid, Xy};

/// The rows and columns that hold every cell whose centre is within `reach_m` of `position`.
pub fn window(grid: Grid, position: Xy, reach_m: f64) -> (Range<usize>, Range<usize>) {
    let (column, row) = grid.column_row(position);
    let reach = reach_m / grid.cell_m;
    // The casts saturate, which clips the window at the north and west edges.
    let around = |centre: f64, count: usize| {
        ((centre - reach) as usize).min(count)..((centre + reach + 2.0) as usize).min(count)
    };
    (around(row, grid.rows), around(column, grid.columns))
}
