//! The few shapes that a map is made of. Lengths are in points, and y runs down the page.

use crate::cartography::symbology::Rgba;

pub const INK: Rgba = [29, 39, 48, 255];
pub(super) const WHITE: Rgba = [255; 4];
/// The rim that keeps text readable over any ground.
pub const HALO: Pen = Pen::new([255, 255, 255, 217], 3.0);

/// A position on the page.
pub type Spot = [f64; 2];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pen {
    pub colour: Rgba,
    pub width: f64,
    /// The length of a dash, and of a gap.
    pub dash: Option<f64>,
}

impl Pen {
    pub const fn new(colour: Rgba, width: f64) -> Self {
        Self { colour, width, dash: None }
    }

    pub const fn dashed(self, length: f64) -> Self {
        Self { dash: Some(length), ..self }
    }
}

/// Which part of a text lies at its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    Path {
        spots: Vec<Spot>,
        pen: Pen,
    },
    /// All of it must be in sight of its first corner, as the window fills it as a fan.
    Polygon {
        corners: Vec<Spot>,
        fill: Rgba,
        rim: Option<Pen>,
    },
    Circle {
        centre: Spot,
        radius: f64,
        fill: Rgba,
        rim: Option<Pen>,
    },
    /// One line in [`INK`] with a [`HALO`], centred in height on its position.
    Text {
        at: Spot,
        anchor: Anchor,
        size: f64,
        words: String,
    },
}

/// The spot `radius` from a centre, at an angle clockwise from up.
pub fn polar([x, y]: Spot, radius: f64, angle_deg: f64) -> Spot {
    let (east, north) = angle_deg.to_radians().sin_cos();
    [x + radius * east, y - radius * north]
}

pub(super) fn with_opacity([r, g, b]: [u8; 3], opacity: f64) -> Rgba {
    [r, g, b, (255.0 * opacity).round() as u8]
}
