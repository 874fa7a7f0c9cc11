//! The mesh as a tree of ever smaller blocks, each of which sums up what its cells can see.
//!
//! A block is halved only when the search needs its halves, so most of the tree never exists.

use std::ops::Range;

use super::Worth;
use super::reach::{Reach, Station};
use crate::geometry::{Beam, Bounds, Cell, Raster, Xy};
use crate::layers::Mask;

/// Covers the rounding of an azimuth to single precision.
const ROUNDING_DEG: f32 = 4e-5;

/// A metre of height can change the uncertainty as much as this many metres of position.
const RELIEF_WEIGHT: f64 = 5.0;
/// A block takes as much memory as this many views.
const VIEWS_PER_BLOCK: usize = 5;

/// A block's place in its tree.
pub type BlockId = u32;

/// A rectangle of cells, or a pinned lidar.
pub struct Block {
    /// Of the points that some cell reaches, ascending.
    pub views: Vec<View>,
    /// The worth of the best cell.
    pub best_cell: Worth,
    /// Round the cell centres.
    pub bounds: Bounds,
    /// `None` for a pinned lidar.
    window: Option<Window>,
    halves: Option<[BlockId; 2]>,
}

/// The beams to one point from those cells of a block that reach it.
#[derive(Clone, Copy)]
pub struct View {
    pub point: u32,
    /// The line of the middle beam: its azimuth modulo 180°.
    pub line_deg: f32,
    /// No beam's azimuth is farther from the middle one's.
    pub spread_deg: f32,
    /// How far a cell may lie from the middle, its height included, as a share of the distance to
    /// the point.
    pub blur: f32,
    /// The middle beam's azimuth, elevation and range.
    middle: [f32; 3],
}

#[derive(Clone)]
struct Window {
    rows: Range<usize>,
    columns: Range<usize>,
}

pub struct Blocks<'a> {
    reach: &'a Reach<'a>,
    worth_by_cell: Raster<Worth>,
    blocks: Vec<Block>,
    /// The memory of all blocks together, counted in views.
    pub load: usize,
}

impl View {
    fn new(point: usize, middle: Beam, spread_deg: f64, blur: f64) -> Self {
        Self {
            point: point as u32,
            line_deg: (middle.azimuth_deg % 180.0) as f32,
            spread_deg: spread_deg as f32 + ROUNDING_DEG,
            blur: blur as f32,
            middle: [middle.azimuth_deg, middle.elevation_deg, middle.range_m].map(|v| v as f32),
        }
    }

    pub fn middle_beam(&self) -> Beam {
        let [azimuth_deg, elevation_deg, range_m] = self.middle.map(f64::from);
        Beam { azimuth_deg, elevation_deg, range_m }
    }
}

impl Block {
    /// The length of the diagonal; 0 for a block that cannot be halved.
    pub fn size_m(&self) -> f64 {
        self.bounds.min.distance_m(self.bounds.max)
    }

    /// The north-west cell; `None` for a pinned lidar.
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

    /// The smallest window round the cells of `mask` in this one.
    fn shrunk_to(&self, mask: &Mask) -> Option<Self> {
        let Range { start, end } = self.columns;
        let in_word_column = |word_column: usize| {
            let first = 64 * word_column;
            let inside = (u64::MAX << start.saturating_sub(first))
                & (u64::MAX >> (first + 64).saturating_sub(end));
            let mut columns = 0;
            let mut rows: Option<Range<usize>> = None;
            for row in self.rows.clone() {
                let word = mask.word(row, word_column) & inside;
                if word != 0 {
                    columns |= word;
                    rows.get_or_insert(row..row).end = row + 1;
                }
            }
            let (before, after) = (columns.trailing_zeros(), columns.leading_zeros());
            Some(Self {
                rows: rows?,
                columns: first + before as usize..first + 64 - after as usize,
            })
        };
        (start / 64..end.div_ceil(64)).filter_map(in_word_column).reduce(Self::joined)
    }
}

impl<'a> Blocks<'a> {
    /// The whole mesh.
    pub const ROOT: BlockId = 0;

    /// The tree for the points that are worth something.
    pub fn new(reach: &'a Reach<'a>, worths: &[Worth]) -> Self {
        let worth_by_cell = reach.worth_by_cell(worths);
        let grid = worth_by_cell.grid;
        let mut tree = Self { reach, worth_by_cell, blocks: Vec::new(), load: 0 };
        let wanted: Vec<usize> =
            (0..worths.len()).filter(|&p| worths[p] > Worth::NOTHING).collect();
        tree.add(tree.block_in(Window { rows: 0..grid.rows, columns: 0..grid.columns }, &wanted));
        tree
    }

