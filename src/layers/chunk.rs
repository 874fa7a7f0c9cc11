//! Sixteen neighbouring cells of a row, which the layers handle at once with vector instructions.
//!
//! The vectors hold single precision. Every comparison allows for its rounding, and leaves a cell
//! that is too close to call to the exact rule, so no result depends on the processor.
//!
//! A function that takes a [`Simd`] token must be inlined into the caller that chose the
//! instruction set, or else enter it again with [`kernel!`].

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
    if columns.start <= start && start + LANES <= columns.end {
        return ALL_LANES;
    }
    let before = |column: usize| (1 << column.saturating_sub(start).min(LANES)) - 1;
    before(columns.end) & !before(columns.start)
}

/// Runs a hot loop as a function of its own, so that it has the registers to itself.
macro_rules! kernel {
    ($simd:expr, $work:expr) => {
        $crate::layers::chunk::out_of_line(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use kernel;

#[inline(never)]
pub fn out_of_line<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// Asks the processor to fetch a value that is about to be read, and that it would not foresee.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn prefetch<S: Simd>(simd: S, address: *const f32) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn fetch(_sse2: Sse2, address: *const f32) {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        fetch(sse2, address);
    }
}

/// Stable Rust has no such hint for other processors.
#[cfg(not(target_arch = "x86_64"))]
pub fn prefetch<S: Simd>(_simd: S, _address: *const f32) {}

/// 0, 1, 2 and so on.
#[inline(always)]
pub fn lane_numbers<S: Simd, V: SimdBase<S, Element = f32>>(simd: S) -> V {
    V::from_fn(simd, |lane| lane as f32)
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

    /// The offsets of the columns that lie `shifts` beyond `column`.
    #[inline(always)]
    pub fn offsets<S: Simd, V: SimdFloat<S, Element = f32>>(self, column: isize, shifts: V) -> V {
        shifts + (column - self.whole) as f32 - self.fraction
    }

    /// The offset of each cell of the chunk at `start`.
    #[inline(always)]
    pub fn chunk_offsets<S: Simd>(self, simd: S, start: usize) -> f32x16<S> {
        self.offsets(start as isize, lane_numbers(simd))
    }
}
