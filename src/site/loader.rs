//! Getting each source onto the mesh, from the user's files or from a public service.

use std::path::PathBuf;

use super::bands::Theme;
use super::download::{Download, Product};
use super::kernels::{Highest, Kernel, Majority, Mean};
use super::legend::{self, Classified};
use super::mosaic::{Resampled, resample, windows_on_mesh};
use super::own_files::{FileReader, OwnFiles};
use super::source_raster::{Content, SourceRaster, is_in_feet, unit_warning};
use super::vector::ShapeReader;
use super::{DataSource, LandCover, file_name};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Grid, Raster, Xy};
use crate::progress::Progress;
use crate::project::{self, Band, ElevationSource, HeightUnit, LandCoverSource, Legend};

/// As good as all of a mesh: neighbouring polygons can leave a sliver between them.
const WHOLE_MESH: f64 = 0.999;

/// The settings whose change means that the rasters must be read again.
#[derive(Debug, Clone, PartialEq)]
pub struct RasterSettings {
    pub(super) elevation: ElevationSource,
    elevation_unit: Option<HeightUnit>,
    elevation_band: Option<Band>,
    pub(super) land_cover: LandCoverSource,
    land_cover_band: Option<Band>,
    legend: Option<Legend>,
    canopy: Option<PathBuf>,
    canopy_band: Option<Band>,
    canopy_unit: Option<HeightUnit>,
    pub(super) data_crs: Option<String>,
}

impl RasterSettings {
    pub fn of(site: &project::Site) -> Self {
        Self {
            elevation: site.elevation.clone(),
            elevation_unit: site.elevation_unit,
            elevation_band: site.elevation_band.clone(),
            land_cover: site.land_cover.clone(),
            land_cover_band: site.land_cover_band.clone(),
            legend: site.legend,
            canopy: site.canopy.clone(),
            canopy_band: site.canopy_band.clone(),
            canopy_unit: site.canopy_unit,
            data_crs: site.data_crs.clone(),
        }
    }
}

/// One source on the mesh, with where it came from and what the user should know about it.
pub struct Loaded<T> {
    pub values: T,
    pub source: DataSource,
    pub warnings: Vec<String>,
}

pub struct Terrain {
    pub heights: Resampled<f32>,
    /// The cells for which a service has no tile.
    pub beyond_tiles: Option<Raster<bool>>,
}

/// What every step of one load needs.
pub struct Loader<'a> {
    pub settings: &'a RasterSettings,
    pub crs: &'a Crs,
    pub data_crs: Crs,
    pub grid: Grid,
    pub download: Download<'a>,
    pub progress: &'a Progress,
}

