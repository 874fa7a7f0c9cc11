//! The best pair of cells, by branch and bound over pairs of blocks.
//!
//! The most promising pair of blocks is taken from a queue and followed down to two cells, always
//! into its better half; the other halves join the queue. A pair whose bound is below the best
//! so far is dropped with all its cells, so nothing is sampled and nothing better is lost.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::Reach;
use super::blocks::{BlockId, Blocks};
use super::bounds::{Aim, Bounder, in_common};
use super::standpoint::Standpoint;
use super::trial::{PairTrial, Rigour};
use super::worth::{Rank, Worth};
use crate::error::Result;
use crate::geometry::{Bounds, Cell, Xy};
use crate::progress::Progress;

/// These keep a search within about half a gigabyte.
const MAX_BLOCK_BYTES: usize = 200_000_000;
const MAX_STANDPOINTS: usize = 50_000;
const MAX_QUEUE: usize = 4_000_000;
/// The work of standing a lidar in a cell.
const STANDPOINT_WORK: u64 = 1500;

/// A pair that the exact sight line has confirmed.
#[derive(Debug, Clone)]
pub struct ConfirmedPair {
    /// A placed lidar is first.
    pub sites: [Xy; 2],
    /// `None` for a placed lidar.
    pub cells: [Option<Cell>; 2],
    pub rank: Rank,
}

/// Two blocks that may hold a better pair. The order puts the most promising last, and among
/// equals the deepest, which keeps the queue short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    bound: Rank,
    depth: u8,
    blocks: Reverse<[BlockId; 2]>,
}

pub struct PairSearch<'a> {
    pub(super) reach: &'a Reach<'a>,
    pub(super) progress: &'a Progress,
    pub(super) blocks: Blocks<'a>,
    pub(super) bounder: Bounder<'a>,
    /// By cell, where `None` is the placed lidar. A cell where none may stand has no standpoint.
    pub(super) standpoints: HashMap<Option<Cell>, Option<Standpoint>>,
    /// Earlier designs, each with the distance that a new one must keep.
    pub(super) taken: Vec<([Xy; 2], f64)>,
    pub(super) best: Option<ConfirmedPair>,
}

impl<'a> PairSearch<'a> {
    /// A search for what the needs are worth; a need worth nothing is ignored.
    pub fn new(reach: &'a Reach<'a>, worths: Vec<Worth>, progress: &'a Progress) -> Result<Self> {
        Ok(Self {
            reach,
            progress,
            blocks: Blocks::new(reach, &worths, reach.worth_by_cell(&worths, progress)?),
            bounder: Bounder::new(reach, worths),
            standpoints: HashMap::new(),
            taken: Vec::new(),
            best: None,
        })
    }

    /// From now on, a pair needs a site at least `separation_m` from both of these.
    pub fn keep_away_from(&mut self, sites: [Xy; 2], separation_m: f64) {
        self.taken.push((sites, separation_m.max(f64::EPSILON)));
    }

    /// The work done so far. A unit takes about a nanosecond.
    pub fn work(&self) -> u64 {
        self.bounder.work + self.blocks.work
    }

    pub(super) fn best_worth(&self) -> Worth {
        self.best.as_ref().map_or(Worth::NOTHING, |best| best.rank.worth)
    }

    /// The least that a pair must be worth to be of interest.
    pub(super) fn least_worth(&self, aim: Aim) -> Worth {
        match &self.best {
            Some(best) if matches!(aim, Aim::Cheaper(_)) => best.rank.worth,
            _ => self.best_worth().next(),
        }
    }

    /// Improves the best pair, with one lidar in the block `first`. If the budget runs out, it
    /// returns the most that a pair which it has not ruled out may be worth.
    pub(super) fn explore(
        &mut self,
        first: BlockId,
        aim: Aim,
        budget: u64,
    ) -> Result<Option<Worth>> {
        let stop_at = self.work() + budget;
        let mut queue = BinaryHeap::from_iter(self.branch([first, Blocks::ROOT], 0, aim));
        while let Some(top) = queue.pop().filter(|top| self.is_promising(top.bound, aim)) {
            let work = self.work();
            if work > stop_at || self.blocks.bytes > MAX_BLOCK_BYTES || queue.len() > MAX_QUEUE {
                return Ok(Some(top.bound.worth));
            }
            let mut next = Some(top);
            while let Some(branch) = next {
                next = self.descend(branch, aim, &mut queue)?;
            }
            self.progress.advance(self.work() - work)?;
        }
        Ok(None)
    }

