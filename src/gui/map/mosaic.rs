//! A picture on the map, in as many textures as the graphics card needs.

use eframe::egui::{
    Color32, ColorImage, Context, Painter, Rect, TextureHandle, TextureOptions, pos2,
};

use crate::cartography::Rgba;
use crate::geometry::{Bounds, Raster, Xy};
use crate::gui::camera::Viewport;
use crate::gui::theme::rgba;

pub struct Mosaic {
    tiles: Vec<(Bounds, TextureHandle)>,
}

impl Mosaic {
    pub fn of_raster(context: &Context, raster: &Raster<Rgba>, options: TextureOptions) -> Self {
        Self::new(context, raster.grid.bounds(), raster.grid.columns, &raster.values, options)
    }

    /// `pixels` are rows of `width`, north row first, that fill `bounds`.
    pub fn new(
        context: &Context,
        bounds: Bounds,
        width: usize,
        pixels: &[Rgba],
        options: TextureOptions,
    ) -> Self {
        let side = context.input(|input| input.max_texture_side).min(4096);
        let height = pixels.len() / width.max(1);
        let corner = |column: usize, row: usize| {
            Xy::new(
                bounds.min.x + bounds.width_m() * column as f64 / width as f64,
                bounds.max.y - bounds.height_m() * row as f64 / height as f64,
            )
        };
        let mut tiles = Vec::new();
        for top in (0..height).step_by(side) {
            for left in (0..width).step_by(side) {
                let (right, bottom) = ((left + side).min(width), (top + side).min(height));
                let rows =
                    (top..bottom).flat_map(|row| &pixels[row * width + left..row * width + right]);
                let colours = rows.map(|&colour| rgba(colour)).collect();
                let texture = context.load_texture(
                    "map",
                    ColorImage::new([right - left, bottom - top], colours),
                    options,
                );
                tiles
                    .push((Bounds { min: corner(left, bottom), max: corner(right, top) }, texture));
            }
        }
        Self { tiles }
    }

    pub fn paint(&self, painter: &Painter, viewport: &Viewport, opacity: f32) {
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        for (bounds, texture) in &self.tiles {
            painter.image(
                texture.id(),
                viewport.screen_rect(*bounds),
                whole,
                Color32::WHITE.gamma_multiply(opacity),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Grid;

    #[test]
    fn a_mesh_wider_than_a_texture_is_cut_into_tiles_that_meet() {
        let context = Context::default();
        let side = context.input(|input| input.max_texture_side);
        let grid =
            Grid { north_west: Xy::new(0.0, 20.0), cell_m: 10.0, columns: side + 5, rows: 2 };
        let mosaic =
            Mosaic::of_raster(&context, &Raster::filled(grid, [0; 4]), TextureOptions::NEAREST);
        let [(west, first), (east, second)] = mosaic.tiles.as_slice() else {
            panic!("expected two tiles")
        };
        assert_eq!((first.size(), second.size()), ([side, 2], [5, 2]));
        assert_eq!(
            (west.max.x, east.min.x, east.max),
            (10.0 * side as f64, west.max.x, grid.bounds().max)
        );
    }
}
