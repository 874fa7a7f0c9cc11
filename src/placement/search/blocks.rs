//! The mesh as a tree of ever smaller blocks, each of which sums up what its cells can see.
//!
//! A block is halved only when the search needs its halves, so most of the tree never exists.

use std::ops::Range;

use super::bits::Bits;
use super::standpoint::Standpoint;
use super::{Reach, Worth};
use crate::geometry::{Bounds, Cell, Raster, Xy, Xyz};
use crate::layers::Mask;

/// A metre of height can change the uncertainty as much as this many metres of position.
const RELIEF_WEIGHT: f64 = 5.0;
/// The work of looking for a point in one word of a mask.
const WORD_WORK: u64 = 6;

/// A block's place in its tree.
pub type BlockId = u32;

/// A rectangle of cells, or a lidar that the user placed.
pub struct Block {
    /// Those that some cell reaches.
    pub points: Bits,
    /// Those that any of the points would meet, ascending.
    pub needs: Vec<u16>,
    /// The worth of the best cell.
    pub best_cell: Worth,
    /// Round the cell centres.
    pub bounds: Bounds,
    /// Of a lidar in the middle, at the mean of the lowest and the highest ground.
    pub middle: Xyz,
    /// No cell centre is farther from the middle; 0 for a block that cannot be halved.
    pub radius_m: f64,
    /// The same with the heights included, weighted by their effect on the uncertainty.
    pub blur_m: f64,
    /// `None` for a placed lidar.
    window: Option<Window>,
    halves: Option<[BlockId; 2]>,
    /// The block of which it is a half.
    whole: Option<BlockId>,
}

#[derive(Clone)]
struct Window {
    rows: Range<usize>,
    columns: Range<usize>,
}

pub struct Blocks<'a> {
    reach: &'a Reach<'a>,
    worth_by_cell: Raster<Worth>,
    /// The needs that are worth something.
    wanted: Vec<u16>,
    /// The cells that count.
    eligible: Mask,
    blocks: Vec<Block>,
    /// The memory of all blocks together.
    pub bytes: usize,
    pub work: u64,
}

impl Block {
    /// The north-west cell; `None` for a placed lidar.
    pub fn first_cell(&self) -> Option<Cell> {
        self.window.as_ref().map(Window::first_cell)
    }
}

impl Window {
    fn first_cell(&self) -> Cell {
        Cell { row: self.rows.start, column: self.columns.start }
    }

    fn last_cell(&self) -> Cell {
        Cell { row: self.rows.end - 1, column: self.columns.end - 1 }
    }

    fn values<T: Copy>(&self, raster: &Raster<T>) -> impl Iterator<Item = T> {
        self.rows.clone().flat_map(|row| &raster.row(row)[self.columns.clone()]).copied()
    }

    fn halves(&self) -> [Self; 2] {
        let cut = |Range { start, end }: Range<usize>| {
            [start..start.midpoint(end), start.midpoint(end)..end]
        };
        if self.rows.len() >= self.columns.len() {
            cut(self.rows.clone()).map(|rows| Self { rows, ..self.clone() })
        } else {
            cut(self.columns.clone()).map(|columns| Self { columns, ..self.clone() })
        }
    }

    fn joined(self, other: Self) -> Self {
        let join = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        Self { rows: join(self.rows, other.rows), columns: join(self.columns, other.columns) }
    }

    /// The cells of `mask` in this window, as the words that hold any: row, word column and bits.
    fn words(&self, mask: &Mask) -> Vec<(usize, usize, u64)> {
        let Range { start, end } = self.columns;
        let in_word_column = |word_column: usize| {
            let first = 64 * word_column;
            let inside = (u64::MAX << start.saturating_sub(first))
                & (u64::MAX >> (first + 64).saturating_sub(end));
            self.rows
                .clone()
                .map(move |row| (row, word_column, mask.word(row, word_column) & inside))
        };
        (start / 64..end.div_ceil(64)).flat_map(in_word_column).filter(|word| word.2 != 0).collect()
    }

    /// The smallest window round the cells of one word.
    fn of_word(&(row, word_column, bits): &(usize, usize, u64)) -> Self {
        let (before, after) = (bits.trailing_zeros() as usize, bits.leading_zeros() as usize);
        Self {
            rows: row..row + 1,
            columns: 64 * word_column + before..64 * word_column + 64 - after,
        }
    }
}

impl<'a> Blocks<'a> {
    /// The whole mesh.
    pub const ROOT: BlockId = 0;

    /// It has no blocks until [`Self::restart`].
    pub fn new(reach: &'a Reach<'a>, worths: &[Worth], worth_by_cell: Raster<Worth>) -> Self {
        let wanted = (0..).zip(worths).filter(|(_, worth)| **worth > Worth::NOTHING);
        let wanted = wanted.map(|(need, _)| need).collect();
        Self {
            reach,
            worth_by_cell,
            wanted,
            eligible: Mask::default(),
            blocks: Vec::new(),
            bytes: 0,
            work: 0,
        }
    }

    /// Starts a new tree, of just the cells that are worth at least `least`. The fewer those are,
    /// the less a block promises.
    pub fn restart(&mut self, least: Worth) {
        let grid = self.worth_by_cell.grid;
        self.eligible = Mask::empty(0..grid.rows, 0..grid.columns);
        for (cell, _) in grid.cells().zip(&self.worth_by_cell.values).filter(|(_, w)| **w >= least)
        {
            self.eligible.insert(cell);
        }
        (self.blocks, self.bytes) = (Vec::new(), 0);
        let points =
            self.wanted.iter().flat_map(|&need| &self.reach.needs[usize::from(need)].points);
        let points = Bits::of(self.reach.points.len(), points.copied());
        self.add_block_in(
            Window { rows: 0..grid.rows, columns: 0..grid.columns },
            &points,
            &self.wanted.clone(),
        );
    }

