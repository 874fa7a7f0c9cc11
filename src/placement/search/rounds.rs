//! How a search for a pair spends its work: first on measuring most, then on the best data.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::blocks::{BlockId, Blocks};
use super::bounds::{Aim, Allowance};
use super::pairs::{ConfirmedPair, PairSearch};
use super::standpoint::Standpoint;
use super::{Reach, Thoroughness, Worth};
use crate::error::Result;
use crate::geometry::Cell;
use crate::placement::Lidar;
use crate::progress::Progress;

// The budgets of the rounds.
/// A first look, which settles most farms with fixed points.
const GLANCE: u64 = 30_000_000;
/// Climbing from promising cells.
const CLIMBING: u64 = 300_000_000;
/// Ruling out every better pair.
const RULING_OUT: u64 = 1_200_000_000;
/// The same under an uncertainty ceiling, where on a large mesh it is out of reach anyway.
const PROOF: u64 = 200_000_000;
/// Choosing among the pairs that measure as much, of which there may be millions.
const CHOOSING: u64 = 300_000_000;
/// One step of a climb: the best partner of one cell.
const STEP: u64 = 40_000_000;
/// A climb ends after this many steps, though it still gains.
const MOST_STEPS: usize = 6;
/// A climb starts from the best cell of each square, of which this many span the range.
const SQUARES_IN_RANGE: f64 = 5.0;

/// What a search found.
#[derive(Debug, Clone)]
pub struct PairResult {
    /// `None` if no pair that was tried measures anything.
    pub pair: Option<ConfirmedPair>,
    /// No pair is worth more.
    pub bound: Worth,
}

impl PairResult {
    pub fn worth(&self) -> Worth {
        self.pair.as_ref().map_or(Worth::NOTHING, |pair| pair.rank.worth)
    }
}

impl<'a> PairSearch<'a> {
    /// A search for the partner of a lidar that the user placed.
    pub fn for_partner(
        reach: &'a Reach<'a>,
        placed: &Lidar,
        progress: &'a Progress,
    ) -> Result<Self> {
        progress.begin("Tracing the first lidar's beams", reach.points.len() as u64)?;
        let mut standpoint = Standpoint::of_placed(reach, placed);
        for point in 0..reach.points.len() {
            standpoint.room_m(reach, point, &mut 0);
            progress.advance(1)?;
        }
        let worths = reach.needs.iter().map(|need| {
            let is_reached = need.points.iter().any(|&point| standpoint.points.contains(point));
            if is_reached { need.worth } else { Worth::NOTHING }
        });
        let mut search = Self::new(reach, worths.collect(), progress)?;
        search.standpoints.insert(None, Some(standpoint));
        Ok(search)
    }

    pub fn run(&mut self, stage: &str, thoroughness: Thoroughness) -> Result<PairResult> {
        let share =
            |budget: u64| if thoroughness == Thoroughness::Full { budget } else { budget / 4 };
        let has_ceiling = self.reach.scene.limits.max_uncertainty_mps.is_some();
        self.best = self.best_on_safe_ground(stage, thoroughness)?;
        self.progress.begin(stage, GLANCE + share(CLIMBING + RULING_OUT))?;
        let mut open = self.round(Aim::More, GLANCE)?;
        if open.is_some() {
            if !self.standpoints.contains_key(&None) {
                self.climb_from_many_cells(share(CLIMBING))?;
            }
            open = self.round(Aim::More, share(RULING_OUT))?;
        }
        if has_ceiling {
            self.progress.begin("Ruling out better pairs", share(PROOF))?;
            open = self.round(Aim::Proof, share(PROOF))?;
        }
        if thoroughness == Thoroughness::Full {
            self.choose_among_equals()?;
        }
        Ok(PairResult {
            pair: self.best.clone(),
            bound: self.best_worth().max(open.unwrap_or_default()),
        })
    }

    /// The pair with the best data that is worth at least as much as the one at these cells.
    pub fn refine(&mut self, cells: [Cell; 2]) -> Result<Option<ConfirmedPair>> {
        self.best = None;
        self.blocks.restart(Worth::NOTHING.next());
        let blocks = cells.map(|cell| self.blocks.add_cell(cell));
        self.try_pair(blocks, Aim::More)?;
        self.choose_among_equals()?;
        Ok(self.best.clone())
    }

