//! The own pixels of a source that is finer than the mesh.
//!
//! A cell's mean hides a hedge or a roof, and its highest value hides a gap between trees. So the
//! layers use the mesh, and beams are judged here.

use super::pixel_store::PixelStore;
use super::pixels::{Pixels, Window};
use super::warp::Warp;
use crate::error::Result;
use crate::geometry::{Bounds, Xy};

/// Elevation this fine comes from a laser scan or from photographs, and holds walls and trees.
const FINEST_SMOOTH_PIXEL_M: f64 = 2.05;

/// What lies between the centres of pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PixelShape {
    /// A bilinear surface, as on the mesh.
    Smooth,
    /// Each pixel is level, with upright sides.
    Block,
}

impl PixelShape {
    pub fn of_elevation(pixel_m: f64) -> Self {
        if pixel_m > FINEST_SMOOTH_PIXEL_M { Self::Smooth } else { Self::Block }
    }
}

/// The rasters of a source that lie on one lattice of pixels.
#[derive(Debug)]
pub struct Lattice {
    pub store: PixelStore,
    /// From the working system to pixel coordinates.
    pub warp: Warp,
    /// The shorter side of a pixel.
    pub pixel_m: f64,
    pub shape: PixelShape,
}

/// Elevation or canopy. The first lattice that has a value gives it.
#[derive(Debug)]
pub struct FineSource(pub Vec<Lattice>);

/// The pixels of a [`FineSource`] within some bounds, in memory.
#[derive(Default)]
pub struct Excerpt<'a>(Vec<(&'a Lattice, Pixels)>);

impl FineSource {
    pub fn finest_pixel_m(&self) -> f64 {
        self.0.iter().map(|lattice| lattice.pixel_m).fold(f64::INFINITY, f64::min)
    }

    pub fn has_blocks(&self) -> bool {
        self.0.iter().any(|lattice| lattice.shape == PixelShape::Block)
    }

    /// No value within `bounds` is higher; NaN if none is known.
    pub fn ceiling(&self, bounds: Bounds) -> f32 {
        let ceiling = |lattice: &Lattice| Some(lattice.store.ceiling(&lattice.window(bounds)?));
        self.0.iter().filter_map(ceiling).fold(f32::NAN, f32::max)
    }

    pub fn excerpt(&self, bounds: Bounds) -> Result<Excerpt<'_>> {
        let mut found = Vec::new();
        for lattice in &self.0 {
            let Some(window) = lattice.window(bounds) else { continue };
            found.extend(lattice.store.read(&window)?.map(|pixels| (lattice, pixels)));
        }
        Ok(Excerpt(found))
    }
}

impl Lattice {
    /// The pixels that count within `bounds`, which are small enough for the warp to be straight.
    fn window(&self, Bounds { min, max }: Bounds) -> Option<Window> {
        let corners =
            [min, Xy::new(min.x, max.y), Xy::new(max.x, min.y), max].map(|at| self.warp.at(at));
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| corners.iter().fold(corners[0][axis], |a, b| pick(a, b[axis])))
        };
        let is_on_the_map = corners.as_flattened().iter().all(|pixel| pixel.is_finite());
        is_on_the_map.then(|| Window::around([extreme(f64::min), extreme(f64::max)], [1.0; 2]))
    }
}

impl Excerpt<'_> {
    /// The value at a position within the bounds. On the side of a block, it is the higher one's.
    pub fn at(&self, position: Xy) -> Option<f64> {
        let value = self.0.iter().find_map(|(lattice, pixels)| {
            let pixel = lattice.warp.at(position);
            match lattice.shape {
                PixelShape::Smooth => pixels.bilinear(pixel).or_else(|| pixels.nearest(pixel)),
                PixelShape::Block => pixels.highest_touching(pixel),
            }
        });
        value.map(f64::from)
    }

    /// For each axis of each lattice, the coordinates of two positions. They are whole numbers on
    /// the lines where the surface bends or steps.
    pub fn coordinates(&self, from: Xy, to: Xy) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().flat_map(move |(lattice, _)| {
            let shift = if lattice.shape == PixelShape::Smooth { 0.5 } else { 0.0 };
            let ends = [from, to].map(|at| lattice.warp.at(at));
            [0, 1].map(|axis| ends.map(|end| end[axis] - shift))
        })
    }
}
