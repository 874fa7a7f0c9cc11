//! The map being drawn: signs at once, and their names at the end, where there is room.

use eframe::egui::{Align2, Color32, FontId, Painter, vec2};

use super::brush::Brush;
use crate::cartography::look::{Frame, INK, Labeller, Line, Sign, Spot, furniture};
use crate::geometry::Xy;
use crate::gui::camera::Viewport;
use crate::gui::theme::rgba;
use crate::input::WindRose;

/// More names than this would not be read, and placing each looks at all the others.
const MOST_NAMES: usize = 200;

pub struct Canvas<'a> {
    pub brush: Brush<'a>,
    pub frame: Frame,
    labeller: Labeller,
    names: Vec<(String, Sign, Spot)>,
}

impl<'a> Canvas<'a> {
    pub fn new(painter: &'a Painter, viewport: &Viewport) -> Self {
        let (brush, frame) = (Brush { painter, origin: viewport.rect.min }, viewport.frame());
        Self { brush, frame, labeller: Labeller::new(frame.size), names: Vec::new() }
    }

    pub fn line(&self, places: impl IntoIterator<Item = Xy>, line: Line) {
        self.brush.line(&Vec::from_iter(places.into_iter().map(|at| self.frame.spot(at))), line);
    }

    pub fn ring(&self, place: Xy, radius: f32) {
        self.brush.ring(self.frame.spot(place), radius);
    }

    /// Draws a sign if it is in view.
    pub fn sign(&mut self, sign: Sign, place: Xy, name: Option<&str>) {
        let spot = self.frame.spot(place);
        if self.brush.painter.clip_rect().expand(12.0).contains(self.brush.screen(spot)) {
            self.brush.shapes(sign.shapes(spot));
            self.labeller.reserve(spot, [sign.radius(); 2]);
            self.names.extend(name.map(|name| (name.to_owned(), sign, spot)));
        }
    }

    /// Adds the furniture, the names, and the `credits` along the foot of the map.
    pub fn finish(mut self, rose: Option<&WindRose>, convergence_deg: f64, credits: &[&str]) {
        let Brush { painter, .. } = self.brush;
        let mut above_credits = self.frame;
        if !credits.is_empty() {
            let map = painter.clip_rect();
            let font = FontId::proportional(10.5);
            let galley = painter.layout(credits.join(" · "), font, rgba(INK), map.width() - 8.0);
            let place =
                Align2::LEFT_BOTTOM.anchor_size(map.left_bottom() + vec2(4.0, -1.0), galley.size());
            let strip = map.with_min_y(place.top() - 1.0);
            painter.rect_filled(strip, 0.0, Color32::from_white_alpha(205));
            painter.galley(place.min, galley, rgba(INK));
            let [width, height] = self.frame.size;
            self.labeller.reserve([0.0, height], [width, strip.height().into()]);
            above_credits.size[1] -= f64::from(strip.height());
        }
        self.brush.shapes(furniture::all(
            &above_credits,
            rose,
            convergence_deg,
            &mut self.labeller,
        ));

        self.names.sort_by(|a, b| b.1.text_size().total_cmp(&a.1.text_size()));
        for (name, sign, spot) in self.names.into_iter().take(MOST_NAMES) {
            let width_of = |words: &str, size| self.brush.text_width(words, size);
            self.brush.shapes(self.labeller.place(&name, sign, spot, width_of));
        }
    }
}
