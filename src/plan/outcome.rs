//! What planning produces. Every export and every panel of the window reads from these.

use std::collections::HashSet;
use std::sync::Arc;

use super::{FEWEST_SAMPLES, RoomToMove, Search};
use crate::geometry::{LonLat, Raster, Xy};
use crate::input::{Layout, VisibilityRecord, WindRose};
use crate::layers::{Layers, PointSets};
use crate::placement::{Lidar, Scene, Tally, Verdict};
use crate::points::{Cover, Point};
use crate::project::Project;
use crate::quality::{Availability, UncertaintyModel};
use crate::site::{Exclusion, Site};
use crate::trajectory::Trajectory;

/// A whole campaign.
#[derive(Debug, Clone)]
pub struct Plan {
    pub analysis: Analysis,
    /// The project's lidars, or the best that the search found where it has none.
    pub design: Design,
    /// Of the design's lidars, in their order.
    pub rooms: Vec<RoomToMove>,
    pub alternatives: Vec<Design>,
    /// `None` where the user placed the lidars.
    pub search: Option<Search>,
    /// For a partner of the first lidar; `None` with no lidar, and from [`super::Planner::judge`].
    pub partner: Option<PartnerLayers>,
}

/// Phases 1 and 2: all that is known before a lidar is placed. Cloning shares the data.
#[derive(Debug, Clone)]
pub struct Analysis {
    /// The settings that all of this follows from.
    pub project: Arc<Project>,
    pub layout: Arc<Layout>,
    pub site: Arc<Site>,
    pub cover: Arc<Cover>,
    pub layers: Arc<Layers>,
    pub climate: Arc<Climate>,
    /// Of the mesh.
    pub centre: LonLat,
    /// The true azimuth of grid north at the centre.
    pub convergence_deg: f64,
    /// The points that no place can measure, by index, each with the limit to blame.
    pub unreachable: Arc<[(usize, String)]>,
    pub warnings: Vec<String>,
}

/// The wind and the air, and the models that follow from them.
#[derive(Debug, Clone)]
pub struct Climate {
    pub rose: Option<WindRose>,
    pub visibility: Option<VisibilityRecord>,
    pub uncertainty: UncertaintyModel,
    /// Only with a visibility record.
    pub availability: Option<Availability>,
    pub warnings: Vec<String>,
}

/// Phases 3 and 4 for one set of lidars.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Design {
    pub name: String,
    /// The points that its verdicts and stops count. A design that is only compared may have others
    /// than the analysis.
    pub cover: Arc<Cover>,
    /// By ascending number.
    pub systems: Vec<System>,
    pub warnings: Vec<String>,
}

/// Lidars that measure together.
#[derive(Debug, Clone, PartialEq)]
pub struct System {
    pub number: u32,
    pub lidars: Vec<Lidar>,
    /// For every point of the design, whichever system it belongs to.
    pub verdicts: Vec<Verdict>,
    /// Through the points that belong to this system.
    pub trajectory: Trajectory,
}

/// Where the partner of one lidar should stand.
#[derive(Debug, Clone, PartialEq)]
pub struct PartnerLayers {
    pub sets: PointSets,
    pub uncertainty_mps: Raster<f32>,
}

/// A design in a few figures, for comparing it with others. Each is `None` where it has no meaning.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Figures {
    pub measured: Tally,
    pub worst_intersection_deg: Option<f64>,
    pub steepest_elevation_deg: Option<f64>,
    pub longest_range_m: Option<f64>,
    pub least_clearance_m: Option<f64>,
    pub mean_uncertainty_mps: Option<f64>,
    /// The most that a measured point lies from a turbine of its own, horizontally and vertically.
    pub farthest_turbine_m: Option<f64>,
    pub greatest_height_difference_m: Option<f64>,
    /// Of the slowest system.
    pub cycle_ms: Option<u64>,
    pub samples_per_10_min: Option<u64>,
}

impl Plan {
    /// Everything that the user should know before trusting the plan.
    pub fn warnings(&self) -> Vec<String> {
        [&self.analysis.warnings, &self.design.warnings].into_iter().flatten().cloned().collect()
    }
}

impl Analysis {
    pub fn points(&self) -> &[Point] {
        &self.cover.points
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene {
            site: &self.site,
            points: self.points(),
            turbines: &self.cover.turbines,
            limits: &self.project.limits,
            placement: &self.project.placement,
            instrument: &self.project.instrument,
            uncertainty: &self.climate.uncertainty,
        }
    }

    /// Whether this is `other`, whatever lidars or names their projects have.
    pub fn is_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.site, &other.site)
            && Arc::ptr_eq(&self.cover, &other.cover)
            && Arc::ptr_eq(&self.climate, &other.climate)
            && (self.project.limits, self.project.instrument)
                == (other.project.limits, other.project.instrument)
            && self.project.placement == other.project.placement
    }

    /// Why no lidar may stand at a place on the mesh, naming the land cover if that is why.
    pub fn exclusion_at(&self, place: Xy) -> Option<String> {
        let exclusion = self.site.exclusion_at(place)?;
        let class = self
            .site
            .land_cover
            .as_ref()
            .filter(|_| exclusion == Exclusion::LandCover)
            .and_then(|cover| cover.class_at(place));
        Some(class.map_or_else(|| exclusion.to_string(), |class| class.name.to_lowercase()))
    }

    /// The credits that the providers of the data ask for.
    pub fn credits(&self) -> impl Iterator<Item = &str> {
        self.site.sources.iter().filter_map(|source| source.credit.as_deref())
    }

    /// The estimated share of the time in which all beams to a point return data. `None` without
    /// a visibility record.
    pub fn availability(&self, verdict: &Verdict) -> Option<f64> {
        // The longest beam fades first, in fog as in very clean air.
        let longest_m =
            verdict.sightings.iter().map(|sighting| sighting.beam.range_m).reduce(f64::max)?;
        Some(self.climate.availability.as_ref()?.share_at(longest_m))
    }
}

