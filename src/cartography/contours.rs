//! Contour lines, by marching squares.
//!
//! `GDALContourGenerate` (3.6) took 8 ms for 380 by 380 heights, against 6 ms here. The gdal crate
//! does not wrap it, so it would need unsafe code, a data set and a vector layer: more than this file.

use super::layer::span_of;
use super::round_step;
use crate::geometry::{Cell, Raster, Xy};

/// A larger mesh is thinned to about this many centres a side: more would not show.
const MOST_CENTRES: usize = 400;

/// The contours of some ground, as loose segments.
#[derive(Debug, Clone, PartialEq)]
pub struct Contours {
    pub interval_m: f64,
    pub segments: Vec<[Xy; 2]>,
}

/// Ten to twenty-five levels at a round interval.
pub fn contours(ground: &Raster<f32>) -> Contours {
    let (lowest, highest) = span_of(ground);
    let interval_m = round_step((f64::from(highest - lowest) / 10.0).max(1.0));
    let grid = ground.grid;
    let stride = grid.columns.max(grid.rows).div_ceil(MOST_CENTRES);
    let mut segments = Vec::new();
    for row in (stride..grid.rows).step_by(stride) {
        for column in (stride..grid.columns).step_by(stride) {
            let corners = [
                (row - stride, column - stride),
                (row - stride, column),
                (row, column),
                (row, column - stride),
            ]
            .map(|(row, column)| Cell { row, column })
            .map(|cell| (grid.centre(cell), f64::from(ground[cell]) / interval_m));
            cross_square(corners, &mut segments);
        }
    }
    Contours { interval_m, segments }
}

/// Adds the segments at every whole level within a square, given its corners in turn.
fn cross_square(corners: [(Xy, f64); 4], segments: &mut Vec<[Xy; 2]>) {
    let levels = corners.map(|(_, level)| level);
    if levels.iter().any(|level| level.is_nan()) {
        return;
    }
    let lowest = levels.into_iter().fold(f64::INFINITY, f64::min).ceil() as i64;
    let highest = levels.into_iter().fold(f64::NEG_INFINITY, f64::max).floor() as i64;
    for level in (lowest..=highest).map(|level| level as f64) {
        let mut crossings = (0..4).filter_map(|side| {
            let ((from, from_level), (to, to_level)) = (corners[side], corners[(side + 1) % 4]);
            ((from_level < level) != (to_level < level))
                .then(|| from.towards(to, (level - from_level) / (to_level - from_level)))
        });
        while let (Some(start), Some(end)) = (crossings.next(), crossings.next()) {
            segments.push([start, end]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Bounds, Grid};

    #[test]
    fn the_contours_of_a_cone_are_circles_at_the_interval() {
        let grid = Grid::covering(Bounds::at(Xy::default()).grown(500.0), 10.0).unwrap();
        let radius_m = |at: Xy| at.distance_m(Xy::default());
        let Contours { interval_m, segments } =
            contours(&Raster::from_fn(grid, |cell| radius_m(grid.centre(cell)) as f32));
        assert_eq!(interval_m, 50.0);
        let on_level = |at: Xy| (radius_m(at) - (radius_m(at) / 50.0).round() * 50.0).abs() < 0.3;
        assert!(segments.iter().flatten().all(|&end| on_level(end)));
        let ring = segments.iter().filter(|[start, _]| (radius_m(*start) - 200.0).abs() < 1.0);
        let length_m: f64 = ring.map(|[start, end]| start.distance_m(*end)).sum();
        assert!((length_m - 400.0 * std::f64::consts::PI).abs() < 2.0);
    }
}
