//! The exact sight line: the definition that the layers and the judging of lidars both answer to.

use crate::geometry::{Curvature, Grid, Raster, Xy, Xyz};

/// A crossing this close to an end, in cells, is the end itself.
const END_TOLERANCE: f64 = 1e-9;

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
        let line = *self;
        let length_m = line.length_m();
        let (start, end) = (grid.column_row(line.lidar.xy()), grid.column_row(line.point.xy()));
        let along = |from: f64, to: f64, share: f64| snapped(from + share * (to - from));
        let of_columns = whole_numbers_between(start.0, end.0)
            .map(move |(column, share)| (column, along(start.1, end.1, share), share));
        let of_rows = whole_numbers_between(start.1, end.1)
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

    pub fn is_clear(&self, topography: &Raster<f32>) -> bool {
        self.crossings(topography.grid).all(|crossing| crossing.beam_z > crossing.value(topography))
    }
}

/// The whole numbers strictly between `from` and `to`, in that direction, each with its share of
/// the way.
fn whole_numbers_between(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let step = (to - from).signum();
    let first = (from * step + END_TOLERANCE).floor() + 1.0;
    let count = ((to * step - END_TOLERANCE).ceil() - first).max(0.0) as usize;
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
