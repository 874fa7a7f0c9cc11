//! One source raster: where it lies, and its values a window at a time.

use std::path::{Path, PathBuf};

use gdal::raster::{ColorInterpretation, RasterBand};
use gdal::{Dataset, GeoTransform, GeoTransformEx};

use super::datasets::{open_raster, reason};
use super::pixels::Window;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};
use crate::project::HeightUnit;

const FOOT_M: f64 = 0.3048;
const SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;

/// What a raster's numbers mean, and so which of them cannot be true.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// In the given unit, or else the one that the raster states.
    Elevation(Option<HeightUnit>),
    CanopyHeight,
    /// WorldCover declares its 0 as no data, and means the open sea by it.
    Class {
        zero_is_sea: bool,
    },
}

/// A georeferenced raster.
#[derive(Debug)]
pub struct SourceRaster {
    pub dataset: Dataset,
    /// The name to show in messages.
    pub path: PathBuf,
    pub crs: Crs,
    /// Whether the file gave no system, and `crs` is the project's word for it.
    pub crs_is_assumed: bool,
    pub map_from_pixel: GeoTransform,
}

impl SourceRaster {
    pub fn open(path: &Path, default_crs: &Crs) -> Result<Self> {
        Self::new(open_raster(path)?, path, default_crs)
    }

    pub fn new(dataset: Dataset, path: &Path, default_crs: &Crs) -> Result<Self> {
        let refuse = |problem, cure| Error::new(problem, cure).in_file(path);
        if dataset.raster_count() == 0 {
            return Err(refuse(
                "it holds several rasters or none",
                "save the one you need as a GeoTIFF",
            ));
        }
        let map_from_pixel = (dataset.geo_transform().ok())
            .filter(|transform| {
                transform.iter().all(|term| term.is_finite()) && transform.invert().is_ok()
            })
            .ok_or_else(|| {
                refuse(
                    "the raster does not say where it lies",
                    "georeference it, or put its world file beside it",
                )
            })?;
        let stated = dataset
            .spatial_ref()
            .ok()
            .filter(|system| system.is_projected() || system.is_geographic());
        let crs = match &stated {
            Some(system) => Crs::from_spatial_ref(system).map_err(|error| error.in_file(path))?,
            None => default_crs.clone(),
        };
        Ok(Self {
            dataset,
            path: path.into(),
            crs,
            crs_is_assumed: stated.is_none(),
            map_from_pixel,
        })
    }

    pub fn whole(&self) -> Window {
        let (columns, rows) = self.dataset.raster_size();
        Window { columns: 0..columns as i64, rows: 0..rows as i64 }
    }

    /// In the raster's own system.
    pub fn centre(&self) -> Xy {
        let (columns, rows) = self.dataset.raster_size();
        let (x, y) = self.map_from_pixel.apply(columns as f64 / 2.0, rows as f64 / 2.0);
        Xy::new(x, y)
    }

    /// Whether the bands are red, green and blue, as in a map saved for looking at.
    pub fn is_a_picture(&self) -> bool {
        let is_blue =
            |band: RasterBand| band.color_interpretation() == ColorInterpretation::BlueBand;
        self.dataset.rasterband(3).is_ok_and(is_blue)
    }

    /// The length of the raster's unit of height, if it states one.
    pub fn stated_unit_m(&self) -> Option<f64> {
        let unit = self.dataset.rasterband(1).ok()?.unit().to_lowercase();
        match unit.trim() {
            "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
            "dm" | "decimetre" | "decimeter" => Some(0.1),
            "cm" | "centimetre" | "centimeter" => Some(0.01),
            "mm" | "millimetre" | "millimeter" => Some(0.001),
            unit if ["ft", "foot", "feet"].iter().any(|word| unit.contains(word)) => {
                Some(if unit.contains("us") { SURVEY_FOOT_M } else { FOOT_M })
            }
            _ => None,
        }
    }

    /// The first band's values in `window`, heights in metres; NaN where there is none.
    pub fn read(&self, window: &Window, content: Content) -> Result<Vec<f32>> {
        self.read_values(window, content).map_err(|error| self.damaged(&error))
    }

    pub fn damaged(&self, error: &gdal::errors::GdalError) -> Error {
        let problem = format!("the raster is cut short or damaged ({})", reason(error));
        Error::new(problem, "copy or download it again").in_file(&self.path)
    }

    fn read_values(&self, window: &Window, content: Content) -> gdal::errors::Result<Vec<f32>> {
        let band = self.dataset.rasterband(1)?;
        let (corner, size) = (window.corner(), window.size());
        let (_, mut values) = band.read_as::<f32>(corner, size, size, None)?.into_shape_and_vec();

        let stated_m = self.stated_unit_m().unwrap_or(1.0);
        // Outside these ranges lie spikes and markers of no data that the file failed to declare.
        let (unit_m, possible) = match content {
            Content::Elevation(None) => (stated_m, -11_000.0..=9000.0),
            Content::Elevation(Some(HeightUnit::M)) => (1.0, -11_000.0..=9000.0),
            Content::Elevation(Some(HeightUnit::Ft)) => (FOOT_M, -11_000.0..=9000.0),
            Content::CanopyHeight => (stated_m, -10.0..=200.0),
            Content::Class { .. } => (1.0, 0.0..=f32::MAX),
        };
        let no_data = (band.no_data_value())
            .filter(|&marker| marker != 0.0 || content != Content::Class { zero_is_sea: true })
            .map_or(f32::NAN, |marker| marker as f32);
        let (scale, offset) =
            (band.scale().unwrap_or(1.0) * unit_m, band.offset().unwrap_or(0.0) * unit_m);
        for value in &mut values {
            let scaled = (f64::from(*value) * scale + offset) as f32;
            let is_known = *value != no_data && *value != -9999.0 && possible.contains(&scaled);
            *value = if is_known { scaled } else { f32::NAN };
        }
        if band.mask_flags()?.is_per_dataset() {
            let mask = band.open_mask_band()?.read_as::<u8>(corner, size, size, None)?;
            for (value, _) in values.iter_mut().zip(mask.data()).filter(|(_, shown)| **shown == 0) {
                *value = f32::NAN;
            }
        }
        Ok(values)
    }
}
