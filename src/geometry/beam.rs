//! The direction and length of a beam, and the angles between beams.

use super::Xyz;

const EARTH_RADIUS_M: f64 = 6_371_000.0;
/// The standard atmosphere bends light by this share of the Earth's curvature.
const REFRACTION: f64 = 0.13;

/// How much lower a distant target appears, through the Earth's curvature less refraction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Curvature {
    /// The drop at horizontal distance d is `per_m` · d².
    pub per_m: f64,
}

impl Curvature {
    pub const FLAT: Self = Self { per_m: 0.0 };
    pub const EARTH: Self = Self { per_m: (1.0 - REFRACTION) / (2.0 * EARTH_RADIUS_M) };

    pub fn drop_m(self, distance_m: f64) -> f64 {
        self.per_m * distance_m * distance_m
    }
}

/// Where a lidar points, and how far away its target is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beam {
    /// Clockwise, from 0 up to 360. From grid north, unless its holder says otherwise.
    pub azimuth_deg: f64,
    /// Above the lidar's horizontal.
    pub elevation_deg: f64,
    /// The slant distance.
    pub range_m: f64,
}

impl Beam {
    pub fn between(lidar: Xyz, target: Xyz, curvature: Curvature) -> Self {
        let distance_m = lidar.xy().distance_m(target.xy());
        let rise_m = target.z - lidar.z;
        Self {
            azimuth_deg: lidar.xy().azimuth_deg(target.xy()),
            elevation_deg: (rise_m - curvature.drop_m(distance_m)).atan2(distance_m).to_degrees(),
            range_m: distance_m.hypot(rise_m),
        }
    }

    /// The same beam, turned clockwise.
    pub fn turned(self, turn_deg: f64) -> Self {
        Self { azimuth_deg: wrap_azimuth_deg(self.azimuth_deg + turn_deg), ..self }
    }

    /// Whether the target lies straight above or below the lidar, so that the azimuth means nothing.
    pub fn is_vertical(self) -> bool {
        self.elevation_deg.abs() == 90.0 || self.range_m == 0.0
    }

    /// As [`intersection_angle_deg`], but 0 if either beam is vertical: it senses no horizontal wind.
    pub fn intersection_deg(self, other: Self) -> f64 {
        if self.is_vertical() || other.is_vertical() {
            return 0.0;
        }
        intersection_angle_deg(self.azimuth_deg, other.azimuth_deg)
    }
}

/// The same direction, from 0 up to but never 360.
pub fn wrap_azimuth_deg(azimuth_deg: f64) -> f64 {
    // `rem_euclid` rounds a tiny negative angle up to 360 itself; adding zero clears the sign of −0.
    let wrapped = azimuth_deg.rem_euclid(360.0);
    if wrapped >= 360.0 { 0.0 } else { wrapped + 0.0 }
}

/// The short way round from one azimuth to another: clockwise is positive, at most 180 either way.
pub fn turn_deg(from_deg: f64, to_deg: f64) -> f64 {
    let turn = wrap_azimuth_deg(to_deg - from_deg);
    if turn > 180.0 { turn - 360.0 } else { turn }
}

/// The angle at which two beams cross, from 0 (parallel or head on) to 90.
pub fn intersection_angle_deg(first_azimuth_deg: f64, second_azimuth_deg: f64) -> f64 {
    let angle = (first_azimuth_deg - second_azimuth_deg).abs() % 180.0;
    angle.min(180.0 - angle)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Xy;

    #[test]
    fn a_level_target_ten_kilometres_away_appears_almost_seven_metres_low() {
        let beam =
            Beam::between(Xyz::default(), Xy::new(-10_000.0, 0.0).with_z(0.0), Curvature::EARTH);
        assert_eq!((beam.azimuth_deg, beam.range_m), (270.0, 10_000.0));
        assert!((beam.elevation_deg.to_radians().tan() * 10_000.0 + 6.828).abs() < 0.001);
    }

    #[test]
    fn angles_wrap_at_north() {
        assert_eq!(wrap_azimuth_deg(-1e-20), 0.0);
        assert_eq!((turn_deg(350.0, 10.0), turn_deg(10.0, 350.0)), (20.0, -20.0));
        assert_eq!(intersection_angle_deg(350.0, 10.0), 20.0);
        assert_eq!(intersection_angle_deg(10.0, 185.0), 5.0);
    }
}
