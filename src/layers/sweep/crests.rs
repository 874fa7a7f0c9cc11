//! Finds the edges that can be the steepest crossing of a ray, and adds them to the horizon.
//!
//! Four neighbouring centres span a bilinear *square*, whose sides are the edges that beams cross.
//! Where a square *rises*, every ray leaves it at a greater slope than it entered; where it *falls*,
//! at a lesser. An edge behind a falling square, or before a rising one, is never the steepest.

use fearless_simd::{f32x16, prelude::*};

use super::horizon::{Crest, Floors, Horizon, Vertex};
use super::sector::Sector;
use super::terrain::{Row, Sheet};
use crate::layers::chunk::{self, ALL_LANES, LANES, ROUNDING};
use crate::layers::mask::set_bits;
use crate::layers::sight_line::END_TOLERANCE;

/// A bit for each square of a chunk. A square may be neither, if it is twisted or holds unknown
/// ground or a shore; one whose edges cannot matter counts as both.
#[derive(Clone, Copy)]
struct Facing {
    rising: u64,
    falling: u64,
}

impl Facing {
    const NEITHER: Self = Self { rising: 0, falling: 0 };
    const BOTH: Self = Self { rising: ALL_LANES, falling: ALL_LANES };
}

pub struct CrestFinder<'a> {
    sector: &'a Sector<'a>,
    floors: Floors,
    /// For each chunk, the falling squares of the strip before.
    falling_before: Vec<u64>,
}

impl<'a> CrestFinder<'a> {
    pub fn new(sector: &'a Sector<'a>) -> Self {
        let chunks = sector.terrain.window.columns.end.div_ceil(LANES);
        Self { sector, floors: Floors::new(sector), falling_before: vec![ALL_LANES; chunks] }
    }

    /// Adds the crests on the near side of the strip that ends at `step`, and those within it.
    #[inline(always)]
    pub fn add_strip<S: Simd>(&mut self, simd: S, step: isize, horizon: &mut Horizon) {
        let sector = self.sector;
        self.floors.advance(simd, sector, step, horizon);
        let strip = Strip::new(sector, step);
        let mut to_left = Facing::BOTH;
        for start in chunk::starts(&sector.columns_between(step - 1, step)) {
            // The first strip holds the point itself, so rays start within it.
            let facing = if step == 0 {
                Facing::NEITHER
            } else {
                strip.facing(simd, start, self.floors.of_chunk(start))
            };
            let falling_before =
                std::mem::replace(&mut self.falling_before[start / LANES], facing.falling);
            for lane in set_bits(!falling_before & !facing.rising & ALL_LANES) {
                strip.add_row_edge(simd, (start + lane) as isize, horizon);
            }

            // Rays cross a column away from the point: rightwards on the right, leftwards on the left.
            let shifted = |these: u64, those: u64| these << 1 | those >> (LANES - 1);
            let rightwards = !shifted(facing.falling, to_left.falling) & !facing.rising;
            let leftwards = !facing.falling & !shifted(facing.rising, to_left.rising);
            to_left = facing;
            if (rightwards | leftwards) & ALL_LANES != 0 {
                let offsets = sector.origin.offsets(simd, start);
                let on_right = offsets.simd_gt(END_TOLERANCE as f32).to_bitmask();
                let on_left = offsets.simd_lt(-END_TOLERANCE as f32).to_bitmask();
                for lane in set_bits(rightwards & on_right | leftwards & on_left) {
                    strip.add_column_edge(simd, (start + lane) as isize, horizon);
                }
            }
        }
    }
}

/// A row of centres.
#[derive(Clone, Copy)]
struct Side<'a> {
    base: Row<'a>,
    depth: f32,
    per_depth: f32,
    /// The base's elevation where the screen, at no offset, appears level with the point.
    level_z: f32,
}

