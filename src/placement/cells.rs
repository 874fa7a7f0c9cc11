//! Sets of cells: those near a place, those near turbines, and those that reach points.

use super::Scene;
use crate::error::Result;
use crate::geometry::{Cell, Grid, Xy};
use crate::layers::{Mask, PointSets, Rules};
use crate::points::Point;
use crate::progress::Progress;

/// A turbine's foundation and crane pad reach about this far. `placement.turbine_distance` takes its
/// place.
const PAD_M: f64 = 60.0;

/// The cells `steps` to the north, east, south and west; `None` off the mesh.
pub(super) fn neighbours(
    grid: Grid,
    Cell { row, column }: Cell,
    steps: usize,
) -> [Option<Cell>; 4] {
    [
        row.checked_sub(steps).map(|row| Cell { row, column }),
        (column + steps < grid.columns).then_some(Cell { row, column: column + steps }),
        (row + steps < grid.rows).then_some(Cell { row: row + steps, column }),
        column.checked_sub(steps).map(|column| Cell { row, column }),
    ]
}

/// The cells whose centres lie within `distance_m` of a place.
pub(super) fn cells_within(grid: Grid, place: Xy, distance_m: f64) -> impl Iterator<Item = Cell> {
    let ((column, row), steps) = (grid.column_row(place), distance_m / grid.cell_m);
    // The casts saturate, which clips the ranges at zero.
    let span = move |at: f64, count: usize| {
        (at - steps) as usize..((at + steps + 1.0) as usize).min(count)
    };
    span(row, grid.rows)
        .flat_map(move |row| span(column, grid.columns).map(move |column| Cell { row, column }))
        .filter(move |&cell| grid.centre(cell).distance_m(place) <= distance_m)
}

/// The cells whose centres surround a place: only its own, if it is at the centre.
pub(super) fn cells_round(grid: Grid, Xy { x, y }: Xy) -> impl Iterator<Item = Cell> {
    let reach_m = grid.cell_m * 0.499;
    [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].into_iter().filter_map(
        move |(east, north)| grid.cell_at(Xy::new(x + east * reach_m, y + north * reach_m)),
    )
}

impl Scene<'_> {
    /// The cells that lie nearer to a turbine than a search may put a lidar.
    pub(super) fn pads(&self) -> Mask {
        let (grid, distance_m) = (self.site.grid(), self.placement.turbine_distance_m);
        let mut pads = Mask::empty(0..grid.rows, 0..grid.columns);
        for place in self.turbines.iter().map(|turbine| turbine.position.xy()) {
            cells_within(grid, place, distance_m)
                .filter(|&cell| grid.centre(cell).distance_m(place) < distance_m)
                .for_each(|cell| pads.insert(cell));
        }
        pads
    }

    /// The combined layer of any points, for any mount.
    pub(super) fn combined_layer(
        &self,
        points: &[Point],
        mount_m: f64,
        progress: &Progress,
    ) -> Result<PointSets> {
        let positions: Vec<_> = points.iter().map(|point| point.position).collect();
        let passing = Rules::all(self.limits, mount_m)
            .map(|rules| PointSets::passing(&rules, self.site, &positions, progress))
            .collect::<Result<Vec<_>>>()?;
        Ok(PointSets::combined(self.site, &passing.iter().collect::<Vec<_>>()))
    }

    /// The turbine that is too near a place for a lidar, and its distance.
    pub fn pad_under(&self, place: Xy) -> Option<(usize, f64)> {
        let pad_m = Some(self.placement.turbine_distance_m).filter(|&m| m > 0.0).unwrap_or(PAD_M);
        self.nearest_turbine(place).filter(|&(_, distance_m)| distance_m < pad_m)
    }

    /// The index of the turbine nearest to a place, and its distance.
    pub(super) fn nearest_turbine(&self, place: Xy) -> Option<(usize, f64)> {
        let distances_m =
            self.turbines.iter().map(|turbine| turbine.position.xy().distance_m(place));
        distances_m.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
