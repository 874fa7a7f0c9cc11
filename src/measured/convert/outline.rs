//! What must be known of all the rays before the first is written.

use crate::error::{Error, Result};
use crate::geometry::turn_deg;
use crate::measured::ray::{Gate, OwnWind, Ray};

/// Every ray takes room for all of them.
const MAX_RANGES: usize = 30_000;
/// Angles that differ by less count as the same.
const SAME_ANGLE_DEG: f64 = 0.1;
/// A cone as steep as this is for a wind profile.
const MIN_VAD_ELEVATION_DEG: f64 = 30.0;

/// A variable on time and range.
pub struct Measurement {
    pub name: &'static str,
    pub long_name: &'static str,
    pub units: &'static str,
    pub value: fn(&Gate, &OwnWind) -> f32,
}

/// The first two are always written, and the others where a ray has a value.
#[rustfmt::skip]
static MEASUREMENTS: [Measurement; 7] = [
    Measurement { name: "VEL", long_name: "radial_velocity", units: "m s-1", value: |gate, _| gate.speed_mps },
    Measurement { name: "CNR", long_name: "carrier_to_noise_ratio", units: "dB", value: |gate, _| gate.cnr_db },
    Measurement { name: "WIDTH", long_name: "doppler_spectrum_width", units: "m s-1", value: |gate, _| gate.width_mps },
    Measurement { name: "WS", long_name: "horizontal_wind_speed", units: "m s-1", value: |_, wind| wind.speed_mps },
    Measurement { name: "DIR", long_name: "wind_from_direction", units: "degrees", value: |_, wind| wind.direction_deg },
    Measurement { name: "WSstd", long_name: "standard_deviation_of_wind_speed", units: "m s-1", value: |_, wind| wind.speed_std_mps },
    Measurement { name: "Availability", long_name: "data_availability", units: "percent", value: |_, wind| wind.availability_percent },
];

/// With e-WindLidar's codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScanType {
    Other = 0,
    Staring = 1,
    Dbs = 2,
    Vad = 3,
    Ppi = 4,
    Rhi = 5,
}

#[derive(Default)]
pub struct Outline {
    /// Every range of any ray, ascending, and as often as one ray has it.
    ranges_m: Vec<f32>,
    fewest_gates: Option<usize>,
    has_values: [bool; MEASUREMENTS.len()],
    has_rejections: bool,
    has_winds: bool,
    span_s: Option<[f64; 2]>,
    motion: Motion,
}

impl Outline {
    pub fn add(&mut self, ray: &Ray) -> Result<()> {
        if self.gate_of_each_range(ray).is_none() {
            self.add_ranges(ray)?;
        }
        self.fewest_gates = Some(self.fewest_gates.unwrap_or(usize::MAX).min(ray.gates.len()));
        for (measurement, has_values) in MEASUREMENTS.iter().zip(&mut self.has_values) {
            let winds = if ray.winds.is_empty() { &[OwnWind::MISSING][..] } else { &ray.winds };
            let has_value = |(gate, wind)| !(measurement.value)(gate, wind).is_nan();
            *has_values = *has_values || ray.gates.iter().zip(winds.iter().cycle()).any(has_value);
        }
        self.has_rejections |= ray.gates.iter().any(|gate| gate.rejected);
        self.has_winds |= !ray.winds.is_empty();
        self.span_s = Some([self.span_s.map_or(ray.start_s, |[first_s, _]| first_s), ray.end_s]);
        self.motion.add([ray.azimuth_deg, ray.elevation_deg]);
        Ok(())
    }

    fn add_ranges(&mut self, ray: &Ray) -> Result<()> {
        let mut own_m: Vec<f32> = ray.gates.iter().map(|gate| gate.range_m).collect();
        own_m.sort_by(f32::total_cmp);
        for repeats in own_m.chunk_by(|a, b| a == b) {
            let first = self.ranges_m.partition_point(|&range_m| range_m < repeats[0]);
            let known = self.ranges_m[first..].partition_point(|&range_m| range_m == repeats[0]);
            self.ranges_m.splice(first..first, repeats.iter().skip(known).copied());
        }
        if self.ranges_m.len() > MAX_RANGES {
            let problem = format!("the rays have gates at more than {MAX_RANGES} different ranges");
            return Err(Error::new(problem, "convert each kind of scan by itself"));
        }
        Ok(())
    }

