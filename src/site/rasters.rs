//! Reading the terrain, land cover and canopy onto a mesh: the slow half of making a site.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::download::{Download, Network, Product};
use super::fine_source::FineSource;
use super::kernels::{Highest, Kernel, Majority, Mean};
use super::legend::Classified;
use super::mosaic::{Resampled, resample, windows_on_mesh};
use super::sea::{Evidence, level_the_sea};
use super::source_raster::{Content, SourceRaster};
use super::voids::{fill_gaps_along_the_shore, fill_small_voids};
use super::{DataSource, LandCover, SharedRaster, legend, tree_tops};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Grid, Raster, Xy};
use crate::progress::Progress;
use crate::project::{self, ElevationSource, HeightUnit, LandCoverSource, Legend};

/// As good as all of a mesh: neighbouring polygons can leave a sliver between them.
const WHOLE_MESH: f64 = 0.999;

/// The settings whose change means that the rasters must be read again.
#[derive(Debug, Clone, PartialEq)]
pub struct RasterSettings {
    elevation: ElevationSource,
    elevation_unit: Option<HeightUnit>,
    land_cover: LandCoverSource,
    legend: Option<Legend>,
    canopy: Option<PathBuf>,
    data_crs: Option<String>,
}

impl RasterSettings {
    pub fn of(site: &project::Site) -> Self {
        Self {
            elevation: site.elevation.clone(),
            elevation_unit: site.elevation_unit,
            land_cover: site.land_cover.clone(),
            legend: site.legend,
            canopy: site.canopy.clone(),
            data_crs: site.data_crs.clone(),
        }
    }
}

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

struct Terrain {
    heights: Resampled<f32>,
    beyond_tiles: Option<Raster<bool>>,
    source: DataSource,
    warnings: Vec<String>,
}

/// What every step of one load needs.
struct Loader<'a> {
    settings: &'a RasterSettings,
    crs: &'a Crs,
    data_crs: Crs,
    grid: Grid,
    download: Download<'a>,
    progress: &'a Progress,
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
        let Terrain { heights, beyond_tiles, source, mut warnings } = terrain;
        let Resampled { raster: mut orography, estimates, fine: fine_elevation } = heights;
        let tree_tops = (fine_elevation.as_ref().filter(|surface| surface.has_blocks()))
            .map(|surface| tree_tops::find(surface, grid, progress))
            .transpose()?;
        let (land_cover, land_cover_source) = land_cover.unzip();
        let canopy = settings.canopy.as_ref().map(|file| loader.canopy(file)).transpose();
        let (canopy, canopy_source) =
            canopy.map_err(|error| error.of_setting("site.canopy"))?.unzip();
        let (canopy, fine_canopy) =
            canopy.map(|canopy| (canopy.raster.into(), canopy.fine)).unzip();

        let evidence = Evidence {
            land_cover: land_cover.as_ref(),
            beyond_tiles: beyond_tiles.as_ref(),
            has_bathymetry: settings.elevation == ElevationSource::Srtm,
            site: crs.lon_lat(grid.bounds().centre())?,
        };
        let (sea, doubts) = level_the_sea(&mut orography, &evidence);
        warnings.extend(doubts);
        let is_estimate = |index| estimates.binary_search(&index).is_ok() && !sea.values[index];
        let mut filled_voids = Vec::new();
        // With no early exit, the loop is vectorised.
        let has_void = |heights: &[f32]| heights.iter().fold(false, |any, z| any | z.is_nan());
        if !estimates.is_empty() || orography.values.par_chunks(1 << 16).any(has_void) {
            filled_voids = fill_small_voids(&mut orography, is_estimate);
            filled_voids.extend(fill_gaps_along_the_shore(&mut orography, &sea));
        }
        let sources =
            [Some(source), land_cover_source, canopy_source].into_iter().flatten().collect();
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

/// The system of files that do not state one.
pub fn default_crs(data_crs: Option<&str>, working: &Crs) -> Result<Crs> {
    data_crs
        .map_or(Ok(working.clone()), Crs::parse)
        .map_err(|error| error.of_setting("site.data_crs"))
}

