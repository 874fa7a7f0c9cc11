//! The ground and what stands on it, at a place or under a beam, from the finest data there is.

use std::ops::Range;
use std::sync::Arc;

use super::fine_source::{Excerpt, FineSource};
use super::pixel_store::TILE_SIDE;
use super::tree_tops::{self, is_on_a_tree_or_roof};
use super::{SharedRaster, Site, Surface};
use crate::geometry::{Bounds, Cell, Raster, Xy};
use crate::project::AreaKind;

/// A stretch is as long as this many cells of the mesh, at most.
const LONGEST_STRETCH_CELLS: f64 = 8.0;
/// A spot this near an end of the line, as a share of the way, is the end itself.
const END_TOLERANCE: f64 = 1e-9;

/// What a site knows beyond its mesh.
#[derive(Debug, Clone, Default)]
pub struct FineData {
    pub elevation: Option<FineElevation>,
    pub canopy: Option<FineCanopy>,
}

#[derive(Debug, Clone)]
pub struct FineElevation {
    pub source: Arc<FineSource>,
    /// Where the source may give the sea floor.
    pub sea: SharedRaster<bool>,
}

/// A canopy raster's own pixels, and what else the mesh's canopy was made from.
#[derive(Debug, Clone)]
pub struct FineCanopy {
    pub source: Arc<FineSource>,
    /// The land cover's heights, which hold where the source has no value.
    pub by_class: Raster<f32>,
    pub is_cleared: Raster<bool>,
    /// Buildings and obstacles, which a canopy raster does not show.
    pub structures: Raster<f32>,
}

/// A short part of a line over the site.
#[derive(Debug, Clone)]
pub struct Stretch<'a> {
    /// Of the way along the line.
    pub shares: Range<f64>,
    /// No spot's top is higher. It is infinite if the ground may be unknown somewhere.
    pub highest_z: f64,
    site: &'a Site,
    line: [Xy; 2],
    bounds: Bounds,
}

/// A place under a line, where the surface bends or steps. Heights are above sea level, and NaN
/// where the ground is unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    /// Of the way along the line.
    pub share: f64,
    pub ground_z: f64,
    /// Ground + canopy.
    pub top_z: f64,
}

/// A site within small bounds, with its fine pixels in memory.
struct Neighbourhood<'a> {
    site: &'a Site,
    elevation: Excerpt<'a>,
    canopy: Excerpt<'a>,
}

impl Site {
    /// Whether the elevation or the canopy knows more than the mesh shows. Beams must then be
    /// judged along [`Site::stretches`].
    pub fn is_finer_than_mesh(&self) -> bool {
        self.fine_sources().iter().any(Option::is_some)
    }

    /// The height of the ground at the very place; `None` where it is unknown.
    pub fn ground_z(&self, position: Xy) -> Option<f64> {
        self.grid().cell_at(position)?;
        let ground_z = self.neighbourhood(Bounds::at(position))?.ground_z(position);
        (!ground_z.is_nan()).then_some(ground_z)
    }

    /// The height of what is known to stand at the very place: an obstacle, or the canopy raster's
    /// trees. A land cover class says too little about one place, so its height does not count.
    pub fn canopy_m(&self, position: Xy) -> f64 {
        let of_cell_m = self.canopy.at(position).map_or(0.0, f64::from);
        let is_obstacle = self.surface.at(position) == Some(Surface::Obstacle);
        if of_cell_m == 0.0 || (is_obstacle && self.is_in(AreaKind::Obstacle, position)) {
            return of_cell_m;
        }
        let measured_m = match &self.fine.canopy {
            _ if self.is_in(AreaKind::Clearing, position) => None,
            Some(_) => (self.neighbourhood(Bounds::at(position)))
                .map_or(Some(of_cell_m), |near| near.canopy.at(position)),
            None => {
                self.measured_canopy.as_ref().and_then(|trees| trees.at(position)).map(f64::from)
            }
        };
        // Where the raster has no value it gives NaN, which `max` leaves out.
        measured_m.unwrap_or(0.0).max(0.0)
    }

    /// Whether a laser-scanned surface shows the top of a tree or a building here.
    pub(super) fn is_on_a_tree_or_roof(&self, position: Xy) -> bool {
        let has_blocks = self.fine.elevation.as_ref().is_some_and(|fine| fine.source.has_blocks());
        has_blocks
            && (self.neighbourhood(Bounds::at(position).grown(tree_tops::REACH_M)))
                .is_some_and(|near| is_on_a_tree_or_roof(&near.elevation, position))
    }

