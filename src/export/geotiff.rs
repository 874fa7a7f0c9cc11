//! Layers as tiled, compressed GeoTIFFs that hold the real values.

use std::ops::Range;

use gdal::raster::{
    Buffer, ColorEntry, ColorTable, GdalType, PaletteInterpretation, RasterBand,
    RasterCreationOptions,
};
use gdal::{Dataset, DriverManager, Metadata};

use super::cannot_encode;
use super::memory_file::MemoryFile;
use super::text::printable;
use crate::cartography::{LayerKind, MapLayer, Values};
use crate::error::Result;
use crate::geometry::{Crs, Grid, Raster};
use crate::layers::PointSets;
use crate::progress::Progress;
use crate::site::Picture;

/// A multiple of 64, so that a tile starts on a word of a mask.
const TILE: usize = 256;
/// A number rather than NaN, which several programs for wind resource cannot read.
const NO_HEIGHT: f32 = -9999.0;

/// The file of a layer in the export folder.
pub fn file_name(kind: LayerKind) -> String {
    format!("layers/{}.tif", kind.name())
}

/// Of the QGIS style that goes with a GeoTIFF.
pub fn style_name(file_name: &str) -> String {
    file_name.replace(".tif", ".qml")
}

pub fn per_point_file_name(kind: LayerKind) -> String {
    format!("layers/per_point/{}.tif", kind.name())
}

pub fn layer(layer: &MapLayer, crs: &Crs, progress: &Progress) -> Result<Vec<u8>> {
    let image = Image::of_mesh(layer.grid(), crs, progress);
    match &layer.values {
        Values::Real(raster) => {
            let known = |value: f32| if value.is_nan() { NO_HEIGHT } else { value };
            image.single_band(layer, raster, NO_HEIGHT, known)
        }
        Values::Whole(raster) if fits_in_bytes(raster) => {
            image.single_band(layer, raster, u8::MAX, |value| value as u8)
        }
        Values::Whole(raster) => image.single_band(layer, raster, Values::NO_DATA, |value| value),
    }
}

/// Whether every value is under 255, which is left for no data.
fn fits_in_bytes(raster: &Raster<u16>) -> bool {
    let known = |value| if value == Values::NO_DATA { 0 } else { value };
    raster.values.iter().copied().map(known).fold(0, u16::max) < u8::MAX.into()
}

/// A band of 0 and 1 for each point, under the point's name.
pub fn per_point(
    sets: &PointSets,
    names: &[String],
    crs: &Crs,
    progress: &Progress,
) -> Result<Vec<u8>> {
    let image = Image::of_mesh(sets.grid, crs, progress);
    image.encode::<u8>(sets.masks.len(), &["NBITS=1", "INTERLEAVE=BAND"], |dataset| {
        for (band, (mask, name)) in dataset.rasterbands().zip(sets.masks.iter().zip(names)) {
            let mut band = band.map_err(cannot_encode)?;
            band.set_description(&printable(name)).map_err(cannot_encode)?;
            image.fill(&mut band, |row, columns, pixels: &mut [u8]| {
                for (word_column, pixels) in (columns.start / 64..).zip(pixels.chunks_mut(64)) {
                    let word = mask.word(row, word_column);
                    if word != 0 {
                        (0..).zip(pixels).for_each(|(bit, pixel)| *pixel = (word >> bit & 1) as u8);
                    }
                }
            })?;
        }
        Ok(())
    })
}

/// The base map in red, green, blue and opacity, with its credit.
pub fn imagery(picture: &Picture, crs: &Crs, progress: &Progress) -> Result<Vec<u8>> {
    let Picture { bounds, image: pixels, credit, .. } = picture;
    let (columns, rows) = (pixels.width() as usize, pixels.height() as usize);
    let (width_m, height_m) = (bounds.width_m() / columns as f64, bounds.height_m() / rows as f64);
    let geo_transform = [bounds.min.x, width_m, 0.0, bounds.max.y, 0.0, -height_m];
    let image = Image { columns, rows, geo_transform, crs, progress };
    let (colours, _) = pixels.as_raw().as_chunks::<4>();
    let options = ["PHOTOMETRIC=RGB", "ALPHA=YES", "PREDICTOR=2", "INTERLEAVE=BAND"];
    image.encode::<u8>(4, &options, |dataset| {
        if let Some(credit) = credit {
            dataset.set_metadata_item("TIFFTAG_COPYRIGHT", credit, "").map_err(cannot_encode)?;
        }
        for (channel, band) in dataset.rasterbands().enumerate() {
            image.fill(&mut band.map_err(cannot_encode)?, |row, span, pixels: &mut [u8]| {
                let colours = &colours[row * columns..][span];
                pixels.iter_mut().zip(colours).for_each(|(pixel, colour)| *pixel = colour[channel]);
            })?;
        }
        Ok(())
    })
}

