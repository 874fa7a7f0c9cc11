//! Labels that keep off the symbols and off each other.

use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Vec2, vec2};

use super::symbols::{DARK, LIGHT};

/// More labels than this would not be read, and placing each looks at all the others.
const MOST_LABELS: usize = 200;

/// Labels in order of importance. One that finds no room is left out.
#[derive(Default)]
pub struct Labels {
    taken: Vec<Rect>,
    wanted: Vec<(Pos2, String, Weight)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// Always drawn, white on black.
    Strong,
    Normal,
    Faint,
}

impl Labels {
    pub fn keep_clear(&mut self, symbol: Pos2) {
        self.taken.push(Rect::from_center_size(symbol, Vec2::splat(11.0)));
    }

    pub fn add(&mut self, symbol: Pos2, text: impl Into<String>, weight: Weight) {
        self.wanted.push((symbol, text.into(), weight));
    }

    pub fn paint(mut self, painter: &Painter) {
        let view = painter.clip_rect();
        self.wanted.retain(|(symbol, ..)| view.contains(*symbol));
        self.wanted.sort_by_key(|(.., weight)| *weight);
        for (symbol, text, weight) in self.wanted.into_iter().take(MOST_LABELS) {
            let (size, colour, fill) = match weight {
                Weight::Strong => (13.0, LIGHT, DARK.gamma_multiply(0.9)),
                Weight::Normal => (12.5, DARK, LIGHT.gamma_multiply(0.9)),
                Weight::Faint => (11.0, Color32::from_gray(50), LIGHT.gamma_multiply(0.65)),
            };
            let galley = painter.layout_no_wrap(text, FontId::proportional(size), colour);
            let padding = vec2(4.0, 1.0);
            let mut places = [1.0, 1.9]
                .into_iter()
                .flat_map(|reach| places_round(symbol, galley.size() + 2.0 * padding, reach));
            let forced =
                places.clone().find(|place| weight == Weight::Strong && view.contains_rect(*place));
            let free = |place: &Rect| {
                view.contains_rect(*place)
                    && !self.taken.iter().any(|taken| taken.intersects(*place))
            };
            if let Some(place) = places.find(free).or(forced) {
                painter.rect_filled(place, 3.0, fill);
                painter.galley(place.min + padding, galley, colour);
                self.taken.push(place);
            }
        }
    }
}

/// In the order that cartographers prefer.
fn places_round(symbol: Pos2, size: Vec2, reach: f32) -> [Rect; 8] {
    [
        (Align2::LEFT_BOTTOM, vec2(8.0, -7.0)),
        (Align2::LEFT_TOP, vec2(8.0, 7.0)),
        (Align2::RIGHT_BOTTOM, vec2(-8.0, -7.0)),
        (Align2::RIGHT_TOP, vec2(-8.0, 7.0)),
        (Align2::LEFT_CENTER, vec2(12.0, 0.0)),
        (Align2::RIGHT_CENTER, vec2(-12.0, 0.0)),
        (Align2::CENTER_BOTTOM, vec2(0.0, -12.0)),
        (Align2::CENTER_TOP, vec2(0.0, 12.0)),
    ]
    .map(|(corner, offset)| corner.anchor_size(symbol + offset * reach, size))
}
