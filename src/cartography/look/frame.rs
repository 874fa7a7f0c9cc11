//! The part of the site that a map shows.

use super::shape::Spot;
use crate::geometry::{Bounds, Xy};

/// A rectangle of the site, drawn from the page's top left corner.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub bounds: Bounds,
    pub size: Spot,
}

impl Frame {
    /// The frame of this size that just holds `subject`, centred on it.
    pub fn around(subject: Bounds, size @ [width, height]: Spot) -> Self {
        let m_per_px = (subject.width_m() / width).max(subject.height_m() / height);
        let (centre, sides) = (subject.centre(), Xy::new(width * m_per_px, height * m_per_px));
        let corner = |side: f64| Xy::new(centre.x + side * sides.x, centre.y + side * sides.y);
        Self { bounds: Bounds { min: corner(-0.5), max: corner(0.5) }, size }
    }

    pub fn px(&self, length_m: f64) -> f64 {
        length_m * self.size[0] / self.bounds.width_m()
    }

    pub fn spot(&self, position: Xy) -> Spot {
        [self.px(position.x - self.bounds.min.x), self.px(self.bounds.max.y - position.y)]
    }

    pub fn overlaps(&self, other: Bounds) -> bool {
        let Bounds { min, max } = self.bounds;
        other.min.x <= max.x && min.x <= other.max.x && other.min.y <= max.y && min.y <= other.max.y
    }
}
