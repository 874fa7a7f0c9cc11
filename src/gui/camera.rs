//! The one transform between the working system and the screen.

use eframe::egui::{Pos2, Rect, Vec2, vec2};

use crate::cartography::look::Frame;
use crate::geometry::{Bounds, Xy};

/// What the map looks at. It survives from frame to frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub centre: Xy,
    /// The same along both axes.
    pub m_per_pt: f64,
}

/// A camera in this frame's rectangle. Positions stay `f64` until they are relative to its centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Viewport {
    pub rect: Rect,
    pub camera: Camera,
}

impl Viewport {
    pub fn fitting(rect: Rect, bounds: Bounds) -> Self {
        let size = rect.size().max(Vec2::splat(1.0));
        let m_per_pt =
            (bounds.width_m() / f64::from(size.x)).max(bounds.height_m() / f64::from(size.y));
        Self { rect, camera: Camera { centre: bounds.centre(), m_per_pt } }
    }

    pub fn screen(&self, at: Xy) -> Pos2 {
        let Camera { centre, m_per_pt } = self.camera;
        self.rect.center()
            + vec2(((at.x - centre.x) / m_per_pt) as f32, ((centre.y - at.y) / m_per_pt) as f32)
    }

    pub fn world(&self, on_screen: Pos2) -> Xy {
        let (Camera { centre, m_per_pt }, offset) = (self.camera, on_screen - self.rect.center());
        Xy::new(
            centre.x + f64::from(offset.x) * m_per_pt,
            centre.y - f64::from(offset.y) * m_per_pt,
        )
    }

    pub fn screen_rect(&self, bounds: Bounds) -> Rect {
        Rect::from_two_pos(self.screen(bounds.min), self.screen(bounds.max))
    }

    pub fn frame(&self) -> Frame {
        Frame {
            bounds: self.bounds(),
            size: [self.rect.width(), self.rect.height()].map(f64::from),
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.world(self.rect.left_bottom()), max: self.world(self.rect.right_top()) }
    }

    /// Moves the map with the pointer.
    pub fn pan(&mut self, by: Vec2) {
        self.camera.centre = self.world(self.rect.center() - by);
    }

    /// Magnifies, keeping what is under `pivot` there.
    pub fn zoom(&mut self, factor: f32, pivot: Pos2) {
        let held = self.world(pivot);
        self.camera.m_per_pt = (self.camera.m_per_pt / f64::from(factor)).clamp(0.05, 500.0);
        self.pan(pivot - self.screen(held));
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::pos2;

    use super::*;

    #[test]
    fn zooming_keeps_the_ground_under_the_pointer_and_north_up() {
        let bounds = Bounds::at(Xy::new(536_000.0, 6_183_000.0)).grown(3000.0);
        let mut viewport =
            Viewport::fitting(Rect::from_min_size(pos2(300.0, 40.0), vec2(900.0, 600.0)), bounds);
        assert_eq!(viewport.screen(bounds.max), pos2(1050.0, 40.0));
        let pointer = pos2(411.0, 97.0);
        let ground = viewport.world(pointer);
        viewport.zoom(4.0, pointer);
        assert_eq!(viewport.camera.m_per_pt, 2.5);
        assert!(viewport.world(pointer).distance_m(ground) < 0.001);
    }
}
