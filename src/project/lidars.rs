//! `[[lidars]]`, `[[alternatives]]`, `[[targets]]`, `[placement]` and `[trajectory]`: where the
//! lidars stand and how they move.

use serde::{Deserialize, Serialize};

use super::setting::describe;
use super::{Choice, OwnPoint, Paths, Quantity};
use crate::geometry::{Pointing, Xy};

/// A lidar that the user placed, in the working system.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lidar {
    pub name: String,
    pub x: f64,
    pub y: f64,
    pub z: Option<f64>,
    #[serde(rename = "mount_height")]
    pub mount_height_m: Option<f64>,
    #[serde(rename = "heading_offset")]
    pub heading_offset_deg: Option<f64>,
    #[serde(rename = "elevation_offset")]
    pub elevation_offset_deg: Option<f64>,
    #[serde(rename = "tilt_north")]
    pub tilt_north_deg: Option<f64>,
    #[serde(rename = "tilt_east")]
    pub tilt_east_deg: Option<f64>,
    #[serde(default = "first_system")]
    pub system: u32,
    pub planned: Option<Xy>,
    pub data: Option<Paths>,
    #[serde(rename = "clock_offset")]
    pub clock_offset_s: Option<f64>,
    pub positive_speed: Option<PositiveSpeed>,
    #[serde(rename = "gate_spacing")]
    pub gate_spacing_m: Option<f64>,
}

const POINTING: Quantity = Quantity::new("°", -20.0..=20.0, 0.002);

describe! {
    Lidar in "lidars";
    NAME(name) "name", "Name", "It also names the lidar's files.";
    X(x) "x", "Easting", [Quantity::COORDINATE], "In the working system.";
    Y(y) "y", "Northing", [Quantity::COORDINATE], "In the working system.";
    Z(z) "z", "Surveyed altitude", [Quantity::ABOVE_SEA],
        "Of the beam's origin above sea level. If not set, ground + mount height.";
    MOUNT_HEIGHT(mount_height_m) "mount_height", "Mount height", [Quantity::ABOVE_GROUND],
        "If not set, the instrument's.";
    HEADING_OFFSET(heading_offset_deg) "heading_offset", "Heading offset", [Quantity::AZIMUTH],
        "Where the instrument's zero points, clockwise from the project's north. If not set, 0.";
    ELEVATION_OFFSET(elevation_offset_deg) "elevation_offset", "Elevation offset", [POINTING],
        "How much higher the beam points than the lidar shows. If not set, 0.";
    TILT_NORTH(tilt_north_deg) "tilt_north", "Tilt north", [POINTING],
        "How much the lidar's tilt raises a beam to the north. If not set, 0.";
    TILT_EAST(tilt_east_deg) "tilt_east", "Tilt east", [POINTING],
        "How much the lidar's tilt raises a beam to the east. If not set, 0.";
    SYSTEM(system) "system", "System", [Quantity::new("", 1.0..=999.0, 0.05)],
        "One, two or three lidars with the same number measure together. If not set, 1.";
    PLANNED(planned) "planned", "Planned position",
        "Where a search put it. While it stands there, the position tolerance applies to it. Once it is moved or surveyed, it is judged exactly where it stands.";
    DATA(data) "data", "Logs", "What it measured: a folder, a file, or a list of them.";
    CLOCK_OFFSET(clock_offset_s) "clock_offset", "Clock offset", [Quantity::new("s", -2e9..=2e9, 0.1)],
        "Add this to its clock to get UTC. If not set, 0.";
    POSITIVE_SPEED(positive_speed) "positive_speed", "Positive speed",
        "Which way a positive radial speed points in its logs. If not set, as is usual for their format.";
    GATE_SPACING(gate_spacing_m) "gate_spacing", "Gate spacing", [Quantity::new("m", 0.1..=1000.0, 0.1)],
        "For logs that do not state the distance between their range gates.";
}

/// Which way the air moves when a log's radial speed is positive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PositiveSpeed {
    Away,
    Towards,
}

impl Choice for PositiveSpeed {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Away, "Away from the lidar"), (Self::Towards, "Towards the lidar")];
}

fn first_system() -> u32 {
    1
}

