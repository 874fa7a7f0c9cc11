//! `[instrument]`: the kind of lidar, and how fast its head turns.

use serde::{Deserialize, Serialize};

const LIGHT_MPS: f64 = 299_792_458.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Instrument {
    /// Gives the defaults of the keys left out, and decides which instrument files are written.
    pub model: Model,
    /// Of the beam's origin above ground.
    #[serde(rename = "mount_height")]
    pub mount_height_m: f64,
    /// Of both axes, unless elevation has its own.
    #[serde(rename = "max_speed")]
    pub max_speed_dps: Option<f64>,
    #[serde(rename = "max_acceleration")]
    pub max_acceleration_dps2: Option<f64>,
    #[serde(rename = "max_elevation_speed")]
    pub max_elevation_speed_dps: Option<f64>,
    #[serde(rename = "max_elevation_acceleration")]
    pub max_elevation_acceleration_dps2: Option<f64>,
    /// The end stops of a head that cannot turn endlessly, in its own azimuth: at most a full turn
    /// apart, such as `[0, 360]` or `[-135, 135]`.
    #[serde(rename = "azimuth_range")]
    pub azimuth_range_deg: Option<[f64; 2]>,
    pub accumulation_ms: u32,
    /// Time lost at each point besides moving and accumulating.
    pub overhead_ms: Option<u32>,
    pub pulse_ns: u32,
    pub fft_size: u32,
    /// The last range gate. By default 6000 m or the unambiguous range, whichever is shorter, but
    /// never short of the planning range.
    #[serde(rename = "max_gate_range")]
    pub max_gate_range_m: Option<f64>,
    pub north: North,
    pub wavelength_nm: f64,
    /// The range in clear air, for the availability estimate; by default it follows from `laser`,
    /// or else is the planning range.
    #[serde(rename = "nominal_range")]
    pub nominal_range_m: Option<f64>,
    pub laser: Option<Laser>,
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
    /// The diameter of the telescope.
    #[serde(rename = "aperture")]
    pub aperture_m: f64,
    pub pulse_rate_hz: f64,
}

/// How fast one axis of the head can turn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisLimits {
    pub speed_dps: f64,
    pub acceleration_dps2: f64,
}

impl Model {
    pub fn title(self) -> &'static str {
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
    pub fn title(self) -> &'static str {
        match self {
            Self::Grid => "grid north",
            Self::True => "true north",
        }
    }
}

impl Instrument {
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
