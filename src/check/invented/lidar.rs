//! An invented lidar that runs its plan exactly.

use std::ops::Range;

use super::air::Air;
use crate::error::Result;
use crate::geometry::{Beam, LonLat};
use crate::measured::{Gate, Ray};
use crate::plan::{Plan, System};

/// The CNR at the lidar's range, and that of noise alone.
const THRESHOLD_DB: f64 = -27.0;
const NOISE_DB: f64 = -31.0;
/// The signal is no stronger at a nearer range.
const FOCUS_M: f64 = 600.0;
/// A hard target gives this CNR, which falls to that of the air within about this distance.
const ECHO_DB: f64 = 10.0;
const PULSE_M: f64 = 70.0;

#[derive(Debug, Clone, PartialEq)]
pub struct InventedLidar {
    pub air: Air,
    /// When its first cycle begins.
    pub start_s: f64,
    pub cycle_s: f64,
    pub stares: Vec<InventedStare>,
    pub gates_m: Vec<f32>,
    /// Where the signal fades in usual air.
    pub range_m: f64,
    /// The standard deviation of a radial speed.
    pub noise_mps: f64,
    /// The share of the rays that hold only noise, and of the gates with a wild speed at a good CNR.
    pub dropouts: f64,
    pub spikes: f64,
    /// True north as east and north on the grid.
    north: [f64; 2],
    seed: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct InventedStare {
    pub point: usize,
    pub shown: Beam,
    pub on_grid: Beam,
    /// From the start of the cycle.
    pub time_s: Range<f64>,
    pub hard_target_m: Option<f64>,
}

impl InventedLidar {
    /// The lidar at `place` in a system, with about `gates` gates and signal at all its points.
    pub fn new(plan: &Plan, system: &System, place: usize, air: Air, gates: u16) -> Result<Self> {
        let (tour, lidar) = (&system.trajectory, &system.lidars[place]);
        let mut clock_s = 0.0;
        let stares: Vec<InventedStare> = (tour.stops.iter())
            .map(|stop| {
                let from_s = clock_s;
                clock_s += (stop.move_ms + tour.dwell_ms) as f64 / 1e3;
                InventedStare {
                    point: stop.point,
                    shown: stop.beams[place],
                    on_grid: lidar.grid_beam(stop.beams[place]),
                    time_s: from_s..clock_s,
                    hard_target_m: None,
                }
            })
            .collect();
        let targets_m = || stares.iter().map(|stare| stare.shown.range_m);
        let range_m = 1.3 * targets_m().fold(FOCUS_M, f64::max);
        let spread_m = (1..=gates).map(|gate| 1.3 * range_m * f64::from(gate) / f64::from(gates));
        let mut gates_m: Vec<f32> = targets_m().chain(spread_m).map(|m| m.round() as f32).collect();
        gates_m.sort_by(f32::total_cmp);

        let (crs, here) = (&plan.analysis.site.crs, plan.analysis.centre);
        let (from, to) = (crs.xy(here)?, crs.xy(LonLat { lat_deg: here.lat_deg + 1e-3, ..here })?);
        Ok(Self {
            air,
            start_s: super::START_S,
            cycle_s: tour.cycle_ms() as f64 / 1e3,
            stares,
            gates_m,
            range_m,
            noise_mps: 0.1,
            dropouts: 0.0,
            spikes: 0.0,
            north: [to.x - from.x, to.y - from.y].map(|part| part / from.distance_m(to)),
            seed: air.seed ^ (u64::from(system.number) << 48) ^ ((place as u64) << 44),
        })
    }

    /// The rays that end within a stretch of time, each with its number. They do not depend on
    /// how time is cut into stretches.
    pub fn rays(&self, time_s: Range<f64>) -> impl Iterator<Item = (u64, Ray)> + use<'_> {
        let cycles = |time_s: f64| ((time_s - self.start_s) / self.cycle_s).max(0.0) as u64;
        let stares = self.stares.len() as u64;
        let numbers =
            cycles(time_s.start).saturating_sub(1) * stares..(cycles(time_s.end) + 1) * stares;
        numbers.filter_map(move |number| {
            let stare = &self.stares[(number % stares) as usize];
            let cycle_start_s = self.start_s + (number / stares) as f64 * self.cycle_s;
            let is_within = time_s.contains(&(cycle_start_s + stare.time_s.end));
            is_within.then(|| (number, self.ray(stare, cycle_start_s, number)))
        })
    }

    fn ray(&self, stare: &InventedStare, cycle_start_s: f64, number: u64) -> Ray {
        let mut random = fastrand::Rng::with_seed(self.seed ^ number).fork();
        let end_s = cycle_start_s + stare.time_s.end;
        let radial_mps = self.radial_mps(stare, end_s);
        let haze_db = if random.f64() < self.dropouts { -100.0 } else { self.air.haze_db(end_s) };
        let gate = |&range_m: &f32| {
            let air = (radial_mps, haze_db + self.usual_cnr_db(range_m.into()));
            let (speed_mps, cnr_db) = match stare.hard_target_m {
                Some(target_m) => with_target(air, f64::from(range_m) - target_m),
                None => air,
            };
            let cnr_db = cnr_db.max(NOISE_DB) + 0.5 * bell(&mut random);
            let speed_mps = if cnr_db < THRESHOLD_DB - 1.0 || random.f64() < self.spikes {
                60.0 * random.f64() - 30.0
            } else {
                speed_mps + self.noise_mps * bell(&mut random)
            };
            Gate { width_mps: 0.5, ..Gate::new(range_m, speed_mps as f32, cnr_db as f32) }
        };
        Ray {
            start_s: cycle_start_s + stare.time_s.start,
            end_s,
            azimuth_deg: stare.shown.azimuth_deg,
            elevation_deg: stare.shown.elevation_deg,
            gates: self.gates_m.iter().map(gate).collect(),
            winds: Vec::new(),
        }
    }

    fn radial_mps(&self, stare: &InventedStare, time_s: f64) -> f64 {
        let ([east, north], [x, y]) = (self.air.wind_mps(time_s, stare.point), self.north);
        let (sin, cos) = stare.on_grid.azimuth_deg.to_radians().sin_cos();
        let level = stare.on_grid.elevation_deg.to_radians().cos();
        level * (sin * (east * y + north * x) + cos * (north * y - east * x))
    }

    fn usual_cnr_db(&self, range_m: f64) -> f64 {
        let nearness = self.range_m / range_m.max(FOCUS_M);
        THRESHOLD_DB + 15.0 * nearness.log10() + 7.0 * (1.0 - range_m / self.range_m)
    }
}

/// The speed and CNR of a gate that lies `behind_m` a hard target, from those of the open air.
fn with_target((speed_mps, air_db): (f64, f64), behind_m: f64) -> (f64, f64) {
    let echo_db = ECHO_DB - 25.0 * (behind_m / PULSE_M).powi(2);
    if behind_m > 0.0 || echo_db > air_db { (0.0, echo_db) } else { (speed_mps, air_db) }
}

/// Nearly normal, with a mean of 0 and a standard deviation of 1.
fn bell(random: &mut fastrand::Rng) -> f64 {
    2.0 * (random.f64() + random.f64() + random.f64() - 1.5)
}
