//! Keeping lidars where they can be set up: on gentle ground, near a road or a power line.

use std::path::PathBuf;

use geo::{Geometry, Line, LineString, Point};
use rayon::prelude::*;
use rstar::{PointDistance, RTree};

use super::vector::ShapeReader;
use super::{DataSource, Exclusion, Site};
use crate::error::{Error, Result};
use crate::geometry::{Cell, Grid, Raster, Xy};
use crate::progress::Progress;

/// A file may hold a whole country's roads, so only those this near the mesh are read at first.
const SEARCH_M: f64 = 20_000.0;

impl Site {
    pub(super) fn read_access(
        &mut self,
        file: &PathBuf,
        max_distance_m: Option<f64>,
        reader: ShapeReader,
    ) -> Result<()> {
        let near = self.grid().bounds().grown(SEARCH_M.max(max_distance_m.unwrap_or(0.0)));
        let mut shapes = reader.read(file, Some(near), None)?;
        if shapes.is_empty() {
            shapes = reader.read(file, None, None)?;
            self.warnings.push("site.access has no road or power line within 20 km of the mesh; check its coordinate system".into());
        }
        for shape in shapes {
            match shape.geometry {
                Geometry::Point(Point(at)) => self.access.push(LineString(vec![at, at])),
                Geometry::LineString(line) => self.access.push(line),
                Geometry::Polygon(polygon) => {
                    let (outer, holes) = polygon.into_inner();
                    self.access.extend(
                        std::iter::once(outer).chain(holes).filter(|ring| ring.0.len() > 1),
                    );
                }
                _ => {}
            }
        }
        if self.access.is_empty() {
            return Err(Error::new("it holds no shape", "name a file of roads or power lines")
                .in_file(file));
        }
        self.sources.push(DataSource::of_files("access", std::slice::from_ref(file)));
        Ok(())
    }

    pub(super) fn exclude_far_from_access(
        &mut self,
        max_distance_m: f64,
        progress: &Progress,
    ) -> Result<()> {
        let as_segment =
            |line: Line| rstar::primitives::Line::new(line.start.into(), line.end.into());
        // rstar's segments divide by their length, so a lone point is given a millimetre of it.
        let lengthened = |line: Line| {
            if line.start == line.end {
                Line::new(line.start, line.end + (1e-3, 0.0).into())
            } else {
                line
            }
        };
        let segments =
            self.access.iter().flat_map(LineString::lines).map(lengthened).map(as_segment);
        let tree: RTree<rstar::primitives::Line<[f64; 2]>> = RTree::bulk_load(segments.collect());
        let grid = self.grid();
        self.exclusion.values.par_chunks_mut(grid.columns).enumerate().try_for_each(
            |(row, cells)| {
                progress.check()?;
                let mut column = 0;
                while column < cells.len() {
                    let centre = grid.centre(Cell { row, column }).into();
                    let Some(nearest) = tree.nearest_neighbor(centre) else { break };
                    let excess_m = nearest.distance_2(&centre).sqrt() - max_distance_m;
                    // The distance changes by at most a cell per cell, so this many share the verdict.
                    let alike =
                        ((excess_m.abs() / grid.cell_m) as usize).clamp(1, cells.len() - column);
                    if excess_m > 0.0 {
                        for exclusion in &mut cells[column..column + alike] {
                            exclusion.get_or_insert(Exclusion::FarFromAccess);
                        }
                    }
                    column += alike;
                }
                Ok(())
            },
        )
    }

    /// The slope of the cell that holds `position`; `None` where the ground is unknown.
    pub fn slope_deg(&self, position: Xy) -> Option<f64> {
        let cell = self.grid().cell_at(position).filter(|&cell| !self.orography[cell].is_nan())?;
        Some(gradient_squared(&self.orography, cell).sqrt().atan().to_degrees())
    }

    /// `ground` is the wider mesh in which this one starts at `corner`.
    pub(super) fn exclude_steep_ground(
        &mut self,
        ground: &Raster<f32>,
        corner: Cell,
        max_slope_deg: f64,
        progress: &Progress,
    ) -> Result<()> {
        let steepest = max_slope_deg.min(90.0).to_radians().tan();
        let columns = self.grid().columns;
        self.exclusion.values.par_chunks_mut(columns).enumerate().try_for_each(|(row, cells)| {
            progress.check()?;
            for (column, exclusion) in
                cells.iter_mut().enumerate().filter(|(_, exclusion)| exclusion.is_none())
            {
                let cell = Cell { row: corner.row + row, column: corner.column + column };
                *exclusion = (gradient_squared(ground, cell) > steepest * steepest)
                    .then_some(Exclusion::Slope);
            }
            Ok(())
        })
    }
}

/// Horn's (1981) slope, as in GDAL and QGIS, from as much of the neighbourhood as is known.
fn gradient_squared(ground: &Raster<f32>, cell: Cell) -> f64 {
    let Grid { cell_m, columns, rows, .. } = ground.grid;
    if (1..rows - 1).contains(&cell.row) && (1..columns - 1).contains(&cell.column) {
        let line =
            |row: usize| [0, 1, 2].map(|east| f64::from(ground.row(row)[cell.column - 1 + east]));
        let ([a, b, c], [d, _, f], [g, h, i]) =
            (line(cell.row - 1), line(cell.row), line(cell.row + 1));
        let (east, south) = (c + 2.0 * f + i - a - 2.0 * d - g, g + 2.0 * h + i - a - 2.0 * b - c);
        let squared = (east * east + south * south) / (8.0 * cell_m).powi(2);
        if !squared.is_nan() {
            return squared;
        }
    }
    // At the edge of the mesh or of a void, each difference is taken over what there is.
    let height = |east: isize, south: isize| {
        let column = cell.column.checked_add_signed(east).filter(|&column| column < columns)?;
        let row = cell.row.checked_add_signed(south).filter(|&row| row < rows)?;
        Some(f64::from(ground[Cell { row, column }])).filter(|height| !height.is_nan())
    };
    let around = [-1, 0, 1].map(|south| [-1, 0, 1].map(|east| height(east, south)));
    let rise = |lines: [[Option<f64>; 3]; 3]| {
        let rises =
            lines.into_iter().zip([1.0, 2.0, 1.0]).filter_map(|(line, weight)| match line {
                [Some(before), _, Some(after)] => Some(((after - before) / 2.0, weight)),
                [Some(before), Some(after), None] | [None, Some(before), Some(after)] => {
                    Some((after - before, weight))
                }
                _ => None,
            });
        let (sum, weights) = rises.fold((0.0, 0.0), |(sum, weights), (rise, weight)| {
            (sum + rise * weight, weights + weight)
        });
        sum / f64::max(weights, 1.0) / cell_m
    };
    rise(around).powi(2) + rise([0, 1, 2].map(|column| around.map(|row| row[column]))).powi(2)
}