    pub fn get(&self, id: BlockId) -> &Block {
        &self.blocks[id as usize]
    }

    /// Adds a block for a lidar that need not stand at a cell's centre.
    pub fn pin(&mut self, station: &Station, worths: &[Worth]) -> BlockId {
        self.add(Block {
            views: station.shots.iter().map(|s| View::new(s.point, s.beam, 0.0, 0.0)).collect(),
            best_cell: station.shots.iter().map(|shot| worths[shot.point]).sum(),
            bounds: Bounds::at(station.site),
            window: None,
            halves: None,
        })
    }

    /// `None` for a single cell or a pinned lidar.
    pub fn halves(&mut self, id: BlockId) -> Option<[BlockId; 2]> {
        let block = self.get(id);
        if block.halves.is_none() && block.size_m() > 0.0 {
            let points: Vec<usize> = block.views.iter().map(|view| view.point as usize).collect();
            let halves = block.window.as_ref()?.halves().map(|half| self.block_in(half, &points));
            self.blocks[id as usize].halves = Some(halves.map(|half| self.add(half)));
        }
        self.get(id).halves
    }

    fn add(&mut self, block: Block) -> BlockId {
        self.load += block.views.len() + VIEWS_PER_BLOCK;
        self.blocks.push(block);
        (self.blocks.len() - 1) as BlockId
    }

    /// The block round those cells of the window that reach any of `points`.
    fn block_in(&self, window: Window, points: &[usize]) -> Block {
        let seen_from = |&point: &usize| Some((point, window.shrunk_to(&self.reach.masks[point])?));
        let seen: Vec<(usize, Window)> = points.iter().filter_map(seen_from).collect();
        let window =
            seen.iter().map(|(_, own)| own.clone()).reduce(Window::joined).unwrap_or(window);
        let heights = window.values(&self.reach.scene.site.orography);
        let (low, high) =
            heights.fold((f32::MAX, f32::MIN), |(low, high), z| (low.min(z), high.max(z)));
        let relief_m = f64::from(high - low);
        let views = seen.iter().map(|(point, own)| self.view(*point, own, relief_m)).collect();
        Block {
            views,
            best_cell: window.values(&self.worth_by_cell).max().unwrap_or_default(),
            bounds: self.bounds(&window),
            window: Some(window),
            halves: None,
        }
    }

    fn bounds(&self, window: &Window) -> Bounds {
        let grid = self.worth_by_cell.grid;
        let (first, last) = (grid.centre(window.first_cell()), grid.centre(window.last_cell()));
        Bounds { min: Xy::new(first.x, last.y), max: Xy::new(last.x, first.y) }
    }

    fn view(&self, point: usize, window: &Window, relief_m: f64) -> View {
        let scene = self.reach.scene;
        let (bounds, target) = (self.bounds(window), scene.points[point].position);
        let (first, last) = (window.first_cell(), window.last_cell());
        let cell =
            Cell { row: first.row.midpoint(last.row), column: first.column.midpoint(last.column) };
        let middle = bounds.centre().with_z(self.reach.origin(cell).z);

        let (dx, dy) = (middle.x - target.x, middle.y - target.y);
        let (half_x, half_y) = (bounds.width_m() / 2.0, bounds.height_m() / 2.0);
        let distance_squared = dx * dx + dy * dy;
        // Of two opposite corners, the nearer to the point lies at the wider angle.
        let to_corner_deg = |y: f64| {
            let (across, along) = (dx * y - dy * half_x, dx * half_x + dy * y);
            across.abs().atan2(distance_squared - along.abs()).to_degrees()
        };
        let spread_deg = match bounds.contains(target.xy()) {
            true => 90.0,
            false if first == last => 0.0,
            false => to_corner_deg(half_y).max(to_corner_deg(-half_y)),
        };
        let radius_squared = half_x * half_x + half_y * half_y + (RELIEF_WEIGHT * relief_m).powi(2);
        let blur = (radius_squared / distance_squared).sqrt();
        View::new(point, Beam::between(middle, target, scene.limits.curvature()), spread_deg, blur)
    }
}
