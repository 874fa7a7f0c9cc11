//! Filling small holes in the terrain from their rim.

use super::regions::{Region, cell_of, regions};
use crate::geometry::{Raster, Xy};

/// A larger void could hide a whole hill, so it stays unknown.
const LARGEST_VOID_M2: f64 = 250_000.0;

/// Fills each small void that has a whole rim on the mesh. Returns a position in each.
pub fn fill_small_voids(orography: &mut Raster<f32>) -> Vec<Xy> {
    let grid = orography.grid;
    let most_cells = (LARGEST_VOID_M2 / grid.cell_m.powi(2)).max(1.0) as usize;
    let unknown = orography.values.iter().map(|height| height.is_nan()).collect();
    regions(grid, unknown)
        .filter(|void| !void.is_open && void.cells.len() <= most_cells)
        .map(|void| {
            fill(orography, &void);
            grid.centre(cell_of(grid, void.cells[0] as usize))
        })
        .collect()
}

/// Weights the rim to the north, east, south and west by inverse distance, which continues a plane
/// exactly and never overshoots.
fn fill(orography: &mut Raster<f32>, void: &Region) {
    let columns = orography.grid.columns as isize;
    let height_at = |index: usize| {
        let rim = [-columns, -1, 1, columns].into_iter().filter_map(|step| {
            (1..)
                .map_while(|steps| {
                    Some((steps, orography.values.get(index.checked_add_signed(steps * step)?)?))
                })
                .find(|(_, height)| !height.is_nan())
        });
        let (sum, weight) = rim.fold((0.0, 0.0), |(sum, weight), (steps, &height)| {
            (sum + f64::from(height) / steps as f64, weight + 1.0 / steps as f64)
        });
        (sum / weight) as f32
    };
    let heights: Vec<f32> = void.indices().map(height_at).collect();
    for (index, height) in void.indices().zip(heights) {
        orography.values[index] = height;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Cell, Grid};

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
            prop_assert!(!fill_small_voids(&mut ground).is_empty());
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
        assert_eq!(fill_small_voids(&mut ground), []);
        assert!(GRID.cells().all(|cell| ground[cell].is_nan() == is_void(cell)));
    }
}
