//! Sixteen neighbouring cells of a row, which the layers handle at once with vector instructions.
//!
//! The vectors hold single precision. Every comparison allows for its rounding, and leaves a cell
//! that is too close to call to the exact rule, so no result depends on the processor.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

/// The cells in a chunk. Chunks start at multiples of this, so none straddles a word of a mask.
pub const LANES: usize = 16;
/// A bit for each cell of a chunk.
pub const ALL_LANES: u64 = (1 << LANES) - 1;
/// A bound on the error of a short calculation in single precision, as a share of the sum of its
/// terms' sizes: sixteen roundings.
pub const ROUNDING: f32 = 8.0 * f32::EPSILON;

/// The first column of each chunk that holds any of the `columns`.
#[inline(always)]
pub fn starts(columns: &Range<usize>) -> impl Iterator<Item = usize> + use<> {
    (columns.start / LANES..columns.end.div_ceil(LANES)).map(|chunk| chunk * LANES)
}

/// The lanes of the chunk at `start` that lie within `columns`.
#[inline(always)]
pub fn lanes_within(start: usize, columns: &Range<usize>) -> u64 {
    let before = |column: usize| (1 << column.saturating_sub(start).min(LANES)) - 1;
    before(columns.end) & !before(columns.start)
}

/// The values from `start` on. Where those lie off the row, its end values repeat.
#[inline(always)]
pub fn load<S: Simd>(simd: S, row: &[f32], start: isize) -> f32x16<S> {
    #[cold]
    fn padded(row: &[f32], start: isize) -> [f32; LANES] {
        std::array::from_fn(|lane| row[lane.saturating_add_signed(start).min(row.len() - 1)])
    }
    // A negative start wraps to an index past the end.
    match row.get(start as usize..).and_then(<[f32]>::first_chunk) {
        Some(values) => f32x16::load_array_ref(simd, values),
        None => f32x16::load_array(simd, padded(row, start)),
    }
}

/// A fractional column, split so that distances from it keep their precision however short.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    whole: isize,
    fraction: f32,
}

impl Origin {
    pub fn new(column: f64) -> Self {
        Self { whole: column.round() as isize, fraction: (column - column.round()) as f32 }
    }

    /// How many cells `column` lies beyond the origin.
    #[inline(always)]
    pub fn offset(self, column: isize) -> f32 {
        (column - self.whole) as f32 - self.fraction
    }

    /// The offset of each cell of the chunk at `start`.
    #[inline(always)]
    pub fn offsets<S: Simd>(self, simd: S, start: usize) -> f32x16<S> {
        let lanes = f32x16::load_array(simd, std::array::from_fn(|lane| lane as f32));
        lanes + (start as isize - self.whole) as f32 - self.fraction
    }
}
