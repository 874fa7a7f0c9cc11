//! The best place for a lidar that works alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bits::Bits;
use super::standpoint::Standpoint;
use super::worth::{Drawbacks, Rank};
use super::{Found, Reach, Worth};
use crate::error::Result;
use crate::geometry::{Bounds, Cell, Xy};
use crate::progress::Progress;

/// The work for finding the cell that reaches most, and for choosing among equals.
const BUDGET: u64 = 2_000_000_000;
const TIE_BUDGET: u64 = 300_000_000;

/// The cell that reaches most, and among equals the one with the fewest drawbacks.
pub fn best_single(reach: &Reach, progress: &Progress) -> Result<Found> {
    progress.begin("Finding the best single lidar", BUDGET)?;
    let promised = reach.worth_by_cell(&reach.worths(), progress)?;
    let grid = promised.grid;
    // Short beams tend to have most room, so equals are tried from the middle of the farm outwards.
    let farm = Bounds::around(reach.points.iter().map(|point| point.position.xy()));
    let middle = farm.unwrap_or(grid.bounds()).centre();
    let mut cells: BinaryHeap<_> = (grid.cells())
        .filter(|&cell| promised[cell] > Worth::NOTHING)
        .map(|cell| (promised[cell], Reverse(grid.centre(cell).distance_m(middle) as u64), cell))
        .collect();

    let (mut best, mut work, mut bound) = (None::<(Rank, Xy)>, 0, Worth::NOTHING);
    let worth_of = |best: Option<(Rank, Xy)>| best.map_or(Worth::NOTHING, |(rank, _)| rank.worth);
    while let Some((promise, _, cell)) = cells.pop().filter(|next| next.0 >= worth_of(best)) {
        if work > if promise == worth_of(best) { TIE_BUDGET } else { BUDGET } {
            bound = promise;
            break;
        }
        let before = work;
        if let Some(rank) = rank_of(reach, cell, &mut work)?
            && rank.worth > Worth::NOTHING
            && best.is_none_or(|(best, _)| rank > best)
        {
            best = Some((rank, grid.centre(cell)));
        }
        progress.advance(work - before)?;
    }
    let systems = best.map(|(_, site)| vec![site]).into_iter().collect();
    Ok(Found::new(reach, systems, worth_of(best), bound))
}

fn rank_of(reach: &Reach, cell: Cell, work: &mut u64) -> Result<Option<Rank>> {
    let promised = (0..reach.points.len()).filter(|&point| reach.masks[point].contains(cell));
    let points = Bits::of(reach.points.len(), promised);
    let Some(mut standpoint) = Standpoint::in_cell(reach, cell, points)? else { return Ok(None) };
    let (mut worth, mut least_room_m, mut is_fragile) = (Worth::NOTHING, f64::INFINITY, false);
    for need in &reach.needs {
        let mut confirmed = |&point: &usize| {
            standpoint
                .points
                .contains(point)
                .then(|| Some((point, standpoint.room_m(reach, point, work)?)))?
        };
        if let Some((point, room_m)) = need.points.iter().find_map(&mut confirmed) {
            worth += need.worth;
            least_room_m = least_room_m.min(room_m);
            is_fragile |=
                reach.scene.placement.tolerance_m == 0.0 && standpoint.is_at_the_edge(reach, point);
        }
    }
    let wants_clearance = reach.scene.limits.clearance_m.is_some();
    let room = least_room_m / reach.scene.doubtful_room_m();
    Ok(Some(Rank::new(
        worth,
        Drawbacks {
            slope_deg: standpoint.slope_deg,
            crowded: standpoint.is_crowded.into(),
            room,
            wants_clearance,
            is_fragile,
        }
        .factor(),
    )))
}
