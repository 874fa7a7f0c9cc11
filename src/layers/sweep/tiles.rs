//! Sets aside the tiles that lie in deep shadow, so that nothing reads their cells.

use fearless_simd::prelude::*;

use super::horizon::Horizon;
use super::padded::TILE_ROWS;
use super::sector::Sector;
use crate::layers::lanes::{self, LANES};

/// A group of columns through the rows of a row of tiles.
#[derive(Clone, Copy)]
pub struct Tile {
    /// The first column.
    pub start: usize,
    /// Of each column.
    pub offsets: [f32; LANES],
    /// A slope below the horizon in every direction that the tile covers. The horizon only rises,
    /// so this stays true.
    pub least_horizon: f32,
}

impl Tile {
    #[inline(always)]
    fn new<S: Simd>(simd: S, sector: &Sector, start: usize, least_horizon: f32) -> Self {
        Self { start, offsets: sector.origin.group_offsets(simd, start).to_array(), least_horizon }
    }
}

/// A row of tiles.
pub struct TileRow {
    pub last_step: isize,
    /// Those in which a lidar may appear above the horizon, from left to right.
    pub lidar_tiles: Vec<Tile>,
    /// Those in which the screen may.
    pub screen_tiles: Vec<Tile>,
}

impl TileRow {
    /// The tiles that hold `step`, judged from that step on.
    #[inline(always)]
    pub fn starting_at<S: Simd>(simd: S, sector: &Sector, step: isize, horizon: &Horizon) -> Self {
        let row = sector.row(step) as usize;
        let rows_left =
            if sector.row_step > 0 { TILE_ROWS - 1 - row % TILE_ROWS } else { row % TILE_ROWS };
        let last_step = step + rows_left as isize;
        let starts = lanes::group_starts(&sector.columns_between(step - 1, last_step));
        if step == 0 {
            // There is no horizon yet.
            let tiles: Vec<Tile> =
                starts.map(|start| Tile::new(simd, sector, start, f32::NEG_INFINITY)).collect();
            return Self { last_step, lidar_tiles: tiles.clone(), screen_tiles: tiles };
        }

        let (near, far) = (sector.depth(step - 1) as f32, sector.depth(last_step) as f32);
        let (per_near, per_far) = (1.0 / near, 1.0 / far);
        let (ground, base) = (&sector.terrain.ground.maxima, &sector.terrain.base().maxima);
        let tiles = || Vec::with_capacity(starts.size_hint().0);
        let mut tile_row = Self { last_step, lidar_tiles: tiles(), screen_tiles: tiles() };
        for start in starts {
            let (left, right) = (
                sector.origin.offset(start as isize),
                sector.origin.offset((start + LANES) as isize),
            );
            let leftmost = left * if left < 0.0 { per_near } else { per_far };
            let rightmost = right * if right > 0.0 { per_near } else { per_far };
            let least_horizon = horizon.least(simd, leftmost, rightmost);
            // Curvature only lowers the ground, so counting the least of it errs on the safe side.
            let least_offset = if left > 0.0 {
                left
            } else if right < 0.0 {
                right
            } else {
                0.0
            };
            let drop_m = sector.drop_m * (near * near + least_offset * least_offset);
            let shadow_m = least_horizon * if least_horizon > 0.0 { near } else { far } + drop_m
                - sector.error_m;
            if ground.at(row, start) > sector.level_ground_z + shadow_m {
                tile_row.lidar_tiles.push(Tile::new(simd, sector, start, least_horizon));
            }
            if base.at(row, start) > sector.level_base_z + shadow_m {
                tile_row.screen_tiles.push(Tile::new(simd, sector, start, least_horizon));
            }
        }
        tile_row
    }
}
