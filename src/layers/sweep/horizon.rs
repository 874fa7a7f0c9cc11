//! Bounds on the steepest crest so far, in narrow bins of direction.

use std::ops::Range;

use fearless_simd::{f32x8, f32x16, i32x16, prelude::*, u32x8, u32x16};

use super::sector::Sector;
use crate::layers::chunk::{self, LANES};

/// Bins per cell of the farthest row. More leave fewer cells in doubt, but make each crest cost
/// more. A [`Crest`] needs half a cell to be wider than a bin with its overlap.
const BINS_PER_CELL: f64 = 4.0;
/// The bounds of a bin also hold this share of a bin to either side, which covers the rounding of
/// directions.
const OVERLAP: f32 = 1.0 / 16.0;
/// Bins raised at once.
const GROUP: usize = 8;

/// A cell centre as the point sees it.
#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    pub direction: f32,
    pub slope: f32,
}

/// An edge of solid, known ground. It appears straight from the point.
pub struct Crest {
    /// The end with the lesser direction.
    pub left: Vertex,
    pub right: Vertex,
    /// How fast the slope may fall, per unit of direction, on the half edges that continue the
    /// crest. A bin that the crest only partly fills gets its lower bound from these.
    pub fall_left: f32,
    pub fall_right: f32,
    /// A bound on the error of the slopes.
    pub slack: f32,
}

/// For every ray in a bin, the steepest crest has a slope within the bin's bounds and lies in one of
/// the bin's strips. Strip `n` is the ground between the rows of steps `n − 1` and `n`.
pub struct Horizon {
    first_direction: f32,
    bins_per_direction: f32,
    lower: Vec<[f32; GROUP]>,
    upper: Vec<[f32; GROUP]>,
    first_strip: Vec<[u32; GROUP]>,
    last_strip: Vec<[u32; GROUP]>,
}

impl Horizon {
    pub fn new(sector: &Sector) -> Self {
        let bins_per_direction = BINS_PER_CELL * sector.depth(sector.steps.max(1));
        let Range { start, end } = sector.directions;
        let groups = ((end - start) * bins_per_direction) as usize / GROUP + 1;
        Self {
            first_direction: start as f32,
            bins_per_direction: bins_per_direction as f32,
            lower: vec![[f32::NEG_INFINITY; GROUP]; groups],
            upper: vec![[f32::NEG_INFINITY; GROUP]; groups],
            first_strip: vec![[0; GROUP]; groups],
            last_strip: vec![[0; GROUP]; groups],
        }
    }

    /// A direction as a fractional bin.
    #[inline(always)]
    fn position(&self, direction: f32) -> f32 {
        (direction - self.first_direction) * self.bins_per_direction
    }

    /// The groups whose bins reach between two fractional bins.
    #[inline(always)]
    fn groups(&self, left: f32, right: f32) -> Range<usize> {
        let group =
            |position: f32| ((position / GROUP as f32) as u32 as usize).min(self.lower.len());
        group(left - OVERLAP)..group(right + OVERLAP + GROUP as f32)
    }

