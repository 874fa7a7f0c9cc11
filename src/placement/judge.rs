//! Judging lidars at their exact positions, by the exact sight line.

use std::cell::Cell;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::beneath::Beneath;
use super::{Fault, Lidar, Miss, Pinch, Scene, Sighting, Verdict};
use crate::error::{Error, Result};
use crate::geometry::{Beam, Xyz};
use crate::layers::{Rules, Screen, SightLine};
use crate::points::Point;
use crate::project::{self, North};
use crate::quality::BeamVector;

/// Mount heights are advised in steps of this size.
const MOUNT_STEP_M: f64 = 0.1;
/// More room under a beam than this is no better, so a search does not ask how much it is.
const AMPLE_ROOM_M: f64 = 10.0;
/// The work, in the units of a search's budget, of starting on a beam and of judging one place under
/// it; and of a stretch of fine pixels that is passed by, and of one that is read.
const BEAM_WORK: u64 = 300;
const PLACE_WORK: u64 = 35;
const STRETCH_WORK: [u64; 2] = [400, 8000];

/// What is asked about a beam's passage.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    /// Only whether it has a fault.
    Passes,
    /// If it has none, also its least room, up to an ample amount.
    Room,
    Everything,
}

/// How a beam passes over the ground.
struct Passage {
    faults: Vec<Fault>,
    tightest: Option<Pinch>,
    /// How far the lidar must rise to pass every screen.
    lift_m: f64,
}

