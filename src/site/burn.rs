//! Finding the cells that a shape covers.
//!
//! GDAL's rasteriser (3.6) finds the same cells in real land cover polygons, but took 57 ms for
//! 100,000 triangles against 10 ms here. It also writes one value for a shape, where a triangle of
//! terrain needs a height for each cell, and an area must know whether it holds any centre.

use geo::{Coord, Line};

use crate::geometry::{Cell, Grid, Xy};

/// Less than any real offset, in cells, yet more than the rounding in a conversion.
const HAIR: f64 = 1e-6;

/// A position in cells from the north-west corner: cell `n` runs from `n` to `n + 1`.
fn in_cells(grid: Grid, position: Coord) -> (f64, f64) {
    let (column, row) = grid.column_row(Xy::new(position.x, position.y));
    (column + 0.5, row + 0.5)
}

/// The whole numbers from `first` up to but not including `end` that are below `count`.
fn span(first: f64, end: f64, count: usize) -> std::ops::Range<usize> {
    first as usize..(end as usize).min(count)
}

/// Visits the cells whose centres lie inside the rings that `edges` form, by the even-odd rule.
pub fn cells_inside(grid: Grid, edges: impl Iterator<Item = Line>, mut visit: impl FnMut(Cell)) {
    let mut crossings = Vec::new();
    for edge in edges {
        let ((x0, y0), (x1, y1)) = (in_cells(grid, edge.start), in_cells(grid, edge.end));
        for row in span((y0.min(y1) - 0.5).ceil(), (y0.max(y1) - 0.5).ceil(), grid.rows) {
            crossings.push((row, x0 + (row as f64 + 0.5 - y0) / (y1 - y0) * (x1 - x0)));
        }
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for &[(row, enter), (_, leave)] in crossings.as_chunks().0 {
        span((enter - 0.5).ceil(), (leave - 0.5).ceil(), grid.columns)
            .for_each(|column| visit(Cell { row, column }));
    }
}

/// Visits the cells that a line passes through, some more than once. They join by their edges, so
/// no beam can cross the line without passing between two of their centres.
pub fn cells_along(grid: Grid, line: Line, visit: impl FnMut(Cell)) {
    cells_crossed(grid, line, |from, to| (from.floor(), to.floor() + 1.0), visit);
}

/// As [`cells_along`], but for a polygon's edge, which claims no cell that it merely borders.
pub fn cells_cut(grid: Grid, edge: Line, visit: impl FnMut(Cell)) {
    cells_crossed(grid, edge, |from, to| ((from + HAIR).floor(), (to - HAIR).ceil()), visit);
}

fn cells_crossed(
    grid: Grid,
    line: Line,
    cells: fn(f64, f64) -> (f64, f64),
    mut visit: impl FnMut(Cell),
) {
    let ((x0, y0), (x1, y1)) = (in_cells(grid, line.start), in_cells(grid, line.end));
    let (top, bottom) = (y0.min(y1), y0.max(y1));
    let (first, end) = cells(top, bottom);
    for row in span(first, end, grid.rows) {
        let x_at = |y: f64| x0 + (y.clamp(top, bottom) - y0) / (y1 - y0) * (x1 - x0);
        let (enter, leave) =
            if y0 == y1 { (x0, x1) } else { (x_at(row as f64), x_at(row as f64 + 1.0)) };
        let (first, end) = cells(enter.min(leave), enter.max(leave));
        span(first, end, grid.columns).for_each(|column| visit(Cell { row, column }));
    }
}

/// Visits the cells, up to four, between whose centres the surface at `position` is interpolated.
pub fn cells_around(grid: Grid, position: Coord, mut visit: impl FnMut(Cell)) {
    let (column, row) = grid.column_row(Xy::new(position.x, position.y));
    let either_side = |at: f64, count| span((at + HAIR).floor(), (at - HAIR).ceil() + 1.0, count);
    for row in either_side(row, grid.rows) {
        either_side(column, grid.columns).for_each(|column| visit(Cell { row, column }));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use geo::{Contains, Intersects, LinesIter, Rect, Triangle};
    use proptest::prelude::*;

    use super::*;

    const GRID: Grid =
        Grid { north_west: Xy::new(0.0, 300.0), cell_m: 30.0, columns: 10, rows: 10 };

    fn position() -> impl Strategy<Value = Coord> {
        (-100.0..400.0, -100.0..400.0).prop_map(Coord::from)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn a_polygon_covers_the_centres_that_it_contains(a in position(), b in position(), c in position()) {
            let triangle = Triangle::new(a, b, c).to_polygon();
            let mut found = Vec::new();
            cells_inside(GRID, triangle.lines_iter(), |cell| found.push(cell));
            let inside = GRID.cells().filter(|&cell| triangle.contains(&Coord::from(GRID.centre(cell))));
            prop_assert_eq!(found, inside.collect::<Vec<_>>());
        }

        #[test]
        fn a_line_covers_the_squares_that_it_meets(a in position(), b in position()) {
            let mut found = BTreeSet::new();
            cells_along(GRID, Line::new(a, b), |cell| _ = found.insert(cell));
            let half = Coord { x: 15.0, y: 15.0 };
            let met = GRID.cells().filter(|&cell| {
                let centre = Coord::from(GRID.centre(cell));
                Rect::new(centre - half, centre + half).intersects(&Line::new(a, b))
            });
            prop_assert_eq!(found, met.collect());
        }
    }
}