    fn is_promising(&self, rank: Rank, aim: Aim) -> bool {
        rank.worth >= self.least_worth(aim)
            && self.best.as_ref().is_none_or(|best| rank > best.rank)
    }

    /// Splits a branch and returns its best part, or tries it if it is down to two cells.
    fn descend(
        &mut self,
        branch: Branch,
        aim: Aim,
        queue: &mut BinaryHeap<Branch>,
    ) -> Result<Option<Branch>> {
        let Branch { blocks: Reverse([a, b]), depth, .. } = branch;
        let first_is_larger = self.blocks.get(a).radius_m >= self.blocks.get(b).radius_m;
        let parts: &[[BlockId; 2]] = match self.blocks.halves(if first_is_larger { a } else { b }) {
            Some([low, high]) if a == b => &[[low, high], [low, low], [high, high]],
            Some([low, high]) if first_is_larger => &[[low, b], [high, b]],
            Some([low, high]) => &[[a, low], [a, high]],
            None => return self.try_pair([a, b], aim).map(|()| None),
        };
        let mut best: Option<Branch> = None;
        for &blocks in parts {
            let part = self.branch(blocks, depth + 1, aim);
            queue.extend(best.min(part));
            best = best.max(part);
        }
        Ok(best)
    }

    fn branch(&mut self, blocks: [BlockId; 2], depth: u8, aim: Aim) -> Option<Branch> {
        let [a, b] = blocks.map(|id| self.blocks.get(id));
        let repeats = |(sites, separation_m): &([Xy; 2], f64)| {
            let near = |bounds| sites.iter().any(|&site| farthest_m(bounds, site) < *separation_m);
            near(a.bounds) && near(b.bounds)
        };
        if self.taken.iter().any(repeats) {
            return None;
        }
        let bound = self.bounder.bound([a, b], self.least_worth(aim), aim)?;
        self.is_promising(bound, aim).then_some(Branch { bound, depth, blocks: Reverse(blocks) })
    }

    /// Judges two cells by the exact sight line, and keeps them if they are the best so far.
    pub(super) fn try_pair(&mut self, blocks: [BlockId; 2], aim: Aim) -> Result<()> {
        let [a, b] = blocks.map(|id| self.blocks.get(id));
        let cells = [a.first_cell(), b.first_cell()];
        if a.middle.xy() == b.middle.xy() {
            return Ok(());
        }
        if self.standpoints.len() > MAX_STANDPOINTS {
            self.standpoints.retain(|cell, _| cell.is_none());
        }
        for block in [a, b] {
            if let Some(cell) =
                block.first_cell().filter(|&cell| !self.standpoints.contains_key(&Some(cell)))
            {
                self.bounder.work += STANDPOINT_WORK + 2 * self.reach.scene.turbines.len() as u64;
                self.standpoints.insert(
                    Some(cell),
                    Standpoint::in_cell(self.reach, cell, block.points.clone())?,
                );
            }
        }

        let (least, to_beat) = (self.least_worth(aim), self.best.as_ref().map(|best| best.rank));
        let [Some(Some(first)), Some(Some(second))] =
            self.standpoints.get_disjoint_mut(cells.each_ref())
        else {
            return Ok(());
        };
        let sites = [first.site(), second.site()];
        let mut trial = PairTrial {
            reach: self.reach,
            standpoints: [first, second],
            worths: &self.bounder.worths,
            needs: &in_common(&a.needs, &b.needs).collect::<Vec<_>>(),
            work: &mut self.bounder.work,
            progress: self.progress,
        };
        let wins = |(rank, _): &(Rank, Vec<u16>)| Some(*rank) > to_beat;
        if trial.run(least, Rigour::Hopeful)?.filter(wins).is_none() {
            return Ok(());
        }
        if let Some((rank, _)) = trial.run(least, Rigour::Exact)?.filter(wins) {
            self.best = Some(ConfirmedPair { sites, cells, rank });
        }
        for (id, cell) in blocks.into_iter().zip(cells) {
            if let Some(Some(standpoint)) = self.standpoints.get(&cell) {
                self.blocks.correct(id, &standpoint.points, &self.bounder.worths);
            }
        }
        Ok(())
    }
}

/// The distance from `site` to the farthest corner.
fn farthest_m(Bounds { min, max }: Bounds, site: Xy) -> f64 {
    let farther = |low: f64, high: f64, at: f64| if at - low > high - at { low } else { high };
    site.distance_m(Xy::new(farther(min.x, max.x, site.x), farther(min.y, max.y, site.y)))
}