    /// For each of [`Self::ranges_m`], the ray's gate there. `None` if it has a gate elsewhere.
    pub fn gate_of_each_range(&self, ray: &Ray) -> Option<Vec<Option<usize>>> {
        let (mut gates, mut next) = (vec![None; self.ranges_m.len()], 0);
        for (index, gate) in ray.gates.iter().enumerate() {
            let is_free =
                |at: &usize| self.ranges_m.get(*at) == Some(&gate.range_m) && gates[*at].is_none();
            if !is_free(&next) {
                let first = self.ranges_m.partition_point(|&range_m| range_m < gate.range_m);
                next = (first..self.ranges_m.len()).find(is_free)?;
            }
            gates[next] = Some(index);
            next += 1;
        }
        Some(gates)
    }

    pub fn ranges_m(&self) -> &[f32] {
        &self.ranges_m
    }

    pub fn gates_vary(&self) -> bool {
        self.fewest_gates != Some(self.ranges_m.len())
    }

    pub fn measurements(&self) -> impl Iterator<Item = &'static Measurement> {
        let is_written = |&(index, _): &(usize, _)| index < 2 || self.has_values[index];
        MEASUREMENTS.iter().enumerate().filter(is_written).map(|(_, measurement)| measurement)
    }

    pub fn has_rejections(&self) -> bool {
        self.has_rejections
    }

    pub fn span_s(&self) -> Option<[f64; 2]> {
        self.span_s
    }

    /// As far as the angles show it.
    pub fn scan_type(&self) -> ScanType {
        let Motion { first, turns, rises, leaves_plane, moves, even_moves, .. } = self.motion;
        // A step-stare may keep one elevation too, but its steps differ.
        let is_even = 2 * even_moves >= moves;
        let is_steep =
            first.is_some_and(|[_, elevation_deg]| elevation_deg >= MIN_VAD_ELEVATION_DEG);
        match (turns, rises) {
            _ if self.has_winds => ScanType::Dbs,
            (false, false) => ScanType::Staring,
            (true, false) if is_even && is_steep => ScanType::Vad,
            (true, false) if is_even => ScanType::Ppi,
            (_, true) if is_even && !leaves_plane => ScanType::Rhi,
            _ => ScanType::Other,
        }
    }
}

/// How the head has moved. Angles are azimuth and elevation.
#[derive(Default, Clone, Copy)]
struct Motion {
    first: Option<[f64; 2]>,
    last: [f64; 2],
    last_step_deg: f64,
    turns: bool,
    rises: bool,
    /// An RHI flips its azimuth past the zenith, but stays in one plane.
    leaves_plane: bool,
    moves: u64,
    /// Those as long as the one before.
    even_moves: u64,
}

impl Motion {
    fn add(&mut self, angles @ [azimuth_deg, elevation_deg]: [f64; 2]) {
        let Some([first_azimuth_deg, first_elevation_deg]) = self.first else {
            (self.first, self.last) = (Some(angles), angles);
            return;
        };
        let turned_deg = turn_deg(first_azimuth_deg, azimuth_deg).abs();
        self.turns |= turned_deg > SAME_ANGLE_DEG;
        self.leaves_plane |= turned_deg.min(180.0 - turned_deg) > SAME_ANGLE_DEG;
        self.rises |= (elevation_deg - first_elevation_deg).abs() > SAME_ANGLE_DEG;
        let step_deg = turn_deg(self.last[0], azimuth_deg).hypot(elevation_deg - self.last[1]);
        self.moves += 1;
        self.even_moves +=
            u64::from(step_deg > 0.0 && (step_deg - self.last_step_deg).abs() < SAME_ANGLE_DEG);
        (self.last, self.last_step_deg) = (angles, step_deg);
    }
}
