//! From the working system to a source's own coordinates, for millions of positions at a time.
//!
//! PROJ converts a sparse net of nodes, and positions in between are interpolated. Map projections
//! bend by about `spacing² / 8R`, so nodes 500 m apart keep the error near a centimetre.
//!
//! GDAL's warper does not serve here, since beams are walked over a source's pixels with this warp.

use crate::geometry::{Bounds, Crs, Xy};

const FINEST_SPACING_M: f64 = 500.0;
const MOST_NODES_PER_SIDE: f64 = 256.0;

/// The smallest and the largest of each coordinate.
pub type Extent = [[f64; 2]; 2];

/// Converted coordinates over a rectangle of the working system; NaN where PROJ has no answer.
#[derive(Debug, Clone)]
pub struct Warp {
    south_west: Xy,
    spacing_m: f64,
    columns: usize,
    nodes: Vec<[f64; 2]>,
}

/// A [`Warp`] along one northing.
pub struct WarpRow {
    west: f64,
    nodes_per_m: f64,
    nodes: Vec<[f64; 2]>,
}

impl Warp {
    /// The nodes lie on multiples of their spacing, so overlapping meshes get the same values.
    pub fn new(crs: &Crs, target: &Crs, bounds: Bounds) -> Self {
        let longest_m = bounds.width_m().max(bounds.height_m());
        let doublings = (longest_m / FINEST_SPACING_M / MOST_NODES_PER_SIDE).log2().ceil().max(0.0);
        let spacing_m = FINEST_SPACING_M * doublings.exp2();
        let below = |coordinate: f64| (coordinate / spacing_m).floor() * spacing_m;
        let south_west = Xy::new(below(bounds.min.x), below(bounds.min.y));
        let count = |length_m: f64| (length_m / spacing_m) as usize + 2;
        let (columns, rows) =
            (count(bounds.max.x - south_west.x), count(bounds.max.y - south_west.y));

        let convert =
            |position: Xy| crs.transform(position.into(), target).unwrap_or([f64::NAN; 2]);
        let [middle, _] = convert(bounds.centre());
        // A transform that fails at the centre would be made afresh, slowly, at every node.
        let mut nodes = vec![[f64::NAN; 2]; columns * rows];
        if !middle.is_nan() {
            let is_geographic = target.is_geographic();
            for (index, node) in nodes.iter_mut().enumerate() {
                let (column, row) = ((index % columns) as f64, (index / columns) as f64);
                *node = convert(Xy::new(
                    south_west.x + column * spacing_m,
                    south_west.y + row * spacing_m,
                ));
                if is_geographic {
                    // Longitudes run on past the antimeridian, so that they can be interpolated.
                    node[0] -= 360.0 * ((node[0] - middle) / 360.0).round();
                }
            }
        }
        Self { south_west, spacing_m, columns, nodes }
    }

    /// The warp followed by `convert`, which must be smooth.
    pub fn then(&self, convert: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        Self { nodes: self.nodes.iter().copied().map(convert).collect(), ..*self }
    }

    #[inline]
    pub fn at(&self, position: Xy) -> [f64; 2] {
        let rows = self.nodes.len() / self.columns;
        let (row, north) = split((position.y - self.south_west.y) / self.spacing_m, rows);
        let (column, east) = split((position.x - self.south_west.x) / self.spacing_m, self.columns);
        let node = |row: usize, column: usize| self.nodes[row * self.columns + column];
        let on_column = |column| between(node(row, column), node(row + 1, column), north);
        between(on_column(column), on_column(column + 1), east)
    }

    /// For many positions at one northing.
    pub fn row(&self, y: f64) -> WarpRow {
        let rows = self.nodes.len() / self.columns;
        let (row, share) = split((y - self.south_west.y) / self.spacing_m, rows);
        let (south, north) = self.nodes[row * self.columns..].split_at(self.columns);
        WarpRow {
            west: self.south_west.x,
            nodes_per_m: self.spacing_m.recip(),
            nodes: south.iter().zip(north).map(|(&a, &b)| between(a, b, share)).collect(),
        }
    }

    /// What `bounds` becomes; `None` if no part of it can be converted.
    pub fn extent(&self, bounds: Bounds) -> Option<Extent> {
        // Between nodes the warp is linear, so its extremes lie on their lines or on the edges.
        let stops = |from: f64, to: f64| {
            let inner =
                (from / self.spacing_m).ceil() as i64..=(to / self.spacing_m).floor() as i64;
            inner.map(|node| node as f64 * self.spacing_m).chain([from, to])
        };
        stops(bounds.min.y, bounds.max.y)
            .map(|y| self.row(y))
            .flat_map(|row| stops(bounds.min.x, bounds.max.x).map(move |x| row.at(x)))
            .filter(|[x, y]| x.is_finite() && y.is_finite())
            .map(|position| [position; 2])
            .reduce(|[min, max], [[x, y], _]| {
                [[min[0].min(x), min[1].min(y)], [max[0].max(x), max[1].max(y)]]
            })
    }

    /// How far each converted coordinate moves per metre, at most, near `position`.
    pub fn rates(&self, position: Xy) -> [f64; 2] {
        let row = self.row(position.y);
        let (here, east) = (row.at(position.x), row.at(position.x + 1.0));
        let north = self.row(position.y + 1.0).at(position.x);
        [0, 1].map(|axis| (east[axis] - here[axis]).hypot(north[axis] - here[axis]))
    }
}

impl WarpRow {
    #[inline]
    pub fn at(&self, x: f64) -> [f64; 2] {
        self.at_place(self.place(x))
    }

    /// Where `x` lies among the nodes, which is the same in every row.
    #[inline]
    pub fn place(&self, x: f64) -> (usize, f64) {
        split((x - self.west) * self.nodes_per_m, self.nodes.len())
    }

    #[inline]
    pub fn at_place(&self, (column, share): (usize, f64)) -> [f64; 2] {
        between(self.nodes[column], self.nodes[column + 1], share)
    }
}

/// The interval among `count` nodes that holds `position`, and the share of the way through it.
#[inline]
fn split(position: f64, count: usize) -> (usize, f64) {
    let before = (position as u32).min(count as u32 - 2);
    (before as usize, position - f64::from(before))
}

#[inline]
fn between(a: [f64; 2], b: [f64; 2], share: f64) -> [f64; 2] {
    [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{LonLat, UtmZone};

    #[test]
    fn interpolated_positions_are_within_two_centimetres_of_exact_ones() {
        for (lon_deg, lat_deg) in [(-2.4, 55.8), (179.99, -16.8), (25.0, 70.0), (0.0, 0.0)] {
            let site = LonLat { lon_deg, lat_deg };
            let crs = UtmZone::containing(site).crs();
            let bounds = Bounds::at(crs.xy(site).unwrap()).grown(10_000.0);
            let warp = Warp::new(&crs, &Crs::wgs84(), bounds);
            let [min, max] = warp.extent(bounds).unwrap();
            for step in 0..=97 {
                let position = bounds.min.towards(bounds.max, f64::from(step) / 97.0);
                let [lon_deg, lat_deg] = warp.row(position.y).at(position.x);
                let back = crs.xy(LonLat { lon_deg, lat_deg }).unwrap();
                assert!(back.distance_m(position) < 0.02, "{site}");
                assert!(
                    (min[0]..=max[0]).contains(&lon_deg) && (min[1]..=max[1]).contains(&lat_deg)
                );
            }
        }
    }
}
