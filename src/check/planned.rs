//! The beams that the plan gives a lidar, and which of them a ray belongs to.

use crate::geometry::{Beam, turn_deg, wrap_azimuth_deg};
use crate::plan::{Plan, System};

/// A ray this close to a planned beam is on it. Real heads settle within 0.04°.
pub const ON_BEAM_DEG: f64 = 0.1;
/// A ray this close still gives a sample for the beam's point, 20 m beside it at 3 km.
pub const NEAR_BEAM_DEG: f64 = 0.4;
/// A lidar cannot tell apart two beams that are this close.
const SAME_BEAM_DEG: f64 = 0.03;

/// Where a lidar's head points, in the angles that the lidar shows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Aim {
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
}

impl Aim {
    /// Takes any way of writing a direction: 359° for an elevation of −1°, or a head that has
    /// turned over past the zenith.
    pub fn new(azimuth_deg: f64, elevation_deg: f64) -> Self {
        let elevation_deg = turn_deg(0.0, elevation_deg);
        if elevation_deg.abs() <= 90.0 {
            return Self { azimuth_deg: wrap_azimuth_deg(azimuth_deg), elevation_deg };
        }
        Self {
            azimuth_deg: wrap_azimuth_deg(azimuth_deg + 180.0),
            elevation_deg: 180_f64.copysign(elevation_deg) - elevation_deg,
        }
    }

    pub fn of(beam: Beam) -> Self {
        Self::new(beam.azimuth_deg, beam.elevation_deg)
    }

    /// The turn in azimuth and in elevation that leads to `other`.
    pub fn turn_to(self, other: Self) -> [f64; 2] {
        [turn_deg(self.azimuth_deg, other.azimuth_deg), other.elevation_deg - self.elevation_deg]
    }

    pub fn turned(self, [azimuth_deg, elevation_deg]: [f64; 2]) -> Self {
        Self::new(self.azimuth_deg + azimuth_deg, self.elevation_deg + elevation_deg)
    }

    /// The angle to a direction nearby. For one far away it is only rough.
    pub fn apart_deg(self, other: Self) -> f64 {
        let [across_deg, up_deg] = self.turn_to(other);
        ((across_deg * self.elevation_deg.to_radians().cos()).powi(2) + up_deg.powi(2)).sqrt()
    }
}

impl std::fmt::Display for Aim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "azimuth {:.2}°, elevation {:.2}°", self.azimuth_deg, self.elevation_deg)
    }
}

/// One lidar's beam to one point.
#[derive(Debug, Clone, PartialEq)]
pub struct PlannedBeam {
    /// The point's index in the plan.
    pub point: usize,
    pub point_name: String,
    /// What the lidar must show, with its pointing and the project's north.
    pub aim: Aim,
    /// Where the beam then goes, with its azimuth from grid north.
    pub on_grid: Beam,
}

impl PlannedBeam {
    /// The beams of the lidar at `place` in a system, in the order of the tour.
    pub fn all(plan: &Plan, system: &System, place: usize) -> Vec<Self> {
        let beams = system.trajectory.stops.iter().map(|stop| Self {
            point: stop.point,
            point_name: plan.analysis.points()[stop.point].name.clone(),
            aim: Aim::of(stop.beams[place]),
            on_grid: system.verdicts[stop.point].sightings[place].beam,
        });
        beams.collect()
    }

    /// Where the beam goes when the lidar shows angles that are a little off the plan's.
    pub fn turned(&self, [azimuth_deg, elevation_deg]: [f64; 2]) -> Beam {
        Beam {
            azimuth_deg: wrap_azimuth_deg(self.on_grid.azimuth_deg + azimuth_deg),
            elevation_deg: self.on_grid.elevation_deg + elevation_deg,
            ..self.on_grid
        }
    }
}

/// The index of the planned aim that a ray belongs to.
///
/// Two points can lie on one line from the lidar. The ray then belongs to the one that the tour
/// comes to first, starting from the index `next`.
pub fn matching(aims: &[Aim], ray: Aim, next: usize) -> Option<usize> {
    let in_turn = (next..aims.len()).chain(0..next.min(aims.len()));
    let level = in_turn
        .filter(|&index| (aims[index].elevation_deg - ray.elevation_deg).abs() <= NEAR_BEAM_DEG);
    let near = level
        .map(|index| (index, aims[index].apart_deg(ray)))
        .filter(|&(_, apart_deg)| apart_deg <= NEAR_BEAM_DEG);
    near.reduce(|best, other| if other.1 < best.1 - SAME_BEAM_DEG { other } else { best })
        .map(|(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_a_direction_gives_the_same_aim() {
        let aim = Aim { azimuth_deg: 20.0, elevation_deg: -1.0 };
        assert_eq!([Aim::new(380.0, 359.0), Aim::new(200.0, 181.0)], [aim; 2]);
        assert_eq!(Aim::new(200.0, 170.0), Aim::new(20.0, 10.0));
    }

    #[test]
    fn a_ray_belongs_to_the_nearest_beam_and_among_equals_to_the_next_of_the_tour() {
        let aims =
            [(359.9, 2.0), (0.2, 2.0), (90.0, 3.0), (90.01, 3.0)].map(|(a, e)| Aim::new(a, e));
        assert_eq!(matching(&aims, Aim::new(0.0, 2.0), 1), Some(0));
        assert_eq!(matching(&aims, Aim::new(90.0, 3.0), 2), Some(2));
        assert_eq!(matching(&aims, Aim::new(90.0, 3.0), 3), Some(3));
        assert_eq!(matching(&aims, Aim::new(90.0, 3.5), 0), None);
    }
}
