//! The near crossings under a margin: those from the fence to the end of the horizon.
//!
//! The fence is round and the horizon ends at a row, so a slanting beam crosses a few rows and
//! columns between the two. Places on a beam are counted in rows *back* from its lidar.

use std::ops::Range;

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::near::{Beams, NearCrossings, Verdicts};
use super::padded::PaddedRaster;
use super::sector::Sector;
use crate::layers::lanes::{LANES, ROUNDING};

pub struct BeyondFence<'a> {
    sector: &'a Sector<'a>,
    step: isize,
    depth: f32,
    radius: f32,
    /// How far back the horizon ends, or the beam if that comes first.
    end: f32,
    /// A crossing this near to a limit, in cells, may be on either side of it.
    tolerance: f32,
}

/// One crossing of each beam of a group: they all cross the same row, or neighbouring columns.
struct Crossings<S: Simd> {
    backs: f32x16<S>,
    /// How far each lies along its row or column, in cells.
    places: f32x16<S>,
    /// The least and the greatest of the places.
    extent: Range<f32>,
    /// The row and column of the first beam's place zero.
    origin: (isize, isize),
    /// The rows and columns from one whole place to the next.
    stride: (isize, isize),
}

impl NearCrossings for BeyondFence<'_> {
    #[inline(always)]
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S> {
        let Self { sector, step, tolerance, .. } = *self;
        let simd = beams.directions.simd;
        let mut verdicts = Verdicts {
            clear: mask32x16::splat(simd, true),
            blocked: mask32x16::splat(simd, false),
        };
        // Lanes outside the quadrant are not used, and must not widen the search.
        let directions = beams.directions.max(-1.0).min(1.0);
        let (leftmost, rightmost) = (directions[0], directions[LANES - 1]);
        let fences = self.radius / directions.mul_add(directions, 1.0).sqrt();
        let (nearest, farthest) =
            (fences[0].min(fences[LANES - 1]) - tolerance, self.end + tolerance);
        if nearest > farthest {
            return verdicts;
        }

        for back in (nearest.ceil() as isize).max(1)..farthest as isize + 1 {
            let crossings = Crossings {
                backs: f32x16::splat(simd, back as f32),
                places: directions * back as f32,
                extent: leftmost * back as f32..rightmost * back as f32,
                origin: (sector.row(step - back), beams.start),
                stride: (0, -1),
            };
            self.judge_crossings(beams, fences, &crossings, &mut verdicts);
        }

        let least_shift = (leftmost * nearest).min(leftmost * farthest).ceil() as isize;
        let most_shift = (rightmost * nearest).max(rightmost * farthest).floor() as isize;
        for shift in (least_shift..most_shift + 1).filter(|&shift| shift != 0) {
            // A beam that crosses this column elsewhere is put just outside the stretch that counts.
            let backs =
                (shift as f32 / directions).max(nearest - tolerance).min(farthest + tolerance);
            let crossings = Crossings {
                backs,
                places: backs,
                extent: backs.reduce_min()..backs.reduce_max(),
                origin: (sector.row(step), beams.start - shift),
                stride: (-sector.row_step, 0),
            };
            self.judge_crossings(beams, fences, &crossings, &mut verdicts);
        }
        verdicts
    }
}

impl<'a> BeyondFence<'a> {
    #[inline(always)]
    pub fn new(sector: &'a Sector<'a>, step: isize, radius: f32) -> Self {
        let depth = sector.depth(step) as f32;
        Self {
            sector,
            step,
            depth,
            radius,
            end: depth.min(sector.horizon_lag as f32),
            tolerance: 1e-3 + ROUNDING * radius,
        }
    }

    #[inline(always)]
    fn judge_crossings<S: Simd>(
        &self,
        beams: Beams<S>,
        fences: f32x16<S>,
        crossings: &Crossings<S>,
        verdicts: &mut Verdicts<S>,
    ) {
        let Self { sector, end, tolerance, .. } = *self;
        let (beyond_fence, depths) = (crossings.backs - fences, self.depth - crossings.backs);
        let base_z = self.interpolate(&sector.terrain.base().raster, crossings);
        let headroom_m = beams.touching_z(depths, sector.drop_m, sector.level_base_z) - base_z;
        // The error of a crossing's place grows with its distance from the lidar.
        let error_m = sector.error_m * (2.0 + end / 2.0);
        let may_count = beyond_fence.simd_ge(-tolerance) & crossings.backs.simd_le(end + tolerance);
        let mut may_block = may_count & !headroom_m.simd_gt(error_m);
        if !may_block.any_true() {
            return;
        }
        let counts = beyond_fence.simd_gt(tolerance) & depths.simd_gt(tolerance);
        let mut blocks = may_block & counts & headroom_m.simd_lt(-error_m);
        if let Some(water) = &sector.terrain.water {
            // The cell that holds a crossing has more than half of the weight.
            let wetness = self.interpolate(water, crossings);
            may_block &= wetness.simd_le(0.5 + tolerance);
            blocks &= wetness.simd_lt(0.5 - tolerance);
        }
        verdicts.clear &= !may_block;
        verdicts.blocked |= blocks;
    }

    /// The raster's values at the crossings. One unknown value near any of them may spoil others.
    #[inline(always)]
    fn interpolate<S: Simd>(&self, raster: &PaddedRaster, crossings: &Crossings<S>) -> f32x16<S> {
        let Crossings { places, ref extent, origin, stride, .. } = *crossings;
        let first = (extent.start - self.tolerance).floor() as isize;
        let last = (extent.end + self.tolerance).ceil() as isize;
        let (mut row, mut column) = (origin.0 + first * stride.0, origin.1 + first * stride.1);
        let mut before = raster.row(row).group_anywhere(places.simd, column);
        let mut result = before;
        for place in first..last {
            (row, column) = (row + stride.0, column + stride.1);
            let after = raster.row(row).group_anywhere(places.simd, column);
            result = (after - before).mul_add((places - place as f32).max(0.0).min(1.0), result);
            before = after;
        }
        result
    }
}
