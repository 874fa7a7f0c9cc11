//! A beam by its sines and cosines, which the search can afford millions of times.

use crate::geometry::{Beam, Curvature, Xyz};

/// East and north components, on the grid.
pub type Vector = [f64; 2];

/// What a [`Beam`] says, with no angle in it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BeamVector {
    /// The horizontal direction, of length 1.
    pub(super) heading: Vector,
    pub(super) sin_elevation: f64,
    pub(super) cos_elevation: f64,
    pub(super) range_m: f64,
}

impl BeamVector {
    /// As [`Beam::between`].
    #[inline]
    pub fn between(lidar: Xyz, target: Xyz, curvature: Curvature) -> Self {
        let (east_m, north_m, rise_m) =
            (target.x - lidar.x, target.y - lidar.y, target.z - lidar.z);
        let distance_m2 = east_m * east_m + north_m * north_m;
        let (distance_m, range_m) = (distance_m2.sqrt(), (distance_m2 + rise_m * rise_m).sqrt());
        if distance_m == 0.0 {
            return Self::vertical(rise_m, range_m);
        }
        let apparent_rise_m = rise_m - curvature.drop_m(distance_m);
        let per_slant = (distance_m2 + apparent_rise_m * apparent_rise_m).sqrt().recip();
        Self {
            heading: [east_m / distance_m, north_m / distance_m],
            sin_elevation: apparent_rise_m * per_slant,
            cos_elevation: distance_m * per_slant,
            range_m,
        }
    }

    fn vertical(upwards: f64, range_m: f64) -> Self {
        Self { heading: [0.0, 1.0], sin_elevation: upwards.signum(), cos_elevation: 0.0, range_m }
    }

    /// The radial speeds of 1 m/s of wind towards the east and the north. Zero for a vertical beam.
    #[inline]
    pub fn horizontal(&self) -> Vector {
        self.heading.map(|part| part * self.cos_elevation)
    }
}

impl From<Beam> for BeamVector {
    fn from(beam: Beam) -> Self {
        if beam.is_vertical() {
            return Self::vertical(beam.elevation_deg, beam.range_m);
        }
        let [sin_elevation, cos_elevation] = unit(beam.elevation_deg);
        Self {
            heading: unit(beam.azimuth_deg),
            sin_elevation,
            cos_elevation,
            range_m: beam.range_m,
        }
    }
}

/// The sine and the cosine: for an azimuth, east and north.
pub(super) fn unit(angle_deg: f64) -> Vector {
    angle_deg.to_radians().sin_cos().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_same_by_way_of_angles() {
        let lidar = Xyz { x: 10.0, y: 20.0, z: 300.0 };
        for (x, y, z) in [(-4000.0, 900.0, 420.0), (50.0, -70.0, 100.0), (10.0, 20.0, 400.0)] {
            let parts = |beam: BeamVector| {
                let [east, north] = beam.horizontal();
                [east, north, beam.sin_elevation, beam.range_m]
            };
            let direct = parts(BeamVector::between(lidar, Xyz { x, y, z }, Curvature::EARTH));
            let by_angles = parts(Beam::between(lidar, Xyz { x, y, z }, Curvature::EARTH).into());
            assert!((0..4).all(|i| (direct[i] - by_angles[i]).abs() < 1e-9), "{direct:?}");
        }
    }
}