impl Design {
    pub fn points(&self) -> &[Point] {
        &self.cover.points
    }

    pub fn measured_points(&self) -> impl Iterator<Item = &Point> {
        self.systems.iter().flat_map(System::measured).map(|(point, _)| &self.points()[point])
    }

    /// How much is measured.
    pub fn tally(&self) -> Tally {
        Tally::of(self.measured_points())
    }

    /// What the first system can measure, the first two together, and so on.
    pub(super) fn growth(&self) -> Vec<Tally> {
        let by_first = |count: usize| {
            let can = |point: usize| {
                self.systems[..count].iter().any(|s| s.verdicts[point].miss.is_none())
            };
            Tally::of(
                (0..self.points().len())
                    .filter(|&point| can(point))
                    .map(|point| &self.points()[point]),
            )
        };
        (1..=self.systems.len()).map(by_first).collect()
    }

    /// Greater for a design that measures more, however its turbines share points: it measures at
    /// all, has enough samples, and then by its required points, its turbines and its other points.
    pub(super) fn merit(&self, required: &[String]) -> impl Ord + use<> {
        let names = self.measured_points().flat_map(|point| {
            point
                .turbines
                .iter()
                .map(|&turbine| &self.cover.turbines[turbine].name)
                .chain([&point.name])
        });
        let names: HashSet<&String> = names.collect();
        (
            !names.is_empty(),
            !self.systems.iter().any(System::is_too_slow),
            required.iter().filter(|name| names.contains(name)).count(),
            self.tally().turbines,
            self.measured_points().filter(|point| point.turbines.is_empty()).count(),
        )
    }

    pub fn lidars(&self) -> impl Iterator<Item = &Lidar> {
        self.systems.iter().flat_map(|system| &system.lidars)
    }

    /// The system that measures a point.
    pub fn system_of(&self, point: usize) -> Option<&System> {
        self.systems.iter().find(|system| system.measures(point))
    }

    /// Why no system measures a point, a line per cause; empty if one does.
    pub fn reasons(&self, point: usize) -> Vec<String> {
        if self.system_of(point).is_some() {
            return Vec::new();
        }
        let reasons_of = |system: &System| {
            let prefix = if self.systems.len() > 1 {
                format!("system {}, ", system.number)
            } else {
                String::new()
            };
            let reasons = system.verdicts[point].reasons(&system.lidars);
            reasons.into_iter().map(move |reason| format!("{prefix}{reason}"))
        };
        self.systems.iter().flat_map(reasons_of).collect()
    }

    pub fn figures(&self) -> Figures {
        let measured = || self.systems.iter().flat_map(System::measured);
        let sightings = || measured().flat_map(|(_, verdict)| &verdict.sightings);
        let speeds: Vec<f64> =
            measured().filter_map(|(_, verdict)| Some(verdict.uncertainty?.speed_mps)).collect();
        let tours = self
            .systems
            .iter()
            .map(|system| &system.trajectory)
            .filter(|tour| !tour.stops.is_empty());
        let slowest = tours.max_by_key(|tour| tour.cycle_ms());
        let offsets = || self.measured_points().filter_map(|point| self.cover.offsets(point));
        Figures {
            measured: self.tally(),
            worst_intersection_deg: measured()
                .filter_map(|(_, verdict)| verdict.intersection_deg)
                .reduce(f64::min),
            steepest_elevation_deg: sightings()
                .map(|seen| seen.beam.elevation_deg.abs())
                .reduce(f64::max),
            longest_range_m: sightings().map(|seen| seen.beam.range_m).reduce(f64::max),
            least_clearance_m: sightings()
                .filter_map(|seen| Some(seen.tightest?.room_m))
                .reduce(f64::min),
            mean_uncertainty_mps: (!speeds.is_empty())
                .then(|| speeds.iter().sum::<f64>() / speeds.len() as f64),
            farthest_turbine_m: offsets().map(|offsets| offsets.distance_m).reduce(f64::max),
            greatest_height_difference_m: offsets()
                .map(|offsets| offsets.height_difference_m)
                .reduce(f64::max),
            cycle_ms: slowest.map(Trajectory::cycle_ms),
            samples_per_10_min: slowest.map(Trajectory::samples_per_10_min),
        }
    }
}

impl System {
    /// Whether it gets too few samples for a ten-minute mean.
    pub fn is_too_slow(&self) -> bool {
        !self.trajectory.stops.is_empty() && self.trajectory.samples_per_10_min() < FEWEST_SAMPLES
    }

    /// Whether the point belongs to this system.
    pub fn measures(&self, point: usize) -> bool {
        self.trajectory.stops.iter().any(|stop| stop.point == point)
    }

    /// The points that belong to this system, in the order of the tour.
    pub fn measured(&self) -> impl Iterator<Item = (usize, &Verdict)> {
        self.trajectory.stops.iter().map(|stop| (stop.point, &self.verdicts[stop.point]))
    }
}