    /// Where the layers are too hopeful, the cells that promise most are those that fail. A pair from
    /// well inside the masks gives the search something to beat.
    fn best_on_safe_ground(
        &mut self,
        stage: &str,
        thoroughness: Thoroughness,
    ) -> Result<Option<ConfirmedPair>> {
        let Some(cautious) = &self.reach.cautious else { return Ok(None) };
        let mut search = PairSearch::new(cautious, self.bounder.worths.clone(), self.progress)?;
        search.taken.clone_from(&self.taken);
        search.standpoints.extend(self.standpoints.get(&None).map(|placed| (None, placed.clone())));
        let pair = search.run(stage, thoroughness)?.pair;
        self.bounder.work += search.work();
        Ok(pair)
    }

    fn choose_among_equals(&mut self) -> Result<()> {
        self.progress.begin("Choosing the pair with the best data", CHOOSING + 3 * STEP)?;
        if self.best.is_none() {
            return Ok(());
        }
        let (stop_at, [narrow, wide]) =
            (self.work() + CHOOSING, [Allowance::Narrow, Allowance::Wide].map(Aim::Cheaper));
        if self.round(narrow, CHOOSING)?.is_some()
            || self.round(wide, stop_at.saturating_sub(self.work()))?.is_some()
        {
            self.blocks.restart(self.least_worth(wide));
            self.climb(wide)?;
        }
        Ok(())
    }

    /// Explores all pairs of the cells that could still be part of a better one.
    fn round(&mut self, aim: Aim, budget: u64) -> Result<Option<Worth>> {
        self.blocks.restart(self.least_worth(aim));
        let first: BlockId = match self.standpoints.get(&None) {
            Some(Some(placed)) => self.blocks.add_placed(placed, &self.bounder.worths),
            _ => Blocks::ROOT,
        };
        self.explore(first, aim, budget)
    }

    /// Gives each lidar of the best pair, in turn, its best partner, until neither gains.
    fn climb(&mut self, aim: Aim) -> Result<()> {
        let mut stayed = None;
        for step in 0..MOST_STEPS {
            let Some(ConfirmedPair { cells: [Some(a), Some(b)], rank, .. }) = self.best else {
                break;
            };
            let cell = if stayed == Some(b) { a } else { b };
            let block = self.blocks.add_cell(cell);
            self.explore(block, aim, STEP)?;
            stayed = Some(cell);
            if step > 0 && self.best.as_ref().is_some_and(|best| best.rank == rank) {
                break;
            }
        }
        Ok(())
    }

    /// Where bounds are too loose to lead to a good pair, this finds one that lets them bite.
    fn climb_from_many_cells(&mut self, budget: u64) -> Result<()> {
        let stop_at = self.work() + budget;
        self.blocks.restart(self.least_worth(Aim::More));
        for start in self.promising_cells() {
            if self.work() > stop_at || self.blocks.worth_by_cell()[start] <= self.best_worth() {
                break;
            }
            let earlier = self.best.take();
            let block = self.blocks.add_cell(start);
            self.explore(block, Aim::More, STEP)?;
            self.climb(Aim::More)?;
            self.best =
                [earlier, self.best.take()].into_iter().flatten().max_by_key(|pair| pair.rank);
        }
        Ok(())
    }

    /// The best cell of each part of the mesh, best first.
    fn promising_cells(&self) -> Vec<Cell> {
        let worths = self.blocks.worth_by_cell();
        let side = (self.reach.scene.limits.range_m / SQUARES_IN_RANGE / worths.grid.cell_m).ceil()
            as usize;
        let mut squares = BTreeMap::new();
        for cell in worths.grid.cells().filter(|&cell| worths[cell] > self.best_worth()) {
            let best = squares.entry((cell.row / side, cell.column / side)).or_insert(cell);
            *best = std::cmp::max_by_key(cell, *best, |&cell| worths[cell]);
        }
        let mut cells: Vec<Cell> = squares.into_values().collect();
        cells.sort_by_key(|&cell| Reverse(worths[cell]));
        cells
    }
}
