//! An upper bound that holds wherever the points go, from range and elevation angle alone.

use rayon::prelude::*;

use super::footing::Footing;
use crate::error::Result;
use crate::geometry::{Cell, Xy, Xyz};
use crate::placement::cells::cells_within;
use crate::placement::{Lidar, Scene};
use crate::points::Movable;
use crate::progress::Progress;

/// With more pairs of a cell and a turbine than this, the bound is not worth its time.
const MOST_TESTS: usize = 500_000_000;

/// An upright cylinder that holds every place where the point of some turbines may lie.
struct Space {
    centre: Xy,
    radius_m: f64,
    lowest_z: f64,
    highest_z: f64,
    turbines: usize,
}

/// No design measures more turbines, if it consists of the `placed` systems and `unplaced` more
/// whose lidars stand in cells. Each placed system may also get further lidars.
pub fn most_turbines_anywhere(
    scene: &Scene,
    movable: &Movable,
    placed: &[Vec<Lidar>],
    unplaced: usize,
    progress: &Progress,
) -> Result<usize> {
    let (spaces, grid) = (spaces(scene, movable), scene.site.grid());
    let all: usize = spaces.iter().map(|space| space.turbines).sum();
    let steepest = scene.limits.max_elevation_deg.min(89.999).to_radians().tan();
    let may_reach = |origin: Xyz, space: &Space| {
        let distance_m = origin.xy().distance_m(space.centre);
        let longest_m = (distance_m + space.radius_m).min(scene.limits.range_m);
        let rise_m = steepest * longest_m;
        distance_m - space.radius_m <= scene.limits.range_m
            && space.lowest_z - scene.limits.curvature().drop_m(longest_m) <= origin.z + rise_m
            && space.highest_z >= origin.z - rise_m
    };
    let is_served = |space: &&Space| {
        placed.iter().any(|lidars| lidars.iter().all(|lidar| may_reach(lidar.position, space)))
    };
    let by_placed: usize = spaces.iter().filter(is_served).map(|space| space.turbines).sum();
    if unplaced == 0 {
        return Ok(by_placed);
    }
    if grid.cell_count() * spaces.len() > MOST_TESTS {
        return Ok(all);
    }

    progress.begin("Finding the most that any design could measure", grid.rows as u64)?;
    let footing = Footing::new(scene)?;
    let best_in_row = |row: usize| {
        let cells = (0..grid.columns).map(|column| Cell { row, column });
        let origins = cells.filter(|&cell| footing.allows(cell)).filter_map(|cell| {
            let centre = grid.centre(cell);
            Some(centre.with_z(scene.site.ground_z(centre)? + scene.instrument.mount_height_m))
        });
        let reached = |origin| spaces.iter().filter(move |space| may_reach(origin, space));
        let most = origins.map(|origin| reached(origin).map(|space| space.turbines).sum()).max();
        progress.advance(1).map(|()| most.unwrap_or(0))
    };
    let by_one =
        (0..grid.rows).into_par_iter().map(best_in_row).try_reduce(|| 0, |a, b| Ok(a.max(b)))?;
    Ok(all.min(by_placed + unplaced * by_one))
}

fn spaces(scene: &Scene, movable: &Movable) -> Vec<Space> {
    let (grid, radius_m) = (scene.site.grid(), movable.radius_m());
    let span = |values: &mut dyn Iterator<Item = f64>| {
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)))
    };
    let (lowest_hub_m, highest_hub_m) =
        span(&mut movable.free.iter().map(|&t| scene.turbines[t].hub_height_m));
    let free = movable.free.iter().map(|&turbine| {
        let centre = scene.turbines[turbine].position.xy();
        // The ground of a place lies between that of the four centres round it.
        let under = cells_within(grid, centre, radius_m + 1.5 * grid.cell_m);
        let (low_z, high_z) = span(&mut under.map(|cell| f64::from(scene.site.orography[cell])));
        Space {
            centre,
            radius_m,
            lowest_z: low_z + lowest_hub_m,
            highest_z: high_z + highest_hub_m,
            turbines: 1,
        }
    });
    let kept = movable.kept.iter().map(|point| Space {
        centre: point.position.xy(),
        radius_m: 0.0,
        lowest_z: point.position.z,
        highest_z: point.position.z,
        turbines: point.turbines.len(),
    });
    free.chain(kept).collect()
}