impl Loader<'_> {
    fn terrain(&self) -> Result<Terrain> {
        match &self.settings.elevation {
            ElevationSource::Files(files) => self.terrain_from_files(files),
            ElevationSource::Copernicus => self.terrain_from_service(Product::Copernicus),
            ElevationSource::Srtm => self.terrain_from_service(Product::Srtm),
        }
    }

    fn terrain_from_service(&self, product: Product) -> Result<Terrain> {
        let tiled = self.download.tiles(product)?;
        self.progress.begin("Reading the terrain", 0)?;
        let heights =
            self.resample::<Mean>(&tiled.rasters, Content::Elevation(Some(HeightUnit::M)))?;
        let mut beyond_tiles = tiled.beyond_tiles;
        for (is_beyond, height) in beyond_tiles.values.iter_mut().zip(&heights.raster.values) {
            *is_beyond &= height.is_nan();
        }
        let warnings = tiled.rasters.is_empty().then(|| {
            format!("{} has no tile anywhere on the mesh, so all of it is taken to be sea; if the site is on land, check the layout's coordinate system and any mirror's address", tiled.source.name)
        });
        Ok(Terrain {
            heights,
            beyond_tiles: Some(beyond_tiles),
            source: tiled.source,
            warnings: Vec::from_iter(warnings),
        })
    }

    fn terrain_from_files(&self, files: &[PathBuf]) -> Result<Terrain> {
        let rasters = self.open(files)?;
        let unit = self.settings.elevation_unit;
        let heights = self.resample::<Mean>(&rasters, Content::Elevation(unit))?;
        if heights.raster.values.iter().all(|height| height.is_nan()) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        let is_mapped_in_feet = |raster: &SourceRaster| {
            raster
                .crs
                .spatial_ref()
                .is_ok_and(|system| system.is_projected() && system.linear_units() < 0.5)
        };
        let warnings = (rasters.iter())
            .find(|raster| unit.is_none() && raster.stated_unit_m().is_none() && is_mapped_in_feet(raster))
            .map(|raster| {
                format!(
                    "{} is mapped in feet but does not state the unit of its heights, which are taken as metres; set site.elevation_unit to \"ft\" or \"m\"",
                    file_name(&raster.path)
                )
            });
        let source = DataSource::of_files("elevation", files);
        Ok(Terrain { heights, beyond_tiles: None, source, warnings: Vec::from_iter(warnings) })
    }

    fn land_cover(&self) -> Result<Option<(Classified, DataSource)>> {
        let found = match &self.settings.land_cover {
            LandCoverSource::None => return Ok(None),
            LandCoverSource::Files(files) => self.land_cover_from_files(files)?,
            LandCoverSource::WorldCover => self.worldcover()?,
            LandCoverSource::Corine => self.corine(0.0)?.ok_or_else(|| {
                Error::new(
                    "CORINE does not cover this site",
                    "choose \"worldcover\", or name a local raster file",
                )
            })?,
            LandCoverSource::Auto => {
                let corine =
                    if self.download.is_in_europe()? { self.corine(WHOLE_MESH)? } else { None };
                corine.map_or_else(|| self.worldcover(), Ok)?
            }
        };
        Ok(Some(found))
    }

    /// `None` unless CORINE covers more than `least_share` of the mesh.
    fn corine(&self, least_share: f64) -> Result<Option<(Classified, DataSource)>> {
        let (codes, source) = self.download.corine()?;
        let covered = codes.values.iter().filter(|&&code| code != LandCover::NO_DATA).count();
        let is_enough = covered as f64 > least_share * codes.values.len() as f64;
        Ok(is_enough.then_some((
            Classified { codes, legend: Legend::Corine, legend_is_assumed: false },
            source,
        )))
    }

    fn worldcover(&self) -> Result<(Classified, DataSource)> {
        let tiled = self.download.tiles(Product::WorldCover)?;
        self.progress.begin("Reading the land cover", 0)?;
        let mut codes =
            self.resample::<Majority>(&tiled.rasters, Content::Class { zero_is_sea: true })?.raster;
        for (code, &is_beyond) in codes.values.iter_mut().zip(&tiled.beyond_tiles.values) {
            if is_beyond && *code == LandCover::NO_DATA {
                *code = legend::WORLDCOVER_SEA;
            }
        }
        Ok((
            Classified { codes, legend: Legend::WorldCover, legend_is_assumed: false },
            tiled.source,
        ))
    }

    fn land_cover_from_files(&self, files: &[PathBuf]) -> Result<(Classified, DataSource)> {
        let rasters = self.open(files)?;
        let legend = self.settings.legend.unwrap_or(Legend::Corine);
        let content = Content::Class { zero_is_sea: legend == Legend::WorldCover };
        let mut codes = self.resample::<Majority>(&rasters, content)?.raster;
        if codes.values.iter().all(|&code| code == LandCover::NO_DATA) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        for code in codes.values.iter_mut().filter(|code| legend::means_no_data(legend, **code)) {
            *code = LandCover::NO_DATA;
        }
        let classified =
            Classified { codes, legend, legend_is_assumed: self.settings.legend.is_none() };
        Ok((classified, DataSource::of_files("land_cover", files)))
    }

    fn canopy(&self, file: &PathBuf) -> Result<(Resampled<f32>, DataSource)> {
        let files = std::slice::from_ref(file);
        let rasters = self.open(files)?;
        let heights = self.resample::<Highest>(&rasters, Content::CanopyHeight)?;
        if heights.raster.values.iter().all(|height| height.is_nan()) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        Ok((heights, DataSource::of_files("canopy", files)))
    }

    fn open(&self, files: &[PathBuf]) -> Result<Vec<SourceRaster>> {
        let open = |file: &PathBuf| {
            let raster = SourceRaster::open(file, &self.data_crs)?;
            if raster.is_a_picture() {
                let cure = "name a raster that holds the values themselves";
                return Err(Error::new("this is a colour picture", cure).in_file(file));
            }
            Ok(raster)
        };
        files.iter().map(open).collect()
    }

    fn resample<K: Kernel>(
        &self,
        rasters: &[SourceRaster],
        content: Content,
    ) -> Result<Resampled<K::Value>> {
        resample::<K>(rasters, content, self.crs, self.grid, self.progress)
    }

    /// Why `rasters` gave no value anywhere on the mesh.
    fn nothing_at_the_site(&self, rasters: &[SourceRaster]) -> Error {
        let Some(first) = rasters.first() else {
            return Error::new("the list of files is empty", "name a raster file");
        };
        let centre = self.grid.bounds().centre();
        let site =
            self.crs.lon_lat(centre).map_or_else(|_| centre.to_string(), |site| site.to_string());
        if let Some(raster) =
            rasters.iter().find(|raster| !windows_on_mesh(raster, self.crs, self.grid).is_empty())
        {
            let problem = format!("the raster holds no usable value at the site ({site})");
            return Error::new(problem, "check that it is the right file and in the right unit")
                .in_file(&raster.path);
        }
        let Xy { x, y } = first.centre();
        let (middle, cure) = match first.crs.lon_lat(Xy::new(x, y)) {
            Ok(middle) if !first.crs_is_assumed => (
                middle.to_string(),
                "name a raster that covers the site, or check the layout's coordinate system"
                    .into(),
            ),
            _ => (
                format!("{x:.2}, {y:.2}"),
                format!(
                    "it was read as {}: if it states no system, give the right one as site.data_crs",
                    first.crs
                ),
            ),
        };
        let others = if rasters.len() > 1 { ", and off the others listed" } else { "" };
        Error::new(
            format!("the site ({site}) lies off this raster, whose centre is at {middle}{others}"),
            cure,
        )
        .in_file(&first.path)
    }
}

impl DataSource {
    pub(super) fn of_files(role: &'static str, files: &[PathBuf]) -> Self {
        let names: Vec<String> = files.iter().map(|file| file_name(file)).collect();
        Self { role, name: names.join(", "), tiles: Vec::new(), credit: None }
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
