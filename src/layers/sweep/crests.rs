//! Finds the edges that can be the steepest crossing of a ray.
//!
//! Four neighbouring centres span a bilinear *square*, whose sides are the edges that beams cross.
//! Where a square *rises*, every ray leaves it at a greater slope than it entered; where it *falls*,
//! at a lesser. An edge behind a falling square, or before a rising one, is never the steepest.

use fearless_simd::{f32x16, prelude::*};

use super::horizon::Horizon;
use super::padded::Row;
use super::sector::Sector;
use super::strip::Strip;
use super::tiles::Tile;
use crate::layers::lanes::{LANES, hot_loop};
use crate::layers::mask::set_bits;

/// A bit for each of 64 squares. One that is twisted, or holds unknown ground or a shore, may
/// neither rise nor fall; one whose edges cannot matter does both.
#[derive(Clone, Copy)]
struct Facing {
    not_rising: u64,
    not_falling: u64,
}

impl Facing {
    const BOTH: Self = Self { not_rising: 0, not_falling: 0 };
}

pub struct CrestFinder<'a> {
    sector: &'a Sector<'a>,
    /// How the squares of the latest strip face, from the window's first word on.
    facings: Vec<Facing>,
    facings_before: Vec<Facing>,
}

impl<'a> CrestFinder<'a> {
    pub fn new(sector: &'a Sector<'a>) -> Self {
        let facings = vec![Facing::BOTH; sector.terrain.window.columns.len().div_ceil(64) + 1];
        Self { sector, facings_before: facings.clone(), facings }
    }

    /// Adds to the horizon the crests on the near side of the strip that ends at `step`, and those
    /// within it. Call it for each step in turn.
    #[inline(always)]
    pub fn add_strip<S: Simd>(
        &mut self,
        simd: S,
        step: isize,
        tiles: &[Tile],
        horizon: &mut Horizon,
    ) {
        let strip = Strip::new(self.sector, step);
        std::mem::swap(&mut self.facings, &mut self.facings_before);
        hot_loop!(simd, self.find_facings(simd, &strip, tiles));
        hot_loop!(simd, self.add_crests(simd, &strip, horizon));
    }

    fn first_word(&self) -> usize {
        self.sector.terrain.window.columns.start / 64
    }

    #[inline(always)]
    fn find_facings<S: Simd>(&mut self, simd: S, strip: &Strip, tiles: &[Tile]) {
        let first_word = self.first_word();
        self.facings.fill(Facing::BOTH);
        let base_ahead = self.sector.terrain.base().raster.row(self.sector.row(strip.step + 2));
        for tile in tiles {
            base_ahead.prefetch(simd, tile.start);
            let Facing { not_rising, not_falling } = facing(simd, strip, tile);
            let word = &mut self.facings[tile.start / 64 - first_word];
            word.not_rising |= not_rising << (tile.start % 64);
            word.not_falling |= not_falling << (tile.start % 64);
        }
    }

    #[inline(always)]
    fn add_crests<S: Simd>(&self, simd: S, strip: &Strip, horizon: &mut Horizon) {
        let mut to_left = Facing::BOTH;
        for (word, (&facing, before)) in
            (self.first_word()..).zip(self.facings.iter().zip(&self.facings_before))
        {
            if facing.not_rising | to_left.not_rising == 0 {
                to_left = facing;
                continue;
            }
            for bit in set_bits(before.not_falling & facing.not_rising) {
                strip.add_row_edge(simd, (64 * word + bit) as isize, horizon);
            }
            // Rays cross a column away from the point: leftwards on its left, rightwards on its right.
            let shifted = |these: u64, those: u64| these << 1 | those >> 63;
            let leftwards = facing.not_falling & shifted(facing.not_rising, to_left.not_rising);
            let rightwards = shifted(facing.not_falling, to_left.not_falling) & facing.not_rising;
            to_left = facing;
            let before = |column: usize| {
                u64::MAX
                    .checked_shl(column.saturating_sub(64 * word) as u32)
                    .map_or(u64::MAX, |rest| !rest)
            };
            let beside = &self.sector.columns_through_point;
            for bit in set_bits(leftwards & before(beside.start)) {
                strip.add_column_edge::<S, false>(simd, (64 * word + bit) as isize, horizon);
            }
            for bit in set_bits(rightwards & !before(beside.end)) {
                strip.add_column_edge::<S, true>(simd, (64 * word + bit) as isize, horizon);
            }
        }
    }
}

/// How the squares of a strip within a tile face the point.
#[inline(always)]
fn facing<S: Simd>(
    simd: S,
    strip: &Strip,
    &Tile { start, ref offsets, least_horizon }: &Tile,
) -> Facing {
    let Strip { sector, near, far, .. } = *strip;
    if strip.step == 0 {
        // This strip holds the point itself, so rays start within it.
        return Facing { not_rising: u16::MAX.into(), not_falling: u16::MAX.into() };
    }
    let [near_left, near_right, far_left, far_right] = corners(simd, [near.base, far.base], start);

    // Slope grows along a ray wherever the ground's tangent plane passes below the point. How far
    // below is bilinear over a square, but for a trace of curvature.
    let offsets = f32x16::load_array_ref(simd, offsets);
    let (climb, tilt) = (far_left - near_left, near_right - near_left);
    let twist = far_right - near_right - climb;
    let level_z = sector.level_base_z - sector.drop_m * near.depth * near.depth;
    let at_corner_m = offsets
        .mul_add(-sector.drop_m, tilt)
        .mul_add(offsets, climb.mul_add(near.depth, level_z - near_left));
    let at_middle_m = twist.mul_add(offsets.mul_add(0.5, 0.5 * near.depth + 0.25), at_corner_m);
    let half_extent = offsets.abs().mul_add(0.5, 0.5 * near.depth + 1.0);
    let error_m = (sector.error_m + 4.0 * sector.drop_m) * (near.depth + 2.0);
    let spread_m = twist.abs().mul_add(half_extent, error_m);
    let (mut rising, mut falling) = (at_middle_m.simd_gt(spread_m), at_middle_m.simd_lt(-spread_m));

    // An unknown corner may slip through `max`, but makes the twist unknown and so is caught.
    let shadow_z = near.level_z
        + least_horizon * if least_horizon > 0.0 { near.depth } else { far.depth }
        - sector.error_m;
    let highest_z = near_left.max(near_right).max(far_left.max(far_right));
    let mut irrelevant = twist.mul_add(0.0, highest_z).simd_le(shadow_z);

    if let Some(water) = strip.water {
        let [a, b, c, d] = corners(simd, water, start);
        let wet_corners = a + b + c + d;
        rising &= wet_corners.simd_eq(0.0);
        falling &= wet_corners.simd_eq(0.0);
        irrelevant |= wet_corners.simd_eq(4.0);
    }
    Facing {
        not_rising: (!(rising | irrelevant)).to_bitmask(),
        not_falling: (!(falling | irrelevant)).to_bitmask(),
    }
}

/// The near left, near right, far left and far right corners of the squares from `start` on.
#[inline(always)]
fn corners<S: Simd>(simd: S, [near, far]: [Row; 2], start: usize) -> [f32x16<S>; 4] {
    let (near, far) =
        (near.run::<{ LANES + 1 }>(start as isize), far.run::<{ LANES + 1 }>(start as isize));
    [
        f32x16::from_slice(simd, &near[..LANES]),
        f32x16::from_slice(simd, &near[1..]),
        f32x16::from_slice(simd, &far[..LANES]),
        f32x16::from_slice(simd, &far[1..]),
    ]
}
