//! Rasters as pictures within a map.

use base64::Engine;
use image::RgbaImage;
use image::imageops::{self, FilterType};
use maud::{Markup, html};

use crate::cartography::Rgba;
use crate::cartography::look::Frame;
use crate::error::Result;
use crate::export::picture::png;
use crate::export::svg::Px;
use crate::geometry::{Bounds, Cell, Grid, Xy};

/// A blended picture has no larger pixels than this, as many PDF viewers do not blend them.
const LARGEST_BLENDED_PIXEL: f64 = 2.5;

/// How the cells of a raster meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    Blended,
    Sharp,
}

/// The cells within the frame as an embedded picture, thinned to about one for each unit of the
/// page.
pub fn image(
    frame: &Frame,
    grid: Grid,
    edges: Edges,
    colour: impl Fn(Cell) -> Rgba,
) -> Result<Markup> {
    let Bounds { min, max } = frame.bounds;
    let stride = (1.0 / frame.px(grid.cell_m)).ceil().max(1.0) as usize;
    let span = |from: f64, to: f64, count: usize| {
        (from.floor().max(0.0) as usize..((to + 2.0) as usize).min(count)).step_by(stride)
    };
    let (left, top) = grid.column_row(Xy::new(min.x, max.y));
    let (right, bottom) = grid.column_row(Xy::new(max.x, min.y));
    let (columns, rows) = (span(left, right, grid.columns), span(top, bottom, grid.rows));
    let cells =
        || rows.clone().flat_map(|row| columns.clone().map(move |column| Cell { row, column }));
    let Some(first) = cells().next() else { return Ok(html! {}) };

    let (width, height) = (columns.len() as u32, rows.len() as u32);
    let mut picture = RgbaImage::new(width, height);
    picture.pixels_mut().zip(cells()).for_each(|(pixel, cell)| pixel.0 = colour(cell));
    let pixel = frame.px(grid.cell_m * stride as f64);
    if edges == Edges::Blended && pixel > LARGEST_BLENDED_PIXEL {
        let times = (pixel / LARGEST_BLENDED_PIXEL).ceil().min(16.0) as u32;
        picture = imageops::resize(&picture, width * times, height * times, FilterType::Triangle);
    }
    let rendering = if edges == Edges::Blended { "smooth" } else { "pixelated" };

    let png = png(picture.as_chunks().0, picture.width() as usize)?;
    let data = base64::engine::general_purpose::STANDARD.encode(png);
    let [x, y] = frame.spot(grid.centre(first)).map(|centre| centre - pixel / 2.0);
    Ok(html! {
        image x=(Px(x)) y=(Px(y)) preserveAspectRatio="none"
            width=(Px(pixel * columns.len() as f64)) height=(Px(pixel * rows.len() as f64))
            style={ "image-rendering:" (rendering) } href={ "data:image/png;base64," (data) } {}
    })
}