/// The size and place of a GeoTIFF that is to be written.
struct Image<'a> {
    columns: usize,
    rows: usize,
    geo_transform: [f64; 6],
    crs: &'a Crs,
    progress: &'a Progress,
}

impl<'a> Image<'a> {
    fn of_mesh(grid: Grid, crs: &'a Crs, progress: &'a Progress) -> Self {
        let Grid { columns, rows, .. } = grid;
        Self { columns, rows, geo_transform: grid.geo_transform(), crs, progress }
    }

    fn single_band<Value: Copy, Pixel: GdalType + Copy + Default + Into<f64>>(
        &self,
        layer: &MapLayer,
        raster: &Raster<Value>,
        no_data: Pixel,
        pixel_of: impl Fn(Value) -> Pixel,
    ) -> Result<Vec<u8>> {
        let is_real = matches!(layer.values, Values::Real(_));
        let options: &[&str] = if is_real { &["PREDICTOR=3"] } else { &[] };
        self.encode::<Pixel>(1, options, |dataset| {
            let mut band = dataset.rasterband(1).map_err(cannot_encode)?;
            band.set_description(layer.kind.description()).map_err(cannot_encode)?;
            band.set_no_data_value(Some(no_data.into())).map_err(cannot_encode)?;
            if !is_real {
                band.set_color_table(&colour_table(layer));
            }
            self.fill(&mut band, |row, columns, pixels| {
                for (pixel, &value) in pixels.iter_mut().zip(&raster.row(row)[columns]) {
                    *pixel = pixel_of(value);
                }
            })
        })
    }

    fn encode<Pixel: GdalType>(
        &self,
        bands: usize,
        options: &[&str],
        fill: impl FnOnce(&mut Dataset) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let (width, height) = (format!("BLOCKXSIZE={TILE}"), format!("BLOCKYSIZE={TILE}"));
        let threads = format!("NUM_THREADS={}", rayon::current_num_threads());
        let common = ["TILED=YES", &width, &height, "COMPRESS=DEFLATE", "ZLEVEL=1", &threads];
        let options = RasterCreationOptions::from_iter(common.iter().chain(options).copied());
        let Self { columns, rows, .. } = *self;
        let file = MemoryFile::new("tif");
        let mut dataset = DriverManager::get_driver_by_name("GTiff")
            .and_then(|driver| {
                let path = file.path();
                driver.create_with_band_type_with_options::<Pixel, _>(
                    path, columns, rows, bands, &options,
                )
            })
            .map_err(cannot_encode)?;
        dataset.set_geo_transform(&self.geo_transform).map_err(cannot_encode)?;
        dataset.set_spatial_ref(&self.crs.spatial_ref()?).map_err(cannot_encode)?;
        fill(&mut dataset)?;
        dataset.close().map_err(cannot_encode)?;
        file.into_bytes()
    }

    /// Writes tile after tile, past GDAL's cache. `fill_row` gets a row, some of its columns, and
    /// their pixels, which start as zero.
    fn fill<Pixel: GdalType + Copy + Default>(
        &self,
        band: &mut RasterBand,
        fill_row: impl Fn(usize, Range<usize>, &mut [Pixel]),
    ) -> Result<()> {
        let mut tile = Buffer::new((TILE, TILE), vec![Pixel::default(); TILE * TILE]);
        for top in (0..self.rows).step_by(TILE) {
            self.progress.check()?;
            for left in (0..self.columns).step_by(TILE) {
                let columns = left..(left + TILE).min(self.columns);
                tile.data_mut().fill(Pixel::default());
                for (row, pixels) in (top..self.rows).zip(tile.data_mut().chunks_mut(TILE)) {
                    fill_row(row, columns.clone(), &mut pixels[..columns.len()]);
                }
                band.write_block((left / TILE, top / TILE), &mut tile).map_err(cannot_encode)?;
            }
        }
        Ok(())
    }
}

/// A TIFF's colour table has no opacity, so what is transparent on the map is white here.
fn colour_table(layer: &MapLayer) -> ColorTable<'static> {
    let mut table = ColorTable::new(PaletteInterpretation::Rgba);
    for (value, colour) in (0..=u16::MAX).zip(layer.symbology.palette()) {
        let [r, g, b, _] = if colour[3] == 0 { [255; 4] } else { colour }.map(i16::from);
        table.set_color_entry(value, &ColorEntry::rgba(r, g, b, 255));
    }
    table
}
