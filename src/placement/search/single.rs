//! The best place for a lidar that works alone.

use std::cmp::Reverse;

use super::{Found, Reach, Worth, measured};
use crate::error::Result;
use crate::geometry::{Bounds, Cell};
use crate::layers::PointSets;
use crate::placement::{Scene, Tally};
use crate::progress::Progress;

/// The most beams to trace for choosing by room among cells that are otherwise equal.
const TIE_BEAMS: usize = 100_000;

/// The cell that reaches most, and among equals the one whose tightest beam has most room.
pub fn best_single(scene: &Scene, combined: &PointSets, progress: &Progress) -> Result<Found> {
    progress.begin("Finding the best single lidar", 0)?;
    let reach = Reach::new(scene, combined)?;
    let worths = Worth::of_each(scene.points);
    let promised = reach.worth_by_cell(&worths);
    let grid = promised.grid;
    // Short beams tend to have most room, so equals are tried from the middle of the farm outwards.
    let farm = Bounds::around(scene.points.iter().map(|point| point.position.xy()));
    let middle = farm.unwrap_or(grid.bounds()).centre();
    let mut cells: Vec<Cell> =
        grid.cells().filter(|&cell| promised[cell] > Worth::NOTHING).collect();
    cells.sort_by_key(|&cell| {
        (Reverse(promised[cell]), grid.centre(cell).distance_m(middle) as u64)
    });

    let (mut best, mut best_site) = ((Worth::NOTHING, f64::INFINITY), None);
    let mut traced = 0;
    for cell in cells {
        if promised[cell] < best.0 || promised[cell] == best.0 && traced > TIE_BEAMS {
            break;
        }
        progress.check()?;
        let station = reach.station_in(cell, &worths)?;
        traced += station.shots.len();
        let worth: Worth = station.shots.iter().map(|shot| worths[shot.point]).sum();
        let room_m = station.shots.iter().map(|shot| shot.room_m).fold(f64::INFINITY, f64::min);
        if (worth, room_m) > best {
            (best, best_site) = ((worth, room_m), Some(station.site));
        }
    }
    let Some(site) = best_site else { return Ok(Found::of_one(None, true)) };
    let tally = Tally::of(measured(scene, &[site])?.into_iter().map(|point| &scene.points[point]));
    Ok(Found::of_one(Some((vec![site], tally)), true))
}
