//! What the lidar measured at the mast: one gate of one beam, summed by the minute.
//!
//! Minutes, and not periods, so that they can be grouped anew for each clock offset.

use std::collections::BTreeMap;
use std::ops::{Add, Sub};

use super::method::Method;
use crate::error::{Error, Result};
use crate::geometry::{Beam, turn_deg};
use crate::measured::{Gate, Logs, PERIOD_S, Ray};
use crate::progress::Progress;
use crate::words::listed;

pub const MINUTE_S: f64 = 60.0;
/// Rays whose angles differ by less are of one beam.
const SAME_BEAM_DEG: f64 = 0.2;
/// How closely the user must give a beam's angles.
const NAMED_BEAM_DEG: f64 = 0.6;
/// More beams than this are a sweep, and not a stare or a step-stare.
const MAX_BEAMS: usize = 200;
/// A beam with this share of the rays is the stare, among a few other scans.
const STARING_SHARE: f64 = 0.8;
/// A gate farther from the mast is not used, and one farther than the second gives a warning.
const MAX_GATE_MISS_M: f64 = 50.0;
const FAIR_GATE_MISS_M: f64 = 10.0;

/// Where the mast is, as the lidar shows it. The angles choose among several beams.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Aim {
    pub range_m: f64,
    pub azimuth_deg: Option<f64>,
    pub elevation_deg: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Sums {
    pub rays: f64,
    pub valid: f64,
    /// Of the valid rays.
    pub speed_mps: f64,
    /// Of all the rays, so that a weak period shows as one.
    pub cnr_db: f64,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let Self { rays, valid, speed_mps, cnr_db } = other;
        Self {
            rays: self.rays + rays,
            valid: self.valid + valid,
            speed_mps: self.speed_mps + speed_mps,
            cnr_db: self.cnr_db + cnr_db,
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, Self { rays, valid, speed_mps, cnr_db }: Self) -> Self {
        self + Self { rays: -rays, valid: -valid, speed_mps: -speed_mps, cnr_db: -cnr_db }
    }
}

pub struct Stare {
    /// As the lidar showed it, with the range of the gate.
    pub beam: Beam,
    /// "Halo StreamLine 46".
    pub lidar: String,
    pub warnings: Vec<String>,
    /// Counted from 1970, ascending, and never empty.
    minutes: Vec<i64>,
    /// Of all the minutes before each, and then of all.
    totals: Vec<Sums>,
}

/// The rays of one beam so far.
struct Gathered {
    beam: Beam,
    rays: u64,
    minutes: BTreeMap<i64, Sums>,
}

impl Stare {
    pub fn read(logs: &Logs, aim: Aim, method: &Method, progress: &Progress) -> Result<Self> {
        if logs.holds_means() {
            return Err(Error::new(
                "these logs hold means, and no single rays",
                "name the .rtd files",
            ));
        }
        let (weakest_db, strongest_db) = logs.make().cnr_window_db().into_inner();
        let window_db = weakest_db.min(method.min_cnr_db)..=strongest_db;
        progress.begin("Reading the logs", logs.bytes())?;
        let (mut rays, mut beams, mut nearest_m) = (logs.rays(progress), Vec::new(), None);
        for ray in rays.by_ref() {
            let ray = ray?;
            let Some(gate) = ray.gate_near(aim.range_m).filter(|_| aim.allows(&ray)) else {
                continue;
            };
            let miss_m = |range_m: f32| (f64::from(range_m) - aim.range_m).abs();
            nearest_m = nearest_m
                .filter(|&known_m| miss_m(known_m) < miss_m(gate.range_m))
                .or(Some(gate.range_m));
            if miss_m(gate.range_m) <= MAX_GATE_MISS_M {
                let valid = gate.is_valid(&window_db);
                let speed_mps = if valid { gate.speed_mps.into() } else { 0.0 };
                // A gate with no CNR is far below the window.
                let cnr_db = f64::from(gate.cnr_db).max(window_db.start() - 10.0);
                gather(
                    &mut beams,
                    &ray,
                    gate,
                    Sums { rays: 1.0, valid: valid.into(), speed_mps, cnr_db },
                );
            }
        }

        let Gathered { beam, minutes, .. } = choose(beams, aim, nearest_m)?;
        let mut stare = Self::new(beam, minutes);
        stare.lidar =
            format!("{} {}", logs.make().name(), logs.serial().unwrap_or_default()).trim().into();
        stare.warnings = rays.account().warnings;
        if (beam.range_m - aim.range_m).abs() > FAIR_GATE_MISS_M {
            let (gate_m, mast_m) = (beam.range_m, aim.range_m);
            stare.warnings.push(format!(
                "the nearest gate is at {gate_m:.0} m, and the mast at {mast_m:.0} m"
            ));
        }
        Ok(stare)
    }

