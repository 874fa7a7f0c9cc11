//! Reading the terrain, land cover and canopy onto a mesh: the slow half of making a site.

use std::sync::Arc;

use rayon::prelude::*;

use super::download::{Download, Network};
use super::fine_source::FineSource;
use super::legend::Classified;
use super::loader::{Loaded, Loader, RasterSettings, Terrain};
use super::mosaic::Resampled;
use super::sea::{Evidence, level_the_sea};
use super::voids::{fill_gaps_along_the_shore, fill_small_voids};
use super::{DataSource, SharedRaster, tree_tops};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Grid, Raster, Xy};
use crate::progress::Progress;
use crate::project::{ElevationSource, LandCoverSource};

/// What the sources say about every cell of a mesh, before the planner's own rules.
#[derive(Debug, Clone)]
pub struct Rasters {
    /// Ground above sea level; NaN where unknown.
    pub orography: SharedRaster<f32>,
    pub(super) crs: Crs,
    pub(super) sea: SharedRaster<bool>,
    pub(super) fine_elevation: Option<Arc<FineSource>>,
    pub(super) fine_canopy: Option<Arc<FineSource>>,
    /// Where a laser-scanned surface shows a tree or a roof at the cell's centre.
    pub(super) tree_tops: Option<Raster<bool>>,
    /// A position in each void that was filled.
    pub(super) filled_voids: Vec<Xy>,
    pub(super) land_cover: Option<Classified>,
    /// NaN where the canopy raster has no value.
    pub(super) canopy: Option<SharedRaster<f32>>,
    pub(super) sources: Vec<DataSource>,
    pub(super) warnings: Vec<String>,
}

impl Rasters {
    /// Reads, and if need be downloads, everything that `settings` names. Afterwards the cache
    /// serves this mesh, or any within it, offline.
    pub fn load(
        settings: &RasterSettings,
        crs: &Crs,
        grid: Grid,
        network: &Network,
        progress: &Progress,
    ) -> Result<Self> {
        super::init_gdal();
        progress.begin("Reading the terrain", 0)?;
        let data_crs = default_crs(settings.data_crs.as_deref(), crs)?;
        let download = Download::new(network, crs, grid, progress);
        let loader = Loader { settings, crs, data_crs, grid, download, progress };
        let terrain = || loader.terrain().map_err(|error| error.of_setting("site.elevation"));
        let land_cover =
            || loader.land_cover().map_err(|error| error.of_setting("site.land_cover"));
        // Downloads take turns, since they share one progress bar and one connection.
        let (terrain, land_cover) = if matches!(settings.land_cover, LandCoverSource::Files(_)) {
            std::thread::scope(|scope| {
                let land_cover = scope.spawn(land_cover);
                let terrain = terrain();
                let land_cover =
                    land_cover.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                Ok::<_, Error>((terrain?, land_cover?))
            })?
        } else {
            (terrain()?, land_cover()?)
        };
        let canopy = loader.canopy().map_err(|error| error.of_setting("site.canopy"))?;
        let (mut sources, mut warnings) = (Vec::new(), Vec::new());
        let Terrain { heights, beyond_tiles } = terrain.record(&mut sources, &mut warnings);
        let land_cover = land_cover.map(|loaded| loaded.record(&mut sources, &mut warnings));
        let canopy = canopy.map(|loaded| loaded.record(&mut sources, &mut warnings));
        let (canopy, fine_canopy) =
            canopy.map(|canopy| (canopy.raster.into(), canopy.fine)).unzip();
        let Resampled { raster: mut orography, estimates, fine: fine_elevation } = heights;
        let tree_tops = (fine_elevation.as_ref().filter(|surface| surface.has_blocks()))
            .map(|surface| tree_tops::find(surface, grid, progress))
            .transpose()?;

        let evidence = Evidence {
            land_cover: land_cover.as_ref(),
            beyond_tiles: beyond_tiles.as_ref(),
            has_bathymetry: settings.elevation == ElevationSource::Srtm,
            site: crs.lon_lat(grid.bounds().centre())?,
        };
        let (sea, doubts) = level_the_sea(&mut orography, &evidence, progress)?;
        warnings.extend(doubts);
        let is_estimate = |index| estimates.binary_search(&index).is_ok() && !sea.values[index];
        let mut filled_voids = Vec::new();
        // With no early exit, the loop is vectorised.
        let has_void = |heights: &[f32]| heights.iter().fold(false, |any, z| any | z.is_nan());
        if !estimates.is_empty() || orography.values.par_chunks(1 << 16).any(has_void) {
            filled_voids = fill_small_voids(&mut orography, is_estimate, progress)?;
            filled_voids.extend(fill_gaps_along_the_shore(&mut orography, &sea, progress)?);
        }
        Ok(Self {
            orography: orography.into(),
            crs: crs.clone(),
            sea: sea.into(),
            fine_elevation: fine_elevation.map(Arc::new),
            fine_canopy: fine_canopy.flatten().map(Arc::new),
            tree_tops,
            filled_voids,
            land_cover,
            canopy,
            sources,
            warnings,
        })
    }
}

impl<T> Loaded<T> {
    fn record(self, sources: &mut Vec<DataSource>, warnings: &mut Vec<String>) -> T {
        sources.push(self.source);
        warnings.extend(self.warnings);
        self.values
    }
}

/// The system of files that do not state one.
pub fn default_crs(data_crs: Option<&str>, working: &Crs) -> Result<Crs> {
    data_crs
        .map_or(Ok(working.clone()), Crs::parse)
        .map_err(|error| error.of_setting("site.data_crs"))
}