    /// The line in short parts, from `from` onwards. A part costs little until its spots are asked
    /// for, so a beam that is far above [`Stretch::highest_z`] can pass it by.
    pub fn stretches(&self, from: Xy, to: Xy) -> impl Iterator<Item = Stretch<'_>> {
        let longest_m = (self.fine_sources().into_iter().flatten())
            .map(|source| source.finest_pixel_m() * TILE_SIDE as f64)
            .fold(LONGEST_STRETCH_CELLS * self.grid().cell_m, f64::min);
        let count = (from.distance_m(to) / longest_m).ceil();
        (0..count as usize).map(move |index| {
            let shares = index as f64 / count..(index + 1) as f64 / count;
            let [a, b] = [shares.start, shares.end].map(|share| from.towards(to, share));
            let bounds = Bounds::around([a, b]).unwrap_or(Bounds::at(a));
            let highest_z = self.highest_z(bounds);
            Stretch { shares, highest_z, site: self, line: [from, to], bounds }
        })
    }

    /// The elevation and the canopy, where they are finer than the mesh.
    fn fine_sources(&self) -> [Option<&FineSource>; 2] {
        let FineData { elevation, canopy } = &self.fine;
        [elevation.as_ref().map(|fine| &*fine.source), canopy.as_ref().map(|fine| &*fine.source)]
    }

    fn highest_z(&self, bounds: Bounds) -> f64 {
        let grid = self.grid();
        if !grid.bounds().contains(bounds.min) || !grid.bounds().contains(bounds.max) {
            return f64::INFINITY;
        }
        let ((west, south), (east, north)) =
            (grid.column_row(bounds.min), grid.column_row(bounds.max));
        let [mut ground_z, mut canopy_m] = (self.fine_sources())
            .map(|source| source.map_or(f32::NAN, |source| source.ceiling(bounds)));
        for row in north as usize..=(south.ceil() as usize).min(grid.rows - 1) {
            for column in west as usize..=(east.ceil() as usize).min(grid.columns - 1) {
                let cell = Cell { row, column };
                let cell_z = self.orography[cell];
                ground_z = ground_z.max(if cell_z.is_nan() { f32::INFINITY } else { cell_z });
                canopy_m = canopy_m.max(self.canopy[cell]);
            }
        }
        f64::from(ground_z) + f64::from(canopy_m)
    }

    /// `None` if the temporary copy of the pixels is lost. The ground then counts as unknown.
    fn neighbourhood(&self, bounds: Bounds) -> Option<Neighbourhood<'_>> {
        let [elevation, canopy] = self.fine_sources().map(|source| {
            let excerpt = source.map_or(Ok(Excerpt::default()), |source| source.excerpt(bounds));
            excerpt.inspect_err(|error| log::error!("{error}")).ok()
        });
        Some(Neighbourhood { site: self, elevation: elevation?, canopy: canopy? })
    }
}

impl Stretch<'_> {
    /// In order, and strictly between the ends of the whole line.
    pub fn spots(&self) -> Vec<Spot> {
        let (Range { start, end }, [from, to]) = (self.shares.clone(), self.line);
        let Some(near) = self.site.neighbourhood(self.bounds) else {
            return vec![Spot { share: start.midpoint(end), ground_z: f64::NAN, top_z: f64::NAN }];
        };
        let [first, last] = [start, end].map(|share| from.towards(to, share));
        let [a, b] = [first, last].map(|at| self.site.grid().column_row(at));
        let mut shares: Vec<f64> = ([[a.0, b.0], [a.1, b.1]].into_iter())
            .chain(near.elevation.coordinates(first, last))
            .chain(near.canopy.coordinates(first, last))
            .flat_map(whole_numbers_passed)
            .map(|share| start + share * (end - start))
            .filter(|share| (END_TOLERANCE..1.0 - END_TOLERANCE).contains(share))
            .collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        let spot = |share| {
            let position = from.towards(to, share);
            let ground_z = near.ground_z(position);
            Spot { share, ground_z, top_z: ground_z + near.canopy_m(position) }
        };
        shares.into_iter().map(spot).collect()
    }
}

impl Neighbourhood<'_> {
    fn ground_z(&self, position: Xy) -> f64 {
        let site = self.site;
        let is_sea = |fine: &FineElevation| fine.sea.at(position) == Some(true);
        match self.elevation.at(position) {
            _ if !site.grid().bounds().contains(position) => f64::NAN,
            Some(z) if z < 0.0 && site.fine.elevation.as_ref().is_some_and(is_sea) => 0.0,
            Some(z) => z,
            None => between_centres(&site.orography, position),
        }
    }

    fn canopy_m(&self, position: Xy) -> f64 {
        let on_mesh = |raster| between_centres(raster, position);
        let Some(fine) = &self.site.fine.canopy else { return on_mesh(&self.site.canopy) };
        let trees_m = match self.canopy.at(position) {
            _ if fine.is_cleared.at(position) == Some(true) => 0.0,
            Some(height_m) => height_m,
            None => on_mesh(&fine.by_class).min(on_mesh(&self.site.canopy)),
        };
        trees_m.max(on_mesh(&fine.structures))
    }
}

fn between_centres(raster: &Raster<f32>, position: Xy) -> f64 {
    let (column, row) = raster.grid.column_row(position);
    // A spot on a line of centres must not take in an unknown neighbour through rounding.
    let snapped = |at: f64| if (at - at.round()).abs() < 1e-7 { at.round() } else { at };
    raster.interpolate(snapped(column), snapped(row))
}

/// The shares of the way at which a coordinate is whole, as it goes from one value to another. The
/// start counts and the end does not, so that stretches which meet share none and miss none.
fn whole_numbers_passed([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    let sign = (to - from).signum();
    let (from, to) = (from * sign, to * sign);
    (from.ceil() as i64..to.ceil() as i64).map(move |whole| (whole as f64 - from) / (to - from))
}
