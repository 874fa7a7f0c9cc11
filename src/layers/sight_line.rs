//! The exact sight line: the definition that the layers and the judging of lidars both answer to.

use std::ops::Range;

use crate::geometry::{Beam, Curvature, Grid, Raster, Xy, Xyz};

/// A crossing this close to an end, in cells, is the end itself.
pub(super) const END_TOLERANCE: f64 = 1e-9;

/// The beam from a lidar to a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SightLine {
    pub lidar: Xyz,
    pub point: Xyz,
    pub curvature: Curvature,
}

/// A place where a beam crosses a row or a column of cell centres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    /// Of the way from the lidar to the point.
    pub share: f64,
    /// The horizontal distance from the lidar.
    pub distance_m: f64,
    pub position: Xy,
    /// The beam's height above sea level.
    pub beam_z: f64,
    column: f64,
    row: f64,
}

impl Crossing {
    /// The raster's value between the two nearest centres; NaN if it is unknown or off the mesh.
    pub fn value(&self, raster: &Raster<f32>) -> f64 {
        let on_mesh = raster.grid.bounds().contains(self.position);
        if on_mesh { raster.interpolate(self.column, self.row) } else { f64::NAN }
    }
}

impl SightLine {
    pub fn beam(&self) -> Beam {
        Beam::between(self.lidar, self.point, self.curvature)
    }

    pub fn length_m(&self) -> f64 {
        self.lidar.xy().distance_m(self.point.xy())
    }

    /// The beam's height above sea level, `share` of the way from the lidar.
    pub fn beam_z(&self, share: f64) -> f64 {
        let sag_m = self.curvature.drop_m(self.length_m()) * share * (1.0 - share);
        self.lidar.z + share * (self.point.z - self.lidar.z) - sag_m
    }

    /// Every crossing strictly between the ends: those of columns, then those of rows, each from
    /// the lidar outwards. The beam is clear if it is above the topography at all of them.
    pub fn crossings(&self, grid: Grid) -> impl Iterator<Item = Crossing> + use<> {
        self.crossings_within(grid, 0.0..1.0)
    }

    /// The crossings strictly inside one stretch of the beam, given as shares of the way.
    pub(super) fn crossings_within(
        &self,
        grid: Grid,
        shares: Range<f64>,
    ) -> impl Iterator<Item = Crossing> + use<> {
        let line = *self;
        let length_m = line.length_m();
        let (start, end) = (grid.column_row(line.lidar.xy()), grid.column_row(line.point.xy()));
        let along = |from: f64, to: f64, share: f64| snapped(from + share * (to - from));
        let of_columns = whole_numbers_between(start.0, end.0, shares.clone())
            .map(move |(column, share)| (column, along(start.1, end.1, share), share));
        let of_rows = whole_numbers_between(start.1, end.1, shares)
            .map(move |(row, share)| (along(start.0, end.0, share), row, share));
        of_columns.chain(of_rows).map(move |(column, row, share)| Crossing {
            share,
            distance_m: share * length_m,
            position: line.lidar.xy().towards(line.point.xy(), share),
            beam_z: line.beam_z(share),
            column,
            row,
        })
    }
}

/// The whole numbers strictly between `from` and `to`, in that direction, each with its share of
/// the way, as far as that is within `shares`.
fn whole_numbers_between(
    from: f64,
    to: f64,
    shares: Range<f64>,
) -> impl Iterator<Item = (f64, f64)> {
    let (step, length) = ((to - from).signum(), (to - from).abs());
    let near = from * step + (shares.start * length).max(END_TOLERANCE);
    let far = to * step - ((1.0 - shares.end) * length).max(END_TOLERANCE);
    let first = near.floor() + 1.0;
    let count = (far.ceil() - first).max(0.0) as usize;
    (0..count).map(move |index| {
        let whole = (first + index as f64) * step;
        (whole, (whole - from) / (to - from))
    })
}

/// Removes rounding noise from a beam that passes through a centre, where its neighbours must not count.
fn snapped(position: f64) -> f64 {
    let whole = position.round();
    if (position - whole).abs() < END_TOLERANCE { whole } else { position }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beam_crosses_the_rows_and_columns_strictly_between_its_ends() {
        let grid = Grid { north_west: Xy::new(0.0, 3000.0), cell_m: 1000.0, columns: 4, rows: 3 };
        let heights = Raster::from_fn(grid, |cell| (10 * cell.row * cell.column) as f32);
        let line = SightLine {
            lidar: Xy::new(500.0, 2500.0).with_z(100.0),
            point: Xy::new(3500.0, 500.0).with_z(40.0),
            curvature: Curvature { per_m: 9e-6 / 13.0 },
        };
        // By hand: the line is √13 km long, so it sags by 9·t·(1 − t) metres. Tolerance: 1e-9.
        let expected =
            [[1.0 / 3.0, 78.0, 20.0 / 3.0], [2.0 / 3.0, 58.0, 80.0 / 3.0], [0.5, 67.75, 15.0]];
        let found: Vec<[f64; 3]> =
            line.crossings(grid).map(|at| [at.share, at.beam_z, at.value(&heights)]).collect();
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.as_flattened().iter().zip(expected.as_flattened()) {
            assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
        }
    }
}
