//! `[wind]` and `[uncertainty]`: what the estimates of data quality assume.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Paths;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Wind {
    /// At the point's height.
    #[serde(rename = "speed")]
    pub speed_mps: f64,
    /// Where the wind comes from, clockwise from north. It overrides the rose.
    #[serde(rename = "direction")]
    pub direction_deg: Option<f64>,
    /// The exponent of the power-law profile.
    pub shear: f64,
    /// A WAsP .tab file, a table of speed and direction, or Windcube .sta files.
    pub rose: Option<Paths>,
    /// A record of visibility, for the availability estimate.
    pub visibility: Option<PathBuf>,
    /// Needed where the record does not say.
    pub visibility_unit: Option<VisibilityUnit>,
}

impl Default for Wind {
    fn default() -> Self {
        Self {
            speed_mps: 10.0,
            direction_deg: None,
            shear: 0.2,
            rose: None,
            visibility: None,
            visibility_unit: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum VisibilityUnit {
    M,
    Km,
    Miles,
}

/// The standard uncertainties of what a lidar measures and where it points.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InputUncertainty {
    #[serde(rename = "radial_speed")]
    pub radial_speed_mps: f64,
    /// The share of the radial speed that is added to `radial_speed`.
    pub gain: f64,
    /// Between the radial speed errors of the lidars.
    pub correlation: f64,
    #[serde(rename = "azimuth")]
    pub azimuth_deg: f64,
    #[serde(rename = "elevation")]
    pub elevation_deg: f64,
    #[serde(rename = "range")]
    pub range_m: f64,
    #[serde(rename = "vertical_wind")]
    pub vertical_wind_mps: f64,
}

impl Default for InputUncertainty {
    fn default() -> Self {
        Self {
            radial_speed_mps: 0.1,
            gain: 0.0,
            correlation: 0.0,
            azimuth_deg: 0.1,
            elevation_deg: 0.1,
            range_m: 1.0,
            vertical_wind_mps: 0.0,
        }
    }
}

impl InputUncertainty {
    /// With the radial speed terms that Borraccino, Courtney and Wagner (2016) calibrated in the field.
    #[must_use]
    pub fn field_calibrated(self) -> Self {
        Self { radial_speed_mps: 0.0225, gain: 0.008, correlation: 0.9, ..self }
    }
}
