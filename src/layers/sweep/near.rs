//! The crossings between a row of lidars and the end of the horizon.

use std::ops::Range;

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::sector::Sector;
use super::sheet::Sheet;
use super::strip::Side;
use crate::layers::chunk::{LANES, ROUNDING};

/// The beams from a chunk of lidars.
#[derive(Clone, Copy)]
pub struct Beams<S: Simd> {
    /// The column of the first.
    pub start: isize,
    pub directions: f32x16<S>,
    pub slopes: f32x16<S>,
}

/// A beam that is neither clear nor blocked is in doubt.
pub struct Verdicts<S: Simd> {
    pub clear: mask32x16<S>,
    pub blocked: mask32x16<S>,
}

pub trait NearCrossings {
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S>;
}

impl<S: Simd> Beams<S> {
    /// The elevation of the base at which the screen touches each beam, at the given depths.
    #[inline(always)]
    fn touching_z(self, depths: f32x16<S>, drop_m: f32, level_z: f32) -> f32x16<S> {
        let drop_m = (self.directions * self.directions).mul_add(drop_m, drop_m);
        drop_m.mul_add(depths, self.slopes).mul_add(depths, level_z)
    }
}

/// With no fence there is one crossing to judge: in the row before, within a cell of the column.
pub struct Unfenced<'a> {
    before: Side<'a>,
    drop_m: f32,
    level_z: f32,
    slack_m: f32,
}

impl<'a> Unfenced<'a> {
    #[inline(always)]
    pub fn new(sector: &Sector<'a>, step: isize) -> Self {
        Self {
            before: Side::new(sector, step - 1),
            drop_m: sector.drop_m,
            level_z: sector.level_base_z,
            slack_m: 2.0 * sector.slack_m,
        }
    }
}

impl NearCrossings for Unfenced<'_> {
    #[inline(always)]
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S> {
        let Beams { start, directions, .. } = beams;
        let simd = directions.simd;
        let z = self.before.base.run::<{ LANES + 2 }>(start - 1);
        let left = f32x16::from_slice(simd, &z[..LANES]);
        let ahead = f32x16::from_slice(simd, &z[1..=LANES]);
        let right = f32x16::from_slice(simd, &z[2..]);
        let base_z =
            (directions.simd_gt(0.0).select(left, right) - ahead).mul_add(directions.abs(), ahead);
        let room_m =
            beams.touching_z(f32x16::splat(simd, self.before.depth), self.drop_m, self.level_z)
                - base_z;
        Verdicts { clear: room_m.simd_gt(self.slack_m), blocked: room_m.simd_lt(-self.slack_m) }
    }
}

/// With a fence, the crossings to judge are those from there to the end of the horizon.
pub struct Fenced<'a> {
    sector: &'a Sector<'a>,
    step: isize,
    depth: f32,
    fence: f32,
}

impl NearCrossings for Fenced<'_> {
    #[inline(always)]
    fn judge<S: Simd>(&self, beams: Beams<S>) -> Verdicts<S> {
        let Self { sector, step, fence, .. } = *self;
        let Beams { start, directions, .. } = beams;
        let simd = directions.simd;
        // All are counted in rows back from the lidars. Lanes outside the quadrant are not used.
        let directions = directions.max(-1.0).min(1.0);
        let zone = Zone {
            fences: fence / directions.mul_add(directions, 1.0).sqrt(),
            end: (sector.lag as f32).min(self.depth),
            tolerance: 1e-3 + ROUNDING * fence,
        };
        let (nearest, farthest) =
            (zone.fences.reduce_min() - zone.tolerance, zone.end + zone.tolerance);
        let (leftmost, rightmost) = (directions.reduce_min(), directions.reduce_max());
        let mut verdicts = Verdicts {
            clear: mask32x16::splat(simd, true),
            blocked: mask32x16::splat(simd, false),
        };
        if nearest > farthest {
            return verdicts;
        }

        for back in (nearest.ceil() as isize).max(1)..=farthest as isize {
            let shifts = directions * back as f32;
            let columns = zone.wholes_around(leftmost * back as f32, rightmost * back as f32);
            let row = sector.row(step - back);
            self.judge_crossings(
                beams,
                &zone,
                f32x16::splat(simd, back as f32),
                &mut verdicts,
                #[inline(always)]
                |sheet| {
                    interpolate(
                        shifts,
                        columns.clone(),
                        #[inline(always)]
                        |shift| sheet.row(row).chunk_anywhere(simd, start - shift),
                    )
                },
            );
        }

        let least_shift = (leftmost * nearest).min(leftmost * farthest).ceil() as isize;
        let most_shift = (rightmost * nearest).max(rightmost * farthest).floor() as isize;
        for shift in (least_shift..most_shift + 1).filter(|&shift| shift != 0) {
            // Beams that cross this column outside the zone are put just outside it.
            let backs = (shift as f32 / directions)
                .max(nearest - zone.tolerance)
                .min(farthest + zone.tolerance);
            let rows = zone.wholes_around(backs.reduce_min(), backs.reduce_max());
            self.judge_crossings(
                beams,
                &zone,
                backs,
                &mut verdicts,
                #[inline(always)]
                |sheet| {
                    interpolate(
                        backs,
                        rows.clone(),
                        #[inline(always)]
                        |back| {
                            sheet.row(sector.row(step - back)).chunk_anywhere(simd, start - shift)
                        },
                    )
                },
            );
        }
        verdicts
    }
}

