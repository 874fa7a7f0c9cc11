//! `[turbines]` and `[measurement]`: what is to be measured.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::geometry::Xy;

/// The layout: a file, or the turbines themselves.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Turbines {
    pub file: Option<PathBuf>,
    /// The system of the layout's coordinates, where it cannot say; else the working system.
    pub crs: Option<String>,
    /// For turbines that give neither a hub height nor `z`.
    #[serde(rename = "hub_height")]
    pub hub_height_m: Option<f64>,
    pub list: Vec<Turbine>,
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
    /// The height of the measurement above sea level. It overrides ground + hub height.
    pub z: Option<f64>,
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
    /// The representativeness radius. Without it every turbine gets a point under its own name.
    #[serde(rename = "radius")]
    pub radius_m: Option<f64>,
    pub method: CoverMethod,
    /// The most that a turbine's hub may lie above or below its point.
    #[serde(rename = "max_height_difference")]
    pub max_height_difference_m: Option<f64>,
    /// Whether points are derived from the turbines. If so, `points` are extra and represent no
    /// turbine; if not, `points` are all there are, and represent the turbines within the radius.
    pub automatic: bool,
    pub masts: Vec<Mast>,
    pub points: Vec<OwnPoint>,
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

/// An existing mast, in the working system. The turbines round it need no point.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mast {
    pub name: String,
    pub x: f64,
    pub y: f64,
    /// By default the representativeness radius.
    #[serde(rename = "radius")]
    pub radius_m: Option<f64>,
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
    /// Above ground.
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    /// Above sea level. It overrides `height`.
    pub z: Option<f64>,
    /// Turbines that stay with this point while they are within the radius, though another point
    /// may be nearer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turbines: Vec<String>,
    /// A point that is off stays in the project but out of the plan.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off: bool,
}

impl OwnPoint {
    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }
}
