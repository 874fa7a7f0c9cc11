//! One source raster: where it lies, and its values a window at a time.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use gdal::raster::{Buffer, ColorInterpretation, RasterBand};
use gdal::{Dataset, DriverManager, GeoTransform, GeoTransformEx};

use super::bands::{self, WantedBand};
use super::canopy::CanopyCensus;
use super::datasets::{open_raster, open_variable, reason};
use super::pixels::Window;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Raster, Xy};
use crate::project::HeightUnit;

/// Outside this range lie spikes, and markers of no data that a file failed to declare.
pub const POSSIBLE_ELEVATIONS_M: RangeInclusive<f32> = -11_000.0..=9000.0;
const SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;

/// What a raster's numbers mean, and so which of them cannot be true.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    /// In the given unit, or else the one that the raster states.
    Elevation(Option<HeightUnit>),
    /// Likewise.
    CanopyHeight(Option<HeightUnit>),
    /// WorldCover declares its 0 as no data, and means the open sea by it.
    Class { zero_is_sea: bool },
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
    /// The band's number, from 1.
    band: usize,
    /// Whether the project's unit of height has been applied already.
    is_in_metres: bool,
    /// Such as "band 6", if the file has several.
    pub band_title: Option<String>,
    /// Of the canopy heights that were read so far.
    pub census: Cell<CanopyCensus>,
}

impl SourceRaster {
    pub fn open(path: &Path, default_crs: &Crs) -> Result<Self> {
        Self::new(open_raster(path)?, path, default_crs)
    }

    /// The band or variable of a user's file that is `wanted`.
    pub fn of_band(
        file: Dataset,
        path: &Path,
        wanted: WantedBand,
        default_crs: &Crs,
    ) -> Result<Self> {
        if file.raster_count() == 0 {
            let (choices, addresses) = bands::variables(&file);
            let index = wanted.among(&choices, "variable")?;
            let (variable, name) =
                (open_variable(&file, &addresses[index])?, &choices[index].title);
            if variable.raster_count() > 1 {
                let problem =
                    format!("{name} has {} layers, such as times", variable.raster_count());
                return Err(Error::new(problem, "save the one that you need as a GeoTIFF"));
            }
            let band_title = Some(format!("variable {name}"));
            return Ok(Self { band_title, ..Self::new(variable, path, default_crs)? });
        }
        let is_blue =
            |band: RasterBand| band.color_interpretation() == ColorInterpretation::BlueBand;
        if wanted.band.is_none() && file.rasterband(3).is_ok_and(is_blue) {
            let cure = "name a raster that holds the values themselves, or choose its band";
            return Err(Error::new("this is a colour picture", cure));
        }
        let choices = bands::bands(&file);
        let index = (wanted.among(&choices, "band"))
            .map_err(|_| wanted.question(&bands::bands_with_ranges(&file), "band"))?;
        let band_title = (choices.len() > 1).then(|| format!("band {}", choices[index].title));
        Ok(Self { band: index + 1, band_title, ..Self::new(file, path, default_crs)? })
    }

    /// Values that were made from the file at `path`, with heights in metres.
    pub fn in_memory(Raster { grid, values }: Raster<f32>, crs: &Crs, path: &Path) -> Result<Self> {
        let size = (grid.columns, grid.rows);
        let create = || {
            let driver = DriverManager::get_driver_by_name("MEM")?;
            let mut dataset = driver.create_with_band_type::<f32, _>("", size.0, size.1, 1)?;
            dataset.set_geo_transform(&grid.geo_transform())?;
            dataset.rasterband(1)?.write((0, 0), size, &mut Buffer::new(size, values))?;
            Ok(dataset)
        };
        let dataset = create().map_err(|error| {
            let problem = format!("it cannot be made into a raster ({})", reason(&error));
            Error::new(problem, "raise site.resolution").in_file(path)
        })?;
        Ok(Self { crs_is_assumed: false, is_in_metres: true, ..Self::new(dataset, path, crs)? })
    }

