//! What each limit costs: the turbines that a search gains when that limit alone is loosened.

use std::cmp::Reverse;

use super::{Goal, Planner};
use crate::error::Result;
use crate::placement::search::Thoroughness;
use crate::progress::Progress;
use crate::project::{MAX_RANGE_M, Project};
use crate::site::Network;
use crate::words::counted;

/// Under this intersection angle, the data is too poor to suggest.
const NARROWEST_DEG: f64 = 20.0;

/// Loosens one setting by a step, and says to what; `None` if it limits nothing.
type Step = fn(&mut Project) -> Option<String>;

/// The eye-safe height is not here, since it is not for trading.
const STEPS: [(&str, Step); 14] = [
    ("limits.range", |project| {
        let range_m = step(&mut project.limits.range_m, |m| (m + 500.0).min(MAX_RANGE_M))?;
        Some(format!("a range of {range_m} m"))
    }),
    ("limits.max_elevation", |project| {
        let angle_deg = step(&mut project.limits.max_elevation_deg, |deg| (deg + 2.0).min(90.0))?;
        Some(format!("beams up to {angle_deg}° steep"))
    }),
    ("limits.min_intersection", |project| {
        let narrower = |deg: f64| (deg - 10.0).max(NARROWEST_DEG).min(deg);
        Some(format!(
            "an intersection angle of {}°",
            step(&mut project.limits.min_intersection_deg, narrower)?
        ))
    }),
    ("limits.clearance", |project| {
        Some(format!("a clearance of {} m", step(project.limits.clearance_m.as_mut()?, halved)?))
    }),
    ("limits.max_uncertainty", |project| {
        let higher = |mps: f64| (mps * 125.0).ceil() / 100.0;
        Some(format!(
            "an uncertainty up to {} m/s",
            step(project.limits.max_uncertainty_mps.as_mut()?, higher)?
        ))
    }),
    ("instrument.mount_height", |project| {
        Some(format!(
            "a mount of {} m",
            step(&mut project.instrument.mount_height_m, |m| m.round() + 3.0)?
        ))
    }),
    ("measurement.radius", |project| {
        Some(format!(
            "a radius of {} m",
            step(project.measurement.radius_m.as_mut()?, |m| m + 100.0)?
        ))
    }),
    ("measurement.max_height_difference", |project| {
        let limit_m = step(project.measurement.max_height_difference_m.as_mut()?, |m| m + 10.0)?;
        Some(format!("a height difference up to {limit_m} m"))
    }),
    ("site.max_slope", |project| {
        Some(format!(
            "slopes up to {}°",
            step(project.site.max_slope_deg.as_mut()?, |deg| (deg + 5.0).min(90.0))?
        ))
    }),
    ("site.built_height", |project| {
        project.site.built_height_m.take().map(|_| "built-up land taken as open ground".into())
    }),
    ("placement.tolerance", |project| {
        step(&mut project.placement.tolerance_m, |_| 0.0).map(|_| "no tolerance".into())
    }),
    ("placement.turbine_distance", |project| {
        Some(format!(
            "lidars {} m from turbines",
            step(&mut project.placement.turbine_distance_m, halved)?
        ))
    }),
    ("placement.move_points", |project| {
        project.measurement.radius_m?;
        (!std::mem::replace(&mut project.placement.move_points, true))
            .then(|| "points that move".into())
    }),
    ("placement.systems", |project| {
        project.placement.systems += 1;
        Some(format!("{} pairs of lidars", project.placement.systems))
    }),
];

/// One setting, loosened by a step.
#[derive(Debug, Clone)]
pub struct Loosening {
    pub key: &'static str,
    pub turbines_gained: usize,
    /// Such as "a range of 3500 m".
    change: String,
    /// Why the search could not try it.
    obstacle: Option<String>,
    step: Step,
}

impl Loosening {
    /// Such as "+3 turbines with a range of 3500 m".
    pub fn in_words(&self) -> String {
        match &self.obstacle {
            None => format!("+{} with {}", counted(self.turbines_gained, "turbine"), self.change),
            Some(obstacle) => format!("Not tried with {}: {obstacle}", self.change),
        }
    }

    /// Changes the setting. The gain comes with the next search.
    pub fn apply_to(&self, project: &mut Project) {
        (self.step)(project);
    }
}

/// The loosenings with which a new search measures more turbines than it does without, most first,
/// and then those that could not be tried. The project's lidars play no part.
pub fn loosenings(
    project: &Project,
    network: &Network,
    progress: &Progress,
) -> Result<Vec<Loosening>> {
    let project = Project { lidars: Vec::new(), alternatives: Vec::new(), ..project.clone() };
    let mut planner = Planner::new(network.clone());
    let mut turbines = |project: &Project, thoroughness| {
        let analysis = planner.analysis(project, progress)?;
        let best = analysis.propose(Goal::Best, thoroughness, progress)?.into_iter().next();
        let wanted =
            analysis.cover.turbines.iter().filter(|turbine| turbine.mast.is_none()).count();
        Result::Ok((best.map_or(0, |best| best.search.turbines()), wanted))
    };
    let (now, wanted) = turbines(&project, Thoroughness::Full)?;
    let mut found = Vec::new();
    for (key, step) in STEPS.into_iter().filter(|_| now < wanted) {
        let mut loose = project.clone();
        let Some(change) = step(&mut loose) else { continue };
        let (turbines_gained, obstacle) = match turbines(&loose, Thoroughness::Quick) {
            Ok((then, _)) => (then.saturating_sub(now), None),
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => (0, Some(error.advice())),
        };
        if turbines_gained > 0 || obstacle.is_some() {
            found.push(Loosening { key, turbines_gained, change, obstacle, step });
        }
    }
    found.sort_by_key(|loosening| Reverse(loosening.turbines_gained));
    Ok(found)
}

/// Changes a number, and returns it unless it is the same.
fn step(value: &mut f64, change: impl Fn(f64) -> f64) -> Option<f64> {
    let before = std::mem::replace(value, change(*value));
    (*value != before).then_some(*value)
}

fn halved(value: f64) -> f64 {
    value / 2.0
}
