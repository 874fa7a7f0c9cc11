//! Positions, with a type for each coordinate space.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Easting and northing in the working system, in metres. A project file holds it as `[x, y]`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Xy {
    pub x: f64,
    pub y: f64,
}

impl Xy {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn distance_m(self, other: Self) -> f64 {
        let (dx, dy) = (other.x - self.x, other.y - self.y);
        (dx * dx + dy * dy).sqrt()
    }

    /// The direction of `target`, clockwise from grid north, from 0 up to 360.
    pub fn azimuth_deg(self, target: Self) -> f64 {
        super::wrap_azimuth_deg((target.x - self.x).atan2(target.y - self.y).to_degrees())
    }

    /// The position `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self::new(self.x + share * (other.x - self.x), self.y + share * (other.y - self.y))
    }

    /// To the whole metre.
    pub fn rounded(self) -> Self {
        Self::new(self.x.round(), self.y.round())
    }

    pub const fn with_z(self, z: f64) -> Xyz {
        Xyz { x: self.x, y: self.y, z }
    }
}

impl From<[f64; 2]> for Xy {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl From<Xy> for [f64; 2] {
    fn from(Xy { x, y }: Xy) -> Self {
        [x, y]
    }
}

impl From<Xy> for geo::Coord {
    fn from(Xy { x, y }: Xy) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Xy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0}, {:.0}", self.x, self.y)
    }
}

/// A position in the working system with its height above sea level, in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Xyz {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Xyz {
    pub const fn xy(self) -> Xy {
        Xy::new(self.x, self.y)
    }
}

/// WGS 84 longitude and latitude.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct LonLat {
    pub lon_deg: f64,
    pub lat_deg: f64,
}

impl fmt::Display for LonLat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let north_south = if self.lat_deg < 0.0 { 'S' } else { 'N' };
        let east_west = if self.lon_deg < 0.0 { 'W' } else { 'E' };
        write!(
            f,
            "{:.5}° {north_south}, {:.5}° {east_west}",
            self.lat_deg.abs(),
            self.lon_deg.abs()
        )
    }
}

/// A rectangle along the axes of the working system.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min: Xy,
    pub max: Xy,
}

impl Bounds {
    /// The rectangle of no size at `position`.
    pub const fn at(position: Xy) -> Self {
        Self { min: position, max: position }
    }

    /// The smallest rectangle that holds every position; `None` if there is none.
    pub fn around(positions: impl IntoIterator<Item = Xy>) -> Option<Self> {
        positions.into_iter().map(Self::at).reduce(|a, b| Self {
            min: Xy::new(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: Xy::new(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        })
    }

    pub fn grown(self, margin_m: f64) -> Self {
        Self {
            min: Xy::new(self.min.x - margin_m, self.min.y - margin_m),
            max: Xy::new(self.max.x + margin_m, self.max.y + margin_m),
        }
    }

    pub fn centre(self) -> Xy {
        self.min.towards(self.max, 0.5)
    }

    pub fn width_m(self) -> f64 {
        self.max.x - self.min.x
    }

    pub fn height_m(self) -> f64 {
        self.max.y - self.min.y
    }

    pub fn contains(self, Xy { x, y }: Xy) -> bool {
        (self.min.x..=self.max.x).contains(&x) && (self.min.y..=self.max.y).contains(&y)
    }
}
