//! Finding the best places for lidars, over every cell of the mesh.
//!
//! Best means the most required points, then turbines, then points, then the lowest mean of
//! 1 / sin(crossing angle), then the most room under the tightest beam. The layers say which
//! cells are worth trying, and the exact sight line has the last word on each design.

mod blocks;
mod bounds;
mod pairs;
mod reach;
mod single;
mod systems;
#[cfg(test)]
mod tests;
mod unreachable;
mod worth;

pub use single::best_single;
pub use systems::best_systems;
pub use unreachable::unreachable;

use pairs::PairSearch;
use reach::Reach;
use worth::Worth;

use super::{Lidar, Scene, Tally};
use crate::error::Result;
use crate::geometry::Xy;
use crate::layers::PointSets;
use crate::progress::Progress;

/// A design that a search found.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    /// The cell centres of each system's lidars. Empty if nothing can be measured.
    pub systems: Vec<Vec<Xy>>,
    /// Whether no cells do better in required points, then turbines, then points.
    pub proven: bool,
    /// What the first system measures, the first two together, and so on.
    pub growth: Vec<Tally>,
}

impl Found {
    fn of_one(system: Option<(Vec<Xy>, Tally)>, proven: bool) -> Self {
        let (systems, growth) = system.into_iter().unzip();
        Self { systems, proven, growth }
    }
}

/// Up to `count` pairs, best first. Each is the best that has a site at least `separation_m` from
/// both sites of every pair before it, and is proven only among those.
pub fn choices(
    scene: &Scene,
    combined: &PointSets,
    count: usize,
    separation_m: f64,
    progress: &Progress,
) -> Result<Vec<Found>> {
    let reach = Reach::new(scene, combined)?;
    let mut search = PairSearch::new(&reach, Worth::of_each(scene.points), progress);
    let mut found = Vec::new();
    while found.len() < count {
        let outcome = search.run(&format!("Finding design {} of {count}", found.len() + 1))?;
        let Some(sites) = outcome.sites else { break };
        search.keep_away_from(sites, separation_m);
        let tally = Tally::of(measured(scene, &sites)?.into_iter().map(|p| &scene.points[p]));
        found.push(Found::of_one(Some((sites.to_vec(), tally)), outcome.proven));
    }
    Ok(found)
}

/// The best place for a second lidar. The result's one system holds that place alone.
pub fn best_partner(
    scene: &Scene,
    combined: &PointSets,
    pinned: &Lidar,
    progress: &Progress,
) -> Result<Found> {
    let reach = Reach::new(scene, combined)?;
    let outcome = PairSearch::with_pinned(&reach, pinned, progress).run("Finding a partner")?;
    let Some([_, site]) = outcome.sites else { return Ok(Found::of_one(None, outcome.proven)) };
    let points = measured_by(scene, &[pinned.clone(), scene.lidar_at(site)?]);
    let tally = Tally::of(points.into_iter().map(|point| &scene.points[point]));
    Ok(Found::of_one(Some((vec![site], tally)), outcome.proven))
}

/// The indices of the points that a system at these sites measures.
fn measured(scene: &Scene, sites: &[Xy]) -> Result<Vec<usize>> {
    let lidars: Vec<Lidar> =
        sites.iter().map(|&site| scene.lidar_at(site)).collect::<Result<_>>()?;
    Ok(measured_by(scene, &lidars))
}

fn measured_by(scene: &Scene, lidars: &[Lidar]) -> Vec<usize> {
    let verdicts = scene.judge(lidars);
    (0..verdicts.len()).filter(|&point| verdicts[point].miss.is_none()).collect()
}
