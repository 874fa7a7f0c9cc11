//! Phase 1: the fewest measurement points that represent the turbines.

mod candidates;
mod circle;
mod discs;
mod given;
mod movable;
mod set_cover;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

pub use movable::Movable;

use crate::error::{Error, Result};
use crate::geometry::{Raster, Xyz};
use crate::progress::Progress;
use crate::project::{self, MAX_POINTS, Measurement, OwnPoint};

/// Rounding must not part two turbines that are exactly a diameter apart.
const TOLERANCE_M: f64 = 1e-6;

/// A turbine on the site.
#[derive(Debug, Clone, PartialEq)]
pub struct Turbine {
    pub name: String,
    /// Of the hub.
    pub position: Xyz,
    pub hub_height_m: f64,
    /// The existing mast that already represents it.
    pub mast: Option<String>,
}

/// A place where the wind is to be measured.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub name: String,
    pub position: Xyz,
    /// Above the ground.
    pub height_m: f64,
    /// Indices of the turbines that it represents. No turbine has two points.
    pub turbines: Vec<usize>,
    /// The search for lidar positions must measure it if that can be done.
    pub required: bool,
}

/// The result of phase 1.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cover {
    pub turbines: Vec<Turbine>,
    /// Those derived from the turbines, then the user's own that are not switched off.
    pub points: Vec<Point>,
    /// `None` unless the points come from a disc cover.
    pub proof: Option<CoverProof>,
    pub warnings: Vec<String>,
}

/// How far a point is from the turbines that it represents.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Offsets {
    /// Its index among the cover's turbines.
    pub farthest_turbine: usize,
    /// To that turbine, horizontally.
    pub distance_m: f64,
    /// The most that a hub lies above or below the point.
    pub height_difference_m: f64,
}

/// How good a disc cover is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CoverProof {
    pub discs: usize,
    /// No cover has fewer discs.
    pub lower_bound: usize,
    /// What the greedy method needs.
    pub greedy_discs: usize,
}

impl CoverProof {
    pub fn is_proven(&self) -> bool {
        self.discs == self.lower_bound
    }
}

/// Stands the turbines on the ground and finds their measurement points.
///
/// `required` names points, each by its own name or that of one of its turbines.
pub fn cover(
    turbines: &[project::Turbine],
    measurement: &Measurement,
    required: &[String],
    ground: &Raster<f32>,
    progress: &Progress,
) -> Result<Cover> {
    progress.begin("Choosing measurement points", 0)?;
    let mut warnings = Vec::new();
    let turbines = given::turbines(turbines, measurement, ground, &mut warnings)?;
    let own = given::own_points(measurement, &turbines, ground, &mut warnings)?;
    let open: Vec<usize> = (0..turbines.len()).filter(|&t| turbines[t].mast.is_none()).collect();

    let (mut points, proof) = match measurement.radius_m {
        _ if !measurement.automatic => (Vec::new(), None),
        None => (open.iter().map(|&index| at_turbine(index, &turbines[index])).collect(), None),
        Some(radius_m) => {
            let farm = discs::Farm {
                hubs: open.iter().map(|&index| &turbines[index]).collect(),
                radius_m,
                max_height_difference_m: measurement.max_height_difference_m,
                ground,
            };
            let room = MAX_POINTS.saturating_sub(own.len());
            let (groups, proof) = farm.cover(measurement.method, room, progress)?;
            let points = groups.iter().zip(free_names(measurement)).map(|(group, name)| {
                let (position, height_m) = farm.point_of(group)?;
                let turbines = group.members.iter().map(|&member| open[member]).collect();
                Ok(Point { name, position, height_m, turbines, required: false })
            });
            (points.collect::<Result<_>>()?, Some(proof))
        }
    };
    points.extend(own);
    check_count(points.len(), measurement)?;
    check_names(&points)?;

    let mut cover = Cover { turbines, points, proof, warnings };
    for name in required {
        cover.require(name, measurement)?;
    }
    Ok(cover)
}

fn at_turbine(index: usize, turbine: &Turbine) -> Point {
    Point {
        name: turbine.name.clone(),
        position: turbine.position,
        height_m: turbine.hub_height_m,
        turbines: vec![index],
        required: false,
    }
}

