//! The horizontal wind from radial speeds: the least-squares solution with no vertical wind.

use super::beam_vector::{BeamVector, Vector};
use crate::geometry::Beam;
use crate::project::MAX_LIDARS_PER_SYSTEM;

/// How the radial speeds of two or three beams that meet give the wind there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reconstruction {
    /// For each beam, the change of the wind vector for 1 m/s more radial speed.
    pub(super) wind_per_radial: [Vector; MAX_LIDARS_PER_SYSTEM],
}

impl Reconstruction {
    /// `None` for one beam or parallel ones, which give no wind vector, and for more than a
    /// system has.
    pub fn of(beams: &[Beam]) -> Option<Self> {
        match *beams {
            [a, b] => Self::of_vectors(&[a, b].map(BeamVector::from)),
            [a, b, c] => Self::of_vectors(&[a, b, c].map(BeamVector::from)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn of_vectors(beams: &[BeamVector]) -> Option<Self> {
        let rows = || beams.iter().map(BeamVector::horizontal);
        // The matrix of the normal equations.
        let [xx, xy, yy] =
            rows().fold([0.0; 3], |[xx, xy, yy], [x, y]| [xx + x * x, xy + x * y, yy + y * y]);
        let determinant = xx * yy - xy * xy;
        (determinant > 1e-12).then(|| {
            let mut wind_per_radial = [[0.0; 2]; MAX_LIDARS_PER_SYSTEM];
            for (effect, [x, y]) in wind_per_radial.iter_mut().zip(rows()) {
                *effect = [(yy * x - xy * y) / determinant, (xx * y - xy * x) / determinant];
            }
            Self { wind_per_radial }
        })
    }

    /// The wind towards the grid's east and north. The radial speeds are in the order of the
    /// beams, and positive away from the lidars.
    pub fn wind_mps(&self, radial_mps: &[f64]) -> [f64; 2] {
        (self.wind_per_radial.iter().zip(radial_mps))
            .fold([0.0; 2], |[east, north], ([x, y], mps)| [east + x * mps, north + y * mps])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wind_that_made_the_radial_speeds_comes_back() {
        let beams =
            [(20.0, 3.0), (135.0, -4.0), (260.0, 30.0)].map(|(azimuth_deg, elevation_deg)| Beam {
                azimuth_deg,
                elevation_deg,
                range_m: 900.0,
            });
        let radial_mps = beams.map(|beam| {
            let (east, north) = beam.azimuth_deg.to_radians().sin_cos();
            beam.elevation_deg.to_radians().cos() * (7.0 * east - 2.0 * north)
        });
        for count in [2, 3] {
            let reconstruction = Reconstruction::of(&beams[..count]).unwrap();
            let [east, north] = reconstruction.wind_mps(&radial_mps[..count]);
            assert!((east - 7.0).abs() < 1e-12 && (north + 2.0).abs() < 1e-12);
        }
        assert_eq!(Reconstruction::of(&beams[..1]), None);
        assert_eq!(Reconstruction::of(&[beams[0], Beam { azimuth_deg: 200.0, ..beams[0] }]), None);
    }
}
