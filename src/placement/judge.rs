//! Judging lidars at their exact positions, by the exact sight line.

use rayon::prelude::*;

use super::{Fault, Lidar, Miss, Pinch, Scene, Sighting, Verdict};
use crate::error::{Error, Result};
use crate::geometry::{Beam, Xy, Xyz};
use crate::layers::{Crossing, SightLine};
use crate::project::{self, North};
use crate::site::Surface;

/// Mount heights are advised in steps of this size.
const MOUNT_STEP_M: f64 = 0.1;

impl Scene<'_> {
    /// Puts a lidar of the project on the ground.
    pub fn stand(&self, lidar: &project::Lidar) -> Result<Lidar> {
        let place = lidar.xy();
        let ground_m = self.site.orography.bilinear(place);
        let mount_m = lidar.mount_height_m.unwrap_or(self.instrument.mount_height_m);
        let z = lidar.z.or(ground_m.map(|ground_m| ground_m + mount_m)).ok_or_else(|| {
            Error::new(
                format!(
                    "the height of the ground under lidar {} at {place} is unknown",
                    lidar.name
                ),
                format!(
                    "check that x and y are in {}, move the lidar, or give its z",
                    self.site.crs
                ),
            )
        })?;
        let convergence_deg = self.site.crs.convergence_deg(place)?;
        Ok(Lidar {
            name: lidar.name.clone(),
            position: place.with_z(z),
            mount_height_m: ground_m.map(|ground_m| z - ground_m),
            convergence_deg,
            north_azimuth_deg: self.north_azimuth_deg(convergence_deg),
            pointing: lidar.pointing(),
            access_distance_m: self.site.access_distance_m(place),
        })
    }

    /// A nameless lidar on the usual mount.
    pub fn lidar_at(&self, place: Xy) -> Result<Lidar> {
        self.stand(&project::Lidar::new(String::new(), place, 1))
    }

    /// The grid azimuth of the project's north.
    pub(super) fn north_azimuth_deg(&self, convergence_deg: f64) -> f64 {
        match self.instrument.north {
            North::Grid => 0.0,
            North::True => -convergence_deg,
        }
    }

    /// What a system of these lidars makes of each point.
    pub fn judge(&self, lidars: &[Lidar]) -> Vec<Verdict> {
        let verdict = |point: &crate::points::Point| {
            let sightings = lidars.iter().map(|lidar| self.sight(lidar, point.position)).collect();
            self.verdict(sightings, point.height_m)
        };
        self.points.par_iter().map(verdict).collect()
    }

    fn verdict(&self, sightings: Vec<Sighting>, height_m: f64) -> Verdict {
        let beams: Vec<Beam> = sightings.iter().map(|sighting| sighting.beam).collect();
        let pairs =
            (0..beams.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let intersection_deg = pairs
            .map(|(first, second)| beams[first].intersection_deg(beams[second]))
            .reduce(f64::max);
        let uncertainty = self.uncertainty.estimate(&beams, height_m);

        let limit_deg = self.limits.min_intersection_deg;
        let miss = if sightings.is_empty() || !sightings.iter().all(Sighting::reaches) {
            Some(Miss::NotReached)
        } else if let Some(angle_deg) = intersection_deg.filter(|&angle_deg| angle_deg < limit_deg)
        {
            Some(Miss::PoorIntersection { angle_deg, limit_deg })
        } else if let (Some(limit_mps), Some(_)) =
            (self.limits.max_uncertainty_mps, intersection_deg)
        {
            let speed_mps = uncertainty.map_or(f64::INFINITY, |uncertainty| uncertainty.speed_mps);
            (speed_mps > limit_mps).then_some(Miss::TooUncertain { speed_mps, limit_mps })
        } else {
            None
        };
        Verdict { sightings, intersection_deg, uncertainty, miss }
    }

    /// One lidar's view of one point.
    pub fn sight(&self, lidar: &Lidar, point: Xyz) -> Sighting {
        let (mut sighting, lift_m) = self.trace(lidar, point);
        if !sighting.reaches()
            && lift_m > 0.0
            && let Some(mount_m) = lidar.mount_height_m
        {
            let needed_m = (((mount_m + lift_m) / MOUNT_STEP_M).floor() + 1.0) * MOUNT_STEP_M;
            let mut raised = lidar.clone();
            raised.position.z += needed_m - mount_m;
            // Raising cures one fault and may cause another: a beam that now looks down too steeply.
            sighting.mount_needed_m = self.trace(&raised, point).0.reaches().then_some(needed_m);
        }
        sighting
    }

    /// The sighting, and how far the lidar must rise to clear the ground and flatten its beam.
    fn trace(&self, lidar: &Lidar, point: Xyz) -> (Sighting, f64) {
        let line = SightLine { lidar: lidar.position, point, curvature: self.limits.curvature() };
        let beam = Beam::between(line.lidar, point, line.curvature);
        let mut faults = self.pointing_faults(lidar, beam);
        if line.length_m() > self.limits.range_m {
            return (Sighting { beam, faults, tightest: None, mount_needed_m: None }, 0.0);
        }

        let slope = |angle_deg: f64| angle_deg.to_radians().tan();
        let mut lift_m =
            line.length_m() * (slope(beam.elevation_deg) - slope(self.limits.max_elevation_deg));
        let at_feet_m = lidar.mount_height_m.unwrap_or(0.0).max(0.0);
        let (mut clear, mut margin, mut eyes) =
            (Least::default(), Least::default(), Least::default());
        let mut unknown_from_m = f64::INFINITY;
        for crossing in line.crossings(self.site.grid()) {
            let room_m = crossing.beam_z - crossing.value(&self.site.topography);
            if room_m.is_nan() {
                unknown_from_m = unknown_from_m.min(crossing.distance_m);
                continue;
            }
            let mut note = |least: &mut Least, room_m: f64| {
                lift_m = lift_m.max(-room_m / (1.0 - crossing.share));
                least.keep_lower(crossing, room_m);
            };
            // Every beam starts at the mount's height, which says nothing about this one.
            if crossing.distance_m > self.limits.fence_radius_m || room_m <= at_feet_m / 2.0 {
                note(&mut clear, room_m);
            }
            if let Some(floor_z) = self.clearance_floor_z(&crossing) {
                note(&mut margin, crossing.beam_z - floor_z);
            }
            if let Some(floor_z) = self.eye_safe_floor_z(&crossing) {
                note(&mut eyes, crossing.beam_z - floor_z);
            }
        }

        let [tightest, margin, eyes] = [clear, margin, eyes].map(|least| self.pinch(least));
        if unknown_from_m.is_finite() {
            faults.push(Fault::UnknownGround { distance_m: unknown_from_m });
        }
        if let Some(blocked) = tightest.filter(|pinch| pinch.room_m <= 0.0) {
            faults.push(Fault::Blocked(blocked));
        } else {
            faults.extend(margin.filter(|pinch| pinch.room_m < 0.0).map(Fault::Clearance));
            faults.extend(eyes.filter(|pinch| pinch.room_m < 0.0).map(Fault::EyeSafety));
        }
        (Sighting { beam, faults, tightest, mount_needed_m: None }, lift_m)
    }

    fn pointing_faults(&self, lidar: &Lidar, beam: Beam) -> Vec<Fault> {
        let Beam { elevation_deg, range_m, .. } = beam;
        let limits = self.limits;
        let mut faults = Vec::new();
        if range_m > limits.range_m {
            faults.push(Fault::TooFar { range_m, limit_m: limits.range_m });
        }
        if range_m < limits.min_range_m {
            faults.push(Fault::TooNear { range_m, limit_m: limits.min_range_m });
        }
        if elevation_deg.abs() > limits.max_elevation_deg {
            faults.push(Fault::TooSteep { elevation_deg, limit_deg: limits.max_elevation_deg });
        }
        let azimuth_deg = lidar.shown_beam(beam).azimuth_deg;
        if self.instrument.head_azimuth_deg(azimuth_deg).is_none() {
            faults.push(Fault::BeyondEndStops { azimuth_deg });
        }
        faults
    }

    /// The lowest that the clearance margin lets the beam be here, where it applies.
    pub(super) fn clearance_floor_z(&self, crossing: &Crossing) -> Option<f64> {
        let margin_m = self.limits.clearance_m?;
        (crossing.distance_m > self.limits.fence_radius_m)
            .then(|| crossing.value(&self.site.topography) + margin_m)
    }

    /// The lowest that is safe for eyes here, where people can stand.
    pub(super) fn eye_safe_floor_z(&self, crossing: &Crossing) -> Option<f64> {
        let height_m = self.limits.eye_safe_height_m?;
        let on_land = self.site.surface.at(crossing.position) != Some(Surface::Water);
        (on_land && crossing.distance_m > self.limits.fence_radius_m)
            .then(|| crossing.value(&self.site.orography) + height_m)
    }

    fn pinch(&self, least: Least) -> Option<Pinch> {
        let (crossing, room_m) = least.0?;
        let Crossing { position, distance_m, .. } = crossing;
        Some(Pinch { position, distance_m, room_m, surface: self.surface_under(&crossing) })
    }

    /// What is to blame at a crossing, which lies between two cells: the ground if the beam is in
    /// it, else whatever stands taller on it.
    fn surface_under(&self, crossing: &Crossing) -> Surface {
        let site = self.site;
        let own = site.surface.at(crossing.position).unwrap_or(Surface::Ground);
        if crossing.beam_z <= crossing.value(&site.orography) || crossing.value(&site.canopy) <= 0.0
        {
            return if own == Surface::Water { own } else { Surface::Ground };
        }
        let (Xy { x, y }, reach_m) = (crossing.position, site.grid().cell_m * 0.499);
        [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]
            .into_iter()
            .filter_map(|(east, north)| {
                site.grid().cell_at(Xy::new(x + east * reach_m, y + north * reach_m))
            })
            .max_by(|&a, &b| site.canopy[a].total_cmp(&site.canopy[b]))
            .map_or(own, |cell| site.surface[cell])
    }
}

/// The crossing with the least room so far, and that room.
#[derive(Clone, Copy, Default)]
struct Least(Option<(Crossing, f64)>);

impl Least {
    fn keep_lower(&mut self, crossing: Crossing, room_m: f64) {
        if self.0.is_none_or(|(_, least_m)| room_m < least_m) {
            self.0 = Some((crossing, room_m));
        }
    }
}
