//! Filling small holes in the terrain from their rim.
//!
//! `GDALFillNodata` (3.6) flattens slopes: in a void of 23 ha on a plane of 7°, it was off by 11.8 m,
//! where this is exact. It also limits the distance from the rim, and not the size of a void.

use super::regions::{Region, cell_of, mark, regions};
use super::sea::COAST_MISMATCH_M;
use crate::error::Result;
use crate::geometry::{Cell, Raster, Xy};
use crate::progress::Progress;

/// A larger void could hide a whole hill, so it stays unknown.
const LARGEST_VOID_M2: f64 = 250_000.0;

/// Fills each small void that has a whole rim on the mesh. Returns a position in each.
///
/// Heights that are only estimates are replaced if they border a small void, and else kept.
pub fn fill_small_voids(
    orography: &mut Raster<f32>,
    is_estimate: impl Fn(usize) -> bool,
    progress: &Progress,
) -> Result<Vec<Xy>> {
    let grid = orography.grid;
    let most_cells = (LARGEST_VOID_M2 / grid.cell_m.powi(2)).max(1.0) as usize;
    let doubtful =
        mark(grid, progress, |index| orography.values[index].is_nan() || is_estimate(index))?;
    let is_large = |void: &Region| void.is_open || void.cells.len() > most_cells;
    let voids = regions(grid, doubtful, progress).filter(|void| !void.as_ref().is_ok_and(is_large));
    fill(orography, voids, usize::MAX, progress)
}

/// Fills the strip between the end of an elevation model and the start of the land cover's sea,
/// which would stop every beam from the shore. Returns a position in each stretch of it.
pub fn fill_gaps_along_the_shore(
    orography: &mut Raster<f32>,
    sea: &Raster<bool>,
    progress: &Progress,
) -> Result<Vec<Xy>> {
    if !sea.values.contains(&true) {
        return Ok(Vec::new());
    }
    let grid = orography.grid;
    let reach = (COAST_MISMATCH_M / grid.cell_m).ceil() as usize;
    let is_in_gap = |cell: Cell| {
        let mut across =
            rim(orography, cell, reach).into_iter().filter_map(|[before, after]| before.zip(after));
        across.any(|((before, a), (after, b))| before + after <= reach + 1 && (sea[a] || sea[b]))
    };
    let is_gap = |index: usize| orography.values[index].is_nan() && is_in_gap(cell_of(grid, index));
    let gaps = mark(grid, progress, is_gap)?;
    fill(orography, regions(grid, gaps, progress), reach, progress)
}

/// The nearest known cells within `reach` steps to the west and east, and to the north and south,
/// each with its distance in steps.
fn rim(orography: &Raster<f32>, from: Cell, reach: usize) -> [[Option<(usize, Cell)>; 2]; 2] {
    let grid = orography.grid;
    let towards = |(east, south): (isize, isize)| {
        let cell_after = |steps: usize| {
            let column = from
                .column
                .checked_add_signed(east * steps as isize)
                .filter(|&column| column < grid.columns)?;
            let row = from
                .row
                .checked_add_signed(south * steps as isize)
                .filter(|&row| row < grid.rows)?;
            Some((steps, Cell { row, column }))
        };
        (1..=reach).map_while(cell_after).find(|&(_, cell)| !orography[cell].is_nan())
    };
    [[(-1, 0), (1, 0)], [(0, -1), (0, 1)]].map(|axis| axis.map(towards))
}

/// Weights the rim to the north, east, south and west by inverse distance, which continues a plane
/// exactly and never overshoots.
fn fill(
    orography: &mut Raster<f32>,
    voids: impl Iterator<Item = Result<Region>>,
    reach: usize,
    progress: &Progress,
) -> Result<Vec<Xy>> {
    let grid = orography.grid;
    let fill_one = |void: Result<Region>| {
        let void = void?;
        void.indices().for_each(|index| orography.values[index] = f32::NAN);
        let height_at = |index: usize| {
            progress.check()?;
            let (mut sum, mut weight) = (0.0, 0.0);
            for (steps, cell) in
                rim(orography, cell_of(grid, index), reach).into_iter().flatten().flatten()
            {
                sum += f64::from(orography[cell]) / steps as f64;
                weight += 1.0 / steps as f64;
            }
            Ok((sum / weight) as f32)
        };
        let heights: Vec<f32> = void.indices().map(height_at).collect::<Result<_>>()?;
        for (index, height) in void.indices().zip(heights) {
            orography.values[index] = height;
        }
        Ok(grid.centre(cell_of(grid, void.cells[0] as usize)))
    };
    voids.map(fill_one).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Grid;

    const GRID: Grid = Grid { north_west: Xy::new(0.0, 0.0), cell_m: 30.0, columns: 40, rows: 40 };

    fn plane(cell: Cell) -> f32 {
        100.0 + 3.0 * cell.column as f32 - 2.0 * cell.row as f32
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(50))]

        #[test]
        fn voids_of_any_shape_in_a_plane_are_filled_with_that_plane(
            holes in prop::collection::vec((1..15usize, 1..15usize), 1..150)
        ) {
            let mut ground = Raster::from_fn(GRID, plane);
            for (row, column) in holes {
                ground[Cell { row, column }] = f32::NAN;
            }
            prop_assert!(!fill_small_voids(&mut ground, |_| false, &Progress::default()).unwrap().is_empty());
            prop_assert!(GRID.cells().all(|cell| (ground[cell] - plane(cell)).abs() < 1e-3));
        }
    }

    #[test]
    fn large_voids_and_those_on_the_edge_stay_unknown() {
        let is_void = |cell: Cell| {
            cell == Cell { row: 0, column: 5 }
                || ((10..30).contains(&cell.row) && (10..30).contains(&cell.column))
        };
        let mut ground =
            Raster::from_fn(GRID, |cell| if is_void(cell) { f32::NAN } else { plane(cell) });
        assert_eq!(fill_small_voids(&mut ground, |_| false, &Progress::default()).unwrap(), []);
        assert!(GRID.cells().all(|cell| ground[cell].is_nan() == is_void(cell)));
    }

    #[test]
    fn a_narrow_gap_between_land_and_sea_slopes_down_to_it_and_a_wide_one_stays_unknown() {
        let sea = Raster::from_fn(GRID, |cell| cell.column >= 30);
        for (gap, expected) in [(3, 4.0), (12, f32::NAN)] {
            let height = |cell: Cell| match cell.column {
                30.. => 0.0,
                column if column + gap >= 30 => f32::NAN,
                _ => 8.0,
            };
            let mut ground = Raster::from_fn(GRID, height);
            assert_eq!(
                fill_gaps_along_the_shore(&mut ground, &sea, &Progress::default()).unwrap().len(),
                usize::from(gap == 3)
            );
            assert_eq!(ground[Cell { row: 20, column: 28 }].to_string(), expected.to_string());
        }
    }
}
