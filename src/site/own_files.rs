//! The user's own files as rasters, whether they hold pixels, contours, points or polygons.

use std::path::{Path, PathBuf};

use gdal::Dataset;
use geo::{Geometry, LinesIter};

use super::bands::{self, BandChoice, Theme, WantedBand};
use super::burn::cells_inside;
use super::datasets::{extension, open_raster, open_vector};
use super::scattered::{self, KnownHeights, wasp_map, xyz};
use super::source_raster::SourceRaster;
use super::vector::ShapeReader;
use super::{DataSource, file_name};
use crate::error::{Error, Result};
use crate::geometry::{Grid, Raster};
use crate::project::{Band, HeightUnit};

/// What a file turns out to be.
enum Opened {
    Raster(Dataset),
    Vector(Dataset),
    WaspMap,
    Points,
}

/// The files of one source.
pub struct OwnFiles {
    pub rasters: Vec<SourceRaster>,
    pub source: DataSource,
    pub warnings: Vec<String>,
}

/// How to read the files of one source for a mesh.
pub struct FileReader<'a> {
    pub theme: Theme,
    pub band: Option<&'a Band>,
    /// Of contours and points.
    pub unit: Option<HeightUnit>,
    pub grid: Grid,
    pub shapes: ShapeReader<'a>,
}

/// The bands, variables, attributes or columns of a file, among which a project may choose.
pub fn band_choices(file: &Path, theme: Theme) -> Result<Vec<BandChoice>> {
    Ok(match open(file, theme)? {
        Opened::Raster(dataset) if dataset.raster_count() == 0 => bands::variables(&dataset).0,
        Opened::Raster(dataset) if dataset.raster_count() == 1 => bands::bands(&dataset),
        Opened::Raster(dataset) => bands::bands_with_ranges(&dataset),
        Opened::Vector(dataset) if theme == Theme::Elevation => scattered::height_choices(&dataset),
        Opened::Vector(dataset) => bands::attributes(&dataset),
        Opened::Points => xyz::height_choices(file)?,
        Opened::WaspMap => Vec::new(),
    })
}

fn open(file: &Path, theme: Theme) -> Result<Opened> {
    if wasp_map::is_one(file) {
        return if theme == Theme::Elevation {
            Ok(Opened::WaspMap)
        } else {
            let cure = "a WAsP map serves as the elevation; its roughness lines give no land cover or trees";
            Err(Error::new("this is a WAsP map", cure).in_file(file))
        };
    }
    let may_be_points = theme == Theme::Elevation && xyz::EXTENSIONS.contains(&&*extension(file));
    match open_raster(file) {
        Ok(dataset) if may_be_points && xyz::is_misread_as_a_grid(file, &dataset)? => {
            Ok(Opened::Points)
        }
        Ok(dataset) => Ok(Opened::Raster(dataset)),
        Err(_) if may_be_points && file.is_file() => Ok(Opened::Points),
        Err(not_a_raster) if theme == Theme::Canopy => Err(not_a_raster),
        Err(not_a_raster) => match open_vector(file) {
            Ok(dataset) if dataset.layer_count() > 0 => Ok(Opened::Vector(dataset)),
            Err(error) if extension(file) == "shp" => Err(error),
            _ => Err(not_a_raster),
        },
    }
}

impl FileReader<'_> {
    /// In their order. Contours and points that follow each other make one surface.
    pub fn read(&self, files: &[PathBuf]) -> Result<OwnFiles> {
        let wanted =
            WantedBand { theme: self.theme, band: self.band, is_for_a_list: files.len() > 1 };
        let role = match self.theme {
            Theme::Elevation => "elevation",
            Theme::LandCover => "land_cover",
            Theme::Canopy => "canopy",
        };
        let source = DataSource::of_files(role, files);
        let mut found = OwnFiles { rasters: Vec::new(), source, warnings: Vec::new() };
        let mut pending: Option<KnownHeights> = None;
        for file in files {
            self.shapes.progress.check()?;
            let start = || KnownHeights::new(file, self.grid, self.unit, self.shapes);
            let read = match open(file, self.theme)? {
                Opened::Raster(dataset) => {
                    found.interpolate(pending.take())?;
                    SourceRaster::of_band(dataset, file, wanted, self.shapes.default_crs)
                        .map(|raster| found.rasters.push(raster))
                }
                Opened::Vector(dataset) if self.theme == Theme::LandCover => self
                    .burn_classes(&dataset, file, wanted)
                    .map(|raster| found.rasters.push(raster)),
                Opened::Vector(dataset) => {
                    pending.get_or_insert_with(start).read_features(&dataset, wanted)
                }
                Opened::WaspMap => wasp_map::read(file, pending.get_or_insert_with(start)),
                Opened::Points => xyz::read(file, wanted, pending.get_or_insert_with(start)),
            };
            read.map_err(|error| error.in_file(file))?;
        }
        found.interpolate(pending)?;
        if let ([file], [SourceRaster { band_title: Some(band), .. }]) = (files, &*found.rasters) {
            found.source.name = format!("{}, {band}", file_name(file));
        }
        Ok(found)
    }

    /// The class of the polygon that holds each cell's centre.
    fn burn_classes(
        &self,
        dataset: &Dataset,
        file: &Path,
        wanted: WantedBand,
    ) -> Result<SourceRaster> {
        let attributes = bands::attributes(dataset);
        let attribute = &attributes[wanted.among(&attributes, "attribute")?].title;
        let shapes = self.shapes.read_from(dataset, Some(self.grid.bounds()), Some(attribute))?;
        let mut codes = Raster::filled(self.grid, f32::NAN);
        for shape in shapes {
            self.shapes.progress.check()?;
            let (Geometry::Polygon(polygon), Some(text)) = (shape.geometry, shape.attribute) else {
                continue;
            };
            let code = text.trim().parse().map_err(|_| {
                Error::new(
                    format!("{text:?} in {attribute} is not the number of a class"),
                    "choose the attribute that holds the class codes",
                )
                .at(format!("feature {}", shape.feature))
                .of_setting(self.theme.band_setting().path())
            })?;
            cells_inside(self.grid, polygon.lines_iter(), |cell| codes[cell] = code);
        }
        if codes.values.iter().all(|code| code.is_nan()) {
            return Err(Error::new(
                format!("none of its polygons with a value in {attribute} lies on the mesh"),
                "name a file that covers the site; if it states no system, give that as site.data_crs",
            ));
        }
        SourceRaster::in_memory(codes, self.shapes.crs, file)
    }
}

impl OwnFiles {
    fn interpolate(&mut self, heights: Option<KnownHeights>) -> Result<()> {
        if let Some(heights) = heights {
            self.rasters.push(heights.into_raster(&mut self.warnings)?);
        }
        Ok(())
    }
}
