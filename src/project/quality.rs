//! `[wind]` and `[uncertainty]`: what the estimates of data quality assume.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::setting::describe;
use super::{Choice, Paths, Quantity};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Wind {
    #[serde(rename = "speed")]
    pub speed_mps: f64,
    #[serde(rename = "direction")]
    pub direction_deg: Option<f64>,
    pub shear: f64,
    pub rose: Option<Paths>,
    pub rose_column: Option<String>,
    #[serde(rename = "rose_height")]
    pub rose_height_m: Option<f64>,
    pub rose_unit: Option<DirectionUnit>,
    pub rose_weight: Option<String>,
    #[serde(rename = "rose_roughness")]
    pub rose_roughness_m: Option<f64>,
    pub visibility: Option<PathBuf>,
    pub visibility_column: Option<String>,
    pub visibility_unit: Option<VisibilityUnit>,
}

describe! {
    Wind in "wind";
    SPEED(speed_mps) "speed", "Wind speed", [Quantity::new("m/s", 0.1..=100.0, 0.05)],
        "At the point's height, for the uncertainty estimate.";
    DIRECTION(direction_deg) "direction", "One direction only", [Quantity::AZIMUTH],
        "Where the wind comes from, clockwise from true north. It overrides the rose.";
    SHEAR(shear) "shear", "Shear exponent", [Quantity::new("", -1.0..=2.0, 0.002)],
        "Of the power-law profile.";
    ROSE(rose) "rose", "Wind rose", "A file, or a list of files. If not set, all directions count alike.";
    ROSE_COLUMN(rose_column) "rose_column", "Direction column",
        "Its title, or its number in quotation marks. If not set, it is found by its title.";
    ROSE_HEIGHT(rose_height_m) "rose_height", "Height of the rose", [Quantity::new("m", 0.0..=20_000.0, 1.0)],
        "Of the file's heights, the nearest to this is read. If not set, the nearest to the hubs.";
    ROSE_UNIT(rose_unit) "rose_unit", "Direction unit", "If not set, what the title says, or else degrees.";
    ROSE_WEIGHT(rose_weight) "rose_weight", "Frequency column",
        "The column that weighs the rows, or \"none\" to count each once. If not set, it is found by its title.";
    ROSE_ROUGHNESS(rose_roughness_m) "rose_roughness", "Roughness class", [Quantity::new("m", 0.0..=10.0, 0.01)],
        "Of a wind atlas's roughness lengths, the nearest to this is read. If not set, the nearest to 0.03 m.";
    VISIBILITY(visibility) "visibility", "Visibility record", "A file, for the availability estimate.";
    VISIBILITY_COLUMN(visibility_column) "visibility_column", "Visibility column",
        "Its title, or its number in quotation marks. If not set, it is found by its title.";
    VISIBILITY_UNIT(visibility_unit) "visibility_unit", "Visibility unit", "For a record that does not say.";
}

impl Default for Wind {
    fn default() -> Self {
        Self {
            speed_mps: 10.0,
            direction_deg: None,
            shear: 0.2,
            rose: None,
            rose_column: None,
            rose_height_m: None,
            rose_unit: None,
            rose_weight: None,
            rose_roughness_m: None,
            visibility: None,
            visibility_column: None,
            visibility_unit: None,
        }
    }
}

impl Wind {
    /// The value of `rose_weight` that lets each row count once.
    pub const NO_WEIGHT: &str = "none";

    /// Names other files for the rose, and forgets how the last were to be read.
    pub fn set_rose(&mut self, files: Option<Paths>) {
        if files != self.rose {
            (self.rose_column, self.rose_unit, self.rose_weight) = (None, None, None);
            (self.rose, self.rose_height_m, self.rose_roughness_m) = (files, None, None);
        }
    }

    /// Names another record of visibility, and forgets how the last was to be read.
    pub fn set_visibility(&mut self, file: Option<PathBuf>) {
        if file != self.visibility {
            (self.visibility, self.visibility_column, self.visibility_unit) = (file, None, None);
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DirectionUnit {
    Degrees,
    Radians,
    Tens,
}

impl DirectionUnit {
    /// The size of one.
    pub fn degrees(self) -> f64 {
        match self {
            Self::Degrees => 1.0,
            Self::Radians => 1_f64.to_degrees(),
            Self::Tens => 10.0,
        }
    }
}

impl Choice for DirectionUnit {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Degrees, "Degrees"), (Self::Radians, "Radians"), (Self::Tens, "Tens of degrees")];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum VisibilityUnit {
    M,
    Km,
    Miles,
}

impl Choice for VisibilityUnit {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::M, "Metres"), (Self::Km, "Kilometres"), (Self::Miles, "Miles")];
}

/// The standard uncertainties of what a lidar measures and where it points.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InputUncertainty {
    #[serde(rename = "radial_speed")]
    pub radial_speed_mps: f64,
    pub gain: f64,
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

const SPEED: Quantity = Quantity::new("m/s", 0.0..=10.0, 0.001);
const ANGLE: Quantity = Quantity::new("°", 0.0..=10.0, 0.002);
const SHARE: Quantity = Quantity::new("", 0.0..=1.0, 0.001);

describe! {
    InputUncertainty in "uncertainty";
    RADIAL_SPEED(radial_speed_mps) "radial_speed", "Radial speed", [SPEED],
        "The part that does not depend on the speed.";
    GAIN(gain) "gain", "Gain", [SHARE], "The share of the radial speed that is added to that.";
    CORRELATION(correlation) "correlation", "Correlation", [SHARE],
        "Between the radial speed errors of the lidars.";
    AZIMUTH(azimuth_deg) "azimuth", "Azimuth", [ANGLE], "Of the beam's direction.";
    ELEVATION(elevation_deg) "elevation", "Elevation", [ANGLE], "Of the beam's direction.";
    RANGE(range_m) "range", "Range", [Quantity::new("m", 0.0..=1000.0, 0.1)], "Of the gate's distance.";
    VERTICAL_WIND(vertical_wind_mps) "vertical_wind", "Vertical wind", [SPEED],
        "The size of the vertical wind, which two lidars take to be 0.";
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
