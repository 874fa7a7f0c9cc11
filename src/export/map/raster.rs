//! A drawing as a PNG, in a font that is built in, so that it looks the same on every machine.

use maud::Markup;
use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use crate::error::Result;
use crate::export::{cannot_encode, picture};

/// Wide enough for a poster, and small enough for any machine's memory.
const MAX_WIDTH_PX: u32 = 8000;

struct BuiltInFont;

impl FontResolver for BuiltInFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(epaint_default_fonts::UBUNTU_LIGHT, 0))
    }
}

pub fn rasterise(drawing: &Markup, width_px: u32) -> Result<Vec<u8>> {
    let resolvers = Resolvers { font: &BuiltInFont, ..Resolvers::default() };
    let tree =
        Tree::from_str(&drawing.0, &Options::default(), &resolvers).map_err(cannot_encode)?;
    let width_px = width_px.clamp(1, MAX_WIDTH_PX);
    let scale = width_px as f32 / tree.size().width();
    let mut pixmap = Pixmap::new(width_px, (tree.size().height() * scale).ceil() as u32)
        .ok_or_else(|| cannot_encode("the map has no area"))?;
    // On white every pixel is opaque, so premultiplied colours are plain ones.
    pixmap.fill(Color::WHITE);
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    picture::png(pixmap.data().as_chunks().0, width_px as usize)
}
