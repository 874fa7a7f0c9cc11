//! Connected regions of a mesh.

use crate::error::Result;
use crate::geometry::{Cell, Grid};
use crate::progress::Progress;

/// Cells joined by their edges, as indices into a raster's values.
pub struct Region {
    pub cells: Vec<u32>,
    /// Whether it touches the edge of the mesh, and so may run on beyond it.
    pub is_open: bool,
}

impl Region {
    pub fn indices(&self) -> impl Iterator<Item = usize> + Clone {
        self.cells.iter().map(|&index| index as usize)
    }
}

pub fn cell_of(grid: Grid, index: usize) -> Cell {
    Cell { row: index / grid.columns, column: index % grid.columns }
}

/// The cells that share an edge with the one at `index`.
pub fn neighbours(grid: Grid, index: usize) -> impl Iterator<Item = usize> {
    let Cell { row, column } = cell_of(grid, index);
    let sides = [
        (row > 0).then(|| index - grid.columns),
        (column > 0).then(|| index - 1),
        (column + 1 < grid.columns).then_some(index + 1),
        (row + 1 < grid.rows).then_some(index + grid.columns),
    ];
    sides.into_iter().flatten()
}

/// Whether `test` holds, for the index of each cell.
pub fn mark(grid: Grid, progress: &Progress, test: impl Fn(usize) -> bool) -> Result<Vec<bool>> {
    let mut marked = Vec::with_capacity(grid.cell_count());
    for row in 0..grid.rows {
        progress.check()?;
        marked.extend((row * grid.columns..(row + 1) * grid.columns).map(&test));
    }
    Ok(marked)
}

/// The regions that the marked cells form, by their first cell in row-major order.
pub fn regions(
    grid: Grid,
    mut marked: Vec<bool>,
    progress: &Progress,
) -> impl Iterator<Item = Result<Region>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        next += marked[next..].iter().position(|&is_marked| is_marked)?;
        marked[next] = false;
        let mut region = Region { cells: vec![next as u32], is_open: false };
        let mut visited = 0;
        while let Some(&index) = region.cells.get(visited) {
            if let Err(cancelled) = progress.check() {
                return Some(Err(cancelled));
            }
            visited += 1;
            let mut sides = 0;
            for neighbour in neighbours(grid, index as usize) {
                sides += 1;
                if std::mem::take(&mut marked[neighbour]) {
                    region.cells.push(neighbour as u32);
                }
            }
            region.is_open |= sides < 4;
        }
        Some(Ok(region))
    })
}
