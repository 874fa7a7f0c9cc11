//! Finding the best places for lidars, over every cell of the mesh.
//!
//! A search meets *needs*: points that stay where they are, and turbines for which any of many
//! points will do. Best means the most required needs, then turbines, then needs, then the lowest
//! *cost*: the mean speed uncertainty, raised a little for drawbacks such as steep ground. The
//! layers say which cells are worth trying, and the exact sight line has the last word.
//!
//! Every search stops on a budget of work, never of time.

mod anywhere;
mod bits;
mod blocks;
mod bounds;
mod footing;
mod pairs;
mod reach;
mod rounds;
mod single;
mod standpoint;
mod systems;
#[cfg(test)]
mod tests;
mod trial;
mod unreachable;
mod worth;

pub use anywhere::most_turbines_anywhere;
pub use reach::Reach;
pub use single::best_single;
pub use systems::best_systems;
pub use unreachable::unreachable;

use pairs::PairSearch;
use rounds::PairResult;
use worth::Worth;

use super::Lidar;
use crate::error::Result;
use crate::geometry::Xy;
use crate::progress::Progress;

/// How hard a search tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    /// For a figure of how much can be measured. Any design that measures as much will do.
    Quick,
    Full,
}

/// A design that a search found.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    /// The cell centres of each system's lidars. Empty if nothing can be measured.
    pub systems: Vec<Vec<Xy>>,
    /// Whether no cells do better in required needs, then turbines, then needs.
    pub proven: bool,
    /// No cells that do better measure more turbines.
    pub most_turbines: usize,
}

impl Found {
    /// No design is worth more than both `worth`, which is this one's, and `bound`.
    fn new(reach: &Reach, systems: Vec<Vec<Xy>>, worth: Worth, bound: Worth) -> Self {
        let (bound, all) = (bound.max(worth), reach.reachable_worth());
        // A bound that has more required needs says nothing about the turbines.
        let most = if bound.required() > worth.required() { all } else { bound };
        let most_turbines = most.turbines().min(all.turbines());
        Self { systems, proven: bound.min(all) <= worth, most_turbines }
    }

    /// `sites` chooses those of the pair that are news.
    fn of_pair(reach: &Reach, result: &PairResult, sites: impl Fn([Xy; 2]) -> Vec<Xy>) -> Self {
        let systems = result.pair.iter().map(|pair| sites(pair.sites)).collect();
        Self::new(reach, systems, result.worth(), result.bound)
    }
}

/// Up to `count` pairs, best first. Each is the best that has a site at least `separation_m` from
/// both sites of every pair before it, and is proven only among those. Where nothing can be
/// measured, there is one result that says so.
pub fn choices(
    reach: &Reach,
    count: usize,
    separation_m: f64,
    thoroughness: Thoroughness,
    progress: &Progress,
) -> Result<Vec<Found>> {
    let mut search = PairSearch::new(reach, reach.worths(), progress)?;
    let mut found = Vec::new();
    while found.len() < count {
        let result =
            search.run(&format!("Finding design {} of {count}", found.len() + 1), thoroughness)?;
        if result.pair.is_some() || found.is_empty() {
            found.push(Found::of_pair(reach, &result, Vec::from));
        }
        let Some(pair) = &result.pair else { break };
        search.keep_away_from(pair.sites, separation_m);
    }
    Ok(found)
}

/// The best place for a second lidar. The result's one system holds that place alone.
pub fn best_partner(
    reach: &Reach,
    placed: &Lidar,
    thoroughness: Thoroughness,
    progress: &Progress,
) -> Result<Found> {
    let result =
        PairSearch::for_partner(reach, placed, progress)?.run("Finding a partner", thoroughness)?;
    Ok(Found::of_pair(reach, &result, |[_, partner]| vec![partner]))
}
