//! `[[lidars]]`, `[[alternatives]]`, `[placement]` and `[trajectory]`: where the lidars stand and
//! how they move.

use serde::{Deserialize, Serialize};

use crate::geometry::Xy;

/// A lidar that the user placed, in the working system.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lidar {
    pub name: String,
    pub x: f64,
    pub y: f64,
    /// Of the beam's origin above sea level. It overrides ground + mount height.
    pub z: Option<f64>,
    /// By default the instrument's.
    #[serde(rename = "mount_height")]
    pub mount_height_m: Option<f64>,
    /// Where the instrument's zero azimuth points, clockwise from the project's north.
    #[serde(rename = "heading_offset")]
    pub heading_offset_deg: Option<f64>,
    /// Lidars with the same number measure together: one, two or three of them.
    #[serde(default = "first_system")]
    pub system: u32,
}

fn first_system() -> u32 {
    1
}

impl Lidar {
    /// A lidar on the instrument's usual mount, aligned to north.
    pub fn new(name: String, Xy { x, y }: Xy, system: u32) -> Self {
        Self { name, x, y, z: None, mount_height_m: None, heading_offset_deg: None, system }
    }

    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }

    /// The first of ws1, ws2, … that none of `others` has.
    pub fn free_name(others: &[Self]) -> String {
        super::free_name("ws", |name| others.iter().any(|other| other.name == name))
    }
}

/// Another set of lidars for the same points, kept for comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Alternative {
    pub name: String,
    #[serde(default)]
    pub lidars: Vec<Lidar>,
}

/// What the search for lidar positions looks for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Placement {
    /// Pairs to find where no lidars are given.
    pub systems: u32,
    /// Designs to find where no lidars are given and one pair is wanted. Those after the best are
    /// exported as alternatives.
    pub choices: u32,
    /// Points that must be measured, each by its own name or that of one of its turbines.
    pub required: Vec<String>,
    /// Two designs really differ when a site of one is at least this far from the other's sites.
    #[serde(rename = "separation")]
    pub separation_m: f64,
}

impl Default for Placement {
    fn default() -> Self {
        Self { systems: 1, choices: 1, required: Vec::new(), separation_m: 300.0 }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Trajectory {
    pub order: Order,
}

/// How the order of the points is chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// The shortest cycle.
    #[default]
    Optimal,
    /// The paper's rule, tried from every start.
    Nearest,
    /// The order of the points.
    Given,
}
