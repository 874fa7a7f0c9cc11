//! The mesh: north-up square cells whose edges lie on multiples of their size.

use super::{Bounds, Xy};
use crate::error::{Error, Result};

const MAX_CELLS: f64 = 64e6;

/// A cell of a [`Grid`], counted from the north-west corner.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
}

/// Where the cells lie. A value belongs to its cell's centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    pub north_west: Xy,
    pub cell_m: f64,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// The smallest mesh that covers `bounds`. Refuses one too large to hold in memory.
    pub fn covering(bounds: Bounds, cell_m: f64) -> Result<Self> {
        let (west, east) = ((bounds.min.x / cell_m).floor(), (bounds.max.x / cell_m).ceil());
        let (south, north) = ((bounds.min.y / cell_m).floor(), (bounds.max.y / cell_m).ceil());
        let (columns, rows) = ((east - west).max(1.0), (north - south).max(1.0));
        if columns * rows > MAX_CELLS {
            let problem = format!(
                "a mesh of {:.1} by {:.1} km at {cell_m} m has {:.0} million cells, more than the limit of 64 million",
                bounds.width_m() / 1e3,
                bounds.height_m() / 1e3,
                (columns * rows / 1e6).ceil()
            );
            let cure = format!(
                "raise the resolution to {:.0} m or more, lower limits.range, or check the layout for a stray turbine",
                (bounds.width_m() * bounds.height_m() / MAX_CELLS).sqrt().floor() + 1.0
            );
            return Err(Error::new(problem, cure).of_setting("site.resolution"));
        }
        let north_west = Xy::new(west * cell_m, north * cell_m);
        Ok(Self { north_west, cell_m, columns: columns as usize, rows: rows as usize })
    }

    pub fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    pub fn bounds(&self) -> Bounds {
        let Xy { x: west, y: north } = self.north_west;
        Bounds {
            min: Xy::new(west, north - self.rows as f64 * self.cell_m),
            max: Xy::new(west + self.columns as f64 * self.cell_m, north),
        }
    }

    pub fn centre(&self, cell: Cell) -> Xy {
        Xy::new(
            self.north_west.x + (cell.column as f64 + 0.5) * self.cell_m,
            self.north_west.y - (cell.row as f64 + 0.5) * self.cell_m,
        )
    }

    /// `position` as a fractional column and row, whole at cell centres.
    pub fn column_row(&self, position: Xy) -> (f64, f64) {
        (
            (position.x - self.north_west.x) / self.cell_m - 0.5,
            (self.north_west.y - position.y) / self.cell_m - 0.5,
        )
    }

    /// The cell that holds `position`; `None` off the mesh.
    pub fn cell_at(&self, position: Xy) -> Option<Cell> {
        let (column, row) = self.column_row(position);
        self.bounds().contains(position).then(|| Cell {
            row: ((row + 0.5) as usize).min(self.rows - 1),
            column: ((column + 0.5) as usize).min(self.columns - 1),
        })
    }

    /// The cell's place in a row-major array.
    pub fn index(&self, cell: Cell) -> usize {
        cell.row * self.columns + cell.column
    }

    /// Every cell, in row-major order.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let columns = self.columns;
        (0..self.rows).flat_map(move |row| (0..columns).map(move |column| Cell { row, column }))
    }

    /// GDAL's affine transform from pixel corners to the working system.
    pub fn geo_transform(&self) -> [f64; 6] {
        [self.north_west.x, self.cell_m, 0.0, self.north_west.y, 0.0, -self.cell_m]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_lie_on_multiples_of_the_cell_size() {
        let bounds = Bounds { min: Xy::new(-35.0, 10.0), max: Xy::new(60.0, 61.0) };
        let grid = Grid::covering(bounds, 30.0).unwrap();
        assert_eq!(grid.bounds(), Bounds { min: Xy::new(-60.0, 0.0), max: Xy::new(60.0, 90.0) });
        assert_eq!(grid.centre(Cell { row: 0, column: 0 }), Xy::new(-45.0, 75.0));
        assert!(grid.cells().all(|cell| grid.cell_at(grid.centre(cell)) == Some(cell)));
        assert_eq!(grid.cell_at(Xy::new(60.0, 0.0)), Some(Cell { row: 2, column: 3 }));
        assert_eq!(grid.cell_at(Xy::new(61.0, 0.0)), None);
    }

    #[test]
    fn an_oversized_mesh_is_refused_with_a_resolution_that_fits() {
        let bounds = Bounds::at(Xy::default()).grown(30_000.0);
        let error = Grid::covering(bounds, 1.0).unwrap_err();
        assert_eq!(error.setting(), Some("site.resolution"));
        assert!(error.to_string().contains("to 8 m or more"), "{error}");
        assert!(Grid::covering(bounds, 8.0).is_ok());
    }
}