/// The ground between two rows.
struct Strip<'a> {
    sector: &'a Sector<'a>,
    number: u32,
    near: Side<'a>,
    far: Side<'a>,
    /// Of the near row and the far row.
    water: Option<[Row<'a>; 2]>,
}

/// One end of an edge.
#[derive(Clone, Copy)]
struct End {
    vertex: Vertex,
    /// How far the next centre of its row, away from the edge, lies below it.
    fall_m: f32,
}

impl<'a> Strip<'a> {
    #[inline(always)]
    fn new(sector: &'a Sector<'a>, step: isize) -> Self {
        let side = |step| {
            let depth = sector.depth(step) as f32;
            let level_z = sector.level_base_z + sector.drop_m * depth * depth;
            Side {
                base: sector.terrain.base().row(sector.row(step)),
                depth,
                per_depth: 1.0 / depth,
                level_z,
            }
        };
        let rows =
            |sheet: &'a Sheet| [sheet.row(sector.row(step - 1)), sheet.row(sector.row(step))];
        Self {
            sector,
            number: step as u32,
            near: side(step - 1),
            far: side(step),
            water: sector.terrain.water.as_ref().map(rows),
        }
    }

    /// How the squares from column `start` on face the point.
    #[inline(always)]
    fn facing<S: Simd>(&self, simd: S, start: usize, floor: f32) -> Facing {
        let Self { sector, near, far, .. } = *self;
        let [near_left, near_right, far_left, far_right] =
            corners(simd, [near.base, far.base], start);

        // Curvature only lowers the ground, so leaving some of it out errs on the safe side.
        let shadow_z = near.level_z + (floor * near.depth).min(floor * far.depth) - sector.slack_m;
        let shadowed = near_left.simd_le(shadow_z)
            & near_right.simd_le(shadow_z)
            & far_left.simd_le(shadow_z)
            & far_right.simd_le(shadow_z);
        let mut moot = shadowed.to_bitmask();
        if moot == ALL_LANES || floor == f32::INFINITY {
            return Facing::BOTH;
        }

        // Slope grows along a ray wherever the ground's tangent plane passes below the point. How
        // far below is bilinear over a square, but for a trace of curvature.
        let offsets = sector.origin.offsets(simd, start);
        let (climb, tilt) = (far_left - near_left, near_right - near_left);
        let twist = far_right - near_right - climb;
        let at_corner_m = climb
            .mul_add(near.depth, offsets.mul_add(-sector.drop_m, tilt) * offsets)
            - (near_left - (sector.level_base_z - sector.drop_m * near.depth * near.depth));
        let at_middle_m = twist.mul_add(offsets.mul_add(0.5, 0.5 * near.depth + 0.25), at_corner_m);
        let half_extent = offsets.abs().mul_add(0.5, 0.5 * near.depth + 1.0);
        let spread =
            (climb.abs() + tilt.abs()).mul_add(2.0 * ROUNDING, twist.abs() + 4.0 * sector.drop_m);
        let spread_m = spread.mul_add(half_extent, sector.slack_m);
        let (mut rising, mut falling) = (
            at_middle_m.simd_gt(spread_m).to_bitmask(),
            at_middle_m.simd_lt(-spread_m).to_bitmask(),
        );

        if let Some(water) = self.water {
            let [a, b, c, d] = corners(simd, water, start);
            let wet_corners = a + b + c + d;
            let dry = wet_corners.simd_eq(0.0).to_bitmask();
            (rising, falling) = (rising & dry, falling & dry);
            moot |= wet_corners.simd_eq(4.0).to_bitmask();
        }
        Facing { rising: rising | moot, falling: falling | moot }
    }

    /// The height of the screen at a centre.
    #[inline(always)]
    fn height_m(&self, side: Side, column: isize) -> f32 {
        let offset = self.sector.origin.offset(column);
        side.base.at(column) - side.level_z - self.sector.drop_m * offset * offset
    }

