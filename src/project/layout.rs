//! `[turbines]` and `[measurement]`: what is to be measured.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::setting::describe;
use super::{Choice, Quantity};
use crate::geometry::Xy;

/// The layout: a file, or the turbines themselves.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Turbines {
    pub file: Option<PathBuf>,
    pub crs: Option<String>,
    #[serde(rename = "hub_height")]
    pub hub_height_m: Option<f64>,
    pub list: Vec<Turbine>,
}

describe! {
    Turbines in "turbines";
    FILE(file) "file", "Layout", "The file that lists the turbines.";
    CRS(crs) "crs", "Layout's system",
        "For a layout that does not say. If not set, the working system.";
    HUB_HEIGHT(hub_height_m) "hub_height", "Hub height", [Quantity::HUB_HEIGHT],
        "For turbines that give neither a hub height nor z.";
}

/// A turbine as a layout gives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turbine {
    pub name: String,
    pub x: f64,
    pub y: f64,
    #[serde(rename = "hub_height")]
    pub hub_height_m: Option<f64>,
    pub z: Option<f64>,
}

describe! {
    Turbine in "turbines.list";
    NAME(name) "name", "Turbine", "Its name.";
    X(x) "x", "Easting", [Quantity::COORDINATE], "In the layout's system.";
    Y(y) "y", "Northing", [Quantity::COORDINATE], "In the layout's system.";
    HUB_HEIGHT(hub_height_m) "hub_height", "Hub height", [Quantity::HUB_HEIGHT], "Above ground.";
    Z(z) "z", "Altitude", [Quantity::ABOVE_SEA],
        "The height of the measurement above sea level. It overrides ground + hub height.";
}

impl Turbine {
    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }
}

/// How the measurement points follow from the turbines.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Measurement {
    #[serde(rename = "radius")]
    pub radius_m: Option<f64>,
    pub method: CoverMethod,
    #[serde(rename = "max_height_difference")]
    pub max_height_difference_m: Option<f64>,
    pub automatic: bool,
    pub masts: Vec<Mast>,
    pub points: Vec<OwnPoint>,
}

describe! {
    Measurement in "measurement";
    RADIUS(radius_m) "radius", "Radius represented", [Quantity::new("m", 1.0..=100_000.0, 5.0)],
        "A point represents the turbines within it. If not set, every turbine has a point under its own name.";
    METHOD(method) "method", "Method",
        "How the points are found. The greedy method is that of the Python tool, and may need more points.";
    MAX_HEIGHT_DIFFERENCE(max_height_difference_m) "max_height_difference", "Height difference", [Quantity::new("m", 0.0..=10_000.0, 0.1)],
        "The most that a hub may lie above or below its point, for complex terrain.";
    AUTOMATIC(automatic) "automatic", "Points follow the layout",
        "If so, your own points are extra. If not, they are all there are, and represent the turbines within the radius.";
}

impl Default for Measurement {
    fn default() -> Self {
        Self {
            radius_m: None,
            method: CoverMethod::Exact,
            max_height_difference_m: None,
            automatic: true,
            masts: Vec::new(),
            points: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CoverMethod {
    Exact,
    Greedy,
}

impl Choice for CoverMethod {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Exact, "Fewest points"), (Self::Greedy, "Greedy")];
}

/// An existing mast, in the working system. The turbines round it need no point.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mast {
    pub name: String,
    pub x: f64,
    pub y: f64,
    #[serde(rename = "radius")]
    pub radius_m: Option<f64>,
}

describe! {
    Mast in "measurement.masts";
    NAME(name) "name", "Mast", "Its name.";
    X(x) "x", "Easting", [Quantity::COORDINATE], "In the working system.";
    Y(y) "y", "Northing", [Quantity::COORDINATE], "In the working system.";
    RADIUS(radius_m) "radius", "Radius", [Quantity::DISTANCE],
        "The turbines within it need no point. If not set, the radius of the points.";
}

impl Mast {
    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }
}

/// A measurement point that the user placed, in the working system. It has `height` or `z`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OwnPoint {
    pub name: String,
    pub x: f64,
    pub y: f64,
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    pub z: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turbines: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub found: bool,
}

describe! {
    OwnPoint in "measurement.points";
    NAME(name) "name", "Point", "Its name.";
    X(x) "x", "Easting", [Quantity::COORDINATE], "In the working system.";
    Y(y) "y", "Northing", [Quantity::COORDINATE], "In the working system.";
    HEIGHT(height_m) "height", "Above ground", [Quantity::new("m", 0.1..=10_000.0, 0.2)],
        "A point needs this or z.";
    Z(z) "z", "Altitude", [Quantity::ABOVE_SEA], "Above sea level. It overrides the height.";
    TURBINES(turbines) "turbines", "Turbines",
        "These stay with this point while they are within the radius, even if another point is nearer.";
    OFF(off) "off", "Switched off", "The point stays in the project, but is not measured.";
    FOUND(found) "found", "Found by a search", "The next search may move it. Other points always stay.";
}

impl OwnPoint {
    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }
}
