//! A value for every cell of a mesh.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use super::{Cell, Grid, Xy};

/// Values in row-major order, north row first.
#[derive(Debug, Clone, PartialEq)]
pub struct Raster<T> {
    pub grid: Grid,
    pub values: Vec<T>,
}

impl<T: Copy> Raster<T> {
    pub fn filled(grid: Grid, value: T) -> Self {
        Self { grid, values: vec![value; grid.cell_count()] }
    }

    #[cfg(test)]
    pub fn from_fn(grid: Grid, value: impl FnMut(Cell) -> T) -> Self {
        Self { grid, values: grid.cells().map(value).collect() }
    }

    pub fn map<U>(&self, convert: impl FnMut(T) -> U) -> Raster<U> {
        Raster { grid: self.grid, values: self.values.iter().copied().map(convert).collect() }
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.values[row * self.grid.columns..][..self.grid.columns]
    }

    /// The value of the cell that holds `position`; `None` off the mesh.
    pub fn at(&self, position: Xy) -> Option<T> {
        self.grid.cell_at(position).map(|cell| self[cell])
    }
}

impl<T: Copy + Send + Sync> Raster<T> {
    /// As [`Raster::filled`], on all threads. Most of the time goes in the first touch of new memory.
    pub fn par_filled(grid: Grid, value: T) -> Self {
        Self {
            grid,
            values: rayon::iter::repeat_n(value, grid.cell_count()).with_min_len(1 << 16).collect(),
        }
    }
}

impl Raster<f32> {
    /// The value at `position`, bilinear between cell centres and level in the outer half cell.
    /// `None` off the mesh, or where a centre that counts is unknown (NaN).
    pub fn bilinear(&self, position: Xy) -> Option<f64> {
        self.grid.cell_at(position)?;
        let (column, row) = self.grid.column_row(position);
        let value = self.interpolate(column, row);
        (!value.is_nan()).then_some(value)
    }

    /// The value at a fractional column and row, clamped to the outer centres. A centre of no
    /// weight is not read, so its being unknown does not spread.
    pub fn interpolate(&self, column: f64, row: f64) -> f64 {
        fn between(position: f64, count: usize, value: impl Fn(usize) -> f64) -> f64 {
            let position = position.clamp(0.0, (count - 1) as f64);
            let before = position as usize;
            let share = position - before as f64;
            let start = value(before);
            if share > 0.0 { start + share * (value(before + 1) - start) } else { start }
        }
        between(row, self.grid.rows, |row| {
            between(column, self.grid.columns, |column| f64::from(self[Cell { row, column }]))
        })
    }
}

impl<T> Index<Cell> for Raster<T> {
    type Output = T;

    fn index(&self, cell: Cell) -> &T {
        &self.values[self.grid.index(cell)]
    }
}

impl<T> IndexMut<Cell> for Raster<T> {
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        &mut self.values[self.grid.index(cell)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_is_bilinear_and_unknown_only_where_an_unknown_centre_counts() {
        let grid = Grid { north_west: Xy::new(0.0, 20.0), cell_m: 10.0, columns: 3, rows: 2 };
        let raster = Raster { grid, values: vec![0.0, 10.0, f32::NAN, 20.0, 50.0, 0.0] };
        assert_eq!(raster.bilinear(Xy::new(10.0, 10.0)), Some(20.0));
        assert_eq!(raster.bilinear(Xy::new(15.0, 10.0)), Some(30.0));
        assert_eq!(raster.bilinear(Xy::new(16.0, 10.0)), None);
        assert_eq!(raster.bilinear(Xy::new(0.0, 0.0)), Some(20.0));
        assert_eq!(raster.bilinear(Xy::new(-1.0, 0.0)), None);
    }
}