    /// A centre as the end of an edge, beyond which its row goes on to `next_column`.
    #[inline(always)]
    fn end(&self, side: Side, column: isize, next_column: isize) -> End {
        let height_m = self.height_m(side, column);
        End {
            vertex: Vertex {
                direction: self.sector.origin.offset(column) * side.per_depth,
                slope: height_m * side.per_depth,
            },
            // Unknown ground blocks every beam, so it counts as no fall.
            fall_m: (height_m - self.height_m(side, next_column)).max(0.0),
        }
    }

    /// Adds the edge of the near row from `column` to the next.
    #[inline(always)]
    fn add_row_edge<S: Simd>(&self, simd: S, column: isize, horizon: &mut Horizon) {
        let ends =
            [self.end(self.near, column, column - 1), self.end(self.near, column + 1, column + 2)];
        let wet_ends = self.water.map_or(0.0, |[near, _]| near.at(column) + near.at(column + 1));
        self.add_edge(simd, ends, self.near.depth, wet_ends, horizon);
    }

    /// Adds the edge of a column from the near row to the far row.
    #[inline(always)]
    fn add_column_edge<S: Simd>(&self, simd: S, column: isize, horizon: &mut Horizon) {
        let offset = self.sector.origin.offset(column);
        let outwards = if offset > 0.0 { 1 } else { -1 };
        let inner = self.end(self.far, column, column - outwards);
        // Rays meet the column only from this depth on. Cutting the edge there keeps it in front
        // of the point.
        let cut_depth = offset.abs() * 0.99;
        let outer = if cut_depth <= self.near.depth {
            self.end(self.near, column, column + outwards)
        } else if cut_depth < self.far.depth {
            let (near_m, far_m) =
                (self.height_m(self.near, column), self.height_m(self.far, column));
            let height_m = near_m + (cut_depth - self.near.depth) * (far_m - near_m);
            End {
                vertex: Vertex { direction: offset / cut_depth, slope: height_m / cut_depth },
                fall_m: 0.0,
            }
        } else {
            return;
        };
        let ends = if offset > 0.0 { [inner, outer] } else { [outer, inner] };
        let wet_ends = self.water.map_or(0.0, |[near, far]| near.at(column) + far.at(column));
        self.add_edge(simd, ends, cut_depth.max(self.near.depth), wet_ends, horizon);
    }

    #[inline(always)]
    fn add_edge<S: Simd>(
        &self,
        simd: S,
        [left, right]: [End; 2],
        least_depth: f32,
        wet_ends: f32,
        horizon: &mut Horizon,
    ) {
        /// Nearer to the point, the sight line's tolerance round a known centre spans whole bins.
        const CLEAR_OF_POINT: f32 = 1e-3;
        let slack = self.sector.slack_m / least_depth;
        let is_known = (left.vertex.slope + right.vertex.slope).is_finite();
        if is_known && wet_ends == 0.0 {
            let crest = Crest {
                left: left.vertex,
                right: right.vertex,
                fall_left: left.fall_m,
                fall_right: right.fall_m,
                slack,
            };
            horizon.raise(simd, &crest, self.number);
        } else if wet_ends < 2.0 {
            let upper = if is_known {
                left.vertex.slope.max(right.vertex.slope) + slack
            } else {
                f32::INFINITY
            };
            let lower = if wet_ends == 0.0 && least_depth > CLEAR_OF_POINT {
                upper
            } else {
                f32::NEG_INFINITY
            };
            horizon.raise_roughly(
                simd,
                left.vertex.direction..right.vertex.direction,
                lower,
                upper,
                self.number,
            );
        }
    }
}

/// The near left, near right, far left and far right corners of the squares from `start` on.
#[inline(always)]
fn corners<S: Simd>(simd: S, [near, far]: [Row; 2], start: usize) -> [f32x16<S>; 4] {
    let start = start as isize;
    [
        near.chunk(simd, start),
        near.chunk(simd, start + 1),
        far.chunk(simd, start),
        far.chunk(simd, start + 1),
    ]
}
