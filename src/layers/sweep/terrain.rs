//! The site's rasters, laid out so that a sweep always reads along rows.

use std::borrow::Cow;

use fearless_simd::{f32x16, prelude::*};
use rayon::prelude::*;

use super::Sweep;
use crate::geometry::{Cell, Raster};
use crate::layers::chunk;
use crate::layers::window::Window;
use crate::site::Surface;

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

/// A window of the site. Its rows and columns are the sweep's.
pub struct Terrain<'a> {
    pub axis: Axis,
    pub window: Window,
    /// What lidars stand on.
    pub ground: Sheet<'a>,
    /// What the screen stands on, where that is not the ground.
    canopy_top: Option<Sheet<'a>>,
    /// One where the screen has a gap and zero elsewhere, unless it has none.
    pub water: Option<Sheet<'a>>,
    /// No known height is farther from sea level.
    pub greatest_height_m: f32,
}

impl<'a> Terrain<'a> {
    pub fn new(sweep: &Sweep<'a>, window: Window, axis: Axis) -> Self {
        let Sweep { site, screen, .. } = *sweep;
        let base = screen.base(site);
        let survey = window.rows.clone().into_par_iter().map(|row| {
            let columns = window.columns.clone();
            let (ground, base) =
                (&site.orography.row(row)[columns.clone()], &base.row(row)[columns.clone()]);
            Survey {
                greatest_height_m: greatest_size(ground).max(greatest_size(base)),
                has_canopy: ground
                    .iter()
                    .zip(base)
                    .fold(false, |any, (a, b)| any | (a.to_bits() != b.to_bits())),
                has_water: screen.spares_water()
                    && site.surface.row(row)[columns].contains(&Surface::Water),
            }
        });
        let survey = survey.reduce(Survey::default, Survey::merged);
        let heights = |raster| match axis {
            Axis::Rows => Sheet::borrowed(raster),
            Axis::Columns => Sheet::copied(raster, &window, axis, |height| height),
        };
        let wetness = |surface| f32::from(surface == Surface::Water);
        Self {
            axis,
            ground: heights(&site.orography),
            canopy_top: survey.has_canopy.then(|| heights(base)),
            water: survey.has_water.then(|| Sheet::copied(&site.surface, &window, axis, wetness)),
            greatest_height_m: survey.greatest_height_m,
            window: window.turned(axis),
        }
    }

    /// What the screen stands on.
    pub fn base(&self) -> &Sheet<'a> {
        self.canopy_top.as_ref().unwrap_or(&self.ground)
    }
}

impl Window {
    fn turned(self, axis: Axis) -> Self {
        let (rows, columns) = axis.turn(self.rows, self.columns);
        Self { rows, columns }
    }
}

/// What a window holds, which decides what is worth copying.
#[derive(Default)]
struct Survey {
    greatest_height_m: f32,
    has_canopy: bool,
    has_water: bool,
}

impl Survey {
    fn merged(self, other: Self) -> Self {
        Self {
            greatest_height_m: self.greatest_height_m.max(other.greatest_height_m),
            has_canopy: self.has_canopy || other.has_canopy,
            has_water: self.has_water || other.has_water,
        }
    }
}

/// The greatest magnitude among the finite values.
fn greatest_size(values: &[f32]) -> f32 {
    // Magnitudes sort as their bits do, and integers let the compiler use vectors.
    let bits =
        values.iter().map(|value| if value.is_finite() { value.abs().to_bits() as i32 } else { 0 });
    f32::from_bits(bits.fold(0, i32::max) as u32)
}

/// A value for each cell of a window.
pub struct Sheet<'a> {
    values: Cow<'a, [f32]>,
    window: Window,
}

impl<'a> Sheet<'a> {
    fn borrowed(raster: &'a Raster<f32>) -> Self {
        let window = Window { rows: 0..raster.grid.rows, columns: 0..raster.grid.columns };
        Self { values: Cow::Borrowed(&raster.values), window }
    }

    fn copied<T: Copy + Sync>(
        raster: &Raster<T>,
        window: &Window,
        axis: Axis,
        value: impl Fn(T) -> f32 + Sync,
    ) -> Self {
        /// Rows written together: transposing them reads whole cache lines.
        const BAND: usize = 16;
        let window = window.clone().turned(axis);
        let width = window.columns.len();
        let mut values = vec![0.0; window.rows.len() * width];
        values.par_chunks_mut(BAND * width.max(1)).enumerate().for_each(|(band, values)| {
            let first_row = window.rows.start + band * BAND;
            for (offset, column) in window.columns.clone().enumerate() {
                for (row, values) in (first_row..).zip(values.chunks_mut(width)) {
                    let (row, column) = axis.turn(row, column);
                    values[offset] = value(raster[Cell { row, column }]);
                }
            }
        });
        Self { values: Cow::Owned(values), window }
    }

    /// A row, or the nearest to it in the window, which must not be empty.
    #[inline(always)]
    pub fn row(&self, row: isize) -> Row<'_> {
        let Window { rows, columns } = &self.window;
        let index = (row - rows.start as isize).clamp(0, rows.len() as isize - 1) as usize;
        Row {
            values: &self.values[index * columns.len()..][..columns.len()],
            first_column: columns.start as isize,
        }
    }
}

/// A row of a [`Sheet`]. Beyond the window its end values repeat: no beam passes there.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    values: &'a [f32],
    first_column: isize,
}

impl Row<'_> {
    #[inline(always)]
    pub fn at(self, column: isize) -> f32 {
        self.values[((column - self.first_column).max(0) as usize).min(self.values.len() - 1)]
    }

    #[inline(always)]
    pub fn chunk<S: Simd>(self, simd: S, start: isize) -> f32x16<S> {
        chunk::load(simd, self.values, start - self.first_column)
    }
}
