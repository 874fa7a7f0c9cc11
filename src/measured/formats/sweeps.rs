//! Rays from arrays on time and range, which is what the NetCDF formats have in common.

use std::ops::Range;

use super::format::{ArrayFormat, Parsed};
use super::variables::{Variables, damaged_netcdf};
use crate::error::{Error, Result};
use crate::measured::account::Fault;
use crate::measured::ray::{Gate, OwnWind, Ray};
use crate::measured::time::parse_time;

/// So many gates are read at once.
const GATES_IN_SPAN: u64 = if cfg!(test) { 10_000 } else { 200_000 };
/// More than ten years at 3 Hz, and more gates than any lidar has.
const MAX_SHAPE: [u64; 2] = [1_000_000_000, 100_000];

/// What a format calls each quantity. A name that no variable has gives missing values.
#[derive(Clone, Copy)]
pub struct Names {
    pub azimuth: &'static str,
    pub elevation: &'static str,
    pub speed: &'static str,
    pub cnr: &'static str,
    pub width: &'static str,
    /// 0 for a speed that is rejected.
    pub status: &'static str,
    pub wind_speed: &'static str,
    pub wind_direction: &'static str,
    pub wind_status: &'static str,
}

/// How the variable `time` gives seconds since 1970.
pub enum Clock {
    Counted { since_s: f64, unit_s: f64 },
    Listed(Vec<f64>),
}

impl Clock {
    /// From CF units, such as `seconds since 2021-06-30T15:20:22Z`.
    pub fn from_units(units: &str) -> Result<Self> {
        let clock = || {
            let (unit, since) = units.split_once(" since ")?;
            let unit_s = match unit.trim().trim_end_matches('s') {
                "nanosecond" => 1e-9,
                "microsecond" => 1e-6,
                "millisecond" => 1e-3,
                "second" | "sec" | "" => 1.0,
                "minute" | "min" => 60.0,
                "hour" => 3600.0,
                "day" => 86_400.0,
                _ => return None,
            };
            Some(Self::Counted { since_s: parse_time(since)?, unit_s })
        };
        clock().ok_or_else(|| {
            let problem =
                format!("the units of time, \"{units}\", do not say since when it counts");
            Error::new(problem, "give them as \"seconds since 2026-03-01T00:00:00Z\"")
        })
    }
}

/// Which moment of a ray `time` gives, and how long the ray lasts.
pub enum Timing {
    /// The variable `accumulation_time` holds the duration, or else this does.
    Start {
        duration_s: f64,
    },
    End {
        duration_s: f64,
    },
}

/// The arrays of one group.
pub struct Sweep {
    variables: Variables,
    names: Names,
    clock: Clock,
    timing: Timing,
    rays: u64,
    gates: usize,
}

impl Sweep {
    pub fn new(variables: Variables, names: Names, clock: Clock, timing: Timing) -> Result<Self> {
        variables.require("range")?;
        variables.require(names.cnr)?;
        let (rays, gates) = match variables.require(names.speed)?.dimensions() {
            [time, gates] | [gates, time] if time.name.ends_with("time") => (time.size, gates.size),
            _ => return Err(damaged_netcdf(format!("{} is not on time and range", names.speed))),
        };
        if rays > MAX_SHAPE[0] || gates > MAX_SHAPE[1] {
            return Err(damaged_netcdf(format!("it claims {rays} rays of {gates} gates")));
        }
        Ok(Self { variables, names, clock, timing, rays, gates: gates as usize })
    }

    /// Each ray's start and end.
    fn times_s(&self, span: &Range<u64>) -> Result<Vec<(f64, f64)>> {
        let indices = 0..(span.end - span.start) as usize;
        let times_s: Vec<f64> = match &self.clock {
            Clock::Counted { since_s, unit_s } => {
                let counts = self.variables.values("time", span)?;
                indices.map(|ray| since_s + counts.at(ray, 0) * unit_s).collect()
            }
            Clock::Listed(times_s) => {
                let time_s = |ray| times_s.get(span.start as usize + ray).copied();
                indices.map(|ray| time_s(ray).unwrap_or(f64::NAN)).collect()
            }
        };
        let durations_s = self.variables.values("accumulation_time", span)?;
        let both = |(ray, time_s): (usize, f64)| match self.timing {
            Timing::End { duration_s } => (time_s - duration_s, time_s),
            Timing::Start { duration_s } => {
                let own_s = Some(durations_s.at(ray, 0)).filter(|own_s| !own_s.is_nan());
                (time_s, time_s + own_s.unwrap_or(duration_s))
            }
        };
        Ok(times_s.into_iter().enumerate().map(both).collect())
    }