/// P1, P2 and so on, without the names of the user's own points.
fn free_names(measurement: &Measurement) -> impl Iterator<Item = String> {
    let taken: HashSet<&str> = measurement.points.iter().map(|own| own.name.as_str()).collect();
    (1..).map(|number| format!("P{number}")).filter(move |name| !taken.contains(name.as_str()))
}

fn check_count(count: usize, measurement: &Measurement) -> Result<()> {
    if count <= MAX_POINTS {
        return Ok(());
    }
    let own = measurement.points.iter().filter(|own| !own.off).count();
    let (setting, cure) = match measurement.radius_m {
        _ if own >= MAX_POINTS => ("measurement.points", "remove some, or switch them off"),
        None => ("measurement.radius", "set a radius, so that neighbours share a point"),
        Some(_) => ("measurement.radius", "raise the radius, or plan the farm in parts"),
    };
    let problem = format!("{count} measurement points are more than the limit of 1,000");
    Err(Error::new(problem, cure).of_setting(setting))
}

fn check_names(points: &[Point]) -> Result<()> {
    let mut seen = HashSet::new();
    match points.iter().find(|point| !seen.insert(&point.name)) {
        None => Ok(()),
        Some(point) => Err(Error::new(
            format!("two measurement points are named {:?}", point.name),
            "give every point, and every turbine that has its own point, a different name",
        )
        .of_setting("measurement.points")),
    }
}

impl Cover {
    /// `None` for a point that represents no turbine.
    pub fn offsets(&self, point: &Point) -> Option<Offsets> {
        let hubs = || point.turbines.iter().map(|&index| (index, self.turbines[index].position));
        let (farthest_turbine, distance_m) = hubs()
            .map(|(index, hub)| (index, hub.xy().distance_m(point.position.xy())))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let rises_m = hubs().map(|(_, hub)| (hub.z - point.position.z).abs());
        Some(Offsets {
            farthest_turbine,
            distance_m,
            height_difference_m: rises_m.fold(0.0, f64::max),
        })
    }

    /// The list of points that gives this cover when none is derived. `measurement` is what it came
    /// from. Each point names its turbines, so that they stay with it though another may be nearer.
    pub fn as_own_points(&self, measurement: &Measurement) -> Vec<OwnPoint> {
        let given = &measurement.points;
        let derived = self
            .points
            .iter()
            .filter(|point| given.iter().all(|own| own.off || own.name != point.name));
        let named = |own: &OwnPoint| match self.points.iter().find(|point| point.name == own.name) {
            Some(point) if !own.off => {
                OwnPoint { turbines: self.turbine_names(point), ..own.clone() }
            }
            _ => own.clone(),
        };
        derived.map(|point| self.as_found_point(point)).chain(given.iter().map(named)).collect()
    }

    fn as_found_point(&self, point: &Point) -> OwnPoint {
        OwnPoint {
            name: point.name.clone(),
            x: point.position.x,
            y: point.position.y,
            height_m: Some(point.height_m),
            z: None,
            turbines: self.turbine_names(point),
            off: false,
            found: true,
        }
    }

    fn turbine_names(&self, point: &Point) -> Vec<String> {
        point.turbines.iter().map(|&turbine| self.turbines[turbine].name.clone()).collect()
    }

    /// Marks the point called `name`, or else the point of the turbine called so.
    fn require(&mut self, name: &str, measurement: &Measurement) -> Result<()> {
        let turbine = self.turbines.iter().position(|turbine| turbine.name == name);
        let point = self.points.iter().position(|point| point.name == name).or_else(|| {
            let turbine = turbine?;
            self.points.iter().position(|point| point.turbines.contains(&turbine))
        });
        if let Some(point) = point {
            self.points[point].required = true;
        } else if turbine.is_some() {
            self.warnings.push(format!("{name} is required, but no point represents it"));
        } else if measurement.points.iter().any(|own| own.name == name) {
            self.warnings.push(format!("{name} is required, but it is switched off"));
        } else {
            let problem = format!("no point or turbine is named {name:?}");
            return Err(Error::new(problem, "correct the name, or take it off the list")
                .of_setting("placement.required"));
        }
        Ok(())
    }
}
