//! A base map from the user's own georeferenced picture.

use std::path::Path;

use gdal::GeoTransformEx;
use gdal::raster::{GdalDataType, RasterBand, ResampleAlg};
use image::RgbaImage;

use super::{Picture, View};
use crate::error::Result;
use crate::geometry::Crs;
use crate::site::pixels::Window;
use crate::site::source_raster::SourceRaster;
use crate::site::warp::Warp;

/// The rows of the thinned picture that are read between looks for Cancel.
const STRIP_ROWS: usize = 128;

pub(super) fn render(file: &Path, default_crs: &Crs, view: View) -> Result<Picture> {
    view.progress.begin("Loading the base map", 0)?;
    let raster = SourceRaster::open(file, default_crs)?;
    let pixel_from_map = raster.map_from_pixel.invert().map_err(|error| raster.damaged(&error))?;
    let to_pixels = Warp::new(view.crs, &raster.crs, view.bounds)
        .then(|[x, y]| pixel_from_map.apply(x, y).into());
    let in_view = to_pixels
        .extent(view.bounds)
        .and_then(|extent| Window::around(extent, [1.0; 2]).overlap(&raster.whole()));
    let Some(window) = in_view else {
        return Ok(view.blank(Some("The orthophoto lies outside this view")));
    };

    // A fine photo is thinned as it is read, so that memory follows the view.
    let (columns, rows) = window.size();
    let rates = to_pixels.rates(view.bounds.centre());
    let steps = [(0, columns), (1, rows)]
        .map(|(axis, count)| ((rates[axis] * view.pixel_m()[axis]) as usize).clamp(1, count));
    let size = (columns / steps[0], rows / steps[1]);
    let mut thinned = RgbaImage::new(size.0 as u32, size.1 as u32);
    let colours = Colours::of(&raster).map_err(|error| raster.damaged(&error))?;
    for (index, strip) in thinned.chunks_mut(4 * size.0 * STRIP_ROWS).enumerate() {
        view.progress.check()?;
        let (left, top) = window.corner();
        let corner = (left, top + (index * STRIP_ROWS * steps[1]) as isize);
        colours
            .read(corner, steps, size.0, strip.as_chunks_mut().0)
            .map_err(|error| raster.damaged(&error))?;
    }
    let corner = [window.columns.start, window.rows.start];
    let to_thinned = to_pixels
        .then(|pixel| [0, 1].map(|axis| (pixel[axis] - corner[axis] as f64) / steps[axis] as f64));
    Ok(view.project(&thinned, &to_thinned))
}

/// How a raster's bands become colours.
struct Colours<'a> {
    /// Red, green and blue; or one band, of greys or of places in the palette.
    bands: Vec<RasterBand<'a>>,
    palette: Option<Vec<[u8; 4]>>,
    /// The value that is full brightness.
    brightest: f32,
}

impl<'a> Colours<'a> {
    fn of(raster: &'a SourceRaster) -> gdal::errors::Result<Self> {
        let count = if raster.dataset.raster_count() >= 3 { 3 } else { 1 };
        let bands: Vec<_> =
            raster.dataset.rasterbands().take(count).collect::<gdal::errors::Result<_>>()?;
        let palette = bands[0].color_table().map(|table| {
            let colour = |index| {
                table
                    .entry_as_rgb(index)
                    .map_or([0; 4], |c| [c.r, c.g, c.b, c.a].map(|channel| channel as u8))
            };
            (0..table.entry_count()).map(colour).collect()
        });
        let mut brightest =
            if bands[0].band_type() == GdalDataType::UInt8 { 255.0 } else { f32::MIN_POSITIVE };
        for band in bands.iter().filter(|band| band.band_type() != GdalDataType::UInt8) {
            brightest = brightest.max(band.compute_raster_min_max(true)?.max as f32);
        }
        Ok(Self { bands, palette, brightest })
    }

    /// Fills `pixels`, in rows of `columns`, each from `steps` of the raster's own.
    fn read(
        &self,
        corner: (isize, isize),
        steps: [usize; 2],
        columns: usize,
        pixels: &mut [[u8; 4]],
    ) -> gdal::errors::Result<()> {
        let size = (columns, pixels.len() / columns);
        let span = (size.0 * steps[0], size.1 * steps[1]);
        // Averaging reads every pixel, unless the file has overviews.
        let can_average =
            self.palette.is_none() && (steps[0] <= 4 || self.bands[0].overview_count()? > 0);
        let method = if can_average { ResampleAlg::Average } else { ResampleAlg::NearestNeighbour };
        let read = |band: &RasterBand| band.read_as::<f32>(corner, span, size, Some(method));
        let values: Vec<_> = self.bands.iter().map(read).collect::<gdal::errors::Result<_>>()?;
        // A pixel is a gap only if it is one in every band: pure red has no green.
        let read_mask =
            |band: &RasterBand| band.open_mask_band()?.read_as::<u8>(corner, span, size, None);
        let masks: Vec<_> =
            self.bands.iter().map(read_mask).collect::<gdal::errors::Result<_>>()?;
        for (index, pixel) in pixels.iter_mut().enumerate() {
            let value = |band: usize| values[band % values.len()].data()[index];
            let channel = |band| (value(band) / self.brightest * 255.0 + 0.5) as u8;
            *pixel = match &self.palette {
                Some(palette) => palette.get(value(0) as usize).copied().unwrap_or_default(),
                None => [channel(0), channel(1), channel(2), u8::MAX],
            };
            pixel[3] =
                pixel[3].min(masks.iter().map(|mask| mask.data()[index]).max().unwrap_or(u8::MAX));
        }
        Ok(())
    }
}