impl Scene<'_> {
    /// Puts a lidar of the project on the ground.
    pub fn stand(&self, lidar: &project::Lidar) -> Result<Lidar> {
        let place = lidar.xy();
        let ground_m = self.site.ground_z(place);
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
    #[cfg(any(test, feature = "bench"))]
    pub fn lidar_at(&self, place: crate::geometry::Xy) -> Result<Lidar> {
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
        self.points.par_iter().map(|point| self.verdict(lidars, point)).collect()
    }

    fn verdict(&self, lidars: &[Lidar], point: &Point) -> Verdict {
        let sightings: Vec<Sighting> =
            lidars.iter().map(|lidar| self.sight(lidar, point.position)).collect();
        let beams: Vec<Beam> = sightings.iter().map(|sighting| sighting.beam).collect();
        let vectors: Vec<BeamVector> =
            lidars.iter().map(|lidar| self.aim(lidar.position, point)).collect();
        let intersection_deg = super::pair::pairs(&beams)
            .map(|(first, second)| first.intersection_deg(second))
            .reduce(f64::max);

        let rule = self.pair_rule();
        let miss = if sightings.is_empty() || !sightings.iter().all(Sighting::reaches) {
            Some(Miss::NotReached)
        } else if let Some(angle_deg) = intersection_deg.filter(|_| !rule.intersect(&vectors)) {
            Some(Miss::PoorIntersection { angle_deg, limit_deg: self.limits.min_intersection_deg })
        } else {
            rule.too_uncertain(&vectors, point.height_m)
        };
        let uncertainty = self.uncertainty.estimate(&beams, point.height_m);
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

    /// The room under the beam where it has least, up to an ample amount; `None` if the lidar does
    /// not reach the point. It is quicker than [`Self::sight`], and agrees with it.
    pub(super) fn room_m(&self, lidar: &Lidar, point: Xyz) -> Option<f64> {
        self.probe(lidar, point, Question::Room, &mut 0)
    }

    pub(super) fn reaches(&self, lidar: &Lidar, point: Xyz) -> bool {
        self.probe(lidar, point, Question::Passes, &mut 0).is_some()
    }

    /// As [`Self::room_m`], adding to `work`. The room is exact only if the question is about it.
    pub(super) fn probe(
        &self,
        lidar: &Lidar,
        point: Xyz,
        question: Question,
        work: &mut u64,
    ) -> Option<f64> {
        let line = self.sight_line(lidar, point);
        *work += BEAM_WORK;
        if self.pointing_faults(lidar, line.beam()).next().is_some() {
            return None;
        }
        let Passage { faults, tightest, .. } = self.passage(lidar, line, question, work);
        let room_m = tightest.map_or(AMPLE_ROOM_M, |pinch| pinch.room_m.min(AMPLE_ROOM_M));
        faults.is_empty().then_some(room_m)
    }

    /// A beam with less room than this may be blocked, for all that the terrain model knows.
    pub fn doubtful_room_m(&self) -> f64 {
        if self.site.grid().cell_m <= 10.0 { 1.0 } else { 2.0 }
    }

    pub(super) fn sight_line(&self, lidar: &Lidar, point: Xyz) -> SightLine {
        SightLine { lidar: lidar.position, point, curvature: self.limits.curvature() }
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = Rules> {
        Rules::all(self.limits, self.instrument.mount_height_m)
    }

    /// The sighting, and how far the lidar must rise to clear the ground and flatten its beam.
    fn trace(&self, lidar: &Lidar, point: Xyz) -> (Sighting, f64) {
        let line = self.sight_line(lidar, point);
        let beam = line.beam();
        let mut faults: Vec<Fault> = self.pointing_faults(lidar, beam).collect();
        if line.length_m() > self.limits.range_m {
            return (Sighting { beam, faults, tightest: None, mount_needed_m: None }, 0.0);
        }
        let slope = |angle_deg: f64| angle_deg.to_radians().tan();
        let to_flatten_m =
            line.length_m() * (slope(beam.elevation_deg) - slope(self.limits.max_elevation_deg));
        let Passage { faults: below, tightest, lift_m } =
            self.passage(lidar, line, Question::Everything, &mut 0);
        faults.extend(below);
        (Sighting { beam, faults, tightest, mount_needed_m: None }, lift_m.max(to_flatten_m))
    }

    fn pointing_faults(&self, lidar: &Lidar, beam: Beam) -> impl Iterator<Item = Fault> {
        let breaches = self.rules().filter_map(move |rules| rules.formula()?.breach(beam));
        let beyond_end_stops = (self.instrument.azimuth_range_deg)
            .map(|_| lidar.shown_beam(beam).azimuth_deg)
            .filter(|&azimuth_deg| self.instrument.head_azimuth_deg(azimuth_deg).is_none())
            .map(|azimuth_deg| Fault::BeyondEndStops { azimuth_deg });
        breaches.map(Fault::Beyond).chain(beyond_end_stops)
    }

    /// Unless everything is asked, it stops at the first fault.
    fn passage(
        &self,
        lidar: &Lidar,
        line: SightLine,
        question: Question,
        work: &mut u64,
    ) -> Passage {
        let ample_m = match question {
            Question::Passes => 0.0,
            Question::Room => AMPLE_ROOM_M,
            Question::Everything => f64::INFINITY,
        };
        let mut lows: Vec<Low> = self.rules().flat_map(Rules::screens).map(Low::over).collect();
        let margins_m = lows.iter().filter_map(|low| Some(low.screen.margin()?.height_m));
        let widest_margin_m = margins_m.fold(0.0, f64::max);
        let at_feet_m = lidar.mount_height_m.unwrap_or(0.0).max(0.0);
        let (least_room_m, mut lift_m, mut unknown_from_m) =
            (Cell::new(ample_m), 0.0, f64::INFINITY);

        let fine_work = Cell::new(0);
        let matters = |room_m: f64| {
            let matters = room_m <= least_room_m.get().max(widest_margin_m);
            fine_work.set(fine_work.get() + STRETCH_WORK[usize::from(matters)]);
            matters
        };
        let after_fault = if question == Question::Everything {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        };
        let _ = self.beneath(line, matters).try_for_each(|place| {
            *work += PLACE_WORK;
            if place.top_z.is_nan() {
                unknown_from_m = unknown_from_m.min(place.distance_m);
                return after_fault;
            }
            for low in &mut lows {
                let Some(top_z) = place.top_of(low.screen, self.site) else { continue };
                let room_m = place.beam_z - top_z;
                if low.screen == Screen::Topography {
                    // Every beam starts at the mount's height, which says nothing about this one.
                    if place.distance_m <= self.limits.fence_radius_m && room_m > at_feet_m / 2.0 {
                        continue;
                    }
                    least_room_m.set(least_room_m.get().min(room_m));
                }
                if room_m < 0.0 {
                    lift_m = f64::max(lift_m, -room_m / (1.0 - place.share));
                }
                if room_m < low.room_m {
                    (low.place, low.room_m) = (Some(place), room_m);
                    if low.fails() {
                        after_fault?;
                    }
                }
            }
            ControlFlow::Continue(())
        });
        *work += fine_work.get();

        let pinch = |low: &Low| Some(low.place?.pinch(low.room_m, self.site));
        let on_ground = lows.iter().find(|low| low.screen == Screen::Topography);
        let is_blocked = on_ground.is_some_and(Low::fails);
        let unknown = unknown_from_m.is_finite().then_some(unknown_from_m);
        // Of a beam that is blocked, it is no news that it lacks its margins.
        let too_low = (lows.iter())
            .filter(|low| low.fails() && !(is_blocked && low.screen.margin().is_some()))
            .filter_map(|low| Some(Fault::TooLow(low.screen, pinch(low)?)));
        let faults = unknown.map(|distance_m| Fault::UnknownGround { distance_m });
        let faults = faults.into_iter().chain(too_low).collect();
        Passage { faults, tightest: on_ground.and_then(pinch), lift_m }
    }
}

/// Where a beam has least room over one screen so far.
struct Low {
    screen: Screen,
    place: Option<Beneath>,
    room_m: f64,
}

impl Low {
    fn over(screen: Screen) -> Self {
        Self { screen, place: None, room_m: f64::INFINITY }
    }

    fn fails(&self) -> bool {
        !self.screen.is_cleared_by(self.room_m)
    }
}