    /// Adds a crest of the given strip, which is the latest so far.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, simd: S, crest: &Crest, strip: u32) {
        // An edge that points at the point has no width. Giving it a little stays within the overlap.
        let left = self.position(crest.left.direction);
        let right = self.position(crest.right.direction).max(left + OVERLAP / 4.0);
        let gradient = (crest.right.slope - crest.left.slope) / (right - left);
        let per_bin = 1.0 / self.bins_per_direction;
        let (fall_left, fall_right) = (crest.fall_left * per_bin, crest.fall_right * per_bin);
        for group in self.groups(left, right) {
            let (start, end) = bin_edges(simd, group);
            let (start_on, end_on) = (start.max(left), end.min(right));
            let touched = start_on.simd_le(end_on);
            let at_start = (start_on - left).mul_add(gradient, crest.left.slope);
            let at_end = (end_on - left).mul_add(gradient, crest.left.slope);
            let fall = (start_on - start) * fall_left + (end - end_on) * fall_right;
            let nothing = f32x8::splat(simd, f32::NEG_INFINITY);
            let lower = touched.select(at_start.min(at_end) - (fall + crest.slack), nothing);
            let upper = touched.select(at_start.max(at_end) + crest.slack, nothing);
            self.raise_group(group, lower, upper, strip);
        }
    }

    /// Adds an edge of which only bounds are known: `upper` holds for the rays that it may meet,
    /// and `lower` for those strictly between its ends.
    #[inline(always)]
    pub fn raise_roughly<S: Simd>(
        &mut self,
        simd: S,
        directions: Range<f32>,
        lower: f32,
        upper: f32,
        strip: u32,
    ) {
        let (left, right) = (self.position(directions.start), self.position(directions.end));
        for group in self.groups(left, right) {
            let (start, end) = bin_edges(simd, group);
            let nothing = f32x8::splat(simd, f32::NEG_INFINITY);
            let lower = (start.simd_gt(left) & end.simd_lt(right))
                .select(f32x8::splat(simd, lower), nothing);
            let upper = (end.simd_ge(left) & start.simd_le(right))
                .select(f32x8::splat(simd, upper), nothing);
            self.raise_group(group, lower, upper, strip);
        }
    }

    #[inline(always)]
    fn raise_group<S: Simd>(&mut self, group: usize, lower: f32x8<S>, upper: f32x8<S>, strip: u32) {
        let simd = lower.simd;
        let old_lower = f32x8::load_array_ref(simd, &self.lower[group]);
        let old_upper = f32x8::load_array_ref(simd, &self.upper[group]);
        let (hides_all, may_show) = (lower.simd_gt(old_upper), upper.simd_gt(old_lower));
        for (strips, replaced) in
            [(&mut self.first_strip[group], hides_all), (&mut self.last_strip[group], may_show)]
        {
            replaced
                .select(u32x8::splat(simd, strip), u32x8::load_array_ref(simd, strips))
                .store_array(strips);
        }
        lower.max(old_lower).store_array(&mut self.lower[group]);
        upper.max(old_upper).store_array(&mut self.upper[group]);
    }

    /// The bin of each direction; the nearest for one outside the sector.
    #[inline(always)]
    pub fn bins<S: Simd>(&self, directions: f32x16<S>) -> [u32; LANES] {
        let positions = (directions - self.first_direction) * self.bins_per_direction;
        let last = (self.lower.len() * GROUP - 1) as f32;
        positions.max(0.0).min(last).to_int::<i32x16<S>>().bitcast::<u32x16<S>>().to_array()
    }

    #[inline(always)]
    pub fn lower<S: Simd>(&self, simd: S, bins: &[u32; LANES]) -> f32x16<S> {
        gather(simd, self.lower.as_flattened(), bins)
    }

    #[inline(always)]
    pub fn upper<S: Simd>(&self, simd: S, bins: &[u32; LANES]) -> f32x16<S> {
        gather(simd, self.upper.as_flattened(), bins)
    }

    /// The steps between which the bin's steepest crests lie.
    #[inline(always)]
    pub fn crest_steps(&self, bin: u32) -> (isize, isize) {
        let strip = |strips: &[[u32; GROUP]]| strips.as_flattened()[bin as usize] as isize;
        (strip(&self.first_strip) - 1, strip(&self.last_strip))
    }

    /// A slope below the horizon in all of the directions that lie in the sector.
    #[inline(always)]
    fn floor<S: Simd>(&self, simd: S, directions: Range<f32>) -> f32 {
        let groups = self.groups(self.position(directions.start), self.position(directions.end));
        let mut floor = f32x8::splat(simd, f32::INFINITY);
        for lower in &self.lower[groups] {
            floor = floor.min(f32x8::load_array_ref(simd, lower));
        }
        floor.reduce_min()
    }
}

/// Where the bins of a group start and end, with their overlap.
#[inline(always)]
fn bin_edges<S: Simd>(simd: S, group: usize) -> (f32x8<S>, f32x8<S>) {
    let lanes = f32x8::load_array(simd, std::array::from_fn(|lane| lane as f32));
    let bins = lanes + (group * GROUP) as u32 as f32;
    (bins - OVERLAP, bins + (1.0 + OVERLAP))
}

#[inline(always)]
fn gather<S: Simd>(simd: S, values: &[f32], indices: &[u32; LANES]) -> f32x16<S> {
    let mut gathered = [0.0; LANES];
    for (value, &index) in gathered.iter_mut().zip(indices) {
        *value = values[index as usize];
    }
    f32x16::load_array(simd, gathered)
}

/// For each chunk of columns, a slope below the horizon in every direction that the chunk covers.
/// Ground under it lies in deep shadow, and needs no closer look.
pub struct Floors {
    slopes: Vec<f32>,
}

impl Floors {
    /// The strips that one survey serves. The horizon only rises, so an old floor stays true.
    const STRIPS: isize = 8;

    pub fn new(sector: &Sector) -> Self {
        Self { slopes: vec![f32::NEG_INFINITY; sector.terrain.window.columns.end.div_ceil(LANES)] }
    }

    /// Makes the floors hold for the strip that ends at `step`. Call it for each step in turn.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, sector: &Sector, step: isize, horizon: &Horizon) {
        if step == 0 || step % Self::STRIPS != 0 {
            return;
        }
        let (near_step, far_step) = (step - 1, step + Self::STRIPS - 1);
        let (near, far) =
            (1.0 / sector.depth(near_step) as f32, 1.0 / sector.depth(far_step) as f32);
        for start in chunk::starts(&sector.columns_between(near_step, far_step)) {
            let left = sector.origin.offset(start as isize);
            let right = left + LANES as f32;
            let directions = (left * near).min(left * far)..(right * near).max(right * far);
            self.slopes[start / LANES] = horizon.floor(simd, directions);
        }
    }

    #[inline(always)]
    pub fn of_chunk(&self, start: usize) -> f32 {
        self.slopes[start / LANES]
    }
}
