//! Judges a row of lidars by the horizon and the crossings nearest to them.

use fearless_simd::{f32x16, prelude::*};

use super::fence::BeyondFence;
use super::horizon::Horizon;
use super::near::{Beams, NearCrossings, PreviousRow};
use super::sector::Sector;
use super::tiles::Tile;
use super::trace;
use crate::layers::Mask;
use crate::layers::lanes::{self, LANES, hot_loop};
use crate::layers::mask::set_bits;

/// Adds to `passing` the cells of a step that pass. The horizon must hold the strips up to the
/// sector's lag before `step`, and no more.
#[inline(always)]
pub fn judge_row<S: Simd>(
    simd: S,
    sector: &Sector,
    step: isize,
    tiles: &[Tile],
    horizon: &Horizon,
    passing: &mut Mask,
) {
    if tiles.is_empty() {
        return;
    }
    let row = LidarRow { sector, step, tiles, horizon };
    match sector.fence {
        None => hot_loop!(simd, row.judge(simd, PreviousRow::new(sector, step), passing)),
        Some(fence) => {
            hot_loop!(simd, row.judge(simd, BeyondFence::new(sector, step, fence as f32), passing))
        }
    }
}

#[derive(Clone, Copy)]
struct LidarRow<'a> {
    sector: &'a Sector<'a>,
    step: isize,
    tiles: &'a [Tile],
    horizon: &'a Horizon,
}

impl LidarRow<'_> {
    #[inline(always)]
    fn judge<S: Simd>(self, simd: S, near: impl NearCrossings, passing: &mut Mask) {
        let Self { sector, step, tiles, horizon } = self;
        let drop_m = sector.drop_m;
        let columns = sector.lidar_columns(step);
        let ground = sector.terrain.ground.raster.row(sector.row(step));
        let ground_ahead = sector.terrain.ground.raster.row(sector.row(step + 2));
        let mut passing = passing.row_mut(sector.row(step) as usize);
        let depth = sector.depth(step) as f32;
        let per_depth = 1.0 / depth;
        let level_z = sector.level_ground_z + drop_m * depth * depth;
        let error = sector.error_m * per_depth;
        // So close to the point, it takes the exact sight line to say what is crossed at all.
        let trusted = if step == 0 { 0 } else { u64::MAX };

        for &Tile { start, ref offsets, least_horizon } in tiles {
            ground_ahead.prefetch(simd, start);
            let offsets = f32x16::load_array_ref(simd, offsets);
            let ground_z = f32x16::from_slice(simd, ground.run::<LANES>(start as isize));
            let heights_m = (offsets * offsets).mul_add(-drop_m, ground_z - level_z);
            let slopes = heights_m * per_depth;
            // A lidar on unknown ground fails this comparison.
            if !slopes.simd_ge(least_horizon - error).any_true() {
                continue;
            }

            let directions = offsets * per_depth;
            let verdicts = near.judge(Beams { start: start as isize, directions, slopes });
            let bins = horizon.bins(directions);
            let above_crests = (slopes - error).simd_gt(horizon.upper(simd, &bins));
            let near_is_clear = verdicts.clear.to_bitmask() & trusted;
            let sure = above_crests.to_bitmask() & near_is_clear;
            let mut passing_lanes = lanes::within(start, &columns);
            if passing_lanes & !sure != 0 {
                passing_lanes &= (slopes + error).simd_ge(horizon.lower(simd, &bins)).to_bitmask();
                passing_lanes &= !(verdicts.blocked.to_bitmask() & trusted);
                for lane in set_bits(passing_lanes & !sure) {
                    let column = start + lane;
                    let passes = (above_crests.test(lane)
                        || trace::passes(sector, step, column, horizon.crest_steps(bins[lane])))
                        && (near_is_clear >> lane & 1 == 1
                            || sector.passes_exactly(step, column, sector.near_steps(step)));
                    passing_lanes ^= u64::from(!passes) << lane;
                }
            }
            passing.insert(start, passing_lanes);
        }
    }
}