    fn new(dataset: Dataset, path: &Path, default_crs: &Crs) -> Result<Self> {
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
            band: 1,
            is_in_metres: false,
            band_title: None,
            census: Cell::default(),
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

    /// The length of the raster's unit of height, if it states one.
    pub fn stated_unit_m(&self) -> Option<f64> {
        let unit = self.dataset.rasterband(self.band).ok()?.unit().to_lowercase();
        match unit.trim() {
            "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
            "dm" | "decimetre" | "decimetres" | "decimeter" | "decimeters" => Some(0.1),
            "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => Some(0.01),
            "mm" | "millimetre" | "millimeter" => Some(0.001),
            unit if ["ft", "foot", "feet"].iter().any(|word| unit.contains(word)) => {
                Some(if unit.contains("us") { SURVEY_FOOT_M } else { HeightUnit::Ft.in_metres() })
            }
            _ => None,
        }
    }

    /// The band's values in `window`, heights in metres; NaN where there is none.
    pub fn read(&self, window: &Window, content: Content) -> Result<Vec<f32>> {
        self.read_values(window, content).map_err(|error| self.damaged(&error))
    }

    pub fn damaged(&self, error: &gdal::errors::GdalError) -> Error {
        let problem = format!("the raster is cut short or damaged ({})", reason(error));
        Error::new(problem, "copy or download it again").in_file(&self.path)
    }

    fn read_values(&self, window: &Window, content: Content) -> gdal::errors::Result<Vec<f32>> {
        let band = self.dataset.rasterband(self.band)?;
        let (corner, size) = (window.corner(), window.size());
        let (_, mut values) = band.read_as::<f32>(corner, size, size, None)?.into_shape_and_vec();

        let unit_m = match content {
            Content::Elevation(unit) | Content::CanopyHeight(unit) if !self.is_in_metres => {
                unit.map(HeightUnit::in_metres).or_else(|| self.stated_unit_m()).unwrap_or(1.0)
            }
            _ => 1.0,
        };
        let no_data = (band.no_data_value())
            .filter(|&marker| marker != 0.0 || content != Content::Class { zero_is_sea: true })
            .map_or(f32::NAN, |marker| marker as f32);
        let (scale, offset) =
            (band.scale().unwrap_or(1.0) * unit_m, band.offset().unwrap_or(0.0) * unit_m);
        if band.mask_flags()?.is_per_dataset() {
            let mask = band.open_mask_band()?.read_as::<u8>(corner, size, size, None)?;
            for (value, _) in values.iter_mut().zip(mask.data()).filter(|(_, shown)| **shown == 0) {
                *value = f32::NAN;
            }
        }
        let scaled = |value: f32| (f64::from(value) * scale + offset) as f32;
        let possible = match content {
            Content::Elevation(_) => POSSIBLE_ELEVATIONS_M,
            Content::Class { .. } => 0.0..=f32::MAX,
            Content::CanopyHeight(_) => {
                let mut census = self.census.get();
                for value in &mut values {
                    let is_known = *value != no_data;
                    *value = if is_known { census.count(*value, scaled(*value)) } else { f32::NAN };
                }
                self.census.set(census);
                return Ok(values);
            }
        };
        for value in &mut values {
            let is_known =
                *value != no_data && *value != -9999.0 && possible.contains(&scaled(*value));
            *value = if is_known { scaled(*value) } else { f32::NAN };
        }
        Ok(values)
    }
}

/// Whether a system's distances are in feet, as its heights then may be.
pub fn is_in_feet(crs: &Crs) -> bool {
    crs.spatial_ref().is_ok_and(|system| system.is_projected() && system.linear_units() < 0.5)
}

/// For a file whose system [`is_in_feet`].
pub fn unit_warning(file_name: &str) -> String {
    format!(
        "{file_name} is mapped in feet but does not state the unit of its heights, which are taken as metres; set site.elevation_unit to \"ft\" or \"m\""
    )
}
