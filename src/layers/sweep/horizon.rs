//! Bounds on the steepest crest so far, in narrow bins of direction.

use std::ops::Range;

use fearless_simd::{f32x4, f32x8, f32x16, i32x4, i32x16, mask32x8, prelude::*, u32x8, u32x16};

use super::sector::Sector;
use crate::layers::lanes::{LANES, lane_numbers};

/// Bins per cell of the farthest row. More leave fewer cells in doubt, but make each crest cost
/// more. A [`Crest`] needs half a cell to be wider than a bin with its overlap.
const BINS_PER_CELL: f64 = 3.0;
/// The bounds of a bin also hold this share of a bin to either side, which covers the rounding of
/// directions.
const OVERLAP: f32 = 1.0 / 16.0;
/// Bins raised at once.
const BINS_AT_ONCE: usize = 8;

/// An edge of solid, known ground as the point sees it: a straight line between the middle two of
/// four centres, which are in order of direction. The outer two continue it, and give a lower bound
/// to the bins that it only partly fills. They may be unknown.
#[derive(Clone, Copy)]
pub struct Crest<S: Simd> {
    pub directions: f32x4<S>,
    pub slopes: f32x4<S>,
    /// A bound on the error of the slopes.
    pub error: f32,
}

/// For every ray in a bin, the steepest crest has a slope within the bin's bounds and lies in one of
/// the bin's strips. Strip `n` is the ground between the rows of steps `n − 1` and `n`.
pub struct Horizon {
    first_direction: f32,
    bins_per_direction: f32,
    /// The number of bins. The arrays have some more, so that raising may start at any bin.
    bin_count: f32,
    lower: Vec<f32>,
    upper: Vec<f32>,
    first_strip: Vec<u32>,
    last_strip: Vec<u32>,
}

impl Horizon {
    pub fn new(sector: &Sector) -> Self {
        let bins_per_direction = BINS_PER_CELL * sector.depth(sector.steps.max(1));
        let Range { start, end } = sector.directions;
        let bin_count = ((end - start) * bins_per_direction) as usize + 1;
        Self {
            first_direction: start as f32,
            bins_per_direction: bins_per_direction as f32,
            bin_count: bin_count as f32,
            lower: vec![f32::NEG_INFINITY; bin_count + BINS_AT_ONCE],
            upper: vec![f32::NEG_INFINITY; bin_count + BINS_AT_ONCE],
            first_strip: vec![0; bin_count + BINS_AT_ONCE],
            last_strip: vec![0; bin_count + BINS_AT_ONCE],
        }
    }

    /// Directions as fractional bins.
    #[inline(always)]
    fn positions<S: Simd, V: SimdFloat<S, Element = f32>>(&self, directions: V) -> V {
        (directions - self.first_direction) * self.bins_per_direction
    }

    /// The bins that reach between the middle two of four fractional bins.
    #[inline(always)]
    fn bins_between<S: Simd>(&self, positions: f32x4<S>) -> Range<usize> {
        let margins = f32x4::load_array(positions.simd, [0.0, -OVERLAP, 1.0 + OVERLAP, 0.0]);
        let bins = (positions + margins).max(0.0).min(self.bin_count).to_int::<i32x4<S>>();
        bins[1] as u32 as usize..bins[2] as u32 as usize
    }

    /// Adds a crest of the given strip, which is the latest so far.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, crest: Crest<S>, strip: u32) {
        let simd = crest.slopes.simd;
        let positions = self.positions(crest.directions);
        // An edge that points at the point has no width, and no gradient to speak of.
        let widths = (positions.rotate_elements_left::<1>() - positions).max(OVERLAP / 4.0);
        let gradients = (crest.slopes.rotate_elements_left::<1>() - crest.slopes) / widths;
        // Unknown ground blocks every beam, so it counts as no fall.
        let falls = gradients * f32x4::load_array(simd, [1.0, 0.0, -1.0, 0.0]);
        let falls = falls.simd_gt(0.0).select(falls, f32x4::splat(simd, 0.0));
        let (left, right) = (positions[1], positions[2]);

