//! A window of a raster, laid out so that a sweep always reads along rows and never off their ends.

use fearless_simd::{f32x16, prelude::*};
use rayon::prelude::*;

use crate::error::Result;
use crate::geometry::Raster;
use crate::layers::lanes::{self, LANES};
use crate::layers::window::Window;
use crate::progress::Progress;

/// The rows of a tile, whose columns are those of a group. Tiles start at multiples of this.
pub const TILE_ROWS: usize = 8;

/// The lines of the mesh that a sweep takes as its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// For the quadrants to the north and south.
    Rows,
    /// For those to the west and east.
    Columns,
}

impl Axis {
    /// Turns a pair along the mesh's rows and columns into one along the sweep's, or back.
    pub fn turn<T>(self, row: T, column: T) -> (T, T) {
        match self {
            Self::Rows => (row, column),
            Self::Columns => (column, row),
        }
    }
}

/// The values of a window. Beyond it the outermost values repeat: no beam passes there.
pub struct PaddedRaster {
    window: Window,
    /// The column of each row's first value: a group before the first that reaches the window.
    first_column: isize,
    stride: usize,
    values: Vec<f32>,
}

impl PaddedRaster {
    /// `window` is in the sweep's rows and columns, and must not be empty.
    pub fn new<T: Copy + Sync>(
        raster: &Raster<T>,
        window: &Window,
        axis: Axis,
        value: impl Fn(T) -> f32 + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        /// Rows filled together, so that transposing them reads whole cache lines.
        const BATCH: usize = 64;
        let Window { rows, columns } = window;
        let padding = LANES + columns.start % LANES;
        let inside = padding..padding + columns.len();
        let stride = inside.end.next_multiple_of(LANES) + LANES;
        let mut values = vec![0.0; rows.len() * stride];
        values.par_chunks_mut(BATCH * stride).enumerate().try_for_each(|(batch, values)| {
            let first_row = rows.start + batch * BATCH;
            match axis {
                Axis::Rows => {
                    for (row, values) in (first_row..).zip(values.chunks_exact_mut(stride)) {
                        let sources = &raster.row(row)[columns.clone()];
                        values[padding..]
                            .iter_mut()
                            .zip(sources)
                            .for_each(|(to, &from)| *to = value(from));
                    }
                }
                Axis::Columns => {
                    let count = values.len() / stride;
                    for (index, column) in inside.clone().zip(columns.clone()) {
                        for (row, &from) in
                            raster.row(column)[first_row..][..count].iter().enumerate()
                        {
                            values[row * stride + index] = value(from);
                        }
                    }
                }
            }
            for values in values.chunks_exact_mut(stride) {
                let (first, last) = (values[inside.start], values[inside.end - 1]);
                values[..inside.start].fill(first);
                values[inside.end..].fill(last);
            }
            progress.check()
        })?;
        let first_column = columns.start as isize - padding as isize;
        Ok(Self { window: window.clone(), first_column, stride, values })
    }

    #[inline(always)]
    pub fn row(&self, row: isize) -> Row<'_> {
        let rows = &self.window.rows;
        let index = ((row - rows.start as isize).max(0) as usize).min(rows.len() - 1);
        Row {
            values: &self.values[index * self.stride..][..self.stride],
            first_column: self.first_column,
        }
    }

    /// The greatest value in and next to each tile.
    pub fn maxima(&self) -> TileMaxima {
        let Window { rows, columns } = &self.window;
        let tile_rows = rows.start / TILE_ROWS..rows.end.div_ceil(TILE_ROWS);
        let maxima_of_tile_row = |tile_row| {
            let first_row = (tile_row * TILE_ROWS) as isize;
            let mut maxima = vec![f32::NEG_INFINITY; self.stride];
            for row in first_row - 1..=first_row + TILE_ROWS as isize {
                for (maximum, &value) in maxima.iter_mut().zip(self.row(row).values) {
                    *maximum =
                        greater(*maximum, if value.is_nan() { f32::INFINITY } else { value });
                }
            }
            let tiles = maxima[LANES..].windows(LANES + 1).step_by(LANES);
            tiles.map(|tile| tile.iter().copied().fold(f32::NEG_INFINITY, greater)).collect()
        };
        TileMaxima {
            first_tile_row: tile_rows.start,
            first_group: columns.start / LANES,
            tile_rows: tile_rows.into_par_iter().map(maxima_of_tile_row).collect(),
        }
    }
}

/// Unlike `f32::max`, this is one instruction, for it need not pass over NaN.
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// A row of a [`PaddedRaster`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    values: &'a [f32],
    first_column: isize,
}

impl<'a> Row<'a> {
    /// The values from `column` on, which must lie within the window or a group beyond it.
    #[inline(always)]
    pub fn run<const N: usize>(self, column: isize) -> &'a [f32] {
        let index = (column - self.first_column) as u32 as usize;
        &self.values[index..index + N]
    }

    #[inline(always)]
    pub fn prefetch<S: Simd>(self, simd: S, start: usize) {
        let last = (start + LANES - 1) as isize - self.first_column;
        lanes::prefetch(simd, self.values.as_ptr().wrapping_offset(last));
    }

    /// The group of values from any column on. They are arbitrary if none lies in the window.
    #[inline(always)]
    pub fn group_anywhere<S: Simd>(self, simd: S, start: isize) -> f32x16<S> {
        // A column before the padding wraps round, and so ends up at the other end too.
        let index = ((start - self.first_column) as usize).min(self.values.len() - LANES);
        f32x16::from_slice(simd, &self.values[index..][..LANES])
    }
}

/// For each tile of a [`PaddedRaster`], its greatest value: infinite where one is unknown.
pub struct TileMaxima {
    first_tile_row: usize,
    first_group: usize,
    tile_rows: Vec<Vec<f32>>,
}

impl TileMaxima {
    /// Of the tile that holds a cell of the window.
    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f32 {
        self.tile_rows[row / TILE_ROWS - self.first_tile_row][column / LANES - self.first_group]
    }
}
