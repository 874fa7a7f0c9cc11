//! The best pair of cells, by branch and bound over pairs of blocks.
//!
//! The most promising pair of blocks is taken from a queue and followed down to two cells, always
//! into its better half; the other halves join the queue. A pair whose bound is below the best
//! design so far is dropped with all its cells, so nothing is sampled and nothing better is lost.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::blocks::{BlockId, Blocks};
use super::bounds::{Bounder, Ceiling, UNCERTAINTY_WORK};
use super::reach::{Reach, Station, in_common};
use super::worth::{Rank, Worth};
use crate::error::Result;
use crate::geometry::{Bounds, Xy};
use crate::placement::Lidar;
use crate::progress::Progress;

/// The budget of one search, where comparing two views is 1: some seconds.
pub const BUDGET: u64 = 3_000_000_000;
/// For a proof under an uncertainty ceiling, which on a large mesh is out of reach anyway.
const CEILING_PROOF_BUDGET: u64 = 150_000_000;
/// For choosing by room among pairs that are otherwise equal, of which there may be millions.
const TIE_BUDGET: u64 = 50_000_000;
/// The work of making a view, and of tracing a beam across one cell.
const VIEW_WORK: u64 = 50;
const TRACE_WORK: f64 = 10.0;
/// These keep a search within about half a gigabyte.
const MAX_LOAD: usize = 10_000_000;
const MAX_QUEUE: usize = 4_000_000;

/// What a search found.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    /// A pinned lidar is first. `None` if no pair measures anything.
    pub sites: Option<[Xy; 2]>,
    pub worth: Worth,
    /// Whether no pair is worth more.
    pub proven: bool,
}

/// A pair that the exact sight line has confirmed.
#[derive(Clone, Copy)]
struct Design {
    sites: [Xy; 2],
    rank: Rank,
    room_m: f64,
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
    reach: &'a Reach<'a>,
    progress: &'a Progress,
    blocks: Blocks<'a>,
    bounder: Bounder<'a>,
    /// The block that the first lidar comes from.
    first: BlockId,
    stations: HashMap<BlockId, Station>,
    /// Earlier designs, each with the distance that a new one must keep.
    taken: Vec<([Xy; 2], f64)>,
    best: Option<Design>,
}

impl<'a> PairSearch<'a> {
    /// A search for what the points are worth; a point worth nothing is ignored.
    pub fn new(reach: &'a Reach<'a>, worths: Vec<Worth>, progress: &'a Progress) -> Self {
        Self {
            reach,
            progress,
            blocks: Blocks::new(reach, &worths),
            bounder: Bounder::new(reach, worths),
            first: Blocks::ROOT,
            stations: HashMap::new(),
            taken: Vec::new(),
            best: None,
        }
    }

    /// A search for the partner of `pinned`.
    pub fn with_pinned(reach: &'a Reach<'a>, pinned: &Lidar, progress: &'a Progress) -> Self {
        let station = reach.station(pinned, |_| true);
        let all = Worth::of_each(reach.scene.points);
        let mut worths = vec![Worth::NOTHING; all.len()];
        station.shots.iter().for_each(|shot| worths[shot.point] = all[shot.point]);
        let mut search = Self::new(reach, worths, progress);
        search.first = search.blocks.pin(&station, &all);
        search.stations.insert(search.first, station);
        search
    }

    /// From now on, a pair needs a site at least `separation_m` from both of these.
    pub fn keep_away_from(&mut self, sites: [Xy; 2], separation_m: f64) {
        self.taken.push((sites, separation_m.max(f64::EPSILON)));
    }

    /// The work done so far, in the units of [`BUDGET`].
    pub fn work(&self) -> u64 {
        self.bounder.work + self.blocks.load as u64 * VIEW_WORK
    }

    pub fn run(&mut self, stage: &str) -> Result<Outcome> {
        self.progress.begin(stage, BUDGET)?;
        if self.blocks.load > MAX_LOAD / 2 && self.first == Blocks::ROOT {
            // What earlier runs left would leave this one no memory.
            self.blocks = Blocks::new(self.reach, &self.bounder.worths);
            self.stations.clear();
        }
        self.best = None;
        self.bounder.ceiling = Ceiling::Estimated;
        let mut proven = self.explore(BUDGET)?;
        if self.reach.scene.limits.max_uncertainty_mps.is_some() {
            self.bounder.ceiling = Ceiling::Certain;
            proven = self.explore(CEILING_PROOF_BUDGET)?;
        }
        let sites = self.best.map(|best| best.sites);
        Ok(Outcome { sites, worth: self.best_worth(), proven })
    }

    fn best_worth(&self) -> Worth {
        self.best.map_or(Worth::NOTHING, |best| best.rank.worth)
    }

    fn needed(&self) -> Rank {
        self.best.map_or(Rank::LEAST, |best| best.rank)
    }