        let Range { start: mut first, end } = self.bins_between(positions);
        while first < end {
            let (starts, ends) = bin_edges(simd, first);
            let (starts_on, ends_on) = (starts.max(left), ends.min(right));
            let at_starts = (starts_on - left).mul_add(gradients[1], crest.slopes[1]);
            let at_ends = (ends_on - right).mul_add(gradients[1], crest.slopes[2]);
            let loss = (ends - ends_on).mul_add(falls[2], crest.error);
            let lower = at_starts.min(at_ends) - (starts_on - starts).mul_add(falls[0], loss);
            let upper = at_starts.max(at_ends) + crest.error;
            self.raise_bins(first, starts_on.simd_le(ends_on), lower, upper, strip);
            first += BINS_AT_ONCE;
        }
    }

    /// Adds an edge of which only bounds are known: `upper` holds for the rays that it may meet,
    /// and `lower` for those strictly between its ends. Its directions are as for a [`Crest`].
    #[inline(always)]
    pub fn raise_roughly<S: Simd>(
        &mut self,
        directions: f32x4<S>,
        lower: f32,
        upper: f32,
        strip: u32,
    ) {
        let (simd, positions) = (directions.simd, self.positions(directions));
        for first in self.bins_between(positions).step_by(BINS_AT_ONCE) {
            let (starts, ends) = bin_edges(simd, first);
            let inside = starts.simd_gt(positions[1]) & ends.simd_lt(positions[2]);
            let lower =
                inside.select(f32x8::splat(simd, lower), f32x8::splat(simd, f32::NEG_INFINITY));
            self.raise_bins(
                first,
                starts.simd_le(positions[2]),
                lower,
                f32x8::splat(simd, upper),
                strip,
            );
        }
    }

    /// Raises the bounds of the `touched` bins from `first` on.
    #[inline(always)]
    fn raise_bins<S: Simd>(
        &mut self,
        first: usize,
        touched: mask32x8<S>,
        lower: f32x8<S>,
        upper: f32x8<S>,
        strip: u32,
    ) {
        let (simd, bins) = (lower.simd, first..first + BINS_AT_ONCE);
        let nothing = f32x8::splat(simd, f32::NEG_INFINITY);
        let (lower, upper) = (touched.select(lower, nothing), touched.select(upper, nothing));
        let old_lower = f32x8::from_slice(simd, &self.lower[bins.clone()]);
        let old_upper = f32x8::from_slice(simd, &self.upper[bins.clone()]);
        let (hides_all, may_show) = (lower.simd_gt(old_upper), upper.simd_gt(old_lower));
        for (strips, replaced) in
            [(&mut self.first_strip, hides_all), (&mut self.last_strip, may_show)]
        {
            let strips = &mut strips[bins.clone()];
            replaced
                .select(u32x8::splat(simd, strip), u32x8::from_slice(simd, strips))
                .store_slice(strips);
        }
        lower.max(old_lower).store_slice(&mut self.lower[bins.clone()]);
        upper.max(old_upper).store_slice(&mut self.upper[bins]);
    }

    /// The bin of each direction; the nearest for one outside the sector.
    #[inline(always)]
    pub fn bins<S: Simd>(&self, directions: f32x16<S>) -> [u32; LANES] {
        let positions = self.positions(directions).max(0.0).min(self.bin_count - 1.0);
        positions.to_int::<i32x16<S>>().bitcast::<u32x16<S>>().to_array()
    }

    #[inline(always)]
    pub fn lower<S: Simd>(&self, simd: S, bins: &[u32; LANES]) -> f32x16<S> {
        gather(simd, &self.lower, bins)
    }

    #[inline(always)]
    pub fn upper<S: Simd>(&self, simd: S, bins: &[u32; LANES]) -> f32x16<S> {
        gather(simd, &self.upper, bins)
    }

    /// The steps of the rows between which the bin's steepest crests lie.
    #[inline(always)]
    pub fn crest_steps(&self, bin: u32) -> Range<isize> {
        self.first_strip[bin as usize] as isize - 1..self.last_strip[bin as usize] as isize
    }

    /// A slope below the horizon in all of the sector's directions from `left` to `right`.
    #[inline(always)]
    pub fn least<S: Simd>(&self, simd: S, left: f32, right: f32) -> f32 {
        let bins =
            self.bins_between(self.positions(f32x4::load_array(simd, [left, left, right, right])));
        let lower = &self.lower[bins];
        let Some(last_bins) = lower.last_chunk() else {
            return lower.iter().copied().fold(f32::INFINITY, f32::min);
        };
        let mut least = f32x8::load_array_ref(simd, last_bins);
        for bins in lower.as_chunks().0 {
            least = least.min(f32x8::load_array_ref(simd, bins));
        }
        least.reduce_min()
    }
}

/// Where the bins from `first` on start and end, with their overlap.
#[inline(always)]
fn bin_edges<S: Simd>(simd: S, first: usize) -> (f32x8<S>, f32x8<S>) {
    let (lanes, first) = (lane_numbers::<S, f32x8<S>>(simd), first as i32 as f32);
    (lanes - OVERLAP + first, lanes + (1.0 + OVERLAP) + first)
}

#[inline(always)]
fn gather<S: Simd>(simd: S, values: &[f32], indices: &[u32; LANES]) -> f32x16<S> {
    let mut gathered = [0.0; LANES];
    for (value, &index) in gathered.iter_mut().zip(indices) {
        *value = values[index as usize];
    }
    f32x16::load_array(simd, gathered)
}