    pub fn get(&self, id: BlockId) -> &Block {
        &self.blocks[id as usize]
    }

    pub fn worth_by_cell(&self) -> &Raster<Worth> {
        &self.worth_by_cell
    }

    /// Adds a block of one cell.
    pub fn add_cell(&mut self, Cell { row, column }: Cell) -> BlockId {
        self.add_part_of(Self::ROOT, Window { rows: row..row + 1, columns: column..column + 1 })
    }

    /// Adds a block for a lidar that need not stand at a cell's centre.
    pub fn add_placed(&mut self, standpoint: &Standpoint, worths: &[Worth]) -> BlockId {
        let needs = self.met_by(&standpoint.points, &self.wanted);
        self.add(Block {
            points: standpoint.points.clone(),
            best_cell: needs.iter().map(|&need| worths[usize::from(need)]).sum(),
            needs,
            bounds: Bounds::at(standpoint.site()),
            middle: standpoint.stance.lidar.position,
            radius_m: 0.0,
            blur_m: 0.0,
            window: None,
            halves: None,
            whole: None,
        })
    }

    /// `None` for a single cell or a placed lidar.
    pub fn halves(&mut self, id: BlockId) -> Option<[BlockId; 2]> {
        let block = self.get(id);
        if block.halves.is_none() && block.radius_m > 0.0 {
            let halves = block.window.as_ref()?.halves().map(|half| self.add_part_of(id, half));
            self.blocks[id as usize].halves = Some(halves);
            halves.into_iter().for_each(|half| self.blocks[half as usize].whole = Some(id));
        }
        self.get(id).halves
    }

    /// Leaves a single cell only the points that the exact sight line has not refused, and passes
    /// that on to the blocks that hold it.
    pub fn correct(&mut self, mut id: BlockId, points: &Bits, worths: &[Worth]) {
        let block = self.get(id);
        let Some(cell) = block.first_cell().filter(|_| block.points != *points) else { return };
        let needs = self.met_by(points, &block.needs);
        let (mut points, mut best_cell) =
            (points.clone(), needs.iter().map(|&n| worths[usize::from(n)]).sum());
        self.worth_by_cell[cell] = best_cell;
        while (&self.get(id).points, self.get(id).best_cell) != (&points, best_cell) {
            let needs = self.met_by(&points, &self.get(id).needs);
            self.work += 10 * needs.len() as u64;
            let block = &mut self.blocks[id as usize];
            (block.points, block.needs, block.best_cell) = (points, needs, best_cell);
            let Some(whole) = block.whole else { return };
            let Some([a, b]) = self.get(whole).halves.map(|ids| ids.map(|id| self.get(id))) else {
                return;
            };
            (id, points, best_cell) =
                (whole, a.points.union(&b.points), a.best_cell.max(b.best_cell));
        }
    }

    fn add(&mut self, block: Block) -> BlockId {
        self.bytes += size_of::<Block>() + block.points.bytes() + 2 * block.needs.len();
        self.blocks.push(block);
        (self.blocks.len() - 1) as BlockId
    }

    fn add_part_of(&mut self, whole: BlockId, window: Window) -> BlockId {
        let Block { points, needs, .. } = self.get(whole);
        self.add_block_in(window, &points.clone(), &needs.clone())
    }

    /// Adds the block round the eligible cells of the window, with what they reach of `points`.
    fn add_block_in(&mut self, window: Window, points: &Bits, needs: &[u16]) -> BlockId {
        let (reach, words) = (self.reach, window.words(&self.eligible));
        let window = words.iter().map(Window::of_word).reduce(Window::joined).unwrap_or(window);
        let is_reached = |&point: &usize| {
            let hit = words
                .iter()
                .position(|&(row, at, bits)| reach.masks[point].word(row, at) & bits != 0);
            self.work += WORD_WORK * (1 + hit.unwrap_or(words.len())) as u64;
            hit.is_some()
        };
        let points = Bits::of(reach.points.len(), points.members().filter(is_reached));

        let heights = window.values(&reach.scene.site.orography);
        let (low, high) =
            heights.fold((f32::MAX, f32::MIN), |(low, high), z| (low.min(z), high.max(z)));
        let grid = self.worth_by_cell.grid;
        let (first, last) = (grid.centre(window.first_cell()), grid.centre(window.last_cell()));
        let bounds = Bounds { min: Xy::new(first.x, last.y), max: Xy::new(last.x, first.y) };
        let radius_m = first.distance_m(last) / 2.0;
        let middle_z = f64::from(low.midpoint(high)) + reach.scene.instrument.mount_height_m;
        self.work += (window.rows.len() * window.columns.len() + 10 * needs.len()) as u64;
        self.add(Block {
            needs: self.met_by(&points, needs),
            points,
            best_cell: window.values(&self.worth_by_cell).max().unwrap_or_default(),
            bounds,
            middle: bounds.centre().with_z(middle_z),
            radius_m,
            blur_m: radius_m.hypot(RELIEF_WEIGHT * f64::from(high - low)),
            window: Some(window),
            halves: None,
            whole: None,
        })
    }

    fn met_by(&self, points: &Bits, needs: &[u16]) -> Vec<u16> {
        let is_met = |&need: &u16| {
            self.reach.needs[usize::from(need)].points.iter().any(|&p| points.contains(p))
        };
        needs.iter().copied().filter(is_met).collect()
    }
}
