//! Hard targets: strong echoes that stand still.
//!
//! Strength alone is cloud as often as not, and a speed of zero alone is wind across the beam. A
//! hard target has both, at the same range, ray after ray.

use crate::check::statistics::{Mean, share};
use crate::measured::Gate;

/// A long pulse sees a target from this far before it.
pub const FLANK_M: f32 = 80.0;
/// Nearer than this, lidars see reflections of their own.
pub const NEAR_FIELD_M: f32 = 100.0;
/// An echo stands this far above the air before it.
const RISE_DB: f32 = 10.0;
/// A smaller rise is enough where the signal ends behind it, or to spoil a neighbouring gate.
const SMALL_RISE_DB: f32 = 4.0;
/// Trees sway, so still is not quite zero.
const STILL_MPS: f32 = 0.5;
/// The air is judged by the best of this many gates, so that one dropout makes no echo.
const REFERENCE_GATES: usize = 4;
/// Echoes this close are of one thing.
const SAME_TARGET_M: f64 = 45.0;
/// A target that came late in a long record counts once it has stayed for this many rays on end.
const LASTING_RAYS: u64 = 60;

/// A peak of the signal along one ray.
#[derive(Debug, Clone, Copy)]
pub struct Echo {
    pub gate: Gate,
    /// The signal of the air before it; `None` where no gate measures that.
    air_db: Option<f32>,
}

impl Echo {
    /// The echoes among `gates`, which ascend in range. Below `noise_db` there is no signal.
    pub fn all(gates: &[Gate], noise_db: f32) -> impl Iterator<Item = Self> {
        let level = move |gate: &Gate| gate.cnr_db.max(noise_db);
        let is_peak = move |&(index, gate): &(usize, &Gate)| {
            gate.cnr_db >= noise_db + RISE_DB
                && gates.get(index + 1).is_none_or(|next| level(next) < gate.cnr_db)
                && gates[..index].last().is_none_or(|last| level(last) <= gate.cnr_db)
        };
        gates.iter().enumerate().filter(is_peak).filter_map(move |(index, &gate)| {
            let before = (gates[..index].iter().rev())
                .skip_while(|other| other.range_m > gate.range_m - FLANK_M)
                .take_while(|other| other.range_m > NEAR_FIELD_M);
            let air_db = before.take(REFERENCE_GATES).map(level).reduce(f32::max);
            let rises = |by_db| air_db.map(|air_db| gate.cnr_db >= air_db + by_db);
            let ends_the_signal = || {
                let behind = gates[index..]
                    .iter()
                    .skip_while(|other| other.range_m < gate.range_m + FLANK_M);
                behind.take(REFERENCE_GATES).map(level).reduce(f32::max) == Some(noise_db)
            };
            let is_echo = rises(RISE_DB) == Some(true)
                || (rises(SMALL_RISE_DB) != Some(false) && ends_the_signal());
            is_echo.then_some(Self { gate, air_db })
        })
    }

    pub fn is_still(&self) -> bool {
        self.gate.speed_mps.abs() < STILL_MPS
    }

    /// Whether a gate measures this still echo instead of the air.
    pub fn outshines(&self, gate: &Gate) -> bool {
        let air_db = self.air_db.unwrap_or(self.gate.cnr_db - RISE_DB);
        self.is_still()
            && (gate.range_m - self.gate.range_m).abs() <= FLANK_M
            && gate.speed_mps.abs() < 2.0 * STILL_MPS
            && gate.cnr_db >= air_db + SMALL_RISE_DB
    }
}

/// The echoes that one beam had at about one range. The means are of the still ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reflector {
    first_range_m: f64,
    pub range_m: Mean,
    pub cnr_db: Mean,
    pub speed_mps: Mean,
    pub first_s: f64,
    pub last_s: f64,
    moving: u64,
    /// Still echoes with no air measured before them.
    at_first_gates: u64,
    /// Still echoes in rays that gave no sample at the point.
    pub lost: u64,
    /// Still echoes that outshone the air at the point.
    outshining: u64,
    last_ray: u64,
    run: u64,
    longest_run: u64,
}

impl Reflector {
    pub fn rays(&self) -> u64 {
        self.range_m.count
    }

    /// Whether the echo comes from the first gates, where fog or a dirty window give one too.
    pub fn is_at_first_gates(&self) -> bool {
        2 * self.at_first_gates > self.rays()
    }

