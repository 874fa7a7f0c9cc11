//! Judges a row of lidars by the horizon and the crossings nearest to them.

use fearless_simd::prelude::*;

use super::horizon::{Floors, Horizon};
use super::near::{Beams, NearGround};
use super::sector::Sector;
use crate::geometry::Cell;
use crate::layers::Mask;
use crate::layers::chunk;
use crate::layers::mask::set_bits;

pub struct LidarJudge<'a> {
    sector: &'a Sector<'a>,
    floors: Floors,
    /// By the rows and columns of the sector's terrain.
    pub passing: Mask,
}

impl<'a> LidarJudge<'a> {
    pub fn new(sector: &'a Sector<'a>) -> Self {
        Self { sector, floors: Floors::new(sector), passing: sector.empty_mask() }
    }

    /// The horizon must hold the strips up to the sector's lag before `step`, and no more.
    #[inline(always)]
    pub fn judge_row<S: Simd>(&mut self, simd: S, step: isize, horizon: &Horizon) {
        let sector = self.sector;
        self.floors.advance(simd, sector, step, horizon);
        let columns = sector.lidar_columns(step);
        let row = sector.row(step);
        let ground = sector.terrain.ground.row(row);
        let near_ground = NearGround::new(sector, step);
        let depth = sector.depth(step) as f32;
        let per_depth = 1.0 / depth;
        let level_z = sector.level_ground_z + sector.drop_m * depth * depth;
        let slack = sector.slack_m * per_depth;

        for start in chunk::starts(&columns) {
            let offsets = sector.origin.offsets(simd, start);
            let heights_m = (offsets * offsets)
                .mul_add(-sector.drop_m, ground.chunk(simd, start as isize) - level_z);
            let slopes = heights_m * per_depth;
            let (least, most) = (slopes - slack, slopes + slack);
            // A lidar on unknown ground fails this comparison.
            let mut open = most.simd_ge(self.floors.of_chunk(start)).to_bitmask()
                & chunk::lanes_within(start, &columns);
            if open == 0 {
                continue;
            }

            let directions = offsets * per_depth;
            let near = near_ground.judge(Beams { start: start as isize, directions, slopes });
            open &= !near.blocked;
            let bins = horizon.bins(directions);
            let mut crests_in_doubt =
                open & !least.simd_gt(horizon.upper(simd, &bins)).to_bitmask();
            if crests_in_doubt != 0 {
                open &= most.simd_ge(horizon.lower(simd, &bins)).to_bitmask();
                crests_in_doubt &= open;
            }

            for lane in set_bits(open & !near.clear) {
                open ^=
                    u64::from(!sector.passes_between(step, start + lane, step - sector.lag, step))
                        << lane;
            }
            for lane in set_bits(open & crests_in_doubt) {
                let (first, last) = horizon.crest_steps(bins[lane]);
                open ^= u64::from(!sector.passes_between(step, start + lane, first, last)) << lane;
            }
            self.passing.insert_bits(Cell { row: row as usize, column: start }, open);
        }
    }
}
