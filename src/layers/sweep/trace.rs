//! Follows one beam over a few rows of the terrain. This is quicker than the exact sight line,
//! mostly because the sweep has just read them.

use std::ops::Range;

use super::sector::Sector;

/// The exact sight line rounds differently, and moves a crossing that brushes a centre onto it.
const TOO_CLOSE_TO_CALL_M: f64 = 1e-4;

/// Whether the beam from a cell passes the screen between the rows of two steps, both included.
/// They must lie beyond its fence.
#[inline(never)]
pub fn passes(sector: &Sector, step: isize, column: usize, steps: Range<isize>) -> bool {
    match least_headroom_m(sector, step, column, steps.clone()) {
        Some(headroom_m) if headroom_m > TOO_CLOSE_TO_CALL_M => true,
        Some(headroom_m) if headroom_m < -TOO_CLOSE_TO_CALL_M && sector.terrain.water.is_none() => {
            false
        }
        _ => sector.passes_exactly(step, column, steps),
    }
}

/// Takes the screen to have no gaps. `None` next to the point or to unknown ground.
#[inline]
fn least_headroom_m(
    sector: &Sector,
    step: isize,
    column: usize,
    steps: Range<isize>,
) -> Option<f64> {
    if steps.start < 0 {
        return None;
    }
    let Sector { sweep, terrain, point, point_column, .. } = *sector;
    let ground_z = terrain.ground.raster.row(sector.row(step)).run::<1>(column as isize)[0];
    let lidar_depth = sector.depth(step);
    let direction = (column as f64 - point_column) / lidar_depth;
    let drop_m = sweep.curvature.drop_m(sweep.site.grid().cell_m) * (1.0 + direction * direction);
    let slope =
        (f64::from(ground_z) + sweep.mount_height_m - point.z) / lidar_depth - drop_m * lidar_depth;
    let level_z = point.z - sweep.screen.margin().map_or(0.0, |margin| margin.height_m);
    let headroom_m = |depth: f64, [from_z, to_z]: [f32; 2], share: f64| {
        let base_z = f64::from(from_z) * (1.0 - share) + f64::from(to_z) * share;
        level_z + depth * (slope + depth * drop_m) - base_z
    };

    let mut least_m = f64::INFINITY;
    let mut before: Option<(isize, &[f32])> = None;
    for step in steps.start..steps.end + 1 {
        let depth = sector.depth(step);
        let position = point_column + direction * depth;
        let left = position as isize;
        // The centres on either side of the crossing, and the next beyond each.
        let z = terrain.base().raster.row(sector.row(step)).run::<4>(left - 1);
        if z.iter().sum::<f32>().is_nan() {
            return None;
        }
        least_m = least_m.min(headroom_m(depth, [z[1], z[2]], position - left as f64));
        if let Some((left_before, z_before)) = before.filter(|before| before.0 != left) {
            let (crossed, ends_z) = if left > left_before {
                (left, [z_before[2], z[1]])
            } else {
                (left_before, [z_before[1], z[2]])
            };
            let share = 1.0 - ((position - crossed as f64) / direction).clamp(0.0, 1.0);
            least_m = least_m.min(headroom_m(depth - 1.0 + share, ends_z, share));
        }
        before = Some((left, z));
    }
    Some(least_m)
}
