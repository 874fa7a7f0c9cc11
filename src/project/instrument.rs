//! `[instrument]`: the kind of lidar, and how fast its head turns.

use serde::{Deserialize, Serialize};

use super::setting::describe;
use super::{Choice, MAX_RANGE_M, Quantity};

const LIGHT_MPS: f64 = 299_792_458.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Instrument {
    pub model: Model,
    #[serde(rename = "mount_height")]
    pub mount_height_m: f64,
    #[serde(rename = "max_speed")]
    pub max_speed_dps: Option<f64>,
    #[serde(rename = "max_acceleration")]
    pub max_acceleration_dps2: Option<f64>,
    #[serde(rename = "max_elevation_speed")]
    pub max_elevation_speed_dps: Option<f64>,
    #[serde(rename = "max_elevation_acceleration")]
    pub max_elevation_acceleration_dps2: Option<f64>,
    #[serde(rename = "azimuth_range")]
    pub azimuth_range_deg: Option<[f64; 2]>,
    pub accumulation_ms: u32,
    pub overhead_ms: Option<u32>,
    pub pulse_ns: u32,
    pub fft_size: u32,
    #[serde(rename = "max_gate_range")]
    pub max_gate_range_m: Option<f64>,
    pub north: North,
    pub wavelength_nm: f64,
    #[serde(rename = "nominal_range")]
    pub nominal_range_m: Option<f64>,
    pub laser: Option<Laser>,
}

const SPEED: Quantity = Quantity::new("°/s", 0.01..=100_000.0, 0.2);
const ACCELERATION: Quantity = Quantity::new("°/s²", 0.01..=100_000.0, 0.5);

describe! {
    Instrument in "instrument";
    MODEL(model) "model", "Instrument",
        "It gives the defaults of other keys, and decides which instrument files are written.";
    MOUNT_HEIGHT(mount_height_m) "mount_height", "Mount height", [Quantity::ABOVE_GROUND],
        "The height of the beam's origin above ground.";
    MAX_SPEED(max_speed_dps) "max_speed", "Head speed", [SPEED],
        "Of both axes. If not set, 50, or 36 for a Halo.";
    MAX_ACCELERATION(max_acceleration_dps2) "max_acceleration", "Head acceleration", [ACCELERATION],
        "Of both axes. If not set, 100, or 36 for a Halo.";
    MAX_ELEVATION_SPEED(max_elevation_speed_dps) "max_elevation_speed", "Elevation speed", [SPEED],
        "Of the elevation axis alone. If neither speed is set, 50, or 72 for a Halo.";
    MAX_ELEVATION_ACCELERATION(max_elevation_acceleration_dps2) "max_elevation_acceleration", "Elevation acceleration", [ACCELERATION],
        "Of the elevation axis alone. If neither acceleration is set, 100, or 72 for a Halo.";
    AZIMUTH_RANGE(azimuth_range_deg) "azimuth_range", "End stops",
        "Two of the head's own azimuths, at most a full turn apart, such as [-135, 135]. If not set, the head turns endlessly.";
    ACCUMULATION(accumulation_ms) "accumulation_ms", "Accumulation", [Quantity::new("ms", 1.0..=600_000.0, 10.0)],
        "How long the lidar measures at each point. For a WindScanner, a multiple of 100.";
    OVERHEAD(overhead_ms) "overhead_ms", "Overhead per point", [Quantity::new("ms", 0.0..=600_000.0, 5.0)],
        "Time lost at each point. If not set, 0, or 800 for a Halo, which is known from one log.";
    PULSE(pulse_ns) "pulse_ns", "Pulse length", [Quantity::new("ns", 1.0..=10_000.0, 1.0)],
        "For a WindScanner, 100, 200 or 400.";
    FFT_SIZE(fft_size) "fft_size", "FFT size", [Quantity::new("", 16.0..=4096.0, 1.0)],
        "A power of two.";
    MAX_GATE_RANGE(max_gate_range_m) "max_gate_range", "Last range gate", [Quantity::new("m", 1.0..=MAX_RANGE_M, 5.0)],
        "If not set, 6000, or the unambiguous range if that is shorter, or the range if that is longer.";
    NORTH(north) "north", "Azimuths from", "The north from which every exported azimuth counts.";
    WAVELENGTH(wavelength_nm) "wavelength_nm", "Wavelength", [Quantity::new("nm", 200.0..=12_000.0, 1.0)],
        "For the availability estimate.";
    NOMINAL_RANGE(nominal_range_m) "nominal_range", "Clear-air range", [Quantity::new("m", 1.0..=100_000.0, 5.0)],
        "For the availability estimate. If not set, it follows from the laser, or else it is the range.";
}

impl Default for Instrument {
    fn default() -> Self {
        Self {
            model: Model::Windscanner,
            mount_height_m: 2.0,
            max_speed_dps: None,
            max_acceleration_dps2: None,
            max_elevation_speed_dps: None,
            max_elevation_acceleration_dps2: None,
            azimuth_range_deg: None,
            accumulation_ms: 1000,
            overhead_ms: None,
            pulse_ns: 400,
            fft_size: 128,
            max_gate_range_m: None,
            north: North::Grid,
            wavelength_nm: 1550.0,
            nominal_range_m: None,
            laser: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    /// DTU's long-range WindScanner.
    Windscanner,
    /// Halo Photonics StreamLine, also sold as the Galion.
    Halo,
    Custom,
}

/// The north from which every exported azimuth is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum North {
    Grid,
    True,
}

/// What the figure of merit needs besides the pulse length and the accumulation time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Laser {
    pub efficiency: f64,
    pub pulse_energy_mj: f64,
    #[serde(rename = "aperture")]
    pub aperture_m: f64,
    pub pulse_rate_hz: f64,
}

