//! What the rays along one planned beam add up to.

use std::ops::RangeInclusive;

use super::echoes::{Echo, EchoSource, FLANK_M, Reflector, Reflectors};
use super::signal::{NO_SIGNAL_DB, SignalByRange};
use crate::check::planned::{Aim, ON_BEAM_DEG, PlannedBeam};
use crate::check::statistics::{Mean, share};
use crate::geometry::Beam;
use crate::measured::{Gate, Spread};
use crate::statistics::median;

/// A gate farther than this from the point measures other air.
pub const USABLE_GATE_M: f64 = 50.0;
/// A spike lies this many standard deviations from the median of its ten minutes, and
/// at least [`SMALLEST_SPIKE_MPS`]: few samples give a poor estimate, and gusts must stay.
const SPIKE_DEVIATIONS: f64 = 5.0;
const SMALLEST_SPIKE_MPS: f64 = 3.0;
/// The standard deviation of a normal distribution for a median deviation of 1.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;

/// What decides whether a gate gives a sample.
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    pub window_db: RangeInclusive<f64>,
    /// Whether the lidar takes a list of gates, so that it can have one at each point.
    pub places_gates: bool,
}

impl Filter {
    /// How far the nearest of some gates may be from a point, if all is as planned.
    fn gate_tolerance_m(&self, gates: &[Gate]) -> f64 {
        const PLACED_M: f64 = 10.0;
        match gates {
            [first, second, ..] if !self.places_gates => {
                (f64::from(second.range_m - first.range_m) / 2.0 + 1.0).max(PLACED_M)
            }
            _ => PLACED_M,
        }
    }
}

/// One ray's measurement at the point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Visit {
    pub time_s: f64,
    /// Positive away from the lidar; `None` if it was filtered out.
    pub radial_mps: Option<f64>,
    cnr_db: f32,
    turn_deg: [f64; 2],
    off_beam: bool,
    off_gate: bool,
}

/// Ten minutes of one beam's visits, with the spikes taken out.
#[derive(Debug, Clone, PartialEq)]
pub struct Visits {
    pub all: Vec<Visit>,
    /// Where the beam went on average, with its azimuth from grid north.
    pub beam: Beam,
    /// Whether any sample is from beside the planned beam, or from a gate beside the point.
    pub off_beam: bool,
    pub off_gate: bool,
}

/// What stays of ten minutes of one beam.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RadialPeriod {
    pub start_s: f64,
    pub rays: u32,
    pub samples: u32,
    /// Of the samples; NaN without any.
    pub radial_mps: f32,
    pub radial_std_mps: f32,
    /// Of all rays.
    pub cnr_db: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BeamRecord {
    pub planned: PlannedBeam,
    pub rays: u64,
    pub samples: u64,
    /// Rays that gave no sample because the signal at the point was too weak, or too strong.
    pub weak: u64,
    pub strong: u64,
    /// The turn from the planned aim, in azimuth and elevation, of the rays that were off it.
    pub off_beam_deg: [Mean; 2],
    /// The range of the nearest gate, in the rays that had none at the point.
    pub off_gate_m: Mean,
    /// Rays whose nearest gate is too far from the point to be used.
    pub without_gate: u64,
    /// The range and the signal of the gate nearest to the point.
    pub gate_m: Mean,
    pub cnr_db: Mean,
    pub signal: SignalByRange,
    pub periods: Vec<RadialPeriod>,
    reflectors: Reflectors,
    /// Of the ten minutes that are being read.
    visits: Vec<Visit>,
}

impl BeamRecord {
    pub fn new(planned: PlannedBeam) -> Self {
        Self {
            planned,
            rays: 0,
            samples: 0,
            weak: 0,
            strong: 0,
            off_beam_deg: Default::default(),
            off_gate_m: Mean::default(),
            without_gate: 0,
            gate_m: Mean::default(),
            cnr_db: Mean::default(),
            signal: SignalByRange::default(),
            periods: Vec::new(),
            reflectors: Reflectors::default(),
            visits: Vec::new(),
        }
    }