    /// Improves the best design, and says whether the bounds rule out one that is worth more.
    fn explore(&mut self, budget: u64) -> Result<bool> {
        let mut queue = BinaryHeap::from_iter(self.branch([self.first, Blocks::ROOT], 0));
        let mut stop_at = self.work() + budget;
        while let Some(top) = queue.pop().filter(|top| top.bound >= self.needed()) {
            let work = self.work();
            let settled = top.bound.worth <= self.best_worth();
            if top.bound == self.needed() || settled && self.is_proving() {
                stop_at = stop_at.min(work + TIE_BUDGET);
            }
            if work > stop_at || self.blocks.load > MAX_LOAD || queue.len() > MAX_QUEUE {
                return Ok(settled);
            }
            let mut next = Some(top);
            while let Some(branch) = next {
                next = self.descend(branch, &mut queue)?;
            }
            self.progress.advance(self.work() - work)?;
        }
        Ok(true)
    }

    /// Whether the design is as good as chosen, and only its proof is wanting.
    fn is_proving(&self) -> bool {
        self.bounder.ceiling == Ceiling::Certain
    }

    /// Splits a branch and returns its best part, or tries it if it is down to two cells.
    fn descend(
        &mut self,
        branch: Branch,
        queue: &mut BinaryHeap<Branch>,
    ) -> Result<Option<Branch>> {
        let Branch { blocks: Reverse([a, b]), depth, .. } = branch;
        let first_is_larger = self.blocks.get(a).size_m() >= self.blocks.get(b).size_m();
        let parts: &[[BlockId; 2]] = match self.blocks.halves(if first_is_larger { a } else { b }) {
            Some([low, high]) if a == b => &[[low, high], [low, low], [high, high]],
            Some([low, high]) if first_is_larger => &[[low, b], [high, b]],
            Some([low, high]) => &[[a, low], [a, high]],
            None => return self.try_pair([a, b]).map(|()| None),
        };
        let mut best: Option<Branch> = None;
        for &blocks in parts {
            let part = self.branch(blocks, depth + 1);
            queue.extend(best.min(part));
            best = best.max(part);
        }
        Ok(best)
    }

    fn branch(&mut self, blocks: [BlockId; 2], depth: u8) -> Option<Branch> {
        let [a, b] = blocks.map(|id| self.blocks.get(id));
        let repeats = |(sites, separation_m): &([Xy; 2], f64)| {
            let near = |bounds| sites.iter().any(|&site| farthest_m(bounds, site) < *separation_m);
            near(a.bounds) && near(b.bounds)
        };
        if self.taken.iter().any(repeats) {
            return None;
        }
        let needed = self.needed();
        let bound = self.bounder.bound(a, b, needed)?;
        Some(Branch { bound, depth, blocks: Reverse(blocks) })
    }

    /// Judges two cells by the exact sight line, and keeps them if they are the best so far.
    fn try_pair(&mut self, blocks: [BlockId; 2]) -> Result<()> {
        for id in blocks {
            if let Some(cell) = self.blocks.get(id).first_cell()
                && !self.stations.contains_key(&id)
            {
                let station = self.reach.station_in(cell, &self.bounder.worths)?;
                let traced_m: f64 = station.shots.iter().map(|shot| shot.beam.range_m).sum();
                let cell_m = self.reach.scene.site.grid().cell_m;
                self.bounder.work += (TRACE_WORK * traced_m / cell_m) as u64;
                self.stations.insert(id, station);
            }
        }
        let [first, second] = blocks.map(|id| &self.stations[&id]);
        if first.site == second.site {
            return Ok(());
        }

        let ceiling_mps = self.reach.scene.limits.max_uncertainty_mps;
        let (mut worth, mut inverse_sines, mut room_m) = (Worth::NOTHING, 0.0, f64::INFINITY);
        for (a, b) in in_common(&first.shots, &second.shots, |shot| shot.point) {
            self.bounder.work += UNCERTAINTY_WORK;
            let beams = [a.beam, b.beam];
            if let Some(angle_deg) = self.reach.good_intersection_deg(beams)
                && ceiling_mps.is_none_or(|mps| self.reach.uncertainty_mps(a.point, beams) <= mps)
            {
                worth += self.bounder.worths[a.point];
                inverse_sines += 1.0 / angle_deg.to_radians().sin();
                room_m = room_m.min(a.room_m).min(b.room_m);
            }
        }
        let rank = Rank::new(worth, inverse_sines);
        let is_better = |best: Design| (rank, room_m) > (best.rank, best.room_m);
        if worth > Worth::NOTHING && self.best.is_none_or(is_better) {
            self.best = Some(Design { sites: [first.site, second.site], rank, room_m });
        }
        Ok(())
    }
}

/// The distance from `site` to the farthest corner.
fn farthest_m(Bounds { min, max }: Bounds, site: Xy) -> f64 {
    let farther = |low: f64, high: f64, at: f64| if at - low > high - at { low } else { high };
    site.distance_m(Xy::new(farther(min.x, max.x, site.x), farther(min.y, max.y, site.y)))
}