    /// Whether it stands before the point's gate, or so close behind that the gate measures it.
    pub fn is_in_the_way(&self, gate_m: f64) -> bool {
        self.range_m.value() <= gate_m || 2 * self.outshining > self.rays()
    }

    fn is_hard(&self, beam_rays: u64) -> bool {
        let seen = share(self.rays(), beam_rays);
        let lasts = if self.is_at_first_gates() {
            seen >= 0.5
        } else {
            seen >= 0.2 || self.longest_run >= LASTING_RAYS
        };
        let stands_still = share(self.rays(), self.rays() + self.moving) >= 0.7
            && self.speed_mps.value().abs() < f64::from(STILL_MPS) / 2.0;
        self.rays() >= 3 && lasts && stands_still
    }
}

/// All that has reflected along one beam.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reflectors(Vec<Reflector>);

/// The ray that an echo is from.
pub struct EchoSource<'a> {
    /// Among the rays of its beam, from 1.
    pub number: u64,
    pub time_s: f64,
    pub point_gate: &'a Gate,
    pub gave_sample: bool,
}

impl Reflectors {
    pub fn add(&mut self, echo: &Echo, ray: &EchoSource<'_>) {
        let range_m = f64::from(echo.gate.range_m);
        let is_here = |known: &Reflector| (known.first_range_m - range_m).abs() <= SAME_TARGET_M;
        let index = self.0.iter().position(is_here).unwrap_or_else(|| {
            self.0.push(Reflector { first_range_m: range_m, ..Reflector::default() });
            self.0.len() - 1
        });
        let reflector = &mut self.0[index];
        if !echo.is_still() {
            reflector.moving += 1;
        } else if reflector.last_ray < ray.number {
            if reflector.rays() == 0 {
                reflector.first_s = ray.time_s;
            }
            reflector.run =
                if reflector.last_ray + 1 == ray.number { reflector.run + 1 } else { 1 };
            reflector.longest_run = reflector.longest_run.max(reflector.run);
            (reflector.last_ray, reflector.last_s) = (ray.number, ray.time_s);
            reflector.range_m.add(range_m);
            reflector.cnr_db.add(echo.gate.cnr_db.into());
            reflector.speed_mps.add(echo.gate.speed_mps.into());
            reflector.at_first_gates += u64::from(echo.air_db.is_none());
            reflector.lost += u64::from(!ray.gave_sample);
            reflector.outshining += u64::from(echo.outshines(ray.point_gate));
        }
    }

    /// The hard targets, nearest first, of a beam that had `rays`.
    pub fn hard(&self, rays: u64) -> Vec<&Reflector> {
        let mut hard: Vec<_> = self.0.iter().filter(|reflector| reflector.is_hard(rays)).collect();
        hard.sort_by(|a, b| a.range_m.value().total_cmp(&b.range_m.value()));
        hard
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ranges of the echoes along still gates at 50, 100, 150 m and so on.
    fn echoes_m(cnr_db: &[f32]) -> Vec<f32> {
        let gates: Vec<Gate> =
            (1_u8..).zip(cnr_db).map(|(n, &db)| Gate::new(50.0 * f32::from(n), 0.0, db)).collect();
        Echo::all(&gates, -27.0).map(|echo| echo.gate.range_m).collect()
    }

    #[test]
    fn an_echo_rises_from_the_air_or_ends_the_signal() {
        assert_eq!(echoes_m(&[-15., -15., -15., -15., -5., 8., -4., -16., -16.]), [300.0]);
        assert_eq!(echoes_m(&[-5., -5., -5., -5., -5., 1., -20., -31., f32::NAN]), [300.0]);
        assert_eq!(echoes_m(&[10., -20., -31., -31., -30.]), [50.0]);
    }

    #[test]
    fn a_lidars_own_reflection_its_focus_and_a_dropout_are_no_echoes() {
        assert_eq!(echoes_m(&[-10., 5., -12., -13., -14., -15.]), [0.0; 0]);
        assert_eq!(echoes_m(&[-25., -20., -16., -13., -11., -10., -11., -12.]), [0.0; 0]);
        assert_eq!(echoes_m(&[-9., -9., -9., -32., -32., -8., -10., -10.]), [0.0; 0]);
    }
}
