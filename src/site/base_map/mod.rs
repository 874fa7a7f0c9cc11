//! The picture under the layers: web tiles or an orthophoto, turned into the working system.

mod orthophoto;
#[cfg(test)]
mod tests;
mod web_tiles;

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::download::{Network, Service};
use super::rasters::default_crs;
use super::warp::Warp;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs};
use crate::progress::Progress;
use crate::project::BaseMap;
use web_tiles::TileSource;

const MOST_PIXELS: u64 = 64_000_000;

/// A base map over a rectangle of the working system.
#[derive(Debug, Clone)]
pub struct Picture {
    pub bounds: Bounds,
    /// North-up, and transparent where there is nothing to show.
    pub image: RgbaImage,
    /// The words that the provider asks to have shown.
    pub credit: Option<String>,
    /// Quiet words on what is missing, and why.
    pub note: Option<String>,
}

/// What is to be drawn.
#[derive(Clone, Copy)]
struct View<'a> {
    crs: &'a Crs,
    bounds: Bounds,
    pixels: [u32; 2],
    progress: &'a Progress,
}

/// Draws `base_map` over `bounds`, blocking until done. Tiles that cannot be had leave a gap and a
/// note; only a wrong setting, a bad file or Cancel is an error.
///
/// It contacts whatever address `base_map` names: ask the user first, with [`base_map_host`].
pub fn render_base_map(
    base_map: &BaseMap,
    data_crs: Option<&str>,
    crs: &Crs,
    bounds: Bounds,
    pixels: [u32; 2],
    network: &Network,
    progress: &Progress,
) -> Result<Picture> {
    let has_area =
        [bounds.width_m(), bounds.height_m()].iter().all(|&side_m| side_m > 0.0 && side_m < 1e9);
    if !has_area || !(1..=MOST_PIXELS).contains(&(u64::from(pixels[0]) * u64::from(pixels[1]))) {
        return Err(Error::new("the base map would be empty or too large", "choose another view"));
    }
    super::init_gdal();
    let view = View { crs, bounds, pixels, progress };
    let picture = match base_map {
        BaseMap::None => Ok(view.blank(None)),
        BaseMap::Imagery => TileSource::Public(Service::Imagery).render(view, network),
        BaseMap::Streets => TileSource::Public(Service::Streets).render(view, network),
        BaseMap::Xyz(address) => {
            TileSource::own(address).and_then(|source| source.render(view, network))
        }
        BaseMap::Orthophoto(file) => orthophoto::render(file, &default_crs(data_crs, crs)?, view),
    };
    picture.map_err(|error| error.of_setting("site.base_map"))
}

/// Whether the picture may go into an export. OpenStreetMap's tile policy forbids that, and so do
/// the terms of the usual services behind a user's own address.
pub fn may_export(base_map: &BaseMap) -> bool {
    matches!(base_map, BaseMap::Imagery | BaseMap::Orthophoto(_))
}

/// The host that a user's own address would contact; `None` if there is no such address.
pub fn base_map_host(base_map: &BaseMap) -> Option<String> {
    let BaseMap::Xyz(address) = base_map else { return None };
    web_tiles::host_of(address)
}

impl View<'_> {
    fn pixel_m(&self) -> [f64; 2] {
        [
            self.bounds.width_m() / f64::from(self.pixels[0]),
            self.bounds.height_m() / f64::from(self.pixels[1]),
        ]
    }

    fn blank(&self, note: Option<&str>) -> Picture {
        let image = RgbaImage::new(self.pixels[0], self.pixels[1]);
        Picture { bounds: self.bounds, image, credit: None, note: note.map(str::to_owned) }
    }

    /// `source` as seen in this view; `to_source` leads to its pixel coordinates.
    fn project(&self, source: &RgbaImage, to_source: &Warp) -> Picture {
        let mut picture = self.blank(None);
        let [across_m, down_m] = self.pixel_m();
        let Bounds { min, max } = self.bounds;
        picture.image.par_chunks_mut(4 * self.pixels[0] as usize).enumerate().for_each(
            |(row, line)| {
                let warp = to_source.row(max.y - (row as f64 + 0.5) * down_m);
                for (column, pixel) in line.as_chunks_mut().0.iter_mut().enumerate() {
                    *pixel = colour_at(source, warp.at(min.x + (column as f64 + 0.5) * across_m));
                }
            },
        );
        picture
    }
}

/// Bilinear, weighted by opacity so that gaps do not darken their edges.
fn colour_at(source: &RgbaImage, [x, y]: [f64; 2]) -> [u8; 4] {
    let (width, height) = source.dimensions();
    if !(0.0..f64::from(width)).contains(&x) || !(0.0..f64::from(height)).contains(&y) {
        return [0; 4];
    }
    let either_side = |position: f64, count: u32| {
        let position = (position - 0.5).max(0.0);
        let before = position as u32;
        let share = (position - f64::from(before)) as f32;
        [(before, 1.0 - share), ((before + 1).min(count - 1), share)]
    };
    let (mut colour, mut opacity) = ([0.0; 3], 0.0);
    for (row, row_share) in either_side(y, height) {
        for (column, column_share) in either_side(x, width) {
            let Rgba([channels @ .., alpha]) = source[(column, row)];
            let weight = row_share * column_share * f32::from(alpha);
            colour =
                std::array::from_fn(|index| colour[index] + weight * f32::from(channels[index]));
            opacity += weight;
        }
    }
    let [red, green, blue] = colour.map(|channel: f32| (channel / opacity + 0.5) as u8);
    [red, green, blue, (opacity + 0.5) as u8]
}
