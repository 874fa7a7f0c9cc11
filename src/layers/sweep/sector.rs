//! A fan of rays from a point, and the coordinates in which it is swept.
//!
//! Horizontal lengths are in cells. *Depth* runs away from the point across the terrain's rows, and
//! *offset* along them. A ray's *direction* is offset ÷ depth. A place's *height* is counted from
//! the point, less the drop by curvature, and its *slope* is height ÷ depth. In these terms a beam
//! is straight: it passes a crossing just if the lidar's slope exceeds the crossing's.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::Sweep;
use super::terrain::Terrain;
use crate::geometry::{Cell, Xyz};
use crate::layers::Mask;
use crate::layers::lanes::{ColumnOrigin, ROUNDING};
use crate::layers::sight_line::END_TOLERANCE;
use crate::layers::window::indices_around;

/// Sectors overlap by this many cells, so that rounding loses none between them.
const OVERLAP: f64 = END_TOLERANCE / 10.0;
/// A sector is split for every so many cells of fence radius. The fence then spans few of its rows.
const FENCE_CELLS_PER_SECTOR: f64 = 6.0;

/// All or part of a quadrant. The sweep takes one *step* for each row.
pub struct Sector<'a> {
    pub sweep: &'a Sweep<'a>,
    pub terrain: &'a Terrain,
    pub point: Xyz,
    /// Within −1 to 1.
    pub directions: Range<f64>,
    pub steps: isize,
    /// The horizon ends this many rows before the lidars, where it is beyond all their fences.
    pub horizon_lag: isize,
    /// The margin's fence radius, if the screen has a margin.
    pub fence: Option<f64>,
    first_row: isize,
    /// 1 or −1.
    pub row_step: isize,
    first_depth: f64,
    pub point_column: f64,
    /// The column, if any, that all but passes through the point, and that no ray crosses.
    pub columns_through_point: Range<usize>,
    pub origin: ColumnOrigin,
    reach: f64,
    /// The base's elevation where the screen is level with the point.
    pub level_base_z: f32,
    /// The ground's elevation where a lidar is level with the point.
    pub level_ground_z: f32,
    /// The drop by curvature at a distance of one cell.
    pub drop_m: f32,
    /// A bound on the error of any height.
    pub error_m: f32,
}

impl<'a> Sector<'a> {
    /// The sectors of the two quadrants that cross the terrain's rows.
    pub fn all(sweep: &'a Sweep<'a>, terrain: &'a Terrain, point: Xyz) -> Vec<Self> {
        let fence_m =
            sweep.screen.margin().map_or(0.0, |margin| margin.fence_radius_m.min(sweep.range_m));
        let per_quadrant =
            (fence_m / sweep.site.grid().cell_m / FENCE_CELLS_PER_SECTOR).ceil().clamp(1.0, 64.0);
        let edge = |index: usize| 2.0 * index as f64 / per_quadrant - 1.0;
        (0..per_quadrant as usize)
            .flat_map(|index| {
                [-1, 1].map(|row_step| {
                    Self::new(sweep, terrain, point, row_step, edge(index)..edge(index + 1))
                })
            })
            .collect()
    }

    fn new(
        sweep: &'a Sweep<'a>,
        terrain: &'a Terrain,
        point: Xyz,
        row_step: isize,
        directions: Range<f64>,
    ) -> Self {
        let grid = sweep.site.grid();
        let (column, row) = grid.column_row(point.xy());
        let (point_row, point_column) = terrain.axis.turn(row, column);
        // As for the exact sight line, a row that all but passes through the point is no crossing.
        let point_depth = point_row * row_step as f64;
        let first_whole = (point_depth + END_TOLERANCE).floor() + 1.0;
        let (first_row, first_depth) = (first_whole as isize * row_step, first_whole - point_depth);

        let reach = sweep.range_m / grid.cell_m;
        // The straightest ray gets deepest, both within the range and within a fence.
        let cosine = 1.0 / 0f64.clamp(directions.start, directions.end).hypot(1.0);
        let rows = &terrain.window.rows;
        let rows_ahead = if row_step > 0 {
            rows.end as isize - first_row
        } else {
            first_row + 1 - rows.start as isize
        };
        let steps = rows_ahead.min((reach * cosine - first_depth + 2.0) as isize);

        let margin = sweep.screen.margin();
        let fence =
            margin.map(|margin| (margin.fence_radius_m / grid.cell_m).clamp(0.0, reach + 1.0));
        let level_base_z = (point.z - margin.map_or(0.0, |margin| margin.height_m)) as f32;
        let level_ground_z = (point.z - sweep.mount_height_m) as f32;
        let drop_m = sweep.curvature.drop_m(grid.cell_m) as f32;
        let sizes_m = terrain.greatest_height_m
            + level_base_z.abs().max(level_ground_z.abs())
            + 2.0 * drop_m * (steps as f32 + 1.0).powi(2);
        Self {
            sweep,
            terrain,
            point,
            directions,
            steps,
            horizon_lag: fence.map_or(0, |fence| (fence * cosine + 1e-6) as isize) + 1,
            fence,
            first_row,
            row_step,
            first_depth,
            point_column,
            columns_through_point: (point_column - END_TOLERANCE).ceil() as usize
                ..(point_column + END_TOLERANCE + 1.0) as usize,
            origin: ColumnOrigin::new(point_column),
            reach,
            level_base_z,
            level_ground_z,
            drop_m,
            // Curvature also bows each edge, by a quarter of the drop over its length.
            error_m: ROUNDING * (sizes_m + 1.0) + drop_m / 4.0,
        }
    }

