//! Several pairs for one farm: each the best for what is left, then improved together.

use std::cmp::Reverse;

use super::pairs::{BUDGET, Outcome};
use super::{Found, PairSearch, Reach, Worth, measured};
use crate::error::Result;
use crate::geometry::{Bounds, Xy};
use crate::layers::PointSets;
use crate::placement::{Scene, Tally};
use crate::progress::Progress;

/// No search that only improves a set of pairs starts after this much work in all.
const IMPROVEMENT_BUDGET: u64 = 2 * BUDGET;

/// A pair, and every point that it can measure.
#[derive(Clone)]
struct System {
    sites: [Xy; 2],
    points: Vec<usize>,
}

struct Planner<'a> {
    reach: &'a Reach<'a>,
    worths: Vec<Worth>,
    progress: &'a Progress,
    work: u64,
}

/// Up to `count` pairs that together measure most; fewer if a further pair would add nothing.
/// They are ordered by what each adds to those before it.
pub fn best_systems(
    scene: &Scene,
    combined: &PointSets,
    count: usize,
    progress: &Progress,
) -> Result<Found> {
    let reach = Reach::new(scene, combined)?;
    let worths = Worth::of_each(scene.points);
    let mut planner = Planner { reach: &reach, worths, progress, work: 0 };
    let (best, first) = planner.search(planner.left_by(&[]), "Finding the best pair")?;
    let mut systems: Vec<System> = first.into_iter().take(count).collect();
    if count <= 1 || systems.is_empty() {
        return Ok(planner.found(systems, best.proven));
    }

    planner.extend(&mut systems, count, false)?;
    planner.improve(&mut systems, count)?;
    // The best pair tends to take the middle of a long farm and leave both ends. Working inwards
    // from one end does not.
    if systems.len() > 1 && planner.work < IMPROVEMENT_BUDGET {
        let mut inwards = Vec::new();
        planner.extend(&mut inwards, count, true)?;
        planner.improve(&mut inwards, count)?;
        systems = std::cmp::max_by_key(inwards, systems, |set| planner.merit(set));
    }

    let each_as_good_as_the_best: Worth = std::iter::repeat_n(best.worth, count).sum();
    let proven = best.proven && planner.merit(&systems).0 >= each_as_good_as_the_best || {
        let (rest, _) = planner.search(planner.left_by(&systems), "Checking what is left")?;
        rest.sites.is_none() && rest.proven
    };
    Ok(planner.found(systems, proven))
}

impl Planner<'_> {
    fn search(&mut self, worths: Vec<Worth>, stage: &str) -> Result<(Outcome, Option<System>)> {
        let mut search = PairSearch::new(self.reach, worths, self.progress);
        let outcome = search.run(stage)?;
        self.work += search.work();
        let system =
            |sites: [Xy; 2]| Ok(System { sites, points: measured(self.reach.scene, &sites)? });
        Ok((outcome, outcome.sites.map(system).transpose()?))
    }

    /// What each point is worth, or nothing if one of the systems measures it.
    fn left_by(&self, systems: &[System]) -> Vec<Worth> {
        let mut worths = self.worths.clone();
        systems.iter().flat_map(|system| &system.points).for_each(|&p| worths[p] = Worth::NOTHING);
        worths
    }

    /// Greater for a set that measures more, or as much with fewer pairs.
    fn merit(&self, systems: &[System]) -> (Worth, Reverse<usize>) {
        let mut worth: Worth = self.worths.iter().copied().sum();
        worth -= self.left_by(systems).into_iter().sum();
        (worth, Reverse(systems.len()))
    }

    /// Adds the best pair for what is left, up to `count`. With `inwards`, each pair measures the
    /// outermost point that is left, if it can.
    fn extend(&mut self, systems: &mut Vec<System>, count: usize, inwards: bool) -> Result<()> {
        while systems.len() < count {
            let mut worths = self.left_by(systems);
            if inwards && let Some(point) = self.outermost(&worths) {
                worths[point] += Worth::FAVOUR;
            }
            let stage = format!("Finding pair {} of {count}", systems.len() + 1);
            let (_, Some(system)) = self.search(worths, &stage)? else { break };
            systems.push(system);
        }
        Ok(())
    }

    /// Of the points that are wanted and that some cell reaches, the farthest from their middle.
    fn outermost(&self, worths: &[Worth]) -> Option<usize> {
        let reached = |point: usize| self.reach.masks[point].cells().next().is_some();
        let open: Vec<usize> =
            (0..worths.len()).filter(|&p| worths[p] > Worth::NOTHING && reached(p)).collect();
        let position = |point: usize| self.reach.scene.points[point].position.xy();
        let middle = Bounds::around(open.iter().map(|&point| position(point)))?.centre();
        open.into_iter().max_by_key(|&point| position(point).distance_m(middle) as u64)
    }

    /// Replaces each pair in turn by the best for what the others leave, until a whole round
    /// gains nothing. An equal replacement is taken too: it has better angles at its own points,
    /// and may free another pair to move.
    fn improve(&mut self, systems: &mut Vec<System>, count: usize) -> Result<()> {
        let (mut turn, mut turns_without_gain) = (0, 0);
        while systems.len() > 1
            && turns_without_gain < systems.len()
            && self.work < IMPROVEMENT_BUDGET
        {
            let mut trial = systems.clone();
            turn %= trial.len();
            trial.remove(turn);
            let (_, system) = self.search(self.left_by(&trial), "Improving the pairs together")?;
            trial.splice(turn..turn, system);
            let change = self.merit(&trial).cmp(&self.merit(systems));
            turns_without_gain = if change.is_gt() { 0 } else { turns_without_gain + 1 };
            if change.is_ge() {
                *systems = trial;
            }
            if change.is_gt() {
                self.extend(systems, count, false)?;
            }
            turn += 1;
        }
        Ok(())
    }

    fn found(&self, mut rest: Vec<System>, proven: bool) -> Found {
        let mut ordered: Vec<System> = Vec::new();
        let mut growth = Vec::new();
        loop {
            let left = self.left_by(&ordered);
            let gain = |system: &System| system.points.iter().map(|&p| left[p]).sum::<Worth>();
            rest.retain(|system| gain(system) > Worth::NOTHING);
            let Some(next) = (0..rest.len()).min_by_key(|&index| Reverse(gain(&rest[index])))
            else {
                break;
            };
            ordered.push(rest.remove(next));
            let points = self.reach.scene.points.iter().zip(self.left_by(&ordered));
            growth.push(Tally::of(
                points.filter(|(_, left)| *left == Worth::NOTHING).map(|(p, _)| p),
            ));
        }
        Found {
            systems: ordered.iter().map(|system| system.sites.to_vec()).collect(),
            proven,
            growth,
        }
    }
}
