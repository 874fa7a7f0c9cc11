//! Positions, beams, grids and coordinate systems.

mod beam;
mod crs;
mod grid;
mod pointing;
mod position;
mod raster;

pub use beam::{Beam, Curvature, intersection_angle_deg, turn_deg, wrap_azimuth_deg};
pub use crs::{Crs, UtmZone};
pub use grid::{Cell, Grid};
pub use pointing::Pointing;
pub use position::{Bounds, LonLat, Xy, Xyz};
pub use raster::Raster;
