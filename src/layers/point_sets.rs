//! A layer: for every cell, a set of points.

use std::sync::Arc;

use fearless_simd::{dispatch, mask8x64, prelude::*, u8x64};
use rayon::prelude::*;

use super::rules::Demand;
use super::sweep::Sweep;
use super::{Mask, Rules, formulas, lanes};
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
        let Rules { constraint, mount_height_m, demand } = *rules;
        let stage = constraint.names().title;
        let masks = match demand {
            Demand::Formula(formula) => {
                progress.begin(stage, points.len() as u64)?;
                let masks = points.par_iter().map(|&point| {
                    progress.advance(1)?;
                    Ok(formulas::cells_passing(formula, site, point, mount_height_m))
                });
                masks.collect::<Result<_>>()?
            }
            Demand::Room { range_m, curvature, screens: (first, second) } => {
                let screen_count = 1 + usize::from(second.is_some());
                progress
                    .begin(stage, (screen_count * points.len()) as u64 * Sweep::STEPS_PER_POINT)?;
                let cells_passing = |screen| {
                    Sweep { site, screen, range_m, curvature, mount_height_m }
                        .cells_passing(points, progress)
                };
                let mut masks = cells_passing(first)?;
                if let Some(second) = second {
                    for (mask, other) in masks.iter_mut().zip(cells_passing(second)?) {
                        mask.intersect(&other);
                    }
                }
                masks
            }
        };
        Ok(Self { grid: site.grid(), masks: masks.into_iter().map(Arc::new).collect() })
    }

    /// The points that are in every one of the layers, in the cells where a lidar may stand.
    pub fn combined(site: &Site, layers: &[&Self]) -> Self {
        let grid = site.grid();
        let Some((first, others)) = layers.split_first() else {
            return Self { grid, masks: Vec::new() };
        };
        let mut allowed = Mask::empty(0..grid.rows, 0..grid.columns);
        allowed.update_words(|row, word_column, _| {
            let exclusions = site.exclusion.row(row)[64 * word_column..].iter().zip(0..64);
            exclusions
                .fold(0, |word, (exclusion, bit)| word | u64::from(exclusion.is_none()) << bit)
        });
        let masks = first.masks.par_iter().enumerate().map(|(point, mask)| {
            let mut mask = Mask::clone(mask);
            mask.intersect(&allowed);
            for layer in others {
                mask.intersect(&layer.masks[point]);
            }
            Arc::new(mask)
        });
        Self { grid, masks: masks.collect() }
    }

    /// With every point but this one taken out of the sets.
    #[must_use]
    pub fn only(&self, point: usize) -> Self {
        let mask =
            |index: usize| if index == point { self.masks[index].clone() } else { Arc::default() };
        Self { grid: self.grid, masks: (0..self.masks.len()).map(mask).collect() }
    }

    /// The indices of the points in the cell's set.
    pub fn at(&self, cell: Cell) -> impl Iterator<Item = usize> {
        (0..self.masks.len()).filter(move |&point| self.masks[point].contains(cell))
    }

    /// The size of every cell's set.
    pub fn counts(&self) -> Raster<u16> {
        let mut counts = Raster::filled(self.grid, 0);
        let rows = counts.values.par_chunks_mut(self.grid.columns).enumerate();
        let level = lanes::level();
        rows.for_each_init(
            || vec![[0; 64]; self.grid.columns.div_ceil(64)],
            |tallies, (row, counts)| {
                for masks in self.masks.chunks(u8::MAX.into()) {
                    dispatch!(level, simd => tally(simd, masks, row, tallies));
                    for (count, &tally) in counts.iter_mut().zip(tallies.as_flattened()) {
                        *count += u16::from(tally);
                    }
                }
            },
        );
        counts
    }
}

/// Counts, for each cell of a row, the masks that hold it. There must be no more than 255.
#[inline(always)]
fn tally<S: Simd>(simd: S, masks: &[Arc<Mask>], row: usize, tallies: &mut [[u8; 64]]) {
    tallies.fill([0; 64]);
    for mask in masks {
        let (first, words) = mask.row(row);
        for (tallies, &word) in tallies.iter_mut().skip(first).zip(words) {
            // A lane that is on reads as −1.
            let minus_ones: u8x64<S> = mask8x64::from_bitmask(simd, word).to_vector().bitcast();
            (u8x64::load_array_ref(simd, tallies) - minus_ones).store_array(tallies);
        }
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
