//! The squares of whole degrees in which the global products come.

use crate::geometry::{Cell, Grid, Raster};
use crate::site::warp::{Extent, Warp};

/// A tile, known by its south-west corner. Beyond the antimeridian `west_deg` runs on past ±180.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DegreeTile {
    west_deg: i32,
    south_deg: i32,
    size_deg: i32,
}

/// A pixel of the coarsest product, in latitude. Interpolation reads this far into a neighbour.
const PIXEL_DEG: f64 = 0.001;

impl DegreeTile {
    /// The tiles that hold the pixels for an extent of longitude and latitude.
    pub fn covering([min, max]: Extent, size_deg: i32) -> Vec<Self> {
        let margin = margin_deg(min[1].abs().max(max[1].abs()));
        let corners = |axis: usize| {
            let step = |degrees: f64| (degrees / f64::from(size_deg)).floor() as i32;
            (step(min[axis] - margin[axis])..=step(max[axis] + margin[axis]))
                .map(move |step| step * size_deg)
        };
        let row =
            |south_deg| corners(0).map(move |west_deg| Self { west_deg, south_deg, size_deg });
        corners(1).filter(|south_deg| (-90..90).contains(south_deg)).flat_map(row).collect()
    }

    /// Such as "S33".
    pub fn latitude(self) -> String {
        format!("{}{:02}", if self.south_deg < 0 { 'S' } else { 'N' }, self.south_deg.abs())
    }

    /// Such as "W071".
    pub fn longitude(self) -> String {
        let west_deg = (self.west_deg + 180).rem_euclid(360) - 180;
        format!("{}{:03}", if west_deg < 0 { 'W' } else { 'E' }, west_deg.abs())
    }

    pub fn name(self) -> String {
        self.latitude() + &self.longitude()
    }

    /// Whether a position lies in the tile, or beyond it by at most `margin`.
    pub fn holds(self, [lon_deg, lat_deg]: [f64; 2], margin: [f64; 2]) -> bool {
        let half = f64::from(self.size_deg) / 2.0;
        let east = crate::geometry::turn_deg(f64::from(self.west_deg) + half, lon_deg);
        let north = lat_deg - f64::from(self.south_deg) - half;
        east.abs() <= half + margin[0] && north.abs() <= half + margin[1]
    }
}

/// The products' pixels widen towards the poles, to stay roughly square.
fn margin_deg(lat_deg: f64) -> [f64; 2] {
    [PIXEL_DEG / lat_deg.to_radians().cos().max(0.1), PIXEL_DEG]
}

/// The cells whose pixels the `tiles` would have held, which reach a little past their squares.
pub fn cells_in(tiles: &[DegreeTile], to_lon_lat: &Warp, grid: Grid) -> Raster<bool> {
    let mut inside = Raster::filled(grid, false);
    for row in (0..grid.rows).filter(|_| !tiles.is_empty()) {
        let west = grid.centre(Cell { row, column: 0 });
        let warp = to_lon_lat.row(west.y);
        let margin = margin_deg(warp.at(west.x)[1]);
        for cell in (0..grid.columns).map(|column| Cell { row, column }) {
            let position = warp.at(grid.centre(cell).x);
            inside[cell] = tiles.iter().any(|tile| tile.holds(position, margin));
        }
    }
    inside
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(lon_deg: f64, lat_deg: f64, size_deg: i32) -> Vec<String> {
        let extent = [[lon_deg - 0.01, lat_deg - 0.01], [lon_deg + 0.01, lat_deg + 0.01]];
        DegreeTile::covering(extent, size_deg).into_iter().map(DegreeTile::name).collect()
    }

    #[test]
    fn a_tile_is_named_for_its_south_west_corner_rounded_down() {
        assert_eq!(names(-70.5, -32.65, 1), ["S33W071"]);
        assert_eq!(names(153.5, -27.5, 3), ["S30E153"]);
        assert_eq!(names(0.0, 0.0, 1), ["S01W001", "S01E000", "N00W001", "N00E000"]);
        assert_eq!(names(180.0, -16.5, 3), ["S18E177", "S18W180"]);
        assert_eq!(names(-180.0, 66.5, 1), ["N66E179", "N66W180"]);
    }
}
