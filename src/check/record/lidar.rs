//! What all the rays of one lidar add up to.

use super::beam::{BeamRecord, Filter};
use super::directions::{Direction, Directions};
use super::signal::SignalByRange;
use super::timing::{Cycles, Stretch, Timeline};
use crate::check::planned::{Aim, PlannedBeam, matching};
use crate::check::statistics::share;
use crate::error::Result;
use crate::geometry::Xy;
use crate::measured::{Account, Make, Ray};
use crate::placement::Lidar;
use crate::plan::{Plan, System};
use crate::project::Model;
use crate::statistics::median;

#[derive(Debug, Clone)]
pub struct LidarRecord {
    pub lidar: Lidar,
    pub system: u32,
    /// What wrote the logs, and what was read and left out of them.
    pub make: Make,
    pub account: Account,
    /// Where its own GPS puts it.
    pub gps_position: Option<Xy>,
    pub filter: Filter,
    /// Whether the lidar keeps to the plan's times, in step with its partners. Others run
    /// through their beams as fast as they can.
    pub keeps_time: bool,
    pub planned_cycle_s: f64,
    /// In the order of the tour.
    pub beams: Vec<BeamRecord>,
    pub directions: Directions,
    /// Of all rays, and of those along a planned beam.
    pub logged: Timeline,
    pub on_plan: Timeline,
    cycles: Cycles,
    /// A visit is one ray, or several on end along the same beam.
    visits: u64,
    aims: Vec<Aim>,
    stops: Vec<StopRecord>,
    /// The beam of the latest ray that had one, and whether the head is still there.
    latest: Option<usize>,
    has_left: bool,
}

/// How the head came to one beam and left it.
#[derive(Debug, Clone, Copy, Default)]
struct StopRecord {
    /// When the latest visit began.
    arrival_s: Option<f64>,
    /// The moves on to another planned beam, and those of them to the next of the tour.
    departures: u64,
    in_turn: u64,
}

impl LidarRecord {
    /// For the lidar at `place` in a system, before its first ray.
    pub fn new(plan: &Plan, system: &System, place: usize, make: Make) -> Result<Self> {
        let project = &plan.analysis.project;
        let keeps_time = match make {
            Make::WindScanner => true,
            Make::Unknown => project.instrument.model == Model::Windscanner,
            _ => false,
        };
        let window_db = project.checking.cnr_window_db(&make.cnr_window_db())?;
        let planned = PlannedBeam::all(plan, system, place);
        let planned_cycle_s = system.trajectory.cycle_ms() as f64 / 1e3;
        Ok(Self {
            lidar: system.lidars[place].clone(),
            system: system.number,
            make,
            account: Account::default(),
            gps_position: None,
            filter: Filter { window_db, places_gates: keeps_time },
            keeps_time,
            planned_cycle_s,
            directions: Directions::default(),
            logged: Timeline::new(planned_cycle_s),
            on_plan: Timeline::new(planned_cycle_s),
            cycles: Cycles::default(),
            visits: 0,
            aims: planned.iter().map(|beam| beam.aim).collect(),
            stops: vec![StopRecord::default(); planned.len()],
            beams: planned.into_iter().map(BeamRecord::new).collect(),
            latest: None,
            has_left: true,
        })
    }

    pub fn name(&self) -> &str {
        &self.lidar.name
    }