impl Loader<'_> {
    pub fn terrain(&self) -> Result<Loaded<Terrain>> {
        match &self.settings.elevation {
            ElevationSource::Files(files) => self.terrain_from_files(files),
            ElevationSource::Copernicus => self.terrain_from_service(Product::Copernicus),
            ElevationSource::Srtm => self.terrain_from_service(Product::Srtm),
        }
    }

    fn terrain_from_service(&self, product: Product) -> Result<Loaded<Terrain>> {
        let mut tiled = self.download.tiles(product)?;
        self.progress.begin("Reading the terrain", 0)?;
        let heights =
            self.resample::<Mean>(&tiled.rasters, Content::Elevation(Some(HeightUnit::M)))?;
        for (is_beyond, height) in tiled.beyond_tiles.values.iter_mut().zip(&heights.raster.values)
        {
            *is_beyond &= height.is_nan();
        }
        let warnings = tiled.warnings(Theme::Elevation);
        let values = Terrain { heights, beyond_tiles: Some(tiled.beyond_tiles) };
        Ok(Loaded { values, source: tiled.source, warnings })
    }

    fn terrain_from_files(&self, files: &[PathBuf]) -> Result<Loaded<Terrain>> {
        let OwnFiles { rasters, source, mut warnings } = self.open(files, Theme::Elevation)?;
        let unit = self.settings.elevation_unit;
        let heights = self.resample::<Mean>(&rasters, Content::Elevation(unit))?;
        if heights.raster.values.iter().all(|height| height.is_nan()) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        let may_be_in_feet = |raster: &&SourceRaster| {
            unit.is_none() && raster.stated_unit_m().is_none() && is_in_feet(&raster.crs)
        };
        let doubtful = rasters.iter().find(may_be_in_feet);
        warnings.extend(doubtful.map(|raster| unit_warning(&file_name(&raster.path))));
        Ok(Loaded { values: Terrain { heights, beyond_tiles: None }, source, warnings })
    }

    pub fn land_cover(&self) -> Result<Option<Loaded<Classified>>> {
        let found = match &self.settings.land_cover {
            LandCoverSource::None => return Ok(None),
            LandCoverSource::Files(files) => self.land_cover_from_files(files)?,
            LandCoverSource::WorldCover => self.worldcover()?,
            LandCoverSource::Corine => corine(&self.download, 0.0)?.ok_or_else(|| {
                Error::new(
                    "CORINE does not cover this site",
                    "choose \"worldcover\", or name a local file",
                )
            })?,
            LandCoverSource::Auto if self.download.is_in_europe()? => {
                self.corine_or_worldcover()?
            }
            LandCoverSource::Auto => self.worldcover()?,
        };
        Ok(Some(found))
    }

    fn corine_or_worldcover(&self) -> Result<Loaded<Classified>> {
        match corine(&self.download.sparing_corine(), WHOLE_MESH) {
            Ok(Some(corine)) => Ok(corine),
            Ok(None) => self.worldcover(),
            Err(error) if error.is_cancelled() => Err(error),
            Err(error) => {
                // The warning leaves out the cause, so that the plan is the same offline.
                log::warn!("{error}");
                let mut worldcover = self.worldcover()?;
                worldcover.warnings.push(
                    "CORINE could not be downloaded, so the land cover is ESA WorldCover; the plan may change once CORINE answers, unless you set site.land_cover to \"worldcover\"".into(),
                );
                Ok(worldcover)
            }
        }
    }

    fn worldcover(&self) -> Result<Loaded<Classified>> {
        let tiled = self.download.tiles(Product::WorldCover)?;
        self.progress.begin("Reading the land cover", 0)?;
        let mut codes =
            self.resample::<Majority>(&tiled.rasters, Content::Class { zero_is_sea: true })?.raster;
        for (code, &is_beyond) in codes.values.iter_mut().zip(&tiled.beyond_tiles.values) {
            if is_beyond && *code == LandCover::NO_DATA {
                *code = legend::WORLDCOVER_SEA;
            }
        }
        let values = Classified { codes, legend: Legend::WorldCover, legend_is_assumed: false };
        Ok(Loaded { values, warnings: tiled.warnings(Theme::LandCover), source: tiled.source })
    }

    fn land_cover_from_files(&self, files: &[PathBuf]) -> Result<Loaded<Classified>> {
        let OwnFiles { rasters, source, warnings } = self.open(files, Theme::LandCover)?;
        let legend = self.settings.legend.unwrap_or(Legend::Corine);
        let content = Content::Class { zero_is_sea: legend == Legend::WorldCover };
        let mut codes = self.resample::<Majority>(&rasters, content)?.raster;
        if codes.values.iter().all(|&code| code == LandCover::NO_DATA) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        for code in codes.values.iter_mut().filter(|code| legend::means_no_data(legend, **code)) {
            *code = LandCover::NO_DATA;
        }
        let values =
            Classified { codes, legend, legend_is_assumed: self.settings.legend.is_none() };
        Ok(Loaded { values, source, warnings })
    }

    pub fn canopy(&self) -> Result<Option<Loaded<Resampled<f32>>>> {
        let Some(file) = &self.settings.canopy else { return Ok(None) };
        let OwnFiles { rasters, source, mut warnings } =
            self.open(std::slice::from_ref(file), Theme::Canopy)?;
        let unit = self.settings.canopy_unit;
        let values = self.resample::<Highest>(&rasters, Content::CanopyHeight(unit))?;
        let has_land_cover = self.settings.land_cover != LandCoverSource::None;
        for raster in &rasters {
            let doubts = raster.census.get().judge(unit.is_some(), has_land_cover);
            warnings.extend(doubts.map_err(|error| error.in_file(file))?);
        }
        if values.raster.values.iter().all(|height| height.is_nan()) {
            return Err(self.nothing_at_the_site(&rasters));
        }
        Ok(Some(Loaded { values, source, warnings }))
    }

    fn open(&self, files: &[PathBuf], theme: Theme) -> Result<OwnFiles> {
        let settings = self.settings;
        let band = match theme {
            Theme::Elevation => &settings.elevation_band,
            Theme::LandCover => &settings.land_cover_band,
            Theme::Canopy => &settings.canopy_band,
        };
        let shapes = ShapeReader {
            crs: self.crs,
            default_crs: &self.data_crs,
            is_default_chosen: settings.data_crs.is_some(),
            progress: self.progress,
        };
        let unit = settings.elevation_unit;
        FileReader { theme, band: band.as_ref(), unit, grid: self.grid, shapes }.read(files)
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

/// `None` unless CORINE covers more than `least_share` of the mesh.
fn corine(download: &Download, least_share: f64) -> Result<Option<Loaded<Classified>>> {
    let (codes, source) = download.corine()?;
    let covered = codes.values.iter().filter(|&&code| code != LandCover::NO_DATA).count();
    let is_enough = covered as f64 > least_share * codes.values.len() as f64;
    let values = Classified { codes, legend: Legend::Corine, legend_is_assumed: false };
    Ok(is_enough.then_some(Loaded { values, source, warnings: Vec::new() }))
}