    /// Takes a ray whose `gates` ascend in range.
    pub fn add(&mut self, time_s: f64, aim: Aim, gates: &[Gate], filter: &Filter) {
        let miss_m = |gate: &Gate| (f64::from(gate.range_m) - self.planned.on_grid.range_m).abs();
        let beyond =
            gates.partition_point(|gate| f64::from(gate.range_m) < self.planned.on_grid.range_m);
        let around = gates.iter().skip(beyond.saturating_sub(1)).take(2);
        let Some(gate) = around.min_by(|a, b| miss_m(a).total_cmp(&miss_m(b))) else { return };
        let tolerance_m = filter.gate_tolerance_m(gates);
        let off_gate = miss_m(gate) > tolerance_m;
        let has_gate = miss_m(gate) <= USABLE_GATE_M.max(tolerance_m);

        let echoes: Vec<Echo> = Echo::all(gates, *filter.window_db.start() as f32).collect();
        let outshone = echoes.iter().any(|echo| echo.outshines(gate));
        let gave_sample = has_gate && !outshone && gate.is_valid(&filter.window_db);
        self.rays += 1;
        let source = EchoSource { number: self.rays, time_s, point_gate: gate, gave_sample };
        echoes.iter().for_each(|echo| self.reflectors.add(echo, &source));
        let target = echoes.iter().find(|echo| echo.is_still());
        let open_to_m = target.map_or(f32::INFINITY, |echo| echo.gate.range_m - FLANK_M);
        self.signal.add(gates, &filter.window_db, open_to_m);

        let cnr_db = gate.cnr_db.max(NO_SIGNAL_DB);
        self.gate_m.add(gate.range_m.into());
        self.cnr_db.add(cnr_db.into());
        if !has_gate {
            self.without_gate += 1;
        } else if f64::from(cnr_db) > *filter.window_db.end() {
            self.strong += 1;
        } else if !gave_sample {
            self.weak += 1;
        }
        if off_gate {
            self.off_gate_m.add(gate.range_m.into());
        }
        let turn_deg = self.planned.aim.turn_to(aim);
        let off_beam = self.planned.aim.apart_deg(aim) > ON_BEAM_DEG;
        if off_beam {
            self.off_beam_deg.iter_mut().zip(turn_deg).for_each(|(mean, deg)| mean.add(deg));
        }
        let radial_mps = gave_sample.then_some(gate.speed_mps.into());
        self.visits.push(Visit { time_s, radial_mps, cnr_db, turn_deg, off_beam, off_gate });
    }

    /// Ends the ten minutes that began at `start_s`, and hands over their visits.
    pub fn close_period(&mut self, start_s: f64) -> Visits {
        let mut all = std::mem::take(&mut self.visits);
        remove_spikes(&mut all);
        let good = || all.iter().filter(|visit| visit.radial_mps.is_some());
        let speeds: Spread = all.iter().filter_map(|visit| visit.radial_mps).collect();
        self.samples += speeds.count() as u64;
        if !all.is_empty() {
            let cnr_db: Mean = all.iter().map(|visit| f64::from(visit.cnr_db)).collect();
            self.periods.push(RadialPeriod {
                start_s,
                rays: all.len() as u32,
                samples: speeds.count() as u32,
                radial_mps: speeds.mean() as f32,
                radial_std_mps: speeds.std() as f32,
                cnr_db: cnr_db.value() as f32,
            });
        }
        let mean_turn_deg = |axis: usize| {
            let turn: Mean = good().map(|visit| visit.turn_deg[axis]).collect();
            if turn.count == 0 { 0.0 } else { turn.value() }
        };
        Visits {
            beam: self.planned.turned([0, 1].map(mean_turn_deg)),
            off_beam: good().any(|visit| visit.off_beam),
            off_gate: good().any(|visit| visit.off_gate),
            all,
        }
    }

    /// The share of the rays that gave a sample.
    pub fn sample_share(&self) -> f64 {
        share(self.samples, self.rays)
    }

    /// The hard targets along the beam, nearest first, whether or not they are in the way.
    pub fn hard_targets(&self) -> Vec<&Reflector> {
        self.reflectors.hard(self.rays)
    }

    /// The nearest hard target that is in the way of the point.
    pub fn blocker(&self) -> Option<&Reflector> {
        let point_m = self.planned.on_grid.range_m;
        let gate_m = self.gate_m.value().clamp(point_m, point_m + USABLE_GATE_M);
        self.hard_targets().into_iter().find(|target| target.is_in_the_way(gate_m))
    }

    /// The usual turn from the planned aim, if many rays were off it.
    pub fn usual_turn_deg(&self) -> Option<[f64; 2]> {
        (share(self.off_beam_deg[0].count, self.rays) > 0.2)
            .then(|| self.off_beam_deg.map(Mean::value))
    }
}

/// Noise now and then passes the CNR window, with any speed.
fn remove_spikes(visits: &mut [Visit]) {
    let speeds = || visits.iter().filter_map(|visit| visit.radial_mps);
    let Some(middle) = median(speeds()) else { return };
    let deviation = median(speeds().map(|speed| (speed - middle).abs())).unwrap_or(0.0);
    let limit = (SPIKE_DEVIATIONS * DEVIATION_PER_MEDIAN * deviation).max(SMALLEST_SPIKE_MPS);
    for visit in visits {
        visit.radial_mps.take_if(|speed| (*speed - middle).abs() > limit);
    }
}
