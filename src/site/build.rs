//! Applying the planner's rules to the rasters: the quick half of making a site.

use rayon::prelude::*;

use super::legend::{self, ByCode, Classified, LandKind};
use super::legend_fit::doubts_about_codes;
use super::rasters::{Rasters, default_crs};
use super::section::{FineCanopy, FineData, FineElevation};
use super::vector::ShapeReader;
use super::{Exclusion, LandCover, SharedRaster, Site, Surface, share_in_words};
use crate::error::{Error, Result};
use crate::geometry::{Cell, Grid, Raster};
use crate::progress::Progress;
use crate::project::{self, AreaKind, Legend};

impl Site {
    /// The site on `grid`, which is the rasters' mesh or a part of it. No lidar stands where the
    /// canopy is higher than its mount.
    pub fn build(
        rasters: &Rasters,
        settings: &project::Site,
        mount_height_m: f64,
        grid: Grid,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Preparing the site", 0)?;
        let corner = corner_within(rasters.orography.grid, grid)?;
        let orography = if grid == rasters.orography.grid {
            rasters.orography.clone()
        } else {
            crop(&rasters.orography, corner, grid).into()
        };
        let fine_elevation = (rasters.fine_elevation.clone())
            .map(|source| FineElevation { source, sea: rasters.sea.clone() });
        let mut site = Self {
            crs: rasters.crs.clone(),
            land_cover: None,
            canopy: Raster::filled(grid, 0.0),
            topography: orography.clone(),
            orography,
            surface: Raster::filled(grid, Surface::Ground),
            exclusion: Raster::filled(grid, None),
            areas: Vec::new(),
            access: Vec::new(),
            sources: rasters.sources.clone(),
            warnings: rasters.warnings.clone(),
            measured_canopy: rasters.canopy.clone(),
            fine: FineData { elevation: fine_elevation, canopy: None },
        };
        if let Some(Classified { codes, legend, legend_is_assumed }) = &rasters.land_cover {
            site.apply_land_cover(crop(codes, corner, grid), *legend, *legend_is_assumed, settings);
        }
        progress.check()?;
        if rasters.sea.values.iter().fold(false, |any, &is_sea| any | is_sea) {
            site.mark_sea(&crop(&rasters.sea, corner, grid));
        }
        progress.check()?;
        site.fine.canopy = rasters.fine_canopy.clone().map(|source| FineCanopy {
            source,
            by_class: site.canopy.clone(),
            is_cleared: Raster::filled(grid, false),
            structures: site.buildings(),
        });
        if let Some(canopy) = &rasters.canopy {
            site.apply_canopy_heights(&crop(canopy, corner, grid));
        }
        let default_crs = default_crs(settings.data_crs.as_deref(), &rasters.crs)?;
        let reader = ShapeReader {
            crs: &rasters.crs,
            default_crs: &default_crs,
            is_default_chosen: settings.data_crs.is_some(),
            progress,
        };
        let patches = site.read_areas(&settings.areas, reader)?;
        site.reshape_surface(&patches, progress)?;
        site.mark_unknown_ground(rasters);
        if let Some(max_slope_deg) = settings.max_slope_deg {
            site.exclude_steep_ground(&rasters.orography, corner, max_slope_deg, progress)?;
        }
        if let Some(file) = &settings.access {
            site.read_access(file, settings.max_access_distance_m, reader)
                .map_err(|error| error.of_setting("site.access"))?;
        }
        if let Some(max_distance_m) = settings.max_access_distance_m {
            site.exclude_far_from_access(max_distance_m, progress)?;
        }
        // What `exclusion_at` judges at the very place comes last, so that it hides no other reason.
        site.restrict_to_areas(
            patches,
            settings.areas.iter().any(|area| area.kind == AreaKind::Allowed),
            progress,
        )?;
        if let Some(tops) = &rasters.tree_tops {
            exclude(&mut site.exclusion, crop(tops, corner, grid).values, Exclusion::TreeOrRoof);
        }
        progress.check()?;
        if site.land_cover.is_some() || rasters.canopy.is_some() || !site.areas.is_empty() {
            let is_above = site.canopy.values.iter().map(|&height| height > mount_height_m as f32);
            exclude(&mut site.exclusion, is_above, Exclusion::UnderCanopy);
            site.topography = sum(&site.orography, &site.canopy);
        }
        if site.exclusion.values.iter().all(Option::is_some) {
            site.warnings.push(
                "every cell of the mesh is excluded, so no lidar can be placed automatically"
                    .into(),
            );
        }
        Ok(site)
    }

    /// The heights of built-up land, before any canopy raster is applied.
    fn buildings(&self) -> Raster<f32> {
        let cells = self.canopy.values.iter().zip(&self.surface.values);
        let values = cells.map(|(&height, &on)| if on == Surface::BuiltUp { height } else { 0.0 });
        Raster { grid: self.grid(), values: values.collect() }
    }

