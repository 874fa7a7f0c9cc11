//! A layer: for every cell, a set of points.

use std::sync::Arc;

use rayon::prelude::*;

use super::mask::word_of;
use super::window::window;
use super::{Mask, Rules};
use crate::error::{Error, Result};
use crate::geometry::{Cell, Grid, Raster, Xyz};
use crate::progress::Progress;
use crate::site::Site;

const MAX_MASK_BYTES: f64 = 4e9;

/// For every cell, the set of points that pass some test from there: one mask of cells per point.
#[derive(Debug, Clone, PartialEq)]
pub struct PointSets {
    pub grid: Grid,
    /// In the order of the points.
    pub masks: Vec<Arc<Mask>>,
}

impl PointSets {
    /// The points that pass the rules from each cell. Cells of unknown ground have none.
    pub fn passing(
        rules: &Rules,
        site: &Site,
        points: &[Xyz],
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin(rules.stage(), points.len() as u64)?;
        let masks = points.par_iter().map(|&point| {
            let (rows, columns) = window(site.grid(), point.xy(), rules.reach_m());
            let mut mask = Mask::empty(rows.clone(), columns.clone());
            for row in rows {
                for cell in columns.clone().map(|column| Cell { row, column }) {
                    if rules.passes(site, cell, point) {
                        mask.insert(cell);
                    }
                }
            }
            progress.advance(1)?;
            Ok(Arc::new(mask))
        });
        Ok(Self { grid: site.grid(), masks: masks.collect::<Result<_>>()? })
    }

    /// The points that are in every one of the layers, in the cells where a lidar may stand.
    pub fn combined(site: &Site, layers: &[&Self]) -> Self {
        let grid = site.grid();
        let allowed =
            Mask::empty(0..grid.rows, 0..grid.columns).map_words(|row, word_column, _| {
                word_of(site.exclusion.row(row)[64 * word_column..].iter().map(Option::is_none))
            });
        let Some((first, others)) = layers.split_first() else {
            return Self { grid, masks: Vec::new() };
        };
        let masks = first.masks.par_iter().enumerate().map(|(point, mask)| {
            let others = others.iter().map(|layer| &*layer.masks[point]);
            let others: Vec<&Mask> = others.chain([&allowed]).collect();
            Arc::new(mask.map_words(|row, word_column, word| {
                others.iter().fold(word, |word, other| word & other.word(row, word_column))
            }))
        });
        Self { grid, masks: masks.collect() }
    }

    /// The indices of the points in the cell's set.
    pub fn at(&self, cell: Cell) -> impl Iterator<Item = usize> {
        (0..self.masks.len()).filter(move |&point| self.masks[point].contains(cell))
    }

    /// The size of every cell's set.
    pub fn counts(&self) -> Raster<u16> {
        let mut counts = Raster::filled(self.grid, 0);
        let rows = counts.values.par_chunks_mut(self.grid.columns).enumerate();
        rows.for_each(|(row, counts)| {
            for mask in &self.masks {
                let (first, words) = mask.row(row);
                for (counts, &word) in counts.chunks_mut(64).skip(first).zip(words) {
                    super::mask::set_bits(word).for_each(|bit| counts[bit] += 1);
                }
            }
        });
        counts
    }
}

/// Refuses layers whose masks would not fit in memory, before any is allocated.
pub fn check_size(grid: Grid, point_count: usize, range_m: f64) -> Result<()> {
    // Range, line of sight, eye safety, combined and intersection angle end at the range. The
    // elevation angle covers the mesh.
    const WINDOWED_LAYERS: f64 = 5.0;
    let across = 2.0 * range_m / grid.cell_m;
    let window_cells = across.min(grid.rows as f64) * across.min(grid.columns as f64);
    let bytes_per_point = (WINDOWED_LAYERS * window_cells + grid.cell_count() as f64) / 8.0;
    let bytes = bytes_per_point * point_count as f64;
    if bytes <= MAX_MASK_BYTES {
        return Ok(());
    }
    let problem = format!(
        "the layers of {point_count} points with a range of {range_m} m on a mesh of {} m need {:.1} GB of memory, more than the limit of 4 GB",
        grid.cell_m,
        (bytes / 1e8).ceil() / 10.0
    );
    let cure = format!(
        "raise the resolution to {:.0} m or more, lower limits.range, or raise measurement.radius to get {:.0} points or fewer",
        (grid.cell_m * (bytes / MAX_MASK_BYTES).sqrt()).floor() + 1.0,
        (MAX_MASK_BYTES / bytes_per_point).floor()
    );
    Err(Error::new(problem, cure).of_setting("site.resolution"))
}