describe! {
    Laser in "instrument.laser";
    EFFICIENCY(efficiency) "efficiency", "Efficiency", [Quantity::new("", 0.001..=1.0, 0.002)],
        "Of the whole system.";
    PULSE_ENERGY(pulse_energy_mj) "pulse_energy_mj", "Pulse energy", [Quantity::new("mJ", 0.0001..=1000.0, 0.001)],
        "Of one pulse.";
    APERTURE(aperture_m) "aperture", "Aperture", [Quantity::new("m", 0.001..=2.0, 0.001)],
        "The diameter of the telescope.";
    PULSE_RATE(pulse_rate_hz) "pulse_rate_hz", "Pulse rate", [Quantity::new("Hz", 1.0..=1e6, 50.0)],
        "It also limits the range of the last gate.";
}

/// How fast one axis of the head can turn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisLimits {
    pub speed_dps: f64,
    pub acceleration_dps2: f64,
}

impl Choice for Model {
    const OPTIONS: &'static [(Self, &'static str)] = &[
        (Self::Windscanner, Self::Windscanner.title()),
        (Self::Halo, Self::Halo.title()),
        (Self::Custom, Self::Custom.title()),
    ];
}

impl Choice for North {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Grid, Self::Grid.title()), (Self::True, Self::True.title())];
}

impl Model {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Windscanner => "WindScanner",
            Self::Halo => "Halo StreamLine",
            Self::Custom => "Custom instrument",
        }
    }

    /// The azimuth axis, the elevation axis and the overhead in ms.
    fn preset(self) -> (AxisLimits, AxisLimits, u32) {
        let axis = |speed_dps, acceleration_dps2| AxisLimits { speed_dps, acceleration_dps2 };
        match self {
            Self::Windscanner | Self::Custom => (axis(50.0, 100.0), axis(50.0, 100.0), 0),
            Self::Halo => (axis(36.0, 36.0), axis(72.0, 72.0), 800),
        }
    }
}

impl North {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Grid => "grid north",
            Self::True => "true north",
        }
    }
}

impl Instrument {
    /// With the values that apply written out, where the model or the range supplies them.
    #[must_use]
    pub fn written_out(self, planning_range_m: f64) -> Self {
        let (azimuth, elevation) = (self.azimuth_axis(), self.elevation_axis());
        Self {
            max_speed_dps: Some(azimuth.speed_dps),
            max_acceleration_dps2: Some(azimuth.acceleration_dps2),
            max_elevation_speed_dps: Some(elevation.speed_dps),
            max_elevation_acceleration_dps2: Some(elevation.acceleration_dps2),
            overhead_ms: Some(self.overhead_per_point_ms()),
            max_gate_range_m: Some(self.last_gate_m(planning_range_m)),
            ..self
        }
    }

    pub fn azimuth_axis(&self) -> AxisLimits {
        self.with_given_limits(self.model.preset().0)
    }

    pub fn elevation_axis(&self) -> AxisLimits {
        let shared = self.with_given_limits(self.model.preset().1);
        AxisLimits {
            speed_dps: self.max_elevation_speed_dps.unwrap_or(shared.speed_dps),
            acceleration_dps2: self
                .max_elevation_acceleration_dps2
                .unwrap_or(shared.acceleration_dps2),
        }
    }

    fn with_given_limits(&self, preset: AxisLimits) -> AxisLimits {
        AxisLimits {
            speed_dps: self.max_speed_dps.unwrap_or(preset.speed_dps),
            acceleration_dps2: self.max_acceleration_dps2.unwrap_or(preset.acceleration_dps2),
        }
    }

    pub fn overhead_per_point_ms(&self) -> u32 {
        self.overhead_ms.unwrap_or(self.model.preset().2)
    }

    pub fn last_gate_m(&self, planning_range_m: f64) -> f64 {
        let usual_m =
            self.unambiguous_range_m().map_or(6000.0, |range_m| range_m.floor().min(6000.0));
        self.max_gate_range_m.unwrap_or(planning_range_m.max(usual_m))
    }

    /// Beyond this, an echo returns after the next pulse has left. `None` if the pulse rate is unknown.
    pub fn unambiguous_range_m(&self) -> Option<f64> {
        let pulse_rate_hz = match self.model {
            Model::Windscanner => f64::from(self.windscanner_mode()?.1),
            Model::Halo | Model::Custom => self.laser?.pulse_rate_hz,
        };
        Some(LIGHT_MPS / (2.0 * pulse_rate_hz))
    }

    /// The WindScanner's `LidarMode` and pulse rate in Hz; `None` for a pulse that it does not have.
    pub fn windscanner_mode(&self) -> Option<(&'static str, u32)> {
        match self.pulse_ns {
            400 => Some(("Long", 10_000)),
            200 => Some(("Middle", 20_000)),
            100 => Some(("Short", 40_000)),
            _ => None,
        }
    }

    /// An azimuth as the head must be given it: between its end stops, or `None` if it cannot
    /// point there. A head that turns endlessly takes any.
    pub fn head_azimuth_deg(&self, azimuth_deg: f64) -> Option<f64> {
        let Some([first, last]) = self.azimuth_range_deg else { return Some(azimuth_deg) };
        let within = first + crate::geometry::wrap_azimuth_deg(azimuth_deg - first);
        (within <= last).then_some(within)
    }
}