impl<'a> Fenced<'a> {
    #[inline(always)]
    pub fn new(sector: &'a Sector<'a>, step: isize, fence: f32) -> Self {
        Self { sector, step, depth: sector.depth(step) as f32, fence }
    }

    /// Takes into `verdicts` one crossing of each beam, `backs` rows from its lidar.
    #[inline(always)]
    fn judge_crossings<S: Simd>(
        &self,
        beams: Beams<S>,
        zone: &Zone<S>,
        backs: f32x16<S>,
        verdicts: &mut Verdicts<S>,
        value: impl Fn(&Sheet) -> f32x16<S>,
    ) {
        let Self { sector, depth, .. } = *self;
        let beyond_fence = backs - zone.fences;
        let depths = depth - backs;
        let mut may_count =
            beyond_fence.simd_ge(-zone.tolerance) & backs.simd_le(zone.end + zone.tolerance);
        let mut counts =
            may_count & beyond_fence.simd_gt(zone.tolerance) & depths.simd_gt(zone.tolerance);
        if let Some(water) = &sector.terrain.water {
            // The nearer centre has more than half of the weight.
            let wetness = value(water);
            may_count &= wetness.simd_le(0.5 + zone.tolerance);
            counts &= wetness.simd_lt(0.5 - zone.tolerance);
        }
        let room_m = beams.touching_z(depths, sector.drop_m, sector.level_base_z)
            - value(&sector.terrain.base().sheet);
        // The error of a crossing's place grows with its distance from the lidar.
        let slack_m = sector.slack_m * (2.0 + zone.end / 2.0);
        verdicts.clear &= room_m.simd_gt(slack_m) | !may_count;
        verdicts.blocked |= room_m.simd_lt(-slack_m) & counts;
    }
}

/// The stretch of each beam that a margin applies to and the horizon does not cover, in rows back
/// from the lidar.
struct Zone<S: Simd> {
    fences: f32x16<S>,
    end: f32,
    /// A crossing this near to a limit, in cells, may be on either side of it.
    tolerance: f32,
}

impl<S: Simd> Zone<S> {
    /// The rows or columns between which crossings from `low` to `high` may lie.
    #[inline(always)]
    fn wholes_around(&self, low: f32, high: f32) -> Range<isize> {
        (low - self.tolerance).floor() as isize..(high + self.tolerance).ceil() as isize + 1
    }
}

/// Interpolates each lane linearly at its own position, which lies among `wholes`. An unknown value
/// at any of those makes the result unknown.
#[inline(always)]
fn interpolate<S: Simd>(
    positions: f32x16<S>,
    wholes: Range<isize>,
    values: impl Fn(isize) -> f32x16<S>,
) -> f32x16<S> {
    let mut result = values(wholes.start);
    let mut before = result;
    for whole in wholes.start + 1..wholes.end {
        let after = values(whole);
        let share = (positions - (whole - 1) as f32).max(0.0).min(1.0);
        result = (after - before).mul_add(share, result);
        before = after;
    }
    result
}