    /// `first` is the number of the span's first ray in the whole file.
    fn read(&self, span: &Range<u64>, first: u64) -> Result<Parsed> {
        let (names, values) = (&self.names, |name| self.variables.values(name, span));
        let (azimuth, elevation) = (values(names.azimuth)?, values(names.elevation)?);
        let (range, speed, cnr) = (values("range")?, values(names.speed)?, values(names.cnr)?);
        let (width, status) = (values(names.width)?, values(names.status)?);
        let (wind_speed, direction) = (values(names.wind_speed)?, values(names.wind_direction)?);
        let (wind_std, availability) = (values("WSstd")?, values("Availability")?);
        let wind_status = values(names.wind_status)?;
        let is_vertical = !self.variables.has(names.elevation);
        let has_winds = self.variables.has(names.wind_speed);
        // Where rays differ in their gates, each has a value only at its own.
        let is_sparse = self.variables.attribute("n_gates_vary").is_some_and(|vary| vary == "yes");

        let mut parsed = Parsed::default();
        for (index, (start_s, end_s)) in self.times_s(span)?.into_iter().enumerate() {
            let (azimuth_deg, elevation_deg) = if is_vertical {
                (0.0, 90.0)
            } else {
                (azimuth.at(index, 0), elevation.at(index, 0))
            };
            let mut ray = Ray { start_s, end_s, azimuth_deg, elevation_deg, ..Ray::default() };
            for column in 0..self.gates {
                let [range_m, speed_mps, cnr_db, width_mps] =
                    [&range, &speed, &cnr, &width].map(|values| values.at(index, column) as f32);
                let is_absent = is_sparse && speed_mps.is_nan() && cnr_db.is_nan();
                if range_m.is_nan() || is_absent {
                    continue;
                }
                let rejected = status.at(index, column) == 0.0;
                ray.gates.push(Gate { range_m, speed_mps, cnr_db, width_mps, rejected });
                if has_winds && wind_status.at(index, column) == 0.0 {
                    ray.winds.push(OwnWind::MISSING);
                } else if has_winds {
                    let [speed_mps, direction_deg, speed_std_mps, availability_percent] =
                        [&wind_speed, &direction, &wind_std, &availability]
                            .map(|values| values.at(index, column) as f32);
                    ray.winds.push(OwnWind {
                        speed_mps,
                        direction_deg,
                        speed_std_mps,
                        availability_percent,
                    });
                }
            }
            let is_unwritten = (end_s + azimuth_deg + elevation_deg).is_nan();
            parsed.add(
                first + index as u64,
                if is_unwritten { Err(Fault::CutShort) } else { Ok(ray) },
            );
        }
        Ok(parsed)
    }
}

/// The rays of a file are numbered through its sweeps.
pub struct Sweeps(pub Vec<Sweep>);

impl Sweeps {
    /// With the number of each one's first ray.
    fn numbered(&self) -> impl Iterator<Item = (u64, &Sweep)> {
        self.0
            .iter()
            .scan(0, |next, sweep| Some((std::mem::replace(next, *next + sweep.rays), sweep)))
    }

    /// The sweep that holds `span`, and the span in its own indices.
    fn locate(&self, span: &Range<u64>) -> Result<(&Sweep, Range<u64>)> {
        let mut holders = self
            .numbered()
            .filter(|(first, sweep)| *first <= span.start && span.end <= first + sweep.rays);
        let (first, sweep) = holders.next().ok_or_else(|| damaged_netcdf("it became shorter"))?;
        Ok((sweep, span.start - first..span.end - first))
    }
}

impl ArrayFormat for Sweeps {
    fn spans(&self) -> Vec<Range<u64>> {
        let spans = |(first, sweep): (u64, &Sweep)| {
            let (end, step) =
                (first + sweep.rays, (GATES_IN_SPAN / sweep.gates.max(1) as u64).max(1));
            (first..end).step_by(step as usize).map(move |start| start..end.min(start + step))
        };
        self.numbered().flat_map(spans).collect()
    }

    fn earliest_s(&self, span: &Range<u64>) -> Result<f64> {
        let (sweep, own) = self.locate(span)?;
        Ok(sweep.times_s(&own)?.iter().map(|&(_, end_s)| end_s).fold(f64::INFINITY, f64::min))
    }

    fn read(&self, span: &Range<u64>) -> Result<Parsed> {
        let (sweep, own) = self.locate(span)?;
        sweep.read(&own, span.start)
    }
}