    #[inline(always)]
    pub fn row(&self, step: isize) -> isize {
        self.first_row + step * self.row_step
    }

    #[inline(always)]
    pub fn depth(&self, step: isize) -> f64 {
        self.first_depth + step as f64
    }

    /// The steps between whose rows lie the crossings that count for a step's lidars, but are not in
    /// their horizon.
    pub fn near_steps(&self, step: isize) -> Range<isize> {
        let rows_within_fence = self.fence.map_or(0, |fence| (fence * FRAC_1_SQRT_2) as isize);
        step - self.horizon_lag..step - rows_within_fence
    }

    /// A mask with room for the sector's cells.
    pub fn empty_mask(&self) -> Mask {
        let (first, last) = (self.row(0), self.row(self.steps - 1));
        let rows = first.min(last).max(0) as usize..(first.max(last) + 1).max(0) as usize;
        let widest = |direction: f64| {
            direction * self.depth(self.steps).min(self.reach / direction.hypot(1.0))
        };
        let (low, high) =
            (widest(self.directions.start.min(0.0)), widest(self.directions.end.max(0.0)));
        Mask::empty(rows, self.columns_around(low, high))
    }

    /// The columns that enclose what the rays within range cover from one step to another.
    #[inline(always)]
    pub fn columns_between(&self, near_step: isize, far_step: isize) -> Range<usize> {
        let (near, far) = (self.depth(near_step).max(0.0), self.depth(far_step));
        let Range { start, end } = self.directions;
        let half_chord = (self.reach * self.reach - near * near).max(0.0).sqrt();
        self.columns_around(
            (start * near).min(start * far).max(-half_chord),
            (end * near).max(end * far).min(half_chord),
        )
    }

    /// The window's columns between two offsets, with one to spare on either side.
    #[inline(always)]
    fn columns_around(&self, low: f64, high: f64) -> Range<usize> {
        let columns = &self.terrain.window.columns;
        let around = indices_around(
            self.point_column + low - 1.0,
            self.point_column + high + 1.0,
            columns.end,
        );
        around.start.max(columns.start)..around.end
    }

    /// The columns of just those cells of a step that are in the sector and within range.
    #[inline(always)]
    pub fn lidar_columns(&self, step: isize) -> Range<usize> {
        let depth = self.depth(step);
        let offsets =
            self.directions.start * depth - OVERLAP..=self.directions.end * depth + OVERLAP;
        let belongs = |&column: &usize| {
            offsets.contains(&(column as f64 - self.point_column))
                && self.sweep.is_in_range(self.cell(step, column), self.point)
        };
        let mut columns = self.columns_between(step, step);
        let Some(first) = columns.find(belongs) else { return 0..0 };
        first..columns.rfind(belongs).unwrap_or(first) + 1
    }

    /// The cell of the mesh.
    #[inline(always)]
    fn cell(&self, step: isize, column: usize) -> Cell {
        let (row, column) = self.terrain.axis.turn(self.row(step) as usize, column);
        Cell { row, column }
    }

    /// The exact answer for the part of a cell's beam between the rows of two steps, both included.
    #[cold]
    pub fn passes_exactly(&self, step: isize, column: usize, steps: Range<isize>) -> bool {
        const ENDS_INCLUDED: f64 = 1e-3;
        let share = |back: f64| back / self.depth(step);
        let shares = share((step - steps.end) as f64 - ENDS_INCLUDED)
            ..share((step - steps.start) as f64 + ENDS_INCLUDED);
        self.sweep.passes_within(self.cell(step, column), self.point, shares)
    }
}