    /// Takes the rays in the order of their time.
    pub fn add(&mut self, mut ray: Ray) {
        let aim = Aim::new(ray.azimuth_deg, ray.elevation_deg);
        self.logged.add(ray.end_s);
        self.directions.add(aim);
        let next = self.latest.map_or(0, |latest| (latest + 1) % self.aims.len());
        let Some(index) = matching(&self.aims, aim, next) else {
            self.has_left = true;
            return;
        };
        self.on_plan.add(ray.end_s);
        if let Some(latest) = self.latest.filter(|&latest| latest != index) {
            self.stops[latest].departures += 1;
            self.stops[latest].in_turn += u64::from(index == next);
            self.has_left = true;
        }
        if self.has_left || self.aims.len() == 1 {
            self.visits += 1;
            if let Some(last_s) = self.stops[index].arrival_s.replace(ray.end_s) {
                self.cycles.add(ray.end_s - last_s);
            }
        }
        (self.latest, self.has_left) = (Some(index), false);

        if !ray.gates.is_sorted_by(|a, b| a.range_m <= b.range_m) {
            ray.gates.sort_by(|a, b| a.range_m.total_cmp(&b.range_m));
        }
        self.beams[index].add(ray.end_s, aim, &ray.gates, &self.filter);
    }

    /// The median time between two visits of a beam.
    pub fn cycle_s(&self) -> Option<f64> {
        self.cycles.median_s()
    }

    /// Whether the head goes through the beams in another order than the plan's. Lost rays and
    /// restarts break the order too, but not at the same beams cycle after cycle.
    pub fn has_other_order(&self) -> bool {
        let is_habit = |stop: &&StopRecord| {
            stop.departures >= 3 && share(stop.in_turn, stop.departures) < 0.25
        };
        self.stops.iter().filter(is_habit).count() >= 2
    }

    /// The rays that a beam usually had.
    pub fn usual_rays(&self) -> f64 {
        let seen = self.beams.iter().filter(|beam| beam.rays > 0);
        median(seen.map(|beam| beam.rays as f64)).unwrap_or(0.0)
    }

    /// Those of the directions `seen` that the lidar visits about as often as its beams, though
    /// the plan does not have them.
    pub fn strays(&self, seen: &[Direction]) -> Vec<Direction> {
        let often = self.usual_rays() / 2.0;
        let frequent = seen.iter().copied().filter(|seen| seen.rays as f64 >= often);
        frequent.filter(|seen| matching(&self.aims, seen.aim, 0).is_none()).collect()
    }

    /// The rays that a beam would have had, if the lidar had kept to its tour throughout `span`.
    pub fn possible_rays(&self, beam: &BeamRecord, span: Stretch) -> f64 {
        let cycle_s = self.cycle_s().unwrap_or(self.planned_cycle_s);
        // A lidar that runs freely, and is quicker than planned, may rest without loss.
        let cycle_s = if self.keeps_time { cycle_s } else { cycle_s.max(self.planned_cycle_s) };
        let per_visit = (self.on_plan.rays as f64 / self.visits.max(1) as f64).round();
        let cycles = (span.length_s() / cycle_s).floor().max(1.0);
        (cycles * per_visit).max(beam.rays as f64)
    }

    /// The share of its possible rays, from the lidar's first ray to its last, that gave a sample.
    pub fn availability(&self, beam: &BeamRecord) -> f64 {
        let possible = self.logged.span.map_or(0.0, |span| self.possible_rays(beam, span));
        share(beam.samples, possible.round() as u64)
    }

    /// Whether a beam has no signal at its point, where most other beams have some at that range.
    pub fn is_cut_short(&self, beam: &BeamRecord) -> bool {
        let range_m = beam.planned.on_grid.range_m;
        let others = self.beams.iter().filter(|other| other.planned.point != beam.planned.point);
        share(beam.weak, beam.rays) > 0.5
            && median(others.filter_map(|other| other.signal.share_at(range_m))) >= Some(0.8)
    }

    /// Of all beams together, but for those that something stands in.
    pub fn signal(&self) -> SignalByRange {
        let mut signal = SignalByRange::default();
        let open =
            self.beams.iter().filter(|beam| beam.blocker().is_none() && !self.is_cut_short(beam));
        open.for_each(|beam| signal.merge(&beam.signal));
        signal
    }

    pub fn beam_to(&self, point: &str) -> Option<&BeamRecord> {
        self.beams.iter().find(|beam| beam.planned.point_name == point)
    }
}
