//! No lidar ends up exactly where it was planned: what still holds when one stands a little off.

use super::{Lidar, Scene};
use crate::geometry::{Xy, Xyz};
use crate::points::Point;
use crate::project;
use crate::quality::BeamVector;

/// Each with its share of east and north.
const COMPASS: [(&str, [f64; 2]); 4] =
    [("north", [0.0, 1.0]), ("east", [1.0, 0.0]), ("south", [0.0, -1.0]), ("west", [-1.0, 0.0])];

/// A lidar, and the same lidar some way off in each direction in which it may stand there.
#[derive(Debug, Clone)]
pub struct Stance {
    pub lidar: Lidar,
    distance_m: f64,
    shifted: Vec<(&'static str, Lidar)>,
}

/// One lidar of a system standing off its place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shift {
    /// Its index in the system.
    pub lidar: usize,
    pub distance_m: f64,
    pub direction: &'static str,
}

impl Shift {
    /// Such as "ws1 stands 30 m to the north".
    pub fn in_words(&self, lidars: &[Lidar]) -> String {
        let Self { lidar, distance_m, direction } = *self;
        format!("{} stands {distance_m} m to the {direction}", lidars[lidar].name)
    }
}

impl Stance {
    /// Whether a lidar may stand in all four directions.
    pub(super) fn has_ground_all_round(&self) -> bool {
        self.distance_m == 0.0 || self.shifted.len() == COMPASS.len()
    }

    /// The lidar in its place, then off it.
    pub(super) fn lidars(&self) -> impl Iterator<Item = &Lidar> {
        std::iter::once(&self.lidar).chain(self.shifted.iter().map(|(_, lidar)| lidar))
    }
}

impl Scene<'_> {
    /// The tolerance is for a lidar that is still only a plan. One that the user placed, moved or
    /// surveyed is judged exactly where it stands.
    pub fn tolerance_m(&self, lidar: &project::Lidar) -> f64 {
        if lidar.planned == Some(lidar.xy()) { self.placement.tolerance_m } else { 0.0 }
    }

    /// With a distance of 0, the lidar stands exactly in its place.
    pub fn stance(&self, lidar: &Lidar, distance_m: f64) -> Stance {
        let Xyz { x, y, .. } = lidar.position;
        let shift = |(direction, [east, north]): (&'static str, [f64; 2])| {
            let place = Xy::new(x + east * distance_m, y + north * distance_m);
            Some((direction, self.moved(lidar, place)?))
        };
        let shifted = COMPASS.into_iter().filter(|_| distance_m > 0.0).filter_map(shift).collect();
        Stance { lidar: lidar.clone(), distance_m, shifted }
    }

    /// The same lidar on the same mount at another place; `None` where none may stand.
    pub(super) fn moved(&self, lidar: &Lidar, place: Xy) -> Option<Lidar> {
        // A surveyed height may lie under the model's ground, and is then no mount.
        let mount_m = lidar.mount_height_m.filter(|&mount_m| mount_m >= 0.0);
        let mount_m = mount_m.unwrap_or(self.instrument.mount_height_m);
        let position = place.with_z(self.site.ground_z(place)? + mount_m);
        (self.site.exclusion_at(place).is_none()).then(|| Lidar {
            position,
            mount_height_m: Some(mount_m),
            ..lidar.clone()
        })
    }

    /// The first shift that loses a point which the lidars measure in their places.
    pub fn losing_shift(&self, system: &[&Stance], point: &Point) -> Option<Shift> {
        self.shift_that_fails(system, point, |lidar| self.reaches(lidar, point.position))
    }

    /// The first shift with which the lidar fails `reaches`, or the beams fail together.
    pub(super) fn shift_that_fails(
        &self,
        system: &[&Stance],
        point: &Point,
        reaches: impl Fn(&Lidar) -> bool,
    ) -> Option<Shift> {
        if system.iter().all(|stance| stance.shifted.is_empty()) {
            return None;
        }
        let (rule, mut beams) = (self.pair_rule(), self.beams_of(system, point));
        for (index, stance) in system.iter().enumerate() {
            let in_place = beams[index];
            for (direction, lidar) in &stance.shifted {
                beams[index] = self.aim(lidar.position, point);
                if !(rule.holds(&beams, point.height_m) && reaches(lidar)) {
                    return Some(Shift { lidar: index, distance_m: stance.distance_m, direction });
                }
            }
            beams[index] = in_place;
        }
        None
    }

    /// If the system measures a point, also with each shift: the least room under its beams.
    pub(super) fn room_if_held_m(&self, system: &[&Stance], point: &Point) -> Option<f64> {
        let is_near = |stance: &&Stance| {
            stance.lidar.position.xy().distance_m(point.position.xy()) <= self.limits.range_m
        };
        if !system.iter().all(is_near)
            || !self.pair_rule().holds(&self.beams_of(system, point), point.height_m)
        {
            return None;
        }
        let rooms_m = system.iter().map(|stance| self.room_m(&stance.lidar, point.position));
        let room_m =
            rooms_m.into_iter().try_fold(f64::INFINITY, |least, own| Some(least.min(own?)))?;
        self.losing_shift(system, point).is_none().then_some(room_m)
    }

    fn beams_of(&self, system: &[&Stance], point: &Point) -> Vec<BeamVector> {
        system.iter().map(|stance| self.aim(stance.lidar.position, point)).collect()
    }
}