impl Lidar {
    /// A lidar on the instrument's usual mount, aligned to north.
    pub fn new(name: String, Xy { x, y }: Xy, system: u32) -> Self {
        Self {
            name,
            x,
            y,
            z: None,
            mount_height_m: None,
            heading_offset_deg: None,
            elevation_offset_deg: None,
            tilt_north_deg: None,
            tilt_east_deg: None,
            system,
            planned: None,
            data: None,
            clock_offset_s: None,
            positive_speed: None,
            gate_spacing_m: None,
        }
    }

    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }

    pub fn pointing(&self) -> Pointing {
        Pointing {
            heading_offset_deg: self.heading_offset_deg.unwrap_or(0.0),
            elevation_offset_deg: self.elevation_offset_deg.unwrap_or(0.0),
            tilt_north_deg: self.tilt_north_deg.unwrap_or(0.0),
            tilt_east_deg: self.tilt_east_deg.unwrap_or(0.0),
        }
    }

    /// The first of ws1, ws2, … that none of `others` has.
    pub fn free_name(others: &[Self]) -> String {
        super::free_name("ws", |name| others.iter().any(|other| other.name == name))
    }
}

/// Another design, kept for comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Alternative {
    pub name: String,
    #[serde(default)]
    pub lidars: Vec<Lidar>,
    /// If there are any, they take the place of the project's points.
    #[serde(default)]
    pub points: Vec<OwnPoint>,
}

describe! {
    Alternative in "alternatives";
    NAME(name) "name", "Name", "The design's name.";
}

/// A mast, a tower or the like at a surveyed place, for calibrating where a lidar points.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub name: String,
    pub x: f64,
    pub y: f64,
    #[serde(rename = "height")]
    pub height_m: Option<f64>,
    pub z: Option<f64>,
}

describe! {
    Target in "targets";
    NAME(name) "name", "Target", "Its name.";
    X(x) "x", "Easting", [Quantity::COORDINATE], "In the working system.";
    Y(y) "y", "Northing", [Quantity::COORDINATE], "In the working system.";
    HEIGHT(height_m) "height", "Above ground", [Quantity::ABOVE_GROUND],
        "Of the spot that the lidar aims at. A target needs this or z.";
    Z(z) "z", "Surveyed altitude", [Quantity::ABOVE_SEA], "Above sea level. It overrides the height.";
}

impl Target {
    pub fn xy(&self) -> Xy {
        Xy::new(self.x, self.y)
    }
}

/// What the search for lidar positions looks for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Placement {
    pub systems: u32,
    pub choices: u32,
    pub required: Vec<String>,
    #[serde(rename = "separation")]
    pub separation_m: f64,
    pub move_points: bool,
    #[serde(rename = "tolerance")]
    pub tolerance_m: f64,
    #[serde(rename = "turbine_distance")]
    pub turbine_distance_m: f64,
    pub single_lidar: bool,
}

describe! {
    Placement in "placement";
    SYSTEMS(systems) "systems", "Pairs to find", [Quantity::new("", 1.0..=50.0, 0.05)],
        "How many pairs of lidars the search places.";
    CHOICES(choices) "choices", "Designs to find", [Quantity::new("", 1.0..=20.0, 0.05)],
        "For one pair, in a project with no lidars. Those after the best are exported as alternatives.";
    REQUIRED(required) "required", "Required points",
        "The names of points, or of their turbines, that the search must measure.";
    SEPARATION(separation_m) "separation", "Designs differ by", [Quantity::DISTANCE],
        "Each further design has a lidar at least this far from those of the designs before it.";
    MOVE_POINTS(move_points) "move_points", "Move the points",
        "The search chooses the points together with the lidars, each within the radius of its turbines.";
    TOLERANCE(tolerance_m) "tolerance", "Position tolerance", [Quantity::new("m", 0.0..=1000.0, 0.5)],
        "The search counts a point only if it is still measured with a lidar this far to the north, east, south or west.";
    TURBINE_DISTANCE(turbine_distance_m) "turbine_distance", "Distance from turbines", [Quantity::DISTANCE],
        "The search keeps lidars this far from every turbine.";
    SINGLE_LIDAR(single_lidar) "single_lidar", "One lidar works alone",
        "What a lidar with no partner reaches counts as measured, although it gives no wind vector.";
}

impl Default for Placement {
    fn default() -> Self {
        Self {
            systems: 1,
            choices: 1,
            required: Vec::new(),
            separation_m: 300.0,
            move_points: false,
            tolerance_m: 0.0,
            turbine_distance_m: 0.0,
            single_lidar: false,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Trajectory {
    pub order: Order,
}

describe! {
    Trajectory in "trajectory";
    ORDER(order) "order", "Order",
        "In which order the points are measured. The nearest-neighbour rule is that of the Python tool.";
}

/// How the order of the points is chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// The shortest cycle.
    #[default]
    Optimal,
    /// Always on to the nearest point, tried from every start.
    Nearest,
    /// The order of the points.
    Given,
}

impl Choice for Order {
    const OPTIONS: &'static [(Self, &'static str)] = &[
        (Self::Optimal, "Fastest"),
        (Self::Nearest, "Nearest neighbour"),
        (Self::Given, "As listed"),
    ];
}