    fn apply_land_cover(
        &mut self,
        codes: Raster<u16>,
        legend: Legend,
        legend_is_assumed: bool,
        settings: &project::Site,
    ) {
        let mut counts = vec![0; usize::from(LandCover::NO_DATA) + 1];
        for run in codes.values.chunk_by(u16::eq) {
            counts[usize::from(run[0])] += run.len();
        }
        let classes: Vec<_> = (0..LandCover::NO_DATA)
            .filter(|&code| counts[usize::from(code)] > 0)
            .map(|code| legend::class(legend, code, settings))
            .collect();
        let effects = ByCode::new(classes.iter().map(|class| {
            let cover = legend::kind_of(legend, class.code);
            let surface = match cover {
                _ if class.is_built_up => Surface::BuiltUp,
                _ if class.canopy_m > 0.0 => Surface::Forest,
                Some(LandKind::Water | LandKind::Sea) => Surface::Water,
                _ => Surface::Ground,
            };
            (class.code, (class.canopy_m, surface, class.excluded.then_some(Exclusion::LandCover)))
        }));
        for (index, &code) in codes.values.iter().enumerate() {
            if let Some(effect) = effects.get(code) {
                (
                    self.canopy.values[index],
                    self.surface.values[index],
                    self.exclusion.values[index],
                ) = effect;
            }
        }
        let present: Vec<_> =
            classes.iter().map(|class| (class.code, counts[usize::from(class.code)])).collect();
        self.warnings.extend(doubts_about_codes(
            &present,
            codes.values.len(),
            legend,
            legend_is_assumed,
            settings,
        ));
        self.land_cover = Some(LandCover { codes, classes });
    }

    fn mark_sea(&mut self, sea: &Raster<bool>) {
        for index in (0..sea.values.len()).filter(|&index| sea.values[index]) {
            // A rule that allows a class of water holds at sea too: there may be a platform.
            let is_allowed = self.surface.values[index] == Surface::Water
                && self.exclusion.values[index].is_none();
            self.surface.values[index] = Surface::Water;
            self.exclusion.values[index] = (!is_allowed).then_some(Exclusion::Sea);
        }
    }

    fn apply_canopy_heights(&mut self, heights: &Raster<f32>) {
        for (index, &height) in
            heights.values.iter().enumerate().filter(|(_, height)| !height.is_nan())
        {
            let surface = &mut self.surface.values[index];
            // A canopy raster shows no buildings.
            if *surface == Surface::BuiltUp && height <= self.canopy.values[index] {
                continue;
            }
            self.canopy.values[index] = height;
            if height > 0.0 {
                *surface = Surface::Forest;
            } else if *surface == Surface::Forest {
                *surface = Surface::Ground;
            }
        }
    }

    fn mark_unknown_ground(&mut self, rasters: &Rasters) {
        let bounds = self.grid().bounds();
        match rasters.filled_voids.iter().filter(|&&void| bounds.contains(void)).count() {
            0 => {}
            1 => self.warnings.push("1 small void in the elevation was filled from its rim".into()),
            voids => self
                .warnings
                .push(format!("{voids} small voids in the elevation were filled from their rims")),
        }
        let mut unknown = 0;
        for (height, exclusion) in self.orography.values.iter().zip(&mut self.exclusion.values) {
            if height.is_nan() {
                *exclusion = Some(Exclusion::UnknownGround);
                unknown += 1;
            }
        }
        if unknown > 0 {
            self.warnings.push(format!(
                "the elevation is unknown in {} of the mesh, where no lidar may stand and no beam may cross; add a file that covers it to site.elevation",
                share_in_words(unknown, self.grid().cell_count())
            ));
        }
    }
}

/// Excludes the marked cells. Ground that is excluded already keeps its reason.
fn exclude(
    cells: &mut Raster<Option<Exclusion>>,
    marks: impl IntoIterator<Item = bool>,
    reason: Exclusion,
) {
    for (exclusion, is_marked) in cells.values.iter_mut().zip(marks) {
        *exclusion = exclusion.or(is_marked.then_some(reason));
    }
}

/// Ground + canopy, which is the ground itself where nothing stands on it.
fn sum(ground: &SharedRaster<f32>, canopy: &Raster<f32>) -> SharedRaster<f32> {
    if canopy.values.iter().all(|&height| height == 0.0) {
        return ground.clone();
    }
    let pairs = ground.values.par_iter().zip(&canopy.values).with_min_len(1 << 16);
    Raster { grid: ground.grid, values: pairs.map(|(z, height)| z + height).collect() }.into()
}

/// The cell of `whole` at which `part` starts.
fn corner_within(whole: Grid, part: Grid) -> Result<Cell> {
    let corner = whole.cell_at(part.centre(Cell::default())).filter(|corner| {
        whole.cell_m == part.cell_m
            && corner.column + part.columns <= whole.columns
            && corner.row + part.rows <= whole.rows
    });
    corner.ok_or_else(|| {
        Error::new("the mesh reaches beyond the terrain that was read", "open the project again")
    })
}

fn crop<T: Copy>(raster: &Raster<T>, corner: Cell, grid: Grid) -> Raster<T> {
    let rows: Vec<_> = (0..grid.rows)
        .map(|row| &raster.row(corner.row + row)[corner.column..][..grid.columns])
        .collect();
    Raster { grid, values: rows.concat() }
}
