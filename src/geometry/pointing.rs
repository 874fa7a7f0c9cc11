//! Between the angles that a lidar shows and where its beam really goes.
//!
//! To first order, a lidar that shows azimuth a and elevation e sends its beam at azimuth
//! A = a + heading offset, and at elevation e + elevation offset + tilt north · cos A + tilt east ·
//! sin A. Here the two tilts are one exact rotation about a level axis, which also turns the azimuth
//! of a raised beam.

use super::{Beam, wrap_azimuth_deg};

/// How a lidar is turned and tilted. Its north is the project's, grid or true.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Pointing {
    /// Where the instrument's zero azimuth points, clockwise from north.
    pub heading_offset_deg: f64,
    /// How much higher than shown every beam leaves the head.
    pub elevation_offset_deg: f64,
    /// How much the lidar's lean raises a beam that points north.
    pub tilt_north_deg: f64,
    /// How much the lidar's lean raises a beam that points east.
    pub tilt_east_deg: f64,
}

impl Pointing {
    /// Where the beam goes when the lidar shows the angles of `shown`.
    pub fn true_beam(self, shown: Beam) -> Beam {
        let elevation_deg = shown.elevation_deg + self.elevation_offset_deg;
        let on_level_feet = Beam { elevation_deg, ..shown.turned(self.heading_offset_deg) };
        tilted(on_level_feet, self.tilt_north_deg, self.tilt_east_deg)
    }

    /// The angles that the lidar must show to send its beam along `beam`.
    pub fn shown_beam(self, beam: Beam) -> Beam {
        let on_level_feet = tilted(beam, -self.tilt_north_deg, -self.tilt_east_deg);
        let elevation_deg = on_level_feet.elevation_deg - self.elevation_offset_deg;
        Beam { elevation_deg, ..on_level_feet.turned(-self.heading_offset_deg) }
    }

    /// How much the lidar's lean raises a level beam at an azimuth that it shows.
    pub fn rise_deg(self, azimuth_deg: f64) -> f64 {
        let level = Beam { azimuth_deg, elevation_deg: -self.elevation_offset_deg, range_m: 0.0 };
        self.true_beam(level).elevation_deg
    }

    /// Whether every beam has the elevation that the lidar shows.
    pub fn is_level(self) -> bool {
        [self.elevation_offset_deg, self.tilt_north_deg, self.tilt_east_deg] == [0.0; 3]
    }
}

fn tilted(beam: Beam, north_deg: f64, east_deg: f64) -> Beam {
    let tilt_deg = north_deg.hypot(east_deg);
    if tilt_deg == 0.0 {
        return beam;
    }
    // In axes that point towards the raised side, across it and up, the tilt is a plane rotation.
    let raised_side = east_deg.atan2(north_deg);
    let (up, level) = beam.elevation_deg.to_radians().sin_cos();
    let (across, along) = (beam.azimuth_deg.to_radians() - raised_side).sin_cos();
    let (across, along) = (level * across, level * along);
    let (sin, cos) = tilt_deg.to_radians().sin_cos();
    let (along, up) = (along * cos - up * sin, along * sin + up * cos);
    Beam {
        azimuth_deg: wrap_azimuth_deg((raised_side + across.atan2(along)).to_degrees()),
        elevation_deg: up.atan2(along.hypot(across)).to_degrees(),
        ..beam
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::turn_deg;

    fn beam(azimuth_deg: f64, elevation_deg: f64) -> Beam {
        Beam { azimuth_deg, elevation_deg, range_m: 1000.0 }
    }

    #[test]
    fn a_tilt_to_the_north_raises_lowers_and_turns_beams_as_a_tipped_table_would() {
        let pointing = Pointing { tilt_north_deg: 10.0, ..Pointing::default() };
        // The last is the unit vector (√½, −√½ sin 10°, √½ cos 10°), east, north and up.
        let cases = [
            (beam(0.0, 5.0), beam(0.0, 15.0)),
            (beam(180.0, 5.0), beam(180.0, -5.0)),
            (beam(90.0, 0.0), beam(90.0, 0.0)),
            (beam(90.0, 45.0), beam(99.851_076, 44.136_029)),
        ];
        for (shown, expected) in cases {
            let found = pointing.true_beam(shown);
            assert!(turn_deg(found.azimuth_deg, expected.azimuth_deg).abs() < 1e-5, "{found:?}");
            assert!((found.elevation_deg - expected.elevation_deg).abs() < 1e-5, "{found:?}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn small_errors_follow_the_first_order_formula_and_the_two_ways_undo_each_other(
            heading_offset_deg in -360.0..360.0,
            [elevation_offset_deg, tilt_north_deg, tilt_east_deg] in [-0.5..0.5, -0.5..0.5, -0.5..0.5],
            azimuth_deg in 0.0..360.0,
            elevation_deg in -15.0..15.0,
        ) {
            let pointing =
                Pointing { heading_offset_deg, elevation_offset_deg, tilt_north_deg, tilt_east_deg };
            let found = pointing.true_beam(beam(azimuth_deg, elevation_deg));
            let (east, north) = f64::to_radians(azimuth_deg + heading_offset_deg).sin_cos();
            let rise_deg = elevation_offset_deg + tilt_north_deg * north + tilt_east_deg * east;
            prop_assert!((found.elevation_deg - elevation_deg - rise_deg).abs() < 0.002);

            let back = pointing.shown_beam(found);
            prop_assert!(turn_deg(back.azimuth_deg, azimuth_deg).abs() < 1e-9);
            prop_assert!((back.elevation_deg - elevation_deg).abs() < 1e-9);
        }
    }
}
