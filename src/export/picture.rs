//! Small helpers for the formats that hold colours and pictures.

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::cartography::{Ramp, Rgba};
use crate::error::Result;

/// `pixels` in rows of `width`, compressed for speed.
pub fn png(pixels: &[Rgba], width: usize) -> Result<Vec<u8>> {
    let (width, height) = (width as u32, (pixels.len() / width.max(1)) as u32);
    let mut png = Vec::new();
    PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Up)
        .write_image(pixels.as_flattened(), width, height, ExtendedColorType::Rgba8)
        .map_err(super::cannot_encode)?;
    Ok(png)
}

/// `#rrggbb`, of a colour with or without opacity.
pub fn hex(colour: &[u8]) -> String {
    colour.iter().take(3).fold("#".to_owned(), |hex, channel| format!("{hex}{channel:02x}"))
}

/// A value with the decimals and the unit of its ramp.
pub fn ramp_label(ramp: &Ramp, value: f32) -> String {
    let unit = if ramp.unit == "points" && value == 1.0 { "point" } else { ramp.unit };
    format!("{value:.*} {unit}", ramp.decimals)
}
