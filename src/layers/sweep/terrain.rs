//! What a sweep reads of the site. All points share it.

use rayon::prelude::*;

use super::Sweep;
use super::padded::{Axis, PaddedRaster, TileMaxima};
use crate::error::Result;
use crate::layers::window::Window;
use crate::progress::Progress;
use crate::site::Surface;

/// What a window of the site holds, which decides what is worth copying.
#[derive(Clone, Copy, Default)]
pub struct WindowContents {
    greatest_height_m: f32,
    has_canopy: bool,
    has_water: bool,
}

impl WindowContents {
    pub fn new(
        &Sweep { site, screen, .. }: &Sweep,
        window: &Window,
        progress: &Progress,
    ) -> Result<Self> {
        let of_row = |row| {
            progress.check()?;
            let columns = window.columns.clone();
            let ground = &site.orography.row(row)[columns.clone()];
            let base = &screen.base(site).row(row)[columns.clone()];
            let differences =
                ground.iter().zip(base).fold(0, |any, (a, b)| any | a.to_bits() ^ b.to_bits());
            Ok(Self {
                greatest_height_m: greatest_size(ground).max(if differences == 0 {
                    0.0
                } else {
                    greatest_size(base)
                }),
                has_canopy: differences != 0,
                has_water: screen.spares_water()
                    && site.surface.row(row)[columns].contains(&Surface::Water),
            })
        };
        window.rows.clone().into_par_iter().map(of_row).try_reduce(Self::default, |a, b| {
            Ok(Self {
                greatest_height_m: a.greatest_height_m.max(b.greatest_height_m),
                has_canopy: a.has_canopy || b.has_canopy,
                has_water: a.has_water || b.has_water,
            })
        })
    }
}

/// The greatest magnitude among the finite values.
fn greatest_size(values: &[f32]) -> f32 {
    // Magnitudes sort as their bits do, and integers let the compiler use vectors.
    let bits = |value: &f32| if value.is_finite() { value.abs().to_bits() as i32 } else { 0 };
    f32::from_bits(values.iter().map(bits).fold(0, i32::max) as u32)
}

pub struct Elevations {
    pub raster: PaddedRaster,
    pub maxima: TileMaxima,
}

/// A window of the site. Its rows and columns are the sweep's.
pub struct Terrain {
    pub axis: Axis,
    pub window: Window,
    /// What lidars stand on.
    pub ground: Elevations,
    /// What the screen stands on, where that is not the ground.
    canopy_top: Option<Elevations>,
    /// One where the screen has a gap and zero elsewhere, unless it has none.
    pub water: Option<PaddedRaster>,
    /// No known height is farther from sea level.
    pub greatest_height_m: f32,
}

impl Terrain {
    /// `window` is in the mesh's rows and columns, and must not be empty.
    pub fn new(
        &Sweep { site, screen, .. }: &Sweep,
        window: &Window,
        contents: WindowContents,
        axis: Axis,
        progress: &Progress,
    ) -> Result<Self> {
        let (rows, columns) = axis.turn(window.rows.clone(), window.columns.clone());
        let window = Window { rows, columns };
        let elevations = |raster| {
            let raster = PaddedRaster::new(raster, &window, axis, |z| z, progress)?;
            Ok(Elevations { maxima: raster.maxima(), raster })
        };
        let wetness = |surface| f32::from(surface == Surface::Water);
        Ok(Self {
            axis,
            ground: elevations(&site.orography)?,
            canopy_top: contents.has_canopy.then(|| elevations(screen.base(site))).transpose()?,
            water: contents
                .has_water
                .then(|| PaddedRaster::new(&site.surface, &window, axis, wetness, progress))
                .transpose()?,
            greatest_height_m: contents.greatest_height_m,
            window,
        })
    }

    /// What the screen stands on.
    #[inline(always)]
    pub fn base(&self) -> &Elevations {
        self.canopy_top.as_ref().unwrap_or(&self.ground)
    }
}