    pub fn new(beam: Beam, sums: BTreeMap<i64, Sums>) -> Self {
        let mut totals = vec![Sums::default()];
        for (index, &minute) in sums.values().enumerate() {
            totals.push(totals[index] + minute);
        }
        Self {
            beam,
            lidar: String::new(),
            warnings: Vec::new(),
            minutes: sums.into_keys().collect(),
            totals,
        }
    }

    /// Of the ten minutes from `start_s`.
    pub fn period(&self, start_s: f64) -> Sums {
        let before = |time_s: f64| {
            let minute = (time_s / MINUTE_S).round() as i64;
            self.totals[self.minutes.partition_point(|&own| own < minute)]
        };
        before(start_s + PERIOD_S) - before(start_s)
    }

    pub fn span_s(&self) -> [f64; 2] {
        let time_s =
            |minute: Option<&i64>| minute.map_or(f64::NAN, |&minute| minute as f64 * MINUTE_S);
        [time_s(self.minutes.first()), time_s(self.minutes.last()) + MINUTE_S]
    }
}

impl Aim {
    fn allows(&self, ray: &Ray) -> bool {
        let is_near = |given: Option<f64>, own| {
            given.is_none_or(|deg| turn_deg(deg, own).abs() <= NAMED_BEAM_DEG)
        };
        is_near(self.azimuth_deg, ray.azimuth_deg) && is_near(self.elevation_deg, ray.elevation_deg)
    }
}

fn gather(beams: &mut Vec<Gathered>, ray: &Ray, gate: &Gate, sums: Sums) {
    let Ray { azimuth_deg, elevation_deg, .. } = *ray;
    let own = Beam { azimuth_deg, elevation_deg, range_m: gate.range_m.into() };
    let is_same = |known: &Gathered| {
        apart_deg(known.beam, azimuth_deg, elevation_deg) < SAME_BEAM_DEG
            && (known.beam.range_m - own.range_m).abs() < FAIR_GATE_MISS_M
    };
    let index = beams.iter().position(is_same).unwrap_or_else(|| {
        // A sweep that comes first must not crowd out the stare.
        if beams.len() == MAX_BEAMS {
            beams.sort_by_key(|known| std::cmp::Reverse(known.rays));
            beams.truncate(MAX_BEAMS / 2);
        }
        beams.push(Gathered { beam: own, rays: 0, minutes: BTreeMap::new() });
        beams.len() - 1
    });
    let middle = (f64::midpoint(ray.start_s, ray.end_s) / MINUTE_S).floor() as i64;
    let minute = beams[index].minutes.entry(middle).or_default();
    *minute = *minute + sums;
    beams[index].rays += 1;
}

fn apart_deg(beam: Beam, azimuth_deg: f64, elevation_deg: f64) -> f64 {
    turn_deg(beam.azimuth_deg, azimuth_deg).hypot(beam.elevation_deg - elevation_deg)
}

fn choose(mut beams: Vec<Gathered>, aim: Aim, nearest_m: Option<f32>) -> Result<Gathered> {
    let all_rays: u64 = beams.iter().map(|it| it.rays).sum();
    beams.sort_by_key(|it| std::cmp::Reverse(it.rays));
    let is_named = |it: &Gathered| {
        let angles = aim.azimuth_deg.zip(aim.elevation_deg);
        angles.is_some_and(|(azimuth, elevation)| {
            apart_deg(it.beam, azimuth, elevation) < SAME_BEAM_DEG
        })
    };
    let is_stare = |it: &Gathered| it.rays as f64 >= STARING_SHARE * all_rays as f64;
    if let Some(index) = beams.iter().position(is_named).or_else(|| beams.iter().position(is_stare))
    {
        return Ok(beams.swap_remove(index));
    }
    let told =
        |it: &Gathered| format!("{:.2}° and {:.2}°", it.beam.azimuth_deg, it.beam.elevation_deg);
    Err(match nearest_m {
        None => Error::new("no ray has the given angles", "give them as the lidar shows them"),
        Some(nearest_m) if beams.is_empty() => Error::new(
            format!("no gate is near {} m: the nearest is at {nearest_m:.0} m", aim.range_m),
            "give the distance along the beam to the mast",
        ),
        Some(_) => Error::new(
            format!("the logs have several beams: {}", listed(beams.iter().map(told))),
            "give the azimuth and the elevation of the one that passes the mast",
        ),
    })
}
