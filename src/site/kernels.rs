//! How the source pixels round a cell become the cell's value.

use super::LandCover;
use super::fine_source::PixelShape;
use super::pixels::{Footprint, Pixels};

/// One cell's value in the making. Sources are offered in order of preference.
pub trait Kernel: Copy + Default + Send {
    type Value: Copy + Send + Sync;

    /// For heights, whose pixels are kept when the mesh is coarser: their shape, by their size.
    const PIXEL_SHAPE: Option<fn(f64) -> PixelShape> = None;

    fn gather(&mut self, pixels: &Pixels, footprint: Footprint);
    /// Offers the known value of a pixel that is the cell itself.
    fn take(&mut self, value: f32);
    fn value(&self) -> Self::Value;

    /// Whether the value is only an estimate, because a void was left out of it.
    fn is_estimate(&self) -> bool {
        false
    }
}

/// The mean under the footprint, which for a footprint of one pixel is bilinear interpolation.
///
/// The first source that knows the whole footprint decides. Failing that, the parts are pooled, so
/// tiles of different pixel sizes still meet smoothly.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mean {
    sum: f32,
    share: f32,
    centre_is_known: bool,
    is_whole: bool,
    is_beside_void: bool,
}

impl Mean {
    #[inline]
    fn whole(sum: f32) -> Self {
        Self { sum, share: 1.0, centre_is_known: true, is_whole: true, is_beside_void: false }
    }
}

impl Kernel for Mean {
    type Value = f32;

    const PIXEL_SHAPE: Option<fn(f64) -> PixelShape> = Some(PixelShape::of_elevation);

    #[inline]
    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if self.is_whole {
            return;
        }
        if footprint.is_one_pixel()
            && let Some(value) = pixels.bilinear(footprint.centre)
        {
            *self = Self::whole(value);
            return;
        }
        let (mut sum, mut share) = (0.0, 0.0);
        let has_void = pixels.for_each_under(footprint, |value, part| {
            sum += f64::from(value) * part;
            share += part;
        });
        if share > 1.0 - 1e-6 {
            *self = Self::whole((sum / share) as f32);
        } else {
            self.sum += sum as f32;
            self.share += share as f32;
            self.is_beside_void |= has_void && footprint.is_one_pixel();
            self.centre_is_known |= pixels.nearest(footprint.centre).is_some();
        }
    }

    #[inline]
    fn take(&mut self, value: f32) {
        if !self.is_whole {
            *self = Self::whole(value);
        }
    }

    #[inline]
    fn value(&self) -> Self::Value {
        let is_known = self.centre_is_known || self.share > 0.5;
        if is_known { self.sum / self.share } else { f32::NAN }
    }

    #[inline]
    fn is_estimate(&self) -> bool {
        self.is_beside_void
    }
}

/// The class at the cell's centre, or the commonest one when coarsening.
#[derive(Debug, Clone, Copy, Default)]
pub struct Majority(Option<u16>);

impl Majority {
    /// Stands for every value that is not a whole number of 16 bits, and so is in no legend.
    pub const NOT_A_CODE: u16 = LandCover::NO_DATA - 1;

    #[inline]
    fn code(value: f32) -> u16 {
        let code = (value + 0.5) as u16;
        if (f32::from(code) - value).abs() < 1e-3 { code } else { Self::NOT_A_CODE }
    }
}

impl Kernel for Majority {
    type Value = u16;

    #[inline]
    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if self.0.is_some() {
            return;
        }
        if footprint.is_one_pixel() {
            self.0 = pixels.nearest(footprint.centre).map(Self::code);
            return;
        }
        // Most cells lie inside one patch, and need no count.
        if let Some(value) = pixels.uniform(footprint) {
            self.0 = Some(Self::code(value));
            return;
        }
        // A raster with more classes than this under one cell is not land cover.
        let (mut tally, mut classes) = ([(0, 0.0); 16], 0);
        pixels.for_each_under(footprint, |value, share| {
            let code = Self::code(value);
            let place =
                tally[..classes].iter().position(|&(known, _)| known == code).unwrap_or(classes);
            if let Some(entry) = tally.get_mut(place) {
                *entry = (code, entry.1 + share);
                classes = classes.max(place + 1);
            }
        });
        self.0 = tally[..classes].iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(code, _)| code);
    }

    #[inline]
    fn take(&mut self, value: f32) {
        self.0.get_or_insert(Self::code(value));
    }

    #[inline]
    fn value(&self) -> u16 {
        self.0.unwrap_or(LandCover::NO_DATA)
    }
}

/// The value at the cell's centre, or the highest when coarsening: a mean would fell a row of trees.
#[derive(Debug, Clone, Copy, Default)]
pub struct Highest(Option<f32>);

impl Kernel for Highest {
    type Value = f32;

    const PIXEL_SHAPE: Option<fn(f64) -> PixelShape> = Some(|_| PixelShape::Block);

    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if footprint.is_one_pixel() {
            self.0 = self.0.or_else(|| pixels.nearest(footprint.centre));
        } else {
            pixels.for_each_under(footprint, |value, _| {
                self.0 = Some(value.max(self.0.unwrap_or(value)))
            });
        }
    }

    fn take(&mut self, value: f32) {
        self.0.get_or_insert(value);
    }

    fn value(&self) -> f32 {
        self.0.map_or(f32::NAN, |height| height.max(0.0))
    }
}
